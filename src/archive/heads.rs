//! The telegrams from which a board is built: one index look-up for each stream, however long the history.

use std::collections::HashMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use rusqlite::{Connection, OptionalExtension, params};

use super::index::id_head;
use super::prepare::unpack_digest;
use super::{Archive, Error, Seq, millis};
use crate::hazards;
use crate::hazards::{Digest, Moment};
use crate::time::shifted;

/// Longer than anything passing stays on the board.
const PASSING_WINDOW: SignedDuration = SignedDuration::from_hours(48);

impl Archive {
    /// The newest telegram of each lasting stream, and all passing ones that may still matter.
    pub fn heads(&mut self, moment: Moment) -> Result<Vec<Arc<Digest>>, Error> {
        self.heads_through(moment, Seq::MAX)
    }

    /// As [`Self::heads`], had nothing been stored after `through`.
    pub fn heads_through(
        &mut self,
        moment: Moment,
        through: Seq,
    ) -> Result<Vec<Arc<Digest>>, Error> {
        self.digests = self.read(|db| {
            // One snapshot, whatever another program writes meanwhile.
            let _snapshot = db.unchecked_transaction()?;
            let load = |seq| self.digests.get(&seq).cloned().map_or_else(|| digest(db, seq), Ok);
            let seqs = head_seqs(db, moment, through)?;
            seqs.into_iter()
                .map(|seq| Ok((seq, load(seq)?)))
                .collect::<rusqlite::Result<HashMap<_, _>>>()
        })?;
        Ok(self.digests.values().cloned().collect())
    }

    /// The telegrams that `digest` replaced in its streams.
    pub fn predecessors(&self, digest: &Digest) -> Result<Vec<Arc<Digest>>, Error> {
        self.read(|db| {
            let mut streams: Vec<String> = digest.streams().into_iter().map(String::from).collect();
            let withdraws_scope = digest.is_cancellation() && streams == [digest.scope_stream()];
            if withdraws_scope && !digest.is_passing() {
                let mut of_type = db.prepare_cached("SELECT key FROM streams WHERE key > ?1 || '|' AND key < ?1 || '}'")?;
                streams = of_type.query_map([digest.type_code.as_str()], |row| row.get(0))?.collect::<Result<_, _>>()?;
            }
            let mut before = db.prepare_cached(
                "SELECT seq FROM stream_entries WHERE stream = (SELECT id FROM streams WHERE key = ?1)
                 AND (time, act, id_head) < (?2, ?3, ?4) ORDER BY time DESC, act DESC, id_head DESC LIMIT 1",
            )?;
            let mut seqs = std::collections::BTreeSet::new();
            for key in streams {
                let values = params![key, millis(digest.press), digest.act as i64, id_head(digest)];
                seqs.extend(before.query_row(values, |row| row.get::<_, Seq>(0)).optional()?);
            }
            seqs.into_iter().map(|seq| self::digest(db, seq)).collect()
        })
    }

    /// The newest `limit` telegrams of each lasting stream that is wanted, up to the moment, oldest first.
    pub fn record(
        &self,
        wanted: impl Fn(&str) -> bool,
        moment: Moment,
        limit: u32,
    ) -> Result<Vec<Arc<Digest>>, Error> {
        self.read(|db| {
        let mut streams = db.prepare_cached("SELECT id, key FROM streams WHERE lasting AND drill = ?1")?;
        let mut newest = db.prepare_cached(
            "SELECT seq FROM stream_entries WHERE stream = ?1 AND time <= ?2 ORDER BY time DESC LIMIT ?3",
        )?;
        let (mut streams, mut record) = (streams.query([moment.drill])?, Vec::new());
        while let Some(stream) = streams.next()? {
            if wanted(stream.get_ref(1)?.as_str()?) {
                let values = params![stream.get::<_, i64>(0)?, millis(moment.horizon), limit];
                for seq in newest.query_map(values, |row| row.get(0))? {
                    record.push(digest(db, seq?)?);
                }
            }
        }
        record.sort_by(|a, b| a.order().cmp(&b.order()));
        Ok(record)
    })
    }

    /// The time of the next or the previous telegram that a board reads.
    pub fn step(
        &self,
        from: Timestamp,
        forward: bool,
        drill: bool,
    ) -> Result<Option<Timestamp>, Error> {
        let (side, order) = if forward { (">", "ASC") } else { ("<", "DESC") };
        let types = hazards::types().filter(|it| it.code != hazards::ON_DEMAND);
        let types: Vec<_> = types.map(|it| it.code).collect();
        let sql = format!(
            "SELECT time FROM telegrams WHERE time {side} ?1 AND (status != '通常') = ?2 AND type IN ('{}')
             ORDER BY time {order} LIMIT 1",
            types.join("', '")
);
        let time = self.read(|db| {
            db.query_row(&sql, params![millis(from), drill], |row| row.get(0)).optional()
        })?;
        Ok(time.map(super::from_millis))
    }

    /// How many telegrams are dated beyond the horizon, and wait.
    pub fn waiting(&self, moment: Moment) -> Result<usize, Error> {
        let sql = "SELECT count(*) FROM telegrams WHERE time > ?1 AND (status != '通常') = ?2";
        let values = params![millis(moment.horizon), moment.drill];
        self.read(|db| db.prepare_cached(sql)?.query_row(values, |row| row.get::<_, u32>(0)))
            .map(|n| n as usize)
    }
}

pub(super) fn head_seqs(
    db: &Connection,
    moment: Moment,
    through: Seq,
) -> rusqlite::Result<Vec<Seq>> {
    let mut statement = db.prepare_cached(
        "SELECT (SELECT seq FROM stream_entries WHERE stream = streams.id AND time <= ?1 AND seq <= ?2
                 ORDER BY time DESC, act DESC, id_head DESC LIMIT 1)
         FROM streams WHERE lasting AND drill = ?3
         UNION
         SELECT seq FROM telegrams INDEXED BY passing_by_time
         WHERE passing AND time BETWEEN ?4 AND ?1 AND seq <= ?2 AND (status != '通常') = ?3",
    )?;
    let values = params![
        millis(moment.horizon),
        through,
        moment.drill,
        millis(shifted(moment.now, -PASSING_WINDOW))
    ];
    statement
        .query_map(values, |row| row.get::<_, Option<Seq>>(0))?
        .filter_map(Result::transpose)
        .collect()
}

fn digest(db: &Connection, seq: Seq) -> rusqlite::Result<Arc<Digest>> {
    db.prepare_cached("SELECT digest FROM digests WHERE seq = ?1")?
        .query_row([seq], |row| unpack_digest(row.get_ref(0)?.as_blob()?))
}
