//! Ash forecasts: VFVO53, VFVO54 and VFVO55, under their names before and after November 2026.

use jiff::Timestamp;

use super::Draft;
use super::eruption::direction;
use super::plume::Plume;
use super::site::Site;
use super::xml::{Node, floor, full_width, hours, leaf, municipalities, named, node, time};
use crate::places::{self, Point};

/// A municipality's code, its ash class, and the period in which the fall begins, counted from 0.
pub type Fall<'a> = (&'a str, &'a str, usize);

impl Draft {
    /// `start` is the time of the eruption. In a scheduled forecast (VFVO53), `start` begins the first
    /// period and each fall lasts one period. Classes 70-75 give the old names, and 30-40 the 2026 names.
    /// Each class's polygon encloses the municipalities of that class and of every heavier class.
    pub fn ash(
        type_code: &str,
        at: Timestamp,
        volcano: &str,
        start: Timestamp,
        falls: &[Fall],
    ) -> Self {
        let is_2026_format = falls.iter().any(|(_, class, _)| class.starts_with(['3', '4']));
        let (name, kinds, version) = match is_2026_format {
            true => ("火山灰予報", ["21", "22", "23"], "1.1_1"),
            false => ("降灰予報", ["06", "07", "08"], "1.1_0"),
        };
        let on_the_hour = |period: usize| floor(start, 1) + hours(period + 2);
        let (timing, kind, periods): (_, _, Vec<_>) = match type_code {
            "VFVO53" => {
                let period = |n: usize| (3 * n + 3, start + hours(3 * n), start + hours(3 * n + 3));
                ("定時", kinds[0], (0..6).map(period).collect())
            }
            "VFVO54" => ("速報", kinds[1], vec![(1, start, start + hours(1))]),
            "VFVO55" => {
                ("詳細", kinds[2], (0..6).map(|n| (n + 1, start, on_the_hour(n))).collect())
            }
            _ => panic!("{type_code} is not an ash forecast"),
        };
        let (site, title) = (Site::new(volcano), format!("{name}（{timing}）"));
        let whole = Footprint { site: &site, falls: falls.to_vec(), is_2026_format };
        let scheduled = type_code == "VFVO53";
        let mut draft = Self {
            target: start,
            valid: periods.last().map(|(_, _, end)| *end),
            serial: "1".into(),
            info_kind: name.to_owned(),
            version,
            headline: format!(
                "{}{}、火山灰は主に{}へ流れる見込みです。",
                site.name,
                if scheduled { "がもし噴火すれば" } else { "が噴火し" },
                whole.wind().direction()
            ),
            ..Self::new(type_code, &title, at).with_volcano(&site, &title)
        };
        let item = |areas| vec![node("Item", [named("Kind", (kind, &title)), areas])];
        draft.add_layer(
            &format!("{name}（対象火山）"),
            item(site.head_areas()),
            item(site.body_areas()),
        );
        draft.add_layer(&format!("{name}（対象市町村等）"), whole.listing(), whole.listing());
        let infos = periods.iter().enumerate().map(|(period, &(later, from, until))| {
            let counts = |fall: &&Fall| fall.2 == period || (fall.2 < period && !scheduled);
            let part = Footprint { falls: falls.iter().filter(counts).copied().collect(), ..whole };
            let wind = if scheduled { part.wind() } else { whole.wind() };
            node("AshInfo", [time("StartTime", from), time("EndTime", until)])
                .and(part.outlines(wind))
                .typed(full_width(format!("予報　{later}時間後")))
        });
        draft.body.push(node("AshInfos", infos).typed(&title));
        draft.add_comments(
            "風下の市町村に火山灰が届く見込みです。",
            "灰が降る間は窓を閉め、外ではマスクを着けてください。小さな噴石は屋内で避けてください。",
        );
        draft
    }
}

struct Footprint<'a> {
    site: &'a Site<'a>,
    falls: Vec<Fall<'a>>,
    is_2026_format: bool,
}

impl<'a> Footprint<'a> {
    /// Heaviest first, then stones, each with its municipalities.
    fn classes(&self) -> Vec<(&'a str, Vec<&'a str>)> {
        let mut classes: Vec<_> = self.falls.iter().map(|fall| fall.1).collect();
        classes.sort_by_key(|class| (is_stones(class), std::cmp::Reverse(*class)));
        classes.dedup();
        let with_cities = |class: &'a str| {
            let touched = |fall: &&Fall| is_stones(fall.1) == is_stones(class) && fall.1 >= class;
            let mut cities: Vec<_> = self.falls.iter().filter(touched).map(|fall| fall.0).collect();
            cities.sort_unstable();
            cities.dedup();
            (class, cities)
        };
        classes.into_iter().map(with_cities).collect()
    }

    /// The cities' positions, except the crater's own municipality, which gets ash in any wind.
    fn towns(&self, cities: impl IntoIterator<Item = &'a str>) -> Vec<Point> {
        let downwind = cities.into_iter().filter(|city| Some(*city) != self.site.home);
        downwind.filter_map(places::point_of).collect()
    }

    fn wind(&self) -> Plume {
        Plume::towards(self.site.summit, &self.towns(self.falls.iter().map(|fall| fall.0)))
    }

    fn listing(&self) -> Vec<Node> {
        let item = |(class, cities)| {
            node("Item", [named("Kind", (class, describe(class).0)), municipalities(cities)])
        };
        self.classes().into_iter().map(item).collect()
    }

    fn outlines(&self, wind: Plume) -> Vec<Node> {
        let ash = if self.is_2026_format { "火山灰" } else { "降灰" };
        let depth = if self.is_2026_format { "火山灰の深さ" } else { "降灰の厚さ" };
        let mut heavier_km = 0.0;
        let item = |(class, cities): (&str, Vec<&'a str>)| {
            let (name, size) = describe(class);
            let (what, heading, measure, unit, least_km) = match is_stones(class) {
                true => ("小さな噴石", "落下方向", "小さな噴石の大きさ", "cm", 5.0),
                false => (ash, "方向", depth, "mm", f64::max(7.0, heavier_km * 1.3)),
            };
            let plume = wind.reaching(least_km, &self.towns(cities.iter().copied()));
            heavier_km = plume.reach_km;
            let ring = plume.outline().map(|p| format!("{:+.4}{:+.4}/", p.lat, p.lon));
            let reach = leaf("Distance", plume.reach_km.round()).typed(format!("{what}の到達距離"));
            let size = size.map(|size| leaf("Size", size).typed(measure).attr("unit", unit));
            let property = node("Property", size).and([
                leaf("jmx_eb:Polygon", ring.collect::<String>()).typed("位置（度）"),
                direction(&format!("{what}の{heading}"), plume.direction()),
                reach.attr("unit", "km"),
            ]);
            node("Item", [named("Kind", (class, name)).and([property]), municipalities(cities)])
        };
        self.classes().into_iter().map(item).collect()
    }
}

fn is_stones(class: &str) -> bool {
    matches!(class, "75" | "40")
}

/// A class's name, and its least depth or size.
fn describe(class: &str) -> (&'static str, Option<&'static str>) {
    match class {
        "70" => ("降灰", None),
        "71" => ("少量の降灰", Some("0.0001")),
        "72" => ("やや多量の降灰", Some("0.1")),
        "73" => ("多量の降灰", Some("1.0")),
        "30" => ("火山灰", None),
        "31" => ("０．１ｍｍ未満の火山灰", Some("0.0001")),
        "32" => ("０．１ｍｍ以上の火山灰", Some("0.1")),
        "33" => ("１ｍｍ以上の火山灰", Some("1.0")),
        "34" => ("１ｃｍ以上の火山灰", Some("10.0")),
        "35" => ("３ｃｍ以上の火山灰", Some("30.0")),
        "36" => ("１０ｃｍ以上の火山灰", Some("100.0")),
        "37" => ("３０ｃｍ以上の火山灰", Some("300.0")),
        "75" | "40" => ("小さな噴石の落下", Some("1")),
        _ => ("未知の階級", None),
    }
}
