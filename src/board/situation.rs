//! The rows in force for some places, and how certain they are. Pages, `status` and the alarms all use this.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use super::{Board, Change, ChangeKind};
use crate::hazards::{Category, CodeName, Coverage, Difference, Row, RowKey, RowSubject};
use crate::places::{Place, Places};

/// Whether a row applies to any of the places.
pub fn concerns(row: &Row, places: &Places) -> bool {
    places.any(|place| row.concerns(place))
}

/// The warnings that make a place's level. Forecasts, volcanoes and past events do not.
const WARNINGS: [Category; 5] = [
    Category::Warnings,
    Category::Landslides,
    Category::Rivers,
    Category::AshWarnings,
    Category::Tsunami,
];

#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub board: &'a Board,
    pub places: &'a Places,
}

impl<'a> Situation<'a> {
    /// Whether the place has rows of the category: a volcano has only volcanic ones, a river only floods.
    pub fn can_have(place: &Place, category: Category) -> bool {
        match place {
            Place::Volcano(_) => category.info().subject.is_volcanic(),
            Place::River(_) => category == Category::Rivers,
            Place::Prefecture(_) | Place::Municipality(_) | Place::Area(_) => true,
        }
    }

    fn rows_of(self, category: Category) -> impl Iterator<Item = &'a Arc<Row>> {
        // Most rows are for one area. The key names that area, so the row itself need not be read,
        // and a place needs only its own prefecture's keys.
        let is_area = category.info().subject == RowSubject::Area;
        let parts =
            if is_area { self.places.by_code_prefix() } else { vec![("", self.places.clone())] };
        parts.into_iter().flat_map(move |(prefix, places)| {
            let applies = move |(key, row): &&(RowKey, Arc<Row>)| match is_area {
                true => places.any(|place| place.touches_area(&key.subject)),
                false => concerns(row, &places),
            };
            self.board.rows.with_prefix(category, prefix).iter().filter(applies).map(|(_, row)| row)
        })
    }

    pub fn rows(self) -> impl Iterator<Item = &'a Arc<Row>> {
        Category::ALL.into_iter().flat_map(move |category| self.rows_of(category))
    }

    /// The category's rows as they apply to the places: worst first, then newest.
    pub fn worst_first(self, category: Category) -> Vec<Arc<Row>> {
        let mut rows: Vec<_> =
            self.rows_of(category).map(|row| row.in_places(self.places)).collect();
        rows.sort_by_cached_key(|row| Reverse((row.sort_key(), row.issued)));
        rows
    }

    /// The highest urgency of the weather, landslide, river, ash and tsunami warnings in force. 0 for none.
    pub fn level(self) -> u8 {
        let rows = WARNINGS.into_iter().flat_map(|category| self.rows_of(category));
        rows.map(|row| row.urgency() as u8).max().unwrap_or(0)
    }

    /// The highest volcanic alert level among the volcanoes that concern the places.
    pub fn volcano_level(self) -> Option<u8> {
        self.rows_of(Category::Volcanoes).filter_map(|row| row.shown_level()).max()
    }

    /// Whether the category's rows are complete and confirmed.
    pub fn coverage(self, category: Category) -> Coverage {
        let of = |place| category.owner().coverage(&self.board.context, category, place);
        // A volcano has no weather data, which must not count as a gap in the other places' coverage.
        let is_asked = |place: &&Place| Self::can_have(place, category);
        let place_coverage = match self.places {
            Places::Everywhere => of(None),
            Places::Only(places) => {
                Coverage::of_all(places.iter().filter(is_asked).map(Some).map(of))
            }
        };
        match self.rows_of(category).map(|row| row.unconfirmed).max() {
            Some(worst_reason) => Coverage::of_all([place_coverage, Coverage::of(worst_reason)]),
            None => place_coverage,
        }
    }
}

impl Change {
    /// The change as it applies to some places. A row that rose elsewhere may be unchanged there.
    pub fn in_places(&self, places: &Places) -> Self {
        let row = self.row.in_places(places);
        if Arc::ptr_eq(&row, &self.row) {
            return self.clone();
        }
        let replaced = self.replaced.as_ref().filter(|old| concerns(old, places));
        let replaced = replaced.map(|old| old.in_places(places));
        let kind = match replaced.as_ref().map(|old| row.sort_key().cmp(&old.sort_key())) {
            _ if self.ended => self.kind,
            _ if self.kind == ChangeKind::Cancelled => self.kind,
            Some(Ordering::Greater) => ChangeKind::Raised,
            Some(Ordering::Less) => ChangeKind::Lowered,
            Some(Ordering::Equal) | None => ChangeKind::Issued,
        };
        Self { kind, row, replaced, ..self.clone() }
    }

    /// Whether the change makes things worse for any of the places, or brings news for one.
    pub fn is_news_for(&self, places: &Places) -> bool {
        let Some(row) = self.after() else { return false };
        if self.is_repeat {
            let was_told = places.any(|it| it.is_area() && row.concerns(it));
            return !was_told && concerns(row, places);
        }
        let rules = row.data.get();
        // Better a needless alarm than a missed one.
        let places = if rules.is_placeless() { &Places::Everywhere } else { places };
        let is_worse =
            |old: &Row| self.kind == ChangeKind::Raised || row.sort_key() > old.sort_key();
        let Some(old) = self.before().filter(|old| !is_worse(old)) else {
            return concerns(row, places);
        };
        if places.named().iter().any(|place| row.concerns(place) && !old.concerns(place)) {
            return true;
        }
        let is_watched = |area: &&CodeName| {
            let is_rows_volcano =
                |place: &Place| row.volcano().is_some_and(|it| place.covers_volcano(&it.code));
            let is_rows_river = |it: &Place| matches!(it, Place::River(_)) && row.concerns(it);
            places.any(|it| it.touches_area(&area.code) || is_rows_volcano(it) || is_rows_river(it))
        };
        let Difference { news_areas, worsened_areas, .. } = rules.compare(row, old);
        let has_news = self.kind == ChangeKind::Issued
            && !self.only_spreads()
            && concerns(row, places)
            && news_areas.is_none_or(|areas| areas.iter().any(is_watched));
        has_news || worsened_areas.iter().any(is_watched)
    }
}

#[cfg(test)]
mod tests {
    use super::concerns;
    use crate::places::resolve_with_rivers;
    use crate::testing::*;

    #[test]
    fn the_rows_of_places_are_those_that_concern_them_in_the_boards_order() {
        let rain = |prefecture, town| {
            Draft::warning("VPWW55", at(0), prefecture, &[(town, "", &["03"][..])])
        };
        let drafts = [
            rain(("110000", "埼玉県"), "1120100"),
            rain(CHIBA, ICHIHARA.0),
            rain(("130000", "東京都"), "1310100"),
            rain(("140000", "神奈川県"), "1410011"),
            Draft::river(at(0), ("830000000001", "養老川"), "30", &[ICHIHARA.0]),
        ];
        let board = board(&drafts, 9);
        for (names, count) in [
            (&["横浜市", "埼玉県"][..], 2),
            (&["千葉県", "市原市", "養老川"], 2),
            (&["君津市", "桜島"], 0),
            (&["養老川"], 1),
        ] {
            let places = Places::only(names.iter().map(|it| resolve_with_rivers(it).unwrap()));
            let all = board.rows.iter().map(|(_, row)| row);
            let expected = Vec::from_iter(all.filter(|row| concerns(row, &places)));
            assert_eq!(Vec::from_iter(board.situation(&places).rows()), expected);
            assert_eq!(expected.len(), count, "{names:?}");
        }
    }
}
