//! Sets up the terminal, reads its events, and restores it on exit or panic.

mod background;
#[cfg(unix)]
mod decoder;
#[cfg(unix)]
mod sequences;
#[cfg(unix)]
mod unix;
#[cfg(not(unix))]
mod windows;

use std::io::{BufWriter, Result, Stdout, Write, stdout};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event,
    KeyModifiers,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, queue};
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};
use tokio::sync::mpsc;

#[cfg(unix)]
use self::unix as reader;
#[cfg(not(unix))]
use self::windows as reader;
use super::app::App;
use super::ime;

/// Restores the terminal when dropped.
pub struct TerminalScreen {
    backend: CrosstermBackend<BufWriter<Stdout>>,
    /// The last frame, and its cursor. The frame has no cells after the screen was cleared.
    last_frame: (Buffer, Option<Position>),
}

impl TerminalScreen {
    pub fn enter(mouse: bool) -> Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
            // A monitor that has lost a thread would go on showing a board that no longer moves.
            std::process::exit(101);
        }));
        let backend = CrosstermBackend::new(BufWriter::with_capacity(1 << 16, stdout()));
        let screen = Self { backend, last_frame: Default::default() };
        terminal::enable_raw_mode()?;
        execute!(stdout(), EnterAlternateScreen, terminal::Clear(terminal::ClearType::All))?;
        #[expect(clippy::let_underscore_must_use, reason = "the old Windows console works without")]
        let _ = execute!(stdout(), EnableBracketedPaste);
        if mouse {
            execute!(stdout(), EnableMouseCapture)?;
        }
        Ok(screen)
    }

    /// Writes nothing if the frame is unchanged.
    pub fn draw(&mut self, app: &App) -> Result<()> {
        let mut buffer = Buffer::empty(app.size.into());
        let cursor = super::draw::draw(app, &mut buffer);
        if let Some(is_dark) = background::is_dark() {
            app.theme.fit_to_background(&mut buffer, is_dark);
        }
        if (&buffer, cursor) == (&self.last_frame.0, self.last_frame.1) {
            return Ok(());
        }
        if buffer.area != self.last_frame.0.area {
            queue!(self.backend, terminal::Clear(terminal::ClearType::All))?;
            self.last_frame.0 = Buffer::empty(buffer.area);
        }
        self.backend.draw(self.last_frame.0.diff(&buffer).into_iter())?;
        match cursor {
            // An input method shows its candidates at the cursor.
            Some(at) => execute!(self.backend, cursor::MoveTo(at.x, at.y), cursor::Show)?,
            None => execute!(self.backend, cursor::Hide)?,
        }
        self.last_frame = (buffer, cursor);
        Ok(())
    }

    /// The next frame is drawn whole, on an empty screen.
    pub fn clear(&mut self) {
        self.last_frame = Default::default();
    }

    pub fn ring(&mut self) -> Result<()> {
        self.backend.write_all(b"\x07")?;
        Write::flush(&mut self.backend)
    }
}

impl Drop for TerminalScreen {
    fn drop(&mut self) {
        restore();
    }
}

/// Keys, mouse and size, until the terminal is gone.
pub fn events() -> Result<mpsc::Receiver<Event>> {
    let (sender, events) = mpsc::channel(256);
    reader::start(sender)?;
    Ok(events)
}

/// A serial line or a container may report no size.
pub fn size() -> Size {
    let (columns, lines) = terminal::size().unwrap_or_default();
    let cells = |reported: u16, variable: &str, usual: u16| {
        let named = std::env::var(variable).ok().and_then(|text| text.parse().ok());
        [Some(reported), named].into_iter().flatten().find(|cells| *cells > 0).unwrap_or(usual)
    };
    Size::new(cells(columns, "COLUMNS", 80), cells(lines, "LINES", 24))
}

fn resized() -> Event {
    let Size { width, height } = size();
    Event::Resize(width, height)
}

/// Passes on events that came together. False if the monitor has ended.
fn send(mut burst: Vec<Event>, events: &mpsc::Sender<Event>) -> bool {
    // No key is bound with Alt. Windows reports AltGr, which types characters, as Ctrl with Alt.
    let is_alt = |held: KeyModifiers| held - KeyModifiers::SHIFT == KeyModifiers::ALT;
    burst.retain(|event| !matches!(event, Event::Key(key) if is_alt(key.modifiers)));
    ime::with_words_joined(burst).into_iter().all(|event| events.blocking_send(event).is_ok())
}

/// Tries every step, even after one fails.
#[expect(clippy::let_underscore_must_use, reason = "the terminal may be gone")]
fn restore() {
    let _ = execute!(stdout(), DisableMouseCapture);
    let _ = execute!(stdout(), DisableBracketedPaste);
    let _ = execute!(stdout(), LeaveAlternateScreen, cursor::Show);
    let _ = terminal::disable_raw_mode();
}
