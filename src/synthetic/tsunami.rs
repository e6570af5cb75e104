//! Tsunami warnings, and the information that repeats them.

use jiff::{SignedDuration, Timestamp};

use super::xml::{Node, full_width, leaf, measured, named, node, time};
use super::{Draft, Named, Quake};

/// A coast, its step such as `"00>62"`, and the height expected there in metres.
pub type Coast<'a> = (Named<'a>, &'a str, u8);

/// The first wave is due this long after the quake.
const TRAVEL: SignedDuration = SignedDuration::from_mins(20);

impl Draft {
    /// VTSE41.
    pub fn tsunami(at: Timestamp, quake: Quake, coasts: &[Coast]) -> Self {
        let is_lifted = coasts.iter().all(|(_, step, _)| !is_in_force(step));
        let headline = match is_lifted {
            true => "津波警報・注意報を解除しました。",
            false => "津波が来ます。海岸や河口から離れ、高い所へ避難してください。",
        };
        Self {
            title: if is_lifted { "津波予報" } else { "津波警報・津波注意報" }.into(),
            event_id: quake.event_id(),
            headline: headline.into(),
            body: vec![node("Tsunami", [forecast(quake, coasts)]), quake.node()],
            info_kind: "津波警報・注意報・予報".into(),
            ..Self::new("VTSE41", "津波警報・注意報・予報a", at)
        }
    }

    /// VTSE51. Each observation is a coast, a gauge's name and the highest wave in metres.
    pub fn tsunami_information(
        at: Timestamp,
        quake: Quake,
        coasts: &[Coast],
        observations: &[(Named, &str, f64)],
    ) -> Self {
        let observed = observations.iter().map(|&(coast, gauge, metres)| {
            let height = height(format!("{metres:.1}"), "これまでの最大波の高さ");
            let station = named("Station", (&format!("{}01", coast.0), gauge)).and([
                node("FirstHeight", [time("ArrivalTime", at), leaf("Initial", "押し")]),
                node("MaxHeight", [time("DateTime", at), height]),
            ]);
            node("Item", [named("Area", coast), station])
        });
        let observation = (!observations.is_empty()).then(|| node("Observation", observed));
        Self {
            title: if observations.is_empty() {
                "各地の満潮時刻・津波到達予想時刻に関する情報"
            } else {
                "津波観測に関する情報"
            }
            .into(),
            event_id: quake.event_id(),
            serial: "1".into(),
            headline: "津波の状況をお知らせします。".into(),
            body: vec![node("Tsunami", observation).and([forecast(quake, coasts)]), quake.node()],
            info_kind: "津波情報".into(),
            ..Self::new("VTSE51", "津波情報a", at)
        }
    }
}

fn is_in_force(step: &str) -> bool {
    ["51", "52", "53", "62"].iter().any(|code| step.ends_with(code))
}

fn forecast(quake: Quake, coasts: &[Coast]) -> Node {
    let item = |&(coast, step, metres): &Coast| {
        let (before, now) = step.split_once('>').unwrap_or(("00", step));
        let category = node("Category", [kind("Kind", now), kind("LastKind", before)]);
        let waves = [
            node("FirstHeight", [time("ArrivalTime", quake.time + TRAVEL)]),
            node("MaxHeight", [height(metres.to_string(), "津波の高さ")]),
        ];
        node("Item", [named("Area", coast), category])
            .and(waves.into_iter().filter(|_| is_in_force(step)))
    };
    node("Forecast", coasts.iter().map(item))
}

fn kind(tag: &'static str, code: &str) -> Node {
    let name = match code {
        "00" => "津波なし",
        "50" => "警報解除",
        "51" => "津波警報",
        "52" => "大津波警報",
        "53" => "大津波警報：発表",
        "60" => "津波注意報解除",
        "62" => "津波注意報",
        "71" | "72" | "73" => "津波予報（若干の海面変動）",
        _ => "未知の種別",
    };
    named(tag, (code, name))
}

fn height(metres: String, kind: &str) -> Node {
    let description = full_width(&metres) + "ｍ";
    measured("jmx_eb:TsunamiHeight", kind, metres, "m").attr("description", description)
}
