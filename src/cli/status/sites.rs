//! The `sites` of `status --json`.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::board::{Board, Situation};
use crate::hazards::Coverage;
use crate::lang::Lang;
use crate::places::{Place, Places, Site, sites_named};
use crate::present::certainty::lists_for;

/// The sites that lie in the situation's places, or that `areas` name, in the order of their file.
pub fn json(situation: Situation<'_>, sites: &[Site], areas: &[String]) -> Value {
    let named = Vec::from_iter(areas.iter().flat_map(|area| sites_named(sites, area)));
    let is_asked =
        |site: &&Site| situation.places.any(|it| it.overlaps(&site.place)) || named.contains(site);
    let mut states = HashMap::new();
    let entries = sites.iter().filter(is_asked).map(|Site { name, group, place }| {
        let state = states.entry(place).or_insert_with(|| State::of(situation.board, place));
        json!({
            "name": name, "group": group,
            "area": {"code": place.code(), "name": place.name(Lang::Ja)},
            "level": state.level, "volcanoLevel": state.volcano_level,
            "coverage": state.coverage.name(),
        })
    });
    entries.collect()
}

struct State {
    level: u8,
    volcano_level: Option<u8>,
    coverage: Coverage,
}

impl State {
    fn of(board: &Board, place: &Place) -> Self {
        let places = Places::one(place);
        let here = board.situation(&places);
        let worst = lists_for(&places).into_iter().map(|list| here.coverage(list)).max();
        Self {
            level: here.level(),
            volcano_level: here.volcano_level(),
            coverage: worst.unwrap_or(Coverage::None),
        }
    }
}
