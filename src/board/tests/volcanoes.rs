//! Levels, eruptions and ash.

use super::*;

fn warning(minute: i64, step: &str) -> Draft {
    Draft::volcano_warning(at(minute), SAKURAJIMA, step, &[KAGOSHIMA])
}

fn ash(type_code: &str, minute: i64, erupted: i64, class: &str) -> Draft {
    Draft::ash(type_code, at(minute), SAKURAJIMA, at(erupted), &[(TARUMIZU, class, 0)])
}

fn forecasts(board: &Board) -> Vec<String> {
    json(board)["ash"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["forecast"].as_str().unwrap().to_owned())
        .collect()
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
        board.level(SAKURAJIMA).unwrap().areas().len()
    };
    assert_eq!((measures("14"), measures("13")), (1, 0));
}

#[test]
fn eruptions_marine_warnings_and_ash_never_set_the_level() {
    let drafts = [
        Draft::eruption(at(1), SAKURAJIMA, at(0), (2200, "南東")),
        Draft::marine_warning(at(1), SAKURAJIMA, ("5200", "九州南方海上"), true),
        ash("VFVO54", 2, 0, "73"),
    ];
    let board = board(&drafts, 3);
    assert!(board.level(SAKURAJIMA).is_none());
    assert!(board.volcanoes[SAKURAJIMA].marine[0].is_marine_warning());
}

#[test]
fn a_cancelled_flash_is_withdrawn_with_or_without_its_body() {
    let flash = || Draft::eruption_flash(at(1), SAKURAJIMA, at(0), &[KAGOSHIMA]);
    for cancellation in [flash().cancelled(), flash().cancelled_bare()] {
        let board = board(&[flash(), cancellation.pressed(at(5))], 9);
        assert!(rows(&board).is_empty());
        assert!(board.volcanoes[SAKURAJIMA].withdrawn.is_some());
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

#[test]
fn a_detailed_forecast_replaces_the_quick_one_of_its_eruption_or_an_earlier() {
    let with_quick_of = |erupted| {
        forecasts(&board(&[ash("VFVO54", 20, erupted, "71"), ash("VFVO55", 15, 5, "72")], 21))
    };
    assert_eq!(with_quick_of(0), ["detailed"]);
    assert_eq!(with_quick_of(5), ["detailed"]);
    assert_eq!(with_quick_of(18), ["detailed", "quick"]);
}

#[test]
fn scheduled_ash_ranks_below_any_that_falls() {
    assert_eq!(
        forecasts(&board(&[ash("VFVO53", 9, 60, "70"), ash("VFVO54", 5, 0, "71")], 10)),
        ["quick", "scheduled"]
    );
}

#[test]
fn a_city_shows_its_heaviest_class_in_either_table() {
    for [light, heavy, stones] in [["71", "73", "75"], ["31", "36", "40"]] {
        let falls = [
            (TARUMIZU, light, 0),
            (TARUMIZU, heavy, 1),
            (TARUMIZU, stones, 1),
            (KAGOSHIMA, stones, 0),
        ];
        let board = json(&board(&[Draft::ash("VFVO55", at(9), SAKURAJIMA, at(0), &falls)], 10));
        let row = |at: usize| {
            (board["ash"][at]["kind"]["code"].as_str(), board["ash"][at]["stones"].as_bool())
        };
        assert_eq!([row(0), row(1)], [(Some(heavy), Some(true)), (None, Some(true))]);
        assert_eq!(board["ash"][0]["by"], board["ash"][1]["by"]);
        assert_eq!(board["volcanoes"], serde_json::json!([]));
    }
}

#[test]
fn a_forecast_ends_at_its_valid_time_and_is_then_shown_as_expired() {
    let drafts = [ash("VFVO54", 5, 0, "71")];
    assert_eq!(forecasts(&board(&drafts, 59)), ["quick"]);
    let later = board(&drafts, 60);
    assert!(forecasts(&later).is_empty());
    assert!(later.ash[0].expired);
}

#[test]
fn ash_warnings_are_one_nationwide_snapshot() {
    let first = Draft::ash_warning(at(0), SAKURAJIMA, &[(KAGOSHIMA, "02"), ("4620300", "01")]);
    let second = Draft::ash_warning(at(5), SAKURAJIMA, &[(KAGOSHIMA, "02>"), (TARUMIZU, "03")]);
    let board = json(&board(&[second, first], 9));
    assert_eq!(board["ashWarnings"].as_array().unwrap().len(), 1);
    assert_eq!(
        (&board["ashWarnings"][0]["area"]["code"], &board["ashWarnings"][0]["severity"]),
        (&TARUMIZU.into(), &"emergency".into())
    );
}
