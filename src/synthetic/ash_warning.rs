//! VFVO70, the nationwide snapshot of ash warnings.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::Draft;
use super::site::Site;
use super::step::Step;
use super::xml::{CITY_CODES, Node, areas, leaf, municipality, named, node};
use crate::places;

const TITLE: &str = "火山灰警報・注意報";

impl Draft {
    /// Each municipality has a step among 01 (advisory), 02 (warning) and 03 (emergency).
    pub fn ash_warning(at: Timestamp, volcano: &str, cities: &[(&str, &str)]) -> Self {
        let site = Site::new(volcano);
        let mut worst = BTreeMap::new();
        for (code, step) in cities {
            let (Some(prefecture), step) = (places::prefecture_of(code), Step::parse(step)) else {
                continue;
            };
            let highest: &mut Step = worst.entry(prefecture).or_insert(step);
            (highest.before, highest.after) =
                (highest.before.max(step.before), highest.after.max(step.after));
        }
        let prefectures = worst.into_iter().map(|(p, step)| (named("Area", (p.code, p.ja)), step));
        let cities = cities.iter().map(|(code, step)| (municipality(code), Step::parse(step)));
        let mut draft = Self::new("VFVO70", TITLE, at);
        draft.headline = format!("{}の噴火による火山灰の警報・注意報を更新しました。", site.name);
        draft.list_ash_warnings("都道府県", "火山情報／都道府県等", prefectures);
        draft.list_ash_warnings("対象市町村等", CITY_CODES, cities);
        let texts = [
            leaf("VolcanoActivity", format!("{}から多量の火山灰が噴き出しました。", site.name)),
            leaf("VolcanoPrevention", "道路や電気、水道が使えなくなる場合に備えてください。"),
        ];
        draft.body.push(node("VolcanoInfoContent", texts));
        draft.body.push(node("AshSources", [node("AshSource", [site.area()])]));
        draft
    }

    fn list_ash_warnings<'a>(
        &mut self,
        layer: &str,
        code_type: &str,
        entries: impl Iterator<Item = (Node, Step<'a>)>,
    ) {
        let (head, body) = entries
            .map(|(area, step)| {
                let [before, after] = [step.before, step.after].map(|code| code.unwrap_or("00"));
                let (name, depth) = describe(after);
                let kind = named("Kind", (after, name));
                let head = node("Item", [kind.clone(), areas(code_type, [area.clone()])]);
                let last = named("LastKind", (before, describe(before).0));
                let body = node("Item", [kind.and([leaf("Condition", step.status())]), last, area]);
                (head, body.and(depth.map(|depth| leaf("AshDepthCategory", depth))))
            })
            .unzip();
        self.add_layer(&format!("{TITLE}（{layer}）"), head, body);
    }
}

fn describe(code: &str) -> (&'static str, Option<&'static str>) {
    match code {
        "00" => ("火山灰警報・注意報発表なし", None),
        "01" => ("火山灰注意報", Some("累積火山灰量０．１ｍｍ以上")),
        "02" => ("火山灰警報", Some("累積火山灰量３ｃｍ以上")),
        "03" => ("一段強い呼びかけ（仮）", Some("累積火山灰量３０ｃｍ以上")),
        _ => ("未知の警報", None),
    }
}
