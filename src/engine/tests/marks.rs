//! Marks: their age, undoing, and what two programs see of each other's.

use super::*;
use crate::archive::SavedChange;

fn codes(engine: &Engine) -> Vec<String> {
    marks(engine).iter().map(|it| it.change.row.kind.code.to_string()).collect()
}

/// Two monitors on one archive, with marks for rain (03) and wind (05).
fn two_desks() -> (EngineRig, Engine) {
    let mut rig = EngineRig::new();
    rig.receive(chiba("VPWW55", 0, &["03"]));
    rig.receive(chiba("VPWW58", 1, &["05"]));
    let other = rig.another(at(60));
    (rig, other)
}

fn press(desk: &mut Engine, command: EngineCommand, other: &mut Engine) {
    desk.command(command);
    desk.tick(at(60));
    other.tick(at(60));
}

#[test]
fn undo_restores_this_desks_last_marking_on_both_desks() {
    let (EngineRig { engine: mut one, folder: _folder }, mut other) = two_desks();
    let [rain, wind] = marks(&one).try_into().unwrap();
    press(&mut one, EngineCommand::Seen(vec![rain]), &mut other);
    press(&mut other, EngineCommand::Seen(vec![wind]), &mut one);
    assert!(codes(&one).is_empty() && codes(&other).is_empty());
    press(&mut one, EngineCommand::UndoSeen, &mut other);
    assert_eq!([codes(&one), codes(&other)], [["03"]; 2]);
}

#[test]
fn undo_restores_nothing_once_another_desk_has_seen_all() {
    let (EngineRig { engine: mut one, folder: _folder }, mut other) = two_desks();
    let all = marks(&one);
    press(&mut one, EngineCommand::AllSeen(all), &mut other);
    press(&mut other, EngineCommand::AllSeen(Vec::new()), &mut one);
    assert!(one.snapshot(at(60)).is_undo_lost);
    press(&mut one, EngineCommand::UndoSeen, &mut other);
    assert!(codes(&one).is_empty() && codes(&other).is_empty());
}

#[test]
fn undo_leaves_what_another_desk_had_marked_a_moment_before() {
    let (EngineRig { engine: mut one, folder: _folder }, mut other) = two_desks();
    let all = marks(&one);
    other.command(EngineCommand::Seen(all[..1].to_vec()));
    other.tick(at(60));
    press(&mut one, EngineCommand::Seen(all), &mut other);
    press(&mut one, EngineCommand::UndoSeen, &mut other);
    assert_eq!([codes(&one), codes(&other)], [["05"]; 2]);
}

#[test]
fn a_change_that_both_desks_find_is_listed_once() {
    let (mut rig, mut other) = two_desks();
    rig.receive(chiba("VPWW55", 5, &["03>43"]));
    for second in 0..3 {
        other.tick(seconds(second));
        rig.engine.tick(seconds(second));
    }
    for desk in [&rig.engine, &other] {
        assert_eq!(
            (desk.detector.log.recent.len(), codes(desk)),
            (3, vec!["43".into(), "05".into()])
        );
    }
}

/// A damaged record shows whether it is read.
#[test]
fn another_desks_write_does_not_make_the_old_marks_be_read_again() {
    let (mut rig, mut other) = two_desks();
    let db = rusqlite::Connection::open(rig.archive().path()).unwrap();
    db.execute("UPDATE changes SET json = 'damaged'", []).unwrap();
    rig.receive(chiba("VPWW59", 5, &["07"]));
    other.tick(at(60));
    assert_eq!(codes(&other).len(), 3);
    assert!(other.snapshot(at(60)).health.bad_records.is_empty());
    assert_eq!(rig.another(at(60)).snapshot(at(60)).health.bad_records.len(), 2);
}

#[test]
fn a_telegram_older_than_the_limit_gets_no_mark_and_an_old_mark_goes() {
    let (_folder, archive) = scratch_archive();
    let path = archive.path().to_owned();
    let settings = EngineSettings { max_age_hours: 2, ..EngineSettings::default() };
    let mut engine = Engine::with_settings(archive, settings, at(200)).unwrap();
    let mut receive = |minute, draft: Draft| {
        engine.receive(vec![arrival(&draft)], at(minute));
        (0..2).for_each(|it| engine.tick(at(minute + it)));
        (codes(&engine), engine.detector.log.recent.len())
    };
    assert_eq!(receive(200, chiba("VPWW55", 79, &["03"])), (vec![], 0));
    assert_eq!(receive(202, chiba("VPWW58", 100, &["05"])), (vec!["05".into()], 1));
    assert_eq!(receive(230, chiba("VPWW59", 230, &["07"])), (vec!["07".into()], 2));
    engine.finish(at(232));
    let without_limit =
        Engine::new(Archive::open(&path).unwrap(), false, Vec::new(), at(232)).unwrap();
    assert_eq!(
        marks(&without_limit).iter().map(|it| it.names(false).0).collect::<Vec<_>>(),
        ["real/warnings/1221900/wave"]
    );
}
