//! The risks, quantities, times and periods that several families of telegram share, in words.

use super::writer::{Writer, join};
use super::{Cell, Tone};
use crate::lang::{Lang, tr};
use crate::telegram::property::{Facts, Property};
use crate::telegram::values::{PeakTime, TimeDefine, TimeSeries};
use crate::text::fold;

/// One labelled line.
pub type LabelledCell = (String, Cell);

pub fn lines(page: &Writer, property: &Property) -> Vec<LabelledCell> {
    let mut lines = Vec::new();
    let risks = || property.facts().filter_map(|facts| Some(&facts.significancy.as_ref()?.code));
    let risk_varies = risks().zip(risks().skip(1)).any(|(one, next)| one != next);
    for facts in property.facts() {
        let mut add = |label: &str, cell: Cell| {
            if !cell.text.is_empty() {
                lines.push((page.qualified(label, facts.name.as_deref()), cell));
            }
        };
        let lang = page.lang;
        // A risk that is the same in every part of the area only repeats the kind of warning.
        if let Some(risk) = facts.significancy.as_ref().filter(|_| risk_varies) {
            add(
                lang.pick("危険度", "Risk"),
                Cell::new(page.word(&risk.name), risk_tone(&risk.code)),
            );
        }
        if let Some(level) = &facts.criterion {
            let text = expected(page, &level.name, facts);
            add(lang.pick("見込み", "Expected"), Cell::new(text, risk_tone(&level.code)));
        }
        let time = page.time(facts.time.as_deref());
        // A storm surge gives the same quantity twice: on passing the criterion, and at the peak.
        let qualifier = Some(property.r#type.as_str())
            .filter(|kind| matches!(*kind, "高潮基準超過" | "高潮ピーク" | "観測"));
        for quantity in facts.quantities.values() {
            let text = join([&page.quantity(Some(quantity)), &time], "  ");
            let label = page.word(quantity.r#type.as_deref().unwrap_or(&property.r#type));
            add(label, Cell::plain(page.qualified(&text, qualifier)));
        }
        if let Some(event) = &facts.event {
            let name = page.word(event.event_name.as_deref().unwrap_or_default());
            let place = facts.location.as_deref().unwrap_or_default();
            let text = join([name, place, &page.time(event.time.as_ref())], "  ");
            add(lang.pick("現象", "Event"), Cell::plain(text));
        }
        add(lang.pick("ピーク", "Peak"), Cell::plain(peak(page, facts.peak_time.as_deref())));
        // The whole area's attentions are already shown with the kind of warning.
        if facts.name.is_some() {
            let notes = facts.attentions.iter().chain(&facts.additions).map(|note| page.word(note));
            add(lang.pick("注意", "Watch for"), Cell::plain(page.list(notes)));
        }
        let sentence = facts.sentence.as_ref().filter(|_| facts.criterion.is_none());
        add(
            lang.pick("備考", "Remark"),
            Cell::plain(join(sentence.iter().copied().chain(&facts.remark), " ")),
        );
    }
    lines
}

/// When a higher level is expected. JMA's sentence is kept where it may say more than the times do.
fn expected(page: &Writer, level: &str, facts: &Facts) -> String {
    let sentence = facts.sentence.as_deref().unwrap_or_default();
    if page.lang == Lang::Ja && !sentence.is_empty() {
        return sentence.to_owned();
    }
    let (level, from) = (page.word(level), page.time(facts.time.as_deref()));
    let hours = facts.duration.as_deref().and_then(hours);
    let period = match hours {
        _ if from.is_empty() => level.to_owned(),
        Some(hours) => {
            tr!(page.lang, "{from}から{hours}時間 {level}", "{level} from {from} for {hours} h")
        }
        None => tr!(page.lang, "{from}から {level}", "{level} from {from}"),
    };
    let says_more = from.is_empty() || sentence.matches('、').count() > 1;
    page.qualified(&period, Some(sentence).filter(|sentence| says_more && !sentence.is_empty()))
}

pub fn peak(page: &Writer, peak: Option<&PeakTime>) -> String {
    let Some(PeakTime { date, term }) = peak else { return String::new() };
    let (date, term) = (date.as_deref().unwrap_or_default(), term.as_deref().unwrap_or_default());
    if page.lang == Lang::Ja {
        return format!("{date}{term}");
    }
    let number = |text: &str, suffix| fold(text.strip_suffix(suffix)?).parse::<i8>().ok();
    let date = number(date, "日").map_or(date.to_owned(), |day| day_name(day, Lang::En));
    let term = number(term, "時頃").map_or(page.word(term).to_owned(), |h| format!("about {h}:00"));
    join([date, term], " ")
}

/// A day of the month: 14日, or 14th.
pub fn day_name(day: i8, lang: Lang) -> String {
    let suffix = match day {
        1 | 21 | 31 => "st",
        2 | 22 => "nd",
        3 | 23 => "rd",
        _ => "th",
    };
    format!("{day}{}", lang.pick("日", suffix))
}

/// The tone of a risk code. 10 is advisory level in VPWW54, but 11 is below advisory level in the 2026 types.
pub fn risk_tone(code: &str) -> Tone {
    match code {
        "00" | "01" | "11" => Tone::Faint,
        "10" | "20" | "21" | "22" => Tone::Advisory,
        "41" => Tone::Urgent,
        "50" | "51" => Tone::Emergency,
        _ => Tone::Warning,
    }
}

/// The whole hours in `PT3H` or `P1D`.
pub fn hours(duration: &str) -> Option<i64> {
    let number =
        |prefix, suffix| duration.strip_prefix(prefix)?.strip_suffix(suffix)?.parse::<u16>().ok();
    number("PT", 'H').map(i64::from).or_else(|| Some(24 * i64::from(number("P", 'D')?)))
}

/// More than any real series has. The cap keeps a hostile telegram from making a huge grid.
const MAX_PERIODS: usize = 64;

pub fn periods<T>(series: &TimeSeries<T>) -> &[TimeDefine] {
    &series.time_defines[..series.time_defines.len().min(MAX_PERIODS)]
}
