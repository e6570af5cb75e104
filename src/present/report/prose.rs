//! The report for people: as plain text, as Markdown and as a page. No line of a file is wrapped.

use std::cmp::Reverse;
use std::collections::HashMap;

use jiff::Timestamp;

use super::Report;
use super::lines::ReportLine;
use crate::document::writer::join;
use crate::document::{Block, Cell, Doc, Tone, words};
use crate::hazards::{Row, RowSubject};
use crate::lang::{Lang, tr};
use crate::places::some_site_names;
use crate::text::printable;
use crate::time::jst;

/// At most this many sites are named after one place. The rest are counted.
const SITES_NAMED: usize = 3;

struct Section {
    heading: String,
    columns: Vec<&'static str>,
    rows: Vec<Vec<Cell>>,
    notes: Vec<String>,
}

pub fn text(report: &Report) -> String {
    let lang = report.lang;
    let mut lines = vec![report.title()];
    lines.extend(preamble(report));
    for Section { heading, rows, notes, .. } in sections(report) {
        lines.extend([String::new(), tr!(lang, "■ {heading}", "== {heading} ==")]);
        lines.extend(
            rows.iter().map(|cells| join(cells.iter().map(|it| &it.text), lang.pick("　", " | "))),
        );
        lines.extend(notes.iter().map(|note| tr!(lang, "※ {note}", "* {note}")));
    }
    lines.iter().map(|line| format!("{}\n", printable(line))).collect()
}

pub fn markdown(report: &Report) -> String {
    let bullets =
        |notes: &[String]| notes.iter().map(|it| format!("- {}\n", escaped(it))).collect();
    let row = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let mut blocks = vec![format!("# {}\n", report.title()), bullets(&preamble(report))];
    for Section { heading, columns, rows, notes } in sections(report) {
        blocks.push(format!("## {heading}\n"));
        if !rows.is_empty() {
            let head = row(columns.iter().map(|it| it.to_string()).collect());
            let rule = row(vec!["---".into(); columns.len()]);
            let body =
                rows.iter().map(|cells| row(cells.iter().map(|it| escaped(&it.text)).collect()));
            blocks.push([head, rule].into_iter().chain(body).collect());
        }
        blocks.extend((!notes.is_empty()).then(|| bullets(&notes)));
    }
    blocks.join("\n")
}

/// For the screen, where the newest change comes first.
pub fn page(report: &Report) -> Doc {
    let [in_force, mut changes, gaps] = sections(report);
    changes.rows.reverse();
    let mut doc = Vec::from(preamble(report).map(Block::Text));
    for (Section { heading, rows, notes, .. }, has_time) in
        [(changes, true), (in_force, false), (gaps, false)]
    {
        doc.push(Block::Heading(heading));
        doc.extend(rows.into_iter().map(|mut cells| {
            let label = if has_time { cells.remove(0).text } else { String::new() };
            Block::Field(label, cells)
        }));
        doc.extend(notes.into_iter().map(Block::Text));
    }
    doc
}

/// Escapes Markdown, so that a telegram's text cannot become markup.
fn escaped(text: &str) -> String {
    let escape = |c: char| "\\`*_[]<>|~&".contains(c).then_some('\\').into_iter().chain([c]);
    printable(text).chars().flat_map(escape).collect()
}

fn preamble(report: &Report) -> [String; 2] {
    let lang = report.lang;
    let [since, until] = [report.since, report.until].map(|it| full_time(it, lang));
    [
        tr!(lang, "対象: {}", "Places: {}", report.place_names()),
        tr!(lang, "期間: {since} ～ {until}（日本時間）", "Period: {since} to {until} JST"),
    ]
}

fn sections(report: &Report) -> [Section; 3] {
    let lang = report.lang;
    let time = |time: Timestamp| match jst(time, "%Y") == jst(report.until, "%Y") {
        true => jst(time, lang.pick("%-m月%-d日 %H:%M", "%m-%d %H:%M")),
        false => full_time(time, lang),
    };
    let (place, what) = (lang.pick("場所", "Where"), lang.pick("情報", "What"));
    let in_force = report.in_force_lines();
    let in_force = grouped(&in_force, report).into_iter().map(|(line, places)| {
        let since = match line.row.occurred() {
            Some(_) => tr!(lang, "{}発生", "at {}", time(line.time)),
            None => tr!(lang, "{}から", "since {}", time(line.time)),
        };
        vec![named(line, lang), Cell::plain(since), Cell::plain(places)]
    });
    let (mut lines, mut changes) = (report.change_lines(), Vec::new());
    // Group within each telegram only, to keep the lines in time order.
    for together in lines.chunk_by_mut(|a, b| (a.time, a.telegram) == (b.time, b.telegram)) {
        together.sort_by_key(|line| Reverse(line.row.urgency()));
        changes.extend(grouped(together, report).into_iter().map(|(line, places)| {
            vec![
                Cell::plain(time(line.time)),
                Cell::plain(line.verb),
                named(line, lang),
                Cell::plain(places),
            ]
        }));
    }
    let gaps = report.gaps.iter().map(|gap| {
        let (from, to) = (time(gap.from), time(gap.to));
        let span = if from == to { from } else { tr!(lang, "{from} ～ {to}", "{from} to {to}") };
        [span, report.gap_categories(gap), gap.cause.words(report.until, lang)]
            .map(Cell::plain)
            .into()
    });
    [
        Section {
            heading: tr!(lang, "発表中の情報（{} 時点）", "In force at {}", time(report.until)),
            columns: vec![what, lang.pick("いつから", "Since"), place],
            rows: in_force.collect(),
            notes: report.coverage_notes(),
        },
        Section {
            heading: tr!(lang, "経過", "Changes"),
            columns: vec![lang.pick("時刻", "Time"), lang.pick("変化", "Change"), what, place],
            rows: changes,
            notes: Vec::from_iter(report.no_change()),
        },
        Section {
            heading: tr!(lang, "受信の状況", "Reception"),
            columns: vec![lang.pick("時間", "When"), what, lang.pick("状況", "Doubt")],
            rows: gaps.collect(),
            notes: Vec::from_iter(report.no_gap()),
        },
    ]
}

fn full_time(time: Timestamp, lang: Lang) -> String {
    jst(time, lang.pick("%Y年%-m月%-d日 %H:%M", "%Y-%m-%d %H:%M"))
}

fn named(line: &ReportLine<'_>, lang: Lang) -> Cell {
    Cell::new(described(line, lang), if line.has_ended { Tone::Faint } else { line.row.tone() })
}

fn described(line: &ReportLine<'_>, lang: Lang) -> String {
    let before = line.before.iter().map(|it| tr!(lang, "前は{it}", "before: {it}"));
    let remarks: Vec<String> = line.remarks.iter().cloned().chain(before).collect();
    match remarks.join(lang.pick("、", ", ")) {
        remarks if remarks.is_empty() => line.name.clone(),
        remarks => tr!(lang, "{}［{remarks}］", "{} [{remarks}]", line.name),
    }
}

/// Lines that differ only in their town or volcano become one, which names them all.
fn grouped<'a>(lines: &'a [ReportLine<'a>], report: &Report) -> Vec<(&'a ReportLine<'a>, String)> {
    let lang = report.lang;
    let mut groups: Vec<(&ReportLine<'_>, Vec<&Row>)> = Vec::new();
    let mut positions = HashMap::new();
    for line in lines {
        let category = line.row.category();
        let stands_alone =
            category.info().subject == RowSubject::Event || line.row.occurred().is_some();
        let own = stands_alone.then(|| line.row.key());
        let key = (line.time, line.verb, category, described(line, lang), own);
        let (position, row) = (*positions.entry(key).or_insert(groups.len()), line.row);
        match groups.get_mut(position) {
            Some((_, rows)) => rows.push(row),
            None => groups.push((line, vec![row])),
        }
    }
    groups.into_iter().map(|(line, rows)| (line, subjects(rows, report))).collect()
}

/// Where the rows of one category are. Those that concern sites come first, each with its sites.
fn subjects(mut rows: Vec<&Row>, report: &Report) -> String {
    let (lang, mut parts, mut others) = (report.lang, Vec::new(), Vec::new());
    let are_areas = rows.len() > 1 && rows[0].category().info().subject.is_area();
    rows.sort_by_key(|row| &row.subject.code);
    for row in rows {
        match &report.sites.names_for(row)[..] {
            [] => others.push(row),
            names => {
                let names = some_site_names(names, SITES_NAMED, lang);
                parts.push(tr!(lang, "{}（{names}）", "{} ({names})", row.subject_name(lang)));
            }
        }
    }
    if are_areas && !others.is_empty() {
        parts.push(words::areas(others.iter().map(|row| &*row.subject), lang));
    } else {
        parts.extend(others.iter().map(|row| row.subject_name(lang)));
    }
    parts.join(lang.pick("、", "; "))
}
