//! Tornado advisories: VPHW50 and VPHW51.

use jiff::{SignedDuration, Timestamp};

use super::xml::{FORECAST_CODES, areas, leaf, named, node};
use super::{Draft, Named};

impl Draft {
    /// Valid for 70 minutes. `type_code` is VPHW50 or VPHW51. A city's flag says whether the advisory covers the city.
    pub fn tornado(type_code: &str, at: Timestamp, area: Named, cities: &[(Named, bool)]) -> Self {
        let item = |&(area, is_covered): &(Named, bool)| {
            let (kind, status) = if is_covered {
                (("1", "竜巻注意情報"), "発表")
            } else {
                (("0", "なし"), "なし")
            };
            node("Item", [named("Kind", kind).and([leaf("Status", status)]), named("Area", area)])
        };
        let layer = |name, items: &[(Named, bool)]| {
            node("Warning", items.iter().map(item)).typed(format!("竜巻注意情報（{name}）"))
        };
        let title = if type_code == "VPHW50" {
            "竜巻注意情報"
        } else {
            "竜巻注意情報（目撃情報付き）"
        };
        Self {
            title: format!("{}気象防災速報（竜巻注意）", area.1),
            valid: Some(at + SignedDuration::from_mins(70)),
            serial: "1".into(),
            body: vec![layer("発表細分", &[(area, true)]), layer("市町村等", cities)],
            ..Self::new(type_code, title, at)
        }
    }

    /// Adds to a VPHW51 that a tornado was seen in a six-digit area.
    pub fn sighted_in(self, area: Named) -> Self {
        let item = node("Item", [areas(FORECAST_CODES, [named("Area", area)])]);
        Self {
            information: vec![node("Information", [item]).typed("竜巻注意情報（目撃情報あり）")],
            ..self
        }
    }
}
