//! One walk back through the telegram list, and what it picks.

use std::collections::HashMap;

use super::wire::{Item, ListPage};
use crate::sources::kinds::{self, HOUR};
use crate::sources::queue::{Listed, Queue};

/// Twice a busy week.
const MAX_PAGES: usize = 500;

/// Times are Unix seconds on DMDATA's clock.
pub struct Search {
    pub class: String,
    /// The one type that it is for, if not the whole class.
    pub kind: Option<&'static str>,
    pub since: i64,
    /// What was received up to this time is history.
    history_until: i64,
    pub cursor: Option<String>,
    pages: usize,
    /// How many telegrams it has passed, by type, event and whether they are drills.
    passed: HashMap<(String, String, bool), usize>,
}

pub enum Progress {
    GoesOn,
    Done,
    /// Out of pages at this time.
    CutShort(i64),
}

impl Search {
    pub fn new(class: &str, kind: Option<&'static str>, since: i64, history_until: i64) -> Self {
        let (class, passed) = (class.to_owned(), HashMap::new());
        Self { class, kind, since, history_until, cursor: None, pages: 0, passed }
    }

    pub fn filter(&self) -> (&'static str, String) {
        match self.kind {
            Some(kind) => ("type", kind.into()),
            None => ("classification", self.class.clone()),
        }
    }

    /// The same search, from the newest telegram again.
    pub fn restarted(self) -> Self {
        Self::new(&self.class, self.kind, self.since, self.history_until)
    }

    /// The telegrams of a page that are worth a download.
    pub fn pick(
        &mut self,
        page: &ListPage,
        types: &[String],
        queue: &mut Queue,
        now: i64,
    ) -> Vec<Listed> {
        let mut found = Vec::new();
        for item in &page.items {
            let mut listed = item.listed(now);
            if listed.time >= self.since && kinds::is_wanted(types, &listed.kind) {
                let successors = self.count_successors(item, &listed);
                listed.backfill = listed.time <= self.history_until;
                listed.has_successor = successors > 0;
                queue.observe(&listed, now);
                found.push((listed, successors));
            }
        }
        found.retain(|(listed, successors)| {
            // At 540 bodies an hour, a long outage cannot be fetched whole.
            let is_fresh = !listed.backfill && now - listed.time <= 6 * HOUR;
            let is_spare = kinds::enough_per_event(&listed.kind).is_some_and(|n| *successors >= n);
            is_fresh || (queue.is_current(listed, now) && !is_spare)
        });
        found.into_iter().map(|(listed, _)| listed).collect()
    }

    /// The later telegrams of its event. The list is newest first, so all have been passed.
    fn count_successors(&mut self, item: &Item, listed: &Listed) -> usize {
        let Some(event) = item.event_id() else { return 0 };
        let key = (listed.kind.clone(), event.to_owned(), listed.is_drill);
        let passed = self.passed.entry(key).or_default();
        *passed += 1;
        *passed - 1
    }

    pub fn turn(&mut self, page: ListPage, now: i64) -> Progress {
        let reached = page.items.last().map_or(now, |item| item.listed(now).time);
        self.pages += 1;
        self.cursor = page.next_token;
        if self.cursor.is_none() || reached < self.since {
            Progress::Done
        } else if self.pages > MAX_PAGES {
            Progress::CutShort(reached)
        } else {
            Progress::GoesOn
        }
    }
}
