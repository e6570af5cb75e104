//! Whatever a server does, each telegram is delivered once.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::sources::http::MAX_REPLY;
use crate::sources::testing::{Server, eventually, gzip, telegram};

const FEED: &str = "extra.xml";
const WARNING: &str = "VPWW55_130000";

#[tokio::test]
async fn an_unchanged_feed_costs_a_304() {
    let rig = FeedRig::started().await;
    let name = rig.publish("extra", WARNING, 30);
    rig.run(5 * MINUTE).await;
    rig.consumer.assert_each_once([&name]);
    assert_eq!(rig.requests(FEED), [0, 60, 120, 180, 240, 300]);
    assert_eq!(rig.service().not_modified, 4);
    assert_eq!(rig.requests(&name).len(), 1);
    assert!(rig.service().requests[0].2.headers["user-agent"].starts_with("hinomi/"));
    let health = rig.consumer.health();
    assert_eq!(health.last_success.unwrap().as_second(), rig.clock.second());
    assert_eq!(health.next_try.unwrap().as_second(), rig.clock.second() + 60);
    assert_eq!((health.last_error, health.notice, health.progress), (None, None, None));
}

#[tokio::test]
async fn a_404_stays_queued_through_304s_and_a_restart() {
    let mut rig = FeedRig::started().await;
    let name = rig.publish("extra", WARNING, 30);
    rig.fail(&name, vec![MockReply::status(404); 100]);
    rig.run(3 * MINUTE).await;
    let health = rig.consumer.health();
    assert_eq!((health.pending, health.down_since), (1, None));
    assert!(health.notice.unwrap().contains("1 telegram could not"));
    assert_eq!(health.failing.len(), 1);
    assert!(rig.service().not_modified > 0 && rig.requests(&name).len() > 3);
    rig.stop().await;
    // Only the saved queue has the telegram now.
    rig.service().published.clear();
    rig.service().faults.clear();
    rig.start().await;
    rig.consumer.assert_each_once([name]);
    assert_eq!((rig.backfill(), rig.consumer.health().pending), (vec![false], 0));
}

#[tokio::test]
async fn a_429_silences_the_source_for_as_long_as_it_asks() {
    let dated = MockReply::status(429)
        .with("date", "Thu, 13 Aug 2026 00:00:00 GMT")
        .with("retry-after", "Thu, 13 Aug 2026 00:07:00 GMT");
    let in_seconds = MockReply::status(429).with("retry-after", 300);
    for (answer, wait) in [(in_seconds, 300), (dated, 420), (MockReply::status(429), 120)] {
        for is_feed in [true, false] {
            let rig = FeedRig::started().await;
            let name = rig.publish("extra", WARNING, 30);
            rig.fail(if is_feed { FEED } else { &name }, [answer.clone()]);
            rig.run(10 * MINUTE).await;
            assert_eq!(rig.requests(FEED)[..3], [0, 60, 60 + wait]);
            assert_eq!(rig.requests(&name).pop(), Some(60 + wait));
            rig.consumer.assert_each_once([name]);
        }
    }
}

#[tokio::test]
async fn a_run_of_500s_has_the_source_down_and_backing_off() {
    let rig = FeedRig::started().await;
    let name = rig.publish("extra", WARNING, 30);
    rig.fail(FEED, vec![MockReply::status(500); 5]);
    rig.run(2 * MINUTE).await;
    let health = rig.consumer.health();
    assert_eq!(health.down_since.unwrap().as_second(), rig.clock.second() - 60);
    assert!(rig.last_error().contains("500"));
    rig.run(3 * MINUTE).await;
    let waits: Vec<_> = rig.requests(FEED)[1..7].windows(2).map(|two| two[1] - two[0]).collect();
    assert!(waits.is_sorted() && waits[0] <= 5 && waits[4] >= 60, "{waits:?}");
    assert_eq!(rig.consumer.health().down_since, None);
    rig.consumer.assert_each_once([name]);
}

#[tokio::test]
async fn a_hang_is_timed_out_and_holds_up_no_other_feed() {
    for is_feed in [true, false] {
        let mut rig = FeedRig::new(&["extra", "eqvol"]).await;
        rig.start().await;
        let names = [rig.publish("eqvol", "VFVO56_010000", 30), rig.publish("extra", WARNING, 30)];
        let hung = if is_feed { FEED } else { &names[1] };
        rig.fail(hung, [MockReply::Hang]);
        rig.clock.jump(60);
        rig.consumer.wait_for(1).await;
        eventually("the request", || rig.requests(hung).contains(&60)).await;
        rig.clock.run(1, 0).await;
        rig.clock.jump(15);
        rig.run(MINUTE).await;
        assert_eq!(rig.consumer.texts(), names);
        let record = rig.consumer.record();
        let mut errors = record.healths.iter().filter_map(|health| health.last_error.as_ref());
        assert!(errors.any(|(_, error)| error.contains("no answer for 15 seconds")));
    }
}

#[tokio::test]
async fn bad_replies_with_status_200_are_errors() {
    let raw = |rest: &str| MockReply::Raw(format!("HTTP/1.1 200 OK\r\n{rest}").into());
    let packed = |bytes: &[u8]| MockReply::ok(bytes).with("content-encoding", "gzip");
    let whole = gzip(telegram("x").as_bytes());
    for (answer, cause) in [
        (MockReply::ok("<!DOCTYPE html><html><body>Blocked</body></html>"), "web page"),
        (MockReply::ok("<feed><entry>"), "cut off"),
        (packed(&whole[..whole.len() - 9]), "cut off"),
        (raw("content-length: 500\r\n\r\n<feed>"), "broke off"),
        (raw("content-length: 300000000\r\n\r\n"), "limit of 32 MB"),
        (raw(&format!("\r\n{}", " ".repeat(MAX_REPLY + 1))), "limit of 32 MB"),
    ] {
        let rig = FeedRig::started().await;
        let name = rig.publish("extra", WARNING, 30);
        // The bad reply's ETag must not be remembered, or the real feed would be answered with a 304.
        let tag = format!("W/\"{}\"", rig.clock.second() + 30);
        rig.fail(FEED, [answer.clone().with("etag", tag)]);
        rig.fail(&name, [answer]);
        rig.run(MINUTE).await;
        assert!(rig.last_error().contains(cause), "{cause}: {}", rig.last_error());
        assert!(rig.consumer.health().down_since.is_some());
        rig.run(MINUTE).await;
        assert!(rig.last_error().contains(cause) && rig.last_error().contains(&name));
        rig.consumer.assert_each_once([name]);
    }
}

#[tokio::test]
async fn a_feed_whose_telegrams_all_fail_is_down() {
    let rig = FeedRig::started().await;
    let names: Vec<_> = (0..20).map(|_| rig.publish("extra", WARNING, 30)).collect();
    names.iter().for_each(|name| rig.fail(name, [MockReply::status(503)]));
    rig.run(MINUTE).await;
    assert!(rig.consumer.health().down_since.is_some());
    assert_eq!(names.iter().flat_map(|name| rig.requests(name)).count(), 3);
    rig.run(20 * MINUTE).await;
    assert_eq!(rig.consumer.health().down_since, None);
    rig.consumer.assert_each_once(names);
}

#[tokio::test]
async fn a_telegram_that_never_comes_is_reported_as_lost_after_a_week() {
    let mut rig = FeedRig::new(&["extra"]).await;
    rig.settings.poll = 6 * HOUR as u64;
    let name = rig.publish("extra", WARNING, 0);
    rig.fail(&name, vec![MockReply::status(404); 1000]);
    rig.start().await;
    rig.run(WEEK - DAY).await;
    assert_eq!(rig.consumer.health().pending, 1);
    rig.run(2 * DAY).await;
    assert_eq!(rig.consumer.health().pending, 0);
    let record = rig.consumer.record();
    assert_eq!(record.deliveries.len(), 1);
    assert!(record.deliveries[0].content.as_ref().unwrap_err().contains("404"));
}

#[tokio::test]
async fn links_and_redirects_reach_another_host_only_when_allowed() {
    let asked = Arc::new(AtomicUsize::new(0));
    let count = asked.clone();
    let other = Server::start(move |request| {
        count.fetch_add(1, Ordering::Relaxed);
        assert!(!request.headers.contains_key("authorization"));
        MockReply::ok(telegram(request.url.path()))
    });
    let other = other.await.origin;
    let feed = format!(
        "<feed><entry><title>噴火速報</title><link href='{other}/linked'/></entry>
        <entry><title>噴火速報</title><link href='moved'/></entry></feed>"
    );
    let mut rig = FeedRig::new(&["extra"]).await;
    rig.settings.feeds[0] = rig.settings.feeds[0].replace("//", "//me:secret@");
    rig.fail(FEED, vec![MockReply::ok(feed); 2]);
    rig.fail(
        "moved",
        vec![MockReply::status(302).with("location", format!("{other}/redirected")); 2],
    );
    rig.start().await;
    assert_eq!(asked.load(Ordering::Relaxed), 0);
    assert!(rig.consumer.health().notice.unwrap().contains("allow_hosts"));
    rig.stop().await;
    rig.settings.allow_hosts = vec![other.replace("http://", "")];
    rig.start().await;
    rig.consumer.assert_each_once(["/linked", "/redirected"]);
    assert!(rig.service().requests[0].2.headers.contains_key("authorization"));
    let record = rig.consumer.record();
    assert!(
        !format!("{:?}", (&record.healths, &record.checkpoints, &record.deliveries))
            .contains("secret")
    );
}
