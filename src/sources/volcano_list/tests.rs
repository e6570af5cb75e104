//! Tests of polling the volcano list.

use std::sync::{Arc, Mutex};

use crate::sources::kinds::{HOUR, MINUTE};
use crate::sources::settings::VolcanoList;
use crate::sources::testing::{Consumer, MockReply, Server, TestClock};
use crate::sources::{Running, SourceKind, SourceSettings, start_with};
use crate::telegram::tests::{VOLCANO_LIST, fixture};

struct MockList {
    answer: MockReply,
    /// The second of each request, and whether it was conditional.
    requests: Vec<(i64, bool)>,
}

struct ListRig {
    clock: Arc<TestClock>,
    consumer: Consumer,
    settings: SourceSettings,
    service: Arc<Mutex<MockList>>,
    running: Option<Running>,
}

impl ListRig {
    async fn started(answer: MockReply) -> Self {
        let clock = TestClock::new();
        let service = Arc::new(Mutex::new(MockList { answer, requests: Vec::new() }));
        let (time, state) = (clock.clone(), service.clone());
        let server = Server::start(move |request| {
            let mut service = state.lock().unwrap();
            let is_conditional = request.headers.contains_key("if-none-match");
            service.requests.push((time.second() - TestClock::START, is_conditional));
            service.answer.clone()
        });
        let url = format!("{}/warning.json?token=secret", server.await.origin);
        let settings = SourceSettings {
            volcano_list: Some(VolcanoList::At(url)),
            ..SourceSettings::default()
        };
        let mut rig = Self { clock, consumer: Consumer::new(), settings, service, running: None };
        rig.restart().await;
        rig
    }

    async fn restart(&mut self) {
        if let Some(running) = self.running.take() {
            running.stop().await;
            drop(self.consumer.record());
        }
        let (context, clock) = (self.consumer.context.clone(), self.clock.clone());
        self.running = Some(start_with(&self.settings, context, clock, |_| false).unwrap());
        self.clock.run(1, 0).await;
    }

    async fn serve(&self, answer: MockReply, seconds: i64) {
        self.service.lock().unwrap().answer = answer;
        self.clock.run(1, seconds).await;
    }
}

fn list() -> MockReply {
    MockReply::ok(VOLCANO_LIST).with("etag", "\"1\"")
}

#[tokio::test]
async fn it_is_read_hourly_and_delivered_only_when_it_differs() {
    let mut rig = ListRig::started(list()).await;
    let health = rig.consumer.health();
    assert_eq!((health.name.as_str(), health.kind), ("volcanoes", SourceKind::VolcanoList));
    assert_eq!(rig.consumer.span("VOLIST"), Some((0, 0)));
    rig.serve(MockReply::status(304), HOUR).await;
    assert_eq!(rig.consumer.span("VOLIST"), Some((0, HOUR)));
    rig.serve(list(), MINUTE).await;
    rig.restart().await;
    assert_eq!(rig.consumer.span("VOLIST"), Some((0, HOUR + MINUTE)));
    assert_eq!(
        rig.service.lock().unwrap().requests,
        [(0, false), (HOUR, true), (HOUR + MINUTE, false)]
    );
    let raised = VOLCANO_LIST.replace("\"14\"", "\"15\"");
    rig.serve(MockReply::ok(raised.clone()), HOUR).await;
    rig.serve(list(), HOUR).await;
    assert_eq!(rig.consumer.span("VOLIST"), Some((3 * HOUR + MINUTE, 3 * HOUR + MINUTE)));
    assert_eq!(rig.consumer.texts(), [VOLCANO_LIST, &raised, VOLCANO_LIST]);
    let record = rig.consumer.record();
    let backfill: Vec<_> = record.deliveries.iter().map(|delivery| delivery.backfill).collect();
    assert_eq!(backfill, [true, false, false]);
    assert!(!format!("{:?}", (&record.healths, &record.deliveries)).contains("secret"));
}

#[tokio::test]
async fn a_failure_or_another_shape_is_a_notice_and_delivers_nothing() {
    for (answer, cause) in [
        (MockReply::status(404), "404"),
        (MockReply::ok("[]"), "it is empty"),
        (MockReply::ok(VOLCANO_LIST.replace("対象火山", "火山")), "one volcano"),
        (MockReply::ok("<html></html>"), "web page"),
        (MockReply::ok(fixture("volcano_warning")), "not the list"),
    ] {
        let mut rig = ListRig::started(list()).await;
        rig.serve(answer.clone(), HOUR + MINUTE).await;
        assert_eq!(rig.service.lock().unwrap().requests.len(), 3, "{cause}");
        rig.restart().await;
        let health = rig.consumer.health();
        assert!(health.last_error.unwrap().1.contains(cause), "{cause}");
        assert!(health.notice.is_some());
        assert_eq!(rig.consumer.span("VOLIST"), Some((0, 0)));
        rig.serve(list(), MINUTE).await;
        assert_eq!(rig.consumer.health().notice, None);
        assert!(rig.consumer.span("VOLIST").is_some_and(|(from, to)| from == 0 && to > HOUR));
        assert_eq!(rig.consumer.texts(), [VOLCANO_LIST]);
        assert!(rig.consumer.record().healths.iter().all(|health| health.down_since.is_none()));
    }
}

#[tokio::test]
async fn a_304_for_a_refused_list_is_never_asked_for() {
    let rig = ListRig::started(MockReply::ok("[]").with("etag", "\"1\"")).await;
    rig.serve(MockReply::status(304), MINUTE).await;
    assert!(rig.service.lock().unwrap().requests.iter().all(|(_, is_conditional)| !is_conditional));
    assert_eq!(rig.consumer.health().received, []);
}

#[test]
fn the_stored_checkpoint_of_the_last_list_reads_back_the_same() {
    crate::golden::assert_pinned::<super::LastList>("volcano_list.jsonl");
}
