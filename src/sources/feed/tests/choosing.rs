//! What is downloaded, and in which order.

use super::mock::{Published, World};
use crate::sources::kinds::{DAY, HOUR, MINUTE};
use crate::sources::testing::Answer;

#[tokio::test]
async fn a_first_start_takes_the_newest_summary_and_then_what_is_still_current() {
    let mut world = World::new(&["regular"]).await;
    let publish = |what, age: i64| world.publish("regular", what, -age);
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
    world.start().await;
    assert_eq!(world.consumer.texts(), expected);
    assert_eq!(world.backfill(), [true; 5]);
    {
        let healths = &world.consumer.record().healths;
        assert!(healths[0].brings_summaries && healths[0].last_success.is_none());
        assert!(healths.iter().any(|health| health.progress == Some((0, 2))));
    }
    // Neither the next poll nor a restart brings in what was passed over.
    let news = world.publish("regular", "VPWW55_130000", 30);
    world.run(MINUTE).await;
    world.stop().await;
    world.start().await;
    assert_eq!(world.consumer.texts()[5..], [news]);
    assert!(!world.backfill()[5]);
}

#[tokio::test]
async fn one_poll_is_one_burst_with_the_newest_and_the_2026_types_first() {
    let world = World::started().await;
    let expected = [
        world.publish("extra", "VPWW56_130000", 51),
        world.publish("extra", "VPWW55_130000", 50),
        world.publish("extra", "VPWW54_130000", 53),
        world.publish("extra", "VPWW55_140000", -2 * MINUTE),
    ];
    world.run(MINUTE).await;
    assert_eq!(world.consumer.texts(), expected);
    let more: Vec<_> = world.consumer.record().deliveries.iter().map(|d| d.more).collect();
    assert_eq!(more, [true, true, true, false]);
    assert_eq!(world.backfill(), [false; 4]);
}

#[tokio::test]
async fn the_types_setting_decides_what_is_fetched() {
    let mut world = World::new(&["regular"]).await;
    world.settings.types = vec!["VXSE".into()];
    let quake = world.publish("regular", "VXSE53_010000", 0);
    world.publish("regular", "VPWS50_010000", 0);
    world.start().await;
    world.consumer.assert_each_once([quake]);
    assert!(!world.consumer.health().brings_summaries);
}

#[tokio::test]
async fn outlooks_are_fetched_when_their_prefecture_is_wanted() {
    let mut world = World::new(&["regular"]).await;
    let publish = |what, age: i64| world.publish("regular", what, -age);
    publish("VPWP50_011000", 5 * HOUR);
    publish("VPWP50_130000", 0);
    let hokkaido = [publish("VPWP50_011000", 2 * HOUR), publish("VPWP50_012000", 3 * HOUR)];
    world.start().await;
    world.stop().await;
    world.start().await;
    assert!(world.consumer.texts().is_empty());
    world.consumer.outlooks.send_replace(["01".into()].into());
    // The clock stands still, so no poll helps.
    world.consumer.wait_for(2).await;
    let next = world.publish("regular", "VPWP50_012000", 30);
    world.publish("regular", "VPWP50_130000", 30);
    world.run(MINUTE).await;
    world.consumer.assert_each_once(hokkaido.into_iter().chain([next]));
}

#[tokio::test]
async fn another_feed_may_use_uuids_and_lack_a_long_feed() {
    let mut world = World::new(&["mirror"]).await;
    world.is_jma = false;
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
    world.fail("mirror.xml", vec![Answer::ok(feed); 100]);
    world.fail("mirror_l.xml", vec![Answer::status(404); 100]);
    world.start().await;
    world.run(HOUR).await;
    world.consumer.assert_each_once(["5f0c", "77aa", "c3d1"]);
    assert_eq!(world.requests("mirror_l.xml").len(), 1);
    let health = world.consumer.health();
    assert!(health.brings_summaries && !world.consumer.record().healths[0].brings_summaries);
    assert_eq!((health.last_error, health.caution, health.down_since), (None, None, None));
}

#[tokio::test]
async fn a_telegram_in_two_feeds_is_downloaded_once() {
    let mut world = World::new(&["extra", "other"]).await;
    world.start().await;
    let names = [30, 90].map(|time| world.publish("extra", "VFSV50_010000", time));
    for (name, time) in names.iter().zip([30, 200]) {
        let time = world.clock.second() + time;
        world.service().published.push(Published { feed: "other", name: name.clone(), time });
    }
    world.run(150).await;
    world.stop().await;
    world.start().await;
    world.run(5 * MINUTE).await;
    assert_eq!(names.each_ref().map(|name| world.requests(name).len()), [1, 1]);
    world.consumer.assert_each_once(names);
    assert_eq!(world.consumer.health().pending, 0);
}
