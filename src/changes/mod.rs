//! What each telegram changed, and since when each row has been at its level.
//!
//! Both are worked out by [`walk`] alone, stored in the index, and read from there. They are a pure function of the
//! archive's telegrams: a new telegram outdates what follows its own time, and that is worked out again.

mod list;
mod parts;
mod since;
mod step;
#[cfg(test)]
pub mod tests;
mod update;
mod walk;

pub use list::{between, of_telegram};
pub use since::{LONGEST_SEARCH, RowTimes, own_time, since};
pub use step::TimedChange;
pub use update::{Updater, catch_up};
