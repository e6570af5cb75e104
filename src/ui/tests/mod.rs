//! The whole screen over a real engine and archive, with the threads left out.

mod behaviour;
mod certainty;
mod events;
mod handover;
mod input;
mod map_rule;
mod maps;
mod pages;
mod places;
mod robustness;
mod rules;
mod town;
mod wall;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Size;

use super::app::{App, Effect, Input};
use super::reader::{Query, QueryService};
use super::theme::{Depth, Theme};
use crate::config::Config;
use crate::engine::Engine;
use crate::places::Site;
use crate::present::layout::char_width;
use crate::synthetic;
use crate::testing::*;

struct TestApp {
    folder: tempfile::TempDir,
    engine: Engine,
    queries: QueryService,
    app: App,
    now: Timestamp,
    config: Config,
    has_quit: bool,
}

impl TestApp {
    fn new(lang: Lang, size: (u16, u16)) -> Self {
        Self::on_board(lang, size, false)
    }

    /// A screen that has received one telegram.
    fn with(lang: Lang, size: (u16, u16), draft: Draft) -> Self {
        let mut rig = Self::new(lang, size);
        rig.drop_in(draft);
        rig
    }

    fn on_board(lang: Lang, size: (u16, u16), drill: bool) -> Self {
        let (folder, archive) = scratch_archive();
        let engine =
            Engine::new(Archive::open(archive.path()).unwrap(), drill, Vec::new(), at(0)).unwrap();
        let theme = Theme { depth: Depth::True, ascii: false };
        let app = App::new(engine.snapshot(at(0)), &Config::default(), lang, theme, at(0));
        let queries = QueryService::new(archive, drill, lang);
        let mut rig = Self {
            folder,
            engine,
            queries,
            app,
            now: at(0),
            config: Config::default(),
            has_quit: false,
        };
        rig.restart_screen(lang, size, false);
        rig
    }

    /// The demo, played to the height of its storm.
    fn in_a_storm() -> Self {
        Self::in_the_demo(66)
    }

    fn in_the_demo(seconds: u64) -> Self {
        let mut rig = Self::on_board(Lang::En, (80, 24), true);
        for cue in
            synthetic::script(at(0)).into_iter().take_while(|cue| cue.after.as_secs() <= seconds)
        {
            let delivery =
                Delivery { backfill: cue.after.is_zero(), ..delivery(&cue.name, cue.xml) };
            rig.now = at(0) + cue.after;
            rig.engine.receive(vec![Event::Delivery(delivery)], rig.now);
        }
        rig.wait(SignedDuration::from_mins(2));
        rig
    }

    /// Starts again with this configuration and these sites, each a name, a group and a place.
    fn configure(&mut self, toml: &str, sites: &[(&str, &str, &str)]) {
        let site = |(name, group, place): &(&str, &str, &str)| Site {
            name: (*name).into(),
            group: (!group.is_empty()).then(|| (*group).into()),
            place: resolve(place).unwrap(),
        };
        self.config = Config::parse(toml).unwrap();
        self.config.set_sites(Vec::from_iter(sites.iter().map(site)));
        let archive = Archive::open(&self.folder.path().join("archive.db")).unwrap();
        self.engine.finish(self.now);
        self.engine =
            Engine::new(archive, false, self.config.places.configured(), self.now).unwrap();
        self.app.live = self.engine.snapshot(self.now);
        self.restart_screen(self.app.lang, (self.app.size.width, self.app.size.height), false);
    }

    fn restart_screen(&mut self, lang: Lang, (width, height): (u16, u16), ascii: bool) {
        let archive = Archive::open(&self.folder.path().join("archive.db")).unwrap();
        self.queries = QueryService::new(archive, self.app.live.board.moment.drill, lang);
        let theme = Theme { depth: Depth::True, ascii };
        self.app = App::new(self.app.live.clone(), &self.config, lang, theme, self.now);
        self.input(Input::Resize(Size { width, height }));
    }

    fn input(&mut self, input: Input) {
        for effect in self.app.update(input, self.now) {
            match effect {
                // These would write into the working folder.
                Effect::Ask(query) if query.is_task() => {}
                Effect::Ask(query) => {
                    let answer = self.queries.answer(query);
                    self.input(Input::Answer(answer.into()));
                }
                Effect::Command(command) => {
                    self.engine.command(command);
                    self.wait(SignedDuration::ZERO);
                }
                Effect::Quit => self.has_quit = true,
                _ => {}
            }
        }
    }

    fn wait(&mut self, time: SignedDuration) {
        self.now += time;
        self.engine.tick(self.now);
        // The second tick stores the changes that the first has found.
        self.engine.tick(self.now);
        while self.engine.has_tasks(self.now) && self.engine.do_task(self.now) {}
        let snapshot = self.engine.snapshot(self.now);
        let is_same = snapshot.is_same(&self.app.live);
        self.input(if is_same { Input::Tick } else { Input::Snapshot(snapshot.into()) });
    }

    fn receive(&mut self, event: Event) {
        self.engine.receive(vec![event], self.now);
        self.wait(SignedDuration::ZERO);
    }

    fn drop_in(&mut self, draft: Draft) {
        self.receive(arrival(&draft));
    }

    /// Each character is a key; ⏎ ⎋ ⇥ and the arrows stand for theirs.
    fn press(&mut self, keys: &str) -> String {
        for key in keys.chars() {
            let code = match key {
                '⏎' => KeyCode::Enter,
                '⎋' => KeyCode::Esc,
                '⇥' => KeyCode::Tab,
                '⌫' => KeyCode::Backspace,
                '←' => KeyCode::Left,
                '→' => KeyCode::Right,
                '↑' => KeyCode::Up,
                '↓' => KeyCode::Down,
                '⇞' => KeyCode::PageUp,
                '⇟' => KeyCode::PageDown,
                key => KeyCode::Char(key),
            };
            self.input(Input::Key(KeyEvent::new(code, KeyModifiers::NONE)));
        }
        self.text()
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) {
        self.input(Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
    }

    fn buffer(&self) -> Buffer {
        let mut buffer = Buffer::empty(self.app.size.into());
        super::draw::draw(&self.app, &mut buffer);
        buffer
    }

    fn text(&self) -> String {
        text_of(&self.buffer())
    }
}

/// The buffer as a terminal shows it: a wide character hides the cell after it.
pub fn text_of(buffer: &Buffer) -> String {
    let row = |y| {
        let (mut row, mut x) = (String::new(), 0);
        while x < buffer.area.width {
            row += buffer[(x, y)].symbol();
            x += buffer[(x, y)].symbol().chars().map(char_width).sum::<usize>() as u16;
        }
        row.trim_end().to_owned() + "\n"
    };
    (0..buffer.area.height).map(row).collect()
}

/// Asserts that one line has all of `parts`, in order.
#[track_caller]
fn assert_line(screen: &str, parts: &[&str]) {
    let has = |line: &str| {
        parts.iter().try_fold(line, |rest, part| Some(rest.split_once(part)?.1)).is_some()
    };
    assert!(screen.lines().any(has), "no line has {parts:?}:\n{screen}");
}
