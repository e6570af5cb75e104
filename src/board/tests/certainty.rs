//! Tests of when rows and all-clears are confirmed, unconfirmed or without data.

use super::*;
use crate::hazards::CategoryReception;

const DAY: i64 = 24 * 60;
const GAP: Coverage = Coverage::Unconfirmed(Unconfirmed::Gap);

/// A board on which every category has been received completely since `whole_since`.
fn received(drafts: &[Draft], minute: i64, whole_since: i64, is_broken: bool) -> Board {
    let each = CategoryReception {
        has_complete_range: true,
        whole_since: Some(at(whole_since)),
        is_broken,
        restated: None,
    };
    let extracts: Vec<_> = drafts.iter().map(|draft| extract_of(&draft.xml())).collect();
    Board::new(
        &extracts,
        Moment::live(at(minute), false),
        Category::ALL.map(|it| (it, each)).into(),
    )
}

fn ash(minute: i64, step: &str) -> Draft {
    Draft::ash_warning(at(minute), SAKURAJIMA, &[(TARUMIZU, step)])
}

#[test]
fn a_row_is_old_when_no_telegram_has_confirmed_it_for_too_long() {
    for (draft, lasts) in [
        (chiba("VPWW55", 0, &["03"]), DAY),
        (chiba("VPWW56", 0, &["09"]), DAY),
        (river(0, "30"), 2 * DAY),
        (ash(0, "02"), 2 * DAY),
        (Draft::volcano_status(at(0), &[(SAKURAJIMA, "13")]), 45 * DAY),
    ] {
        let unconfirmed = |minute| {
            board(std::slice::from_ref(&draft), minute).rows.iter().next().unwrap().1.unconfirmed
        };
        assert_eq!((unconfirmed(lasts), unconfirmed(lasts + 1)), (None, Some(Unconfirmed::Old)));
    }
}

#[test]
fn a_gap_leaves_earlier_rows_unconfirmed_until_a_telegram_confirms_them() {
    let drafts = [chiba("VPWW55", 0, &["03"]), river(0, "30"), summary(200, 0, &["03"])];
    let after_gap = |drafts, minute| rows(&received(drafts, minute, 100, false));
    assert_eq!(after_gap(&drafts[..2], 190), ["warnings 市原市 03~", "rivers 養老川 30~"]);
    assert_eq!(after_gap(&drafts, 200), ["warnings 市原市 03", "rivers 養老川 30~"]);
    // During the gap, each summary confirms the warnings for half an hour.
    assert_eq!(rows(&received(&drafts, 225, -9, true))[0], "warnings 市原市 03");
    assert_eq!(rows(&received(&drafts, 226, -9, true))[0], "warnings 市原市 03~");
}

#[test]
fn silence_is_an_all_clear_only_where_reception_was_whole_for_as_long_as_a_telegram_lasts() {
    let of = |board: Board| {
        [Category::Rivers, Category::Bulletins].map(|category| coverage(&board, category, "市原市"))
    };
    assert_eq!(of(board(&[], 0)), [Coverage::None; 2]);
    assert_eq!(of(received(&[], 0, -2 * DAY, false)), [Coverage::Confirmed; 2]);
    assert_eq!(of(received(&[], 0, -DAY, false)), [GAP, Coverage::Confirmed]);
    assert_eq!(of(received(&[], 0, -9 * DAY, true)), [GAP; 2]);
}

#[test]
fn warnings_are_confirmed_only_for_the_places_and_kinds_that_were_received() {
    let of = |drafts: &[Draft], minute, place| {
        coverage(&board(drafts, minute), Category::Warnings, place)
    };
    assert_eq!(of(&[chiba("VPWW55", 0, &[])], 1, "市原市"), Coverage::Partial);
    assert_eq!(of(&[summary(0, 0, &[])], 1, "市原市"), Coverage::Confirmed);
    assert_eq!(of(&[summary(0, 0, &[])], 1, "垂水市"), Coverage::None);
    assert_eq!(of(&[summary(0, 0, &[])], 1, ""), Coverage::Partial);
    // Fresh news of rain says nothing of wind.
    let old = Coverage::Unconfirmed(Unconfirmed::Old);
    assert_eq!(of(&[summary(0, 0, &[]), chiba("VPWW55", DAY, &[])], DAY + 9, "市原市"), old);
}

#[test]
fn a_rise_that_jma_reports_is_a_rise_even_from_a_stale_higher_row() {
    for (drafts, place, is_rise) in [
        ([chiba("VPWW55", -DAY, &["33"]), chiba("VPWW55", 45, &["03>43"])], "市原市", true),
        ([summary(-20 * DAY, -20 * DAY, &["33"]), summary(45, 35, &["43"])], "市原市", true),
        ([chiba("VPWW55", -DAY, &["33"]), chiba("VPWW55", 45, &["33>43"])], "市原市", false),
        ([ash(-DAY, "03"), ash(45, "01>02")], "垂水市", true),
        ([ash(-DAY, "03"), ash(45, "03>02")], "垂水市", false),
    ] {
        assert_eq!(is_told(&drafts, place), is_rise, "{:?}", last(&drafts));
    }
}

#[test]
fn amending_an_earlier_telegram_does_not_undo_a_later_one() {
    for (earlier, later, code) in [
        (chiba("VPWW55", 0, &["03>"]), chiba("VPWW55", 9, &["33"]), "33"),
        (summary(0, 0, &[]), summary(10, 9, &["33"]), "33"),
        (river(0, "10").serial(4), river(9, "51"), "51"),
        (ash(0, "02>"), ash(9, "03"), "03"),
    ] {
        let amended =
            |amendment: Draft| codes(&[earlier.clone(), later.clone(), amendment.pressed(at(15))]);
        assert_eq!(amended(earlier.clone().corrected()), [code]);
        assert_eq!(amended(earlier.clone().cancelled()), [format!("{code}~")]);
    }
}
