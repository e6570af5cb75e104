//! How far back the list is searched, and what is vouched for. Times are seconds since the clock's start.

use serde_json::json;

use super::mock::World;
use crate::sources::kinds::{DAY, HOUR, MINUTE, WEEK};
use crate::sources::testing::{Answer, TestClock};

#[tokio::test]
async fn a_first_start_takes_the_newest_of_each_event_first_and_then_vouches() {
    let mut world = World::new().await;
    world.list_event("VFVO50", "105", 181 * DAY);
    let quiet = world.list_event("VFVO50", "314", 170 * DAY);
    let levels = [90, 30, 5].map(|days| world.list_event("VFVO50", "506", days * DAY));
    world.list_event("VXKO50", "gone", 8 * DAY);
    let other_river = world.list_event("VXKO51", "other", 4 * DAY);
    let flood = [3, 2, 1].map(|hours| world.list_event("VXKO50", "flood", hours * HOUR));
    world.connect().await;
    assert_eq!(world.consumer.health().received, []);
    world.run(MINUTE).await;
    let newest = [&flood[2], &other_river, &levels[2], &quiet];
    let older = [&flood[1], &flood[0], &levels[1]];
    assert_eq!(world.consumer.texts().iter().collect::<Vec<_>>(), [&newest[..], &older].concat());
    world.run(0).await;
    for (kind, reach) in [("VFVO50", 180 * DAY), ("VFSV", WEEK), ("VXKO", WEEK), ("VPWS50", DAY)] {
        assert_eq!(world.consumer.span(kind), Some((-reach, MINUTE)), "{kind}");
    }
    assert_eq!((world.consumer.span("VPWW53"), world.consumer.span("VPWP50")), (None, None));
    let record = world.consumer.record();
    assert!(record.deliveries.iter().all(|delivery| delivery.backfill));
    assert!(record.healths.iter().all(|health| health.pending == 0 || health.received.is_empty()));
}

#[tokio::test]
async fn a_drill_displaces_no_real_telegram_and_comes_last() {
    let mut world = World::new().await;
    let real = [
        world.list_event("VFVO50", "506", 9 * DAY),
        world.list_event("VFVO50", "506", 8 * DAY),
        world.list("VPWW55", "東京都", 2 * HOUR),
        world.list("VPWS50", "", HOUR),
    ];
    for (kind, title) in [("VFVO50", ""), ("VFVO50", ""), ("VPWW55", "東京都"), ("VPWS50", "")] {
        world.list(kind, title, MINUTE);
        let mut service = world.service();
        let drill = service.items.last_mut().unwrap();
        drill["xmlReport"]["head"]["eventId"] = "506".into();
        match kind {
            "VPWW55" => drill["xmlReport"]["control"] = json!({"status": "訓練"}),
            _ => drill["head"]["test"] = true.into(),
        }
    }
    world.connect().await;
    world.run(MINUTE).await;
    let texts = world.consumer.texts();
    assert_eq!(texts.len(), 8);
    assert!(real.iter().all(|id| texts[..4].contains(id)), "{texts:?}");
}

#[tokio::test]
async fn a_short_outage_holds_through_back_until_it_is_filled() {
    let mut world = World::new().await;
    world.connect().await;
    world.run(MINUTE).await;
    world.stop().await;
    world.clock.jump(HOUR - MINUTE);
    let river = world.list("VXKO50", "", MINUTE);
    world.fail(&format!("/v1/{river}"), vec![Answer::status(404); 100]);
    world.connect().await;
    assert_eq!(world.consumer.span("VFVO50"), Some((-180 * DAY, 30)));
    world.run(MINUTE).await;
    assert_eq!(world.consumer.span("VFVO50"), Some((-180 * DAY, HOUR + 30)));
    assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, 30)));
    world.service().faults.clear();
    world.run(2 * MINUTE).await;
    assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, HOUR + 150)));
}

#[tokio::test]
async fn a_long_outage_is_searched_whole_for_the_lasting_types() {
    for (offline, lasting_from) in [(20 * DAY, -WEEK), (200 * DAY, 20 * DAY)] {
        let mut world = World::connected().await;
        world.stop().await;
        world.clock.jump(offline - 5);
        world.list("VFVO52", "", 19 * DAY);
        let lasting =
            ["VFVO50", "VFVO70", "VFSV50", "VXKO72"].map(|it| world.list(it, "", 19 * DAY));
        world.connect().await;
        world.run(MINUTE).await;
        world.consumer.assert_each_once(lasting);
        assert!(world.consumer.record().deliveries.iter().all(|delivery| !delivery.backfill));
        assert_eq!(world.consumer.span("VXKO"), Some((lasting_from, offline + 30)));
        assert_eq!(world.consumer.span("VPWW55"), Some((offline - WEEK, offline + 30)));
    }
}

#[tokio::test]
async fn a_ledger_of_version_0_1_gains_the_longer_look_back_as_history() {
    for (offline, from) in [(5 * MINUTE, -WEEK), (20 * DAY, 13 * DAY)] {
        let mut world = World::new().await;
        let old = json!({"first_start": TestClock::START - 99 * DAY, "until": TestClock::START});
        world.consumer.record().checkpoints.insert("dmdata:coverage".into(), old.to_string());
        let level = world.list_event("VFVO50", "506", 50 * DAY);
        let missed = world.list_event("VFVO50", "314", -MINUTE);
        world.clock.jump(offline);
        world.connect().await;
        world.run(MINUTE).await;
        assert_eq!(world.consumer.texts(), [missed, level]);
        let backfill: Vec<_> =
            world.consumer.record().deliveries.iter().map(|d| d.backfill).collect();
        assert_eq!(backfill, [false, true]);
        assert_eq!(world.consumer.span("VPWW55"), Some((from, offline + 30)));
        assert_eq!(world.consumer.span("VFVO50"), Some((offline - 180 * DAY, offline + 30)));
    }
}

#[tokio::test]
async fn a_telegram_that_is_given_up_leaves_a_hole_in_its_type() {
    let mut world = World::new().await;
    let level = world.list_event("VFVO50", "506", 50 * DAY);
    world.fail(&format!("/v1/{level}"), vec![Answer::status(404); 100]);
    world.connect().await;
    world.run(30 * MINUTE).await;
    assert_eq!(world.consumer.span("VFVO50"), None);
    world.run(HOUR).await;
    assert_eq!(world.consumer.span("VFVO50"), Some((1 - 50 * DAY, 90 * MINUTE - 30)));
    assert_eq!(world.consumer.span("VFVO51"), Some((-WEEK, 90 * MINUTE - 30)));
}

#[tokio::test]
async fn the_download_count_outlives_a_restart() {
    let mut world = World::new().await;
    let ids: Vec<_> = (0..60).map(|_| world.list("VFVO51", "", HOUR)).collect();
    world.connect().await;
    world.run(MINUTE).await;
    world.stop().await;
    world.connect().await;
    world.run(4 * MINUTE).await;
    assert_eq!(world.requests("GET /v1/").len(), 45);
    world.run(MINUTE).await;
    world.consumer.assert_each_once(ids);
}
