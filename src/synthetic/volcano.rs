//! A volcano's level and warnings: VFVO50, VFVO51 and the marine warning VFSV.

use jiff::Timestamp;

use super::Draft;
use super::site::Site;
use super::step::Step;
use super::xml::{Node, areas, leaf, municipalities, named, node};

impl Draft {
    /// VFVO50. The cities' warning and measures follow from the level, as in `"13>14"`.
    pub fn volcano_warning(at: Timestamp, volcano: &str, step: &str, cities: &[&str]) -> Self {
        let (site, level) = (Site::new(volcano), Level::new(step));
        let [(warning_before, measure_before), (warning, measure)] =
            [level.before, level.after].map(warning_and_measure);
        let warning = if warning == "05" && warning_before != "05" { "04" } else { warning };
        let subject = match warning {
            "01" => "噴火警報（居住地域）",
            "02" => "噴火警報（火口周辺）",
            _ => kind_name(warning),
        };
        let mut draft = Self::new("VFVO50", "噴火警報・予報", at).with_volcano(&site, subject);
        draft.headline = format!("＜{}は{}＞", site.name, kind_name(level.after));
        draft.list_volcanoes("噴火警報・予報（対象火山）", &[(&site, &level)]);
        for (layer, before, after) in [
            ("対象市町村等", warning_before, warning),
            ("対象市町村の防災対応等", measure_before, measure),
        ] {
            let condition = match after {
                _ if before == after => "継続",
                "04" | "45" => "解除",
                _ if matches!(before, "05" | "45") => "発表",
                _ => "切替",
            };
            let cities = municipalities(cities.iter().copied());
            let item = node("Item", kinds(before, after, condition)).and([cities]);
            draft.add_layer(&format!("噴火警報・予報（{layer}）"), vec![item.clone()], vec![item]);
        }
        let (activity, advice) = match warning {
            "01" => (
                "山体の膨張と地震の増加が続いており、居住地域に届く噴火が起こるおそれがあります。",
                "噴石と火砕流が届く範囲では、自治体の指示に従って避難してください。",
            ),
            "04" | "05" => {
                ("地震は少なく、目立った変化はありません。", "火口の中には立ち入らないでください。")
            }
            _ => (
                "火山性地震がふだんより多い状態です。",
                "規制されている範囲に近づかないでください。",
            ),
        };
        draft.add_comments(activity, advice);
        draft
    }

    /// VFVO51, for one volcano or for many: `&[("506", "13"), ("511", "12")]`.
    pub fn volcano_status(at: Timestamp, volcanoes: &[(&str, &str)]) -> Self {
        const TITLE: &str = "火山の状況に関する解説情報";
        let listed: Vec<_> = volcanoes.iter().map(|(v, s)| (Site::new(v), Level::new(s))).collect();
        let subject = Site::new(if let [(only, _)] = volcanoes { only } else { "900" });
        let mut draft = Self::new("VFVO51", TITLE, at).with_volcano(&subject, TITLE);
        draft.serial = "1".into();
        draft.headline = format!("{}の現在の状況をお知らせします。", subject.name);
        let listed: Vec<_> = listed.iter().map(|(site, level)| (site, level)).collect();
        draft.list_volcanoes(&format!("{TITLE}（対象火山）"), &listed);
        draft.add_comments("観測を続けています。", "それぞれの火山の規制に従ってください。");
        draft
    }

    /// VFSV: a warning for a sea area around the volcano, or its lifting.
    pub fn marine_warning(at: Timestamp, volcano: &str, sea: super::Named, in_force: bool) -> Self {
        const TITLE: &str = "火山現象に関する海上警報・海上予報";
        let (step, subject, kinds) = match in_force {
            true => ("35>36", "噴火警報", kinds("33", "31", "発表")),
            false => ("36>35", "噴火警報解除", kinds("31", "32", "解除")),
        };
        let site = Site::new(volcano);
        let mut draft = Self::new("VFSV50", TITLE, at).with_volcano(&site, subject);
        draft.headline = draft.title.clone();
        draft.list_volcanoes("噴火警報・予報（対象火山）", &[(&site, &Level::new(step))]);
        let item = node("Item", kinds).and([areas("地方海上予報区", [named("Area", sea)])]);
        draft.add_layer(&format!("{TITLE}（対象海上予報区）"), vec![item.clone()], vec![item]);
        let advice = if in_force {
            "船舶は火山に近づかないでください。"
        } else {
            "航行できます。"
        };
        draft.add_comments("付近の海域を監視しています。", advice);
        draft
    }

    pub(super) fn with_volcano(self, site: &Site, subject: &str) -> Self {
        Self { title: site.title(subject), event_id: site.code.to_owned(), ..self }
    }

    /// Volcano telegrams give each list twice, in the head and in the body.
    pub(super) fn add_layer(&mut self, layer: &str, head: Vec<Node>, body: Vec<Node>) {
        self.information.push(node("Information", head).typed(layer));
        self.body.push(node("VolcanoInfo", body).typed(layer));
    }

    pub(super) fn add_comments(&mut self, activity: &str, advice: &str) {
        let texts = [
            leaf("VolcanoHeadline", &self.headline),
            leaf("VolcanoActivity", activity),
            leaf("VolcanoPrevention", advice),
        ];
        self.body.push(node("VolcanoInfoContent", texts));
    }

    /// Volcanoes with the same level share an item.
    fn list_volcanoes(&mut self, layer: &str, volcanoes: &[(&Site, &Level)]) {
        let items = |area: fn(&Site) -> Node| {
            let groups = volcanoes.chunk_by(|a, b| a.1 == b.1);
            let item = |group: &[(&Site, &Level)]| {
                let sites = areas("火山名", group.iter().map(|(site, _)| area(site)));
                node("Item", group[0].1.kinds()).and([sites])
            };
            groups.map(item).collect()
        };
        let bare = items(|site| named("Area", (site.code, site.name)));
        self.add_layer(layer, bare, items(|site| site.area()));
    }
}

/// A level is never lifted, so the step `"13"` means that the level continues, like `"13>13"`.
#[derive(PartialEq)]
struct Level<'a> {
    before: &'a str,
    after: &'a str,
}

impl<'a> Level<'a> {
    fn new(step: &'a str) -> Self {
        let step = Step::parse(step);
        Self { before: step.before.unwrap_or(step.code()), after: step.code() }
    }

    fn kinds(&self) -> [Node; 2] {
        let condition = match self.after.cmp(self.before) {
            std::cmp::Ordering::Less => "引下げ",
            std::cmp::Ordering::Equal => "継続",
            std::cmp::Ordering::Greater => "引上げ",
        };
        kinds(self.before, self.after, condition)
    }
}

fn kinds(before: &str, after: &str, condition: &str) -> [Node; 2] {
    [
        named("Kind", (after, kind_name(after))).and([leaf("Condition", condition)]),
        named("LastKind", (before, kind_name(before))).and([leaf("Condition", "")]),
    ]
}

/// The warning that a level gives the municipalities, and the measure that it asks of them.
fn warning_and_measure(level: &str) -> (&'static str, &'static str) {
    match level {
        "11" | "21" | "35" => ("05", "45"),
        "14" | "15" => ("01", "41"),
        "22" | "23" => ("02", "49"),
        "24" => ("01", "47"),
        "25" => ("01", "46"),
        "36" => ("03", "44"),
        _ => ("02", "43"),
    }
}

fn kind_name(code: &str) -> &'static str {
    match code {
        "01" => "噴火警報",
        "02" => "火口周辺警報",
        "03" => "噴火警報（周辺海域）",
        "04" => "噴火予報：警報解除",
        "05" => "噴火予報",
        "11" => "レベル１（活火山であることに留意）",
        "12" => "レベル２（火口周辺規制）",
        "13" => "レベル３（入山規制）",
        "14" => "レベル４（高齢者等避難）",
        "15" => "レベル５（避難）",
        "21" | "45" => "活火山であることに留意",
        "22" => "火口周辺危険",
        "23" => "入山危険",
        "24" => "山麓厳重警戒",
        "25" => "居住地域厳重警戒",
        "31" => "海上警報（噴火警報）",
        "32" => "海上警報（噴火警報解除）",
        "33" => "海上予報（噴火予報）",
        "35" => "活火山であることに留意（海底火山）",
        "36" => "周辺海域警戒",
        "41" => "噴火警報：避難等",
        "43" => "火口周辺警報：入山規制等",
        "44" => "噴火警報（周辺海域）：周辺海域警戒",
        "46" => "噴火警報：当該居住地域厳重警戒",
        "47" => "噴火警報：当該山麓厳重警戒",
        "49" => "火口周辺警報：火口周辺警戒",
        _ => "未知の区分",
    }
}
