//! Tests of tsunami grades, repeats, readings and cancellations.

use super::*;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[
    |minute, grade| {
        let draft = Draft::tsunami(at(minute), quake(event_minute(minute)), &sample_coast(grade));
        sometimes_of_both_quakes(draft, minute)
    },
    |minute, grade| {
        let (quake, seen) =
            (quake(event_minute(minute)), &[(IZU_ISLANDS, "八重根", 0.5)][..grade % 2]);
        let draft = Draft::tsunami_information(at(minute), quake, &sample_coast(grade), seen);
        sometimes_of_both_quakes(draft, minute)
    },
];

fn sample_coast(grade: usize) -> [(Named<'static>, &'static str, u8); 1] {
    [(IZU_ISLANDS, ["62>60", "62", "62>51", "51>53"][grade], 1)]
}

fn sometimes_of_both_quakes(draft: Draft, minute: i64) -> Draft {
    let both = format!("{} {}", quake(0).event_id(), quake(30).event_id());
    if minute % 3 == 0 { draft.event_id(&both) } else { draft }
}

const UCHIBO: Named = ("311", "千葉県内房");

fn warning(minute: i64, step: &str) -> Draft {
    Draft::tsunami(at(minute), quake(0), &[(IZU_ISLANDS, step, 1)])
}

fn repeat(minute: i64, step: &str, seen: Option<f64>) -> Draft {
    let seen = Vec::from_iter(seen.map(|metres| (IZU_ISLANDS, "八重根", metres)));
    Draft::tsunami_information(at(minute), quake(0), &[(IZU_ISLANDS, step, 1)], &seen)
}

fn joined(draft: Draft) -> Draft {
    draft.event_id(&format!("{} {}", quake(0).event_id(), quake(9).event_id()))
}

#[test]
fn a_coast_concerns_the_towns_on_it_and_no_others_of_its_prefecture() {
    let board = board(&[warning(3, "62")], 5);
    let concerned = ["八丈町", "東京都", "八王子市", "1310300", "館山市"];
    assert_eq!(concerned.map(|it| rows_for(&board, Category::Tsunami, it).len()), [1, 1, 0, 0, 0]);
    assert_eq!(coverage(&board, Category::Tsunami, "1310300"), Coverage::Confirmed);
    // The coast's code is also the code of a volcano.
    assert!(rows_for(&board, Category::Tsunami, "320").is_empty());
}

#[test]
fn only_an_advisory_or_worse_is_a_row_and_an_unknown_code_is_not_overlooked() {
    for (code, severity) in [
        ("62", "advisory"),
        ("51", "warning"),
        ("52", "emergency"),
        ("53", "emergency"),
        ("55", "unknown"),
    ] {
        assert_eq!(
            json_in(&board(&[warning(3, code)], 5), Category::Tsunami, "")[0]["severity"],
            severity
        );
    }
    for code in ["00", "50", "60", "71", "72", "73"] {
        assert_eq!(
            last(&[warning(3, "51"), warning(9, &format!("51>{code}"))]),
            ["lifted 伊豆諸島 51>-"]
        );
    }
}

#[test]
fn an_unknown_coast_is_news_for_every_place() {
    let drafts = [Draft::tsunami(at(3), quake(0), &[(("998", "新しい沿岸"), "51", 3)])];
    assert_eq!(coverage(&board(&drafts, 5), Category::Tsunami, "1310300"), Coverage::Partial);
    assert!(is_told(&drafts, "1310300"));
}

#[test]
fn telegrams_that_share_any_id_are_of_one_tsunami() {
    let other = |minute| Draft::tsunami(at(minute), quake(9), &[(UCHIBO, "62", 1)]);
    assert_eq!(codes(&[warning(3, "51"), joined(warning(20, "51>50"))]), NONE);
    assert_eq!(
        rows(&board(&[warning(3, "51"), joined(warning(10, "51>51")), other(20)], 30)),
        ["tsunami 千葉県内房 62"]
    );
    let cancellation = other(20).cancelled_bare();
    assert_eq!(codes(&[warning(3, "51"), joined(warning(10, "51>51")), cancellation]), NONE);
}

#[test]
fn another_tsunami_never_clears_a_coast_without_saying_so() {
    let other = |minute, step| Draft::tsunami(at(minute), quake(9), &[(IZU_ISLANDS, step, 1)]);
    assert_eq!(codes(&[warning(3, "51"), other(20, "00>71")]), ["51~"]);
    assert_eq!(codes(&[warning(3, "51"), other(20, "51>73")]), NONE);
    assert!(rows(&board(&[warning(3, "51"), other(1500, "00>71")], 1501)).is_empty());
    assert!(is_told(&[warning(3, "51"), other(20, "00>62")], "八丈町"));
}

#[test]
fn a_repeat_keeps_an_old_warning_from_being_taken_for_forgotten() {
    let other = Draft::tsunami(at(1500), quake(9), &[(UCHIBO, "00>71", 1)]);
    let drafts = [warning(0, "51"), repeat(1470, "51>51", None), other];
    assert_eq!(rows(&board(&drafts, 1501)), ["tsunami 伊豆諸島 51~"]);
}

#[test]
fn a_cancellation_is_no_all_clear_until_the_grades_are_told_again() {
    let cancelled = Coverage::Unconfirmed(Unconfirmed::Cancelled);
    let here = |drafts: &[Draft]| coverage(&board(drafts, 30), Category::Tsunami, "八丈町");
    let raised = || repeat(5, "71>51", None);
    let drafts = [
        warning(3, "71"),
        raised(),
        raised().cancelled_bare().pressed(at(9)),
        warning(20, "71>71"),
    ];
    assert_eq!([here(&drafts[..3]), here(&drafts)], [cancelled, Coverage::Confirmed]);
    assert_eq!(here(&[warning(3, "51"), warning(9, "51").cancelled_bare()]), cancelled);

    let other = || Draft::tsunami(at(20), quake(9), &[(IZU_ISLANDS, "62>51", 3)]);
    assert_eq!(
        codes(&[warning(3, "62"), other(), other().cancelled_bare().pressed(at(25))]),
        ["62~"]
    );
}

#[test]
fn a_repeat_can_raise_a_grade_and_never_lowers_or_revives_one() {
    assert_eq!(codes(&[repeat(5, "51>51", None)]), ["51"]);
    assert_eq!(codes(&[warning(3, "62"), repeat(9, "51>51", None)]), ["51"]);
    assert_eq!(codes(&[warning(3, "51"), repeat(9, "51>50", None)]), ["51~"]);
    assert_eq!(codes(&[repeat(9, "51>51", None), warning(9, "51>50")]), NONE);
    assert_eq!(
        codes(&[warning(3, "51"), repeat(5, "51>51", None), warning(9, "51").cancelled_bare()]),
        NONE
    );
    assert_eq!(codes(&[warning(3, "51"), repeat(9, "51>51", None).cancelled_bare()]), ["51"]);
}

#[test]
fn readings_outlast_a_telegram_on_tides_and_a_new_warning_and_are_no_news() {
    let drafts = [
        warning(3, "51"),
        repeat(25, "51>51", Some(1.4)),
        repeat(28, "51>51", None),
        warning(30, "51>51"),
    ];
    let row = &json_in(&board(&drafts, 40), Category::Tsunami, "")[0];
    assert_eq!(row["observed"]["metres"], 1.4);
    assert_eq!(row["observed"]["station"], "八重根");
    assert_eq!(row["height"]["metres"], json!(1.0));
    assert_eq!(row["arrival"], "2026-08-13T20:20:00+09:00");
    assert!((2..=4).all(|count| last(&drafts[..count]).is_empty()));
}

#[test]
fn a_greater_height_and_a_rise_that_jma_tells_of_are_news() {
    let major =
        |minute, step, metres| Draft::tsunami(at(minute), quake(0), &[(IZU_ISLANDS, step, metres)]);
    assert!(last(&[major(3, "53", 5), major(9, "53>52", 5)]).is_empty());
    assert!(is_told(&[major(3, "53", 5), major(9, "53>52", 10)], "八丈町"));
    assert_eq!(last(&[warning(3, "51"), warning(9, "62>51")]), ["raised 伊豆諸島 51>51"]);
}

#[test]
fn after_a_day_of_silence_a_warning_stays_as_unconfirmed() {
    let shown = |minute| rows(&board(&[warning(0, "51")], minute));
    assert_eq!(shown(1440), ["tsunami 伊豆諸島 51"]);
    assert_eq!(shown(1441), ["tsunami 伊豆諸島 51~"]);
}

/// How many coasts are under a major warning, a warning and an advisory.
fn grades(board: &Board) -> [usize; 3] {
    assert!(board.rows.of(Category::Tsunami).all(|row| row.unconfirmed.is_none()));
    [5, 3, 2].map(|level| {
        board.rows.of(Category::Tsunami).filter(|row| row.urgency() as u8 == level).count()
    })
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn jmas_samples_of_2011_give_the_right_board_at_each_step() {
    let steps = each_step(&corpus_run(&["official/32-39_11_"]));
    let (first, wider, widest) = ([3, 5, 15], [4, 4, 15], [6, 7, 23]);
    let expected = [[0; 3], first, first, wider, wider, wider, wider, wider, widest, [0; 3]];
    assert_eq!(steps.iter().map(grades).collect::<Vec<_>>(), expected);
    let miyako = |step: usize| json_in(&steps[step], Category::Tsunami, "宮古市").remove(0);
    assert_eq!(miyako(1)["height"], json!({"metres": null, "over": false, "condition": "巨大"}));
    assert_eq!(miyako(8)["height"], json!({"metres": 10.0, "over": true, "condition": null}));
    assert_eq!(miyako(1)["observed"], json!(null));
    assert_eq!(miyako(7)["arrivalCondition"], "第１波の到達を確認");
    assert!(miyako(8)["observed"]["station"].is_string());
    assert!(json_in(&steps[8], Category::Tsunami, "盛岡市").is_empty());
    let quake = |step: usize| json_in(&steps[step], Category::Earthquakes, "").remove(0);
    assert_eq!([0, 1, 4].map(|it| quake(it)["maxIntensity"].clone()), ["6+", "6+", "7"]);
    assert_eq!([0, 1].map(|it| quake(it)["tsunami"].clone()), ["checking", "warned"]);
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn real_advisories_come_and_go_though_their_id_grows() {
    let advisories =
        |run| each_step(&corpus_run(run)).iter().map(|it| grades(it)[2]).collect::<Vec<_>>();
    assert_eq!(advisories(&["official/38-39_02_"]), [3, 3, 3, 0, 0]);
    assert_eq!(advisories(&["live/20260728"]), [1, 1, 1, 1, 0, 0, 0, 0, 0]);
    let first = &each_step(&corpus_run(&["live/20260728"]))[0];
    assert_eq!(
        ["八代市", "佐賀市", "阿蘇市"].map(|it| rows_for(first, Category::Tsunami, it).len()),
        [1, 1, 0]
    );
}
