//! The monitor on a terminal.

use super::follow::{Feed, Follow};
use super::pty::{Monitor, Seen};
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
    home.lift_age_limit();
    let mut monitor = start(&home, &["--watch", "in"]);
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

/// Starts on an archive with one unseen warning.
fn start_with_a_change(home: &Home, code: &str, variables: &[(&str, &str)]) -> Monitor {
    home.lift_age_limit();
    let monitor = Monitor::start_with(home.0.path(), (100, 30), &["--watch", "in"], variables);
    monitor.wait_for(&["Watching"]);
    home.write("in/a.xml", rain(at(0), code).xml());
    monitor.wait_for(&["1 unseen"]);
    monitor
}

fn has_cell(seen: &Seen, test: impl Fn(&vt100::Cell) -> bool) -> bool {
    let cells = (0..30).flat_map(|row| (0..100).map(move |column| (row, column)));
    cells.filter_map(|(row, column)| seen.parser.screen().cell(row, column)).any(test)
}

#[test]
fn a_sequence_that_arrives_in_two_parts_is_never_keys() {
    let home = Home::new();
    let mut monitor = start_with_a_change(&home, "03", &[]);
    // Each has `A`, which marks all seen, or `q`, which quits, or a digit, which turns the page.
    let sequences = [
        "\x1b[<0;9;9m",
        "\x1b[M#qA",
        "\x1b[1;5A",
        "\x1bOA",
        "\x1b[[A",
        "\x1b[201~",
        "\x1b]lqA\x1b\\",
        "\x1bP1$rq\x1b\\",
        "\x1b_GqA\x1b\\",
    ];
    for (sequence, gap) in sequences.into_iter().flat_map(|it| [(it, 5), (it, 80)]) {
        for (head, tail) in (1..sequence.len()).map(|cut| sequence.split_at(cut)) {
            monitor.press(head);
            std::thread::sleep(Duration::from_millis(gap));
            monitor.press(tail);
        }
    }
    monitor.press("\x1bA\x1bq\x1b6/done");
    monitor.wait_for(&["Find: done"]);
    monitor.wait_for(&["1 unseen"]);
    monitor.wait_for(&["Volcanoes -- No data"]);

    monitor.press("\x1b");
    monitor.wait_until(|seen| !seen.parser.screen().contents().contains("Find:"));
    monitor.press("A");
    monitor.wait_for(&["No unseen change"]);
}

#[test]
fn an_unconfirmed_warning_is_not_italic_or_reversed_under_gnu_screen() {
    let home = Home::new();
    let monitor = start_with_a_change(&home, "03", &[("TERM", "screen")]);
    monitor.wait_until(|seen| {
        has_cell(seen, |cell| cell.contents() == "3" && cell.underline())
            && !has_cell(seen, |cell| cell.italic() || cell.inverse())
    });
}

#[test]
fn level_five_is_pure_white_or_black_once_the_terminal_tells_its_background() {
    for (background, fill) in [("0000/2b2b/3636", 231), ("fdfd/f6f6/e3e3", 16)] {
        let home = Home::new();
        let mut monitor = start_with_a_change(&home, "33", &[]);
        monitor.press(&format!("\x1b]11;rgb:{background}\x1b\\"));
        let is_pure =
            |cell: &vt100::Cell| cell.inverse() && cell.fgcolor() == vt100::Color::Idx(fill);
        monitor.wait_until(|seen| has_cell(seen, is_pure));
    }
}

#[test]
fn a_terminal_without_a_size_takes_it_from_the_environment_or_is_80_by_24() {
    let has_size = |monitor: &Monitor, (columns, lines): (usize, usize)| {
        monitor.wait_until(|seen| {
            let rows = Vec::from_iter(seen.parser.screen().rows(0, u16::MAX));
            let widest = rows.iter().map(|row| row.trim_end().chars().count()).max();
            rows.iter().rposition(|row| row.contains("q quit")) == Some(lines - 1)
                && widest == Some(columns)
        })
    };
    let home = Home::new();
    let named = [("COLUMNS", "90"), ("LINES", "26")];
    has_size(&Monitor::start_with(home.0.path(), (0, 0), &["--watch", "in"], &named), (90, 26));
    let monitor = Monitor::start(home.0.path(), (0, 0), &["--watch", "in"]);
    has_size(&monitor, (80, 24));
    for (reported, taken) in [((100, 30), (100, 30)), ((0, 0), (80, 24))] {
        monitor.report_size(reported);
        has_size(&monitor, taken);
    }
}

#[test]
fn under_another_encoding_it_says_in_ascii_that_utf8_is_needed_and_goes_on() {
    for locale in ["ja_JP.eucJP", "ja_JP.SJIS"] {
        let home = Home::new();
        let monitor = start_with_a_change(&home, "03", &[("LC_ALL", locale)]);
        monitor.wait_for(&["UTF-8 is needed"]);
        monitor.wait_until(|seen| seen.parser.screen().contents().is_ascii());

        let mut status = home.command(&["--offline", "--lang", "ja", "status"]);
        let output = status.env("LC_ALL", locale).output().unwrap();
        assert!(text(&output.stderr).starts_with("hinomi: UTF-8 is needed"));
        assert!(text(&output.stdout).contains("市原市"));
    }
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
    home.lift_age_limit();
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
    home.lift_age_limit();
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
