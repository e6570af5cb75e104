//! The manual against the program: its links, examples and fields, and promises that no other test keeps.

use std::collections::BTreeSet;
use std::net::TcpListener;
use std::path::Path;
use std::sync::{Arc, Mutex};

use mailin_embedded::{Handler, Response, Server, SslConfig, response};

use super::follow::Follow;
use super::server::{respond, serve};
use super::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CHIBA: (&str, &str) = ("120000", "千葉県");

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).expect("a page")
}

fn pages() -> Vec<PathBuf> {
    let folders = ["", "docs", "assets"].map(|it| Path::new(ROOT).join(it).read_dir());
    let files = folders.into_iter().flat_map(|it| it.expect("a folder")).flatten();
    files.map(|it| it.path()).filter(|it| it.extension().is_some_and(|it| it == "md")).collect()
}

/// Every page's fenced blocks of one language.
fn examples(language: &str) -> Vec<String> {
    let all: String = pages().iter().map(read).collect();
    let blocks = all.split("```").skip(1).step_by(2);
    blocks.filter_map(|it| it.strip_prefix(language)?.strip_prefix('\n')).map(Into::into).collect()
}

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
    words.chars().filter(|c| c.is_alphanumeric() || "-_".contains(*c)).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in pages() {
        let words = read(&page);
        let links = words.split("](").skip(1).filter_map(|it| it.split(')').next());
        for link in links.filter(|it| !it.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_it = |line: &str| line.starts_with('#') && anchor(line) == heading;
            if !(target.exists() && (heading.is_empty() || read(&target).lines().any(is_it))) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_example_of_a_configuration_or_a_command_is_accepted() {
    let (home, configurations, shell) = (Home::new(), examples("toml"), examples("sh").concat());
    let commands = Vec::from_iter(shell.lines().filter_map(|it| it.strip_prefix("hinomi ")));
    assert!(!configurations.is_empty() && !commands.is_empty());
    for example in configurations {
        home.write("c.toml", example);
        home.out(&["--config", "c.toml", "status"]);
    }
    for command in commands {
        let command = command.split(['#', '>', '|']).next().unwrap();
        let parts = command.split('"').zip([false, true].into_iter().cycle());
        let words = parts.flat_map(|(part, is_quoted)| match is_quoted {
            true => vec![part],
            false => part.split_whitespace().collect(),
        });
        let output = home.command(&Vec::from_iter(words.chain(["--help"]))).output().unwrap();
        assert!(output.status.success(), "{command}: {}", text(&output.stderr));
    }
}

/// The names in backticks, without the values that stand in parentheses.
fn names(cell: &str) -> BTreeSet<String> {
    let outside: String = cell.split(['(', ')']).step_by(2).collect();
    let quoted = outside.split('`').skip(1).step_by(2);
    quoted.filter(|it| it.chars().all(char::is_alphabetic)).map(Into::into).collect()
}

/// The first and the last cell of each row, in the tables under a heading of `json.md`.
fn table(heading: &str) -> Vec<(String, String)> {
    let page = read("docs/json.md");
    let section = page.split("\n## ").find(|it| it.starts_with(heading)).expect("a section");
    let cells = |line: &str| {
        let (first, rest) = line.strip_prefix("| `")?.split_once(" | ")?;
        Some((format!("`{first}"), rest.rsplit(" | ").next()?.to_owned()))
    };
    section.lines().filter_map(cells).collect()
}

fn fields(heading: &str) -> BTreeSet<String> {
    table(heading).iter().flat_map(|(first, _)| names(first)).collect()
}

fn keys(object: &Value) -> BTreeSet<String> {
    object.as_object().expect("an object").keys().cloned().collect()
}

#[test]
fn status_has_the_lists_of_its_page_and_no_others() {
    assert_eq!(keys(&Home::new().json(&["status", "--json"])[0]), fields("status"));
}

/// Runs `follow` until it has stored these, and diffed them.
fn receive(home: &Home, configuration: &str, drafts: &[Draft]) {
    home.write("c.toml", configuration);
    for (number, draft) in drafts.iter().enumerate() {
        home.write(&format!("in/{number}.xml"), draft.xml());
    }
    let follow = Follow::start(home, &["--config", "c.toml", "--watch", "in"]);
    follow.lines("follow.out", drafts.len());
    follow.terminate();
}

#[test]
fn follow_history_and_alarms_have_the_fields_of_their_page_and_no_others() {
    let home = Home::new();
    receive(&home, "", &[rain(Timestamp::now(), "03")]);
    assert_eq!(keys(&json_lines(&read(home.path("follow.out")))[0]), fields("follow"));
    assert_eq!(keys(&home.json(&["history", "--json"])[0]), fields("history"));
    assert_eq!(keys(&home.json(&["alarms", "--json"])[0]), fields("alarms"));
}

#[test]
fn each_key_turns_its_own_alarm_on_or_off() {
    let now = Timestamp::now();
    let drafts = [
        Draft::volcano_warning(now, "503", "11>12", &["4321400"]),
        Draft::eruption_flash(now, "506", now, &["4620100"]),
        Draft::eruption(now, "511", now, (1000, "東")),
        Draft::rainband(now, CHIBA),
    ];
    for (keys, expected) in [
        ("", &["VFVO50", "VFVO56"][..]),
        ("volcano_level = 3\neruption_flash = false\nbulletins = true", &["VPBS50"]),
        ("volcano_level = 6\neruptions = true", &["VFVO52", "VFVO56"]),
    ] {
        let home = Home::new();
        receive(&home, &format!("[alarm]\n{keys}"), &drafts);
        let (alarms, mut told) =
            (home.json(&["alarms", "--json"]), home.json(&["history", "--json"]));
        told.retain(|telegram| alarms.iter().any(|alarm| alarm["telegram"] == telegram["id"]));
        let types = BTreeSet::from_iter(told.iter().map(|it| it["type"].as_str().unwrap()));
        assert_eq!(Vec::from_iter(types), expected, "{keys}");
    }
}

#[test]
fn a_command_gets_neither_a_shell_nor_the_api_key() {
    let home = Home::new();
    let program = r#"['sh', '-c', 'echo "$0 ${DMDATA_API_KEY-none}" > got', '$HOME;*']"#;
    home.write("c.toml", format!("[alarm]\ncommand = {program}"));
    let mut test = home.command(&["--offline", "--config", "c.toml", "alarm-test"]);
    assert!(test.env("DMDATA_API_KEY", "invented").output().unwrap().status.success());
    assert_eq!(read(home.path("got")), "$HOME;* none\n");
}

#[test]
fn a_command_that_fails_is_run_again_with_the_same_id() {
    let home = Home::new();
    let program = "['sh', '-c', 'cat >> got; test $(wc -l < got) -gt 1']";
    home.write("c.toml", format!("[alarm]\ncommand = {program}"));
    home.write("in/a.xml", rain(Timestamp::now(), "03").xml());
    let follow = Follow::start(&home, &["--config", "c.toml", "--watch", "in"]);
    let tries = json_lines(&follow.lines("got", 2));
    assert_eq!(tries[0]["id"].as_str().unwrap(), tries[1]["id"]);
}

#[test]
fn ntfys_priority_follows_the_level() {
    let (home, priorities) = (Home::new(), Arc::new(Mutex::new(Vec::new())));
    let seen = priorities.clone();
    let url = serve(move |request| {
        seen.lock().unwrap().push(request.headers["priority"].clone());
        respond(200, "")
    });
    let channel = format!("[[alarm.channel]]\nkind = 'ntfy'\nurl = '{url}/a'\nliftings = true");
    home.write("c.toml", format!("[alarm]\nmax_age_hours = 0\n{channel}"));
    let _follow = Follow::start(&home, &["--config", "c.toml", "--watch", "in"]);
    for (count, step) in (1..).zip(["03", "03>43", "43>"]) {
        home.write(&format!("in/{count}.xml"), rain(at(count as i64), step).xml());
        eventually("it was posted", || priorities.lock().unwrap().len() == count);
    }
    assert_eq!(*priorities.lock().unwrap(), ["4", "5", "3"]);
}

/// Counts the mails that it takes, and knows one recipient.
#[derive(Clone, Default)]
struct Relay(Arc<Mutex<usize>>);

impl Handler for Relay {
    fn rcpt(&mut self, to: &str) -> Response {
        if to == "duty@example.org" { response::OK } else { response::NO_MAILBOX }
    }

    fn data_end(&mut self) -> Response {
        *self.0.lock().expect("the count") += 1;
        response::OK
    }
}

#[test]
fn a_relay_on_loopback_needs_no_tls_and_one_refused_recipient_stops_the_mail() {
    let (home, relay) = (Home::new(), Relay::default());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("smtp://{}", listener.local_addr().unwrap());
    let mut server = Server::new(relay.clone());
    server.with_ssl(SslConfig::None).unwrap().with_tcp_listener(listener);
    std::thread::spawn(move || drop(server.serve()));
    let channel =
        format!("[[alarm.channel]]\nkind = 'email'\nurl = '{url}'\nfrom = 'a@example.org'");
    for (more, exit) in [
        ("to = ['duty@example.org', 'nobody@example.org']", 1),
        ("to = 'duty@example.org'\ntls = true", 1),
        ("to = 'duty@example.org'", 0),
    ] {
        home.write("c.toml", format!("{channel}\n{more}"));
        home.error(&["--config", "c.toml", "alarm-test"], exit);
    }
    assert_eq!(*relay.0.lock().unwrap(), 1);
}

#[test]
fn a_tilde_is_home_and_a_source_flag_replaces_the_configured_sources() {
    let home = Home::new();
    std::fs::create_dir(home.path("etc")).unwrap();
    home.write("etc/c.toml", "db = '~/a.db'\n[sources]\nwatch = 'missing'");
    home.write("in/a.xml", rain(Timestamp::now(), "10").xml());
    let follow = Follow::start(&home, &["--config", "etc/c.toml", "--watch", "in"]);
    follow.lines("follow.out", 1);
    eventually("no source was down", || {
        home.run(&["--db", "a.db", "status", "--check"]).status.success()
    });
    follow.terminate();
    assert!(!read(home.path("follow.err")).contains("missing"));
}
