//! Names for places and times.

use jiff::Timestamp;

use super::glossary;
use crate::lang::{Lang, tr};
use crate::places::{Place, area_name, prefecture_of, volcano_name};
use crate::telegram::CodeName;
use crate::time::jst;

/// One of JMA's set terms; in Japanese if there is no English for it.
pub fn term(japanese: &str, lang: Lang) -> &str {
    lang.pick(None, glossary::english(japanese)).unwrap_or(japanese)
}

/// An area's name with its prefecture, since names repeat across the country.
pub fn area(area: &CodeName, lang: Lang) -> String {
    let name = area_name(&area.code, &area.name, lang);
    match prefecture_of(&area.code).filter(|prefecture| prefecture.ja != area.name) {
        Some(prefecture) => {
            lang.pick(format!("{} {name}", prefecture.ja), format!("{name}, {}", prefecture.en))
        }
        None => name,
    }
}

pub fn areas<'a>(areas: impl IntoIterator<Item = &'a CodeName>, lang: Lang) -> String {
    let areas: Vec<&CodeName> = areas.into_iter().collect();
    let group = |same: &[&CodeName]| {
        let Some(prefecture) = prefecture_of(&same[0].code).filter(|_| same.len() > 1) else {
            let names: Vec<String> = same.iter().map(|it| area(it, lang)).collect();
            return names.join(lang.pick("、", "; "));
        };
        let names: Vec<String> =
            same.iter().map(|it| area_name(&it.code, &it.name, lang)).collect();
        lang.pick(
            format!("{} {}", prefecture.ja, names.join("、")),
            format!("{} ({})", names.join(", "), prefecture.en),
        )
    };
    let groups = areas.chunk_by(|a, b| a.code.get(..2) == b.code.get(..2));
    groups.map(group).collect::<Vec<_>>().join(lang.pick("　", "; "))
}

/// The names of the first three areas, and a count of the rest.
pub fn some_areas(all: &[&CodeName], lang: Lang) -> Vec<String> {
    let more = (all.len() > 3).then(|| format!("+{}", all.len() - 3));
    [areas(all.iter().copied().take(3), lang)].into_iter().chain(more).collect()
}

pub fn places(places: &[Place], lang: Lang) -> String {
    places.iter().map(|it| it.label(lang)).collect::<Vec<_>>().join(lang.pick("、", "; "))
}

pub fn volcano(volcano: &CodeName, lang: Lang) -> String {
    volcano_name(&volcano.code, &volcano.name, lang)
}

/// `20:01`, with the date or the year too if they differ from `now`.
pub fn clock(time: Timestamp, now: Timestamp) -> String {
    let same = |format| jst(time, format) == jst(now, format);
    match (same("%F"), same("%Y")) {
        (true, _) => jst(time, "%H:%M"),
        (false, true) => jst(time, "%m-%d %H:%M"),
        (false, false) => full_time(time),
    }
}

pub fn full_time(time: Timestamp) -> String {
    jst(time, "%Y-%m-%d %H:%M")
}

/// How long ago, or how far ahead.
pub fn age(time: Timestamp, now: Timestamp, lang: Lang) -> String {
    let (length, is_ahead) = (length(time, now, lang), now.duration_since(time).as_mins() < 0);
    if is_ahead {
        tr!(lang, "{length}後", "+{length}")
    } else {
        tr!(lang, "{length}前", "{length}")
    }
}

pub fn length(time: Timestamp, now: Timestamp, lang: Lang) -> String {
    let minutes = now.duration_since(time).as_mins().abs();
    match minutes {
        ..100 => tr!(lang, "{minutes}分", "{minutes}m"),
        100..2880 => tr!(lang, "{}時間", "{}h", (minutes + 30) / 60),
        2880..1_051_200 => tr!(lang, "{}日", "{}d", minutes / 1440),
        _ => tr!(lang, "{}年", "{}y", minutes / 525_960),
    }
}
