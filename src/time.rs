//! Japan Standard Time: printing it, and reading the times that people type.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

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

/// The midnight in Japan that follows.
pub fn end_of_day(time: Timestamp) -> Timestamp {
    let start = JST.to_timestamp(JST.to_datetime(time).start_of_day()).unwrap_or(time);
    shifted(start, SignedDuration::from_hours(24))
}

/// Reads a typed time. It is JST unless it says otherwise, and a date alone is the start of that day.
pub fn parse(typed: &str) -> Result<Timestamp, String> {
    let text = crate::text::fold(typed).trim().to_uppercase();
    if let Ok(time) = text.parse::<Timestamp>() {
        return Ok(time);
    }
    let refuse = |cause: &str| {
        format!("cannot read the time \"{}\": {cause}", crate::text::printable(typed))
    };
    const FORM: &str = "write it as 2026-08-13 20:00";
    let (text, offset) = split_zone(&text).ok_or_else(|| refuse(FORM))?;
    if !text.chars().all(|c| c.is_ascii_digit() || " T-/.:年月日時分秒ー−".contains(c)) {
        return Err(refuse(FORM));
    }
    let fields: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|field| !field.is_empty()).collect();
    if fields.len() >= 3 && fields[0].len() != 4 {
        return Err(refuse(
            "the order of day and month is ambiguous; put the four-digit year first, as 2026-08-13 20:00",
        ));
    }
    if !(3..=6).contains(&fields.len()) {
        return Err(refuse(FORM));
    }
    let field = |index: usize| {
        fields.get(index).map_or(Ok(0), |field| field.parse::<i8>()).map_err(|_| refuse(FORM))
    };
    let year = fields[0].parse().map_err(|_| refuse(FORM))?;
    // JMA and timetables write the end of a day as 24:00.
    let end_of_day = (field(3)?, field(4)?, field(5)?) == (24, 0, 0);
    let hour = if end_of_day { 0 } else { field(3)? };
    let civil = DateTime::new(year, field(1)?, field(2)?, hour, field(4)?, field(5)?, 0);
    let time = civil
        .and_then(|civil| offset.to_timestamp(civil))
        .map_err(|error| refuse(&error.to_string()))?;
    Ok(shifted(time, SignedDuration::from_hours(if end_of_day { 24 } else { 0 })))
}

/// As [`parse`], but a date alone is the end of that day, as people mean by "until".
pub fn parse_end(typed: &str) -> Result<Timestamp, String> {
    let time = parse(typed)?;
    Ok(parse(&format!("{} 23:59:59", typed.trim())).unwrap_or(time))
}

fn split_zone(text: &str) -> Option<(&str, Offset)> {
    for (name, offset) in [("JST", JST), ("UTC", Offset::UTC), ("Z", Offset::UTC)] {
        if let Some(rest) = text.strip_suffix(name) {
            return Some((rest, offset));
        }
    }
    // A minus sign is a zone only after the time of day.
    let clock = text.find(':').unwrap_or(text.len());
    let Some(sign) = text[clock..].find(['+', '-']).map(|index| clock + index) else {
        return Some((text, JST));
    };
    let offset = jiff::fmt::temporal::DateTimeParser::new()
        .parse_time_zone(&text[sign..])
        .ok()?
        .to_fixed_offset();
    Some((&text[..sign], offset.ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_moment() {
        for typed in [
            "2026-08-13 20:00",
            " 2026/8/13 20:00 ",
            "２０２６／８／１３　２０：００",
            "2026年8月13日 20時",
            "2026-08-13T20:00:00+09:00",
            "2026-08-13t11:00:00z",
            "2026/8/13 11:00 UTC",
            "2026/8/13 20:00 JST",
            "2026/8/13 6:00 -05:00",
        ] {
            assert_eq!(
                parse(typed).map(rfc3339),
                Ok("2026-08-13T20:00:00+09:00".into()),
                "{typed}"
            );
        }
    }

    #[test]
    fn days_have_a_start_and_an_end() {
        assert_eq!(rfc3339(parse("2026-08-13").unwrap()), "2026-08-13T00:00:00+09:00");
        assert_eq!(rfc3339(parse("2026-08-13 24:00").unwrap()), "2026-08-14T00:00:00+09:00");
        assert_eq!(rfc3339(parse_end("2026-08-13").unwrap()), "2026-08-13T23:59:59+09:00");
        assert_eq!(rfc3339(parse_end("2026-08-13 20:00").unwrap()), "2026-08-13T20:00:00+09:00");
    }

    #[test]
    fn what_is_unclear_is_refused_with_the_cause() {
        assert!(parse("01/02/2026 10:00").unwrap_err().contains("ambiguous"));
        assert!(parse("2026-02-30 10:00").unwrap_err().contains("day"));
        assert!(parse("2026-08-13 8:00 PM").unwrap_err().contains("write it as"));
        assert!(parse("20:00").unwrap_err().contains("write it as"));
    }
}
