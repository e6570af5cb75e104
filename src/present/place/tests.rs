//! A place's page.

use super::{PlaceDetails, PlacePage, page};
use crate::engine::ChangeLog;
use crate::lang::Lang;
use crate::places::resolve_with_rivers;
use crate::testing::*;

#[test]
fn a_rivers_page_has_its_flood_and_nothing_of_the_weather() {
    let flood = Draft::river(at(0), ("830000000001", "養老川"), "30", &[ICHIHARA.0]);
    let board = board(&[flood, chiba("VPWW55", 0, &["43"])], 9);
    let shown = |name| {
        let place = resolve_with_rivers(name).unwrap();
        let written = PlacePage::new(&board.context, &place, at(9), Lang::Ja);
        let details = PlaceDetails::default();
        format!(
            "{:?}",
            page(&board, &ChangeLog::default(), &written, Some(Ok(&details)), &|row| row.issued)
        )
    };
    let (river, town) = (shown("養老川"), shown("市原市"));
    assert!(river.contains("養老川") && river.contains("警戒レベル3相当"), "{river}");
    for of_weather in ["大雨", "今後12時間", "気象警報"] {
        assert!(town.contains(of_weather) && !river.contains(of_weather), "{river}");
    }
}
