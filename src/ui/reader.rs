//! The screen's queries to the archive, which run on a thread of their own.

mod thread;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use jiff::Timestamp;

use super::row_times::Stamp;
use crate::archive::{Archive, Entry, Filter, Seq};
use crate::board::Board;
use crate::changes::{self, RowTimes};
use crate::document::{Block, Doc, words};
use crate::engine::{ChangeLog, past_view};
use crate::error_text::explain;
use crate::export::{self, SaveFormat};
use crate::hazards::volcano::state_page::is_in_record;
use crate::hazards::{CodeName, Extract, Id, Moment, RowKey, Text, owner_of};
use crate::lang::Lang;
use crate::present::layout::{breaks, clean};
use crate::present::page::area_detail;
use crate::present::place::PlaceDetails;
use crate::present::reading;
use crate::present::report::{self, Report, Request};
use crate::telegram;

pub use thread::QueryThread;

const CHARTED_TELEGRAMS: u32 = 400;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Page,
    Json,
    Original,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Query {
    /// `revision` makes the query differ whenever the archive has grown.
    History {
        filter: Filter,
        limit: usize,
        revision: Seq,
    },
    /// The board at the telegram that lies `steps` from `from`.
    Past {
        from: Timestamp,
        steps: i32,
    },
    /// A place's details from its telegrams.
    Details(Vec<(Id, BTreeSet<CodeName>)>),
    /// Since when the rows with these keys have been at their levels.
    Times {
        board: KeyedBoard,
        keys: Vec<RowKey>,
        stamp: Stamp,
    },
    Record {
        volcano: Text,
        moment: Moment,
    },
    Telegram {
        id: Id,
        tab: Tab,
        width: usize,
    },
    /// `revision` makes the query differ whenever the archive has grown.
    Report {
        request: Request,
        now: Timestamp,
        revision: Seq,
    },
    SaveReport(Request, report::Format),
    SaveOne(Id, SaveFormat),
    SaveList(Filter, SaveFormat),
}

impl Query {
    /// True for a query that saves a file. A later query never replaces it.
    pub fn is_task(&self) -> bool {
        matches!(self, Self::SaveOne(..) | Self::SaveList(..) | Self::SaveReport(..))
    }

    /// Whether this query's reply can be shown until `other`'s arrives.
    /// An older report can, since it states its own time.
    pub fn can_substitute(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Report { request, .. }, Self::Report { request: other, .. }) => request == other,
            _ => self == other,
        }
    }
}

/// A board, compared only by the telegrams behind the rows asked about, so that other arrivals cause no new query.
#[derive(Clone, Debug)]
pub struct KeyedBoard(pub Arc<Board>, pub BTreeSet<Id>);

impl PartialEq for KeyedBoard {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

pub enum QueryData {
    Entries(Vec<Entry>),
    Past(Arc<Board>, Arc<ChangeLog>),
    Details(PlaceDetails),
    Times(RowTimes),
    Doc(Doc),
    Record(Vec<Arc<Extract>>),
    Telegram(Box<Entry>, Body),
    Saved(PathBuf, usize),
}

pub enum Body {
    Page(Doc),
    /// A text of up to megabytes, and its lines as wrapped.
    Raw(String, Vec<Range<usize>>),
}

pub struct QueryResult {
    pub query: Query,
    pub reply: Result<QueryData, String>,
}

/// Answers queries from the archive.
pub struct QueryService {
    archive: Archive,
    drill: bool,
    lang: Lang,
    /// The last place's details by telegram, so that one arrival does not have a 5 MB summary parsed again.
    details: Vec<(DetailsKey, PlaceDetails)>,
}

type DetailsKey = (Id, BTreeSet<CodeName>, bool);

impl QueryService {
    pub fn new(archive: Archive, drill: bool, lang: Lang) -> Self {
        Self { archive, drill, lang, details: Vec::new() }
    }

    pub fn answer(&mut self, query: Query) -> QueryResult {
        self.archive.recover();
        let reply = reply(self, &query).map_err(|error| explain(&error, self.lang));
        QueryResult { query, reply }
    }

    fn place_details(&mut self, sources: &[(Id, BTreeSet<CodeName>)]) -> Result<PlaceDetails> {
        let (archive, mut kept) = (&self.archive, Vec::new());
        let names_areas =
            sources.iter().flat_map(|(_, areas)| areas).collect::<BTreeSet<_>>().len() > 1;
        for (id, areas) in sources {
            let key = (id.clone(), areas.clone(), names_areas);
            let read = match self.details.iter().find(|(other, _)| *other == key) {
                Some((_, cached)) => cached.clone(),
                None => {
                    let entry = entry(archive, id, self.lang)?;
                    details(archive, &entry, areas, names_areas, self.lang)?
                }
            };
            kept.push((key, read));
        }
        self.details = kept;
        let each = || self.details.iter().map(|(_, it)| it);
        Ok(PlaceDetails {
            risk_periods: each().flat_map(|it| it.risk_periods.clone()).collect(),
            doc: each().flat_map(|it| it.doc.clone()).collect(),
        })
    }
}

fn reply(queries: &mut QueryService, query: &Query) -> Result<QueryData> {
    let (archive, drill, lang) = (&mut queries.archive, queries.drill, queries.lang);
    Ok(match query {
        Query::History { filter, limit, .. } => QueryData::Entries(archive.page(filter, *limit)?),
        Query::Past { from, steps } => {
            let mut then = *from;
            for _ in 0..steps.unsigned_abs() {
                then = archive.step(then, *steps > 0, drill)?.unwrap_or(then);
            }
            let (board, log) = past_view(archive, then, drill)?;
            QueryData::Past(board.into(), log.into())
        }
        Query::Details(sources) => QueryData::Details(queries.place_details(sources)?),
        Query::Times { board: KeyedBoard(board, _), keys, stamp: (_, past) } => {
            // The engine stores the live board's changes within seconds.
            let longest = if past.is_some() { changes::LONGEST_SEARCH } else { Duration::ZERO };
            QueryData::Times(changes::since(archive, board, keys.iter().cloned(), longest)?)
        }
        Query::Record { volcano, moment } => QueryData::Record(archive.record(
            |stream| is_in_record(stream, volcano),
            *moment,
            CHARTED_TELEGRAMS,
        )?),
        Query::Telegram { id, tab, width } => {
            let entry = entry(archive, id, lang)?;
            let body = match tab {
                Tab::Page => Body::Page(reading::page(archive, &entry, Timestamp::now(), lang)?),
                Tab::Json => {
                    raw(&export::json_text(&export::decoded(archive, &entry)?, true)?, *width)
                }
                Tab::Original => {
                    raw(&telegram::as_text(&export::original(archive, &entry)?), *width)
                }
            };
            QueryData::Telegram(entry.into(), body)
        }
        Query::Report { request, now, .. } => {
            QueryData::Doc(Report::new(archive, request.clone(), *now)?.page())
        }
        Query::SaveReport(request, format) => {
            let bytes = Report::new(archive, request.clone(), Timestamp::now())?.write(*format)?;
            QueryData::Saved(export::save_report(&bytes, format.extension(), Path::new(""))?, 1)
        }
        Query::SaveOne(id, format) => QueryData::Saved(
            export::save_one(archive, &entry(archive, id, lang)?, *format, Path::new(""))?,
            1,
        ),
        Query::SaveList(filter, format) => {
            let (path, count) =
                export::save_list(archive, filter, usize::MAX, *format, Path::new(""))?;
            QueryData::Saved(path, count)
        }
    })
}

fn entry(archive: &Archive, id: &str, lang: Lang) -> Result<Entry> {
    let absent = lang.pick(
        "この電文はアーカイブにありません（未保存か削除済み）",
        "The archive does not hold this telegram: it is not stored yet, or was pruned",
    );
    archive.find(id)?.into_iter().next().context(absent)
}

fn details(
    archive: &Archive,
    entry: &Entry,
    areas: &BTreeSet<CodeName>,
    names_areas: bool,
    lang: Lang,
) -> Result<PlaceDetails> {
    let telegram = export::decoded(archive, entry)?;
    let detail = |area: &CodeName| {
        let mut detail = area_detail(&telegram, &area.code, lang);
        if let Some(Block::Heading(heading)) = detail.first_mut() {
            let area =
                if names_areas { format!(" {}", words::area(area, lang)) } else { String::new() };
            *heading += &format!("{area} ({} {})", entry.type_code, words::full_time(entry.time));
        }
        detail
    };
    let risk_periods = |area: &CodeName| {
        Some(owner_of(&entry.type_code)?.risk_periods(&telegram, &area.code, lang))
    };
    Ok(PlaceDetails {
        risk_periods: areas.iter().filter_map(risk_periods).flatten().collect(),
        doc: areas.iter().flat_map(detail).collect(),
    })
}

fn raw(source: &str, width: usize) -> Body {
    let (mut text, mut lines) = (String::with_capacity(source.len()), Vec::new());
    for line in source.lines().map(clean) {
        let parts = breaks(&line, width).into_iter();
        lines.extend(parts.map(|part| part.start + text.len()..part.end + text.len()));
        text.push_str(&line);
    }
    Body::Raw(text, lines)
}
