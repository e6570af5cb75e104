//! The commands that run and end.

use std::io::Write;

use super::*;

fn zip(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).expect("a member");
        zip.write_all(bytes).expect("its bytes");
    }
    zip.finish().expect("a zip").into_inner()
}

#[test]
fn convert_keeps_the_order_and_goes_on_past_a_bad_file() {
    let home = Home::new();
    (0..300).for_each(|minute| {
        home.write(&format!("in/{minute:03}.xml"), rain(at(minute), "03").xml())
    });
    home.write("cut.xml", &rain(at(0), "03").xml()[..900]);
    home.write("first", rain(at(500), "43").xml());
    let output = home.run(&["convert", "first", "cut.xml", "missing.xml", "in"]);
    let times: Vec<Timestamp> = json_lines(&text(&output.stdout))
        .iter()
        .map(|it| it["pressDateTime"].as_str().unwrap().parse().unwrap())
        .collect();
    assert_eq!(times, [500].into_iter().chain(0..300).map(at).collect::<Vec<_>>());
    assert_eq!(output.status.code(), Some(1));
    assert!(
        text(&output.stderr).contains("cut.xml: ")
            && text(&output.stderr).contains("missing.xml: ")
    );
}

#[test]
fn convert_reads_standard_input_and_writes_a_folder_without_clashes() {
    let home = Home::new();
    home.write("a.xml", rain(at(0), "03").xml());
    let piped = home
        .command(&["convert", "-"])
        .stdin(std::fs::File::open(home.path("a.xml")).unwrap())
        .output()
        .unwrap();
    assert_eq!(text(&piped.stdout), home.out(&["convert", "a.xml"]));

    home.write(
        "all.zip",
        zip(&[("x/a.xml", rain(at(1), "03").xml()), ("../../a.xml", rain(at(2), "03").xml())]),
    );
    home.write("in/a.json", &piped.stdout);
    home.write("in/a-2.json", "my notes");
    home.out(&["convert", "--pretty", "--out", "in", "all.zip", "in/a.json"]);
    assert_eq!(std::fs::read_dir(home.path("in")).unwrap().count(), 5);
    assert_eq!(std::fs::read(home.path("in/a.json")).unwrap(), piped.stdout);
}

#[test]
fn what_is_imported_can_be_listed_shown_saved_and_seen_at_any_time() {
    let home = Home::new();
    let (first, second) = (rain(at(0), "03").xml(), rain(at(30), "43").xml());
    home.write("both.zip", zip(&[("1.xml", first.clone()), ("2.xml", second)]));
    home.write("notes.txt", "no telegram");
    assert!(home.error(&["import", "both.zip", "notes.txt"], 1).contains("notes.txt"));
    assert_eq!(home.out(&["import", "both.zip"]), "0 added, 2 already there, 0 refused\n");

    let history = home.json(&["history", "--json"]);
    assert_eq!(
        history.iter().map(|it| it["pressDateTime"].as_str().unwrap()).collect::<Vec<_>>(),
        ["2026-08-13T11:30:00Z", "2026-08-13T11:00:00Z"]
    );
    assert!(home.out(&["history"]).contains("notes.txt"));
    assert!(home.json(&["history", "--json", "--type", "unreadable"])[0]["error"].is_string());
    assert_eq!(
        home.json(&[
            "history",
            "--json",
            "--area",
            "ichihara",
            "--search",
            "大雨",
            "--until",
            "2026/8/13 20:10"
        ]),
        history[1..]
    );

    let id = history[1]["id"].as_str().unwrap();
    assert_eq!(home.run(&["show", &id[..8], "--raw"]).stdout, first);
    assert_eq!(home.json(&["show", id, "--json"])[0]["_originalId"], id);
    assert!(home.out(&["show", history[0]["id"].as_str().unwrap()]).contains("L3 Rain -> L4 Rain"));

    let row = |args: &[&str]| {
        home.json(&[&["status", "--json"], args].concat())[0]["warnings"][0].clone()
    };
    let expected = serde_json::json!({
        "area": {"code": "1221900", "name": "市原市"}, "hazard": "rain", "kind": {"code": "03", "name": "レベル３大雨警報"},
        "severity": "warning", "doubtful": false, "issued": "2026-08-13T20:00:00+09:00", "telegram": id,
        "unconfirmed": null, "alertLevel": 3, "municipality": {"code": "1221900", "name": "市原市"},
    });
    assert_eq!(row(&["--at", "２０２６／８／１３ ２０：２９"]), expected);
    assert_eq!(row(&[])["severity"], "urgent");
    assert_eq!(
        [row(&["--area", "君津市"]), row(&["--drill"]), row(&["--at", "2026-08-13 19:59"])],
        [Value::Null, Value::Null, Value::Null]
    );

    home.out(&["history", "--save", "xml", "--out", "saved"]);
    home.out(&["history", "--save", "json", "--out", "saved"]);
    assert_eq!(
        home.out(&["--db", "copy.db", "import", "saved"]),
        "4 added, 0 already there, 0 refused\n"
    );
    assert!(home.out(&["prune", "--before", "2030-01-01"]).starts_with("1 removed"));
    assert_eq!(row(&[])["severity"], "urgent");
}

#[test]
fn status_tells_what_was_received_from_no_data_in_both_languages() {
    let home = Home::new();
    home.write("a.xml", rain(at(0), "03>").xml());
    home.out(&["import", "a.xml"]);
    assert!(home.out(&["status", "--at", "2026-08-13 20:10"]).contains(
        "Warnings\nNone in what was received\nIncomplete: data for 1/47 prefectures; no data on Surge, "
    ));
    assert!(home.out(&["status"]).contains("Warnings\nUnconfirmed: no news for too long"));
    assert!(home.out(&["status"]).contains("Landslide\nNo data"));
    assert!(
        home.out(&["--lang", "ja", "status", "--area", "垂水市"]).contains("気象警報\nデータなし")
    );
}

#[test]
fn csv_opens_in_excel_and_holds_no_formula() {
    let home = Home::new();
    home.write(
        "a.xml",
        Draft::warning(
            "VPWW55",
            at(0),
            ("120000", "千葉県"),
            &[("1299900", "=1+1,\"町\"", &["03"])],
        )
        .xml(),
    );
    home.out(&["import", "a.xml"]);
    let csv = home.out(&["status", "--csv", "--area", "=1+1,\"町\""]);
    assert!(csv.starts_with("\u{feff}list,"));
    assert!(csv.contains("\r\nwarnings,千葉県,1299900,\"'=1+1,\"\"町\"\"\",rain,03,"), "{csv}");
}

#[test]
fn wrong_usage_names_the_remedy() {
    let home = Home::new();
    assert!(home.error(&[], 2).contains("hinomi status"));
    assert!(home.error(&["status", "--area", "池田町"], 2).contains("0164400"));
    assert!(home.error(&["status", "--at", "8/13/2026"], 2).contains("ambiguous"));
    assert!(home.error(&["show", "abc"], 1).contains("hinomi history"));
    home.write("c.toml", "[sources]\npol = 5\n");
    assert!(
        home.error(&["--config", "c.toml", "status"], 2)
            .contains("c.toml: line 2: unknown key `pol`; did you mean `poll`?")
    );
}

#[test]
fn the_printed_configuration_works_where_it_says_and_a_flag_beats_it() {
    let home = Home::new();
    let printed = home.out(&["config"]);
    let path = PathBuf::from(
        printed.lines().next().unwrap().strip_prefix("# This file goes at ").unwrap(),
    );
    home.write("config.toml", "lang = 'ja'");
    assert!(home.out(&["status"]).contains("No data"));
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, printed.replace("#lang", "lang")).unwrap();
    assert!(home.out(&["status"]).contains("データなし"));
    assert!(home.out(&["status", "--lang", "en"]).contains("No data"));
}

#[test]
fn the_man_page_and_the_completions_know_the_commands() {
    let home = Home::new();
    let page = home.out(&["man"]).replace("\\-", "-");
    for part in
        ["--before", ".SH EXAMPLES", "hinomi setup", "hinomi report --area 岡山県 --since 12h"]
    {
        assert!(page.contains(part), "{part}");
    }
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| home.out(&["completions", shell]).contains("alarm-test"))
    );
}
