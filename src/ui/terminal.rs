//! Taking over the terminal, and giving it back whatever happens.

use std::io::{BufWriter, Result, Stdout, Write, stdout};

use crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Size;

use tokio::sync::mpsc;

use super::app::App;

/// Restores the terminal when dropped.
pub struct Screen(Terminal<CrosstermBackend<BufWriter<Stdout>>>);

impl Screen {
    pub fn enter(mouse: bool) -> Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
            // A monitor that has lost a thread would go on showing a board that no longer moves.
            std::process::exit(101);
        }));
        let screen = Self(Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(
            1 << 16,
            stdout(),
        )))?);
        terminal::enable_raw_mode()?;
        execute!(stdout(), EnterAlternateScreen, terminal::Clear(terminal::ClearType::All))?;
        if mouse {
            execute!(stdout(), EnableMouseCapture)?;
        }
        Ok(screen)
    }

    pub fn size(&self) -> Result<Size> {
        self.0.size()
    }

    pub fn draw(&mut self, app: &App) -> Result<()> {
        let drawn = self.0.draw(|frame| {
            // An input method shows its candidates at the cursor.
            if let Some(cursor) = super::draw::draw(app, frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        });
        drawn.map(drop)
    }

    pub fn clear(&mut self) -> Result<()> {
        let area = self.size()?.into();
        self.0.resize(area)
    }

    pub fn ring(&mut self) -> Result<()> {
        self.0.backend_mut().write_all(b"\x07")?;
        self.0.backend_mut().flush()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

/// Keys, mouse and size, until the terminal is gone.
pub fn events() -> Result<mpsc::Receiver<Event>> {
    let (sender, events) = mpsc::channel(256);
    std::thread::Builder::new().name("input".into()).spawn(move || {
        while event::read().is_ok_and(|event| sender.blocking_send(event).is_ok()) {}
    })?;
    Ok(events)
}

/// Each step is tried, whether or not the terminal is still there to take it.
fn restore() {
    let _ = execute!(stdout(), DisableMouseCapture);
    let _ = execute!(stdout(), LeaveAlternateScreen, cursor::Show);
    let _ = terminal::disable_raw_mode();
}
