//! Whatever a server does, each telegram is delivered once.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::mock::World;
use crate::sources::http::MAX_REPLY;
use crate::sources::kinds::{DAY, HOUR, MINUTE, WEEK};
use crate::sources::testing::{Answer, Server, eventually, gzip, telegram};

const FEED: &str = "extra.xml";
const WARNING: &str = "VPWW55_130000";

#[tokio::test]
async fn an_unchanged_feed_costs_a_304() {
    let world = World::started().await;
    let name = world.publish("extra", WARNING, 30);
    world.run(5 * MINUTE).await;
    world.consumer.assert_each_once([&name]);
    assert_eq!(world.requests(FEED), [0, 60, 120, 180, 240, 300]);
    assert_eq!(world.service().not_modified, 4);
    assert_eq!(world.requests(&name).len(), 1);
    assert!(world.service().requests[0].2.headers["user-agent"].starts_with("hinomi/"));
    let health = world.consumer.health();
    assert_eq!(health.last_success.unwrap().as_second(), world.clock.second());
    assert_eq!(health.next_try.unwrap().as_second(), world.clock.second() + 60);
    assert_eq!((health.last_error, health.caution, health.progress), (None, None, None));
}

#[tokio::test]
async fn a_404_stays_queued_through_304s_and_a_restart() {
    let mut world = World::started().await;
    let name = world.publish("extra", WARNING, 30);
    world.fail(&name, vec![Answer::status(404); 100]);
    world.run(3 * MINUTE).await;
    let health = world.consumer.health();
    assert_eq!((health.pending, health.down_since), (1, None));
    assert!(health.caution.unwrap().contains("1 telegram could not"));
    assert_eq!(health.failing.len(), 1);
    assert!(world.service().not_modified > 0 && world.requests(&name).len() > 3);
    world.stop().await;
    // Only the ledger knows of it now.
    world.service().published.clear();
    world.service().faults.clear();
    world.start().await;
    world.consumer.assert_each_once([name]);
    assert_eq!((world.backfill(), world.consumer.health().pending), (vec![false], 0));
}

#[tokio::test]
async fn a_429_silences_the_source_for_as_long_as_it_asks() {
    let dated = Answer::status(429)
        .with("date", "Thu, 13 Aug 2026 00:00:00 GMT")
        .with("retry-after", "Thu, 13 Aug 2026 00:07:00 GMT");
    let in_seconds = Answer::status(429).with("retry-after", 300);
    for (answer, wait) in [(in_seconds, 300), (dated, 420), (Answer::status(429), 120)] {
        for is_feed in [true, false] {
            let world = World::started().await;
            let name = world.publish("extra", WARNING, 30);
            world.fail(if is_feed { FEED } else { &name }, [answer.clone()]);
            world.run(10 * MINUTE).await;
            assert_eq!(world.requests(FEED)[..3], [0, 60, 60 + wait]);
            assert_eq!(world.requests(&name).pop(), Some(60 + wait));
            world.consumer.assert_each_once([name]);
        }
    }
}

#[tokio::test]
async fn a_run_of_500s_has_the_source_down_and_backing_off() {
    let world = World::started().await;
    let name = world.publish("extra", WARNING, 30);
    world.fail(FEED, vec![Answer::status(500); 5]);
    world.run(2 * MINUTE).await;
    let health = world.consumer.health();
    assert_eq!(health.down_since.unwrap().as_second(), world.clock.second() - 60);
    assert!(world.last_error().contains("500"));
    world.run(3 * MINUTE).await;
    let waits: Vec<_> = world.requests(FEED)[1..7].windows(2).map(|two| two[1] - two[0]).collect();
    assert!(waits.is_sorted() && waits[0] <= 5 && waits[4] >= 60, "{waits:?}");
    assert_eq!(world.consumer.health().down_since, None);
    world.consumer.assert_each_once([name]);
}

#[tokio::test]
async fn a_hang_is_timed_out_and_holds_up_no_other_feed() {
    for is_feed in [true, false] {
        let mut world = World::new(&["extra", "eqvol"]).await;
        world.start().await;
        let names =
            [world.publish("eqvol", "VFVO56_010000", 30), world.publish("extra", WARNING, 30)];
        let hung = if is_feed { FEED } else { &names[1] };
        world.fail(hung, [Answer::Hang]);
        world.clock.jump(60);
        world.consumer.wait_for(1).await;
        eventually("the request", || world.requests(hung).contains(&60)).await;
        world.clock.run(1, 0).await;
        world.clock.jump(15);
        world.run(MINUTE).await;
        assert_eq!(world.consumer.texts(), names);
        let record = world.consumer.record();
        let mut errors = record.healths.iter().filter_map(|health| health.last_error.as_ref());
        assert!(errors.any(|(_, error)| error.contains("no answer for 15 seconds")));
    }
}

#[tokio::test]
async fn bad_replies_with_status_200_are_errors() {
    let raw = |rest: &str| Answer::Raw(format!("HTTP/1.1 200 OK\r\n{rest}").into());
    let packed = |bytes: &[u8]| Answer::ok(bytes).with("content-encoding", "gzip");
    let whole = gzip(telegram("x").as_bytes());
    for (answer, cause) in [
        (Answer::ok("<!DOCTYPE html><html><body>Blocked</body></html>"), "web page"),
        (Answer::ok("<feed><entry>"), "cut off"),
        (packed(&whole[..whole.len() - 9]), "cut off"),
        (raw("content-length: 500\r\n\r\n<feed>"), "broke off"),
        (raw("content-length: 300000000\r\n\r\n"), "limit of 32 MB"),
        (raw(&format!("\r\n{}", " ".repeat(MAX_REPLY + 1))), "limit of 32 MB"),
    ] {
        let world = World::started().await;
        let name = world.publish("extra", WARNING, 30);
        // Its tag must not be remembered, or the right feed would be answered with a 304.
        let tag = format!("W/\"{}\"", world.clock.second() + 30);
        world.fail(FEED, [answer.clone().with("etag", tag)]);
        world.fail(&name, [answer]);
        world.run(MINUTE).await;
        assert!(world.last_error().contains(cause), "{cause}: {}", world.last_error());
        assert!(world.consumer.health().down_since.is_some());
        world.run(MINUTE).await;
        assert!(world.last_error().contains(cause) && world.last_error().contains(&name));
        world.consumer.assert_each_once([name]);
    }
}

#[tokio::test]
async fn a_feed_whose_telegrams_all_fail_is_down() {
    let world = World::started().await;
    let names: Vec<_> = (0..20).map(|_| world.publish("extra", WARNING, 30)).collect();
    names.iter().for_each(|name| world.fail(name, [Answer::status(503)]));
    world.run(MINUTE).await;
    assert!(world.consumer.health().down_since.is_some());
    assert_eq!(names.iter().flat_map(|name| world.requests(name)).count(), 3);
    world.run(20 * MINUTE).await;
    assert_eq!(world.consumer.health().down_since, None);
    world.consumer.assert_each_once(names);
}

#[tokio::test]
async fn a_telegram_that_never_comes_is_given_up_aloud_after_a_week() {
    let mut world = World::new(&["extra"]).await;
    world.settings.poll = 6 * HOUR as u64;
    let name = world.publish("extra", WARNING, 0);
    world.fail(&name, vec![Answer::status(404); 1000]);
    world.start().await;
    world.run(WEEK - DAY).await;
    assert_eq!(world.consumer.health().pending, 1);
    world.run(2 * DAY).await;
    assert_eq!(world.consumer.health().pending, 0);
    let record = world.consumer.record();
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
        Answer::ok(telegram(request.url.path()))
    });
    let other = other.await.origin;
    let feed = format!(
        "<feed><entry><title>噴火速報</title><link href='{other}/linked'/></entry>
        <entry><title>噴火速報</title><link href='moved'/></entry></feed>"
    );
    let mut world = World::new(&["extra"]).await;
    world.settings.feeds[0] = world.settings.feeds[0].replace("//", "//me:secret@");
    world.fail(FEED, vec![Answer::ok(feed); 2]);
    world.fail(
        "moved",
        vec![Answer::status(302).with("location", format!("{other}/redirected")); 2],
    );
    world.start().await;
    assert_eq!(asked.load(Ordering::Relaxed), 0);
    assert!(world.consumer.health().caution.unwrap().contains("allow_hosts"));
    world.stop().await;
    world.settings.allow_hosts = vec![other.replace("http://", "")];
    world.start().await;
    world.consumer.assert_each_once(["/linked", "/redirected"]);
    assert!(world.service().requests[0].2.headers.contains_key("authorization"));
    let record = world.consumer.record();
    assert!(
        !format!("{:?}", (&record.healths, &record.checkpoints, &record.deliveries))
            .contains("secret")
    );
}
