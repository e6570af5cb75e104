//! Saving an archive whose files were deleted, moved or replaced while it was open.
//!
//! The open connection can still read everything. Once the contents are at the archive's path again,
//! the other connections of the process reopen that path. Until then they refuse writes.

use std::fs::{self, File, Metadata};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use jiff::Timestamp;

use super::draft::Draft;
use super::error::Cause;
use super::{Archive, Error, permissions};
use crate::file::{FileId, OpenArchive, if_found, logs_of, real_path, with_suffix};
use crate::lang::{Phrase, phrase};
use crate::time::jst;

/// After a failure, this many steps pass before the next attempt.
const STEPS_BETWEEN_ATTEMPTS: u32 = 30;

/// The id, length and time of another file at the archive's path.
type Replacement = (FileId, u64, SystemTime);

pub struct Rescuer {
    archive: Archive,
    /// The main file's owner and mode.
    access: Metadata,
    loss: Option<Loss>,
}

struct Loss {
    replacement: Option<Replacement>,
    /// For how many steps `replacement` has not changed.
    steps: u32,
    /// Where the contents were saved, if they could not be merged into the replacement.
    set_aside: Option<PathBuf>,
}

impl Rescuer {
    pub fn new(path: &Path) -> Result<Self, Error> {
        let archive = Archive::open(path)?;
        let access = path.metadata().map_err(|error| Error::from_io(path, error))?;
        Ok(Self { archive, access, loss: None })
    }

    /// Call this once a second. A rescue starts once the path has not changed for one step, since somebody may still be
    /// moving files. The last step does not wait.
    pub fn step(&mut self, is_last: bool) {
        self.archive.recover();
        let Some(file) = self.archive.file.clone().filter(|file| file.is_lost()) else {
            self.loss = None;
            return;
        };
        match self.rescue_if_due(&file, is_last) {
            Ok(false) => {}
            result => file.set_rescue(&result.map(drop)),
        }
        self.archive.recover();
        self.loss.take_if(|_| !self.archive.is_lost());
    }

    /// Why the archive's contents are not at its path, if they are not.
    pub fn failure(&self) -> Option<Phrase> {
        self.archive.rescue_failure().filter(|_| self.archive.is_lost())
    }

    fn rescue_if_due(&mut self, file: &OpenArchive, is_last: bool) -> Result<bool, Phrase> {
        let path = real_path(&self.archive.path);
        let io = |error| Error::from_io(&path, error).phrase();
        if self.archive.is_read_only().map_err(|error| error.phrase())? {
            // A read-only user leaves the rescue to a writer, and then reopens the path.
            return Ok(true);
        }
        let replacement = replacement(&path, file).map_err(io)?;
        let is_new = self.loss.is_none();
        let loss = self.loss.get_or_insert(Loss { replacement: None, steps: 0, set_aside: None });
        loss.steps = if is_new || loss.replacement != replacement { 0 } else { loss.steps + 1 };
        loss.replacement = replacement;
        let is_due = is_last || loss.steps % STEPS_BETWEEN_ATTEMPTS == 1;
        // The main file may only have been moved. With the WAL written into it, it is complete by itself.
        let checkpoint = if is_new { self.archive.checkpoint("TRUNCATE") } else { Ok(()) };
        // The rescue itself does not need that checkpoint.
        if !is_due {
            return checkpoint.map(|()| false).map_err(|error| error.phrase());
        }
        // Every program on the archive tries this. The first makes the copy, and the others merge into it.
        let folder = path.parent().unwrap_or(&path);
        let folder_lock =
            fs::create_dir_all(folder).and_then(|()| File::open(folder)).map_err(io)?;
        folder_lock.lock().map_err(io)?;
        let is_put_back = (file.is_at(&path) || !path.try_exists().map_err(io)?)
            && self.put_back(file, &path).map_err(|error| error.phrase())?;
        // Until now, the old `-shm` file has kept other programs from opening the path.
        file.remove_logs().map_err(io)?;
        if !is_put_back {
            self.merge_or_set_aside(&path)?;
        }
        Ok(true)
    }

    /// Writes the contents to `path` as a new file, because other connections still use the old file with the old WAL.
    /// Returns false if another program has put a file there meanwhile.
    fn put_back(&self, file: &OpenArchive, path: &Path) -> Result<bool, Error> {
        let draft = self.copy_beside(path)?;
        let (replaces, [wal, _]) = (file.is_at(path), logs_of(path));
        if replaces || !path.exists() {
            if_found(fs::remove_file(&wal)).map_err(|error| Error::from_io(&wal, error))?;
        }
        match draft.finish(replaces) {
            Err(error) if error.cause == Cause::FileExists && !replaces => Ok(false),
            finished => finished.map(|()| true),
        }
    }

    fn merge_or_set_aside(&mut self, path: &Path) -> Result<(), Phrase> {
        let merged = Archive::open(path).and_then(|mut other| other.merge(&self.archive));
        let Err(error) = merged else { return Ok(()) };
        let saved = match self.loss.as_ref().and_then(|loss| loss.set_aside.clone()) {
            Some(saved) => saved,
            None => {
                let time = jst(Timestamp::now(), "%Y%m%d-%H%M%S");
                let saved = with_suffix(path, &format!(".saved-{time}"));
                let copied = self.copy_beside(&saved).and_then(|draft| draft.finish(false));
                copied.map_err(|second| error.phrase().and(second.phrase()))?;
                self.loss.iter_mut().for_each(|loss| loss.set_aside = Some(saved.clone()));
                saved
            }
        };
        let saved = saved.display();
        Err(error.phrase().and(phrase!(
            "元のアーカイブは {saved} に保存しました",
            "the former archive is saved in {saved}"
        )))
    }

    fn copy_beside(&self, to: &Path) -> Result<Draft, Error> {
        let draft = Draft::beside(to)?;
        draft.copy(&self.archive.db, &self.archive.path)?;
        permissions::copy_access(&self.access, &draft.file).map_err(|it| Error::from_io(to, it))?;
        Ok(draft)
    }
}

fn replacement(path: &Path, file: &OpenArchive) -> std::io::Result<Option<Replacement>> {
    let describe = || {
        let metadata = path.metadata()?;
        Ok((FileId::of(path)?, metadata.len(), metadata.modified()?))
    };
    if file.is_at(path) { Ok(None) } else { if_found(describe()) }
}
