//! Tsunami: each coast's grade, and the waves expected and observed there.

mod extract;
mod page;
mod row;
#[cfg(test)]
pub mod tests;

use std::collections::BTreeMap;

use crate::hazards::prelude::*;
use extract::CoastForecast;
pub use extract::Tsunami;
pub use row::CoastRow;

pub const LIST: CategoryInfo = CategoryInfo {
    name: ("津波", "Tsunami"),
    pane: Category::Tsunami,
    subject: RowSubject::Event,
    lasts: SignedDuration::from_hours(24),
    flags: &[],
};

/// The type that sets the grades. VTSE51 repeats them beside the tides and what was observed.
const WARNING: &str = "VTSE41";

const TYPES: [TelegramType; 3] = [
    TelegramType::new(WARNING, &[Category::Tsunami], BackfillWindow::Lasting).looking_back(7),
    TelegramType::new("VTSE51", &[Category::Tsunami], BackfillWindow::Within(48)),
    TelegramType::new("VTSE52", &[], BackfillWindow::Within(24)),
];

pub struct Tsunamis;

impl Hazard for Tsunamis {
    fn telegrams(&self) -> Telegrams {
        Telegrams { types: &TYPES, downloads: &["VTSE"], feed_group: FeedGroup::EARTHQUAKE }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let Body::Tsunami(body) = &telegram.body else { return None };
        (telegram.type_code() != "VTSE52").then(|| Payload::Tsunami(Tsunami::of(telegram, body)))
    }

    fn search_words<'a>(&self, telegram: &'a Telegram, _: &'a Payload) -> Vec<&'a str> {
        let Body::Tsunami(body) = &telegram.body else { return Vec::new() };
        let coasts = body.forecasts().flat_map(|coast| [&coast.name, &coast.kind.name]);
        let quakes = body.earthquakes.iter().flatten().map(|it| &it.hypocenter.name);
        coasts.chain(quakes).map(Text::as_str).collect()
    }

    fn read(&self, known: &mut BoardContext, rows: &mut Vec<Row>) {
        let all = telegrams(known);
        let mut coasts = Coasts { known, rows: BTreeMap::new(), repeated: BTreeMap::new() };
        for (index, &(step, tsunami)) in all.iter().enumerate() {
            let is_replaced =
                || all[index + 1..].iter().any(|(_, later)| later.is_of(&tsunami.events));
            if tsunami.sets_grades {
                coasts.set(step, tsunami);
            } else if !is_replaced() {
                coasts.repeat(step, tsunami);
            }
        }
        let withdrawn = last_cancellation(known, &all).filter(|by| by.type_code == WARNING);
        rows.extend(coasts.rows.into_values().map(|mut row| {
            row.unconfirmed = row.unconfirmed.max(withdrawn.map(|_| Unconfirmed::Cancelled));
            if let RowData::Tsunami(coast) = &mut row.detail {
                let of_event = all.iter().rev().filter(|(_, it)| it.is_of(&coast.events));
                let mut seen = of_event.filter_map(|(_, it)| it.observed.get(&row.subject.code));
                coast.observed = seen.next().cloned();
            }
            row
        }));
    }

    /// A telegram speaks for every coast, so for every place.
    fn coverage(&self, known: &BoardContext, list: Category, place: Option<&Place>) -> Coverage {
        let is_unplaced =
            |coast: &CoastForecast| coast.severity().is_some() && coast.towns().is_empty();
        let all = telegrams(known);
        if last_cancellation(known, &all).is_some() {
            return Coverage::Unconfirmed(Unconfirmed::Cancelled);
        }
        let has_unplaced = all.last().is_some_and(|(_, it)| it.coasts.iter().any(is_unplaced));
        let at_best =
            if has_unplaced && place.is_some() { Coverage::Partial } else { Coverage::Confirmed };
        known.coverage_by_silence(list, None).max(at_best)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        if let Body::Tsunami(report) = &telegram.body {
            page::page(page, report);
        }
    }

    fn area_detail(&self, page: &mut Writer, telegram: &Telegram, area_code: &str) {
        if let Body::Tsunami(report) = &telegram.body {
            page::gauges(page, report, Some(area_code));
        }
    }

    /// The tides and readings at the gauges of the place's coasts.
    fn place_page(&self, page: &mut PlacePage<'_>) {
        let all = telegrams(page.known);
        let Some((_, newest)) = all.last() else { return };
        // A warning names no gauges.
        let mut with_gauges =
            all.iter().filter(|(_, it)| !it.sets_grades && it.is_of(&newest.events));
        let Some((step, _)) = with_gauges.next_back() else { return };
        let is_near = |coast: &&CoastForecast| {
            coast.towns().iter().any(|it| page.place.touches_area(&it.code))
        };
        let coasts = newest.coasts.iter().filter(|it| it.severity().is_some()).filter(is_near);
        let further: Vec<_> = coasts.map(|coast| (&step.extract.id, &coast.area)).collect();
        page.further.extend(further);
    }
}

/// Those that stand, oldest first. Within one second the one that sets the grades comes last.
fn telegrams(known: &BoardContext) -> Vec<(&Revision, &Tsunami)> {
    // One cancellation withdraws every event of its telegram, and with the grades goes what repeats them.
    let is_withdrawn = |extract: &Extract, tsunami: &Tsunami| {
        known.cancellations().any(|by| match &by.content {
            Payload::Tsunami(it) => {
                by.press >= extract.press
                    && it.is_of(&tsunami.events)
                    && (it.sets_grades || !tsunami.sets_grades)
            }
            _ => false,
        })
    };
    let standing = known.latest_steps().filter_map(|(step, _)| match &step.extract.content {
        Payload::Tsunami(it) if !is_withdrawn(&step.extract, it) => Some((step, it)),
        _ => None,
    });
    let mut all: Vec<_> = standing.collect();
    all.sort_by_key(|(step, it)| (step.time(), it.sets_grades, &step.extract.id));
    all.dedup_by_key(|(step, _)| &step.extract.id);
    all
}

/// A cancellation of the last day that no telegram on the grades has followed. It is no all-clear.
fn last_cancellation<'a>(
    known: &'a BoardContext,
    standing: &[(&Revision, &Tsunami)],
) -> Option<&'a Extract> {
    let graded = standing.iter().rfind(|(_, it)| it.sets_grades || !it.coasts.is_empty());
    let is_last = |by: &&Extract| {
        matches!(by.content, Payload::Tsunami(_))
            && known.now.duration_since(by.press) < LIST.lasts
            && graded.is_none_or(|(step, _)| step.extract.press <= by.press)
    };
    known.cancellations().map(|it| &**it).filter(is_last).max_by_key(|by| by.type_code == WARNING)
}

/// The rows by coast, as one telegram after another bears on them.
struct Coasts<'a> {
    known: &'a BoardContext,
    rows: BTreeMap<Text, Row>,
    /// When each coast's grade was last repeated.
    repeated: BTreeMap<Text, Timestamp>,
}

impl Coasts<'_> {
    fn row(&self, step: &Revision, tsunami: &Tsunami, coast: &CoastForecast) -> Option<Row> {
        let detail = RowData::Tsunami(CoastRow::new(coast, &tsunami.events)?.into());
        Some(Row {
            issued: step.first.report,
            unconfirmed: self.known.unconfirmed_reason(Category::Tsunami, step.extract.press),
            is_onset: tsunami.sets_grades && coast.severity() > coast.last_severity(),
            ..Row::new(&step.extract, &coast.area, &coast.kind, detail)
        })
    }

    /// A warning lists every coast in force. One of another event that it lacks may have been lifted unseen.
    fn set(&mut self, step: &Revision, tsunami: &Tsunami) {
        self.rows.retain(|coast, row| {
            row.unconfirmed = row.unconfirmed.max(Some(Unconfirmed::Gap));
            let told = self.repeated.get(coast).map_or(row.issued, |it| row.issued.max(*it));
            !is_of(row, tsunami) && step.time().duration_since(told) <= LIST.lasts
        });
        for coast in &tsunami.coasts {
            // It ends another event's grade only where it says that there was one.
            if coast.is_or_was_warned() {
                self.rows.remove(&coast.area.code);
                self.rows
                    .extend(self.row(step, tsunami, coast).map(|it| (it.subject.code.clone(), it)));
            }
        }
    }

    /// Where a repeat differs from the warning, a warning was missed. It may then raise a grade, and never lower one.
    fn repeat(&mut self, step: &Revision, tsunami: &Tsunami) {
        for row in
            self.rows.values_mut().filter(|row| is_of(row, tsunami) && !tsunami.coasts.is_empty())
        {
            row.unconfirmed = row.unconfirmed.max(Some(Unconfirmed::Gap));
        }
        for repeated in
            tsunami.coasts.iter().filter_map(|it| self.row(step, tsunami, it)).collect::<Vec<_>>()
        {
            self.repeated.insert(repeated.subject.code.clone(), step.time());
            match self.rows.get_mut(&repeated.subject.code) {
                Some(row) if row.severity() > repeated.severity() => {}
                Some(row) if row.severity() == repeated.severity() => {
                    (row.detail, row.unconfirmed) = (repeated.detail, repeated.unconfirmed)
                }
                _ => drop(self.rows.insert(repeated.subject.code.clone(), repeated)),
            }
        }
    }
}

fn is_of(row: &Row, tsunami: &Tsunami) -> bool {
    matches!(&row.detail, RowData::Tsunami(it) if tsunami.is_of(&it.events))
}

/// Whether a row is of a tsunami that one of these quakes caused.
pub fn is_caused_by(row: &Row, events: &[Text]) -> bool {
    matches!(&row.detail, RowData::Tsunami(it) if it.events.iter().any(|it| events.contains(it)))
}
