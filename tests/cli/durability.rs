//! Nothing is lost: not to a crash, a second writer, or a new version.

use std::collections::BTreeSet;
use std::process::Stdio;

use super::*;

const BURST: usize = 400;

fn burst(home: &Home) {
    (0..BURST).for_each(|n| {
        home.write(&format!("in/{n}.xml"), rain(at(n as i64), ["03", "43"][n % 2]).xml())
    });
}

/// The count of telegrams, which must all differ.
fn stored(home: &Home) -> usize {
    let history = home.json(&["history", "--json"]);
    assert_eq!(
        history.iter().map(|entry| entry["pressDateTime"].as_str()).collect::<BTreeSet<_>>().len(),
        history.len()
    );
    history.len()
}

#[test]
fn killed_at_random_points_of_a_burst_it_ends_with_every_telegram_once() {
    let mut random = fastrand::Rng::with_seed(409);
    for args in [&["follow", "--offline", "--watch", "in"][..], &["import", "in"]] {
        let home = Home::new();
        burst(&home);
        let start = || home.command(args).stdout(Stdio::null()).spawn().unwrap();
        // The waits grow, so that on a machine of any speed some kills fall in the making of the archive and some in the burst.
        for round in 0..14 {
            let mut child = start();
            std::thread::sleep(Duration::from_micros(
                random.u64(0..(2000.0 * 1.6f64.powi(round)) as u64),
            ));
            child.kill().unwrap();
            child.wait().unwrap();
        }
        let mut child = start();
        eventually("all were stored", || stored(&home) == BURST);
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(home.json(&["status", "--json"])[0]["warnings"][0]["severity"], "urgent");
        let archive = rusqlite::Connection::open(home.path("hinomi/archive.db")).unwrap();
        assert_eq!(
            archive.query_row("PRAGMA integrity_check", [], |row| row.get::<_, String>(0)).unwrap(),
            "ok"
        );
    }
}

#[test]
fn writers_that_start_together_on_a_new_archive_do_no_harm() {
    let home = Home::new();
    burst(&home);
    let writers =
        [(); 3].map(|()| home.command(&["import", "in"]).stdout(Stdio::piped()).spawn().unwrap());
    let added = writers.map(|writer| {
        let output = writer.wait_with_output().unwrap();
        assert!(output.status.success());
        text(&output.stdout).split(' ').next().unwrap().parse::<usize>().unwrap()
    });
    assert_eq!((added.iter().sum::<usize>(), stored(&home)), (BURST, BURST));
}

#[test]
fn a_corrupt_archive_is_named_and_left_as_it_is() {
    let home = Home::new();
    home.write("a.xml", rain(at(0), "03").xml());
    home.write("a.db", [0xA5; 9000]);
    for command in [
        &["status"][..],
        &["import", "a.xml"],
        &["follow", "--watch", "in"],
        &["prune", "--before", "2030-01-01"],
    ] {
        assert!(
            home.error(&[&["--db", "a.db"], command].concat(), 1)
                .contains("a.db: this is not a hinomi archive, or it is corrupt")
        );
    }
    assert_eq!(std::fs::read(home.path("a.db")).unwrap(), [0xA5; 9000]);
}

/// The fixture was written by the first release, and is never to be made again.
#[test]
fn an_archive_of_format_1_opens_whole() {
    let home = Home::new();
    home.write_fixture(1);
    let history = home.json(&["--db", "a.db", "history", "--json"]);
    let types: Vec<_> = history.iter().map(|entry| entry["type"].as_str().unwrap()).collect();
    assert_eq!(types, ["VPWW55", "VPWW56", "VFVO55", "VFVO50", "VPWW55"]);
    for id in history.iter().map(|entry| entry["id"].as_str().unwrap()) {
        assert_eq!(
            hinomi::internals::telegram::id(
                &home.run(&["--db", "a.db", "show", id, "--raw"]).stdout
            ),
            id
        );
    }
    assert!(home.out(&["--db", "a.db", "history", "--type", "unreadable"]).contains("notes.txt"));
    let listed = home.out(&["--db", "a.db", "history", "--type", "unreadable", "--lang", "ja"]);
    assert!(listed.contains("電文ではありません"), "{listed}");
    let board = &home.json(&["--db", "a.db", "status", "--json", "--at", "2026-08-13 20:30"])[0];
    let kinds = ["volcanoes", "ash", "warnings", "landslides"]
        .map(|list| board[list][0]["kind"]["code"].as_str().unwrap());
    assert_eq!(kinds, ["14", "73", "43", "49"]);

    #[cfg(unix)]
    {
        home.lift_age_limit();
        let monitor = super::pty::Monitor::start(home.0.path(), (120, 40), &["--db", "a.db"]);
        monitor.wait_for(&["│UP  *", "Ichihara, Chiba", "L4 Rain←L3"]);
        monitor.wait_for(&["│NEW", "L4 Elderly leave←L3", "Sakurajima"]);
    }
}

/// The fixture was written by the first release of this format, and is never to be made again.
#[test]
fn an_archive_of_format_2_opens_whole() {
    let home = Home::new();
    home.write_fixture(2);
    let json = |args: &[&str]| home.json(&[&["--db", "a.db"], args, &["--json"]].concat());
    assert_eq!(
        (json(&["history"]).len(), json(&["history", "--type", "unreadable"]).len()),
        (62, 1)
    );
    assert_eq!(home.out(&["--db", "a.db", "check"]), "63 sound, 0 lost\n");

    let board = &json(&["status", "--at", "2026-12-21 16:39"])[0];
    let lists = ["volcanoes", "ash", "warnings", "rivers", "tsunami", "earthquakes", "typhoons"];
    assert_eq!(lists.map(|list| board[list].as_array().unwrap().len()), [9, 12, 156, 1, 4, 1, 1]);
    // From a summary that is kept as a patch.
    let board = &json(&["status", "--at", "2026-12-21 16:05", "--area", "市原市"])[0];
    assert_eq!(board["warnings"][0]["kind"]["code"], "10");

    let alarms = json(&["alarms"]);
    let notifications = alarms.iter().flat_map(|it| it["channels"].as_array().unwrap());
    assert_eq!(notifications.count(), 16);
}

/// Runs hinomi under a shell's `ulimit`.
#[cfg(target_os = "linux")]
fn limited(home: &Home, limit: &str, args: &str) -> Command {
    let mut command = Command::new("sh");
    command.args([
        "-c",
        &format!("ulimit {limit}; exec \"$0\" --lang en --config none.toml --db a.db {args}"),
        env!("CARGO_BIN_EXE_hinomi"),
    ]);
    home.write("none.toml", "");
    command.current_dir(home.0.path());
    command
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_room_to_write_an_import_says_so_and_can_be_repeated() {
    let home = Home::new();
    burst(&home);
    let output = limited(&home, "-f 500", "import in").output().unwrap();
    assert!(
        output.status.code() == Some(1) && text(&output.stderr).contains("free space"),
        "{output:?}"
    );
    assert!(home.out(&["--db", "a.db", "import", "in"]).ends_with("0 refused\n"));
    assert_eq!(home.json(&["--db", "a.db", "history", "--json"]).len(), BURST);
}

#[cfg(target_os = "linux")]
#[test]
fn huge_files_in_a_drop_folder_are_refused_under_a_memory_cap() {
    let home = Home::new();
    for megabytes in [100, 120, 200, 900] {
        std::fs::File::create(home.path(&format!("in/{megabytes}.xml")))
            .unwrap()
            .set_len(megabytes << 20)
            .unwrap();
    }
    home.write("in/real.xml", rain(at(0), "03").xml());
    let mut follow = limited(&home, "-v 524288", "follow --watch in")
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    eventually("all were dealt with", || {
        home.out(&["--db", "a.db", "history"]).lines().count() == 5
    });
    let history = home.out(&["--db", "a.db", "history"]);
    assert_eq!(history.matches("unreadable  [").count(), 0, "{history}");
    assert_eq!(history.matches("it has no telegrams in it").count(), 4, "{history}");
    signal(follow.id(), "TERM");
    assert_eq!(follow.wait().unwrap().code(), Some(0));
}
