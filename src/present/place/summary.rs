//! What matters first in a town: its highest level, what that asks of people, and the next hours.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::PlaceDetails;
use crate::document::words::clock;
use crate::document::writer::{Writer, group};
use crate::document::{Cell, Doc, Tone};
use crate::hazards::{CategoryFlag, PlacePage, Prominence, RiskPeriod, Row, RowSubject, Urgency};
use crate::lang::{Lang, tr};
use crate::places::Places;
use crate::time::{jst, shifted};

const HOURS_AHEAD: i64 = 12;
/// An outlook may start with the period after the one in which it is issued.
const PERIOD: SignedDuration = SignedDuration::from_hours(3);

pub fn summary(
    rows: &[&Arc<Row>],
    details: Option<&PlaceDetails>,
    since: &dyn Fn(&Row) -> Timestamp,
    place: &PlacePage<'_>,
) -> Doc {
    let PlacePage { now, lang, outlook_unconfirmed, .. } = *place;
    let mut page = Writer::new(lang);
    let local: Vec<_> = rows.iter().map(|row| row.in_places(&Places::one(place.place))).collect();
    let mut rows: Vec<&Row> =
        local.iter().map(|it| &**it).filter(|row| row.urgency() >= Urgency::Advisory).collect();
    rows.sort_by_key(|row| Reverse((row.urgency(), has_alert_level(row), row.sort_key())));
    // Show the worst row, and also the first that is prominent, has advice, or has an alert level.
    let kinds: [&dyn Fn(&Row) -> bool; 4] = [
        &|_| true,
        &|row| row.data.get().prominence() == Prominence::EveryPage,
        &|row| advice(row, lang).is_some(),
        &has_alert_level,
    ];
    let listed: BTreeSet<_> =
        kinds.iter().filter_map(|is| rows.iter().position(|row| is(row))).collect();
    for index in listed {
        let row = rows[index];
        let label = if index == 0 {
            lang.pick("最も高い危険", "Highest")
        } else {
            lang.pick("あわせて", "Also")
        };
        page.cells(label, row_cells(row, since(row), now, lang));
        page.cells("", Vec::from_iter(advice(row, lang).map(Cell::plain)));
    }
    if !rows.is_empty() {
        let note = lang.pick(
            "避難指示などの避難情報を出すのは市町村だけです。",
            "Only the municipality orders an evacuation.",
        );
        page.cells("", vec![Cell::new(note, Tone::Faint)]);
    }
    // Outlooks are for areas only.
    if !place.place.is_area() {
        return page.finish();
    }
    let label = tr!(lang, "今後{HOURS_AHEAD}時間", "Next {HOURS_AHEAD} h");
    let unconfirmed = outlook_unconfirmed.map(|reason| Cell::plain(reason.words(lang)));
    let ahead = details
        .map(|it| unconfirmed.into_iter().chain(ahead(&it.risk_periods, now, lang)).collect());
    page.cells(label, ahead.unwrap_or_default());
    page.finish()
}

fn has_alert_level(row: &Row) -> bool {
    row.alert_level().is_some()
}

fn advice(row: &Row, lang: Lang) -> Option<String> {
    let Some(level) = row.alert_level() else {
        return row.data.get().advice(row, lang).map(str::to_owned);
    };
    let (ja, en) = match level {
        5.. => (
            "災害が発生または切迫。ただちに命を守る行動を。",
            "disaster is here or near; save your life now.",
        ),
        4 => ("危険な場所から全員が避難する段階です。", "everyone leaves the places at risk."),
        3 => (
            "危険な場所から高齢者等が避難する段階です。",
            "the elderly and infirm leave the places at risk.",
        ),
        _ => ("避難先と経路を確かめておく段階です。", "check where you would go, and how."),
    };
    Some(tr!(lang, "警戒レベル{level}相当: {}", "Like alert level {level}: {}", lang.pick(ja, en)))
}

/// The row's full name, and since when it has been at its level.
fn row_cells(row: &Row, since: Timestamp, now: Timestamp, lang: Lang) -> Vec<Cell> {
    let is_of_town = row.category().info().subject == RowSubject::Area;
    let subject = (!is_of_town).then(|| Cell::plain(row.subject_name(lang)));
    let since = match row.category().has(CategoryFlag::ExpiresQuietly) {
        // The row reports an event and not a state, so it has a time but no "since".
        true => clock(row.data.get().time().unwrap_or(row.issued), now),
        false => tr!(lang, "{}から", "since {}", clock(since, now)),
    };
    let unconfirmed = row.unconfirmed.map(|reason| reason.words(lang).to_string());
    let remarks = [since].into_iter().chain(unconfirmed).map(Cell::plain);
    subject.into_iter().chain([Cell::new(row.full_name(lang), row.tone())]).chain(remarks).collect()
}

/// Each hazard's highest risk in the next hours, worst first.
fn ahead(risk_periods: &[RiskPeriod], now: Timestamp, lang: Lang) -> Vec<Cell> {
    let end = shifted(now, SignedDuration::from_hours(HOURS_AHEAD));
    let near: Vec<_> = risk_periods.iter().filter(|it| it.until > now && it.from < end).collect();
    let mut risks: Vec<_> = near.iter().filter(|it| it.risk.tone != Tone::Faint).collect();
    risks.sort_by_key(|it| (Reverse(it.risk.tone), it.from));
    let mut cells = Vec::new();
    for (hazard, own) in group(risks, |it| &it.hazard) {
        let first = own[0];
        let alike = risk_periods
            .iter()
            .filter(|it| it.hazard == *hazard && it.risk.tone == first.risk.tone);
        let mut alike: Vec<_> = alike.collect();
        alike.sort_by_key(|it| it.from);
        // The span covers every such period that starts in the next hours, and later ones that follow without a gap.
        let extended =
            |until: Timestamp, next: &&RiskPeriod| match next.from <= until || next.from < end {
                true => until.max(next.until),
                false => until,
            };
        let until = alike.iter().fold(first.until, extended);
        cells.push(Cell::new(format!("{hazard} {}", first.risk.text), first.risk.tone));
        cells.push(Cell::plain(format!(
            "{}-{}",
            clock(first.from, now),
            until_words(until, first.from)
        )));
    }
    let covered = covered_until(&near, now);
    let until = covered.filter(|it| *it < end).map(|it| clock(it, now));
    cells.push(Cell::plain(match (cells.is_empty(), covered, until) {
        (true, None, _) => {
            tr!(lang, "この時間の見通しは届いていません", "no outlook has arrived for these hours")
        }
        (false, None, _) => tr!(lang, "ほかの見通しは不明", "otherwise not known"),
        (true, _, Some(until)) => tr!(
            lang,
            "{until}までは注意報級未満、以降は不明",
            "below advisory until {until}, then not known"
        ),
        (false, _, Some(until)) => tr!(lang, "{until}以降は不明", "not known after {until}"),
        (true, ..) => tr!(lang, "すべて注意報級未満", "all below advisory"),
        (false, ..) => String::new(),
    }));
    let used = near.iter().filter(|it| it.speaks_for_all || it.risk.tone != Tone::Faint);
    let issued = used.map(|it| it.issued).min().map(|it| clock(it, now));
    cells.extend(
        issued.map(|it| Cell::new(tr!(lang, "（{it}発表）", "(issued {it})"), Tone::Faint)),
    );
    cells
}

/// The time until which the outlook covers every hazard without a gap. No calm is claimed beyond it.
fn covered_until(near: &[&RiskPeriod], now: Timestamp) -> Option<Timestamp> {
    let mut whole: Vec<_> = near.iter().filter(|it| it.speaks_for_all).collect();
    whole.sort_by_key(|it| it.from);
    let (start, mut covered_until) = (shifted(now, PERIOD), None);
    for period in whole {
        if period.from <= covered_until.unwrap_or(start) {
            covered_until = covered_until.max(Some(period.until));
        }
    }
    covered_until
}

/// Formats the end of a span. The midnight that ends the span's first day is "24:00".
fn until_words(until: Timestamp, from: Timestamp) -> String {
    let is_days_end = jst(until, "%H:%M") == "00:00" && until.duration_since(from).as_hours() <= 24;
    if is_days_end { "24:00".into() } else { clock(until, from) }
}
