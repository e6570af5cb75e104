use super::*;
use crate::drill::Draft;
use crate::testing::*;

#[test]
fn a_record_rainfall_shows_once_and_for_three_hours() {
    let twins = ["VPOA50", "VPBS50"]
        .map(|type_code| Draft::record_rain(type_code, at(0), CHIBA, ICHIHARA, 110));
    let shown = board(&twins, 179);
    assert_eq!(
        shown.list(List::Bulletins).iter().map(|row| row.type_code.as_str()).collect::<Vec<_>>(),
        ["VPBS50"]
    );
    assert!(rows(&board(&twins, 180)).is_empty());
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn a_live_record_rainfall_in_both_types_shows_once() {
    let board = corpus_board(&["live/VPOA50.xml", "live/vpbs50_record-rain.xml"]);
    assert_eq!(board.list(List::Bulletins).len(), 1);
}
