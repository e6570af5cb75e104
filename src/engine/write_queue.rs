//! The queue between the sources and the archive. Nothing is dropped while the archive fails.

use std::collections::{HashMap, HashSet};
use std::mem::discriminant;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::change_set::ChangeSet;
use crate::archive::{self, Archive, Arrival, Prepared, Provenance, Refusal, Write};
use crate::board::Change;
use crate::hazards::{Extract, Id, Moment};
use crate::sources::Delivery;
use crate::text::printable;

/// Beyond this many unsaved bytes, days of JMA's traffic, the sources have to wait.
const MOST_UNSAVED: usize = 256 << 20;
const RETRY: SignedDuration = SignedDuration::from_secs(1);

/// The archive is failing. Telegrams are shown from memory meanwhile.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub error: archive::Error,
    pub since: Timestamp,
    pub unsaved: usize,
}

/// Something that the engine reports once, unlike the state in a snapshot.
#[derive(Debug)]
pub enum EngineEvent {
    Changes {
        change_set: Arc<ChangeSet>,
        /// The telegram came live, and is not a drill.
        alarming: bool,
    },
    Unreadable {
        origin: String,
        refusal: Refusal,
    },
}

#[derive(Default)]
pub struct WriteQueue {
    writes: Vec<Write>,
    weight: usize,
    /// The telegrams that this program brought in, until their changes are diffed.
    arrivals: HashMap<Id, (Arrival, Timestamp)>,
    failing: Option<Failing>,
}

struct Failing {
    error: archive::Error,
    since: Timestamp,
    tried: Timestamp,
}

impl WriteQueue {
    /// Queues a delivery. Returns an event if the document could not be read.
    pub fn deliver(
        &mut self,
        delivery: Delivery,
        now: Timestamp,
        archive: &Archive,
        on_telegram: &mut dyn FnMut(&Extract),
    ) -> Option<EngineEvent> {
        let Delivery { source, origin, content, backfill, checkpoint, .. } = delivery;
        let arrival = if backfill { Arrival::Backfill } else { Arrival::Live };
        let provenance = Provenance { source, origin: origin.clone(), received: now, arrival };
        let document = Prepared::new(content, provenance);
        let event = match document.extract() {
            Ok(extract) => {
                on_telegram(extract);
                None
            }
            // A file that is no telegram is named once, however often it changes.
            Err(refusal) if !refusal.is_loss() && self.is_known(&document.id, archive) => None,
            Err(refusal) => Some(EngineEvent::Unreadable { origin, refusal: refusal.clone() }),
        };
        self.weight += document.weight();
        self.queue(Write::Document(document.into()));
        // The checkpoint goes last, so that a source never skips a telegram that is not stored yet.
        self.writes.extend(checkpoint.map(Write::Checkpoint));
        event
    }

    fn is_known(&self, id: &Id, archive: &Archive) -> bool {
        let is_match = |write: &Write| matches!(write, Write::Document(it) if it.id == *id);
        self.writes.iter().rev().any(is_match) || matches!(archive.arrival(id), Ok(Some(_)))
    }

    pub fn queue(&mut self, write: Write) {
        // While the archive fails, keep only a source's latest health and ranges.
        if matches!(write, Write::Health(_) | Write::Reception(_)) {
            self.writes.retain(|old| !is_restated(old, &write));
        }
        self.writes.push(write);
    }

    /// Stores the queue, unless a write has only just failed. True if telegrams were stored.
    pub fn flush(&mut self, archive: &mut Archive, now: Timestamp) -> bool {
        let is_too_soon = self
            .failing
            .as_ref()
            .is_some_and(|failing| now.duration_since(failing.tried).abs() < RETRY);
        !is_too_soon && self.flush_now(archive, now)
    }

    pub fn flush_now(&mut self, archive: &mut Archive, now: Timestamp) -> bool {
        if self.is_empty() {
            return false;
        }
        let added = match archive.write(&self.writes) {
            Ok(added) => added,
            Err(error) => {
                self.report(error, now);
                return false;
            }
        };
        let writes = std::mem::take(&mut self.writes);
        let added: HashSet<Id> = added.into_iter().collect();
        log_stored(&writes, &added);
        for (extract, arrival) in
            documents(&writes).filter(|(extract, _)| added.contains(&extract.id))
        {
            self.arrivals.entry(extract.id.clone()).or_insert((arrival, extract.press));
        }
        self.failing = None;
        std::mem::take(&mut self.weight) > 0
    }

    pub fn report(&mut self, error: archive::Error, now: Timestamp) {
        let since = self.failing.as_ref().map_or(now, |failing| failing.since);
        self.failing = Some(Failing { error, since, tried: now });
    }

    pub fn fault(&self) -> Option<Fault> {
        let Failing { error, since, .. } = self.failing.as_ref()?;
        Some(Fault {
            error: error.clone(),
            since: *since,
            unsaved: self.unsaved_extracts().count(),
        })
    }

    /// A lock held by another writer is a fault only if the lock lasts.
    pub fn lasting_fault(&self, now: Timestamp) -> Option<Fault> {
        self.fault()
            .filter(|fault| !fault.error.is_lock() || now.duration_since(fault.since) >= 2 * RETRY)
    }

    pub fn unsaved_extracts(&self) -> impl Iterator<Item = &Arc<Extract>> {
        documents(&self.writes).map(|(extract, _)| extract)
    }

    /// How the telegram came, if it came through this program.
    pub fn arrival(&self, id: &str) -> Option<Arrival> {
        let unsaved = || {
            documents(&self.writes)
                .find(|(extract, _)| *extract.id == *id)
                .map(|(_, arrival)| arrival)
        };
        self.arrivals.get(id).map(|(arrival, _)| *arrival).or_else(unsaved)
    }

    /// Logs each undiffed telegram that caused none of the changes.
    pub fn log_without_changes(&self, changes: &[Change]) {
        if tracing::enabled!(tracing::Level::DEBUG) {
            let causes: HashSet<&Id> = changes.iter().map(|it| &it.cause).collect();
            for id in self.arrivals.keys().filter(|id| !causes.contains(id)) {
                tracing::debug!(
                    "telegram {id:.12} changes no row: it is a repeat, is superseded, or is of a type without rows"
                );
            }
        }
    }

    /// Keeps only the telegrams dated ahead, whose changes are still to come.
    pub fn forget_diffed(&mut self, moment: Moment) {
        self.arrivals.retain(|_, (_, press)| *press > moment.without_future_dated().cutoff);
    }

    pub fn is_empty(&self) -> bool {
        self.writes.is_empty()
    }

    /// False while so much is unsaved that the sources have to wait.
    pub fn has_capacity(&self) -> bool {
        self.weight < MOST_UNSAVED
    }
}

fn log_stored(writes: &[Write], added: &HashSet<Id>) {
    if !tracing::enabled!(tracing::Level::DEBUG) {
        return;
    }
    // Of two copies in one batch, only the first is new.
    let mut new = added.clone();
    for write in writes {
        let Write::Document(document) = write else { continue };
        let (id, file) = (&document.id, file_name(&document.provenance.origin));
        let line = match document.extract().map(|it| (&it.type_code, it.is_drill())) {
            Err(refusal) => format!("refused {file}: {}", refusal.cause),
            Ok((code, _)) if !new.remove(id) => {
                format!("{code}: {id:.12} from {file} is a duplicate")
            }
            Ok((code, true)) => {
                format!("{code}: stored {id:.12} from {file}, a drill, which raises no alarm")
            }
            Ok((code, false)) => format!("{code}: stored {id:.12} from {file}"),
        };
        tracing::debug!("{}", printable(&line));
    }
}

/// The last part of a path, or of a URL without its query.
fn file_name(origin: &str) -> &str {
    let path = origin.split_once('?').filter(|_| origin.contains("://")).map_or(origin, |it| it.0);
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn is_restated(old: &Write, new: &Write) -> bool {
    match (old, new) {
        (Write::Health(old), Write::Health(new)) => old.health.location == new.health.location,
        (Write::Reception(old), Write::Reception(new)) => {
            (old.category, &old.location, old.from) == (new.category, &new.location, new.from)
                && discriminant(&old.evidence) == discriminant(&new.evidence)
        }
        _ => false,
    }
}

#[expect(clippy::disallowed_methods, reason = "a refusal is reported when it arrives")]
fn documents(writes: &[Write]) -> impl Iterator<Item = (&Arc<Extract>, Arrival)> {
    writes.iter().filter_map(|write| match write {
        Write::Document(document) => Some((document.extract().ok()?, document.provenance.arrival)),
        _ => None,
    })
}
