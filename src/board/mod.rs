//! What is in force: a pure function of telegrams, their reception and a moment. No I/O and no clock.

mod change;
mod episodes;
mod situation;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use jiff::Timestamp;

use crate::hazards::{
    BoardContext, CodeName, Extract, HAZARDS, Moment, Reception, Row, RowKey, RowSubject, Rows,
    SUMMARY,
};
use crate::places::{Places, municipality_of, volcano};
pub use change::{Change, ChangeKind, changes};
pub use situation::{Situation, concerns};

#[derive(Debug)]
pub struct Board {
    pub moment: Moment,
    pub rows: Rows,
    pub known: BoardContext,
    /// Every telegram that was needed to tell, cancellations too, oldest first.
    pub inputs: Vec<Arc<Extract>>,
    /// How many of them are dated too far ahead to be believed, and so can only raise rows.
    pub ahead: usize,
    /// When the first row runs out.
    pub next_expiry: Option<Timestamp>,
}

impl Board {
    /// `telegrams` may come in any order, with repeats, and with others than those that it needs.
    pub fn new(telegrams: &[Arc<Extract>], moment: Moment, reception: Reception) -> Self {
        Self::after(&Rows::default(), telegrams, moment, reception)
    }

    /// The same board as [`Self::new`] gives, but it shares the rows that are as they were in `earlier`.
    pub fn after(
        earlier: &Rows,
        telegrams: &[Arc<Extract>],
        moment: Moment,
        reception: Reception,
    ) -> Self {
        let without_future_dated = moment.without_future_dated();
        let (known, mut rows) = read(telegrams, without_future_dated, reception);
        let mut inputs = telegrams_of(&known);
        let is_ahead =
            |it: &Arc<Extract>| without_future_dated.cutoff < it.press && it.press <= moment.cutoff;
        if telegrams.iter().any(is_ahead) {
            let (with_ahead, more) = read(telegrams, moment, known.reception.clone());
            let ranks: HashMap<RowKey, _> =
                rows.iter().map(|row| (row.key(), row.sort_key())).collect();
            rows.extend(
                more.into_iter().filter(|row| ranks.get(&row.key()) < Some(&row.sort_key())),
            );
            inputs.extend(telegrams_of(&with_ahead));
        }
        inputs.sort_by(|a, b| a.order().cmp(&b.order()));
        inputs.dedup_by(|a, b| a.id == b.id);
        let ahead = inputs.iter().filter(|it| is_ahead(it)).count();
        let next_expiry = rows.iter().filter_map(Row::until).min();
        Self { moment, rows: Rows::new(rows, earlier), known, inputs, ahead, next_expiry }
    }

    /// What is true for the places, or with none given for the whole country.
    pub fn situation<'a>(&'a self, places: &'a Places) -> Situation<'a> {
        Situation { board: self, places }
    }

    /// When the newest nationwide summary was made.
    pub fn last_summary(&self) -> Option<Timestamp> {
        self.known
            .latest_telegrams()
            .rfind(|it| it.type_code == SUMMARY)
            .map(|extract| extract.press)
    }

    /// The areas and volcanoes on this board that the tables lack.
    pub fn unlisted_places(&self) -> BTreeSet<&CodeName> {
        let is_unlisted = |pair: &&CodeName| match pair.code.len() {
            3 => volcano(&pair.code).is_none(),
            7 => municipality_of(&pair.code).is_none(),
            _ => false,
        };
        let wide = self.rows.iter().filter(|(key, _)| key.list.info().subject != RowSubject::Area);
        self.known
            .places()
            .chain(wide.flat_map(|(_, row)| row.areas()))
            .filter(is_unlisted)
            .collect()
    }
}

fn read(
    telegrams: &[Arc<Extract>],
    moment: Moment,
    reception: Reception,
) -> (BoardContext, Vec<Row>) {
    let mut known = BoardContext::new(episodes::of(telegrams, moment), reception, moment.now);
    let mut rows = Vec::new();
    for hazard in HAZARDS {
        hazard.read(&mut known, &mut rows);
    }
    rows.retain(|row| !row.has_run_out(moment.now));
    (known, rows)
}

fn telegrams_of(known: &BoardContext) -> Vec<Arc<Extract>> {
    known.episodes.iter().flat_map(|episode| &episode.read).cloned().collect()
}

#[cfg(test)]
mod tests;
