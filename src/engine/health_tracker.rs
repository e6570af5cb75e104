//! Tracks the sources' health, and records the ranges in which each source is complete.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use jiff::{SignedDuration, Timestamp};

use super::folder_coverage::FolderCoverage;
use super::loss::ArchiveLoss;
use super::records::bad_checkpoints;
use super::stale::{PRESUMED_DEAD, Reason, Stale, foreign_sources, frozen_since, staleness};
use crate::archive::{self, Archive, BadRecord, CompleteRange, Evidence, SavedHealth, Write};
use crate::board::Board;
use crate::hazards;
use crate::hazards::{
    Category, CategoryReception, Extract, FeedGroup, GRACE, Moment, Reception, VOLCANO_LIST,
};
use crate::json;
use crate::sources::{Checkpoint, CompleteTypes, Health, SourceKind};
use crate::time::shifted;

const LIVENESS_INTERVAL: SignedDuration = SignedDuration::from_secs(30);
const FAILURES_COUNTED_FOR: SignedDuration = SignedDuration::from_hours(24);
/// Weeks of telegrams, if nothing else fills the disk.
pub const LOW_DISK_MB: u64 = 200;
pub(super) const COVERAGE_PREFIX: &str = "pulse/";

/// How far the board can be trusted.
#[derive(Clone, Default, PartialEq)]
pub struct HealthSummary {
    pub sources: Vec<SavedHealth>,
    pub stale: Vec<Stale>,
    /// Whether another program is feeding the archive.
    pub is_fed_by_other: bool,
    /// Files that failed in the last day, and have not come again.
    pub unreadable: usize,
    /// The stored records that this program could not decode since it started.
    pub bad_records: BTreeSet<BadRecord>,
    /// Telegrams dated too far ahead to count yet.
    pub waiting: usize,
    /// Whether the archive's disk has less than [`LOW_DISK_MB`] left.
    pub is_disk_low: bool,
    /// During re-indexing after an upgrade, the time from which the index is complete.
    pub reindexed_since: Option<Timestamp>,
    pub maintenance_failure: Option<archive::Error>,
    /// Set during a loss, and for an hour after the rescue.
    pub archive_loss: Option<ArchiveLoss>,
}

impl HealthSummary {
    /// Whether a source that the user relies on is at work.
    pub fn is_fed(&self) -> bool {
        self.sources
            .iter()
            .any(|it| it.running && !it.health.is_default_inbox && it.health.last_success.is_some())
    }
}

#[derive(Default)]
pub struct HealthTracker {
    own: Vec<SavedHealth>,
    /// The sources' health as stored, including this program's.
    saved: Vec<SavedHealth>,
    /// By location.
    folders: HashMap<String, FolderCoverage>,
    /// The stored coverage of each folder whose coverage has changed since.
    unstored: BTreeMap<String, FolderCoverage>,
    writes: Vec<Write>,
    last_liveness: Timestamp,
    /// When another program with a source last showed that it was alive.
    other_alive: Option<Timestamp>,
    // As in `HealthSummary`.
    unreadable: usize,
    bad_records: BTreeSet<BadRecord>,
    waiting: usize,
    is_disk_low: bool,
    reindexed_since: Option<Timestamp>,
}

impl HealthTracker {
    pub fn new(archive: &Archive, moment: Moment) -> Result<Self, archive::Error> {
        #[expect(clippy::disallowed_methods, reason = "`bad_checkpoints` reports it")]
        let coverage = |(key, json): (String, String)| {
            Some((key[COVERAGE_PREFIX.len()..].to_owned(), serde_json::from_str(&json).ok()?))
        };
        let folders =
            archive.checkpoints(COVERAGE_PREFIX)?.into_iter().filter_map(coverage).collect();
        let mut tracker = Self { folders, last_liveness: moment.now, ..Self::default() };
        tracker.add_bad_records(&bad_checkpoints(archive)?);
        tracker.read(archive, moment).map(|()| tracker)
    }

    pub fn update_health(&mut self, mut health: Health, board: &Board, now: Timestamp) {
        if let Some(coverage) = self.folders.get(&health.location) {
            health.received = Vec::from_iter(coverage.received());
            health.brings_summaries = !health.received.is_empty();
            health.is_default_inbox &= !coverage.has_brought_anything();
        }
        // Keep `is_frozen` set until the feed lists something new: the summary that exposed
        // the freeze is replaced within ten minutes.
        let was_frozen = self.own.iter().chain(&self.saved).map(|it| &it.health).any(|it| {
            it.is_frozen && it.location == health.location && it.last_listed >= health.last_listed
        });
        health.is_frozen = was_frozen;
        let frozen = frozen_since(&health, board);
        health.is_frozen |= frozen.is_some();
        let saved = SavedHealth { health, heartbeat: now, running: true };
        match self.own.iter_mut().find(|own| own.health.name == saved.health.name) {
            Some(own) => *own = saved.clone(),
            None => self.own.push(saved.clone()),
        }
        // The drill board has no summaries, so it cannot tell that one is overdue.
        if !board.moment.drill {
            let stale = staleness(&self.sources(now), board, now);
            let no_summary =
                stale.iter().find(|it| it.reason == Reason::NoSummary).map(|it| it.since);
            let complete_ranges = complete_ranges(&saved.health, frozen, no_summary);
            self.writes.extend(complete_ranges.into_iter().map(Write::Reception));
        }
        self.writes.push(Write::Health(saved.into()));
    }

    /// Adds a telegram to its folder's coverage, even if the telegram is a duplicate.
    pub fn record_telegram(
        &mut self,
        source: &str,
        extract: &Extract,
        board: &Board,
        now: Timestamp,
    ) {
        let is_match = |it: &&Health| it.name == source && it.kind == SourceKind::Folder;
        let Some(Health { location, .. }) = self.own.iter().map(|own| &own.health).find(is_match)
        else {
            return;
        };
        if extract.is_drill()
            || extract.press > Moment::live(now, false).without_future_dated().cutoff
        {
            return;
        }
        let coverage = self.folders.entry(location.clone()).or_default();
        let before = coverage.clone();
        coverage.record(extract);
        if *coverage != before {
            self.unstored.entry(location.clone()).or_insert(before);
        }
        for &category in extract.categories() {
            let reception = board.context.reception(category);
            if reception.has_complete_range && reception.is_broken && coverage.received().is_none()
            {
                let (location, from, evidence) =
                    (location.clone(), extract.press, Evidence::TakenOver);
                self.writes.push(Write::Reception(CompleteRange {
                    category,
                    location,
                    from,
                    evidence,
                }));
            }
        }
    }

    /// The writes to queue, behind the telegrams that they describe.
    pub fn take_writes(&mut self, board: &Board, now: Timestamp) -> Vec<Write> {
        for (location, stored) in std::mem::take(&mut self.unstored) {
            let value = Some(json::encode(&self.folders[&location]));
            self.writes.push(Write::Checkpoint(Checkpoint {
                key: format!("{COVERAGE_PREFIX}{location}"),
                value,
            }));
            if let Some(own) = self.own.iter().find(|own| own.health.location == location) {
                if !board.moment.drill {
                    let changed = changed_ranges(&own.health, &stored, &self.folders[&location]);
                    self.writes.extend(changed.into_iter().map(Write::Reception));
                }
                self.update_health(own.health.clone(), board, now);
            }
        }
        std::mem::take(&mut self.writes)
    }

    /// Also due at once if another program with the same source has recorded that source as ended.
    pub fn is_liveness_due(&self, now: Timestamp) -> bool {
        let is_own =
            |it: &SavedHealth| self.own.iter().any(|own| own.health.location == it.health.location);
        now.duration_since(self.last_liveness).abs() >= LIVENESS_INTERVAL
            || self
                .saved
                .iter()
                .any(|it| !it.running && it.heartbeat > self.last_liveness && is_own(it))
    }

    /// Shows the other programs that this one is alive, or has ended.
    pub fn write_liveness(&mut self, now: Timestamp, running: bool) {
        self.last_liveness = now;
        let write = |own: &SavedHealth| {
            Write::Health(SavedHealth { heartbeat: now, running, ..own.clone() }.into())
        };
        self.writes.extend(self.own.iter().map(write));
    }

    pub fn read(&mut self, archive: &Archive, moment: Moment) -> Result<(), archive::Error> {
        self.refresh_counters(archive, moment)?;
        let stored = archive.health()?;
        self.saved.clear();
        for health in stored {
            match health {
                Ok(health) => self.saved.push(health),
                Err(bad) => self.add_bad_records(&[bad]),
            }
        }
        // Two programs with one source overwrite each other's record, so the other's is not always there.
        let is_own = |it: &Health| {
            self.own
                .iter()
                .any(|own| (&own.health.location, own.health.started) == (&it.location, it.started))
        };
        let others =
            self.saved.iter().filter(|it| !it.health.is_default_inbox && !is_own(&it.health));
        if let Some(newest) =
            others.max_by_key(|it| it.heartbeat).filter(|it| Some(it.heartbeat) >= self.other_alive)
        {
            self.other_alive = newest.running.then_some(newest.heartbeat);
        }
        Ok(())
    }

    pub fn add_bad_records(&mut self, bad: &[BadRecord]) {
        self.bad_records.extend(bad.iter().cloned());
    }

    pub fn refresh_counters(
        &mut self,
        archive: &Archive,
        moment: Moment,
    ) -> Result<(), archive::Error> {
        let since = shifted(moment.now, -FAILURES_COUNTED_FOR);
        self.unreadable = archive.failures(since)?;
        self.waiting = archive.waiting(moment)?;
        self.reindexed_since = archive.reindexed_since()?;
        self.is_disk_low = archive.free_bytes().is_some_and(|free| free < LOW_DISK_MB * 1_000_000);
        Ok(())
    }

    fn sources(&self, now: Timestamp) -> Vec<SavedHealth> {
        [self.own.clone(), foreign_sources(&self.saved, &self.own, now)].concat()
    }

    /// A lost archive makes the board stale, and hides a failure of maintenance, which it explains.
    pub fn summary(
        &self,
        board: &Board,
        archive_loss: Option<&ArchiveLoss>,
        maintenance_failure: Option<&archive::Error>,
        now: Timestamp,
    ) -> HealthSummary {
        let sources = self.sources(now);
        let lasting_loss = archive_loss.filter(|it| it.ended.is_none());
        let mut stale = staleness(&sources, board, now);
        stale.extend(lasting_loss.map(ArchiveLoss::stale));
        HealthSummary {
            sources,
            stale,
            is_fed_by_other: self
                .other_alive
                .is_some_and(|it| now.duration_since(it) < PRESUMED_DEAD),
            unreadable: self.unreadable,
            bad_records: self.bad_records.clone(),
            waiting: self.waiting,
            is_disk_low: self.is_disk_low,
            reindexed_since: self.reindexed_since,
            maintenance_failure: maintenance_failure.filter(|_| lasting_loss.is_none()).cloned(),
            archive_loss: archive_loss.cloned(),
        }
    }

    /// The live board's reception. For a category without complete ranges, only lasting staleness shows a gap.
    pub fn reception(&self, archive: &Archive, board: &Board, now: Timestamp) -> Reception {
        // If the archive cannot be read, reception counts as broken.
        let unread = || {
            Category::ALL
                .map(|it| {
                    (it, CategoryReception { is_broken: true, ..board.context.reception(it) })
                })
                .into()
        };
        let mut reception =
            archive.reception(Moment::live(now, board.moment.drill)).unwrap_or_else(|_| unread());
        let sources = self.sources(now);
        let stale = staleness(&sources, board, now);
        for (category, time) in failed_downloads(&sources).filter(|_| !board.moment.drill) {
            let whole_since = &mut reception.entry(category).or_default().whole_since;
            *whole_since = Some(time).max(*whole_since);
        }
        if stale.first().is_some_and(|it| now.duration_since(it.since) > GRACE) {
            reception
                .values_mut()
                .filter(|it| !it.has_complete_range)
                .for_each(|it| it.is_broken = true);
        }
        reception
    }
}

/// A failed download is a gap at once, unless another source is complete for that type and time.
fn failed_downloads(sources: &[SavedHealth]) -> impl Iterator<Item = (Category, Timestamp)> {
    let all = || sources.iter().filter(|it| it.running).map(|it| &it.health);
    let failing = all().flat_map(|health| health.failing.iter().map(move |it| (health, it)));
    failing.flat_map(move |(health, (code, time))| {
        let others = all().filter(|it| it.location != health.location).flat_map(|it| &it.received);
        let is_brought = others
            .into_iter()
            .any(|it| it.types.contains(code) && (it.from..it.through).contains(time));
        // Summaries and the old types only repeat other telegrams.
        let info =
            hazards::type_of(code).filter(|it| it.is_in_feed_group && !it.is_old && !is_brought);
        info.into_iter().flat_map(|it| it.categories).map(move |category| (*category, *time))
    })
}

/// For each category, a folder's ranges from the first that changed. Storing a range removes all later ones.
fn changed_ranges(
    folder: &Health,
    stored: &FolderCoverage,
    coverage: &FolderCoverage,
) -> Vec<CompleteRange> {
    let all = |coverage: &FolderCoverage| -> Vec<CompleteRange> {
        let health = |range| Health { received: vec![range], ..folder.clone() };
        coverage
            .ranges()
            .into_iter()
            .flat_map(|it| complete_ranges(&health(it), None, None))
            .collect()
    };
    let (old, new, mut changed) = (all(stored), all(coverage), Vec::new());
    let has_same_start = stored.first_run_start() == coverage.first_run_start();
    for category in Category::ALL {
        let of_list = |it: &&CompleteRange| it.category == category;
        let pairs = old.iter().filter(of_list).zip(new.iter().filter(of_list));
        let unchanged = pairs.take_while(|(old, new)| has_same_start && old == new).count();
        for range in new.iter().filter(of_list).skip(unchanged) {
            changed.push(range.clone());
            let first_run_start =
                coverage.first_run_start().filter(|_| range.from == Timestamp::UNIX_EPOCH);
            let evidence = first_run_start.map(Evidence::FirstHeard);
            changed.extend(evidence.map(|evidence| CompleteRange { evidence, ..range.clone() }));
        }
    }
    changed
}

/// A source's complete range for each category. The range ends where the feed froze or the summaries stopped.
fn complete_ranges(
    health: &Health,
    frozen: Option<Timestamp>,
    no_summary: Option<Timestamp>,
) -> Vec<CompleteRange> {
    let mut complete_ranges = Vec::new();
    let mut add = |category, from, evidence| {
        complete_ranges.push(CompleteRange {
            category,
            location: health.location.clone(),
            from,
            evidence,
        })
    };
    for category in Category::ALL {
        let mut complete: Option<(Timestamp, Timestamp)> = None;
        for &CompleteTypes { ref types, from, through } in &health.received {
            for info in types
                .iter()
                .filter_map(|code| hazards::type_of(code))
                .filter(|it| it.categories.contains(&category))
            {
                if info.code == VOLCANO_LIST && health.kind == SourceKind::VolcanoList {
                    add(category, from, Evidence::Restated(through));
                } else if info.is_in_feed_group && !info.is_old {
                    complete = Some(complete.map_or((from, through), |(start, end)| {
                        (start.max(from), end.min(through))
                    }));
                }
            }
        }
        // Without summaries, nothing would show that the feed of single telegrams is frozen too.
        let needs_summaries = health.kind == SourceKind::Feed
            && category.owner().telegrams().feed_group == FeedGroup::WEATHER;
        if let Some((from, through)) = complete {
            let through = frozen
                .into_iter()
                .chain(no_summary.filter(|_| needs_summaries))
                .fold(through, Timestamp::min);
            add(category, from.min(through), Evidence::Whole(through));
        }
    }
    complete_ranges
}
