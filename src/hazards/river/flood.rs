//! One flood of one river, from its first telegram to its lifting.

use super::RiverRow;
use crate::hazards::prelude::*;
use crate::hazards::warning::Phenomenon;
use crate::places::{RiverName, prefecture_of};

/// No flood is silent for this long.
const MAX_SILENCE: SignedDuration = SignedDuration::from_hours(7 * 24);

pub fn row(ctx: &BoardContext, history: &StreamHistory) -> Option<Row> {
    let extract = &history.revisions.first()?.extract;
    let Payload::River(newest) = &extract.payload else { return None };
    let row =
        Row::new(extract, &newest.river, &newest.kind, RowData::River(gather(history)?.into()));
    let earlier = history.revisions.get(1).map(|revision| &revision.extract);
    let is_first = earlier.is_some_and(|earlier| are_separate_floods(earlier, extract));
    let has_fallen = earlier.is_some_and(|earlier| {
        let was_higher =
            matches!(&earlier.payload, Payload::River(it) if it.severity() > newest.severity());
        was_higher && serial(earlier).map(|it| it.saturating_add(1)) >= serial(extract)
    });
    let unconfirmed = ctx.unconfirmed_reason_of(Category::Rivers, history);
    Some(Row { unconfirmed, is_onset: is_first || (newest.is_onset && !has_fallen), ..row })
}

/// Merges the telegrams of the current flood. `None` once the flood is lifted.
fn gather(history: &StreamHistory) -> Option<RiverRow> {
    let extract = &history.revisions.first()?.extract;
    let Payload::River(newest) = &extract.payload else { return None };
    let (event, severity) = (extract.scope.clone(), newest.severity()?);
    let mut flood =
        RiverRow { event, severity, areas: Vec::new(), prefectures: Vec::new(), flooded: None };
    let (mut later, mut is_same_level, mut are_towns_known) = (extract, true, false);
    for Revision { extract, .. } in &history.revisions {
        let Payload::River(river) = &extract.payload else { continue };
        if river.severity().is_none() || are_separate_floods(extract, later) {
            break;
        }
        (later, is_same_level) = (extract, is_same_level && river.severity() == Some(severity));
        // A list of only the flooded towns does not say which other towns are at risk.
        let is_flooded =
            |town: &CodeName| river.flooded.iter().flatten().any(|code| *code == town.code);
        are_towns_known |= !river.towns.iter().all(is_flooded);
        add(&mut flood.areas, &river.towns);
        add(&mut flood.prefectures, &river.prefectures);
        if let Some(towns) = river.flooded.as_ref().filter(|_| is_same_level) {
            flood.flooded.get_or_insert_default().extend(towns.iter().cloned());
        }
    }
    if are_towns_known {
        flood.prefectures.clear();
    }
    Some(flood)
}

/// How a flood limits a place's all-clear. A flood with no known areas may reach any place.
/// A flood with a missed telegram may reach any place in its prefectures.
pub fn coverage_for(history: &StreamHistory, place: &Place) -> Option<Coverage> {
    let flood = gather(history)?;
    if flood.is_placeless() {
        return Some(Coverage::Partial);
    }
    let is_named = flood.named().any(|area| place.touches_area(&area.code));
    let is_near = flood.named().filter_map(|it| prefecture_of(&it.code)).any(|it| place.is_in(it));
    (!is_named && is_near && lacks_a_telegram(history))
        .then_some(Coverage::Unconfirmed(Unconfirmed::Gap))
}

/// Silence about a river is an all-clear if reception can show that nothing was missed. If it cannot,
/// an all-clear needs a recent telegram of that river, since another river's says nothing of it.
pub fn coverage_of_river(ctx: &BoardContext, river: &RiverName) -> Coverage {
    let of_all_rivers = ctx.coverage_by_silence(Category::Rivers, None);
    if ctx.reception(Category::Rivers).has_complete_range {
        return of_all_rivers;
    }
    let is_own = |extract: &&Arc<Extract>| matches!(&extract.payload, Payload::River(it) if river.fits(&it.river.name));
    ctx.latest_telegrams().rfind(is_own).map_or(Coverage::None, |newest| {
        of_all_rivers.max(Coverage::of(ctx.unconfirmed_reason(Category::Rivers, newest.press)))
    })
}

/// Whether the serial numbers show a missed telegram, which may have named more towns.
fn lacks_a_telegram(history: &StreamHistory) -> bool {
    let is_lifting =
        |it: &Extract| matches!(&it.payload, Payload::River(it) if it.severity().is_none());
    let Some(newest) = history.revisions.first().map(|revision| &revision.extract) else {
        return false;
    };
    let Some(last) = serial(newest) else { return false };
    let (mut first, mut later) = (1, newest);
    for Revision { extract, .. } in &history.revisions[1..] {
        if are_separate_floods(extract, later) {
            break;
        }
        if is_lifting(extract) {
            first = serial(extract).filter(|it| Some(*it) < serial(later)).unwrap_or(1);
            break;
        }
        later = extract;
    }
    // Cancelled telegrams use up serial numbers too.
    let of_flood = history
        .read
        .iter()
        .filter(|it| it.press >= later.press || it.report >= later.report || first > 1);
    let have: BTreeSet<u32> = of_flood.filter_map(|it| serial(it)).collect();
    (first..last).any(|number| !have.contains(&number))
}

fn serial(extract: &Extract) -> Option<u32> {
    extract.serial.as_ref()?.parse().ok()
}

/// Whether two consecutive telegrams belong to different floods, because the lifting between was missed.
fn are_separate_floods(earlier: &Extract, later: &Extract) -> bool {
    let starts_again =
        serial(later).zip(serial(earlier)).is_some_and(|(later, earlier)| later < earlier);
    (starts_again && later.info_type == InfoType::Issue)
        || later.press.duration_since(earlier.press) > MAX_SILENCE
}

fn add(all: &mut Vec<CodeName>, more: &[CodeName]) {
    for area in more {
        if all.iter().all(|it| it.code != area.code) {
            all.push(area.clone());
        }
    }
}

/// Since 2026, the old types' 洪水警報 only repeats a river's telegram for the river's towns.
/// The first to arrive is the news. If both arrive together, the river's telegram is.
pub fn is_repeat(row: &Row, before: &Rows, after: &Rows) -> bool {
    let is_old_flood_warning =
        |it: &Row| matches!(&it.data, RowData::Warning(it) if it.phenomenon == Phenomenon::Flood);
    let covers = |source: &Row, repeated: &Row| {
        source.urgency() >= repeated.urgency()
            && source.issued.duration_since(repeated.issued).abs() <= COUNTERPART_WINDOW
    };
    let is_in = |copy: &Row, area: &CodeName| {
        Place::Area(copy.subject.code.to_string()).touches_area(&area.code)
    };
    if is_old_flood_warning(row) {
        let names_town = |river: &Row| river.areas().iter().any(|area| is_in(row, area));
        return after.of(Category::Rivers).any(|river| covers(river, row) && names_town(river));
    }
    let RowData::River(flood) = &row.data else { return false };
    // A second river in those towns is news of its own.
    let was_reported = |town: &CodeName| {
        before
            .of(Category::Warnings)
            .any(|it| is_old_flood_warning(it) && covers(it, row) && is_in(it, town))
            && !before.of(Category::Rivers).any(|it| covers(it, row) && it.areas().contains(&town))
    };
    !flood.areas.is_empty() && flood.areas.iter().all(was_reported)
}
