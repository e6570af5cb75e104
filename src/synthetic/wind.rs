//! Tornado advisories and typhoons.

use jiff::{SignedDuration, Timestamp};

use super::xml::{FORECAST_CODES, Node, areas, hours, leaf, measured, named, node, time};
use super::{Draft, Named};

/// Hours from now, degrees north and east, and the radius in km of the gale area now or of the
/// storm warning area later.
pub type Fix = (usize, f64, f64, u32);

impl Draft {
    /// For 70 minutes. `type_code` is VPHW50 or VPHW51, and each city says whether it holds there.
    pub fn tornado(type_code: &str, at: Timestamp, area: Named, cities: &[(Named, bool)]) -> Self {
        let item = |&(area, holds): &(Named, bool)| {
            let (kind, status) = if holds {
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

    /// A VPHW51 that tells of a tornado seen in a six-digit area.
    pub fn sighted_in(self, area: Named) -> Self {
        let item = node("Item", [areas(FORECAST_CODES, [named("Area", area)])]);
        Self {
            information: vec![node("Information", [item]).typed("竜巻注意情報（目撃情報あり）")],
            ..self
        }
    }

    /// Typhoon No. 15, the analysis first.
    pub fn typhoon(at: Timestamp, fixes: &[Fix], remark: &str) -> Self {
        let name = [
            leaf("Name", "HINO"),
            leaf("NameKana", "ヒノ"),
            leaf("Number", "2615"),
            leaf("Remark", remark),
        ];
        let name = property([node("TyphoonNamePart", name)]);
        let infos = fixes.iter().map(|&fix| info(at, fix, (fix.0 == 0).then(|| name.clone())));
        Self {
            event_id: "TC2620".into(),
            body: vec![node("MeteorologicalInfos", infos).typed("台風情報")],
            ..Self::new("VPTW60", "台風解析・予報情報（５日予報）（Ｈ３０）", at)
        }
    }

    /// VPFJ50 or VPFT50, whose title alone says where it is for.
    pub fn notice(type_code: &str, at: Timestamp, title: &str) -> Self {
        let kind = if type_code == "VPFT50" {
            "熱中症警戒アラート"
        } else {
            "府県気象情報"
        };
        let body =
            vec![node("Comment", [leaf("Text", "今後の情報に留意してください。").typed("本文")])];
        Self { title: title.into(), body, ..Self::new(type_code, kind, at) }
    }
}

fn property(parts: impl IntoIterator<Item = Node>) -> Node {
    node("Kind", [node("Property", parts)])
}

fn axes(km: u32) -> Node {
    let direction = measured("Direction", "方向", "", "８方位漢字").attr("condition", "全域");
    node("Axes", [node("Axis", [direction, measured("Radius", "半径", km, "km")])])
}

fn info(at: Timestamp, (ahead, lat, lon, km): Fix, name: Option<Node>) -> Node {
    let position = format!("{lat:+.1}{lon:+.1}/");
    let (label, centre, area) = match ahead {
        0 => ("実況".into(), leaf("Coordinate", position), "強風域"),
        _ => {
            let circle = node("ProbabilityCircle", [leaf("BasePoint", position), axes(60)]);
            (format!("予報　{ahead}時間後"), circle, "暴風警戒域")
        }
    };
    let class = [leaf("TyphoonClass", "台風(TY)"), leaf("IntensityClass", "強い")];
    let centre =
        [centre, leaf("Location", "日本の南"), measured("Pressure", "中心気圧", 960, "hPa")];
    let wind = node("WindPart", [measured("WindSpeed", "最大風速", 40, "m/s")]);
    let kinds = [
        property([node("ClassPart", class)]),
        property([node("CenterPart", centre)]),
        property([wind, node("WarningAreaPart", [node("Circle", [axes(km)])]).typed(area)]),
    ];
    let when = time("DateTime", at + hours(ahead)).typed(label);
    node("MeteorologicalInfo", [when, node("Item", name).and(kinds)])
}
