//! The board in parts, so that a telegram costs only as much as the part that it touches.
//!
//! Each prefecture's weather warnings are a part. All other hazards have few rows, and are one part together.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jiff::Timestamp;

use super::step::{Step, steps};
use super::walk::INSTANT;
use crate::board::{Board, changes_except, is_repeat};
use crate::hazards::{
    ByPrefecture, CategoryFlag, Extract, Moment, Reception, Row, Rows, Text, prefecture_code,
};
use crate::time::shifted;

/// The key of the part that is no prefecture's.
const OTHERS: &str = "*";
/// The key of a part without areas. It keeps what holds for every prefecture, and each new part starts from it.
const ANY_PREFECTURE: &str = "";

struct Part {
    /// All that the part's board may need.
    telegrams: Vec<Arc<Extract>>,
    /// Built when it is first needed.
    board: Option<Board>,
}

pub struct Parts {
    parts: BTreeMap<Text, Part>,
    drill: bool,
    /// The time of the last step.
    now: Timestamp,
}

fn by_prefecture(extract: &Extract) -> Option<&dyn ByPrefecture> {
    extract.payload.get()?.by_prefecture()
}

impl Parts {
    /// The state at `now`, from telegrams of which none is later.
    pub fn new(telegrams: Vec<Arc<Extract>>, now: Timestamp, drill: bool) -> Self {
        let mut parts = Self { parts: BTreeMap::new(), drill, now };
        for extract in telegrams.into_iter().filter(|it| it.sets_rows() && it.is_within_reach(now))
        {
            for key in parts.named_by(&extract) {
                parts.part(&key).telegrams.push(extract.clone());
            }
        }
        parts
    }

    /// When the next row runs out, or its telegram is no longer read.
    pub fn next_expiry(&mut self) -> Option<Timestamp> {
        let of_rows = self.board(OTHERS).next_expiry;
        of_rows
            .into_iter()
            .chain(self.part(OTHERS).telegrams.iter().filter_map(|it| it.end_of_reach()))
            .min()
    }

    /// Moves on to `now`. `uncovered` are earlier telegrams that the arrivals' streams may need again.
    pub fn step(
        &mut self,
        now: Timestamp,
        arrivals: &[Arc<Extract>],
        uncovered: &[Arc<Extract>],
    ) -> Vec<Step> {
        let mut added: BTreeMap<Text, Vec<Arc<Extract>>> = BTreeMap::new();
        for extract in arrivals.iter().filter(|it| it.sets_rows()) {
            let of_type =
                uncovered.iter().filter(|it| it.type_code == extract.type_code && it.sets_rows());
            let own: Vec<_> = of_type.chain([extract]).cloned().collect();
            let keys: BTreeSet<Text> = own
                .iter()
                .flat_map(|it| self.named_by(it))
                .chain(self.replaced_by(extract))
                .collect();
            for key in keys {
                self.part(&key);
                added.entry(key).or_default().extend_from_slice(&own);
            }
        }
        added.retain(|key, new| !self.takes_as_repeat(key, new));
        if arrivals.is_empty() {
            added.insert(OTHERS.into(), Vec::new());
        }
        let mut next: BTreeMap<Text, Part> = BTreeMap::new();
        for (key, mut telegrams) in added {
            self.board(&key);
            let old = &self.parts[&key];
            telegrams.extend_from_slice(&old.telegrams);
            telegrams.retain(|it| it.is_within_reach(now));
            let earlier = old.board.as_ref().map(|it| &it.rows);
            let board = board_of(&key, &mut telegrams, earlier, now, self.drill);
            next.insert(key, Part { telegrams, board: Some(board) });
        }
        let found = self.compare(&next, arrivals);
        self.parts.append(&mut next);
        self.now = now;
        found
    }

    fn compare(&mut self, next: &BTreeMap<Text, Part>, arrivals: &[Arc<Extract>]) -> Vec<Step> {
        let after = |key: &str| next.get(key).and_then(|it| it.board.as_ref());
        // The prefectures whose warnings a row of the other part may repeat.
        let may_repeat = |row: &&Arc<Row>| {
            row.category().has(CategoryFlag::RepeatsWarnings)
                && arrivals.iter().any(|it| it.id == row.telegram || it.is_cancellation())
        };
        let rows = after(OTHERS).into_iter().flat_map(|it| it.rows.iter()).map(|(_, row)| row);
        let areas = rows.filter(may_repeat).flat_map(|row| row.areas());
        let mut read: Vec<&str> =
            areas.map(|area| prefecture_code(&area.code)).chain([OTHERS]).collect();
        read.sort_unstable();
        read.dedup();
        read.iter().for_each(|key| _ = self.board(key));

        let before = |key: &str| self.parts.get(key).and_then(|it| it.board.as_ref());
        let joined = (read.len() > 1)
            .then(|| Rows::joined(read.iter().filter_map(|key| Some(&before(key)?.rows))));
        let Some(others) = before(OTHERS) else { return Vec::new() };
        let (old_rows, new_rows) =
            (joined.as_ref().unwrap_or(&others.rows), &after(OTHERS).unwrap_or(others).rows);
        let pairs = next.keys().filter_map(|key| before(key).zip(after(key)));
        let of_part = |(before, after)| {
            let changes = changes_except(before, after, |row| is_repeat(row, old_rows, new_rows));
            steps(before, after, arrivals, changes)
        };
        pairs.flat_map(of_part).collect()
    }

    /// The parts that the telegram is about. A summary is about every prefecture, also one that it leaves out.
    fn named_by(&self, extract: &Extract) -> Vec<Text> {
        let Some(payload) = by_prefecture(extract) else { return vec![OTHERS.into()] };
        let mut keys: Vec<Text> = payload.prefectures().into_iter().map(Text::from).collect();
        if extract.streams() == [extract.scope_stream()] {
            keys.extend(
                self.parts
                    .keys()
                    .filter(|it| *it != OTHERS)
                    .cloned()
                    .chain([ANY_PREFECTURE.into()]),
            );
            keys.sort_unstable();
            keys.dedup();
        }
        keys
    }

    /// The parts that hold an earlier telegram of the telegram's streams.
    fn replaced_by(&self, extract: &Extract) -> Vec<Text> {
        let streams = extract.streams();
        let is_replaced = |it: &Arc<Extract>| {
            it.type_code == extract.type_code && it.streams().iter().any(|it| streams.contains(it))
        };
        let holding = self
            .parts
            .iter()
            .filter(|(key, part)| *key != OTHERS && part.telegrams.iter().any(is_replaced));
        holding.map(|(key, _)| key.clone()).collect()
    }

    fn part(&mut self, key: &str) -> &mut Part {
        let is_new = key != OTHERS && !self.parts.contains_key(key);
        let shared = self.parts.get(ANY_PREFECTURE).filter(|_| is_new);
        let telegrams = shared.map_or_else(Vec::new, |it| it.telegrams.clone());
        self.parts.entry(key.into()).or_insert(Part { telegrams, board: None })
    }

    /// If the one new telegram can change nothing, puts it in the place of the telegram that it repeats.
    fn takes_as_repeat(&mut self, key: &str, new: &[Arc<Extract>]) -> bool {
        let ([extract], Some(part)) = (new, self.parts.get_mut(key)) else { return false };
        let repeated =
            by_prefecture(extract).and_then(|it| it.repeats(extract, key, &part.telegrams));
        if let Some(index) = repeated {
            (part.telegrams[index], part.board) = (extract.clone(), None);
        }
        repeated.is_some()
    }

    fn board(&mut self, key: &str) -> &Board {
        let (now, drill) = (self.now, self.drill);
        let Part { telegrams, board } = self.part(key);
        board.get_or_insert_with(|| board_of(key, telegrams, None, now, drill))
    }
}

/// Also drops the telegrams that no later board of the part needs.
fn board_of(
    key: &str,
    telegrams: &mut Vec<Arc<Extract>>,
    earlier: Option<&Rows>,
    now: Timestamp,
    drill: bool,
) -> Board {
    let narrowed = |extract: &Arc<Extract>| match by_prefecture(extract).and_then(|it| it.part(key))
    {
        Some(payload) => Arc::new(extract.with_payload(payload)),
        None => extract.clone(),
    };
    let own: Vec<_> = telegrams.iter().map(narrowed).collect();
    // A step's time is cut to the millisecond, and a telegram's is not.
    let moment = Moment { now, cutoff: shifted(now, INSTANT), drill };
    let board = Board::after(earlier.unwrap_or(&Rows::default()), &own, moment, Reception::new());
    telegrams.sort_by(|a, b| a.order().cmp(&b.order()));
    telegrams.dedup_by(|a, b| a.id == b.id);
    let is_read = |it: &Extract| {
        board.inputs.binary_search_by(|input| input.order().cmp(&it.order())).is_ok()
    };
    telegrams.retain(|it| it.is_short_lived() || is_read(it));
    board
}
