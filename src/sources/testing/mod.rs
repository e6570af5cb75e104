//! Stand-ins for the world around the sources.

mod clock;
mod consumer;
mod server;

pub use clock::TestClock;
pub use consumer::{Consumer, eventually};
pub use server::{MockReply, MockRequest, Server, gzip};

/// The least that passes for a telegram.
pub fn telegram(text: &str) -> String {
    format!("<?xml version=\"1.0\"?>\n<Report>{text}</Report>\n")
}
