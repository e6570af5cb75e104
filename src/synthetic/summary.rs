//! VPWS50, the nationwide summary of warnings.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::Draft;
use super::warning::Entry;
use crate::places;

impl Draft {
    /// Each area is a code, a name, when its warnings were last issued, and their steps. A real
    /// summary lists every area; this lists those given.
    pub fn summary(at: Timestamp, cities: &[(&str, &str, Timestamp, &[&str])]) -> Self {
        let mut grouped: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(code, name, since, steps) in cities {
            let entry = Entry::new((code, name), steps, Some(since));
            grouped.entry(places::forecast_area_of(code)).or_default().push(entry);
        }
        let (areas, groups): (Vec<_>, Vec<_>) = grouped.into_iter().unzip();
        let forecast_areas: Vec<_> = std::iter::zip(&areas, &groups)
            .filter_map(|(area, cities)| {
                area.as_ref().map(|a| Entry::worst_of((&a.0, a.1), cities))
            })
            .collect();
        let mut draft = Self::new("VPWS50", "気象警報・注意報（Ｒ０６）（集約通報）", at);
        draft.title = "警戒・注意事項集約定時通報".to_owned();
        draft.fill_layers(&forecast_areas, &groups.into_iter().flatten().collect::<Vec<_>>());
        draft
    }
}

/// The worst day there could be: all 1,805 areas under four warnings each, in about 5 MB. From one
/// variant to the next, the rain and landslide levels of a tenth of the areas change.
#[cfg(any(test, feature = "internals"))]
pub fn full_summary(at: Timestamp, variant: usize) -> Draft {
    const RAIN: [&str; 8] = ["10", "03", "10", "43", "10", "03", "33", "03"];
    const LANDSLIDE: [&str; 7] = ["29", "09", "29", "49", "29", "39", "09"];
    let areas = places::warning_areas();
    let steps: Vec<_> = (0..areas.len())
        .map(|row| {
            let turn = row / 10 + (variant + row % 10) / 10;
            let wind = if row % 3 == 0 { "05>05" } else { "15>15" };
            [RAIN[turn % RAIN.len()], LANDSLIDE[turn % LANDSLIDE.len()], wind, "14>14"]
        })
        .collect();
    let cities = std::iter::zip(areas, &steps).map(|((code, name), s)| (code, name, at, &s[..]));
    Draft::summary(at, &cities.collect::<Vec<_>>())
}
