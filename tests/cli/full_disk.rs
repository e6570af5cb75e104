//! Pruning on a file system that has no byte left.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use super::follow::Follow;
use super::*;

const OLD: usize = 600;
const PRUNE: [&str; 3] = ["prune", "--before", "2026-08-20"];

/// A tmpfs of 6 MB at `disk`, in a mount namespace that ends with this value.
struct Disk<'a> {
    home: &'a Home,
    namespace: Child,
}

impl<'a> Disk<'a> {
    /// With an archive of old telegrams.
    fn new(home: &'a Home) -> Self {
        let script = "mkdir disk old && mount -t tmpfs -o size=6m tmpfs disk && echo && cat";
        let mut unshare = Command::new("unshare");
        unshare.args(["--mount", "sh", "-c", script]).current_dir(home.0.path());
        let mut namespace =
            unshare.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("unshare runs");
        let ready = BufReader::new(namespace.stdout.take().expect("a pipe")).lines().next();
        assert!(ready.is_some(), "the tmpfs was not mounted");
        (0..OLD).for_each(|n| home.write(&format!("old/{n}.xml"), rain(at(n as i64), "03").xml()));
        let disk = Self { home, namespace };
        disk.out(&["import", "old"]);
        disk
    }

    fn inside(&self, program: &str) -> Command {
        let mut command = Command::new("nsenter");
        command.args(["--mount", "--wd", "--target", &self.namespace.id().to_string(), program]);
        command.env_clear().env("PATH", "/usr/bin:/bin").env("HOME", self.home.0.path());
        command
    }

    fn hinomi(&self, args: &[&str]) -> Command {
        let mut command = self.inside(env!("CARGO_BIN_EXE_hinomi"));
        command.args(["--offline", "--db", "disk/a.db"]).args(args);
        command
    }

    /// Both what it prints and what it says.
    #[track_caller]
    fn out(&self, args: &[&str]) -> String {
        let output = self.hinomi(args).output().expect("hinomi runs");
        assert!(output.status.success(), "{}", text(&output.stderr));
        text(&output.stdout) + &text(&output.stderr)
    }

    fn fill(&self, first: &str) {
        let script = format!("{first}; cat /dev/zero >> disk/filler; stat -f -c %a disk");
        let output = self.inside("sh").args(["-c", &script]).output().expect("a shell");
        assert_eq!(text(&output.stdout), "0\n");
    }

    fn follow(&self, config: &str) -> Follow<'a> {
        self.home.write("c.toml", config);
        let log = std::fs::File::create(self.home.path("follow.err")).expect("a log");
        let mut follow = self.hinomi(&["--config", "c.toml", "follow", "--watch", "in"]);
        Follow::of(
            self.home,
            follow.stdout(Stdio::null()).stderr(log).spawn().expect("follow starts"),
        )
    }

    fn count(&self) -> usize {
        self.out(&["history", "--json"]).lines().filter(|line| line.starts_with('{')).count()
    }
}

impl Drop for Disk<'_> {
    fn drop(&mut self) {
        drop(self.namespace.stdin.take());
        self.namespace.wait().expect("the namespace ends");
    }
}

fn drop_recent(home: &Home, count: i64) {
    let time = |n| Timestamp::now() - SignedDuration::from_mins(n + 1);
    (0..count).for_each(|n| home.write(&format!("in/{n}.xml"), rain(time(n), "43").xml()));
}

#[test]
#[ignore = "needs root, to mount a file system"]
fn prune_uses_the_reserve_and_puts_it_back() {
    let home = Home::new();
    let disk = Disk::new(&home);
    disk.fill("true");
    let said = disk.out(&PRUNE);
    assert!(said.starts_with("598 removed") && !said.contains("journal"), "{said}");
    assert!(disk.inside("test").args(["-s", "disk/a.db-reserve"]).status().unwrap().success());
    assert_eq!(disk.out(&["check"]), "2 sound, 0 lost\n");
}

#[test]
#[ignore = "needs root, to mount a file system"]
fn without_a_reserve_prune_needs_a_safety_copy_on_another_disk() {
    let home = Home::new();
    let disk = Disk::new(&home);
    disk.fill("rm disk/a.db-reserve");
    let refused = disk.hinomi(&PRUNE).env("TMPDIR", home.path("disk")).output().unwrap();
    assert!(text(&refused.stderr).contains("set TMPDIR"), "{refused:?}");
    assert_eq!(disk.count(), OLD);
    let said = disk.out(&PRUNE);
    assert!(said.starts_with("598 removed") && said.contains("without a journal"), "{said}");
    assert!(disk.out(&["import", "old/0.xml"]).starts_with("1 added"));
    assert_eq!(disk.out(&["check"]), "3 sound, 0 lost\n");
}

#[test]
#[ignore = "needs root, to mount a file system"]
fn prune_makes_room_for_the_telegrams_that_follow_holds() {
    let home = Home::new();
    let disk = Disk::new(&home);
    let follow = disk.follow("");
    follow.lines("follow.err", 1);
    disk.fill("true");
    drop_recent(&home, 50);
    eventually("the disk was full", || follow.lines("follow.err", 1).contains("the disk is full"));
    assert!(disk.out(&PRUNE).starts_with("598 removed"));
    eventually("all were stored", || disk.count() == 52);
    follow.terminate();
    assert_eq!(disk.out(&["check"]), "52 sound, 0 lost\n");
}

#[test]
#[ignore = "needs root, to mount a file system"]
fn keep_days_prunes_a_full_disk() {
    let home = Home::new();
    let disk = Disk::new(&home);
    home.write("new.xml", rain(Timestamp::now() - SignedDuration::from_hours(1), "03").xml());
    disk.out(&["import", "new.xml"]);
    disk.fill("true");
    drop_recent(&home, 20);
    let follow = disk.follow("keep_days = 30");
    // Until there is room for the `-shm` file, a reader takes no lock, and may meet the pruning.
    eventually("the old ones made room", || {
        let output = disk.hinomi(&["history", "--json"]).output().unwrap();
        let error = text(&output.stderr);
        assert!(output.status.success() || error.contains("run the command again"), "{error}");
        text(&output.stdout).lines().count() == 23
    });
    follow.terminate();
}
