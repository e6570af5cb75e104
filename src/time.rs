//! Japan Standard Time: printing it, and reading the times that people type.

mod typed;

use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

pub use self::typed::{is_relative, parse, parse_end};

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

/// `time + by`, stopping at the ends of the calendar.
pub fn shifted(time: Timestamp, by: SignedDuration) -> Timestamp {
    time.checked_add(by).unwrap_or(if by.is_negative() { Timestamp::MIN } else { Timestamp::MAX })
}

/// The next midnight in Japan.
pub fn end_of_day(time: Timestamp) -> Timestamp {
    let start = JST.to_timestamp(JST.to_datetime(time).start_of_day()).unwrap_or(time);
    shifted(start, SignedDuration::from_hours(24))
}
