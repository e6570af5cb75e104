//! How far back the list is searched, and the complete ranges. Times are seconds since the clock's start.

use super::*;

#[tokio::test]
async fn a_first_start_takes_the_newest_of_each_event_first_and_is_then_complete() {
    let mut rig = DmdataRig::new().await;
    rig.list_event("VFVO50", "105", 181 * DAY);
    let quiet = rig.list_event("VFVO50", "314", 170 * DAY);
    let levels = [90, 30, 5].map(|days| rig.list_event("VFVO50", "506", days * DAY));
    rig.list_event("VXKO50", "gone", 8 * DAY);
    let other_river = rig.list_event("VXKO51", "other", 4 * DAY);
    let flood = [3, 2, 1].map(|hours| rig.list_event("VXKO50", "flood", hours * HOUR));
    rig.connect().await;
    assert_eq!(rig.consumer.health().received, []);
    rig.run(MINUTE).await;
    let newest = [&flood[2], &other_river, &levels[2], &quiet];
    let older = [&flood[1], &flood[0], &levels[1]];
    assert_eq!(rig.consumer.texts().iter().collect::<Vec<_>>(), [&newest[..], &older].concat());
    rig.run(0).await;
    for (kind, reach) in [("VFVO50", 180 * DAY), ("VFSV", WEEK), ("VXKO", WEEK), ("VPWS50", DAY)] {
        assert_eq!(rig.consumer.span(kind), Some((-reach, MINUTE)), "{kind}");
    }
    assert_eq!((rig.consumer.span("VPWW53"), rig.consumer.span("VPWP50")), (None, None));
    let record = rig.consumer.record();
    assert!(record.deliveries.iter().all(|delivery| delivery.backfill));
    assert!(record.healths.iter().all(|health| health.pending == 0 || health.received.is_empty()));
}

#[tokio::test]
async fn a_drill_displaces_no_real_telegram_and_comes_last() {
    let mut rig = DmdataRig::new().await;
    let real = [
        rig.list_event("VFVO50", "506", 9 * DAY),
        rig.list_event("VFVO50", "506", 8 * DAY),
        rig.list("VPWW55", "東京都", 2 * HOUR),
        rig.list("VPWS50", "", HOUR),
    ];
    for (kind, title) in [("VFVO50", ""), ("VFVO50", ""), ("VPWW55", "東京都"), ("VPWS50", "")] {
        rig.list(kind, title, MINUTE);
        let mut service = rig.service();
        let drill = service.items.last_mut().unwrap();
        drill["xmlReport"]["head"]["eventId"] = "506".into();
        match kind {
            "VPWW55" => drill["xmlReport"]["control"] = json!({"status": "訓練"}),
            _ => drill["head"]["test"] = true.into(),
        }
    }
    rig.connect_and_run(MINUTE).await;
    let texts = rig.consumer.texts();
    assert_eq!(texts.len(), 8);
    assert!(real.iter().all(|id| texts[..4].contains(id)), "{texts:?}");
}

#[tokio::test]
async fn a_short_outage_holds_through_back_until_it_is_filled() {
    let mut rig = DmdataRig::new().await;
    rig.connect_and_run(MINUTE).await;
    rig.stop().await;
    rig.clock.jump(HOUR - MINUTE);
    let river = rig.list("VXKO50", "", MINUTE);
    rig.fail(&format!("/v1/{river}"), vec![MockReply::status(404); 100]);
    rig.connect().await;
    assert_eq!(rig.consumer.span("VFVO50"), Some((-180 * DAY, 30)));
    rig.run(MINUTE).await;
    assert_eq!(rig.consumer.span("VFVO50"), Some((-180 * DAY, HOUR + 30)));
    assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, 30)));
    rig.service().faults.clear();
    rig.run(2 * MINUTE).await;
    assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, HOUR + 150)));
}

#[tokio::test]
async fn a_long_outage_is_searched_whole_for_the_lasting_types() {
    for (offline, lasting_from) in [(20 * DAY, -WEEK), (200 * DAY, 20 * DAY)] {
        let mut rig = DmdataRig::connected().await;
        rig.stop().await;
        rig.clock.jump(offline - 5);
        rig.list("VFVO52", "", 19 * DAY);
        let lasting = ["VFVO50", "VFVO70", "VFSV50", "VXKO72"].map(|it| rig.list(it, "", 19 * DAY));
        rig.connect_and_run(MINUTE).await;
        rig.consumer.assert_each_once(lasting);
        assert!(rig.consumer.record().deliveries.iter().all(|delivery| !delivery.backfill));
        assert_eq!(rig.consumer.span("VXKO"), Some((lasting_from, offline + 30)));
        assert_eq!(rig.consumer.span("VPWW55"), Some((offline - WEEK, offline + 30)));
    }
}

#[tokio::test]
async fn checkpoints_of_version_0_1_gain_the_longer_look_back_as_history() {
    for (offline, from) in [(5 * MINUTE, -WEEK), (20 * DAY, 13 * DAY)] {
        let mut rig = DmdataRig::new().await;
        let old = json!({"first_start": TestClock::START - 99 * DAY, "until": TestClock::START});
        rig.consumer.record().checkpoints.insert("dmdata:coverage".into(), old.to_string());
        let level = rig.list_event("VFVO50", "506", 50 * DAY);
        let missed = rig.list_event("VFVO50", "314", -MINUTE);
        rig.clock.jump(offline);
        rig.connect_and_run(MINUTE).await;
        assert_eq!(rig.consumer.texts(), [missed, level]);
        let backfill: Vec<_> =
            rig.consumer.record().deliveries.iter().map(|d| d.backfill).collect();
        assert_eq!(backfill, [false, true]);
        assert_eq!(rig.consumer.span("VPWW55"), Some((from, offline + 30)));
        assert_eq!(rig.consumer.span("VFVO50"), Some((offline - 180 * DAY, offline + 30)));
    }
}

#[tokio::test]
async fn a_telegram_that_is_given_up_leaves_a_hole_in_its_type() {
    let mut rig = DmdataRig::new().await;
    let level = rig.list_event("VFVO50", "506", 50 * DAY);
    rig.fail(&format!("/v1/{level}"), vec![MockReply::status(404); 100]);
    rig.connect_and_run(30 * MINUTE).await;
    assert_eq!(rig.consumer.span("VFVO50"), None);
    rig.run(HOUR).await;
    assert_eq!(rig.consumer.span("VFVO50"), Some((1 - 50 * DAY, 90 * MINUTE - 30)));
    assert_eq!(rig.consumer.span("VFVO51"), Some((-WEEK, 90 * MINUTE - 30)));
}

#[tokio::test]
async fn the_download_count_outlives_a_restart() {
    let mut rig = DmdataRig::new().await;
    let ids: Vec<_> = (0..60).map(|_| rig.list("VFVO51", "", HOUR)).collect();
    rig.connect_and_run(MINUTE).await;
    rig.stop().await;
    rig.connect_and_run(4 * MINUTE).await;
    assert_eq!(rig.requests("GET /v1/").len(), 45);
    rig.run(MINUTE).await;
    rig.consumer.assert_each_once(ids);
}
