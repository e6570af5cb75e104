//! The handover report: what is in force, what changed in a period, and the gaps in reception.

mod csv;
mod gaps;
mod json;
mod lines;
mod prose;
mod sites;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use self::gaps::ReceptionGap;
use self::sites::ReportSites;
use super::{certainty, health};
use crate::archive::{Archive, Error};
use crate::board::{Board, Situation};
use crate::changes::{self, LONGEST_SEARCH, TimedChange, own_time};
use crate::document::Doc;
use crate::engine::{HealthSummary, board_at, live_board};
use crate::hazards::{Category, Moment, Row};
use crate::lang::Lang;
use crate::places::{Places, Site};
use crate::time::shifted;

const SHIFT: SignedDuration = SignedDuration::from_hours(12);

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Markdown,
    Csv,
    Json,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => ".txt",
            Self::Markdown => ".md",
            Self::Csv => ".csv",
            Self::Json => ".json",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub places: Places,
    /// Those within the places are named. They add no place.
    pub sites: Arc<[Site]>,
    /// Defaults to [`SHIFT`] before the end.
    pub since: Option<Timestamp>,
    /// Defaults to now, and is capped at now.
    pub until: Option<Timestamp>,
    pub drill: bool,
    pub lang: Lang,
}

pub struct Report {
    places: Places,
    sites: ReportSites,
    since: Timestamp,
    until: Timestamp,
    lang: Lang,
    /// As of `until`.
    board: Board,
    /// Worst first, each with when it reached its level.
    in_force: Vec<(Arc<Row>, Timestamp)>,
    changes: Vec<TimedChange>,
    gaps: Vec<ReceptionGap>,
    /// Notices about future-dated telegrams.
    notices: Vec<String>,
}

impl Report {
    pub fn new(archive: &mut Archive, request: Request, now: Timestamp) -> Result<Self, Error> {
        let Request { places, sites, since, until, drill, lang } = request;
        let (board, summary) = match until.filter(|until| *until < now) {
            Some(then) => (board_at(archive, Moment::past(then, drill))?, HealthSummary::default()),
            None => live_board(archive, Moment::live(now, drill))?,
        };
        let until = board.moment.now;
        let since = since.unwrap_or(shifted(until, -SHIFT)).min(until);

        let mut changes = changes::between(archive, &places, since, board.moment)?;
        let in_force = in_force(archive, board.situation(&places))?;
        changes.retain(|it| lines::is_worth_listing(it, &places, lang));
        let categories = certainty::lists_for(&places);
        let gaps = gaps::of(archive, &categories, since, board.moment, &summary.stale, now)?;
        let notices = health::dated_ahead(&board, &summary, lang);
        let sites = ReportSites::within(&places, &sites);
        Ok(Self { places, sites, since, until, lang, board, in_force, changes, gaps, notices })
    }

    pub fn write(&self, format: Format) -> anyhow::Result<Vec<u8>> {
        Ok(match format {
            Format::Text => prose::text(self).into(),
            Format::Markdown => prose::markdown(self).into(),
            Format::Csv => csv::table(self)?,
            Format::Json => crate::export::json_text(&json::object(self), false)?.into(),
        })
    }

    pub fn page(&self) -> Doc {
        prose::page(self)
    }

    fn situation(&self) -> Situation<'_> {
        self.board.situation(&self.places)
    }
}

fn in_force(
    archive: &Archive,
    situation: Situation<'_>,
) -> Result<Vec<(Arc<Row>, Timestamp)>, Error> {
    let since = changes::since(
        archive,
        situation.board,
        situation.rows().map(|row| row.key()),
        LONGEST_SEARCH,
    )?;
    let timed = |row: Arc<Row>| {
        let time = since.get(&row.key()).copied().unwrap_or_else(|| own_time(&row));
        (row, time)
    };
    let rows = Category::ALL.into_iter().flat_map(|category| situation.worst_first(category));
    let mut rows: Vec<_> = rows.map(timed).collect();
    rows.sort_by_cached_key(|(row, since)| {
        (
            Reverse(row.urgency()),
            row.category(),
            Reverse(row.sort_key()),
            row.kind.code.clone(),
            *since,
        )
    });
    Ok(rows)
}
