//! What to download, and when, by what the hazards say of their telegram types.

pub use crate::hazards::{ON_DEMAND as OUTLOOK, SUMMARY};
use crate::hazards::{Reach, type_of};

pub const MINUTE: i64 = 60;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;
pub const WEEK: i64 = 7 * DAY;

/// Whether the `types` setting asks for a type, or for any member of a family.
pub fn is_wanted(types: &[String], kind: &str) -> bool {
    kind.len() >= 4 && types.iter().any(|code| kind.starts_with(code) || code.starts_with(kind))
}

pub fn is_old(kind: &str) -> bool {
    type_of(kind).is_some_and(|it| it.is_old)
}

/// Whether a later summary says all that this type says of what is in force.
pub fn is_summarised(kind: &str) -> bool {
    type_of(kind).is_some_and(|it| matches!(it.reach, Reach::Newest))
}

/// Whether a telegram of this age, in seconds, can still bear on the board. `is_newest` is
/// `None` if its listing does not tell which telegrams replace it.
pub fn is_current(kind: &str, age: i64, is_newest: Option<bool>) -> bool {
    match type_of(kind).map_or(Reach::Within(24), |it| it.reach) {
        Reach::Lasting => true,
        Reach::Within(hours) => age <= hours * HOUR,
        Reach::Newest => is_newest.unwrap_or(age <= DAY),
        Reach::NewestOrWithin(hours) => age <= hours * HOUR || is_newest == Some(true),
        Reach::NewestAndWithin(hours) => age <= hours * HOUR && is_newest != Some(false),
    }
}
