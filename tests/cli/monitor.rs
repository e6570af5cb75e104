//! The monitor on a terminal.

use super::follow::{Feed, Follow};
use super::pty::Monitor;
use super::*;

fn start(home: &Home, args: &[&str]) -> Monitor {
    let monitor = Monitor::start(home.0.path(), (100, 30), args);
    monitor.wait_for(&["1 Overview"]);
    monitor
}

#[track_caller]
fn assert_restored(monitor: &mut Monitor) {
    assert_eq!(monitor.exit_code(), 0);
    monitor.wait_until(|seen| {
        let screen = seen.parser.screen();
        !screen.alternate_screen()
            && !screen.hide_cursor()
            && !screen.bracketed_paste()
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    });
}

#[test]
fn a_dropped_file_shows_with_its_mark_and_the_mark_outlasts_a_restart() {
    let home = Home::new();
    home.write("c.toml", "[alarm]\nmax_age_hours = 0");
    let mut monitor = start(&home, &["--config", "c.toml", "--watch", "in"]);
    monitor.wait_for(&["Watching"]);
    home.write("in/a.xml", rain(at(0), "03").xml());
    monitor.wait_for(&["│NEW", "Ichihara, Chiba", "L3 Rain"]);
    monitor.wait_until(|seen| seen.bells == 1);

    let whole = rain(at(5), "43").xml();
    home.write("in/b.xml", &whole[..whole.len() / 2]);
    monitor.wait_for(&["1 unreadable"]);
    home.write("in/b.xml", whole);
    monitor.wait_for(&["│UP", "Ichihara, Chiba", "L4 Rain←L3"]);
    monitor.wait_until(|seen| !seen.parser.screen().contents().contains("unreadable"));
    monitor.press("q");
    assert_restored(&mut monitor);

    let mut monitor = start(&home, &["--watch", "in"]);
    monitor.wait_for(&["│UP", "Ichihara, Chiba"]);
    monitor.press("A");
    monitor.wait_for(&["No unseen change"]);
    monitor.press("6");
    monitor.wait_for(&["VPWW55"]);
    monitor.press("/type:VPWW\r");
    monitor.wait_until(|seen| !seen.parser.screen().contents().contains("BAD"));
    monitor.press("wx");
    monitor.wait_for(&["1 saved in 20260813-200500_VPWW55_"]);
    monitor.press("\x03");
    assert_restored(&mut monitor);
}

#[test]
fn a_paste_and_a_word_from_an_input_method_open_the_search() {
    let home = Home::new();
    let mut monitor = start(&home, &["--watch", "in"]);
    monitor.wait_until(|seen| seen.parser.screen().bracketed_paste());
    monitor.press("あきた");
    monitor.wait_for(&["Find: あきた"]);
    monitor.press("\x1b[200~Akita quake\x1b[201~");
    monitor.wait_for(&["あきたAkita quake"]);
}

#[test]
fn a_signal_restores_the_terminal() {
    for name in ["TERM", "INT", "HUP"] {
        let home = Home::new();
        let mut monitor = start(&home, &["--db", "a.db"]);
        signal(monitor.pid(), name);
        assert_restored(&mut monitor);
    }
}

#[test]
fn the_demo_fills_every_pane_and_leaves_no_archive() {
    let home = Home::new();
    let mut monitor = start(&home, &["demo"]);
    for parts in [
        &["DRILL"][..],
        &["│UP", "Sakurajima"],
        &["Tarumizu"],
        &["│UP", "L3 Rain"],
        &["Kimitsu", "L3 Landslide"],
    ] {
        monitor.wait_for(parts);
    }
    monitor.press("q");
    assert_restored(&mut monitor);
    assert!(!home.path("hinomi").exists());
}

#[test]
fn an_offline_monitor_shows_what_follow_receives_and_when_it_stops() {
    let (home, feed) = (Home::new(), Feed::default());
    let follow = Follow::start(&home, &["--db", "a.db", "--poll", "1", "--feed", &feed.serve()]);
    let monitor = start(&home, &["--db", "a.db"]);
    monitor.wait_for(&["extra ok"]);
    feed.publish(&rain(at(0), "43"));
    monitor.wait_for(&["│NEW", "Ichihara, Chiba", "L4 Rain"]);
    follow.terminate();
    monitor.wait_for(&["Board may be stale since"]);
}

#[test]
fn a_locked_archive_gets_a_banner_and_its_telegrams_later() {
    let home = Home::new();
    let monitor = start(&home, &["--db", "a.db", "--watch", "in"]);
    let lock = rusqlite::Connection::open(home.path("a.db")).unwrap();
    lock.execute_batch("BEGIN IMMEDIATE").unwrap();
    home.write("in/a.xml", rain(at(0), "43").xml());
    monitor.wait_for(&["│NEW", "Ichihara, Chiba", "L4 Rain"]);
    monitor.wait_for(&["Not saving", "(1 held)", "locked"]);
    drop(lock);
    monitor.wait_until(|seen| !seen.parser.screen().contents().contains("Not saving"));
    assert_eq!(home.json(&["--db", "a.db", "history", "--json"]).len(), 1);
}
