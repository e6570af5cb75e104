//! The board in parts, so that a telegram costs only as much as the part that it touches.
//!
//! Each prefecture's weather warnings are a part. All other hazards have few rows, and are one part together.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::step::{Step, steps};
use crate::archive::Archive;
use crate::board::{Board, changes_except, is_repeat};
use crate::hazards::{
    ByPrefecture, CategoryFlag, Extract, Moment, Reception, Row, Rows, Text, prefecture_code,
};
use crate::time::shifted;

/// The key of the part that is no prefecture's.
const OTHERS: &str = "*";

#[derive(Default)]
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
    pub fn new(mut telegrams: Vec<Arc<Extract>>, now: Timestamp, drill: bool) -> Self {
        let mut parts = Self { parts: BTreeMap::new(), drill, now };
        telegrams.sort_by(|a, b| a.order().cmp(&b.order()));
        // Only a telegram that names no prefecture has to be compared with the others.
        let (placed, unplaced): (Vec<_>, Vec<_>) = telegrams
            .into_iter()
            .filter(|it| it.sets_rows())
            .partition(|it| by_prefecture(it).is_none_or(|it| !it.prefectures().is_empty()));
        for extract in placed {
            for key in own_parts(&extract) {
                parts.parts.entry(key).or_default().telegrams.push(extract.clone());
            }
        }
        for part in parts.parts.iter_mut().filter(|(key, _)| *key != OTHERS) {
            part.1.telegrams.extend(unplaced.iter().cloned());
        }
        parts
    }

    /// When the next row runs out.
    pub fn next_expiry(&mut self) -> Option<Timestamp> {
        self.board(OTHERS).next_expiry
    }

    /// Moves on to `now`. `uncovered` are earlier telegrams that the arrivals' streams may need again.
    pub fn step(
        &mut self,
        now: Timestamp,
        arrivals: &[Arc<Extract>],
        uncovered: &[Arc<Extract>],
    ) -> Vec<Step> {
        let mut added: BTreeMap<Text, Vec<Arc<Extract>>> = BTreeMap::new();
        for extract in arrivals.iter().chain(uncovered).filter(|it| it.sets_rows()) {
            for key in self.touched_by(extract) {
                added.entry(key).or_default().push(extract.clone());
            }
        }
        added.retain(|key, new| !self.takes_as_repeat(key, new));
        if arrivals.is_empty() {
            added.insert(OTHERS.into(), Vec::new());
        }
        let mut next: BTreeMap<Text, Part> = BTreeMap::new();
        for (key, mut telegrams) in added {
            self.drop_short_lived(&key, now);
            self.board(&key);
            let old = &self.parts[&key];
            telegrams.retain(|it| is_within_reach(it, now));
            telegrams.extend_from_slice(&old.telegrams);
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

    /// The parts that the telegram names, and those that hold a telegram which it replaces or amends.
    fn touched_by(&self, extract: &Extract) -> Vec<Text> {
        let mut keys = own_parts(extract);
        if by_prefecture(extract).is_some() {
            let (streams, scope) = (extract.streams(), extract.scope_stream());
            let is_replaced = |it: &Arc<Extract>| {
                it.type_code == extract.type_code
                    && (it.streams().iter().any(|it| streams.contains(it))
                        || (it.scope == extract.scope && streams.contains(&scope)))
            };
            let further = self.parts.iter().filter(|(key, part)| {
                keys.binary_search(key).is_err() && part.telegrams.iter().any(is_replaced)
            });
            keys.extend(Vec::from_iter(further.map(|(key, _)| key.clone())));
        }
        keys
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

    /// A telegram's leaving the reach of the board is not a change, so the earlier board is built without it too.
    fn drop_short_lived(&mut self, key: &str, now: Timestamp) {
        let part = self.parts.entry(key.into()).or_default();
        if part.telegrams.extract_if(.., |it| !is_within_reach(it, now)).count() > 0 {
            part.board = None;
        }
    }

    fn board(&mut self, key: &str) -> &Board {
        let Part { telegrams, board } = self.parts.entry(key.into()).or_default();
        board.get_or_insert_with(|| board_of(key, telegrams, None, self.now, self.drill))
    }
}

fn own_parts(extract: &Extract) -> Vec<Text> {
    let of_prefectures =
        |it: &dyn ByPrefecture| it.prefectures().into_iter().map(Text::from).collect();
    by_prefecture(extract).map_or_else(|| vec![OTHERS.into()], of_prefectures)
}

fn is_within_reach(extract: &Extract, now: Timestamp) -> bool {
    !extract.is_short_lived() || extract.press >= shifted(now, -Archive::SHORT_LIVED_WINDOW)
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
    let moment = Moment { now, cutoff: shifted(now, SignedDuration::from_millis(1)), drill };
    let board = Board::after(earlier.unwrap_or(&Rows::default()), &own, moment, Reception::new());
    telegrams.sort_by(|a, b| a.order().cmp(&b.order()));
    telegrams.dedup_by(|a, b| a.id == b.id);
    let is_read = |it: &Extract| {
        board.inputs.binary_search_by(|input| input.order().cmp(&it.order())).is_ok()
    };
    telegrams.retain(|it| it.is_short_lived() || is_read(it));
    board
}
