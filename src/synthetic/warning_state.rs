//! Tracks the demo's warnings, so that each telegram is complete and follows on from the last.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::hazard::Hazard;
use super::{Draft, Named};
use crate::places;

/// The code in force, by area code and hazard.
type State = BTreeMap<(&'static str, &'static str), &'static str>;

#[derive(Default)]
pub struct WarningState {
    now: State,
    /// The state before the latest change.
    before: State,
}

impl WarningState {
    /// Replaces one hazard throughout a prefecture. Each code comes with its areas' names, or with `*`
    /// for every area that no earlier code names. The hazard is lifted in the remaining areas.
    pub fn set(&mut self, prefecture: Named, hazard: &'static str, codes: &[(&'static str, &str)]) {
        self.before = self.now.clone();
        let areas = areas_in(prefecture);
        for name in codes.iter().flat_map(|(_, names)| names.split(' ')) {
            debug_assert!(name == "*" || areas.iter().any(|area| area.1 == name), "no {name}");
        }
        for (area, name) in areas {
            let takes = |names: &str| names == "*" || names.split(' ').any(|listed| listed == name);
            match codes.iter().find(|(_, names)| takes(names)) {
                Some((code, _)) => self.now.insert((area, hazard), code),
                None => self.now.remove(&(area, hazard)),
            };
        }
    }

    /// A telegram of this type that reports the latest change.
    pub fn telegram(&self, type_code: &str, at: Timestamp, prefecture: Named) -> Draft {
        let areas = areas_in(prefecture);
        let steps: Vec<_> = areas.iter().map(|(area, _)| self.steps(type_code, area)).collect();
        let steps: Vec<Vec<_>> =
            steps.iter().map(|s| s.iter().map(String::as_str).collect()).collect();
        let cities = std::iter::zip(areas, &steps).map(|((code, name), s)| (code, name, &s[..]));
        Draft::warning(type_code, at, prefecture, &cities.collect::<Vec<_>>())
    }

    /// A nationwide summary, in which every warning was issued at `since`.
    pub fn summary(&self, at: Timestamp, since: Timestamp) -> Draft {
        let areas = places::warning_areas();
        let codes = |area| hazards_of(&self.now, area).map(|(_, code)| code).collect();
        let codes: Vec<Vec<_>> = areas.iter().map(|(area, _)| codes(area)).collect();
        let cities =
            std::iter::zip(areas, &codes).map(|((code, name), c)| (code, name, since, &c[..]));
        Draft::summary(at, &cities.collect::<Vec<_>>())
    }

    fn steps(&self, type_code: &str, area: &'static str) -> Vec<String> {
        let [before, now] =
            [&self.before, &self.now].map(|state| codes_in_type(type_code, state, area));
        let mut hazards: Vec<_> = now.keys().chain(before.keys()).collect();
        hazards.sort();
        hazards.dedup();
        let step =
            |hazard| [&before, &now].map(|codes| *codes.get(hazard).unwrap_or(&"")).join(">");
        hazards.into_iter().map(step).collect()
    }
}

fn areas_in(prefecture: Named) -> Vec<Named<'static>> {
    let mut areas = places::warning_areas();
    areas.retain(|(code, _)| code.get(..2) == prefecture.0.get(..2));
    areas
}

fn hazards_of(state: &State, area: &'static str) -> impl Iterator<Item = Named<'static>> {
    let entries = state.range((area, "")..).take_while(move |((own, _), _)| *own == area);
    entries.map(|((_, hazard), code)| (*hazard, *code))
}

/// An area's codes by hazard, as one telegram type gives them. VPWW53 and VPWW54 have no level 4, and
/// count landslide as rain. VXWW50 has only landslide, from level 4.
fn codes_in_type(
    type_code: &str,
    state: &State,
    area: &'static str,
) -> BTreeMap<&'static str, &'static str> {
    let mut ranked: Vec<_> =
        hazards_of(state, area).filter_map(|(_, c)| Hazard::by_code(c)).collect();
    // Where two hazards fold into one, the worse comes last and stays.
    ranked.sort_by_key(|(_, rank)| *rank);
    let codes = ranked.into_iter().filter_map(|(hazard, rank)| match type_code {
        "VXWW50" => (hazard.key == "landslide" && rank >= 2).then_some((hazard.key, "3")),
        "VPWW53" | "VPWW54" => {
            let hazard = if hazard.key == "landslide" { Hazard::by_key("rain")? } else { hazard };
            Some((hazard.key, hazard.code(if rank == 2 { 1 } else { rank })?))
        }
        _ => Some((hazard.key, hazard.code(rank)?)).filter(|_| hazard.type_code == type_code),
    });
    codes.collect()
}
