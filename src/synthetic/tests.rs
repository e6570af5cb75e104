//! Tests that every builder and the demo's script write valid telegrams.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use super::site::Site;
use super::*;
use crate::places;
use crate::telegram::{Telegram, decode};
use crate::testing::*;

fn now() -> Timestamp {
    "2026-08-13T20:02:07+09:00".parse().unwrap()
}

fn read(name: &str, xml: &[u8]) -> Telegram {
    let telegram = decode(xml).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!(telegram.notes, [""; 0], "{name}");
    telegram
}

fn json_of(draft: &Draft) -> Value {
    serde_json::to_value(read(&draft.type_code, &draft.xml())).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// One city for each set of steps, and one more with nothing.
fn warning(type_code: &str, steps: &[&[&str]]) -> Draft {
    let areas = places::warning_areas().into_iter().filter(|(code, _)| code.starts_with("12"));
    let steps = steps.iter().copied().chain([&[][..]]);
    let cities: Vec<_> =
        areas.zip(steps).map(|((code, name), steps)| (code, name, steps)).collect();
    Draft::warning(type_code, now(), CHIBA, &cities)
}

fn one_of_each() -> Vec<Draft> {
    let at = now();
    let old: &[&[&str]] =
        &[&["10+", "04>18", "15>05", "16>"], &["33", "19", "12", "14", "20", "21"]];
    let mut drafts = vec![
        warning("VPWW53", old),
        warning("VPWW54", old),
        warning("VXWW50", &[&["3"], &["3>3"], &["3>"]]),
        warning("VPWW55", &[&["10"], &["03>43"], &["33>03"], &["10>"]]),
        warning("VPWW56", &[&["29"], &["09"], &["49"], &["39"]]),
        warning("VPWW57", &[&["19"], &["08"], &["48"], &["38"]]),
        warning("VPWW58", &[&["15"], &["35"], &["02"]]),
        warning("VPWW59", &[&["16"], &["07>37"]]),
        warning("VPWW60", &[&["12"], &["06"]]),
        warning("VPWW61", &[&["14", "17", "20", "21", "22", "23", "24", "25", "26"]]),
        Draft::summary(
            at,
            &[("1221900", "市原市", at, &["03", "14>"]), ("0120400", "旭川市", at, &[])],
        ),
        Draft::outlook(
            at,
            CHIBA,
            &[("1221900", "市原市", &[("rain", "12345"), ("wind", "12351")])],
        ),
        Draft::record_rain("VPBS50", at, CHIBA, ICHIHARA, 110),
        Draft::record_rain("VPOA50", at, CHIBA, ICHIHARA, 110),
        Draft::rainband(at, CHIBA),
        Draft::river(at, ("831299000100", "養老川"), "40", &["1221900"]),
        Draft::volcano_warning(at, "506", "13>15", &["4620100"]),
        Draft::volcano_warning(at, "315", "12>11", &["1438200"]),
        Draft::volcano_status(at, &[("506", "13"), ("511", "12"), ("306", "12"), ("326", "23")]),
        Draft::marine_warning(at, "326", ("3010", "関東海域南部"), false),
        Draft::eruption(at, "506", at, (2200, "北西")),
        Draft::eruption_flash(at, "506", at, &["4620100"]),
        Draft::plume_direction(at, "506", at, (2200, "北西")),
        Draft::ash_warning(
            at,
            "506",
            &[("4620100", "02>03"), ("4621400", "01>"), ("4520200", "01")],
        ),
    ];
    for [ash, heavy, light, stones] in [["70", "73", "71", "75"], ["30", "37", "31", "40"]] {
        let falls = [("4620100", heavy, 0), ("4620100", stones, 0), ("4621400", light, 0)];
        drafts.extend(["VFVO54", "VFVO55"].map(|code| Draft::ash(code, at, "506", at, &falls)));
        let falls: Vec<_> = (0..6).map(|period| ("4621400", ash, period)).collect();
        drafts.push(Draft::ash("VFVO53", at, "506", at, &falls));
    }
    drafts
}

#[test]
fn every_builder_writes_its_type() {
    for draft in one_of_each() {
        for variant in [
            draft.clone().corrected().trial(),
            draft.clone().cancelled(),
            draft.clone().cancelled_bare(),
            draft,
        ] {
            let telegram = read(&variant.type_code, &variant.xml());
            assert!(variant.type_code.starts_with(telegram.type_code()), "{}", variant.type_code);
        }
    }
}

#[test]
fn modifiers_reach_the_head() {
    let later = now() + SignedDuration::from_mins(3);
    let draft = warning("VPWW55", &[]).corrected().trial().pressed(later).event_id("7");
    let json = json_of(&draft.headline("<a & b>"));
    let fields = ["infoType", "status", "pressDateTime", "reportDateTime", "eventId", "headline"];
    assert_eq!(
        fields.map(|field| json[field].as_str().unwrap()),
        ["訂正", "試験", "2026-08-13T11:05:07Z", "2026-08-13T20:02:07+09:00", "7", "<a & b>"]
    );
}

#[test]
fn steps_become_statuses() {
    let json = json_of(&warning("VPWW55", &[&["10"], &["03>03"], &["43>10"], &["03>"], &["99"]]));
    let kind = |area: &Value| ["code", "name", "status"].map(|f| area["kinds"][0][f].clone());
    let cities = list(&json["body"]["cities"]);
    assert_eq!(
        json!(cities[..5].iter().map(kind).collect::<Vec<_>>()),
        json!([
            ["10", "レベル２大雨注意報", "発表"],
            ["03", "レベル３大雨警報", "継続"],
            ["10", "レベル２大雨注意報", "危険警報から注意報"],
            ["03", "レベル３大雨警報", "解除"],
            ["99", "未知の警報", "発表"],
        ])
    );
    assert_eq!(cities[5]["condition"], "発表警報・注意報はなし");
    assert_eq!(
        kind(&json["body"]["prefectures"][0]),
        ["03", "レベル３大雨警報", "危険警報から警報"]
    );
}

#[test]
fn the_full_summary_has_every_area_and_varies_by_a_tenth() {
    let [first, second] = [0, 1].map(|variant| full_summary(now(), variant).xml());
    assert!((4_500_000..5_600_000).contains(&first.len()), "{}", first.len());
    let [first, second] = [first, second].map(|xml| serde_json::to_value(read("VPWS50", &xml)));
    let [first, second] =
        [&first, &second].map(|json| list(&json.as_ref().unwrap()["body"]["cities"]));
    assert_eq!(first.len(), 1805);
    assert!(first.iter().all(|city| list(&city["kinds"]).len() == 4));
    assert_eq!(std::iter::zip(first, second).filter(|(a, b)| a != b).count(), 180);
}

#[test]
fn the_script_is_a_drill_dated_as_it_arrives() {
    let cues = script(now());
    assert!(cues.is_sorted_by_key(|cue| cue.after) && cues.is_sorted_by_key(|cue| &cue.name));
    assert_eq!(cues.last().unwrap().after, Duration::from_secs(120));
    let mut early = BTreeSet::new();
    for cue in &cues {
        let telegram = read(&cue.name, &cue.xml);
        assert_eq!(telegram.head.status, "訓練");
        let json = serde_json::to_value(&telegram).unwrap();
        let dated: Timestamp = json["pressDateTime"].as_str().unwrap().parse().unwrap();
        assert!(
            dated == now() + cue.after || (cue.after.is_zero() && dated < now()),
            "{}",
            cue.name
        );
        if cue.after <= Duration::from_secs(3) {
            early.insert(telegram.type_code());
        }
    }
    assert!(early.is_superset(&["VFVO50", "VFVO54", "VPWW55", "VPWW56"].into()), "{early:?}");
}

fn encloses(ring: &[Point], point: Point) -> bool {
    let crosses = |edge: &&[Point]| {
        let (a, b) = (edge[0], edge[1]);
        (a.lat > point.lat) != (b.lat > point.lat)
            && point.lon < a.lon + (b.lon - a.lon) * (point.lat - a.lat) / (b.lat - a.lat)
    };
    ring.windows(2).filter(crosses).count() % 2 == 1
}

#[test]
fn the_scripts_plumes_hold_exactly_the_towns_that_they_list() {
    let mut faults = BTreeSet::new();
    let mut checked = 0;
    for cue in script(now())
        .iter()
        .filter(|cue| ["53", "54", "55"].iter().any(|n| cue.name.contains(&format!("VFVO{n}"))))
    {
        let json = serde_json::to_value(read(&cue.name, &cue.xml)).unwrap();
        let site = Site::new(json["eventId"].as_str().unwrap());
        for item in list(&json["body"]["ash"]["forecasts"]).iter().flat_map(|f| list(&f["items"])) {
            let degrees = |value: &Value| value.as_f64().unwrap();
            let corner = |p: &Value| Point { lat: degrees(&p[0]), lon: degrees(&p[1]) };
            let ring: Vec<_> = list(&item["polygons"][0]).iter().map(corner).collect();
            assert!(encloses(&ring, site.summit), "{}", cue.name);
            for city in places::municipalities().iter().filter(|city| Some(city.code) != site.home)
            {
                let listed =
                    list(&item["cities"]).iter().any(|city_entry| city_entry["code"] == city.code);
                if listed != city.point.is_some_and(|point| encloses(&ring, point)) {
                    faults.insert(format!(
                        "{} {} {} listed: {listed}",
                        cue.name, item["code"], city.ja
                    ));
                }
            }
            checked += 1;
        }
    }
    assert!(faults.is_empty() && checked > 30, "{checked}: {faults:#?}");
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn drafts_are_valid_against_dmdatas_schemas() {
    let root = PathBuf::from(std::env::var_os("HINOMI_CORPUS").expect("HINOMI_CORPUS is not set"));
    let drafts = one_of_each().into_iter().map(|draft| (draft.type_code.clone(), draft.xml()));
    let cues = script(now()).into_iter().map(|cue| (cue.name, cue.xml));
    let mut validators = std::collections::HashMap::new();
    let mut faults = Vec::new();
    for (name, xml) in drafts.chain(cues) {
        let json = serde_json::to_value(read(&name, &xml)).unwrap();
        // DMDATA has no schema for these.
        let title = json["type"].as_str().unwrap();
        if ["火山灰", "推定噴煙流向報", "気象特別警報"].iter().any(|start| title.starts_with(start))
        {
            continue;
        }
        let schema = ["type", "version"].map(|field| json["_schema"][field].as_str().unwrap());
        let validator = validators.entry(schema.join("_")).or_insert_with_key(|file| {
            let text = std::fs::read(root.join(format!("schemas/{file}.json"))).unwrap();
            jsonschema::validator_for(&serde_json::from_slice(&text).unwrap()).unwrap()
        });
        faults.extend(
            validator.validate(&json).err().map(|e| format!("{name}: {}", e.instance_path())),
        );
    }
    assert_eq!((validators.len(), faults), (9, Vec::new()));
}
