//! An outbox with records that cannot be decoded, or tables that cannot be read.

use super::dispatcher::{OutboxRig, SLACK, deliver, due, feed_with, rising, second};
use super::*;
use crate::archive::Table;

fn run_sql(rig: &OutboxRig, sql: &str) {
    rusqlite::Connection::open(rig.archive().path()).unwrap().execute_batch(sql).unwrap();
}

/// Delivers all that is due at that second, and returns the alarms.
fn alarms(dispatcher: &mut Dispatcher, time: i64) -> Vec<Alarm> {
    let mut alarms = Vec::new();
    while let Some(message) = due(dispatcher, second(time)).pop() {
        alarms.extend(message.notifications.iter().map(|it| it.alarm.clone()));
        dispatcher.record_result(message, &Ok(()), second(time));
    }
    alarms
}

fn kinds(alarms: &[Alarm]) -> Vec<&str> {
    alarms.iter().map(Alarm::kind).collect()
}

#[test]
fn damaged_news_raises_one_stale_alarm_and_the_other_news_is_delivered() {
    let not_news = hex::encode(zstd::bulk::compress(b"{}", 1).unwrap());
    for value in ["x'00'".to_owned(), "'text'".into(), format!("x'{not_news}'")] {
        let rig = OutboxRig::new();
        let mut dispatcher = rig.dispatcher(SLACK);
        feed_with(&mut rig.engine(), rising());
        run_sql(&rig, &format!("UPDATE news SET zstd = {value} WHERE seq = 2"));
        // This dispatcher ends before it sends anything.
        assert_eq!(dispatcher.collect(&Places::nowhere(), false, second(1)).alarms.len(), 1);
        let sent = alarms(&mut rig.dispatcher(SLACK), 2);
        assert_eq!(kinds(&sent), ["telegram", "telegram", "stale"]);
        assert!(sent[2].text(at(0)).contains("news awaiting its alarms (2)"));
        assert!(alarms(&mut rig.dispatcher(SLACK), 3).is_empty());
    }
}

#[test]
fn a_damaged_pending_notification_raises_one_stale_alarm_and_delays_no_other() {
    for value in ["json = '{}'", "json = x'ff'", "changes = '['"] {
        let rig = OutboxRig::new();
        let mut dispatcher = rig.dispatcher(SLACK);
        feed_with(&mut rig.engine(), rising());
        dispatcher.collect(&Places::nowhere(), false, second(1));
        run_sql(&rig, &format!("UPDATE letters SET {value} WHERE seq = 1"));
        let sent = alarms(&mut rig.dispatcher(SLACK), 2);
        assert_eq!(kinds(&sent), ["telegram", "telegram", "stale"]);
        assert!(alarms(&mut rig.dispatcher(SLACK), 3).is_empty());
    }
}

#[test]
fn a_damaged_notification_that_was_delivered_is_reported_without_an_alarm() {
    let rig = OutboxRig::new();
    let mut dispatcher = rig.dispatcher(SLACK);
    feed_with(&mut rig.engine(), rising());
    deliver(&mut dispatcher, second(1));
    run_sql(&rig, "UPDATE letters SET json = '{}' WHERE seq = 1");
    assert_eq!(dispatcher.outbox.notifications(9).len(), 2);
    let reports = dispatcher.collect(&Places::nowhere(), false, second(2));
    assert!(reports.alarms.is_empty() && reports.notice.unwrap().contains("a past alarm (1)"));
}

#[test]
fn while_the_outbox_cannot_be_read_alarms_go_from_memory_with_one_stale_alarm() {
    for table in ["news", "letters"] {
        let rig = OutboxRig::new();
        let (mut dispatcher, mut engine) = (rig.dispatcher(SLACK), rig.engine());
        feed_with(&mut engine, [chiba("VPWW55", -1, &["43"])]);
        for news in engine.take_events() {
            let EngineEvent::Changes { change_set, .. } = news else { panic!("{news:?}") };
            dispatcher.hold(change_set, second(0));
        }
        run_sql(&rig, &format!("ALTER TABLE {table} RENAME TO hidden"));
        let sent: Vec<_> = (0..9).flat_map(|time| alarms(&mut dispatcher, time)).collect();
        assert_eq!(kinds(&sent), ["telegram", "stale"], "{table}");
        run_sql(&rig, &format!("ALTER TABLE hidden RENAME TO {table}"));
        assert!(alarms(&mut dispatcher, 30).is_empty(), "{table}");
    }
}

#[test]
fn a_telegram_whose_arrival_cannot_be_read_counts_as_live() {
    let rig = OutboxRig::new();
    let mut engine = rig.engine();
    rig.archive().write(&[document(chiba("VPWW55", 0, &["43"]).xml(), Arrival::Live)]).unwrap();
    engine.tick(second(0));
    run_sql(&rig, "UPDATE originals SET arrival = x'ff'");
    engine.tick(second(2));
    assert!(matches!(engine.take_events()[..], [EngineEvent::Changes { alarming: true, .. }]));
    assert!(engine.snapshot(second(2)).fault.is_some());
}

#[test]
fn the_engine_names_each_bad_record_and_keeps_a_place_whose_checkpoint_is_damaged() {
    let rig = OutboxRig::new();
    feed_with(&mut rig.engine(), rising());
    run_sql(
        &rig,
        "UPDATE changes SET json = '{}' WHERE seq = 1;
         INSERT INTO health VALUES ('in', 0, 0, '{}');
         INSERT INTO ledger VALUES ('mine/1221900', 'o'), ('pulse/in', '7'), ('volcanoes:last', '7')",
    );
    let snapshot = rig.engine().snapshot(at(0));
    let bad = snapshot.health.bad_records.iter().map(|it| (it.table, &*it.key, it.may_hide_alarm));
    let expected = [
        (Table::Changes, "1", false),
        (Table::Health, "in", false),
        (Table::Ledger, "mine/1221900", false),
        (Table::Ledger, "pulse/in", false),
        (Table::Ledger, "volcanoes:last", true),
    ];
    assert_eq!(bad.collect::<Vec<_>>(), expected);
    assert_eq!((snapshot.log.recent.len(), snapshot.mine.named()[0].code()), (2, ICHIHARA.0));
}
