//! Volcano levels, with the eruptions and marine warnings that show beside them.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::{Detail, Row};
use crate::digest::{AreaKind, Content, Digest, Eruption, Level, Levels, Pair, Text};
use crate::places::Point;

/// All that is known of one volcano. Without `level`, its level is unknown, which is not level 1.
#[derive(Clone, Debug, Default)]
pub struct Volcano {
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

impl Volcano {
    pub fn last_eruption(&self) -> Option<&Eruption> {
        match &self.eruption.as_ref()?.content {
            Content::Eruption(eruption) => Some(eruption),
            _ => None,
        }
    }
}

/// `heads` is oldest first, so the newest telegram has the last word.
pub fn read(heads: &[Arc<Digest>], now: Timestamp, rows: &mut Vec<Row>) -> BTreeMap<Text, Volcano> {
    let mut volcanoes = BTreeMap::new();
    let mut levels: BTreeMap<&str, Row> = BTreeMap::new();
    let mut eruptions = Vec::new();
    for digest in heads {
        match &digest.content {
            Content::Levels(content) if digest.is_cancellation() => {
                for level in &content.levels {
                    heard_of(&mut volcanoes, &level.volcano, None).withdrawn = Some(digest.clone());
                }
            }
            Content::Eruption(eruption) if digest.is_cancellation() => {
                heard_of(&mut volcanoes, &eruption.volcano, None).withdrawn = Some(digest.clone());
            }
            _ if digest.is_cancellation() => {}
            Content::Levels(content) => {
                for level in &content.levels {
                    let volcano = heard_of(&mut volcanoes, &level.volcano, level.point);
                    volcano.level = Some(digest.clone());
                    volcano.withdrawn = None;
                    let older = levels.remove(level.volcano.code.as_str());
                    levels.insert(&level.volcano.code, level_row(digest, content, level, older));
                }
            }
            Content::Eruption(eruption) => {
                let volcano = heard_of(&mut volcanoes, &eruption.volcano, eruption.point);
                if volcano.last_eruption().is_none_or(|last| last.time <= eruption.time) {
                    volcano.eruption = Some(digest.clone());
                }
                eruptions.push((digest, eruption));
            }
            Content::Marine(marine) => {
                let zones = &mut heard_of(&mut volcanoes, &marine.volcano, None).marine;
                zones.retain(|known| {
                    marine.zones.iter().all(|zone| zone.area.code != known.area.code)
                });
                zones.extend(marine.zones.iter().cloned());
            }
            _ => {}
        }
    }
    rows.extend(levels.into_values());
    rows.extend(eruption_rows(&eruptions).filter(|row| !row.has_run_out(now)));
    volcanoes
}

fn heard_of<'a>(
    volcanoes: &'a mut BTreeMap<Text, Volcano>,
    pair: &Pair,
    point: Option<Point>,
) -> &'a mut Volcano {
    let volcano = volcanoes.entry(pair.code.clone()).or_default();
    // A cancellation gives the code alone.
    if !pair.name.is_empty() || volcano.volcano.code.is_empty() {
        volcano.volcano = pair.clone();
    }
    volcano.point = point.or(volcano.point);
    volcano
}

fn level_row(digest: &Digest, content: &Levels, level: &Level, older: Option<Row>) -> Row {
    let mut previous = level.previous.clone().filter(|previous| previous.code != level.kind.code);
    let mut measures = content.measures.clone();
    // A bulletin repeats the level without the warning's measures. They hold only while the level does.
    if let Some(Row {
        kind, detail: Detail::Volcano { previous: before, measures: standing }, ..
    }) = older
        && kind.code == level.kind.code
        && digest.type_code != "VFVO50"
    {
        previous = previous.or(before);
        measures = standing;
    }
    Row::new(digest, &level.volcano, &level.kind, Detail::Volcano { previous, measures })
}

fn eruption_rows<'a>(reports: &'a [(&Arc<Digest>, &Eruption)]) -> impl Iterator<Item = Row> + 'a {
    // The plume-direction report repeats an eruption that has usually been reported already.
    let repeats = |digest: &Digest, eruption: &Eruption| {
        digest.type_code == "VFVO60"
            && reports.iter().any(|(other, report)| {
                other.type_code != "VFVO60"
                    && report.volcano.code == eruption.volcano.code
                    && report.time == eruption.time
            })
    };
    reports.iter().filter(move |(digest, eruption)| !repeats(digest, eruption)).map(
        |(digest, eruption)| {
            let detail = Detail::Eruption {
                event: digest.scope.clone(),
                time: eruption.time,
                plume: eruption.plume.clone(),
                areas: eruption.areas.clone(),
            };
            Row::new(digest, &eruption.volcano, &eruption.kind, detail)
        },
    )
}
