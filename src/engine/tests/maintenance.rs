//! Re-indexing and pruning between telegrams.

use super::*;
use crate::archive::Filter;

const DAY: i64 = 1440;

fn do_tasks(engine: &mut Engine, now: Timestamp) {
    while engine.has_tasks(now) {
        engine.do_task(now);
    }
}

fn days_kept(rig: &EngineRig) -> Vec<i64> {
    let entries = rig.archive().page(&Filter::default(), 99).unwrap();
    entries.iter().map(|it| it.time.duration_since(at(0)).as_hours() / 24).collect()
}

#[test]
fn after_an_upgrade_alarms_come_before_the_rest_of_the_index() {
    let rig = EngineRig::new();
    import(&mut rig.archive(), &Vec::from_iter((-9..=0).map(|it| chiba("VPWW55", it, &["03"]))));
    make_older(rig.archive().path());
    let mut engine = rig.another(at(60));
    engine.receive(vec![arrival(&chiba("VPWW55", 50, &["43"]))], at(60));
    assert_eq!(take_changes(&mut engine), ["raised 43!"]);
    engine.tick(at(60));
    assert_eq!(engine.snapshot(at(60)).health.reindexed_since, Some(at(0)));
    do_tasks(&mut engine, at(60));
    engine.tick(at(61));
    assert_eq!(engine.snapshot(at(61)).health.reindexed_since, None);
    assert!(take_changes(&mut engine).is_empty());
}

#[test]
fn keep_days_prunes_while_a_source_is_at_work_and_counts_from_the_newest_telegram() {
    let mut rig = EngineRig::new();
    let rain = [-40, -30, -20, -10, -3, 0].map(|day| chiba("VPWW55", day * DAY, &["03"]));
    import(&mut rig.archive(), &rain);
    import(&mut rig.archive(), &[Draft::volcano_warning(at(-900 * DAY), SAKURAJIMA, "13", &[])]);
    let mut after = |days, minute, health: Option<Health>| {
        rig.engine.maintenance = Maintenance::new(days);
        rig.engine.receive(health.into_iter().map(Event::Health).collect(), at(minute));
        rig.engine.tick(at(minute));
        rig.engine.tick(at(minute) + SignedDuration::from_secs(2));
        do_tasks(&mut rig.engine, at(minute));
        days_kept(&rig)
    };
    let well = Health { last_success: Some(at(60)), ..feed("feed", at(60)) };
    assert_eq!(after(5, 61, None).len(), 7);
    assert_eq!(after(0, 62, Some(well.clone())).len(), 7);

    for minute in [64, 400 * DAY] {
        assert_eq!(after(5, minute, Some(well.clone())), [0, -3, -10, -20, -900]);
    }
}

#[test]
fn a_task_that_fails_is_reported_until_it_works() {
    let mut rig = EngineRig::new();
    rig.receive(summary(0, 0, &["03"]));
    rig.engine.tick(at(61));
    let db = rusqlite::Connection::open(rig.archive().path()).unwrap();
    let mut has_failed = |rename, minute| {
        db.execute_batch(&format!("ALTER TABLE {rename}")).unwrap();
        do_tasks(&mut rig.engine, at(minute));
        rig.engine.snapshot(at(minute)).health.maintenance_failure.is_some()
    };
    assert!(has_failed("loose_slots RENAME TO gone", 61));
    assert!(!has_failed("gone RENAME TO loose_slots", 70));
}

#[test]
fn a_telegram_is_stored_and_diffed_between_two_steps_of_pruning() {
    let mut rig = EngineRig::new();
    let old = (0..200).map(|minute| chiba("VPWW55", minute - 40 * DAY, &["03"]));
    import(&mut rig.archive(), &Vec::from_iter(old.chain([chiba("VPWW55", 0, &["03"])])));
    let well = Health { last_success: Some(at(60)), ..feed("feed", at(60)) };
    let mut engine = rig.another(at(60));
    engine.maintenance = Maintenance::new(5);
    engine.receive(vec![Event::Health(well)], at(60));
    let stored = |rig: &mut EngineRig| rig.archive().page(&Filter::default(), 999).unwrap().len();
    assert!(engine.do_task(at(60)));
    assert_eq!(stored(&mut rig), 201 - 64);

    engine.receive(vec![arrival(&chiba("VPWW55", 50, &["43"]))], at(60));
    assert_eq!(take_changes(&mut engine), ["raised 43!"]);
    engine.tick(at(60));
    do_tasks(&mut engine, at(60));
    assert_eq!(stored(&mut rig), 4);
}
