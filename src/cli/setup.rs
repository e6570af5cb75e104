//! Flags over the configuration file over the defaults, resolved once.

use std::path::PathBuf;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use super::args::{Flags, SourceFlags};
use super::{Usage, tell};
use crate::alarm::Channel;
use crate::archive::Archive;
use crate::board::Board;
use crate::config::{Config, data_folder};
use crate::lang::{Lang, tr};
use crate::places::{self, Place};
use crate::text::fold;

pub struct Setup {
    pub config: Config,
    pub lang: Lang,
    pub drill: bool,
    offline: bool,
}

impl Setup {
    pub fn new(flags: &Flags) -> Result<Self> {
        let mut config =
            Config::load(flags.config.as_deref()).map_err(|error| Usage(format!("{error:#}")))?;
        config.db = flags.db.clone().or(config.db);
        config.sources.poll = flags.poll.unwrap_or(config.sources.poll);
        config.screen.ascii |= flags.ascii;
        config.screen.mouse &= !flags.no_mouse;
        let lang = flags.lang.or(config.lang).unwrap_or_else(Lang::from_locale);
        Ok(Self { config, lang, drill: flags.drill, offline: flags.offline })
    }

    /// Settles which sources to run.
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
            sources.watches_spare = true;
            // Without a home to make it in, the feeds alone will do.
            let inbox = data_folder().ok().map(|folder| folder.join("inbox"));
            sources.watch.extend(inbox.filter(|inbox| std::fs::create_dir_all(inbox).is_ok()));
        }
        if self.offline {
            sources.go_offline();
        }
        sources.ignore = vec![db];
        sources.check().map_err(|error| Usage(error.to_string()))?;
        Ok(self)
    }

    pub fn channels(&self) -> Result<Vec<Channel>> {
        Ok(Channel::all(&self.config.alarm, &self.config.places.mine)
            .map_err(|error| Usage(format!("{error:#}")))?)
    }

    pub fn db(&self) -> Result<PathBuf> {
        self.config.db.clone().map_or_else(|| Ok(data_folder()?.join("archive.db")), Ok)
    }

    pub fn open(&self) -> Result<Archive> {
        let mut bar = None;
        let archive = Archive::open_with_progress(&self.db()?, &mut |done, total| {
            let label = self.lang.pick("索引を再作成中", "Re-indexing");
            bar.get_or_insert_with(|| progress_bar(total, label)).set_position(done);
        });
        bar.inspect(ProgressBar::finish_and_clear);
        Ok(archive?)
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

    /// A place that the tables lack is found under the name that the board's telegrams give it.
    pub fn place(&self, query: &str, board: impl FnOnce() -> Result<Board>) -> Result<Place> {
        places::resolve(query).or_else(|error| {
            let board = board().context("cannot look for the place")?;
            let named = board.unlisted_places().into_iter().find(|pair| {
                let short = places::area_name(&pair.code, &pair.name, Lang::Ja);
                [&short, pair.name.as_str(), &pair.code].map(fold).contains(&fold(query.trim()))
            });
            Ok(Place::Area(named.ok_or_else(|| Usage(error.message(self.lang)))?.code.to_string()))
        })
    }
}

/// It hides itself where standard error is no terminal.
pub fn progress_bar(total: u64, label: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{wide_bar}] {pos}/{len} {eta}")
        .map(|style| style.progress_chars("=> "));
    ProgressBar::new(total)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(label)
}
