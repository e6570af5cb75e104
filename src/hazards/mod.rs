//! What every hazard answers, and the one list of them. A new hazard is a folder, and its lines here.

pub mod ash;
mod bulletin;
mod certainty;
mod digest;
mod earthquake;
mod episode;
mod known;
mod list;
mod megaquake;
mod moment;
mod notice;
mod place_page;
mod river;
mod row;
mod rows;
mod rules;
mod severity;
mod tornado;
mod tsunami;
mod types;
mod typhoon;
pub mod volcano;
pub mod warning;

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::doc::writer::Writer;
use crate::lang::Lang;
use crate::places::Place;
use crate::telegram::Telegram;

pub use crate::telegram::{Pair, Str as Text};
pub use certainty::{Coverage, GRACE, ListReception, Reception, Unconfirmed};
pub use digest::{Act, AreaKind, Contents, Digest, Id, VERSION};
pub use earthquake::Intensity;
pub use episode::{Episode, Step};
pub use list::{ListInfo, RowSubject};
pub use moment::Moment;
pub use place_page::{PlacePage, Spell};
pub use row::{Key, Row, json_name};
pub use rows::{Rows, Walk};
pub use rules::{Held, Prominence, Rules, TWIN_WINDOW, Words};
pub use severity::Severity;
pub use types::{Carrier, LONGEST_PAUSE, Reach, TelegramType, owner_of, type_of, types};
pub use volcano::LIST_TYPE as VOLCANO_LIST;
pub use warning::{ON_DEMAND, SUMMARY};

/// Ash comes before volcanoes, which concern the towns that their ash names; and tsunami before the quakes that cause them.
pub const HAZARDS: [&dyn Hazard; 11] = [
    &ash::Ash,
    &volcano::Volcanoes,
    &warning::WeatherWarnings,
    &river::Rivers,
    &bulletin::Bulletins,
    &tsunami::Tsunamis,
    &earthquake::Earthquakes,
    &megaquake::Megaquakes,
    &tornado::Tornadoes,
    &typhoon::Typhoons,
    &notice::Notices,
];

pub trait Hazard {
    fn types(&self) -> &'static [TelegramType];
    /// What it adds to the default of the `types` setting.
    fn downloads(&self) -> &'static [&'static str];
    fn carrier(&self) -> Carrier;
    /// What the board keeps of a telegram of one of its types. State comes from codes, never from prose.
    fn digest(&self, telegram: &Telegram) -> Option<Content>;
    /// What a cancellation without a body can still name.
    fn scope(&self, telegram: &Telegram) -> Text {
        telegram.head.event_id.clone().unwrap_or_default()
    }
    /// The words of the body by which History finds it.
    fn search_words<'a>(&self, _telegram: &'a Telegram, _content: &'a Content) -> Vec<&'a str> {
        Vec::new()
    }
    /// Adds its rows, and what else it makes of the episodes. Of two rows with one key the later stays.
    fn read(&self, known: &mut Known, rows: &mut Vec<Row>);
    /// What the lack of further rows in one of its lists means, in a place or else in the whole country.
    fn coverage(&self, known: &Known, list: List, place: Option<&Place>) -> Coverage {
        known.coverage_by_silence(list, place)
    }
    /// Whether a row of any hazard that is new or has risen only repeats another, so that it is no change.
    fn is_repeat(&self, _row: &Row, _before: &Rows, _after: &Rows) -> bool {
        false
    }
    /// Whether a feed that carries it has fallen silent for longer than JMA does.
    /// The feed was read at `read`, and its newest entry is of `listed`.
    fn is_overdue(&self, _known: &Known, _listed: Timestamp, _read: Timestamp) -> bool {
        false
    }
    /// What has not been heard on a list, in the places or else in the whole country.
    fn gaps(&self, _known: &Known, _list: List, _places: &[Place], _lang: Lang) -> Vec<String> {
        Vec::new()
    }
    /// The body of a telegram's page.
    fn page(&self, page: &mut Writer, telegram: &Telegram);
    /// What a telegram says of one city-level area beyond its bare kinds.
    fn area_detail(&self, _page: &mut Writer, _telegram: &Telegram, _area_code: &str) {}
    /// What a telegram expects in one city-level area, period by period.
    fn spells(&self, _telegram: &Telegram, _area_code: &str, _lang: Lang) -> Vec<Spell> {
        Vec::new()
    }
    /// Adds to a place's page what belongs to none of its rows.
    fn place_page(&self, _page: &mut PlacePage<'_>) {}
}

/// What the board keeps of a telegram.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Content {
    /// A type that the board does not read.
    Nothing,
    Levels(volcano::Levels),
    Marine(volcano::Marine),
    Eruption(volcano::Eruption),
    Ash(ash::AshForecast),
    AshWarnings(ash::AshWarnings),
    Warnings(warning::Warnings),
    Outlook(warning::Outlook),
    River(river::River),
    Bulletin(bulletin::Bulletin),
    Tsunami(tsunami::Tsunami),
    Quake(earthquake::Quake),
    Megaquake(megaquake::Assessment),
    Tornado(tornado::Advisory),
    Typhoon(typhoon::Analysis),
    Notice(notice::Notice),
}

impl Content {
    pub fn get(&self) -> Option<&dyn Contents> {
        Some(match self {
            Self::Nothing => return None,
            Self::Levels(it) => it,
            Self::Marine(it) => it,
            Self::Eruption(it) => it,
            Self::Ash(it) => it,
            Self::AshWarnings(it) => it,
            Self::Warnings(it) => it,
            Self::Outlook(it) => it,
            Self::River(it) => it,
            Self::Bulletin(it) => it,
            Self::Tsunami(it) => it,
            Self::Quake(it) => it,
            Self::Megaquake(it) => it,
            Self::Tornado(it) => it,
            Self::Typhoon(it) => it,
            Self::Notice(it) => it,
        })
    }
}

/// What a row has beyond its subject and kind.
/// The large ones are boxed, since a storm has tens of thousands of warnings' rows in memory.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Detail {
    Volcano(Box<volcano::LevelRow>),
    Eruption(Box<volcano::EruptionRow>),
    Ash(Box<ash::AshRow>),
    AshWarning(Box<ash::AshWarningRow>),
    Warning(warning::WarningRow),
    River(Box<river::RiverRow>),
    Bulletin(Box<bulletin::BulletinRow>),
    Tsunami(Box<tsunami::CoastRow>),
    Quake(Box<earthquake::QuakeRow>),
    Megaquake(megaquake::AdvisoryRow),
    Tornado(tornado::TornadoRow),
    Typhoon(Box<typhoon::TyphoonRow>),
}

impl Detail {
    pub fn get(&self) -> &dyn Words {
        match self {
            Self::Volcano(it) => &**it,
            Self::Eruption(it) => &**it,
            Self::Ash(it) => &**it,
            Self::AshWarning(it) => &**it,
            Self::Warning(it) => it,
            Self::River(it) => &**it,
            Self::Bulletin(it) => &**it,
            Self::Tsunami(it) => &**it,
            Self::Quake(it) => &**it,
            Self::Megaquake(it) => it,
            Self::Tornado(it) => it,
            Self::Typhoon(it) => &**it,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum List {
    Volcanoes,
    Eruptions,
    Ash,
    AshWarnings,
    Warnings,
    Landslides,
    Rivers,
    Bulletins,
    Tsunami,
    Earthquakes,
    QuakeAdvisories,
    Tornadoes,
    Typhoons,
}

impl List {
    pub const ALL: [Self; 13] = [
        Self::Volcanoes,
        Self::Eruptions,
        Self::Ash,
        Self::AshWarnings,
        Self::Warnings,
        Self::Landslides,
        Self::Rivers,
        Self::Bulletins,
        Self::Tsunami,
        Self::Earthquakes,
        Self::QuakeAdvisories,
        Self::Tornadoes,
        Self::Typhoons,
    ];

    pub fn info(self) -> &'static ListInfo {
        match self {
            Self::Volcanoes => &volcano::LEVELS,
            Self::Eruptions => &volcano::ERUPTIONS,
            Self::Ash => &ash::FORECASTS,
            Self::AshWarnings => &ash::WARNINGS,
            Self::Warnings => &warning::WARNINGS,
            Self::Landslides => &warning::LANDSLIDES,
            Self::Rivers => &river::LIST,
            Self::Bulletins => &bulletin::LIST,
            Self::Tsunami => &tsunami::LIST,
            Self::Earthquakes => &earthquake::LIST,
            Self::QuakeAdvisories => &megaquake::LIST,
            Self::Tornadoes => &tornado::LIST,
            Self::Typhoons => &typhoon::LIST,
        }
    }
}

/// The telegrams behind a board, and what the hazards make of them beside rows.
#[derive(Debug, Default)]
pub struct Known {
    pub now: Timestamp,
    pub reception: Reception,
    /// One for each stream, by the time of its newest step.
    pub episodes: Vec<Episode>,
    /// Every volcano heard of, by code.
    pub volcanoes: BTreeMap<Text, volcano::VolcanoState>,
    /// Forecasts in force, real ones first; if there is none, the last one.
    pub ash: Vec<ash::AshView>,
    /// Every warning area heard of, by code.
    pub heard: HashMap<Text, warning::Heard>,
    /// When the telegrams were issued whose news the newest summary has.
    pub summarised: BTreeSet<Timestamp>,
}

impl Known {
    /// The places heard of, whether or not they have a row.
    pub fn places(&self) -> impl Iterator<Item = &Pair> {
        self.heard.values().map(|it| &it.area).chain(self.volcanoes.values().map(|it| &it.volcano))
    }
}

/// The `[alarm]` settings by which a row's news is grave enough.
#[derive(Clone, Debug)]
pub struct Thresholds {
    /// The least alert level.
    pub level: u8,
    pub volcano_level: u8,
    pub eruption_flash: bool,
    pub eruptions: bool,
    pub ash_forecasts: bool,
    pub bulletins: bool,
    /// The least grade of tsunami, as a level.
    pub tsunami: u8,
    pub intensity: Option<Intensity>,
    pub quake_advisories: bool,
    pub tornadoes: bool,
}
