//! The line typed into the page of changes: places, a date, `since:` and `until:`.

use jiff::Timestamp;

use super::filter;
use crate::lang::{Lang, tr};
use crate::places::{Place, resolve};

#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// `None` leaves it to the user's own places.
    pub places: Option<Vec<Place>>,
    pub since: Option<Timestamp>,
    pub until: Option<Timestamp>,
}

pub fn parse(text: &str, lang: Lang) -> Result<Scope, String> {
    let filter = filter::parse(text, lang)?;
    if !filter.types.is_empty() {
        return Err(tr!(lang, "type: はここでは使えません", "type: is not for this page"));
    }
    if filter.since.zip(filter.until).is_some_and(|(since, until)| since > until) {
        return Err(tr!(lang, "since: が until: より後です", "since: is after until:"));
    }
    let (country, names): (Vec<_>, Vec<_>) =
        filter.words.iter().partition(|word| matches!(word.as_str(), "全国" | "all"));
    let mut places = filter.places;
    for name in names {
        places.push(resolve(name).map_err(|error| error.message(lang))?);
    }
    let places = if country.is_empty() {
        Some(places).filter(|it| !it.is_empty())
    } else {
        Some(Vec::new())
    };
    Ok(Scope { places, since: filter.since, until: filter.until })
}
