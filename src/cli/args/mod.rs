//! The command line's grammar. The help, the completions and the man page all come from here.
//! The Japanese help is in `help/japanese.rs`.

mod options;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use jiff::Timestamp;

pub use self::options::{HistoryArgs, ReportArgs, SetupArgs, StatusArgs};
use crate::lang::{Lang, Phrase};
use crate::time;

/// A terminal monitor for the Japan Meteorological Agency's disaster telegrams.
///
/// Without a command it runs the monitor; press ? there for the keys. With no source named anywhere
/// it reads JMA's feeds and the folder "inbox" in its data folder. It is not an official warning channel.
#[derive(Debug, Parser)]
#[command(name = "hinomi", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub sources: SourceFlags,
    #[command(flatten)]
    pub flags: Flags,
}

const AFTER_HELP: &str = "Times are JST unless they say otherwise: \"2026-08-13 20:00\", \"2026/8/13 20:00\", R8.8.13 or RFC 3339; or 30m, 1h or 2d before now.
Exit status: 0; 1 if some input was refused or the work failed; 2 for wrong usage; 3 for a failed `status --check`.";

fn seconds(text: &str) -> Result<u64, Phrase> {
    let seconds = text.parse().ok().filter(|seconds| (1..=86_400).contains(seconds));
    seconds
        .ok_or_else(|| Phrase::new("1〜86400 の秒数を指定してください", "give 1 to 86400 seconds"))
}

#[derive(Debug, Default, Args)]
pub struct SourceFlags {
    /// Watch a drop folder. Sources given as flags replace the configured ones
    #[arg(long, value_name = "DIR")]
    pub watch: Vec<PathBuf>,
    /// Poll an Atom feed
    #[arg(long, value_name = "URL")]
    pub feed: Vec<String>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Options for every command")]
pub struct Flags {
    /// The archive [default: hinomi/archive.db in the data folder]
    #[arg(long, global = true, value_name = "FILE")]
    pub db: Option<PathBuf>,
    /// The configuration [default: see `hinomi config`]
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// The language [default: from the locale]
    #[arg(long, global = true, ignore_case = true)]
    pub lang: Option<Lang>,
    /// Use no network source
    #[arg(long, global = true)]
    pub offline: bool,
    /// Show the board of drills and tests instead of the real one
    #[arg(long, global = true)]
    pub drill: bool,
    /// Seconds between two readings of a feed [default: 60]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub poll: Option<u64>,
    /// Avoid characters that East Asian terminals may draw double width
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long, global = true)]
    pub no_mouse: bool,
    /// For a display that nobody touches: open on your places, let marks fade, and turn pages
    #[arg(long, global = true)]
    pub wall: bool,
    /// Log what is fetched, stored and changed, and why each change did or did not alarm
    #[arg(long, global = true)]
    pub verbose: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Choose the language, your places and where alarms go, and save the configuration
    Setup(SetupArgs),
    /// Run the monitor on a built-in drill, offline, with a throw-away archive
    Demo,
    /// Print telegrams as DMDATA's JSON, one line each
    Convert {
        /// Files, folders, zip or gzip archives; - is standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Indent the JSON
        #[arg(long)]
        pretty: bool,
        /// Write one file for each telegram into this folder
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Add telegrams to the archive, without raising alarms
    Import {
        /// Files, folders, zip or gzip archives; - is standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Print what is in force
    Status(StatusArgs),
    /// Write the handover: what is in force, each change, and any doubt about reception
    Report(ReportArgs),
    /// List archived telegrams, newest first
    History(HistoryArgs),
    /// Print one telegram
    Show {
        /// Its id, or the start of it
        id: String,
        /// As DMDATA's JSON
        #[arg(long, conflicts_with = "raw")]
        json: bool,
        /// The original bytes
        #[arg(long)]
        raw: bool,
    },
    /// Receive, archive and raise alarms without a screen; print one JSON line per change
    Follow(SourceFlags),
    /// Remove old telegrams, but never one that is still in force
    Prune {
        /// Remove what is older than this
        #[arg(long, value_name = "TIME", value_parser = time::parse)]
        before: Timestamp,
    },
    /// Copy the archive, even while it is in use
    Backup {
        /// The copy. An earlier backup of this name is replaced
        file: PathBuf,
    },
    /// Verify every original against its id, and look for damage in the archive
    Check {
        /// Save all that can be read as a new archive
        #[arg(long, value_name = "FILE")]
        salvage: Option<PathBuf>,
    },
    /// List the alarms, newest first, and what each channel did with them
    Alarms {
        /// As JSON Lines
        #[arg(long)]
        json: bool,
        /// At most this many
        #[arg(long, value_name = "N")]
        limit: Option<usize>,
    },
    /// Send a test alarm through the bell and every configured channel
    AlarmTest,
    /// Print the commented default configuration, and where the file goes
    Config,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}
