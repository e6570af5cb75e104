//! Stand-ins for the world around the sources.

mod consumer;

pub use consumer::{Consumer, eventually};

/// The least that passes for a telegram.
pub fn telegram(text: &str) -> String {
    format!("<?xml version=\"1.0\"?>\n<Report>{text}</Report>\n")
}
