//! What a feed vouches for. Times are seconds since the clock's start.

use super::mock::World;
use crate::sources::kinds::{DAY, HOUR, MINUTE, WEEK};
use crate::sources::testing::{Answer, TestClock};

const WARNING: &str = "VPWW55_130000";

/// A feed with a warning on each hour, for 30 days back and ahead.
async fn hourly() -> World {
    let world = World::new(&["extra"]).await;
    for hour in -30 * 24..30 * 24 {
        world.publish("extra", WARNING, hour * HOUR);
    }
    world.service().short_span = Some(2 * HOUR);
    world
}

async fn restart_after(world: &mut World, seconds: i64) {
    world.stop().await;
    world.clock.jump(seconds);
    world.start().await;
}

fn vouched(world: &World) -> Vec<String> {
    world.consumer.health().received.into_iter().flat_map(|entry| entry.types).collect()
}

fn last_listed(world: &World) -> Option<i64> {
    world.consumer.health().last_listed.map(|time| time.as_second() - TestClock::START)
}

/// Leaves the ledger as version 0.1 wrote it.
fn age_the_ledger(world: &World) {
    let checkpoints = &mut world.consumer.record().checkpoints;
    checkpoints.retain(|key, _| !key.ends_with("|reception"));
    for (_, text) in checkpoints.iter_mut().filter(|(key, _)| key.ends_with("|coverage")) {
        let mut coverage: serde_json::Map<_, _> = serde_json::from_str(text).unwrap();
        coverage.retain(|key, _| !key.contains("families") && key != "last_listed");
        *text = serde_json::to_string(&coverage).unwrap();
    }
}

#[tokio::test]
async fn a_first_start_vouches_from_the_long_feeds_oldest_entry_once_all_is_delivered() {
    let mut world = World::new(&["extra"]).await;
    world.publish("extra", "VPFJ50_130000", -5 * DAY);
    world.publish("extra", "VXKO50_130000", -2 * DAY);
    world.publish("extra", WARNING, -MINUTE);
    world.fail("extra_l.xml", [Answer::status(503)]);
    world.start().await;
    assert_eq!(world.consumer.health().received, []);
    world.run(3 * MINUTE).await;
    assert_eq!(world.consumer.span("VXKO"), Some((-5 * DAY, 3 * MINUTE)));
    assert!(world.service().not_modified > 0);
    let record = world.consumer.record();
    assert!(record.healths.iter().all(|health| health.pending == 0 || health.received.is_empty()));
}

#[tokio::test]
async fn only_families_that_it_is_known_to_carry_and_types_that_are_asked_for() {
    let mut world = World::new(&["eqvol"]).await;
    world.settings.types =
        ["VFVO5", "VZVO40", "VPWW55", "VXKO50", "VPBS50", "VPWS50"].map(String::from).into();
    for what in ["VZVO40_010000", "VFSV50_010000", "VPBS50_130000"] {
        world.publish("eqvol", what, -MINUTE);
    }
    world.start().await;
    assert_eq!(vouched(&world), ["VZVO40"]);
    // Types that are not asked for prove their family too.
    world.publish("eqvol", "VFVO60_010000", 30);
    world.publish("eqvol", "VPWW53_130000", 30);
    world.run(MINUTE).await;
    world.service().published.clear();
    restart_after(&mut world, 0).await;
    assert_eq!(
        vouched(&world).join(" "),
        "VFVO50 VFVO51 VFVO52 VFVO53 VFVO54 VFVO55 VFVO56 VPBS50 VPWW55 VZVO40"
    );
    assert_eq!(last_listed(&world), Some(30));
}

#[tokio::test]
async fn from_outlives_a_restart_and_a_filled_outage_but_not_20_days_offline() {
    let mut world = hourly().await;
    world.start().await;
    assert_eq!(world.consumer.span("VPWW55"), Some((-WEEK, 0)));
    restart_after(&mut world, 5 * MINUTE).await;
    assert_eq!(world.consumer.span("VPWW55"), Some((-WEEK, 5 * MINUTE)));
    world.fail("extra_l.xml", [Answer::status(503)]);
    restart_after(&mut world, DAY).await;
    assert_eq!(world.consumer.span("VPWW55"), Some((-WEEK, 5 * MINUTE)));
    world.run(55 * MINUTE).await;
    assert_eq!(world.consumer.span("VPWW55"), Some((-WEEK, DAY + HOUR)));
    restart_after(&mut world, 20 * DAY).await;
    assert_eq!(world.consumer.span("VPWW55"), Some((14 * DAY + HOUR, 21 * DAY + HOUR)));
}

#[tokio::test]
async fn a_ledger_of_version_0_1_has_a_hole_only_after_a_long_outage() {
    for (offline, from) in [(5 * MINUTE, -WEEK), (20 * DAY, 13 * DAY)] {
        let mut world = hourly().await;
        // Only the long feed shows this family.
        world.publish("extra", "VFVO53_010000", offline - DAY);
        world.start().await;
        world.stop().await;
        age_the_ledger(&world);
        world.clock.jump(offline);
        world.start().await;
        assert_eq!(world.consumer.span("VPWW55"), Some((from, offline)));
        assert_eq!(world.consumer.span("VFVO50"), Some((from, offline)));
        // It took no typhoons.
        assert_eq!(world.consumer.span("VPTW"), Some((offline, offline)));
    }
}

#[tokio::test]
async fn a_frozen_feed_shows_in_last_listed_and_leaves_a_hole_if_the_long_feed_is_too_short() {
    for (frozen_for, from) in [(2 * DAY, -WEEK), (10 * DAY, 3 * DAY + 12 * HOUR)] {
        let mut world = hourly().await;
        world.settings.poll = 12 * HOUR as u64;
        world.start().await;
        world.service().frozen_at = Some(TestClock::START);
        world.run(frozen_for).await;
        assert_eq!(last_listed(&world), Some(0));
        world.service().frozen_at = None;
        let thawed = frozen_for + 12 * HOUR;
        world.run(12 * HOUR).await;
        assert_eq!(world.consumer.span("VPWW55"), Some((from, thawed)));
        assert_eq!(last_listed(&world), Some(thawed));
    }
}

#[tokio::test]
async fn what_was_vouched_for_while_frozen_is_taken_back_until_it_is_delivered() {
    let mut world = hourly().await;
    let river = world.publish("extra", "VXKO50_130000", 10 * MINUTE);
    world.fail(&river, [Answer::status(404)]);
    world.start().await;
    world.service().frozen_at = Some(TestClock::START);
    world.run(HOUR).await;
    world.service().frozen_at = None;
    world.run(MINUTE).await;
    assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, 10 * MINUTE - 1)));
    world.run(10).await;
    assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, HOUR + MINUTE)));
}

#[tokio::test]
async fn the_gap_of_a_thawed_feed_begins_when_it_froze() {
    let mut world = hourly().await;
    world.settings.poll = HOUR as u64;
    world.start().await;
    world.service().frozen_at = Some(TestClock::START);
    world.run(DAY).await;
    world.service().frozen_at = None;
    world.fail("extra_l.xml", [Answer::status(503)]);
    world.run(HOUR).await;
    assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, 0)));
    world.run(10).await;
    assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, DAY + HOUR)));
}

#[tokio::test]
async fn a_failing_download_holds_its_type_back_and_giving_it_up_leaves_a_hole() {
    let mut world = hourly().await;
    world.settings.poll = HOUR as u64;
    let river = world.publish("extra", "VXKO50_130000", 30);
    world.fail(&river, vec![Answer::status(404); 1000]);
    world.start().await;
    world.run(DAY).await;
    restart_after(&mut world, 0).await;
    assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, 0)));
    assert_eq!(world.consumer.span("VPWW55"), Some((-WEEK, DAY)));
    world.run(WEEK).await;
    assert_eq!(world.consumer.span("VXKO"), Some((31, 8 * DAY)));
    assert_eq!(world.consumer.span("VPWW55"), Some((-WEEK, 8 * DAY)));
}

#[tokio::test]
async fn a_gap_that_the_long_feed_never_fills_is_a_hole() {
    let mut world = hourly().await;
    world.settings.poll = HOUR as u64;
    world.start().await;
    world.fail("extra_l.xml", vec![Answer::status(404); 1000]);
    restart_after(&mut world, DAY).await;
    world.run(WEEK).await;
    assert_eq!(world.consumer.span("VPWW55"), Some((-WEEK, 0)));
    world.run(HOUR).await;
    assert_eq!(world.consumer.span("VPWW55"), Some((DAY - 2 * HOUR, 8 * DAY + HOUR)));
}

#[tokio::test]
async fn a_mirror_vouches_from_its_oldest_entry_and_again_after_an_outage() {
    let mut world = hourly().await;
    world.is_jma = false;
    world.fail("extra_l.xml", vec![Answer::status(404); 10]);
    world.start().await;
    restart_after(&mut world, HOUR).await;
    assert_eq!(world.consumer.span("VPWW55"), Some((-2 * HOUR, HOUR)));
    restart_after(&mut world, 5 * HOUR).await;
    assert_eq!(world.consumer.span("VPWW55"), Some((4 * HOUR, 6 * HOUR)));
}

#[tokio::test]
async fn a_type_is_vouched_for_only_since_it_was_last_asked_for() {
    let mut world = hourly().await;
    world.settings.types = vec!["VXSE".into()];
    world.start().await;
    world.settings.types = vec!["VXKO".into(), "VPWW55".into()];
    restart_after(&mut world, MINUTE).await;
    world.settings.types.pop();
    restart_after(&mut world, MINUTE).await;
    world.settings.types.push("VPWW55".into());
    restart_after(&mut world, MINUTE).await;
    assert_eq!(world.consumer.span("VXKO"), Some((MINUTE, 3 * MINUTE)));
    assert_eq!(world.consumer.span("VPWW55"), Some((3 * MINUTE, 3 * MINUTE)));
}

#[tokio::test]
async fn a_link_that_is_not_followed_is_a_hole_and_a_wrong_date_counts_for_nothing() {
    let mut world = World::new(&["extra"]).await;
    let entry =
        |time, link| format!("<entry><updated>{time}</updated><link href='{link}'/></entry>");
    let entries = [
        entry("2030-01-01T00:00:00+09:00", "/data/VPFJ50.xml"),
        entry("2026-08-12T23:00:00+09:00", "ftp://localhost/VXKO50.xml"),
        entry("2026-08-12T22:00:00+09:00", "/data/VPWW55.xml"),
        entry("2020-01-01T00:00:00+09:00", "/data/VPFJ51.xml"),
    ];
    let feed =
        format!("<feed><updated>2026-08-13T00:00:00+09:00</updated>{}</feed>", entries.concat());
    world.fail("extra.xml", [Answer::ok(feed)]);
    world.start().await;
    assert_eq!(world.consumer.span("VPWW55"), Some((-2 * HOUR, 0)));
    assert_eq!(world.consumer.span("VXKO"), Some((1 - HOUR, 0)));
    assert_eq!(last_listed(&world), Some(-HOUR));
}
