//! What a hazard says of its telegram types, for the board and for the sources.

use jiff::SignedDuration;

use super::{HAZARDS, Hazard, List};

pub struct TelegramType {
    /// A range of codes with one title has only its letters.
    pub code: &'static str,
    /// The lists whose rows it sets.
    pub lists: &'static [List],
    pub reach: Reach,
    /// From before 2026, and saying less than its successor.
    pub is_old: bool,
    /// Whether it is known to travel with its hazard's [`Carrier`]. If not, a feed proves it only by listing it.
    pub is_with_carrier: bool,
    /// The days that a first start searches for it, if more than for the rest of its carrier.
    pub look_back_days: Option<i64>,
    /// How many of one event's newest telegrams are enough, if not all are needed.
    pub enough_per_event: Option<usize>,
}

/// Which of a listing's telegrams can still bear on the board. The numbers are hours.
#[derive(Clone, Copy)]
pub enum Reach {
    /// Any: a listing does not tell which of them replace which.
    Lasting,
    Within(i64),
    /// The newest of its forecast area, however old; where that cannot be told, a day's.
    Newest,
    NewestOrWithin(i64),
    NewestAndWithin(i64),
}

/// The feed of volcanoes and quakes has not been seen to pause for over three hours.
pub const LONGEST_PAUSE: SignedDuration = SignedDuration::from_hours(4);

/// The company in which a hazard's telegrams travel.
#[derive(Clone, Copy, PartialEq)]
pub struct Carrier {
    /// A feed that has listed a type that starts with this carries them all.
    pub proof: &'static str,
    /// DMDATA's.
    pub classification: &'static str,
}

impl Carrier {
    pub const VOLCANO: Self = Self { proof: "VFVO", classification: "telegram.volcano" };
    pub const EARTHQUAKE: Self = Self { proof: "VXSE", classification: "telegram.earthquake" };
    pub const WEATHER: Self = Self { proof: "VPWW", classification: "telegram.weather" };
}

impl TelegramType {
    pub const fn new(code: &'static str, lists: &'static [List], reach: Reach) -> Self {
        Self {
            code,
            lists,
            reach,
            is_old: false,
            is_with_carrier: true,
            look_back_days: None,
            enough_per_event: None,
        }
    }

    pub const fn apart(self) -> Self {
        Self { is_with_carrier: false, ..self }
    }

    pub const fn looking_back(self, days: i64) -> Self {
        Self { look_back_days: Some(days), ..self }
    }

    pub const fn old(self) -> Self {
        Self { is_old: true, ..self }
    }
}

pub fn types() -> impl Iterator<Item = &'static TelegramType> {
    HAZARDS.into_iter().flat_map(|hazard| hazard.types())
}

pub fn type_of(code: &str) -> Option<&'static TelegramType> {
    types().find(|it| code.starts_with(it.code))
}

pub fn owner_of(code: &str) -> Option<&'static dyn Hazard> {
    HAZARDS.into_iter().find(|hazard| hazard.types().iter().any(|it| it.code == code))
}

impl List {
    pub fn owner(self) -> &'static dyn Hazard {
        let sets_it =
            |hazard: &&dyn Hazard| hazard.types().iter().any(|it| it.lists.contains(&self));
        HAZARDS.into_iter().find(sets_it).expect("every list has a type")
    }
}
