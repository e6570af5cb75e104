//! The handover report: what is in force, what changed in a period, and the gaps in reception.

mod csv;
mod gaps;
mod json;
mod lines;
mod prose;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use self::gaps::ReceptionGap;
use super::{certainty, health};
use crate::archive::{Archive, Error};
use crate::board::{Board, ChangeKind, Situation};
use crate::document::Doc;
use crate::engine::{HealthSummary, Onsets, TimedChange, board_at, live_board, replay};
use crate::hazards::{Category, Moment, Row};
use crate::lang::Lang;
use crate::places::Places;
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
    /// Defaults to [`SHIFT`] before the end.
    pub since: Option<Timestamp>,
    /// Defaults to now, and is capped at now.
    pub until: Option<Timestamp>,
    pub drill: bool,
    pub lang: Lang,
}

pub struct Report {
    places: Places,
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
        let Request { places, since, until, drill, lang } = request;
        let (board, summary) = match until.filter(|until| *until < now) {
            Some(then) => (board_at(archive, Moment::past(then, drill))?, HealthSummary::default()),
            None => live_board(archive, Moment::live(now, drill))?,
        };
        let until = board.moment.now;
        let since = since.unwrap_or(shifted(until, -SHIFT)).min(until);

        let mut changes = replay(archive, &places, since, &board)?;
        let in_force = in_force(archive, board.situation(&places), &changes)?;
        changes.retain(|it| lines::is_worth_listing(it, &places, lang));
        let categories = certainty::lists_for(&places);
        let gaps = gaps::of(archive, &categories, since, board.moment, &summary.stale, now)?;
        let notices = health::dated_ahead(&board, &summary, lang);
        Ok(Self { places, since, until, lang, board, in_force, changes, gaps, notices })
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
    changes: &[TimedChange],
) -> Result<Vec<(Arc<Row>, Timestamp)>, Error> {
    // The period's changes may give an earlier onset, such as one that only a summary reported.
    let mut reached = HashMap::new();
    for TimedChange { change, time, .. } in changes {
        if change.ended {
            reached.remove(&change.row.key());
        } else if change.kind != ChangeKind::Issued
            || change.before().is_none_or(|old| old.sort_key() != change.row.sort_key())
        {
            reached.insert(change.row.key(), (change.row.sort_key(), *time));
        }
    }
    let (mut onsets, mut rows) = (Onsets::new(archive, situation.board), Vec::new());
    for row in Category::ALL.into_iter().flat_map(|category| situation.worst_first(category)) {
        let onset = row.occurred().map_or_else(|| onsets.of(&row), Ok)?;
        let reached = reached.get(&row.key()).filter(|(rank, _)| *rank == row.sort_key());
        rows.push((row, reached.map_or(onset, |(_, time)| onset.min(*time))));
    }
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
