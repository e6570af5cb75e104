//! The telegrams from which a board is built: a few index look-ups for each stream, however long the history.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, params};

use super::extracts::Extracts;
use super::{Archive, Error, Seq, millis};
use crate::hazards::{self, Extract, InfoType, Moment, StreamHistory};
use crate::time::shifted;

/// Selects each lasting stream's key and newest telegram, and the short-lived telegrams. The parameters are the cutoff,
/// the last `seq` that counts, whether drills are meant, and the earliest time of a short-lived telegram.
pub(super) const INPUTS: &str =
    "SELECT key, (SELECT seq FROM stream_entries WHERE stream = streams.id AND time <= ?1 AND seq <= ?2
                  ORDER BY time DESC, act DESC, id_head DESC LIMIT 1)
     FROM streams WHERE lasting AND drill = ?3
     UNION ALL
     SELECT '', seq FROM telegrams INDEXED BY passing_by_time
     WHERE passing AND time BETWEEN ?4 AND ?1 AND seq <= ?2 AND (status != '通常') = ?3";

/// A position in a stream's order: the time, the info type, and the start of the id.
type Position = (i64, i64, i64);

impl Archive {
    /// The history of each lasting stream, and all short-lived telegrams that may still matter.
    pub fn inputs(&mut self, moment: Moment) -> Result<Vec<Arc<Extract>>, Error> {
        self.inputs_through(moment, Seq::MAX)
    }

    /// As [`Self::inputs`], but as if nothing had been stored after `through`.
    pub fn inputs_through(
        &mut self,
        moment: Moment,
        through: Seq,
    ) -> Result<Vec<Arc<Extract>>, Error> {
        self.extracts = self.read(|db| {
            // One snapshot, whatever another program writes meanwhile.
            let _snapshot = db.unchecked_transaction()?;
            let mut loader = Loader { through, ..Loader::new(db, &self.extracts) };
            loader.inputs(moment.without_future_dated(), 0)?;
            let ahead = "SELECT 1 FROM telegrams WHERE time > ?1 AND time <= ?2";
            if db
                .prepare_cached(ahead)?
                .exists([moment.without_future_dated().cutoff, moment.cutoff].map(millis))?
            {
                loader.inputs(moment, 0)?;
            }
            Ok(loader.loaded)
        })?;
        Ok(self.extracts.values().cloned().collect())
    }

    /// As [`Self::inputs`] for a past moment, but keeps the cache of the last board's extracts as it is.
    pub fn past_inputs(&self, moment: Moment) -> Result<Vec<Arc<Extract>>, Error> {
        self.read(|db| {
            let _snapshot = db.unchecked_transaction()?;
            let mut loader = Loader::new(db, &self.extracts);
            loader.inputs(moment, 0)?;
            Ok(loader.loaded.into_values().collect())
        })
    }

    /// What a board needs of a telegram's streams at the telegram's own time.
    pub fn stream_inputs(&self, extract: &Extract) -> Result<Vec<Arc<Extract>>, Error> {
        self.read(|db| {
            let mut streams: Vec<String> =
                extract.streams().into_iter().map(String::from).collect();
            let withdraws_scope = extract.is_cancellation() && streams == [extract.scope_stream()];
            if withdraws_scope && !extract.is_short_lived() {
                let mut of_type = db.prepare_cached(
                    "SELECT key FROM streams WHERE key > ?1 AND key < ?1 || char(1114111) AND lasting",
                )?;
                let start = format!("{}|{}|", extract.type_code, extract.status);
                streams = of_type.query_map([start], |row| row.get(0))?.collect::<Result<_, _>>()?;
            }
            let mut loader = Loader::new(db, &self.extracts);
            let until = end_of(Moment::past(extract.press, extract.is_drill()));
            for stream in streams {
                loader.stream_history(&stream, &extract.scope_stream(), until, 0)?;
            }
            Ok(loader.loaded.into_values().collect())
        })
    }

    /// The newest `limit` telegrams of each lasting stream that is wanted, up to the moment, oldest first.
    pub fn record(
        &self,
        wanted: impl Fn(&str) -> bool,
        moment: Moment,
        limit: u32,
    ) -> Result<Vec<Arc<Extract>>, Error> {
        self.read(|db| {
            let mut streams = db.prepare_cached("SELECT id, key FROM streams WHERE lasting AND drill = ?1")?;
            let mut newest = db.prepare_cached(
                "SELECT seq FROM stream_entries WHERE stream = ?1 AND time <= ?2 ORDER BY time DESC LIMIT ?3",
            )?;
            let (mut streams, mut record) = (streams.query([moment.drill])?, Vec::new());
            let mut extracts = Extracts::new(db);
            while let Some(stream) = streams.next()? {
                if wanted(stream.get_ref(1)?.as_str()?) {
                    let values = params![stream.get::<_, i64>(0)?, millis(moment.cutoff), limit];
                    for seq in newest.query_map(values, |row| row.get(0))? {
                        record.extend(extracts.get(seq?)?);
                    }
                }
            }
            record.sort_by(|a, b| a.order().cmp(&b.order()));
            Ok(record)
        })
    }

    /// The time and number of each telegram of a span that may set a row, oldest first.
    pub fn between(
        &self,
        span: Range<Timestamp>,
        drill: bool,
    ) -> Result<Vec<(Timestamp, Seq)>, Error> {
        let sql = format!(
            "SELECT time, seq FROM telegrams INDEXED BY telegrams_by_time
             WHERE time >= ?1 AND time < ?2 AND (status != '通常') = ?3 AND {} ORDER BY time",
            is_read_by_boards()
        );
        let values = params![millis(span.start), millis(span.end), drill];
        let entry = |row: &rusqlite::Row<'_>| Ok((super::from_millis(row.get(0)?), row.get(1)?));
        self.read(|db| db.prepare_cached(&sql)?.query_map(values, entry)?.collect())
    }

    /// The extracts of the telegrams, in the same order. A pruned or unreadable telegram is left out.
    pub fn extracts(&self, seqs: &[Seq]) -> Result<Vec<Arc<Extract>>, Error> {
        self.read(|db| {
            let mut loader = Loader::new(db, &self.extracts);
            // Newest first, because a summary is a patch on its successor.
            let mut all = Vec::with_capacity(seqs.len());
            for seq in seqs.iter().rev() {
                all.extend(loader.load(*seq)?);
            }
            all.reverse();
            Ok(all)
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
        let sql = format!(
            "SELECT time FROM telegrams WHERE time {side} ?1 AND (status != '通常') = ?2 AND {}
             ORDER BY time {order} LIMIT 1",
            is_read_by_boards()
        );
        let time = self.read(|db| {
            db.query_row(&sql, params![millis(from), drill], |row| row.get(0)).optional()
        })?;
        Ok(time.map(super::from_millis))
    }

    /// How many telegrams are dated after the cutoff, and so are not on the board yet.
    pub fn waiting(&self, moment: Moment) -> Result<usize, Error> {
        let sql = "SELECT count(*) FROM telegrams WHERE time > ?1 AND (status != '通常') = ?2";
        let values = params![millis(moment.cutoff), moment.drill];
        self.read(|db| db.prepare_cached(sql)?.query_row(values, |row| row.get::<_, u32>(0)))
            .map(|n| n as usize)
    }
}

/// An SQL condition on `type`.
fn is_read_by_boards() -> String {
    let types = hazards::types().filter(|it| it.code != hazards::ON_DEMAND);
    format!("type IN ('{}')", Vec::from_iter(types.map(|it| it.code)).join("', '"))
}

fn end_of(moment: Moment) -> Position {
    (millis(moment.cutoff), i64::MAX, i64::MAX)
}

/// Gathers extracts, taking from `cache` what it can.
pub(super) struct Loader<'a> {
    db: &'a Connection,
    cache: &'a HashMap<Seq, Arc<Extract>>,
    extracts: Extracts<'a>,
    through: Seq,
    pub loaded: HashMap<Seq, Arc<Extract>>,
}

impl<'a> Loader<'a> {
    pub fn new(db: &'a Connection, cache: &'a HashMap<Seq, Arc<Extract>>) -> Self {
        Self { db, cache, extracts: Extracts::new(db), through: Seq::MAX, loaded: HashMap::new() }
    }

    fn load(&mut self, seq: Seq) -> rusqlite::Result<Option<Arc<Extract>>> {
        let cached = self.loaded.get(&seq).or(self.cache.get(&seq)).cloned();
        let extract = cached.map_or_else(|| self.extracts.get(seq), |it| Ok(Some(it)))?;
        self.loaded.extend(extract.clone().map(|it| (seq, it)));
        Ok(extract)
    }

    /// Loads what a board of the moment needs, and `further` earlier revisions of each lasting stream.
    pub fn inputs(&mut self, moment: Moment, further: usize) -> rusqlite::Result<()> {
        let mut statement = self.db.prepare_cached(INPUTS)?;
        let earliest = millis(shifted(moment.now, -Extract::SHORT_LIVED_WINDOW));
        let values = params![millis(moment.cutoff), self.through, moment.drill, earliest];
        let mut rows = statement.query(values)?;
        let mut lasting: Vec<(String, Arc<Extract>)> = Vec::new();
        while let Some(row) = rows.next()? {
            if let Some(newest) =
                row.get::<_, Option<Seq>>(1)?.map_or(Ok(None), |seq| self.load(seq))?
                && !newest.is_short_lived()
            {
                lasting.push((row.get(0)?, newest));
            }
        }
        // A cancellation without a body is filed under its scope's stream, and may cancel any stream in that scope.
        let cancelled: Vec<&Extract> =
            lasting.iter().map(|(_, it)| &**it).filter(|it| it.is_cancellation()).collect();
        for (stream, newest) in &lasting {
            let may_cancel = |it: &&Extract| {
                it.press >= newest.press
                    && it.type_code == newest.type_code
                    && it.scope == newest.scope
            };
            if further > 0 || !StreamHistory::is_all_in(newest) || cancelled.iter().any(may_cancel)
            {
                self.stream_history(stream, &newest.scope_stream(), end_of(moment), further)?;
            }
        }
        Ok(())
    }

    #[expect(clippy::disallowed_methods, reason = "the error is kept in `failure`, and returned")]
    fn stream_history(
        &mut self,
        stream: &str,
        scope: &str,
        until: Position,
        further: usize,
    ) -> rusqlite::Result<StreamHistory> {
        // SQLite merges the two selects in index order, so it reads only as many rows as are taken.
        let mut statement = self.db.prepare_cached(
            "SELECT time, act, id_head, seq FROM stream_entries WHERE stream = (SELECT id FROM streams WHERE key = ?1)
             AND (time, act, id_head) <= (?3, ?4, ?5) AND seq <= ?6
             UNION ALL
             SELECT time, act, id_head, seq FROM stream_entries WHERE stream = (SELECT id FROM streams WHERE key = ?2 AND key != ?1)
             AND (time, act, id_head) <= (?3, ?4, ?5) AND seq <= ?6 AND act = ?7
             ORDER BY 1 DESC, 2 DESC, 3 DESC",
        )?;
        let cancellation = InfoType::Cancellation as i64;
        let values = params![stream, scope, until.0, until.1, until.2, self.through, cancellation];
        let mut failure = Ok(());
        let extracts = statement.query_map(values, |row| row.get(3))?.map(|seq| self.load(seq?));
        let history = StreamHistory::of(
            extracts.map_while(|it| it.map_err(|error| failure = Err(error)).ok()).flatten(),
            further,
        );
        failure.map(|()| history)
    }
}
