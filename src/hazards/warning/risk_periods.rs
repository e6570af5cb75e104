//! The risks that an outlook, or VPWW54's timeline, expects in one area.

use super::page::facts_in;
use crate::document::facts::{hours, periods, risk_tone};
use crate::document::glossary::hazard;
use crate::hazards::prelude::*;
use crate::telegram::values::{Significancy, TimeDefine};

pub fn of(telegram: &Telegram, code: &str, lang: Lang) -> Vec<RiskPeriod> {
    let period = |defines: &[TimeDefine], kind: &str, risk: &Significancy| {
        let define = defines.iter().find(|it| Some(&it.time_id) == risk.ref_id.as_ref())?;
        let from = define.date_time.as_ref()?.timestamp();
        let length = SignedDuration::from_hours(hours(define.duration.as_deref()?)?);
        (risk.name != "値なし").then(|| RiskPeriod {
            hazard: hazard(kind, lang).to_owned(),
            risk: Cell::new(words::term(&risk.name, lang), risk_tone(&risk.code)),
            from,
            until: shifted(from, length),
            issued: telegram.head.report_date_time.timestamp(),
            // Every town has this one, and by the shortest periods. VPWW54 covers only what is in force.
            speaks_for_all: kind == "大雨浸水危険度" && matches!(telegram.body, Body::Outlook(_)),
        })
    };
    let mut found = Vec::new();
    match &telegram.body {
        Body::Outlook(report) => {
            for series in report.series() {
                for (property, facts) in facts_in(series, code) {
                    let risks = facts.significances.iter();
                    found.extend(
                        risks.filter_map(|it| period(periods(series), &property.r#type, it)),
                    );
                }
            }
        }
        Body::Warning(report) => {
            for series in &report.time_series {
                let kinds =
                    series.items.iter().filter(|it| it.code == code).flat_map(|it| &it.kinds);
                for degree in kinds.flat_map(|kind| &kind.risk_degrees) {
                    let risks = degree.locals.iter().flat_map(|local| &local.significances);
                    found
                        .extend(risks.filter_map(|it| period(periods(series), &degree.r#type, it)));
                }
            }
        }
        _ => {}
    }
    found
}
