//! A volcano as telegrams describe it.

use super::xml::{Node, areas, full_width, leaf, named};
use crate::places::{self, Point};

/// Code, latitude, longitude, metres above the sea, and the municipality that has the crater.
const SUMMITS: [(&str, f64, f64, u32, &str); 12] = [
    ("105", 43.3864, 144.0086, 1499, "0120600"),
    ("108", 43.4178, 142.6864, 2077, "0145900"),
    ("207", 39.8525, 141.0011, 2038, "0321400"),
    ("306", 36.4063, 138.5230, 2568, "1042500"),
    ("312", 35.8928, 137.4803, 3067, "2042900"),
    ("314", 35.3606, 138.7275, 3776, "2220700"),
    ("326", 27.2469, 140.8744, 160, "1342100"),
    ("503", 32.8844, 131.1039, 1592, "4321400"),
    ("506", 31.5925, 130.6567, 1117, "4620100"),
    ("509", 30.4433, 130.2172, 657, "4650500"),
    ("511", 29.6383, 129.7139, 796, "4630400"),
    ("551", 31.9095, 130.8863, 1421, "4621800"),
];

pub struct Site<'a> {
    pub code: &'a str,
    pub name: &'static str,
    pub summit: Point,
    pub height: u32,
    pub home: Option<&'static str>,
}

impl<'a> Site<'a> {
    /// A volcano that is not in `SUMMITS` is placed at the first city of its prefecture.
    pub fn new(code: &'a str) -> Self {
        let volcano = places::volcano(code);
        let name = volcano.map_or("未知の火山", |volcano| volcano.ja);
        if let Some(&(_, lat, lon, height, home)) = SUMMITS.iter().find(|summit| summit.0 == code) {
            return Self { code, name, summit: Point { lat, lon }, height, home: Some(home) };
        }
        let near = places::municipalities().iter().find(|city| {
            volcano.is_none_or(|volcano| volcano.prefectures.contains(&city.prefecture))
        });
        let summit = near.and_then(|city| city.point).unwrap_or(Point { lat: 36.0, lon: 138.0 });
        Self { code, name, summit, height: 1000, home: None }
    }

    /// The volcano's code and name.
    pub fn head_areas(&self) -> Node {
        areas("火山名", [named("Area", (self.code, self.name))])
    }

    /// The volcano's code, name and position.
    pub fn body_areas(&self) -> Node {
        areas("火山名", [self.area()])
    }

    pub fn area(&self) -> Node {
        let split = |degrees: f64| (degrees.trunc(), format!("{:05.2}", degrees.fract() * 60.0));
        let ((lat, north), (lon, east)) = (split(self.summit.lat), split(self.summit.lon));
        let height = self.height;
        let in_words =
            full_width(format!("北緯{lat}度{north}分　東経{lon}度{east}分　標高{height}ｍ"));
        let coordinate = leaf("Coordinate", format!("+{lat}{north}+{lon}{east}+{height}/"));
        named("Area", (self.code, self.name)).and([coordinate.attr("description", in_words)])
    }

    pub fn title(&self, subject: &str) -> String {
        format!("火山名　{}　{subject}", self.name)
    }
}
