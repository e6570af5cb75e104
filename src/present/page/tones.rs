//! How grave a code is. A code means nothing without its table, so each table has its own function,
//! and a code that the table lacks looks like a warning, so that it is not overlooked.

use crate::present::doc::Tone::{self, Advisory, Calm, Emergency, Faint, Plain, Urgent, Warning};

pub fn warning(code: &str) -> Tone {
    match code {
        "00" => Faint,
        "10" | "12" | "13" | "14" | "15" | "16" | "17" | "18" | "19" | "20" | "21" | "22"
        | "23" | "24" | "25" | "26" | "27" | "29" => Advisory,
        "43" | "48" | "49" => Urgent,
        "32" | "33" | "35" | "36" | "37" | "38" | "39" => Emergency,
        _ => Warning,
    }
}

/// A degree of risk. 10 is an advisory in VPWW54, and 11 is less than one in the 2026 types.
pub fn risk(code: &str) -> Tone {
    match code {
        "00" | "01" | "11" => Faint,
        "10" | "20" | "21" | "22" => Advisory,
        "41" => Urgent,
        "50" | "51" => Emergency,
        _ => Warning,
    }
}

pub fn volcano_level(code: &str) -> Tone {
    match code {
        "11" | "21" | "35" => Calm,
        "12" | "22" => Advisory,
        "14" | "24" | "25" => Urgent,
        "15" => Emergency,
        _ => Warning,
    }
}

pub fn ash_class(code: &str) -> Tone {
    match code {
        "70" | "71" | "75" | "30" | "31" | "40" => Plain,
        "72" | "32" => Advisory,
        "34" | "35" | "36" => Urgent,
        "37" => Emergency,
        _ => Warning,
    }
}

pub fn ash_warning(code: &str) -> Tone {
    match code {
        "00" => Faint,
        "01" => Advisory,
        "03" => Emergency,
        _ => Warning,
    }
}

/// A river's state or a gauge's level, by its first digit.
pub fn river(code: &str) -> Tone {
    match code.as_bytes().first() {
        Some(b'0' | b'1') => Plain,
        Some(b'2') => Advisory,
        Some(b'4') => Urgent,
        Some(b'5') => Emergency,
        _ => Warning,
    }
}
