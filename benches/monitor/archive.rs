//! What must not slow down as the archive grows.

use hinomi::internals::archive::{Archive, Arrival, Prepared, Provenance, Write};
use rayon::prelude::*;

use super::*;

pub fn run() {
    let home = home();
    let end = Timestamp::from_second(Timestamp::now().as_second() / 60 * 60).expect("now");
    let mut filled = 0;
    for count in [20_000, 200_000] {
        fill(home.path(), filled..count, end);
        filled = count;
        let size = std::fs::metadata(home.path().join("archive.db")).expect("the archive").len();
        println!("  {count} telegrams, {:.0} MB", size as f64 / 1e6);
        report("first frame", (0..30).map(|_| first_frame(home.path())).collect());
        let mut monitor = Monitor::start(home.path(), SIZE, &ARGS);
        monitor.wait_for(&["last summary"]);
        report(
            "a jump in time",
            (1..=30)
                .map(|n| jump(&mut monitor, minutes_before(end, n * (count - 2000) / 30)))
                .collect(),
        );
        monitor.press("r6");
        for (what, word) in [
            ("two characters, found nowhere", "津波"),
            ("a phrase, found nowhere", "no-such-phrase"),
        ] {
            report(
                &format!("history search: {what}"),
                (0..10).map(|_| search(&mut monitor, word)).collect(),
            );
        }
    }
}

fn minutes_before(time: Timestamp, minutes: usize) -> Timestamp {
    time - SignedDuration::from_mins(minutes as i64)
}

/// One telegram a minute, back from `end`, with a 5 MB summary as every 500th.
fn fill(home: &Path, range: std::ops::Range<usize>, end: Timestamp) {
    let mut archive = Archive::open(&home.join("archive.db")).expect("an archive");
    let document = |n: &usize| {
        let time = minutes_before(end, *n);
        let draft = if n % 500 == 7 { full_summary(time, *n) } else { traffic::nth(*n, time) };
        let provenance = Provenance {
            source: "bench".into(),
            origin: format!("{n}.xml"),
            received: time,
            arrival: Arrival::Import,
        };
        Write::Document(Prepared::new(Ok(draft.xml()), provenance).into())
    };
    for batch in Vec::from_iter(range.rev()).chunks(500) {
        archive.write(&batch.par_iter().map(document).collect::<Vec<_>>()).expect("a write");
    }
}

fn first_frame(home: &Path) -> Duration {
    let started = Instant::now();
    let monitor = Monitor::start(home, SIZE, &ARGS);
    monitor.wait_for(&["last summary"]) - started
}

fn jump(monitor: &mut Monitor, to: Timestamp) -> Duration {
    let typed = (to + SignedDuration::from_hours(9)).strftime("%Y-%m-%d %H:%M").to_string();
    monitor.press(&format!("t{typed}"));
    monitor.wait_for(&["Go to time", &typed]);
    let pressed = Instant::now();
    monitor.press("\r");
    monitor.wait_for(&["PAST", &typed]) - pressed
}

/// A word that is nowhere is the worst case, since every telegram is looked at.
fn search(monitor: &mut Monitor, word: &str) -> Duration {
    monitor.press("/\x15");
    monitor.wait_for(&["VPWW"]);
    // Lets a search that is still running end, so that it is not counted.
    std::thread::sleep(Duration::from_millis(500));
    let pressed = Instant::now();
    monitor.press(&format!("{word}\r"));
    monitor.wait_for(&["No telegram matches"]) - pressed
}
