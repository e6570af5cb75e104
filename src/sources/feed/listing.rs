//! Reduces a feed to what the queue needs: the wanted telegrams, and the period that the feed covers.

use std::collections::{BTreeSet, HashSet};

use super::atom::AtomEntry;
use super::site::{FeedPage, Site};
use crate::lang::Phrase;
use crate::sources::kinds::{self, DAY, MINUTE, WEEK};
use crate::sources::queue::Listed;
use crate::telegram::type_of_title;

/// Times here are Unix seconds.
#[derive(Default)]
pub struct FeedListing {
    /// When the feed was built, by its own clock.
    pub time: i64,
    /// The time of the oldest entry of any type.
    pub reach: i64,
    /// The time of the newest entry of any type.
    pub last_listed: Option<i64>,
    /// The families that the entries, wanted or not, show the feed to carry.
    pub families: BTreeSet<&'static str>,
    pub wanted: Vec<Listed>,
    /// The links of all entries as written, wanted or not, and those of the oldest and newest.
    pub links: HashSet<String>,
    pub oldest: Option<String>,
    pub newest: Option<String>,
    /// Why a wanted entry cannot be downloaded.
    pub refusal: Option<Phrase>,
    /// The type and time of each such entry.
    pub refused: Vec<(String, i64)>,
}

impl FeedListing {
    pub fn of(page: &FeedPage, site: &Site, types: &[String], now: i64) -> Self {
        let entries = &page.feed.entries;
        let built = page.feed.updated.or_else(|| entries.iter().filter_map(|e| e.updated).max());
        let time = built.map_or(now, |built| built.as_second());
        let linked = || entries.iter().filter(|entry| entry.link.is_some());
        let times = || entries.iter().filter_map(|entry| Some(entry.updated?.as_second()));
        // One wrong date must neither stretch JMA's week nor make a frozen feed look alive.
        let is_credibly_old = |at: &i64| !site.is_jma || *at >= time - WEEK - DAY;
        let is_credibly_new = |at: &i64| *at <= (time + 10 * MINUTE).min(now + DAY);
        let mut listing = Self {
            time,
            reach: times().filter(is_credibly_old).fold(time, i64::min),
            last_listed: times().filter(is_credibly_new).max(),
            links: linked().filter_map(|entry| entry.link.clone()).collect(),
            // On a tie, the entry further down is the older.
            oldest: linked().rev().min_by_key(|e| e.updated).and_then(|e| e.link.clone()),
            newest: linked().rev().max_by_key(|e| e.updated).and_then(|e| e.link.clone()),
            ..Self::default()
        };
        for entry in entries {
            let (kind, area) = classify(entry);
            listing.families.extend(kind.and_then(kinds::family_proven_by));
            let Some(kind) = kind.filter(|kind| kinds::is_wanted(types, kind)) else { continue };
            let time = entry.updated.map_or(time, |updated| updated.as_second());
            let link = entry
                .link
                .as_deref()
                .ok_or_else(|| Phrase::new("リンクのない項目があります", "an entry has no link"));
            match link.and_then(|link| site.follow(&page.base, link)) {
                Ok(url) => listing.wanted.push(Listed {
                    id: url.to_string(),
                    url: url.into(),
                    kind: kind.into(),
                    area: area.map(Into::into),
                    prefecture: area.map(|area| area[..2].into()),
                    time,
                    backfill: false,
                    is_drill: false,
                    has_successor: false,
                }),
                Err(refusal) => {
                    listing.refusal = Some(refusal);
                    listing.refused.push((kind.into(), time));
                }
            }
        }
        listing
    }
}

/// An entry's type and forecast area. The title decides; a name like `…_VPWW55_130000.xml` helps.
fn classify(entry: &AtomEntry) -> (Option<&str>, Option<&str>) {
    let path = entry.link.as_deref().unwrap_or_default();
    let name = path.rsplit('/').next().unwrap_or_default();
    let mut parts = name.split(['_', '.', '-', '=']).skip_while(|part| !is_type_code(part));
    let named = parts.next();
    let area = parts.next().filter(|a| a.len() == 6 && a.bytes().all(|b| b.is_ascii_digit()));
    // Feeds have also listed the marine warning under a shorter title than its own.
    match type_of_title(&entry.title.replace("海上警報・予報", "海上警報・海上予報"))
    {
        Some(titled) if !named.is_some_and(|named| named.starts_with(titled)) => {
            (Some(titled), area)
        }
        _ => (named, area),
    }
}

fn is_type_code(text: &str) -> bool {
    let bytes = text.as_bytes();
    bytes.len() == 6
        && bytes[..4].iter().all(u8::is_ascii_uppercase)
        && bytes[4..].iter().all(u8::is_ascii_digit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sources::parse_feed;

    #[test]
    fn the_title_decides_and_the_file_name_helps() {
        for (title, link, expected) in [
            ("噴火速報", "data/5f0c-uuid.xml", (Some("VFVO56"), None)),
            ("噴火速報", "20260813_0_VXSE53_010000.xml", (Some("VFVO56"), Some("010000"))),
            ("指定河川洪水予報", "1_0_VXKO53_400000.xml", (Some("VXKO53"), Some("400000"))),
            ("改称された題", "1_0_VFVO70_010000.xml", (Some("VFVO70"), Some("010000"))),
            ("見知らぬ題", "data/5f0c-uuid.xml", (None, None)),
        ] {
            let entry = AtomEntry { title: title.into(), link: Some(link.into()), updated: None };
            assert_eq!(classify(&entry), expected, "{link}");
        }
    }

    #[test]
    #[ignore = "needs HINOMI_CORPUS"]
    fn captured_feeds_are_read_in_full_and_their_titles_agree_with_their_file_names() {
        let mut titled = 0;
        for file in std::fs::read_dir(crate::testing::corpus("feeds")).unwrap() {
            let path = file.unwrap().path();
            if path.extension().is_none_or(|ending| ending != "xml") {
                continue;
            }
            let text = std::fs::read_to_string(&path).unwrap();
            let feed = parse_feed(text.as_bytes()).unwrap();
            assert!(feed.updated.is_some());
            assert_eq!(feed.entries.len(), text.matches("<entry>").count());
            for entry in &feed.entries {
                let (Some(kind), Some(area)) = classify(entry) else { panic!("{entry:?}") };
                assert!(entry.link.as_ref().unwrap().ends_with(&format!("_{kind}_{area}.xml")));
                assert!(entry.updated.is_some());
                titled += usize::from(type_of_title(&entry.title).is_some());
            }
        }
        assert!(titled > 500, "{titled}");
    }
}
