//! Bulletins of extreme rain: VPBS50, and VPOA50 from the old system.

use jiff::Timestamp;

use super::xml::{CITY_CODES, FORECAST_CODES, Node, areas, full_width, leaf, named, node, time};
use super::{Draft, Named};
use crate::time::jst;

const RECORD_RAIN: &str = "記録的短時間大雨情報";

impl Draft {
    /// `type_code` is VPBS50 or VPOA50. Drafts of the two types with the same `at` report the same event.
    pub fn record_rain(type_code: &str, at: Timestamp, area: Named, city: Named, mm: u32) -> Self {
        let headline = full_width(format!(
            "{}までの1時間に、{}{}付近で約{mm}ミリの記録的な雨が降りました。",
            jst(at, "%-H時%M分"),
            area.1,
            city.1
        ));
        if type_code == "VPOA50" {
            let kind = |tag| named("Kind", ("1", RECORD_RAIN)).and([leaf(tag, "発表")]);
            let head =
                node("Item", [kind("Condition"), areas(FORECAST_CODES, [named("Area", area)])]);
            let item = node("Item", [kind("Status"), named("Area", area)]);
            let layer = format!("{RECORD_RAIN}（発表細分）");
            return Self {
                title: [area.1, RECORD_RAIN].concat(),
                event_id: event_id("", at),
                serial: "1".into(),
                headline,
                information: vec![node("Information", [head]).typed(&layer)],
                body: vec![node("Warning", [item]).typed(&layer)],
                ..Self::new(type_code, RECORD_RAIN, at)
            };
        }
        let rain = leaf("jmx_eb:Precipitation", mm)
            .typed("前１時間解析雨量")
            .attr("unit", "mm")
            .attr("condition", "約")
            .attr("description", full_width(format!("約{mm}ミリ")));
        let observation =
            [leaf("Type", "雨の実況"), node("PrecipitationPart", [rain, time("Time", at)])];
        let place = named("Area", city).and([leaf("Status", "付近")]).attr("codeType", CITY_CODES);
        let draft = Self::bulletin(at, area, ("記録雨", "記録的短時間大雨"), observation, place);
        Self { event_id: event_id("K", at), headline, ..draft }
    }

    /// VPBS50: a stationary band of storms has formed over a six-digit area.
    pub fn rainband(at: Timestamp, area: Named) -> Self {
        let topic = "線状降水帯発生";
        let event = node("Event", [leaf("EventName", topic), time("Time", at)]).typed("線状降水帯");
        let observation = [leaf("Type", "気象現象の実況"), node("EventPart", [event])];
        let place = named("Area", area).attr("codeType", FORECAST_CODES);
        Self {
            event_id: event_id("H", at),
            headline: format!("{}に線状降水帯がかかり、激しい雨が同じ場所で続いています。", area.1),
            ..Self::bulletin(at, area, (topic, topic), observation, place)
        }
    }

    fn bulletin(
        at: Timestamp,
        area: Named,
        (tag, topic): (&str, &str),
        observation: [Node; 2],
        place: Node,
    ) -> Self {
        let tag = node("Kind", [leaf("Name", "情報タグ"), leaf("Condition", tag)]);
        let head = node("Item", [tag, areas(FORECAST_CODES, [named("Area", area)])]);
        let item = node("Item", [node("Kind", [node("Property", observation)]), place]);
        let info = node("MeteorologicalInfo", [time("DateTime", at), item]);
        Self {
            title: format!("{}気象防災速報（{topic}）", area.1),
            serial: "1".into(),
            info_kind: "気象解説情報".to_owned(),
            version: "1.5_0",
            information: vec![node("Information", [head]).typed("情報タグ")],
            body: vec![node("MeteorologicalInfos", [info]).typed("観測実況")],
            ..Self::new("VPBS50", "府県気象防災速報", at)
        }
    }
}

fn event_id(prefix: &str, at: Timestamp) -> String {
    format!("{prefix}JPTK{0}_{0}", jst(at, "%Y%m%d%H%M"))
}
