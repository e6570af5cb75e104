//! Tests of ash forecasts and ash warnings.

use crate::hazards::Medium;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[
    |minute, grade| {
        let (type_code, class) = (["VFVO54", "VFVO55"][grade % 2], ["71", "73"][grade / 2]);
        ash(type_code, minute, event_minute(minute), class)
    },
    |minute, grade| warning(minute, ["01>", "01", "02", "03"][grade]),
    |minute, _| ash("VFVO53", minute, minute, "70"),
];

fn ash(type_code: &str, minute: i64, erupted: i64, class: &str) -> Draft {
    Draft::ash(type_code, at(minute), SAKURAJIMA, at(erupted), &[(TARUMIZU, class, 0)])
}

fn warning(minute: i64, step: &str) -> Draft {
    Draft::ash_warning(at(minute), SAKURAJIMA, &[(TARUMIZU, step)])
}

fn forecasts(board: &Board) -> Vec<Value> {
    json_in(board, Category::Ash, "").iter().map(|row| row["forecast"].clone()).collect()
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
    assert!(later.context.ash[0].expired);
}

#[test]
fn ash_warnings_are_one_nationwide_snapshot() {
    let first = Draft::ash_warning(at(0), SAKURAJIMA, &[(KAGOSHIMA, "02"), ("4620300", "01")]);
    let second = Draft::ash_warning(at(5), SAKURAJIMA, &[(KAGOSHIMA, "02>"), (TARUMIZU, "03")]);
    let board = json(&board(&[second, first], 9));
    assert_eq!(board["ashWarnings"].as_array().unwrap().len(), 1);
    assert_eq!(board["ashWarnings"][0]["area"]["code"], TARUMIZU);
    assert_eq!(board["ashWarnings"][0]["severity"], "emergency");
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn the_detailed_forecast_of_notice_409_gives_jmas_table() {
    let board = json(&corpus_board(&["notice-409/VFVO55.xml"]));
    let line = |row: &Value| {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        format!(
            "{} {} {}",
            text(&row["area"]["name"]).replace("鹿児島県", ""),
            text(&row["kind"]["name"]),
            &text(&row["by"])[11..16]
        )
    };
    let mut lines: Vec<_> = board["ash"].as_array().unwrap().iter().map(line).collect();
    lines.sort();
    let expected = [
        "垂水市 やや多量の降灰 14:00",
        "大崎町 少量の降灰 16:00",
        "東串良町 少量の降灰 16:00",
        "肝付町 少量の降灰 15:00",
        "鹿児島市 多量の降灰 14:00",
        "鹿屋市 少量の降灰 15:00",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn an_ash_warning_concerns_its_volcano_and_outlasts_the_cancellation_of_its_lifting() {
    assert!(is_told(&[warning(0, "02")], "桜島"));
    let drafts = [warning(0, "02"), warning(9, "02>"), warning(12, "02>").cancelled_bare()];
    assert_eq!(rows(&board(&drafts, 13)), ["ashWarnings 鹿児島県垂水市 02~"]);
    assert_eq!(last(&[warning(0, "02"), warning(45, "01>02")]), ["raised 鹿児島県垂水市 02>02"]);
}

fn remarks(draft: Draft, minute: i64) -> String {
    let board = board(&[draft], minute);
    let row = &listed(&board, Category::Ash)[0];
    row.suffix(Medium::Status, at(minute), Lang::En)[1..].join(", ")
}

#[test]
fn the_heaviest_class_has_its_own_time_beside_that_of_the_first_ash() {
    let forecast =
        Draft::ash("VFVO55", at(9), SAKURAJIMA, at(0), &[(TARUMIZU, "71", 0), (TARUMIZU, "73", 2)]);
    assert_eq!(remarks(forecast.clone(), 10), "by 00:00, starts by 22:00");
    assert_eq!(remarks(forecast, 130), "by 00:00, starts by 22:00");
}

#[test]
fn a_scheduled_forecast_gives_all_its_periods() {
    let falls = [0, 1, 4].map(|period| (TARUMIZU, "70", period));
    let forecast = Draft::ash("VFVO53", at(0), SAKURAJIMA, at(60), &falls);
    assert_eq!(remarks(forecast, 1), "if it erupts, 21-03,09-12h");
}

#[test]
fn a_volcano_that_becomes_the_source_of_a_standing_warning_is_told() {
    let warning = |minute, volcano| Draft::ash_warning(at(minute), volcano, &[(TARUMIZU, "02>02")]);
    let drafts = [warning(0, SAKURAJIMA), warning(9, "503")];
    assert_eq!(["阿蘇山", "垂水市"].map(|place| is_told(&drafts, place)), [true, false]);
}
