//! Tests of the feed source, against a mock server.

mod checkpoints;
mod choosing;
mod complete_ranges;
mod day;
mod faults;
mod gaps;
mod mock;

use crate::sources::kinds::{DAY, HOUR, MINUTE, WEEK};
use crate::sources::testing::{MockReply, TestClock};
use mock::FeedRig;
