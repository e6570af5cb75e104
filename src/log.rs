//! The log of `--verbose` and `HINOMI_LOG`. The other modules write to the log through `tracing`.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use jiff::Timestamp;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::file::{real_path, with_suffix};
use crate::lang::{Phrase, phrase};
use crate::text::printable;
use crate::time::jst;

/// A larger log file is renamed to `NAME.1`, which replaces the previous one.
const MAX_FILE_BYTES: u64 = 5_000_000;

static PATH: OnceLock<PathBuf> = OnceLock::new();

/// The log's file, if this process logs to a file.
pub fn path() -> Option<&'static Path> {
    PATH.get().map(PathBuf::as_path)
}

/// How much to log, or `None` for no log.
pub fn level(verbose: bool) -> Result<Option<Level>, Phrase> {
    let setting = std::env::var_os("HINOMI_LOG").unwrap_or_default();
    match &*setting.to_string_lossy().trim().to_ascii_lowercase() {
        "" | "0" | "off" => Ok(verbose.then_some(Level::DEBUG)),
        "1" | "on" | "debug" => Ok(Some(Level::DEBUG)),
        "trace" => Ok(Some(Level::TRACE)),
        _ => Err(phrase!(
            "HINOMI_LOG が {setting:?} です。off、debug、trace のどれかにしてください",
            "HINOMI_LOG is {setting:?}; give off, debug or trace"
        )),
    }
}

/// Passes each line to `print`, on the thread that logs the line.
pub fn start(level: Level, print: impl Fn(String) + Send + Sync + 'static) {
    let print = Arc::new(print);
    let lines = tracing_subscriber::fmt::layer().without_time().with_level(false);
    let lines = lines.with_target(false).with_writer(move || LineWriter(print.clone()));
    // The libraries' own events are left out, because they can hold addresses and keys.
    let own_events = Targets::new().with_target("hinomi", level);
    tracing_subscriber::registry().with(lines).with(own_events).init();
}

/// Logs to a file beside the archive.
pub fn start_file(level: Level, archive: &Path) -> Result<(), Phrase> {
    let path = with_suffix(&real_path(archive), ".log");
    append(&path, "", MAX_FILE_BYTES).map_err(|error| {
        phrase!("ログ {} に書き込めません", "cannot write the log {}", path.display())
            .because(error)
    })?;
    let (path, lost_lines) = (PATH.get_or_init(|| path), Mutex::new(0));
    start(level, move |mut line| {
        let mut lost = lost_lines.lock().unwrap_or_else(PoisonError::into_inner);
        if *lost > 0 {
            line.insert_str(0, &stamped(&format!("lines that could not be written: {lost}")));
        }
        *lost = append(path, &line, MAX_FILE_BYTES).map_or(*lost + 1, |()| 0);
    });
    Ok(())
}

/// Opens the file for each line, because another monitor may have renamed the file.
fn append(path: &Path, line: &str, max_bytes: u64) -> io::Result<()> {
    if path.metadata().is_ok_and(|it| it.len() + line.len() as u64 > max_bytes) {
        std::fs::rename(path, with_suffix(path, ".1"))?;
    }
    File::options().create(true).append(true).open(path)?.write_all(line.as_bytes())
}

/// A file's name can hold line breaks and escape sequences, so the message is made printable.
fn stamped(message: &str) -> String {
    format!("{} {}\n", jst(Timestamp::now(), "%Y-%m-%d %H:%M:%S%.3f"), printable(message.trim()))
}

/// `tracing` writes each event in one call.
struct LineWriter<F>(Arc<F>);

impl<F: Fn(String)> Write for LineWriter<F> {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        self.0(stamped(&String::from_utf8_lossy(event)));
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_log_keeps_its_newest_lines_in_two_files_of_bounded_size() {
    let folder = tempfile::tempdir().unwrap();
    for number in 1..=7 {
        append(&folder.path().join("a.log"), &format!("{number}\n"), 6).unwrap();
    }
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!([read("a.log.1"), read("a.log")], ["4\n5\n6\n", "7\n"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}
