//! The truth: what is in force, as it changes. It knows nothing of the board's code.

use std::collections::{BTreeMap, BTreeSet};

/// A list, by its name in JSON, and a place.
pub type Target = (&'static str, &'static str);
/// The level of each subject that has anything in force.
pub type TrueLevels = BTreeMap<Target, u8>;

pub const CHIBA_TOWNS: [&str; 2] = ["市原市", "君津市"];
/// Tarumizu is beside Sakurajima; Kanoya is concerned only when it is named, and Makurazaki never.
pub const PLACES: [&str; 7] = ["市原市", "君津市", "館山市", "垂水市", "鹿屋市", "枕崎市", "桜島"];
pub const LISTS: [&str; 13] = [
    "volcanoes",
    "eruptions",
    "ash",
    "ashWarnings",
    "warnings",
    "landslides",
    "rivers",
    "bulletins",
    "tsunami",
    "earthquakes",
    "quakeAdvisories",
    "tornadoes",
    "typhoons",
];

/// Times are minutes. A level of 0 is nothing in force.
#[derive(Clone, Default)]
pub struct Truth {
    /// By town.
    pub rain: [u8; 2],
    pub landslide: [u8; 2],
    pub river: u8,
    /// The towns that the flood has threatened since it began.
    pub river_towns: BTreeSet<usize>,
    pub volcano: u8,
    /// Whether the volcano's warning names Kanoya.
    pub is_kanoya_warned: bool,
    /// Over Tarumizu.
    pub ash_warning: u8,
    /// The last eruption, and until when ash from it falls on Tarumizu.
    pub erupted: Option<i64>,
    pub ash_until: i64,
    /// When the bulletin for Ichihara was last issued.
    pub bulletin: Option<i64>,
    /// On the coast of Kagoshima's three towns, and the minute of the quake that caused it.
    pub tsunami: (u8, i64),
    /// When Ichihara was last shaken.
    pub quake: Option<i64>,
    pub megaquake: u8,
    /// Over Ichihara.
    pub tornado_until: i64,
    /// Whether a typhoon's gales are over Kagoshima.
    pub has_gales: bool,
}

impl Truth {
    pub fn levels(&self, minute: i64) -> TrueLevels {
        let mut levels = TrueLevels::new();
        for (index, town) in CHIBA_TOWNS.into_iter().enumerate() {
            levels.insert(("warnings", town), self.rain[index]);
            levels.insert(("landslides", town), self.landslide[index]);
            if self.river_towns.contains(&index) {
                levels.insert(("rivers", town), self.river);
            }
        }
        let has_erupted = self.erupted.is_some_and(|time| minute < time + 24 * 60);
        for place in ["桜島", "垂水市"].into_iter().chain(self.is_kanoya_warned.then_some("鹿屋市"))
        {
            levels.insert(("volcanoes", place), self.volcano);
            levels.insert(("eruptions", place), 2 * u8::from(has_erupted));
        }
        for place in ["桜島", "垂水市"] {
            levels.insert(("ashWarnings", place), self.ash_warning);
            levels.insert(("ash", place), 2 * u8::from(minute < self.ash_until));
        }
        let has_bulletin = self.bulletin.is_some_and(|time| minute < time + 3 * 60);
        levels.insert(("bulletins", "市原市"), 3 * u8::from(has_bulletin));
        for town in ["垂水市", "鹿屋市", "枕崎市"] {
            levels.insert(("tsunami", town), self.tsunami.0);
            levels.insert(("typhoons", town), 2 * u8::from(self.has_gales));
        }
        let was_shaken = self.quake.is_some_and(|time| minute < time + 24 * 60);
        levels.insert(("earthquakes", "市原市"), 3 * u8::from(was_shaken));
        levels.extend(PLACES[..6].iter().map(|town| (("quakeAdvisories", *town), self.megaquake)));
        levels.insert(("tornadoes", "市原市"), 2 * u8::from(minute < self.tornado_until));
        levels.retain(|_, level| *level > 0);
        levels
    }
}
