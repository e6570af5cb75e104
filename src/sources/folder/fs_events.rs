//! The operating system's file events. They make delivery quick, and the scans find whatever they miss.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::Duration;

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{Config, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::debounce::WriterState;
use crate::file_name::is_passed_over;

/// Something happened at a path. `None` only wakes the listener.
type FsEvent = Option<(PathBuf, WriterState)>;

pub struct FsEvents {
    sender: SyncSender<FsEvent>,
    receiver: Receiver<FsEvent>,
    lost: Arc<AtomicBool>,
}

impl FsEvents {
    pub fn new() -> Self {
        let (sender, receiver) = sync_channel(4096);
        Self { sender, receiver, lost: Arc::default() }
    }

    /// A function that ends [`Self::next`]'s wait.
    pub fn waker(&self) -> impl Fn() + use<> {
        let sender = self.sender.clone();
        // A full queue wakes the listener just as well.
        move || drop(sender.try_send(None))
    }

    #[expect(clippy::disallowed_methods, reason = "the wait has only run out")]
    pub fn next(&self, wait: Duration) -> FsEvent {
        self.receiver.recv_timeout(wait).ok().flatten()
    }

    /// Whether events have been lost since the last call.
    pub fn take_loss(&self) -> bool {
        self.lost.swap(false, Ordering::Relaxed)
    }

    /// Events come for as long as the returned watcher is kept.
    pub fn watch(&self, root: &Path) -> notify::Result<RecommendedWatcher> {
        let (sender, lost, wake) = (self.sender.clone(), self.lost.clone(), self.waker());
        let top = root.to_owned();
        let is_wanted = move |path: &PathBuf| {
            path.strip_prefix(&top).is_ok_and(|rest| !rest.iter().any(is_passed_over))
        };
        let handler = move |event: notify::Result<notify::Event>| {
            let all_passed_on = event.is_ok_and(|event| {
                let (complete, writer) = (!event.need_rescan(), writer_after(event.kind));
                let mut paths = event.paths.into_iter().filter(&is_wanted);
                complete && paths.all(|path| sender.try_send(Some((path, writer))).is_ok())
            });
            if !all_passed_on {
                lost.store(true, Ordering::Relaxed);
                wake();
            }
        };
        let kinds =
            (EventKindMask::CORE | EventKindMask::ACCESS_CLOSE) - EventKindMask::MODIFY_META;
        let config = Config::default().with_follow_symlinks(false).with_event_kinds(kinds);
        let mut watcher = RecommendedWatcher::new(handler, config)?;
        watcher.watch(root, RecursiveMode::Recursive)?;
        Ok(watcher)
    }
}

fn writer_after(kind: EventKind) -> WriterState {
    match kind {
        EventKind::Access(AccessKind::Close(AccessMode::Write))
        | EventKind::Modify(ModifyKind::Name(_))
        | EventKind::Remove(_) => WriterState::Done,
        // Only inotify reports the close that ends the writing.
        EventKind::Modify(ModifyKind::Data(_)) if cfg!(target_os = "linux") => WriterState::Busy,
        _ => WriterState::Unknown,
    }
}
