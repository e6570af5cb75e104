//! Several users on one archive.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use super::follow::Follow;
use super::*;

const OWNER: u32 = 61_001;
const OTHER: u32 = 61_002;

/// A folder that all may write, with a copy of hinomi that all may run, and the owner's archive.
fn shared_home() -> Home {
    let home = Home::new();
    fs::set_permissions(home.0.path(), Permissions::from_mode(0o777)).expect("a mode");
    // A copy by this process could still be open in another test's child when it is run.
    let copy =
        Command::new("cp").arg(env!("CARGO_BIN_EXE_hinomi")).arg(home.path("program")).status();
    assert!(copy.expect("cp runs").success());
    (0..2).for_each(|n| home.write(&format!("{n}.xml"), rain(at(n), "03").xml()));
    succeeds(as_user(&home, OWNER, &["import", "0.xml"]));
    home
}

/// Each user has a group of their own, and is in the owner's too.
fn as_user(home: &Home, user: u32, args: &[&str]) -> Command {
    let mut command = Command::new("setpriv");
    command.args([
        format!("--reuid={user}"),
        format!("--regid={user}"),
        format!("--groups={OWNER}"),
    ]);
    command.args(["./program", "--offline", "--db", "a.db"]).args(args).current_dir(home.0.path());
    command.env_clear().env("PATH", "/usr/bin:/bin").env("HOME", home.0.path());
    command
}

#[track_caller]
fn succeeds(mut command: Command) -> String {
    let output = command.output().expect("hinomi runs");
    assert!(output.status.success(), "{}", text(&output.stderr));
    text(&output.stdout)
}

#[test]
#[ignore = "needs root, to be two users"]
fn a_user_who_may_only_read_leaves_no_file_and_sees_a_running_programs_telegrams() {
    let home = shared_home();
    for command in [&["status"][..], &["history"], &["check"], &["backup", "copy.db"]] {
        succeeds(as_user(&home, OTHER, command));
        assert!(!home.path("a.db-wal").exists() && !home.path("a.db-shm").exists(), "{command:?}");
    }
    home.write("in/1.xml", rain(at(1), "03").xml());
    let mut follow = as_user(&home, OWNER, &["follow", "--watch", "in"]);
    let follow = Follow::of(&home, follow.stdout(std::process::Stdio::null()).spawn().unwrap());
    eventually("the reader saw it", || {
        succeeds(as_user(&home, OTHER, &["history"])).lines().count() == 2
    });
    follow.terminate();
}

#[test]
#[ignore = "needs root, to be two users"]
fn the_owner_removes_what_an_older_release_left_for_another_user() {
    let home = shared_home();
    for (name, bytes) in [("a.db-wal", 0), ("a.db-shm", 32_768)] {
        home.write(name, vec![0; bytes]);
        chown(home.path(name), Some(OTHER), Some(OTHER)).unwrap();
    }
    assert!(succeeds(as_user(&home, OWNER, &["import", "1.xml"])).starts_with("1 added"));
}

#[test]
#[ignore = "needs root, to be two users"]
fn the_owner_can_write_beside_a_member_of_the_archives_group() {
    let home = shared_home();
    fs::set_permissions(home.path("a.db"), Permissions::from_mode(0o660)).unwrap();
    let follow = as_user(&home, OTHER, &["follow", "--watch", "in"]).spawn().unwrap();
    let follow = Follow::of(&home, follow);
    eventually("the log was shared", || {
        home.path("a.db-shm").metadata().is_ok_and(|it| (it.uid(), it.gid()) == (OTHER, OWNER))
    });
    assert!(succeeds(as_user(&home, OWNER, &["import", "1.xml"])).starts_with("1 added"));
    follow.terminate();
}
