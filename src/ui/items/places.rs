//! The lines of the page of my places. Their order never depends on what is in force.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use compact_str::format_compact;

use super::{Item, ItemBuilder, Kind};
use crate::document::writer::group;
use crate::hazards::{Coverage, Text};
use crate::lang::{Lang, tr};
use crate::places::{Place, Places, Site, municipalities};
use crate::ui::overlay::place_label;
use crate::ui::row_view::RowView;

#[derive(Debug)]
pub struct PlaceLine {
    pub name: String,
    /// The site's town, or the town's prefecture.
    pub remark: String,
    pub place: Place,
    /// For a prefecture: whether its towns follow.
    pub open: Option<bool>,
    /// What each empty slot means, worked out when the line is first drawn.
    pub coverage: OnceCell<Vec<Option<Coverage>>>,
}

impl ItemBuilder<'_> {
    /// The places that are no site's come first, and then the sites, by group.
    pub fn places(&self, sites: &[Site], lang: Lang) -> Vec<Item> {
        let views: Vec<&Rc<RowView>> = self.views.iter().filter(|it| it.mine).collect();
        let mut rows_by_place: HashMap<Place, Vec<Rc<RowView>>> = HashMap::new();
        let mut item = |id: Text, (name, remark), place: &Place, open| {
            let rows = rows_by_place.entry(place.clone()).or_insert_with(|| {
                let here = Places::one(place);
                views.iter().filter(|it| it.concerns(place)).map(|it| it.in_places(&here)).collect()
            });
            let line =
                PlaceLine { name, remark, place: place.clone(), open, coverage: OnceCell::new() };
            Item::new(id, Kind::Place(line.into()), rows.clone())
        };
        let mut items = Vec::new();
        let mut add = |items: &mut Vec<Item>, id: Text, names, place: &Place| {
            let is_only_place = self.mine.named().len() == 1;
            let prefecture = if let Place::Prefecture(it) = place { Some(*it) } else { None };
            let open = prefecture.map(|_| self.folds.get(&id).copied().unwrap_or(is_only_place));
            items.push(item(id.clone(), names, place, open));
            let Some(prefecture) = prefecture.filter(|_| open == Some(true)) else { return };
            for town in
                municipalities().iter().map(Place::Municipality).filter(|it| it.is_in(prefecture))
            {
                let id = format_compact!("{id}/{}", town.code());
                items.push(Item {
                    nested: true,
                    ..item(id, (town.name(lang), String::new()), &town, None)
                });
            }
        };
        let site_places: std::collections::HashSet<&Place> =
            sites.iter().map(|it| &it.place).collect();
        for place in self.mine.named().iter().filter(|it| !site_places.contains(it)) {
            let (name, label) = (place.name(lang), place_label(place, self.board, lang));
            let prefecture = label.replace(&name, "").trim_matches([' ', ',']).to_owned();
            let names = match place {
                Place::Prefecture(_) | Place::Area(_) => (label, String::new()),
                _ => (name, prefecture),
            };
            add(&mut items, format_compact!("place/{}", place.code()), names, place);
        }
        let watched = sites
            .iter()
            .enumerate()
            .filter(|(_, it)| self.mine.named().binary_search(&it.place).is_ok());
        let groups = group(watched, |(_, site)| &site.group);
        let has_headings = groups.iter().any(|(name, _)| name.is_some());
        for (number, (name, sites)) in groups.into_iter().enumerate() {
            if has_headings {
                let name = name.clone().unwrap_or_else(|| tr!(lang, "グループなし", "No group"));
                items.push(Item::new(
                    format_compact!("group/{number}"),
                    Kind::Group(name),
                    Vec::new(),
                ));
            }
            for (index, site) in sites {
                let names = (site.name.clone(), site.place.name(lang));
                add(&mut items, format_compact!("site/{index}"), names, &site.place);
            }
        }
        items
    }
}
