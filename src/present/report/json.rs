//! The report for programs. Its rows are those of `status`, and its changes those of `follow`.

use serde_json::{Map, Value, json};

use super::Report;
use crate::hazards::json_name;
use crate::present::certainty;
use crate::time::rfc3339;

pub fn object(report: &Report) -> Value {
    let lang = report.lang;
    let places =
        report.places.named().iter().map(|it| json!({"code": it.code(), "name": it.label(lang)}));
    let in_force = report.in_force.iter().map(|(row, since)| {
        json!({
            "list": row.category(), "place": row.subject_name(lang), "name": row.full_name(lang),
            "since": rfc3339(*since), "row": row.to_json(), "sites": report.sites.names_for(row),
        })
    });
    let coverage = certainty::lists_for(&report.places)
        .into_iter()
        .map(|category| (json_name(category), json!(report.situation().coverage(category).name())));
    let changes = report.changes.iter().map(|timed| {
        let mut fields = timed.change.to_json();
        fields["time"] = json!(rfc3339(timed.time));
        fields["place"] = json!(timed.change.row.subject_name(lang));
        fields["name"] = json!(timed.change.row.full_name(lang));
        fields["sites"] = json!(report.sites.names_for(&timed.change.row));
        fields["continued"] = json!(timed.continues);
        fields["correction"] = json!(timed.is_correction);
        fields
    });
    let gaps = report.gaps.iter().map(|gap| {
        json!({
            "from": rfc3339(gap.from), "to": rfc3339(gap.to), "reason": gap.cause.name(),
            "lists": gap.categories, "text": gap.cause.words(report.until, lang),
        })
    });
    json!({
        "since": rfc3339(report.since),
        "until": rfc3339(report.until),
        "drill": report.board.moment.drill,
        "places": Value::from_iter(places),
        "inForce": Value::from_iter(in_force),
        "coverage": Map::from_iter(coverage),
        "notes": report.coverage_notes(),
        "changes": Value::from_iter(changes),
        "doubts": Value::from_iter(gaps),
    })
}
