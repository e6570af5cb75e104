//! A stream's latest telegrams, with its corrections and cancellations applied.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::{Extract, InfoType};

/// More telegrams than the longest flood has. It bounds the work, whatever a stream holds.
const LONGEST: usize = 200;
/// A correction or cancellation follows its telegram within this time.
const AMENDED_WITHIN: SignedDuration = SignedDuration::from_hours(24);
/// A time further than this before the sending was kept from the telegram that is amended.
const DRAFTING: SignedDuration = SignedDuration::from_mins(5);

/// One telegram as it now reads.
#[derive(Clone, Debug)]
pub struct Revision {
    /// Its latest correction, or itself.
    pub extract: Arc<Extract>,
    /// The earliest edition that we have.
    pub first: Arc<Extract>,
}

impl Revision {
    /// Whether it corrects a telegram that never came.
    pub fn lacks_original(&self) -> bool {
        self.first.act == InfoType::Correction
    }

    /// Its place in time against other streams, which a correction takes from its original.
    pub fn time(&self) -> Timestamp {
        let Extract { press, report, target, .. } = *self.first;
        if self.lacks_original() { press.min(report).min(target) } else { press }
    }
}

#[derive(Clone, Debug, Default)]
pub struct StreamHistory {
    /// What stands, newest first, as far back as its hazard looks.
    pub steps: Vec<Revision>,
    /// The last cancellation, unless a telegram has come since.
    pub cancellation: Option<Arc<Extract>>,
    /// Every telegram that was needed to tell, newest first.
    pub read: Vec<Arc<Extract>>,
}

impl StreamHistory {
    /// Takes no more of `newest_first` than it needs, and then `further` steps more.
    pub fn of(newest_first: impl Iterator<Item = Arc<Extract>>, mut further: usize) -> Self {
        let mut episode = Self::default();
        // The cancellation, or the cancelled correction, whose telegram comes next.
        let mut withdrawing: Option<Arc<Extract>> = None;
        for extract in newest_first.take(LONGEST + further) {
            let is_copy = episode.read.last().is_some_and(|last| last.is_copy_of(&extract));
            episode.read.push(extract.clone());
            if is_copy {
                continue;
            }
            if extract.is_cancellation() {
                if episode.steps.is_empty() {
                    episode.cancellation.get_or_insert(extract.clone());
                }
                if extract.content.get().is_some_and(|content| content.is_event()) {
                    break;
                }
                withdrawing = Some(extract);
                continue;
            }
            if withdrawing.take().is_some_and(|later| amends(&later, &extract)) {
                withdrawing = Some(extract).filter(|extract| extract.act == InfoType::Correction);
                continue;
            }
            let depth = extract.depth();
            match episode.steps.last_mut() {
                Some(step) if step.lacks_original() && amends(&step.first, &extract) => {
                    step.first = extract
                }
                // The correction is of an earlier telegram, and so cannot undo this one.
                Some(step) if step.lacks_original() && extract.report > step.first.report => {
                    let place = episode.steps.len() - 1;
                    episode
                        .steps
                        .insert(place, Revision { extract: extract.clone(), first: extract })
                }
                _ => episode.steps.push(Revision { extract: extract.clone(), first: extract }),
            }
            let awaits_original = episode.steps.last().is_some_and(Revision::lacks_original);
            if !awaits_original && episode.steps.len() >= depth {
                let Some(left) = further.checked_sub(1) else { break };
                further = left;
            }
        }
        episode
    }

    /// Whether an episode that ends in this telegram needs no other.
    pub fn is_all_in(newest: &Extract) -> bool {
        newest.act == InfoType::Issue && newest.depth() == 1
    }
}

/// Whether a correction or a cancellation is of this telegram, and not of an earlier one, or of a later one that we missed.
fn amends(amendment: &Extract, earlier: &Extract) -> bool {
    if amendment.serial != earlier.serial && amendment.serial.is_some() {
        return false;
    }
    if amendment.report <= earlier.report {
        return amendment.report == earlier.report;
    }
    let kept = amendment.report.min(amendment.target);
    let names_a_later_one = amendment.serial.is_none()
        && kept > earlier.report
        && amendment.press.duration_since(kept) > DRAFTING;
    let fits = amendment.is_cancellation()
        || amendment.content.get().is_some_and(|content| content.may_correct(&earlier.content));
    fits && !names_a_later_one && amendment.press.duration_since(earlier.press) <= AMENDED_WITHIN
}
