//! Tests of the feed source, against a mock server.

mod checkpoints;
mod choosing;
mod complete_ranges;
mod day;
mod faults;
mod gaps;
mod mock;
