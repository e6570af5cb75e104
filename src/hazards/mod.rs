//! The hazards, one folder each, and the list that joins them to the rest of the program.

pub mod ash;
mod bulletin;
mod certainty;
mod digest;
mod earthquake;
mod episode;
mod hazard;
mod known;
mod level;
mod list;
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
#[cfg(test)]
mod tests;
mod tornado;
mod tsunami;
mod types;
mod typhoon;
pub mod volcano;
pub mod warning;
mod weather_information;

pub use crate::telegram::{CodeName, Str as Text};
pub use certainty::{Coverage, GRACE, ListReception, Reception, Unconfirmed};
pub use digest::{Act, AreaKind, Digest, Id, PayloadRules, VERSION};
pub use earthquake::Intensity;
pub use episode::{Episode, Step};
pub use hazard::Hazard;
pub use known::Known;
pub use level::{Level, Scale, Urgency};
pub use list::{ListFlag, ListInfo, RowSubject};
pub use moment::Moment;
pub use place_page::{PlacePage, RiskPeriod};
pub use row::{Key, Row, json_name};
pub use row_text::{Medium, RowText};
pub use rows::{MergeCursor, Rows};
pub use rules::{COUNTERPART_WINDOW, Difference, LevelInTelegram, Prominence, Rules, Thresholds};
pub use severity::Severity;
pub use types::{Carrier, Reach, TelegramType, Telegrams, owner_of, type_of, types};
pub use volcano::LIST_TYPE as VOLCANO_LIST;
pub use warning::{ON_DEMAND, SUMMARY};

// A hazard can read the rows of the hazards above it: ash reads the volcanoes', and quakes the tsunami's.
// The variants' names are in stored changes and in JSON, and a stored `Content` is tagged by its position,
// so add a hazard at the end. Box a large row type: a storm has tens of thousands of rows in memory.
registry::hazards! {
    volcano::Volcanoes {
        content: [Levels(Levels), Marine(Marine), Eruption(Eruption)],
        rows: [Volcano(Box<volcano::LevelRow>), Eruption(Box<volcano::EruptionRow>)],
        lists: [Volcanoes = LEVELS, Eruptions = ERUPTIONS]
    }
    ash::Ash {
        content: [Ash(AshForecast), AshWarnings(AshWarnings)],
        rows: [Ash(Box<ash::AshRow>), AshWarning(Box<ash::AshWarningRow>)],
        lists: [Ash = FORECASTS, AshWarnings = WARNINGS]
    }
    warning::WeatherWarnings {
        content: [Warnings(Warnings), Outlook(Outlook)],
        rows: [Warning(warning::WarningRow)],
        lists: [Warnings = WARNINGS, Landslides = LANDSLIDES]
    }
    river::Rivers { content: [River(River)], rows: [River(Box<river::RiverRow>)], lists: [Rivers = LIST] }
    bulletin::Bulletins { content: [Bulletin(Bulletin)], rows: [Bulletin(Box<bulletin::BulletinRow>)], lists: [Bulletins = LIST] }
    tsunami::Tsunamis { content: [Tsunami(Tsunami)], rows: [Tsunami(Box<tsunami::CoastRow>)], lists: [Tsunami = LIST] }
    earthquake::Earthquakes { content: [Quake(Quake)], rows: [Quake(Box<earthquake::QuakeRow>)], lists: [Earthquakes = LIST] }
    megaquake::Megaquakes { content: [Megaquake(Assessment)], rows: [Megaquake(megaquake::AdvisoryRow)], lists: [QuakeAdvisories = LIST] }
    tornado::Tornadoes { content: [Tornado(Advisory)], rows: [Tornado(tornado::TornadoRow)], lists: [Tornadoes = LIST] }
    typhoon::Typhoons { content: [Typhoon(Analysis)], rows: [Typhoon(Box<typhoon::TyphoonRow>)], lists: [Typhoons = LIST] }
    weather_information::WeatherInformation { content: [WeatherInformation(Article)], rows: [], lists: [] }
}
