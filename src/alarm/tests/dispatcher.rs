//! The outbox, with real engines and dispatchers on one archive, and no threads or clock.

use super::*;
use crate::alarm::channel::DeliveryFailure;
use crate::alarm::heartbeat::Heartbeat;
use crate::alarm::notification::DeliveryState;
use crate::archive::OutboxWrite;

pub(super) const SLACK: &str = "[[channel]]\nkind = 'slack'\nurl = 'http://127.0.0.1/a'\n";
const JSON: &str = "webhook = 'http://127.0.0.1/b'\n";

pub(super) struct OutboxRig(tempfile::TempDir);

pub(super) fn second(count: i64) -> Timestamp {
    at(0) + SignedDuration::from_secs(count)
}

impl OutboxRig {
    pub(super) fn new() -> Self {
        Self(scratch_archive().0)
    }

    pub(super) fn archive(&self) -> Archive {
        Archive::open(&self.0.path().join("archive.db")).unwrap()
    }

    pub(super) fn dispatcher(&self, settings: &str) -> Dispatcher {
        let channels = Channel::all(&toml::from_str(settings).unwrap(), &[]).unwrap();
        Dispatcher::new(self.archive(), channels, Lang::En, at(0))
    }

    /// Nothing can write until the connection is dropped.
    fn lock(&self) -> rusqlite::Connection {
        let lock = rusqlite::Connection::open(self.archive().path()).unwrap();
        lock.execute_batch("BEGIN IMMEDIATE").unwrap();
        lock
    }

    pub(super) fn engine(&self) -> Engine {
        Engine::new(self.archive(), false, Vec::new(), at(0)).unwrap()
    }
}

pub(super) fn feed_with(engine: &mut Engine, drafts: impl IntoIterator<Item = Draft>) {
    for draft in drafts {
        engine.receive(vec![arrival(&draft)], at(0));
        engine.tick(at(0));
    }
}

pub(super) fn rising() -> [Draft; 3] {
    [chiba("VPWW55", -3, &["03"]), chiba("VPWW55", -2, &["43"]), chiba("VPWW55", -1, &["33"])]
}

pub(super) fn due(dispatcher: &mut Dispatcher, now: Timestamp) -> Vec<Message> {
    dispatcher.collect(&Places::nowhere(), false, now);
    dispatcher.dispatch(false, now).into_iter().map(|(_, message)| message).collect()
}

/// Delivers all that is due, and returns each message's levels.
pub(super) fn deliver(dispatcher: &mut Dispatcher, now: Timestamp) -> Vec<Vec<u8>> {
    let mut levels = Vec::new();
    while let messages @ [_, ..] = &due(dispatcher, now)[..] {
        for message in messages {
            levels.push(message.notifications.iter().map(|it| it.alarm.level).collect());
            dispatcher.record_result(message.clone(), &Ok(()), now);
        }
    }
    levels
}

fn failure() -> Result<(), DeliveryFailure> {
    Err(DeliveryFailure { reason: "503".into(), ..DeliveryFailure::default() })
}

#[test]
fn news_that_a_program_without_channels_has_diffed_waits_for_the_one_that_has() {
    let rig = OutboxRig::new();
    drop(rig.dispatcher(SLACK));
    let mut monitor = rig.engine();
    // Stored by a program that was killed before it diffed.
    rig.archive().write(&[document(chiba("VPWW55", 0, &["43"]).xml(), Arrival::Live)]).unwrap();
    let mut started_in_the_gap = rig.engine();
    for time in [0, 2, 3].map(second) {
        monitor.tick(time);
        started_in_the_gap.tick(time);
    }
    assert_eq!(deliver(&mut rig.dispatcher(SLACK), second(4)), [[4]]);
    assert!(deliver(&mut rig.dispatcher(SLACK), second(5)).is_empty());
    assert!(deliver(&mut rig.dispatcher(JSON), second(5)).is_empty(), "a new channel starts now");
}

#[test]
fn programs_that_diff_in_different_steps_make_one_series_of_alarms() {
    let rig = OutboxRig::new();
    let (mut dispatcher, mut quick, mut slow) = (rig.dispatcher(JSON), rig.engine(), rig.engine());
    let [first, later @ ..] = rising();
    // `quick` stores the first telegram's changes, and is killed before it diffs two more telegrams.
    feed_with(&mut quick, [first]);
    rig.archive().write(&later.map(|it| document(it.xml(), Arrival::Live))).unwrap();
    for time in [0, 2, 3, 4].map(second) {
        slow.tick(time);
    }
    assert_eq!(deliver(&mut dispatcher, second(5)), [[3], [5]]);
}

#[test]
fn two_programs_with_one_address_and_different_places_each_tell_of_their_own() {
    let (rig, settings) =
        (OutboxRig::new(), toml::from_str(&format!("only_mine = true\n{JSON}")).unwrap());
    let mut dispatchers = ["垂水市", "市原市"].map(|place| {
        let mine = Places::one(&resolve(place).unwrap());
        let channels = Channel::all(&settings, mine.named()).unwrap();
        (Dispatcher::new(rig.archive(), channels, Lang::En, at(0)), mine)
    });
    feed_with(&mut rig.engine(), [chiba("VPWW55", 0, &["43"])]);
    for (dispatcher, mine) in &mut dispatchers {
        dispatcher.collect(mine, false, at(0));
    }
    assert_eq!(deliver(&mut dispatchers[0].0, at(0)), [[4]]);
}

#[test]
fn a_lease_keeps_others_off_until_its_holder_has_been_silent_for_too_long() {
    let rig = OutboxRig::new();
    let (mut one, mut other) = (rig.dispatcher(JSON), rig.dispatcher(JSON));
    feed_with(&mut rig.engine(), rising());
    let under_way = due(&mut one, second(0));
    assert!(due(&mut one, second(10)).is_empty() && due(&mut other, second(24)).is_empty());
    assert_eq!(due(&mut other, second(25))[0].id(), under_way[0].id());
}

#[test]
fn a_muted_program_leaves_its_alarms_pending() {
    let rig = OutboxRig::new();
    let mut muted = rig.dispatcher(JSON);
    feed_with(&mut rig.engine(), rising());
    muted.collect(&Places::nowhere(), false, at(0));
    assert!(muted.dispatch(true, at(0)).is_empty());
    assert_eq!(deliver(&mut rig.dispatcher(JSON), at(0)), [[3], [4], [5]]);
}

#[test]
fn a_failure_is_retried_for_six_hours_and_delays_no_other_channel() {
    let rig = OutboxRig::new();
    let mut dispatcher = rig.dispatcher(&format!("{JSON}{SLACK}"));
    feed_with(&mut rig.engine(), [chiba("VPWW55", 0, &["43"])]);
    let mut tries = Vec::new();
    for time in (0..200).chain((200..22_000).step_by(60)) {
        for message in due(&mut dispatcher, second(time)) {
            let is_slack = message.notifications[0].name == "slack";
            tries.extend(is_slack.then_some(time));
            let result = if is_slack { failure() } else { Ok(()) };
            dispatcher.record_result(message, &result, second(time));
        }
    }
    assert_eq!(tries[..9], [0, 1, 3, 7, 15, 31, 63, 123, 183]);
    assert_eq!(tries.last(), Some(&21_620));
    let notifications = dispatcher.outbox.notifications(9);
    let results: Vec<_> = notifications.iter().map(|it| (it.state, it.tried)).collect();
    assert_eq!(
        results,
        [(DeliveryState::Delivered, Some(at(0))), (DeliveryState::Failed, Some(second(21_620)))]
    );
    assert!(page::banner(&notifications, at(400), Lang::En).unwrap().ends_with("slack: 503"));
}

#[test]
fn the_servers_own_wait_is_kept_and_later_alarms_stay_behind() {
    let rig = OutboxRig::new();
    let mut dispatcher = rig.dispatcher(JSON);
    feed_with(&mut rig.engine(), rising());
    let first = due(&mut dispatcher, at(0)).remove(0);
    let wait = DeliveryFailure {
        retry_after: Some(std::time::Duration::from_secs(30)),
        ..DeliveryFailure::default()
    };
    dispatcher.record_result(first, &Err(wait), at(0));
    assert!(due(&mut rig.dispatcher(JSON), second(29)).is_empty());
    assert_eq!(deliver(&mut dispatcher, second(30)), [[3], [4], [5]]);
}

#[test]
fn a_backlog_is_one_late_message_that_fits_every_service() {
    let rig = OutboxRig::new();
    let settings = format!("{JSON}{SLACK}");
    drop(rig.dispatcher(&settings));
    let steps = (0..80).map(|it| {
        chiba("VPWW55", it - 80, &[if it == 10 { "33" } else { ["03", "10"][it as usize % 2] }])
    });
    feed_with(&mut rig.engine(), steps);
    let messages = due(&mut rig.dispatcher(&settings), at(5));
    let text = &messages[1].text;
    assert!(text.starts_with("LATE: 40 alarms held since 20:00 JST"), "{text}");
    for part in ["more are in: hinomi alarms", "Level 5", "at 19:58"] {
        assert!(text.contains(part), "{text}");
    }
    assert!(text.chars().count() < 1_350, "{text}");
    let json: Value = serde_json::from_str(&messages[0].to_json().unwrap()).unwrap();
    assert_eq!(
        (json["changes"].as_array().unwrap().len(), &json["late"], &json["id"]),
        (40, &true.into(), &json["ids"][39])
    );
}

#[test]
fn a_level_5_does_not_wait_for_fifty_other_alarms_one_by_one() {
    for settings in [JSON, SLACK] {
        let rig = OutboxRig::new();
        let mut dispatcher = rig.dispatcher(settings);
        let steps = (0..100).map(|it| chiba("VPWW55", it - 100, &[["03", "10"][it as usize % 2]]));
        feed_with(&mut rig.engine(), steps.chain([chiba("VPWW55", 0, &["33"])]));
        let text = &due(&mut dispatcher, at(0))[0].text;
        assert!(text.starts_with("51 alarms, oldest first") && text.contains("Level 5"), "{text}");
    }
}

#[test]
fn a_backlog_keeps_the_latest_alarm_for_my_town_whatever_else_it_drops() {
    let (rig, mine) = (OutboxRig::new(), [resolve("市原市").unwrap()]);
    let (mut dispatcher, mut engine) =
        (rig.dispatcher(&format!("{SLACK}liftings = true")), rig.engine());
    let elsewhere = (20..45).map(|number| {
        let (region, town) = (format!("{number}0000"), format!("{number}20100"));
        Draft::warning("VPWW55", at(-1), (&region, "見本県"), &[(&town, "見本市", &["33"])])
    });
    feed_with(
        &mut engine,
        [chiba("VPWW55", -9, &["33"]), chiba("VPWW55", -8, &["33>"])].into_iter().chain(elsewhere),
    );
    dispatcher.collect(&Places::only(mine), false, at(5));
    let text = &dispatcher.dispatch(false, at(5))[0].1.text;
    let own: Vec<_> = text.lines().filter(|line| line.contains("Ichihara")).collect();
    assert!(own.len() == 1 && own[0].contains("lifted") && text.contains("more are in"), "{text}");
}

#[test]
fn two_channels_with_one_address_send_an_alarm_once() {
    let rig = OutboxRig::new();
    let mut dispatcher =
        rig.dispatcher(&format!("{SLACK}places = ['市原市']\n{SLACK}places = ['垂水市']"));
    feed_with(&mut rig.engine(), [chiba("VPWW55", 0, &["43"])]);
    assert_eq!(deliver(&mut dispatcher, at(0)), [[4]]);
}

#[test]
fn pending_alarms_move_from_a_failing_address_to_its_replacement() {
    let rig = OutboxRig::new();
    let mut broken = rig.dispatcher(SLACK);
    feed_with(&mut rig.engine(), [chiba("VPWW55", 0, &["43"])]);
    let message = due(&mut broken, at(0)).remove(0);
    broken.record_result(message, &failure(), at(0));
    let mut mended = rig.dispatcher(&SLACK.replace("/a", "/new"));
    let mut delivered = |time| {
        mended.take_over_orphaned(second(time));
        deliver(&mut mended, second(time)).len()
    };
    assert_eq!([10, 20, 30].map(&mut delivered), [0, 1, 0]);
    assert_eq!(page::banner(&mended.outbox.notifications(9), at(2), Lang::En), None);
}

#[test]
fn a_late_alarm_says_so_and_gives_the_day_once_that_has_passed() {
    let rig = OutboxRig::new();
    let mut dispatcher = rig.dispatcher(SLACK);
    feed_with(&mut rig.engine(), [chiba("VPWW55", -2, &["03"])]);
    assert_eq!(
        due(&mut dispatcher, at(300))[0].text,
        "LATE, held since 08-13 20:00 JST: Ichihara, Chiba: Level 3 Warning (Heavy rain), at 08-13 19:58 JST."
    );
}

#[test]
fn while_the_archive_is_locked_alarms_go_from_memory_and_are_not_sent_again() {
    let rig = OutboxRig::new();
    let (mut dispatcher, mut engine) = (rig.dispatcher(JSON), rig.engine());
    let lock = rig.lock();
    engine.receive(vec![arrival(&chiba("VPWW55", 0, &["43"]))], at(0));
    let Some(EngineEvent::Changes { change_set, .. }) = engine.take_events().pop() else {
        panic!()
    };
    dispatcher.hold(change_set, at(0));
    dispatcher.collect(&Places::nowhere(), true, second(2));
    assert_eq!(deliver(&mut dispatcher, second(4)), [[4]]);

    drop(lock);
    (5..9).for_each(|time| engine.tick(second(time)));
    assert!(deliver(&mut dispatcher, second(9)).is_empty());
    assert!(deliver(&mut rig.dispatcher(JSON), second(9)).is_empty());
    assert_eq!(rig.dispatcher("").outbox.notifications(9)[0].state, DeliveryState::Delivered);
}

#[test]
fn news_that_was_diffed_during_a_short_lock_is_not_lost() {
    let rig = OutboxRig::new();
    let (mut dispatcher, mut engine) = (rig.dispatcher(JSON), rig.engine());
    let lock = rig.lock();
    engine.receive(vec![arrival(&chiba("VPWW55", 0, &["43"]))], at(0));
    drop(lock);
    (1..4).for_each(|time| engine.tick(second(time)));
    assert_eq!(deliver(&mut dispatcher, second(4)), [[4]]);
}

#[test]
fn the_heartbeat_is_once_a_minute_while_the_board_is_fed_fresh_and_moving() {
    let (mut engine, mut heartbeat) = (OutboxRig::new().engine(), Heartbeat::default());
    assert!(!heartbeat.is_due(&engine.snapshot(at(0)), at(0)), "nothing feeds it");
    let spare = crate::sources::Health { is_default_inbox: true, ..feed("inbox", at(0)) };
    engine.receive(vec![Event::Health(spare)], at(0));
    assert!(!heartbeat.is_due(&engine.snapshot(at(0)), at(0)), "an inbox that nobody uses");
    let rig = OutboxRig::new();
    engine = rig.engine();
    engine.receive(vec![Event::Health(feed("regular", at(0)))], at(0));
    let mut is_due = |time, is_alive| {
        if is_alive {
            engine.tick(second(time));
        }
        heartbeat.is_due(&engine.snapshot(second(time)), second(time))
    };
    assert_eq!([is_due(0, true), is_due(59, true), is_due(60, true)], [true, false, true]);
    assert_eq!(
        [is_due(200, false), is_due(201, true), is_due(25 * 60, true)],
        [false, true, false]
    );
}

#[test]
fn news_waits_a_week_for_a_channel_whose_program_is_not_running() {
    let waited = |days: i64| {
        let rig = OutboxRig::new();
        drop(rig.dispatcher(JSON));
        let (mut engine, later) = (rig.engine(), days * 24 * 60);
        feed_with(&mut engine, [chiba("VPWW55", 0, &["03"])]);
        engine.receive(vec![arrival(&chiba("VPWW55", later, &["43"]))], at(later));
        engine.tick(at(later));
        deliver(&mut rig.dispatcher(JSON), at(later)).concat()
    };
    assert_eq!([waited(7), waited(8)], [vec![3, 4], vec![4]]);
}

#[test]
fn the_archive_keeps_the_latest_20_000_notifications_and_all_pending() {
    let (_folder, mut archive) = scratch_archive();
    let notification = |number: usize| {
        let state = if number == 0 { DeliveryState::Pending } else { DeliveryState::Delivered };
        let new = Notification::new(Alarm::test(at(0), Lang::En), &number.to_string(), "");
        Write::Outbox(OutboxWrite::Notification(Notification { state, ..new }.saved()))
    };
    archive.write(&Vec::from_iter((0..20_003).map(notification))).unwrap();
    let kept =
        |number: &str| archive.has_notification(&Alarm::test(at(0), Lang::En).id, number).unwrap();
    assert_eq!(["0", "2", "3"].map(kept), [true, false, true]);
}
