//! Helpers for writing CSV that Excel reads correctly.

use jiff::Timestamp;

use crate::text::printable;
use crate::time::jst;

/// Excel needs the byte-order mark to see UTF-8.
pub fn writer() -> csv::Writer<Vec<u8>> {
    csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec())
}

/// Excel reads times only without a zone.
pub fn time(time: Option<Timestamp>) -> String {
    time.map(|time| jst(time, "%Y-%m-%d %H:%M:%S")).unwrap_or_default()
}

/// Prefixes an apostrophe to a cell that a spreadsheet would otherwise run as a formula.
pub fn escape_formula(text: &str) -> String {
    let text = printable(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}
