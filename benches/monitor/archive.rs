//! What must not slow down as the archive grows, and how fast it grows.

use std::ops::Range;

use hinomi::internals::archive::{Archive, Arrival, Prepared, Provenance, Write};
use hinomi::internals::changes::catch_up;
use rayon::prelude::*;

use super::mix::SLOTS;
use super::*;

const MONTH: i64 = 30 * SLOTS;
const YEAR: i64 = 365 * SLOTS;

pub fn run() {
    let (home, end) = (home(), mix::slot_before(Timestamp::now()));
    fill(home.path(), end - MONTH..end, mix::telegrams);
    measure(home.path(), "a month", end);
    // Written whole, a year's summaries are 90 GB.
    let lightly = |slot| [mix::small_summary(slot)].into_iter().chain(mix::telegrams(slot).skip(1));
    fill(home.path(), end - YEAR..end - MONTH, lightly);
    measure(home.path(), "a year", end);
}

fn measure(home: &Path, age: &str, end: i64) {
    println!("  {age}: {} telegrams, {:.0} MB", stored_count(home)(), megabytes_of(home));
    report("first frame", (0..30).map(|_| first_frame(home)).collect());
    let days = (1..=28).map(|day| mix::time_of(end - day * SLOTS - day * 7));
    report("a day's report for a town", days.clone().map(|it| handover(home, it)).collect());
    let mut monitor = Monitor::start(home, SIZE, &ARGS);
    monitor.wait_for(&["╭ Warnings"]);
    report("a jump in time", days.map(|it| jump(&mut monitor, it)).collect());
    monitor.press("r6");
    let searches = (0..10).map(|_| search(&mut monitor, "no-such-phrase"));
    report("history search: a phrase that is nowhere", searches.collect());
    drop(monitor);
    let upgraded = |_| {
        set_version(home, "0");
        first_frame(home)
    };
    report("first frame after an upgrade", (0..7).map(upgraded).collect());
    set_version(home, "(SELECT value FROM meta WHERE key = 'digest_version')");
}

/// Makes the index seem another version's, or this one's again.
fn set_version(home: &Path, version: &str) {
    let sql = format!(
        "UPDATE digests SET version = {version} WHERE version != {version};
         UPDATE stream_entries SET version = {version} WHERE version != {version};
         UPDATE meta SET value = {version} WHERE key = 'digest_version';
         DELETE FROM meta WHERE key = 'reindexed_since';
         PRAGMA wal_checkpoint(TRUNCATE)"
    );
    let db = rusqlite::Connection::open(home.join("archive.db")).expect("the archive");
    db.execute_batch(&sql).expect("an update");
}

fn fill<T: Iterator<Item = Vec<u8>>>(home: &Path, slots: Range<i64>, of: impl Fn(i64) -> T + Sync) {
    let mut archive = Archive::open(&home.join("archive.db")).expect("an archive");
    let documents = |slot: &i64| {
        let (source, origin, received) =
            ("bench".into(), format!("{slot}.xml"), mix::time_of(*slot));
        let provenance = Provenance { source, origin, received, arrival: Arrival::Import };
        of(*slot).map(move |xml| Write::Document(Prepared::new(Ok(xml), provenance.clone()).into()))
    };
    for batch in Vec::from_iter(slots).chunks(72) {
        let writes: Vec<_> = batch.par_iter().flat_map_iter(documents).collect();
        archive.write(&writes).and_then(|_| archive.compact_all()).expect("a write");
    }
    catch_up(&mut archive, false, Duration::MAX).expect("the changes");
}

/// Two days through `hinomi import`. The second tells the growth, since the first brings what is stored once.
pub fn import() {
    let end = mix::slot_before(Timestamp::now());
    for (what, each) in [("summaries alone", 1), ("the whole mix", usize::MAX)] {
        let (home, mut sizes) = (home(), vec![0.0]);
        for day in [2, 1] {
            let (folder, mut bytes) = (home.path().join(format!("day-{day}")), 0);
            std::fs::create_dir(&folder).expect("a folder");
            for slot in end - day * SLOTS..end - (day - 1) * SLOTS {
                for (n, xml) in mix::telegrams(slot).take(each).enumerate() {
                    bytes += xml.len();
                    std::fs::write(folder.join(format!("{slot}-{n}.xml")), xml).expect("a file");
                }
            }
            let took = command(home.path(), &["import", &format!("day-{day}")]);
            sizes.push(megabytes_of(home.path()));
            let (read, grown) =
                (bytes as f64 / 1e6, sizes[sizes.len() - 1] - sizes[sizes.len() - 2]);
            let speed = read / took.as_secs_f64();
            println!(
                "  {what}: {read:.0} MB at {speed:.0} MB/s; the archive grew by {grown:.2} MB"
            );
        }
    }
}

/// The whole country's handover of 2,000 warning telegrams, on a full board.
pub fn country_report() {
    let (home, start) = (home(), Timestamp::now() - SignedDuration::from_hours(48));
    std::fs::write(home.path().join("in/full.xml"), full_summary(start, 0).xml()).expect("a file");
    for n in 0..2_000 {
        let xml = traffic::nth_warning(n, minutes_from(start, n + 1), true).xml();
        std::fs::write(home.path().join(format!("in/{n}.xml")), xml).expect("a file");
    }
    report("their import", vec![command(home.path(), &["import", "in"])]);
    let since = minutes_from(start, 1).to_string();
    let handover = |_| command(home.path(), &["report", "--since", &since]);
    report("the country's report of 2,000 warning telegrams", (0..5).map(handover).collect());
}

fn command(home: &Path, args: &[&str]) -> Duration {
    std::fs::write(home.join("none.toml"), "").expect("a configuration");
    let mut command = std::process::Command::new(pty::binary());
    command.current_dir(home).args(["--db", "archive.db", "--config", "none.toml"]).args(args);
    let started = Instant::now();
    assert!(command.output().expect("hinomi runs").status.success());
    started.elapsed()
}

fn handover(home: &Path, until: Timestamp) -> Duration {
    let (since, until) = ((until - SignedDuration::from_hours(24)).to_string(), until.to_string());
    command(home, &["report", "--area", "市原市", "--since", &since, "--until", &until])
}

fn first_frame(home: &Path) -> Duration {
    let started = Instant::now();
    let monitor = Monitor::start(home, SIZE, &ARGS);
    monitor.wait_for(&["╭ Warnings"]) - started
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
