//! Assesses how far the board can be trusted, and records what the sources vouch for.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use jiff::{SignedDuration, Timestamp};

use super::folder_coverage::FolderCoverage;
use super::loss::ArchiveLoss;
use super::records::bad_notes;
use super::stale::{Reason, Stale, foreign_sources, frozen_since, staleness};
use crate::archive::{self, Archive, BadRecord, CompleteRange, Evidence, SavedHealth, Write};
use crate::board::Board;
use crate::hazards;
use crate::hazards::{
    Category, CategoryReception, Extract, FeedGroup, GRACE, Moment, Reception, VOLCANO_LIST,
};
use crate::json;
use crate::sources::{Checkpoint, CompleteTypes, Health, SourceKind};
use crate::time::shifted;

const HEARTBEAT: SignedDuration = SignedDuration::from_secs(30);
const FAILURES_COUNTED_FOR: SignedDuration = SignedDuration::from_hours(24);
/// Weeks of telegrams, if nothing else fills the disk.
pub const LOW_DISK_MB: u64 = 200;
pub(super) const PULSES: &str = "pulse/";

/// How far the board can be trusted.
#[derive(Clone, Default, PartialEq)]
pub struct HealthSummary {
    pub sources: Vec<SavedHealth>,
    pub stale: Vec<Stale>,

    /// Files that failed in the last day, and have not come again.
    pub unreadable: usize,
    /// The stored records that this program could not decode since it started.
    pub bad_records: BTreeSet<BadRecord>,
    /// Telegrams dated too far ahead to count yet.
    pub waiting: usize,
    /// Whether the archive's disk has less than [`LOW_DISK_MB`] left.
    pub is_disk_low: bool,
    /// While the index is made again after an upgrade: from when on it is whole.
    pub reindexed_since: Option<Timestamp>,
    pub maintenance_failure: Option<archive::Error>,
    /// While it lasts, and for a while after.
    pub archive_loss: Option<ArchiveLoss>,
}

impl HealthSummary {
    /// Whether a source that the user relies on is at work.
    pub fn is_fed(&self) -> bool {
        self.sources
            .iter()
            .any(|it| it.running && !it.health.is_spare && it.health.last_success.is_some())
    }
}

#[derive(Default)]
pub struct HealthTracker {
    own: Vec<SavedHealth>,
    /// As the archive has them, this program's too.
    saved: Vec<SavedHealth>,
    /// The folders', by location.
    pulses: HashMap<String, FolderCoverage>,
    /// For each of those that has changed since it was stored, what was stored.
    unstored: BTreeMap<String, FolderCoverage>,
    writes: Vec<Write>,
    last_beat: Timestamp,
    /// Without sources and staleness, which depend on the moment.
    counted: HealthSummary,
}

impl HealthTracker {
    pub fn new(archive: &Archive, moment: Moment) -> Result<Self, archive::Error> {
        #[expect(clippy::disallowed_methods, reason = "`bad_notes` reports it")]
        let pulse = |(key, json): (String, String)| {
            Some((key[PULSES.len()..].to_owned(), serde_json::from_str(&json).ok()?))
        };
        let pulses = archive.notes(PULSES)?.into_iter().filter_map(pulse).collect();
        let mut trust = Self { pulses, last_beat: moment.now, ..Self::default() };
        trust.add_bad_records(&bad_notes(archive)?);
        trust.read(archive, moment).map(|()| trust)
    }

    pub fn hear(&mut self, mut health: Health, board: &Board, now: Timestamp) {
        if let Some(pulse) = self.pulses.get(&health.location) {
            health.received = Vec::from_iter(pulse.received());
            health.brings_summaries = !health.received.is_empty();
            health.is_spare &= !pulse.has_brought_anything();
        }
        // The summary that showed it is soon replaced by one that may not.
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
        // The drill board cannot tell a missed pulse.
        if !board.moment.drill {
            let stale = self.assess(board, now).stale;
            let no_summary =
                stale.iter().find(|it| it.reason == Reason::NoSummary).map(|it| it.since);
            let stretches = stretches(&saved.health, frozen, no_summary);
            self.writes.extend(stretches.into_iter().map(Write::Reception));
        }
        self.writes.push(Write::Health(saved.into()));
    }

    /// Takes note of a telegram that a source has brought, known already or not.
    pub fn note(&mut self, source: &str, extract: &Extract, board: &Board, now: Timestamp) {
        let is_it = |it: &&Health| it.name == source && it.kind == SourceKind::Folder;
        let Some(Health { location, .. }) = self.own.iter().map(|own| &own.health).find(is_it)
        else {
            return;
        };
        if extract.is_drill()
            || extract.press > Moment::live(now, false).without_future_dated().cutoff
        {
            return;
        }
        let pulse = self.pulses.entry(location.clone()).or_default();
        let before = pulse.clone();
        pulse.note(extract);
        if *pulse != before {
            self.unstored.entry(location.clone()).or_insert(before);
        }
        for &list in extract.lists() {
            let reception = board.known.reception(list);
            if reception.is_vouched && reception.is_broken && pulse.received().is_none() {
                let (location, from, evidence) =
                    (location.clone(), extract.press, Evidence::TakenOver);
                self.writes.push(Write::Reception(CompleteRange {
                    list,
                    location,
                    from,
                    evidence,
                }));
            }
        }
    }

    /// What is to be stored, after the telegrams that came before.
    pub fn take_writes(&mut self, board: &Board, now: Timestamp) -> Vec<Write> {
        for (location, stored) in std::mem::take(&mut self.unstored) {
            let value = Some(json::encode(&self.pulses[&location]));
            self.writes
                .push(Write::Checkpoint(Checkpoint { key: format!("{PULSES}{location}"), value }));
            if let Some(own) = self.own.iter().find(|own| own.health.location == location) {
                if !board.moment.drill {
                    let changed = changed_stretches(&own.health, &stored, &self.pulses[&location]);
                    self.writes.extend(changed.into_iter().map(Write::Reception));
                }
                self.hear(own.health.clone(), board, now);
            }
        }
        std::mem::take(&mut self.writes)
    }

    /// Also at once if another program that had the same source has written that it has ended.
    pub fn is_beat_due(&self, now: Timestamp) -> bool {
        let is_own =
            |it: &SavedHealth| self.own.iter().any(|own| own.health.location == it.health.location);
        now.duration_since(self.last_beat).abs() >= HEARTBEAT
            || self
                .saved
                .iter()
                .any(|it| !it.running && it.heartbeat > self.last_beat && is_own(it))
    }

    /// Shows the other programs that this one is alive, or has ended.
    pub fn beat(&mut self, now: Timestamp, running: bool) {
        self.last_beat = now;
        let beat = |own: &SavedHealth| {
            Write::Health(SavedHealth { heartbeat: now, running, ..own.clone() }.into())
        };
        self.writes.extend(self.own.iter().map(beat));
    }

    pub fn read(&mut self, archive: &Archive, moment: Moment) -> Result<(), archive::Error> {
        self.count(archive, moment)?;
        let stored = archive.health()?;
        self.saved.clear();
        for health in stored {
            match health {
                Ok(health) => self.saved.push(health),
                Err(bad) => self.add_bad_records(&[bad]),
            }
        }
        Ok(())
    }

    pub fn add_bad_records(&mut self, bad: &[BadRecord]) {
        self.counted.bad_records.extend(bad.iter().cloned());
    }

    pub fn count(&mut self, archive: &Archive, moment: Moment) -> Result<(), archive::Error> {
        let since = shifted(moment.now, -FAILURES_COUNTED_FOR);
        let counted = &mut self.counted;
        counted.unreadable = archive.failures(since)?;
        counted.waiting = archive.waiting(moment)?;
        counted.reindexed_since = archive.reindexed_since()?;
        counted.is_disk_low =
            archive.free_bytes().is_some_and(|room| room < LOW_DISK_MB * 1_000_000);
        Ok(())
    }

    pub fn assess(&self, board: &Board, now: Timestamp) -> HealthSummary {
        let sources = [self.own.clone(), foreign_sources(&self.saved, &self.own, now)].concat();
        let stale = staleness(&sources, board, now);
        HealthSummary { sources, stale, ..self.counted.clone() }
    }

    /// The live board's. Where no source vouches for a list, a board that stays stale is the only sign of a hole.
    pub fn reception(&self, archive: &Archive, board: &Board, now: Timestamp) -> Reception {
        // An archive that cannot be read cannot say that reception is whole.
        let unread = || {
            Category::ALL
                .map(|it| (it, CategoryReception { is_broken: true, ..board.known.reception(it) }))
                .into()
        };
        let mut reception =
            archive.reception(Moment::live(now, board.moment.drill)).unwrap_or_else(|_| unread());
        let HealthSummary { sources, stale, .. } = self.assess(board, now);
        for (list, time) in failed_downloads(&sources).filter(|_| !board.moment.drill) {
            let whole_since = &mut reception.entry(list).or_default().whole_since;
            *whole_since = Some(time).max(*whole_since);
        }
        if stale.first().is_some_and(|it| now.duration_since(it.since) > GRACE) {
            reception.values_mut().filter(|it| !it.is_vouched).for_each(|it| it.is_broken = true);
        }
        reception
    }
}

/// A telegram that is known of and cannot be had is a hole at once, unless another source has brought all of its time.
fn failed_downloads(sources: &[SavedHealth]) -> impl Iterator<Item = (Category, Timestamp)> {
    let all = || sources.iter().filter(|it| it.running).map(|it| &it.health);
    let failing = all().flat_map(|health| health.failing.iter().map(move |it| (health, it)));
    failing.flat_map(move |(health, (code, time))| {
        let others = all().filter(|it| it.location != health.location).flat_map(|it| &it.received);
        let is_brought = others
            .into_iter()
            .any(|it| it.types.contains(code) && (it.from..it.through).contains(time));
        // Summaries and the old types only repeat other telegrams.
        let known =
            hazards::type_of(code).filter(|it| it.is_in_feed_group && !it.is_old && !is_brought);
        known.into_iter().flat_map(|it| it.lists).map(move |list| (*list, *time))
    })
}

/// A folder's stretches from the first that differs from those stored, list by list. Storing one removes all later ones.
fn changed_stretches(
    folder: &Health,
    stored: &FolderCoverage,
    pulse: &FolderCoverage,
) -> Vec<CompleteRange> {
    let all = |pulse: &FolderCoverage| -> Vec<CompleteRange> {
        let health = |range| Health { received: vec![range], ..folder.clone() };
        pulse.ranges().into_iter().flat_map(|it| stretches(&health(it), None, None)).collect()
    };
    let (old, new, mut changed) = (all(stored), all(pulse), Vec::new());
    let has_same_start = stored.first_heard() == pulse.first_heard();
    for list in Category::ALL {
        let of_list = |it: &&CompleteRange| it.list == list;
        let pairs = old.iter().filter(of_list).zip(new.iter().filter(of_list));
        let unchanged = pairs.take_while(|(old, new)| has_same_start && old == new).count();
        for stretch in new.iter().filter(of_list).skip(unchanged) {
            changed.push(stretch.clone());
            let first_heard = pulse.first_heard().filter(|_| stretch.from == Timestamp::UNIX_EPOCH);
            let evidence = first_heard.map(Evidence::FirstHeard);
            changed.extend(evidence.map(|evidence| CompleteRange { evidence, ..stretch.clone() }));
        }
    }
    changed
}

/// What a source vouches for, list by list. A feed that has missed a pulse vouches for nothing since.
fn stretches(
    health: &Health,
    frozen: Option<Timestamp>,
    no_summary: Option<Timestamp>,
) -> Vec<CompleteRange> {
    let mut stretches = Vec::new();
    let mut add = |list, from, evidence| {
        stretches.push(CompleteRange { list, location: health.location.clone(), from, evidence })
    };
    for list in Category::ALL {
        let mut whole: Option<(Timestamp, Timestamp)> = None;
        for &CompleteTypes { ref types, from, through } in &health.received {
            for known in types
                .iter()
                .filter_map(|code| hazards::type_of(code))
                .filter(|it| it.lists.contains(&list))
            {
                if known.code == VOLCANO_LIST && health.kind == SourceKind::VolcanoList {
                    add(list, from, Evidence::Restated(through));
                } else if known.is_in_feed_group && !known.is_old {
                    whole = Some(whole.map_or((from, through), |(start, end)| {
                        (start.max(from), end.min(through))
                    }));
                }
            }
        }
        // Without summaries, nothing would show that the feed of single telegrams is frozen too.
        let needs_summaries = health.kind == SourceKind::Feed
            && list.owner().telegrams().feed_group == FeedGroup::WEATHER;
        if let Some((from, through)) = whole {
            let through = frozen
                .into_iter()
                .chain(no_summary.filter(|_| needs_summaries))
                .fold(through, Timestamp::min);
            add(list, from.min(through), Evidence::Whole(through));
        }
    }
    stretches
}
