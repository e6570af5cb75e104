//! Reading a file once its writer is done, and delivering it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::memory::{Stamp, Version};
use super::tree::Tree;
use super::waiting::{self, Candidate, SETTLE, Writer};
use super::{Folder, GLANCE};
use crate::file;
use crate::lang::{Lang, Phrase, phrase};
use crate::sources::outlet::Stopped;
use crate::sources::shape::Shape;
use crate::sources::{Delivery, Note};

/// After sending this much, wait until it has been taken: the queue counts events, not bytes.
const MAX_IN_FLIGHT: u64 = 16 << 20;

/// Longer than the roughest file time, which is FAT's two seconds.
const COARSE_TICK: Duration = Duration::from_millis(2100);

impl Folder {
    /// Reads the file if its writer seems to be done, and lets it wait if not.
    pub(super) fn examine(
        &mut self,
        path: PathBuf,
        found: Candidate,
        now: Instant,
    ) -> Result<(), Stopped> {
        let stamp_now = |tree: &Tree| tree.file_at(&path).map(|metadata| Stamp::of(&metadata));
        let Some(stamp) = stamp_now(&self.tree) else { return Ok(()) };
        let (writer, since) = match found.writer {
            writer if found.stamp == stamp => (writer, found.since),
            Writer::Busy => (Writer::Busy, now),
            _ => (Writer::Unknown, now),
        };
        let candidate = Candidate { writer, stamp, since };
        let shape = waiting::shape_of(&path, stamp.size).unwrap_or(Shape::Unknown);
        let ripe = since + writer.patience(shape);
        if ripe > now {
            self.tree.waiting.put(path, candidate, ripe.min(now + GLANCE / 4));
            return Ok(());
        }
        self.make_room(stamp.size)?;
        let content = read(&path, stamp.size);
        if stamp_now(&self.tree) != Some(stamp) {
            self.tree.waiting.put(path, candidate, now + SETTLE);
            return Ok(());
        }
        let may_change_unseen = stamp.is_coarse() && now < since + COARSE_TICK;
        if may_change_unseen {
            self.tree.waiting.put(path.clone(), candidate, since + COARSE_TICK);
        }
        let may_read_later = content.is_err() && stamp.size <= file::MAX_BYTES as u64;
        self.offer(&path, content, Some(stamp).filter(|_| !may_change_unseen && !may_read_later))
    }

    /// Delivers the content, unless it is what the file held before.
    fn offer(
        &mut self,
        path: &Path,
        content: Result<Vec<u8>, Phrase>,
        stamp: Option<Stamp>,
    ) -> Result<(), Stopped> {
        let mut crc = flate2::Crc::new();
        crc.update(content.as_deref().unwrap_or_else(|error| error.text(Lang::En).as_bytes()));
        let version = Version { stamp, sum: crc.sum() };
        let known = self.tree.memory.meet(path);
        let receipt = Some(self.tree.memory.remember(path, version));
        if known.is_some_and(|known| known.sum == version.sum) {
            return self.send_notes(receipt.filter(|_| known != Some(version)));
        }
        self.release(true)?;
        let (source, origin) = (self.outlet.health.name.clone(), path.display().to_string());
        self.held =
            Some(Delivery { source, origin, content, backfill: false, more: false, receipt });
        Ok(())
    }

    pub(super) fn release(&mut self, more: bool) -> Result<(), Stopped> {
        let Some(delivery) = self.held.take() else { return Ok(()) };
        self.runtime.block_on(self.outlet.deliver(Delivery { more, ..delivery }))
    }

    pub(super) fn send_notes(
        &mut self,
        notes: impl IntoIterator<Item = Note>,
    ) -> Result<(), Stopped> {
        for Note { key, value } in notes {
            // A note must not overtake the receipt of the same file.
            let receipt = self.held.as_mut().and_then(|held| held.receipt.as_mut());
            match receipt.filter(|receipt| receipt.key == key) {
                Some(receipt) => receipt.value = value,
                None => self.runtime.block_on(self.outlet.note(key, value))?,
            }
        }
        Ok(())
    }

    fn make_room(&mut self, size: u64) -> Result<(), Stopped> {
        if self.in_flight.saturating_add(size) > MAX_IN_FLIGHT {
            if size > MAX_IN_FLIGHT {
                self.release(false)?;
            }
            while !self.outlet.is_drained() {
                if self.outlet.is_stopped() {
                    return Err(Stopped);
                }
                std::thread::sleep(Duration::from_millis(2));
            }
            self.in_flight = 0;
        }
        self.in_flight += size.min(file::MAX_BYTES as u64);
        Ok(())
    }
}

fn read(path: &Path, size: u64) -> Result<Vec<u8>, Phrase> {
    let bytes =
        File::open(path).and_then(|it| file::read_up_to(it.take(size), size, file::MAX_BYTES));
    bytes.map_err(|error| Phrase::new("ファイルを読めません", "cannot read the file").because(error))?.ok_or_else(|| {
        let (size, limit) = (size.div_ceil(1 << 20), file::MAX_BYTES >> 20);
        phrase!("ファイルが {size} MiB あり、上限の {limit} MiB を超えています。分割するか展開してください", "the file is {size} MiB, over the limit of {limit} MiB; split or unpack it")
    })
}
