//! JMA's grades of warning.

use serde::{Deserialize, Serialize};

use super::Urgency;
use crate::document::Tone;
use crate::lang::Lang;

/// In rising order. An unknown code ranks with warnings, so that it is not overlooked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Advisory,
    Unknown,
    Warning,
    Urgent,
    Emergency,
}

impl Severity {
    /// 2 to 5: the alert level of a numbered warning, and the unit of the alarm thresholds.
    pub fn level(self) -> u8 {
        match self {
            Self::Advisory => 2,
            Self::Unknown | Self::Warning => 3,
            Self::Urgent => 4,
            Self::Emergency => 5,
        }
    }

    /// The grade of warning that has this urgency.
    pub fn of_urgency(urgency: Urgency) -> Self {
        match urgency {
            Urgency::Emergency => Self::Emergency,
            Urgency::Urgent => Self::Urgent,
            Urgency::Warning => Self::Warning,
            _ => Self::Advisory,
        }
    }

    pub fn urgency(self) -> Urgency {
        Urgency::of_number(self.level())
    }

    pub fn name(self, lang: Lang) -> &'static str {
        match self {
            Self::Advisory => lang.pick("注意報", "advisory"),
            Self::Unknown => lang.pick("不明", "unknown"),
            Self::Warning => lang.pick("警報", "warning"),
            Self::Urgent => lang.pick("危険", "urgent"),
            Self::Emergency => lang.pick("特別", "emergency"),
        }
    }

    /// In at most four cells.
    pub fn abbreviation(self, lang: Lang) -> &'static str {
        match self {
            Self::Advisory => lang.pick("注意", "adv"),
            Self::Unknown => "?",
            Self::Warning => lang.pick("警報", "warn"),
            Self::Urgent => lang.pick("危険", "urg"),
            Self::Emergency => lang.pick("特別", "EMG"),
        }
    }

    pub fn tone(severity: Option<Self>) -> Tone {
        severity.map_or(Tone::Faint, |severity| severity.urgency().tone())
    }
}
