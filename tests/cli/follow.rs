//! `follow`, its alarms, and a feed from end to end.

use std::process::Child;
use std::sync::{Arc, Mutex};

use super::server::{Request, respond, serve};
use super::*;

pub struct Follow<'a> {
    home: &'a Home,
    pub child: Child,
}

impl<'a> Follow<'a> {
    pub fn start(home: &'a Home, args: &[&str]) -> Self {
        assert!(
            args.contains(&"--watch") || args.contains(&"--feed"),
            "without a source it would go to JMA"
        );
        let file = |name| std::fs::File::create(home.path(name)).expect("a log");
        let child = home
            .command(&["follow"])
            .args(args)
            .stdout(file("follow.out"))
            .stderr(file("follow.err"))
            .spawn();
        Self::of(home, child.expect("follow starts"))
    }

    pub fn of(home: &'a Home, child: Child) -> Self {
        Self { home, child }
    }

    /// Waits for so many lines of one of its files.
    #[track_caller]
    pub fn lines(&self, name: &str, count: usize) -> String {
        let read = || std::fs::read_to_string(self.home.path(name)).unwrap_or_default();
        eventually(&format!("{name} had {count} lines"), || read().matches('\n').count() >= count);
        read()
    }

    pub fn terminate(mut self) {
        signal(self.child.id(), "TERM");
        assert_eq!(self.child.wait().expect("it ends").code(), Some(0));
    }
}

impl Drop for Follow<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

const LOG_ALARMS: &str = "[alarm]\nmax_age_hours = 0\ncommand = ['sh', '-c', 'cat >> alarms']";

#[test]
fn it_prints_each_change_raises_the_grave_ones_and_ends_cleanly() {
    let home = Home::new();
    home.write("c.toml", LOG_ALARMS);
    let follow = Follow::start(&home, &["--config", "c.toml", "--watch", "in"]);
    for (count, step) in (1..).zip(["10", "10>43", "43>03", "03>"]) {
        home.write(&format!("in/{count}.xml"), rain(at(count as i64), step).xml());
        follow.lines("follow.out", count);
    }
    home.write("in/bad.xml", "<html>");
    eventually("the bad file was reported", || follow.lines("follow.err", 1).contains("bad.xml"));
    follow.lines("alarms", 1);
    follow.terminate();

    let changes = json_lines(&std::fs::read_to_string(home.path("follow.out")).unwrap());
    assert_eq!(
        changes.iter().map(|it| it["change"].as_str().unwrap()).collect::<Vec<_>>(),
        ["issued", "raised", "lowered", "lifted"]
    );
    assert_eq!(
        (&changes[1]["list"], &changes[1]["before"]["severity"], &changes[3]["after"]),
        (&"warnings".into(), &"advisory".into(), &Value::Null)
    );
    let alarms = json_lines(&std::fs::read_to_string(home.path("alarms")).unwrap());
    assert_eq!(alarms.iter().map(|alarm| &alarm["changes"][0]).collect::<Vec<_>>(), [&changes[1]]);
}

#[test]
fn a_hook_that_hangs_is_reported_and_holds_nothing_up() {
    let home = Home::new();
    home.write("c.toml", "[alarm]\ncommand = ['sleep', '600']\ntimeout = 1");
    assert!(home.error(&["--config", "c.toml", "alarm-test"], 1).contains("timed out"));
    home.write("c.toml", "[alarm]\nmax_age_hours = 0\ncommand = ['sleep', '600']\ntimeout = 600");
    let follow = Follow::start(&home, &["--config", "c.toml", "--watch", "in"]);
    for (count, step) in (1..).zip(["03", "43", "33"]) {
        home.write(&format!("in/{count}.xml"), rain(at(count as i64), step).xml());
        assert_eq!(follow.lines("follow.out", count).lines().count(), count);
    }
    follow.terminate();
}

/// A feed on loopback that lists the telegrams given so far, and counts how often they are fetched.
#[derive(Clone, Default)]
pub struct Feed(Arc<Mutex<Vec<Listed>>>);

type Listed = (Vec<u8>, usize);

impl Feed {
    pub fn serve(&self) -> String {
        let feed = self.clone();
        let answer = move |request: Request| {
            feed.answer(&request.path).map_or(respond(404, ""), |it| respond(200, it))
        };
        serve(answer) + "/extra.xml"
    }

    fn answer(&self, path: &str) -> Option<Vec<u8>> {
        let (mut telegrams, now) = (self.0.lock().ok()?, Timestamp::now());
        if path == "/extra.xml" {
            let entry = |n| {
                format!(
                    "<entry><title>気象警報・注意報（Ｒ０６）（大雨）</title><id>urn:{n}</id><updated>{now}</updated><link href=\"/{n}\"/></entry>"
                )
            };
            let entries: String = (0..telegrams.len()).map(entry).collect();
            return Some(format!("<feed xmlns=\"http://www.w3.org/2005/Atom\"><updated>{now}</updated>{entries}</feed>").into());
        }
        let (bytes, fetched) = telegrams.get_mut(path[1..].parse::<usize>().ok()?)?;
        *fetched += 1;
        Some(bytes.clone())
    }

    pub fn publish(&self, draft: &Draft) {
        self.0.lock().expect("the feed").push((draft.xml(), 0));
    }
}

#[test]
fn a_feed_fills_the_board_quietly_and_with_a_folder_makes_one_change_and_one_alarm() {
    let (home, feed) = (Home::new(), Feed::default());
    home.write("c.toml", LOG_ALARMS);
    feed.publish(&rain(at(0), "03"));
    let url = feed.serve();
    let args = ["--config", "c.toml", "--poll", "1", "--watch", "in", "--feed", &url];
    let stored = |count| {
        eventually("the telegrams were stored", || home.json(&["history", "--json"]).len() == count)
    };
    let follow = Follow::start(&home, &args);
    stored(1);
    feed.publish(&rain(at(5), "43"));
    home.write("in/same.xml", rain(at(5), "43").xml());
    follow.lines("alarms", 1);
    feed.publish(&rain(at(1), "33"));
    stored(3);
    follow.terminate();
    assert_eq!(
        ["follow.out", "alarms"]
            .map(|name| std::fs::read_to_string(home.path(name)).unwrap().lines().count()),
        [1, 1]
    );

    let follow = Follow::start(&home, &args);
    feed.publish(&rain(at(9), "43>"));
    assert!(follow.lines("follow.out", 1).contains("lifted"));
    follow.terminate();
    assert_eq!(
        feed.0.lock().unwrap().iter().map(|(_, fetched)| *fetched).collect::<Vec<_>>(),
        [1, 1, 1, 1]
    );
}
