//! Describes how complete each category's data is. Only this module writes "Nothing in force".

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::board::Situation;
use crate::document::writer::join;
use crate::hazards::{Category, Coverage};
use crate::lang::{Lang, tr};
use crate::places::Places;

/// The text for categories that have no row, and whether it is an all-clear for any of them.
pub fn emptiness(situation: Situation<'_>, categories: &[Category], lang: Lang) -> (String, bool) {
    let all: Vec<(Category, Coverage)> =
        categories.iter().map(|&it| (it, situation.coverage(it))).collect();
    let confirmed: Vec<Category> =
        all.iter().filter(|it| it.1 == Coverage::Confirmed).map(|it| it.0).collect();
    let text = match all.iter().map(|it| it.1).filter(|it| *it != Coverage::None).max() {
        _ if confirmed.len() == all.len() => tr!(lang, "発表なし", "Nothing in force"),
        _ if !confirmed.is_empty() => {
            tr!(lang, "発表なし: {}", "Nothing in force: {}", names(&confirmed, lang))
        }
        Some(Coverage::Unconfirmed(reason)) => {
            tr!(lang, "現況不明（{}）", "Unconfirmed: {}", reason.why(lang))
        }
        Some(_) => tr!(lang, "受信した範囲では該当なし", "None in what was received"),
        None => tr!(lang, "データなし", "No data"),
    };
    (text, !confirmed.is_empty())
}

/// For each coverage other than confirmed, most misleading first: its label, and its categories' names.
pub fn unconfirmed_reasons(
    situation: Situation<'_>,
    categories: &[Category],
    lang: Lang,
) -> Vec<(String, String)> {
    let mut states: BTreeMap<_, Vec<Category>> = BTreeMap::new();
    for &category in categories {
        let coverage = situation.coverage(category);
        states.entry((coverage == Coverage::None, Reverse(coverage))).or_default().push(category);
    }
    let label = |coverage| match coverage {
        Coverage::Confirmed => None,
        Coverage::Partial => Some(tr!(lang, "一部のみ受信", "incomplete")),
        Coverage::Unconfirmed(reason) => {
            Some(tr!(lang, "現況不明（{}）", "unconfirmed ({})", reason.why(lang)))
        }
        Coverage::None => Some(tr!(lang, "データなし", "no data")),
    };
    states
        .into_iter()
        .filter_map(|((_, Reverse(it)), categories)| Some((label(it)?, names(&categories, lang))))
        .collect()
}

/// The categories that apply to the places.
pub fn lists_for(places: &Places) -> Vec<Category> {
    let is_volcanic = |category: &Category| category.info().subject.is_volcanic();
    let (volcanic, weather): (Vec<_>, Vec<_>) = Category::ALL.into_iter().partition(is_volcanic);
    let applies = |category: &Category| places.any(|it| Situation::can_have(it, *category));
    weather.into_iter().chain(volcanic).filter(applies).collect()
}

pub fn names(categories: &[Category], lang: Lang) -> String {
    join(categories.iter().map(|category| category.name(lang)), lang.pick("、", ", "))
}
