//! A stream's latest telegrams, with its corrections and cancellations applied.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::{Extract, InfoType};

/// More telegrams than the longest flood has. The cap bounds the work for any stream.
const MAX_TELEGRAMS: usize = 200;
/// A correction or cancellation follows its telegram within this time.
const AMENDED_WITHIN: SignedDuration = SignedDuration::from_hours(24);
/// If an amendment's stated time is further than this before its sending, the time is the amended telegram's.
const MAX_DRAFTING_TIME: SignedDuration = SignedDuration::from_mins(5);

/// One telegram, with its corrections applied.
#[derive(Clone, Debug)]
pub struct Revision {
    /// The telegram's latest correction, or else the telegram itself.
    pub extract: Arc<Extract>,
    /// The earliest version of the telegram that was received.
    pub first: Arc<Extract>,
}

impl Revision {
    /// Whether only corrections of the telegram were received.
    pub fn lacks_original(&self) -> bool {
        self.first.info_type == InfoType::Correction
    }

    /// The time that orders this revision against other streams. A correction has its original's time.
    pub fn time(&self) -> Timestamp {
        let Extract { press, report, target, .. } = *self.first;
        if self.lacks_original() { press.min(report).min(target) } else { press }
    }
}

#[derive(Clone, Debug, Default)]
pub struct StreamHistory {
    /// The telegrams that are not cancelled, newest first, as far back as the hazard needs.
    pub revisions: Vec<Revision>,
    /// The last cancellation, unless a telegram has come since.
    pub cancellation: Option<Arc<Extract>>,
    /// Every telegram that was read to build the history, newest first.
    pub read: Vec<Arc<Extract>>,
}

impl StreamHistory {
    /// Reads only as much of `newest_first` as the hazard needs, and then `extra` more revisions.
    pub fn of(newest_first: impl Iterator<Item = Arc<Extract>>, mut extra: usize) -> Self {
        let mut history = Self::default();
        // A cancellation, or a cancelled correction, that may withdraw the next (older) telegram.
        let mut withdrawing: Option<Arc<Extract>> = None;
        for extract in newest_first.take(MAX_TELEGRAMS + extra) {
            let is_copy = history.read.last().is_some_and(|last| last.is_copy_of(&extract));
            history.read.push(extract.clone());
            if is_copy {
                continue;
            }
            if extract.is_cancellation() {
                if history.revisions.is_empty() {
                    history.cancellation.get_or_insert(extract.clone());
                }
                if extract.payload.get().is_some_and(|payload| payload.is_event()) {
                    break;
                }
                withdrawing = Some(extract);
                continue;
            }
            if withdrawing.take().is_some_and(|later| amends(&later, &extract)) {
                withdrawing =
                    Some(extract).filter(|extract| extract.info_type == InfoType::Correction);
                continue;
            }
            let depth = extract.depth();
            match history.revisions.last_mut() {
                Some(revision)
                    if revision.lacks_original() && amends(&revision.first, &extract) =>
                {
                    revision.first = extract
                }
                // The correction amends an earlier telegram, so this telegram stays the newer of the two.
                Some(revision)
                    if revision.lacks_original() && extract.report > revision.first.report =>
                {
                    let index = history.revisions.len() - 1;
                    history
                        .revisions
                        .insert(index, Revision { extract: extract.clone(), first: extract })
                }
                _ => history.revisions.push(Revision { extract: extract.clone(), first: extract }),
            }
            let needs_original = history.revisions.last().is_some_and(Revision::lacks_original);
            if !needs_original && history.revisions.len() >= depth {
                let Some(left) = extra.checked_sub(1) else { break };
                extra = left;
            }
        }
        history
    }

    /// True if the history of a stream with this newest telegram needs no earlier telegram.
    pub fn is_all_in(newest: &Extract) -> bool {
        newest.info_type == InfoType::Issue && newest.depth() == 1
    }
}

/// Whether a correction or cancellation amends `earlier`, and not an older telegram or a missed later one.
fn amends(amendment: &Extract, earlier: &Extract) -> bool {
    if amendment.serial != earlier.serial && amendment.serial.is_some() {
        return false;
    }
    if amendment.report <= earlier.report {
        return amendment.report == earlier.report;
    }
    let stated_time = amendment.report.min(amendment.target);
    let amends_later_telegram = amendment.serial.is_none()
        && stated_time > earlier.report
        && amendment.press.duration_since(stated_time) > MAX_DRAFTING_TIME;
    let fits = amendment.is_cancellation()
        || amendment.payload.get().is_some_and(|payload| payload.may_correct(&earlier.payload));
    fits && !amends_later_telegram
        && amendment.press.duration_since(earlier.press) <= AMENDED_WITHIN
}
