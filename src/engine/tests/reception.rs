//! Freshness checks, gaps in reception, and what they leave unconfirmed.

use super::*;
use crate::hazards::Unconfirmed;
use crate::sources::CompleteTypes;

const DAY: i64 = 24 * 60;
const GAP: Coverage = Coverage::Unconfirmed(Unconfirmed::Gap);
const WEATHER: [&str; 4] = ["VPWW55", "VPWW56", "VXKO", "VPBS50"];
const VOLCANO: [&str; 2] = ["VFVO50", "VFVO52"];

/// A feed that was read at `through`, has had no gap since `from`, and last listed something at `listed`.
fn reading(types: &[&str], from: i64, through: i64, listed: i64) -> Event {
    let received = CompleteTypes {
        types: types.iter().map(|it| it.to_string()).collect(),
        from: at(from),
        through: at(through),
    };
    Event::Health(Health {
        brings_summaries: false,
        last_success: Some(at(through)),
        last_listed: Some(at(listed)),
        received: vec![received],
        ..feed(types[0], at(0))
    })
}

fn inbox(minute: i64) -> Event {
    let health = feed("inbox", at(minute));
    Event::Health(Health { kind: SourceKind::Folder, brings_summaries: false, ..health })
}

fn flood(minute: i64) -> Event {
    arrival(&Draft::river(at(minute), ("830000000001", "養老川"), "40", &[ICHIHARA.0]))
}

impl EngineRig {
    fn receive_at(&mut self, minute: i64, events: impl IntoIterator<Item = Event>) {
        self.engine.receive(events.into_iter().collect(), at(minute));
        self.engine.tick(at(minute));
    }

    fn reasons(&self, minute: i64) -> Vec<(&'static str, Timestamp)> {
        let stale = self.engine.snapshot(at(minute)).health.stale;
        stale.iter().map(|it| (it.reason.name(), it.since)).collect()
    }

    fn river_and_landslide_unconfirmed(&self) -> [Option<Unconfirmed>; 2] {
        [Category::Rivers, Category::Landslides].map(|it| listed(self.board(), it)[0].unconfirmed)
    }

    fn coverage(&self, category: Category, place: &str) -> Coverage {
        coverage(self.board(), category, place)
    }
}

#[test]
fn an_outage_that_nothing_fills_leaves_a_flood_unconfirmed_for_every_program_and_in_the_past() {
    let mut rig = EngineRig::new();
    rig.receive_at(60, [flood(55), reading(&WEATHER, -DAY, 60, 55)]);
    rig.engine.finish(at(60));
    rig.engine = rig.another(at(DAY));
    assert_eq!(rig.coverage(Category::Rivers, "君津市"), GAP);
    rig.receive_at(DAY, [reading(&WEATHER, DAY - 600, DAY, DAY)]);
    assert_eq!((rig.reasons(DAY), rig.coverage(Category::Rivers, "市原市")), (vec![], GAP));
    // A bulletin from before the gap would have run out by now.
    assert_eq!(rig.coverage(Category::Bulletins, "市原市"), Coverage::Confirmed);

    let (other, _) = live_board(&mut rig.archive(), Moment::live(at(DAY), false)).unwrap();
    assert_eq!(json(&other), json(rig.board()));
    let then = |minute| json(&past_view(&mut rig.archive(), at(minute), false).unwrap().0);
    let unconfirmed = [70, 300, DAY].map(|minute| then(minute)["rivers"][0]["unconfirmed"].clone());
    assert_eq!(unconfirmed, [serde_json::Value::Null, "gap".into(), "gap".into()]);

    rig.receive_at(DAY + 5, [flood(DAY + 5)]);
    assert_eq!(listed(rig.board(), Category::Rivers)[0].unconfirmed, None);
}

#[test]
fn an_outage_that_the_long_feed_fills_leaves_nothing_unconfirmed() {
    let mut rig = EngineRig::new();
    rig.receive_at(60, [flood(55), reading(&WEATHER, -7 * DAY, 60, 55)]);
    rig.receive_at(600, []);
    assert_eq!(rig.coverage(Category::Rivers, "市原市"), GAP);
    rig.receive_at(600, [reading(&WEATHER, -7 * DAY, 600, 590)]);
    assert_eq!(rig.coverage(Category::Rivers, "市原市"), Coverage::Confirmed);
}

#[test]
fn the_feed_of_volcanoes_is_frozen_after_four_hours_of_silence() {
    let mut rig = EngineRig::new();
    for (minute, listed, reasons, coverage) in [
        (299, 60, vec![], Coverage::Confirmed),
        (300, 60, vec![("frozen", at(60))], GAP),
        (301, 300, vec![], Coverage::Confirmed),
    ] {
        rig.receive_at(minute, [reading(&VOLCANO, -7 * DAY, minute, listed)]);
        assert_eq!(rig.reasons(minute), reasons);
        assert_eq!(rig.coverage(Category::Eruptions, "桜島"), coverage);
    }
}

#[test]
fn the_feed_of_warnings_is_frozen_from_when_a_summary_shows_it_until_it_lists_again() {
    let mut rig = EngineRig::new();
    let mut receive_at = |minute, news_at, listed| {
        let summary = arrival(&summary(minute, news_at, &["03"]));
        rig.receive_at(minute, [summary]);
        rig.receive_at(minute, [reading(&WEATHER, -DAY, minute, listed)]);
        rig.reasons(minute)
    };
    assert_eq!(receive_at(600, 0, 0), []);
    assert_eq!(receive_at(610, 605, 0), []);
    assert_eq!(receive_at(620, 605, 0), [("frozen", at(0))]);
    assert_eq!(receive_at(630, 628, 0), [("frozen", at(0))]);
    assert_eq!(receive_at(640, 628, 628), []);
}

#[test]
fn a_class_that_dmdata_does_not_grant_makes_the_board_stale() {
    let mut rig = EngineRig::new();
    let refused = Some((at(50), vec!["telegram.volcano".into()]));
    rig.receive_at(60, [Event::Health(Health { refused, ..feed("dmdata", at(60)) })]);
    assert_eq!(rig.reasons(60), [("refused", at(50))]);
}

#[test]
fn a_folder_that_has_brought_a_run_of_summaries_must_go_on_even_after_a_restart() {
    let mut rig = EngineRig::new();
    rig.receive_at(60, [inbox(60), arrival(&summary(60, 0, &[]))]);
    rig.receive_at(100, [inbox(100)]);
    assert_eq!(rig.reasons(100), [], "one summary is no run");
    rig.receive_at(110, [arrival(&summary(100, 0, &[])), arrival(&summary(110, 0, &[]))]);
    assert_eq!(rig.coverage(Category::Warnings, "市原市"), Coverage::Confirmed);
    rig.engine.finish(at(110));

    rig.engine = rig.another(at(4 * DAY));
    rig.receive_at(4 * DAY, [inbox(4 * DAY)]);
    assert_eq!(rig.reasons(4 * DAY), [("no-summary", at(110))]);
    assert_eq!(rig.coverage(Category::Warnings, "市原市"), GAP);
}

#[test]
fn a_program_that_fed_the_archive_from_a_folder_is_missed_until_another_takes_over() {
    let mut rig = EngineRig::new();
    rig.receive_at(60, [inbox(60), flood(60)]);
    rig.engine.finish(at(61));
    let stale = |rig: &EngineRig, minute| {
        live_board(&mut rig.archive(), Moment::live(at(minute), false)).unwrap().1.stale
    };
    assert_eq!(stale(&rig, 62), [Stale { since: at(61), reason: Reason::Stopped }]);
    rig.engine = rig.another(at(70));
    rig.receive_at(70, [inbox(70)]);
    assert_eq!(stale(&rig, 70), []);
    // The engine can no longer store, so its liveness writes stop.
    assert_eq!(stale(&rig, 72), [Stale { since: at(70), reason: Reason::Stopped }]);
}

#[test]
fn a_folder_without_summaries_takes_over_from_a_feed_after_a_week_and_confirms_only_what_it_brings()
{
    let mut rig = EngineRig::new();
    rig.receive_at(
        60,
        [arrival(&chiba("VPWW56", 55, &["09"])), flood(55), reading(&WEATHER, -DAY, 60, 55)],
    );
    rig.engine.finish(at(60));
    rig.engine = rig.another(at(300));
    rig.receive_at(300, [inbox(300)]);
    assert_eq!(rig.reasons(300), [("stopped", at(60))]);
    rig.receive_at(8 * DAY, [inbox(8 * DAY), flood(8 * DAY)]);
    rig.receive_at(8 * DAY + 100, [inbox(8 * DAY + 100)]);
    assert_eq!(rig.reasons(8 * DAY + 100), []);
    assert_eq!(rig.river_and_landslide_unconfirmed(), [None, Some(Unconfirmed::Gap)]);
}

#[test]
fn a_telegram_that_cannot_be_read_is_a_gap_in_its_list_until_it_comes_whole() {
    let mut rig = EngineRig::new();
    rig.receive_at(60, [flood(10), arrival(&chiba("VPWW56", 10, &["29"]))]);
    let whole = chiba("VPWW56", 55, &["49"]).xml();
    let file = |bytes: &[u8]| Event::Delivery(delivery("inbox/a.xml", bytes.to_vec()));

    rig.receive_at(61, [file(&whole[..whole.len() / 2])]);
    assert_eq!(rig.river_and_landslide_unconfirmed(), [None, Some(Unconfirmed::Gap)]);
    rig.receive_at(62, [Event::Reread("inbox/a.xml".into()), file(&whole)]);
    assert_eq!(rig.river_and_landslide_unconfirmed(), [None, None]);
}

#[test]
fn a_telegram_that_cannot_be_downloaded_is_a_gap_at_once_unless_another_source_has_it() {
    let mut rig = EngineRig::new();
    let Event::Health(health) = reading(&WEATHER, -7 * DAY, 59, 60) else { unreachable!() };
    let failing = vec![("VXKO".into(), at(60))];
    rig.receive_at(61, [Event::Health(Health { failing, ..health })]);
    assert_eq!(rig.coverage(Category::Rivers, "市原市"), GAP);
    assert_eq!(rig.coverage(Category::Bulletins, "市原市"), Coverage::Confirmed);
    rig.receive_at(62, [reading(&["VXKO"], -7 * DAY, 62, 60)]);
    assert_eq!(rig.coverage(Category::Rivers, "市原市"), Coverage::Confirmed);
}

#[test]
fn a_level_that_the_list_drops_or_takes_back_is_unconfirmed() {
    let entry = |volcano, minute| {
        let level = serde_json::json!({"name": "レベル３", "code": "13", "lastCode": "12", "areas": [{"name": "山", "code": volcano}]});
        let infos = [serde_json::json!({"type": "噴火警報・予報（対象火山）", "items": [level]})];
        serde_json::json!({"reportDatetime": crate::time::rfc3339(at(minute)), "eventId": volcano, "volcanoInfos": infos})
    };
    let (sakurajima, asama, aso) =
        (entry(SAKURAJIMA, -DAY), entry("306", -2 * DAY), entry("503", -3 * DAY));
    let unconfirmed = |categories: &[&[&serde_json::Value]]| {
        let mut rig = EngineRig::new();
        for (minute, category) in (120..).step_by(120).zip(categories) {
            let Event::Health(health) = reading(&["VOLIST"], minute, minute, minute) else {
                unreachable!()
            };
            let fetched = delivery("http://127.0.0.1/list", serde_json::to_vec(category).unwrap());
            let health = Health { kind: SourceKind::VolcanoList, ..health };
            rig.receive_at(minute, [Event::Delivery(fetched), Event::Health(health)]);
        }
        rows_for(rig.board(), Category::Volcanoes, "桜島")[0].unconfirmed
    };
    assert_eq!(unconfirmed(&[&[&asama], &[&sakurajima, &asama]]), None);
    let gap = Some(Unconfirmed::Gap);
    assert_eq!(unconfirmed(&[&[&sakurajima, &asama, &aso], &[&asama, &aso]]), gap);
    assert_eq!(unconfirmed(&[&[&asama], &[&sakurajima, &asama], &[&asama]]), gap);
}

#[test]
fn a_folder_that_goes_on_for_thirty_days_without_summaries_is_no_longer_stale() {
    let mut rig = EngineRig::new();
    rig.receive_at(70, [inbox(70), arrival(&summary(60, 0, &[])), arrival(&summary(70, 0, &[]))]);
    let mut is_stale = |day| {
        rig.receive_at(day * DAY, [inbox(day * DAY), flood(day * DAY)]);
        !rig.reasons(day * DAY).is_empty()
    };
    assert_eq!([is_stale(30), is_stale(31)], [true, false]);
}

#[test]
fn a_folders_stored_coverage_reads_back_the_same() {
    crate::golden::assert_pinned::<folder_coverage::FolderCoverage>("folder_coverage.jsonl");
}
