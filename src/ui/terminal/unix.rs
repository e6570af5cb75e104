//! Reads a Unix terminal's bytes and its changes of size. crossterm's reader is not used, because it
//! takes the rest of a sequence that was cut after ESC for keys.

use std::io::{ErrorKind, Read, Result, stdin};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use crossterm::event::Event;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::mpsc::Sender;

use super::decoder::{Decoded, Decoder};
use super::{background, resized, send};

pub fn start(events: Sender<Event>) -> Result<()> {
    let mut resizes = signal(SignalKind::window_change())?;
    // Weak, so that the channel closes when the terminal is gone.
    let weak = events.downgrade();
    tokio::spawn(async move {
        while resizes.recv().await.is_some()
            && let Some(events) = weak.upgrade()
            && events.send(resized()).await.is_ok()
        {}
    });
    let (sender, chunks) = sync_channel(16);
    std::thread::Builder::new().name("input".into()).spawn(move || read(&sender))?;
    std::thread::Builder::new().name("decoder".into()).spawn(move || decode(&chunks, &events))?;
    background::ask()
}

fn read(chunks: &SyncSender<Vec<u8>>) {
    let mut bytes = [0; 4096];
    loop {
        match stdin().read(&mut bytes) {
            Ok(count @ 1..) if chunks.send(bytes[..count].to_vec()).is_ok() => {}
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            // Another program has left the terminal non-blocking.
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                std::thread::sleep(Duration::from_millis(20))
            }
            _ => return,
        }
    }
}

fn decode(chunks: &Receiver<Vec<u8>>, events: &Sender<Event>) {
    let mut decoder = Decoder::default();
    loop {
        let decoded = match chunks.recv_timeout(decoder.timeout().unwrap_or(Duration::MAX)) {
            Ok(bytes) => decoder.feed(&bytes),
            Err(RecvTimeoutError::Timeout) => decoder.time_out(),
            Err(RecvTimeoutError::Disconnected) => return,
        };
        let burst = decoded.into_iter().filter_map(|decoded| match decoded {
            Decoded::Event(event) => Some(event),
            // A change of size has the whole screen drawn again.
            Decoded::Reply(text) => background::learn(&text).then(resized),
        });
        if !send(burst.collect(), events) {
            return;
        }
    }
}
