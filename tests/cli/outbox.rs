//! Pending alarms arrive, whatever happens to the programs on the archive.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Stdio;
use std::sync::{Arc, Mutex};

use super::follow::Follow;
use super::pty::Monitor;
use super::server::{Response, respond, serve};
use super::*;

const ARGS: [&str; 6] = ["--config", "c.toml", "--db", "a.db", "--watch", "in"];

/// A webhook that keeps the alarms that it accepts.
#[derive(Clone, Default)]
struct Receiver(Arc<Mutex<Vec<Value>>>);

impl Receiver {
    /// `trouble` may answer in its place.
    fn start(home: &Home, trouble: impl FnMut() -> Option<Response> + Send + 'static) -> Self {
        let (receiver, trouble) = (Self::default(), Mutex::new(trouble));
        let taken = receiver.clone();
        let url = serve(move |request| {
            trouble.lock().expect("the server")().unwrap_or_else(|| {
                taken
                    .0
                    .lock()
                    .expect("the alarms")
                    .push(serde_json::from_str(&request.body).expect("JSON"));
                respond(204, "")
            })
        });
        home.write(
            "c.toml",
            format!("[alarm]\nmax_age_hours = 0\nstale = false\ntimeout = 100\nwebhook = '{url}'"),
        );
        receiver
    }

    /// The area of each change that has come, and the id of its alarm.
    fn areas(&self) -> Vec<(String, String)> {
        let mut areas = Vec::new();
        for alarm in self.0.lock().expect("the alarms").iter() {
            for (change, id) in alarm["changes"]
                .as_array()
                .into_iter()
                .flatten()
                .zip(alarm["ids"].as_array().into_iter().flatten())
            {
                areas.push((
                    change["after"]["area"]["code"].as_str().unwrap_or_default().to_owned(),
                    id.to_string(),
                ));
            }
        }
        areas
    }

    #[track_caller]
    fn wait_for(&self, count: usize) {
        let distinct = || self.areas().into_iter().map(|(area, _)| area).collect::<BTreeSet<_>>();
        eventually(&format!("{count} alarms came"), || distinct().len() >= count);
    }
}

/// Each is for a prefecture of its own, so that none supersedes another.
fn drop_warning(home: &Home, number: usize) {
    let (region, town) = (format!("{:02}0000", number + 2), format!("{:02}20100", number + 2));
    let draft = Draft::warning(
        "VPWW55",
        at(number as i64),
        (&region, "見本県"),
        &[(&town, "見本市", &["43"])],
    );
    home.write("in/.partial", draft.xml());
    std::fs::rename(home.path("in/.partial"), home.path(&format!("in/{number}.xml")))
        .expect("a file");
}

fn monitor(home: &Home, more: &[&str]) -> Monitor {
    let monitor = Monitor::start(home.0.path(), (100, 30), &[&ARGS[..], more].concat());
    monitor.wait_for(&["1 Overview"]);
    monitor
}

fn assert_nothing_is_owed(home: &Home) {
    eventually("nothing was owed", || {
        !home.out(&["--db", "a.db", "alarms", "--json"]).contains("\"owed\"")
    });
}

#[test]
fn with_two_follows_and_three_monitors_each_alarm_arrives_exactly_once() {
    let home = Home::new();
    let receiver = Receiver::start(&home, || None);
    let follows = [Follow::start(&home, &ARGS), Follow::start(&home, &ARGS)];
    let mut monitors = [monitor(&home, &[]), monitor(&home, &["--drill"]), monitor(&home, &[])];
    monitors[0].press("m");
    monitors[0].wait_for(&["MUTED"]);
    let mut random = fastrand::Rng::with_seed(1);
    for number in 0..20 {
        drop_warning(&home, number);
        std::thread::sleep(Duration::from_millis([0, 0, 30, 300][random.usize(..4)]));
    }
    receiver.wait_for(20);
    assert_nothing_is_owed(&home);
    follows.into_iter().for_each(Follow::terminate);
    assert_eq!(receiver.areas().len(), 20, "{:?}", receiver.areas());
}

/// `HINOMI_SEEDS=10 cargo test random_kills` is the long mode.
#[test]
fn through_random_kills_and_a_flaky_server_every_alarm_arrives_under_one_id() {
    for seed in 0..std::env::var("HINOMI_SEEDS").map_or(1, |count| count.parse().unwrap()) {
        let (home, mut random, mut flakes) =
            (Home::new(), fastrand::Rng::with_seed(seed), fastrand::Rng::with_seed(!seed));
        let receiver = Receiver::start(&home, move || match flakes.u8(..12) {
            0 => Some(respond(503, "")),
            1 => Some(Response { headers: "retry-after: 1\r\n", ..respond(429, "") }),
            // Long enough for a kill to fall in the middle.
            2 | 3 => {
                std::thread::sleep(Duration::from_millis(200));
                None
            }
            _ => None,
        });
        let mut screen = monitor(&home, &[]);
        let mut follows = [Follow::start(&home, &ARGS), Follow::start(&home, &ARGS)];
        for number in 0..24 {
            drop_warning(&home, number);
            std::thread::sleep(Duration::from_millis(random.u64(..250)));
            // Dropping one kills it.
            match random.usize(..5) {
                index @ (0 | 1) => follows[index] = Follow::start(&home, &ARGS),
                2 => screen = Monitor::start(home.0.path(), (100, 30), &ARGS),
                _ => {}
            }
        }
        receiver.wait_for(24);
        assert_nothing_is_owed(&home);
        drop((screen, follows));
        let mut ids: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        for (area, id) in receiver.areas() {
            ids.entry(area).or_default().insert(id);
        }
        assert!(ids.values().all(|ids| ids.len() == 1), "seed {seed}: {ids:?}");
    }
}

#[test]
fn an_alarm_that_is_under_way_at_sigterm_is_delivered_by_the_next_start() {
    let home = Home::new();
    home.write("c.toml", "[alarm]\nmax_age_hours = 0\ntimeout = 600\ncommand = ['sh', '-c', 'echo >> tries; test -e go || exec sleep 600; cat >> alarms']");
    let follow = Follow::start(&home, &ARGS);
    drop_warning(&home, 0);
    follow.lines("tries", 1);
    follow.terminate();
    assert!(
        std::fs::read_to_string(home.path("follow.err")).unwrap().contains("alarms still owed")
    );
    home.write("go", "");
    assert!(Follow::start(&home, &ARGS).lines("alarms", 1).contains("0220100"));
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_stalls_or_is_full_holds_up_neither_alarms_nor_the_exit() {
    let full = || std::fs::File::create("/dev/full").unwrap().into();
    for (out, complaint) in
        [(Stdio::piped(), "changes that were not printed"), (full(), "cannot be written")]
    {
        let home = Home::new();
        let receiver = Receiver::start(&home, || None);
        // Far more changes than a pipe holds, and none worth an alarm.
        let codes: Vec<_> = (0..900).map(|number| format!("47{number:03}99")).collect();
        let towns: Vec<_> =
            codes.iter().map(|code| (code.as_str(), "見本市", &["10"][..])).collect();
        home.write(
            "in/many.xml",
            Draft::warning("VPWW55", at(0), ("471000", "見本地方"), &towns).xml(),
        );
        let mut command = home.command(&["follow"]);
        let follow = command.args(ARGS).stdout(out).stderr(Stdio::piped()).spawn();
        let mut follow = Follow::of(&home, follow.unwrap());
        for number in 0..2 {
            drop_warning(&home, number);
            receiver.wait_for(number + 1);
        }
        let said = follow.child.stderr.take().unwrap();
        follow.terminate();
        assert!(std::io::read_to_string(said).unwrap().contains(complaint));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_room_to_write_after_a_clean_stop_the_archive_is_read_and_alarms_go_from_memory() {
    let home = Home::new();
    let receiver = Receiver::start(&home, || None);
    drop_warning(&home, 0);
    home.out(&["--db", "a.db", "import", "in"]);
    let limited = |args| {
        let script =
            format!("ulimit -S -f 1; exec \"$0\" --offline --config c.toml --db a.db {args}");
        let mut command = Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_hinomi")]).current_dir(home.0.path());
        command
    };
    let status = limited("status --json").output().unwrap();
    assert!(status.status.success() && text(&status.stdout).contains("0220100"), "{status:?}");

    let follow = limited("follow --watch in").stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let follow = Follow::of(&home, follow.unwrap());
    drop_warning(&home, 1);
    receiver.wait_for(1);
    let no_limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: both pointers are valid for the call, and the process is this test's own child.
    let lifted = unsafe {
        libc::prlimit(follow.child.id() as _, libc::RLIMIT_FSIZE, &no_limit, std::ptr::null_mut())
    };
    assert_eq!(lifted, 0);
    drop_warning(&home, 2);
    receiver.wait_for(2);
    eventually("all was stored", || home.json(&["--db", "a.db", "history", "--json"]).len() == 3);
    assert_nothing_is_owed(&home);
    follow.terminate();
    assert_eq!(receiver.areas().len(), 2);
}

#[test]
fn follow_ends_when_its_reader_does_and_still_delivers_the_alarm() {
    let home = Home::new();
    let receiver = Receiver::start(&home, || None);
    let follow =
        home.command(&["follow"]).args(ARGS).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut follow = Follow::of(&home, follow.unwrap());
    drop(follow.child.stdout.take());
    drop_warning(&home, 0);
    eventually("it ended", || follow.child.try_wait().unwrap().is_some_and(|it| it.success()));
    receiver.wait_for(1);
}
