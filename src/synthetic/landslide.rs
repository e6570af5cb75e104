//! VXWW50, the landslide alert of the old system.

use jiff::Timestamp;

use super::warning::Entry;
use super::xml::{CITY_CODES, areas, leaf, named, node};
use super::{Draft, Named};

const TITLE: &str = "土砂災害警戒情報";

impl Draft {
    pub(super) fn landslide_alert(at: Timestamp, forecast_area: Named, cities: &[Entry]) -> Self {
        let state = |city: &Entry| match city.steps.first() {
            None => (("0", "なし"), "なし"),
            Some(step) if step.after.is_none() => (("1", "解除"), "解除"),
            Some(step) => (("3", "警戒"), step.status()),
        };
        let head = cities.iter().filter(|city| !city.steps.is_empty()).map(|city| {
            let (kind, status) = state(city);
            let kind = named("Kind", kind).and([leaf("Condition", status)]);
            node("Item", [kind, areas(CITY_CODES, [named("Area", city.area)])])
        });
        let items = cities.iter().map(|city| {
            let (kind, status) = state(city);
            let kind = named("Kind", kind).and([leaf("Status", status)]);
            node("Item", [kind, named("Area", city.area)])
        });
        let office = |kind, name| {
            node("Office", [leaf("Name", name), leaf("ContactInfo", "当番窓口")]).typed(kind)
        };
        let headline = if cities.iter().any(|city| state(city).0.0 == "3") {
            "いつ土砂災害が起きてもおかしくない地域があります。崖や沢から離れてください。"
        } else {
            "雨が弱まり、土砂災害の差し迫った危険は去りました。"
        };
        Self {
            title: format!("{}レベル４土砂災害危険警報", forecast_area.1),
            event_id: [forecast_area.1, TITLE].concat(),
            serial: "1".into(),
            headline: headline.to_owned(),
            information: vec![node("Information", head).typed(TITLE)],
            body: vec![
                named("TargetArea", forecast_area),
                node("Warning", items).typed(TITLE),
                node(
                    "OfficeInfo",
                    [office("都道府県", forecast_area.1), office("気象庁", "気象庁")],
                ),
            ],
            ..Self::new("VXWW50", TITLE, at)
        }
    }
}
