//! Tests of megaquake advisories and investigations.

use super::*;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[|minute, grade| {
    Draft::megaquake(at(minute), [Some("111"), Some("130"), Some("190"), None][grade])
}];

fn nankai(minute: i64, code: &str) -> Draft {
    Draft::megaquake(at(minute), Some(code))
}

#[test]
fn the_newest_telegram_wins_but_a_new_investigation_lifts_no_advisory() {
    assert_eq!(codes(&[nankai(0, "111")]), ["111"]);
    assert_eq!(last(&[nankai(0, "111"), nankai(9, "130")]), ["raised 南海トラフ 111>130"]);
    assert_eq!(last(&[nankai(0, "111"), nankai(9, "190")]), ["lifted 南海トラフ 111>-"]);
    let further = [nankai(0, "120"), nankai(9, "111"), nankai(20, "190")];
    assert_eq!(codes(&further[..2]), ["120", "111"]);
    assert!(is_told(&further[..2], "市原市"));
    assert_eq!(codes(&further), ["120"]);
    assert_eq!(last(&further), ["lifted 南海トラフ 111>-"]);
    assert_eq!(
        last(&[nankai(0, "130"), nankai(9, "111"), nankai(20, "120")]),
        ["raised 南海トラフ 130>120"]
    );
    assert_eq!(codes(&[nankai(0, "120"), nankai(9, "190"), nankai(20, "112")]), ["112"]);
    assert!(is_told(&[nankai(0, "130"), nankai(9, "130")], "市原市"));
}

#[test]
fn each_region_has_a_row_for_seven_days_and_says_that_the_limit_is_hinomis() {
    let drafts = [nankai(0, "130"), Draft::megaquake(at(60), None)];
    let week = 7 * 24 * 60;
    assert_eq!([week - 1, week, week + 60].map(|it| rows(&board(&drafts, it)).len()), [2, 1, 0]);
    let board = board(&drafts, 61);
    assert_eq!(
        json_in(&board, Category::QuakeAdvisories, "那覇市")[1]["until"],
        "2026-08-20T20:00:00+09:00"
    );
    let row = &listed(&board, Category::QuakeAdvisories)[0];
    assert!(row.suffix(Medium::Status, at(61), Lang::En)[0].contains("hinomi's own"));
}

#[test]
fn a_cancellation_restores_the_earlier_advisory_as_unconfirmed() {
    let cancellation = nankai(9, "190").cancelled_bare().pressed(at(12));
    assert_eq!(codes(&[nankai(0, "120"), nankai(9, "190"), cancellation]), ["120~"]);
    assert_eq!(codes(&[nankai(0, "120"), nankai(0, "120").cancelled_bare().pressed(at(5))]), NONE);
}

#[test]
fn an_investigation_whose_end_never_came_is_unconfirmed_after_a_day() {
    assert_eq!(rows(&board(&[nankai(0, "111")], 1440)), ["quakeAdvisories 南海トラフ 111~"]);
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn jmas_samples_are_read() {
    let shown =
        |run| each_step(&corpus_run(run)).iter().map(|it| rows(it).concat()).collect::<Vec<_>>();
    let expected =
        ["111", "112", "113", "130", "130"].map(|it| format!("quakeAdvisories 南海トラフ {it}"));
    assert_eq!(shown(&["pairs/74_01"]), [&expected[..], &[String::new()]].concat());
    assert_eq!(shown(&["official/80_01"]), ["quakeAdvisories 北海道・三陸沖 "]);
}
