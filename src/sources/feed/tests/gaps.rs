//! Outages, restarts, and what the ledger holds over time.

use super::mock::World;
use crate::sources::kinds::{DAY, HOUR, MINUTE};
use crate::sources::testing::Answer;

/// A warning every five minutes from now on.
fn publish_steadily(world: &World, seconds: i64) -> Vec<String> {
    let times = (30..seconds).step_by(5 * MINUTE as usize);
    times.map(|time| world.publish("extra", "VPWW55_130000", time)).collect()
}

#[tokio::test]
async fn a_three_hour_outage_is_closed_once_the_long_feed_covers_it() {
    let world = World::started().await;
    let names = publish_steadily(&world, 4 * HOUR);
    world.run(30 * MINUTE).await;
    world.service().is_down = true;
    world.run(3 * HOUR).await;
    world.service().is_down = false;
    world.run(10 * MINUTE).await;
    // The long feed was built on the hour, half an hour before the short one begins.
    assert!(world.consumer.health().caution.unwrap().contains("since 08-13 00:25 JST"));
    assert!(!world.consumer.texts().contains(&names[37]));
    world.run(30 * MINUTE).await;
    assert_eq!(world.consumer.health().caution, None);
    assert!(names.iter().all(|name| world.requests(name).len() == 1));
    world.consumer.assert_each_once(names);
    assert!(!world.backfill().contains(&true));
    let long_reads = world.requests("extra_l.xml").len();
    world.run(HOUR).await;
    assert_eq!(world.requests("extra_l.xml").len(), long_reads);
}

#[tokio::test]
async fn an_open_gap_outlives_a_failing_long_feed_and_a_restart() {
    let mut world = World::started().await;
    let names = publish_steadily(&world, 3 * HOUR);
    world.run(10 * MINUTE).await;
    world.fail("extra_l.xml", vec![Answer::status(404); 100]);
    world.clock.jump(3 * HOUR);
    world.run(10 * MINUTE).await;
    assert!(world.last_error().contains("the long feed"));
    world.stop().await;
    world.service().faults.clear();
    world.start().await;
    world.consumer.assert_each_once(names);
}

#[tokio::test]
async fn a_feed_that_thaws_after_freezing_leaves_no_gap() {
    let world = World::started().await;
    let names = publish_steadily(&world, 2 * HOUR);
    world.run(10 * MINUTE).await;
    world.service().frozen_at = Some(world.clock.second());
    world.run(2 * HOUR).await;
    world.service().frozen_at = None;
    world.run(MINUTE).await;
    world.consumer.assert_each_once(names);
}

#[tokio::test]
async fn after_a_long_outage_only_recent_summaries_are_fetched() {
    let mut world = World::new(&["regular"]).await;
    world.start().await;
    let names: Vec<_> =
        (1..=24).map(|hour| world.publish("regular", "VPWS50_010000", hour * HOUR)).collect();
    world.clock.jump(DAY);
    world.run(0).await;
    assert_eq!(world.consumer.texts(), names[17..].iter().rev().cloned().collect::<Vec<_>>());
}

#[tokio::test]
async fn the_ledger_stays_flat_and_a_frozen_feed_repeats_nothing() {
    let mut world = World::new(&["extra"]).await;
    world.settings.poll = 12 * HOUR as u64;
    world.start().await;
    let names: Vec<_> =
        (0..30).map(|day| world.publish("extra", "VPWW55_130000", day * DAY + 1)).collect();
    world.run(15 * DAY).await;
    let size = world.consumer.record().checkpoints.len();
    world.run(15 * DAY).await;
    assert!(size < 15 && world.consumer.record().checkpoints.len() <= size + 1, "{size}");
    world.service().frozen_at = Some(world.clock.second());
    world.run(30 * DAY).await;
    world.stop().await;
    world.start().await;
    world.consumer.assert_each_once(names);
}

#[tokio::test]
async fn an_old_entry_is_remembered_for_as_long_as_it_is_listed() {
    let mut world = World::new(&["extra"]).await;
    let feed = "<feed><updated>2026-08-13T00:00:00Z</updated><entry><title>噴火警報・予報</title>
        <updated>2020-01-01T00:00:00Z</updated><link href='/data/old'/></entry></feed>";
    world.fail("extra.xml", vec![Answer::ok(feed); 100]);
    world.is_jma = false;
    world.fail("extra_l.xml", [Answer::status(404)]);
    world.start().await;
    world.run(3 * MINUTE).await;
    world.stop().await;
    world.start().await;
    world.consumer.assert_each_once(["old"]);
}
