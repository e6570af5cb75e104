//! The records that the archive holds as JSON, and those among them that cannot be decoded.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row};
use serde::de::DeserializeOwned;

use super::pack::unpack;
use super::{Archive, Error, Inspection};
use crate::lang::{Lang, tr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Table {
    Changes,
    Health,
    Ledger,
    Letters,
    Meta,
    News,
    Subscriptions,
}

impl Table {
    const IN_FORMAT_1: [Self; 4] = [Self::Changes, Self::Health, Self::Ledger, Self::Meta];
    const OUTBOX: [Self; 3] = [Self::Letters, Self::News, Self::Subscriptions];

    /// The table's name, and the column that identifies a record.
    fn sql_names(self) -> (&'static str, &'static str) {
        match self {
            Self::Changes => ("changes", "seq"),
            Self::Health => ("health", "location"),
            Self::Ledger => ("ledger", "key"),
            Self::Letters => ("letters", "seq"),
            Self::Meta => ("meta", "key"),
            Self::News => ("news", "seq"),
            Self::Subscriptions => ("subscriptions", "key"),
        }
    }

    /// The first three columns of a query whose rows go to [`StoredRecord::read`].
    pub(super) fn columns(self) -> &'static str {
        match self {
            Self::Changes => "CAST(seq AS TEXT), json, 0",
            Self::Health => "location, iif(typeof(heartbeat) = 'integer' AND running IN (0, 1), json, NULL), 0",
            Self::Ledger => "key, value, 0",
            // A notification's changes are sent as they are stored, so they count as part of the record.
            Self::Letters => {
                "CAST(seq AS TEXT), iif(changes IS NULL OR json_valid(changes), json, NULL), owed"
            }
            Self::News => "CAST(seq AS TEXT), zstd, 1",
            // A position past its table's last number would skip what is still to come.
            Self::Meta => {
                "key, iif(key = 'digest_version' OR typeof(value) = 'integer' AND (key NOT LIKE '%judged_through'
                 OR value <= ifnull((SELECT seq + 0 FROM sqlite_sequence WHERE name = 'originals'), 0)), 'null', NULL),
                 key = 'judged_through'"
            }
            Self::Subscriptions => {
                "key, iif(typeof(through) = 'integer'
                 AND through <= ifnull((SELECT seq + 0 FROM sqlite_sequence WHERE name = 'news'), 0), 'null', NULL), 1"
            }
        }
    }
}

pub struct StoredRecord {
    pub table: Table,
    pub key: String,
    /// `None` if the stored value is no text, or does not unpack to one.
    pub json: Option<String>,
    /// Whether the record is in the outbox and still to be sent.
    is_pending: bool,
}

/// A record that cannot be decoded.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BadRecord {
    pub table: Table,
    pub key: String,
    /// Whether an alarm may be missed without this record.
    pub may_hide_alarm: bool,
}

impl StoredRecord {
    pub(super) fn read(table: Table, row: &Row<'_>) -> rusqlite::Result<Self> {
        let json = || -> Result<String, Box<dyn std::error::Error>> {
            let bytes = row.get_ref(1)?.as_bytes()?;
            Ok(String::from_utf8(if table == Table::News { unpack(bytes)? } else { bytes.into() })?)
        };
        #[expect(clippy::disallowed_methods, reason = "decoding then gives a `BadRecord`")]
        let json = json().ok();
        Ok(Self {
            table,
            key: lossy_text(row, 0)?,
            json,
            is_pending: row.get_ref(2)? != ValueRef::Integer(0),
        })
    }

    pub fn decode<T: DeserializeOwned>(&self) -> Result<T, BadRecord> {
        let bad = || self.as_bad(self.is_pending);
        serde_json::from_str(self.json.as_ref().ok_or_else(bad)?).map_err(|_| bad())
    }

    pub fn as_bad(&self, may_hide_alarm: bool) -> BadRecord {
        BadRecord { table: self.table, key: self.key.clone(), may_hide_alarm }
    }
}

/// One damaged value must not make a whole query fail.
pub(super) fn lossy_text(row: &Row<'_>, column: usize) -> rusqlite::Result<String> {
    Ok(String::from_utf8_lossy(row.get_ref(column)?.as_bytes()?).into_owned())
}

impl BadRecord {
    pub fn words(&self, lang: Lang) -> String {
        let (ja, en) = match (self.table, self.may_hide_alarm) {
            (Table::Changes, _) => ("変化の記録", "a recorded change"),
            (Table::Health, _) => ("受信元の状態", "a source's health"),
            (Table::Ledger, true) => ("受信の進み具合", "a source's progress"),
            (Table::Ledger, false) => ("控え", "a note"),
            (Table::Letters, true) => ("未送信のアラーム", "a pending alarm"),
            (Table::Letters, false) => ("過去のアラーム", "a past alarm"),
            (Table::Meta, _) => ("アーカイブの管理情報", "a counter of the archive"),
            (Table::Subscriptions, _) => ("通知先の進み具合", "a channel's position"),
            (Table::News, _) => ("アラーム判定前の変化", "news awaiting its alarms"),
        };
        // A URL's query may hold a token.
        let key = self.key.split_once('?').map_or(&*self.key, |(start, _)| start);
        tr!(lang, "{ja}（{key}）", "{en} ({key})")
    }

    /// Deletes the record. A channel instead starts again at the outbox's first entry, and skips what it has had.
    pub(super) fn discard(&self, db: &Connection) -> rusqlite::Result<()> {
        let sql = match (self.table, self.table.sql_names()) {
            (Table::Subscriptions, _) => {
                "UPDATE subscriptions SET through = 0 WHERE key = ?1".into()
            }
            (_, (table, column)) => format!("DELETE FROM {table} WHERE {column} = ?1"),
        };
        db.execute(&sql, [&self.key]).map(drop)
    }
}

/// Adds the table's records that fail `check` to `bad`.
fn find_bad(
    db: &Connection,
    table: Table,
    check: impl Fn(&StoredRecord) -> Result<(), BadRecord>,
    bad: &mut Vec<BadRecord>,
) -> rusqlite::Result<()> {
    let sql = format!("SELECT {} FROM {}", table.columns(), table.sql_names().0);
    let mut statement = db.prepare(&sql)?;
    let mut records = statement.query_map([], |row| StoredRecord::read(table, row))?;
    records.try_for_each(|record| record.map(|it| bad.extend(check(&it).err())))
}

impl Archive {
    /// Discards the counters and channel positions that are impossible, and returns them.
    pub fn reset_bad_positions(&mut self) -> Result<Vec<BadRecord>, Error> {
        let mut bad = Vec::new();
        for table in [Table::Meta, Table::Subscriptions] {
            self.read(|db| find_bad(db, table, StoredRecord::decode, &mut bad))?;
        }
        if !bad.is_empty() {
            self.transact(|db| bad.iter().try_for_each(|record| record.discard(db)))?;
        }
        Ok(bad)
    }
}

impl Inspection {
    /// Finds the records that `check` cannot decode. A later salvage leaves them out.
    /// A damaged table is read as far as possible, and also gives an error.
    pub fn find_bad_records(
        &mut self,
        check: impl Fn(&StoredRecord) -> Result<(), BadRecord>,
    ) -> (Vec<BadRecord>, Vec<Error>) {
        let (mut bad, mut errors) = (Vec::new(), Vec::new());
        let outbox = Table::OUTBOX.into_iter().filter(|_| self.format >= 2);
        for table in Table::IN_FORMAT_1.into_iter().chain(outbox) {
            let read = find_bad(&self.db, table, &check, &mut bad);
            errors.extend(read.err().map(|error| Error::from_sqlite(&self.path, &error)));
        }
        self.bad_records.clone_from(&bad);
        (bad, errors)
    }
}
