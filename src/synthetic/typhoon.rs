//! Typhoon analyses and forecasts: VPTW.

use jiff::Timestamp;

use super::Draft;
use super::xml::{Node, hours, leaf, measured, node, time};

/// Hours ahead, degrees north, degrees east, and a radius in km. The radius is the gale area's in the
/// analysis (0 hours), and the storm warning area's in a forecast.
pub type Fix = (usize, f64, f64, u32);

impl Draft {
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
