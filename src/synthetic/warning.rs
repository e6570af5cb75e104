//! Weather warnings: VPWW53 to VPWW61, and the layers that the summary shares with them.

use jiff::Timestamp;

use super::forecast::{self, term};
use super::hazard::{Era, Hazard, RANKS, kind_name};
use super::step::Step;
use super::xml::{CITY_CODES, FORECAST_CODES, Node, areas, floor, hours, leaf, named, node, time};
use super::{City, Draft, Named};

/// One area in one layer of a telegram.
pub struct Entry<'a> {
    pub area: Named<'a>,
    pub steps: Vec<Step<'a>>,
    /// When the area's warnings were last issued. Only a summary has this.
    pub since: Option<Timestamp>,
}

impl Draft {
    /// `type_code` is VPWW53 to VPWW61, or VXWW50, whose one code is 3.
    pub fn warning(type_code: &str, at: Timestamp, forecast_area: Named, cities: &[City]) -> Self {
        let entries: Vec<_> = cities
            .iter()
            .map(|&(code, name, steps)| Entry::new((code, name), steps, None))
            .collect();
        let (control_title, subject) = match type_code {
            "VXWW50" => return Self::landslide_alert(at, forecast_area, &entries),
            "VPWW53" => ("気象特別警報・警報・注意報", "気象警報・注意報"),
            "VPWW54" => ("気象警報・注意報（Ｈ２７）", "気象警報・注意報"),
            "VPWW55" => ("気象警報・注意報（Ｒ０６）（大雨）", "大雨警報・注意報"),
            "VPWW56" => ("気象警報・注意報（Ｒ０６）（土砂）", "土砂災害警報・注意報"),
            "VPWW57" => ("気象警報・注意報（Ｒ０６）（高潮）", "高潮警報・注意報"),
            "VPWW58" => ("気象警報・注意報（Ｒ０６）（暴風）", "暴風（雪）警報・注意報"),
            "VPWW59" => ("気象警報・注意報（Ｒ０６）（波浪）", "波浪警報・注意報"),
            "VPWW60" => ("気象警報・注意報（Ｒ０６）（大雪）", "大雪警報・注意報"),
            "VPWW61" => (
                "気象警報・注意報（Ｒ０６）（その他注意報）",
                "雷・融雪・濃霧・乾燥・なだれ・低温・霜・着雪・着氷注意報",
            ),
            _ => panic!("{type_code} is not a warning telegram"),
        };
        let whole = Entry::worst_of(forecast_area, &entries);
        let mut draft = Self::new(type_code, control_title, at);
        draft.title = [forecast_area.1, subject].concat();
        draft.headline = whole.headline(draft.era());
        draft.fill_layers(&[whole], &entries);
        if type_code == "VPWW54" {
            draft.body.extend(forecast::series_of_warnings(at, cities));
        }
        draft
    }

    fn era(&self) -> Era {
        if matches!(&*self.type_code, "VPWW53" | "VPWW54") {
            Era::Before2026
        } else {
            Era::Since2026
        }
    }

    /// The forecast areas stand in for the two middle layers, as where a prefecture is undivided.
    pub(super) fn fill_layers(&mut self, forecast_areas: &[Entry], cities: &[Entry]) {
        self.info_kind = "気象警報・注意報".to_owned();
        self.version = match &*self.type_code {
            "VPWW53" => "1.1_2",
            "VPWW54" => "1.2_2",
            _ => "1.5_0",
        };
        for layer in ["府県予報区等", "一次細分区域等", "市町村等をまとめた地域等", "市町村等"]
        {
            let is_city = layer == "市町村等";
            let (entries, codes) =
                if is_city { (cities, CITY_CODES) } else { (forecast_areas, FORECAST_CODES) };
            let layer = format!("気象警報・注意報（{layer}）");
            let mentioned = entries.iter().filter(|entry| !entry.steps.is_empty());
            let head: Vec<_> = mentioned.map(|entry| entry.head_item(codes, self.era())).collect();
            if !head.is_empty() {
                self.information.push(node("Information", head).typed(&layer));
            }
            let items: Vec<_> = entries.iter().map(|entry| self.item(entry, is_city)).collect();
            self.body.push(node("Warning", items).typed(&layer));
        }
    }

    fn item(&self, entry: &Entry, is_city: bool) -> Node {
        let since = entry.since.map(|since| time("DateTime", since).typed("発表時刻"));
        let area = named("Area", entry.area);
        if entry.steps.is_empty() {
            let nothing = node("Kind", [leaf("Status", "発表警報・注意報はなし")]).and(since);
            return node("Item", [nothing, area]);
        }
        let kinds = entry.steps.iter().map(|step| {
            let properties = step.after.filter(|_| is_city).map(|code| self.properties(code));
            self.kind(step).and(since.clone()).and(properties.into_iter().flatten())
        });
        let changed = entry.steps.iter().any(Step::changes);
        let change = if changed { "警報・注意報種別に変化有" } else { "変化無" };
        let extent = (!is_city).then(|| [leaf("FullStatus", "一部"), leaf("EditingMark", 0)]);
        node("Item", kinds)
            .and([area, leaf("ChangeStatus", change)])
            .and(extent.into_iter().flatten())
    }

    fn kind(&self, step: &Step) -> Node {
        let kind = |tag, code| named(tag, (code, &kind_name(code, self.era())));
        let status = match (step.before.and_then(rank), step.after.and_then(rank)) {
            (Some(before), Some(after)) if after < before => {
                format!("{}から{}", RANKS[before], RANKS[after])
            }
            _ => step.status().to_owned(),
        };
        let next = Hazard::by_code(step.code())
            .filter(|_| step.rising && self.era() == Era::Before2026)
            .and_then(|(hazard, rank)| hazard.code(if rank == 0 { 1 } else { 3 }))
            .map(|code| {
                let start = floor(self.reported, 3) + hours(3);
                let name = kind_name(code, self.era());
                let sentence =
                    format!("{}までに{name}に切り替える可能性が高い", term(start).concat());
                let when = time("DateTime", start)
                    .attr("significant", "yyyy-mm-ddThh")
                    .attr("precision", "PT3H");
                node("NextKinds", [kind("NextKind", code).and([when, leaf("Sentence", sentence)])])
            });
        kind("Kind", step.code())
            .and([leaf("Status", status)])
            .and(step.before.map(|code| kind("LastKind", code)))
            .and(next)
    }

    fn properties(&self, code: &str) -> Vec<Node> {
        match (Hazard::by_code(code), self.era()) {
            (Some((hazard, rank)), Era::Since2026) => {
                forecast::properties(hazard, rank, self.reported)
            }
            _ => Vec::new(),
        }
    }
}

fn rank(code: &str) -> Option<usize> {
    Hazard::by_code(code).map(|(_, rank)| rank)
}

impl<'a> Entry<'a> {
    pub fn new(area: Named<'a>, steps: &[&'a str], since: Option<Timestamp>) -> Self {
        Self { area, steps: steps.iter().copied().map(Step::parse).collect(), since }
    }

    /// The entry of a wider area: for each hazard, the worst warning among the cities.
    pub fn worst_of(area: Named<'a>, cities: &[Self]) -> Self {
        let hazard =
            |step: &Step<'a>| Hazard::by_code(step.code()).map_or(step.code(), |h| h.0.key);
        let worse = |a, b| std::cmp::max_by_key(a, b, |code: &Option<&str>| code.map(rank));
        let mut steps: Vec<Step> = Vec::new();
        for step in cities.iter().flat_map(|city| &city.steps) {
            match steps.iter_mut().find(|worst| hazard(worst) == hazard(step)) {
                Some(worst) => {
                    worst.before = worse(worst.before, step.before);
                    worst.after = worse(worst.after, step.after);
                }
                None => steps.push(Step { rising: false, ..*step }),
            }
        }
        Self { area, steps, since: cities.iter().filter_map(|city| city.since).max() }
    }

    fn in_force(&self) -> impl Iterator<Item = &'a str> {
        self.steps.iter().filter_map(|step| step.after)
    }

    fn headline(&self, era: Era) -> String {
        let names: Vec<_> = self.in_force().map(|code| kind_name(code, era)).collect();
        let advice = match self.in_force().filter_map(rank).max() {
            Some(3) => "命を守る行動をとってください。",
            Some(2) => "危険な場所から離れてください。",
            Some(1) => "避難の準備を進めてください。",
            _ => "今後の情報に気を配ってください。",
        };
        if names.is_empty() {
            return format!("{}では、該当する警報・注意報はなくなりました。", self.area.1);
        }
        format!("{}に{}が出ています。{advice}", self.area.1, names.join("、"))
    }

    fn head_item(&self, code_type: &str, era: Era) -> Node {
        let lifted = self.in_force().next().is_none().then_some("00");
        let kinds = self.in_force().chain(lifted).map(|c| named("Kind", (c, &kind_name(c, era))));
        node("Item", kinds).and([areas(code_type, [named("Area", self.area)])])
    }
}
