//! Tests of the drop folder, with and without file events.

mod feeders;

use std::fs::File;
use std::io::Write;
use std::sync::Arc;
use std::time::SystemTime;

use tempfile::{TempDir, tempdir};
use tokio::sync::watch;

use super::*;
use crate::clock::SystemClock;
use crate::sources::Running;
use crate::sources::testing::{Consumer, eventually, telegram};

fn put(path: impl AsRef<Path>, text: &str) {
    fs::create_dir_all(path.as_ref().parent().unwrap()).unwrap();
    fs::write(path, telegram(text)).unwrap();
}

fn set_modified(path: &Path, time: SystemTime) {
    File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
}

fn files_remembered(consumer: &Consumer) -> usize {
    consumer.record().checkpoints.keys().filter(|key| key.starts_with("file:")).count()
}

fn watch(root: &Path, consumer: &Consumer) -> Running {
    let archive = Some(root.join("archive.db"));
    let settings =
        SourceSettings { watch: vec![root.into()], archive, ..SourceSettings::default() };
    crate::sources::start(&settings, consumer.context.clone()).unwrap()
}

/// A folder that hears no events, like one on a network share, and is stepped by hand.
struct Share {
    folder: DropFolder,
    consumer: Consumer,
    now: Instant,
    dir: TempDir,
    _keep: (watch::Sender<bool>, tokio::runtime::Runtime),
}

impl Share {
    fn new() -> Self {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        let (dir, consumer) = (tempdir().unwrap(), Consumer::new());
        let (stop, stopped) = watch::channel(false);
        let SourceContext { events, .. } = consumer.context.clone();
        let mut handles = SourceHandles::new(events, Arc::new(SystemClock::new()), stopped);
        let handle = handles.open(SourceKind::Folder, "share", String::new());
        let runtime_handle = runtime.handle().clone();
        let (seen_files, mounts) =
            (SeenFiles::new(dir.path(), vec![]), Mounts::new(dir.path(), vec![]));
        let tree = Tree::new(seen_files, mounts, ArchiveFiles::default());
        let mut folder =
            DropFolder::new(dir.path().into(), tree, FsEvents::new(), handle, runtime_handle);
        folder.scan().unwrap();
        Self { folder, consumer, now: Instant::now(), dir, _keep: (stop, runtime) }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    /// Looks at the files that are due after this many milliseconds, with no scan.
    fn wait(&mut self, millis: u64) -> Vec<String> {
        self.now = self.now.max(Instant::now()) + Duration::from_millis(millis);
        while let Some((path, candidate)) = self.folder.tree.debounce.take_due(self.now) {
            self.folder.examine(&path, candidate, self.now).unwrap();
        }
        while !self.folder.readings.is_empty() {
            self.folder.advance_long_reads().unwrap();
        }
        self.folder.release_if_last().unwrap();
        self.consumer.texts()
    }
}

#[tokio::test]
async fn files_present_written_renamed_in_and_changed_are_delivered() {
    let (dir, outside, consumer) = (tempdir().unwrap(), tempdir().unwrap(), Consumer::new());
    put(dir.path().join("old/a.xml"), "present");
    let running = watch(dir.path(), &consumer);
    consumer.wait_for(1).await;
    put(dir.path().join("new/deep/b"), "written");
    put(dir.path().join("c.xml.part"), "renamed");
    fs::rename(dir.path().join("c.xml.part"), dir.path().join("c.xml")).unwrap();
    put(outside.path().join("moved/d.xml"), "in a moved folder");
    fs::rename(outside.path().join("moved"), dir.path().join("moved")).unwrap();
    put(dir.path().join("old/a.xml"), "changed");
    consumer.wait_for(5).await;
    running.stop().await;
    consumer.assert_each_once(["present", "written", "renamed", "in a moved folder", "changed"]);
    assert!(consumer.record().deliveries.iter().all(|delivery| !delivery.backfill));
}

#[tokio::test]
async fn a_restart_rereads_nothing_and_forgets_deleted_files() {
    let (dir, consumer) = (tempdir().unwrap(), Consumer::new());
    put(dir.path().join("a"), "a");
    put(dir.path().join("b"), "b");
    let running = watch(dir.path(), &consumer);
    consumer.wait_for(2).await;
    running.stop().await;
    fs::remove_file(dir.path().join("b")).unwrap();
    put(dir.path().join("c"), "c");
    let running = watch(dir.path(), &consumer);
    consumer.wait_for(3).await;
    assert_eq!(files_remembered(&consumer), 2);
    fs::remove_file(dir.path().join("a")).unwrap();
    eventually("a checkpoint to go", || files_remembered(&consumer) == 1).await;
    running.stop().await;
    consumer.assert_each_once(["a", "b", "c"]);
}

#[tokio::test]
async fn a_missing_folder_is_reported_and_read_whenever_it_appears() {
    let (dir, consumer) = (tempdir().unwrap(), Consumer::new());
    let root = dir.path().join("inbox");
    let running = watch(&root, &consumer);
    for round in 1..=2 {
        let health = consumer.wait_for_health(|health| health.down_since.is_some()).await;
        assert!(health.last_error.unwrap().1.contains("does not exist"));
        put(root.join("a"), &round.to_string());
        consumer.wait_for(round).await;
        consumer.wait_for_health(|health| health.down_since.is_none()).await;
        fs::remove_dir_all(&root).unwrap();
    }
    running.stop().await;
    consumer.assert_each_once(1..=2);
}

#[cfg(unix)]
#[tokio::test]
async fn litter_own_files_pipes_and_loops_are_passed_over() {
    use std::os::unix::fs::symlink;
    let (dir, outside, consumer) = (tempdir().unwrap(), tempdir().unwrap(), Consumer::new());
    let path = |name: &str| dir.path().join(name);
    for name in [".hidden", ".git/a", "a.crdownload", "archive.db", "archive.db-wal"] {
        put(path(name), name);
    }
    assert!(std::process::Command::new("mkfifo").arg(path("fifo")).status().unwrap().success());
    put(outside.path().join("target"), "linked");
    symlink(dir.path(), path("loop")).unwrap();
    symlink(path("self"), path("self")).unwrap();
    symlink(path("fifo"), path("link-to-fifo")).unwrap();
    symlink(path("archive.db"), path("link-to-archive")).unwrap();
    symlink(outside.path().join("target"), path("z")).unwrap();
    let running = watch(dir.path(), &consumer);
    consumer.wait_for(1).await;
    put(path("archive.db-shm"), "own");
    put(path(".git/b"), "hidden");
    put(path("last"), "last");
    consumer.wait_for(2).await;
    running.stop().await;
    consumer.assert_each_once(["linked", "last"]);
}

#[tokio::test]
async fn old_files_flow_through_a_small_queue_newest_first_and_end_without_more() {
    let (dir, consumer) = (tempdir().unwrap(), Consumer::lazy(64));
    for number in 0..1000 {
        let path = dir.path().join(format!("{number:04}"));
        put(&path, &number.to_string());
        set_modified(&path, SystemTime::now() - Duration::new(5000 - number, 1));
    }
    let running = watch(dir.path(), &consumer);
    consumer.wait_for(1000).await;
    running.stop().await;
    assert_eq!(consumer.texts(), (0..1000).rev().map(|n| n.to_string()).collect::<Vec<_>>());
    let record = consumer.record();
    assert_eq!(record.deliveries.iter().position(|delivery| !delivery.more), Some(999));
}

#[tokio::test]
async fn stopping_does_not_wait_for_a_full_queue() {
    let (dir, consumer) = (tempdir().unwrap(), Consumer::lazy(1));
    put(dir.path().join("a"), "a");
    let running = watch(dir.path(), &consumer);
    eventually("a full queue", || consumer.context.events.capacity() == 0).await;
    running.stop().await;
    assert_eq!(consumer.context.events.strong_count(), 1);
}

#[test]
fn a_half_written_file_waits_for_its_end_even_if_it_was_closed() {
    let mut share = Share::new();
    let path = share.path("a");
    fs::write(&path, "<Report>slow").unwrap();
    share.folder.look_at(&path, WriterState::Done).unwrap();
    let (path, candidate) = share.folder.tree.debounce.take_due(Instant::now()).unwrap();
    let early = candidate.since + Duration::from_millis(1500);
    share.folder.examine(&path, candidate, early).unwrap();
    assert!(share.folder.held.is_none());
    File::options().append(true).open(&path).unwrap().write_all(b"</Report>").unwrap();
    share.wait(2000);
    assert_eq!(share.wait(50), ["slow"]);
}

#[test]
fn a_file_that_stays_cut_off_is_delivered_and_again_when_mended() {
    let mut share = Share::new();
    fs::write(share.path("a"), "<Report>cut").unwrap();
    share.folder.scan().unwrap();
    assert_eq!(share.wait(3000), ["<Report>cut"]);
    put(share.path("a"), "mended");
    share.folder.scan().unwrap();
    assert_eq!(share.wait(50), ["<Report>cut", "mended"]);
}

#[test]
fn without_events_a_quick_scan_finds_new_files_and_a_scan_queues_no_old_ones() {
    let mut share = Share::new();
    put(share.path("sub/a"), "a");
    // As if the folder had been listed a clock tick earlier.
    set_modified(&share.path("sub/a"), SystemTime::now() - Duration::new(1, 1));
    let other = Fingerprint::of(&fs::metadata(share.path("sub/a")).unwrap());
    share.folder.tree.folders.values_mut().for_each(|fingerprint| *fingerprint = other);
    share.folder.quick_scan().unwrap();
    assert_eq!(share.wait(3000), ["a"]);
    share.folder.scan().unwrap();
    assert_eq!(share.folder.tree.debounce.len(), 0);
}

#[test]
fn a_coarse_time_does_not_hide_a_rewrite_of_the_same_size() {
    let mut share = Share::new();
    let (path, second) = (share.path("a"), SystemTime::UNIX_EPOCH + Duration::from_secs(1 << 30));
    put(&path, "one");
    set_modified(&path, second);
    share.folder.scan().unwrap();
    let (path, candidate) = share.folder.tree.debounce.take_due(Instant::now()).unwrap();
    share.folder.examine(&path, candidate, candidate.since).unwrap();
    assert_eq!(share.folder.tree.seen_files.visit(&path).unwrap().fingerprint, None);
    put(&path, "two");
    set_modified(&path, second);
    share.wait(3000);
    assert_eq!(share.wait(3000), ["one", "two"]);
    assert!(share.folder.tree.seen_files.visit(&path).unwrap().fingerprint.is_some());
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf_8_stay_apart() {
    use std::os::unix::ffi::OsStrExt;
    let mut share = Share::new();
    for name in [b"\x89\xce", b"\x8a\xce"] {
        put(share.dir.path().join(std::ffi::OsStr::from_bytes(name)), "same");
    }
    share.folder.scan().unwrap();
    share.wait(3000);
    assert_eq!(files_remembered(&share.consumer), 2);
}
