//! Finding a river's towns. No table lists them, but the river's flood forecasts do.

use std::collections::BTreeSet;

use super::{Archive, Error, Filter};
use crate::places::{Place, Places, RiverName, resolve};
use crate::telegram::{self, Body};

/// A river's towns hardly change, so its latest floods tell them all.
const TELEGRAMS_READ: usize = 300;

impl Archive {
    /// The towns of every river with that name. If the telegrams name no town, their prefectures are returned.
    #[expect(clippy::disallowed_methods, reason = "a code that is in no table names no place")]
    pub fn towns_of_river(&self, query: &str, drill: bool) -> Result<Vec<Place>, Error> {
        let Some(name) = RiverName::read(query) else { return Ok(Vec::new()) };
        let filter = Filter {
            types: vec!["VXKO".into()],
            words: vec![name.name().to_owned()],
            places: Places::only(name.prefecture.map(Place::Prefecture)).or_everywhere(),
            ..Filter::default()
        };
        let (mut towns, mut prefectures) = (BTreeSet::new(), BTreeSet::new());
        for entry in self.page(&filter, TELEGRAMS_READ)? {
            let original = self.original(&entry)?.unwrap_or_default();
            if let Ok(telegram) = telegram::decode_with_id(&original, &entry.id)
                && (drill || entry.status == "通常")
                && let Body::River(report) = telegram.body
                && report.target.as_ref().is_some_and(|river| name.fits(&river.name))
            {
                towns.extend(report.cities().into_iter().map(|town| town.code));
                prefectures.extend(report.prefectures.into_iter().map(|it| it.code));
            }
        }
        let codes = if towns.is_empty() { prefectures } else { towns };
        Ok(codes.iter().filter_map(|code| resolve(code).ok()).collect())
    }
}
