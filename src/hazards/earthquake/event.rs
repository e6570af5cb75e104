//! Gathers the telegrams of one quake, and picks what each is best for.

use std::collections::{BTreeMap, BTreeSet};

use super::QuakeRow;
use super::extract::{Origin, Quake, Shaking, TsunamiComment};
use crate::hazards::prelude::*;
use crate::hazards::tsunami;
use crate::places::{municipality_of, point_of};

/// A flash can bear the id and time of a tremor up to this long before its quake.
const MISTAKEN_WITHIN: SignedDuration = SignedDuration::from_mins(5);
/// Its strongest shaking is no further than this from the epicentre.
const SHAKES_WITHIN_KM: f64 = 200.0;

const FLASH: &str = "VXSE51";
const FULL: &str = "VXSE53";
/// The best for the hypocentre first.
const LOCATING: [&str; 4] = ["VXSE61", FULL, "VXSE52", "VXSE62"];

#[derive(Clone, Default)]
pub struct QuakeEvent<'a> {
    /// Its own first, then those of the flashes that were of it too.
    ids: Vec<Text>,
    /// The newest of each type and id, oldest first.
    telegrams: Vec<(&'a Extract, &'a Quake)>,
}

pub fn all(known: &BoardContext) -> Vec<QuakeEvent<'_>> {
    let mut by_id: BTreeMap<&Text, QuakeEvent> = BTreeMap::new();
    for extract in known.latest_telegrams() {
        if let Payload::Quake(quake) = &extract.content {
            let new = || QuakeEvent { ids: vec![extract.scope.clone()], ..QuakeEvent::default() };
            by_id.entry(&extract.scope).or_insert_with(new).telegrams.push((extract, quake));
        }
    }
    let (mut flashes, mut events): (Vec<_>, Vec<_>) =
        by_id.into_values().partition(|event| event.origin().is_none());
    // JMA gives the quake the later id.
    flashes.sort_by_key(|flash| std::cmp::Reverse(flash.detected()));
    for flash in flashes {
        let hosts = events.iter_mut().filter(|event| event.explains(&flash));
        match hosts.max_by_key(|event| event.shaking().map(|(_, it)| it.strongest())) {
            Some(host) => {
                host.ids.extend(flash.ids);
                host.telegrams.extend(flash.telegrams);
                host.telegrams.sort_by_key(|(extract, _)| extract.order());
            }
            None => events.push(flash),
        }
    }
    events
}

impl<'a> QuakeEvent<'a> {
    fn of_type(&self, code: &str) -> impl Iterator<Item = (&'a Extract, &'a Quake)> {
        self.telegrams.iter().copied().filter(move |(extract, _)| extract.type_code == code)
    }

    fn detected(&self) -> Timestamp {
        self.telegrams.iter().map(|(_, quake)| quake.detected).max().unwrap_or_default()
    }

    fn origin(&self) -> Option<(&'a Extract, &'a Origin)> {
        let mut best_first = LOCATING.iter().flat_map(|code| self.of_type(code));
        best_first.find_map(|(extract, quake)| Some((extract, quake.origin.as_ref()?)))
    }

    /// The full report replaces the flash, even with less. A later flash stands only where it is stronger.
    fn shaking(&self) -> Option<(&'a Extract, Shaking)> {
        let strongest = |code| {
            let all = self
                .of_type(code)
                .filter_map(|(extract, it)| Some((extract, it.shaking.as_ref()?)));
            all.max_by_key(|(_, shaking)| shaking.strongest())
        };
        let Some((full, own)) = strongest(FULL) else {
            let (extract, shaking) = strongest(FLASH).or_else(|| strongest("VXSE62"))?;
            return Some((extract, shaking.clone()));
        };
        let later = self.of_type(FLASH).filter(|(flash, _)| flash.press > full.press);
        Some(later.fold((full, own.clone()), |(source, so_far), (flash, quake)| {
            let raised = quake.shaking.as_ref().and_then(|it| so_far.raised_by(it));
            raised.map_or((source, so_far), |raised| (flash, raised))
        }))
    }

    /// JMA sends a VXSE52 only after a flash, so one that has none of its own had it under another id.
    fn lacks_its_flash(&self) -> bool {
        self.of_type("VXSE52").next().is_some() && self.of_type(FLASH).next().is_none()
    }

    /// Whether a flash that nothing has located is of this quake, under another id.
    fn explains(&self, flash: &Self) -> bool {
        let Some((sent, flashed)) = flash.shaking() else { return false };
        let hardest = flashed.towns.chunk_by(|a, b| a.1 == b.1).next().unwrap_or_default();
        let lag = self.detected().duration_since(flash.detected());
        if lag.is_negative() || lag > MISTAKEN_WITHIN || self.detected() > sent.press {
            return false;
        }
        match self.shaking() {
            Some((extract, own)) => {
                let whole = |(town, _): &(CodeName, _)| municipality_of(&town.code);
                let hardest: BTreeSet<_> = hardest.iter().filter_map(whole).collect();
                // Between two flashes the stronger shows. A report of less may be of another quake.
                (extract.type_code == FLASH
                    || own.strongest() >= flashed.strongest()
                    || self.lacks_its_flash())
                    && own.towns.iter().filter_map(whole).any(|it| hardest.contains(it))
            }
            None => {
                let epicentre = self.origin().and_then(|(_, origin)| origin.point);
                let mut towns = hardest.iter().filter_map(|(town, _)| point_of(&town.code));
                epicentre.is_some_and(|at| towns.any(|town| at.km_to(town) <= SHAKES_WITHIN_KM))
            }
        }
    }

    /// The last that JMA said. "Stay tuned" in a late flash takes nothing back.
    fn tsunami(&self) -> Option<TsunamiComment> {
        let said = self.telegrams.iter().filter_map(|(extract, it)| Some((extract, it.tsunami?)));
        let newest = said.max_by_key(|(extract, _)| (extract.type_code != FLASH, extract.order()));
        newest.map(|(_, outlook)| outlook)
    }

    /// `others` has the rows of the tsunami.
    pub fn row(&self, known: &BoardContext, others: &[Row]) -> Option<Row> {
        let (origin, shaking) = (self.origin(), self.shaking());
        let source = shaking.as_ref().map(|it| it.0).or(origin.map(|it| it.0))?;
        let is_warned = others.iter().any(|row| tsunami::is_caused_by(row, &self.ids));
        let detail = QuakeRow {
            events: self.ids.clone(),
            time: origin.map_or(self.detected(), |(_, origin)| origin.time),
            origin: origin.map(|(_, origin)| origin.clone()),
            shaking: shaking.map(|(_, shaking)| shaking),
            tsunami: if is_warned { Some(TsunamiComment::Warned) } else { self.tsunami() },
            long_period: self.telegrams.iter().rev().find_map(|(_, it)| it.long_period.clone()),
            is_local: false,
        };
        let last = self.telegrams.last()?.0.press;
        let is_cancelled = known.cancellations().any(|by| {
            matches!(by.content, Payload::Quake(_))
                && self.ids.contains(&by.scope)
                && by.press >= last
        });
        let cancelled = is_cancelled.then_some(Unconfirmed::Cancelled);
        let name = origin.map_or("", |(_, origin)| &origin.hypocenter.name);
        let (subject, detail) = (CodeName::new(&self.ids[0], name), RowData::Quake(detail.into()));
        Some(Row {
            unconfirmed: cancelled.or(known.unconfirmed_reason(Category::Earthquakes, last)),
            ..Row::new(source, &subject, &CodeName::default(), detail)
        })
    }
}
