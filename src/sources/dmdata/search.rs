//! One search back through DMDATA's telegram list, and the choice of telegrams to download.

use std::collections::HashMap;

use super::wire::{ListPage, TelegramItem};
use crate::sources::kinds::{self, HOUR};
use crate::sources::queue::{DownloadQueue, Listed};

/// Twice a busy week.
const MAX_PAGES: usize = 500;

/// Times are Unix seconds on DMDATA's clock.
pub struct Search {
    pub class: String,
    /// The type to search for. `None` means the whole classification.
    pub kind: Option<&'static str>,
    pub since: i64,
    /// What was received up to this time is history.
    history_until: i64,
    pub page_token: Option<String>,
    pages: usize,
    /// How many telegrams the search has seen, by type, event and whether they are drills.
    passed: HashMap<(String, String, bool), usize>,
}

pub enum Progress {
    GoesOn,
    Done,
    /// The page limit was reached at this time.
    CutShort(i64),
}

impl Search {
    pub fn new(class: &str, kind: Option<&'static str>, since: i64, history_until: i64) -> Self {
        let (class, passed) = (class.to_owned(), HashMap::new());
        Self { class, kind, since, history_until, page_token: None, pages: 0, passed }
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
        queue: &mut DownloadQueue,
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
            let is_surplus =
                kinds::enough_per_event(&listed.kind).is_some_and(|n| *successors >= n);
            is_fresh || (queue.is_current(listed, now) && !is_surplus)
        });
        found.into_iter().map(|(listed, _)| listed).collect()
    }

    /// Counts the later telegrams of the same event. The list is newest first, so they have all been seen.
    fn count_successors(&mut self, item: &TelegramItem, listed: &Listed) -> usize {
        let Some(event) = item.event_id() else { return 0 };
        let key = (listed.kind.clone(), event.to_owned(), listed.is_drill);
        let passed = self.passed.entry(key).or_default();
        *passed += 1;
        *passed - 1
    }

    pub fn next_page(&mut self, page: ListPage, now: i64) -> Progress {
        let reached = page.items.last().map_or(now, |item| item.listed(now).time);
        self.pages += 1;
        self.page_token = page.next_token;
        if self.page_token.is_none() || reached < self.since {
            Progress::Done
        } else if self.pages > MAX_PAGES {
            Progress::CutShort(reached)
        } else {
            Progress::GoesOn
        }
    }
}
