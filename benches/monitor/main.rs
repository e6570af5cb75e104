//! The real binary on a pseudo-terminal, timed from outside. `cargo bench -- NAME` runs one of them.

mod archive;
mod backlog;
mod memory;
mod mix;
#[path = "../../tests/support/pty.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod pty;
mod traffic;

use std::path::Path;
use std::time::{Duration, Instant};

use hinomi::internals::synthetic::full_summary;
use jiff::{SignedDuration, Timestamp};
use pty::Monitor;
use tempfile::TempDir;

const SIZE: (u16, u16) = (120, 40);
const ARGS: [&str; 6] = ["--lang", "en", "--db", "archive.db", "--watch", "in"];

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let benches: [(&str, fn()); 9] = [
        ("arrival", arrival),
        ("keys", keys),
        ("archive", archive::run),
        ("backlog", backlog::run),
        ("idle", idle),
        ("import", archive::import),
        ("report", archive::country_report),
        ("month", memory::month),
        ("storm", memory::storm),
    ];
    for (name, run) in benches
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|it| it == name))
    {
        println!("{name}");
        run();
    }
}

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    let at = |share: f64| {
        times[((times.len() as f64 * share).ceil() as usize).clamp(1, times.len()) - 1]
            .as_secs_f64()
            * 1e3
    };
    println!(
        "  {what:<58} median {:6.1} ms   p99 {:6.1} ms   n = {}",
        at(0.5),
        at(0.99),
        times.len()
    );
}

fn home() -> TempDir {
    let home = tempfile::tempdir().expect("a folder");
    std::fs::create_dir(home.path().join("in")).expect("a drop folder");
    // The invented traffic goes back weeks, and all of it is to get marks.
    std::fs::create_dir(home.path().join("hinomi")).expect("a folder");
    std::fs::write(home.path().join("hinomi/config.toml"), "alarm.max_age_hours = 0")
        .expect("a file");
    home
}

/// Returns the moment at which the file appears in the drop folder, whole.
fn drop_in(home: &Path, name: &str, bytes: &[u8]) -> Instant {
    std::fs::write(home.join("staged"), bytes).expect("a file");
    let dropped = Instant::now();
    std::fs::rename(home.join("staged"), home.join("in").join(name)).expect("a rename");
    dropped
}

/// A monitor whose board has every warning area under warnings, all marked unseen.
fn under_a_full_board(time: Timestamp) -> (TempDir, Monitor) {
    let home = home();
    let monitor = Monitor::start(home.path(), SIZE, &ARGS);
    monitor.wait_for(&["Watching"]);
    drop_in(home.path(), "full.xml", &full_summary(time, 0).xml());
    monitor.wait_for(&["unseen", "NEW"]);
    std::thread::sleep(Duration::from_secs(1));
    (home, monitor)
}

fn minutes_from(time: Timestamp, minutes: usize) -> Timestamp {
    time + SignedDuration::from_mins(minutes as i64)
}

fn arrival() {
    let start = Timestamp::now() - SignedDuration::from_hours(48);
    let (home, mut monitor) = under_a_full_board(start);
    monitor.press("/ichihara\r");
    monitor.wait_for(&["╭ Ichihara"]);
    let single = |n: usize| {
        let (code, words) = [
            ("33", "Level 5 Emergency Warning (Heavy rain)"),
            ("10", "Level 2 Advisory (Heavy rain)"),
        ][n % 2];
        let xml = traffic::warning("VPWW55", minutes_from(start, n + 1), "120000", |_| code).xml();
        std::thread::sleep(Duration::from_millis(40 + n as u64 % 7 * 9));
        let dropped = drop_in(home.path(), &format!("{n}.xml"), &xml);
        monitor.wait_for(&["│", ["UP", "DOWN"][n % 2], words]) - dropped
    };
    // The first may repeat what the summary said.
    drop_in(
        home.path(),
        "first.xml",
        &traffic::warning("VPWW55", start + SignedDuration::from_secs(30), "120000", |_| "10")
            .xml(),
    );
    monitor.wait_for(&["Level 2 Advisory (Heavy rain)"]);
    report("a prefecture's telegram, on a full board", (0..500).map(single).collect());

    monitor.press("\x1b");
    let summary = |n: usize| {
        let time = minutes_from(start, 600 + 10 * n);
        let xml = full_summary(time, n + 1).xml();
        std::thread::sleep(Duration::from_millis(400));
        let dropped = drop_in(home.path(), &format!("summary-{n}.xml"), &xml);
        monitor.wait_for(&[
            &(time + SignedDuration::from_hours(9)).strftime("%H:%M").to_string(),
            "prefectures",
        ]) - dropped
    };
    report("a 5 MB summary", (0..100).map(summary).collect());
}

fn keys() {
    const BURSTS: usize = 3;
    let start = Timestamp::now() - SignedDuration::from_hours(24 * 22);
    let (home, mut monitor) = under_a_full_board(start);
    // A key counts as shown when the last line of its frame is there: the footer, whose end differs by page.
    let pages = [
        ("4", "╭ Warnings", "R handover"),
        ("7", "╭ In force", "z prefecture"),
        ("1", "╭ Changes", "←→ pane"),
    ];
    let mut turn = |n: usize| {
        let (key, title, footer) = pages[n % 3];
        std::thread::sleep(Duration::from_millis(7));
        let pressed = Instant::now();
        monitor.press(key);
        monitor.wait_for(&[title]).max(monitor.wait_for(&[footer])) - pressed
    };
    report("a change of page, all 1,805 areas under warnings", (0..600).map(&mut turn).collect());

    let (stored, mut times, mut took) = (stored_count(home.path()), Vec::new(), Duration::ZERO);
    for burst in 0..BURSTS {
        let staged = home.path().join("burst");
        std::fs::create_dir(&staged).expect("a folder");
        for n in burst * 10_000..(burst + 1) * 10_000 {
            let xml = traffic::nth_warning(n, minutes_from(start, n + 1), true).xml();
            std::fs::write(staged.join(format!("{n:05}.xml")), xml).expect("a file");
        }
        let began = Instant::now();
        std::fs::rename(&staged, home.path().join(format!("in/{burst}"))).expect("a rename");
        times.extend((0..).take_while(|_| stored() <= (burst + 1) * 10_000).map(&mut turn));
        took += began.elapsed();
    }
    report("the same, during bursts of 10,000 files", times);
    println!("  a burst took {:.1} s", took.as_secs_f64() / BURSTS as f64);
    pan_and_zoom();
}

/// From the whole country in to a town and out again, with a pan each way at every step.
fn pan_and_zoom() {
    let (_home, mut monitor) = under_a_full_board(Timestamp::now());
    monitor.press("7");
    monitor.wait_for(&["z prefecture"]);
    let keys = ["+HJLK".repeat(11), "-".repeat(11)].concat();
    let time = |key: char| {
        let pressed = Instant::now();
        monitor.press(&key.to_string());
        // No line tells that a map is whole, so the frame ends with its last byte. A pan at the
        // country's edge draws none.
        std::thread::sleep(Duration::from_millis(100));
        monitor.wait_until(|_| true).checked_duration_since(pressed)
    };
    let times = keys.chars().cycle().take(600).filter_map(time).collect();
    report("a pan or zoom, all 1,805 areas under warnings", times);
}

fn stored_count(home: &Path) -> impl Fn() -> usize + use<> {
    let db = rusqlite::Connection::open(home.join("archive.db")).expect("the archive");
    move || {
        db.query_row("SELECT ifnull(max(seq), 0) FROM originals", [], |row| row.get::<_, u32>(0))
            .expect("a count") as usize
    }
}

/// One figure of a file in Linux's /proc.
fn proc_figure(path: impl AsRef<Path>, pick: impl Fn(&str) -> Option<&str>) -> f64 {
    pick(&std::fs::read_to_string(path).expect("Linux's /proc"))
        .and_then(|figure| figure.parse().ok())
        .expect("a figure")
}

fn idle() {
    const WATCH: Duration = Duration::from_secs(120);
    let (_home, monitor) = under_a_full_board(Timestamp::now());
    let busy = || {
        let threads =
            std::fs::read_dir(format!("/proc/{}/task", monitor.pid())).expect("Linux's /proc");
        threads
            .flatten()
            .map(|thread| {
                proc_figure(thread.path().join("schedstat"), |line| line.split(' ').next())
            })
            .sum::<f64>()
            / 1e9
    };
    let (before, began, mut frames, mut last) =
        (busy(), Instant::now(), 0, monitor.wait_until(|_| true));
    while began.elapsed() < WATCH {
        std::thread::sleep(Duration::from_millis(100));
        let updated = monitor.wait_until(|_| true);
        frames += usize::from(std::mem::replace(&mut last, updated) != updated);
    }
    println!(
        "  {:.2} % of a core, and {frames} frames, in {WATCH:?}",
        (busy() - before) / WATCH.as_secs_f64() * 100.0
    );
}

fn megabytes_of(home: &Path) -> f64 {
    std::fs::metadata(home.join("archive.db")).expect("the archive").len() as f64 / 1e6
}
