//! The board arranged into the lines of each pane: grouped, folded, and worst first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use compact_str::format_compact;
use jiff::Timestamp;

use super::{Changes, Item, Kind, lead, sort};
use crate::board::{Board, concerns};
use crate::engine::{ChangeEntry, ChangeLog};
use crate::hazards::{Category, CodeName, Prominence, RowSubject, Text, Urgency};
use crate::lang::Lang;
use crate::places::{Places, prefecture_of};
use crate::present::changes::summary;
use crate::ui::row_view::RowView;

/// With no more cities than this, nothing is folded unless the user folds it.
const FEW_CITIES: usize = 40;
const FEW_CITIES_IN_OVERVIEW: usize = 8;
const FEW_SEVERE_CITIES: usize = 100;
const LATEST_CHANGES: usize = 100;

pub struct ItemBuilder<'a> {
    pub board: &'a Board,
    pub log: &'a ChangeLog,
    pub views: &'a [Rc<RowView>],
    pub mine: &'a Places,
    pub only_mine: bool,
    /// The groups that the user has opened or closed, by id.
    pub folds: &'a HashMap<Text, bool>,
    /// The id of the selected item, which automatic folding never hides.
    pub selected: Option<&'a str>,
    pub is_overview: bool,
}

impl ItemBuilder<'_> {
    pub(super) fn rows(&self, categories: &[Category]) -> impl Iterator<Item = &Rc<RowView>> {
        self.views.iter().filter(move |view| {
            categories.contains(&view.category) && (view.mine || !self.only_mine)
        })
    }

    fn is_my_volcano(&self, code: &str) -> bool {
        self.mine.any(|place| place.has_volcano(code))
    }

    pub fn volcanoes(&self) -> Vec<Item> {
        let volcanoes = self
            .board
            .context
            .volcanoes
            .values()
            .filter(|it| !self.only_mine || self.is_my_volcano(&it.volcano.code));
        let mut groups: BTreeMap<&str, (&CodeName, Vec<Rc<RowView>>)> =
            volcanoes.map(|it| (it.volcano.code.as_str(), (&it.volcano, Vec::new()))).collect();
        for view in self.rows(&[Category::Volcanoes, Category::Eruptions]) {
            let volcano = &view.row.subject;
            groups.entry(&volcano.code).or_insert((volcano, Vec::new())).1.push(view.clone());
        }
        let item = |(volcano, rows): (&CodeName, _)| {
            Item::new(volcano.code.clone(), Kind::Volcano(volcano.clone()), rows)
        };
        let mut items: Vec<Item> = groups.into_values().map(item).collect();
        sort(&mut items, |it| it);
        items
    }

    /// Cities under their prefectures. In the overview, my cities and those at warning level are not grouped.
    /// The cities where all has ended have groups of their own, which come last.
    pub fn cities(&self, categories: &[Category]) -> Vec<Item> {
        let mut groups = self.city_groups(categories);
        sort(&mut groups, |(head, _)| head);
        unfold(groups.into_iter()).collect()
    }

    fn city_groups(&self, categories: &[Category]) -> Vec<(Item, Vec<Item>)> {
        let (events, mut rows): (Vec<_>, Vec<_>) =
            self.rows(categories).partition(|it| it.category.info().subject == RowSubject::Event);
        let mut groups: Vec<_> =
            events.into_iter().map(|view| (Item::of_row(view.clone()), Vec::new())).collect();
        rows.sort_by(|a, b| a.subject.cmp(&b.subject));
        let by_area: Vec<_> = rows.chunk_by(|a, b| a.subject == b.subject).collect();
        let count = by_area.len();
        let are_few = count <= if self.is_overview { FEW_CITIES_IN_OVERVIEW } else { FEW_CITIES };
        let few_severe = by_area
            .iter()
            .filter(|rows| rows.iter().any(|view| !view.ended && view.urgency >= Urgency::Warning))
            .count()
            <= FEW_SEVERE_CITIES;
        let mut by_prefecture: BTreeMap<(&str, bool), Vec<Item>> = BTreeMap::new();
        for rows in by_area {
            let code = &rows[0].subject;
            let city = Item::new(code.clone(), Kind::City, rows.iter().copied().cloned().collect());
            if prefecture_of(code).is_none()
                || (self.is_overview && (are_few || city.is_severe() || city.is_mine()))
            {
                groups.push((city, Vec::new()));
            } else {
                by_prefecture
                    .entry((&code[..2], city.has_ended()))
                    .or_default()
                    .push(Item { nested: true, ..city });
            }
        }
        // One prefecture's advisories must not push another's warnings out of sight.
        let with_warnings =
            by_prefecture.values().filter(|it| it.iter().any(Item::is_severe)).count();
        let opens = are_few && (with_warnings <= 1 || count <= FEW_CITIES_IN_OVERVIEW);
        for ((code, has_ended), mut cities) in by_prefecture {
            let id = format_compact!(
                "{:?}{}/{code}{}",
                categories[0],
                if self.is_overview { "!" } else { "" },
                if has_ended { "/ended" } else { "" }
            );
            let rows: Vec<Rc<RowView>> =
                cities.iter().flat_map(|city| city.rows.iter().cloned()).collect();
            let chosen = self.folds.get(&id).copied();
            let open = chosen.unwrap_or(opens);
            if !open {
                // An automatically folded prefecture still shows the selected city and the user's own.
                // It also shows cities at warning level or above, unless there are too many.
                let stands_out = |city: &Item| match few_severe {
                    true => city.is_mine() || city.is_severe(),
                    false => city.is_mine() && !has_ended,
                };
                cities.retain(|city| {
                    chosen.is_none()
                        && (Some(city.id.as_str()) == self.selected || stands_out(city))
                });
            }
            sort(&mut cities, |it| it);
            groups
                .push((Item::new(id, Kind::Prefecture { code: code.into(), open }, rows), cities));
        }
        groups
    }

    /// Sorted by category (advisories before quakes), the user's places (unless minor), priority, then time.
    pub fn events(&self, categories: &[Category]) -> Vec<Item> {
        let mut rows: Vec<_> = self.rows(categories).cloned().collect();
        rows.sort_by_cached_key(|it| {
            let rules = it.row.data.get();
            let is_mine = it.mine && rules.prominence() > Prominence::Minor;
            // A coast's time is a forecast arrival, so it does not say which row is newest.
            let time = rules.time().filter(|_| it.row.severity().is_none());
            Reverse((!it.ended, it.category, is_mine, it.priority(), time))
        });
        let mut items: Vec<Item> = rows.into_iter().map(Item::of_row).collect();
        if items.iter().any(Item::is_severe) {
            lead(&mut items, |it| it);
        }
        items
    }

    /// The Map page's list: the warnings, merged with the user's volcanoes and those above level 1.
    pub fn map(&self) -> Vec<Item> {
        let mut volcanoes = self.volcanoes();
        volcanoes.retain(|it| it.urgency() > Some(Urgency::Low) || it.is_mine());
        let mut groups = self.city_groups(&[Category::Warnings, Category::Landslides]);
        groups.extend(volcanoes.into_iter().map(|it| (it, Vec::new())));
        sort(&mut groups, |(head, _)| head);
        unfold(groups.into_iter()).collect()
    }

    /// One line for each telegram, newest first. Summaries are reused from the items in `earlier`.
    pub fn changes(&self, earlier: &[Item], lang: Lang) -> Vec<Item> {
        let recent = self
            .log
            .recent
            .iter()
            .rev()
            .filter(|entry| !self.only_mine || concerns(&entry.change.row, self.mine));
        let recent: Vec<&Arc<ChangeEntry>> = recent.collect();
        let mut unseen: BTreeMap<(Timestamp, &str), Vec<Rc<RowView>>> = BTreeMap::new();
        let marked: Vec<_> = self
            .rows(&Category::ALL)
            .filter_map(|view| Some((view, view.mark.as_ref()?)))
            .collect();
        // Neighbouring rows mostly have one cause, which saves looking each up by its long id.
        for run in marked.chunk_by(|(_, a), (_, b)| {
            a.time == b.time && Arc::ptr_eq(&a.change.cause, &b.change.cause)
        }) {
            let (_, mark) = run[0];
            unseen
                .entry((mark.time, &mark.change.cause))
                .or_default()
                .extend(run.iter().map(|(view, _)| Rc::clone(view)));
        }
        let mut items = Vec::new();
        for group in recent.chunk_by(|a, b| a.shares_cause(b)).take(LATEST_CHANGES) {
            let (time, cause, count) = (group[0].time, &group[0].change.cause, group.len());
            let reused = earlier.iter().find_map(|item| match &item.kind {
                Kind::Changes(it) if (it.time, it.count, &it.cause) == (time, count, cause) => {
                    Some(it.clone())
                }
                _ => None,
            });
            let changes = reused.unwrap_or_else(|| {
                let (place, summary) =
                    summary(&group.iter().map(|entry| &entry.change).collect::<Vec<_>>(), lang);
                Rc::new(Changes { time, cause: cause.clone(), count, place, summary })
            });
            let rows = unseen.remove(&(time, cause)).unwrap_or_default();
            items.push(Item {
                id: format_compact!("{cause}/{time}"),
                kind: Kind::Changes(changes),
                rows,
                nested: false,
            });
        }
        items
    }
}

pub(super) fn unfold(
    groups: impl Iterator<Item = (Item, Vec<Item>)>,
) -> impl Iterator<Item = Item> {
    groups.flat_map(|(head, children)| [head].into_iter().chain(children))
}
