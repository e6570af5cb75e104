//! Matches a typed river name against the names of JMA's forecast stretches.

use super::index::split_suffix;
use super::{Place, Prefecture, municipalities, prefectures};
use crate::text::fold;

const ENDINGS: [&str; 8] = ["川", "部", "流", "湖", "沼", "水路", "水系", "流域"];

/// The stretches that have flood forecasts, with their prefectures.
/// JMA adds to them, so the list serves only to tell a river from a mistake.
const LISTED: &str = include_str!("../../assets/river_names.tsv");

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RiverName {
    /// The prefecture, if any, and the river, after [`fold`].
    spelling: String,
    /// Distinguishes the 旭川 of 岡山県 from the city, and one 荒川 from another.
    pub prefecture: Option<&'static Prefecture>,
}

impl RiverName {
    /// `None` if the query does not end like a river's name.
    pub fn read(query: &str) -> Option<Self> {
        let spelling = fold(query.trim()).replace(' ', "");
        let prefecture = prefectures().iter().find(|it| spelling.starts_with(it.ja));
        let river = Self { spelling, prefecture };
        let name = river.name();
        let has_ending =
            |end: &&str| name.len() > end.len() && name.trim_end_matches(')').ends_with(end);
        ENDINGS.iter().any(has_ending).then_some(river)
    }

    /// The text from which [`Self::read`] finds the same river.
    pub fn spelling(&self) -> &str {
        &self.spelling
    }

    /// Without the prefecture.
    pub fn name(&self) -> &str {
        &self.spelling[self.prefecture.map_or(0, |it| it.ja.len())..]
    }

    /// 利根川 fits 利根川上流部, and 駒込川 fits 堤川・駒込川; but 根川 fits neither.
    pub fn fits(&self, stretch: &str) -> bool {
        self.fits_folded(&fold(stretch))
    }

    fn fits_folded(&self, stretch: &str) -> bool {
        let starts_a_name = |(at, _): (usize, &str)| {
            let before = &stretch[..at];
            at == 0
                || before.ends_with(['・', '(', ' ', '、', '県', '府'])
                || before.ends_with("水系")
                || before.ends_with("及び")
        };
        stretch.match_indices(self.name()).any(starts_a_name)
    }

    /// Whether the river is known to have flood forecasts.
    pub fn is_listed(&self) -> bool {
        self.listed_nearby().any(|stretch| self.fits_folded(stretch))
    }

    /// False for what only ends like a river's name: an address, a region such as 県北部, or kana,
    /// which no forecast's name would match.
    pub(super) fn is_plausible(&self) -> bool {
        let name = self.name();
        let is_foreign = |c: char| c.is_ascii() || "市区町村郡県".contains(c);
        let is_kana = |c: char| ('ぁ'..='ヶ').contains(&c);
        let looks_right =
            name.ends_with('川') && !name.starts_with(is_kana) && !name.contains(is_foreign);
        looks_right || self.is_listed()
    }

    /// For a river that is not listed, the towns and listed rivers from which it differs by one character.
    pub(super) fn likely_meant(&self) -> Vec<Place> {
        if self.is_listed() {
            return Vec::new();
        }
        let is_similar =
            |name: &str| name.ends_with('川') && strsim::osa_distance(name, self.name()) <= 1;
        let towns = municipalities().iter().filter(|town| {
            self.prefecture.is_none_or(|it| it == town.prefecture)
                && is_similar(split_suffix(town.ja).0)
        });
        let mut rivers: Vec<Place> = (self.listed_nearby())
            .flat_map(|stretch| stretch.split('・'))
            .filter_map(|name| name.split_inclusive('川').next().filter(|it| is_similar(it)))
            .filter_map(|name| Some(Place::River(Self::read(name)?.into())))
            .collect();
        rivers.sort();
        rivers.dedup();
        towns.map(Place::Municipality).chain(rivers).collect()
    }

    /// The listed stretches in the river's prefecture, or all of them if it names none.
    fn listed_nearby(&self) -> impl Iterator<Item = &'static str> {
        let rows = LISTED.lines().skip(1).filter_map(|line| line.split_once('\t'));
        rows.filter(|(_, homes)| self.prefecture.is_none_or(|it| homes.contains(it.ja)))
            .map(|(stretch, _)| stretch)
    }
}
