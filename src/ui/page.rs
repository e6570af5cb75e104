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
}

impl Page {
    pub const ALL: [Self; 7] = [
        Self::Overview,
        Self::Volcanoes,
        Self::Ash,
        Self::Warnings,
        Self::Landslide,
        Self::History,
        Self::Map,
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
        }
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
            Self::Changes | Self::History => None,
        }
    }
}
