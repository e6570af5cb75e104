//! Invented warnings for every forecast area.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use hinomi::internals::places::{forecast_area_of, warning_areas};
use hinomi::internals::synthetic::{Draft, Named};
use jiff::Timestamp;

type Region = (&'static str, Vec<Named<'static>>);

/// Each forecast area's name and cities, by code.
pub static REGIONS: LazyLock<BTreeMap<String, Region>> = LazyLock::new(|| {
    let mut regions: BTreeMap<String, Region> = BTreeMap::new();
    for city in warning_areas() {
        let (code, name) = forecast_area_of(city.0).expect("every city has a forecast area");
        regions.entry(code).or_insert((name, Vec::new())).1.push(city);
    }
    regions
});

/// It lists every city of the forecast area, with the code that `code` gives its index; "" for none.
pub fn warning(
    type_code: &str,
    time: Timestamp,
    region: &str,
    code: impl Fn(usize) -> &'static str,
) -> Draft {
    let (name, cities) = &REGIONS[region];
    let codes: Vec<Vec<&str>> = (0..cities.len())
        .map(|index| Vec::from_iter(Some(code(index)).filter(|it| !it.is_empty())))
        .collect();
    let cities: Vec<_> =
        cities.iter().zip(&codes).map(|(city, codes)| (city.0, city.1, &codes[..])).collect();
    Draft::warning(type_code, time, (region, name), &cities)
}

/// Goes round every forecast area and type. Unless `everywhere`, most cities have nothing.
pub fn nth_warning(n: usize, time: Timestamp, everywhere: bool) -> Draft {
    const TYPES: [(&str, [&str; 2]); 8] = [
        ("VPWW55", ["10", "03"]),
        ("VPWW56", ["29", "09"]),
        ("VPWW57", ["19", "08"]),
        ("VPWW58", ["15", "05"]),
        ("VPWW59", ["16", "07"]),
        ("VPWW60", ["12", "06"]),
        ("VPWW61", ["14", "20"]),
        ("VPWW54", ["14", "18"]),
    ];
    let region = REGIONS.keys().nth(n % REGIONS.len()).expect("a region");
    let round = n / REGIONS.len();
    let (type_code, codes) = TYPES[round % TYPES.len()];
    warning(type_code, time, region, |city| match (city + round / TYPES.len()) % 8 {
        0 => codes[1],
        1 => codes[0],
        _ if everywhere => codes[0],
        _ => "",
    })
}
