//! An archive with pending alarms and the sources' notes: whole, and with damaged records.

use super::follow::Follow;
use super::*;

/// The channel that the fixture's alarms are pending for.
const CONFIG: &str = "[alarm]\nmax_age_hours = 0\nseverity = 'never'\nvolcano_level = 5\ncommand = ['sh', 'deliver.sh']";

/// The fixture was written by a release of format 2, and is never to be made again. A feed went down
/// while the channel was failing, and then a program without the channel received a volcano's level 5.
fn home_with_pending_alarms() -> Home {
    let (home, fixture) = (Home::new(), include_bytes!("../fixtures/format-2-pending.db.zst"));
    home.write("a.db", zstd::decode_all(&fixture[..]).expect("a fixture"));
    home.write("c.toml", CONFIG);
    home.write("deliver.sh", "cat >> alarms");
    home
}

fn run_sql(home: &Home, sql: &str) {
    let db = rusqlite::Connection::open(home.path("a.db"));
    db.and_then(|db| db.execute_batch(sql)).expect("the archive");
}

/// Runs `follow` until the channel has had `count` alarms in all. Returns those, and the log.
fn follow_until(home: &Home, count: usize) -> (Vec<Value>, String) {
    let args = ["--offline", "--config", "c.toml", "--db", "a.db", "--watch", "in"];
    let follow = Follow::start(home, &args);
    follow.lines("alarms", count);
    // Once this is logged, it has been at work.
    home.write("in/cut.xml", format!("<Report>{}", fastrand::u64(..)));
    eventually("the file was read", || follow.lines("follow.err", 1).contains("cut.xml"));
    follow.terminate();
    let read = |name| std::fs::read_to_string(home.path(name)).expect("a file");
    (json_lines(&read("alarms")), read("follow.err"))
}

#[test]
fn an_archive_of_format_2_with_pending_alarms_opens_whole_and_delivers_each_once() {
    let home = home_with_pending_alarms();
    assert_eq!(home.out(&["--db", "a.db", "check"]), "6 sound, 0 lost\n");
    let board = &home.json(&["--db", "a.db", "status", "--json", "--at", "2026-12-26 00:42"])[0];
    assert_eq!(board["volcanoes"][0]["level"], 5);

    let (alarms, log) = follow_until(&home, 2);
    assert!(!log.contains("cannot be decoded"), "{log}");
    let texts: Vec<_> = alarms.iter().map(|it| it["text"].as_str().unwrap()).collect();
    assert!(texts[0].contains("extra is down") && texts[1].contains("Level 5"), "{texts:?}");
    let ids: Vec<_> = alarms.iter().map(|it| &it["id"]).collect();
    assert_eq!(ids, ["2f0f572a482be46bed610839", "b01dae64b916432467d51d6d"]);
    assert_eq!(follow_until(&home, 2).0, alarms);
}

#[test]
fn check_names_every_kind_of_bad_record_and_a_salvage_leaves_them_out() {
    let home = home_with_pending_alarms();
    run_sql(
        &home,
        "UPDATE changes SET json = '{}' WHERE seq = 1;
         UPDATE health SET json = x'ff' WHERE location LIKE '%extra.xml';
         UPDATE ledger SET value = 'true' WHERE key IN ('dmdata:classes', 'dmdata:bytes');
         UPDATE letters SET json = '[' WHERE seq <= 2;
         UPDATE news SET zstd = x'00'",
    );
    let said = home.error(&["--db", "a.db", "check"], 1);
    for record in [
        "a recorded change (1)",
        "a source's health (http://127.0.0.1:41329/extra.xml)",
        "a source's progress (dmdata:classes)",
        "a note (dmdata:bytes)",
        "a pending alarm (1)",
        "a past alarm (2)",
        "news awaiting its alarms (2)",
    ] {
        assert!(said.contains(record), "{record} in {said}");
    }
    assert!(
        home.error(&["--db", "a.db", "--lang", "ja", "check"], 1).contains("未送信のアラーム（1）")
    );
    for command in ["alarms", "status"] {
        assert!(
            home.error(&["--db", "a.db", command], 0).contains("cannot be decoded"),
            "{command}"
        );
    }
    home.error(&["--db", "a.db", "check", "--salvage", "b.db"], 1);
    assert_eq!(home.out(&["--db", "b.db", "check"]), "6 sound, 0 lost\n");
    assert_eq!(home.json(&["--db", "b.db", "alarms", "--json"]).len(), 1);
}

#[test]
fn a_damaged_note_of_a_sources_progress_raises_one_stale_alarm_even_with_those_off() {
    let home = home_with_pending_alarms();
    home.write("c.toml", format!("{CONFIG}\nstale = false"));
    run_sql(&home, "UPDATE ledger SET value = 'true' WHERE key LIKE 'feed:%|coverage'");
    let (alarms, log) = follow_until(&home, 3);
    assert!(log.contains("alarm: An alarm may have been lost"), "{log}");
    assert_eq!(alarms[2]["alarm"], "stale");
    assert!(alarms[2]["text"].as_str().unwrap().contains("a source's progress"));
    assert_eq!(follow_until(&home, 3).0.len(), 3);
}

#[test]
fn an_impossible_position_is_found_by_check_and_silences_no_alarm() {
    for (damage, record) in [
        ("UPDATE subscriptions SET through = 'x'", "a channel's position"),
        ("UPDATE subscriptions SET through = 1000", "a channel's position"),
        ("UPDATE meta SET value = 'zz' WHERE key = 'judged_through'", "a counter of the archive"),
        ("UPDATE meta SET value = 1000 WHERE key = 'judged_through'", "a counter of the archive"),
    ] {
        let home = home_with_pending_alarms();
        run_sql(&home, damage);
        assert!(home.error(&["--db", "a.db", "check"], 1).contains(record), "{damage}");
        let texts =
            Vec::from_iter(follow_until(&home, 3).0.iter().map(|it| it["text"].to_string()));
        let has = |part: &str| texts.iter().any(|text| text.contains(part));
        assert!(has("Level 5") && has(record), "{damage}: {texts:?}");
        home.out(&["--db", "a.db", "check"]);
    }
}

#[test]
fn check_finds_text_in_a_column_of_numbers_and_a_salvage_mends_it() {
    let home = home_with_pending_alarms();
    run_sql(
        &home,
        "UPDATE stream_entries SET time = 'x'; UPDATE health SET heartbeat = 'z'; UPDATE reception SET through = 'y'",
    );
    let said = home.error(&["--db", "a.db", "check", "--salvage", "b.db"], 1);
    for column in ["stream_entries.time", "health.heartbeat", "reception.through"] {
        assert!(said.contains(column), "{column} in {said}");
    }
    assert_eq!(home.out(&["--db", "b.db", "check"]), "6 sound, 0 lost\n");
}
