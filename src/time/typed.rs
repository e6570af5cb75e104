//! Reading the times that people type.

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::{JST, shifted};
use crate::lang::{Phrase, phrase};
use crate::text::{fold, printable};

/// Each era's names, and the Western year before its first.
const ERAS: [([&str; 2], i16); 2] = [(["令和", "R"], 2018), (["平成", "H"], 1988)];

/// In seconds. A bare 日 is not among them, since 13日 is as likely the 13th.
const UNITS: [(&[&str], i64); 5] = [
    (&["s", "sec", "秒", "秒前"], 1),
    (&["m", "min", "分", "分間", "分前"], 60),
    (&["h", "hour", "hours", "時間", "時間前"], 3600),
    (&["d", "day", "days", "日間", "日前"], 86_400),
    (&["w", "week", "weeks", "週間", "週間前"], 7 * 86_400),
];

/// Reads a date and time, or a length of time before now. It is JST unless it says otherwise, and
/// a date alone is the start of that day.
pub fn parse(typed: &str) -> Result<Timestamp, Phrase> {
    parse_at(typed, Timestamp::now())
}

/// As [`parse`], but a date alone is the end of that day, as people mean by "until".
pub fn parse_end(typed: &str) -> Result<Timestamp, Phrase> {
    let time = parse(typed)?;
    Ok(calendar(&format!("{} 23:59:59", typed.trim())).unwrap_or(time))
}

pub fn is_relative(typed: &str) -> bool {
    length(typed).is_some()
}

fn parse_at(typed: &str, now: Timestamp) -> Result<Timestamp, Phrase> {
    let time = length(typed).map_or_else(|| calendar(typed), |length| Ok(shifted(now, -length)));
    time.map_err(|cause| {
        phrase!("日時「{}」を読めません", "cannot read the time \"{}\"", printable(typed))
            .because(cause)
    })
}

/// `2d`, `30分`, `1時間30分前`.
fn length(typed: &str) -> Option<SignedDuration> {
    let text = fold(typed).replace(' ', "");
    let (mut rest, mut seconds) = (text.strip_suffix("ago").unwrap_or(&text), 0_i64);
    loop {
        let (count, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
        let (name, after) =
            after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let (_, unit) = UNITS.iter().find(|(names, _)| names.contains(&name))?;
        seconds = seconds.saturating_add(i64::from(count.parse::<u32>().ok()?) * unit);
        rest = after;
        if rest.is_empty() {
            return Some(SignedDuration::from_secs(seconds));
        }
    }
}

fn calendar(typed: &str) -> Result<Timestamp, Phrase> {
    let form = || {
        Phrase::new(
            "2026-08-13 20:00、令和8年8月13日、30分前 のように書いてください",
            "write it as 2026-08-13 20:00, or as 30m, 1h or 2d before now",
        )
    };
    let text = fold(typed).trim().to_uppercase();
    if let Ok(time) = text.parse::<Timestamp>() {
        return Ok(time);
    }
    let text = with_western_year(&text).unwrap_or(text);
    let (text, offset) = split_zone(&text).ok_or_else(form)?;
    if !text.chars().all(|c| c.is_ascii_digit() || " T-/.:年月日時分秒ー−".contains(c)) {
        return Err(form());
    }
    let fields: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|field| !field.is_empty()).collect();
    if fields.len() >= 3 && fields[0].len() != 4 {
        return Err(Phrase::new(
            "年月日の順序が分かりません。2026-08-13 20:00 や R8.8.13 のように、年から書いてください",
            "the order of day and month is ambiguous; put the four-digit year first, as 2026-08-13 20:00",
        ));
    }
    if !(3..=6).contains(&fields.len()) {
        return Err(form());
    }
    let field = |index: usize| {
        fields.get(index).map_or(Ok(0), |field| field.parse::<i8>()).map_err(|_| form())
    };
    let no_day = |_| Phrase::new("その日付はありません", "there is no such day");
    let date =
        Date::new(fields[0].parse().map_err(|_| form())?, field(1)?, field(2)?).map_err(no_day)?;
    // JMA and timetables write the end of a day as 24:00.
    let end_of_day = (field(3)?, field(4)?, field(5)?) == (24, 0, 0);
    let hour = if end_of_day { 0 } else { field(3)? };
    let clock = jiff::civil::Time::new(hour, field(4)?, field(5)?, 0).map_err(|_| {
        Phrase::new("時刻は 0:00〜24:00 にしてください", "the time of day must be 0:00 to 24:00")
    })?;
    let time = offset.to_timestamp(DateTime::from_parts(date, clock)).map_err(no_day)?;
    Ok(shifted(time, SignedDuration::from_hours(if end_of_day { 24 } else { 0 })))
}

/// Rewrites an era year as a Western year. A year past the era's end, such as 平成32年, is accepted.
fn with_western_year(text: &str) -> Option<String> {
    let (rest, base) = ERAS.iter().find_map(|(names, base)| {
        Some((names.iter().find_map(|name| text.strip_prefix(name))?, base))
    })?;
    let rest = rest.trim_start_matches([' ', '.']).replacen('元', "1", 1);
    let (year, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
    let year = year.parse().ok().filter(|year: &i16| (1..100).contains(year))?;
    Some(format!("{}{rest}", base + year))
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
    use crate::time::rfc3339;

    #[test]
    fn every_spelling_gives_the_same_moment() {
        for typed in [
            "2026-08-13 20:00",
            " 2026/8/13 20:00 ",
            "２０２６／８／１３　２０：００",
            "2026年8月13日 20時",
            "令和8年8月13日 20時00分",
            "令和８年８月１３日２０時",
            "R8.8.13 20:00",
            "r08/08/13 20:00",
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
    fn eras_count_from_their_first_year() {
        for (typed, day) in [
            ("令和元年5月1日", "2019-05-01"),
            ("平成元年1月8日", "1989-01-08"),
            ("平成25年9月4日", "2013-09-04"),
            ("H25.9.4", "2013-09-04"),
        ] {
            assert_eq!(rfc3339(parse_end(typed).unwrap()), format!("{day}T23:59:59+09:00"));
        }
        assert!(parse("令和0年5月1日").is_err() && parse("令和8年").is_err());
    }

    #[test]
    fn a_length_of_time_counts_back_from_now() {
        let now = parse("2026-08-13 20:00").unwrap();
        for (typed, minutes) in [
            ("1h", 60),
            ("30分", 30),
            ("３０分前", 30),
            ("2d", 2880),
            ("2日前", 2880),
            ("1時間30分", 90),
            ("1H30M", 90),
            ("2 hours ago", 120),
        ] {
            assert_eq!(
                now.duration_since(parse_at(typed, now).unwrap()).as_mins(),
                minutes,
                "{typed}"
            );
        }
        assert_eq!(parse_at("4000000000w", now), Ok(Timestamp::MIN));
        for typed in ["", "h", "12", "13日", "20時", "20時30分", "1.5h", "-1h", "1h30"] {
            assert!(parse_at(typed, now).is_err(), "{typed}");
        }
    }

    #[test]
    fn what_is_unclear_is_refused_with_the_cause() {
        assert!(parse("01/02/2026 10:00").unwrap_err().contains("ambiguous"));
        assert!(parse("2026-02-30 10:00").unwrap_err().contains("day"));
        assert!(parse("2026-08-13 8:00 PM").unwrap_err().contains("write it as"));
        assert!(parse("20:00").unwrap_err().contains("write it as"));
    }
}
