//! The hazards, one folder each, and the list that joins them to the rest of the program.

pub mod ash;
mod board_context;
mod bulletin;
mod category;
mod certainty;
mod earthquake;
mod extract;
mod hazard;
mod level;
mod megaquake;
mod moment;
mod place_page;
mod prelude;
mod registry;
mod river;
mod row;
mod row_text;
mod rows;
mod rules;
mod severity;
mod shared_name;
mod stream_history;
#[cfg(test)]
mod tests;
mod tornado;
mod tsunami;
mod types;
mod typhoon;
pub mod volcano;
pub mod warning;
mod weather_information;

pub use crate::places::prefecture_code;
pub use crate::telegram::{CodeName, Str as Text};
pub use board_context::BoardContext;
pub use category::{CategoryFlag, CategoryInfo, RowSubject};
pub use certainty::{CategoryReception, Coverage, GRACE, Reception, Unconfirmed};
pub use earthquake::Intensity;
pub use extract::{AreaKind, ByPrefecture, Extract, Id, InfoType, PayloadRules, VERSION};
pub use hazard::Hazard;
pub use level::{Level, Scale, Urgency};
pub use moment::Moment;
pub use place_page::{PlacePage, RiskPeriod};
pub use row::{Row, RowKey, json_name};
pub use row_text::{Medium, RowText};
pub use rows::{MergeCursor, Rows};
pub use rules::{COUNTERPART_WINDOW, Difference, LevelInTelegram, Prominence, Rules, Thresholds};
pub use severity::Severity;
pub use shared_name::SharedName;
pub use stream_history::{Revision, StreamHistory};
pub use types::{BackfillWindow, FeedGroup, TelegramType, Telegrams, owner_of, type_of, types};
pub use volcano::LIST_TYPE as VOLCANO_LIST;
pub use warning::{ON_DEMAND, SUMMARY};

// A hazard can read the rows of the hazards above it: ash reads the volcanoes', and quakes the tsunami's.
// The variants' names are in stored changes and in JSON, and a stored `Payload` is tagged by its position,
// so add a hazard at the end. Box a large row type: a storm has tens of thousands of rows in memory.
registry::hazards! {
    volcano::Volcanoes {
        payloads: [Levels(Levels), Marine(Marine), Eruption(Eruption)],
        rows: [Volcano(Box<volcano::LevelRow>), Eruption(Box<volcano::EruptionRow>)],
        categories: [Volcanoes = LEVELS, Eruptions = ERUPTIONS]
    }
    ash::Ash {
        payloads: [Ash(AshForecast), AshWarnings(AshWarnings)],
        rows: [Ash(Box<ash::AshRow>), AshWarning(Box<ash::AshWarningRow>)],
        categories: [Ash = FORECASTS, AshWarnings = WARNINGS]
    }
    warning::WeatherWarnings {
        payloads: [Warnings(Warnings), Outlook(Outlook)],
        rows: [Warning(warning::WarningRow)],
        categories: [Warnings = WARNINGS, Landslides = LANDSLIDES]
    }
    river::Rivers { payloads: [River(River)], rows: [River(Box<river::RiverRow>)], categories: [Rivers = CATEGORY] }
    bulletin::Bulletins { payloads: [Bulletin(Bulletin)], rows: [Bulletin(Box<bulletin::BulletinRow>)], categories: [Bulletins = CATEGORY] }
    tsunami::Tsunamis { payloads: [Tsunami(Tsunami)], rows: [Tsunami(Box<tsunami::CoastRow>)], categories: [Tsunami = CATEGORY] }
    earthquake::Earthquakes { payloads: [Quake(Quake)], rows: [Quake(Box<earthquake::QuakeRow>)], categories: [Earthquakes = CATEGORY] }
    megaquake::Megaquakes { payloads: [Megaquake(Assessment)], rows: [Megaquake(Box<megaquake::AdvisoryRow>)], categories: [QuakeAdvisories = CATEGORY] }
    tornado::Tornadoes { payloads: [Tornado(Advisory)], rows: [Tornado(Box<tornado::TornadoRow>)], categories: [Tornadoes = CATEGORY] }
    typhoon::Typhoons { payloads: [Typhoon(Analysis)], rows: [Typhoon(Box<typhoon::TyphoonRow>)], categories: [Typhoons = CATEGORY] }
    weather_information::WeatherInformation { payloads: [WeatherInformation(Article)], rows: [], categories: [] }
}
