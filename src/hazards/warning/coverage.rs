//! Finds the areas and phenomena without data, so that a missing row is not taken for an all-clear.

use super::Phenomenon;
use super::reconcile::AreaCoverage;
use crate::hazards::prelude::*;
use crate::places::{forecast_area_of, municipalities, prefectures};

/// The areas within the places that have any data for the category.
fn areas_with_data<'a>(
    ctx: &'a BoardContext,
    category: Category,
    places: &Places,
) -> Vec<&'a AreaCoverage> {
    let (expected, mut areas) = (Phenomenon::set_of(Phenomenon::expected_in(category)), Vec::new());
    for (prefix, places) in places.by_code_prefix() {
        let from = ctx.area_coverage.range(Text::from(prefix)..);
        let near = from.take_while(|(code, _)| code.starts_with(prefix)).map(|(_, area)| area);
        areas.extend(
            near.filter(|it| it.phenomena & expected != 0 && is_within(&places, &it.area.code)),
        );
    }
    areas
}

fn is_within(places: &Places, code: &str) -> bool {
    places.any(|place| place.covers_area(code))
}

/// The phenomena for which one of the areas has no data.
fn missing_phenomena(areas: &[&AreaCoverage], category: Category) -> Vec<Phenomenon> {
    let everywhere = areas.iter().fold(u32::MAX, |set, it| set & it.phenomena);
    Phenomenon::expected_in(category).filter(|it| it.bit() & everywhere == 0).collect()
}

/// The forecast areas within the places that have none of the areas.
fn missing_regions(areas: &[&AreaCoverage], places: &Places) -> BTreeSet<&'static str> {
    let name = |code: &str| Some(forecast_area_of(code)?.1);
    let mut missing = BTreeSet::new();
    for (prefix, places) in places.by_code_prefix() {
        let from = &municipalities()[municipalities().partition_point(|it| it.code < prefix)..];
        let near = from.iter().map(|town| town.code).take_while(|code| code.starts_with(prefix));
        missing.extend(near.filter(|code| is_within(&places, code)).filter_map(name));
    }
    for region in areas.iter().filter_map(|it| name(&it.area.code)) {
        missing.remove(region);
    }
    missing
}

fn prefecture_count(areas: &[&AreaCoverage]) -> usize {
    let numbers = areas.iter().filter_map(|it| it.area.code.get(..2)?.parse::<u8>().ok());
    numbers.fold(0u128, |set, number| set | 1 << number).count_ones() as usize
}

pub fn of(ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
    let places = &place.map_or(Places::Everywhere, Places::one);
    let areas = areas_with_data(ctx, category, places);
    // If the 2026 types list any of the areas, areas that only the old types use are ignored.
    let reason = |area: &AreaCoverage| {
        (area.is_current, area.unconfirmed_reasons[usize::from(category == Category::Landslides)])
    };
    let Some((_, reason)) = areas.iter().copied().map(reason).max() else {
        return Coverage::None;
    };
    let is_whole = missing_phenomena(&areas, category).is_empty()
        && match place {
            None => prefecture_count(&areas) >= prefectures().len(),
            Some(_) => missing_regions(&areas, places).is_empty(),
        };
    Coverage::of(reason).max(if is_whole { Coverage::Confirmed } else { Coverage::Partial })
}

/// Describes the gaps in a category's data for the places. Empty if there is no data at all.
pub fn gaps(ctx: &BoardContext, category: Category, places: &Places, lang: Lang) -> Vec<String> {
    let (mut gaps, comma) = (Vec::new(), lang.pick("、", ", "));
    let areas = areas_with_data(ctx, category, places);
    if areas.is_empty() {
        return gaps;
    }
    if places.is_everywhere() {
        let (count, all) = (prefecture_count(&areas), prefectures().len());
        gaps.extend((count < all).then(|| {
            tr!(lang, "受信済みは{all}都道府県中{count}", "data for {count}/{all} prefectures")
        }));
    } else {
        let regions = Vec::from_iter(missing_regions(&areas, places)).join(comma);
        gaps.extend(
            (!regions.is_empty()).then(|| tr!(lang, "{regions} は未受信", "no data for {regions}")),
        );
    }
    let missing: Vec<_> =
        missing_phenomena(&areas, category).iter().map(|it| it.word(lang)).collect();
    gaps.extend(
        (!missing.is_empty())
            .then(|| tr!(lang, "未受信: {}", "no data on {}", missing.join(comma))),
    );
    gaps
}

/// The time of the newest weather warning telegram for the place.
pub fn last_received(ctx: &BoardContext, place: &Place) -> Option<Timestamp> {
    areas_with_data(ctx, Category::Warnings, &Places::one(place))
        .iter()
        .filter_map(|area| area.time)
        .max()
}
