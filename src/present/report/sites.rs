//! The user's sites within a report's places, and which of them a row concerns.

use std::collections::{HashMap, HashSet};

use crate::document::words;
use crate::hazards::{Row, RowSubject, prefecture_code};
use crate::lang::{Lang, tr};
use crate::places::{Place, Places, Site};

/// If more of the report's places than this are sites' places, they are counted and not named.
const PLACES_NAMED: usize = 10;

pub struct ReportSites {
    all: Vec<Site>,
    by_prefecture: HashMap<String, Vec<Site>>,
}

impl ReportSites {
    pub fn within(places: &Places, sites: &[Site]) -> Self {
        let named: HashSet<&Place> = places.named().iter().collect();
        let is_within =
            |site: &&Site| named.contains(&site.place) || places.any(|it| it.overlaps(&site.place));
        let all = Vec::from_iter(sites.iter().filter(is_within).cloned());
        let mut by_prefecture: HashMap<String, Vec<Site>> = HashMap::new();
        for site in all.iter().filter(|site| site.place.is_area()) {
            let prefecture = prefecture_code(site.place.code()).to_owned();
            by_prefecture.entry(prefecture).or_default().push(site.clone());
        }
        Self { all, by_prefecture }
    }

    /// In the order of their file.
    pub fn names_for(&self, row: &Row) -> Vec<&str> {
        if row.category().info().subject != RowSubject::Area {
            return row.site_names(&self.all);
        }
        let near = self.by_prefecture.get(prefecture_code(&row.subject.code));
        near.map_or_else(Vec::new, |sites| row.site_names(sites))
    }

    pub fn place_names(&self, places: &[Place], lang: Lang) -> String {
        let of_sites: HashSet<&Place> = self.all.iter().map(|site| &site.place).collect();
        let others = Vec::from_iter(places.iter().filter(|it| !of_sites.contains(it)).cloned());
        if places.len() - others.len() <= PLACES_NAMED {
            return words::places(places, lang);
        }
        let sites = tr!(lang, "{}拠点の所在地", "the places of {} sites", self.all.len());
        match others.is_empty() {
            true => sites,
            false => tr!(lang, "{}、{sites}", "{}; {sites}", words::places(&others, lang)),
        }
    }
}
