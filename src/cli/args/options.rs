//! The options of the commands that have many.

use std::path::PathBuf;

use clap::Args;
use jiff::Timestamp;

use crate::alarm::Service;
use crate::export::SaveFormat;
use crate::present::report::Format;
use crate::time;

#[derive(Debug, Default, PartialEq, Args)]
pub struct SetupArgs {
    /// Add a prefecture, municipality, volcano or river to your places, and alarm for those only
    #[arg(long, value_name = "PLACE")]
    pub place: Vec<String>,
    /// Send alarms to this service
    #[arg(long, value_name = "KIND", ignore_case = true)]
    pub channel: Option<Service>,
    /// The channel's address; for email, its server
    #[arg(long, value_name = "URL")]
    pub url: Option<String>,
    /// Read that address from a file, to keep it out of the shell's history
    #[arg(long, value_name = "FILE")]
    pub url_file: Option<PathBuf>,
    /// For email: the sender
    #[arg(long, value_name = "ADDRESS")]
    pub from: Option<String>,
    /// For email: a recipient
    #[arg(long, value_name = "ADDRESS")]
    pub to: Vec<String>,
    /// For email: who logs in [default: the sender]
    #[arg(long, value_name = "NAME")]
    pub user: Option<String>,
    /// For email: read the password from this file
    #[arg(long, value_name = "FILE")]
    pub password_file: Option<PathBuf>,
    /// Show alarms as desktop notifications too
    #[arg(long)]
    pub desktop: bool,
    /// Send a test alarm after saving
    #[arg(long)]
    pub test: bool,
}

#[derive(Debug, Args)]
pub struct ReportArgs {
    /// The start of the period [default: 12 hours before its end]
    #[arg(long, value_name = "TIME", value_parser = time::parse)]
    pub since: Option<Timestamp>,
    /// The end of the period; a date alone includes that day [default: now]
    #[arg(long, value_name = "TIME", value_parser = time::parse_end)]
    pub until: Option<Timestamp>,
    /// Only this prefecture, municipality, volcano, river or site: a name, kana, romaji or a code
    #[arg(long, value_name = "PLACE")]
    pub area: Vec<String>,
    /// The format of the report
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    pub format: Format,
}

#[derive(Debug, Args)]
pub struct StatusArgs {
    /// As one JSON object
    #[arg(long, conflicts_with = "csv")]
    pub json: bool,
    /// As CSV for Excel
    #[arg(long)]
    pub csv: bool,
    /// The board as it stood then
    #[arg(long, value_name = "TIME", value_parser = time::parse)]
    pub at: Option<Timestamp>,
    /// Only this prefecture, municipality, volcano, river or site: a name, kana, romaji or a code
    #[arg(long, value_name = "PLACE")]
    pub area: Vec<String>,
    /// Exit with 3 if the board is stale, or nothing feeds the archive
    #[arg(long, conflicts_with = "at")]
    pub check: bool,
}

#[derive(Debug, Args)]
pub struct HistoryArgs {
    /// As JSON Lines
    #[arg(long)]
    pub json: bool,
    /// Only this type, such as VFVO50; a beginning, such as VPWW; or "unreadable"
    #[arg(long = "type", value_name = "TYPE", value_delimiter = ',')]
    pub types: Vec<String>,
    /// Only telegrams that name this prefecture, municipality or volcano, or this river's or site's towns
    #[arg(long, value_name = "PLACE")]
    pub area: Vec<String>,
    /// Only from this time on
    #[arg(long, value_name = "TIME", value_parser = time::parse)]
    pub since: Option<Timestamp>,
    /// Only up to this time; a date alone includes that day
    #[arg(long, value_name = "TIME", value_parser = time::parse_end)]
    pub until: Option<Timestamp>,
    /// Only telegrams with all of these words
    #[arg(long, value_name = "TEXT")]
    pub search: Vec<String>,
    /// At most this many
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
    /// Save the telegrams instead: as one JSON Lines file, or as a folder of originals
    #[arg(long, value_name = "FORMAT", conflicts_with = "json")]
    pub save: Option<SaveFormat>,
    /// Where to save them [default: the working folder]
    #[arg(long, value_name = "DIR", requires = "save")]
    pub out: Option<PathBuf>,
}
