//! The engine on a scratch archive: storing, marks, bursts, faults and other writers.

mod maintenance;
mod marks;
mod order;
mod reception;

use proptest::prelude::*;

use super::*;
use crate::sources::Checkpoint;
use crate::testing::*;

struct EngineRig {
    folder: tempfile::TempDir,
    engine: Engine,
}

fn seconds(count: i64) -> Timestamp {
    at(60) + SignedDuration::from_secs(count)
}

impl EngineRig {
    fn new() -> Self {
        let (folder, archive) = scratch_archive();
        Self { folder, engine: Engine::new(archive, false, Vec::new(), at(60)).unwrap() }
    }

    fn archive(&self) -> Archive {
        Archive::open(&self.folder.path().join("archive.db")).unwrap()
    }

    /// Another program on the same archive, or this one after a restart.
    fn another(&self, now: Timestamp) -> Engine {
        Engine::new(self.archive(), false, Vec::new(), now).unwrap()
    }

    fn board(&self) -> &Board {
        &self.engine.live_board.board
    }

    fn changes(&mut self) -> Vec<String> {
        take_changes(&mut self.engine)
    }

    fn deliver(&mut self, delivery: Delivery, now: Timestamp) {
        self.engine.receive(vec![Event::Delivery(delivery)], now);
    }

    fn receive(&mut self, draft: Draft) {
        self.engine.receive(vec![arrival(&draft)], at(60));
        self.engine.tick(at(60));
    }
}

/// Each telegram's changes, with `!` where they may raise an alarm.
fn take_changes(engine: &mut Engine) -> Vec<String> {
    let line = |event| match event {
        EngineEvent::Changes { change_set, alarming } => {
            let words: Vec<_> = change_set
                .changes
                .iter()
                .map(|it| format!("{} {}", json_name(it.kind), it.row.kind.code))
                .collect();
            format!("{}{}", words.join(", "), if alarming { "!" } else { "" })
        }
        EngineEvent::Unreadable { origin, .. } => format!("unreadable {origin}"),
    };
    engine.take_events().into_iter().map(line).collect()
}

fn stale(engine: &Engine, now: Timestamp) -> Vec<Stale> {
    engine.snapshot(now).health.stale
}

fn marks(engine: &Engine) -> Vec<Arc<ChangeEntry>> {
    engine.detector.log.marks(&engine.live_board.board).map(|(_, mark)| mark.clone()).collect()
}

#[test]
fn a_mark_stays_across_restarts_until_it_is_seen() {
    let mut rig = EngineRig::new();
    rig.receive(chiba("VPWW55", 0, &["03"]));
    rig.receive(chiba("VPWW55", 5, &["03>"]));
    let mut restarted = rig.another(at(61));
    assert_eq!(
        marks(&restarted).iter().map(|mark| mark.change.kind).collect::<Vec<_>>(),
        [ChangeKind::Lifted]
    );
    assert!(take_changes(&mut restarted).is_empty());
    restarted.command(EngineCommand::Seen(marks(&restarted)));
    restarted.finish(at(61));
    assert!(marks(&rig.another(at(62))).is_empty());
}

#[test]
fn seeing_a_change_does_not_clear_the_one_that_came_meanwhile() {
    let mut rig = EngineRig::new();
    rig.receive(chiba("VPWW55", 0, &["03"]));
    let on_screen = marks(&rig.engine);
    rig.receive(chiba("VPWW55", 5, &["33"]));
    rig.engine.command(EngineCommand::Seen(on_screen));
    rig.engine.tick(at(60));
    assert_eq!((marks(&rig.engine).len(), marks(&rig.another(at(61))).len()), (1, 1));
}

#[test]
fn a_telegram_stored_just_before_a_crash_is_marked_and_alarmed_at_the_next_start() {
    let rig = EngineRig::new();
    rig.archive().write(&[document(chiba("VPWW55", 0, &["43"]).xml(), Arrival::Live)]).unwrap();
    assert_eq!(take_changes(&mut rig.another(at(61))), ["issued 43!"]);
}

#[test]
fn repeats_superseded_telegrams_drills_and_backfill_are_no_news() {
    let mut rig = EngineRig::new();
    let rain = chiba("VPWW55", 9, &["03"]);
    rig.receive(rain.clone());
    assert_eq!(rig.changes(), ["issued 03!"]);
    let as_json = serde_json::to_vec(&crate::telegram::decode(&rain.xml()).unwrap()).unwrap();
    let backfill =
        Delivery { backfill: true, ..delivery("feed/1", chiba("VPWW58", 0, &["05"]).xml()) };
    rig.engine.receive(
        vec![Event::Delivery(delivery("dmdata/1", as_json)), Event::Delivery(backfill)],
        at(60),
    );
    for draft in [rain, chiba("VPWW55", 0, &["33"]), chiba("VPWW55", 20, &["33"]).drill()] {
        rig.receive(draft);
    }
    assert_eq!(rows(rig.board()), ["warnings 市原市 03", "warnings 市原市 05"]);
    assert!(rig.changes().is_empty());
    assert_eq!(marks(&rig.engine).len(), 1);
}

#[test]
fn another_programs_import_shows_at_once_is_diffed_whole_and_raises_no_alarm() {
    let mut rig = EngineRig::new();
    import(&mut rig.archive(), &[chiba("VPWW55", 0, &["33"])]);
    rig.engine.tick(seconds(0));
    assert_eq!(rows(rig.board()), ["warnings 市原市 33"]);
    import(&mut rig.archive(), &[chiba("VPWW55", 5, &["43"])]);
    rig.engine.tick(seconds(0));
    rig.engine.tick(seconds(1));
    assert_eq!(rig.changes(), ["issued 43"]);
}

#[test]
fn a_burst_shows_at_once_and_is_diffed_whole() {
    let mut rig = EngineRig::new();
    for (minute, step) in [(0, "33"), (5, "10")] {
        let part =
            Delivery { more: true, ..delivery("inbox/a", chiba("VPWW55", minute, &[step]).xml()) };
        rig.deliver(part, seconds(0));
        rig.engine.tick(seconds(0));
        assert_eq!(rows(rig.board()), [format!("warnings 市原市 {step}")]);
    }
    assert!(rig.changes().is_empty());
    rig.engine.tick(seconds(1));
    assert_eq!(rig.changes(), ["issued 10!"]);
}

#[test]
fn an_old_type_waits_a_moment_for_its_2026_counterpart() {
    let mut rig = EngineRig::new();
    rig.receive(chiba("VPWW55", 0, &[]));
    for (second, type_code, step) in [(0, "VPWW53", "03"), (1, "VPWW54", "03"), (2, "VPWW55", "43")]
    {
        rig.engine.receive(vec![arrival(&chiba(type_code, 60, &[step]))], seconds(second));
    }
    assert_eq!(rig.changes(), ["issued 43!"]);
    rig.engine.receive(vec![arrival(&chiba("VPWW54", 61, &["03", "04"]))], seconds(10));
    rig.engine.tick(seconds(12));
    assert_eq!(rig.changes(), ["issued 04!"]);
}

#[test]
fn time_alone_expires_rows_and_admits_a_waiting_telegram() {
    let mut rig = EngineRig::new();
    rig.receive(Draft::ash("VFVO54", at(55), SAKURAJIMA, at(50), &[(TARUMIZU, "71", 0)]));
    rig.receive(chiba("VPWW55", 24 * 60 + 120, &["03"]));
    let waiting = |rig: &EngineRig| rig.engine.snapshot(at(60)).health.waiting;
    assert_eq!((rig.changes().len(), waiting(&rig)), (1, 1));
    rig.engine.tick(at(110));
    assert_eq!(rig.changes(), ["expired 71!"]);
    rig.engine.tick(at(120));
    assert_eq!(rig.changes(), ["issued 03!"]);
    assert_eq!(waiting(&rig), 0);
}

#[test]
fn a_bad_file_is_counted_until_it_comes_again() {
    let mut rig = EngineRig::new();
    let whole = chiba("VPWW55", 0, &["03"]).xml();
    rig.deliver(delivery("inbox/a.xml", whole[..whole.len() - 40].to_vec()), at(60));
    assert_eq!(rig.changes(), ["unreadable inbox/a.xml"]);
    assert_eq!(rig.engine.snapshot(at(60)).health.unreadable, 1);
    assert!(rows(rig.board()).is_empty());
    rig.engine.receive(vec![Event::Reread("inbox/a.xml".into())], at(60));
    rig.deliver(delivery("inbox/a.xml", whole), at(60));
    assert_eq!(rig.engine.snapshot(at(60)).health.unreadable, 0);
    assert_eq!(rows(rig.board()).len(), 1);
}

#[test]
fn while_the_archive_is_locked_telegrams_show_under_a_fault_and_are_stored_later() {
    let mut rig = EngineRig::new();
    let lock = rusqlite::Connection::open(rig.archive().path()).unwrap();
    lock.execute_batch("BEGIN IMMEDIATE").unwrap();
    let checkpoint = Some(Checkpoint { key: "done/a".into(), value: Some("1".into()) });
    rig.deliver(
        Delivery { checkpoint, ..delivery("a", chiba("VPWW55", 0, &["43"]).xml()) },
        seconds(0),
    );
    rig.engine.tick(seconds(2));
    assert_eq!(rig.changes(), ["issued 43!"]);
    let fault = rig.engine.snapshot(seconds(3)).fault.unwrap();
    assert_eq!((fault.error.is_lock(), fault.unsaved), (true, 1));
    assert!(rig.archive().checkpoints("done/").unwrap().is_empty());

    lock.execute_batch("ROLLBACK").unwrap();
    rig.engine.tick(seconds(3));
    assert!(rig.engine.snapshot(seconds(3)).fault.is_none() && rig.changes().is_empty());
    assert_eq!(rig.archive().checkpoints("done/").unwrap().len(), 1);
    assert_eq!(marks(&rig.another(at(61))).len(), 1);
}

#[test]
fn two_writers_record_one_change() {
    let mut rig = EngineRig::new();
    let mut second = rig.another(at(60));
    rig.receive(chiba("VPWW55", 0, &["43"]));
    second.receive(vec![arrival(&chiba("VPWW55", 0, &["43"]))], at(60));
    second.tick(at(60));
    assert_eq!([rig.changes(), take_changes(&mut second)], [["issued 43!"], ["issued 43!"]]);
    assert_eq!(rig.another(at(61)).detector.log.recent.len(), 1);

    second.command(EngineCommand::Seen(marks(&second)));
    second.tick(at(60));
    rig.engine.tick(at(60));
    assert!(marks(&rig.engine).is_empty());
}

#[test]
fn the_board_is_stale_after_25_minutes_without_a_summary() {
    let mut rig = EngineRig::new();
    let events = vec![Event::Health(feed("regular", at(60))), arrival(&summary(55, 0, &[]))];
    rig.engine.receive(events, at(60));
    assert_eq!(stale(&rig.engine, at(79)), []);
    assert_eq!(stale(&rig.engine, at(80)), [Stale { since: at(55), reason: Reason::NoSummary }]);
    rig.engine.receive(vec![arrival(&summary(80, 0, &[]))], at(81));
    assert_eq!(stale(&rig.engine, at(81)), []);
}

#[test]
fn a_folder_that_hangs_is_down() {
    let folder = Health { kind: SourceKind::Folder, ..feed("share", at(0)) };
    assert_eq!((failing(&folder, at(14)), failing(&folder, at(15)).unwrap().0), (None, at(0)));
}

#[test]
fn a_watcher_sees_the_writers_health_and_its_death() {
    let mut rig = EngineRig::new();
    let mut watcher = rig.another(at(60));
    let down = Health {
        down_since: Some(at(59)),
        last_error: Some((at(59), "HTTP 500".into())),
        ..feed("extra", at(60))
    };
    rig.engine.receive(vec![Event::Health(down)], seconds(1));
    watcher.tick(seconds(2));
    let reason = Reason::Down { source: "extra".into(), cause: "HTTP 500".into() };
    assert_eq!(stale(&watcher, seconds(2)), [Stale { since: at(59), reason }]);

    assert_eq!(
        stale(&watcher, seconds(100)),
        [Stale { since: seconds(1), reason: Reason::Stopped }]
    );
}

#[test]
fn an_added_place_outlasts_a_restart_and_a_configured_one_cannot_be_removed() {
    let rig = EngineRig::new();
    let place = |name| resolve(name).unwrap();
    let start =
        || Engine::new(rig.archive(), false, vec![place("千葉県"), place("桜島")], at(60)).unwrap();
    let mut engine = start();
    engine.command(EngineCommand::RemovePlace(place("桜島")));
    engine.command(EngineCommand::AddPlace(place("垂水市")));
    engine.command(EngineCommand::AddPlace(place("霧島市")));
    engine.command(EngineCommand::RemovePlace(place("霧島市")));
    engine.finish(at(60));
    for engine in [engine, start()] {
        assert_eq!(engine.mine.all.named(), [place("千葉県"), place("垂水市"), place("桜島")]);
    }
}

#[test]
fn a_configured_place_that_an_earlier_release_removed_is_named_until_it_is_restored() {
    let (rig, town) = (EngineRig::new(), resolve("垂水市").unwrap());
    let removal = Checkpoint { key: format!("mine/{}", town.code()), value: Some("off".into()) };
    rig.archive().write(&[Write::Checkpoint(removal)]).unwrap();
    let start = || Engine::new(rig.archive(), false, vec![town.clone()], at(60)).unwrap();
    let counts = |engine: &Engine| (engine.mine.all.named().len(), engine.mine.removed.len());
    let mut engine = start();
    assert_eq!(counts(&engine), (0, 1));
    engine.command(EngineCommand::AddPlace(town.clone()));
    engine.finish(at(60));
    assert_eq!([counts(&engine), counts(&start())], [(1, 0); 2]);
}

proptest! {
    #![proptest_config(seeded(32))]
    #[test]
    fn time_travel_shows_the_board_that_was_seen_live(mut telegrams in prop::collection::vec(any_telegram(), 1..14)) {
        telegrams.sort_by_cached_key(|bytes| extract_of(bytes).press);
        let (_folder, archive) = scratch_archive();
        let mut engine = Engine::new(archive, false, Vec::new(), at(0)).unwrap();
        let mut seen_live = Vec::new();
        for now in (0..300).step_by(4).map(at) {
            let due = telegrams.extract_if(.., |bytes| extract_of(bytes).press <= now);
            engine.receive(due.map(|bytes| Event::Delivery(delivery("a", bytes))).collect(), now);
            engine.tick(now);
            seen_live.push((now, json(&engine.live_board.board)));
        }
        for (then, live) in seen_live {
            prop_assert_eq!(json(&past_view(&mut engine.archive, then, false).unwrap().0), live);
        }
    }
}

/// The stored shapes of rows, of which the fixture has some of every list.
#[test]
fn the_marks_places_and_news_of_format_2_can_all_be_read() {
    let folder = tempfile::tempdir().unwrap();
    let (path, fixture) =
        (folder.path().join("a.db"), include_bytes!("../../../tests/fixtures/format-2.db.zst"));
    std::fs::write(&path, zstd::decode_all(&fixture[..]).unwrap()).unwrap();
    let archive = Archive::open(&path).unwrap();
    let engine = Engine::new(Archive::open(&path).unwrap(), false, Vec::new(), at(0)).unwrap();
    assert_eq!(engine.detector.log.recent.len(), 378);
    assert_eq!(my_places(&archive, &[]).unwrap().named()[0].code(), ICHIHARA.0);
    assert_eq!(archive.health().unwrap().iter().flatten().count(), 1);
    let db = rusqlite::Connection::open(&path).unwrap();
    let slowest = "SELECT key FROM subscriptions ORDER BY through";
    let (key, mut events) =
        (db.query_row(slowest, [], |row| row.get::<_, String>(0)).unwrap(), vec![0]);
    while let Some((seq, _, record)) =
        archive.next_outbox_entry(&key, events[events.len() - 1]).unwrap()
    {
        record.decode::<ChangeSet>().unwrap();
        events.push(seq);
    }
    assert_eq!(events[1..].len(), 18);
}
