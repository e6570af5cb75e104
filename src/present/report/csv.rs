//! The report as one table for Excel. Its caveats are rows too, so that they travel with it.

use anyhow::Result;

use super::Report;
use super::lines::ReportLine;
use crate::places::some_site_names;
use crate::present::spreadsheet::{self, escape_formula, time};

const COLUMNS: [(&str, &str); 12] = [
    ("区分", "section"),
    ("日時", "time_jst"),
    ("終了日時", "until_jst"),
    ("変化", "change"),
    ("種類", "list"),
    ("コード", "code"),
    ("場所", "place"),
    ("名称", "name"),
    ("前の名称", "before"),
    ("備考", "remarks"),
    ("電文", "telegram"),
    ("拠点", "sites"),
];

/// Excel takes only 32,767 characters in a cell.
const SITES_NAMED: usize = 200;

#[derive(Default)]
struct CsvRow {
    section: &'static str,
    time: String,
    until: String,
    change: &'static str,
    category: String,
    code: String,
    place: String,
    name: String,
    before: String,
    remarks: String,
    telegram: String,
    sites: String,
}

pub fn table(report: &Report) -> Result<Vec<u8>> {
    let lang = report.lang;
    let (in_force, change, reception) =
        lang.pick(("発表中", "経過", "受信"), ("in force", "change", "reception"));
    let note =
        |remarks| CsvRow { section: lang.pick("注記", "note"), remarks, ..CsvRow::default() };
    let mut records = vec![CsvRow {
        section: lang.pick("期間", "period"),
        time: time(Some(report.since)),
        until: time(Some(report.until)),
        place: report.place_names(),
        name: report.title(),
        ..CsvRow::default()
    }];
    records.extend(
        report
            .in_force_lines()
            .into_iter()
            .map(|line| CsvRow { until: time(line.row.until()), ..record(in_force, line, report) }),
    );
    records.extend(report.coverage_notes().into_iter().map(note));
    records.extend(report.change_lines().into_iter().map(|line| record(change, line, report)));
    records.extend(report.no_change().map(note));
    records.extend(report.gaps.iter().map(|gap| CsvRow {
        section: reception,
        time: time(Some(gap.from)),
        until: time(Some(gap.to)),
        category: report.gap_categories(gap),
        remarks: gap.cause.words(report.until, lang),
        ..CsvRow::default()
    }));
    records.extend(report.no_gap().map(note));

    let mut writer = spreadsheet::writer();
    writer.write_record(COLUMNS.map(|(ja, en)| lang.pick(ja, en)))?;
    for it in records {
        let cells: [&str; COLUMNS.len()] = [
            it.section,
            &it.time,
            &it.until,
            it.change,
            &it.category,
            &it.code,
            &it.place,
            &it.name,
            &it.before,
            &it.remarks,
            &it.telegram,
            &it.sites,
        ];
        writer.write_record(cells.map(escape_formula))?;
    }
    Ok(writer.into_inner()?)
}

fn record(section: &'static str, line: ReportLine<'_>, report: &Report) -> CsvRow {
    let lang = report.lang;
    CsvRow {
        section,
        time: time(Some(line.time)),
        until: String::new(),
        change: line.verb,
        category: line.row.category().name(lang).into(),
        code: line.row.subject.code.to_string(),
        place: line.row.subject_name(lang),
        name: line.name,
        before: line.before.unwrap_or_default(),
        remarks: line.remarks.join(lang.pick("、", ", ")),
        telegram: line.telegram.into(),
        sites: some_site_names(&report.sites.names_for(line.row), SITES_NAMED, lang),
    }
}
