//! What has not been heard, so that a missing row is not taken for an all-clear.

use std::collections::BTreeSet;

use super::Phenomenon;
use crate::doc::words::clock;
use crate::doc::{Block, Cell, Tone, words};
use crate::hazards::{Known, List, PlacePage};
use crate::lang::{Lang, tr};
use crate::places::{Place, forecast_area_of, municipalities, prefectures};

/// The gaps in a list's data, in the places or else in the whole country. None if there is no data at all.
pub fn gaps(known: &Known, list: List, places: &[Place], lang: Lang) -> Vec<String> {
    if !matches!(list, List::Warnings | List::Landslides) {
        return Vec::new();
    }
    // The 2026 system has no flood warning by city, so its absence is no gap.
    let is_wanted = |it: &Phenomenon| *it != Phenomenon::Flood && it.list() == list;
    let wanted =
        Phenomenon::known().filter(is_wanted).fold(0, |set, phenomenon| set | phenomenon.bit());
    let is_within =
        |code: &str| places.is_empty() || places.iter().any(|place| place.covers_area(code));
    let heard = || {
        known
            .heard
            .values()
            .filter(|heard| heard.phenomena & wanted != 0 && is_within(&heard.area.code))
    };
    let Some(everywhere) = heard().map(|heard| heard.phenomena).reduce(|a, b| a & b) else {
        return Vec::new();
    };
    let mut gaps = Vec::new();
    if places.is_empty() {
        let numbers = heard().filter_map(|it| it.area.code.get(..2)?.parse::<u8>().ok());
        let (count, all) = (
            numbers.fold(0u128, |set, number| set | 1 << number).count_ones() as usize,
            prefectures().len(),
        );
        gaps.extend((count < all).then(|| {
            tr!(lang, "{count}/{all} 都道府県のみ受信", "data for {count}/{all} prefectures")
        }));
    } else {
        let name = |code: &str| Some(forecast_area_of(code)?.1);
        let told: BTreeSet<_> = heard().filter_map(|heard| name(&heard.area.code)).collect();
        let all: BTreeSet<_> = municipalities()
            .iter()
            .filter(|it| is_within(it.code))
            .filter_map(|it| name(it.code))
            .collect();
        let untold: Vec<_> = all.difference(&told).copied().collect();
        gaps.extend((!untold.is_empty()).then(|| {
            tr!(lang, "{} は未受信", "no data for {}", untold.join(lang.pick("、", ", ")))
        }));
    }
    let missing =
        Phenomenon::known().filter(|phenomenon| phenomenon.bit() & wanted & !everywhere != 0);
    let missing: Vec<_> = missing.map(|phenomenon| phenomenon.word(lang)).collect();
    gaps.extend(
        (!missing.is_empty())
            .then(|| tr!(lang, "未受信: {}", "no data on {}", missing.join(lang.pick("、", ", ")))),
    );
    gaps
}

/// Opens a place's page with where "no row" means "no data".
pub fn open_page(page: &mut PlacePage<'_>) {
    let PlacePage { known, place, now, lang, .. } = *page;
    let places = std::slice::from_ref(place);
    let heard = known.heard.values().filter(|heard| place.covers_area(&heard.area.code));
    let newest = heard.filter_map(|heard| heard.time).max();
    for list in [List::Warnings, List::Landslides] {
        let mut cells = Vec::new();
        if !known.has_data_on(list, places) {
            cells.push(Cell::plain(words::emptiness(false, lang)));
        } else if let (List::Warnings, Some(time)) = (list, newest) {
            cells.push(Cell::plain(tr!(lang, "{} 時点", "as of {}", clock(time, now))));
        }
        cells.extend(
            gaps(known, list, places, lang).into_iter().map(|it| Cell::new(it, Tone::Faint)),
        );
        page.opening
            .extend((!cells.is_empty()).then(|| Block::Field(list.name(lang).into(), cells)));
    }
}
