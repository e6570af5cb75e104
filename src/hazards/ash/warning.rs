//! Ash warnings (VFVO70).

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::hazards::volcano::digest::area_kinds;
use crate::hazards::{
    AreaKind, Content, Contents, Detail, Known, List, Pair, Row, Rules, Severity, Words,
};
use crate::lang::Lang;
use crate::telegram::volcano::Report;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshWarnings {
    pub volcanoes: Vec<Pair>,
    /// Every municipality listed, those with nothing in force too.
    pub cities: Vec<AreaKind>,
}

impl AshWarnings {
    pub fn of(body: &Report) -> Self {
        let volcanoes = body.ash_sources.iter().map(|it| Pair::new(&it.code, &it.name)).collect();
        Self { volcanoes, cities: area_kinds(body.cities.as_deref().unwrap_or_default()) }
    }
}

impl Contents for AshWarnings {
    fn places(&self) -> Vec<&Pair> {
        self.cities.iter().map(|city| &city.area).chain(&self.volcanoes).collect()
    }
}

/// `None` if nothing is in force.
pub fn severity_of(code: &str) -> Option<Severity> {
    match code {
        "00" | "" => None,
        "01" => Some(Severity::Advisory),
        "02" => Some(Severity::Warning),
        "03" => Some(Severity::Emergency),
        _ => Some(Severity::Unknown),
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshWarningRow {
    severity: Severity,
}

pub fn rows(known: &Known) -> Vec<Row> {
    let mut rows = Vec::new();
    for digest in known.standing() {
        let Content::AshWarnings(warnings) = &digest.content else { continue };
        for AreaKind { area, kind } in &warnings.cities {
            if let Some(severity) = severity_of(&kind.code) {
                rows.push(Row::new(
                    digest,
                    area,
                    kind,
                    Detail::AshWarning(AshWarningRow { severity }),
                ));
            }
        }
    }
    rows
}

impl Rules for AshWarningRow {
    fn list(&self) -> List {
        List::AshWarnings
    }

    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn json(&self, row: &Row) -> Value {
        json!({"area": row.subject, "kind": row.kind, "severity": self.severity})
    }
}

impl Words for AshWarningRow {
    fn chip(&self, row: &Row, lang: Lang) -> String {
        lang.pick(row.kind.name.to_string(), format!("Ash {}", self.severity.name(lang)))
    }
}
