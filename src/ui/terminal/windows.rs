//! Reads the Windows console, which gives whole events and no escape sequences.

use std::io::Result;
use std::time::Duration;

use crossterm::event::{self, Event};
use tokio::sync::mpsc::Sender;

use super::{resized, send};

/// Events that came together are passed on together, up to this many.
const LONGEST_BURST: usize = 256;

pub fn start(events: Sender<Event>) -> Result<()> {
    let work = move || while burst().is_ok_and(|burst| send(burst, &events)) {};
    std::thread::Builder::new().name("input".into()).spawn(work).map(drop)
}

/// Waits for an event, and takes those that came with it.
fn burst() -> Result<Vec<Event>> {
    let read = || event::read().map(|it| if it.is_resize() { resized() } else { it });
    let mut events = vec![read()?];
    while events.len() < LONGEST_BURST && event::poll(Duration::ZERO)? {
        events.push(read()?);
    }
    Ok(events)
}
