//! What is expected of each hazard: the quantities in a warning, and the time series of VPWW54 and
//! of the outlook VPWP50.

use jiff::Timestamp;

use super::hazard::{Era, Hazard, kind_name};
use super::step::Step;
use super::xml::{Node, floor, full_width, hours, leaf, measured, named, node, time};
use super::{City, Draft, Named};
use crate::time::{JST, jst};

/// Ranks in three-hour periods; or one rank, outside any time series.
#[derive(Clone, Copy)]
enum Ranks<'a> {
    Series(&'a [Option<usize>]),
    Peak(usize),
}

impl Ranks<'_> {
    /// A part whose Base has one element for each period.
    fn part(self, tag: &'static str, value: impl Fn(Option<usize>) -> Node) -> Node {
        let values = match self {
            Self::Peak(rank) => vec![value(Some(rank))],
            Self::Series(ranks) => std::iter::zip(1.., ranks)
                .map(|(id, rank)| value(*rank).attr("refID", id))
                .collect(),
        };
        node(tag, [node("Base", values)])
    }
}

fn property(kind: &str, parts: impl IntoIterator<Item = Node>) -> Node {
    node("Property", [leaf("Type", kind)]).and(parts)
}

fn risk(hazard: &Hazard, ranks: Ranks, era: Era) -> Option<Node> {
    let kind = hazard.risk_type(era)?;
    let value = |rank| named("Significancy", hazard.significancy(rank, era)).typed(&kind);
    let title = if era == Era::Before2026 { "危険度" } else { &kind };
    Some(property(title, [ranks.part("SignificancyPart", value)]))
}

/// `values[0]` is the amount below an advisory, and the rest are the amounts at each rank.
fn amount(
    (tag, kind): (&'static str, &'static str),
    (unit, in_words): (&'static str, &'static str),
    values: [f64; 5],
) -> impl Fn(Option<usize>) -> Node {
    move |rank| {
        let value = values[rank.map_or(0, |rank| rank + 1)];
        measured(tag, kind, value, unit).attr("description", full_width(value) + in_words)
    }
}

fn quantities(hazard: &Hazard, ranks: Ranks, at: Timestamp) -> Vec<Node> {
    let metres = ("m", "メートル");
    let (title, parts) = match (hazard.key, ranks) {
        ("rain", Ranks::Series(_)) => {
            let what = ("jmx_eb:Precipitation", "１時間最大雨量");
            let rain = amount(what, ("mm", "ミリ"), [5., 30., 50., 80., 110.]);
            ("雨", vec![ranks.part("PrecipitationPart", rain)])
        }
        ("wind" | "snowstorm", _) => {
            let from = measured("jmx_eb:WindDirection", "風向", "南東", "８方位漢字");
            let from = |_| from.clone().attr("description", "南東の風");
            let what = ("jmx_eb:WindSpeed", "最大風速");
            let speed = amount(what, ("m/s", "メートル"), [8., 15., 25., 35., 50.]);
            ("風", vec![ranks.part("WindDirectionPart", from), ranks.part("WindSpeedPart", speed)])
        }
        ("wave", _) => {
            let height = amount(("jmx_eb:WaveHeight", "波高"), metres, [1.5, 3., 7., 9., 12.]);
            ("波", vec![ranks.part("WaveHeightPart", height)])
        }
        ("snow", Ranks::Peak(_)) => {
            let what = ("jmx_eb:SnowfallDepth", "１２時間最大降雪量");
            let depth = amount(what, ("cm", "センチ"), [0., 20., 45., 60., 90.]);
            ("雪", vec![ranks.part("SnowfallDepthPart", depth)])
        }
        ("fog", Ranks::Peak(_)) => {
            let sight = amount(("jmx_eb:Visibility", "視程"), ("m", "メートル以下"), [100.; 5]);
            ("濃霧", vec![ranks.part("VisibilityPart", |r| sight(r).attr("condition", "以下"))])
        }
        ("dry", Ranks::Peak(_)) => {
            let part = |kind, percent| {
                let humidity = amount(("jmx_eb:Humidity", kind), ("%", "パーセント"), [percent; 5]);
                ranks.part("HumidityPart", humidity)
            };
            ("乾燥", vec![part("実効湿度", 50.), part("最小湿度", 25.)])
        }
        ("surge", Ranks::Peak(rank)) => {
            let tide = amount(("jmx_eb:TidalLevel", "潮位"), metres, [1.2, 1.8, 2.6, 3.3, 4.5]);
            let stage = |title, rank, later| {
                let base = node("Base", [tide(rank), time("Time", floor(at, 1) + hours(later))]);
                property(title, [node("TidalLevelPart", [base])])
            };
            return vec![stage("高潮基準超過", None, 2), stage("高潮ピーク", Some(rank), 4)];
        }
        _ => return Vec::new(),
    };
    vec![property(title, parts)]
}

/// The properties of a city's warning in the 2026 system. From level 3, a landslide or storm surge
/// warning also says when level 4 is expected.
pub fn properties(hazard: &Hazard, rank: usize, at: Timestamp) -> Vec<Node> {
    let level_4 = (rank > 0 && matches!(hazard.key, "landslide" | "surge")).then(|| {
        let start = floor(at, 1) + hours(if rank == 1 { 2 } else { 0 });
        let span = [jst(start, "%-d日%-H時から"), jst(start + hours(4), "%-H時まで")].concat();
        let class = hazard.significancy(Some(2), Era::Since2026);
        let sentence = leaf("Sentence", format!("{}、{}", full_width(span), class.1));
        let base = [sentence, named("CriteriaClass", class), time("Time", start)];
        node("CriteriaPeriod", [node("Base", base).and([leaf("Duration", "PT4H")])])
    });
    let risk = risk(hazard, Ranks::Peak(rank), Era::Since2026).map(|risk| risk.and(level_4));
    risk.into_iter().chain(quantities(hazard, Ranks::Peak(rank), at)).collect()
}

/// The day and JMA's word for the three hours that start at this time.
pub fn term(start: Timestamp) -> [String; 2] {
    let terms = ["未明", "明け方", "朝", "昼前", "昼過ぎ", "夕方", "夜のはじめ頃", "夜遅く"];
    [full_width(jst(start, "%-d日")), terms[JST.to_datetime(start).hour() as usize / 3].to_owned()]
}

/// Periods of three hours, or of whole days, from the last multiple of three o'clock.
fn series(at: Timestamp, periods: usize, length: usize, items: Vec<Node>) -> Node {
    let defines = (0..periods).map(|period| {
        let start = floor(at, 3) + hours(length * period);
        let name = match length {
            3 => term(start).concat(),
            _ => full_width(jst(start + hours(length), "%-d日%H時まで")),
        };
        let duration = leaf("Duration", format!("PT{length}H"));
        node("TimeDefine", [time("DateTime", start), duration, leaf("Name", name)])
            .attr("timeId", period + 1)
    });
    node("TimeSeriesInfo", [node("TimeDefines", defines)]).and(items)
}

fn by_city(series: impl IntoIterator<Item = Node>) -> Node {
    node("MeteorologicalInfos", series).typed("量的予想時系列（市町村等）")
}

/// VPWW54's time series, in which each warning holds for nine hours and then dies away.
pub fn series_of_warnings(at: Timestamp, cities: &[City]) -> Option<Node> {
    let kind = |code: &str| {
        let (hazard, rank) = Hazard::by_code(code)?;
        let ranks = [Some(rank), Some(rank), Some(rank), Some(0), Some(0), None, None, None];
        let kind = named("Kind", (code, &kind_name(code, Era::Before2026)));
        let risk = risk(hazard, Ranks::Series(&ranks), Era::Before2026)?;
        Some(kind.and([risk]).and(quantities(hazard, Ranks::Series(&ranks), at)))
    };
    let item = |&(code, name, steps): &City| {
        let kinds: Vec<_> = steps.iter().filter_map(|it| kind(Step::parse(it).after?)).collect();
        (!kinds.is_empty()).then(|| node("Item", kinds).and([named("Area", (code, name))]))
    };
    let items: Vec<_> = cities.iter().filter_map(item).collect();
    (!items.is_empty()).then(|| by_city([series(at, 8, 3, items)]))
}

/// A city's code, its name, and for each hazard its level in every three-hour period.
pub type CityOutlook<'a> = (&'a str, &'a str, &'a [(&'a str, &'a str)]);

impl Draft {
    /// VPWP50. A hazard's levels are written `("rain", "23454321")`, where 1 is below an advisory.
    pub fn outlook(at: Timestamp, forecast_area: Named, cities: &[CityOutlook]) -> Self {
        let kind = |property| {
            node("Kind", [leaf("Status", "発表"), time("DateTime", at).typed("発表時刻"), property])
        };
        let items = |properties: &dyn Fn(&[Named]) -> Vec<Node>| {
            let item = |&(code, name, hazards): &CityOutlook| {
                let kinds = properties(hazards).into_iter().map(kind);
                node("Item", kinds).and([named("Area", (code, name))])
            };
            cities.iter().map(item).collect()
        };
        let expected = |&(key, levels): &Named| -> Vec<Node> {
            let hazard = Hazard::by_key(key).unwrap_or_else(|| panic!("{key} is not a hazard"));
            let ranks: Vec<_> = levels.chars().map(rank_of_level).collect();
            let risk = risk(hazard, Ranks::Series(&ranks), Era::Since2026);
            risk.into_iter().chain(quantities(hazard, Ranks::Series(&ranks), at)).collect()
        };
        let hourly = items(&|hazards| hazards.iter().flat_map(expected).collect());
        let totals = items(&|hazards| vec![days_rain(hazards)]);
        let daily = items(&|_| expected(&("dry", "11")));
        let periods = cities.iter().flat_map(|city| city.2).map(|(_, levels)| levels.len()).max();
        Self {
            title: format!("{}警戒・注意事項時系列情報", forecast_area.1),
            target: floor(at, 3),
            info_kind: "気象警報・注意報時系列".to_owned(),
            version: "1.5_0",
            body: vec![by_city([
                series(at, periods.unwrap_or(0), 3, hourly),
                series(at, 1, 24, totals),
                series(at, 2, 24, daily),
            ])],
            ..Self::new("VPWP50", "気象警報・注意報時系列情報（Ｒ０６）", at)
        }
    }
}

fn rank_of_level(level: char) -> Option<usize> {
    "2345".find(level)
}

fn days_rain(hazards: &[Named]) -> Node {
    let rain = hazards.iter().filter(|(key, _)| *key == "rain");
    let peak = rain.flat_map(|(_, levels)| levels.chars()).filter_map(rank_of_level).max();
    let what = ("jmx_eb:Precipitation", "２４時間最大雨量");
    let total = amount(what, ("mm", "ミリ"), [20., 100., 180., 300., 450.]);
    property("雨", [Ranks::Series(&[peak]).part("PrecipitationPart", total)])
}
