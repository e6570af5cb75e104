//! The line typed into History: words, a date, and `type:`, `place:`, `since:`, `until:`.

use crate::archive::Filter;
use crate::lang::{Lang, Phrase};
use crate::places::{Places, resolve};
use crate::text::fold;
use crate::time;

pub fn parse(text: &str, lang: Lang) -> Result<Filter, String> {
    let text = fold(text);
    let say = |error: Phrase| error.text(lang).to_owned();
    let mut filter = Filter::default();
    let mut tokens = text.split_whitespace().peekable();
    while let Some(token) = tokens.next() {
        let is_clock =
            |next: &&str| next.contains(':') && next.starts_with(|c: char| c.is_ascii_digit());
        let mut with_clock = |date: &str| {
            tokens.next_if(is_clock).map_or(date.to_owned(), |clock| format!("{date} {clock}"))
        };
        match token.split_once(':') {
            // Still being typed.
            Some(("type" | "place" | "area" | "since" | "until", "")) => {}
            Some(("type", codes)) => filter
                .types
                .extend(codes.split(',').filter(|code| !code.is_empty()).map(str::to_owned)),
            Some(("place" | "area", name)) => {
                let place = resolve(name).map_err(|error| error.message(lang))?;
                filter.places = Places::only(filter.places.named().iter().cloned().chain([place]));
            }
            Some(("since", date)) => {
                filter.since = Some(time::parse(&with_clock(date)).map_err(say)?)
            }
            Some(("until", date)) => {
                filter.until = Some(time::parse_end(&with_clock(date)).map_err(say)?)
            }
            // A duration such as 1時間 occurs in many telegrams, so it is a search word here.
            _ if time::is_relative(token) => filter.words.push(token.to_owned()),
            _ => match time::parse(token).ok().zip(time::parse_end(token).ok()) {
                Some((start, end)) => (filter.since, filter.until) = (Some(start), Some(end)),
                None => filter.words.push(token.to_owned()),
            },
        }
    }
    Ok(filter)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_term_is_read() {
        let text = "ＴＹＰＥ：vfvo 噴火 place:垂水市 since:2026/8/13 20:00 until:2026-08-14";
        let filter = parse(text, Lang::En).unwrap();
        assert_eq!(filter.types, ["vfvo"]);
        assert_eq!(filter.words, ["噴火"]);
        assert_eq!(filter.places.named()[0].code(), "4621400");
        assert_eq!(filter.since.map(time::rfc3339).unwrap(), "2026-08-13T20:00:00+09:00");
        assert_eq!(filter.until.map(time::rfc3339).unwrap(), "2026-08-14T23:59:59+09:00");
    }

    #[test]
    fn a_length_of_time_is_a_word_unless_it_follows_since() {
        let filter = parse("1時間 since:2d", Lang::Ja).unwrap();
        assert!(filter.words == ["1時間"] && filter.since.is_some() && filter.until.is_none());
    }

    #[test]
    fn a_bare_date_is_that_day() {
        assert_eq!(
            parse("2013-09-04", Lang::En),
            parse("since:2013-09-04 until:2013-09-04", Lang::En)
        );
    }
}
