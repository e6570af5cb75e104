//! An invented history of every hazard, sent through faulty feeds to an engine that is restarted
//! now and then. At every step the board is compared with the truth, which is kept separately.
//!
//! `HINOMI_SEEDS=200 cargo test simulation` is the long mode.

mod agency;
mod alarms;
mod checks;
mod feed;
mod world;

use fastrand::Rng;

use self::agency::{Agency, FeedKind};
use self::alarms::Alarms;
use self::checks::{CheckCounts, Checks};
use self::feed::{FaultyFeed, FeedState};
use crate::changes::tests::assert_equals_whole_boards;
use crate::changes::{Updater, catch_up};
use crate::engine::Engine;
use crate::sources::CompleteTypes;
use crate::testing::*;

const STEP: i64 = 3;
const MINUTES: i64 = 40 * 60;
const QUICK_SEEDS: u64 = 6;

fn run(seed: u64) -> CheckCounts {
    let ((_folder, mut archive), mut updater) = (scratch_archive(), Updater::default());
    let path = archive.path().to_owned();
    let mut alarms = Alarms::new(&path);
    let start =
        |minute| Engine::new(Archive::open(&path).unwrap(), false, Vec::new(), at(minute)).unwrap();
    let (mut agency, mut random) = (Agency::new(seed), Rng::with_seed(!seed));
    let mut feeds =
        [FeedKind::Summaries, FeedKind::Weather, FeedKind::Volcanoes].map(FaultyFeed::new);
    let (mut engine, mut restart_at) = (Some(start(0)), 0);
    let (mut checks, mut handed_over) = (Checks::new(seed), 0);
    let mut list: Option<(Vec<u8>, i64)> = None;
    for minute in 1..MINUTES {
        agency.act(minute);
        checks.record_truth(&agency.world, minute);
        for sent in &agency.sent[std::mem::replace(&mut handed_over, agency.sent.len())..] {
            feeds[sent.kind as usize].list(sent.clone(), &mut random);
        }
        // The lowering is lost, so that only JMA's word tells of the next rise.
        if seed % 2 == 1 && agency.lull.is_some_and(|(since, _)| since == minute) {
            feeds[FeedKind::Volcanoes as usize].go_down(minute, 180);
        }
        feeds.iter_mut().for_each(|feed| feed.inject_faults(minute, &mut random));
        if let Some(mut ending) = engine.take_if(|_| random.u32(..700) == 0) {
            // Otherwise the engine is killed.
            if random.bool() {
                ending.finish(at(minute));
            }
            restart_at = minute + [0, 20, 150, 500][random.usize(..4)];
        }
        if minute % STEP != 0 || minute < restart_at {
            continue;
        }
        let engine = engine.get_or_insert_with(|| {
            let engine = start(minute);
            checks.check_confirmed(&engine.snapshot(at(minute)).board, minute, &feeds);
            engine
        });
        for feed in &mut feeds {
            let (fetched, events) = feed.poll(minute, &mut random);
            checks.record_fetched(fetched, minute);
            engine.receive(events, at(minute));
        }
        if seed.is_multiple_of(2)
            && minute % 60 == 0
            && feeds[FeedKind::Volcanoes as usize].state == FeedState::Up
        {
            engine.receive(read_list(&agency, &mut list, minute), at(minute));
        }
        if seed.is_multiple_of(3) && minute == 600 {
            engine.receive(vec![summary_from_the_future(minute)], at(minute));
        }
        // A burst is diffed a second after it ends, and stored at the tick after that.
        let ticks = [2, 4, 5].map(|seconds| at(minute) + SignedDuration::from_secs(seconds));
        ticks.into_iter().for_each(|time| engine.tick(time));
        let now = ticks[2];
        // The stored changes are sometimes behind, and late telegrams often outdate them.
        for _ in 0..minute % 4 {
            updater.step(&mut archive, false, 8).unwrap();
        }
        checks.record_changes(engine.take_events(), minute);
        checks.record_alarms(alarms.deliver(now), minute);
        checks.check(&engine.snapshot(now), minute, &agency, &feeds);
    }
    assert_equals_whole_boards(&archive);
    catch_up(&mut archive, false, std::time::Duration::MAX).unwrap();
    assert!(assert_equals_whole_boards(&archive) > 100);
    checks.counts
}

fn read_list(agency: &Agency, last: &mut Option<(Vec<u8>, i64)>, minute: i64) -> Vec<Event> {
    let Some(bytes) = agency.list() else { return Vec::new() };
    last.take_if(|(known, _)| *known != bytes);
    let (bytes, since) = last.get_or_insert((bytes, minute));
    let received =
        vec![CompleteTypes { types: vec!["VOLIST".into()], from: at(*since), through: at(minute) }];
    let health = Health {
        kind: SourceKind::VolcanoList,
        received,
        brings_summaries: false,
        ..feed("list", at(0))
    };
    vec![Event::Delivery(delivery("http://127.0.0.1/list", bytes.clone())), Event::Health(health)]
}

/// All clear, and dated so that its time never comes within the run.
fn summary_from_the_future(minute: i64) -> Event {
    let cities = [ICHIHARA, KIMITSU].map(|(code, name)| (code, name, at(minute), &[][..]));
    Event::Delivery(delivery("feed", Draft::summary(at(MINUTES + 60), &cities).xml()))
}

#[test]
fn the_board_never_confirms_what_was_not_true() {
    use rayon::prelude::*;
    let seeds = std::env::var("HINOMI_SEEDS").map_or(QUICK_SEEDS, |count| count.parse().unwrap());
    let counts =
        (0..seeds).into_par_iter().map(run).reduce(CheckCounts::default, CheckCounts::plus);
    println!("{counts:?}");
    // A board that confirmed nothing, or a run without faults, would pass every check.
    assert!(
        counts.confirmed > counts.unconfirmed && counts.unconfirmed * 50 > counts.confirmed,
        "{counts:?}"
    );
    assert!(counts.exact > 10_000 && counts.events > 100 && counts.rises > 100, "{counts:?}");
}
