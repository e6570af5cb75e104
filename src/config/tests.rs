//! Tests of reading the configuration.

use encoding_rs::SHIFT_JIS;

use super::*;

fn error(text: &str) -> String {
    Config::parse(text).unwrap_err().to_string()
}

#[test]
fn the_printed_file_is_the_defaults() {
    for lang in [Lang::Ja, Lang::En] {
        assert_eq!(Config::parse(defaults(lang)).unwrap(), Config::default());
        let with_types = defaults(lang)
            .replace("\n#types", "\ntypes")
            .replace("\n#\"", "\n\"")
            .replace("\n#]", "\n]");
        assert!(with_types.contains("\ntypes"));
        let advice = "`types` in config.toml and config.ja.toml must list every hazard's downloads";
        assert_eq!(Config::parse(&with_types).unwrap(), Config::default(), "{advice}");
    }
}

/// The lines that are not prose, with the examples in force.
fn settings(lang: Lang) -> String {
    let lines = defaults(lang).lines().filter(|line| !line.starts_with("# "));
    Vec::from_iter(lines.map(|line| line.trim_start_matches('#'))).join("\n")
}

#[test]
fn the_japanese_file_has_the_same_keys_and_examples_and_its_own_comments() {
    assert_eq!(settings(Lang::Ja), settings(Lang::En));
    assert!(defaults(Lang::Ja).lines().all(|line| !(line.starts_with("# ") && line.is_ascii())));
}

#[test]
fn one_string_does_for_any_list() {
    let keys = "[places]\nmine = <'垂水市'>\n[sources]\nwatch = <'in'>\nfeeds = <'http://localhost/'>\n\
types = <'VFVO'>\nallow_hosts = <'localhost'>\n[sources.dmdata]\nclassifications = <'a'>\n\
[alarm]\ncommand = <'true'>\nplaces = <'桜島'>\n\
[[alarm.channel]]\nkind = 'email'\nplaces = <'千葉県'>\nto = <'a@example.org'>";
    let read = |open, close| Config::parse(&keys.replace('<', open).replace('>', close)).unwrap();
    assert_eq!(read("", ""), read("[", "]"));
    assert_eq!(Config::parse("places.mine = ''").unwrap(), Config::default());
    assert!(error("alarm.command = 'say it'").contains(r#"["program", "argument"]"#));
}

#[test]
fn a_wrong_value_names_its_key_and_what_belongs_there() {
    for (text, said) in [
        ("[alarm]\nbell = 'yes'", "line 2, `bell`: it must be true or false, without quotes"),
        ("lang = 'jp'", r#"line 1, `lang`: it must be one of "ja", "en""#),
        ("db = 1", "line 1, `db`: it must be text in quotes"),
        ("[places]\nmine = 3", "line 2, `mine`: it must be text in quotes"),
        ("[[alarm.channel]]\nname = 'a'", "line 1: `kind` is missing"),
        ("[alarm.channel]\nkind = 'json'", "line 1: write [[alarm.channel]], in double brackets"),
        ("db = 'a'\ndb = 'b'", "line 2, `db`: this key or heading is there already; keep one"),
    ] {
        assert_eq!(error(text), said);
    }
}

#[test]
fn every_commented_example_is_a_valid_setting() {
    let config = Config::parse(&settings(Lang::En)).unwrap();
    assert!(
        config.sources.dmdata.is_some() && config.alarm.webhook.is_some() && config.lang.is_some()
    );
}

#[test]
fn an_unknown_key_names_its_line_and_the_nearest() {
    assert_eq!(
        error("\n[alarm]\ncomand = []"),
        "line 3: unknown key `comand`; did you mean `command`?"
    );
    assert_eq!(error("[alarms]"), "line 1: unknown key `alarms`; did you mean `alarm`?");
}

#[test]
fn an_error_does_not_repeat_a_url() {
    for text in
        ["[alarm]\ncommand = 'curl http://h/secret'", "[[alarm.channel]]\nkind = 'http://h/secret'"]
    {
        assert!(error(text).starts_with("line 2") && !error(text).contains("secret"));
    }
}

#[test]
fn an_ambiguous_place_lists_its_candidates() {
    let message = error("[places]\nmine = [\"池田町\"]");
    assert!(message.starts_with("line 2") && message.contains("0164400"), "{message}");
}

#[test]
fn windows_paths_in_double_quotes_get_advice() {
    assert!(error(r#"db = "C:\Users\x.db""#).contains("single quotes"));
    assert!(error(r#"db = "C:\new\table.db""#).contains("single quotes"));
}

#[test]
fn it_reads_as_windows_editors_save_it() {
    let text = "[places]\r\nmine = [\"垂水市\"]\r\n";
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        [format!("\u{feff}{text}").into_bytes(), utf16, SHIFT_JIS.encode(text).0.into_owned()]
    {
        assert_eq!(
            Config::parse(&decode_file(&bytes).unwrap()).unwrap().places.mine[0].code(),
            "4621400"
        );
    }
}

#[test]
fn relative_paths_start_at_the_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("c.toml"), "[sources]\nwatch = ['inbox']").unwrap();
    let config = Config::load(Some(&folder.path().join("c.toml"))).unwrap();
    assert_eq!(config.sources.watch, [folder.path().join("inbox")]);
}

#[test]
fn windows_keeps_data_in_the_local_folder_unless_only_the_roaming_one_has_it() {
    let chosen = |existing: &[&str]| {
        let exists = |path: &Path| existing.iter().any(|it| path == Path::new(it));
        local_or_roaming("local".into(), "roaming".into(), exists)
    };
    assert_eq!(chosen(&[]), Path::new("local"));
    assert_eq!(chosen(&["roaming"]), Path::new("roaming"));
    assert_eq!(chosen(&["local"]), Path::new("local"));
    assert_eq!(chosen(&["local", "roaming"]), Path::new("local"));
}

#[test]
fn the_configured_places_are_mine_and_the_sites_without_repeats() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("c.toml");
    std::fs::write(&path, "[places]\nmine = ['垂水市', '千葉県']\nsites = 's.csv'").unwrap();
    std::fs::write(folder.path().join("s.csv"), "name,place\nB,垂水市\nA,市原市\nC,市原市")
        .unwrap();
    let Config { places, alarm, .. } = Config::load(Some(&path)).unwrap();
    assert_eq!(Vec::from_iter(places.sites().iter().map(|it| &*it.name)), ["B", "A", "C"]);
    assert_eq!(&alarm.sites, places.sites());
    let configured = places.configured();
    assert_eq!(Vec::from_iter(configured.iter().map(Place::code)), ["12", "1221900", "4621400"]);
    assert!(error("[alarm]\nsites = []").contains("sites"));
}
