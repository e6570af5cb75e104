//! All that is known of each volcano, beside its rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Eruption;
use super::level::NATIONWIDE;
use crate::hazards::prelude::*;
use crate::places::{self, Point};

/// All that is known of one volcano. Without `level`, its level is unknown, which is not level 1.
#[derive(Clone, Debug, Default)]
pub struct VolcanoState {
    pub volcano: CodeName,
    pub point: Option<Point>,
    /// The telegram that gives its level.
    pub level: Option<Arc<Extract>>,
    /// The newest eruption report, however old.
    pub eruption: Option<Arc<Extract>>,
    pub marine: Vec<AreaKind>,
    /// A cancellation that is the last word on it.
    pub withdrawn: Option<Arc<Extract>>,
}

impl VolcanoState {
    pub fn last_eruption(&self) -> Option<&Eruption> {
        match &self.eruption.as_ref()?.content {
            Payload::Eruption(eruption) => Some(eruption),
            _ => None,
        }
    }
}

/// `rows` are the volcanoes' own.
pub fn read(known: &BoardContext, rows: &[Row]) -> BTreeMap<Text, VolcanoState> {
    let mut volcanoes = BTreeMap::new();
    for extract in known.latest_telegrams() {
        match &extract.content {
            Payload::Levels(content) => {
                for level in &content.levels {
                    let volcano = heard_of(&mut volcanoes, &level.volcano, level.point);
                    let sets_row = |row: &Row| {
                        row.subject.code == level.volcano.code && row.telegram == extract.id
                    };
                    if volcano.level.is_none() || rows.iter().any(sets_row) {
                        volcano.level = Some(extract.clone());
                    }
                }
            }
            Payload::Eruption(eruption) => {
                let volcano = heard_of(&mut volcanoes, &eruption.volcano, eruption.point);
                if volcano.last_eruption().is_none_or(|last| last.time <= eruption.time) {
                    volcano.eruption = Some(extract.clone());
                }
            }
            Payload::Marine(marine) => {
                let zones = &mut heard_of(&mut volcanoes, &marine.volcano, None).marine;
                zones.retain(|known| marine.zones.iter().all(|it| it.area.code != known.area.code));
                zones.extend(marine.zones.iter().cloned());
            }
            _ => {}
        }
    }
    for cancellation in known.cancellations() {
        let named = match &cancellation.content {
            Payload::Levels(content) => content.levels.iter().map(|level| &level.volcano).collect(),
            Payload::Eruption(eruption) => vec![&eruption.volcano],
            _ => Vec::new(),
        };
        for pair in named.into_iter().filter(|pair| pair.code != NATIONWIDE) {
            let volcano = heard_of(&mut volcanoes, pair, None);
            if volcano
                .level
                .iter()
                .chain(&volcano.withdrawn)
                .all(|it| it.press <= cancellation.press)
            {
                volcano.withdrawn = Some(cancellation.clone());
            }
        }
    }
    volcanoes
}

fn heard_of<'a>(
    volcanoes: &'a mut BTreeMap<Text, VolcanoState>,
    pair: &CodeName,
    point: Option<Point>,
) -> &'a mut VolcanoState {
    let volcano = volcanoes.entry(pair.code.clone()).or_default();
    // A cancellation gives the code alone.
    if !pair.name.is_empty() || volcano.volcano.code.is_empty() {
        volcano.volcano = pair.clone();
    }
    volcano.point = point.or(volcano.point).or_else(|| places::volcano(&pair.code)?.point);
    volcano
}
