//! A category of rows: its name, its pane, and what its rows are about.

use jiff::SignedDuration;

use super::Category;
use crate::lang::Lang;

pub struct CategoryInfo {
    /// In Japanese and English.
    pub name: (&'static str, &'static str),
    /// The category whose pane shows these rows.
    pub pane: Category,
    pub subject: RowSubject,
    /// How long a telegram confirms its rows, and how long reception must be unbroken for an all-clear.
    pub lasts: SignedDuration,
    pub flags: &'static [CategoryFlag],
}

/// A property of all the rows of a category.
#[derive(Clone, Copy, PartialEq)]
pub enum CategoryFlag {
    /// A row applies to every area.
    Nationwide,
    /// A row reports something that happened at its [`super::Rules::time`], and not a state.
    Occurrence,
    /// A row's expiry gets no mark.
    ExpiresQuietly,
    /// A telegram says whether a level begins with it or continues.
    StatesOnset,
    /// A new row may only repeat a weather warning of its areas.
    RepeatsWarnings,
    /// A row's telegram has details for [`super::Hazard::area_detail`].
    HasAreaDetail,
    /// A row colours its areas on the map of warnings.
    OnWarningMap,
    /// The screen lists a row's areas after its name.
    ListsAreas,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RowSubject {
    Volcano,
    /// An area, and the row concerns nothing else.
    Area,
    /// An area that a volcano affects.
    AreaUnderVolcano,
    /// Something that spans areas.
    Event,
}

impl RowSubject {
    pub fn is_area(self) -> bool {
        matches!(self, Self::Area | Self::AreaUnderVolcano)
    }

    pub fn is_volcanic(self) -> bool {
        matches!(self, Self::Volcano | Self::AreaUnderVolcano)
    }
}

impl Category {
    pub fn name(self, lang: Lang) -> &'static str {
        lang.pick(self.info().name.0, self.info().name.1)
    }

    pub fn has(self, flag: CategoryFlag) -> bool {
        self.info().flags.contains(&flag)
    }

    /// The categories that show in this category's pane.
    pub fn in_pane(self) -> Vec<Self> {
        Self::ALL.into_iter().filter(|category| category.info().pane == self).collect()
    }
}
