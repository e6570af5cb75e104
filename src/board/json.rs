//! Rows and changes in the JSON that `status`, `follow` and the alarm hooks give out.

use serde_json::{Map, Value, json};

use super::{Board, Change, Claim, Detail, List, Row};
use crate::digest::{Hazard, volcano_level};
use crate::time::rfc3339;

impl Board {
    pub fn to_json(&self, wanted: impl Fn(&Row) -> bool) -> Map<String, Value> {
        let rows = |list| {
            self.list(list).into_iter().filter(|row| wanted(row)).map(|row| row.to_json()).collect()
        };
        List::ALL.into_iter().map(|list| (json_name(list), Value::Array(rows(list)))).collect()
    }
}

/// The name under which serde writes a plain variant.
pub fn json_name(variant: impl serde::Serialize) -> String {
    json!(variant).as_str().unwrap_or_default().to_owned()
}

impl Row {
    pub fn to_json(&self) -> Value {
        let Self { subject, kind, .. } = self;
        let mut row = match &self.detail {
            Detail::Volcano { previous, .. } => {
                json!({"volcano": subject, "kind": kind, "level": volcano_level(&kind.code), "previous": previous})
            }
            Detail::Eruption { time, plume, .. } => json!({
                "volcano": subject, "kind": kind, "time": rfc3339(*time), "flash": self.is_flash(),
                "plumeHeight": plume.height, "plumeDirection": plume.direction,
            }),
            Detail::Ash { volcano, forecast, stones, by, until, .. } => json!({
                "volcano": volcano, "forecast": forecast, "area": subject,
                "kind": (!kind.code.is_empty()).then_some(kind),
                "stones": stones, "by": rfc3339(*by), "until": rfc3339(*until),
            }),
            Detail::AshWarning { severity } => {
                json!({"area": subject, "kind": kind, "severity": severity})
            }
            Detail::Warning { hazard: Hazard::Landslide, severity, doubt } => {
                json!({"area": subject, "kind": kind, "severity": severity, "doubtful": doubt.is_some()})
            }
            Detail::Warning { hazard, severity, doubt } => {
                json!({"area": subject, "hazard": hazard, "kind": kind, "severity": severity, "doubtful": doubt.is_some()})
            }
            Detail::River { severity, areas, .. } => {
                json!({"river": subject, "kind": kind, "severity": severity, "areas": areas})
            }
            Detail::Bulletin { headline, areas } => {
                json!({"title": subject.name, "headline": headline, "areas": areas})
            }
        };
        if let Some(doubt) = self.doubt() {
            row["claims"] = json!([claim(&doubt.current), claim(&doubt.old)]);
        }
        row["issued"] = json!(rfc3339(self.issued));
        row["telegram"] = json!(self.telegram);
        row
    }
}

fn claim(claim: &Claim) -> Value {
    json!({"type": claim.type_code, "kind": claim.kind, "asOf": rfc3339(claim.time), "telegram": claim.telegram})
}

impl Change {
    pub fn to_json(&self) -> Value {
        json!({
            "change": self.kind,
            "list": self.row.list(),
            "before": self.before().map(Row::to_json),
            "after": self.after().map(Row::to_json),
            "telegram": self.cause,
        })
    }
}
