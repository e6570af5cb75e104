//! What has not been heard, so that a missing row is not taken for an all-clear.

use std::collections::BTreeSet;

use super::Phenomenon;
use super::reconcile::AreaCoverage;
use crate::hazards::prelude::*;
use crate::places::{forecast_area_of, municipalities, prefectures};

/// The areas within the places of which something on the list has been said.
fn heard<'a>(
    known: &'a BoardContext,
    list: Category,
    places: &'a Places,
) -> impl Iterator<Item = &'a AreaCoverage> {
    let expected = Phenomenon::set_of(Phenomenon::expected_in(list));
    known
        .area_coverage
        .values()
        .filter(move |it| it.phenomena & expected != 0 && is_within(places, &it.area.code))
}

fn is_within(places: &Places, code: &str) -> bool {
    places.any(|place| place.covers_area(code))
}

/// The phenomena that have not been told for every area heard of.
fn untold_phenomena(known: &BoardContext, list: Category, places: &Places) -> Vec<Phenomenon> {
    let everywhere = heard(known, list, places).fold(u32::MAX, |set, it| set & it.phenomena);
    Phenomenon::expected_in(list).filter(|it| it.bit() & everywhere == 0).collect()
}

/// The forecast areas within the places of which nothing has been said.
fn untold_regions(known: &BoardContext, list: Category, places: &Places) -> BTreeSet<&'static str> {
    let name = |code: &str| Some(forecast_area_of(code)?.1);
    let towns = municipalities().iter().filter(|town| is_within(places, town.code));
    let mut untold: BTreeSet<_> = towns.filter_map(|town| name(town.code)).collect();
    for region in heard(known, list, places).filter_map(|heard| name(&heard.area.code)) {
        untold.remove(region);
    }
    untold
}

fn prefectures_heard(known: &BoardContext, list: Category) -> usize {
    let numbers = heard(known, list, &Places::Everywhere)
        .filter_map(|it| it.area.code.get(..2)?.parse::<u8>().ok());
    numbers.fold(0u128, |set, number| set | 1 << number).count_ones() as usize
}

pub fn of(known: &BoardContext, list: Category, place: Option<&Place>) -> Coverage {
    let places = &place.map_or(Places::Everywhere, Places::one);
    // Where the 2026 types list areas, those that only the old types use, or used, have no say.
    let doubt = |heard: &AreaCoverage| {
        (heard.is_current, heard.doubts[usize::from(list == Category::Landslides)])
    };
    let Some((_, doubt)) = heard(known, list, places).map(doubt).max() else {
        return Coverage::None;
    };
    let is_whole = untold_phenomena(known, list, places).is_empty()
        && match place {
            None => prefectures_heard(known, list) >= prefectures().len(),
            Some(_) => untold_regions(known, list, places).is_empty(),
        };
    Coverage::of(doubt).max(if is_whole { Coverage::Confirmed } else { Coverage::Partial })
}

/// The gaps in a list's data, in the places or else in the whole country. None if there is no data at all.
pub fn gaps(known: &BoardContext, list: Category, places: &Places, lang: Lang) -> Vec<String> {
    let (mut gaps, comma) = (Vec::new(), lang.pick("、", ", "));
    if heard(known, list, places).next().is_none() {
        return gaps;
    }
    if places.is_everywhere() {
        let (count, all) = (prefectures_heard(known, list), prefectures().len());
        gaps.extend((count < all).then(|| {
            tr!(lang, "受信済みは{all}都道府県中{count}", "data for {count}/{all} prefectures")
        }));
    } else {
        let regions = Vec::from_iter(untold_regions(known, list, places)).join(comma);
        gaps.extend(
            (!regions.is_empty()).then(|| tr!(lang, "{regions} は未受信", "no data for {regions}")),
        );
    }
    let missing: Vec<_> =
        untold_phenomena(known, list, places).iter().map(|it| it.word(lang)).collect();
    gaps.extend(
        (!missing.is_empty())
            .then(|| tr!(lang, "未受信: {}", "no data on {}", missing.join(comma))),
    );
    gaps
}

/// When the place's weather warnings were last told.
pub fn last_told(known: &BoardContext, place: &Place) -> Option<Timestamp> {
    heard(known, Category::Warnings, &Places::one(place)).filter_map(|heard| heard.time).max()
}
