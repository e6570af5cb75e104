//! Flags over the configuration file over the defaults, resolved once.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use jiff::Timestamp;

use super::args::{Flags, SourceFlags};
use super::{UsageError, tell};
use crate::alarm::Channel;
use crate::archive::Archive;
use crate::board::Board;
use crate::config::{self, Config, data_path};
use crate::engine::board_at;
use crate::hazards::Moment;
use crate::lang::{Lang, Phrase, tr};
use crate::log;
use crate::places::{self, Place, Places};
use crate::present::health;
use crate::text::fold;
use crate::time::shifted;

const MAX_REINDEXING: Duration = Duration::from_secs(2);

pub struct CommandContext {
    pub config: Config,
    pub lang: Lang,
    pub drill: bool,
    /// `None` if there is no log.
    pub log_level: Option<tracing::Level>,
    offline: bool,
}

impl CommandContext {
    pub fn new(flags: &Flags) -> Result<Self> {
        let file = flags.config.as_deref();
        let lang = config::language(flags.lang, file);
        let mut config = Config::load(file).map_err(|error| UsageError(error.text(lang).into()))?;
        config.db = flags.db.clone().or(config.db);
        config.sources.poll = flags.poll.unwrap_or(config.sources.poll);
        config.screen.ascii |= flags.ascii;
        config.screen.wall |= flags.wall;
        config.screen.mouse &= !flags.no_mouse;
        let lang = flags.lang.or(config.lang).unwrap_or(lang);
        let log_level = log::level(flags.verbose).map_err(|it| UsageError(it.text(lang).into()))?;
        Ok(Self { config, lang, drill: flags.drill, log_level, offline: flags.offline })
    }

    /// Decides which sources to run.
    pub fn with_sources(mut self, flags: impl IntoIterator<Item = SourceFlags>) -> Result<Self> {
        let db = std::path::absolute(self.db()?)?;
        let sources = &mut self.config.sources;
        let (watch, feeds): (Vec<_>, Vec<_>) =
            flags.into_iter().map(|flags| (flags.watch, flags.feed)).unzip();
        let (watch, feeds) = (watch.concat(), feeds.concat());
        if !(watch.is_empty() && feeds.is_empty()) {
            sources.drop_sources();
            (sources.watch, sources.feeds) = (watch, feeds);
        } else if !sources.names_a_source() {
            sources.use_jma();
            sources.watches_default_inbox = true;
            // The feeds work without the inbox, so its lack is only a warning.
            match make_default_inbox() {
                Ok(inbox) => sources.watch.push(inbox),
                Err(cause) => {
                    let warning = Phrase::new(
                        "既定の受信フォルダーは監視しません",
                        "the default drop folder is not watched",
                    );
                    tell(warning.because(cause).text(self.lang));
                }
            }
        }
        if self.offline {
            sources.go_offline();
        }
        sources.archive = Some(db);
        sources.check().map_err(|error| UsageError(error.text(self.lang).into()))?;
        Ok(self)
    }

    pub fn channels(&self) -> Result<Vec<Channel>> {
        Ok(Channel::all(&self.config.alarm, &self.config.places.mine)
            .map_err(|error| UsageError(error.text(self.lang).into()))?)
    }

    pub fn db(&self) -> Result<PathBuf> {
        self.config.db.clone().map_or_else(|| Ok(data_path("archive.db")?), Ok)
    }

    pub fn open(&self) -> Result<Archive> {
        Ok(Archive::open(&self.db()?)?)
    }

    /// For the commands that only read, and so make no archive.
    pub fn open_existing(&self) -> Result<Archive> {
        let path = self.db()?;
        if path.try_exists().unwrap_or(true) {
            return self.open();
        }
        tell(tr!(
            self.lang,
            "{}: アーカイブがありません。空のものとして答えます",
            "{}: there is no such archive; this is the answer of an empty one",
            path.display()
        ));
        Ok(Archive::empty(&path)?)
    }

    /// For a question about the past from `since` on. After an upgrade, re-indexing is continued for
    /// a moment, which is enough for a small archive. A note says if the index is still incomplete.
    pub fn open_for_past(&self, since: Option<Timestamp>) -> Result<Archive> {
        let (mut archive, began) = (self.open_existing()?, Instant::now());
        // An archive that cannot be written can still answer.
        while began.elapsed() < MAX_REINDEXING && archive.catch_up().unwrap_or(false) {}
        let earliest = since.map(|since| shifted(since, -Archive::SHORT_LIVED_WINDOW));
        if let Some(reach) = archive.reindexed_since()?.filter(|reach| Some(*reach) >= earliest) {
            let note = health::reindexing(reach, self.lang);
            tell(tr!(
                self.lang,
                "{note}。続きはモニターか `hinomi follow` が行います",
                "{note}. A monitor or `hinomi follow` does the rest"
            ));
        }
        Ok(archive)
    }

    /// The places of `--area`, where a river stands for its towns.
    pub fn places(
        &self,
        queries: &[String],
        archive: &mut Archive,
        moment: Moment,
    ) -> Result<Places> {
        let mut places = Vec::new();
        for query in queries {
            let (towns, lang) = (archive.towns_of_river(query, self.drill)?, self.lang);
            match places::resolve(query) {
                Ok(place) => {
                    other_meaning(query, &place, &towns, lang).inspect(|note| tell(note));
                    places.push(place);
                }
                Err(_) if !towns.is_empty() => places.extend(towns),
                Err(error) => {
                    let unlisted = unlisted(query, &board_at(archive, moment)?);
                    places.push(unlisted.ok_or_else(|| UsageError(error.message(lang)))?);
                }
            }
        }
        Ok(Places::only(places).or_everywhere())
    }
}

fn make_default_inbox() -> Result<PathBuf, Phrase> {
    let inbox = data_path("inbox")?;
    match std::fs::create_dir_all(&inbox) {
        Ok(()) => Ok(inbox),
        Err(error) => Err(Phrase::verbatim(inbox.display().to_string()).because(error)),
    }
}

/// A note for a query that also names a river, or is also a municipality's code.
fn other_meaning(query: &str, place: &Place, river_towns: &[Place], lang: Lang) -> Option<String> {
    let (other, spelling) = match (places::hidden_by_code(query), river_towns.first()) {
        (Some(town), _) => (town.label(lang), town.code().to_owned()),
        (None, None) => return None,
        (None, Some(town)) => {
            let home = places::prefectures().iter().find(|it| town.is_in(it))?;
            (tr!(lang, "河川", "the river"), format!("{}{query}", home.ja))
        }
    };
    Some(tr!(
        lang,
        "「{query}」は {} として扱います。{other}のことなら「{spelling}」と指定してください",
        "\"{query}\" is taken as {}; for {other}, give \"{spelling}\"",
        place.label(lang)
    ))
}

/// A place that the tables lack is found under the name that the board's telegrams give it.
fn unlisted(query: &str, board: &Board) -> Option<Place> {
    let named = board.unlisted_places().into_iter().find(|pair| {
        let short = places::area_name(&pair.code, &pair.name, Lang::Ja);
        [&short, pair.name.as_str(), &pair.code].map(fold).contains(&fold(query.trim()))
    });
    named.map(|pair| Place::Area(pair.code.to_string()))
}

/// The bar is hidden where standard error is not a terminal.
pub fn progress_bar(total: u64, label: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{wide_bar}] {pos}/{len} {eta}")
        .map(|style| style.progress_chars("=> "));
    ProgressBar::new(total)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(label)
}
