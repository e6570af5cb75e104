//! Tsunami: each coast's grade, and the waves expected and observed there.

mod extract;
mod page;
mod row;
#[cfg(test)]
pub mod tests;

use crate::hazards::prelude::*;
use extract::CoastForecast;
pub use extract::Tsunami;
pub use row::CoastRow;

pub const CATEGORY: CategoryInfo = CategoryInfo {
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

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        let all = telegrams(ctx);
        let mut coasts = Coasts { ctx, rows: BTreeMap::new(), repeated: BTreeMap::new() };
        for (index, &(revision, tsunami)) in all.iter().enumerate() {
            let is_replaced =
                || all[index + 1..].iter().any(|(_, later)| later.is_of(&tsunami.events));
            if tsunami.sets_grades {
                coasts.set(revision, tsunami);
            } else if !is_replaced() {
                coasts.repeat(revision, tsunami);
            }
        }
        let withdrawn = last_cancellation(ctx, &all).filter(|by| by.type_code == WARNING);
        rows.extend(coasts.rows.into_values().map(|mut row| {
            row.unconfirmed = row.unconfirmed.max(withdrawn.map(|_| Unconfirmed::Cancelled));
            if let RowData::Tsunami(coast) = &mut row.data {
                let of_event = all.iter().rev().filter(|(_, it)| it.is_of(&coast.events));
                let mut seen = of_event.filter_map(|(_, it)| it.observed.get(&row.subject.code));
                coast.observed = seen.next().cloned();
            }
            row
        }));
    }

    /// A telegram covers every coast, and therefore every place.
    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        let has_no_towns =
            |coast: &CoastForecast| coast.severity().is_some() && coast.towns().is_empty();
        let all = telegrams(ctx);
        if last_cancellation(ctx, &all).is_some() {
            return Coverage::Unconfirmed(Unconfirmed::Cancelled);
        }
        let has_unknown_coast =
            all.last().is_some_and(|(_, it)| it.coasts.iter().any(has_no_towns));
        let at_best = if has_unknown_coast && place.is_some() {
            Coverage::Partial
        } else {
            Coverage::Confirmed
        };
        ctx.coverage_by_silence(category, None).max(at_best)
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
        let all = telegrams(page.context);
        let Some((_, newest)) = all.last() else { return };
        // A warning names no gauges.
        let mut with_gauges =
            all.iter().filter(|(_, it)| !it.sets_grades && it.is_of(&newest.events));
        let Some((revision, _)) = with_gauges.next_back() else { return };
        let is_near = |coast: &&CoastForecast| {
            coast.towns().iter().any(|it| page.place.touches_area(&it.code))
        };
        let coasts = newest.coasts.iter().filter(|it| it.severity().is_some()).filter(is_near);
        let further: Vec<_> = coasts.map(|coast| (&revision.extract.id, &coast.area)).collect();
        page.further.extend(further);
    }
}

/// The tsunami telegrams in force, oldest first. Within one second, a VTSE41 comes last.
fn telegrams(ctx: &BoardContext) -> Vec<(&Revision, &Tsunami)> {
    // A cancellation withdraws every event that it names. Cancelling a VTSE41 withdraws its VTSE51 too.
    let is_withdrawn = |extract: &Extract, tsunami: &Tsunami| {
        ctx.cancellations().any(|by| match &by.payload {
            Payload::Tsunami(it) => {
                by.press >= extract.press
                    && it.is_of(&tsunami.events)
                    && (it.sets_grades || !tsunami.sets_grades)
            }
            _ => false,
        })
    };
    let in_force =
        ctx.latest_revisions().filter_map(|(revision, _)| match &revision.extract.payload {
            Payload::Tsunami(it) if !is_withdrawn(&revision.extract, it) => Some((revision, it)),
            _ => None,
        });
    let mut all: Vec<_> = in_force.collect();
    all.sort_by_key(|(revision, it)| (revision.time(), it.sets_grades, &revision.extract.id));
    all.dedup_by_key(|(revision, _)| &revision.extract.id);
    all
}

/// A cancellation in the last day that no telegram with grades has followed. A cancellation is not an all-clear.
fn last_cancellation<'a>(
    ctx: &'a BoardContext,
    in_force: &[(&Revision, &Tsunami)],
) -> Option<&'a Extract> {
    let graded = in_force.iter().rfind(|(_, it)| it.sets_grades || !it.coasts.is_empty());
    let is_last = |by: &&Extract| {
        matches!(by.payload, Payload::Tsunami(_))
            && ctx.now.duration_since(by.press) < CATEGORY.lasts
            && graded.is_none_or(|(revision, _)| revision.extract.press <= by.press)
    };
    ctx.cancellations().map(|it| &**it).filter(is_last).max_by_key(|by| by.type_code == WARNING)
}

/// The rows by coast, while the telegrams are applied in order.
struct Coasts<'a> {
    ctx: &'a BoardContext,
    rows: BTreeMap<Text, Row>,
    /// When each coast's grade was last repeated.
    repeated: BTreeMap<Text, Timestamp>,
}

impl Coasts<'_> {
    fn row(&self, revision: &Revision, tsunami: &Tsunami, coast: &CoastForecast) -> Option<Row> {
        let data = RowData::Tsunami(CoastRow::new(coast, &tsunami.events)?.into());
        Some(Row {
            issued: revision.first.report,
            unconfirmed: self.ctx.unconfirmed_reason(Category::Tsunami, revision.extract.press),
            is_onset: tsunami.sets_grades && coast.severity() > coast.last_severity(),
            ..Row::new(&revision.extract, &coast.area, &coast.kind, data)
        })
    }

    /// Applies a VTSE41, which lists every coast in force. An unlisted coast of another event becomes
    /// unconfirmed, since its lifting may have been missed.
    fn set(&mut self, revision: &Revision, tsunami: &Tsunami) {
        self.rows.retain(|coast, row| {
            row.unconfirmed = row.unconfirmed.max(Some(Unconfirmed::Gap));
            let last_stated = self.repeated.get(coast).map_or(row.issued, |it| row.issued.max(*it));
            !is_of(row, tsunami) && revision.time().duration_since(last_stated) <= CATEGORY.lasts
        });
        for coast in &tsunami.coasts {
            // Another event's grade is replaced only if this telegram gives the coast a present or previous grade.
            if coast.is_or_was_warned() {
                self.rows.remove(&coast.area.code);
                self.rows.extend(
                    self.row(revision, tsunami, coast).map(|it| (it.subject.code.clone(), it)),
                );
            }
        }
    }

    /// Applies a VTSE51. If its grades differ from the rows, a VTSE41 was missed: a grade may rise, but never falls.
    fn repeat(&mut self, revision: &Revision, tsunami: &Tsunami) {
        for row in
            self.rows.values_mut().filter(|row| is_of(row, tsunami) && !tsunami.coasts.is_empty())
        {
            row.unconfirmed = row.unconfirmed.max(Some(Unconfirmed::Gap));
        }
        for repeated in tsunami
            .coasts
            .iter()
            .filter_map(|it| self.row(revision, tsunami, it))
            .collect::<Vec<_>>()
        {
            self.repeated.insert(repeated.subject.code.clone(), revision.time());
            match self.rows.get_mut(&repeated.subject.code) {
                Some(row) if row.severity() > repeated.severity() => {}
                Some(row) if row.severity() == repeated.severity() => {
                    (row.data, row.unconfirmed) = (repeated.data, repeated.unconfirmed)
                }
                _ => drop(self.rows.insert(repeated.subject.code.clone(), repeated)),
            }
        }
    }
}

fn is_of(row: &Row, tsunami: &Tsunami) -> bool {
    matches!(&row.data, RowData::Tsunami(it) if tsunami.is_of(&it.events))
}

/// Whether a row is of a tsunami that one of these quakes caused.
pub fn is_caused_by(row: &Row, events: &[Text]) -> bool {
    matches!(&row.data, RowData::Tsunami(it) if it.events.iter().any(|it| events.contains(it)))
}
