//! What is downloaded, and in which order.

use super::mock::Published;
use super::*;

#[tokio::test]
async fn a_first_start_takes_the_newest_summary_and_then_what_is_still_current() {
    let mut rig = FeedRig::new(&["regular"]).await;
    let publish = |what, age: i64| rig.publish("regular", what, -age);
    for (what, age) in [
        ("VPWW53_130000", MINUTE),
        ("VPFD51_130000", MINUTE),
        ("VPWW55_130000", 2 * MINUTE),
        ("VPWW56_140000", 3 * DAY),
        ("VFVO53_010000", 9 * HOUR),
        ("VFVO52_010000", 2 * DAY),
    ] {
        publish(what, age);
    }
    for step in 1..1000 {
        publish("VPWS50_010000", 5 * MINUTE + step * 10 * MINUTE);
    }
    let expected = [
        publish("VPWS50_010000", 5 * MINUTE),
        publish("VPWW55_130000", MINUTE),
        publish("VFVO53_010000", 2 * HOUR),
        publish("VFVO50_010000", 6 * DAY),
        publish("VPWW56_140000", 2 * DAY),
    ];
    rig.start().await;
    assert_eq!(rig.consumer.texts(), expected);
    assert_eq!(rig.backfill(), [true; 5]);
    {
        let healths = &rig.consumer.record().healths;
        assert!(healths[0].brings_summaries && healths[0].last_success.is_none());
        assert!(healths.iter().any(|health| health.progress == Some((0, 2))));
    }
    // Neither the next poll nor a restart brings in what was passed over.
    let news = rig.publish("regular", "VPWW55_130000", 30);
    rig.run(MINUTE).await;
    rig.restart_after(0).await;
    assert_eq!(rig.consumer.texts()[5..], [news]);
    assert!(!rig.backfill()[5]);
}

#[tokio::test]
async fn one_poll_is_one_burst_with_the_newest_and_the_2026_types_first() {
    let rig = FeedRig::started().await;
    let expected = [
        rig.publish("extra", "VPWW56_130000", 51),
        rig.publish("extra", "VPWW55_130000", 50),
        rig.publish("extra", "VPWW54_130000", 53),
        rig.publish("extra", "VPWW55_140000", -2 * MINUTE),
    ];
    rig.run(MINUTE).await;
    assert_eq!(rig.consumer.texts(), expected);
    let more: Vec<_> = rig.consumer.record().deliveries.iter().map(|d| d.more).collect();
    assert_eq!(more, [true, true, true, false]);
    assert_eq!(rig.backfill(), [false; 4]);
}

#[tokio::test]
async fn the_types_setting_decides_what_is_fetched() {
    let mut rig = FeedRig::new(&["regular"]).await;
    rig.settings.types = vec!["VXSE".into()];
    let quake = rig.publish("regular", "VXSE53_010000", 0);
    rig.publish("regular", "VPWS50_010000", 0);
    rig.start().await;
    rig.consumer.assert_each_once([quake]);
    assert!(!rig.consumer.health().brings_summaries);
}

#[tokio::test]
async fn outlooks_are_fetched_when_their_prefecture_is_wanted() {
    let mut rig = FeedRig::new(&["regular"]).await;
    let publish = |what, age: i64| rig.publish("regular", what, -age);
    publish("VPWP50_011000", 5 * HOUR);
    publish("VPWP50_130000", 0);
    let hokkaido = [publish("VPWP50_011000", 2 * HOUR), publish("VPWP50_012000", 3 * HOUR)];
    rig.start().await;
    rig.restart_after(0).await;
    assert!(rig.consumer.texts().is_empty());
    rig.consumer.outlooks.send_replace(["01".into()].into());
    // The clock stands still, so no poll helps.
    rig.consumer.wait_for(2).await;
    let next = rig.publish("regular", "VPWP50_012000", 30);
    rig.publish("regular", "VPWP50_130000", 30);
    rig.run(MINUTE).await;
    rig.consumer.assert_each_once(hokkaido.into_iter().chain([next]));
}

#[tokio::test]
async fn another_feed_may_use_uuids_and_lack_a_long_feed() {
    let mut rig = FeedRig::new(&["mirror"]).await;
    rig.is_jma = false;
    let entry = |title, name| {
        format!(
            "<entry><title>{title}</title><updated>2019-01-01T00:00:00Z</updated><link href='/data/{name}'/></entry>"
        )
    };
    let summary = "気象警報・注意報（Ｒ０６）（集約通報）";
    let entries = [
        entry(summary, "5f0c"),
        entry(summary, "77aa"),
        entry("降灰予報（定時）", "c3d1"),
        entry("府県天気概況", "e9"),
    ];
    let feed = format!("<feed><updated>2026-08-13T00:00:00Z</updated>{}</feed>", entries.concat());
    rig.fail("mirror.xml", vec![MockReply::ok(feed); 100]);
    rig.fail("mirror_l.xml", vec![MockReply::status(404); 100]);
    rig.start().await;
    rig.run(HOUR).await;
    rig.consumer.assert_each_once(["5f0c", "77aa", "c3d1"]);
    assert_eq!(rig.requests("mirror_l.xml").len(), 1);
    let health = rig.consumer.health();
    assert!(health.brings_summaries && !rig.consumer.record().healths[0].brings_summaries);
    assert_eq!((health.last_error, health.notice, health.down_since), (None, None, None));
}

#[tokio::test]
async fn a_telegram_in_two_feeds_is_downloaded_once() {
    let mut rig = FeedRig::new(&["extra", "other"]).await;
    rig.start().await;
    let names = [30, 90].map(|time| rig.publish("extra", "VFSV50_010000", time));
    for (name, time) in names.iter().zip([30, 200]) {
        let time = rig.clock.second() + time;
        rig.service().published.push(Published { feed: "other", name: name.clone(), time });
    }
    rig.run(150).await;
    rig.restart_after(0).await;
    rig.run(5 * MINUTE).await;
    assert_eq!(names.each_ref().map(|name| rig.requests(name).len()), [1, 1]);
    rig.consumer.assert_each_once(names);
    assert_eq!(rig.consumer.health().pending, 0);
}
