//! The tables of coasts and seismic regions, against JMA's own.

use std::collections::{BTreeMap, BTreeSet};

use crate::places::outlines::corners_of;
use crate::places::*;
use crate::testing::*;

fn rows(file: &str) -> Vec<csv::StringRecord> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_path(corpus(file));
    reader.unwrap().into_records().map(Result::unwrap).collect()
}

/// From a point to an outline that is within a kilometre or so.
fn km_to(at: Point, outline: &Outline) -> f64 {
    let (north_west, south_east) = (outline.north_west, outline.south_east);
    if !(south_east.lat - 0.01..north_west.lat + 0.01).contains(&at.lat)
        || !(north_west.lon - 0.01..south_east.lon + 0.01).contains(&at.lon)
    {
        return f64::MAX;
    }
    let narrowing = at.lat.to_radians().cos();
    let flat = |it: &Point| ((it.lon - at.lon) * narrowing, it.lat - at.lat);
    let to_edge = |edge: &[Point]| {
        let ((x, y), (next_x, next_y)) = (flat(&edge[0]), flat(&edge[1]));
        let (dx, dy) = (next_x - x, next_y - y);
        let along = (-(x * dx + y * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        (x + along * dx).hypot(y + along * dy) * KM_PER_DEGREE
    };
    outline.points.windows(2).map(to_edge).fold(f64::MAX, f64::min)
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn each_coast_has_the_towns_along_jmas_line_of_it_and_no_others() {
    let lines = std::fs::read(corpus("codes/tsunami-zones.json")).unwrap();
    let lines: BTreeMap<String, Vec<Vec<[f64; 2]>>> = serde_json::from_slice(&lines).unwrap();
    let (mut faults, mut checked) = (Vec::new(), 0);
    for row in rows("codes/AreaTsunami.csv").iter().filter(|row| lines.contains_key(&row[1])) {
        let line: Vec<_> =
            lines[&row[1]].concat().into_iter().map(|[lat, lon]| Point { lat, lon }).collect();
        let (north_west, south_east) = corners_of(&line).unwrap();
        let is_near = |it: &&Outline| {
            it.north_west.lat + 0.01 > south_east.lat
                && it.south_east.lat - 0.01 < north_west.lat
                && it.south_east.lon + 0.01 > north_west.lon
                && it.north_west.lon - 0.01 < south_east.lon
        };
        let near: Vec<_> = outlines().iter().filter(is_near).collect();
        let (mut nearest_to, mut touched) = (BTreeMap::<_, usize>::new(), BTreeSet::new());
        for at in line {
            let towns = near.iter().map(|it| (km_to(at, it), it.municipality));
            let towns: Vec<_> = towns.filter(|(km, _)| *km < 0.5).collect();
            touched.extend(towns.iter().map(|(_, town)| *town));
            if let Some((_, town)) = towns.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
                *nearest_to.entry(*town).or_default() += 1;
            }
        }
        let towns = &coast(&row[0]).unwrap().towns;
        // A few points at a line's end, or on an islet, lie nearest to a neighbour.
        let lacking =
            nearest_to.iter().filter(|(town, points)| **points > 5 && !towns.contains(town));
        faults.extend(lacking.map(|(town, _)| format!("{} lacks {}", &row[1], town.ja)));
        let inland = towns.iter().filter(|town| !touched.contains(*town));
        faults.extend(inland.map(|town| format!("{} does not touch {}", &row[1], town.ja)));
        checked += 1;
    }
    assert_eq!((checked, coasts().len(), faults), (66, 66, Vec::new()));
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn each_seismic_region_has_the_towns_that_jma_lists() {
    let mut regions: BTreeMap<String, BTreeSet<&Municipality>> = BTreeMap::new();
    for row in rows("codes/AreaForecastLocalE_AreaInformationCity_PointSeismicIntensity.csv") {
        regions.entry(row[0].into()).or_default().extend(municipality_of(&row[3]));
    }
    assert_eq!(regions.len(), 188);
    for (code, towns) in regions {
        assert_eq!(seismic_region(&code).unwrap(), Vec::from_iter(towns), "{code}");
    }
}

#[test]
fn a_circle_reaches_a_town_by_its_boundary_not_its_middle() {
    // 小笠原村's houses are on Chichijima, 280 km from Iwoto.
    let off_iwoto = Circle { centre: Point { lat: 24.5, lon: 141.3 }, km: 50.0 };
    assert_eq!(towns_within(&[off_iwoto]).iter().map(|it| it.ja).collect::<Vec<_>>(), ["小笠原村"]);
    assert_eq!(outlines().len(), include_str!("../../../assets/outlines.tsv").lines().count() - 1);
}
