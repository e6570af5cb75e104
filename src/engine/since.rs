//! Finds when a row reached its level, which can be earlier than any of the board's telegrams.

use std::cmp::Reverse;
use std::collections::HashMap;

use jiff::Timestamp;

use crate::archive::{Archive, Error};
use crate::board::Board;
use crate::hazards::{Extract, LevelInTelegram, Revision, Row, SUMMARY, Text};

/// How many telegrams of each stream are searched.
const STEPS: usize = 100;
/// After this many times a telegram's lifetime in silence, the same level counts as a new onset.
const LONGEST_SILENCE: i32 = 7;

pub struct Onsets<'a> {
    archive: &'a Archive,
    board: &'a Board,
    /// By stream.
    read: HashMap<Text, Vec<Revision>>,
}

impl<'a> Onsets<'a> {
    pub fn new(archive: &'a Archive, board: &'a Board) -> Self {
        Self { archive, board, read: HashMap::new() }
    }

    /// The earliest time from which the telegrams at hand show the row at its level without a break.
    pub fn of(&mut self, row: &Row) -> Result<Timestamp, Error> {
        let (rules, mut since) = (row.data.get(), row.issued);
        let mut steps: Vec<Revision> = Vec::new();
        for (step, _) in self
            .board
            .context
            .latest_revisions()
            .filter(|(it, _)| rules.level_in(row, &it.extract).is_some())
        {
            steps.push(step.clone());
            if step.extract.type_code != SUMMARY {
                steps.extend(self.earlier(&step.extract, &row.subject.code)?);
            }
        }
        steps.sort_by_key(|step| Reverse((step.extract.id == row.telegram, step.time())));
        let Some(latest) = steps.first().map(Revision::time) else { return Ok(since) };
        for step in steps.iter().filter(|step| step.time() <= latest) {
            match rules.level_in(row, &step.extract) {
                None => {}
                Some(LevelInTelegram::Different) => break,
                Some(_)
                    if since.duration_since(step.time())
                        > row.category().info().lasts * LONGEST_SILENCE =>
                {
                    break;
                }
                Some(LevelInTelegram::Continued) => since = since.min(step.first.report),
                Some(LevelInTelegram::Began(time)) => return Ok(since.min(time)),
            }
        }
        Ok(since)
    }

    fn earlier(&mut self, extract: &Extract, subject: &str) -> Result<Vec<Revision>, Error> {
        let mut streams = extract.streams();
        if let Some(own) = streams.iter().find(|it| it.ends_with(&format!("/{subject}"))) {
            streams = vec![own.clone()];
        }
        let mut steps = Vec::new();
        for stream in streams {
            if !self.read.contains_key(&stream) {
                let episode = self.archive.episode(
                    &stream,
                    extract,
                    self.board.moment.without_future_dated(),
                    STEPS,
                )?;
                self.read.insert(stream.clone(), episode.revisions);
            }
            steps.extend_from_slice(&self.read[&stream]);
        }
        Ok(steps)
    }
}
