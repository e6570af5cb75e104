//! A warning telegram taken prefecture by prefecture.

use super::extract::{City, System, Warnings};
use super::reconcile::SUMMARY_LAG;
use crate::hazards::prelude::*;

impl Warnings {
    fn cities_in(&self, prefecture: &str) -> &[City] {
        let end_of = |is_before: &dyn Fn(&str) -> bool| {
            self.cities.partition_point(|city| is_before(prefecture_code(&city.area.code)))
        };
        &self.cities[end_of(&|it| it < prefecture)..end_of(&|it| it <= prefecture)]
    }
}

impl ByPrefecture for Warnings {
    fn prefectures(&self) -> Vec<&str> {
        let codes = self.cities.iter().map(|city| &city.area.code).chain(&self.forecast_areas);
        let mut prefectures: Vec<&str> = codes.map(|code| prefecture_code(code)).collect();
        prefectures.dedup();
        prefectures.sort_unstable();
        prefectures.dedup();
        prefectures
    }

    fn part(&self, prefecture: &str) -> Option<Payload> {
        let cities = self.cities_in(prefecture);
        let forecast_areas = self.forecast_areas.iter().filter(|_| self.system != System::Summary);
        (cities.len() < self.cities.len()).then(|| {
            Payload::Warnings(Self {
                system: self.system,
                forecast_areas: forecast_areas.cloned().collect(),
                cities: cities.to_vec(),
                issue_times: Vec::new(),
            })
        })
    }

    /// Most summaries say the same of a prefecture as the last one, which already overruled every other telegram.
    fn repeats(
        &self,
        extract: &Extract,
        prefecture: &str,
        earlier: &[Arc<Extract>],
    ) -> Option<usize> {
        let is_summary = |it: &Extract| it.type_code == SUMMARY && it.info_type == InfoType::Issue;
        let index =
            earlier.iter().rposition(|it| is_summary(it)).filter(|_| is_summary(extract))?;
        let last = &earlier[index];
        let Payload::Warnings(said) = &last.payload else { return None };
        let overruled = shifted(last.report.min(last.press), -SUMMARY_LAG);
        let is_overruled = |it: &Arc<Extract>| {
            Arc::ptr_eq(it, last)
                || (it.type_code != SUMMARY && it.press.max(it.report) < overruled)
        };
        let is_next =
            (last.report..=shifted(last.report, COUNTERPART_WINDOW)).contains(&extract.report);
        (is_next
            && earlier.iter().all(is_overruled)
            && said.cities_in(prefecture) == self.cities_in(prefecture))
        .then_some(index)
    }
}
