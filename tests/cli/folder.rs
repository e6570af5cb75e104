//! Drop folders as offices have them.

use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

use super::follow::Follow;
use super::*;

const WATCH: [&str; 2] = ["--watch", "in"];
const NOBODY: u32 = 65534;

fn level(step: &str, minutes_ago: i64) -> Vec<u8> {
    rain(Timestamp::now() - SignedDuration::from_mins(minutes_ago), step).xml()
}

fn status(home: &Home) -> Value {
    json_lines(&text(&home.run(&["status", "--json"]).stdout)).remove(0)
}

fn is_confirmed(home: &Home) -> bool {
    status(home)["warnings"][0]["unconfirmed"].is_null()
}

fn unreadable(home: &Home) -> Vec<Value> {
    home.json(&["history", "--json", "--type", "unreadable"])
}

fn append(home: &Home, name: &str, bytes: &[u8]) {
    let file = fs::File::options().create(true).append(true).open(home.path(name));
    file.and_then(|mut it| it.write_all(bytes)).expect("an append");
}

/// Runs `follow` as a user whom file modes bind.
fn follow_without_root(home: &Home) -> Follow<'_> {
    // A copy, since the build's own folder may be closed to that user.
    fs::copy(env!("CARGO_BIN_EXE_hinomi"), home.path("hinomi")).expect("a copy");
    let mut command = Command::new(home.path("hinomi"));
    command
        .args(["follow", "--db", "a.db", "--lang", "en"])
        .args(WATCH)
        .current_dir(home.path(""))
        .env_clear()
        .env("HOME", home.path(""));
    if fs::metadata(home.path("")).is_ok_and(|it| it.uid() == 0) {
        std::os::unix::fs::chown(home.path(""), Some(NOBODY), None).expect("a new owner");
        command.uid(NOBODY).gid(NOBODY);
    }
    let log = |name| fs::File::create(home.path(name)).expect("a log");
    command.stdout(log("follow.out")).stderr(log("follow.err"));
    let mut child = None;
    // Another test's fork can hold the copy open for a moment.
    eventually("the copy started", || command.spawn().map(|it| child = Some(it)).is_ok());
    Follow::of(home, child.expect("follow starts"))
}

#[test]
fn a_folder_or_file_that_cannot_be_read_has_the_source_down_until_it_can() {
    for (closed, mode) in [("in", 0o644), ("in/sub", 0o000), ("in/sub/a.xml", 0o000)] {
        let home = Home::new();
        fs::create_dir(home.path("in/sub")).unwrap();
        home.write("in/sub/a.xml", level("33", 1));
        fs::set_permissions(home.path(closed), Permissions::from_mode(mode)).unwrap();
        let follow = follow_without_root(&home);
        let check = || home.run(&["status", "--check", "--db", "a.db"]);
        eventually("the cause was named", || {
            let log = follow.lines("follow.err", 0);
            log.contains("cannot read") && log.contains("in/sub") && log.contains("denied")
        });
        eventually("the check failed", || check().status.code() == Some(3));
        fs::set_permissions(home.path(closed), Permissions::from_mode(0o755)).unwrap();
        assert!(follow.lines("follow.out", 1).contains("\"33\""));
        eventually("the check passed", || check().status.success());
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs root, to mount"]
fn an_unmounted_share_has_the_source_down_and_nothing_is_forgotten() {
    let home = Home::new();
    fs::create_dir(home.path("share")).unwrap();
    home.write("share/a.xml", level("03", 1));
    // The mounts are private to the shell, and end with it.
    let script = r#"
        wait_for() { for _ in $(seq 600); do grep -q "$1" follow.err follow.out && return; sleep 0.1; done; exit 1; }
        follow() { "$0" follow --db a.db --watch in >follow.out 2>follow.err & pid=$!; }
        trap 'kill $pid' EXIT
        mount --bind share in; follow; wait_for issued
        umount -l in; wait_for 'no longer mounted'
        echo fetched >in/feeder.log; wait_for 'no telegram'
        kill $pid; wait $pid; : >follow.err; follow; wait_for 'no longer mounted'
        "$0" status --check --db a.db --offline && exit 1
        mount --bind share in
        for _ in $(seq 600); do "$0" status --check --db a.db --offline && exit; sleep 0.1; done; exit 1"#;
    let mut shell = Command::new("unshare");
    shell.args(["-m", "bash", "-c", script, env!("CARGO_BIN_EXE_hinomi")]);
    let db = || rusqlite::Connection::open(home.path("a.db")).unwrap();
    let output = shell
        .current_dir(home.path(""))
        .env("LC_ALL", "C")
        .env("HOME", home.path(""))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", fs::read_to_string(home.path("follow.err")).unwrap());
    let sql = "SELECT count(*) FROM ledger WHERE key LIKE 'file:%'";
    assert_eq!(db().query_row(sql, [], |row| row.get(0)), Ok(1));
}

#[test]
fn a_folder_whose_name_begins_with_the_archives_is_read() {
    let home = Home::new();
    fs::create_dir(home.path("jma-inbox")).unwrap();
    home.write("jma-inbox/a.xml", level("33", 1));
    Follow::start(&home, &["--db", "jma", "--watch", "jma-inbox"]).lines("follow.out", 1);
}

#[test]
fn import_and_convert_never_read_the_archives_own_files() {
    let home = Home::new();
    home.write("in/a.xml", level("03", 1));
    symlink("in", home.path("link")).unwrap();
    home.out(&["import", "--db", "in/a.db", "in/a.xml"]);
    fs::hard_link(home.path("in/a.db"), home.path("in/other-name")).unwrap();
    for folder in ["link", "in/../in"] {
        assert!(home.out(&["import", "--db", "in/a.db", folder]).contains("0 refused"));
        assert_eq!(home.json(&["convert", "--db", "in/a.db", folder]).len(), 1);
    }
    assert!(home.error(&["import", "--db", "in/a.db", "link/a.db"], 1).contains("own archive"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_shift_jis_name_is_read_and_shown_as_it_was_meant() {
    let home = Home::new();
    let folder =
        home.path("in").join(OsStr::from_bytes(&encoding_rs::SHIFT_JIS.encode("災害防止").0));
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("a.xml"), level("33", 1)).unwrap();
    Follow::start(&home, &WATCH).lines("follow.out", 1);
    assert!(
        home.json(&["history", "--json"])[0]["origin"]
            .as_str()
            .unwrap()
            .ends_with("災害防止/a.xml")
    );
    assert!(home.out(&["import", "in"]).contains("1 already there"));
}

#[test]
fn other_files_are_named_once_and_only_a_block_page_is_a_loss() {
    let home = Home::new();
    let name = "20260813110000_0_VPWW55_120000.xml";
    fs::create_dir(home.path("in/@eaDir")).unwrap();
    home.write(&format!("in/{name}"), level("03", 9));
    home.write(&format!("in/@eaDir/{name}@SynoEAStream"), b"\0\x05\x16\x07");
    home.write(&format!("in/{name}.md5"), "0123abcd\n");
    home.write("in/extra.xml", "<feed xmlns='http://www.w3.org/2005/Atom'/>");
    home.write("in/manual.pdf", "%PDF-1.7\n");
    let follow = Follow::start(&home, &WATCH);
    for round in 0..3 {
        append(&home, "in/feeder.log", "10:00 fetched a file\n".repeat(30_000).as_bytes());
        home.write(&format!("in/{round}.xml"), level(["43", "33", "43"][round], 8 - round as i64));
        eventually("the telegram came", || home.json(&["history", "--json"]).len() == round + 2);
    }
    eventually("all were named", || unreadable(&home).len() == 4);
    let times_named = || follow.lines("follow.err", 4).matches("It is no telegram").count();
    eventually("all were logged", || times_named() >= 4);
    let log = follow.lines("follow.err", 4);
    assert!(times_named() == 4 && !log.contains("missing"), "{log}");
    assert_eq!(status(&home)["warnings"][0]["unconfirmed"], Value::Null);
    let size_kept =
        |entry: &Value| home.run(&["show", "--raw", entry["id"].as_str().unwrap()]).stdout.len();
    assert_eq!(unreadable(&home).iter().map(size_kept).sum::<usize>(), 0);

    home.write("in/20260813111000_0_VPWW55_120000.xml", "<html><p>Blocked</html>");
    eventually("the row was unconfirmed", || !is_confirmed(&home));
}

#[test]
fn an_archive_that_is_refused_whole_leaves_rows_unconfirmed_until_it_is_read() {
    let home = Home::new();
    home.write("in/a.xml", level("03", 9));
    let follow = Follow::start(&home, &WATCH);
    follow.lines("follow.out", 1);
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(&level("03", 20)).unwrap();
    let whole = [&b"VPWW55 JPTK 131100\r\r\n"[..], &gzip.finish().unwrap()].concat();
    home.write("in/day.bin", &whole[..100]);
    eventually("the row was unconfirmed", || !is_confirmed(&home));
    append(&home, "in/day.bin", &whole[100..]);
    eventually("the row was confirmed", || is_confirmed(&home));
}

#[test]
fn a_loss_ends_with_its_own_telegram_and_not_with_other_content_under_its_name() {
    let (lost, other) = (level("33", 20), level("03", 30));
    for (name, replacement, is_made_good) in [
        ("in/latest.xml", &lost, true),
        ("in/latest.xml", &other, false),
        ("in/day.log", &[&other[..], &other].concat(), false),
        ("in/20260813111000_0_VPWW55_120000.xml", &other, true),
    ] {
        let home = Home::new();
        home.write("in/a.xml", level("03", 9));
        let follow = Follow::start(&home, &WATCH);
        follow.lines("follow.out", 1);
        home.write(name, &lost[..lost.len() / 2]);
        eventually("the row was unconfirmed", || !is_confirmed(&home));
        home.write(name, replacement);
        eventually("it was read", || {
            home.json(&["history", "--json", "--type", "VPWW55"]).len() == 2
        });
        assert_eq!(is_confirmed(&home), is_made_good, "{name}");
        home.out(&["import", "in"]);
        assert_eq!(is_confirmed(&home), is_made_good, "{name}, after an import");
    }
}

#[test]
fn a_stalled_telegram_among_others_is_a_loss_only_until_it_is_finished() {
    let (home, stalled) = (Home::new(), level("33", 5));
    home.write("in/day.xml", [&level("03", 9), &stalled[..stalled.len() / 2]].concat());
    let follow = Follow::start(&home, &WATCH);
    follow.lines("follow.out", 1);
    eventually("the row was unconfirmed", || !is_confirmed(&home));
    append(&home, "in/day.xml", &stalled[stalled.len() / 2..]);
    eventually("the row was confirmed", || is_confirmed(&home));
}

#[test]
fn the_loss_of_an_unreadable_file_ends_only_when_that_file_is_read() {
    for is_replaced in [false, true] {
        let home = Home::new();
        home.write("in/a.xml", level("03", 9));
        home.write("in/b.xml", level("03", 20));
        fs::set_permissions(home.path("in/b.xml"), Permissions::from_mode(0o000)).unwrap();
        let _follow = follow_without_root(&home);
        let run = |args: &[&str]| {
            json_lines(&text(&home.run(&[args, &["--json", "--db", "a.db"]].concat()).stdout))
        };
        let is_confirmed =
            || run(&["status"]).iter().all(|it| it["warnings"][0]["unconfirmed"].is_null());
        eventually("the row was unconfirmed", || !is_confirmed());
        if is_replaced {
            home.write("other.xml", level("03", 30));
            fs::rename(home.path("other.xml"), home.path("in/b.xml")).unwrap();
        }
        fs::set_permissions(home.path("in/b.xml"), Permissions::from_mode(0o644)).unwrap();
        eventually("it was read", || run(&["history", "--type", "VPWW55"]).len() == 2);
        assert_eq!(is_confirmed(), !is_replaced);
    }
}

#[test]
fn one_telegram_as_xml_and_as_json_is_one_row_of_the_history() {
    let home = Home::new();
    let time = Timestamp::now();
    home.write("in/a.xml", rain(time, "03").xml());
    home.write("in/a.json", home.out(&["convert", "in/a.xml"]));
    home.out(&["import", "in"]);
    assert_eq!(home.json(&["history", "--json"]).len(), 1);
    home.write("in/b.xml", rain(time, "03").serial(2).xml());
    home.out(&["import", "in"]);
    assert_eq!(home.json(&["history", "--json"]).len(), 2);
}
