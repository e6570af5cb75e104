//! A place's page: all that bears on one municipality, or on a prefecture.

mod summary;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use super::{certainty, changes};
use crate::board::Board;
use crate::document::words::clock;
use crate::document::writer::Writer;
use crate::document::{Block, Cell, Doc, Tone};
use crate::engine::ChangeLog;
use crate::hazards::{CategoryFlag, CodeName, Id, PlacePage, RiskPeriod, Row, Urgency};
use crate::lang::{Lang, tr};
use crate::places::{Place, Places};

const RECENT_CHANGES: usize = 20;

/// The details that are not on the board, read from the telegrams that [`sources`] names.
#[derive(Clone, Default)]
pub struct PlaceDetails {
    pub risk_periods: Vec<RiskPeriod>,
    pub doc: Doc,
}

/// The telegrams that hold the place's timelines, quantities and outlook, and the areas to look up in each.
pub fn sources(board: &Board, page: &PlacePage<'_>) -> Vec<(Id, BTreeSet<CodeName>)> {
    let place = page.place;

    // A whole prefecture's details would run to thousands of lines.
    if matches!(place, Place::Prefecture(_)) {
        return Vec::new();
    }
    let mut wanted: BTreeMap<&Id, (Urgency, BTreeSet<CodeName>)> = BTreeMap::new();
    let here = Places::one(place);
    for row in
        board.situation(&here).rows().filter(|row| row.category().has(CategoryFlag::HasAreaDetail))
    {
        let (urgency, areas) = wanted.entry(&row.telegram).or_default();
        *urgency = row.urgency().max(*urgency);
        areas.extend(row.areas().into_iter().filter(|area| place.covers_area(&area.code)).cloned());
    }
    for &(id, area) in &page.further {
        wanted.entry(id).or_default().1.insert(area.clone());
    }
    let mut wanted = Vec::from_iter(wanted);
    wanted.sort_by_key(|(_, (urgency, _))| Reverse(*urgency));
    wanted.into_iter().map(|(id, (_, areas))| (id.clone(), areas)).collect()
}

/// `details` is `None` while they are being read, and the error's text if reading failed.
pub fn page(
    board: &Board,
    log: &ChangeLog,
    page: &PlacePage<'_>,
    details: Option<Result<&PlaceDetails, &str>>,
    since: &dyn Fn(&Row) -> Timestamp,
) -> Doc {
    let PlacePage { place, now, lang, .. } = *page;
    let places = &Places::one(place);
    let rows: Vec<_> = board.situation(places).rows().collect();
    let read = details.and_then(Result::ok);
    let is_town = !matches!(place, Place::Prefecture(_));
    let mut doc = [
        if is_town { summary::summary(&rows, read, since, page) } else { Doc::new() },
        coverage_notes(board, place, lang),
        page.opening.clone(),
        rows.iter().flat_map(|row| row.data.get().on_place_page(row, page)).collect(),
        page.body.clone(),
        match details {
            None => vec![Block::Heading(tr!(lang, "読み込み中...", "Loading..."))],
            Some(Err(cause)) => vec![Block::Text(cause.to_owned())],
            Some(Ok(read)) => read.doc.clone(),
        },
    ]
    .concat();
    let recent = log.recent.iter().rev().filter(|it| it.change.row.concerns(place));
    for (index, entry) in recent.take(RECENT_CHANGES).enumerate() {
        doc.extend((index == 0).then(|| Block::Heading(tr!(lang, "最近の変化", "Recent changes"))));
        let change = &entry.change;
        let is_elsewhere = change.row.subject.code != place.code();
        let subject = is_elsewhere.then(|| Cell::plain(change.row.subject_name(lang)));
        let label = format!("{} {}", clock(entry.time, now), changes::mark(change.kind, lang));
        doc.push(Block::Field(
            label,
            subject.into_iter().chain(changes::transition(change, lang)).collect(),
        ));
    }
    doc
}

/// Lists the categories in which the absence of a row is not an all-clear.
fn coverage_notes(board: &Board, place: &Place, lang: Lang) -> Doc {
    let (places, mut page) = (&Places::one(place), Writer::new(lang));
    let categories = certainty::lists_for(places);
    for (state, names) in certainty::unconfirmed_reasons(board.situation(places), &categories, lang)
    {
        page.cells(state, vec![Cell::plain(names)]);
    }
    for category in categories {
        let gaps = board.context.gaps(category, places, lang).into_iter();
        page.cells(category.name(lang), gaps.map(|gap| Cell::new(gap, Tone::Faint)).collect());
    }
    page.finish()
}
