//! Rivers as the user's own places.

use crate::lang::Lang;
use crate::places::{Place, PlaceError, resolve, resolve_with_rivers};

#[test]
fn a_river_is_a_place_and_its_code_finds_it_again() {
    for name in
        ["利根川", "利根川上流部", "岡山県 旭川", "熊本県白川", "琵琶湖", "養老川", "千葉県小糸川"]
    {
        let place = resolve_with_rivers(name).unwrap();
        assert!(matches!(place, Place::River(_)), "{name}");
        assert_eq!(resolve_with_rivers(place.code()), Ok(place));
    }
    assert_eq!(resolve_with_rivers("岡山県旭川").unwrap().label(Lang::Ja), "岡山県 旭川");
}

#[test]
fn a_towns_name_stays_the_towns() {
    for name in ["旭川", "荒川", "江戸川", "市川", "神奈川", "白川", "仙台市東部"]
    {
        assert_eq!(resolve_with_rivers(name), resolve(name), "{name}");
    }
}

#[test]
fn a_likely_mistake_is_not_taken_for_a_river() {
    for (typed, meant) in
        [("寝家川", "寝屋川市"), ("大阪府寝家川", "寝屋川市"), ("利恨川", "利根川")]
    {
        let error = resolve_with_rivers(typed).unwrap_err();
        assert!(matches!(error, PlaceError::DoubtfulRiver { .. }), "{typed}");
        assert!(error.message(Lang::Ja).contains(meant), "{error}");
    }
    for typed in ["千葉県北西端部", "とね川", "海上町中川"] {
        assert!(matches!(resolve_with_rivers(typed), Err(PlaceError::Unknown { .. })), "{typed}");
    }
}
