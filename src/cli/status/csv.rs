//! The board as a table for Excel.

use anyhow::Result;
use jiff::Timestamp;
use serde_json::Value;

use super::StatusView;
use crate::hazards::{Category, CategoryFlag, Row, json_name};
use crate::places::prefecture_of;
use crate::present::spreadsheet::{self, escape_formula, time};

/// Where a column's value comes from.
#[derive(Clone, Copy)]
enum ColumnSource {
    /// A JSON pointer into the row. An array gives an empty cell.
    Json(&'static str),
    JsonTime(&'static str),
    Text(fn(&Row) -> String),
    /// A bulletin's headline, or else the name of the row's kind.
    KindName,
    Since,
}

use ColumnSource::*;

/// Released columns keep their positions, so add a column at the end.
const COLUMNS: &[(&str, ColumnSource)] = &[
    ("list", Text(|row| json_name(row.category()))),
    ("prefecture", Text(prefecture)),
    ("code", Text(|row| row.subject.code.to_string())),
    ("name", Text(|row| row.subject.name.to_string())),
    ("hazard", Json("/hazard")),
    ("kind_code", Text(|row| row.kind.code.to_string())),
    ("kind_name", KindName),
    ("severity", Json("/severity")),
    ("level", Json("/level")),
    ("doubtful", Json("/doubtful")),
    ("volcano", Text(|row| row.volcano().map(|it| it.name.to_string()).unwrap_or_default())),
    ("forecast", Json("/forecast")),
    ("stones", Json("/stones")),
    ("time_jst", Text(|row| time(row.data.get().time()))),
    ("until_jst", Text(|row| time(row.until()))),
    ("issued_jst", JsonTime("/issued")),
    ("telegram", Json("/telegram")),
    ("unconfirmed", Json("/unconfirmed")),
    ("since_jst", Since),
    ("alert_level", Json("/alertLevel")),
    ("municipality_code", Json("/municipality/code")),
    ("municipality", Json("/municipality/name")),
    ("areas", Text(areas)),
    ("previous", Json("/previous/name")),
    ("missed", Json("/missed")),
    ("flash", Json("/flash")),
    ("plume_height_m", Json("/plumeHeight")),
    ("plume_direction", Json("/plumeDirection")),
    ("heaviest_by_jst", JsonTime("/heaviestBy")),
    ("flooding", Json("/flooding")),
    ("arrival_condition", Json("/arrivalCondition")),
    ("height_m", Json("/height/metres")),
    ("height_over", Json("/height/over")),
    ("height_condition", Json("/height/condition")),
    ("observed_m", Json("/observed/metres")),
    ("observed_over", Json("/observed/over")),
    ("observed_condition", Json("/observed/condition")),
    ("observed_station", Json("/observed/station")),
    ("observed_jst", JsonTime("/observed/time")),
    ("latitude", Json("/position/lat")),
    ("longitude", Json("/position/lon")),
    ("magnitude", Json("/magnitude")),
    ("depth_km", Json("/depth")),
    ("max_intensity", Json("/maxIntensity")),
    ("intensity", Json("/intensity")),
    ("by_region", Json("/byRegion")),
    ("tsunami", Json("/tsunami")),
    ("sighted", Json("/sighted")),
    ("typhoon_number", Json("/number")),
    ("typhoon_name", Json("/name")),
    ("strength", Json("/strength")),
    ("pressure_hpa", Json("/pressure")),
    ("wind_ms", Json("/wind")),
    ("gale_radius_km", Json("/galeRadius")),
    ("storm_radius_km", Json("/stormRadius")),
    ("in_gale_area", Json("/inGaleArea")),
    ("in_storm_warning_area", Json("/inStormWarningArea")),
];

pub fn table(view: &StatusView<'_>) -> Result<Vec<u8>> {
    let mut writer = spreadsheet::writer();
    writer.write_record(COLUMNS.iter().map(|(name, _)| name))?;
    for row in Category::ALL.into_iter().flat_map(|category| view.situation.worst_first(category)) {
        writer.write_record(record(&row, view.since.get(&row.key()).copied()))?;
    }
    Ok(writer.into_inner()?)
}

fn record(row: &Row, since: Option<Timestamp>) -> Vec<String> {
    let json = row.to_json();
    let cell = |source| match source {
        Json(pointer) => match json.pointer(pointer) {
            Some(Value::String(text)) => escape_formula(text),
            // A negative number is not a formula, so it is not escaped.
            Some(value @ (Value::Number(_) | Value::Bool(_))) => value.to_string(),
            _ => String::new(),
        },
        JsonTime(pointer) => time(json.pointer(pointer).and_then(|it| it.as_str()?.parse().ok())),
        Text(text) => escape_formula(&text(row)),
        KindName => escape_formula(json["headline"].as_str().unwrap_or(&row.kind.name)),
        Since => time(since),
    };
    COLUMNS.iter().map(|(_, source)| cell(*source)).collect()
}

fn prefecture(row: &Row) -> String {
    let prefecture = row.areas().first().and_then(|area| prefecture_of(&area.code));
    prefecture.map_or("", |prefecture| prefecture.ja).to_owned()
}

fn areas(row: &Row) -> String {
    let areas = if row.category().has(CategoryFlag::ListsAreas) { row.areas() } else { Vec::new() };
    Vec::from_iter(areas.iter().map(|area| area.name.as_str())).join(" ")
}

#[cfg(test)]
mod tests;
