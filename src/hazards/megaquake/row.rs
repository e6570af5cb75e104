//! The row of one megaquake advisory or investigation.

use super::{Assessment, CATEGORY, NANKAI};
use crate::hazards::prelude::*;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AdvisoryRow {
    pub(super) severity: Severity,
    pub(super) assessment: Assessment,
    /// True for an investigation that started while an advisory was in force.
    pub(super) is_further: bool,
}

impl Rules for AdvisoryRow {
    fn category(&self) -> Category {
        Category::QuakeAdvisories
    }

    fn key_part(&self, _: &Row) -> Text {
        if self.is_further { "further".into() } else { Text::default() }
    }

    /// Such an investigation is not reported as lifted when it ends in a new advisory.
    fn is_superseded_by(&self, row: &Row, other: &Row) -> bool {
        self.is_further && other.subject == row.subject && other.issued >= row.issued
    }

    fn level(&self, _: &Row) -> Level {
        Level::of_warning(self.severity, false).with_tiebreak(!self.assessment.is_investigating())
    }

    fn until(&self, row: &Row) -> Option<Timestamp> {
        Some(shifted(row.issued, CATEGORY.lasts))
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a CodeName> {
        Vec::new()
    }

    fn prominence(&self) -> Prominence {
        Prominence::Overview
    }

    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        Difference::new(row, old, row.issued > old.issued)
    }

    fn can_be_ended_by(&self, row: &Row, extract: &Extract) -> bool {
        extract.type_code == row.type_code
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        thresholds.quake_advisories
    }

    fn json(&self, row: &Row) -> Value {
        json!({
            "region": row.subject, "kind": row.kind, "severity": self.severity,
            "until": row.until().map(rfc3339),
        })
    }
}

impl RowText for AdvisoryRow {
    fn subject_name(&self, row: &Row, lang: Lang) -> String {
        words::term(&row.subject.name, lang).to_owned()
    }

    fn short_label(&self, row: &Row, lang: Lang) -> String {
        words::term(&row.kind.name, lang).to_owned()
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        match (&*row.type_code, lang) {
            (NANKAI, Lang::Ja) if self.severity != Severity::Unknown => {
                format!("地震臨時情報（{}）", row.kind.name)
            }
            _ => row.short_label(lang),
        }
    }

    fn suffix(&self, row: &Row, medium: Medium<'_>, now: Timestamp, lang: Lang) -> Vec<String> {
        let is_alarm = matches!(medium, Medium::Alarm(_));
        let until = row.until().filter(|_| !is_alarm && !self.assessment.is_investigating());
        let words = |until| {
            tr!(
                lang,
                "{}まで表示（hinomi の目安）",
                "shown until {} (hinomi's own limit)",
                words::clock(until, now)
            )
        };
        Vec::from_iter(until.map(words))
    }

    fn detail_panel(&self, _: &Row, _: Timestamp, lang: Lang) -> Doc {
        let ours = lang.pick(
            "気象庁は解除を発表しません。7日間という期間は hinomi の目安です。対象地域と終了は政府や自治体の呼びかけで確かめてください。",
            "JMA sends no lifting: the seven days are hinomi's own. The government says where and for how long to take care.",
        );
        vec![Block::Text(ours.into()), Block::Text(self.assessment.headline.clone())]
    }

    fn on_place_page(&self, row: &Row, page: &PlacePage<'_>) -> Doc {
        let heading =
            Block::Heading(format!("{} {}", row.subject_name(page.lang), row.full_name(page.lang)));
        [vec![heading], self.detail_panel(row, page.now, page.lang)].concat()
    }
}
