//! What the log says of each telegram, change and delivery.

use tracing::subscriber::{NoSubscriber, with_default};

use super::channel::DeliveryFailure;
use super::dispatcher::{OutboxRig, SLACK, deliver, due, feed_with, second};
use super::worker::worker;
use super::*;

/// Asserts that the log of `work` has each of the texts, and no address.
fn assert_logs(texts: &[&str], work: impl FnOnce()) {
    // With a single subscriber, a test on another thread can switch a log statement off for all.
    let _second = tracing::Dispatch::new(NoSubscriber::new());
    let file = tempfile::NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::DEBUG);
    with_default(subscriber.with_writer(file.reopen().unwrap()).finish(), work);
    let log = std::fs::read_to_string(file.path()).unwrap();
    texts.iter().for_each(|text| assert!(log.contains(text), "no {text:?} in\n{log}"));
    assert!(!log.contains("127.0.0.1") && !log.contains("secret"), "{log}");
}

#[tokio::test]
async fn each_change_is_logged_with_the_reason_for_its_alarm_or_for_none() {
    let texts = [
        "VPWW55: 千葉県 市原市 Level 3 Warning (Heavy rain) is now issued (telegram ",
        "Level 3 Warning (Heavy rain) is older than max_age_hours\n",
        "Level 4 Urgent Warning (Heavy rain) meets the threshold, and raises an alarm\n",
        "log: delivered the alarm for telegram ",
        "is a lifting, and liftings are off\n",
        "is a lifting, and raises an alarm (channel slack 1)\n",
        "Level 2 Advisory (Heavy rain) is below the threshold\n",
        "is not in a watched place (channel far)\n",
        "is muted: channels wait",
        "is not a worsening\n",
    ];
    assert_logs(&texts, || {
        let channels = format!("{SLACK}liftings = true\n{SLACK}name = 'far'\nplaces = ['垂水市']");
        let rig = OutboxRig::new();
        let (mut worker, mut engine, _) = worker(&rig, &format!("max_age_hours = 1\n{channels}"));
        for (minute, step) in [(-90, "03"), (-9, "43"), (-8, "43>"), (-7, "10"), (-6, "33")] {
            worker.handle(AlarmCommand::Mute((step == "33").then(|| at(9))));
            feed_with(&mut engine, [chiba("VPWW55", minute, &[step])]);
            forward(&mut engine, &mut worker);
        }
        let ash = Draft::ash("VFVO54", at(-5), SAKURAJIMA, at(-9), &[(TARUMIZU, "71", 0)]);
        feed_with(&mut engine, [ash]);
        engine.tick(at(100));
        forward(&mut engine, &mut worker);
    });
}

fn forward(engine: &mut Engine, worker: &mut AlarmWorker) {
    for event in engine.take_events() {
        let EngineEvent::Changes { change_set, .. } = event else { panic!("{event:?}") };
        worker.handle(AlarmCommand::Changes(change_set));
    }
    worker.step();
}

#[test]
fn each_file_is_logged_as_stored_duplicate_or_refused_and_only_live_ones_may_alarm() {
    let texts = [
        "VPWW55: stored ",
        " from a.xml is a duplicate",
        "refused a.xml: ",
        "came as backfill, so no alarm is raised",
        "was imported, so no alarm is raised",
        "a drill, which raises no alarm",
        "is a drill, so no alarm is raised",
    ];
    assert_logs(&texts, || {
        let (rig, rain) = (OutboxRig::new(), chiba("VPWW55", -9, &["03"]).xml());
        let file = |bytes: &[u8]| {
            let origin = "http://127.0.0.1/a.xml?key=secret/1";
            Event::Delivery(Delivery { backfill: true, ..delivery(origin, bytes.to_vec()) })
        };
        let mut engine = rig.engine();
        engine.receive(vec![file(&rain), file(&rain), file(&rain[..99])], at(0));
        import(&mut rig.archive(), &[chiba("VPWW55", -5, &["43"])]);
        (0..3).for_each(|time| engine.tick(second(time)));
        let mut drill = Engine::new(rig.archive(), true, Vec::new(), at(0)).unwrap();
        feed_with(&mut drill, [chiba("VPWW55", -1, &["33"]).drill()]);
    });
}

#[test]
fn each_delivery_is_logged_by_its_channels_name_and_a_commands_cause_is_left_out() {
    let texts = [
        "slack: try 1 of the alarm for telegram ",
        "failed, will retry: 503",
        "failed, gave up: `hinomi alarms` has the cause",
        "slack: delivered the alarm for telegram ",
    ];
    assert_logs(&texts, || {
        let rig = OutboxRig::new();
        let mut dispatcher = rig.dispatcher(&format!("command = ['secret']\n{SLACK}"));
        feed_with(&mut rig.engine(), [chiba("VPWW55", 0, &["43"])]);
        let failures = [("cannot start secret", true), ("503", false)];
        for (message, (reason, is_final)) in due(&mut dispatcher, at(0)).into_iter().zip(failures) {
            let failure = DeliveryFailure { reason: reason.into(), is_final, retry_after: None };
            dispatcher.record_result(message, &Err(failure), at(0));
        }
        deliver(&mut dispatcher, at(1));
    });
}
