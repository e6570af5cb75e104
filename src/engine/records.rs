//! Finds the stored records of the engine and the sources that cannot be decoded.

use super::folder_coverage::FolderCoverage;
use super::health_tracker::COVERAGE_PREFIX;
use super::{ChangeEntry, ChangeSet, my_places};
use crate::archive::{Archive, BadRecord, Error, StoredRecord, Table};
use crate::sources::{BadCheckpoint, CHECKPOINT_PREFIXES, Health, bad_checkpoint};

/// Notifications always pass here, because `alarm` checks them.
pub fn check_record(record: &StoredRecord) -> Result<(), BadRecord> {
    match record.table {
        Table::Changes => record.decode::<ChangeEntry>().map(drop),
        Table::Health => record.decode::<Health>().map(drop),
        Table::News => record.decode::<ChangeSet>().map(drop),
        Table::Ledger => check_checkpoint(record),
        Table::Meta | Table::Subscriptions => record.decode(),
        Table::Letters => Ok(()),
    }
}

fn check_checkpoint(record: &StoredRecord) -> Result<(), BadRecord> {
    let (key, value) = (&record.key, record.json.as_deref().unwrap_or(""));
    if key.starts_with(COVERAGE_PREFIX) {
        return record.decode::<FolderCoverage>().map(drop);
    }
    if key.starts_with(my_places::PREFIX) && ![my_places::ON, my_places::OFF].contains(&value) {
        return Err(record.as_bad(false));
    }
    bad_checkpoint(key, value)
        .map_or(Ok(()), |bad| Err(record.as_bad(bad == BadCheckpoint::Progress)))
}

/// Call before the sources start, since a source replaces its bad checkpoints.
pub fn bad_checkpoints(archive: &Archive) -> Result<Vec<BadRecord>, Error> {
    let mut bad = Vec::new();
    for prefix in CHECKPOINT_PREFIXES.into_iter().chain([COVERAGE_PREFIX, my_places::PREFIX]) {
        bad.extend(
            archive.checkpoint_records(prefix)?.iter().filter_map(|it| check_checkpoint(it).err()),
        );
    }
    Ok(bad)
}
