//! Groups the telegrams of one quake, and takes each fact from the telegram that is best for it.

use super::QuakeRow;
use super::extract::{Origin, Quake, Shaking, TsunamiComment};
use crate::hazards::prelude::*;
use crate::places::{municipality_of, point_of};

/// A flash can have the EventID and time of a small tremor that came up to this long before the quake.
const MAX_FLASH_LEAD: SignedDuration = SignedDuration::from_mins(5);
/// A flash's strongest shaking is at most this far from the quake's epicentre.
const MAX_EPICENTRE_KM: f64 = 200.0;

const FLASH: &str = "VXSE51";
const FULL_REPORT: &str = "VXSE53";
/// The types that give a hypocentre, the most reliable first.
const HYPOCENTRE_TYPES: [&str; 4] = ["VXSE61", FULL_REPORT, "VXSE52", "VXSE62"];

#[derive(Clone, Default)]
pub struct QuakeEvent<'a> {
    /// The quake's EventID, followed by the EventIDs of flashes merged into it.
    ids: Vec<Text>,
    /// The newest telegram of each type and EventID, oldest first.
    telegrams: Vec<(&'a Extract, &'a Quake)>,
}

pub fn all(ctx: &BoardContext) -> Vec<QuakeEvent<'_>> {
    let mut by_id: BTreeMap<&Text, QuakeEvent> = BTreeMap::new();
    for extract in ctx.latest_telegrams() {
        if let Payload::Quake(quake) = &extract.payload {
            let new = || QuakeEvent { ids: vec![extract.scope.clone()], ..QuakeEvent::default() };
            by_id.entry(&extract.scope).or_insert_with(new).telegrams.push((extract, quake));
        }
    }
    let (mut flashes, mut events): (Vec<_>, Vec<_>) =
        by_id.into_values().partition(|event| event.origin().is_none());
    // Newest first: when two flashes merge, JMA uses the later EventID for the quake.
    flashes.sort_by_key(|flash| std::cmp::Reverse(flash.detected()));
    for flash in flashes {
        let candidates = events.iter_mut().filter(|event| event.owns_flash(&flash));
        match candidates.max_by_key(|event| event.shaking().map(|(_, it)| it.strongest())) {
            Some(event) => {
                event.ids.extend(flash.ids);
                event.telegrams.extend(flash.telegrams);
                event.telegrams.sort_by_key(|(extract, _)| extract.order());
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
        let mut best_first = HYPOCENTRE_TYPES.iter().flat_map(|code| self.of_type(code));
        best_first.find_map(|(extract, quake)| Some((extract, quake.origin.as_ref()?)))
    }

    /// The full report replaces the flash, even if weaker. A later flash counts only where it is stronger.
    fn shaking(&self) -> Option<(&'a Extract, Shaking)> {
        let strongest = |code| {
            let all = self
                .of_type(code)
                .filter_map(|(extract, it)| Some((extract, it.shaking.as_ref()?)));
            all.max_by_key(|(_, shaking)| shaking.strongest())
        };
        let Some((full, own)) = strongest(FULL_REPORT) else {
            let (extract, shaking) = strongest(FLASH).or_else(|| strongest("VXSE62"))?;
            return Some((extract, shaking.clone()));
        };
        let later = self.of_type(FLASH).filter(|(flash, _)| flash.press > full.press);
        Some(later.fold((full, own.clone()), |(source, so_far), (flash, quake)| {
            let raised = quake.shaking.as_ref().and_then(|it| so_far.raised_by(it));
            raised.map_or((source, so_far), |raised| (flash, raised))
        }))
    }

    /// JMA sends a VXSE52 only after a flash. If this quake has no flash, the flash had another EventID.
    fn lacks_its_flash(&self) -> bool {
        self.of_type("VXSE52").next().is_some() && self.of_type(FLASH).next().is_none()
    }

    /// Whether a flash with another EventID and no hypocentre belongs to this quake.
    fn owns_flash(&self, flash: &Self) -> bool {
        let Some((sent, flashed)) = flash.shaking() else { return false };
        let hardest = flashed.towns.chunk_by(|a, b| a.1 == b.1).next().unwrap_or_default();
        let lag = self.detected().duration_since(flash.detected());
        if lag.is_negative() || lag > MAX_FLASH_LEAD || self.detected() > sent.press {
            return false;
        }
        match self.shaking() {
            Some((extract, own)) => {
                let whole = |(town, _): &(CodeName, _)| municipality_of(&town.code);
                let hardest: BTreeSet<_> = hardest.iter().filter_map(whole).collect();
                // Two flashes may merge at any strength. A weaker full report may be of another quake.
                (extract.type_code == FLASH
                    || own.strongest() >= flashed.strongest()
                    || self.lacks_its_flash())
                    && own.towns.iter().filter_map(whole).any(|it| hardest.contains(it))
            }
            None => {
                let epicentre = self.origin().and_then(|(_, origin)| origin.point);
                let mut towns = hardest.iter().filter_map(|(town, _)| point_of(&town.code));
                epicentre.is_some_and(|at| towns.any(|town| at.km_to(town) <= MAX_EPICENTRE_KM))
            }
        }
    }

    /// JMA's latest tsunami comment. A flash's "stay tuned" never replaces another type's comment.
    fn tsunami(&self) -> Option<TsunamiComment> {
        let comments =
            self.telegrams.iter().filter_map(|(extract, it)| Some((extract, it.tsunami?)));
        let newest =
            comments.max_by_key(|(extract, _)| (extract.type_code != FLASH, extract.order()));
        newest.map(|(_, comment)| comment)
    }

    /// `others` must include the tsunami rows.
    pub fn row(&self, ctx: &BoardContext, others: &[Row]) -> Option<Row> {
        let (origin, shaking) = (self.origin(), self.shaking());
        let source = shaking.as_ref().map(|it| it.0).or(origin.map(|it| it.0))?;
        let is_warned = others.iter().any(|row| tsunami::is_caused_by(row, &self.ids));
        let data = QuakeRow {
            events: self.ids.clone(),
            time: origin.map_or(self.detected(), |(_, origin)| origin.time),
            origin: origin.map(|(_, origin)| origin.clone()),
            shaking: shaking.map(|(_, shaking)| shaking),
            tsunami: if is_warned { Some(TsunamiComment::Warned) } else { self.tsunami() },
            long_period: self.telegrams.iter().rev().find_map(|(_, it)| it.long_period.clone()),
            is_local: false,
        };
        let last = self.telegrams.last()?.0.press;
        let is_cancelled = ctx.cancellations().any(|by| {
            matches!(by.payload, Payload::Quake(_))
                && self.ids.contains(&by.scope)
                && by.press >= last
        });
        let cancelled = is_cancelled.then_some(Unconfirmed::Cancelled);
        let name = origin.map_or("", |(_, origin)| &origin.hypocenter.name);
        let (subject, data) = (CodeName::new(&self.ids[0], name), RowData::Quake(data.into()));
        Some(Row {
            unconfirmed: cancelled.or(ctx.unconfirmed_reason(Category::Earthquakes, last)),
            ..Row::new(source, &subject, &CodeName::default(), data)
        })
    }
}
