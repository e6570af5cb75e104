//! Tests of how the 2026 warnings, their summary and the old types combine.

use super::*;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[
    |minute, grade| chiba("VPWW55", minute, &[["10>", "10", "03", "43"][grade]]),
    |minute, grade| chiba("VPWW55", minute, &[["03>", "43>10", "10>03", "33"][grade]]),
    |minute, grade| chiba("VPWW56", minute, &[["29>", "29", "09", "49"][grade]]),
    |minute, grade| chiba("VPWW54", minute, &[["10>", "10", "03", "18"][grade]]),
    |minute, grade| chiba("VPWW53", minute, &[["10>", "10", "03", "14"][grade]]),
    |minute, grade| chiba("VXWW50", minute, &[["3>", "3", "3", "3>"][grade]]),
    |minute, grade| summary(minute, minute - 3 * grade as i64, &[["03>", "49", "03", "14"][grade]]),
    |minute, grade| summary(minute, minute, &[["10", "09", "43", "49>"][grade]]),
    |minute, _| Draft::outlook(at(minute), CHIBA, &[(ICHIHARA.0, ICHIHARA.1, &[("rain", "2345")])]),
];

#[test]
fn rank_comes_from_the_table_not_the_number() {
    let drafts = [
        chiba("VPWW55", 0, &["33"]),
        chiba("VPWW57", 0, &["48"]),
        chiba("VPWW58", 0, &["05"]),
        chiba("VPWW61", 0, &["14"]),
    ];
    let rows = listed(&board(&drafts, 1), Category::Warnings);
    let codes = Vec::from_iter(rows.iter().map(|row| row.kind.code.as_str()));
    assert_eq!(codes, ["33", "48", "05", "14"]);
}

#[test]
fn a_lifted_warning_keeps_its_code_but_is_not_in_force() {
    assert_eq!(codes(&[chiba("VPWW54", 0, &["03>", "14"]), chiba("VXWW50", 0, &["3>"])]), ["14"]);
}

#[test]
fn each_2026_type_is_complete_for_its_hazards_and_silent_on_the_rest() {
    let without_ichihara = Draft::warning("VPWW55", at(15), CHIBA, &[(KIMITSU.0, KIMITSU.1, &[])]);
    assert_eq!(codes(&[summary(10, 0, &["03", "05", "49"]), without_ichihara]), ["05", "49"]);
}

#[test]
fn a_summary_fills_an_empty_board_and_repairs_a_missed_telegram() {
    assert_eq!(codes(&[summary(10, 0, &["03", "14"])]), ["03", "14"]);
    assert_eq!(codes(&[chiba("VPWW55", 0, &["43"]), summary(30, 12, &[])]), NONE);
    assert_eq!(codes(&[chiba("VPWW55", 0, &["10"]), summary(30, 12, &["43"])]), ["43"]);
}

#[test]
fn a_summary_counts_from_five_minutes_before_it_and_loses_a_tie() {
    let against_single_at =
        |minute| codes(&[chiba("VPWW55", minute, &["43"]), summary(30, 0, &["10"])]);
    assert_eq!(against_single_at(24), ["10"]);
    assert_eq!(against_single_at(25), ["43"]);
}

#[test]
fn a_summarys_entry_counts_from_its_own_time_if_that_is_later() {
    let single = || chiba("VPWW55", 27, &["43"]);
    assert_eq!(codes(&[single(), summary(30, 28, &["03"])]), ["03"]);
    assert_eq!(codes(&[single(), summary(30, 28, &["43>"])]), NONE);
    assert_eq!(codes(&[single(), summary(30, 28, &[])]), NONE);
    assert_eq!(codes(&[single(), summary(30, 27, &["03"])]), ["43"]);
}

#[test]
fn a_row_stays_with_the_telegram_that_set_it_while_summaries_repeat_it() {
    let board = board(&[chiba("VPWW55", 0, &["03"]), summary(30, 0, &["03"])], 31);
    assert_eq!(listed(&board, Category::Warnings)[0].type_code, "VPWW55");
}

#[test]
fn a_summary_retires_older_rows_of_areas_that_it_no_longer_lists() {
    let merged_away = |type_code, minute| {
        let steps = &["03", "04"][..if type_code == "VPWW54" { 2 } else { 1 }];
        Draft::warning(type_code, at(minute), CHIBA, &[("1299900", "旧町", steps)])
    };
    assert_eq!(
        codes(&[merged_away("VPWW54", 0), merged_away("VPWW55", 0), summary(30, 0, &[])]),
        NONE
    );
    assert_eq!(codes(&[merged_away("VPWW55", 40), summary(30, 0, &[])]), ["03"]);
}

#[test]
fn old_types_count_only_where_no_2026_telegram_applies() {
    assert_eq!(
        codes(&[chiba("VPWW55", 0, &["43"]), chiba("VPWW54", 30, &["10", "04", "14"])]),
        ["04", "43", "14"]
    );
    assert_eq!(codes(&[chiba("VPWW56", 0, &["09"]), chiba("VXWW50", 0, &["3"])]), ["09"]);
}

#[test]
fn a_much_newer_old_type_that_disagrees_makes_the_more_severe_doubtful() {
    assert_eq!(codes(&[chiba("VPWW55", 0, &["10"]), chiba("VPWW54", 31, &["03"])]), ["03?"]);
    assert_eq!(codes(&[chiba("VPWW55", 0, &["43"]), chiba("VPWW54", 31, &["10"])]), ["43?"]);
    assert_eq!(codes(&[chiba("VPWW58", 0, &[]), chiba("VPWW53", 31, &["05"])]), ["05?"]);
    assert_eq!(codes(&[chiba("VPWW56", 0, &["09"]), chiba("VXWW50", 31, &["3"])]), ["3?"]);
    assert_eq!(codes(&[chiba("VPWW56", 0, &["49"]), chiba("VXWW50", 31, &["3>"])]), ["49?"]);
    assert_eq!(codes(&[chiba("VPWW56", 0, &["09"]), chiba("VPWW54", 31, &[])]), ["09?"]);
}

#[test]
fn the_old_types_coarser_codes_are_no_conflict() {
    assert_eq!(codes(&[chiba("VPWW55", 0, &["43"]), chiba("VPWW54", 60, &["03"])]), ["43"]);
    let (rain, landslide) = (chiba("VPWW55", 0, &["10"]), chiba("VPWW56", 0, &["49"]));
    assert_eq!(codes(&[rain, landslide, chiba("VPWW54", 60, &["03"])]), ["10", "49"]);
    for (level, old) in [("09", "3>"), ("49", "3"), ("39", "3"), ("39", "3>")] {
        assert_eq!(codes(&[chiba("VPWW56", 0, &[level]), chiba("VXWW50", 60, &[old])]), [level]);
    }
}

#[test]
fn a_summary_that_confirms_the_2026_telegram_ends_the_doubt() {
    let (current, old) = (chiba("VPWW55", 0, &["10"]), chiba("VPWW54", 31, &["03"]));
    assert_eq!(codes(&[current, old, summary(40, 0, &["10"])]), ["10"]);
}

#[test]
fn a_ward_of_the_old_landslide_type_is_compared_with_its_city() {
    let kyoto = ("260000", "京都府");
    let city = |step| Draft::warning("VPWW56", at(0), kyoto, &[("2610000", "京都市", &[step])]);
    let ward = |minute| Draft::warning("VXWW50", at(minute), kyoto, &[("2610100", "北区", &["3"])]);
    assert_eq!(codes(&[city("49"), ward(0)]), ["49"]);
    assert_eq!(codes(&[city("49"), ward(60)]), ["49"]);
    assert_eq!(codes(&[city("09"), ward(60)]), ["09", "3?"]);
}

#[test]
fn a_municipality_has_all_its_parts() {
    let parts: [(_, _, &[&str]); 3] = [
        ("1410011", "横浜市北部", &["03"]),
        ("1410012", "横浜市南部", &["10"]),
        ("1413000", "川崎市", &["10"]),
    ];
    let board = board(&[Draft::warning("VPWW55", at(0), ("140000", "神奈川県"), &parts)], 1);
    let yokohama = crate::places::resolve("横浜市").unwrap();
    assert_eq!(board.rows.iter().filter(|(_, row)| row.concerns(&yokohama)).count(), 2);
}

#[test]
fn an_outlook_is_never_state() {
    let outlook =
        Draft::outlook(at(0), CHIBA, &[(ICHIHARA.0, ICHIHARA.1, &[("rain", "55555555")])]);
    assert_eq!(codes(&[outlook]), NONE);
}

#[test]
fn a_report_time_with_a_wrong_year_outweighs_nothing() {
    const YEAR: i64 = 365 * 24 * 60;
    assert_eq!(
        codes(&[chiba("VPWW55", YEAR, &[]).pressed(at(0)), summary(30, 9, &["33"])]),
        ["33"]
    );
    assert_eq!(
        codes(&[summary(YEAR, YEAR, &[]).pressed(at(0)), chiba("VPWW55", 9, &["33"])]),
        ["33"]
    );
}

#[test]
fn a_correction_counts_against_a_summary_from_when_it_was_sent() {
    let drafts = [
        chiba("VPWW55", 0, &["10"]),
        summary(10, 0, &["10"]),
        chiba("VPWW55", 0, &["43"]).corrected().pressed(at(13)),
    ];
    assert_eq!(last(&drafts), ["raised 市原市 10>43"]);
    assert_eq!(codes(&[drafts[2].clone(), summary(30, 20, &[])]), NONE);
}

#[test]
fn a_later_higher_old_type_is_doubtful_until_its_counterpart_or_a_summary() {
    let (current, old) = (chiba("VPWW55", 0, &["10"]), chiba("VPWW54", 2, &["33"]));
    assert_eq!(codes(&[current.clone(), old.clone()]), ["33?"]);
    let with_counterpart = [current.clone(), old.clone(), chiba("VPWW55", 2, &["10>33"])];
    assert_eq!((codes(&with_counterpart), last(&with_counterpart)), (vec!["33".into()], vec![]));
    assert_eq!(codes(&[current, old, summary(10, 0, &["10"])]), ["10"]);
    assert_eq!(codes(&[chiba("VPWW56", 0, &["09"]), chiba("VXWW50", 1, &["3"])]), ["3?"]);
}

#[test]
fn the_old_types_rain_for_landslides_goes_to_the_landslide_list() {
    let condition = "</Status><Condition>土砂災害</Condition>";
    let old = |minute| edited(&chiba("VPWW54", minute, &["33"]), "</Status>", condition);
    let with = |old, drafts: &[Draft]| {
        let extracts: Vec<_> = drafts.iter().map(|it| extract_of(&it.xml())).chain([old]).collect();
        rows(&board_of(&extracts, Moment::live(at(9), false)))
    };
    let (rain, landslide) = (chiba("VPWW55", 0, &["10"]), chiba("VPWW56", 0, &["29"]));
    assert_eq!(with(old(0), &[]), ["warnings 市原市 33"]);
    assert_eq!(
        with(old(0), std::slice::from_ref(&rain)),
        ["warnings 市原市 10", "landslides 市原市 33"]
    );
    assert_eq!(with(old(5), &[rain, landslide]), ["warnings 市原市 10", "landslides 市原市 33?"]);
}

#[test]
fn a_warning_that_jma_says_is_new_is_news_though_its_lifting_was_missed() {
    let after_03 = |next| last(&[chiba("VPWW55", 0, &["03"]), next]);
    assert_eq!(after_03(chiba("VPWW55", 45, &["03"])), ["raised 市原市 03>03"]);
    assert!(after_03(chiba("VPWW55", 45, &["03>03"])).is_empty());
    assert!(after_03(summary(45, 0, &["03"])).is_empty());
}
