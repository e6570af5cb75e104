//! Decides whether a change raises an alarm, for `[alarm]` or for one channel.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::settings::{AlarmSettings, ChannelSettings};
use super::{Alarm, Trigger, hash, words};
use crate::board::{Change, ChangeKind, concerns};
use crate::engine::{ChangeSet, log_name};
use crate::hazards::{Intensity, Row, RowKey, Thresholds, json_name};
use crate::lang::Lang;
use crate::places::{Place, Places, Site};

/// Whether a change raises an alarm, and why.
#[derive(Clone, Copy)]
enum Decision {
    Worsening,
    /// The end, lowering or cancellation of a row that met the threshold. Expiry does not count.
    Lifting,
    NotWatched,
    NotWorse,
    BelowThreshold,
    LiftingsOff,
    TooOld,
}

impl Decision {
    fn raises_alarm(self) -> bool {
        matches!(self, Self::Worsening | Self::Lifting)
    }

    fn log_text(self) -> &'static str {
        match self {
            Self::Worsening => "meets the threshold, and raises an alarm",
            Self::Lifting => "is a lifting, and raises an alarm",
            Self::NotWatched => "is not in a watched place",
            Self::NotWorse => "is not a worsening",
            Self::BelowThreshold => "is below the threshold",
            Self::LiftingsOff => "is a lifting, and liftings are off",
            Self::TooOld => "is older than max_age_hours",
        }
    }
}

#[derive(Clone)]
pub struct AlarmFilter {
    thresholds: Thresholds,
    /// The places that the settings name for these alarms, besides the user's own.
    places: Vec<Place>,
    /// The sites that are watched.
    sites: Arc<[Site]>,
    only_mine: bool,
    liftings: bool,
    max_age_hours: u32,
}

impl AlarmFilter {
    pub fn new(settings: &AlarmSettings, channel: Option<&ChannelSettings>) -> Self {
        let level = channel.and_then(|it| it.severity).unwrap_or(settings.severity) as u8;
        let own_places = channel.and_then(|it| it.places.as_ref());
        let (places, sites) = match own_places {
            Some(own) => (own.clone(), sites_in(own, &settings.sites)),
            None => (places_with_sites(settings), settings.sites.clone()),
        };
        Self {
            thresholds: Thresholds {
                level,
                volcano_level: settings.volcano_level,
                eruption_flash: settings.eruption_flash,
                eruptions: settings.eruptions,
                ash_forecasts: settings.ash_forecasts,
                bulletins: settings.bulletins,
                tsunami: settings.tsunami as u8,
                intensity: settings.intensity,
                quake_advisories: settings.quake_advisories,
                tornadoes: settings.tornadoes,
            },
            places,
            sites,
            only_mine: settings.only_mine && own_places.is_none(),
            liftings: channel.is_some_and(|it| it.liftings),
            max_age_hours: settings.max_age_hours,
        }
    }

    /// Differs between two filters that could decide differently on one change.
    /// The archive stores the key, so the hashed text must never change for existing settings.
    pub fn key(&self, mine: &[Place]) -> String {
        let Self { thresholds, only_mine, liftings, max_age_hours, .. } = self;
        let rules = format!("{} {only_mine} {liftings} {max_age_hours}", key_text(thresholds));
        hash(
            self.places
                .iter()
                .chain(mine.iter().filter(|_| *only_mine))
                .map(Place::code)
                .chain([&*rules]),
        )
    }

    /// The places whose changes can raise an alarm.
    pub fn watched(&self, mine: &Places) -> Places {
        let mine = mine.named().iter().filter(|_| self.only_mine);
        Places::only(distinct(self.places.iter().chain(mine))).or_everywhere()
    }

    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// One alarm for the whole change set, if any change raises one, with the watched places' changes.
    pub fn alarm(
        &self,
        change_set: &ChangeSet,
        received: Timestamp,
        mine: &Places,
        now: Timestamp,
        lang: Lang,
    ) -> Option<(Alarm, Vec<Change>)> {
        let watched = self.watched(mine);
        let is_due =
            |it: &&Change| self.decide(it, &watched, change_set.issued, now).raises_alarm();
        let local: Vec<Change> =
            change_set.changes.iter().map(|it| it.in_places(&watched)).collect();
        let due: Vec<&Change> = local.iter().filter(is_due).collect();
        let cause = &due.first()?.cause;
        let is_watched = |it: &&Change| {
            (touches(it, &watched) && !it.only_spreads()) || it.is_news_for(&watched)
        };
        let changes: Vec<&Change> = local.iter().filter(is_watched).collect();
        let row_name = |change: &&Change| {
            let RowKey { category, subject, part } = change.row.key();
            format!("{}/{subject}/{part}", json_name(category))
        };
        let rises = due.iter().filter(|it| it.is_news_for(&watched));
        let own = distinct(self.sites.iter().map(|site| &site.place).chain(mine.named()));
        let own = own
            .iter()
            .filter(|place| watched.any(|it| it == *place || it.covers_area(place.code())));
        let places = distinct(own.chain(watched.named()));
        let sites = self.sites_alarmed(&due, change_set.issued, now);
        let words::AlarmText { prefix, first, suffix, is_my_place } =
            words::alarm_text(&due, &changes, &places, &sites, lang);
        let alarm = Alarm {
            id: hash(due.iter().map(row_name).chain([cause.to_string()])),
            trigger: Trigger::Telegram {
                id: cause.to_string(),
                issued: first.issued(change_set.issued),
            },
            raised: received,
            level: rises.map(|it| it.row.urgency() as u8).max().unwrap_or(0),
            subject: row_name(&first),
            is_my_place,
            prefix,
            suffix,
        };
        Some((alarm, changes.into_iter().cloned().collect()))
    }

    /// The sites for which one of the changes would raise an alarm by itself, the most urgent first.
    fn sites_alarmed(&self, due: &[&Change], issued: Timestamp, now: Timestamp) -> Vec<&Site> {
        let urgency_at = |place: &Place| {
            let here = Places::one(place);
            let local = due.iter().filter(|it| touches(it, &here)).map(|it| it.in_places(&here));
            let alarming = local.filter(|it| self.decide(it, &here, issued, now).raises_alarm());
            alarming.map(|it| (it.is_news_for(&here), it.row.urgency())).max()
        };
        let mut urgencies = HashMap::new();
        let mut sites = Vec::from_iter(self.sites.iter());
        sites.retain(|it| {
            urgencies.entry(&it.place).or_insert_with(|| urgency_at(&it.place)).is_some()
        });
        sites.sort_by_key(|site| Reverse(urgencies[&site.place]));
        sites
    }

    /// Logs why each change does or does not raise an alarm: on a channel, or else in this program.
    pub fn log(
        &self,
        change_set: &ChangeSet,
        channel: Option<&str>,
        mine: &Places,
        now: Timestamp,
    ) {
        if !tracing::enabled!(tracing::Level::DEBUG) {
            return;
        }
        let watched = self.watched(mine);
        let channel = channel.map_or_else(String::new, |name| format!(" (channel {name})"));
        for change in change_set.changes.iter().map(|it| it.in_places(&watched)) {
            let decision = self.decide(&change, &watched, change_set.issued, now);
            tracing::debug!("{} {}{channel}", log_name(&change), decision.log_text());
        }
    }

    fn decide(
        &self,
        change: &Change,
        watched: &Places,
        issued: Timestamp,
        now: Timestamp,
    ) -> Decision {
        let meets_threshold = |row: &Row, before: Option<&Row>| {
            row.data.get().meets_threshold(row, before, &self.thresholds)
        };
        let is_news = change.is_news_for(watched);
        let is_easing = !change.is_repeat
            && matches!(
                change.kind,
                ChangeKind::Lifted | ChangeKind::Lowered | ChangeKind::Cancelled
            );
        let eased = change.before().filter(|was| is_easing && concerns(was, watched));
        let decision = if is_news && meets_threshold(&change.row, change.before()) {
            Decision::Worsening
        } else if eased.is_some_and(|was| meets_threshold(was, Some(was))) {
            if self.liftings { Decision::Lifting } else { Decision::LiftingsOff }
        } else if is_news || eased.is_some() {
            Decision::BelowThreshold
        } else if touches(change, watched) {
            Decision::NotWorse
        } else {
            Decision::NotWatched
        };
        let max_age = SignedDuration::from_hours(self.max_age_hours.into());
        let is_too_old =
            self.max_age_hours > 0 && now.duration_since(change.issued(issued)) > max_age;
        if decision.raises_alarm() && is_too_old { Decision::TooOld } else { decision }
    }
}

/// Sites widen alarms that are limited to some places. They never limit alarms that are for all Japan.
fn places_with_sites(settings: &AlarmSettings) -> Vec<Place> {
    let is_limited = settings.only_mine || !settings.places.is_empty();
    let sites = settings.sites.iter().filter(|_| is_limited).map(|site| &site.place);
    // Sorted, so that the filter's key does not depend on the order of the file.
    settings.places.iter().chain(BTreeSet::from_iter(sites)).cloned().collect()
}

/// Naming no place means all Japan.
fn sites_in(places: &[Place], sites: &[Site]) -> Arc<[Site]> {
    let places = Places::only(places.iter().cloned()).or_everywhere();
    sites.iter().filter(|site| places.any(|it| it.overlaps(&site.place))).cloned().collect()
}

/// The places in their order, without repeats.
fn distinct<'a>(places: impl Iterator<Item = &'a Place>) -> Vec<Place> {
    let mut seen = HashSet::new();
    places.filter(|place| seen.insert(*place)).cloned().collect()
}

fn touches(change: &Change, places: &Places) -> bool {
    change.before().into_iter().chain(change.after()).any(|row| concerns(row, places))
}

/// The thresholds as [`AlarmFilter::key`] hashes them. The spellings are stored, and follow no Rust name.
fn key_text(thresholds: &Thresholds) -> String {
    let Thresholds {
        level,
        volcano_level,
        eruption_flash,
        eruptions,
        ash_forecasts,
        bulletins,
        tsunami,
        intensity,
        quake_advisories,
        tornadoes,
    } = thresholds;
    let intensity = match intensity {
        None => "None",
        Some(Intensity::One) => "Some(One)",
        Some(Intensity::Two) => "Some(Two)",
        Some(Intensity::Three) => "Some(Three)",
        Some(Intensity::Four) => "Some(Four)",
        Some(Intensity::Unreported) => "Some(Unreported)",
        Some(Intensity::FiveLower) => "Some(FiveLower)",
        Some(Intensity::FiveUpper) => "Some(FiveUpper)",
        Some(Intensity::SixLower) => "Some(SixLower)",
        Some(Intensity::SixUpper) => "Some(SixUpper)",
        Some(Intensity::Seven) => "Some(Seven)",
    };
    format!(
        "Thresholds {{ level: {level}, volcano_level: {volcano_level}, \
         eruption_flash: {eruption_flash}, eruptions: {eruptions}, \
         ash_forecasts: {ash_forecasts}, bulletins: {bulletins}, tsunami: {tsunami}, \
         intensity: {intensity}, quake_advisories: {quake_advisories}, tornadoes: {tornadoes} }}"
    )
}
