//! The text of an alarm, written to be acted on from a phone.

use std::cmp::Reverse;

use crate::board::{Change, ChangeKind};
use crate::hazards::{Medium, Row};
use crate::lang::{Lang, tr};
use crate::places::{Place, Places, Site, area_name, some_site_names};
use crate::present::changes::{former, verb};
use crate::text::printable;

/// At most this many changes are described. The rest are counted.
const SPELLED_OUT: usize = 3;
/// At most this many sites are named before one change, and this many after all the changes.
const SITES_IN_HEADLINE: usize = 2;
const OTHER_SITES: usize = 5;

pub struct AlarmText<'a> {
    /// The text before the time of issue, the change that has that time, and the text after.
    pub prefix: String,
    pub first: &'a Change,
    pub suffix: String,
    /// Whether the text names one of the user's towns or volcanoes.
    pub is_my_place: bool,
}

/// `due` is not empty, and is part of `all`. `places` are named first, in their order.
/// `sites` are those that the alarm is for.
pub fn alarm_text<'a>(
    due: &[&'a Change],
    all: &[&Change],
    places: &[Place],
    sites: &[&Site],
    lang: Lang,
) -> AlarmText<'a> {
    let place_of = |change: &Change| {
        let is_concerned = |place: &&Place| {
            change.before().into_iter().chain(change.after()).any(|it| it.concerns(place))
        };
        // For a river, name the town for which the change is news.
        let is_news =
            |place: &&Place| in_place(change, Some(place)).is_news_for(&Places::one(place));
        // For a quake, name the watched place with the highest intensity.
        let is_placeless = change.row.data.get().is_placeless();
        let strongest = places
            .iter()
            .filter(|place| is_placeless || is_concerned(place))
            .filter(is_news)
            .min_by_key(|it| Reverse(in_place(change, Some(it)).row.sort_key()));
        strongest.or_else(|| places.iter().find(is_concerned))
    };
    let mut due: Vec<_> = due.iter().map(|&change| (change, place_of(change))).collect();
    due.sort_by_key(|(change, place)| {
        // A phone shows only the beginning, which must not read as an all-clear.
        let is_rise = change.is_news_for(&Places::Everywhere) || change.only_spreads();
        Reverse((is_rise, place.map(is_town_or_volcano), change.weight(), change.row.issued))
    });
    let mut unlisted = due.split_off(1);
    let own = unlisted.extract_if(.., |(_, place)| place.is_some()).take(SPELLED_OUT - 1);
    let listed: Vec<_> = due.into_iter().chain(own).collect();
    let (first, place) = listed[0];
    // What stands after a place's name must be true of that place.
    let headline = |change: &Change, place: Option<&Place>, lang| {
        headline(&in_place(change, place), place, sites, lang)
    };
    let before = |change: &Change, place| before(&in_place(change, place), lang);
    let prefix = tr!(lang, "{}（", "{}, at ", headline(first, place, lang));
    let mut suffix = tr!(lang, "発表）。{}", " JST.{}", before(first, place));
    for &(change, place) in &listed[1..] {
        suffix +=
            &tr!(lang, "{}。{}", " {}.{}", headline(change, place, lang), before(change, place));
    }
    if let others @ 1.. = all.len() - listed.len() {
        suffix += &match others {
            1 => tr!(lang, "ほか1件。", " 1 other change."),
            _ => tr!(lang, "ほか{others}件。", " {others} other changes."),
        };
        let worst = unlisted
            .iter()
            .map(|it| it.0)
            .filter(|it| it.is_news_for(&Places::Everywhere))
            .max_by_key(|it| it.weight());
        if let Some(worst) = worst.filter(|it| it.row.urgency() > first.row.urgency()) {
            suffix += &tr!(
                lang,
                "最も危険度が高いもの: {}。",
                " Worst: {}.",
                headline(worst, None, lang)
            );
        }
    }
    let is_told =
        |site: &Site| listed.iter().any(|(change, place)| is_headed_by(&change.row, *place, site));
    let other_sites = Vec::from_iter(sites.iter().copied().filter(|site| !is_told(site)));
    if !other_sites.is_empty() {
        let names = some_sites(&other_sites, OTHER_SITES, lang);
        suffix += &tr!(lang, "ほかの対象拠点: {names}。", " Other sites: {names}.");
    }
    let (prefix, suffix) = (printable(&prefix).into_owned(), printable(&suffix).into_owned());
    AlarmText {
        prefix,
        first,
        suffix,
        is_my_place: listed.iter().any(|(_, place)| place.is_some_and(is_town_or_volcano)),
    }
}

fn in_place(change: &Change, place: Option<&Place>) -> Change {
    change.in_places(&place.map_or(Places::Everywhere, Places::one))
}

fn is_town_or_volcano(place: &Place) -> bool {
    !matches!(place, Place::Prefecture(_))
}

/// Whether the row's headline for the place is true of the site.
fn is_headed_by(row: &Row, place: Option<&Place>, site: &Site) -> bool {
    match row.category().info().subject.is_area() {
        true => site.place.touches_area(&row.subject.code),
        false => place == Some(&site.place),
    }
}

fn some_sites(sites: &[&Site], limit: usize, lang: Lang) -> String {
    some_site_names(&Vec::from_iter(sites.iter().map(|site| &*site.name)), limit, lang)
}

/// The sites or the place, and the full name of what changed.
fn headline(change: &Change, place: Option<&Place>, sites: &[&Site], lang: Lang) -> String {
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
    let apart = place.filter(|place| is_apart_from(row, place));
    let sites = Vec::from_iter(sites.iter().copied().filter(|it| is_headed_by(row, place, it)));
    if !sites.is_empty() {
        let names = some_sites(&sites, SITES_IN_HEADLINE, lang);
        let (town, what) = match apart {
            Some(place) if place.label(lang).contains(&label) => (place.name(lang), what),
            Some(place) => (place.name(lang), format!("{label} {what}")),
            None if row.category().info().subject.is_area() => {
                (area_name(&row.subject.code, &row.subject.name, lang), what)
            }
            None => (label, what),
        };
        return tr!(lang, "{names}（{town}）: {what}", "{names} ({town}): {what}");
    }
    match apart {
        Some(place) if place.label(lang).contains(&label) => {
            format!("{}: {what}", place.label(lang))
        }
        Some(place) => format!("{}: {label} {what}", place.label(lang)),
        None => format!("{label}: {what}"),
    }
}

/// A name without an English translation follows our own short label.
fn full_name(row: &Row, lang: Lang) -> String {
    let (name, short) = (row.full_name(lang), row.long_label(lang));
    let is_untranslated =
        lang == Lang::En && name.starts_with(|c: char| !c.is_ascii()) && short.is_ascii();
    if is_untranslated { format!("{short} ({name})") } else { name }
}

/// Whether the row's own label would not name the place, as a river's or a volcano's does not.
fn is_apart_from(row: &Row, place: &Place) -> bool {
    !row.category().info().subject.is_area() && place.is_area()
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
