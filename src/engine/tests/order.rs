//! The same files give the same board, coverage and report, in whatever order they are read.

use super::*;
use crate::present::report::{Format, Report, Request};

const END: i64 = 2000;

/// The board, each list's coverage and the report, once a drop folder has brought the files in batches.
fn outcome(files: &[Vec<u8>], batch: usize) -> (serde_json::Value, Vec<String>, String) {
    let (_folder, mut archive) = scratch_archive();
    let own = Archive::open(archive.path()).unwrap();
    let mut engine = Engine::new(own, false, Vec::new(), at(END)).unwrap();
    let inbox =
        Health { kind: SourceKind::Folder, brings_summaries: false, ..feed("inbox", at(END)) };
    engine.receive(vec![Event::Health(inbox)], at(END));
    for files in files.chunks(batch) {
        let event = |bytes: &Vec<u8>| Event::Delivery(delivery("inbox/a.xml", bytes.clone()));
        engine.receive(files.iter().map(event).collect(), at(END));
    }
    engine.tick(at(END + 1));
    let board = &engine.live_board.board;
    let coverage =
        Category::ALL.map(|category| format!("{:?}", coverage(board, category, "市原市")));
    let request = Request {
        places: Places::Everywhere,
        sites: Default::default(),
        since: Some(at(-10)),
        until: None,
        drill: false,
        lang: Lang::En,
    };
    let report = Report::new(&mut archive, request, at(END + 1)).unwrap().write(Format::Json);
    (json(board), coverage.into(), String::from_utf8(report.unwrap()).unwrap())
}

fn summaries(slots: impl Iterator<Item = i64>) -> Vec<Vec<u8>> {
    slots.map(|slot| summary(END - 10 * slot, 0, &["03"]).xml()).collect()
}

#[test]
fn every_summary_read_out_of_order_leaves_no_gap() {
    let scattered = summaries((0..200).map(|slot| slot * 67 % 200 + 1).chain([0]));
    let (_, _, report) = outcome(&[scattered, vec![chiba("VPWW55", 0, &["03"]).xml()]].concat(), 3);
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    let is_of_warnings = |doubt: &&serde_json::Value| {
        doubt["lists"].as_array().unwrap().contains(&"warnings".into())
    };
    let unconfirmed_reasons: Vec<_> =
        report["doubts"].as_array().unwrap().iter().filter(is_of_warnings).collect();
    // Only the ten minutes before the first summary.
    assert_eq!(unconfirmed_reasons.len(), 1, "{unconfirmed_reasons:?}");
}

fn files_in_two_orders() -> impl Strategy<Value = (Vec<Vec<u8>>, Vec<Vec<u8>>)> {
    let slots = prop::collection::btree_set(0..30i64, 2..20);
    (slots, prop::collection::vec(any_telegram(), 0..12)).prop_flat_map(|(slots, others)| {
        let files = [others, summaries(slots.into_iter().rev())].concat();
        (Just(files.clone()), Just(files).prop_shuffle())
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_order_of_the_files_changes_nothing((files, shuffled) in files_in_two_orders(), batch in 1..4usize) {
        prop_assert_eq!(outcome(&files, 1), outcome(&shuffled, batch));
    }
}
