//! The user's sites: named places, from a spreadsheet.

mod file;
mod locate;
mod sheet;
#[cfg(test)]
mod tests;

pub use self::file::read_sites;
use super::Place;
use crate::lang::{Lang, tr};
use crate::text::fold;

#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub name: String,
    pub group: Option<String>,
    pub place: Place,
}

/// The sites whose name or group contains the text. Empty text finds none.
pub fn sites_like<'a>(sites: &'a [Site], text: &str) -> Vec<&'a Site> {
    let text = comparable(text);
    let has_text = |it: &String| !text.is_empty() && comparable(it).contains(&text);
    sites.iter().filter(|site| has_text(&site.name) || site.group.iter().any(has_text)).collect()
}

/// The sites that have exactly this name. Names need not be unique.
pub fn sites_named<'a>(sites: &'a [Site], name: &str) -> Vec<&'a Site> {
    let name = comparable(name);
    sites.iter().filter(|site| comparable(&site.name) == name).collect()
}

/// The first `limit` of some sites' names, and the number of the rest.
pub fn some_site_names(names: &[&str], limit: usize, lang: Lang) -> String {
    let first = names[..limit.min(names.len())].join(lang.pick("、", ", "));
    match names.len().saturating_sub(limit) {
        0 => first,
        rest => tr!(lang, "{first} ほか{rest}拠点", "{first} and {rest} more"),
    }
}

/// The form in which names and headings compare: one width, one case, and no spaces.
fn comparable(text: &str) -> String {
    fold(text).split_whitespace().collect()
}
