//! The places that a question, a page or an alarm is about.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Place;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Places {
    #[default]
    Everywhere,
    /// An empty set is nowhere.
    Only(Arc<[Place]>),
}

impl Places {
    pub fn only(places: impl IntoIterator<Item = Place>) -> Self {
        Self::Only(places.into_iter().collect())
    }

    pub fn nowhere() -> Self {
        Self::Only(Arc::default())
    }

    pub fn one(place: &Place) -> Self {
        Self::Only([place.clone()].into())
    }

    /// For a setting or a flag where naming no place means all Japan.
    pub fn or_everywhere(self) -> Self {
        if self.named().is_empty() { Self::Everywhere } else { self }
    }

    pub fn is_everywhere(&self) -> bool {
        matches!(self, Self::Everywhere)
    }

    /// The places of the set. [`Self::Everywhere`] names none.
    pub fn named(&self) -> &[Place] {
        match self {
            Self::Everywhere => &[],
            Self::Only(places) => places,
        }
    }

    /// The selection's areas in parts, in code order, each with the start of every area code that can concern it.
    /// A list that is sorted by code then needs to be read only in those ranges.
    pub fn by_code_prefix(&self) -> Vec<(&str, Self)> {
        let Self::Only(places) = self else { return vec![("", Self::Everywhere)] };
        let mut parts: BTreeMap<&str, Vec<Place>> = BTreeMap::new();
        for place in places.iter().filter(|it| it.is_area()) {
            parts.entry(super::prefecture_code(place.code())).or_default().push(place.clone());
        }
        parts.into_iter().map(|(prefix, places)| (prefix, Self::only(places))).collect()
    }

    /// Whether a place passes the test. Always true for [`Self::Everywhere`].
    pub fn any(&self, test: impl FnMut(&Place) -> bool) -> bool {
        self.is_everywhere() || self.named().iter().any(test)
    }
}

#[test]
fn an_empty_set_is_nowhere_unless_it_is_widened() {
    let nowhere = Places::nowhere();
    assert!(!nowhere.any(|_| true));
    assert!(nowhere.or_everywhere().any(|_| false));
    let one = Places::one(&Place::Area("1221900".into()));
    assert_eq!(one.clone().or_everywhere(), one);
}
