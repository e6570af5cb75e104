//! VXKO, the flood forecast for one river.

use jiff::Timestamp;

use super::xml::{
    FORECAST_CODES, Node, areas, full_width, hours, leaf, measured, named, node, time,
};
use super::{Draft, Named};
use crate::places::{self, Municipality};

const TITLE: &str = "指定河川洪水予報";

/// The gauge's marks, in metres, from level 1 to level 4.
const MARKS: [(&str, f64); 4] = [
    ("レベル１水防団待機水位", 2.0),
    ("レベル２氾濫注意水位", 3.0),
    ("レベル３避難判断水位", 4.0),
    ("レベル４氾濫危険水位", 5.0),
];

impl Draft {
    /// `river` has a twelve-digit code. `kind` is 10 (lifted), 2x, 3x, 4x or 5x.
    pub fn river(at: Timestamp, river: Named, kind: &str, cities: &[&str]) -> Self {
        let (level, name, situation) = match kind.get(..1) {
            Some("1") => {
                (1, "レベル２氾濫注意報解除", "水位は下がり、氾濫のおそれはなくなりました")
            }
            Some("2") => (2, "レベル２氾濫注意報", "水位が氾濫注意水位を超えています"),
            Some("3") => (3, "レベル３氾濫警報", "水位が避難判断水位を超えています"),
            Some("4") => (4, "レベル４氾濫危険警報", "いつ氾濫してもおかしくない水位です"),
            Some("5") => (5, "レベル５氾濫特別警報", "水が堤防を越えています"),
            _ => (3, "未知の洪水予報", "水位に変化があります"),
        };
        let headline = format!("{}では、{situation}。", river.1);
        let cities: Vec<_> =
            cities.iter().filter_map(|code| places::municipality_of(code)).collect();
        let stream =
            || areas("河川", [named("Area", (river.0.get(..10).unwrap_or(river.0), river.1))]);
        let information = |layer: &str, areas: Node| {
            let kind = named("Kind", (kind, name)).and([leaf("Condition", name)]);
            node("Information", [node("Item", [kind, areas])]).typed(format!("{TITLE}（{layer}）"))
        };
        let home = cities.first().and_then(|city| places::forecast_area_of(city.code));
        let home = home.iter().map(|(code, name)| named("Area", (code, name)));
        let gauge = Gauge {
            name: format!("{}中流", river.1),
            code: format!("{}00001", river.0),
            location: cities.first().map_or("", |city| city.ja),
        };
        let main = node("Kind", [text_property("主文", &headline)]);
        let main = node("Item", [main, stream(), node("Stations", [gauge.station()])]);
        Self {
            title: [river.1, name].concat(),
            event_id: river.0.to_owned(),
            serial: "1".into(),
            version: "1.1_1",
            headline,
            information: vec![
                information(
                    "予報区域",
                    areas(&format!("{TITLE}（予報区域）"), [named("Area", river)]),
                ),
                information("河川", stream()),
                information("府県予報区等", areas(FORECAST_CODES, home)),
            ],
            body: vec![
                node("Warning", [main, gauge.flood_plain(&cities)]).typed(TITLE),
                gauge.readings(at, level),
                gauge.marks(river.1),
            ],
            ..Self::new("VXKO50", TITLE, at)
        }
    }
}

fn text_property(kind: &str, text: &str) -> Node {
    node("Property", [leaf("Type", kind), leaf("Text", text)])
}

fn water_level(kind: &str, metres: f64, condition: &str) -> Node {
    measured("jmx_eb:WaterLevel", kind, format!("{metres:.2}"), "m").attr("condition", condition)
}

struct Gauge {
    name: String,
    code: String,
    location: &'static str,
}

impl Gauge {
    fn station(&self) -> Node {
        let code = leaf("Code", &self.code).typed("水位観測所");
        node("Station", [leaf("Name", &self.name), code, leaf("Location", self.location)])
    }

    fn area(&self) -> Node {
        named("Area", (&self.code, &self.name)).attr("codeType", "水位観測所")
    }

    fn flood_plain(&self, cities: &[&Municipality]) -> Node {
        let districts = cities.iter().map(|city| {
            self.area().and([
                leaf("Prefecture", city.prefecture.ja),
                leaf("PrefectureCode", format!("{}000", city.prefecture.code)),
                leaf("City", city.ja),
                leaf("CityCode", city.code),
                leaf("SubCityList", "川沿いの低地"),
            ])
        });
        let note = text_property("浸水想定地区", "氾濫すれば水につかる地区");
        let kind = named("Kind", ("1", "浸水想定地区")).and([leaf("Status", "対象地域"), note]);
        node("Item", [kind, node("Areas", districts)])
    }

    /// Now, and for the next three hours.
    fn readings(&self, at: Timestamp, level: u8) -> Node {
        let rises = [0.2, 0.5, 0.7, 0.6];
        let defines = (0..rises.len()).map(|hour| {
            let name = if hour == 0 {
                "現況".to_owned()
            } else {
                full_width(format!("{hour}時間後"))
            };
            node("TimeDefine", [time("DateTime", at + hours(hour)), leaf("Name", name)])
                .attr("timeId", hour + 1)
        });
        let values = std::iter::zip(1.., rises).flat_map(|(id, rise)| {
            let height = water_level("水位", f64::from(level) + 1.0 + rise, "正常");
            [height, leaf("jmx_eb:WaterLevel", level).typed("レベル")].map(|v| v.attr("refID", id))
        });
        let property = node("Property", [leaf("Type", "水位"), node("WaterLevelPart", values)]);
        let item = node("Item", [node("Kind", [leaf("Name", "水位"), property]), self.station()]);
        let series = node("TimeSeriesInfo", [node("TimeDefines", defines), item]);
        node("MeteorologicalInfos", [series]).typed("水位・流量情報")
    }

    fn marks(&self, river: &str) -> Node {
        let part = [
            self.area().and([leaf("Location", self.location)]),
            leaf(
                "ChargeSection",
                format!("{river}\n右岸：中流から河口まで\n左岸：中流から河口まで"),
            ),
            node("Criteria", MARKS.map(|(kind, metres)| water_level(kind, metres, "有効"))),
        ];
        let addition = node("FloodForecastAddition", [node("HydrometricStationPart", part)]);
        node("AdditionalInfo", [addition])
    }
}
