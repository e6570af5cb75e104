//! Tests of volcano levels, eruptions and JMA's list of warnings.

use super::*;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[
    |minute, grade| warning(minute, ["12", "13", "14", "15"][grade]),
    |minute, grade| {
        let levels = [(SAKURAJIMA, "13"), ("511", "12"), ("306", "11"), ("503", "11")];
        Draft::volcano_status(at(minute), &levels[..=grade])
    },
    |minute, _| {
        Draft::eruption_flash(at(minute), SAKURAJIMA, at(event_minute(minute)), &[KAGOSHIMA])
            .event_id(&format!("2026081320000{}_506", minute / 48))
    },
    |minute, grade| {
        Draft::marine_warning(at(minute), SAKURAJIMA, ("6020", "鹿児島海域"), grade > 0)
    },
];

fn warning(minute: i64, step: &str) -> Draft {
    Draft::volcano_warning(at(minute), SAKURAJIMA, step, &[KAGOSHIMA])
}

#[test]
fn the_level_is_from_the_newest_telegram_that_lists_the_volcano() {
    let all = Draft::volcano_status(at(0), &[(SAKURAJIMA, "13"), ("306", "11"), ("551", "12")]);
    let some = Draft::volcano_status(at(9), &[("306", "12"), ("551", "12")]);
    let board = board(&[all, warning(5, "13>15"), some], 10);
    assert_eq!(
        rows(&board),
        ["volcanoes 浅間山 12", "volcanoes 桜島 15", "volcanoes 霧島山（新燃岳） 12"]
    );
    assert_eq!(json(&board)["volcanoes"][0]["level"], 5);
}

#[test]
fn a_volcano_without_levels_has_a_rank_but_no_number() {
    let board = board(&[Draft::volcano_status(at(0), &[("326", "23"), ("306", "12")])], 1);
    let first = &json(&board)["volcanoes"][0];
    assert_eq!((&first["kind"]["code"], &first["level"]), (&"23".into(), &Value::Null));
}

fn report(minute: i64, step: &str) -> Draft {
    Draft::volcano_status(at(minute), &[(SAKURAJIMA, step)])
}

fn level(board: &Board) -> &LevelRow {
    let RowData::Volcano(level) = &board.rows.of(Category::Volcanoes).next().unwrap().data else {
        unreachable!()
    };
    level
}

#[test]
fn measures_from_before_a_missed_warning_are_old_and_their_towns_stay_concerned() {
    let far = Draft::volcano_warning(at(0), SAKURAJIMA, "12>13", &["4620400"]);
    for (code, are_old) in [("13>13", false), ("15>15", true)] {
        let drafts = [far.clone(), report(5, code)];
        let board = board(&drafts, 9);
        assert_eq!((level(&board).are_measures_old, level(&board).missed), (are_old, are_old));
        assert_eq!(rows_for(&board, Category::Volcanoes, "枕崎市").len(), 1);
        assert_eq!(is_told(&drafts, "枕崎市"), are_old);
    }
}

#[test]
fn a_volcano_concerns_the_towns_beside_it_and_those_that_its_ash_names() {
    let ash = Draft::ash("VFVO54", at(2), SAKURAJIMA, at(0), &[("4620300", "71", 0)]);
    let board =
        board(&[report(0, "13"), Draft::eruption(at(1), SAKURAJIMA, at(0), (900, "東")), ash], 3);
    for list in [Category::Volcanoes, Category::Eruptions] {
        assert_eq!(
            ["垂水市", "鹿屋市", "枕崎市"].map(|town| rows_for(&board, list, town).len()),
            [1, 1, 0]
        );
    }
}

#[test]
fn a_correction_takes_its_originals_place_whatever_report_time_it_carries() {
    let correction = || report(0, "13>13").corrected().pressed(at(15));
    for correction in [correction(), correction().reported(at(15))] {
        let drafts = [report(0, "13>13"), warning(10, "13>15"), correction];
        assert_eq!(rows(&board(&drafts, 20)), ["volcanoes 桜島 15"]);
        assert_eq!(rows(&board(&drafts[1..], 20)), ["volcanoes 桜島 15"]);
    }
    // A correction that keeps none of its original's times still cannot undo the rise.
    assert_eq!(
        rows(&board(&[warning(10, "13>15"), report(15, "13>13").corrected()], 20)),
        ["volcanoes 桜島 15"]
    );
    // The correction of a missed warning is not applied to an earlier warning.
    let drafts = [warning(0, "12>13"), report(5, "13>13"), warning(20, "13>14").corrected()];
    assert_eq!(rows(&board(&drafts, 21)), ["volcanoes 桜島 14"]);
}

#[test]
fn a_cancelled_warning_restores_the_previous_one_as_unconfirmed_until_the_next_telegram() {
    let cancellation = warning(25, "13>14").cancelled_bare();
    let drafts = [
        report(-900, "11>11"),
        warning(0, "11>13"),
        warning(20, "13>14"),
        cancellation,
        report(30, "13>13"),
    ];
    assert_eq!(rows(&board(&drafts[..4], 26)), ["volcanoes 桜島 13~"]);
    assert_eq!(last(&drafts[..4]), ["cancelled 桜島 14>13"]);
    assert_eq!(rows(&board(&drafts, 31)), ["volcanoes 桜島 13"]);
}

#[test]
fn a_rise_that_jma_reports_is_a_rise_whatever_the_old_row() {
    for (ours, change) in [("12>13", "raised 桜島 13>13"), ("13>15", "raised 桜島 15>13")] {
        let drafts = [warning(-9000, ours), warning(0, "11>13")];
        assert_eq!(last(&drafts), [change]);
        assert!(level(&board(&drafts, 1)).missed);
    }
}

#[test]
fn a_rise_told_by_a_warning_and_a_report_is_one_change_in_either_order() {
    for step in ["15>15", "13>15"] {
        for (warned, reported) in [(10, 12), (12, 10)] {
            let (before, warning, report) =
                (warning(-9000, "12>13"), warning(warned, "13>15"), report(reported, step));
            for drafts in
                [[before.clone(), warning.clone(), report.clone()], [before, report, warning]]
            {
                assert_eq!(last(&drafts[..2]), ["raised 桜島 13>15"]);
                assert_eq!((last(&drafts), level(&board(&drafts, 50)).missed), (vec![], false));
            }
        }
    }
}

#[test]
fn a_wider_evacuation_is_news_for_the_town_that_it_adds() {
    let drafts = [
        warning(0, "13>15"),
        Draft::volcano_warning(at(9), SAKURAJIMA, "15>15", &[KAGOSHIMA, TARUMIZU]),
    ];
    assert_eq!(
        ["垂水市", "桜島", "鹿児島市"].map(|place| is_told(&drafts, place)),
        [true, true, false]
    );
}

#[test]
fn one_eruption_is_one_change_in_any_order_but_a_flash_always_counts() {
    let seen = Draft::eruption(at(2), SAKURAJIMA, at(0), (2200, "南東"));
    let plume = Draft::plume_direction(at(6), SAKURAJIMA, at(0), (2200, "南東"));
    let flash = Draft::eruption_flash(at(1), SAKURAJIMA, at(0), &[KAGOSHIMA]);
    for drafts in [[&seen, &plume], [&plume, &seen], [&flash, &seen], [&flash, &plume]] {
        assert!(last(&drafts.map(Draft::clone)).is_empty());
    }
    assert!(is_told(&[seen.clone(), flash], "垂水市"));
    let higher =
        Draft::eruption(at(2), SAKURAJIMA, at(0), (3000, "南東")).corrected().pressed(at(9));
    assert_eq!(last(&[seen, higher]).len(), 1);
}

/// The board at `minute`, with the list last fetched then. The list has Sakurajima at level 4 from three days before minute 0.
fn with_list(drafts: &[Draft], minute: i64) -> Board {
    let list = crate::telegram::tests::VOLCANO_LIST.as_bytes().to_vec();
    let extracts: Vec<_> =
        drafts.iter().map(Draft::xml).chain([list]).map(|it| extract_of(&it)).collect();
    let fetched = CategoryReception {
        restated: Some((at(-100_000), at(minute))),
        ..CategoryReception::default()
    };
    Board::new(&extracts, Moment::live(at(minute), false), [(Category::Volcanoes, fetched)].into())
}

#[test]
fn the_list_gives_and_confirms_a_standing_warning_and_a_newer_telegram_wins() {
    let sakurajima =
        |board: &Board| rows(board).into_iter().find(|row| row.contains("桜島")).unwrap();
    let years_later = with_list(&[], 2_000_000);
    assert_eq!(sakurajima(&years_later), "volcanoes 桜島 14");
    assert_eq!(coverage(&years_later, Category::Volcanoes, "軽井沢町"), Coverage::Confirmed);
    assert_eq!(sakurajima(&with_list(&[warning(-90_000, "12>13")], 0)), "volcanoes 桜島 14");
    assert_eq!(sakurajima(&with_list(&[warning(0, "14>15")], 9)), "volcanoes 桜島 15");
    // The list's record of the rise to a level that the board already has is not a new rise.
    let report = [report(0, "14>14")];
    assert!(
        changes(&board(&report, 9), &with_list(&report, 9))
            .iter()
            .all(|it| it.row.subject.code != SAKURAJIMA)
    );
}

#[test]
fn a_warned_volcano_that_the_list_lacks_stays_unconfirmed() {
    let asama = |step| [Draft::volcano_warning(at(0), "306", step, &[])];
    assert!(rows(&with_list(&asama("11>12"), 9000)).contains(&"volcanoes 浅間山 12~".into()));
    assert!(rows(&with_list(&asama("12>11"), 900_000)).contains(&"volcanoes 浅間山 11".into()));
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn jmas_corrected_plume_is_a_change_and_its_list_fills_the_board() {
    let both = ["retyped/43_04_01_260807_VFVO52.xml", "retyped/43_04_02_260807_VFVO52.xml"];
    assert_eq!(changes(&corpus_board(&both[..1]), &corpus_board(&both)).len(), 1);
    let list = corpus_board(&["retyped/volcano-warning.json"]);
    assert_eq!(rows_for(&list, Category::Volcanoes, "垂水市")[0].shown_level(), Some(3));
}

#[test]
fn eruptions_marine_warnings_and_ash_never_set_the_level() {
    let drafts = [
        Draft::eruption(at(1), SAKURAJIMA, at(0), (2200, "南東")),
        Draft::marine_warning(at(1), SAKURAJIMA, ("5200", "九州南方海上"), true),
        Draft::ash("VFVO54", at(2), SAKURAJIMA, at(0), &[(TARUMIZU, "73", 0)]),
    ];
    let board = board(&drafts, 3);
    assert!(board.rows.on(Category::Volcanoes, SAKURAJIMA).next().is_none());
    assert!(board.context.volcanoes[SAKURAJIMA].marine[0].is_marine_warning());
}

#[test]
fn a_cancelled_flash_is_withdrawn_with_or_without_its_body() {
    let flash = || Draft::eruption_flash(at(1), SAKURAJIMA, at(0), &[KAGOSHIMA]);
    for cancellation in [flash().cancelled(), flash().cancelled_bare()] {
        let board = board(&[flash(), cancellation.pressed(at(5))], 9);
        assert!(rows(&board).is_empty());
        assert!(board.context.volcanoes[SAKURAJIMA].withdrawn.is_some());
    }
}

#[test]
fn an_eruption_shows_once_and_for_a_day() {
    let drafts = [
        Draft::eruption(at(2), SAKURAJIMA, at(0), (2200, "南東")),
        Draft::plume_direction(at(6), SAKURAJIMA, at(0), (2200, "南東")),
    ];
    assert_eq!(listed(&board(&drafts, 24 * 60 - 1), Category::Eruptions).len(), 1);
    assert!(rows(&board(&drafts, 24 * 60)).is_empty());
}

#[test]
fn a_warning_corrected_upwards_outweighs_a_report_that_repeated_its_mistake() {
    let drafts =
        [warning(0, "13>14"), report(5, "14>14"), warning(0, "13>15").corrected().pressed(at(9))];
    assert_eq!(last(&drafts), ["raised 桜島 14>15"]);
}

#[test]
fn a_corrected_report_does_not_undo_a_recent_rise() {
    let drafts = [
        report(0, "13>13"),
        warning(5, "13>15"),
        report(7, "15>15"),
        report(9, "13>13").corrected(),
    ];
    assert_eq!(rows(&board(&drafts, 10)), ["volcanoes 桜島 15"]);
}

#[test]
fn from_level_4_a_town_that_an_eruption_newly_names_is_told_of_the_level() {
    let told = |step, place| {
        let ash = Draft::ash("VFVO54", at(9), SAKURAJIMA, at(8), &[("4620300", "71", 0)]);
        let (id, drafts) = (crate::telegram::id(&ash.xml()), [warning(0, step), ash]);
        let mut changes = changes(&board(&drafts[..1], 10), &board(&drafts, 10));
        changes.retain(|it| it.row.category() == Category::Volcanoes && *it.cause == id);
        changes.iter().any(|it| it.is_news_for(&Places::one(&resolve(place).unwrap())))
    };
    assert!(told("13>15", "鹿屋市"));
    assert!(!told("13>15", "鹿児島市"));
    assert!(!told("12>13", "鹿屋市"));
}

#[test]
fn a_town_that_must_newly_evacuate_is_told_though_the_level_falls() {
    let drafts = [
        warning(0, "13>15"),
        Draft::volcano_warning(at(9), SAKURAJIMA, "15>14", &[KAGOSHIMA, TARUMIZU]),
    ];
    assert_eq!(["垂水市", "鹿児島市"].map(|place| is_told(&drafts, place)), [true, false]);
}

#[test]
fn a_second_rise_in_a_day_is_news_though_the_lowering_was_missed() {
    let drafts = [warning(-400, "13>15"), report(-300, "15>15"), warning(0, "13>15")];
    assert_eq!(last(&drafts), ["raised 桜島 15>15"]);
}
