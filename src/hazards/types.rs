//! What a hazard says of its telegram types, for the board and for the sources.

use super::{HAZARDS, Hazard, List};

pub struct TelegramType {
    /// A range of codes with one title has only its letters.
    pub code: &'static str,
    /// The lists whose rows it sets.
    pub lists: &'static [List],
    pub reach: Reach,
    /// From before 2026, and saying less than its successor.
    pub is_old: bool,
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

impl TelegramType {
    pub const fn new(code: &'static str, lists: &'static [List], reach: Reach) -> Self {
        Self { code, lists, reach, is_old: false }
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
