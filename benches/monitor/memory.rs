//! Days of traffic as fast as it is taken, with nothing ever marked seen.

use super::mix::SLOTS;
use super::*;

pub fn month() {
    let end = mix::slot_before(Timestamp::now());
    watch(30, |slot| mix::telegrams(end - 30 * SLOTS + slot).collect());
}

/// Every summary is of a full board, 5 MB with a tenth of the areas changed.
pub fn storm() {
    let start = Timestamp::now() - SignedDuration::from_hours(5 * 24);
    let summaries: Vec<_> = (0..10).map(|variant| full_summary(start, variant).xml()).collect();
    watch(5, |slot| {
        let slot = slot as usize;
        let time = minutes_from(start, slot * 10);
        let others = (0..10)
            .map(|n| traffic::nth_warning(slot * 10 + n, minutes_from(time, n), false).xml());
        [redated(&summaries[slot % summaries.len()], start, time)]
            .into_iter()
            .chain(others)
            .collect()
    });
}

/// One of the kernel's figures on a process's memory.
pub fn megabytes(pid: u32, field: &str) -> f64 {
    let kibibytes = proc_figure(format!("/proc/{pid}/status"), |text| {
        text.split_once(field)?.1.split_whitespace().next()
    });
    kibibytes * 1024.0 / 1e6
}

fn watch(days: i64, telegrams: impl Fn(i64) -> Vec<Vec<u8>>) {
    let home = home();
    let monitor = Monitor::start(home.path(), SIZE, &ARGS);
    monitor.wait_for(&["Watching"]);
    let (stored, mut count) = (stored_count(home.path()), 0);
    let megabytes = |field: &str| megabytes(monitor.pid(), field);
    for day in 1..=days {
        let mut samples = Vec::new();
        for slot in (day - 1) * SLOTS..day * SLOTS {
            let (telegrams, name) = (telegrams(slot), |n| format!("{slot}-{n}.xml"));
            for (n, xml) in telegrams.iter().enumerate() {
                drop_in(home.path(), &name(n), xml);
            }
            count += telegrams.len();
            while stored() < count {
                std::thread::sleep(Duration::from_millis(2));
            }
            for n in 0..telegrams.len() {
                std::fs::remove_file(home.path().join("in").join(name(n))).expect("a removal");
            }
            samples.push(megabytes("VmRSS:"));
        }
        samples.sort_by(f64::total_cmp);
        if [1, 2, 5, 10, 20, 30].contains(&day) {
            let (median, most, peak) = (samples[72], samples[143], megabytes("VmHWM:"));
            println!(
                "  day {day:2}: resident median {median:.1} MB, most {most:.1} MB; peak so far {peak:.1} MB"
            );
        }
    }
    println!("  {count} telegrams, {:.0} MB of archive", megabytes_of(home.path()));
}

/// Writing a summary takes longer than reading one, so only the times in its head are changed.
fn redated(summary: &[u8], from: Timestamp, to: Timestamp) -> Vec<u8> {
    let end = memchr::memmem::find(summary, b"</ReportDateTime>").expect("a head");
    let clock = |time: Timestamp, hours| {
        (time + SignedDuration::from_hours(hours)).strftime("%Y-%m-%dT%H:%M").to_string()
    };
    let head = String::from_utf8_lossy(&summary[..end]);
    let (control, head) = head.split_once("</Control>").expect("a control part");
    let head = format!(
        "{}</Control>{}",
        control.replace(&clock(from, 0), &clock(to, 0)),
        head.replace(&clock(from, 9), &clock(to, 9))
    );
    [head.as_bytes(), &summary[end..]].concat()
}
