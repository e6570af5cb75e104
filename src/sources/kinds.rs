//! Which telegram types to download and how far back, according to the hazards' type tables.

use crate::hazards::{self, BackfillWindow, owner_of, type_of};
pub use crate::hazards::{ON_DEMAND as OUTLOOK, SUMMARY, VOLCANO_LIST};

pub const MINUTE: i64 = 60;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;
pub const WEEK: i64 = 7 * DAY;

/// The default `types` of version 0.1, which its sample configuration spelt out.
pub const TYPES_OF_0_1: [&str; 17] = [
    "VFVO", "VFSV", "VZVO40", "VPWS50", "VPWW54", "VPWW55", "VPWW56", "VPWW57", "VPWW58", "VPWW59",
    "VPWW60", "VPWW61", "VPWP50", "VXWW50", "VXKO", "VPBS50", "VPOA50",
];

/// Whether version 0.1, whose checkpoints list no types, downloaded this type by default.
pub fn was_default_in_0_1(kind: &str) -> bool {
    TYPES_OF_0_1.iter().any(|code| kind.starts_with(code))
}

/// Whether the `types` setting asks for a type, or for any member of a family.
pub fn is_wanted(types: &[String], kind: &str) -> bool {
    kind.len() >= 4 && types.iter().any(|code| kind.starts_with(code) || code.starts_with(kind))
}

pub fn is_old(kind: &str) -> bool {
    type_of(kind).is_some_and(|it| it.is_old)
}

/// Whether a later summary repeats everything that this type puts in force.
pub fn is_summarised(kind: &str) -> bool {
    type_of(kind).is_some_and(|it| matches!(it.backfill, BackfillWindow::Newest))
}

/// Whether a telegram of this age, in seconds, can still affect the board.
/// `is_newest` is `None` if the listing does not show which telegrams replace each other.
pub fn is_current(kind: &str, age: i64, is_newest: Option<bool>) -> bool {
    match type_of(kind).map_or(BackfillWindow::Within(24), |it| it.backfill) {
        BackfillWindow::Lasting => true,
        BackfillWindow::Within(hours) => age <= hours * HOUR,
        BackfillWindow::Newest => is_newest.unwrap_or(age <= DAY),
        BackfillWindow::NewestOrWithin(hours) => age <= hours * HOUR || is_newest == Some(true),
        BackfillWindow::NewestAndWithin(hours) => age <= hours * HOUR && is_newest != Some(false),
    }
}

/// The types for which a source tracks complete ranges: those that the `types` setting requests in full.
/// For example, `VXKO50` alone does not make `VXKO` complete.
pub fn tracked(types: &[String]) -> Vec<&'static str> {
    let listed =
        hazards::types().map(|it| it.code).filter(|it| ![OUTLOOK, VOLCANO_LIST].contains(it));
    listed.filter(|kind| types.iter().any(|code| kind.starts_with(code))).collect()
}

/// The type's family: the types that JMA publishes in one feed, named by their marker prefix.
pub fn family(kind: &str) -> Option<&'static str> {
    let info = type_of(kind).filter(|it| it.code != OUTLOOK)?;
    Some(if info.is_in_feed_group {
        owner_of(info.code)?.telegrams().feed_group.marker_prefix
    } else {
        info.code
    })
}

/// The family that a feed is known to carry once it has listed this type.
pub fn family_proven_by(kind: &str) -> Option<&'static str> {
    family(kind).filter(|family| kind.starts_with(family))
}

/// DMDATA's classification of a tracked type.
pub fn classification(kind: &str) -> Option<&'static str> {
    family(kind).and(Some(owner_of(type_of(kind)?.code)?.telegrams().feed_group.classification))
}

/// Whether a telegram can affect the board at any age, with no summary to repeat it.
pub fn is_lasting(kind: &str) -> bool {
    is_current(kind, i64::MAX, Some(false))
}

/// How far back a first start searches DMDATA's list, if further than for the rest of the class.
pub fn look_back(kind: &str) -> Option<i64> {
    Some(type_of(kind)?.look_back_days? * DAY)
}

/// How many of one event's newest telegrams are enough, if not all are needed.
pub fn enough_per_event(kind: &str) -> Option<usize> {
    type_of(kind)?.enough_per_event
}
