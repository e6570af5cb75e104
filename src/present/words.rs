//! Names for the board's rows, long and short, and for times.

use jiff::Timestamp;

use super::doc::Tone;
use super::glossary;
use crate::board::{Detail, List, Row};
use crate::digest::{AshClass, Forecast, Hazard, Pair, Plume, Severity, volcano_level};
use crate::lang::{Lang, tr};
use crate::places::{area_name, prefecture_of, volcano_name};
use crate::time::jst;

/// One of JMA's set terms; in Japanese if there is no English for it.
pub fn term(japanese: &str, lang: Lang) -> &str {
    lang.pick(None, glossary::english(japanese)).unwrap_or(japanese)
}

/// Always with the prefecture, since names repeat.
pub fn area(area: &Pair, lang: Lang) -> String {
    let name = area_name(&area.code, &area.name, lang);
    match prefecture_of(&area.code).filter(|prefecture| prefecture.ja != area.name) {
        Some(prefecture) => {
            lang.pick(format!("{} {name}", prefecture.ja), format!("{name}, {}", prefecture.en))
        }
        None => name,
    }
}

pub fn areas<'a>(areas: impl IntoIterator<Item = &'a Pair>, lang: Lang) -> String {
    let areas: Vec<&Pair> = areas.into_iter().collect();
    let group = |same: &[&Pair]| {
        let Some(prefecture) = prefecture_of(&same[0].code).filter(|_| same.len() > 1) else {
            return same
                .iter()
                .map(|it| area(it, lang))
                .collect::<Vec<_>>()
                .join(lang.pick("、", "; "));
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

pub fn volcano(volcano: &Pair, lang: Lang) -> String {
    volcano_name(&volcano.code, &volcano.name, lang)
}

/// What the row is about.
pub fn subject(row: &Row, lang: Lang) -> String {
    match row.list() {
        List::Volcanoes | List::Eruptions => volcano(&row.subject, lang),
        List::Rivers => row.subject.name.to_string(),
        List::Bulletins => {
            row.areas().first().map(|first| bulletin_place(first, lang)).unwrap_or_default()
        }
        _ => area(&row.subject, lang),
    }
}

fn bulletin_place(first: &Pair, lang: Lang) -> String {
    prefecture_of(&first.code)
        .map_or_else(|| first.name.to_string(), |prefecture| prefecture.name(lang).to_owned())
}

pub fn list_name(list: List, lang: Lang) -> &'static str {
    match list {
        List::Volcanoes => lang.pick("火山", "Volcanoes"),
        List::Eruptions => lang.pick("噴火", "Eruptions"),
        List::Ash => lang.pick("降灰", "Ash"),
        List::AshWarnings => lang.pick("火山灰警報", "Ash warnings"),
        List::Warnings => lang.pick("気象警報", "Warnings"),
        List::Landslides => lang.pick("土砂災害", "Landslide"),
        List::Rivers => lang.pick("河川", "Rivers"),
        List::Bulletins => lang.pick("速報", "Bulletins"),
    }
}

pub fn emptiness(has_data: bool, lang: Lang) -> &'static str {
    if has_data {
        lang.pick("発表なし", "Nothing in force")
    } else {
        lang.pick("データなし", "No data")
    }
}

pub fn hazard(hazard: Hazard, lang: Lang) -> &'static str {
    let (ja, en) = match hazard {
        Hazard::Rain => ("大雨", "Rain"),
        Hazard::Landslide => ("土砂", "Landslide"),
        Hazard::Flood => ("洪水", "Flood"),
        Hazard::Surge => ("高潮", "Surge"),
        Hazard::Wind => ("風", "Wind"),
        Hazard::Snowstorm => ("風雪", "Snowstorm"),
        Hazard::Wave => ("波浪", "Waves"),
        Hazard::Snow => ("大雪", "Snow"),
        Hazard::Thunder => ("雷", "Thunder"),
        Hazard::Snowmelt => ("融雪", "Snowmelt"),
        Hazard::Fog => ("濃霧", "Fog"),
        Hazard::Dry => ("乾燥", "Dry"),
        Hazard::Avalanche => ("なだれ", "Avalanche"),
        Hazard::Cold => ("低温", "Cold"),
        Hazard::Frost => ("霜", "Frost"),
        Hazard::Icing => ("着氷", "Icing"),
        Hazard::SnowAccretion => ("着雪", "Wet snow"),
        Hazard::Other => ("その他", "Other"),
        Hazard::Unknown => ("不明", "Unknown"),
    };
    lang.pick(ja, en)
}

pub fn severity(severity: Severity, lang: Lang) -> &'static str {
    match severity {
        Severity::Advisory => lang.pick("注意報", "advisory"),
        Severity::Unknown => lang.pick("不明", "unknown"),
        Severity::Warning => lang.pick("警報", "warning"),
        Severity::Urgent => lang.pick("危険", "urgent"),
        Severity::Emergency => lang.pick("特別", "emergency"),
    }
}

pub fn forecast(forecast: Forecast, lang: Lang) -> &'static str {
    match forecast {
        Forecast::Scheduled => lang.pick("定時", "scheduled"),
        Forecast::Quick => lang.pick("速報", "quick"),
        Forecast::Detailed => lang.pick("詳細", "detailed"),
    }
}

/// The old classes have words, and the 2026 ones depths.
pub fn ash_class(kind: &Pair, lang: Lang) -> String {
    let has_words = kind.code.starts_with('7');
    let (ja, en) =
        match if kind.code.is_empty() { AshClass::Stones } else { AshClass::of_code(&kind.code) } {
            AshClass::Stones => ("噴石", "Stones"),
            AshClass::Ash => ("降灰", "Ash"),
            AshClass::Light if has_words => ("少量", "Light"),
            AshClass::Moderate if has_words => ("やや多量", "Moderate"),
            AshClass::Heavy if has_words => ("多量", "Heavy"),
            AshClass::Light => ("<0.1mm", "<0.1mm"),
            AshClass::Moderate => ("0.1mm+", "0.1mm+"),
            AshClass::Heavy => ("1mm+", "1mm+"),
            AshClass::Centimetres(depth) => return format!("{depth}cm+"),
            AshClass::Unknown => return kind.name.to_string(),
        };
    lang.pick(ja, en).to_owned()
}

/// `L3 入山規制`, or for a volcano without levels the words alone.
pub fn volcano_kind(kind: &Pair, lang: Lang) -> String {
    let (ja, en) = match kind.code.as_str() {
        "11" | "21" | "35" => ("留意", "Be aware"),
        "12" => ("火口周辺規制", "Crater"),
        "13" => ("入山規制", "Keep off"),
        "14" if kind.name.contains("準備") => ("避難準備", "Prepare"),
        "14" => ("高齢者等避難", "Prepare"),
        "15" => ("避難", "Evacuate"),
        "22" => (kind.name.as_str(), "Crater danger"),
        "23" => (kind.name.as_str(), "Keep off"),
        "36" => (kind.name.as_str(), "Sea danger"),
        "24" | "25" => (kind.name.as_str(), "Homes at risk"),
        _ => (kind.name.as_str(), kind.name.as_str()),
    };
    let words = lang.pick(ja, en);
    volcano_level(&kind.code).map_or_else(|| words.to_owned(), |level| format!("L{level} {words}"))
}

/// As short as it can be while it still tells the severity without colour. A bare hazard is an advisory.
pub fn chip(row: &Row, lang: Lang) -> String {
    let name = row.kind.name.as_str();
    match &row.detail {
        _ if row.severity() == Some(Severity::Unknown) => name.to_owned(),
        Detail::Volcano { .. } => volcano_kind(&row.kind, lang),
        Detail::Eruption { .. } if row.is_flash() => {
            lang.pick("噴火速報", "ERUPTION FLASH").to_owned()
        }
        Detail::Eruption { .. } => term(name, lang).to_owned(),
        Detail::Ash { .. } => ash_class(&row.kind, lang),
        Detail::AshWarning { severity: rank } => {
            lang.pick(name.to_owned(), format!("Ash {}", severity(*rank, lang)))
        }
        Detail::River { severity, .. } => tr!(lang, "L{}氾濫", "L{} Flood", severity.level()),
        Detail::Bulletin { .. } => bulletin_topic(&row.subject.name, lang),
        Detail::Warning { hazard: what, severity: rank, .. } => {
            // An old-type 警報 may be level 3 or 4, so it gets no number.
            if what.has_levels() && !matches!(row.type_code.as_str(), "VPWW53" | "VPWW54") {
                return tr!(lang, "L{}{}", "L{} {}", rank.level(), hazard(*what, lang));
            }
            match (lang, rank) {
                (Lang::Ja, _) => name.strip_suffix("注意報").unwrap_or(name).to_owned(),
                (Lang::En, Severity::Advisory) => hazard(*what, lang).to_owned(),
                (Lang::En, _) => format!("{} {}", hazard(*what, lang), severity(*rank, lang)),
            }
        }
    }
}

/// 線状降水帯発生 of 千葉県気象防災速報（線状降水帯発生）.
fn bulletin_topic(title: &str, lang: Lang) -> String {
    let topic = title.rsplit_once('（').and_then(|(_, rest)| rest.strip_suffix('）'));
    let topic =
        topic.or(title.contains("記録的短時間大雨").then_some("記録的短時間大雨")).unwrap_or(title);
    term(topic, lang).to_owned()
}

/// In full: JMA's own name, or its English.
pub fn kind(row: &Row, lang: Lang) -> String {
    match &row.detail {
        Detail::Eruption { .. } if row.is_flash() => chip(row, lang),
        Detail::Bulletin { .. } => chip(row, lang),
        Detail::Ash { .. } if row.kind.code.is_empty() => term("小さな噴石の落下", lang).to_owned(),
        Detail::Warning { severity: Severity::Urgent, .. } if row.type_code == "VXWW50" => {
            lang.pick("土砂災害警戒情報（レベル４相当）", "Landslide Alert (level 4)").to_owned()
        }
        Detail::River { severity: rank, .. } if lang == Lang::En && *rank != Severity::Unknown => {
            let name = glossary::warning_name(&row.kind.name, lang);
            if name.is_ascii() { name } else { format!("{} ({})", chip(row, lang), row.kind.name) }
        }
        _ => glossary::warning_name(&row.kind.name, lang),
    }
}

pub fn tone(row: &Row) -> Tone {
    Tone::of_level(row.level())
}

pub fn plume(plume: &Plume, lang: Lang) -> Vec<String> {
    let condition = plume.condition.as_deref().map(|condition| term(condition, lang));
    let height = match (plume.height, condition) {
        (Some(height), Some(condition)) => {
            Some(tr!(lang, "噴煙{height}m{condition}", "plume {height} m {condition}"))
        }
        (Some(height), None) => Some(tr!(lang, "噴煙{height}m", "plume {height} m")),
        (None, _) if plume.condition.as_deref() == Some("不明") => {
            Some(tr!(lang, "噴煙不明", "plume unknown"))
        }
        (None, condition) => condition.map(str::to_owned),
    };
    let known = plume
        .direction
        .as_deref()
        .filter(|direction| !matches!(*direction, "流向不明" | "噴煙なし"));
    height.into_iter().chain(known.map(|to| direction(to, lang))).collect()
}

pub fn direction(direction: &str, lang: Lang) -> String {
    let word = term(direction, lang);
    if direction.chars().all(|c| "東西南北".contains(c)) {
        tr!(lang, "{word}へ", "to {word}")
    } else {
        word.to_owned()
    }
}

/// `20:01`, with the day or the year too where they are not those of `now`.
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

pub fn age(time: Timestamp, now: Timestamp, lang: Lang) -> String {
    let minutes = now.duration_since(time).as_mins();
    let (sign, minutes) = (if minutes < 0 { "+" } else { "" }, minutes.abs());
    match minutes {
        ..100 => tr!(lang, "{sign}{minutes}分", "{sign}{minutes}m"),
        100..2880 => tr!(lang, "{sign}{}時間", "{sign}{}h", (minutes + 30) / 60),
        2880..1_051_200 => tr!(lang, "{sign}{}日", "{sign}{}d", minutes / 1440),
        _ => tr!(lang, "{sign}{}年", "{sign}{}y", minutes / 525_960),
    }
}
