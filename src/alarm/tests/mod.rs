//! Which changes raise an alarm, and in what words.

mod dispatcher;
mod log;
mod sites;
mod unreadable;
mod worker;

use super::stale::StaleCheck;
use super::*;
use crate::engine::{ChangeSet, Engine, EngineEvent, Reason, Stale};
use crate::testing::*;

/// The last telegram's alarm text and number of changes, for the first channel if there is one.
fn alarm_for(
    mine: &str,
    settings: &AlarmSettings,
    drafts: &[Draft],
    lang: Lang,
) -> Option<(String, usize)> {
    let changes = changes(&board(&drafts[..drafts.len() - 1], 30), &board(drafts, 30));
    let change_set = ChangeSet { changes, issued: at(30) };
    let filter = AlarmFilter::new(settings, settings.channel.first());
    let (alarm, changes) =
        filter.alarm(&change_set, at(30), &Places::one(&resolve(mine).unwrap()), at(30), lang)?;
    Some((alarm.text(at(30)), changes.len()))
}

fn alarm(settings: &AlarmSettings, drafts: &[Draft]) -> Option<(String, usize)> {
    alarm_for("市原市", settings, drafts, Lang::En)
}

fn volcano(minute: i64, step: &str) -> Draft {
    Draft::volcano_warning(at(minute), SAKURAJIMA, step, &[KAGOSHIMA])
}

#[test]
fn by_default_warnings_rising_volcanoes_and_flashes_raise_one() {
    let fires = |drafts: &[Draft]| alarm(&AlarmSettings::default(), drafts).is_some();
    assert!(fires(&[chiba("VPWW55", 0, &["03"])]));
    assert!(fires(&[chiba("VPWW55", 0, &["42"])]));
    assert!(fires(&[volcano(0, "11>12")]));
    assert!(fires(&[volcano(0, "13"), volcano(5, "14")]));
    assert!(fires(&[Draft::eruption_flash(at(1), SAKURAJIMA, at(0), &[KAGOSHIMA])]));
    assert!(!fires(&[chiba("VPWW55", 0, &["10"])]));
    assert!(!fires(&[chiba("VPWW55", 0, &["33"]), chiba("VPWW55", 5, &["43"])]));
    assert!(!fires(&[volcano(0, "15>13")]));
    assert!(!fires(&[Draft::volcano_status(at(0), &[(SAKURAJIMA, "13")])]));
    assert!(!fires(&[Draft::eruption(at(1), SAKURAJIMA, at(0), (900, "東"))]));
}

#[test]
fn scheduled_ash_never_sounds_like_falling_ash() {
    let settings = AlarmSettings { ash_forecasts: true, ..AlarmSettings::default() };
    let fires = |type_code| {
        alarm(&settings, &[Draft::ash(type_code, at(5), SAKURAJIMA, at(0), &[(TARUMIZU, "70", 0)])])
            .is_some()
    };
    assert_eq!((fires("VFVO53"), fires("VFVO54")), (false, true));
}

#[test]
fn one_telegram_is_one_alarm_and_thresholds_and_places_narrow_it() {
    let cities = [(ICHIHARA.0, ICHIHARA.1, &["03"][..]), (KIMITSU.0, KIMITSU.1, &["43"])];
    let both = [Draft::warning("VPWW55", at(0), CHIBA, &cities)];
    let count = |keys| alarm(&toml::from_str(keys).unwrap(), &both).map(|(_, count)| count);
    assert_eq!(count(""), Some(2));
    assert_eq!(count("only_mine = true"), Some(1));
    assert_eq!(count("only_mine = true\nseverity = 'urgent'"), None);
    assert_eq!(count("places = ['東京都']"), None);
}

#[test]
fn staleness_alarms_once_for_each_spell_after_it_has_lasted() {
    let mut check = StaleCheck::new(at(0));
    let down = |source: &str, minute| Stale {
        since: at(minute),
        reason: Reason::Down { source: source.into(), cause: Default::default() },
    };
    let mut fires = |reasons: &[Stale], minute| {
        check.alarm(&AlarmSettings::default(), reasons, at(minute), Lang::En).is_some()
    };
    let both = [down("extra", 10), down("eqvol", 11)];
    assert_eq!([11, 12, 13, 30].map(|minute| fires(&both, minute)), [false, true, false, false]);
    assert!(!fires(&[], 31) && fires(&[down("extra", 40)], 42));
    assert!(!fires(&[Stale { since: at(-5), reason: Reason::Stopped }], 50));
}

#[test]
fn two_programs_that_see_one_spell_of_staleness_raise_one_alarm() {
    let alarm = |seconds| {
        let since = at(10) + jiff::SignedDuration::from_secs(seconds);
        let reasons = [Stale { since, reason: Reason::NoSummary }];
        StaleCheck::new(at(0)).alarm(&AlarmSettings::default(), &reasons, at(60), Lang::En).unwrap()
    };
    assert_eq!(alarm(1).id, alarm(2).id);
    let are_duplicates =
        |one, other| stale::is_duplicate(&alarm(one), &alarm(other), &AlarmSettings::default());
    assert_eq!([are_duplicates(-1, 60), are_duplicates(0, 120)], [true, false]);
}

#[test]
fn a_new_warning_goes_before_a_lifting() {
    let table = "[[channel]]\nkind = 'ntfy'\nurl = 'http://127.0.0.1'\nliftings = true";
    let cities = [(ICHIHARA.0, ICHIHARA.1, &["43>"][..]), (KIMITSU.0, KIMITSU.1, &["03"])];
    let drafts = [chiba("VPWW55", 0, &["43"]), Draft::warning("VPWW55", at(5), CHIBA, &cities)];
    let (text, _) = alarm(&toml::from_str(table).unwrap(), &drafts).unwrap();
    assert!(
        text.starts_with("Kimitsu") && text.contains("Ichihara") && text.contains("lifted"),
        "{text}"
    );
}

#[test]
fn the_words_put_my_place_first_with_the_full_name_the_time_and_what_it_was() {
    let landslide = |minute, ichihara, kimitsu| {
        let cities = [
            (ICHIHARA.0, ICHIHARA.1, &[ichihara][..]),
            (KIMITSU.0, KIMITSU.1, &[kimitsu]),
            ("1222600", "富津市", &[kimitsu]),
        ];
        Draft::warning("VPWW56", at(minute), CHIBA, &cities)
    };
    let drafts = [landslide(0, "09", "09"), landslide(5, "09>49", "09>39")];
    let text = |mine, drafts: &[Draft], lang| {
        alarm_for(mine, &AlarmSettings::default(), drafts, lang).unwrap().0
    };
    assert_eq!(
        text("市原市", &drafts, Lang::Ja),
        "千葉県 市原市: レベル４土砂災害危険警報（20:05発表）。前はレベル３土砂災害警報。ほか2件。最も危険度が高いもの: 千葉県 富津市: レベル５土砂災害特別警報。"
    );
    assert_eq!(
        text("市原市", &drafts, Lang::En),
        "Ichihara, Chiba: Level 4 Urgent Warning (Landslide), at 20:05 JST. Before: Level 3 Warning (Landslide). 2 other changes. Worst: Futtsu, Chiba: Level 5 Emergency Warning (Landslide)."
    );
    assert_eq!(
        text("垂水市", &drafts, Lang::En),
        "Kimitsu, Chiba: Level 5 Emergency Warning (Landslide), at 20:05 JST. Before: Level 3 Warning (Landslide). 2 other changes."
    );
    let flood = Draft::river(at(-1300), ("830000000001", "養老川"), "40", &[KIMITSU.0, ICHIHARA.0]);
    assert_eq!(
        text("市原市", &[flood], Lang::Ja),
        "千葉県 市原市: 養老川 レベル４氾濫危険警報（08-12 22:20発表）。"
    );
    assert_eq!(
        text("鹿児島市", &[volcano(0, "13>15")], Lang::Ja),
        "鹿児島県 鹿児島市: 桜島 噴火警戒レベル５（避難） 噴火警報：避難等（20:00発表）。前は噴火警戒レベル３（入山規制）。"
    );
}

#[test]
fn a_channels_places_and_severity_replace_the_tables_and_it_may_ask_for_liftings() {
    let text = |keys: &str, drafts: &[Draft]| {
        let table = "places = ['東京都']\nseverity = 'emergency'\n[[channel]]\nkind = 'ntfy'\nurl = 'http://127.0.0.1'";
        alarm(&toml::from_str(&format!("{table}\n{keys}")).unwrap(), drafts).map(|(text, _)| text)
    };
    let (own, rain) = ("places = ['市原市']\nseverity = 'warning'", |minute, step| {
        chiba("VPWW55", minute, &[step])
    });
    let fires = ["", "places = ['市原市']", own].map(|keys| text(keys, &[rain(0, "03")]).is_some());
    assert_eq!(fires, [false, false, true]);

    let liftings = &format!("{own}\nliftings = true");
    assert_eq!(text(own, &[rain(0, "03"), rain(5, "03>")]), None);
    assert_eq!(text(liftings, &[rain(0, "10"), rain(5, "10>")]), None);
    assert_eq!(
        text(liftings, &[rain(0, "03"), rain(5, "03>")]).unwrap(),
        "Ichihara, Chiba: Level 3 Warning (Heavy rain) lifted, at 20:30 JST."
    );
    assert_eq!(
        text(liftings, &[rain(0, "03"), rain(5, "03>10")]).unwrap(),
        "Ichihara, Chiba: lowered to Level 2 Advisory (Heavy rain), at 20:05 JST. Before: Level 3 Warning (Heavy rain)."
    );
    let cancellation = rain(0, "03").cancelled().pressed(at(5));
    assert!(text(liftings, &[rain(0, "03"), cancellation]).unwrap().contains("no all-clear"));
}

#[cfg(unix)]
async fn run(words: &[&str], timeout: u64) -> Result<(), String> {
    let command = words.iter().map(|it| it.to_string()).collect();
    let settings = AlarmSettings { command, timeout, ..AlarmSettings::default() };
    let notification = Notification::new(Alarm::test(at(0), Lang::En), "", "");
    let message = Message::new(vec![notification], at(0), Lang::En);
    let result = Channel::all(&settings, &[]).unwrap()[0].send(&message).await;
    result.map_err(|failure| failure.reason.to_string())
}

#[cfg(unix)]
#[tokio::test]
async fn a_command_gets_the_json_and_its_failures_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("$(no shell); out").display().to_string();
    assert_eq!(run(&["tee", &file], 10).await, Ok(()));
    let input: Value = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
    assert_eq!(input["alarm"], "test");
    assert!(
        run(&["sh", "-c", "echo oops >&2; exit 3"], 1).await.unwrap_err().contains("status: 3")
    );
    assert!(run(&["/no/such/program"], 1).await.unwrap_err().contains("cannot start"));
    assert_eq!(run(&["sleep", "30"], 1).await, Err("timed out after 1 s".into()));
}

#[test]
fn a_telegram_over_the_age_limit_raises_none() {
    let fires = |hours: i64, max_age_hours| {
        let settings = AlarmSettings { max_age_hours, ..AlarmSettings::default() };
        alarm(&settings, &[chiba("VPWW55", 30 - hours * 60, &["43"])]).is_some()
    };
    assert_eq!([fires(168, 168), fires(169, 168), fires(9000, 0)], [true, false, true]);
}

#[test]
fn a_cancellation_that_brings_a_higher_level_back_raises_one() {
    let drafts =
        [volcano(-90_000, "13>15"), volcano(5, "15>13"), volcano(9, "15>13").cancelled_bare()];
    assert!(alarm(&AlarmSettings::default(), &drafts).is_some());
}

fn for_places(places: &[&str]) -> AlarmSettings {
    AlarmSettings {
        places: places.iter().map(|it| resolve(it).unwrap()).collect(),
        ..AlarmSettings::default()
    }
}

#[test]
fn by_default_a_tsunami_advisory_and_a_megaquake_advisory_raise_one_and_each_has_a_key() {
    let tsunami = [Draft::tsunami(at(3), quake(0), &[(IZU_ISLANDS, "62", 1)])];
    let megaquake = [Draft::megaquake(at(3), Some("130"))];
    let tornado = [Draft::tornado("VPHW51", at(3), CHIBA, &[(ICHIHARA, true)])];
    let typhoon = [Draft::typhoon(at(3), &[(0, 35.0, 140.0, 300)], "")];
    let fires = |keys: &str| {
        let settings: AlarmSettings = toml::from_str(keys).unwrap();
        [&tsunami, &megaquake, &tornado, &typhoon].map(|drafts| alarm(&settings, drafts).is_some())
    };
    assert_eq!(fires(""), [true, true, false, false]);
    assert_eq!(fires("places = ['八王子市']"), [false, true, false, false]);
    let keys =
        "tsunami = 'warning'\nquake_advisories = false\ntornadoes = true\nseverity = 'advisory'";
    assert_eq!(fires(keys), [false, false, true, false]);
    let (text, _) = alarm_for("八丈町", &for_places(&["八丈町"]), &tsunami, Lang::Ja).unwrap();
    assert_eq!(
        text,
        "東京都 八丈町: 伊豆諸島 津波注意報 予想の高さ1m・20:20到達予想（20:03発表）。"
    );
}

#[test]
fn a_quake_raises_one_where_it_was_strong_and_again_only_where_it_proves_stronger() {
    let full = |minute, ichihara, kimitsu| {
        Draft::quake(
            at(minute),
            quake(0),
            &[("1210100", "6+"), (ICHIHARA.0, ichihara), (KIMITSU.0, kimitsu)],
            "0215",
        )
    };
    let drafts = [
        Draft::quake_flash(at(2), quake(0), &[(NORTHWEST_CHIBA, "6+")]),
        Draft::hypocentre(at(3), quake(0)),
        full(5, "5+", "3"),
        full(8, "5+", "4"),
        full(12, "5+", "!5-"),
        Draft::hypocentre_update(at(20), quake(0)),
    ];
    let alarms = |settings: AlarmSettings| {
        (1..=6).filter(|count| alarm(&settings, &drafts[..*count]).is_some()).collect::<Vec<_>>()
    };
    assert_eq!(alarms(for_places(&["市原市"])), [1]);
    assert_eq!(alarms(for_places(&["君津市"])), [5]);
    assert_eq!(alarms(for_places(&["市原市", "君津市"])), [1, 5]);
    assert_eq!(alarms(AlarmSettings::default()), [1, 5]);
    assert_eq!(alarms(toml::from_str("intensity = 4\nplaces = ['君津市']").unwrap()), [4, 5]);
    assert!(alarms(toml::from_str("intensity = 'never'").unwrap()).is_empty());
    let (text, _) = alarm_for("市原市", &for_places(&["市原市"]), &drafts[2..3], Lang::Ja).unwrap();
    assert_eq!(
        text,
        "千葉県 市原市: 千葉県北西部 震度5強 20:00・M6.5・津波の心配なし・観測の最大は6強（20:05発表）。"
    );
}

#[test]
fn an_alarm_for_everywhere_gives_my_town_its_own_intensity() {
    let drafts = [Draft::quake(at(5), quake(0), &[(KIMITSU.0, "6+"), (ICHIHARA.0, "2")], "0215")];
    let (text, _) = alarm_for("市原市", &AlarmSettings::default(), &drafts, Lang::Ja).unwrap();
    assert!(
        text.starts_with("千葉県 市原市: 千葉県北西部 震度2 ") && text.contains("観測の最大は6強"),
        "{text}"
    );
    let (text, _) = alarm_for("那覇市", &AlarmSettings::default(), &drafts, Lang::Ja).unwrap();
    assert!(text.starts_with("千葉県北西部: 最大震度6強 千葉県 君津市"), "{text}");
}
