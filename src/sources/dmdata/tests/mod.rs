mod contracts;
mod history;
mod mock;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};
use tokio::io::AsyncWriteExt;

use crate::sources::kinds::{DAY, HOUR, MINUTE};
use crate::sources::testing::{Answer, Server};
use mock::{KEY, TICKET, World};

#[tokio::test]
async fn wanted_telegrams_come_from_the_socket_once() {
    let mut world = World::connected().await;
    let packed = world.push("VFVO56", "").await;
    world.say(world.data()).await;
    world.push("VPWW53", "").await;
    let plain = world.list("VXKO72", "", 0);
    let body = format!("<Report>{plain}</Report>");
    world.say(json!({"type": "data", "id": plain, "head": {"type": "VXKO72"}, "encoding": "utf-8", "body": body})).await;
    world.say(json!({"type": "ping"})).await;
    assert_eq!(world.hear().await, json!({"type": "pong"}));
    world.consumer.assert_each_once([packed, plain]);
    assert!(world.requests("GET /v1/").is_empty());
    let wish: Value = serde_json::from_slice(&world.service().requests[0].1.body).unwrap();
    assert_eq!(wish["classifications"], json!(["telegram.volcano", "telegram.weather"]));
    assert!(world.consumer.health().brings_summaries);
    world.stop().await;
    assert_eq!(world.requests("DELETE")[0].1, "DELETE /v2/socket/1");
    world.assert_no_secret_is_out();
}

#[tokio::test]
async fn a_socket_dropped_mid_stream_is_freed_reopened_and_caught_up() {
    let mut world = World::connected().await;
    let mut ids = vec![world.push("VPWW55", "東京都").await];
    world.run(MINUTE).await;
    ids.push(world.list("VPWW55", "東京都", 0));
    // The start of a frame of 1,000 bytes, and no more.
    let mut socket = world.socket.take().unwrap();
    socket.get_mut().write_all(b"\x81\x7e\x03\xe8{\"type\":\"data\"").await.unwrap();
    drop(socket);
    assert!(world.wait_until_down().await.contains("the socket broke"));
    ids.extend([world.list("VPWW55", "東京都", 0), world.list("VFVO52", "", 0)]);
    world.fail("/v2/socket", vec![Answer::status(500); 3]);
    world.fail("/v2/telegram", [Answer::status(500)]);
    world.fail(&format!("/v1/{}", ids[2]), [Answer::status(404), Answer::ok("<html></html>")]);
    world.accept().await;
    ids.push(world.push("VPWW56", "東京都").await);
    world.run(MINUTE).await;
    world.consumer.assert_each_once(&ids);
    assert!(world.consumer.record().deliveries.iter().all(|delivery| !delivery.backfill));
    assert_eq!(world.requests("GET /v1/").len(), 5);
    assert_eq!(world.requests("DELETE").len(), 1);
    let health = world.consumer.health();
    assert_eq!((health.down_since, health.caution, health.pending), (None, None, 0));
    world.assert_no_secret_is_out();
}

#[tokio::test]
async fn catching_up_keeps_to_the_download_limit_and_does_not_delay_the_socket() {
    let mut world = World::connected().await;
    world.stop().await;
    world.clock.jump(3 * HOUR);
    let mut ids: Vec<_> =
        (0..130).rev().map(|age| world.list("VPWW55", "東京都", age * MINUTE)).collect();
    world.connect().await;
    world.run(MINUTE).await;
    assert_eq!(world.consumer.health().progress, Some((45, 130)));
    ids.push(world.push("VFVO56", "").await);
    world.run(0).await;
    assert_eq!(world.consumer.texts().last(), ids.last());
    world.run(10 * MINUTE).await;
    world.consumer.assert_each_once(ids);
    assert!(world.requests("GET /v1/").windows(51).all(|run| run[50].0 - run[0].0 > 5 * MINUTE));
}

#[tokio::test]
async fn a_429_holds_the_downloads_and_a_restart_keeps_them() {
    let mut world = World::new().await;
    let id = world.list("VFVO50", "", HOUR);
    world.fail(&format!("/v1/{id}"), [Answer::status(429)]);
    world.connect().await;
    world.run(4 * MINUTE).await;
    assert_eq!(world.requests("GET /v1/").len(), 1);
    world.stop().await;
    world.connect().await;
    world.run(MINUTE).await;
    world.consumer.assert_each_once([id]);
}

#[tokio::test]
async fn a_first_start_takes_the_newest_summary_and_then_what_is_still_current() {
    let mut world = World::new().await;
    let level = world.list("VFVO50", "", 5 * DAY);
    world.list("VFVO53", "", 2 * DAY);
    world.list("VPWW55", "東京都", 3 * HOUR);
    let warning = world.list("VPWW55", "東京都", 2 * HOUR);
    let summaries = [25, 15, 5].map(|age| world.list("VPWS50", "", age * MINUTE));
    world.connect().await;
    world.run(MINUTE).await;
    assert_eq!(world.consumer.texts(), [summaries[2].clone(), level, warning]);
    assert!(world.consumer.record().deliveries.iter().all(|delivery| delivery.backfill));
}

#[tokio::test]
async fn outlooks_come_only_for_wanted_prefectures() {
    let mut world = World::connected().await;
    world.push("VPWP50", "宗谷地方警戒・注意事項時系列情報").await;
    world.run(HOUR + MINUTE).await;
    let newest = world.push("VPWP50", "宗谷地方警戒・注意事項時系列情報").await;
    world.push("VPWP50", "東京都警戒・注意事項時系列情報").await;
    world.run(0).await;
    assert!(world.consumer.texts().is_empty());
    world.consumer.outlooks.send_replace(["01".into()].into());
    world.consumer.wait_for(1).await;
    let next = world.push("VPWP50", "十勝地方警戒・注意事項時系列情報").await;
    world.run(MINUTE).await;
    world.consumer.assert_each_once([newest, next]);
}

#[tokio::test]
async fn a_damaged_message_is_fetched_from_the_list() {
    let mut world = World::connected().await;
    let id = world.list("VFVO56", "", 0);
    let mut data = world.data();
    data["body"] = "not base64".into();
    world.say(data).await;
    world.run(10).await;
    world.consumer.assert_each_once([id]);
}

#[tokio::test]
async fn a_silent_socket_is_pinged_and_then_replaced() {
    let mut world = World::connected().await;
    world.clock.run(1, 45).await;
    assert_eq!(world.hear().await, json!({"type": "ping"}));
    let id = world.list("VFVO56", "", 0);
    world.clock.jump(45);
    assert!(world.wait_until_down().await.contains("silent"));
    world.accept().await;
    world.run(10).await;
    world.consumer.assert_each_once([id]);
}

#[tokio::test]
async fn each_refusal_has_its_own_message_and_none_repeats_the_key() {
    for (status, cause, wait) in [
        (401, "key was refused", 300),
        (402, "no contract", 300),
        (403, "lacks a permission", 300),
        (409, "no free socket", 1),
        (400, "cannot use [key]", 1),
    ] {
        let mut world = World::new().await;
        let error = json!({"status": "error", "error": {"message": format!("cannot use {KEY}")}});
        let answer = Answer::Reply(status, Vec::new(), error.to_string().into());
        // After a 402, each class is asked for alone.
        world.fail("/v2/socket", vec![answer; if status == 402 { 3 } else { 1 }]);
        world.start().unwrap();
        world.clock.run(1, 0).await;
        assert!(world.wait_until_down().await.contains(cause), "{status}");
        let refused = world.clock.second();
        world.accept().await;
        assert_eq!(world.clock.second() - refused, wait);
        assert!(world.requests("DELETE").is_empty());
        world.assert_no_secret_is_out();
    }
}

#[tokio::test]
async fn errors_on_the_socket_are_explained_without_the_ticket() {
    for (code, cause) in [(4409, "no free socket"), (4807, "no contract"), (4404, "bad [ticket]")] {
        let mut world = World::connected().await;
        let error = format!("bad {TICKET}1");
        world.say(json!({"type": "error", "error": error, "code": code, "close": true})).await;
        assert!(world.wait_until_down().await.contains(cause), "{code}");
        world.assert_no_secret_is_out();
    }
}

#[tokio::test]
async fn the_key_follows_neither_a_link_nor_a_redirect_to_another_server() {
    let was_asked = Arc::new(AtomicBool::new(false));
    let flag = was_asked.clone();
    let other = Server::start(move |_| {
        flag.store(true, Ordering::Relaxed);
        Answer::status(404)
    });
    let other = other.await.origin;
    let mut world = World::new().await;
    let moved = world.list("VFVO50", "", HOUR);
    world.fail(&format!("/v1/{moved}"), [Answer::status(302).with("location", &other)]);
    world.list("VFVO50", "", HOUR);
    world.service().items[1]["url"] = other.into();
    world.connect().await;
    world.run(MINUTE).await;
    world.consumer.assert_each_once([moved]);
    assert!(world.consumer.health().last_error.unwrap().1.contains("not sending the key"));
    assert!(!was_asked.load(Ordering::Relaxed));
}

#[tokio::test]
async fn a_key_that_cannot_be_used_stops_the_start_without_being_shown() {
    let mut world = World::new().await;
    std::fs::write(world.settings.key_file.as_ref().unwrap(), format!("key = {KEY}")).unwrap();
    let error = world.start().unwrap_err();
    assert!(error.contains("the key and nothing else") && !error.contains(KEY));
    world.settings.key_file = Some(KEY.into());
    let error = world.start().unwrap_err();
    assert!(error.contains("cannot read key_file") && !error.contains(KEY));
}
