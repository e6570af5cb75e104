//! How grave a code is, by the board's own tables. A code means nothing without its table, and one
//! that the table lacks looks like a warning, so that it is not overlooked.

use crate::board::class_level;
use crate::digest::{AshClass, Hazard, Severity, ash_warning_severity, volcano_rank};
use crate::present::doc::Tone;

/// `None` for code 00, which lifts everything.
pub fn severity(code: &str) -> Option<Severity> {
    (code != "00").then(|| Hazard::of_code(code).map_or(Severity::Unknown, |(_, rank)| rank))
}

fn of_severity(severity: Option<Severity>) -> Tone {
    severity.map_or(Tone::Faint, |severity| Tone::of_level(severity.level()))
}

pub fn warning(code: &str) -> Tone {
    of_severity(severity(code))
}

pub fn ash_warning(code: &str) -> Tone {
    of_severity(ash_warning_severity(code))
}

pub fn volcano_level(code: &str) -> Tone {
    Tone::of_level(volcano_rank(code))
}

pub fn ash_class(code: &str) -> Tone {
    Tone::of_level(class_level(AshClass::of_code(code)))
}

/// A degree of risk. 10 is an advisory in VPWW54, and 11 is less than one in the 2026 types.
pub fn risk(code: &str) -> Tone {
    match code {
        "00" | "01" | "11" => Tone::Faint,
        "10" | "20" | "21" | "22" => Tone::Advisory,
        "41" => Tone::Urgent,
        "50" | "51" => Tone::Emergency,
        _ => Tone::Warning,
    }
}

/// A river's state or a gauge's level, whose first digit is the alert level.
pub fn river(code: &str) -> Tone {
    match code.as_bytes().first() {
        Some(b'0' | b'1') => Tone::Plain,
        Some(digit @ b'2'..=b'5') => Tone::of_level(digit - b'0'),
        _ => Tone::Warning,
    }
}
