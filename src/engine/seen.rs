//! Marking changes seen, taking that back, and following what other programs mark.

use std::collections::HashSet;
use std::sync::Arc;

use jiff::Timestamp;

use super::change_log::{ChangeEntry, ChangeLog};
use crate::archive::{Archive, BadRecord, Error, MarksRead, SavedChange, Write};

pub struct SeenTracker {
    drill: bool,
    /// How far the stored marks have been read.
    read: Option<MarksRead>,
    /// What this program last marked seen, without what anyone has marked since.
    undoable: Vec<Arc<ChangeEntry>>,
    /// Whether another program's marking has left nothing to undo.
    pub is_undo_lost: bool,
}

impl SeenTracker {
    pub fn new(drill: bool) -> Self {
        Self { drill, read: None, undoable: Vec::new(), is_undo_lost: false }
    }

    fn names(&self, changes: &[Arc<ChangeEntry>]) -> Vec<(String, String)> {
        changes.iter().map(|it| it.names(self.drill)).collect()
    }

    /// With `all`, the user has seen the whole board, which ends the other programs' chance to undo.
    pub fn mark_seen(
        &mut self,
        log: &mut ChangeLog,
        changes: Vec<Arc<ChangeEntry>>,
        all: bool,
    ) -> Write {
        log.mark_seen(&changes);
        let write = Write::Seen { changes: self.names(&changes), all };
        // A second press, with nothing left to mark, can still be undone.
        if !changes.is_empty() {
            (self.undoable, self.is_undo_lost) = (changes, false);
        }
        write
    }

    pub fn undo(&mut self, log: &mut ChangeLog) -> Write {
        let changes = std::mem::take(&mut self.undoable);
        log.mark_unseen(&changes);
        Write::Unseen(self.names(&changes))
    }

    /// Drops the marks that have become history.
    pub fn expire(&self, log: &mut Arc<ChangeLog>, now: Timestamp) -> Option<Write> {
        let old = Some(log.old_marks(now)).filter(|it| !it.is_empty())?;
        Arc::make_mut(log).mark_seen(&old);
        Some(Write::Seen { changes: self.names(&old), all: false })
    }

    /// Call when the archive is another file, so that all is read again.
    pub fn restart(&mut self) {
        self.read = None;
    }

    /// Applies what the other programs have written since the last call. Returns the records that are damaged.
    pub fn read(
        &mut self,
        archive: &Archive,
        log: &mut Arc<ChangeLog>,
    ) -> Result<Vec<BadRecord>, Error> {
        let (mut stored, mut bad) = (Vec::new(), Vec::new());
        let read =
            archive.marks_since(self.read, self.drill, |record, state| match record.decode() {
                Ok(entry) => stored.push((Arc::<ChangeEntry>::new(entry), state)),
                Err(record) => bad.push(record),
            })?;
        if self.read.replace(read).is_none() {
            *log = log.emptied().into();
        }
        if !self.undoable.is_empty() {
            let marked: HashSet<_> = stored.iter().map(|(it, _)| it.change.row.key()).collect();
            self.undoable
                .retain(|it| !read.is_all_seen_by_other && !marked.contains(&it.change.row.key()));
            self.is_undo_lost = self.undoable.is_empty();
        }
        if !stored.is_empty() {
            Arc::make_mut(log).apply(stored);
        }
        Ok(bad)
    }
}
