//! Since when each row has been at its level, read backwards from the periods' starts.

use std::collections::{BTreeMap, HashMap};
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::step::{PeriodStart, decoded, level_of, region_of, stated_start};
use super::update::{LARGE_BATCH, last_part};
use super::walk::{Walk, end_of_steps};
use crate::archive::{Archive, Error, always};
use crate::board::Board;
use crate::hazards::{Category, Row, RowKey, Text};

/// For each row, since when it has been at its level, or when its event happened.
pub type RowTimes = HashMap<RowKey, Timestamp>;

/// For how long a command works out missing steps to find its rows' times.
pub const LONGEST_SEARCH: Duration = Duration::from_millis(500);

/// A row's time as far as the row itself tells it.
pub fn own_time(row: &Row) -> Timestamp {
    row.occurred().unwrap_or(row.issued)
}

/// The times of those of the board's rows that have the keys.
///
/// Steps that are out of date are worked out for at most `longest`. After that the stored steps are taken as they
/// are, and a row that none of them explains has the time that the board's own telegrams give.
pub fn since(
    archive: &Archive,
    board: &Board,
    keys: impl IntoIterator<Item = RowKey>,
    longest: Duration,
) -> Result<RowTimes, Error> {
    let (began, drill) = (Instant::now(), board.moment.drill);
    let mut searches = Searches::new(board, keys);
    let last_sent =
        board.inputs.last().map_or(board.moment.now, |it| it.press.max(board.moment.now));
    let mut end = end_of_steps(last_sent);
    for span in archive.outdated_spans(drill)?.spans.iter().rev() {
        while span.start < end && !searches.open.is_empty() && began.elapsed() < longest {
            searches.read_stored(archive, span.end.min(end)..end)?;
            end = span.end.min(end);
            if !searches.open.is_empty() {
                let part = last_part(archive, &(span.start..end), drill)?;
                end = part.start;
                searches.walk(archive, part)?;
            }
        }
    }
    searches.read_stored(archive, always().start..end)?;
    Ok(searches.times())
}

/// The search for the start of one row's period.
struct Search<'a> {
    row: &'a Row,
    found: Option<PeriodStart>,
    /// The steps from this time on were a mistake.
    undone_from: Option<Timestamp>,
}

impl Search<'_> {
    /// Takes the row's next earlier start. False once the search is over.
    fn take(&mut self, step: Timestamp, start: PeriodStart, now: Timestamp) -> bool {
        let is_own_level = start.level == Some(level_of(self.row));
        // The steps of the last minutes may be of telegrams that the board does not have yet.
        let is_later =
            self.found.is_none() && step > now && (!is_own_level || start.since > self.row.issued);
        if is_later || self.undone_from.is_some_and(|it| step >= it) {
            self.undone_from = self.undone_from.map(|it| it.min(start.undoes.unwrap_or(it)));
            return true;
        }
        self.undone_from = start.undoes.filter(|_| is_own_level);
        self.found = Some(start).filter(|_| is_own_level).or(self.found.take());
        self.undone_from.is_some()
    }

    fn time(&self, board: &Board) -> Timestamp {
        let found = self.found.as_ref();
        let since = found.map_or(self.row.issued, |it| it.since.min(self.row.issued));
        if found.is_some_and(|it| it.is_stated) {
            return since;
        }
        // The archive lacks the beginning, but a later telegram, such as the list of volcanoes, may state it.
        let stated = board.context.latest_telegrams().filter_map(|it| stated_start(self.row, it));
        since.min(stated.max().unwrap_or(since))
    }
}

struct Searches<'a> {
    board: &'a Board,
    /// By category and region.
    open: BTreeMap<(Category, Text), HashMap<RowKey, Search<'a>>>,
    times: RowTimes,
}

impl<'a> Searches<'a> {
    fn new(board: &'a Board, keys: impl IntoIterator<Item = RowKey>) -> Self {
        let mut searches = Self { board, open: BTreeMap::new(), times: RowTimes::new() };
        for key in keys {
            let Some(row) = board.rows.get(&key) else { continue };
            match row.occurred() {
                Some(time) => _ = searches.times.insert(key, time),
                None => {
                    let region =
                        searches.open.entry((key.category, region_of(&key).into())).or_default();
                    region.insert(key, Search { row, found: None, undone_from: None });
                }
            }
        }
        searches
    }

    /// Breaks off once the region has no open search.
    fn take(
        &mut self,
        region: &(Category, Text),
        step: Timestamp,
        starts: Vec<PeriodStart>,
    ) -> ControlFlow<()> {
        let Some(open) = self.open.get_mut(region) else { return ControlFlow::Break(()) };
        for start in starts {
            let key = RowKey {
                category: region.0,
                subject: start.subject.clone(),
                part: start.part.clone(),
            };
            if let Some(search) = open.get_mut(&key)
                && !search.take(step, start, self.board.moment.now)
            {
                let time = search.time(self.board);
                open.remove(&key);
                self.times.insert(key, time);
            }
        }
        if !open.is_empty() {
            return ControlFlow::Continue(());
        }
        self.open.remove(region);
        ControlFlow::Break(())
    }

    fn read_stored(&mut self, archive: &Archive, span: Range<Timestamp>) -> Result<(), Error> {
        let drill = self.board.moment.drill;
        for region in Vec::from_iter(self.open.keys().filter(|_| !span.is_empty()).cloned()) {
            let mut is_damaged = false;
            archive.each_step_backwards(
                drill,
                (region.0, &region.1),
                span.clone(),
                |step, bytes| match decoded(bytes) {
                    Some(starts) => self.take(&region, step, starts),
                    None => {
                        is_damaged = true;
                        ControlFlow::Break(())
                    }
                },
            )?;
            // An earlier step could belong to an earlier period, so the search ends at a damaged one.
            if is_damaged && let Some(ended) = self.open.remove(&region) {
                self.times
                    .extend(ended.into_iter().map(|(key, search)| (key, search.time(self.board))));
            }
        }
        Ok(())
    }

    fn walk(&mut self, archive: &Archive, span: Range<Timestamp>) -> Result<(), Error> {
        let (mut walk, mut starts) =
            (Walk::new(archive, span, self.board.moment.drill)?, Vec::new());
        while !walk.rest.is_empty() {
            let steps = walk.advance(archive, LARGE_BATCH)?.into_iter();
            let steps = steps.map(|it| ((it.category, it.region), it.time, it.periods));
            starts.extend(steps.filter(|(region, ..)| self.open.contains_key(region)));
        }
        starts
            .into_iter()
            .rev()
            .for_each(|(region, step, starts)| _ = self.take(&region, step, starts));
        Ok(())
    }

    fn times(mut self) -> RowTimes {
        let open = self.open.into_values().flatten();
        self.times.extend(open.map(|(key, search)| (key, search.time(self.board))));
        self.times
    }
}
