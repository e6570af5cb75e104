//! Ash warnings (VFVO70).

use crate::hazards::prelude::*;
use crate::hazards::volcano::extract::area_kinds;
use crate::telegram::volcano::{Kind, Report};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AshWarnings {
    pub volcanoes: Vec<CodeName>,
    /// Every listed municipality, even one with nothing in force.
    pub cities: Vec<AreaKind>,
    /// The codes of the municipalities whose level rose with this telegram.
    risen: Vec<Text>,
}

impl AshWarnings {
    pub fn of(body: &Report) -> Self {
        let volcanoes =
            body.ash_sources.iter().map(|it| CodeName::new(&it.code, &it.name)).collect();
        let cities = body.cities.as_deref().unwrap_or_default();
        let has_risen = |it: &Kind| {
            it.last_kind.as_ref().is_some_and(|was| severity_of(&was.code) < severity_of(&it.code))
        };
        let risen = cities.iter().filter(|city| city.kinds.iter().any(has_risen));
        Self {
            volcanoes,
            cities: area_kinds(cities),
            risen: risen.map(|city| city.code.clone()).collect(),
        }
    }
}

impl PayloadRules for AshWarnings {
    fn subjects(&self, _: &Extract) -> Vec<Text> {
        Vec::new()
    }

    fn places(&self) -> Vec<&CodeName> {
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
    /// Every source that the telegram names, since it does not say whose ash falls where.
    #[serde(default)]
    volcanoes: Vec<CodeName>,
}

pub fn rows(ctx: &BoardContext) -> Vec<Row> {
    let mut rows = Vec::new();
    for (Revision { extract, .. }, history) in ctx.latest_revisions() {
        let Payload::AshWarnings(warnings) = &extract.payload else { continue };
        for AreaKind { area, kind } in &warnings.cities {
            if let Some(severity) = severity_of(&kind.code) {
                let data = AshWarningRow { severity, volcanoes: warnings.volcanoes.clone() };
                let row = Row::new(extract, area, kind, RowData::AshWarning(data.into()));
                rows.push(Row {
                    is_onset: warnings.risen.contains(&area.code),
                    unconfirmed: ctx.unconfirmed_reason_of(Category::AshWarnings, history),
                    ..row
                });
            }
        }
    }
    rows
}

impl Rules for AshWarningRow {
    fn category(&self) -> Category {
        Category::AshWarnings
    }

    fn level(&self, _: &Row) -> Level {
        Level::of_warning(self.severity, false)
    }

    fn areas<'a>(&'a self, row: &'a Row) -> Vec<&'a CodeName> {
        vec![&row.subject]
    }

    fn volcanoes<'a>(&'a self, _: &'a Row) -> &'a [CodeName] {
        &self.volcanoes
    }

    /// A new source volcano is news, but only for users who watch that volcano.
    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        let is_news = matches!(&old.data, RowData::AshWarning(was) if self.volcanoes.iter().any(|it| !was.volcanoes.contains(it)));
        let news_areas = (row.kind == old.kind).then(Vec::new);
        Difference { news_areas, ..Difference::new(row, old, is_news) }
    }

    fn level_in(&self, row: &Row, extract: &Extract) -> Option<LevelInTelegram> {
        let Payload::AshWarnings(warnings) = &extract.payload else { return None };
        let matches_row =
            |it: &AreaKind| it.area.code == row.subject.code && it.kind.code == row.kind.code;
        Some(match warnings.cities.iter().any(matches_row) {
            true if warnings.risen.contains(&row.subject.code) => {
                LevelInTelegram::Began(extract.report)
            }
            true => LevelInTelegram::Continued,
            false => LevelInTelegram::Different,
        })
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        self.severity.level() >= thresholds.level
    }

    fn json(&self, row: &Row) -> Value {
        json!({"area": row.subject, "kind": row.kind, "severity": self.severity, "volcanoes": self.volcanoes})
    }
}

impl RowText for AshWarningRow {
    fn brief_label(&self, _: &Row, lang: Lang) -> String {
        tr!(lang, "灰{}", "Ash {}", self.severity.abbreviation(lang))
    }

    fn short_label(&self, row: &Row, lang: Lang) -> String {
        lang.pick(row.kind.name.to_string(), format!("Ash {}", self.severity.name(lang)))
    }
}
