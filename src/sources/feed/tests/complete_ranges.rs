//! The complete ranges that a feed reports. Times are seconds since the clock's start.

use super::*;

const WARNING: &str = "VPWW55_130000";

/// A feed with a warning on each hour, for 30 days back and ahead.
async fn hourly() -> FeedRig {
    let rig = FeedRig::new(&["extra"]).await;
    for hour in -30 * 24..30 * 24 {
        rig.publish("extra", WARNING, hour * HOUR);
    }
    rig.service().short_span = Some(2 * HOUR);
    rig
}

fn tracked(rig: &FeedRig) -> Vec<String> {
    rig.consumer.health().received.into_iter().flat_map(|entry| entry.types).collect()
}

fn last_listed(rig: &FeedRig) -> Option<i64> {
    rig.consumer.health().last_listed.map(|time| time.as_second() - TestClock::START)
}

/// Rewrites the checkpoints as version 0.1 wrote them.
fn age_the_checkpoints(rig: &FeedRig) {
    let checkpoints = &mut rig.consumer.record().checkpoints;
    checkpoints.retain(|key, _| !key.ends_with("|reception"));
    for (_, text) in checkpoints.iter_mut().filter(|(key, _)| key.ends_with("|coverage")) {
        let mut cursor: serde_json::Map<_, _> = serde_json::from_str(text).unwrap();
        cursor.retain(|key, _| !key.contains("families") && key != "last_listed");
        *text = serde_json::to_string(&cursor).unwrap();
    }
}

#[tokio::test]
async fn a_first_start_is_complete_from_the_long_feeds_oldest_entry_once_all_is_delivered() {
    let mut rig = FeedRig::new(&["extra"]).await;
    rig.publish("extra", "VPFJ50_130000", -5 * DAY);
    rig.publish("extra", "VXKO50_130000", -2 * DAY);
    rig.publish("extra", WARNING, -MINUTE);
    rig.fail("extra_l.xml", [MockReply::status(503)]);
    rig.start().await;
    assert_eq!(rig.consumer.health().received, []);
    rig.run(3 * MINUTE).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((-5 * DAY, 3 * MINUTE)));
    assert!(rig.service().not_modified > 0);
    let record = rig.consumer.record();
    assert!(record.healths.iter().all(|health| health.pending == 0 || health.received.is_empty()));
}

#[tokio::test]
async fn only_families_that_it_is_known_to_carry_and_types_that_are_asked_for() {
    let mut rig = FeedRig::new(&["eqvol"]).await;
    rig.settings.types =
        ["VFVO5", "VZVO40", "VPWW55", "VXKO50", "VPBS50", "VPWS50"].map(String::from).into();
    for what in ["VZVO40_010000", "VFSV50_010000", "VPBS50_130000"] {
        rig.publish("eqvol", what, -MINUTE);
    }
    rig.start().await;
    assert_eq!(tracked(&rig), ["VZVO40"]);
    // Types that are not asked for prove their family too.
    rig.publish("eqvol", "VFVO60_010000", 30);
    rig.publish("eqvol", "VPWW53_130000", 30);
    rig.run(MINUTE).await;
    rig.service().published.clear();
    rig.restart_after(0).await;
    assert_eq!(
        tracked(&rig).join(" "),
        "VFVO50 VFVO51 VFVO52 VFVO53 VFVO54 VFVO55 VFVO56 VPBS50 VPWW55 VZVO40"
    );
    assert_eq!(last_listed(&rig), Some(30));
}

#[tokio::test]
async fn from_outlives_a_restart_and_a_filled_outage_but_not_20_days_offline() {
    let mut rig = hourly().await;
    rig.start().await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((-WEEK, 0)));
    rig.restart_after(5 * MINUTE).await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((-WEEK, 5 * MINUTE)));
    rig.fail("extra_l.xml", [MockReply::status(503)]);
    rig.restart_after(DAY).await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((-WEEK, 5 * MINUTE)));
    rig.run(55 * MINUTE).await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((-WEEK, DAY + HOUR)));
    rig.restart_after(20 * DAY).await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((14 * DAY + HOUR, 21 * DAY + HOUR)));
}

#[tokio::test]
async fn checkpoints_of_version_0_1_have_a_hole_only_after_a_long_outage() {
    for (offline, from) in [(5 * MINUTE, -WEEK), (20 * DAY, 13 * DAY)] {
        let mut rig = hourly().await;
        // Only the long feed shows this family.
        rig.publish("extra", "VFVO53_010000", offline - DAY);
        rig.start().await;
        rig.stop().await;
        age_the_checkpoints(&rig);
        rig.clock.jump(offline);
        rig.start().await;
        assert_eq!(rig.consumer.span("VPWW55"), Some((from, offline)));
        assert_eq!(rig.consumer.span("VFVO50"), Some((from, offline)));
        // It took no typhoons.
        assert_eq!(rig.consumer.span("VPTW"), Some((offline, offline)));
    }
}

#[tokio::test]
async fn a_frozen_feed_shows_in_last_listed_and_leaves_a_hole_if_the_long_feed_is_too_short() {
    for (frozen_for, from) in [(2 * DAY, -WEEK), (10 * DAY, 3 * DAY + 12 * HOUR)] {
        let mut rig = hourly().await;
        rig.settings.poll = 12 * HOUR as u64;
        rig.start().await;
        rig.service().frozen_at = Some(TestClock::START);
        rig.run(frozen_for).await;
        assert_eq!(last_listed(&rig), Some(0));
        rig.service().frozen_at = None;
        let thawed = frozen_for + 12 * HOUR;
        rig.run(12 * HOUR).await;
        assert_eq!(rig.consumer.span("VPWW55"), Some((from, thawed)));
        assert_eq!(last_listed(&rig), Some(thawed));
    }
}

#[tokio::test]
async fn a_range_reported_while_frozen_is_retracted_until_its_telegrams_are_delivered() {
    let mut rig = hourly().await;
    let river = rig.publish("extra", "VXKO50_130000", 10 * MINUTE);
    rig.fail(&river, [MockReply::status(404)]);
    rig.start().await;
    rig.service().frozen_at = Some(TestClock::START);
    rig.run(HOUR).await;
    rig.service().frozen_at = None;
    rig.run(MINUTE).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, 10 * MINUTE - 1)));
    rig.run(10).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, HOUR + MINUTE)));
}

#[tokio::test]
async fn the_gap_of_a_thawed_feed_begins_when_it_froze() {
    let mut rig = hourly().await;
    rig.settings.poll = HOUR as u64;
    rig.start().await;
    rig.service().frozen_at = Some(TestClock::START);
    rig.run(DAY).await;
    rig.service().frozen_at = None;
    rig.fail("extra_l.xml", [MockReply::status(503)]);
    rig.run(HOUR).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, 0)));
    rig.run(10).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, DAY + HOUR)));
}

#[tokio::test]
async fn a_failing_download_holds_its_type_back_and_giving_it_up_leaves_a_hole() {
    let mut rig = hourly().await;
    rig.settings.poll = HOUR as u64;
    let river = rig.publish("extra", "VXKO50_130000", 30);
    rig.fail(&river, vec![MockReply::status(404); 1000]);
    rig.start().await;
    rig.run(DAY).await;
    rig.restart_after(0).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, 0)));
    assert_eq!(rig.consumer.span("VPWW55"), Some((-WEEK, DAY)));
    rig.run(WEEK).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((31, 8 * DAY)));
    assert_eq!(rig.consumer.span("VPWW55"), Some((-WEEK, 8 * DAY)));
}

#[tokio::test]
async fn a_gap_that_the_long_feed_never_fills_is_a_hole() {
    let mut rig = hourly().await;
    rig.settings.poll = HOUR as u64;
    rig.start().await;
    rig.fail("extra_l.xml", vec![MockReply::status(404); 1000]);
    rig.restart_after(DAY).await;
    rig.run(WEEK).await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((-WEEK, 0)));
    rig.run(HOUR).await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((DAY - 2 * HOUR, 8 * DAY + HOUR)));
}

#[tokio::test]
async fn a_mirror_is_complete_from_its_oldest_entry_and_again_after_an_outage() {
    let mut rig = hourly().await;
    rig.is_jma = false;
    rig.fail("extra_l.xml", vec![MockReply::status(404); 10]);
    rig.start().await;
    rig.restart_after(HOUR).await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((-2 * HOUR, HOUR)));
    rig.restart_after(5 * HOUR).await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((4 * HOUR, 6 * HOUR)));
}

#[tokio::test]
async fn a_type_is_complete_only_since_it_was_last_asked_for() {
    let mut rig = hourly().await;
    rig.settings.types = vec!["VXSE".into()];
    rig.start().await;
    rig.settings.types = vec!["VXKO".into(), "VPWW55".into()];
    rig.restart_after(MINUTE).await;
    rig.settings.types.pop();
    rig.restart_after(MINUTE).await;
    rig.settings.types.push("VPWW55".into());
    rig.restart_after(MINUTE).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((MINUTE, 3 * MINUTE)));
    assert_eq!(rig.consumer.span("VPWW55"), Some((3 * MINUTE, 3 * MINUTE)));
}

#[tokio::test]
async fn a_link_that_is_not_followed_is_a_hole_and_a_wrong_date_counts_for_nothing() {
    let mut rig = FeedRig::new(&["extra"]).await;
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
    rig.fail("extra.xml", [MockReply::ok(feed)]);
    rig.start().await;
    assert_eq!(rig.consumer.span("VPWW55"), Some((-2 * HOUR, 0)));
    assert_eq!(rig.consumer.span("VXKO"), Some((1 - HOUR, 0)));
    assert_eq!(last_listed(&rig), Some(-HOUR));
}
