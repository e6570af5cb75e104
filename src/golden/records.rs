//! The records that the archive stores as JSON.

use super::{assert_pinned, round_trip};
use crate::alarm::Notification;
use crate::engine::{ChangeEntry, ChangeSet};
use crate::sources::Health;

#[test]
fn changes_with_every_kind_of_row_read_back_the_same() {
    assert_pinned::<ChangeEntry>("changes.jsonl");
}

/// The changes within it are covered by the test above.
#[test]
fn the_outboxs_news_reads_back_the_same() {
    round_trip::<ChangeSet>("news.jsonl");
}

#[test]
fn notifications_with_every_kind_of_alarm_read_back_the_same() {
    assert_pinned::<Notification>("letters.jsonl");
}

#[test]
fn the_health_of_every_kind_of_source_reads_back_the_same() {
    assert_pinned::<Health>("health.jsonl");
}
