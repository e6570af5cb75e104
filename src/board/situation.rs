//! What is true for some places, and how sure that is. Pages, `status` and the alarms all ask here.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use super::{Board, Change, ChangeKind};
use crate::hazards::{Category, CodeName, Coverage, Difference, Row, RowKey, RowSubject};
use crate::places::{Place, Places};

/// Whether a row bears on any of the places.
pub fn concerns(row: &Row, places: &Places) -> bool {
    places.any(|place| row.concerns(place))
}

#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub board: &'a Board,
    pub places: &'a Places,
}

impl<'a> Situation<'a> {
    fn rows_of(self, list: Category) -> impl Iterator<Item = &'a Arc<Row>> {
        // Most rows are one area's, which its key tells without a look at the row.
        let is_area = list.info().subject == RowSubject::Area;
        let bears = move |(key, row): &&(RowKey, Arc<Row>)| match is_area {
            true => self.places.any(|place| place.touches_area(&key.subject)),
            false => concerns(row, self.places),
        };
        self.board.rows.keyed(list).filter(bears).map(|(_, row)| row)
    }

    pub fn rows(self) -> impl Iterator<Item = &'a Arc<Row>> {
        Category::ALL.into_iter().flat_map(move |list| self.rows_of(list))
    }

    /// As they read in the places: worst first, then newest.
    pub fn list(self, list: Category) -> Vec<Arc<Row>> {
        let mut rows: Vec<_> = self.rows_of(list).map(|row| row.in_places(self.places)).collect();
        rows.sort_by_cached_key(|row| Reverse((row.sort_key(), row.issued)));
        rows
    }

    /// Whether the list's rows are all that there is, and all confirmed.
    pub fn coverage(self, list: Category) -> Coverage {
        let of = |place| list.owner().coverage(&self.board.known, list, place);
        // A volcano has no weather of its own, and leaves no hole in that of the other places.
        let is_volcanic = list.info().subject.is_volcanic();
        let is_asked = |place: &&Place| is_volcanic || !matches!(place, Place::Volcano(_));
        let of_places = match self.places {
            Places::Everywhere => of(None),
            Places::Only(places) => {
                Coverage::of_all(places.iter().filter(is_asked).map(Some).map(of))
            }
        };
        match self.rows_of(list).map(|row| row.unconfirmed).max() {
            Some(of_rows) => Coverage::of_all([of_places, Coverage::of(of_rows)]),
            None => of_places,
        }
    }
}

impl Change {
    /// As it reads in some places, where a row that rose elsewhere may have stayed as it was.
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

    /// Whether it makes the situation of any of the places worse, or brings it news.
    pub fn is_news_for(&self, places: &Places) -> bool {
        let Some(row) = self.after() else { return false };
        let rules = row.detail.get();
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
        let is_told = |area: &&CodeName| {
            let is_its_volcano =
                |place: &Place| row.volcano().is_some_and(|it| place.covers_volcano(&it.code));
            places.any(|it| it.touches_area(&area.code) || is_its_volcano(it))
        };
        let Difference { news_areas, worsened_areas, .. } = rules.compare(row, old);
        let has_news = self.kind == ChangeKind::Issued
            && !self.only_spreads()
            && concerns(row, places)
            && news_areas.is_none_or(|areas| areas.iter().any(is_told));
        has_news || worsened_areas.iter().any(is_told)
    }
}
