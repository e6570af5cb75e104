//! Each channel, against a server that holds to its service's rules.

use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use mailin_embedded::{AuthMechanism, Handler, Response, Server, SslConfig, response};

use super::follow::Follow;
use super::server::{Request, respond, serve};
use super::*;

const SERVICES: [&str; 6] = ["discord", "google-chat", "json", "ntfy", "slack", "teams"];
const TOKEN: &str = "s3cr3t-t0ken";

/// An area that the tables lack goes under the name in its telegram.
fn hostile_warning() -> Vec<u8> {
    let name = "<!channel> @everyone <users/all> *町* [a](b)\r\nBcc: x@example.org";
    Draft::warning(
        "VPWW55",
        Timestamp::now(),
        ("120000", "千葉県"),
        &[("1299900", name, &["03>43"])],
    )
    .xml()
}

/// What the service would post, or why it would not.
fn posted(service: &str, request: &Request) -> Result<String, &'static str> {
    let require = |is_so: bool, complaint| if is_so { Ok(()) } else { Err(complaint) };
    if service == "ntfy" {
        require(request.body.len() <= 4096, "became an attachment")?;
        require(matches!(request.headers["priority"].as_str(), "3" | "4" | "5"), "no priority")?;
        return Ok(request.body.clone());
    }
    require(request.headers["content-type"] == "application/json", "not JSON")?;
    let json: Value = serde_json::from_str(&request.body).map_err(|_| "invalid_payload")?;
    let attachment = &json["attachments"][0];
    let text = match service {
        "discord" => &json["content"],
        "teams" => &attachment["content"]["body"][0]["text"],
        _ => &json["text"],
    };
    let text = text.as_str().filter(|text| !text.is_empty()).ok_or("no_text")?;
    let is_markup = text.contains(['<', '*', '[', '@']);
    match service {
        "slack" => {
            require(!text.contains(['<', '>']) && json["mrkdwn"] == false, "paged everyone")?
        }
        "discord" => {
            require(text.encode_utf16().count() <= 2000 && !is_markup, "too long, or markup")?;
            require(json["allowed_mentions"]["parse"] == serde_json::json!([]), "mentions are on")?;
        }
        "google-chat" => require(
            json.as_object().is_some_and(|it| it.len() == 1) && !is_markup,
            "unknown field, or markup",
        )?,
        "teams" => {
            let form = [&json["type"], &attachment["contentType"], &attachment["content"]["type"]];
            require(
                form == ["message", "application/vnd.microsoft.card.adaptive", "AdaptiveCard"],
                "no card",
            )?;
            require(!is_markup, "markup")?;
        }
        _ => require(json["id"].is_string() && json["changes"].is_array(), "no id")?,
    }
    Ok(text.to_owned())
}

#[test]
fn every_service_takes_its_message_and_makes_no_markup_of_a_telegram() {
    let (home, posts) = (Home::new(), Arc::new(Mutex::new(Vec::new())));
    let seen = posts.clone();
    let url = serve(move |request| {
        let service = request.path.split('/').nth(1).unwrap().to_owned();
        match posted(&service, &request) {
            Ok(text) => {
                seen.lock().unwrap().push((service, text));
                respond(200, "ok")
            }
            Err(complaint) => respond(400, complaint),
        }
    });
    let channel = |kind| {
        home.write(kind, format!("\u{feff}{url}/{kind}/{TOKEN}\r\n"));
        format!("[[alarm.channel]]\nkind = '{kind}'\nurl_file = '{kind}'\n")
    };
    home.write("c.toml", SERVICES.map(channel).concat());
    let report = home.out(&["--config", "c.toml", "alarm-test"]);
    assert!(SERVICES.iter().all(|name| report.contains(&format!("{name}: ok\n"))), "{report}");
    posts.lock().unwrap().clear();

    let follow = Follow::start(&home, &["--config", "c.toml", "--watch", "in"]);
    home.write("in/a.xml", hostile_warning());
    eventually("all six posted", || posts.lock().unwrap().len() == 6);
    follow.terminate();
    let mut posts = posts.lock().unwrap();
    posts.sort();
    assert_eq!(posts.iter().map(|(service, _)| service).collect::<Vec<_>>(), SERVICES);
    assert!(
        posts
            .iter()
            .all(|(_, text)| text.contains("町") && text.contains("Level 4 Urgent Warning")),
        "{posts:?}"
    );
}

#[test]
fn a_refusal_is_listed_in_the_servers_words_and_its_address_is_nowhere() {
    let home = Home::new();
    let url = serve(|request| {
        respond(
            404,
            format!(
                "no_service at {} for p@{TOKEN} {}",
                request.path, request.headers["authorization"]
            ),
        )
    });
    let url = url.replace("//", &format!("//bob:p%40{TOKEN}@"));
    home.write(
        "c.toml",
        format!("[[alarm.channel]]\nkind = 'slack'\nname = 'duty'\nurl = '{url}/hook/{TOKEN}'"),
    );
    let tested = home.error(&["--config", "c.toml", "alarm-test"], 1);
    assert!(
        tested.contains("duty: the server answered 404 Not Found no_service at … for … Basic …\n"),
        "{tested}"
    );

    let follow = Follow::start(&home, &["--config", "c.toml", "--db", "a.db", "--watch", "in"]);
    home.write("in/a.xml", rain(Timestamp::now(), "43").xml());
    eventually("it was given up", || {
        follow.lines("follow.err", 1).contains("NOT DELIVERED, given up")
    });
    follow.terminate();
    let alarms = home.json(&["--db", "a.db", "alarms", "--json"]);
    let duty = alarms[0]["channels"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["channel"] == "duty")
        .unwrap();
    assert_eq!((alarms.len(), &duty["state"], &duty["tries"]), (1, &"failed".into(), &1.into()));
    let listed = home.out(&["--db", "a.db", "alarms"]);
    assert!(listed.contains("no_service") && listed.contains("Ichihara"), "{listed}");
    let files = ["a.db", "follow.err"].map(|name| text(&std::fs::read(home.path(name)).unwrap()));
    assert!(
        files
            .iter()
            .chain([&tested, &listed])
            .all(|it| !it.contains(TOKEN) && !it.contains("127.0.0.1"))
    );

    let mut monitor = super::pty::Monitor::start(home.0.path(), (100, 30), &["--db", "a.db"]);
    monitor.wait_for(&["Alarms not delivered: 1", "duty", "404"]);
    monitor.press("!");
    monitor.wait_for(&["duty", "NOT DELIVERED", "no_service"]);
    monitor.wait_until(|seen| !seen.parser.screen().contents().contains("Alarms not delivered"));
}

/// Takes mail for one address, from one user.
#[derive(Clone, Default)]
struct Mailbox(Arc<Mutex<Vec<u8>>>);

impl Handler for Mailbox {
    fn auth_plain(&mut self, _: &str, user: &str, password: &str) -> Response {
        if (user, password) == ("desk", TOKEN) {
            response::AUTH_OK
        } else {
            response::INVALID_CREDENTIALS
        }
    }

    fn rcpt(&mut self, to: &str) -> Response {
        if to == "duty@example.org" {
            response::OK
        } else {
            Response::custom(550, format!("<{to}> is unknown"))
        }
    }

    fn data(&mut self, line: &[u8]) -> std::io::Result<()> {
        self.0.lock().expect("the mailbox").extend(line);
        Ok(())
    }
}

/// It asks for STARTTLS and a password. Returns its port, and writes its certificate to `ca.pem`.
fn serve_mail(home: &Home, mailbox: Mailbox) -> u16 {
    let made = rcgen::generate_simple_self_signed(["localhost".to_owned()]).expect("a certificate");
    home.write("ca.pem", made.cert.pem());
    home.write("key.pem", made.signing_key.serialize_pem());
    let [cert_path, key_path] =
        ["ca.pem", "key.pem"].map(|name| home.path(name).display().to_string());
    let listener = TcpListener::bind("127.0.0.1:0").expect("a port");
    let port = listener.local_addr().expect("its address").port();
    let mut server = Server::new(mailbox);
    server.with_ssl(SslConfig::SelfSigned { cert_path, key_path }).expect("TLS");
    server.with_auth(AuthMechanism::Plain).with_tcp_listener(listener);
    std::thread::spawn(move || drop(server.serve()));
    port
}

#[test]
fn mail_goes_over_tls_with_a_password_and_takes_no_header_from_a_telegram() {
    let (home, mailbox) = (Home::new(), Mailbox::default());
    let port = serve_mail(&home, mailbox.clone());
    let configure = |to: &str, password: &str, more: &str| {
        home.write("password", format!("{password}\n"));
        let keys = "kind = 'email'\nfrom = 'hinomi@example.org'\nuser = 'desk'\npassword_file = 'password'";
        home.write(
            "c.toml",
            format!(
                "[[alarm.channel]]\n{keys}\nurl = 'smtp://localhost:{port}'\nto = '{to}'\n{more}"
            ),
        );
    };
    let refusal = || home.error(&["--config", "c.toml", "alarm-test"], 1);
    configure("duty@example.org", TOKEN, "tls = true");
    assert!(refusal().contains("certificate"), "{}", refusal());
    configure("duty@example.org", "wrong", "ca_file = 'ca.pem'");
    assert!(refusal().contains("535"), "{}", refusal());
    configure("nobody@example.org", TOKEN, "ca_file = 'ca.pem'");
    assert!(refusal().contains("(550): <…> is unknown"), "{}", refusal());

    configure("duty@example.org", TOKEN, "ca_file = 'ca.pem'");
    let follow = Follow::start(&home, &["--config", "c.toml", "--watch", "in"]);
    home.write("in/a.xml", hostile_warning());
    eventually("it was delivered", || {
        home.out(&["alarms"]).lines().any(|it| it.starts_with("email") && it.contains("delivered"))
    });
    follow.terminate();
    let mail = text(&mailbox.0.lock().unwrap());
    let (head, _) = mail.split_once("\r\n\r\n").unwrap();
    let mut names: Vec<_> = head
        .lines()
        .filter(|it| !it.starts_with(' '))
        .filter_map(|it| it.split(':').next())
        .collect();
    names.sort();
    assert_eq!(
        names,
        [
            "Content-Transfer-Encoding",
            "Content-Type",
            "Date",
            "From",
            "Message-ID",
            "Subject",
            "To"
        ]
    );
    assert!(head.contains("Urgent"), "{head}");
}

#[test]
fn a_channel_that_cannot_work_is_refused_at_the_start_without_its_address() {
    let home = Home::new();
    home.write("password", TOKEN);
    let mail = "kind = 'email'\nfrom = 'a@example.org'\nto = ['b@example.org']\n";
    for (keys, cause) in [
        ("kind = 'slack'".to_owned(), "either `url` or `url_file`"),
        (format!("kind = 'slack'\nurl = '127.0.0.1/{TOKEN}'"), "must be an http"),
        (format!("kind = 'slack'\nurl_file = '{TOKEN}'"), "`url_file` names: No such file"),
        ("kind = 'ntfy'\nurl = 'http://127.0.0.1:9'\nto = 'a@example.org'".into(), "are for email"),
        ("kind = 'email'\nurl = 'smtp://127.0.0.1:9'".into(), "`from` must be"),
        (format!("{mail}url = 'smtp://u:{TOKEN}@127.0.0.1:9'"), "`password_file`"),
        (
            format!("{mail}url = 'smtp://mail.invalid'\npassword_file = 'password'\ntls = false"),
            "a password needs TLS",
        ),
    ] {
        home.write("c.toml", format!("[[alarm.channel]]\n{keys}"));
        let said = home.error(&["--config", "c.toml", "follow", "--watch", "in"], 2);
        assert!(
            said.contains(cause) && said.contains("number 1") && !said.contains(TOKEN),
            "{said}"
        );
    }
}

#[test]
fn the_heartbeat_is_fetched_by_a_program_that_receives() {
    let (home, beats) = (Home::new(), Arc::new(Mutex::new(Vec::new())));
    let seen = beats.clone();
    let url = serve(move |request| {
        seen.lock().unwrap().push(request.path);
        respond(410, "no such check")
    });
    home.write("c.toml", format!("[alarm]\nheartbeat = '{url}/ping'"));
    let follow = Follow::start(&home, &["--config", "c.toml", "--watch", "in"]);
    assert!(
        follow
            .lines("follow.err", 1)
            .contains("heartbeat: the server answered 410 Gone no such check")
    );
    assert_eq!(beats.lock().unwrap()[0], "/ping");
}

#[test]
fn a_passing_failure_is_tried_again_and_any_other_is_given_up() {
    let (home, priorities) = (Home::new(), Arc::new(Mutex::new(Vec::new())));
    let seen = priorities.clone();
    let url = serve(move |request| {
        seen.lock().unwrap().push(request.headers["priority"].clone());
        respond(request.path[1..].parse().unwrap(), "")
    });
    let statuses = [200, 302, 400, 408, 429, 503];
    let channel = |status| {
        format!("[[alarm.channel]]\nkind = 'ntfy'\nname = '{status}'\nurl = '{url}/{status}'\n")
    };
    home.write("c.toml", statuses.map(channel).concat());
    let follow = Follow::start(&home, &["--config", "c.toml", "--watch", "in"]);
    home.write("in/a.xml", rain(Timestamp::now(), "43").xml());
    let states = || {
        let alarms = home.json(&["alarms", "--json"]);
        statuses.map(|status| {
            let name = status.to_string();
            let mut letters = alarms.first()?["channels"].as_array()?.iter();
            let letter = letters.find(|it| it["channel"] == name && it["tries"] != 0)?;
            letter["state"].as_str().map(String::from)
        })
    };
    eventually("each was tried", || states().iter().all(Option::is_some));
    follow.terminate();
    assert_eq!(
        states().map(Option::unwrap),
        ["delivered", "failed", "failed", "owed", "owed", "owed"]
    );
    assert!(priorities.lock().unwrap().iter().all(|priority| priority == "5"));
}
