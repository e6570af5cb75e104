//! Alarms for sites and for rivers.

use super::*;
use crate::places::{Site, resolve_with_rivers};

const OWN_PLACES: &str = "[[channel]]\nkind = 'ntfy'\nurl = 'http://127.0.0.1'\nplaces = ";
const GOI: (&str, &str) = ("五井工場", "市原市");

fn settings(keys: &str, sites: &[(&str, &str)]) -> AlarmSettings {
    let site = |(name, place): &(&str, &str)| Site {
        name: (*name).into(),
        group: None,
        place: resolve_with_rivers(place).unwrap(),
    };
    AlarmSettings { sites: sites.iter().map(site).collect(), ..toml::from_str(keys).unwrap() }
}

/// For a user whose own place is far away.
fn text(settings: &AlarmSettings, drafts: &[Draft]) -> Option<String> {
    alarm_for("垂水市", settings, drafts, Lang::Ja).map(|(text, _)| text)
}

fn rain(towns: &[(&str, &str)]) -> [Draft; 1] {
    let towns =
        Vec::from_iter(towns.iter().map(|(code, step)| (*code, "", std::slice::from_ref(step))));
    [Draft::warning("VPWW55", at(0), CHIBA, &towns)]
}

fn flood(minute: i64, name: &str, towns: &[&str]) -> Draft {
    Draft::river(at(minute), ("830000000001", name), "30", towns)
}

#[test]
fn sites_are_always_watched_and_limit_nothing() {
    let fires = |keys: &str| {
        [ICHIHARA.0, KIMITSU.0]
            .map(|town| text(&settings(keys, &[GOI]), &rain(&[(town, "03")])).is_some())
    };
    assert_eq!(fires(""), [true, true]);
    assert_eq!(fires("only_mine = true"), [true, false]);
    assert_eq!(fires("places = '東京都'"), [true, false]);
    assert_eq!(fires("places = '君津市'"), [true, true]);
    assert_eq!(fires(&format!("{OWN_PLACES}'君津市'")), [false, true]);
    assert_eq!(fires(&format!("only_mine = true\n{OWN_PLACES}[]")), [true, true]);
}

#[test]
fn a_filters_key_changes_only_with_the_places_that_it_watches() {
    let key = |keys: &str, sites: &[_]| {
        let settings = settings(keys, sites);
        AlarmFilter::new(&settings, settings.channel.first()).key(&[])
    };
    for keys in ["", &format!("{OWN_PLACES}'千葉県'")] {
        assert_eq!(key(keys, &[GOI]), key(keys, &[]));
    }
    let (limited, kimitsu) = ("only_mine = true", ("倉庫", "君津市"));
    assert_ne!(key(limited, &[GOI]), key(limited, &[]));
    assert_eq!(key(limited, &[GOI, kimitsu]), key(limited, &[kimitsu, ("新名", "市原市"), GOI]));
}

#[test]
fn the_words_name_the_sites() {
    let said = |sites: &[_]| text(&settings("", sites), &rain(&[(ICHIHARA.0, "03")])).unwrap();
    assert_eq!(said(&[GOI]), "五井工場（市原市）: レベル３大雨警報（20:00発表）。");
    let four = ["A", "B", "C", "D"].map(|name| (name, "市原市"));
    assert!(said(&four).starts_with("A、B ほか2拠点（市原市）: "));
    assert_eq!(said(&[("倉庫", "君津市")]), said(&[]));
    let (english, _) = alarm(&settings("", &four), &rain(&[(ICHIHARA.0, "03")])).unwrap();
    assert!(english.starts_with("A, B and 2 more (Ichihara): Level 3"), "{english}");
    let river = text(&settings("", &[GOI]), &[flood(0, "養老川", &[ICHIHARA.0])]).unwrap();
    assert!(river.starts_with("五井工場（市原市）: 養老川 レベル３"), "{river}");
}

#[test]
fn the_sites_that_are_not_spelled_out_are_listed_if_the_alarm_is_for_them() {
    let towns = ["1220200", "1220300", "1220400", "1220500", "1220600", "1220700"];
    let sites = Vec::from_iter(["A", "B", "C", "D", "E", "F"].into_iter().zip(towns));
    let steps = Vec::from_iter(towns.into_iter().zip(["33", "33", "33", "03", "43", "10"]));
    let said = text(&settings("", &sites), &rain(&steps)).unwrap();
    assert!(said.ends_with("ほかの対象拠点: E、D。"), "{said}");
    let shaken = [Draft::quake(
        at(1),
        quake(0),
        &[(towns[0], "2"), (towns[1], "5-"), (towns[2], "6-")],
        "0215",
    )];
    let said = text(&settings("", &sites), &shaken).unwrap();
    assert!(said.starts_with("C（船橋市）: ") && said.ends_with("ほかの対象拠点: B。"), "{said}");
}

#[test]
fn a_channel_with_its_own_places_hears_only_of_the_sites_there() {
    let settings = settings(&format!("{OWN_PLACES}'君津市'"), &[GOI, ("倉庫", "君津市")]);
    let said = text(&settings, &[flood(0, "養老川", &[ICHIHARA.0, KIMITSU.0])]).unwrap();
    assert!(said.starts_with("倉庫（君津市）") && !said.contains("五井"), "{said}");
}

#[test]
fn a_river_alarms_from_its_first_forecast_and_for_nothing_else() {
    let tone = [flood(0, "利根川中流部", &[ICHIHARA.0])];
    let fires = |place: &str, drafts: &[Draft]| {
        text(&settings(&format!("places = '{place}'"), &[]), drafts).is_some()
    };
    assert_eq!(
        ["利根川", "千葉県利根川", "群馬県利根川", "鬼怒川"].map(|it| fires(it, &tone)),
        [true, true, false, false]
    );
    assert!(fires("利根川", &[tone[0].clone(), flood(5, "利根川中流部", &[KIMITSU.0])]));
    assert!(!fires("利根川", &[tone[0].clone(), flood(5, "利根川中流部", &[ICHIHARA.0])]));
    assert!(!fires("利根川", &[tone[0].clone(), chiba("VPWW55", 5, &["33"])]));
    assert!(!fires("利根川", &[Draft::megaquake(at(0), Some("120"))]));
    let said = text(&settings("only_mine = true", &[("取水口", "利根川")]), &tone).unwrap();
    assert!(said.starts_with("取水口（利根川中流部）: レベル３氾濫警報"), "{said}");
}

#[test]
fn a_flood_that_its_towns_were_told_of_alarms_only_those_who_watch_just_the_river() {
    let (copy, river) = (chiba("VPWW54", 0, &["04"]), flood(0, "養老川", &[ICHIHARA.0]));
    let advisory = Draft::river(at(-60), ("830000000001", "養老川"), "20", &[ICHIHARA.0]);
    let intake = ("取水口", "養老川");
    for drafts in [vec![copy.clone(), river.clone()], vec![advisory, copy, river.serial(2)]] {
        let told = |keys, sites: &[_]| text(&settings(keys, sites), &drafts);
        assert!(told("only_mine = true", &[intake]).unwrap().starts_with("取水口（養老川）: "));
        assert!(told("only_mine = true", &[intake, ("倉庫", "君津市")]).is_some());
        assert_eq!(told("only_mine = true", &[intake, GOI]), None);
        assert_eq!(told("only_mine = true", &[GOI]), None);
        assert_eq!(told("only_mine = true", &[("堰", "利根川")]), None);
        assert_eq!(told("", &[intake]), None);
    }
}
