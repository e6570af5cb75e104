//! A terminal monitor for the Japan Meteorological Agency's disaster telegrams.
//!
//! The layers are private: the stable interface is the command line and its JSON.

// No error is dropped without a stated reason. See also clippy.toml.
#![cfg_attr(not(test), warn(clippy::let_underscore_must_use, clippy::unused_result_ok))]

#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod alarm;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod archive;
mod board;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod changes;
mod cli;
mod clock;
mod config;
mod document;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod engine;
mod error_text;
mod export;
mod file;
mod file_name;
mod hazards;
mod json;
mod lang;
mod log;
mod one_or_many;
mod places;
mod present;
mod process;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod session;
#[cfg_attr(not(test), warn(clippy::disallowed_methods))]
mod sources;
mod synthetic;
mod telegram;
mod text;
mod time;
mod ui;

#[cfg(test)]
mod golden;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod testing;

pub use cli::run;

/// The layers, for this project's benchmarks and fuzz targets. Changes without notice.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub mod archive {
        pub use crate::archive::{Archive, Arrival, Prepared, Provenance, Write};
    }
    pub mod changes {
        pub use crate::changes::catch_up;
    }
    pub mod places {
        pub use crate::places::{Point, forecast_area_of, warning_areas};
    }
    pub mod synthetic {
        pub use crate::synthetic::*;
    }
    pub mod sources {
        pub use crate::sources::*;
    }
    pub mod telegram {
        pub use crate::telegram::*;
    }
}
