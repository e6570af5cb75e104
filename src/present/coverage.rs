//! What has not been heard, so that a missing row is not taken for an all-clear.

use std::collections::BTreeSet;

use super::words;
use crate::board::{Board, List};
use crate::digest::Hazard;
use crate::lang::{Lang, tr};
use crate::places::{Place, forecast_area_of, municipalities, prefectures};

/// The gaps in a list's data, in the places or else in the whole country. None if there is no data at all.
pub fn gaps(board: &Board, list: List, places: &[Place], lang: Lang) -> Vec<String> {
    if !matches!(list, List::Warnings | List::Landslides) {
        return Vec::new();
    }
    // The 2026 system has no flood warning by city, so its absence is no gap.
    let is_wanted = |hazard: &Hazard| {
        *hazard != Hazard::Flood && (*hazard == Hazard::Landslide) == (list == List::Landslides)
    };
    let wanted = Hazard::known().filter(is_wanted).fold(0, |set, hazard| set | hazard.bit());
    let is_within =
        |code: &str| places.is_empty() || places.iter().any(|place| place.covers_area(code));
    let heard = || {
        board
            .heard
            .values()
            .filter(|heard| heard.hazards & wanted != 0 && is_within(&heard.area.code))
    };
    let Some(everywhere) = heard().map(|heard| heard.hazards).reduce(|a, b| a & b) else {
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
    let missing = Hazard::known().filter(|hazard| hazard.bit() & wanted & !everywhere != 0);
    let missing: Vec<_> = missing.map(|hazard| words::hazard(hazard, lang)).collect();
    gaps.extend(
        (!missing.is_empty())
            .then(|| tr!(lang, "未受信: {}", "no data on {}", missing.join(lang.pick("、", ", ")))),
    );
    gaps
}
