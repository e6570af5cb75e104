//! How soon a level 5 alarms while `follow` works through a backlog.

use std::fs::File;
use std::io::Write;
use std::process::{Command, Stdio};

use super::mix::SLOTS;
use super::*;

const ALARMS: usize = 20;
const CONFIG: &str = "[alarm]\ncommand = ['sh', '-c', 'cat >> alarms']";

pub fn run() {
    let last_slot = mix::slot_before(Timestamp::now()) - SLOTS;
    let summary =
        |slot: i64| mix::telegrams(last_slot - slot).max_by_key(Vec::len).expect("a summary");

    let (with_tar, tar) = (home(), "in/day.tar");
    let append = |home: &Path, name: &str, bytes: &[u8]| {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        let mut builder = tar::Builder::new(Vec::new());
        builder.append_data(&mut header, name, bytes).expect("a member");
        let mut file =
            File::options().create(true).append(true).open(home.join(tar)).expect("a tar");
        let began = Instant::now();
        file.write_all(builder.get_ref()).expect("an append");
        began
    };
    for slot in (0..600).rev() {
        append(with_tar.path(), &format!("{slot}.xml"), &summary(slot));
    }
    measure("appended to a 1 GB tar that is being read", with_tar, append);

    let with_files = home();
    for n in 0..100_000 {
        let time = mix::time_of(last_slot) - SignedDuration::from_mins(n as i64);
        write_old(with_files.path(), n, time, &traffic::nth_warning(n, time, false).xml());
    }
    measure("dropped at a first start on 100,000 old files", with_files, drop_in);

    let with_summaries = home();
    for slot in 0..5 * SLOTS {
        write_old(
            with_summaries.path(),
            slot as usize,
            mix::time_of(last_slot - slot),
            &summary(slot),
        );
    }
    measure("dropped at a first start on five days of summaries", with_summaries, drop_in);
}

fn write_old(home: &Path, number: usize, time: Timestamp, bytes: &[u8]) {
    let modified = std::time::UNIX_EPOCH + Duration::from_secs(time.as_second() as u64);
    let mut file = File::create(home.join(format!("in/old-{number}.xml"))).expect("a file");
    file.write_all(bytes).and_then(|()| file.set_modified(modified)).expect("an old file");
}

/// Starts `follow`, and at once adds one level 5 after another, each for another forecast area.
fn measure(what: &str, home: TempDir, add: impl Fn(&Path, &str, &[u8]) -> Instant) {
    let home = home.path();
    std::fs::write(home.join("c.toml"), CONFIG).expect("a configuration");
    // Old files are on the disk already. Otherwise the archive's first sync would wait for them.
    Command::new("sync").status().expect("sync");
    let mut follow = Command::new(pty::binary());
    follow.args(["follow", "--config", "c.toml"]).args(ARGS).current_dir(home);
    let mut follow = follow.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("follow");
    // The backlog can raise alarms too, so wait for the one that names the telegram.
    let has_alarmed =
        |id: &str| std::fs::read_to_string(home.join("alarms")).is_ok_and(|it| it.contains(id));
    let time = |(n, region): (usize, &String)| {
        let xml = traffic::warning("VPWW55", Timestamp::now(), region, |_| "33").xml();
        let id = hinomi::internals::telegram::id(&xml);
        let added = add(home, &format!("new-{n}.xml"), &xml);
        while !has_alarmed(&id) {
            std::thread::sleep(Duration::from_millis(1));
        }
        let took = added.elapsed();
        std::thread::sleep(Duration::from_millis(250));
        took
    };
    report(what, traffic::REGIONS.keys().take(ALARMS).enumerate().map(time).collect());
    println!("  peak memory {:.0} MB", memory::megabytes(follow.id(), "VmHWM:"));
    follow.kill().and_then(|()| follow.wait()).expect("follow ends");
}
