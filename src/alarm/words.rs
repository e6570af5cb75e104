//! An alarm in words that can be acted on from a phone.

use std::cmp::Reverse;

use crate::board::{Change, ChangeKind};
use crate::hazards::{Medium, Row};
use crate::lang::{Lang, tr};
use crate::places::{Place, Places};
use crate::present::changes::{former, verb, weight};
use crate::text::printable;

/// So many changes of the user's own places are spelled out.
const SPELLED_OUT: usize = 3;

pub struct AlarmText<'a> {
    /// The words before the time of issue, the change whose time that is, and the words after.
    pub lead: String,
    pub first: &'a Change,
    pub tail: String,
    /// Whether it names a town or a volcano of the user's.
    pub is_close: bool,
}

/// `due` is not empty, and is part of `all`. The user's `places` come first, the nearest to heart first.
pub fn tell<'a>(
    due: &[&'a Change],
    all: &[&Change],
    places: &[Place],
    lang: Lang,
) -> AlarmText<'a> {
    let place_of = |change: &Change| {
        let bears = |place: &&Place| {
            change.before().into_iter().chain(change.after()).any(|it| it.concerns(place))
        };
        // Of a river's towns, the one that it is news to.
        let is_news = |place: &&Place| there(change, Some(place)).is_news_for(&Places::one(place));
        // For a quake, name the watched place with the highest intensity.
        let hardest = places
            .iter()
            .filter(is_news)
            .min_by_key(|it| Reverse(there(change, Some(it)).row.sort_key()));
        hardest.or_else(|| places.iter().find(bears))
    };
    let mut due: Vec<_> = due.iter().map(|&change| (change, place_of(change))).collect();
    due.sort_by_key(|(change, place)| {
        // A phone shows only the beginning, which must not read as an all-clear.
        let is_rise = change.is_news_for(&Places::Everywhere) || change.only_spreads();
        Reverse((is_rise, place.map(is_close), weight(change), change.row.issued))
    });
    let mut untold = due.split_off(1);
    let own = untold.extract_if(.., |(_, place)| place.is_some()).take(SPELLED_OUT - 1);
    let told: Vec<_> = due.into_iter().chain(own).collect();
    let (first, place) = told[0];
    // What stands after a place's name must be true of that place.
    let headline =
        |change: &Change, place: Option<&Place>, lang| headline(&there(change, place), place, lang);
    let before = |change: &Change, place| before(&there(change, place), lang);
    let lead = tr!(lang, "{}（", "{}, at ", headline(first, place, lang));
    let mut tail = tr!(lang, "発表）。{}", " JST.{}", before(first, place));
    for &(change, place) in &told[1..] {
        tail +=
            &tr!(lang, "{}。{}", " {}.{}", headline(change, place, lang), before(change, place));
    }
    if let others @ 1.. = all.len() - told.len() {
        tail += &match others {
            1 => tr!(lang, "ほか1件。", " 1 other change."),
            _ => tr!(lang, "ほか{others}件。", " {others} other changes."),
        };
        let worst = untold
            .iter()
            .map(|it| it.0)
            .filter(|it| it.is_news_for(&Places::Everywhere))
            .max_by_key(|it| weight(it));
        if let Some(worst) = worst.filter(|it| it.row.urgency() > first.row.urgency()) {
            tail += &tr!(
                lang,
                "最も危険度が高いもの: {}。",
                " Worst: {}.",
                headline(worst, None, lang)
            );
        }
    }
    let (lead, tail) = (printable(&lead).into_owned(), printable(&tail).into_owned());
    AlarmText {
        lead,
        first,
        tail,
        is_close: told.iter().any(|(_, place)| place.is_some_and(is_close)),
    }
}

fn there(change: &Change, place: Option<&Place>) -> Change {
    change.in_places(&place.map_or(Places::Everywhere, Places::one))
}

fn is_close(place: &Place) -> bool {
    !matches!(place, Place::Prefecture(_))
}

/// Where, and what in full.
fn headline(change: &Change, place: Option<&Place>, lang: Lang) -> String {
    let row = &*change.row;
    let (label, name) = (row.subject_name(lang), full_name(row, lang));
    let what = match change.kind {
        ChangeKind::Cancelled if !change.ended => {
            tr!(
                lang,
                "電文の取消により {name} に戻りました（現況不明）",
                "back to {name}, unconfirmed, after a cancellation"
            )
        }
        ChangeKind::Cancelled => tr!(
            lang,
            "{name} の電文が取消（解除ではありません）",
            "{name} cancelled, which is no all-clear"
        ),
        ChangeKind::Lowered => tr!(lang, "{name} に引下げ", "lowered to {name}"),
        kind if change.ended => format!("{name} {}", verb(kind, lang)),
        _ => name,
    };
    let what = match &row.suffix(Medium::Alarm(place), row.issued, lang)[..] {
        more @ [_, ..] if !change.ended => {
            tr!(lang, "{what} {}", "{what} ({})", more.join(lang.pick("・", ", ")))
        }
        _ => what,
    };
    match place.filter(|place| is_apart_from(row, place)) {
        Some(place) if place.label(lang).contains(&label) => {
            format!("{}: {what}", place.label(lang))
        }
        Some(place) => format!("{}: {label} {what}", place.label(lang)),
        None => format!("{label}: {what}"),
    }
}

/// A name that has no English goes after our own short one.
fn full_name(row: &Row, lang: Lang) -> String {
    let (name, short) = (row.full_name(lang), row.long_label(lang));
    let is_untranslated =
        lang == Lang::En && name.starts_with(|c: char| !c.is_ascii()) && short.is_ascii();
    if is_untranslated { format!("{short} ({name})") } else { name }
}

/// Whether the row's own label would not name the place, as a river's or a volcano's does not.
fn is_apart_from(row: &Row, place: &Place) -> bool {
    !row.list().info().subject.is_area() && !matches!(place, Place::Volcano(_))
}

fn before(change: &Change, lang: Lang) -> String {
    let was = former(change)
        .filter(|_| !change.ended && !change.only_spreads())
        .map(|was| full_name(&was, lang));
    match was {
        Some(was) if was != full_name(&change.row, lang) => {
            tr!(lang, "前は{was}。", " Before: {was}.")
        }
        Some(_) => tr!(lang, "同じレベルでの続報。", " News at the same level."),
        None => String::new(),
    }
}
