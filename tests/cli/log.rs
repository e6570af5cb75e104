//! The log of `--verbose` and `HINOMI_LOG`.

use super::follow::Follow;
use super::server::{respond, serve};
use super::*;

#[test]
fn follow_logs_a_telegram_from_its_file_to_its_channel_without_the_address() {
    let home = Home::new();
    let url = serve(|request| respond(400, format!("no such hook: {}", request.path)));
    let channel = format!("[[alarm.channel]]\nkind = 'slack'\nurl = '{url}/T0/s3cr3t-t0ken'");
    home.write("c.toml", format!("[alarm]\nseverity = 'urgent'\n{channel}"));
    let follow = Follow::start(&home, &["--verbose", "--config", "c.toml", "--watch", "in"]);
    let wait_for = |words| eventually(words, || follow.lines("follow.err", 1).contains(words));
    home.write("in/three.xml", rain(Timestamp::now() - SignedDuration::from_mins(1), "03").xml());
    wait_for("three.xml");
    wait_for("below the threshold");
    home.write("in/four.xml", rain(Timestamp::now(), "03>43").xml());
    wait_for("400");
    let log = follow.lines("follow.err", 1);
    follow.terminate();
    assert!(!log.contains("s3cr3t") && !log.contains(&url), "{log}");
}

#[test]
fn a_wrong_level_is_refused_and_without_a_level_nothing_is_logged() {
    let home = Home::new();
    let output = home.command(&["status"]).env("HINOMI_LOG", "loud").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(text(&output.stderr).contains("give off, debug or trace"));

    home.write("in/a.xml", rain(Timestamp::now(), "10").xml());
    let follow = Follow::start(&home, &["--watch", "in"]);
    follow.lines("follow.out", 1);
    follow.terminate();
    let log = std::fs::read_to_string(home.path("follow.err")).unwrap();
    assert!(!log.contains("a.xml"), "{log}");
}

#[test]
fn the_monitor_logs_to_a_file_that_it_names_and_does_not_read_as_a_telegram() {
    let home = Home::new();
    let args = ["--verbose", "--db", "in/a.db", "--watch", "in"];
    let mut monitor = super::pty::Monitor::start(home.0.path(), (120, 30), &args);
    monitor.wait_for(&["Watching"]);
    home.write("in/b.xml", rain(Timestamp::now(), "03").xml());
    monitor.wait_for(&["L3 Rain"]);
    monitor.press("s");
    monitor.wait_for(&["a.db.log"]);
    assert!(std::fs::read_to_string(home.path("in/a.db.log")).unwrap().contains("b.xml"));
    let history = home.out(&["--db", "in/a.db", "history"]);
    assert_eq!(history.lines().count(), 1, "{history}");
}
