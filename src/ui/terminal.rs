//! Sets up the terminal, reads its events, and restores it on exit or panic.

use std::io::{BufWriter, Result, Stdout, Write, stdout};
use std::time::Duration;

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
    Event,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};
use tokio::sync::mpsc;

use super::app::App;
use super::ime;

/// Events that came together are passed on together, up to this many.
const LONGEST_BURST: usize = 256;

/// Restores the terminal when dropped.
pub struct TerminalScreen {
    terminal: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    /// The last frame, and its cursor.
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
        let screen = Self { terminal: Terminal::new(backend)?, last_frame: Default::default() };
        terminal::enable_raw_mode()?;
        execute!(stdout(), EnterAlternateScreen, terminal::Clear(terminal::ClearType::All))?;
        #[expect(clippy::let_underscore_must_use, reason = "the old Windows console works without")]
        let _ = execute!(stdout(), EnableBracketedPaste);
        if mouse {
            execute!(stdout(), EnableMouseCapture)?;
        }
        Ok(screen)
    }

    pub fn size(&self) -> Result<Size> {
        self.terminal.size()
    }

    /// Writes nothing if the frame is unchanged.
    pub fn draw(&mut self, app: &App) -> Result<()> {
        let mut buffer = Buffer::empty(app.size.into());
        let cursor = super::draw::draw(app, &mut buffer);
        if (&buffer, cursor) == (&self.last_frame.0, self.last_frame.1) {
            return Ok(());
        }
        self.terminal.draw(|frame| {
            // The terminal may have been resized again since the app was told.
            for position in frame.area().intersection(buffer.area).positions() {
                frame.buffer_mut()[position] = buffer[position].clone();
            }
            // An input method shows its candidates at the cursor.
            if let Some(cursor) = cursor {
                frame.set_cursor_position(cursor);
            }
        })?;
        self.last_frame = (buffer, cursor);
        Ok(())
    }

    pub fn clear(&mut self) -> Result<()> {
        self.last_frame = Default::default();
        let area = self.size()?.into();
        self.terminal.resize(area)
    }

    pub fn ring(&mut self) -> Result<()> {
        self.terminal.backend_mut().write_all(b"\x07")?;
        self.terminal.backend_mut().flush()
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
    std::thread::Builder::new().name("input".into()).spawn(move || {
        let send = |event| sender.blocking_send(event).is_ok();
        while burst().is_ok_and(|burst| ime::with_words_joined(burst).into_iter().all(send)) {}
    })?;
    Ok(events)
}

/// Waits for an event, and takes those that came with it.
fn burst() -> Result<Vec<Event>> {
    let mut events = vec![event::read()?];
    while events.len() < LONGEST_BURST && event::poll(Duration::ZERO)? {
        events.push(event::read()?);
    }
    Ok(events)
}

/// Tries every step, even after one fails.
#[expect(clippy::let_underscore_must_use, reason = "the terminal may be gone")]
fn restore() {
    let _ = execute!(stdout(), DisableMouseCapture);
    let _ = execute!(stdout(), DisableBracketedPaste);
    let _ = execute!(stdout(), LeaveAlternateScreen, cursor::Show);
    let _ = terminal::disable_raw_mode();
}
