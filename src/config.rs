//! The configuration file. `config.toml` at the top of the project documents every key,
//! and `config.ja.toml` does so in Japanese.

mod error;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use etcetera::BaseStrategy;
use serde::Deserialize;

use crate::lang::{Lang, Phrase, phrase};
use crate::one_or_many::one_or_more;
use crate::places::{Place, Site, read_sites, resolve_with_rivers};
use crate::text::decode_file;
use crate::{alarm, sources};

/// The default configuration, with its comments.
pub fn defaults(lang: Lang) -> &'static str {
    lang.pick(include_str!("../config.ja.toml"), include_str!("../config.toml"))
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub lang: Option<Lang>,
    pub db: Option<PathBuf>,
    pub keep_days: u16,
    pub screen: ScreenSettings,
    pub places: PlaceSettings,
    pub sources: sources::SourceSettings,
    pub alarm: alarm::AlarmSettings,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ScreenSettings {
    pub ascii: bool,
    pub mouse: bool,
    /// For a display that nobody touches.
    pub wall: bool,
}

impl Default for ScreenSettings {
    fn default() -> Self {
        Self { ascii: false, mouse: true, wall: false }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlaceSettings {
    #[serde(deserialize_with = "one_or_more")]
    pub mine: Vec<Place>,
    pub only: bool,
    #[serde(rename = "sites")]
    pub sites_file: Option<PathBuf>,
    #[serde(skip)]
    sites: Arc<[Site]>,
}

impl PlaceSettings {
    /// In the order of their file.
    pub fn sites(&self) -> &Arc<[Site]> {
        &self.sites
    }

    /// `mine` and the sites' places, sorted and without repeats.
    pub fn configured(&self) -> Vec<Place> {
        let places = self.mine.iter().chain(self.sites.iter().map(|site| &site.place));
        BTreeSet::from_iter(places).into_iter().cloned().collect()
    }
}

impl<'de> Deserialize<'de> for Place {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        resolve_with_rivers(&String::deserialize(deserializer)?).map_err(|error| {
            serde::de::Error::custom(Phrase::each(|lang| error.message(lang)).stored())
        })
    }
}

fn folders() -> Result<impl BaseStrategy, Phrase> {
    etcetera::choose_base_strategy().map_err(|_| {
        Phrase::new(
            "ホームフォルダが分かりません。--config と --db でファイルを指定してください",
            "cannot find the home folder; name the files with --config and --db",
        )
    })
}

/// The default is never in the working folder, since the file can name commands to run.
pub fn default_path() -> Result<PathBuf, Phrase> {
    Ok(folders()?.config_dir().join("hinomi").join("config.toml"))
}

/// The default place of the archive or the inbox.
pub fn data_path(name: &str) -> Result<PathBuf, Phrase> {
    let folders = folders()?;
    let within = |folder: PathBuf| folder.join("hinomi").join(name);
    let data = within(folders.data_dir());
    // On Windows, etcetera's cache folder is the local AppData, and its data folder the roaming one.
    Ok(if cfg!(windows) {
        local_or_roaming(within(folders.cache_dir()), data, Path::exists)
    } else {
        data
    })
}

/// A roaming folder is copied at each logon, or is a share, where SQLite's log does not work.
/// So the roaming path is used only if an earlier release has put the file there.
fn local_or_roaming(local: PathBuf, roaming: PathBuf, exists: impl Fn(&Path) -> bool) -> PathBuf {
    if exists(&roaming) && !exists(&local) { roaming } else { local }
}

/// A file that was named must exist; the default one need not.
fn find(named: Option<&Path>) -> Option<PathBuf> {
    named.map(Path::to_owned).or_else(|| default_path().ok().filter(|path| path.exists()))
}

fn read(path: &Path) -> Result<String, Phrase> {
    let advice = Phrase::new(
        "`hinomi config` でひな形を出力できます",
        "`hinomi config` prints a file to start from",
    );
    let bytes = crate::file::read(path).map_err(|error| error.and(advice))?;
    decode_file(&bytes).ok_or_else(Phrase::unknown_encoding)
}

/// The language from the flag, the file or the locale, even if the rest of the file is invalid.
pub fn language(flag: Option<Lang>, named: Option<&Path>) -> Lang {
    flag.or_else(|| language_in(named)).unwrap_or_else(Lang::from_locale)
}

fn language_in(named: Option<&Path>) -> Option<Lang> {
    // A pipe can be read only once, and `Config::load` needs that read.
    let text = read(&find(named).filter(|path| path.is_file())?).ok()?;
    let top = text.lines().take_while(|line| !line.trim_start().starts_with('['));
    top.filter_map(|line| toml::from_str::<Config>(line).ok()).find_map(|config| config.lang)
}

impl Config {
    pub fn load(named: Option<&Path>) -> Result<Self, Phrase> {
        let Some(path) = find(named) else { return Ok(Self::default()) };
        let load = || {
            let mut config = Self::parse(&read(&path)?)?;
            config.anchor_paths(std::path::absolute(&path)?.parent().unwrap_or(Path::new("")));
            config.sources.follow_default_types();
            config.sources.check()?;
            config.alarm.check()?;
            if let Some(file) = &config.places.sites_file {
                let sites = read_sites(file)
                    .map_err(|cause| Phrase::verbatim(file.display()).because(cause))?;
                config.set_sites(sites);
            }
            Ok(config)
        };
        load().map_err(|cause: Phrase| Phrase::verbatim(path.display()).because(cause))
    }

    /// Gives the sites to the places and to the alarms.
    pub fn set_sites(&mut self, sites: impl Into<Arc<[Site]>>) {
        self.places.sites = sites.into();
        self.alarm.sites = self.places.sites.clone();
    }

    pub fn parse(text: &str) -> Result<Self, Phrase> {
        let syntax = toml::Deserializer::parse(text).map_err(|it| error::of_syntax(&it, text))?;
        let config = Self::deserialize(syntax).map_err(|it| error::of_value(&it, text))?;
        // "C:\new\table" is valid TOML, and names no folder that was meant.
        let mut paths =
            config.db.iter().chain(&config.sources.watch).chain(&config.places.sites_file);
        if let Some(path) = paths.find(|path| path.to_string_lossy().contains(char::is_control)) {
            let fault = phrase!(
                "パス {path:?} に制御文字があります",
                "the path {path:?} has a control character"
            );
            return Err(fault.and(error::backslash_advice()));
        }
        Ok(config)
    }

    /// A relative path starts at the file's own folder, wherever hinomi is run from.
    fn anchor_paths(&mut self, folder: &Path) {
        let key_file = self.sources.dmdata.as_mut().and_then(|dmdata| dmdata.key_file.as_mut());
        let files =
            key_file.into_iter().chain(&mut self.places.sites_file).chain(self.alarm.paths());
        for path in self.db.iter_mut().chain(&mut self.sources.watch).chain(files) {
            *path = match (path.strip_prefix("~"), etcetera::home_dir()) {
                (Ok(rest), Ok(home)) => home.join(rest),
                _ => folder.join(&*path),
            };
        }
    }
}
