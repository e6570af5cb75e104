//! One warning of one city.

use super::Phenomenon;
use super::extract::System;
use crate::document::glossary::warning_name;
use crate::document::words::clock;
use crate::hazards::prelude::*;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WarningRow {
    #[serde(rename = "hazard")]
    pub phenomenon: Phenomenon,
    pub severity: Severity,
    #[serde(rename = "doubt")]
    pub conflict: Option<Box<Conflict>>,
}

/// A later old-type telegram disagrees with the 2026 one, so an update was missed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conflict {
    pub current: ConflictSide,
    pub old: ConflictSide,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConflictSide {
    /// `None` if the telegram says that nothing is in force.
    pub kind: Option<CodeName>,
    pub time: Timestamp,
    pub type_code: Text,
    pub telegram: Id,
}

impl Rules for WarningRow {
    fn category(&self) -> Category {
        self.phenomenon.category()
    }

    fn key_part(&self, row: &Row) -> Text {
        match self.severity {
            Severity::Unknown => row.kind.code.clone(),
            _ => Text::const_new(self.phenomenon.name()),
        }
    }

    /// An old-type 警報 may be level 3 or 4, so it has no alert level.
    fn level(&self, row: &Row) -> Level {
        let is_old = matches!(row.type_code.as_str(), "VPWW53" | "VPWW54");
        Level::of_warning(self.severity, self.phenomenon.has_levels() && !is_old)
    }

    fn areas<'a>(&'a self, row: &'a Row) -> Vec<&'a CodeName> {
        vec![&row.subject]
    }

    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        Difference::new(row, old, Some(self.severity) != old.severity())
    }

    fn has_conflict(&self) -> bool {
        self.conflict.is_some()
    }

    /// An unknown code may be a higher grade of the same warning, so it replaces the row without a lifting.
    fn is_superseded_by(&self, _: &Row, other: &Row) -> bool {
        self.severity != Severity::Unknown
            && matches!(&other.data, RowData::Warning(it) if it.phenomenon == self.phenomenon)
    }

    fn can_be_ended_by(&self, row: &Row, extract: &Extract) -> bool {
        let Payload::Warnings(warnings) = &extract.payload else { return false };
        // A landslide telegram can resolve a conflict over 大雨, which in the old types includes landslide.
        let is_relevant =
            |it| it == self.phenomenon || (it == Phenomenon::Landslide && self.has_conflict());
        let lists_area = warnings.city(&row.subject.code).is_some();
        warnings.system == System::Summary
            || (lists_area && Phenomenon::carried_by(&extract.type_code).any(is_relevant))
    }

    fn level_in(&self, row: &Row, extract: &Extract) -> Option<LevelInTelegram> {
        let Payload::Warnings(warnings) = &extract.payload else { return None };
        let is_own = extract.id == row.telegram;
        // The old types code levels differently, and a summary's history is too long to read.
        let is_comparable =
            extract.type_code == row.type_code || warnings.system == System::Current;
        let carries = Phenomenon::carried_by(&extract.type_code).any(|it| it == self.phenomenon);
        if !is_own && (!is_comparable || !carries || warnings.system == System::Summary) {
            return None;
        }
        let mut entries = warnings.city(&row.subject.code)?.entries.iter();
        Some(match entries.find(|it| it.in_force && it.kind.code == row.kind.code) {
            None => LevelInTelegram::Different,
            Some(entry) if entry.continues => LevelInTelegram::Continued,
            Some(entry) => LevelInTelegram::Began(entry.time.unwrap_or(extract.report)),
        })
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, thresholds: &Thresholds) -> bool {
        self.severity.level() >= thresholds.level
    }

    fn json(&self, row: &Row) -> Value {
        let mut fields = json!({"area": row.subject});
        if self.phenomenon != Phenomenon::Landslide {
            fields["hazard"] = json!(self.phenomenon);
        }
        fields["kind"] = json!(row.kind);
        fields["severity"] = json!(self.severity);
        fields["doubtful"] = json!(self.has_conflict());
        if let Some(conflict) = &self.conflict {
            let claim = |it: &ConflictSide| json!({"type": it.type_code, "kind": it.kind, "asOf": rfc3339(it.time), "telegram": it.telegram});
            fields["claims"] = json!([claim(&conflict.current), claim(&conflict.old)]);
        }
        fields
    }
}

impl RowText for WarningRow {
    /// An advisory without an alert level is labelled with the phenomenon alone.
    fn short_label(&self, row: &Row, lang: Lang) -> String {
        let (name, word) = (row.kind.name.as_str(), self.phenomenon.word(lang));
        match (row.alert_level(), lang, self.severity) {
            (Some(level), ..) => tr!(lang, "L{level}{word}", "L{level} {word}"),
            (None, Lang::Ja, _) => name.strip_suffix("注意報").unwrap_or(name).to_owned(),
            (None, Lang::En, Severity::Advisory) => word.to_owned(),
            (None, Lang::En, severity) => format!("{word} {}", severity.name(lang)),
        }
    }

    fn brief_label(&self, row: &Row, lang: Lang) -> String {
        let word = self.phenomenon.word(lang).rsplit(' ').next().unwrap_or_default();
        let word: String = word.chars().take(lang.pick(3, 5)).collect();
        row.bare_level().unwrap_or_else(|| match self.severity {
            Severity::Advisory => word,
            severity => tr!(lang, "{word}{}", "{word} {}", severity.abbreviation(lang)),
        })
    }

    fn advice(&self, _: &Row, lang: Lang) -> Option<&'static str> {
        Some(match self.severity {
            Severity::Advisory => lang.pick(
                "災害が起こるおそれがあります。最新の情報に注意する段階です。",
                "Damage is possible: keep up with the forecasts.",
            ),
            Severity::Emergency => lang.pick(
                "重大な災害の危険が著しく高まっています。ただちに身を守る段階です。",
                "A grave disaster is very likely: protect your life at once.",
            ),
            _ => lang.pick(
                "重大な災害のおそれがあります。早めに安全を確保する段階です。",
                "A grave disaster is possible: get to safety in good time.",
            ),
        })
    }

    fn long_label(&self, row: &Row, lang: Lang) -> String {
        match (self.severity, row.alert_level()) {
            (Severity::Advisory, None) => {
                tr!(lang, "{}注意報", "{} advisory", row.short_label(lang))
            }
            _ => row.short_label(lang),
        }
    }

    fn full_name(&self, row: &Row, lang: Lang) -> String {
        // The old types' 大雨, shown as a landslide row.
        if self.phenomenon == Phenomenon::Landslide
            && Phenomenon::of_code(&row.kind.code).is_some_and(|(it, _)| it == Phenomenon::Rain)
        {
            return warning_name(&row.kind.name, lang)
                + lang.pick("（土砂災害）", ", for landslides");
        }
        if self.severity == Severity::Urgent && row.type_code == "VXWW50" {
            return tr!(lang, "土砂災害警戒情報（レベル４相当）", "Landslide Alert (level 4)");
        }
        warning_name(&row.kind.name, lang)
    }

    fn suffix(&self, _: &Row, medium: Medium<'_>, _: Timestamp, lang: Lang) -> Vec<String> {
        let is_screen = matches!(medium, Medium::Screen);
        if is_screen && self.severity == Severity::Unknown && !self.has_conflict() {
            vec![tr!(lang, "未知のコード", "unknown code")]
        } else if !is_screen && self.has_conflict() {
            vec![tr!(
                lang,
                "要確認: 新旧の電文が不一致",
                "doubtful: old and new telegrams disagree"
            )]
        } else {
            Vec::new()
        }
    }

    fn on_place_page(&self, row: &Row, page: &PlacePage<'_>) -> Doc {
        let (Some(conflict), lang) = (&self.conflict, page.lang) else { return Doc::new() };
        let claim = |claim: &ConflictSide| {
            let kind = claim.kind.as_ref().map(|kind| warning_name(&kind.name, lang));
            let kind = kind.unwrap_or_else(|| tr!(lang, "発表なし", "nothing in force"));
            let label = format!("{} {}", claim.type_code, clock(claim.time, page.now));
            Block::Field(label, vec![Cell::plain(kind)])
        };
        let (area, label) = (row.subject_name(lang), row.short_label(lang));
        vec![
            Block::Heading(tr!(
                lang,
                "要確認（?）: {area} {label}",
                "Doubtful (?): {area}, {label}"
            )),
            Block::Text(tr!(
                lang,
                "後から届いた旧形式の電文と食い違っています。更新を取りこぼしたおそれがあるため、重い方を表示しています。",
                "A later old-type telegram disagrees, so an update may have been missed. The more severe is shown."
            )),
            claim(&conflict.current),
            claim(&conflict.old),
        ]
    }
}
