//! The archive's files are deleted, moved or replaced under a running program.

use std::fs;

use super::follow::Follow;
use super::pty::Monitor;
use super::*;

const ARGS: [&str; 6] = ["--config", "c.toml", "--db", "data/a.db", "--watch", "in"];

fn read(home: &Home, name: &str) -> String {
    if home.path(name).exists() {
        fs::read_to_string(home.path(name)).expect("text")
    } else {
        String::new()
    }
}

fn count(home: &Home) -> usize {
    home.json(&["--db", "data/a.db", "history", "--json"]).len()
}

fn shell(home: &Home, script: &str) {
    let status = Command::new("sh").args(["-c", script]).current_dir(home.0.path()).status();
    assert!(status.expect("a shell").success(), "{script}");
}

/// A `follow` that has stored a level 3, and whose alarms go to the file `alarms`.
fn following(home: &Home) -> Follow<'_> {
    home.write("c.toml", "[alarm]\nmax_age_hours = 0\ncommand = ['sh', '-c', 'cat >> alarms']");
    home.write("in/0.xml", rain(at(0), "03").xml());
    let follow = Follow::start(home, &ARGS);
    follow.lines("follow.out", 1);
    eventually("it was stored", || count(home) == 1);
    follow
}

#[track_caller]
fn survives(script: &str, others: usize) {
    let home = Home::new();
    home.write("other.xml", rain(at(-9), "10").xml());
    home.out(&["--db", "other.db", "import", "other.xml"]);
    home.write("imported.xml", rain(at(-5), "10").xml());
    let follow = following(&home);
    shell(&home, script);
    home.write("in/1.xml", rain(at(1), "03>43").xml());
    let is_imported = home.run(&["--db", "data/a.db", "import", "imported.xml"]).status.success();
    eventually("it was restored", || read(&home, "follow.err").contains("The archive is restored"));
    home.write(
        "in/2.xml",
        Draft::warning("VPWW56", at(2), ("120000", "千葉県"), &[("1222500", "君津市", &["49"])])
            .xml(),
    );
    let alarms = || {
        ["deleted, moved or replaced", "Ichihara, Chiba: Level 4", "Kimitsu, Chiba: Level 4"]
            .map(|words| read(&home, "alarms").lines().filter(|line| line.contains(words)).count())
    };
    eventually("all alarms came", || !alarms().contains(&0));
    follow.terminate();
    assert_eq!(alarms(), [1, 1, 1], "{}", read(&home, "alarms"));
    let all = 3 + others + usize::from(is_imported);
    assert_eq!(home.out(&["--db", "data/a.db", "check"]), format!("{all} sound, 0 lost\n"));
}

#[test]
fn follow_survives_the_deletion_of_the_main_file() {
    survives("rm data/a.db", 0);
}

#[test]
fn follow_survives_the_deletion_of_the_log() {
    survives("rm data/a.db-wal data/a.db-shm", 0);
}

#[test]
fn follow_survives_the_deletion_of_the_folder() {
    survives("rm -r data", 0);
}

#[test]
fn follow_survives_a_move() {
    survives("mv data/a.db moved.db", 0);
}

#[test]
fn follow_survives_a_replacement() {
    survives("mv other.db data/a.db", 1);
}

#[test]
fn an_import_is_refused_while_another_program_holds_a_deleted_log() {
    let home = Home::new();
    home.write("imported.xml", rain(at(-5), "10").xml());
    let follow = following(&home);
    signal(follow.child.id(), "STOP");
    shell(&home, "rm data/a.db-wal data/a.db-shm");
    let said = home.error(&["--db", "data/a.db", "import", "imported.xml"], 1);
    assert!(said.contains("deleted or replaced"), "{said}");
    signal(follow.child.id(), "CONT");
    follow.terminate();
    assert_eq!(count(&home), 1);
}

#[test]
fn a_loss_that_cannot_be_mended_is_an_alarm_and_the_alarms_go_on() {
    let home = Home::new();
    let mut follow = following(&home);
    shell(&home, "rm -r data; touch data");
    eventually("the failure was an alarm", || read(&home, "alarms").contains("cannot be restored"));
    home.write("in/1.xml", rain(at(1), "03>43").xml());
    eventually("the warning was an alarm", || read(&home, "alarms").contains("Level 4"));
    signal(follow.child.id(), "TERM");
    assert_eq!(follow.child.wait().unwrap().code(), Some(1));
    assert!(read(&home, "follow.err").contains("could not be restored"));
}

#[test]
fn a_monitor_and_follow_share_the_rescued_archive_and_the_screen_tells_of_it() {
    let home = Home::new();
    let follow = following(&home);
    fs::create_dir(home.path("empty")).unwrap();
    let monitor =
        Monitor::start(home.0.path(), (160, 40), &["--db", "data/a.db", "--watch", "empty"]);
    monitor.wait_for(&["Ichihara, Chiba"]);
    shell(&home, "rm data/a.db*");
    monitor.wait_for(&["The archive is restored"]);
    home.write("in/1.xml", rain(at(1), "03>43").xml());
    monitor.wait_for(&["L4 Rain"]);
    follow.terminate();
    assert_eq!(count(&home), 2);
}

#[test]
fn no_path_that_a_user_names_leads_to_the_archives_own_files() {
    let home = Home::new();
    let follow = following(&home);
    shell(&home, "ln -s data link; ln data/a.db hard.db; ln -s data/a.db-journal dangling");
    for target in ["link/a.db", "hard.db", "data/a.db-shm", "in/../data/a.db-journal", "dangling"] {
        for command in [&["backup"][..], &["check", "--salvage"]] {
            let said = home.error(&[&["--db", "data/a.db"], command, &[target]].concat(), 1);
            assert!(said.contains("not to be overwritten"), "{target}: {said}");
        }
    }
    let save = ["--db", "data/a.db", "history", "--save", "json", "--out", "link/a.db-journal/x"];
    assert!(home.error(&save, 2).contains("archive's own files"));
    follow.terminate();
    assert!(!home.path("data/a.db-journal").exists());
}
