//! Tests of typhoons and the places that they concern.

use super::*;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[|minute, grade| {
    let track = [(0, 32.0 + grade as f64, 140.0, 300), (24, 35.5, 140.0, 90)];
    let remark = ["", "", "", "台風消滅（温帯低気圧化）"][grade];
    Draft::typhoon(at(minute), &track[..=grade % 2], remark)
}];

/// South of Kyushu, and bound for the sea off Kanto by way of Shikoku.
const TRACK: [(usize, f64, f64, u32); 3] =
    [(0, 30.0, 130.5, 200), (24, 32.5, 131.5, 80), (48, 34.0, 141.0, 80)];

fn reach(drafts: &[Draft], minute: i64, town: &str) -> Value {
    let rows = json_in(&board(drafts, minute), Category::Typhoons, town);
    json!(rows.first().map(|row| [&row["inGaleArea"], &row["inStormWarningArea"]]))
}

#[test]
fn a_typhoon_concerns_its_gale_area_and_its_swept_storm_warning_area() {
    let drafts = [Draft::typhoon(at(0), &TRACK, "")];
    assert_eq!(reach(&drafts, 1, "枕崎市"), json!([true, false]));
    // Between two forecasts, and near neither.
    assert_eq!(reach(&drafts, 1, "室戸市"), json!([false, true]));
    assert_eq!(reach(&drafts, 1, "金沢市"), json!(null));
}

#[test]
fn an_hourly_analysis_keeps_the_last_forecast() {
    let drafts =
        [Draft::typhoon(at(0), &TRACK, ""), Draft::typhoon(at(60), &[(0, 30.2, 130.6, 200)], "")];
    let row = &json_in(&board(&drafts, 61), Category::Typhoons, "室戸市")[0];
    assert_eq!(row["position"], json!({"lat": 30.2, "lon": 130.6}));
    assert_eq!(row["forecast"].as_array().unwrap().len(), 2);
}

#[test]
fn an_analysis_alone_has_its_storm_area_and_clears_no_place() {
    let hourly = || Draft::typhoon(at(60), &[(0, 31.0, 130.3, 200)], "");
    let stormy = board_of(&[edited(&hourly(), "強風域", "暴風域")], Moment::live(at(61), false));
    assert_eq!(json_in(&stormy, Category::Typhoons, "枕崎市")[0]["inStormWarningArea"], true);
    let far = |drafts: &[Draft]| coverage(&board(drafts, 61), Category::Typhoons, "金沢市");
    assert_eq!(far(&[hourly()]), Coverage::Unconfirmed(Unconfirmed::Gap));
    assert_eq!(far(&[Draft::typhoon(at(0), &TRACK, ""), hourly()]), Coverage::Confirmed);
}

#[test]
fn a_row_goes_when_the_storm_ends_or_after_a_day_and_is_old_before_that() {
    let with = |remark| {
        codes(&[Draft::typhoon(at(0), &TRACK, ""), Draft::typhoon(at(60), &TRACK, remark)])
    };
    assert_eq!(with("温帯低気圧化しつつある"), ["TY"]);
    for remark in
        ["台風消滅（温帯低気圧化）", "台風消滅（域外へ出る）", "台風発生の可能性が小さくなった"]
    {
        assert_eq!(with(remark), NONE);
    }
    let shown = |minute| rows(&board(&[Draft::typhoon(at(0), &TRACK, "")], minute)).concat();
    assert_eq!(
        [420, 421, 1440].map(shown),
        ["typhoons 台風第15号 TY", "typhoons 台風第15号 TY~", ""]
    );
}

#[test]
fn only_a_storm_near_japan_is_prominent_even_across_the_date_line() {
    let is_near = |track: &[_]| {
        let board = board(&[Draft::typhoon(at(0), track, "")], 1);
        listed(&board, Category::Typhoons)[0].data.get().prominence() == Prominence::Overview
    };
    assert!(is_near(&[(0, 15.0, 135.0, 100), (72, 24.0, 128.0, 10)]));
    assert!(!is_near(&[(0, 12.0, 115.0, 100), (24, 14.0, 110.0, 80)]));
    assert!(!is_near(&[(0, 35.0, 175.0, 100), (24, 35.0, 179.0, 300), (48, 35.0, -176.0, 300)]));
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn jmas_typhoon_talim_is_read_from_first_to_last() {
    let steps = each_step(&corpus_run(&["pairs/10_04_"]));
    let miyako = steps.iter().flat_map(|it| json_in(it, Category::Typhoons, "宮古島市"));
    let row = miyako.into_iter().find(|row| row["time"] == "2017-09-13T21:00:00+09:00").unwrap();
    assert_eq!(
        json!([row["number"], row["name"], row["pressure"], row["wind"], row["inGaleArea"]]),
        json!(["201718", "TALIM", 950, 45, true])
    );
    assert!(rows(steps.last().unwrap()).is_empty());
}
