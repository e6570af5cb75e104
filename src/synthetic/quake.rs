//! Telegrams on one earthquake.

use jiff::Timestamp;

use super::xml::{Node, full_width, leaf, named, node, time};
use super::{Draft, Named};
use crate::document::writer::group;
use crate::places::{self, Point};
use crate::time::jst;

#[derive(Clone, Copy)]
pub struct Quake<'a> {
    pub time: Timestamp,
    pub epicentre: Named<'a>,
    pub point: Point,
    pub magnitude: f64,
}

impl Quake<'_> {
    pub fn event_id(&self) -> String {
        jst(self.time, "%Y%m%d%H%M%S")
    }

    pub(super) fn node(&self) -> Node {
        let Point { lat, lon } = self.point;
        let position = leaf("jmx_eb:Coordinate", format!("{lat:+.1}{lon:+.1}-30000/"));
        let magnitude = leaf("jmx_eb:Magnitude", format!("{:.1}", self.magnitude)).typed("Mj");
        let hypocenter = node("Hypocenter", [named("Area", self.epicentre).and([position])]);
        node(
            "Earthquake",
            [time("OriginTime", self.time), time("ArrivalTime", self.time), hypocenter, magnitude],
        )
    }
}

impl Draft {
    /// VXSE51, of regions in one prefecture, each with its intensity, the strongest first.
    pub fn quake_flash(at: Timestamp, quake: Quake, regions: &[(Named, &str)]) -> Self {
        let prefecture =
            |(code, _): Named| places::seismic_region(code).map_or("12", |it| &it[0].code[..2]);
        let areas = regions
            .iter()
            .map(|(region, class)| (prefecture(*region), *class, shaken("Area", *region, class)));
        Self {
            target: quake.time,
            body: vec![intensity(areas.collect()), comment("0217")],
            ..Self::of_quake("VXSE51", "震度速報", at, quake)
        }
    }

    /// VXSE53, of towns with their intensities, the strongest first. `!5-` is unreported.
    /// `comment_code` is the code of the tsunami comment.
    pub fn quake(at: Timestamp, quake: Quake, towns: &[(&str, &str)], comment_code: &str) -> Self {
        let areas = towns.iter().map(|&(code, class)| {
            let name = places::municipality_of(code).map_or("未知の町", |it| it.ja);
            let city = shaken("City", (code, name), class);
            // Each town gets a dummy region, since regions do not matter once towns are named.
            (&code[..2], class, shaken("Area", ("999", name), class).and([city]))
        });
        let shaking = (!towns.is_empty()).then(|| intensity(areas.collect()));
        Self {
            title: "震源・震度情報".into(),
            serial: "1".into(),
            body: [quake.node()]
                .into_iter()
                .chain(shaking)
                .chain([comment(comment_code)])
                .collect(),
            ..Self::of_quake("VXSE53", "震源・震度に関する情報", at, quake)
        }
    }

    fn of_quake(type_code: &str, title: &str, at: Timestamp, quake: Quake) -> Self {
        Self {
            event_id: quake.event_id(),
            headline: full_width(format!(
                "{}ころ、地震がありました。",
                jst(quake.time, "%-d日%-H時%M分")
            )),
            info_kind: if type_code == "VXSE51" { title } else { "地震情報" }.into(),
            ..Self::new(type_code, title, at)
        }
    }
}

#[cfg(any(test, feature = "internals"))]
impl Draft {
    /// VXSE52.
    pub fn hypocentre(at: Timestamp, quake: Quake) -> Self {
        Self {
            body: vec![quake.node(), comment("0215")],
            ..Self::of_quake("VXSE52", "震源に関する情報", at, quake)
        }
    }

    /// VXSE61.
    pub fn hypocentre_update(at: Timestamp, quake: Quake) -> Self {
        let title = "顕著な地震の震源要素更新のお知らせ";
        Self { body: vec![quake.node()], ..Self::of_quake("VXSE61", title, at, quake) }
    }

    /// VYSE50 with this code, or VYSE60 if there is no code.
    pub fn megaquake(at: Timestamp, code: Option<&str>) -> Self {
        let name = match code {
            Some("120") => "巨大地震警戒",
            Some("130") => "巨大地震注意",
            Some("190") => "調査終了",
            _ => "調査中",
        };
        let (type_code, title) = match code {
            Some(_) => ("VYSE50", "南海トラフ地震臨時情報"),
            None => ("VYSE60", "北海道・三陸沖後発地震注意情報"),
        };
        let kind = code.map(|code| named("InfoSerial", (code, name)));
        Self {
            event_id: jst(at, "%Y%m%d%H%M%S"),
            headline: "大きな地震への備えを確かめてください。".into(),
            body: vec![
                node("EarthquakeInfo", kind).and([leaf("Text", "評価の結果をお知らせします。")]),
            ],
            ..Self::new(type_code, title, at)
        }
    }
}

fn shaken(tag: &'static str, area: Named, class: &str) -> Node {
    named(tag, area).and(match class {
        "!5-" => (tag == "City").then(|| leaf("Condition", "震度５弱以上未入電")),
        _ => Some(leaf("MaxInt", class)),
    })
}

/// Builds `Intensity` from each area's prefecture code, intensity and element.
fn intensity(areas: Vec<(&str, &str, Node)>) -> Node {
    let measured = areas.iter().map(|it| it.1).find(|class| *class != "!5-");
    let prefectures = group(&areas, |it| it.0).into_iter().map(|(code, own)| {
        let name = places::prefecture_of(&format!("{code}0000")).map_or("未知県", |it| it.ja);
        shaken("Pref", (code, name), own[0].1).and(own.iter().map(|it| it.2.clone()))
    });
    node("Intensity", [node("Observation", measured.map(|it| leaf("MaxInt", it))).and(prefectures)])
}

fn comment(code: &str) -> Node {
    let text = match code {
        "0211" => "津波警報等を発表中です。",
        "0215" => "この地震による津波の心配はありません。",
        _ => "今後の情報に注意してください。",
    };
    node("Comments", [node("ForecastComment", [leaf("Text", text), leaf("Code", code)])])
}
