//! The state of each volcano apart from its rows.

use super::Eruption;
use super::level::NATIONWIDE;
use crate::hazards::prelude::*;
use crate::places::{self, Point};

/// The state of one volcano. Without `level`, the level is unknown, which is not the same as level 1.
#[derive(Clone, Debug, Default)]
pub struct VolcanoState {
    pub volcano: CodeName,
    pub point: Option<Point>,
    /// The telegram that gives the volcano's level.
    pub level: Option<Arc<Extract>>,
    /// The newest eruption report, however old.
    pub eruption: Option<Arc<Extract>>,
    pub marine: Vec<AreaKind>,
    /// A cancellation that is at least as new as the volcano's level.
    pub withdrawn: Option<Arc<Extract>>,
}

impl VolcanoState {
    pub fn last_eruption(&self) -> Option<&Eruption> {
        match &self.eruption.as_ref()?.payload {
            Payload::Eruption(eruption) => Some(eruption),
            _ => None,
        }
    }
}

/// `rows` are the level and eruption rows.
pub fn read(ctx: &BoardContext, rows: &[Row]) -> BTreeMap<Text, VolcanoState> {
    let mut volcanoes = BTreeMap::new();
    for extract in ctx.latest_telegrams() {
        match &extract.payload {
            Payload::Levels(payload) => {
                for level in &payload.levels {
                    let volcano = entry_for(&mut volcanoes, &level.volcano, level.point);
                    let sets_row = |row: &Row| {
                        row.subject.code == level.volcano.code && row.telegram == extract.id
                    };
                    if volcano.level.is_none() || rows.iter().any(sets_row) {
                        volcano.level = Some(extract.clone());
                    }
                }
            }
            Payload::Eruption(eruption) => {
                let volcano = entry_for(&mut volcanoes, &eruption.volcano, eruption.point);
                if volcano.last_eruption().is_none_or(|last| last.time <= eruption.time) {
                    volcano.eruption = Some(extract.clone());
                }
            }
            Payload::Marine(marine) => {
                let zones = &mut entry_for(&mut volcanoes, &marine.volcano, None).marine;
                zones.retain(|old| marine.zones.iter().all(|it| it.area.code != old.area.code));
                zones.extend(marine.zones.iter().cloned());
            }
            _ => {}
        }
    }
    for cancellation in ctx.cancellations() {
        let named = match &cancellation.payload {
            Payload::Levels(payload) => payload.levels.iter().map(|level| &level.volcano).collect(),
            Payload::Eruption(eruption) => vec![&eruption.volcano],
            _ => Vec::new(),
        };
        for named_volcano in
            named.into_iter().filter(|named_volcano| named_volcano.code != NATIONWIDE)
        {
            let volcano = entry_for(&mut volcanoes, named_volcano, None);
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

fn entry_for<'a>(
    volcanoes: &'a mut BTreeMap<Text, VolcanoState>,
    named_volcano: &CodeName,
    point: Option<Point>,
) -> &'a mut VolcanoState {
    let volcano = volcanoes.entry(named_volcano.code.clone()).or_default();
    // A cancellation gives the code alone.
    if !named_volcano.name.is_empty() || volcano.volcano.code.is_empty() {
        volcano.volcano = named_volcano.clone();
    }
    volcano.point = point.or(volcano.point).or_else(|| places::volcano(&named_volcano.code)?.point);
    volcano
}
