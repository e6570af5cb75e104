//! The screen. [`app::App`] owns all state, `update` changes it and returns effects, and `draw` only reads.

mod app;
mod draw;
mod filter;
mod frame;
mod ime;
mod items;
mod keys;
mod list;
mod map;
mod map_colours;
mod overlay;
mod page;
mod reader;
mod row_times;
mod row_view;
mod scope;
mod slots;
mod summary;
mod terminal;
mod theme;
mod travel;
mod update;

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use crossterm::event::Event;
use jiff::Timestamp;
use tokio::sync::mpsc;
use tokio::time::{Instant, timeout_at};

use self::app::{App, Effect, Input};
use self::reader::{QueryService, QueryThread};
use self::terminal::TerminalScreen;
use self::theme::Theme;
use crate::alarm::{AlarmCommand, AlarmEvent};
use crate::archive::Archive;
use crate::config::Config;
use crate::lang::Lang;
use crate::session::{Session, SessionEvent, shutdown_signal};

/// The most waiting inputs that are handled before a frame is drawn.
const INPUTS_PER_FRAME: usize = 64;

/// A key that is held down repeats within this time.
const KEY_REPEAT: Duration = Duration::from_millis(50);

pub async fn run(mut session: Session, archive: &Path, config: &Config, lang: Lang) -> Result<()> {
    let result = show(&mut session, archive, config, lang).await;
    session.stop(drop).await.and(result)
}

async fn show(session: &mut Session, archive: &Path, config: &Config, lang: Lang) -> Result<()> {
    let mut end = std::pin::pin!(shutdown_signal()?);
    let snapshot = session.snapshot();
    let queries = QueryService::new(Archive::open(archive)?, snapshot.board.moment.drill, lang);
    let mut reader = QueryThread::spawn(queries)?;
    let mut screen = TerminalScreen::enter(config.screen.mouse)
        .context(lang.pick("端末を準備できません", "cannot set up the terminal"))?;
    let theme = Theme::from_environment(config.screen.ascii);
    let mut app = App::new(snapshot, config, lang, theme, Timestamp::now());
    app.log_file = crate::log::path();
    let mut events = terminal::events()?;
    let mut input = Some(Input::Resize(terminal::size()));
    let (mut last_key, mut held) = (None::<Instant>, None);
    loop {
        let waiting = std::iter::from_fn(|| events.try_recv().ok().map(Input::from));
        for input in input.take().into_iter().chain(waiting.take(INPUTS_PER_FRAME)) {
            for effect in app.update(input, Timestamp::now()) {
                match effect {
                    Effect::Ask(query) => reader.ask(query),
                    // If the engine's queue refuses the command, nothing changes, and the user can press the key again.
                    Effect::Command(command) => drop(session.command(command)),
                    Effect::WantOutlook(place) => session.want_outlook(&place),
                    Effect::Mute(until) => session.command_alarms(AlarmCommand::Mute(until)),
                    Effect::SeenFailures => session.command_alarms(AlarmCommand::Seen),
                    Effect::Repaint => screen.clear(),
                    Effect::Quit => return Ok(()),
                }
            }
        }
        if app.take_redraw() {
            screen.draw(&app)?;
        }
        if let Some(snapshot) = held.take() {
            input = Some(Input::Snapshot(snapshot));
            continue;
        }
        let pause = Duration::try_from(app.next_tick().duration_since(Timestamp::now()))
            .unwrap_or_default();
        let gone = || app.lang.pick("端末との接続が切れました", "the terminal is gone");
        input = tokio::select! {
            biased;
            () = &mut end => return Ok(()),
            event = events.recv() => {
                last_key = Some(Instant::now());
                Some(event.with_context(gone)?.into())
            }
            Some(answer) = reader.answers.recv() => Some(Input::Answer(answer.into())),
            () = tokio::time::sleep(pause) => Some(Input::Tick),
            event = session.next() => match event {
                Some(SessionEvent::Snapshot(snapshot)) => match next_key(&mut events, last_key).await {
                    Some(event) => {
                        (last_key, held) = (Some(Instant::now()), Some(snapshot));
                        Some(event.into())
                    }
                    None => Some(Input::Snapshot(snapshot)),
                },
                Some(SessionEvent::Notifications(notifications)) => Some(Input::Notifications(notifications)),
                Some(SessionEvent::Alarm(AlarmEvent::Heartbeat(cause))) => Some(Input::Heartbeat(cause)),
                Some(SessionEvent::Alarm(AlarmEvent::Raised(_))) if config.alarm.bell => screen.ring().map(|()| None)?,
                Some(_) => None,
                None => bail!(crate::session::ended_unexpectedly()),
            },
        };
    }
}

/// While keys come fast, a new board waits for the next one. Its lists are then made between two keys, and delay neither.
async fn next_key(events: &mut mpsc::Receiver<Event>, last_key: Option<Instant>) -> Option<Event> {
    let until = last_key.map(|last| last + KEY_REPEAT).filter(|until| *until > Instant::now())?;
    timeout_at(until, events.recv()).await.ok().flatten()
}

#[cfg(test)]
mod tests;
