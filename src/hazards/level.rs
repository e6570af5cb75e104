//! How severe a row is: its value on its own scale, and its urgency.

use super::ash::AshClass;
use super::{Intensity, Severity};
use crate::document::Tone;

/// A row's value on the scale of its hazard. The type has no `Ord`, because values of two scales do not compare.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// A warning that JMA numbers as one of the Cabinet Office's alert levels.
    Alert(Severity),
    /// A warning without such a number.
    Warning(Severity),
    Tsunami(Severity),
    /// The volcanic alert level. `None` for a volcano that has no levels.
    Volcano(Option<u8>),
    Intensity(Intensity),
    Ash(AshClass),
    /// JMA does not grade the row.
    None,
}

/// Gives a row its colour and its order among the rows of all hazards. It is hinomi's own, and is not an alert level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// The row describes only what might happen.
    #[default]
    None,
    Low = 1,
    Advisory,
    Warning,
    Urgent,
    Emergency = 5,
}

impl Urgency {
    pub fn of_number(number: u8) -> Self {
        use Urgency::*;
        [None, Low, Advisory, Warning, Urgent, Emergency][usize::from(number.min(5))]
    }

    pub fn tone(self) -> Tone {
        match self {
            Self::None => Tone::Plain,
            Self::Low => Tone::Calm,
            Self::Advisory => Tone::Advisory,
            Self::Warning => Tone::Warning,
            Self::Urgent => Tone::Urgent,
            Self::Emergency => Tone::Emergency,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Level {
    pub scale: Scale,
    pub urgency: Urgency,
    /// Orders one hazard's rows of the same urgency. An increase counts as a raise.
    pub tiebreak: u8,
}

impl Level {
    pub fn new(scale: Scale, urgency: Urgency) -> Self {
        Self { scale, urgency, tiebreak: 0 }
    }

    /// The level of a warning. A warning with an unknown code never has an alert level.
    pub fn of_warning(severity: Severity, has_alert_level: bool) -> Self {
        let is_numbered = has_alert_level && severity != Severity::Unknown;
        let scale = if is_numbered { Scale::Alert(severity) } else { Scale::Warning(severity) };
        Self::new(scale, severity.urgency())
    }

    pub fn with_tiebreak(self, tiebreak: impl Into<u8>) -> Self {
        Self { tiebreak: tiebreak.into(), ..self }
    }
}
