//! Japan Standard Time: printing it, and reading the times that people type.

use jiff::Timestamp;
use jiff::tz::Offset;

/// Japan has no daylight saving, and a fixed offset needs no time-zone database.
pub const JST: Offset = Offset::constant(9);

/// `strftime` in JST.
pub fn jst(time: Timestamp, format: &str) -> String {
    JST.to_datetime(time).strftime(format).to_string()
}

/// RFC 3339 in JST, to the second.
pub fn rfc3339(time: Timestamp) -> String {
    jst(time, "%Y-%m-%dT%H:%M:%S+09:00")
}
