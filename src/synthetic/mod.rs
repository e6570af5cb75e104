//! Builders of invented telegrams in JMA's XML: the demo's script, and fixtures for tests and
//! benchmarks.
//!
//! Areas and volcanoes are given by code. Wherever a warning or a level is given, it is a *step*:
//! `"03"` is newly issued, `"03>43"` was 03 and is now 43, `"03>03"` goes on, and `"03>"` is lifted.
//! An unknown code gets a placeholder name, so that tests can send one.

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
mod summary;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "internals"))]
mod tornado;
mod tsunami;
#[cfg(any(test, feature = "internals"))]
mod typhoon;
mod volcano;
mod warning;
mod warning_state;
#[cfg(any(test, feature = "internals"))]
mod weather_information;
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
