//! Positions and polygons: whatever is accepted lies on the globe.
#![no_main]

use hinomi::internals::telegram::coordinate::{Coordinate, parse_polygon};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let position = Coordinate::parse(text).map(|c| c.point().expect("a position has a point"));
    for point in parse_polygon(text).into_iter().flatten().chain(position) {
        assert!(point.latitude.abs() <= 90.0 && point.longitude.abs() <= 180.0);
    }
});
