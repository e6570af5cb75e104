//! How a kind of row is put into words.

use super::prelude::*;
use crate::document::chart::Chart;
use crate::document::glossary::warning_name;

/// Where a row's text is to appear.
#[derive(Clone, Copy)]
pub enum Medium<'a> {
    Screen,
    /// The `status` command.
    Status,
    /// An alarm, with the place that it names.
    Alarm(Option<&'a Place>),
    /// The handover report, with its places.
    Report(&'a Places),
}

/// In each method, `row` is the row that holds `self` as its data.
pub trait RowText: Rules {
    /// The shortest text that still gives the severity without colour: `L4大雨`.
    fn short_label(&self, row: &Row, lang: Lang) -> String;

    /// The grade in at most ten cells, for where the short label does not fit.
    fn brief_label(&self, row: &Row, lang: Lang) -> String {
        row.bare_level().unwrap_or_else(|| row.short_label(lang))
    }
    /// The short label in a form that is clear outside the row's pane.
    fn long_label(&self, row: &Row, lang: Lang) -> String {
        row.short_label(lang)
    }
    /// JMA's own name for the warning, or its English.
    fn full_name(&self, row: &Row, lang: Lang) -> String {
        warning_name(&row.kind.name, lang)
    }
    /// The name of the area, volcano or event that the row is about.
    fn subject_name(&self, row: &Row, lang: Lang) -> String {
        words::area(&row.subject, lang)
    }
    /// The remarks that follow the row's name.
    fn suffix(&self, _row: &Row, _medium: Medium<'_>, _now: Timestamp, _lang: Lang) -> Vec<String> {
        Vec::new()
    }
    /// What people should do. A row with an alert level gets that level's advice instead.
    fn advice(&self, _row: &Row, _lang: Lang) -> Option<&'static str> {
        None
    }
    /// True if the place search should offer the row's areas for this query.
    fn matches_search(&self, _row: &Row, _query: &str) -> bool {
        false
    }
    /// The text beside the map, on the hazard's own page.
    fn detail_panel(&self, _row: &Row, _now: Timestamp, _lang: Lang) -> Doc {
        Doc::new()
    }
    /// What to draw on that map.
    fn chart(&self, _row: &Row, _now: Timestamp, _lang: Lang) -> Chart {
        Chart::default()
    }
    /// The row's section on the page of a place to which it applies.
    fn on_place_page(&self, _row: &Row, _page: &PlacePage<'_>) -> Doc {
        Doc::new()
    }
}
