//! Sources and channels on loopback that do not work.

use super::*;
use crate::follow::Follow;
use crate::server::{respond, serve};

/// Nothing can listen on port 0.
const DEAD: &str = "127.0.0.1:0";

#[test]
fn dead_sources_also_as_another_program_tells_of_them() {
    let home = Home::new();
    let url = serve(|request| match &*request.path {
        "/s1.xml" => respond(503, ""),
        "/s2.xml" => respond(200, "<html>"),
        "/s3.xml" => respond(200, "<feed><a></b></feed>"),
        _ => respond(404, ""),
    });
    let feeds = [1, 2, 3, 4].map(|number| format!("{url}/s{number}.xml"));
    home.write("key", "secret");
    home.write("in/a.xml", "hello");
    home.write("s6", "");
    home.write(
        "c.toml",
        format!(
            "[sources]\nfeeds = {:?}\nwatch = ['in', 's6', 's7']\nvolcano_list = '{url}/list'\n\
             [sources.dmdata]\nkey_file = 'key'\nbase_url = '{url}'",
            [&feeds[..], &[format!("http://{DEAD}/s5.xml")]].concat()
        ),
    );
    let log = std::fs::File::create(home.path("log")).unwrap();
    let child = home.command(&["follow", "--config", "c.toml", "--lang", "ja"]).stderr(log).spawn();
    let follow = Follow::of(&home, child.unwrap());
    let all = ["s1", "s2", "s3", "s4", "s5", "s6", "s7", "dmdata"];
    let tells_of_all = |said: &str| all.iter().all(|name| said.contains(&format!(" {name} ")));
    eventually("every source was told of", || {
        let said = follow.lines("log", 1);
        tells_of_all(&said) && said.contains("volcanoes") && said.contains("a.xml")
    });
    let status = |lang| text(&home.run(&["status", "--lang", lang]).stderr);
    eventually("the archive had their health", || tells_of_all(&status("en")));
    assert_own_english(&status("en"));
    assert_japanese(&status("ja"), "");
    follow.terminate();
    let said = std::fs::read_to_string(home.path("log")).unwrap();
    println!("{said}");
    assert_japanese(&said, "volcanoes");
}

#[test]
fn sources_that_cannot_start() {
    let home = Home::new();
    home.write("empty", "");
    for keys in ["key_file = 'none'", "key_file = 'empty'", "classifications = []", ""] {
        home.write("c.toml", format!("[sources.dmdata]\nbase_url = 'http://{DEAD}'\n{keys}"));
        let mut command = home.command(&["follow", "--config", "c.toml", "--lang", "ja"]);
        assert_japanese(
            &text(&command.env_remove("DMDATA_API_KEY").output().unwrap().stderr),
            keys,
        );
    }
    let output = home.command(&["follow", "--feed", "a.xml", "--lang", "ja"]).output().unwrap();
    assert_japanese(&text(&output.stderr), "");
}

#[test]
fn dead_channels() {
    let home = Home::new();
    let url = serve(|_| respond(500, ""));
    let mute = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mute_url = format!("http://{}", mute.local_addr().unwrap());
    for keys in [
        format!("webhook = '{url}'"),
        format!("webhook = '{}'\ntimeout = 1", url.replace("http", "https")),
        format!("webhook = 'http://{DEAD}'"),
        format!("webhook = '{mute_url}'\ntimeout = 1"),
        "command = 'false'".into(),
        "command = './none'".into(),
        format!(
            "[[alarm.channel]]\nkind = 'email'\nurl = 'smtp://{DEAD}'\nfrom = 'a@example.org'\nto = 'b@example.org'"
        ),
    ] {
        home.write("c.toml", format!("[alarm]\n{keys}"));
        let said = home.error(&["--config", "c.toml", "--lang", "ja", "alarm-test"], 1);
        println!("{said}");
        assert_japanese(&said, "");
    }
}

#[test]
fn a_channels_failure_is_kept_in_both_languages_and_json_has_the_english() {
    let home = Home::new();
    home.write("c.toml", format!("alarm.webhook = '{}'", serve(|_| respond(404, ""))));
    let follow = Follow::start(&home, &["--watch", "in", "--config", "c.toml", "--lang", "ja"]);
    let mut minute = 0;
    // What lies in the folder at a first start is no news.
    eventually("the alarm failed", || {
        minute += 1;
        let time =
            Timestamp::now() - SignedDuration::from_hours(1) + SignedDuration::from_secs(minute);
        home.write(
            &format!("in/{minute}.xml"),
            rain(time, ["03", "03>"][minute as usize % 2]).xml(),
        );
        home.out(&["alarms", "--lang", "ja"]).contains("サーバーの応答は 404")
    });
    follow.terminate();
    assert!(home.out(&["alarms"]).contains("the server answered 404"));
    assert!(
        home.out(&["alarms", "--json", "--lang", "ja"])
            .contains("\"reason\":\"the server answered 404 Not Found\"")
    );
}
