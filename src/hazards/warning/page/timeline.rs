//! Grids of risk and quantities by period, and VPWW54's time series in them.

use crate::document::facts::{day_name, hours, peak, periods, risk_tone};
use crate::document::glossary::hazard;
use crate::hazards::prelude::*;
use crate::telegram::values::{Quantity, RoughTime, Significancy, TimeDefine, TimeSeries};
use crate::telegram::warning::timeline::City;
use crate::time::JST;

/// The end of the period that a rough time stands for.
pub fn end_of(time: &RoughTime) -> String {
    let hours = time.precision.as_deref().and_then(hours).unwrap_or(0);
    jst(shifted(time.value.timestamp(), SignedDuration::from_hours(hours)), "%m-%d %H:%M")
}

/// A period's day and hours. The hours are left out of a period of over six hours that ends at midnight.
fn period(define: &TimeDefine, lang: Lang) -> (String, String) {
    let Some((start, hours)) =
        define.date_time.as_ref().zip(define.duration.as_deref().and_then(hours))
    else {
        return (String::new(), define.name.as_ref().unwrap_or(&define.time_id).to_string());
    };
    let start = JST.to_datetime(start.timestamp());
    let (from, day) = (i64::from(start.hour()), day_name(start.day(), lang));
    match from + hours {
        24 if hours > 6 => (day, String::new()),
        to @ ..=24 => (day, format!("{from}-{to}")),
        _ => (day, tr!(lang, "{from}時から{hours}時間", "{hours} h from {from}:00")),
    }
}

/// Rows under their periods. The days get a row of their own, which keeps the columns narrow.
pub fn grid(page: &mut Writer, defines: &[TimeDefine], mut rows: Vec<Vec<Cell>>) {
    if rows.is_empty() {
        return;
    }
    let periods: Vec<_> = defines.iter().map(|define| period(define, page.lang)).collect();
    let mut header = page.header(&[("時", "Hours")]);
    let mut days = page.header(&[("日", "Day")]);
    if let [(day, hours)] = &periods[..] {
        return page.grid(vec![Cell::default(), Cell::plain(join([day, hours], " "))], rows);
    }
    for (index, (day, hours)) in periods.iter().enumerate() {
        header.push(Cell::plain(hours));
        let changes = index == 0 || periods[index - 1].0 != *day;
        // Faint rather than blank, since a wide grid may be continued from any column.
        days.push(Cell::new(day, if changes { Tone::Plain } else { Tone::Faint }));
    }
    // A day that is partly gone still counts as that day.
    if periods.iter().any(|(_, hours)| hours.is_empty()) {
        return page.grid(days, rows);
    }
    rows.insert(0, days);
    page.grid(header, rows);
}

fn row(
    label: String,
    defines: &[TimeDefine],
    mut cell: impl FnMut(&str) -> Option<Cell>,
) -> Vec<Cell> {
    let cells = defines.iter().map(|define| cell(&define.time_id).unwrap_or_default());
    std::iter::once(Cell::plain(label)).chain(cells).collect()
}

/// The marks in the grids that need explaining, in the order of the legend.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum GridMark {
    Below,
    Level,
    Advisory,
    Warning,
    Emergency,
    Snow,
}

pub fn risk_row(
    page: &Writer,
    marks: &mut BTreeSet<GridMark>,
    label: String,
    defines: &[TimeDefine],
    risks: &[Significancy],
) -> Vec<Cell> {
    row(label, defines, |id| {
        let risk = risks.iter().find(|risk| risk.ref_id.as_deref() == Some(id))?;
        let (mark, text) = match risk.code.as_str() {
            _ if risk.name == "値なし" => (None, String::new()),
            "00" | "01" | "11" => (Some(GridMark::Below), "-".into()),
            "10" | "20" => (Some(GridMark::Advisory), tr!(page.lang, "注意", "Adv")),
            "30" => (Some(GridMark::Warning), tr!(page.lang, "警報", "Warn")),
            "50" => (Some(GridMark::Emergency), tr!(page.lang, "特別", "Emrg")),
            "21" | "22" | "31" | "41" | "51" => {
                (Some(GridMark::Level), format!("L{}", &risk.code[..1]))
            }
            _ => (None, risk.name.to_string()),
        };
        marks.extend(mark);
        Some(Cell::new(text, risk_tone(&risk.code)))
    })
}

/// `None` if there is no value but zero, as with snow in summer.
pub fn quantity_row(
    page: &Writer,
    marks: &mut BTreeSet<GridMark>,
    (kind, place): (&str, Option<&str>),
    defines: &[TimeDefine],
    values: &[&Quantity],
) -> Option<Vec<Cell>> {
    let first = values.iter().find(|q| q.value.as_ref().is_some_and(|value| value != "0"))?;
    let label = join([page.word(kind), page.unit(first.unit.as_deref())], " ");
    Some(row(page.qualified(&label, place), defines, |id| {
        let quantity = values.iter().find(|quantity| quantity.ref_id.as_deref() == Some(id))?;
        let mark = match quantity.condition.as_deref() {
            Some("未満") => "<",
            Some("以下") => "<=",
            Some("以上") => ">=",
            _ => "",
        };
        let value = page.word(quantity.value.as_ref()?);
        let has_snow = quantity.condition.as_deref() == Some("風雪");
        marks.extend(has_snow.then_some(GridMark::Snow));
        Some(Cell::plain(format!("{mark}{value}{}", if has_snow { "*" } else { "" })))
    }))
}

pub fn legend(page: &mut Writer, marks: BTreeSet<GridMark>) {
    let key = marks.into_iter().map(|mark| match mark {
        GridMark::Below => page.lang.pick("- 注意報級未満", "- below advisory"),
        GridMark::Level => page.lang.pick("L2-L5 警戒レベル（相当）", "L2-L5 alert level"),
        GridMark::Advisory => page.lang.pick("", "Adv advisory level"),
        GridMark::Warning => page.lang.pick("", "Warn warning level"),
        GridMark::Emergency => page.lang.pick("", "Emrg emergency level"),
        GridMark::Snow => page.lang.pick("* 雪を伴う", "* with snow"),
    });
    page.cells(page.lang.pick("凡例", "Key"), vec![Cell::new(page.list(key), Tone::Faint)]);
}

pub fn warning_detail(page: &mut Writer, all_series: &[TimeSeries<City>], code: &str) {
    page.title("今後の推移", "Timeline");
    let mut marks = BTreeSet::new();
    for series in all_series {
        let defines = periods(series);
        let (mut rows, mut remarks) = (Vec::new(), Vec::new());
        for kind in series.items.iter().filter(|city| city.code == code).flat_map(|c| &c.kinds) {
            for risk in &kind.risk_degrees {
                for local in &risk.locals {
                    let label =
                        page.qualified(hazard(&risk.r#type, page.lang), local.name.as_deref());
                    rows.push(risk_row(
                        page,
                        &mut marks,
                        label.clone(),
                        defines,
                        &local.significances,
                    ));
                    let peak = Some(peak(page, local.peak_time.as_ref())).filter(|p| !p.is_empty());
                    let peak =
                        peak.map(|at| Cell::plain(tr!(page.lang, "ピークは{at}", "peak {at}")));
                    let later = local.future.as_ref().map(|risk| {
                        let name = page.word(&risk.name);
                        let text = tr!(page.lang, "以後も{name}", "{name} afterwards too");
                        Cell::new(text, risk_tone(&risk.code))
                    });
                    remarks.push((label, peak.into_iter().chain(later).collect()));
                }
            }
            for quantity in &kind.quantitative {
                for local in &quantity.locals {
                    let (kind, place) = (quantity.r#type.as_str(), local.name.as_deref());
                    let values: Vec<_> = local.forecasts.iter().collect();
                    rows.extend(quantity_row(page, &mut marks, (kind, place), defines, &values));
                    let whole = Cell::plain(page.quantity(local.forecast.as_deref()));
                    remarks.push((page.qualified(page.word(kind), place), vec![whole]));
                }
            }
        }
        grid(page, defines, rows);
        remarks.into_iter().for_each(|(label, cells)| page.cells(label, cells));
    }
    legend(page, marks);
}
