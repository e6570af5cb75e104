//! JMA's six-digit areas, and what lies in each.

use std::sync::LazyLock;

use super::tables::{MUNICIPALITIES, PARTS, REGIONS, Rank, Region};
use super::{jis_code, prefecture_of, prefectures};

/// Whether six-digit `outer`, which may be a whole prefecture, contains all of `inner` (six or seven
/// digits). A region made of one municipality encloses that municipality. An unlisted `outer`
/// encloses nothing, and an unlisted `inner` is located by its digits.
pub fn encloses(outer: &str, inner: &str) -> bool {
    if outer.len() != 6 || outer == inner {
        return false;
    }
    if outer.ends_with("0000") {
        return prefecture_of(outer).is_some_and(|own| prefecture_of(inner) == Some(own));
    }
    let Some(outer) = REGIONS.get(outer) else { return false };
    if let Some(inner) = region_around(inner) {
        return outer.contains(inner);
    }
    let districts = districts_of(inner).unwrap_or_default();
    !districts.is_empty() && districts.iter().all(|district| outer.contains(district))
}

/// The six-digit code and the Japanese name of the forecast area under which warning telegrams
/// list a city-level area.
pub fn forecast_area_of(area_code: &str) -> Option<(String, &'static str)> {
    static FORECAST_AREAS: LazyLock<Vec<&Region>> =
        LazyLock::new(|| REGIONS.rows.iter().filter(|it| it.rank == Rank::Forecast).collect());

    let prefecture = prefecture_of(area_code)?;
    let mut areas = FORECAST_AREAS.iter().filter(|area| area.prefecture == prefecture).peekable();
    if areas.peek().is_none() {
        return Some(([prefecture.code, "0000"].concat(), prefecture.ja));
    }
    let district = districts_of(area_code)?.first()?;
    areas.find(|area| area.contains(district)).map(|area| (area.code.to_owned(), area.ja))
}

/// The code and name of each forecast area that a title such as 大雨に関する石狩・空知・後志地方気象情報 names.
pub fn forecast_areas_named_in(title: &str) -> Vec<(String, &'static str)> {
    // 鹿児島県（奄美地方を除く） does not name 奄美.
    let (title, excludes) = match title.split_once("（奄美地方") {
        Some((before, _)) => (before, true),
        None => (title, false),
    };
    let is_named = |region: &&Region| match region.ja.strip_suffix("地方") {
        Some(stems) => stems.split('・').any(|stem| title.contains(stem)),
        None => excludes,
    };
    let regions = REGIONS.rows.iter().filter(|it| it.rank == Rank::Forecast).filter(is_named);
    let regions: Vec<_> = regions.map(|region| (region.code.to_owned(), region.ja)).collect();
    if !regions.is_empty() {
        return regions;
    }
    let prefectures = prefectures().iter().filter(|it| title.contains(it.ja));
    prefectures.map(|it| ([it.code, "0000"].concat(), it.ja)).collect()
}

/// The region with this six-digit code. For an unlisted code, the region that contains it, found by
/// zeroing the last digit (the group) and then the one before (the district).
pub fn region_around(area_code: &str) -> Option<&'static Region> {
    let mut code = <[u8; 6]>::try_from(area_code.as_bytes()).ok()?;
    [6, 5, 4].into_iter().find_map(|kept| {
        code[kept..].fill(b'0');
        REGIONS.get(str::from_utf8(&code).ok()?)
    })
}

/// The smallest regions that a city-level area reaches into, unless its municipality is unknown.
pub fn districts_of(area_code: &str) -> Option<&'static [&'static Region]> {
    let listed = |code: &str| match MUNICIPALITIES.get(code) {
        Some(city) => Some(&city.districts[..]),
        None => Some(&PARTS.get(code)?.districts[..]),
    };
    listed(area_code).or_else(|| listed(&jis_code(area_code)?))
}

/// Whether a city-level area lies in the region, if only partly.
pub fn reaches_into(area_code: &str, region: &Region) -> bool {
    districts_of(area_code).unwrap_or_default().iter().any(|district| region.contains(district))
}
