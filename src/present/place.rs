//! A place's page: all that bears on one municipality, or on a prefecture.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use super::changes;
use crate::board::Board;
use crate::doc::words::clock;
use crate::doc::{Block, Cell, Doc};
use crate::hazards::{HAZARDS, Id, Pair, PlacePage};
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::station::Log;

const RECENT_CHANGES: usize = 20;

/// The telegrams that hold the place's timelines, quantities and outlook, and the areas to look up in each.
pub fn sources(board: &Board, place: &Place) -> Vec<(Id, BTreeSet<Pair>)> {
    // A whole prefecture's would run to thousands of lines.
    if matches!(place, Place::Prefecture(_)) {
        return Vec::new();
    }
    let mut wanted: BTreeMap<&Id, (u8, BTreeSet<Pair>)> = BTreeMap::new();
    for row in board.rows_about(place).filter(|row| row.detail.get().has_area_detail()) {
        let (level, areas) = wanted.entry(&row.telegram).or_default();
        *level = row.level().max(*level);
        areas.extend(row.areas().into_iter().filter(|area| place.covers_area(&area.code)).cloned());
    }
    for (id, area) in written(board, place, board.moment.now, Lang::Ja).further {
        wanted.entry(id).or_default().1.insert(area.clone());
    }
    let mut wanted = Vec::from_iter(wanted);
    wanted.sort_by_key(|(_, (level, _))| Reverse(*level));
    wanted.into_iter().map(|(id, (_, areas))| (id.clone(), areas)).collect()
}

fn written<'a>(board: &'a Board, place: &'a Place, now: Timestamp, lang: Lang) -> PlacePage<'a> {
    let (opening, body, closing, further) = Default::default();
    let mut page =
        PlacePage { known: &board.known, place, now, lang, opening, body, closing, further };
    HAZARDS.iter().for_each(|hazard| hazard.place_page(&mut page));
    page
}

/// `details` is what [`sources`] said, or `None` while it is being read.
pub fn page(
    board: &Board,
    log: &Log,
    place: &Place,
    details: Option<&Doc>,
    now: Timestamp,
    lang: Lang,
) -> Doc {
    let page = written(board, place, now, lang);
    let rows = board
        .rows_about(place)
        .flat_map(|row| row.detail.get().on_place_page(row, &page))
        .collect();
    let loading = || vec![Block::Heading(tr!(lang, "読み込み中...", "Loading..."))];
    let mut doc =
        [page.opening, rows, page.body, details.map_or_else(loading, Doc::clone), page.closing]
            .concat();
    let recent = log
        .recent
        .iter()
        .rev()
        .filter(|logged| logged.change.row.concerns(place))
        .take(RECENT_CHANGES);
    for (index, logged) in recent.enumerate() {
        doc.extend((index == 0).then(|| Block::Heading(tr!(lang, "最近の変化", "Recent changes"))));
        let change = &logged.change;
        let is_elsewhere = change.row.subject.code != place.code();
        let subject = is_elsewhere.then(|| Cell::plain(change.row.label(lang)));
        let label = format!("{} {}", clock(logged.time, now), changes::mark(change.kind, lang));
        doc.push(Block::Field(
            label,
            subject.into_iter().chain(changes::transition(change, lang)).collect(),
        ));
    }
    doc
}
