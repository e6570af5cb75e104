//! The drop folder. Each path in it is either read, passed over by a documented rule, or reported as unreadable, which
//! marks the source as down.
//!
//! The source has a thread of its own, since a network share can block any call.

mod content;
mod debounce;
mod fs_events;
mod mounts;
mod opening;
mod reading;
mod seen_files;
#[cfg(test)]
mod tests;
mod tree;

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tracing::trace;

use super::handle::{SourceHandle, SourceHandles, Stopped};
use super::{SourceContext, SourceKind, SourceSettings, checkpoints};
use crate::file::{ArchiveFiles, real_path};
use crate::file_name;
use crate::lang::{Phrase, phrase};
use debounce::{Burst, Candidate, SETTLE, WriterState};
use fs_events::FsEvents;
use mounts::Mounts;
use reading::{Held, OpenFile};
use seen_files::{Fingerprint, SeenFiles};
use tree::{Tree, WalkDepth, file_at, is_gone};

/// The shortest time between two quick scans, which check only the folders' own fingerprints.
const QUICK_SCAN: Duration = Duration::from_secs(1);
/// The shortest and longest time between two scans of every file.
const SCAN: (Duration, Duration) = (Duration::from_secs(3), Duration::from_secs(600));
/// File events that follow one another within this time are one burst.
const BURST_GAP: Duration = Duration::from_millis(50);

/// Starts the folder's thread. The future resolves when the thread has ended.
pub fn start(
    root: PathBuf,
    settings: &SourceSettings,
    context: &SourceContext,
    handles: &mut SourceHandles,
) -> Result<impl Future<Output = ()> + use<>, Phrase> {
    let location = root.display().to_string();
    let name = root.file_name().map_or("folder".into(), |name| name.to_string_lossy());
    let mut handle = handles.open(SourceKind::Folder, &name, location.clone());
    handle.health.is_default_inbox = settings.watches_default_inbox;
    let fs_events = FsEvents::new();
    let (stopped, wake) = (handle.stopped(), fs_events.waker());
    let (alive, ended) = oneshot::channel::<()>();
    let archive = settings.archive.as_deref().map(ArchiveFiles::of).unwrap_or_default();
    let (store, runtime) = (context.checkpoints.clone(), Handle::current());
    let work = move || {
        crate::process::yield_to_screen();
        let mut read =
            |prefix: String| runtime.block_on(checkpoints::read(&store, &prefix, &mut handle));
        let Ok(files) = read(SeenFiles::key_prefix(&root)) else { return };
        let Ok(mounts) = read(Mounts::key_prefix(&root)) else { return };
        let tree = Tree::new(SeenFiles::new(&root, files), Mounts::new(&root, mounts), archive);
        let Err(Stopped) = DropFolder::new(root, tree, fs_events, handle, runtime).run();
        drop(alive);
    };
    let thread = std::thread::Builder::new().name("folder".into());
    thread.spawn(work).map_err(|error| {
        phrase!("{location} を監視できません", "cannot watch {location}").because(error)
    })?;
    Ok(async move {
        stopped.await;
        wake();
        #[expect(clippy::let_underscore_must_use, reason = "the sender is only ever dropped")]
        let _ = ended.await;
    })
}

struct DropFolder {
    root: PathBuf,
    tree: Tree,
    fs_events: FsEvents,
    /// The watch, and the identity of the folder that it was set on.
    watch: Option<(notify::Result<notify::RecommendedWatcher>, FolderId)>,
    handle: SourceHandle,
    runtime: Handle,
    next_scan: Instant,
    next_quick_scan: Instant,
    last_scan_cost: Duration,
    /// When the last file event came, and its burst.
    last_event: Option<(Instant, Burst)>,
    /// The long reads under way.
    readings: Vec<OpenFile>,
    held: Option<Held>,
    in_flight: usize,
}

impl DropFolder {
    fn new(
        root: PathBuf,
        mut tree: Tree,
        fs_events: FsEvents,
        handle: SourceHandle,
        runtime: Handle,
    ) -> Self {
        tree.name = handle.name().to_owned();
        let now = Instant::now();
        Self {
            root,
            tree,
            fs_events,
            watch: None,
            handle,
            runtime,
            next_scan: now,
            next_quick_scan: now,
            last_scan_cost: Duration::ZERO,
            last_event: None,
            readings: Vec::new(),
            held: None,
            in_flight: 0,
        }
    }

    fn run(mut self) -> Result<std::convert::Infallible, Stopped> {
        while !self.handle.is_stopped() {
            self.runtime.block_on(self.handle.publish())?;
            let scan_due = self.next_scan.min(self.next_quick_scan);
            let now = Instant::now();
            let due =
                if self.readings.is_empty() { self.tree.debounce.next_due(now) } else { Some(now) };
            let mut wait =
                due.map_or(scan_due, |due| due.min(scan_due)).saturating_duration_since(now);
            // The bound keeps a writer that never pauses from starving the other work.
            for _ in 0..1024 {
                let Some((path, writer)) = self.fs_events.next(wait) else { break };
                self.look_at(&path, writer)?;
                wait = Duration::ZERO;
            }
            self.step(Instant::now())?;
        }
        Err(Stopped)
    }

    /// Runs the scan that is due, examines one file, and reads a slice of each long read.
    fn step(&mut self, now: Instant) -> Result<(), Stopped> {
        if self.fs_events.take_loss() {
            self.scan_soon();
        }
        if now >= self.next_scan {
            self.scan()?;
        } else if now >= self.next_quick_scan {
            self.quick_scan()?;
        }
        if let Some((path, candidate)) = self.tree.debounce.take_due(now) {
            self.examine(&path, candidate, now)?;
        }
        self.advance_long_reads()?;
        self.release_if_last()?;
        // A single pending file is not shown, which would cost two health events for each file.
        let pending = self.tree.debounce.len() + self.readings.len();
        self.handle.health.pending = if pending > 1 { pending } else { 0 };
        Ok(())
    }

    fn scan_soon(&mut self) {
        self.next_scan = self.next_scan.min(Instant::now() + self.last_scan_cost * 4);
    }

    /// Looks at a path at which something may have changed.
    fn look_at(&mut self, path: &Path, writer: WriterState) -> Result<(), Stopped> {
        if self.tree.folders.contains_key(path) || path == self.root {
            // A folder was removed or moved. A new root may have the old one's inode number.
            if writer == WriterState::Done {
                self.watch.take_if(|_| path == self.root);
                self.scan_soon();
            }
            return Ok(());
        }
        match file_at(path) {
            Ok(Some(file)) => {
                let now = Instant::now();
                let recent = self.last_event.filter(|(at, _)| now - *at < BURST_GAP);
                let burst = recent.map_or_else(|| self.tree.debounce.new_burst(), |(_, it)| it);
                self.last_event = Some((now, burst));
                let candidate =
                    Candidate { writer, fingerprint: Fingerprint::of(&file), since: now, burst };
                let due = if writer == WriterState::Done { now } else { now + SETTLE };
                self.tree.queue(path, candidate, due);
            }
            Ok(None) if path.is_dir() && !path.is_symlink() => {
                self.tree.walk(path, WalkDepth::Everything)
            }
            outcome => {
                let is_gone = outcome.as_ref().is_err_and(is_gone);
                self.tree.record_outcome(path, outcome);
                let forgotten = is_gone.then(|| self.tree.seen_files.forget(path)).flatten();
                self.send_checkpoints(forgotten)?;
            }
        }
        Ok(())
    }

    /// Makes sure that the folder exists and is watched, and reports it if not.
    fn attach(&mut self) -> bool {
        let identity = match identity_of(&self.root) {
            Ok(identity) => identity,
            Err(error) => {
                self.watch = None;
                self.report_down(root_fault(&error));
                return false;
            }
        };
        if self.watch.as_ref().is_none_or(|(_, watched)| *watched != identity) {
            self.watch = Some((self.fs_events.watch(&self.root), identity));
            self.next_scan = Instant::now();
            let above = [self.root.clone(), real_path(&self.root)];
            above.iter().flat_map(|it| it.ancestors()).for_each(|it| self.tree.mounts.record(it));
        }
        true
    }

    fn report_down(&mut self, cause: Phrase) {
        let health = &self.handle.health;
        if health.down_since.is_none() || health.last_error.as_ref().is_none_or(|e| e.1 != cause) {
            self.handle.failed(cause);
        }
    }

    /// Marks the source as down while a share is unmounted or a path cannot be read, and as working otherwise.
    fn report_state(&mut self) -> Result<(), Stopped> {
        if let Some(point) = self.tree.mounts.unmounted().first() {
            let point = file_name::display(point);
            self.report_down(phrase!(
                "{point} のマウントが外れています",
                "{point} is no longer mounted"
            ));
        } else if let Some((path, error)) = self.tree.unreadable.first_key_value() {
            let path = file_name::display(path);
            self.report_down(phrase!("{path} を読めません", "cannot read {path}").because(error));
        } else {
            self.handle.succeeded();
        }
        let unsaved = std::mem::take(&mut self.tree.mounts.unsaved);
        self.send_checkpoints(unsaved)
    }

    /// Lists the folders that have changed. Without file events, this finds a new file within seconds.
    fn quick_scan(&mut self) -> Result<(), Stopped> {
        let started = Instant::now();
        self.next_quick_scan = started + QUICK_SCAN;
        if !self.attach() {
            return Ok(());
        }
        let changed = self.tree.changed_folders();
        let check_time = started.elapsed();
        for folder in changed {
            self.tree.walk(&folder, WalkDepth::NewNames);
        }
        for path in self.tree.unreadable.keys().cloned().collect::<Vec<_>>() {
            match self.tree.folders.contains_key(&path) {
                true => self.tree.walk(&path, WalkDepth::Everything),
                false => self.look_at(&path, WriterState::Unknown)?,
            }
        }
        let pause = check_time * 1000 + (started.elapsed() - check_time) * 200;
        self.next_quick_scan = Instant::now() + pause.clamp(QUICK_SCAN, QUICK_SCAN * 10);
        self.report_state()
    }

    fn scan(&mut self) -> Result<(), Stopped> {
        let attached = self.attach();
        let started = Instant::now();
        self.next_scan = started + SCAN.0;
        if !attached {
            return Ok(());
        }
        self.tree.folders.clear();
        self.tree.logged.retain(|path| path.symlink_metadata().is_ok());
        self.tree.seen_files.begin_scan();
        self.tree.walk(&self.root, WalkDepth::Everything);
        self.handle.health.notice = match &self.watch {
            Some((Err(error), _)) => Some(phrase!(
                "ファイルの変更通知を使えないため、検知が遅くなります",
                "no file events, so slower: {error}"
            )),
            _ => None,
        };
        // Checked after the walk, during which a share can go away.
        let is_complete = self.tree.mounts.unmounted().is_empty() && self.root.is_dir();
        if is_complete {
            let gone = self.tree.seen_files.end_scan(self.tree.unreadable.keys());
            self.send_checkpoints(gone)?;
        }
        // Scans take a 400th of the time. The cheaper of the last two counts, since the machine may have been busy.
        let cost = started.elapsed();
        trace!("{}: scanned the folder in {cost:.1?}", self.handle.name());
        let pause = cost.min(self.last_scan_cost) * 400;
        (self.next_scan, self.last_scan_cost) =
            (Instant::now() + pause.clamp(SCAN.0, SCAN.1), cost);
        self.report_state()
    }
}

/// Why the drop folder itself cannot be read.
fn root_fault(error: &io::Error) -> Phrase {
    match error.kind() {
        ErrorKind::NotFound => Phrase::new(
            "フォルダがありません。できしだい読み込みます",
            "the folder does not exist; it is read once it does",
        ),
        ErrorKind::NotADirectory => Phrase::new(
            "これはファイルです。それが入っているフォルダを指定してください",
            "this is a file; name the folder that holds it",
        ),
        _ => Phrase::new("フォルダを読めません", "cannot read the folder").because(error),
    }
}

/// Tells a folder from another that has taken its place, as when a share is mounted.
type FolderId = (u64, u64);

fn identity_of(folder: &Path) -> io::Result<FolderId> {
    fs::read_dir(folder)?;
    let metadata = fs::metadata(folder)?;
    #[cfg(unix)]
    let identity = {
        use std::os::unix::fs::MetadataExt;
        (metadata.dev(), metadata.ino())
    };
    #[cfg(not(unix))]
    let identity = {
        let created =
            metadata.created().ok().and_then(|at| at.duration_since(std::time::UNIX_EPOCH).ok());
        created.map_or((0, 0), |at| (at.as_secs(), at.subsec_nanos().into()))
    };
    Ok(identity)
}
