//! Outages, restarts, and how the checkpoints grow over time.

use super::*;

/// A warning every five minutes from now on.
fn publish_steadily(rig: &FeedRig, seconds: i64) -> Vec<String> {
    let times = (30..seconds).step_by(5 * MINUTE as usize);
    times.map(|time| rig.publish("extra", "VPWW55_130000", time)).collect()
}

#[tokio::test]
async fn a_three_hour_outage_is_closed_once_the_long_feed_covers_it() {
    let rig = FeedRig::started().await;
    let names = publish_steadily(&rig, 4 * HOUR);
    rig.run(30 * MINUTE).await;
    rig.service().is_down = true;
    rig.run(3 * HOUR).await;
    rig.service().is_down = false;
    rig.run(10 * MINUTE).await;
    // The long feed was built on the hour, half an hour before the short one begins.
    assert!(rig.consumer.health().notice.unwrap().contains("since 08-13 00:25 JST"));
    assert!(!rig.consumer.texts().contains(&names[37]));
    rig.run(30 * MINUTE).await;
    assert_eq!(rig.consumer.health().notice, None);
    assert!(names.iter().all(|name| rig.requests(name).len() == 1));
    rig.consumer.assert_each_once(names);
    assert!(!rig.backfill().contains(&true));
    let long_reads = rig.requests("extra_l.xml").len();
    rig.run(HOUR).await;
    assert_eq!(rig.requests("extra_l.xml").len(), long_reads);
}

#[tokio::test]
async fn an_open_gap_outlives_a_failing_long_feed_and_a_restart() {
    let mut rig = FeedRig::started().await;
    let names = publish_steadily(&rig, 3 * HOUR);
    rig.run(10 * MINUTE).await;
    rig.fail("extra_l.xml", vec![MockReply::status(404); 100]);
    rig.clock.jump(3 * HOUR);
    rig.run(10 * MINUTE).await;
    assert!(rig.last_error().contains("the long feed"));
    rig.stop().await;
    rig.service().faults.clear();
    rig.start().await;
    rig.consumer.assert_each_once(names);
}

#[tokio::test]
async fn a_feed_that_thaws_after_freezing_leaves_no_gap() {
    let rig = FeedRig::started().await;
    let names = publish_steadily(&rig, 2 * HOUR);
    rig.run(10 * MINUTE).await;
    rig.service().frozen_at = Some(rig.clock.second());
    rig.run(2 * HOUR).await;
    rig.service().frozen_at = None;
    rig.run(MINUTE).await;
    rig.consumer.assert_each_once(names);
}

#[tokio::test]
async fn after_a_long_outage_only_recent_summaries_are_fetched() {
    let mut rig = FeedRig::new(&["regular"]).await;
    rig.start().await;
    let names: Vec<_> =
        (1..=24).map(|hour| rig.publish("regular", "VPWS50_010000", hour * HOUR)).collect();
    rig.clock.jump(DAY);
    rig.run(0).await;
    assert_eq!(rig.consumer.texts(), names[17..].iter().rev().cloned().collect::<Vec<_>>());
}

#[tokio::test]
async fn the_number_of_checkpoints_stays_flat_and_a_frozen_feed_repeats_nothing() {
    let mut rig = FeedRig::new(&["extra"]).await;
    rig.settings.poll = 12 * HOUR as u64;
    rig.start().await;
    let names: Vec<_> =
        (0..30).map(|day| rig.publish("extra", "VPWW55_130000", day * DAY + 1)).collect();
    rig.run(15 * DAY).await;
    let size = rig.consumer.record().checkpoints.len();
    rig.run(15 * DAY).await;
    assert!(size < 15 && rig.consumer.record().checkpoints.len() <= size + 1, "{size}");
    rig.service().frozen_at = Some(rig.clock.second());
    rig.run(30 * DAY).await;
    rig.restart_after(0).await;
    rig.consumer.assert_each_once(names);
}

#[tokio::test]
async fn an_old_entry_is_remembered_for_as_long_as_it_is_listed() {
    let mut rig = FeedRig::new(&["extra"]).await;
    let feed = "<feed><updated>2026-08-13T00:00:00Z</updated><entry><title>噴火警報・予報</title>
        <updated>2020-01-01T00:00:00Z</updated><link href='/data/old'/></entry></feed>";
    rig.fail("extra.xml", vec![MockReply::ok(feed); 100]);
    rig.is_jma = false;
    rig.fail("extra_l.xml", [MockReply::status(404)]);
    rig.start().await;
    rig.run(3 * MINUTE).await;
    rig.restart_after(0).await;
    rig.consumer.assert_each_once(["old"]);
}
