//! A list of rows: its name, its pane, and what its rows are about.

use jiff::SignedDuration;

use super::List;
use crate::doc::Tone;
use crate::lang::Lang;

pub struct ListInfo {
    /// In Japanese and English.
    pub name: (&'static str, &'static str),
    /// The list in whose pane it shows.
    pub pane: List,
    pub subject: RowSubject,
    /// How long a telegram speaks for the present.
    pub lasts: SignedDuration,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RowSubject {
    Volcano,
    /// An area, and the row concerns nothing else.
    Area,
    /// An area on which a volcano bears.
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

impl List {
    pub fn name(self, lang: Lang) -> &'static str {
        lang.pick(self.info().name.0, self.info().name.1)
    }

    pub fn tone(self, level: u8) -> Tone {
        match self.info().subject == RowSubject::Volcano && self.info().pane == self {
            true => Tone::of_volcano(level),
            false => Tone::of_level(level),
        }
    }

    /// The lists that show in this one's pane.
    pub fn in_pane(self) -> Vec<Self> {
        Self::ALL.into_iter().filter(|list| list.info().pane == self).collect()
    }
}
