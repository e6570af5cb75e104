//! The real binary, as a user runs it. No test names a source beyond this machine.

#[cfg(unix)]
mod channels;
mod commands;
mod durability;
#[cfg(unix)]
mod folder;
#[cfg(unix)]
mod follow;
#[cfg(target_os = "linux")]
mod full_disk;
#[cfg(unix)]
mod japanese;
mod layers;
#[cfg(unix)]
mod log;
#[cfg(unix)]
mod loss;
mod maintenance;
#[cfg(unix)]
mod manual;
#[cfg(unix)]
mod monitor;
#[cfg(unix)]
mod outbox;
mod places;
#[cfg(unix)]
mod proxy;
#[path = "../support/pty.rs"]
#[cfg(unix)]
mod pty;
#[cfg(unix)]
mod records;
mod report;
#[path = "../support/server.rs"]
#[cfg(unix)]
mod server;
#[cfg(unix)]
mod setup;
mod sites;
#[cfg(unix)]
mod trust;
#[cfg(target_os = "linux")]
mod users;

use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use hinomi::internals::synthetic::Draft;
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

/// A user's folder, which holds their data, their configuration, and the drop folder `in`.
struct Home(tempfile::TempDir);

impl Home {
    fn new() -> Self {
        let home = Self(tempfile::tempdir().expect("a temporary folder"));
        std::fs::create_dir(home.path("in")).expect("a drop folder");
        home
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).expect("a file");
    }

    /// Configures hinomi to take the tests' telegrams, whose dates are fixed, as news.
    #[cfg(unix)]
    fn lift_age_limit(&self) {
        std::fs::create_dir_all(self.path("hinomi")).expect("a folder");
        self.write("hinomi/config.toml", "[alarm]\nmax_age_hours = 0");
    }

    /// Writes the pinned archive of a format as `a.db`, and returns its bytes.
    fn write_fixture(&self, format: u8) -> Vec<u8> {
        let path = format!("{}/tests/fixtures/format-{format}.db.zst", env!("CARGO_MANIFEST_DIR"));
        let bytes = std::fs::File::open(path).and_then(zstd::decode_all).expect("a fixture");
        self.write("a.db", &bytes);
        bytes
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hinomi"));
        command.args(args).current_dir(self.0.path()).env("LC_ALL", "C");
        command.envs(
            ["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "APPDATA", "LOCALAPPDATA"]
                .map(|name| (name, self.0.path())),
        );
        command
    }

    fn run(&self, args: &[&str]) -> Output {
        self.command(args).arg("--offline").output().expect("hinomi runs")
    }

    /// What a command that succeeds prints.
    #[track_caller]
    fn out(&self, args: &[&str]) -> String {
        let output = self.run(args);
        assert!(output.status.success(), "{}", text(&output.stderr));
        text(&output.stdout)
    }

    #[track_caller]
    fn json(&self, args: &[&str]) -> Vec<Value> {
        json_lines(&self.out(args))
    }

    /// What a command that fails with `code` says.
    #[track_caller]
    fn error(&self, args: &[&str], code: i32) -> String {
        let output = self.run(args);
        assert_eq!(output.status.code(), Some(code), "{}", text(&output.stderr));
        text(&output.stderr)
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
}

/// Minutes from 2026-08-13 20:00 JST.
fn at(minutes: i64) -> Timestamp {
    Timestamp::constant(1_786_618_800, 0) + SignedDuration::from_mins(minutes)
}

fn rain(time: Timestamp, step: &str) -> Draft {
    Draft::warning(
        "VPWW55",
        time,
        ("120000", "千葉県"),
        &[("1221900", "市原市", &[step]), ("1222500", "君津市", &[])],
    )
}

#[track_caller]
fn eventually(what: &str, mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(120), "it never came about that {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[cfg(unix)]
fn signal(pid: u32, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {pid}")])
            .status()
            .expect("kill runs")
            .success()
    );
}
