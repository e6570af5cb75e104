//! The extracts of the level, eruption and marine telegrams.

use crate::hazards::extract::located;
use crate::hazards::prelude::*;
use crate::places::Point;
use crate::telegram::volcano::{Area, Report, Volcano};
use crate::telegram::{Head, volcano_list};

/// JMA's list of all volcano warnings in force. The list is not a telegram, but is stored like one.
pub const LIST_TYPE: &str = "VOLIST";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Levels {
    pub levels: Vec<VolcanoLevel>,
    /// JMA's paragraphs.
    pub text: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct VolcanoLevel {
    pub volcano: CodeName,
    pub kind: CodeName,
    pub previous: Option<CodeName>,
    pub point: Option<Point>,
    /// A warning says what each municipality is to do. An activity report does not.
    pub has_measures: bool,
    pub measures: Vec<AreaKind>,
    /// For an entry of JMA's list: when the volcano's warning was issued.
    pub listed: Option<Timestamp>,
}

impl Levels {
    pub fn of(&self, volcano: &str) -> Option<&VolcanoLevel> {
        self.levels.iter().find(|level| level.volcano.code == volcano)
    }
}

impl PayloadRules for Levels {
    fn places(&self) -> Vec<&CodeName> {
        let volcanoes = self.levels.iter().map(|level| &level.volcano);
        volcanoes.chain(self.levels.iter().flat_map(|it| &it.measures).map(|it| &it.area)).collect()
    }

    /// The nationwide report need not list the same volcanoes each time.
    fn subjects(&self, extract: &Extract) -> Vec<Text> {
        let listed =
            self.levels.iter().filter(|it| !extract.is_cancellation() && it.listed.is_none());
        listed.map(|level| format_compact!("{}/{}", extract.scope, level.volcano.code)).collect()
    }

    /// The previous telegram shows whether one was missed. The previous list shows which volcanoes were dropped.
    fn depth(&self) -> usize {
        2
    }

    /// A warning's correction names the same previous level as the warning.
    fn may_correct(&self, earlier: &Payload) -> bool {
        match (&self.levels[..], earlier) {
            ([level], Payload::Levels(earlier)) if level.has_measures => {
                earlier.levels.iter().any(|it| it.previous == level.previous)
            }
            _ => true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marine {
    pub volcano: CodeName,
    pub zones: Vec<AreaKind>,
}

impl PayloadRules for Marine {
    fn places(&self) -> Vec<&CodeName> {
        vec![&self.volcano]
    }

    fn subjects(&self, extract: &Extract) -> Vec<Text> {
        self.zones.iter().map(|it| format_compact!("{}/{}", extract.scope, it.area.code)).collect()
    }
}

impl AreaKind {
    /// For a sea area: 32 is a warning lifted, and 33 a mere forecast.
    pub fn is_marine_warning(&self) -> bool {
        !matches!(self.kind.code.as_str(), "32" | "33")
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Eruption {
    pub volcano: CodeName,
    pub kind: CodeName,
    pub time: Timestamp,
    pub point: Option<Point>,
    pub plume: Plume,
    /// The municipalities that an eruption flash names.
    pub areas: Vec<CodeName>,
}

impl PayloadRules for Eruption {
    fn subjects(&self, _: &Extract) -> Vec<Text> {
        Vec::new()
    }

    fn places(&self) -> Vec<&CodeName> {
        self.areas.iter().chain([&self.volcano]).collect()
    }

    fn is_short_lived(&self) -> bool {
        true
    }

    fn is_event(&self) -> bool {
        true
    }

    fn last_of(&self) -> Option<&CodeName> {
        Some(&self.volcano)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plume {
    /// Metres above the crater.
    pub height: Option<u32>,
    /// JMA's qualifier: 以上, 雲に入る, 不明.
    pub condition: Option<Text>,
    pub direction: Option<Text>,
}

pub fn read(head: &Head, type_code: &str, body: &Report) -> Option<Payload> {
    let (target, volcano) = (body.volcanoes().next(), volcano_of(head, body));
    Some(match type_code {
        "VFVO50" | "VFVO51" => Payload::Levels(levels(head, body, type_code == "VFVO50")),
        "VFSV" => Payload::Marine(Marine { volcano, zones: area_kinds(&body.ocean_zones) }),
        "VFVO52" | "VFVO56" | "VFVO60" => {
            let seen = body.eruption.as_ref().and_then(|it| it.event_date_time.as_ref());
            let time = seen.map(|time| &time.value).or(head.target_date_time.as_ref());
            let cities = body.cities.iter().flatten();
            Payload::Eruption(Eruption {
                volcano,
                kind: target
                    .map(|it| CodeName::new(&it.kind.code, &it.kind.name))
                    .unwrap_or_default(),
                time: time.unwrap_or(&head.report_date_time).timestamp(),
                point: target.and_then(summit),
                plume: plume(body),
                areas: cities.map(|city| CodeName::new(&city.code, &city.name)).collect(),
            })
        }
        _ => return None,
    })
}

/// A cancellation has no target, but its EventID ends in the volcano: `506`, `20140927120000_312`.
pub fn volcano_of(head: &Head, body: &Report) -> CodeName {
    let by_event = head.event_id.as_deref().and_then(|event| event.rsplit('_').next());
    match body.volcanoes().next() {
        Some(target) => CodeName::new(&target.code, &target.name),
        None => CodeName::new(by_event.unwrap_or_default(), ""),
    }
}

fn levels(head: &Head, body: &Report, has_measures: bool) -> Levels {
    let measures =
        body.disaster_preventions.as_ref().filter(|it| !it.is_empty()).or(body.cities.as_ref());
    let level = |volcano: &Volcano| VolcanoLevel {
        volcano: CodeName::new(&volcano.code, &volcano.name),
        kind: CodeName::new(&volcano.kind.code, &volcano.kind.name),
        previous: volcano.kind.last_kind.clone().filter(|kind| !kind.code.is_empty()),
        point: summit(volcano),
        has_measures,
        measures: measures.filter(|_| has_measures).map(|it| area_kinds(it)).unwrap_or_default(),
        listed: None,
    };
    let mut levels: Vec<VolcanoLevel> = body.volcanoes().map(level).collect();
    if levels.is_empty() {
        levels.push(VolcanoLevel { volcano: volcano_of(head, body), ..VolcanoLevel::default() });
    }
    let comments = body.comments.iter();
    let paragraphs =
        comments.flat_map(|it| [&it.headline, &it.activity, &it.prevention, &it.next_advisor]);
    let text = paragraphs.chain([&body.text]).flatten().map(|text| text.to_string()).collect();
    Levels { levels, text }
}

pub fn read_list(list: &volcano_list::Report) -> Payload {
    let measure =
        |it: &volcano_list::Measure| AreaKind { area: it.area.clone(), kind: it.kind.clone() };
    let level = |entry: &volcano_list::Entry| VolcanoLevel {
        volcano: entry.volcano.clone(),
        kind: entry.kind.clone(),
        previous: entry.last_kind_code.as_deref().and_then(kind_of),
        point: None,
        has_measures: true,
        measures: entry.measures.iter().map(measure).collect(),
        listed: Some(entry.report_date_time.timestamp()),
    };
    Payload::Levels(Levels { levels: list.entries.iter().map(level).collect(), text: Vec::new() })
}

/// The list gives the previous level only as a code, so the name is looked up here.
fn kind_of(code: &str) -> Option<CodeName> {
    let name = match code {
        "11" => "レベル１（活火山であることに留意）",
        "12" => "レベル２（火口周辺規制）",
        "13" => "レベル３（入山規制）",
        "14" => "レベル４（高齢者等避難）",
        "15" => "レベル５（避難）",
        "21" => "活火山であることに留意",
        "22" => "火口周辺危険",
        "23" => "入山危険",
        "24" => "山麓厳重警戒",
        "25" => "居住地域厳重警戒",
        "35" => "活火山であることに留意（海底火山）",
        "36" => "周辺海域警戒",
        _ => return None,
    };
    Some(CodeName::new(code, name))
}

pub fn plume(body: &Report) -> Plume {
    let plume =
        body.eruption.as_ref().and_then(|it| it.color_plume.as_ref().or(it.white_plume.as_ref()));
    let height = plume.and_then(|plume| plume.height_above_crater.as_ref());
    Plume {
        height: height.and_then(|height| height.value.as_ref()?.parse().ok()),
        condition: height.and_then(|height| height.condition.clone()),
        direction: plume.and_then(|plume| plume.direction.as_ref()?.value.clone()),
    }
}

pub fn area_kinds(areas: &[Area]) -> Vec<AreaKind> {
    let listed = areas.iter().flat_map(|area| area.kinds.iter().map(move |kind| (area, kind)));
    listed
        .map(|(area, kind)| AreaKind {
            area: CodeName::new(&area.code, &area.name),
            kind: CodeName::new(&kind.code, &kind.name),
        })
        .collect()
}

pub fn summit(volcano: &Volcano) -> Option<Point> {
    volcano.coordinate.as_ref().and_then(located)
}
