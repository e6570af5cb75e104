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
