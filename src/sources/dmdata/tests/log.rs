//! What the log says of DMDATA, and what it must never say.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tracing::subscriber::NoSubscriber;
use tracing::{Dispatch, Level};

use super::*;

#[tokio::test]
async fn the_log_follows_the_socket_and_holds_neither_the_key_nor_the_ticket() {
    let file = tempfile::NamedTempFile::new().unwrap();
    // With a single dispatcher, `tracing` lets another test's thread switch a log line off for all threads.
    let _second = Dispatch::new(NoSubscriber::default());
    let log = tracing_subscriber::fmt().with_max_level(Level::TRACE);
    let _guard = tracing::subscriber::set_default(log.with_writer(file.reopen().unwrap()).finish());

    let mut rig = DmdataRig::new().await;
    let error = json!({"error": {"message": format!("cannot use {KEY}")}});
    let refusal = MockReply::Reply(400, Vec::new(), error.to_string().into());
    let listed = rig.list("VFVO50", "", HOUR);
    rig.service().items[0]["url"] =
        format!("{}/v1/{listed}?key={KEY}", rig.settings.base_url).into();
    for path in ["/v2/socket", "/v2/telegram", &format!("/v1/{listed}")] {
        rig.fail(path, [refusal.clone()]);
    }
    rig.connect().await;
    rig.push("VFVO56", "").await;
    rig.push("VPWW53", "").await;
    rig.run(MINUTE).await;
    let error = format!("bad {TICKET}1");
    rig.say(json!({"type": "error", "error": error, "code": 4404, "close": true})).await;
    rig.wait_until_down().await;
    rig.stop().await;

    let log = std::fs::read_to_string(file.path()).unwrap();
    for line in [
        "dmdata: the source is down: the server answered 400 Bad Request: cannot use [key]",
        "dmdata: opened a socket for telegram.volcano and telegram.weather",
        "dmdata: the source works again",
        "dmdata: could not read the telegram list",
        "dmdata: could not fetch VFVO50 VFVO50-0: ",
        "dmdata: fetched VFVO50 VFVO50-0 (1 kB)",
        "dmdata: the socket sent VFVO56",
        "its type is not wanted",
        "bad [ticket]",
    ] {
        assert!(log.contains(line), "{line}\n{log}");
    }
    for secret in [KEY, TICKET, &STANDARD.encode(format!("{KEY}:")), "://"] {
        assert!(!log.contains(secret), "{secret}\n{log}");
    }
}
