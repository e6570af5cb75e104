//! What is in force: a pure function of telegrams, their reception and a moment. No I/O and no clock.

mod change;
mod histories;
mod situation;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use jiff::Timestamp;

use crate::hazards::{
    BoardContext, CodeName, Extract, HAZARDS, Moment, Reception, Row, RowKey, RowSubject, Rows,
    SUMMARY,
};
use crate::places::{Places, municipality_of, volcano};
pub use change::{Change, ChangeKind, Weight, changes, changes_except, is_repeat};
pub use situation::{Situation, concerns};

#[derive(Debug)]
pub struct Board {
    pub moment: Moment,
    pub rows: Rows,
    pub context: BoardContext,
    /// Every telegram that the board was built from, cancellations included, oldest first.
    pub inputs: Vec<Arc<Extract>>,
    /// How many of the inputs are dated in the future. Such a telegram can only add or raise rows.
    pub ahead: usize,
    /// When the next row expires.
    pub next_expiry: Option<Timestamp>,
}

impl Board {
    /// `telegrams` may be in any order, and may include repeats and telegrams that the board does not need.
    pub fn new(telegrams: &[Arc<Extract>], moment: Moment, reception: Reception) -> Self {
        Self::after(&Rows::default(), telegrams, moment, reception)
    }

    /// Like [`Self::new`], but unchanged rows share their memory with the rows in `earlier`.
    pub fn after(
        earlier: &Rows,
        telegrams: &[Arc<Extract>],
        moment: Moment,
        reception: Reception,
    ) -> Self {
        let without_future_dated = moment.without_future_dated();
        let (ctx, mut rows) = read(telegrams, without_future_dated, reception);
        let mut inputs = telegrams_of(&ctx);
        let is_ahead =
            |it: &Arc<Extract>| without_future_dated.cutoff < it.press && it.press <= moment.cutoff;
        if telegrams.iter().any(is_ahead) {
            let (with_ahead, more) = read(telegrams, moment, ctx.reception.clone());
            let sort_keys: HashMap<RowKey, _> =
                rows.iter().map(|row| (row.key(), row.sort_key())).collect();
            rows.extend(
                more.into_iter().filter(|row| sort_keys.get(&row.key()) < Some(&row.sort_key())),
            );
            inputs.extend(telegrams_of(&with_ahead));
        }
        inputs.sort_by(|a, b| a.order().cmp(&b.order()));
        inputs.dedup_by(|a, b| a.id == b.id);
        let ahead = inputs.iter().filter(|it| is_ahead(it)).count();
        let next_expiry = rows.iter().filter_map(Row::until).min();
        Self { moment, rows: Rows::new(rows, earlier), context: ctx, inputs, ahead, next_expiry }
    }

    /// What is in force for the places.
    pub fn situation<'a>(&'a self, places: &'a Places) -> Situation<'a> {
        Situation { board: self, places }
    }

    /// When the newest nationwide summary was made.
    pub fn last_summary(&self) -> Option<Timestamp> {
        self.context
            .latest_telegrams()
            .rfind(|it| it.type_code == SUMMARY)
            .map(|extract| extract.press)
    }

    /// The areas and volcanoes on this board that the tables lack.
    pub fn unlisted_places(&self) -> BTreeSet<&CodeName> {
        let is_unlisted = |place: &&CodeName| match place.code.len() {
            3 => volcano(&place.code).is_none(),
            7 => municipality_of(&place.code).is_none(),
            _ => false,
        };
        let non_area_rows =
            self.rows.iter().filter(|(key, _)| key.category.info().subject != RowSubject::Area);
        self.context
            .places()
            .chain(non_area_rows.flat_map(|(_, row)| row.areas()))
            .filter(is_unlisted)
            .collect()
    }
}

fn read(
    telegrams: &[Arc<Extract>],
    moment: Moment,
    reception: Reception,
) -> (BoardContext, Vec<Row>) {
    let mut ctx = BoardContext::new(histories::of(telegrams, moment), reception, moment.now);
    let mut rows = Vec::new();
    for hazard in HAZARDS {
        hazard.read(&mut ctx, &mut rows);
    }
    rows.retain(|row| !row.has_expired(moment.now));
    (ctx, rows)
}

fn telegrams_of(ctx: &BoardContext) -> Vec<Arc<Extract>> {
    ctx.histories.iter().flat_map(|history| &history.read).cloned().collect()
}

#[cfg(test)]
mod tests;
