//! Flags over the configuration file over the defaults, resolved once.

use std::collections::BTreeSet;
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
use crate::hazards::{Extract, Moment};
use crate::lang::{Lang, Phrase, tr};
use crate::log;
use crate::places::{self, Place, PlaceError, Places, Site};
use crate::present::health;
use crate::text::fold;
use crate::time::shifted;

const MAX_REINDEXING: Duration = Duration::from_secs(2);
const SITES_SUGGESTED: usize = 5;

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
        self.tell_of_unlisted_rivers();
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
        let earliest = since.map(|since| shifted(since, -Extract::SHORT_LIVED_WINDOW));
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

    /// The places of `--area`, where a river stands for its towns, and a site for its place.
    pub fn places(
        &self,
        queries: &[String],
        archive: &mut Archive,
        moment: Moment,
    ) -> Result<Places> {
        let mut places = Vec::new();
        for query in queries {
            let (towns, lang) = (archive.towns_of_river(query, self.drill)?, self.lang);
            let sites = places::sites_named(self.config.places.sites(), query);
            match places::resolve(query) {
                Ok(place) => {
                    site_elsewhere(query, &place, &sites, lang).inspect(|note| tell(note));
                    other_meaning(query, &place, &towns, lang).inspect(|note| tell(note));
                    places.push(place);
                }
                Err(_) if !towns.is_empty() => places.extend(towns),
                Err(_) if !sites.is_empty() => {
                    for Site { place, .. } in sites {
                        let towns = match place {
                            Place::River(river) => {
                                archive.towns_of_river(river.spelling(), self.drill)?
                            }
                            _ => Vec::new(),
                        };
                        places.extend(if towns.is_empty() { vec![place.clone()] } else { towns });
                    }
                }
                Err(error) => {
                    let unlisted = unlisted(query, &board_at(archive, moment)?);
                    places.push(unlisted.ok_or_else(|| self.unknown_area(query, &error))?);
                }
            }
        }
        Ok(Places::only(places).or_everywhere())
    }

    fn unknown_area(&self, query: &str, error: &PlaceError) -> UsageError {
        let (message, lang) = (error.message(self.lang), self.lang);
        let sites = places::sites_like(self.config.places.sites(), query);
        let names = Vec::from_iter(sites.iter().take(SITES_SUGGESTED).map(|site| &*site.name));
        UsageError(match names.join(lang.pick("、", "; ")) {
            none if none.is_empty() => message,
            names => tr!(lang, "{message}。近い拠点: {names}", "{message}. Similar sites: {names}"),
        })
    }

    /// A name that was taken as a river only because it ends like one may be a mistake.
    fn tell_of_unlisted_rivers(&self) {
        let Config { places, alarm, .. } = &self.config;
        let of_channels = alarm.channel.iter().flat_map(|it| it.places.iter().flatten());
        let configured = places.configured();
        for place in BTreeSet::from_iter(configured.iter().chain(&alarm.places).chain(of_channels))
        {
            if matches!(place, Place::River(river) if !river.is_listed()) {
                tell(tr!(
                    self.lang,
                    "「{}」は河川として扱いますが、洪水予報のある河川の一覧にはありません。この名前の洪水予報だけが対象になります",
                    "\"{}\" is taken as a river, though it is not known to have flood forecasts. Only a forecast of that name will count",
                    place.code()
                ));
            }
        }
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

/// A note for a place's name that is also the name of a site with another place.
fn site_elsewhere(query: &str, place: &Place, sites: &[&Site], lang: Lang) -> Option<String> {
    let site = sites.iter().find(|site| site.place != *place)?;
    let code = site.place.code();
    Some(tr!(
        lang,
        "「{query}」は {} として扱います。同じ名前の拠点のことなら「{code}」と指定してください",
        "\"{query}\" is taken as {}; for the site of that name, give \"{code}\"",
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

#[test]
fn the_flag_or_the_file_makes_a_wall_display() {
    use clap::Parser;
    let is_wall = |text: &str, flags: &[&str]| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let args = [&["hinomi", "--config", file.path().to_str().unwrap()], flags].concat();
        CommandContext::new(&super::args::Cli::parse_from(args).flags).unwrap().config.screen.wall
    };
    assert!(is_wall("", &["--wall"]) && is_wall("screen.wall = true", &[]) && !is_wall("", &[]));
}
