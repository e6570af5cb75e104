//! What the commands say of how far the board can be trusted.

use super::follow::Follow;
use super::*;

const CHECK: [&str; 5] = ["--db", "a.db", "status", "--check", "--json"];

fn minutes_ago(minutes: i64) -> Timestamp {
    let now = Timestamp::now().as_second();
    Timestamp::from_second(now - now % 60 - 60 * minutes).expect("a time")
}

#[test]
fn the_check_passes_only_while_something_feeds_the_archive() {
    let home = Home::new();
    home.write("in/a.xml", rain(minutes_ago(5), "03").xml());
    home.out(&["--db", "a.db", "import", "in"]);
    assert!(home.error(&CHECK, 3).contains("Nothing feeds this archive"));

    let follow = Follow::start(&home, &["--db", "a.db", "--watch", "in"]);
    eventually("the check passed", || home.run(&CHECK).status.success());
    assert_eq!(home.json(&CHECK)[0]["stale"], serde_json::json!([]));
    follow.terminate();
    assert!(home.error(&CHECK, 3).contains("has stopped"));
    let status = &home.json(&["--db", "a.db", "status", "--json"])[0];
    assert_eq!(status["stale"][0]["reason"], "stopped");
    let time = |value: &Value| value.as_str().unwrap().parse::<Timestamp>().unwrap();
    assert!(time(&status["stale"][0]["since"]) <= time(&status["asOf"]));
}

#[test]
fn every_form_of_status_says_what_is_unconfirmed_and_since_when_a_level_holds() {
    let home = Home::new();
    home.write("in/a.xml", rain(at(0), "03").xml());
    home.write("in/b.xml", rain(at(30), "03>03").xml());
    home.out(&["import", "in"]);
    let status = |form: &[&str]| home.out(&[&["status", "--area", "市原市"], form].concat());
    let json = &json_lines(&status(&["--json"]))[0];
    let (row, coverage) = (&json["warnings"][0], &json["coverage"]);
    assert_eq!(
        [&row["unconfirmed"], &row["since"], &coverage["warnings"], &coverage["rivers"]],
        ["old", "2026-08-13T20:00:00+09:00", "unconfirmed", "none"]
    );
    assert!(status(&[]).contains("All unconfirmed: no news for too long"));
    let csv = status(&["--csv"]);
    assert!(
        csv.contains(",unconfirmed,since_jst,") && csv.contains(",old,2026-08-13 20:00"),
        "{csv}"
    );
}

#[test]
fn an_archive_that_does_not_exist_answers_as_an_empty_one_and_is_not_made() {
    let home = Home::new();
    for (command, code) in [(&["status"][..], 0), (&["history"], 0), (&["show", "abc"], 1)] {
        let said = home.error(&[&["--db", "no/a.db"], command].concat(), code);
        assert!(said.contains("no/a.db"), "{said}");
    }
    assert_eq!(
        home.json(&["--db", "no/a.db", "status", "--json"])[0]["coverage"]["warnings"],
        "none"
    );
    assert!(!home.path("no").exists());
}

#[test]
fn follow_tells_of_a_silent_folder_of_what_is_dated_ahead_and_of_what_it_cannot_read() {
    let home = Home::new();
    for ago in [5760, 5770] {
        let cities = [("1221900", "市原市", minutes_ago(6000), &[][..])];
        home.write(&format!("in/{ago}.xml"), Draft::summary(minutes_ago(ago), &cities).xml());
    }
    home.write("in/soon.xml", rain(minutes_ago(-120), "03").xml());
    home.write("in/later.xml", rain(minutes_ago(-3000), "03").xml());
    let whole = rain(minutes_ago(1), "43").xml();
    home.write("in/cut.xml", &whole[..whole.len() / 2]);
    let follow = Follow::start(&home, &["--watch", "in"]);
    for words in [
        "the 10-minute summary is not arriving",
        "Landslide: unconfirmed",
        "dated ahead, which raise rows but lower none: 1",
        "which do not count yet: 1",
        "It seems to be a VPWW55",
    ] {
        eventually(words, || follow.lines("follow.err", 1).contains(words));
    }
}

#[test]
fn the_default_inbox_feeds_nothing_until_something_is_put_in_it() {
    let home = Home::new();
    let mut command = home.command(&["follow", "--offline", "--db", "a.db"]);
    let quiet = std::process::Stdio::null;
    let follow = Follow::of(&home, command.stdout(quiet()).stderr(quiet()).spawn().unwrap());
    eventually("the inbox was made", || {
        home.path("hinomi/inbox").exists() && home.path("a.db").exists()
    });
    let beats = || {
        let db = rusqlite::Connection::open(home.path("a.db")).ok()?;
        db.query_row("SELECT count(*) FROM health", [], |row| row.get::<_, u32>(0)).ok()
    };
    eventually("it was watched", || beats() > Some(0));
    assert!(home.error(&CHECK, 3).contains("Nothing feeds this archive"));
    home.write("hinomi/inbox/a.xml", rain(minutes_ago(5), "03").xml());
    eventually("the check passed", || home.run(&CHECK).status.success());
    follow.terminate();
}

#[test]
fn a_default_inbox_that_cannot_be_made_is_named_with_the_cause() {
    let home = Home::new();
    std::fs::create_dir(home.path("hinomi")).unwrap();
    home.write("hinomi/inbox", "a file in the folder's place");
    let mut command = home.command(&["follow", "--offline", "--db", "a.db"]);
    let log = std::fs::File::create(home.path("follow.err")).unwrap();
    let follow = Follow::of(&home, command.stderr(log).spawn().unwrap());
    let error = follow.lines("follow.err", 1);
    assert!(error.contains("the default drop folder is not watched"), "{error}");
    assert!(error.contains("inbox: File exists"), "{error}");
}
