//! The pages, and the panes on each.

use crate::hazards::List;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Page {
    Overview,
    Volcanoes,
    Ash,
    Warnings,
    Landslide,
    History,
    Map,
    Earthquakes,
    Tsunami,
    Typhoons,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    Volcanoes,
    Ash,
    Warnings,
    Landslide,
    Changes,
    History,
    Map,
    /// A list of events beside their map.
    Events(List),
}

impl Page {
    pub const ALL: [Self; 10] = [
        Self::Overview,
        Self::Volcanoes,
        Self::Ash,
        Self::Warnings,
        Self::Landslide,
        Self::History,
        Self::Map,
        Self::Earthquakes,
        Self::Tsunami,
        Self::Typhoons,
    ];

    pub fn panes(self) -> &'static [Pane] {
        match self {
            Self::Overview => {
                &[Pane::Volcanoes, Pane::Ash, Pane::Warnings, Pane::Landslide, Pane::Changes]
            }
            Self::Volcanoes => &[Pane::Volcanoes],
            Self::Ash => &[Pane::Ash],
            Self::Warnings => &[Pane::Warnings],
            Self::Landslide => &[Pane::Landslide],
            Self::History => &[Pane::History],
            Self::Map => &[Pane::Map],
            Self::Earthquakes => &[Pane::Events(List::Earthquakes)],
            Self::Tsunami => &[Pane::Events(List::Tsunami)],
            Self::Typhoons => &[Pane::Events(List::Typhoons)],
        }
    }

    /// The first that shows a list.
    pub fn showing(list: List) -> Self {
        let shows = |page: &Self| page.panes().iter().any(|pane| pane.lists().contains(&list));
        Self::ALL.into_iter().find(shows).unwrap_or(Self::Overview)
    }

    /// The digit that goes to it.
    pub fn key(self) -> usize {
        (self as usize + 1) % 10
    }

    pub fn has_events(self) -> bool {
        matches!(self.panes(), [Pane::Events(_)])
    }
}

impl Pane {
    /// All that it shows.
    pub fn lists(self) -> Vec<List> {
        match self {
            Self::Map => vec![List::Volcanoes, List::Warnings, List::Landslides],
            _ => self.list().map(List::in_pane).unwrap_or_default(),
        }
    }

    /// The list after which it is named.
    pub fn list(self) -> Option<List> {
        match self {
            Self::Volcanoes => Some(List::Volcanoes),
            Self::Ash => Some(List::Ash),
            Self::Warnings | Self::Map => Some(List::Warnings),
            Self::Landslide => Some(List::Landslides),
            Self::Events(list) => Some(list),
            Self::Changes | Self::History => None,
        }
    }
}
