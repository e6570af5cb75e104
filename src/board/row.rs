//! One line of the board. Rows are stored inside changes, so new fields need `#[serde(default)]`.

use compact_str::format_compact;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::digest::{
    AreaKind, AshClass, Digest, Forecast, Hazard, Id, Pair, Plume, Severity, Text, volcano_rank,
};
use crate::places::Place;
use crate::time::shifted;

const ERUPTION_SHOWN_FOR: SignedDuration = SignedDuration::from_hours(24);
const BULLETIN_SHOWN_FOR: SignedDuration = SignedDuration::from_hours(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum List {
    Volcanoes,
    Eruptions,
    Ash,
    AshWarnings,
    Warnings,
    Landslides,
    Rivers,
    Bulletins,
}

impl List {
    pub const ALL: [Self; 8] = [
        Self::Volcanoes,
        Self::Eruptions,
        Self::Ash,
        Self::AshWarnings,
        Self::Warnings,
        Self::Landslides,
        Self::Rivers,
        Self::Bulletins,
    ];
}

/// What makes two rows of different boards the same row.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub list: List,
    pub subject: Text,
    pub part: Text,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The volcano, area or river. For a bulletin, its event and title.
    pub subject: Pair,
    /// Empty for a bulletin, and for small stones without ash.
    pub kind: Pair,
    pub issued: Timestamp,
    pub telegram: Id,
    pub type_code: Text,
    pub detail: Detail,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Detail {
    Volcano {
        previous: Option<Pair>,
        measures: Vec<AreaKind>,
    },
    Eruption {
        event: Text,
        time: Timestamp,
        plume: Plume,
        areas: Vec<Pair>,
    },
    Ash {
        volcano: Pair,
        forecast: Forecast,
        target: Timestamp,
        stones: bool,
        by: Timestamp,
        until: Timestamp,
    },
    AshWarning {
        severity: Severity,
    },
    Warning {
        hazard: Hazard,
        severity: Severity,
        doubt: Option<Box<Doubt>>,
    },
    River {
        event: Text,
        severity: Severity,
        areas: Vec<Pair>,
    },
    Bulletin {
        headline: String,
        areas: Vec<Pair>,
    },
}

/// A much newer old-type telegram disagrees with the 2026 one, so an update was missed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Doubt {
    pub current: Claim,
    pub old: Claim,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    /// `None` if it says that nothing is in force.
    pub kind: Option<Pair>,
    pub time: Timestamp,
    pub type_code: Text,
    pub telegram: Id,
}

impl Row {
    pub(super) fn new(digest: &Digest, subject: &Pair, kind: &Pair, detail: Detail) -> Self {
        Self {
            subject: subject.clone(),
            kind: kind.clone(),
            issued: digest.report,
            telegram: digest.id.clone(),
            type_code: digest.type_code.clone(),
            detail,
        }
    }

    pub fn list(&self) -> List {
        match self.detail {
            Detail::Volcano { .. } => List::Volcanoes,
            Detail::Eruption { .. } => List::Eruptions,
            Detail::Ash { .. } => List::Ash,
            Detail::AshWarning { .. } => List::AshWarnings,
            Detail::Warning { hazard: Hazard::Landslide, .. } => List::Landslides,
            Detail::Warning { .. } => List::Warnings,
            Detail::River { .. } => List::Rivers,
            Detail::Bulletin { .. } => List::Bulletins,
        }
    }

    pub fn key(&self) -> Key {
        let part = match &self.detail {
            Detail::Eruption { event, .. } => format_compact!("{}/{event}", self.type_code),
            Detail::Ash { volcano, forecast, .. } => {
                format_compact!("{}/{}", volcano.code, super::json_name(forecast))
            }
            Detail::Warning { severity: Severity::Unknown, .. } => self.kind.code.clone(),
            Detail::Warning { hazard, .. } => Text::const_new(hazard.name()),
            Detail::River { event, .. } => event.clone(),
            Detail::Volcano { .. } | Detail::AshWarning { .. } | Detail::Bulletin { .. } => {
                Text::default()
            }
        };
        Key { list: self.list(), subject: self.subject.code.clone(), part }
    }

    pub fn severity(&self) -> Option<Severity> {
        match self.detail {
            Detail::AshWarning { severity }
            | Detail::Warning { severity, .. }
            | Detail::River { severity, .. } => Some(severity),
            _ => None,
        }
    }

    /// The heaviest class of an ash row.
    pub fn ash_class(&self) -> AshClass {
        if self.kind.code.is_empty() {
            AshClass::Stones
        } else {
            AshClass::of_code(&self.kind.code)
        }
    }

    /// How grave it is, on the scale of the alert levels; 0 for ash that only might fall.
    pub fn level(&self) -> u8 {
        match &self.detail {
            Detail::Volcano { .. } => volcano_rank(&self.kind.code),
            Detail::Eruption { .. } if self.is_flash() => 4,
            Detail::Eruption { .. } => 2,
            Detail::Ash { forecast: Forecast::Scheduled, .. } => 0,
            Detail::Ash { .. } => super::ash::class_level(self.ash_class()),
            Detail::Bulletin { .. } => 3,
            Detail::AshWarning { severity }
            | Detail::Warning { severity, .. }
            | Detail::River { severity, .. } => severity.level(),
        }
    }

    /// Finer than [`Self::level`]: a rise in it is a raise.
    pub fn rank(&self) -> (u8, Option<(AshClass, bool)>) {
        match self.detail {
            Detail::Ash { stones, .. } => (self.level(), Some((self.ash_class(), stones))),
            _ => (self.level(), None),
        }
    }

    pub fn is_flash(&self) -> bool {
        self.type_code == "VFVO56"
    }

    pub fn is_scheduled_ash(&self) -> bool {
        matches!(self.detail, Detail::Ash { forecast: Forecast::Scheduled, .. })
    }

    pub fn doubt(&self) -> Option<&Doubt> {
        match &self.detail {
            Detail::Warning { doubt, .. } => doubt.as_deref(),
            _ => None,
        }
    }

    /// When it leaves the board by itself.
    pub fn until(&self) -> Option<Timestamp> {
        match self.detail {
            Detail::Eruption { time, .. } => Some(shifted(time, ERUPTION_SHOWN_FOR)),
            Detail::Ash { until, .. } => Some(until),
            Detail::Bulletin { .. } => Some(shifted(self.issued, BULLETIN_SHOWN_FOR)),
            _ => None,
        }
    }

    pub fn has_run_out(&self, now: Timestamp) -> bool {
        self.until().is_some_and(|until| until <= now)
    }

    pub fn volcano(&self) -> Option<&Pair> {
        match &self.detail {
            Detail::Volcano { .. } | Detail::Eruption { .. } => Some(&self.subject),
            Detail::Ash { volcano, .. } => Some(volcano),
            _ => None,
        }
    }

    /// The areas that it bears on.
    pub fn areas(&self) -> Vec<&Pair> {
        match &self.detail {
            Detail::Volcano { measures, .. } => {
                measures.iter().map(|measure| &measure.area).collect()
            }
            Detail::Eruption { areas, .. }
            | Detail::River { areas, .. }
            | Detail::Bulletin { areas, .. } => areas.iter().collect(),
            Detail::Ash { .. } | Detail::AshWarning { .. } | Detail::Warning { .. } => {
                vec![&self.subject]
            }
        }
    }

    pub fn concerns(&self, place: &Place) -> bool {
        if let Detail::Warning { .. } = self.detail {
            return place.touches_area(&self.subject.code);
        }
        self.volcano().is_some_and(|volcano| place.covers_volcano(&volcano.code))
            || self.areas().iter().any(|area| place.touches_area(&area.code))
    }
}
