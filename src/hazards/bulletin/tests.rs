//! Tests of severe weather bulletins.

use super::*;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[|minute, grade| {
    Draft::record_rain(["VPBS50", "VPOA50"][grade % 2], at(minute), CHIBA, ICHIHARA, 110)
}];

#[test]
fn a_record_rainfall_shows_once_and_for_three_hours() {
    let both_types = ["VPOA50", "VPBS50"]
        .map(|type_code| Draft::record_rain(type_code, at(0), CHIBA, ICHIHARA, 110));
    let shown = listed(&board(&both_types, 179), Category::Bulletins);
    assert_eq!(Vec::from_iter(shown.iter().map(|row| row.type_code.as_str())), ["VPBS50"]);
    assert!(rows(&board(&both_types, 180)).is_empty());
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn a_live_record_rainfall_in_both_types_shows_once() {
    let board = corpus_board(&["live/VPOA50.xml", "live/vpbs50_record-rain.xml"]);
    assert_eq!(listed(&board, Category::Bulletins).len(), 1);
}

#[test]
fn a_bulletin_concerns_its_own_districts_and_towns() {
    let concerned = |draft: Draft| {
        let board = board(&[draft], 1);
        ["市原市", "千葉市", "館山市"].map(|town| rows_for(&board, Category::Bulletins, town).len())
    };
    assert_eq!(concerned(Draft::rainband(at(0), ("120010", "北西部"))), [1, 1, 0]);
    assert_eq!(concerned(Draft::record_rain("VPBS50", at(0), CHIBA, ICHIHARA, 110)), [1, 0, 0]);
}

#[test]
fn a_reissued_bulletin_is_news_even_in_the_same_words_and_a_copy_is_not() {
    let first = Draft::rainband(at(0), CHIBA);
    assert!(is_told(&[first.clone(), first.clone().pressed(at(40)).reported(at(40))], "市原市"));
    assert!(last(&[first.clone(), first.pressed(at(1))]).is_empty());
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn jmas_bulletin_for_fukuoka_is_not_kitakyushus() {
    let board = corpus_board(&["official/82_03_01_260324_VPBS50.xml"]);
    assert_eq!(
        ["福岡市", "北九州市"].map(|it| rows_for(&board, Category::Bulletins, it).len()),
        [1, 0]
    );
}
