//! The telegrams behind a board, and the queries that the hazards make of them.

use super::prelude::*;

/// The telegrams behind a board, and the state other than rows that the hazards derive from them.
#[derive(Debug, Default)]
pub struct BoardContext {
    pub now: Timestamp,
    pub reception: Reception,
    /// One history for each stream, ordered by the time of its newest revision.
    pub histories: Vec<StreamHistory>,
    /// Every volcano that a telegram has named, by code.
    pub volcanoes: BTreeMap<Text, volcano::VolcanoState>,
    /// The forecasts in force, with scheduled forecasts last. If none is in force, the newest expired forecast.
    pub ash: Vec<ash::AshView>,
    /// Every warning area that a telegram has named, by code.
    pub area_coverage: BTreeMap<Text, warning::AreaCoverage>,
    /// The issue times of the telegrams that the newest summary covers.
    pub summarised: BTreeSet<Timestamp>,
}

impl BoardContext {
    /// The areas and volcanoes that telegrams have named, with or without a row.
    pub fn places(&self) -> impl Iterator<Item = &CodeName> {
        self.area_coverage
            .values()
            .map(|it| &it.area)
            .chain(self.volcanoes.values().map(|it| &it.volcano))
    }

    pub fn new(mut histories: Vec<StreamHistory>, reception: Reception, now: Timestamp) -> Self {
        // A telegram with many subjects is in as many streams, whose histories are mostly identical.
        let ids = |history: &StreamHistory| {
            history.read.iter().map(|it| it.id.clone()).collect::<Vec<_>>()
        };
        histories.sort_by_cached_key(|it| {
            (it.revisions.first().map(|it| (it.time(), it.extract.info_type)), ids(it))
        });
        histories
            .dedup_by(|a, b| a.read.iter().map(|it| &it.id).eq(b.read.iter().map(|it| &it.id)));
        Self { now, reception, histories, ..Self::default() }
    }

    /// The latest revision of each stream, with the stream's history, oldest first.
    pub fn latest_revisions(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&Revision, &StreamHistory)> + Clone {
        self.histories.iter().filter_map(|history| Some((history.revisions.first()?, history)))
    }

    pub fn latest_telegrams(&self) -> impl DoubleEndedIterator<Item = &Arc<Extract>> + Clone {
        self.latest_revisions().map(|(revision, _)| &revision.extract)
    }

    /// The cancellations that no telegram has followed in their stream.
    pub fn cancellations(&self) -> impl Iterator<Item = &Arc<Extract>> + Clone {
        self.histories.iter().filter_map(|history| history.cancellation.as_ref())
    }

    /// Each of [`Self::cancellations`], paired with every telegram read from its stream.
    pub fn cancelled(&self) -> impl Iterator<Item = (&Arc<Extract>, &Arc<Extract>)> {
        let cancelled =
            self.histories.iter().filter_map(|it| Some((it.cancellation.as_ref()?, &it.read)));
        cancelled.flat_map(|(cancellation, read)| read.iter().map(move |it| (cancellation, it)))
    }

    pub fn reception(&self, category: Category) -> CategoryReception {
        self.reception.get(&category).copied().unwrap_or_default()
    }

    /// Why a state that was true at `as_of` may be out of date. `None` if the state is confirmed.
    pub fn unconfirmed_reason(&self, category: Category, as_of: Timestamp) -> Option<Unconfirmed> {
        if self.reception(category).has_gap_after(as_of, self.now) {
            return Some(Unconfirmed::Gap);
        }
        (self.now.duration_since(as_of) > category.info().lasts).then_some(Unconfirmed::Old)
    }

    /// [`Self::unconfirmed_reason`] for the rows that a stream's latest revision sets.
    pub fn unconfirmed_reason_of(
        &self,
        category: Category,
        history: &StreamHistory,
    ) -> Option<Unconfirmed> {
        match history.cancellation {
            Some(_) => Some(Unconfirmed::Cancelled),
            None => self.unconfirmed_reason(category, history.revisions.first()?.extract.press),
        }
    }

    /// For a category whose telegrams come only when something happens. Silence is an all-clear if reception
    /// has been unbroken for [`CategoryInfo::lasts`]. If no source can show that, an all-clear needs a
    /// recent telegram that names the place.
    pub fn coverage_by_silence(&self, category: Category, place: Option<&Place>) -> Coverage {
        let covers = |extract: &Extract| {
            let is_place = |named: &&CodeName| {
                place.is_some_and(|it| {
                    it.touches_area(&named.code) || it.covers_volcano(&named.code)
                })
            };
            extract.categories().contains(&category)
                && (place.is_none() || extract.places().iter().any(is_place))
        };
        let (reception, earliest) =
            (self.reception(category), shifted(self.now, -category.info().lasts));
        let is_event = |extract: &Extract| extract.payload.get().is_some_and(|it| it.is_event());
        if self.cancelled().any(|(by, it)| by.press > earliest && !is_event(it) && covers(it)) {
            return Coverage::Unconfirmed(Unconfirmed::Cancelled);
        }
        let gap = reception.has_gap_after(earliest, self.now).then_some(Unconfirmed::Gap);
        if reception.has_complete_range {
            return Coverage::of(gap);
        }
        let newest = self.latest_telegrams().rfind(|extract| covers(extract));
        newest.map_or(Coverage::None, |extract| {
            Coverage::of(gap.max(self.unconfirmed_reason(category, extract.press)))
        })
    }

    pub fn gaps(&self, category: Category, places: &Places, lang: Lang) -> Vec<String> {
        category.owner().gaps(self, category, places, lang)
    }
}
