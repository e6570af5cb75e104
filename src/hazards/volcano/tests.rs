use serde_json::Value;

use super::*;
use crate::drill::Draft;
use crate::testing::*;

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

#[test]
fn measures_last_as_long_as_their_level() {
    let measures = |code| {
        let board =
            board(&[warning(0, "13>14"), Draft::volcano_status(at(5), &[(SAKURAJIMA, code)])], 9);
        board.rows_on(List::Volcanoes, SAKURAJIMA).next().unwrap().areas().len()
    };
    assert_eq!((measures("14"), measures("13")), (1, 0));
}

#[test]
fn eruptions_marine_warnings_and_ash_never_set_the_level() {
    let drafts = [
        Draft::eruption(at(1), SAKURAJIMA, at(0), (2200, "南東")),
        Draft::marine_warning(at(1), SAKURAJIMA, ("5200", "九州南方海上"), true),
        Draft::ash("VFVO54", at(2), SAKURAJIMA, at(0), &[(TARUMIZU, "73", 0)]),
    ];
    let board = board(&drafts, 3);
    assert!(board.rows_on(List::Volcanoes, SAKURAJIMA).next().is_none());
    assert!(board.known.volcanoes[SAKURAJIMA].marine[0].is_marine_warning());
}

#[test]
fn a_cancelled_flash_is_withdrawn_with_or_without_its_body() {
    let flash = || Draft::eruption_flash(at(1), SAKURAJIMA, at(0), &[KAGOSHIMA]);
    for cancellation in [flash().cancelled(), flash().cancelled_bare()] {
        let board = board(&[flash(), cancellation.pressed(at(5))], 9);
        assert!(rows(&board).is_empty());
        assert!(board.known.volcanoes[SAKURAJIMA].withdrawn.is_some());
    }
}

#[test]
fn an_eruption_shows_once_and_for_a_day() {
    let drafts = [
        Draft::eruption(at(2), SAKURAJIMA, at(0), (2200, "南東")),
        Draft::plume_direction(at(6), SAKURAJIMA, at(0), (2200, "南東")),
    ];
    assert_eq!(board(&drafts, 24 * 60 - 1).list(List::Eruptions).len(), 1);
    assert!(rows(&board(&drafts, 24 * 60)).is_empty());
}
