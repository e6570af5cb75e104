//! Finds the areas and phenomena without data, so that a missing row is not taken for an all-clear.

use super::Phenomenon;
use super::reconcile::AreaCoverage;
use crate::hazards::prelude::*;
use crate::places::{forecast_area_of, municipalities, prefectures};

/// The areas within the places that have any data for the category.
fn areas_with_data<'a>(
    ctx: &'a BoardContext,
    category: Category,
    places: &'a Places,
) -> impl Iterator<Item = &'a AreaCoverage> {
    let expected = Phenomenon::set_of(Phenomenon::expected_in(category));
    ctx.area_coverage
        .values()
        .filter(move |it| it.phenomena & expected != 0 && is_within(places, &it.area.code))
}

fn is_within(places: &Places, code: &str) -> bool {
    places.any(|place| place.covers_area(code))
}

/// The phenomena for which some area with data has none.
fn missing_phenomena(ctx: &BoardContext, category: Category, places: &Places) -> Vec<Phenomenon> {
    let everywhere =
        areas_with_data(ctx, category, places).fold(u32::MAX, |set, it| set & it.phenomena);
    Phenomenon::expected_in(category).filter(|it| it.bit() & everywhere == 0).collect()
}

/// The forecast areas within the places that have no data at all.
fn missing_regions(
    ctx: &BoardContext,
    category: Category,
    places: &Places,
) -> BTreeSet<&'static str> {
    let name = |code: &str| Some(forecast_area_of(code)?.1);
    let towns = municipalities().iter().filter(|town| is_within(places, town.code));
    let mut missing: BTreeSet<_> = towns.filter_map(|town| name(town.code)).collect();
    for region in areas_with_data(ctx, category, places).filter_map(|it| name(&it.area.code)) {
        missing.remove(region);
    }
    missing
}

fn prefectures_with_data(ctx: &BoardContext, category: Category) -> usize {
    let numbers = areas_with_data(ctx, category, &Places::Everywhere)
        .filter_map(|it| it.area.code.get(..2)?.parse::<u8>().ok());
    numbers.fold(0u128, |set, number| set | 1 << number).count_ones() as usize
}

pub fn of(ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
    let places = &place.map_or(Places::Everywhere, Places::one);
    // If the 2026 types list any of the areas, areas that only the old types use are ignored.
    let reason = |area: &AreaCoverage| {
        (area.is_current, area.unconfirmed_reasons[usize::from(category == Category::Landslides)])
    };
    let Some((_, reason)) = areas_with_data(ctx, category, places).map(reason).max() else {
        return Coverage::None;
    };
    let is_whole = missing_phenomena(ctx, category, places).is_empty()
        && match place {
            None => prefectures_with_data(ctx, category) >= prefectures().len(),
            Some(_) => missing_regions(ctx, category, places).is_empty(),
        };
    Coverage::of(reason).max(if is_whole { Coverage::Confirmed } else { Coverage::Partial })
}

/// Describes the gaps in a category's data for the places. Empty if there is no data at all.
pub fn gaps(ctx: &BoardContext, category: Category, places: &Places, lang: Lang) -> Vec<String> {
    let (mut gaps, comma) = (Vec::new(), lang.pick("、", ", "));
    if areas_with_data(ctx, category, places).next().is_none() {
        return gaps;
    }
    if places.is_everywhere() {
        let (count, all) = (prefectures_with_data(ctx, category), prefectures().len());
        gaps.extend((count < all).then(|| {
            tr!(lang, "受信済みは{all}都道府県中{count}", "data for {count}/{all} prefectures")
        }));
    } else {
        let regions = Vec::from_iter(missing_regions(ctx, category, places)).join(comma);
        gaps.extend(
            (!regions.is_empty()).then(|| tr!(lang, "{regions} は未受信", "no data for {regions}")),
        );
    }
    let missing: Vec<_> =
        missing_phenomena(ctx, category, places).iter().map(|it| it.word(lang)).collect();
    gaps.extend(
        (!missing.is_empty())
            .then(|| tr!(lang, "未受信: {}", "no data on {}", missing.join(comma))),
    );
    gaps
}

/// The time of the newest weather warning telegram for the place.
pub fn last_received(ctx: &BoardContext, place: &Place) -> Option<Timestamp> {
    areas_with_data(ctx, Category::Warnings, &Places::one(place)).filter_map(|area| area.time).max()
}
