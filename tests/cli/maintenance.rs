//! `backup`, `check`, `keep_days`, and summaries kept small.

use std::process::{Child, Stdio};

use super::*;

fn follow(home: &Home) -> Child {
    home.command(&["follow", "--offline", "--watch", "in"])
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .expect("follow starts")
}

fn end(mut child: Child) {
    child.kill().and_then(|()| child.wait()).expect("follow ends");
}

fn count(home: &Home, db: &str) -> usize {
    home.json(&["--db", db, "history", "--json"]).len()
}

fn ask<T: rusqlite::types::FromSql>(home: &Home, db: &str, sql: &str) -> Option<T> {
    rusqlite::Connection::open(home.path(db)).ok()?.query_row(sql, [], |row| row.get(0)).ok()
}

const DB: &str = "hinomi/archive.db";

#[test]
fn a_backup_of_an_archive_in_use_is_whole_and_replaces_only_a_backup() {
    let home = Home::new();
    let writer = follow(&home);
    for stored in 1..=2 {
        home.write(&format!("in/{stored}.xml"), rain(at(stored as i64), "03").xml());
        eventually("it was stored", || count(&home, DB) == stored);
        assert!(home.out(&["backup", "copy.db"]).starts_with("saved in copy.db"));
        assert_eq!(count(&home, "copy.db"), stored);
    }
    assert_eq!(home.out(&["--db", "copy.db", "check"]), "2 sound, 0 lost\n");
    assert_eq!(ask(&home, "copy.db", "PRAGMA journal_mode"), Some("wal".to_owned()));
    home.write("notes.txt", "mine");
    for (from, to) in [(DB, "notes.txt"), (DB, DB), ("copy.db", DB), ("copy.db", "./copy.db")] {
        assert!(home.error(&["--db", from, "backup", to], 1).contains("not to be overwritten"));
    }
    assert_eq!(std::fs::read(home.path("notes.txt")).unwrap(), b"mine");
    home.write("moved.db-wal", "left by a crash");
    assert!(home.error(&["backup", "moved.db"], 1).contains("moved.db-wal"));
    assert!(home.error(&["--db", "none.db", "backup", "b.db"], 1).contains("none.db"));
    assert!(!home.path("none.db").exists());
    end(writer);
}

#[test]
fn check_names_what_is_lost_and_salvage_saves_the_rest() {
    let home = Home::new();
    (0..3).for_each(|n| home.write(&format!("in/{n}.xml"), rain(at(n), "03").xml()));
    home.out(&["import", "in"]);
    home.out(&["backup", "good.db"]);
    ask::<i64>(&home, DB, "UPDATE contents SET zstd = x'00' WHERE seq = 2 RETURNING seq").unwrap();
    assert!(home.error(&["backup", "good.db"], 1).contains("corrupt"));
    assert_eq!(home.out(&["--db", "good.db", "check"]), "3 sound, 0 lost\n");
    let said = home.error(&["check"], 1);
    assert!(said.contains("1.xml") && said.contains("--salvage"), "{said}");
    assert!(
        text(&home.run(&["check", "--salvage", "new.db"]).stdout).starts_with("2 sound, 1 lost")
    );
    assert_eq!(count(&home, "new.db"), 2);
    assert!(home.error(&["check", "--salvage", "new.db"], 1).contains("not to be overwritten"));
}

#[test]
fn check_and_backup_leave_format_1_as_it_is() {
    let home = Home::new();
    let old = home.write_fixture(1);
    home.out(&["--db", "a.db", "backup", "copy.db"]);
    assert!(
        home.out(&["--db", "a.db", "check", "--salvage", "new.db"]).starts_with("6 sound, 0 lost")
    );
    assert_eq!(std::fs::read(home.path("a.db")).unwrap(), old);
    assert_eq!(ask(&home, "copy.db", "PRAGMA user_version"), Some(1));
    assert_eq!([count(&home, "copy.db"), count(&home, "new.db")], [5, 5]);
}

#[test]
fn follow_patches_summaries_and_prunes_by_itself() {
    let home = Home::new();
    std::fs::create_dir(home.path("hinomi")).unwrap();
    home.write("hinomi/config.toml", "keep_days = 30");
    (0..5).for_each(|n| home.write(&format!("{n}.xml"), rain(at(n), "03").xml()));
    home.out(&["import", "0.xml", "1.xml", "2.xml", "3.xml", "4.xml"]);
    let now = Timestamp::now();
    for n in 0..3 {
        let time = now - SignedDuration::from_secs(n);
        let summary = Draft::summary(time, &[("1221900", "市原市", at(4), &["03"])]);
        home.write(&format!("in/{n}.xml"), summary.xml());
    }
    let writer = follow(&home);
    eventually("the old ones went", || {
        home.json(&["history", "--json", "--type", "VPWW"]).len() == 2
    });
    eventually("a summary was patched", || {
        ask(&home, DB, "SELECT count(*) FROM content_patches") > Some(0)
    });
    assert_eq!(home.out(&["check"]), "5 sound, 0 lost\n");
    end(writer);
}

#[test]
fn history_goes_on_with_the_re_indexing_or_says_how_far_it_reaches() {
    let home = Home::new();
    home.write_fixture(1);
    home.out(&["--db", "a.db", "status"]);
    let said = || text(&home.run(&["--db", "a.db", "history"]).stderr);
    let writer = rusqlite::Connection::open(home.path("a.db")).unwrap();
    writer.execute_batch("BEGIN IMMEDIATE").unwrap();
    assert!(said().contains("Re-indexing: complete back to"));
    drop(writer);
    eventually("it was done", || said().is_empty());
}

#[cfg(target_os = "linux")]
mod traced {
    use super::*;

    fn home_with_archive() -> Home {
        let home = Home::new();
        home.write("a.xml", rain(at(0), "03").xml());
        home.out(&["--db", "a.db", "import", "a.xml"]);
        std::fs::create_dir(home.path("share")).expect("a folder");
        home
    }

    /// The system calls of a command, with the paths of their descriptors.
    fn trace(home: &Home, options: &[&str], args: &[&str]) -> String {
        let mut strace = Command::new("strace");
        strace.args(["-f", "-y", "-o", "trace"]).args(options).arg(env!("CARGO_BIN_EXE_hinomi"));
        strace.args(["--offline", "--db", "a.db"]).args(args).current_dir(home.0.path());
        strace
            .env("HOME", home.0.path())
            .env_remove("XDG_CONFIG_HOME")
            .output()
            .expect("strace runs");
        std::fs::read_to_string(home.path("trace")).expect("a trace")
    }

    fn in_share(home: &Home) -> Vec<String> {
        let entries = std::fs::read_dir(home.path("share")).expect("the share");
        entries.map(|it| it.expect("an entry").file_name().to_string_lossy().into_owned()).collect()
    }

    #[test]
    #[ignore = "needs strace"]
    fn a_copy_maps_nothing_at_its_destination_and_its_folder_is_synced() {
        let home = home_with_archive();
        let (backup, salvage) = (["backup", "share/b.db"], ["check", "--salvage", "share/c.db"]);
        for args in [&backup[..], &backup, &salvage] {
            let trace = trace(&home, &["-e", "trace=/^(mmap|fsync|rename.*)$"], args);
            let calls = Vec::from_iter(trace.lines().filter(|line| line.contains("/share")));
            assert!(!calls.iter().any(|call| call.contains("mmap(")), "{calls:#?}");
            let [.., file, rename, folder] = calls[..] else { panic!("{trace}") };
            assert!(file.contains("fsync(") && rename.contains("rename"), "{calls:#?}");
            assert!(folder.contains("fsync(") && folder.contains("/share>"), "{calls:#?}");
        }
        assert_eq!(home.out(&["--db", "share/c.db", "check"]), "1 sound, 0 lost\n");
    }

    #[test]
    #[ignore = "needs strace"]
    fn an_interrupted_backup_removes_its_partial_copy_and_the_next_removes_a_killed_ones() {
        let home = home_with_archive();
        let backup = ["backup", "share/b.db"];
        // The signal comes when the draft is locked, and the copy is then held up before its rename.
        let held_up = ["-e", "inject=flock:signal=INT", "-e", "inject=fsync:delay_enter=3s"];
        assert!(trace(&home, &held_up, &backup).contains("exited with 1"));
        assert_eq!(in_share(&home), [""; 0]);

        trace(&home, &["-e", "inject=/^rename:signal=KILL:error=EINTR"], &backup);
        assert!(in_share(&home)[0].starts_with(".hinomi-partial-"));
        home.out(&["--db", "a.db", "backup", "share/b.db"]);
        assert_eq!(in_share(&home), ["b.db"]);
    }

    #[test]
    #[ignore = "needs strace"]
    fn a_backup_under_nohup_outlasts_a_hangup() {
        let home = home_with_archive();
        let options =
            ["-e", "inject=flock:signal=HUP", "-e", "inject=fsync:delay_enter=300ms", "nohup"];
        assert!(trace(&home, &options, &["backup", "share/b.db"]).contains("SIGHUP"));
        assert_eq!(in_share(&home), ["b.db"]);
    }
}
