//! Matches a typed river name against the names of JMA's forecast stretches.

use super::{Place, prefectures};
use crate::text::fold;

const ENDINGS: [&str; 7] = ["川", "部", "流", "湖", "沼", "水路", "水系"];

pub struct RiverName {
    /// After [`fold`].
    pub river: String,
    /// Distinguishes the 旭川 of 岡山県 from the city, and one 荒川 from another.
    pub prefecture: Option<Place>,
}

impl RiverName {
    /// `None` if the query does not end like a river's name.
    pub fn read(query: &str) -> Option<Self> {
        let query = fold(query).replace(' ', "");
        let within = prefectures().iter().find_map(|it| Some((it, query.strip_prefix(it.ja)?)));
        let river = within.map_or(&*query, |(_, river)| river).to_owned();
        let is_river = ENDINGS
            .iter()
            .any(|end| river.len() > end.len() && river.trim_end_matches(')').ends_with(end));
        is_river.then(|| Self { river, prefecture: within.map(|(it, _)| Place::Prefecture(it)) })
    }

    /// 利根川 fits 利根川上流部, and 駒込川 fits 堤川・駒込川; but 根川 fits neither.
    pub fn fits(&self, stretch: &str) -> bool {
        let stretch = fold(stretch);
        let starts_a_name = |(at, _): (usize, &str)| {
            let before = &stretch[..at];
            at == 0
                || before.ends_with(['・', '(', ' ', '、', '県', '府'])
                || before.ends_with("水系")
        };
        stretch.match_indices(&self.river).any(starts_a_name)
    }
}
