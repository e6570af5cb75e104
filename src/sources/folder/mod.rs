//! The drop folder. It has a thread of its own, since a network share can block any call.

mod delivery;
mod hints;
mod memory;
mod names;
#[cfg(test)]
mod tests;
mod tree;
mod waiting;

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tokio::runtime::Handle;
use tokio::sync::oneshot;

use super::outlet::{Outlet, Outlets, Stopped};
use super::{Context, Delivery, Ledger, Settings, SourceKind};
use crate::lang::{Phrase, phrase};
use hints::Hints;
use memory::{Memory, Stamp};
use names::Filter;
pub use names::is_passed_over;
use tree::{Depth, Tree};
use waiting::{Candidate, SETTLE, Waiting, Writer};

/// The shortest time between two glances at the folders' own stamps.
const GLANCE: Duration = Duration::from_secs(1);
/// The shortest and longest time between two scans of every file.
const SCAN: (Duration, Duration) = (Duration::from_secs(3), Duration::from_secs(600));
/// Starts the thread. The future ends when it has.
pub fn start(
    root: PathBuf,
    settings: &Settings,
    context: &Context,
    outlets: &mut Outlets,
) -> Result<impl Future<Output = ()> + use<>, Phrase> {
    let location = root.display().to_string();
    let name = root.file_name().map_or("folder".into(), |name| name.to_string_lossy());
    let mut outlet = outlets.open(SourceKind::Folder, &name, location.clone());
    outlet.health.is_spare = settings.watches_spare;
    let hints = Hints::new();
    let (stopped, wake) = (outlet.stopped(), hints.waker());
    let (alive, ended) = oneshot::channel::<()>();
    let (ignore, ledger, runtime) =
        (settings.ignore.clone(), context.ledger.clone(), Handle::current());
    let work = move || {
        let Err(Stopped) = Folder::new(root, ignore, &*ledger, hints, outlet, runtime).run();
        drop(alive);
    };
    let thread = std::thread::Builder::new().name("folder".into());
    thread.spawn(work).map_err(|error| {
        phrase!("{location} を監視できません", "cannot watch {location}").because(error)
    })?;
    Ok(async move {
        stopped.await;
        wake();
        let _ = ended.await;
    })
}

struct Folder {
    root: PathBuf,
    ignore: Vec<PathBuf>,
    tree: Tree,
    hints: Hints,
    /// The watch, and the identity of the folder that it was set on.
    watch: Option<(notify::Result<notify::RecommendedWatcher>, Identity)>,
    outlet: Outlet,
    runtime: Handle,
    next_scan: Instant,
    next_glance: Instant,
    last_scan_cost: Duration,
    /// Kept back until it is known whether another follows.
    held: Option<Delivery>,
    in_flight: u64,
}

impl Folder {
    fn new(
        root: PathBuf,
        ignore: Vec<PathBuf>,
        ledger: &dyn Ledger,
        hints: Hints,
        outlet: Outlet,
        runtime: Handle,
    ) -> Self {
        let tree = Tree {
            filter: Filter::new(&root, &ignore),
            memory: Memory::load(&root, ledger),
            waiting: Waiting::default(),
            folders: Default::default(),
        };
        let now = Instant::now();
        Self {
            root,
            ignore,
            tree,
            hints,
            watch: None,
            outlet,
            runtime,
            next_scan: now,
            next_glance: now,
            last_scan_cost: Duration::ZERO,
            held: None,
            in_flight: 0,
        }
    }

    fn run(mut self) -> Result<std::convert::Infallible, Stopped> {
        while !self.outlet.is_stopped() {
            self.runtime.block_on(self.outlet.publish())?;
            let chores = self.next_scan.min(self.next_glance);
            let due = self.tree.waiting.next_due().map_or(chores, |due| due.min(chores));
            let mut wait = due.saturating_duration_since(Instant::now());
            // The bound keeps a writer that never pauses from starving the other work.
            for _ in 0..1024 {
                let Some((path, writer)) = self.hints.next(wait) else { break };
                self.heed(path, writer)?;
                wait = Duration::ZERO;
            }
            self.step(Instant::now())?;
        }
        Err(Stopped)
    }

    /// Does the chore that is due, and looks at one file.
    fn step(&mut self, now: Instant) -> Result<(), Stopped> {
        if self.hints.take_loss() {
            self.scan_soon();
        }
        if now >= self.next_scan {
            self.scan()?;
        } else if now >= self.next_glance {
            self.glance();
        }
        if let Some((path, candidate)) = self.tree.waiting.take_due(now) {
            self.examine(path, candidate, now)?;
        }
        let burst_goes_on = self.tree.waiting.next_due().is_some_and(|due| due <= Instant::now());
        if !burst_goes_on {
            self.release(false)?;
        }
        // One file passing through is not worth two reports.
        let waiting = self.tree.waiting.len();
        self.outlet.health.pending = if waiting > 1 { waiting } else { 0 };
        Ok(())
    }

    fn scan_soon(&mut self) {
        self.next_scan = self.next_scan.min(Instant::now() + self.last_scan_cost * 4);
    }

    fn heed(&mut self, path: PathBuf, writer: Writer) -> Result<(), Stopped> {
        let now = Instant::now();
        if self.tree.folders.contains_key(&path) || path == self.root {
            // A folder was removed or moved. A new root may have the old one's inode number.
            if writer == Writer::Done {
                self.watch.take_if(|_| path == self.root);
                self.scan_soon();
            }
            return Ok(());
        }
        match fs::symlink_metadata(&path) {
            Ok(metadata) if metadata.is_dir() => drop(self.tree.walk(&path, Depth::Everything)),
            Ok(metadata) => {
                let due = if writer == Writer::Done { now } else { now + SETTLE };
                let stamp = Stamp::of(&metadata);
                self.tree.waiting.put(path, Candidate { writer, stamp, since: now }, due);
            }
            Err(_) => {
                let gone = self.tree.memory.forget(&path);
                self.send_notes(gone)?;
            }
        }
        Ok(())
    }

    /// Makes sure that the folder exists and is watched, and reports it if not.
    fn attach(&mut self) -> bool {
        let identity = match identity_of(&self.root) {
            Ok(identity) => identity,
            Err(error) => {
                self.report_down(&error);
                return false;
            }
        };
        if self.watch.as_ref().is_none_or(|(_, watched)| *watched != identity) {
            self.tree.filter = Filter::new(&self.root, &self.ignore);
            self.watch = Some((self.hints.watch(&self.root, self.tree.filter.clone()), identity));
            self.next_scan = Instant::now();
        }
        true
    }

    fn report_down(&mut self, error: &io::Error) {
        self.watch = None;
        let cause = match error.kind() {
            ErrorKind::NotFound => Phrase::new(
                "フォルダがありません。できしだい読み込みます",
                "the folder does not exist; it is read once it does",
            ),
            ErrorKind::NotADirectory => Phrase::new(
                "これはファイルです。それが入っているフォルダを指定してください",
                "this is a file; name the folder that holds it",
            ),
            _ => Phrase::new("フォルダを読めません", "cannot read the folder").because(error),
        };
        let health = &self.outlet.health;
        if health.down_since.is_none() || health.last_error.as_ref().is_none_or(|e| e.1 != cause) {
            self.outlet.failed(cause);
        }
    }

    /// Finds new files within seconds where there are no events, however many old ones there are.
    fn glance(&mut self) {
        let started = Instant::now();
        self.next_glance = started + GLANCE;
        if !self.attach() {
            return;
        }
        let changed = self.tree.changed_folders();
        let glanced = started.elapsed();
        for folder in changed {
            self.tree.walk(&folder, Depth::NewNames);
        }
        let pause = glanced * 1000 + (started.elapsed() - glanced) * 200;
        self.next_glance = Instant::now() + pause.clamp(GLANCE, GLANCE * 10);
        self.outlet.succeeded();
    }

    fn scan(&mut self) -> Result<(), Stopped> {
        let attached = self.attach();
        let started = Instant::now();
        self.next_scan = started + SCAN.0;
        if !attached {
            return Ok(());
        }
        self.tree.folders.clear();
        self.tree.memory.begin_scan();
        let unlisted = self.tree.walk(&self.root, Depth::Everything);
        if let Some((_, error)) = unlisted.iter().find(|(path, _)| *path == self.root) {
            self.report_down(error);
            return Ok(());
        }
        self.outlet.health.caution = match (unlisted.first(), &self.watch) {
            (Some((path, error)), _) => {
                Some(phrase!("{} を読めません", "cannot read {}", path.display()).because(error))
            }
            (_, Some((Err(error), _))) => Some(phrase!(
                "ファイルの変更通知を使えないため、検知が遅くなります",
                "no file events, so slower: {error}"
            )),
            _ => None,
        };
        let unlisted: Vec<_> = unlisted.into_iter().map(|(path, _)| path).collect();
        let gone = self.tree.memory.end_scan(&unlisted);
        // Scanning gets a 400th of the time. One slow scan is more likely a busy machine.
        let cost = started.elapsed();
        let pause = cost.min(self.last_scan_cost) * 400;
        (self.next_scan, self.last_scan_cost) =
            (Instant::now() + pause.clamp(SCAN.0, SCAN.1), cost);
        self.outlet.succeeded();
        self.send_notes(gone)
    }
}

/// Tells a folder from another that has taken its place, as when a share is mounted.
type Identity = (u64, u64);

fn identity_of(folder: &Path) -> io::Result<Identity> {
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
