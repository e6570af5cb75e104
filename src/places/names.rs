//! What to call the areas and volcanoes that telegrams mention.

use super::tables::{MUNICIPALITIES, PARTS, REGIONS};
use super::{municipality_of, prefecture_of, volcano};
use crate::lang::Lang;
use crate::text::printable;

/// An area's name without its prefecture; a part's name says which municipality it is in.
pub fn area_name(code: &str, telegram_name: &str, lang: Lang) -> String {
    if let Some(name) = listed_name(code, lang) {
        return name.to_owned();
    }
    let name = printable(telegram_name);
    let name = prefecture_of(code).map_or(&*name, |prefecture| without(&name, prefecture.ja));
    let name = if name.is_empty() { &printable(code) } else { name };
    match municipality_of(code) {
        Some(city) if name == city.ja => format!("{} {code}", city.name(lang)),
        Some(city) => {
            format!("{}{}{}", city.name(lang), lang.pick("", " "), without(name, city.ja))
        }
        None => name.to_owned(),
    }
}

pub fn volcano_name(code: &str, telegram_name: &str, lang: Lang) -> String {
    match volcano(code) {
        // 新たな活火山 is a stand-in code: only the telegram knows which mountain is meant.
        Some(volcano) if code != "902" || [volcano.ja, ""].contains(&telegram_name) => {
            volcano.name(lang).to_owned()
        }
        _ => printable(if telegram_name.is_empty() { code } else { telegram_name }).into_owned(),
    }
}

pub(super) fn listed_name(code: &str, lang: Lang) -> Option<&'static str> {
    let whole_prefecture = || prefecture_of(code).filter(|_| &code[2..] == "0000");
    (MUNICIPALITIES.get(code).map(|city| city.name(lang)))
        .or_else(|| PARTS.get(code).map(|part| lang.pick(part.ja, part.en)))
        .or_else(|| REGIONS.get(code).map(|region| lang.pick(region.ja, region.en)))
        .or_else(|| whole_prefecture().map(|prefecture| prefecture.name(lang)))
}

/// Drops a prefix, unless it is all there is.
fn without<'a>(name: &'a str, prefix: &str) -> &'a str {
    name.strip_prefix(prefix).filter(|rest| !rest.is_empty()).unwrap_or(name)
}
