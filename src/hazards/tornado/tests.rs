//! Tests of tornado advisories.

use super::*;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[|minute, grade| {
    let towns = [(ICHIHARA, grade < 2), (KIMITSU, true)];
    let draft = Draft::tornado(["VPHW50", "VPHW51"][grade % 2], at(minute), CHIBA, &towns);
    if grade == 3 { draft.sighted_in(CHIBA) } else { draft }
}];

fn advisory(type_code: &str, minute: i64, kimitsu: bool) -> Draft {
    Draft::tornado(type_code, at(minute), CHIBA, &[(ICHIHARA, true), (KIMITSU, kimitsu)])
}

#[test]
fn an_advisory_lasts_until_its_valid_time_or_a_telegram_that_clears_the_town() {
    let drafts = [advisory("VPHW51", 0, true), advisory("VPHW50", 30, false)];
    assert_eq!([69, 70].map(|minute| rows(&board(&drafts[..1], minute)).len()), [2, 0]);
    assert_eq!(last(&drafts), ["lifted 君津市 1>-"]);
    assert_eq!(
        json_in(&board(&drafts, 80), Category::Tornadoes, "市原市")[0]["until"],
        "2026-08-13T21:40:00+09:00"
    );
}

#[test]
fn both_types_are_one_change_in_either_order_and_a_sighting_is_a_rise() {
    let [plain, other] = ["VPHW50", "VPHW51"].map(|it| advisory(it, 0, true));
    assert!(last(&[plain.clone(), other.clone()]).is_empty());
    assert!(last(&[other.clone(), plain.clone()]).is_empty());
    let sighted = other.sighted_in(("120010", "北西部"));
    assert_eq!(last(&[plain.clone(), sighted.clone()]), ["raised 市原市 1>1"]);
    assert!(last(&[sighted.clone(), plain]).is_empty());
    let next = advisory("VPHW50", 40, true);
    assert_eq!(
        json_in(&board(&[sighted, next], 41), Category::Tornadoes, "市原市")[0]["sighted"],
        json!(true)
    );
}

#[test]
fn an_extension_keeps_the_start_time_and_a_break_resets_it() {
    let since = |minutes: [i64; 3]| {
        let board = board(&minutes.map(|it| advisory("VPHW51", it, false)), minutes[2]);
        let RowData::Tornado(row) = &listed(&board, Category::Tornadoes)[0].data else { panic!() };
        row.since
    };
    assert_eq!([since([0, 60, 120]), since([0, 90, 120])], [at(0), at(90)]);
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn jmas_sighting_is_read() {
    let board = at_press(&corpus_run(&["pairs/19_04_01"]));
    assert_eq!(json_in(&board, Category::Tornadoes, "千代田区")[0]["sighted"], json!(true));
    assert!(json_in(&board, Category::Tornadoes, "八丈町").is_empty());
}
