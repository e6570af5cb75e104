//! All that is known of each volcano, beside its rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Eruption;
use crate::hazards::{AreaKind, Content, Digest, Pair, Text};
use crate::places::Point;

/// All that is known of one volcano. Without `level`, its level is unknown, which is not level 1.
#[derive(Clone, Debug, Default)]
pub struct VolcanoState {
    pub volcano: Pair,
    pub point: Option<Point>,
    /// The newest VFVO50 or VFVO51 that lists it.
    pub level: Option<Arc<Digest>>,
    /// The newest eruption report, however old.
    pub eruption: Option<Arc<Digest>>,
    pub marine: Vec<AreaKind>,
    /// A cancellation that is the last word on it.
    pub withdrawn: Option<Arc<Digest>>,
}

impl VolcanoState {
    pub fn last_eruption(&self) -> Option<&Eruption> {
        match &self.eruption.as_ref()?.content {
            Content::Eruption(eruption) => Some(eruption),
            _ => None,
        }
    }
}

/// `heads` is oldest first, so the newest telegram has the last word.
pub fn read(heads: &[Arc<Digest>]) -> BTreeMap<Text, VolcanoState> {
    let mut volcanoes = BTreeMap::new();
    for digest in heads {
        match &digest.content {
            Content::Levels(content) => {
                for level in &content.levels {
                    let volcano = heard_of(&mut volcanoes, &level.volcano, level.point);
                    volcano.withdrawn = digest.is_cancellation().then(|| digest.clone());
                    if !digest.is_cancellation() {
                        volcano.level = Some(digest.clone());
                    }
                }
            }
            Content::Eruption(eruption) => {
                let volcano = heard_of(&mut volcanoes, &eruption.volcano, eruption.point);
                if digest.is_cancellation() {
                    volcano.withdrawn = Some(digest.clone());
                } else if volcano.last_eruption().is_none_or(|last| last.time <= eruption.time) {
                    volcano.eruption = Some(digest.clone());
                }
            }
            Content::Marine(marine) if !digest.is_cancellation() => {
                let zones = &mut heard_of(&mut volcanoes, &marine.volcano, None).marine;
                zones.retain(|known| marine.zones.iter().all(|it| it.area.code != known.area.code));
                zones.extend(marine.zones.iter().cloned());
            }
            _ => {}
        }
    }
    volcanoes
}

fn heard_of<'a>(
    volcanoes: &'a mut BTreeMap<Text, VolcanoState>,
    pair: &Pair,
    point: Option<Point>,
) -> &'a mut VolcanoState {
    let volcano = volcanoes.entry(pair.code.clone()).or_default();
    // A cancellation gives the code alone.
    if !pair.name.is_empty() || volcano.volcano.code.is_empty() {
        volcano.volcano = pair.clone();
    }
    volcano.point = point.or(volcano.point);
    volcano
}
