//! JMA's scale of seismic intensity.

use crate::document::quake;
use crate::hazards::prelude::*;
use crate::telegram::earthquake::{Shaken, UNREPORTED};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Intensity {
    One,
    Two,
    Three,
    Four,
    /// JMA estimates 5- or more, but has no reading.
    Unreported,
    FiveLower,
    FiveUpper,
    SixLower,
    SixUpper,
    Seven,
}

use Intensity::*;

const CLASSES: [(Intensity, &str); 10] = [
    (One, "1"),
    (Two, "2"),
    (Three, "3"),
    (Four, "4"),
    (Unreported, "!5-"),
    (FiveLower, "5-"),
    (FiveUpper, "5+"),
    (SixLower, "6-"),
    (SixUpper, "6+"),
    (Seven, "7"),
];

impl Intensity {
    pub fn parse(class: &str) -> Option<Self> {
        CLASSES.iter().find(|it| it.1 == class).map(|it| it.0)
    }

    pub fn of(area: &Shaken) -> Option<Self> {
        let unreported = (area.condition.as_deref() == Some(UNREPORTED)).then_some(Unreported);
        area.max_int.as_deref().and_then(Self::parse).max(unreported)
    }

    /// As in DMDATA's JSON.
    pub fn class(self) -> &'static str {
        CLASSES[self as usize].1
    }

    pub fn reaches(self, threshold: Self) -> bool {
        self >= threshold || (self, threshold) == (Unreported, FiveLower)
    }

    pub fn urgency(self) -> Urgency {
        match self {
            One | Two | Three => Urgency::Low,
            Four => Urgency::Advisory,
            Unreported | FiveLower | FiveUpper => Urgency::Warning,
            SixLower | SixUpper => Urgency::Urgent,
            Seven => Urgency::Emergency,
        }
    }

    pub fn tone(self) -> Tone {
        self.urgency().tone()
    }

    pub fn words(self, lang: Lang) -> String {
        tr!(lang, "震度{}", "Intensity {}", quake::intensity(self.class(), lang))
    }
}
