//! The line typed into the page of changes: places, a date, a length of time, `since:` and `until:`.

use jiff::Timestamp;

use super::filter;
use crate::lang::{Lang, tr};
use crate::places::{Places, resolve};
use crate::time;

#[derive(Clone, Debug, Default)]
pub struct ReportScope {
    /// `None` means the user's own places.
    pub places: Option<Places>,
    pub since: Option<Timestamp>,
    pub until: Option<Timestamp>,
}

pub fn parse(text: &str, lang: Lang) -> Result<ReportScope, String> {
    let filter = filter::parse(text, lang)?;
    if !filter.types.is_empty() {
        return Err(tr!(lang, "type: はここでは使えません", "type: is not for this page"));
    }
    if filter.since.zip(filter.until).is_some_and(|(since, until)| since > until) {
        return Err(tr!(lang, "since: が until: より後です", "since: is after until:"));
    }
    let (country, names): (Vec<_>, Vec<_>) =
        filter.words.iter().partition(|word| matches!(word.as_str(), "全国" | "all"));
    let (mut places, mut since) = (filter.places.named().to_vec(), filter.since);
    for word in names {
        match time::is_relative(word) {
            true => since = Some(time::parse(word).map_err(|error| error.text(lang).to_owned())?),
            false => places.push(resolve(word).map_err(|error| error.message(lang))?),
        }
    }
    let places = if country.is_empty() {
        (!places.is_empty()).then(|| Places::only(places))
    } else {
        Some(Places::Everywhere)
    };
    Ok(ReportScope { places, since, until: filter.until })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bare_words_are_places_the_whole_country_or_a_length_of_time() {
        let scope = parse("たるみず　6時間", Lang::Ja).unwrap();
        assert!(scope.places.unwrap().named()[0].code() == "4621400" && scope.since.is_some());
        assert_eq!(parse("全国", Lang::Ja).unwrap().places, Some(Places::Everywhere));
        assert_eq!(parse("2013-09-04", Lang::Ja).unwrap().places, None);
        assert!(parse("since:2026-08-14 until:2026-08-13", Lang::En).is_err());
    }
}
