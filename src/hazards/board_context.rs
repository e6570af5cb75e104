//! The telegrams behind a board, and the queries that the hazards make of them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use foldhash::HashMap;

use super::prelude::*;

/// The telegrams behind a board, and the state other than rows that the hazards derive from them.
#[derive(Debug, Default)]
pub struct BoardContext {
    pub now: Timestamp,
    pub reception: Reception,
    /// One for each stream, by the time of its newest step.
    pub episodes: Vec<StreamHistory>,
    /// Every volcano heard of, by code.
    pub volcanoes: BTreeMap<Text, volcano::VolcanoState>,
    /// Forecasts in force, real ones first; if there is none, the last one.
    pub ash: Vec<ash::AshView>,
    /// Every warning area heard of, by code.
    pub area_coverage: HashMap<Text, warning::AreaCoverage>,
    /// The issue times of the telegrams that the newest summary covers.
    pub summarised: BTreeSet<Timestamp>,
}

impl BoardContext {
    /// The places heard of, whether or not they have a row.
    pub fn places(&self) -> impl Iterator<Item = &CodeName> {
        self.area_coverage
            .values()
            .map(|it| &it.area)
            .chain(self.volcanoes.values().map(|it| &it.volcano))
    }

    pub fn new(mut episodes: Vec<StreamHistory>, reception: Reception, now: Timestamp) -> Self {
        // A telegram for many subjects ends as many episodes, most of them alike.
        let ids = |episode: &StreamHistory| {
            episode.read.iter().map(|it| it.id.clone()).collect::<Vec<_>>()
        };
        episodes.sort_by_cached_key(|it| {
            (it.steps.first().map(|it| (it.time(), it.extract.act)), ids(it))
        });
        episodes.dedup_by(|a, b| a.read.iter().map(|it| &it.id).eq(b.read.iter().map(|it| &it.id)));
        Self { now, reception, episodes, ..Self::default() }
    }

    /// The latest step of each stream, with its episode, oldest first.
    pub fn latest_steps(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&Revision, &StreamHistory)> + Clone {
        self.episodes.iter().filter_map(|episode| Some((episode.steps.first()?, episode)))
    }

    pub fn latest_telegrams(&self) -> impl DoubleEndedIterator<Item = &Arc<Extract>> + Clone {
        self.latest_steps().map(|(step, _)| &step.extract)
    }

    /// The cancellations that no telegram has followed in their stream.
    pub fn cancellations(&self) -> impl Iterator<Item = &Arc<Extract>> + Clone {
        self.episodes.iter().filter_map(|episode| episode.cancellation.as_ref())
    }

    /// Each of those cancellations, paired with every telegram read from its stream.
    pub fn cancelled(&self) -> impl Iterator<Item = (&Arc<Extract>, &Arc<Extract>)> {
        let cancelled =
            self.episodes.iter().filter_map(|it| Some((it.cancellation.as_ref()?, &it.read)));
        cancelled.flat_map(|(cancellation, read)| read.iter().map(move |it| (cancellation, it)))
    }

    pub fn reception(&self, list: Category) -> CategoryReception {
        self.reception.get(&list).copied().unwrap_or_default()
    }

    /// Why what was true at `as_of` may not be so now.
    pub fn unconfirmed_reason(&self, list: Category, as_of: Timestamp) -> Option<Unconfirmed> {
        if self.reception(list).has_gap_after(as_of, self.now) {
            return Some(Unconfirmed::Gap);
        }
        (self.now.duration_since(as_of) > list.info().lasts).then_some(Unconfirmed::Old)
    }

    /// The same for the rows that an episode's last step sets.
    pub fn unconfirmed_reason_of(
        &self,
        list: Category,
        episode: &StreamHistory,
    ) -> Option<Unconfirmed> {
        match episode.cancellation {
            Some(_) => Some(Unconfirmed::Cancelled),
            None => self.unconfirmed_reason(list, episode.steps.first()?.extract.press),
        }
    }

    /// For a list whose telegrams come only when something happens. Silence is an all-clear if reception
    /// has been unbroken for [`CategoryInfo::lasts`]. If no source can show that, an all-clear needs a
    /// recent telegram that names the place.
    pub fn coverage_by_silence(&self, list: Category, place: Option<&Place>) -> Coverage {
        let speaks = |extract: &Extract| {
            let is_it = |pair: &&CodeName| {
                place.is_some_and(|it| it.touches_area(&pair.code) || it.covers_volcano(&pair.code))
            };
            extract.lists().contains(&list)
                && (place.is_none() || extract.places().iter().any(is_it))
        };
        let (reception, earliest) = (self.reception(list), shifted(self.now, -list.info().lasts));
        let is_event = |extract: &Extract| extract.content.get().is_some_and(|it| it.is_event());
        if self.cancelled().any(|(by, it)| by.press > earliest && !is_event(it) && speaks(it)) {
            return Coverage::Unconfirmed(Unconfirmed::Cancelled);
        }
        let gap = reception.has_gap_after(earliest, self.now).then_some(Unconfirmed::Gap);
        if reception.is_vouched {
            return Coverage::of(gap);
        }
        let newest = self.latest_telegrams().rfind(|extract| speaks(extract));
        newest.map_or(Coverage::None, |extract| {
            Coverage::of(gap.max(self.unconfirmed_reason(list, extract.press)))
        })
    }

    pub fn gaps(&self, list: Category, places: &Places, lang: Lang) -> Vec<String> {
        list.owner().gaps(self, list, places, lang)
    }
}
