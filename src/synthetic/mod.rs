//! Telegrams of our own writing, in JMA's XML: the demo's script, and fixtures for tests and
//! benchmarks.
//!
//! Areas and volcanoes are given by code. Wherever a warning or a level is given, it is a *step*:
//! `"03"` is newly issued, `"03>43"` was 03 and is now 43, `"03>03"` goes on, and `"03>"` is lifted.
//! Codes that mean nothing are written out under a stand-in name, so that tests can send them.

mod ash;
mod ash_warning;
mod bulletin;
mod draft;
mod eruption;
mod forecast;
mod hazard;
mod landslide;
mod plume;
mod quake;
mod river;
mod script;
mod site;
mod step;
mod storm;
mod summary;
#[cfg(test)]
mod tests;
mod tsunami;
mod volcano;
mod warning;
#[cfg(any(test, feature = "internals"))]
mod wind;
mod xml;

pub use self::draft::Draft;
pub use self::quake::Quake;
pub use self::script::{Cue, script};
#[cfg(any(test, feature = "internals"))]
pub use self::summary::full_summary;

/// A code and its name.
pub type Named<'a> = (&'a str, &'a str);

/// A city-level area's code, its name, and its steps. No steps is 発表警報・注意報はなし.
pub type City<'a> = (&'a str, &'a str, &'a [&'a str]);
