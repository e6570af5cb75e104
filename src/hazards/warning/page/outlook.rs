//! The outlook: every hazard of a city by period.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::timeline::{grid, legend, quantity_row, risk_row};
use crate::document::facts::{periods, risk_tone};
use crate::document::glossary::hazard;
use crate::document::writer::{Writer, group, tagged};
use crate::document::{Cell, Tone};
use crate::telegram::outlook;
use crate::telegram::property::{Facts, Property};
use crate::telegram::values::{Significancy, TimeSeries};

fn facts_of(city: &outlook::City) -> impl Iterator<Item = (&Property, &Facts)> {
    let properties = city.kinds.iter().flat_map(|kind| &kind.properties);
    properties.flat_map(|property| property.facts().map(move |facts| (property, facts)))
}

/// The first period at the highest risk.
fn worst(facts: &Facts) -> Option<&Significancy> {
    facts.significances.iter().min_by_key(|risk| Reverse(risk_tone(&risk.code)))
}

/// Risks first, then quantities. Rain and landslide always have a row; other hazards that stay
/// below an advisory are named in one line, so that the rest stand out.
pub fn detail(page: &mut Writer, report: &outlook::Report, code: &str) {
    page.title("今後の見通し", "Outlook");
    let mut marks = BTreeSet::new();
    let mut hazards = Vec::new();
    for series in report.series() {
        let mut rows = Vec::new();
        for (property, facts) in facts_in(series, code) {
            let Some(worst) = worst(facts).filter(|risk| risk.name != "値なし") else {
                continue;
            };
            let name = hazard(&property.r#type, page.lang);
            let has_row = risk_tone(&worst.code) != Tone::Faint
                || matches!(property.r#type.as_str(), "大雨浸水危険度" | "土砂災害危険度");
            hazards.push((name, has_row));
            if has_row {
                let label = page.qualified(name, facts.name.as_deref());
                rows.push(risk_row(page, &mut marks, label, periods(series), &facts.significances));
            }
        }
        grid(page, periods(series), rows);
    }
    let hazards = group(hazards, |(name, _)| *name);
    let quiet = hazards.iter().filter(|(_, places)| places.iter().all(|(_, has_row)| !has_row));
    let quiet = Cell::new(page.list(quiet.map(|(name, _)| name)), Tone::Faint);
    page.cells(page.lang.pick("注意報級未満", "Below advisory"), vec![quiet]);

    page.title("量的予想", "Amounts expected");
    for series in report.series() {
        let mut rows = Vec::new();
        for (property, facts) in facts_in(series, code) {
            for (kind, values) in group(facts.quantities.values(), |q| q.r#type.as_deref()) {
                let label = (kind.unwrap_or(&property.r#type), facts.name.as_deref());
                rows.extend(quantity_row(page, &mut marks, label, periods(series), &values));
            }
        }
        grid(page, periods(series), rows);
    }
    legend(page, marks);
}

pub fn facts_in<'a>(
    series: &'a TimeSeries<outlook::City>,
    code: &str,
) -> impl Iterator<Item = (&'a Property, &'a Facts)> {
    series.items.iter().filter(move |city| city.code == code).flat_map(facts_of)
}

/// For each hazard, the cities by the highest risk that they reach.
pub fn page(page: &mut Writer, report: &outlook::Report) {
    let cities = || report.series().iter().flat_map(|series| &series.items);
    let risks = cities().flat_map(|city| {
        facts_of(city)
            .filter_map(move |(property, facts)| Some((&property.r#type, city, worst(facts)?)))
    });
    let by_city = group(risks, |(hazard, city, _)| (*hazard, &city.code));
    let mut highest: Vec<_> = (by_city.into_iter())
        .filter_map(|(_, places)| places.into_iter().max_by_key(|(.., risk)| risk_tone(&risk.code)))
        .filter(|(.., risk)| risk_tone(&risk.code) != Tone::Faint)
        .collect();
    highest.sort_by_key(|(.., risk)| Reverse(risk_tone(&risk.code)));

    page.title("期間中の最も高い危険度", "The highest risk expected");
    let count = group(cities(), |city| &city.code).len();
    if count > 0 {
        page.text(Some(page.lang.pick(
            "見通しであり、発表中の警報・注意報ではありません。",
            "An outlook, not the warnings in force.",
        )));
        if highest.is_empty() {
            page.text(Some(
                page.lang.pick("すべて注意報級未満です。", "All stay below advisory level."),
            ));
        }
    }
    for ((kind, code, name), entries) in
        group(highest, |(kind, _, risk)| (*kind, &risk.code, &risk.name))
    {
        let names = match entries.len() {
            all if all == count && all > 1 => page.lang.pick("全区域", "all areas").to_owned(),
            _ => page.list(entries.iter().map(|(_, city, _)| page.area(&city.code, &city.name))),
        };

        page.cells(hazard(kind, page.lang), tagged(page.word(name), risk_tone(code), names));
    }
    time_table(page, report);
    page.closing(report.notice.as_deref(), report.text.as_deref());
}

/// Each hazard by period, at its highest in any of the areas.
fn time_table(page: &mut Writer, report: &outlook::Report) {
    page.title("時間帯ごとの危険度（全区域で最も高いもの）", "By period: the highest in any area");
    let mut marks = BTreeSet::new();
    for series in report.series() {
        let mut rows = Vec::new();
        for (kind, all) in group(series.items.iter().flat_map(facts_of), |(it, _)| &it.r#type) {
            let risks = all.iter().flat_map(|(_, facts)| &facts.significances);
            let periods_risks =
                group(risks.filter(|it| it.name != "値なし"), |it| &it.ref_id).into_iter();
            let highest: Vec<_> = periods_risks
                .filter_map(|(_, risks)| {
                    risks.into_iter().max_by_key(|it| risk_tone(&it.code)).cloned()
                })
                .collect();
            if highest.iter().any(|risk| risk_tone(&risk.code) != Tone::Faint) {
                let label = hazard(kind, page.lang).to_owned();
                rows.push(risk_row(page, &mut marks, label, periods(series), &highest));
            }
        }
        grid(page, periods(series), rows);
    }
    legend(page, marks);
}
