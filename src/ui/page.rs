//! The pages, and the panes on each.

use crate::hazards::Category;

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
    /// My places by hazard. It has no digit.
    Places,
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
    Events(Category),
    Places,
}

impl Page {
    pub const OVERVIEW_PANES: [Pane; 5] =
        [Pane::Volcanoes, Pane::Ash, Pane::Warnings, Pane::Landslide, Pane::Changes];
    /// The pages that have a digit.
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
            Self::Overview => &Self::OVERVIEW_PANES,
            Self::Places => &[Pane::Places],
            Self::Volcanoes => &[Pane::Volcanoes],
            Self::Ash => &[Pane::Ash],
            Self::Warnings => &[Pane::Warnings],
            Self::Landslide => &[Pane::Landslide],
            Self::History => &[Pane::History],
            Self::Map => &[Pane::Map],
            Self::Earthquakes => &[Pane::Events(Category::Earthquakes)],
            Self::Tsunami => &[Pane::Events(Category::Tsunami)],
            Self::Typhoons => &[Pane::Events(Category::Typhoons)],
        }
    }

    /// The first page that shows a category.
    pub fn showing(category: Category) -> Self {
        let shows =
            |page: &Self| page.panes().iter().any(|pane| pane.categories().contains(&category));
        Self::ALL.into_iter().find(shows).unwrap_or(Self::Overview)
    }

    /// The digit key that opens the page.
    pub fn key(self) -> usize {
        (self as usize + 1) % 10
    }

    pub fn has_events(self) -> bool {
        matches!(self.panes(), [Pane::Events(_)])
    }
}

impl Pane {
    /// Every category that the pane shows.
    pub fn categories(self) -> Vec<Category> {
        match self {
            Self::Map => vec![Category::Volcanoes, Category::Warnings, Category::Landslides],
            _ => self.category().map(Category::in_pane).unwrap_or_default(),
        }
    }

    /// The category after which the pane is named.
    pub fn category(self) -> Option<Category> {
        match self {
            Self::Volcanoes => Some(Category::Volcanoes),
            Self::Ash => Some(Category::Ash),
            Self::Warnings | Self::Map => Some(Category::Warnings),
            Self::Landslide => Some(Category::Landslides),
            Self::Events(category) => Some(category),
            Self::Changes | Self::History | Self::Places => None,
        }
    }
}
