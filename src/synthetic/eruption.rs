//! Reports of an eruption: VFVO52, VFVO56 and VFVO60.

use jiff::Timestamp;

use super::Draft;
use super::site::Site;
use super::xml::{Node, floor, full_width, leaf, measured, municipalities, named, node, time};
use crate::time::jst;

const TO_THE_MINUTE: &str = "yyyy-mm-ddThh:mm";
const FEET_PER_METRE: f64 = 3.281;

impl Draft {
    /// VFVO52. `plume` is the height above the crater in metres, and the direction of drift, such as 南東.
    pub fn eruption(at: Timestamp, volcano: &str, erupted: Timestamp, plume: (u32, &str)) -> Self {
        let site = Site::new(volcano);
        let mut draft = Self::event("VFVO52", "噴火に関する火山観測報", at, &site, erupted);
        draft.headline += &full_width(format!("噴煙は火口上{}ｍ、流向は{}。", plume.0, plume.1));
        draft.body.push(node("VolcanoObservation", [color_plume(&site, plume)]));
        draft
    }

    /// VFVO56.
    pub fn eruption_flash(
        at: Timestamp,
        volcano: &str,
        erupted: Timestamp,
        cities: &[&str],
    ) -> Self {
        let mut draft = Self::event("VFVO56", "噴火速報", at, &Site::new(volcano), erupted);
        (draft.serial, draft.version) = (String::new(), "1.2_0");
        let item = node("Item", [kind(), municipalities(cities.iter().copied())]);
        draft.body.push(node("VolcanoInfo", [item]).typed("噴火速報（対象市町村等）"));
        let texts = ["VolcanoHeadline", "VolcanoActivity"].map(|tag| leaf(tag, &draft.headline));
        draft.body.push(node("VolcanoInfoContent", texts));
        draft
    }

    /// VFVO60. The upper winds match the plume's direction.
    pub fn plume_direction(
        at: Timestamp,
        volcano: &str,
        erupted: Timestamp,
        plume: (u32, &str),
    ) -> Self {
        let site = Site::new(volcano);
        let heading = super::plume::COMPASS.iter().position(|name| *name == plume.1).unwrap_or(0);
        let degrees = (heading * 45 + 180) % 360;
        let winds = [(5000, 14), (10000, 22), (18000, 35)].map(|(feet, knots)| {
            let values = [
                measured("jmx_eb:WindHeightAboveSeaLevel", "海抜高度", feet, "FT")
                    .attr("description", format!("海抜{feet}FT")),
                measured("jmx_eb:WindDegree", "風向", degrees, "度（真方位）")
                    .attr("description", degrees),
                measured("jmx_eb:WindSpeed", "風速", knots, "ノット")
                    .attr("description", full_width(format!("{knots}ノット"))),
            ];
            let brief = format!("FL{:03} {degrees:03}/{knots}", feet / 100);
            node("WindAboveCraterElements", values).attr("description", brief)
        });
        let when = time("jmx_eb:DateTime", floor(erupted, 1)).attr("significant", TO_THE_MINUTE);
        let aloft = node("WindAboveCrater", [when]).and(winds);
        let mut draft = Self::event("VFVO60", "推定噴煙流向報", at, &site, erupted);
        draft.body.push(node("VolcanoObservation", [color_plume(&site, plume), aloft]));
        draft
    }

    /// The EventID comes from the eruption's time, so that a later draft can correct or cancel it.
    fn event(type_code: &str, title: &str, at: Timestamp, site: &Site, erupted: Timestamp) -> Self {
        let mut draft = Self {
            title: site.title(title),
            target: erupted,
            event_id: format!("{}_{}", jst(erupted, "%Y%m%d%H%M%S"), site.code),
            serial: "1".into(),
            headline: format!(
                "{}が{}に噴火しました。",
                site.name,
                full_width(jst(erupted, "%-d日%-H時%M分"))
            ),
            ..Self::new(type_code, title, at)
        };
        let head = node("Item", [kind(), site.head_areas()]);
        let place = if type_code == "VFVO56" { site.head_areas() } else { site.body_areas() };
        draft.add_layer(
            title,
            vec![head],
            vec![node("Item", [event_time(erupted), kind(), place])],
        );
        draft
    }
}

fn kind() -> Node {
    named("Kind", ("52", "噴火"))
}

fn event_time(erupted: Timestamp) -> Node {
    let utc = leaf("EventDateTimeUTC", erupted.strftime("%Y-%m-%dT%H:%M:%SZ"));
    let times = [time("EventDateTime", erupted), utc];
    node("EventTime", times.map(|time| time.attr("significant", TO_THE_MINUTE)))
}

pub fn direction(kind: &str, towards: &str) -> Node {
    measured("jmx_eb:PlumeDirection", kind, towards, "漢字").attr("description", towards)
}

fn color_plume(site: &Site, (metres, towards): (u32, &str)) -> Node {
    let feet = (f64::from(metres + site.height) * FEET_PER_METRE / 100.0).round() * 100.0;
    let values = [
        measured("jmx_eb:PlumeHeightAboveCrater", "火口上噴煙高度", metres, "m")
            .attr("description", format!("火口上{metres}m")),
        measured("jmx_eb:PlumeHeightAboveSeaLevel", "海抜噴煙高度", feet, "FT")
            .attr("description", format!("海抜{feet}FT")),
        direction("噴煙の流向", towards),
    ];
    node("ColorPlume", values)
}
