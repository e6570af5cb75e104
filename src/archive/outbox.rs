//! The outbox: changes that may raise an alarm, the notifications made from them, and the channels' leases.

use jiff::{SignedDuration, Timestamp};
use rusqlite::{Connection, OptionalExtension, Params, params};

use super::error::damaged;
use super::pack::pack;
use super::records::lossy_text;
use super::{Archive, Error, Seq, StoredRecord, Table, from_millis, millis};
use crate::hazards::Id;

/// A program that dies blocks its channel for this long.
pub const LEASE: SignedDuration = SignedDuration::from_secs(15);
/// An entry waits this long for a channel that no running program has.
const ENTRIES_KEPT: SignedDuration = SignedDuration::from_hours(7 * 24);
const NOTIFICATIONS_KEPT: i64 = 20_000;

/// What one telegram changed. The JSON is opaque to the archive.
pub struct OutboxEntry {
    pub cause: Id,
    pub json: Vec<u8>,
}

/// One alarm for one channel.
pub struct SavedNotification {
    pub alarm: String,
    pub channel: String,
    pub is_pending: bool,
    pub progress: u32,
    pub json: String,
    pub changes: Option<String>,
}

pub enum OutboxWrite {
    /// A new subscription starts where the channel's other subscriptions are, or else at the next entry.
    Subscribe {
        key: String,
        channel: String,
    },
    Advance {
        key: String,
        through: Seq,
    },
    Notification(SavedNotification),
    /// Takes or renews the lease, unless another program holds it.
    Lease {
        channel: String,
        holder: String,
        now: Timestamp,
    },
    Release {
        channel: String,
        holder: String,
    },
}

fn run(db: &Connection, sql: &str, values: impl Params) -> rusqlite::Result<()> {
    db.prepare_cached(sql)?.execute(values).map(drop)
}

pub(super) fn append(db: &Connection, entry: &OutboxEntry) -> rusqlite::Result<()> {
    let packed = pack(&entry.json).map_err(|_| damaged())?;
    let sql = "INSERT INTO news SELECT NULL, received, ?2 FROM originals WHERE id = ?1";
    run(db, sql, params![entry.cause.as_ref() as &str, packed])?;
    let sql =
        "DELETE FROM news WHERE received < (SELECT received FROM originals WHERE id = ?1) - ?2";
    run(db, sql, params![entry.cause.as_ref() as &str, ENTRIES_KEPT.as_millis() as i64])
}

pub(super) fn store(db: &Connection, write: &OutboxWrite) -> rusqlite::Result<()> {
    match write {
        OutboxWrite::Subscribe { key, channel } => {
            let sql = "INSERT OR IGNORE INTO subscriptions VALUES (?1, ?2, coalesce(
                (SELECT max(through) FROM subscriptions WHERE channel = ?2), (SELECT max(seq) FROM news), 0))";
            run(db, sql, [key, channel])
        }
        OutboxWrite::Advance { key, through } => {
            let sql = "UPDATE subscriptions SET through = max(through, ?2) WHERE key = ?1";
            run(db, sql, params![key, through])?;
            run(db, "DELETE FROM news WHERE seq <= (SELECT min(through) FROM subscriptions)", [])
        }
        OutboxWrite::Notification(SavedNotification {
            alarm,
            channel,
            is_pending,
            progress,
            json,
            changes,
        }) => {
            let sql =
                "INSERT INTO letters VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT DO UPDATE
                       SET owed = ?3, progress = ?4, json = ?5, changes = ?6 WHERE progress < ?4";
            run(db, sql, params![alarm, channel, is_pending, progress, json, changes])?;
            let sql =
                "DELETE FROM letters WHERE seq <= (SELECT max(seq) FROM letters) - ?1 AND NOT owed";
            run(db, sql, [NOTIFICATIONS_KEPT])
        }
        OutboxWrite::Lease { channel, holder, now } => {
            if holder_of(db, channel, *now)?.is_some_and(|other| other != *holder) {
                return Ok(());
            }
            let until = millis(*now) + LEASE.as_millis() as i64;
            let sql = "INSERT OR REPLACE INTO leases VALUES (?1, ?2, ?3)";
            run(db, sql, params![channel, holder, until])
        }
        OutboxWrite::Release { channel, holder } => {
            run(db, "DELETE FROM leases WHERE channel = ?1 AND holder = ?2", [channel, holder])
        }
    }
}

/// A lease that ends too far ahead is from before the clock was set back.
fn holder_of(db: &Connection, channel: &str, now: Timestamp) -> rusqlite::Result<Option<String>> {
    db.prepare_cached(
        "SELECT holder FROM leases WHERE channel = ?1 AND until - ?2 BETWEEN 1 AND 2 * ?3",
    )?
    .query_row(params![channel, millis(now), LEASE.as_millis() as i64], |row| row.get(0))
    .optional()
}

impl Archive {
    pub fn has_subscriptions(&self) -> Result<bool, Error> {
        self.read(|db| db.prepare_cached("SELECT 1 FROM subscriptions")?.exists([]))
    }

    /// A subscription's next entry that is also after `after`: its number, when its telegram came, and the record.
    pub fn next_outbox_entry(
        &self,
        key: &str,
        after: Seq,
    ) -> Result<Option<(Seq, Timestamp, StoredRecord)>, Error> {
        let sql = format!("SELECT {}, seq, received FROM news
                   WHERE seq > max(?2, (SELECT through FROM subscriptions WHERE key = ?1)) ORDER BY seq LIMIT 1", Table::News.columns());
        let entry = |row: &rusqlite::Row<'_>| {
            Ok((row.get(3)?, from_millis(row.get(4)?), StoredRecord::read(Table::News, row)?))
        };
        self.read(|db| db.prepare_cached(&sql)?.query_row(params![key, after], entry).optional())
    }

    pub fn has_notification(&self, alarm: &str, channel: &str) -> Result<bool, Error> {
        let sql = "SELECT 1 FROM letters WHERE alarm = ?1 AND channel = ?2";
        self.read(|db| db.prepare_cached(sql)?.exists([alarm, channel]))
    }

    /// The channel's pending notifications, each with its changes, oldest first.
    pub fn pending_notifications(
        &self,
        channel: &str,
    ) -> Result<Vec<(StoredRecord, Option<String>)>, Error> {
        let columns = Table::Letters.columns();
        let sql = format!(
            "SELECT {columns}, changes FROM letters WHERE channel = ?1 AND owed ORDER BY seq"
        );
        let notification = |row: &rusqlite::Row<'_>| {
            let has_changes = row.get_ref(3)? != rusqlite::types::ValueRef::Null;
            let changes = has_changes.then(|| lossy_text(row, 3)).transpose()?;
            Ok((StoredRecord::read(Table::Letters, row)?, changes))
        };
        self.read(|db| db.prepare_cached(&sql)?.query_map([channel], notification)?.collect())
    }

    /// All pending notifications and the `latest` newest, oldest first.
    pub fn notifications(&self, latest: u32) -> Result<Vec<StoredRecord>, Error> {
        let columns = Table::Letters.columns();
        let sql = format!(
            "SELECT {columns}, seq FROM letters WHERE seq > (SELECT max(seq) FROM letters) - ?1
             UNION SELECT {columns}, seq FROM letters INDEXED BY letters_owed WHERE owed ORDER BY 4"
        );
        let notification = |row: &rusqlite::Row<'_>| StoredRecord::read(Table::Letters, row);
        self.read(|db| db.prepare_cached(&sql)?.query_map([latest], notification)?.collect())
    }

    pub fn lease_holder(&self, channel: &str, now: Timestamp) -> Result<Option<String>, Error> {
        self.read(|db| holder_of(db, channel, now))
    }
}
