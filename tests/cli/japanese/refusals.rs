//! Bad flags, configurations, files and archives.

use super::*;

#[test]
fn bad_flags() {
    let home = Home::new();
    for line in [
        "--ascii",
        "statsu",
        "status --jsno",
        "status extra",
        "status --json --csv",
        "status --json --json",
        "status --json=1",
        "status --area",
        "status --area 池田町",
        "status --area Atlantis",
        "status --area 462145",
        "status --area 120090",
        "status --area 養老川",
        "status --at noon",
        "status --at 8/13/2026",
        "status --at 2026-02-30",
        "status --at 2026-02-03T25:00",
        "status --poll 0",
        "status --poll x",
        "history --limit x",
        "history --limit=-1",
        "history --save pdf",
        "history --out x",
        "prune",
        "convert",
        "show",
        "show xyz",
        "completions dos",
        "--watch in status",
        "help wrong",
        "demo",
        "status --config none.toml",
        "status --config in",
        "report --format pdf",
        "report --since 1h --until 2h",
        "report --area Atlantis",
        "setup --place 池田町",
        "setup --channel fax",
        "setup --channel slack",
        "setup --channel slack --url x",
        "setup --channel slack --url-file none",
        "setup --channel email --url smtp://127.0.0.1:9",
    ] {
        assert_refused(&home, line, 2, "");
    }
    assert_refused(&home, "show abc", 1, "");
}

#[test]
fn bad_configurations() {
    let home = Home::new();
    home.write("two-lines", "a\nb");
    let channel = |keys: &str| format!("[[alarm.channel]]\n{keys}");
    let mail = |keys: &str| channel(&format!("kind = 'email'\nurl = 'smtp://127.0.0.1:9'\n{keys}"));
    let addressed =
        |keys: &str| mail(&format!("from = 'a@example.org'\nto = 'b@example.org'\n{keys}"));
    let plain = [
        "db",
        "db =",
        "db = a.db",
        "db = 'a",
        "db = 1",
        "db ＝ 'a'",
        "db = “a”",
        "db = 'a'\ndb = 'b'",
        r#"db = "C:\Users""#,
        r#"db = "C:\new""#,
        "= 1",
        "[alarm",
        "[alarms]",
        "alarm = 1",
        "[[screen]]",
        "lang = 'jp'",
        "lang = 1",
        "lang = 2026-08-13",
        "screen.ascii = 'yes'",
        "screen.acsii = true",
        "places.mine = 3",
        "places.mine = [3]",
        "places.mine = ['a' 'b']",
        "places.mine = ['垂水市'",
        "places.mine = '池田町'",
        "places.mine = ['Atlantis']",
        "sources.poll = 0",
        "sources.poll = -1",
        "sources.poll = 1.5",
        "sources.poll = 99999999999999999999999",
        "sources.types = 'rain'",
        "sources.feeds = 'a.xml'",
        "sources.allow_hosts = 'a/b'",
        "sources.volcano_list = 1",
        "sources.dmdata = true",
        "alarm.timeout = '10'",
        "alarm.timeout = 0",
        "alarm.volcano_level = 9",
        "alarm.volcano_level = 999",
        "alarm.mute_minutes = 0",
        "alarm.severity = 'high'",
        "alarm.severity = []",
        "alarm.severity = {}",
        "alarm.intensity = 9",
        "alarm.webhook = 'x'",
        "alarm.command = 'a b'",
        "alarm.channel = 'x'",
        "[alarm.channel]\nkind = 'json'",
    ];
    let channels = [
        channel(""),
        channel("kind = 'fax'"),
        channel("kind = 'slack'"),
        channel("kind = 'slack'\nurl = 'x'"),
        channel("kind = 'slack'\nurl_file = 'none'"),
        channel("kind = 'slack'\nurl_file = 'two-lines'"),
        channel("kind = 'slack'\nurl = 'x'\ntls = true"),
        channel("kind = 'email'\nurl = 'x'"),
        mail(""),
        mail("from = 'a@example.org'"),
        addressed("user = 'a'"),
        addressed("ca_file = 'none'"),
    ];
    for keys in plain.map(String::from).into_iter().chain(channels) {
        home.write("c.toml", &keys);
        assert_refused(&home, "--config c.toml alarm-test", 2, &keys);
    }
    home.write("c.toml", [0xff, 0, 0xff]);
    assert_refused(&home, "--config c.toml status", 2, "");
}

#[test]
fn bad_files_also_as_the_archive_keeps_them_for_a_reader_of_the_other_language() {
    let home = Home::new();
    let xml = text(&rain(at(0), "03").xml());
    home.write("good.xml", &xml);
    let json = home.out(&["convert", "good.xml"]);
    let edited = [
        xml[..xml.find("<Body").unwrap()].to_owned(),
        xml.repeat(2),
        xml.replace("</Title>", "</T>"),
        xml.replace("市原市", "&x;"),
        xml.replace("市原市", "a & b"),
        xml.replace("<Head", "<!x><Head"),
        xml.replace("通常", "?"),
        xml.replace("Status>", "S>"),
        xml.replace("2026-", "x"),
        xml.replace("Body", "B"),
        json.replace("\"title\":", "\"title\""),
        json.replace("\"title\"", "\"t\""),
        json.replace("\"status\":", "\"status\":1,\"s\":"),
        json.replace("2026-", "x"),
        json.replace("\"cities\":", "\"cities\":1,\"c\":"),
        json.replace("\"body\":", "\"body\":1,\"b\":"),
        "<Report>".repeat(99),
    ];
    let others: [&[u8]; 17] = [
        b"",
        b"hello",
        b"%PDF-1",
        b"BZh9",
        b"<html>",
        b"<feed/>",
        b"<svg/>",
        b"<Report/>",
        b"<!DOCTYPE r>",
        b"{}",
        b"[1]",
        b"[]",
        br#"[{"volcanoInfos":1}]"#,
        br#"{"type":"data"}"#,
        br#"{"type":"data","encoding":"base64","body":"!"}"#,
        b"PK\x03\x04 no zip",
        b"\x1f\x8b\x07 this is no gzip stream",
    ];
    let files = Vec::from_iter(edited.iter().map(String::as_bytes).chain(others));
    for (number, bytes) in files.iter().enumerate() {
        home.write(&format!("in/{number}.x"), bytes);
    }
    for line in ["convert in", "convert none.xml", "convert good.xml --out good.xml/a", "import in"]
    {
        assert_refused(&home, line, 1, "");
    }
    assert_refused(&home, "history --save xml --out good.xml/a", 1, "");

    // English was the last to import them.
    let listed = home.out(&["history", "--lang", "ja"]);
    assert_eq!(listed.lines().count(), files.len());
    assert_japanese(&listed, "");
    assert_own_english(&home.out(&["history"]));
    let stored = home.json(&["history", "--json", "--type", "unreadable", "--lang", "ja"]);
    stored.iter().for_each(|it| assert_own_english(it["error"].as_str().unwrap()));
    let id = stored[0]["id"].as_str().unwrap();
    assert_eq!(english(&home.out(&["show", id, "--lang", "ja"]), "import"), [""; 0]);
    assert_refused(&home, &format!("show {id} --json"), 1, "");
}

#[test]
fn bad_archives() {
    let home = Home::new();
    home.write("a.xml", rain(at(0), "03").xml());
    home.write("foreign.db", [0xA5; 9000]);
    home.out(&["--db", "newer.db", "import", "a.xml"]);
    let whole = std::fs::read(home.path("newer.db")).unwrap();
    home.write("cut.db", &whole[..5000]);
    let newer = rusqlite::Connection::open(home.path("newer.db")).unwrap();
    newer.pragma_update(None, "user_version", 99).unwrap();
    for db in ["foreign.db", "cut.db", "newer.db", "in", "a.xml/a.db"] {
        for command in ["status", "import a.xml", "prune --before 1d", "follow --watch in"] {
            assert_refused(&home, &format!("--db {db} {command}"), 1, "");
        }
    }
}
