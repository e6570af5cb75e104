//! The board as a table for Excel.

use anyhow::Result;

use super::Answer;
use crate::hazards::{List, json_name};
use crate::places::prefecture_of;
use crate::present::spreadsheet::{self, inert, time};

const COLUMNS: [&str; 19] = [
    "list",
    "prefecture",
    "code",
    "name",
    "hazard",
    "kind_code",
    "kind_name",
    "severity",
    "level",
    "doubtful",
    "volcano",
    "forecast",
    "stones",
    "time_jst",
    "until_jst",
    "issued_jst",
    "telegram",
    "unconfirmed",
    "since_jst",
];

pub fn table(answer: &Answer<'_>) -> Result<Vec<u8>> {
    let mut writer = spreadsheet::writer();
    writer.write_record(COLUMNS)?;
    for row in List::ALL.into_iter().flat_map(|list| answer.situation.list(list)) {
        let json = row.to_json();
        let field = |key: &str| match &json[key] {
            serde_json::Value::Null => String::new(),
            value => value.as_str().map_or_else(|| value.to_string(), str::to_owned),
        };
        let prefecture = row.areas().first().and_then(|area| prefecture_of(&area.code));
        let record: [&str; COLUMNS.len()] = [
            &json_name(row.list()),
            prefecture.map_or("", |prefecture| prefecture.ja),
            &row.subject.code,
            &row.subject.name,
            &field("hazard"),
            &row.kind.code,
            json["headline"].as_str().unwrap_or(&row.kind.name),
            &field("severity"),
            &field("level"),
            &field("doubtful"),
            row.volcano().map_or("", |volcano| &volcano.name),
            &field("forecast"),
            &field("stones"),
            &time(row.detail.get().time()),
            &time(row.until()),
            &time(Some(row.issued)),
            &row.telegram,
            &field("unconfirmed"),
            &time(answer.since.get(&row.key()).copied()),
        ];
        writer.write_record(record.map(inert))?;
    }
    Ok(writer.into_inner()?)
}
