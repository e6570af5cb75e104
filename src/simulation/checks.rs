//! What must hold at every step.

use std::collections::BTreeMap;

use super::STEP;
use super::agency::{Agency, ExpectedAlarm, FeedKind, Sent, Topic};
use super::feed::{FaultyFeed, FeedState, Feeds, LONGEST_DELAY};
use super::world::{CHIBA_TOWNS, LISTS, PLACES, Target, TrueLevels, Truth};
use crate::engine::{EngineEvent, Snapshot};
use crate::hazards::RowData;
use crate::hazards::warning::Phenomenon;
use crate::testing::*;

/// What is confirmed was true at most this many minutes ago.
const DELAY: i64 = 30 + LONGEST_DELAY + STEP;
/// A frozen feed of volcanoes shows only by four hours' silence.
const DELAY_WHILE_FROZEN: i64 = 4 * 60 + DELAY;
/// By then all the telegrams of one event have come.
const REPORTED_WITHIN: i64 = LONGEST_DELAY + 2 * STEP;

/// How often each check had something to look at.
#[derive(Clone, Copy, Debug, Default)]
pub struct CheckCounts {
    pub confirmed: usize,
    pub unconfirmed: usize,
    pub exact: usize,
    pub events: usize,
    pub rises: usize,
}

impl CheckCounts {
    pub fn plus(self, other: Self) -> Self {
        Self {
            confirmed: self.confirmed + other.confirmed,
            unconfirmed: self.unconfirmed + other.unconfirmed,
            exact: self.exact + other.exact,
            events: self.events + other.events,
            rises: self.rises + other.rises,
        }
    }
}

#[derive(Default)]
pub struct Checks {
    seed: u64,
    pub counts: CheckCounts,
    subjects: Vec<(Target, Category, Places)>,
    /// By minute.
    truth: Vec<(Truth, TrueLevels)>,
    floors: Vec<(i64, Target, u8)>,
    /// The newest single warning that a fetched summary has, and when that summary came.
    summarised: BTreeMap<i64, i64>,
    /// When each subject was given news, once for each telegram that brought some.
    reported_changes: Vec<(i64, Target)>,
    /// When each subject was last in an alarm; and its level and time when the board last matched the truth.
    alarmed: BTreeMap<Target, i64>,
    settled: BTreeMap<Target, (u8, i64)>,
    diffed_through: i64,
}

fn topic_of(category: &str) -> Topic {
    match category {
        "warnings" => Topic::Rain,
        "landslides" => Topic::Landslide,
        "rivers" => Topic::River,
        "bulletins" => Topic::Bulletin,
        "volcanoes" => Topic::Volcano,
        "ashWarnings" => Topic::AshWarning,
        "tsunami" => Topic::Tsunami,
        "earthquakes" => Topic::Quake,
        "quakeAdvisories" => Topic::Megaquake,
        "tornadoes" => Topic::Tornado,
        "typhoons" => Topic::Typhoon,
        _ => Topic::Eruption,
    }
}

/// The old types' 洪水警報 is about the river.
fn is_flood_copy(row: &Row) -> bool {
    matches!(&row.data, RowData::Warning(it) if it.phenomenon == Phenomenon::Flood)
}

/// A row on which the old and the 2026 types disagree is marked as doubtful.
fn is_sure(row: &Row) -> bool {
    row.unconfirmed.is_none() && !matches!(&row.data, RowData::Warning(it) if it.conflict.is_some())
}

impl Checks {
    pub fn new(seed: u64) -> Self {
        let mut subjects = Vec::new();
        for (name, category) in LISTS.into_iter().zip(Category::ALL) {
            assert_eq!(name, json_name(category));
            let places = PLACES
                .into_iter()
                .filter(|place| *place != "館山市" || category.info().pane != category);
            subjects.extend(
                places
                    .map(|place| ((name, place), category, Places::one(&resolve(place).unwrap()))),
            );
        }
        Self { seed, subjects, truth: vec![Default::default()], ..Self::default() }
    }

    pub fn record_truth(&mut self, world: &Truth, minute: i64) {
        self.truth.push((world.clone(), world.levels(minute)));
    }

    pub fn record_fetched(&mut self, fetched: Vec<Sent>, minute: i64) {
        for sent in fetched {
            self.floors
                .extend(sent.floors.iter().map(|&(subject, level)| (sent.minute, subject, level)));
            for time in sent.warning_times.into_iter().filter(|_| sent.kind == FeedKind::Summaries)
            {
                self.summarised.entry(time).or_insert(minute);
            }
        }
    }

    pub fn record_changes(&mut self, events: Vec<EngineEvent>, minute: i64) {
        for event in events {
            let EngineEvent::Changes { change_set, .. } = event else { panic!("{event:?}") };
            for (subject, category, place) in &self.subjects {
                let is_of_list = |row: &Row| {
                    *category == if is_flood_copy(row) { Category::Rivers } else { row.category() }
                };
                if change_set.changes.iter().any(|it| is_of_list(&it.row) && it.is_news_for(place))
                {
                    self.reported_changes.push((minute, *subject));
                }
            }
        }
    }

    pub fn record_alarms(&mut self, subjects: Vec<Target>, minute: i64) {
        self.alarmed.extend(subjects.into_iter().map(|subject| (subject, minute)));
    }

    fn truth_of(&self, subject: Target, minute: i64) -> u8 {
        self.truth[minute.max(1) as usize].1.get(&subject).copied().unwrap_or(0)
    }

    /// The most severe row's level, and whether that row, or the lack of any, is confirmed.
    fn shown(board: &Board, category: Category, place: &Places) -> (u8, bool) {
        let situation = board.situation(place);
        let worst = situation.worst_first(category).into_iter().find(|row| !is_flood_copy(row));
        let is_clear = || (0, situation.coverage(category) == Coverage::Confirmed);
        worst.map_or_else(is_clear, |row| (row.urgency() as u8, is_sure(&row)))
    }

    /// What is needed to follow a failure up: the rows, how the truth went, and the feed's state.
    fn diagnosis(&self, subject: Target, minute: i64, board: &Board, feed: &FaultyFeed) -> String {
        let (_, category, place) = self.subjects.iter().find(|it| it.0 == subject).unwrap();
        let brief = |row: &Arc<Row>| {
            let issued = row.issued.duration_since(at(0)).as_mins();
            (row.type_code.clone(), row.urgency() as u8, issued, row.unconfirmed)
        };
        let rows: Vec<_> =
            board.situation(place).worst_first(*category).iter().map(brief).collect();
        let mut truth: Vec<_> =
            (minute - 300..=minute).map(|it| (it, self.truth_of(subject, it))).collect();
        truth.dedup_by_key(|(_, level)| *level);
        let feed = (feed.state, feed.healthy_since, feed.complete_since);
        format!(
            "seed {}, minute {minute}, {subject:?}: rows {rows:?}, truth {truth:?}, feed {feed:?}",
            self.seed
        )
    }

    /// A confirmed level was true at some time within the allowed delay.
    pub fn check_confirmed(&mut self, board: &Board, minute: i64, feeds: &Feeds) {
        for (subject, category, place) in &self.subjects {
            let (level, is_confirmed) = Self::shown(board, *category, place);
            let feed = &feeds[topic_of(subject.0).feed_kind() as usize];
            if !is_confirmed {
                self.counts.unconfirmed +=
                    usize::from(board.situation(place).coverage(*category) != Coverage::None);
                continue;
            }
            self.counts.confirmed += 1;
            let delay = match feed.state {
                FeedState::Frozen { .. } if feed.kind == FeedKind::Volcanoes => DELAY_WHILE_FROZEN,
                // Nothing shows that the feed of single telegrams is frozen, until a summary has news that it lacks.
                FeedState::Frozen { since }
                    if topic_of(subject.0) > Topic::Landslide && !self.is_exposed(feed, minute) =>
                {
                    minute - since + DELAY
                }
                _ => DELAY,
            };
            // What was true then may have run out since.
            let left_of =
                |then: i64| self.truth[then.max(1) as usize].0.levels(minute).get(subject).copied();
            let was_true = (minute - delay..=minute)
                .rev()
                .any(|then| self.truth_of(*subject, then) == level)
                || (level == 0 && (minute - delay..=minute).any(|then| left_of(then).is_none()));
            assert!(
                was_true || self.is_excusable(*subject, level, minute, feed),
                "wrongly confirmed: {}",
                self.diagnosis(*subject, minute, board, feed)
            );
        }
    }

    fn is_exposed(&self, feed: &FaultyFeed, minute: i64) -> bool {
        let mut unlisted = self.summarised.range(feed.last_listed + 5..);
        unlisted.any(|(issued, fetched)| minute > *fetched && minute > issued + 10 + STEP)
    }

    /// After a loss, a river or a volcano keeps a town that a lost telegram may have released.
    fn is_excusable(&self, target: Target, level: u8, minute: i64, feed: &FaultyFeed) -> bool {
        let is_by_name = target.0 == "rivers" || target.1 == "鹿屋市";
        feed.has_lost
            && is_by_name
            && level > 0
            && (minute - DELAY..=minute).any(|then| self.truth_of(target, then) == 0)
    }

    pub fn check(&mut self, snapshot: &Snapshot, minute: i64, agency: &Agency, feeds: &Feeds) {
        self.check_confirmed(&snapshot.board, minute, feeds);
        self.check_settled(&snapshot.board, minute, agency, feeds);
        self.check_floors(&snapshot.board, minute, agency);
        let due = agency
            .due
            .iter()
            .filter(|due| (self.diffed_through..minute - REPORTED_WITHIN).contains(&due.minute));
        for due in due.collect::<Vec<_>>() {
            self.check_reported_once(due, agency, feeds);
        }
        self.diffed_through = minute - REPORTED_WITHIN;
        let is_healthy = feeds.iter().all(|feed| feed.is_healthy_for(30, minute));
        assert!(
            !is_healthy || snapshot.health.stale.is_empty(),
            "seed {}, minute {minute}: {:?}",
            self.seed,
            snapshot.health.stale
        );
    }

    /// With no telegram on its way or lost since the topic's last one, the board is exactly the truth.
    /// The board is also confirmed wherever a telegram can confirm it.
    fn check_settled(&mut self, board: &Board, minute: i64, agency: &Agency, feeds: &Feeds) {
        let has_summaries = feeds[FeedKind::Summaries as usize].is_healthy_for(20, minute);
        for (subject, category, place) in &self.subjects {
            let feed = &feeds[topic_of(subject.0).feed_kind() as usize];
            let topic = topic_of(subject.0);
            let (issued, cancelled) =
                (agency.issued[topic as usize], agency.cancelled[topic as usize]);
            let is_summarised = topic <= Topic::Landslide && has_summaries && minute - issued > 20;
            // A flood's towns, a day's quakes, and what a cancellation uncovers, come from earlier telegrams too.
            let needs_history = matches!(topic, Topic::River | Topic::Quake | Topic::Tsunami)
                || cancelled == issued
                || subject.1 == "鹿屋市";
            let is_complete = !feed.has_lost || (issued > feed.complete_since && !needs_history);
            let has_all = feed.state == FeedState::Up && feed.waiting.is_empty() && issued > 0;
            if !has_all || !(is_complete || is_summarised) {
                continue;
            }
            let why = |checks: &Self| checks.diagnosis(*subject, minute, board, feed);
            let ((level, is_confirmed), truth) =
                (Self::shown(board, *category, place), self.truth_of(*subject, minute));
            assert!(level == truth, "not the truth: {}", why(self));
            self.counts.exact += 1;

            // Whatever was lost or restarted between, a place that is worse off than it was has had an alarm.
            if let Some((was, then)) = self.settled.insert(*subject, (truth, minute))
                && truth > was.max(1)
                && (topic != Topic::Eruption || subject.1 != "鹿屋市")
                && topic != Topic::Typhoon
            {
                let is_alarmed = self.alarmed.get(subject).is_some_and(|time| *time > then);
                assert!(is_alarmed, "no alarm: {}", why(self));
                self.counts.rises += 1;
            }

            let is_asked = match subject.0 {
                "warnings" | "landslides" => is_summarised && CHIBA_TOWNS.contains(&subject.1),
                "volcanoes" | "ashWarnings" => truth > 0 && cancelled < issued,
                _ => {
                    !feed.has_lost
                        && cancelled == i64::MIN
                        && (subject.1 != "桜島" || category.info().subject.is_volcanic())
                }
            };
            let is_healed = has_summaries && minute - feed.healthy_since >= 2 * STEP;
            assert!(!(is_asked && is_healed) || is_confirmed, "still unconfirmed: {}", why(self));
        }
    }

    /// A telegram that has come is never hidden, though its counterpart is still on its way.
    fn check_floors(&mut self, board: &Board, minute: i64, agency: &Agency) {
        self.floors.retain(|(sent, ..)| agency.issued[..2].iter().all(|issued| issued <= sent));
        for (_, subject, floor) in &self.floors {
            let (_, category, place) = self.subjects.iter().find(|it| it.0 == *subject).unwrap();
            let (level, _) = Self::shown(board, *category, place);
            assert!(
                level >= *floor,
                "seed {}, minute {minute}: {subject:?} hides level {floor}",
                self.seed
            );
        }
    }

    /// While its feed is healthy, an event is reported exactly once.
    fn check_reported_once(&mut self, due: &ExpectedAlarm, agency: &Agency, feeds: &Feeds) {
        let feed = &feeds[due.topic.feed_kind() as usize];
        let is_healthy =
            feed.state == FeedState::Up && feed.healthy_since < due.minute - REPORTED_WITHIN;
        // The old types tell of rain, landslide and the river together.
        let is_alone = |other: Topic| {
            other == due.topic || (agency.issued[other as usize] - due.minute).abs() > 40
        };
        let is_entangled = due.topic <= Topic::River
            && ![Topic::Rain, Topic::Landslide, Topic::River].into_iter().all(is_alone);
        if !is_healthy
            || is_entangled
            || (feed.has_lost && !due.is_stated_rise && due.topic != Topic::Eruption)
        {
            return;
        }
        let window = due.minute..=due.minute + REPORTED_WITHIN;
        let count = self
            .reported_changes
            .iter()
            .filter(|(minute, subject)| *subject == due.subject && window.contains(minute))
            .count();
        // An old type that comes first can tell only a lower level, from which its counterpart then rises.
        let may_rise_twice =
            due.topic == Topic::Rain && self.truth_of(due.subject, due.minute) == 4;
        let most = if may_rise_twice { 2 } else { 1 };
        assert!(
            (1..=most).contains(&count),
            "seed {}: {due:?} was reported {count} times",
            self.seed
        );
        let is_alarmed = self.alarmed.get(&due.subject).is_some_and(|time| *time >= due.minute);
        assert!(is_alarmed, "seed {}: {due:?} raised no alarm", self.seed);
        self.counts.events += 1;
    }
}
