//! Tests of DMDATA's socket, its catch-up and its secrets, against a mock server.

mod contracts;
mod history;
mod log;
mod mock;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};
use tokio::io::AsyncWriteExt;

use crate::sources::kinds::{DAY, HOUR, MINUTE, WEEK};
use crate::sources::testing::{MockReply, Server, TestClock};
use mock::{DmdataRig, KEY, TICKET, VOLCANO, WEATHER};

#[tokio::test]
async fn wanted_telegrams_come_from_the_socket_once() {
    let mut rig = DmdataRig::connected().await;
    let packed = rig.push("VFVO56", "").await;
    rig.say(rig.data()).await;
    rig.push("VPWW53", "").await;
    let plain = rig.list("VXKO72", "", 0);
    let body = format!("<Report>{plain}</Report>");
    rig.say(json!({"type": "data", "id": plain, "head": {"type": "VXKO72"}, "encoding": "utf-8", "body": body})).await;
    rig.say(json!({"type": "ping"})).await;
    assert_eq!(rig.hear().await, json!({"type": "pong"}));
    rig.consumer.assert_each_once([packed, plain]);
    assert!(rig.requests("GET /v1/").is_empty());
    let wish: Value = serde_json::from_slice(&rig.service().requests[0].1.body).unwrap();
    assert_eq!(wish["classifications"], json!(["telegram.volcano", "telegram.weather"]));
    assert!(rig.consumer.health().brings_summaries);
    rig.stop().await;
    assert_eq!(rig.requests("DELETE")[0].1, "DELETE /v2/socket/1");
    rig.assert_no_secret_is_out();
}

#[tokio::test]
async fn a_socket_dropped_mid_stream_is_freed_reopened_and_caught_up() {
    let mut rig = DmdataRig::connected().await;
    let mut ids = vec![rig.push("VPWW55", "東京都").await];
    rig.run(MINUTE).await;
    ids.push(rig.list("VPWW55", "東京都", 0));
    // The start of a frame of 1,000 bytes, and no more.
    let mut socket = rig.socket.take().unwrap();
    socket.get_mut().write_all(b"\x81\x7e\x03\xe8{\"type\":\"data\"").await.unwrap();
    drop(socket);
    assert!(rig.wait_until_down().await.contains("the socket broke"));
    ids.extend([rig.list("VPWW55", "東京都", 0), rig.list("VFVO52", "", 0)]);
    rig.fail("/v2/socket", vec![MockReply::status(500); 3]);
    rig.fail("/v2/telegram", [MockReply::status(500)]);
    rig.fail(&format!("/v1/{}", ids[2]), [MockReply::status(404), MockReply::ok("<html></html>")]);
    rig.accept().await;
    ids.push(rig.push("VPWW56", "東京都").await);
    rig.run(MINUTE).await;
    rig.consumer.assert_each_once(&ids);
    assert!(rig.consumer.record().deliveries.iter().all(|delivery| !delivery.backfill));
    assert_eq!(rig.requests("GET /v1/").len(), 5);
    assert_eq!(rig.requests("DELETE").len(), 1);
    let health = rig.consumer.health();
    assert_eq!((health.down_since, health.notice, health.pending), (None, None, 0));
    rig.assert_no_secret_is_out();
}

#[tokio::test]
async fn catching_up_keeps_to_the_download_limit_and_does_not_delay_the_socket() {
    let mut rig = DmdataRig::connected().await;
    rig.stop().await;
    rig.clock.jump(3 * HOUR);
    let mut ids: Vec<_> =
        (0..130).rev().map(|age| rig.list("VPWW55", "東京都", age * MINUTE)).collect();
    rig.connect_and_run(MINUTE).await;
    assert_eq!(rig.consumer.health().progress, Some((45, 130)));
    ids.push(rig.push("VFVO56", "").await);
    rig.run(0).await;
    assert_eq!(rig.consumer.texts().last(), ids.last());
    rig.run(10 * MINUTE).await;
    rig.consumer.assert_each_once(ids);
    assert!(rig.requests("GET /v1/").windows(51).all(|run| run[50].0 - run[0].0 > 5 * MINUTE));
}

#[tokio::test]
async fn a_429_holds_the_downloads_and_a_restart_keeps_them() {
    let mut rig = DmdataRig::new().await;
    let id = rig.list("VFVO50", "", HOUR);
    rig.fail(&format!("/v1/{id}"), [MockReply::status(429)]);
    rig.connect_and_run(4 * MINUTE).await;
    assert_eq!(rig.requests("GET /v1/").len(), 1);
    rig.stop().await;
    rig.connect_and_run(MINUTE).await;
    rig.consumer.assert_each_once([id]);
}

#[tokio::test]
async fn a_first_start_takes_the_newest_summary_and_then_what_is_still_current() {
    let mut rig = DmdataRig::new().await;
    let level = rig.list("VFVO50", "", 5 * DAY);
    rig.list("VFVO53", "", 2 * DAY);
    rig.list("VPWW55", "東京都", 3 * HOUR);
    let warning = rig.list("VPWW55", "東京都", 2 * HOUR);
    let summaries = [25, 15, 5].map(|age| rig.list("VPWS50", "", age * MINUTE));
    rig.connect_and_run(MINUTE).await;
    assert_eq!(rig.consumer.texts(), [summaries[2].clone(), level, warning]);
    assert!(rig.consumer.record().deliveries.iter().all(|delivery| delivery.backfill));
}

#[tokio::test]
async fn outlooks_come_only_for_wanted_prefectures() {
    let mut rig = DmdataRig::connected().await;
    rig.push("VPWP50", "宗谷地方警戒・注意事項時系列情報").await;
    rig.run(HOUR + MINUTE).await;
    let newest = rig.push("VPWP50", "宗谷地方警戒・注意事項時系列情報").await;
    rig.push("VPWP50", "東京都警戒・注意事項時系列情報").await;
    rig.run(0).await;
    assert!(rig.consumer.texts().is_empty());
    rig.consumer.outlooks.send_replace(["01".into()].into());
    rig.consumer.wait_for(1).await;
    let next = rig.push("VPWP50", "十勝地方警戒・注意事項時系列情報").await;
    rig.run(MINUTE).await;
    rig.consumer.assert_each_once([newest, next]);
}

#[tokio::test]
async fn a_damaged_message_is_fetched_from_the_list() {
    let mut rig = DmdataRig::connected().await;
    let id = rig.list("VFVO56", "", 0);
    let mut data = rig.data();
    data["body"] = "not base64".into();
    rig.say(data).await;
    rig.run(10).await;
    rig.consumer.assert_each_once([id]);
}

#[tokio::test]
async fn a_silent_socket_is_pinged_and_then_replaced() {
    let mut rig = DmdataRig::connected().await;
    rig.clock.run(1, 45).await;
    assert_eq!(rig.hear().await, json!({"type": "ping"}));
    let id = rig.list("VFVO56", "", 0);
    rig.clock.jump(45);
    assert!(rig.wait_until_down().await.contains("silent"));
    rig.accept().await;
    rig.run(10).await;
    rig.consumer.assert_each_once([id]);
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
        let mut rig = DmdataRig::new().await;
        let error = json!({"status": "error", "error": {"message": format!("cannot use {KEY}")}});
        let answer = MockReply::Reply(status, Vec::new(), error.to_string().into());
        // After a 402, each class is asked for alone.
        rig.fail("/v2/socket", vec![answer; if status == 402 { 3 } else { 1 }]);
        rig.start().unwrap();
        rig.clock.run(1, 0).await;
        assert!(rig.wait_until_down().await.contains(cause), "{status}");
        let refused = rig.clock.second();
        rig.accept().await;
        assert_eq!(rig.clock.second() - refused, wait);
        assert!(rig.requests("DELETE").is_empty());
        rig.assert_no_secret_is_out();
    }
}

#[tokio::test]
async fn errors_on_the_socket_are_explained_without_the_ticket() {
    for (code, cause) in [(4409, "no free socket"), (4807, "no contract"), (4404, "bad [ticket]")] {
        let mut rig = DmdataRig::connected().await;
        let error = format!("bad {TICKET}1");
        rig.say(json!({"type": "error", "error": error, "code": code, "close": true})).await;
        assert!(rig.wait_until_down().await.contains(cause), "{code}");
        rig.assert_no_secret_is_out();
    }
}

#[tokio::test]
async fn the_key_follows_neither_a_link_nor_a_redirect_to_another_server() {
    let was_asked = Arc::new(AtomicBool::new(false));
    let flag = was_asked.clone();
    let other = Server::start(move |_| {
        flag.store(true, Ordering::Relaxed);
        MockReply::status(404)
    });
    let other = other.await.origin;
    let mut rig = DmdataRig::new().await;
    let moved = rig.list("VFVO50", "", HOUR);
    rig.fail(&format!("/v1/{moved}"), [MockReply::status(302).with("location", &other)]);
    rig.list("VFVO50", "", HOUR);
    rig.service().items[1]["url"] = other.into();
    rig.connect_and_run(MINUTE).await;
    rig.consumer.assert_each_once([moved]);
    assert!(rig.consumer.health().last_error.unwrap().1.contains("not sending the key"));
    assert!(!was_asked.load(Ordering::Relaxed));
}

#[tokio::test]
async fn a_key_that_cannot_be_used_stops_the_start_without_being_shown() {
    let mut rig = DmdataRig::new().await;
    std::fs::write(rig.settings.key_file.as_ref().unwrap(), format!("key = {KEY}")).unwrap();
    let error = rig.start().unwrap_err();
    assert!(error.contains("the key and nothing else") && !error.contains(KEY));
    rig.settings.key_file = Some(KEY.into());
    let error = rig.start().unwrap_err();
    assert!(error.contains("cannot read key_file") && !error.contains(KEY));
}
