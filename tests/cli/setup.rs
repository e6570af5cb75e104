//! `hinomi setup`, from flags and on a terminal.

use std::os::unix::fs::PermissionsExt;
use std::sync::{Arc, Mutex};

use super::follow::Follow;
use super::pty::Monitor;
use super::server::{respond, serve};
use super::*;

const CONFIG: &str = "hinomi/config.toml";
const NOWHERE: &str = "http://127.0.0.1:9/secret";

fn read(home: &Home, name: &str) -> String {
    std::fs::read_to_string(home.path(name)).expect("a file")
}

fn config(home: &Home, name: &str) -> Value {
    toml::from_str(&read(home, name)).expect("TOML")
}

fn mode(home: &Home, name: &str) -> u32 {
    home.path(name).metadata().expect("a file").permissions().mode() & 0o777
}

/// An address, and the bodies that come to it.
fn receiver(status: u16) -> (String, Arc<Mutex<Vec<String>>>) {
    let bodies = Arc::new(Mutex::new(Vec::new()));
    let kept = bodies.clone();
    let url = serve(move |request| {
        kept.lock().expect("the bodies").push(request.body);
        respond(status, "")
    });
    (format!("{url}/secret"), bodies)
}

fn answer(terminal: &mut Monitor, answers: &[(&str, &str)]) {
    for (prompt, answer) in answers {
        terminal.wait_until(|seen| {
            let screen = seen.parser.screen().contents();
            let last = screen.trim_end().lines().last().unwrap_or_default().to_owned();
            last.contains(prompt) && last.ends_with('>')
        });
        terminal.press(&format!("{answer}\r"));
    }
}

#[test]
fn its_result_alarms_for_my_places_only_and_for_ash_on_them() {
    let (home, (url, bodies)) = (Home::new(), receiver(200));
    let args = ["setup", "--place", "垂水市", "--channel", "json", "--url", &url];
    let said = home.out(&[&args[..], &["--test"]].concat());
    assert!(said.contains("json: ok") && !said.contains("secret"), "{said}");
    let first = read(&home, CONFIG);
    assert!(!first.contains(&url) && first.lines().filter(|it| it.starts_with('#')).count() > 50);
    assert_eq!(mode(&home, "hinomi/config-json-url.txt"), 0o600);
    home.out(&args);
    assert_eq!(read(&home, CONFIG), first);

    let _follow = Follow::start(&home, &["--offline", "--watch", "in"]);
    let now = Timestamp::now();
    home.write("in/a.xml", rain(now - SignedDuration::from_mins(1), "43").xml());
    eventually("the rain is stored", || !home.out(&["history"]).is_empty());
    home.write("in/b.xml", Draft::ash("VFVO54", now, "506", now, &[("4621400", "72", 0)]).xml());
    eventually("the ash alarms", || bodies.lock().unwrap().concat().contains("4621400"));
    assert!(!bodies.lock().unwrap().concat().contains("Ichihara"));
}

#[test]
fn an_existing_file_keeps_its_values_comments_and_mode() {
    let home = Home::new();
    let old = format!(
        "# 総務課\r\n[places]\r\nmine = [\"千葉県\"] # ours\r\n[alarm]\r\nonly_mine = false # why\r\ntimeout = 3\r\n\
         [[alarm.channel]]\r\nkind = \"slack\" # by hand\r\nurl = \"{NOWHERE}\"\r\n"
    );
    home.write("c.toml", encoding_rs::SHIFT_JIS.encode(&old).0);
    std::fs::set_permissions(home.path("c.toml"), PermissionsExt::from_mode(0o640)).unwrap();
    let setup = |url: &str| {
        let args = ["--place", "千葉県", "--place", "垂水市", "--channel", "slack", "--url", url];
        home.out(&[&["setup", "--config", "c.toml"], &args[..]].concat())
    };
    assert!(setup(NOWHERE).contains("set already"));
    let new = old.replace("県\"]", "県\", \"Tarumizu\"]").replace("false", "true");
    assert_eq!(read(&home, "c.toml"), new.replace("= 3\r\n", "= 3\r\nash_forecasts = true\r\n"));
    assert_eq!(mode(&home, "c.toml"), 0o640);

    setup("http://127.0.0.1:9/typo");
    assert!(setup("http://127.0.0.1:9/mended").contains("replaced"));
    assert_eq!(config(&home, "c.toml")["alarm"]["channel"].as_array().unwrap().len(), 2);
    assert_eq!(read(&home, "c-slack-url.txt"), "http://127.0.0.1:9/mended\n");
}

#[test]
fn mail_goes_into_inline_tables_too_and_its_password_into_a_private_file() {
    let home = Home::new();
    home.write("c.toml", "alarm = { timeout = 3 }\n");
    home.write("password", "sesame\n");
    home.write("server", "smtp://127.0.0.1:9");
    let args = "setup --config c.toml --channel email --url-file server --from a@example.org --to b@example.org";
    let args: Vec<_> = args.split(' ').collect();
    home.out(&[&args[..], &["--password-file", "password", "--desktop"]].concat());
    let alarm = &config(&home, "c.toml")["alarm"];
    assert_eq!(alarm["channel"][0]["password_file"], "c-email-password.txt");
    assert_eq!((&alarm["desktop"], mode(&home, "c-email-password.txt")), (&true.into(), 0o600));
    home.out(&args);
    assert!(!read(&home, "c.toml").contains("password"));
}

#[test]
fn wrong_input_is_refused_in_japanese_and_writes_nothing() {
    let home = Home::new();
    for (args, cause) in [
        ("--place 池田町", "複数あります"),
        ("--channel slack", "どちらか一方"),
        ("--channel slack --url secret", "で始まる URL"),
        ("--channel slack --url-file secret", "がありません"),
        ("--channel email --url smtp://127.0.0.1", "--from と --to"),
        ("--channel email --url smtp://127.0.0.1 --from a --to b", "メールアドレスではありません"),
    ] {
        let args: Vec<_> = ["setup", "--lang", "ja"].into_iter().chain(args.split(' ')).collect();
        let error = home.error(&args, 2);
        assert!(error.contains(cause) && !error.contains("secret"), "{error}");
    }
    assert!(home.error(&["setup"], 2).contains("need a terminal"));
    assert!(!home.path("hinomi").exists());
    home.write("c.toml", "[alarms]");
    home.error(&["setup", "--config", "c.toml", "--place", "垂水市"], 2);
    assert_eq!(read(&home, "c.toml"), "[alarms]");
}

#[test]
fn a_failed_test_fails_the_command_but_keeps_the_file() {
    let (home, (url, _)) = (Home::new(), receiver(404));
    assert!(
        home.error(&["setup", "--channel", "ntfy", "--url", &url, "--test"], 1).contains("saved")
    );
    assert_eq!(config(&home, CONFIG)["alarm"]["channel"][0]["kind"], "ntfy");
}

#[test]
fn a_first_start_leads_through_the_questions_to_the_monitor() {
    let (home, (url, bodies)) = (Home::new(), receiver(200));
    let mut terminal = Monitor::start(home.0.path(), (160, 60), &[]);
    let answers = [
        ("[Y/n]", "ｙ"),
        ("Enter for English", "１"),
        ("例: 垂水市", "池田町"),
        ("入力し直す", "99"),
        ("入力し直す", "1"),
        ("ほかの地域", ""),
        ("保存へ", "5"),
        ("アドレス", &url),
        ("保存へ", ""),
        ("試験", ""),
        ("モニターを開始", ""),
    ];
    answer(&mut terminal, &answers);
    terminal.wait_until(|seen| seen.parser.screen().alternate_screen());
    let saved = config(&home, CONFIG);
    assert_eq!(
        (&saved["lang"], &saved["places"]["mine"][0]),
        (&"ja".into(), &"北海道 池田町".into())
    );
    assert!(bodies.lock().unwrap()[0].contains("アラーム"));
}

#[test]
fn a_declined_offer_is_not_made_again() {
    let home = Home::new();
    for answers in [&[("[Y/n]", "n")][..], &[]] {
        let mut terminal = Monitor::start(home.0.path(), (160, 40), &[]);
        answer(&mut terminal, answers);
        terminal.wait_for(&["q quit"]);
        terminal.press("q");
        assert_eq!(terminal.exit_code(), 0);
    }
    assert!(!home.path(CONFIG).exists());
}

#[test]
fn places_can_be_dropped_and_the_end_of_input_saves_nothing() {
    let home = Home::new();
    home.out(&["setup", "--place", "垂水市"]);
    let start = || Monitor::start(home.0.path(), (160, 60), &["setup", "--lang", "en"]);
    let (before, mut terminal) = (read(&home, CONFIG), start());
    answer(&mut terminal, &[("Keep Tarumizu", "n"), ("Place", "\x04")]);
    assert_eq!((terminal.exit_code(), read(&home, CONFIG)), (1, before));
    let mut terminal = start();
    let answers =
        [("Keep", "n"), ("Place", "市原市"), ("Another", ""), ("save", ""), ("test", "n")];
    answer(&mut terminal, &answers);
    assert_eq!(terminal.exit_code(), 0);
    assert_eq!(config(&home, CONFIG)["places"]["mine"], serde_json::json!(["Ichihara"]));
}
