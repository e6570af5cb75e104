//! One flood of one river, from its first telegram to its lifting.

use std::collections::BTreeSet;

use super::RiverRow;
use crate::hazards::prelude::*;
use crate::hazards::warning::Phenomenon;
use crate::places::prefecture_of;

/// No flood is silent for this long.
const APART: SignedDuration = SignedDuration::from_hours(7 * 24);

pub fn row(known: &BoardContext, episode: &StreamHistory) -> Option<Row> {
    let extract = &episode.steps.first()?.extract;
    let Payload::River(newest) = &extract.content else { return None };
    let row =
        Row::new(extract, &newest.river, &newest.kind, RowData::River(gather(episode)?.into()));
    let earlier = episode.steps.get(1).map(|step| &step.extract);
    let is_first = earlier.is_some_and(|earlier| are_apart(earlier, extract));
    let has_fallen = earlier.is_some_and(|earlier| {
        let is_graver =
            matches!(&earlier.content, Payload::River(it) if it.severity() > newest.severity());
        is_graver && serial(earlier).map(|it| it.saturating_add(1)) >= serial(extract)
    });
    let unconfirmed = known.unconfirmed_reason_of(Category::Rivers, episode);
    Some(Row { unconfirmed, is_onset: is_first || (newest.is_onset && !has_fallen), ..row })
}

/// What its telegrams say together. `None` once it is lifted.
fn gather(episode: &StreamHistory) -> Option<RiverRow> {
    let extract = &episode.steps.first()?.extract;
    let Payload::River(newest) = &extract.content else { return None };
    let (event, severity) = (extract.scope.clone(), newest.severity()?);
    let mut flood =
        RiverRow { event, severity, areas: Vec::new(), prefectures: Vec::new(), flooded: None };
    let (mut later, mut is_same_level, mut is_reach_known) = (extract, true, false);
    for Revision { extract, .. } in &episode.steps {
        let Payload::River(told) = &extract.content else { continue };
        if told.severity().is_none() || are_apart(extract, later) {
            break;
        }
        (later, is_same_level) = (extract, is_same_level && told.severity() == Some(severity));
        // Where water has escaped says nothing of where else it may.
        let is_flooded =
            |town: &CodeName| told.flooded.iter().flatten().any(|code| *code == town.code);
        is_reach_known |= !told.towns.iter().all(is_flooded);
        add(&mut flood.areas, &told.towns);
        add(&mut flood.prefectures, &told.prefectures);
        if let Some(towns) = told.flooded.as_ref().filter(|_| is_same_level) {
            flood.flooded.get_or_insert_default().extend(towns.iter().cloned());
        }
    }
    if is_reach_known {
        flood.prefectures.clear();
    }
    Some(flood)
}

/// A flood that cannot be placed may be anyone's, and one that lacks a telegram a neighbour's.
pub fn doubt_for(episode: &StreamHistory, place: &Place) -> Option<Coverage> {
    let flood = gather(episode)?;
    if flood.is_placeless() {
        return Some(Coverage::Partial);
    }
    let is_named = flood.named().any(|area| place.touches_area(&area.code));
    let is_near = flood.named().filter_map(|it| prefecture_of(&it.code)).any(|it| place.is_in(it));
    (!is_named && is_near && lacks_a_telegram(episode))
        .then_some(Coverage::Unconfirmed(Unconfirmed::Gap))
}

/// Whether a telegram of the flood never came, by the serial numbers. It may have named further towns.
fn lacks_a_telegram(episode: &StreamHistory) -> bool {
    let is_lifting =
        |it: &Extract| matches!(&it.content, Payload::River(it) if it.severity().is_none());
    let Some(newest) = episode.steps.first().map(|step| &step.extract) else { return false };
    let Some(last) = serial(newest) else { return false };
    let (mut first, mut later) = (1, newest);
    for Revision { extract, .. } in &episode.steps[1..] {
        if are_apart(extract, later) {
            break;
        }
        if is_lifting(extract) {
            first = serial(extract).filter(|it| Some(*it) < serial(later)).unwrap_or(1);
            break;
        }
        later = extract;
    }
    // Cancelled telegrams too have used their numbers up.
    let of_flood = episode
        .read
        .iter()
        .filter(|it| it.press >= later.press || it.report >= later.report || first > 1);
    let have: BTreeSet<u32> = of_flood.filter_map(|it| serial(it)).collect();
    (first..last).any(|number| !have.contains(&number))
}

fn serial(extract: &Extract) -> Option<u32> {
    extract.serial.as_ref()?.parse().ok()
}

/// Whether two telegrams in a row are of different floods, the lifting between them having been missed.
fn are_apart(earlier: &Extract, later: &Extract) -> bool {
    let starts_again =
        serial(later).zip(serial(earlier)).is_some_and(|(later, earlier)| later < earlier);
    (starts_again && later.act == InfoType::Issue)
        || later.press.duration_since(earlier.press) > APART
}

fn add(all: &mut Vec<CodeName>, more: &[CodeName]) {
    for area in more {
        if all.iter().all(|known| known.code != area.code) {
            all.push(area.clone());
        }
    }
}

/// Since 2026 the old types' 洪水警報 only repeats a river's telegram for its towns. Whichever comes
/// first is the news, and of two that come together the river's.
pub fn is_repeat(row: &Row, before: &Rows, after: &Rows) -> bool {
    let is_copy =
        |it: &Row| matches!(&it.detail, RowData::Warning(it) if it.phenomenon == Phenomenon::Flood);
    let tells = |teller: &Row, told: &Row| {
        teller.urgency() >= told.urgency()
            && teller.issued.duration_since(told.issued).abs() <= COUNTERPART_WINDOW
    };
    let is_in = |copy: &Row, area: &CodeName| {
        Place::Area(copy.subject.code.to_string()).touches_area(&area.code)
    };
    if is_copy(row) {
        let names_it = |river: &Row| river.areas().iter().any(|area| is_in(row, area));
        return after.of(Category::Rivers).any(|river| tells(river, row) && names_it(river));
    }
    let RowData::River(flood) = &row.detail else { return false };
    // A second river in those towns is news of its own.
    let was_told = |town: &CodeName| {
        before.of(Category::Warnings).any(|it| is_copy(it) && tells(it, row) && is_in(it, town))
            && !before.of(Category::Rivers).any(|it| tells(it, row) && it.areas().contains(&town))
    };
    !flood.areas.is_empty() && flood.areas.iter().all(was_told)
}
