//! The configuration file. `config.toml` at the top of the project documents every key.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};

use etcetera::BaseStrategy;
use serde::Deserialize;

use crate::lang::Lang;
use crate::places::{Place, resolve};
use crate::text::decode_file;
use crate::{alarm, sources};

pub const DEFAULTS: &str = include_str!("../config.toml");

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub lang: Option<Lang>,
    pub db: Option<PathBuf>,
    pub screen: Screen,
    pub places: Places,
    pub sources: sources::Settings,
    pub alarm: alarm::Settings,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Screen {
    pub ascii: bool,
    pub mouse: bool,
}

impl Default for Screen {
    fn default() -> Self {
        Self { ascii: false, mouse: true }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Places {
    pub mine: Vec<Place>,
    pub only: bool,
}

impl<'de> Deserialize<'de> for Place {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        resolve(&String::deserialize(deserializer)?)
            .map_err(|error| serde::de::Error::custom(error.message(Lang::En)))
    }
}

fn folders() -> Result<impl BaseStrategy> {
    etcetera::choose_base_strategy()
        .context("cannot find the home folder; name the files with --config and --db")
}

/// Never in the working folder, since the file can name commands to run.
pub fn default_path() -> Result<PathBuf> {
    Ok(folders()?.config_dir().join("hinomi").join("config.toml"))
}

pub fn data_folder() -> Result<PathBuf> {
    Ok(folders()?.data_dir().join("hinomi"))
}

impl Config {
    /// A file that was named must exist; the default one need not.
    pub fn load(named: Option<&Path>) -> Result<Self> {
        let Some(path) =
            named.map(Path::to_owned).or_else(|| default_path().ok().filter(|path| path.exists()))
        else {
            return Ok(Self::default());
        };
        let read = || {
            let bytes = std::fs::read(&path)
                .map_err(|error| anyhow!("{error}; `hinomi config` prints a file to start from"))?;
            let mut config = Self::parse(
                &decode_file(&bytes).context("its encoding is unknown; save it as UTF-8")?,
            )?;
            config.anchor_paths(std::path::absolute(&path)?.parent().unwrap_or(Path::new("")));
            config.sources.follow_default_types();
            config.sources.check()?;
            config.alarm.check()?;
            anyhow::Ok(config)
        };
        read().with_context(|| path.display().to_string())
    }

    fn parse(text: &str) -> Result<Self> {
        let config: Self = toml::from_str(text).map_err(|error| explain(&error, text))?;
        // "C:\new\table" is valid TOML, and names no folder that was meant.
        let paths = config.db.iter().chain(&config.sources.watch);
        if let Some(path) =
            paths.into_iter().find(|path| path.to_string_lossy().contains(char::is_control))
        {
            bail!("the path {path:?} has a control character; {BACKSLASH_ADVICE}");
        }
        Ok(config)
    }

    /// A relative path starts at the file's own folder, wherever hinomi is run from.
    fn anchor_paths(&mut self, folder: &Path) {
        let key_file = self.sources.dmdata.as_mut().and_then(|dmdata| dmdata.key_file.as_mut());
        let files = key_file.into_iter().chain(self.alarm.paths());
        for path in self.db.iter_mut().chain(&mut self.sources.watch).chain(files) {
            *path = match (path.strip_prefix("~"), etcetera::home_dir()) {
                (Ok(rest), Ok(home)) => home.join(rest),
                _ => folder.join(&*path),
            };
        }
    }
}

const BACKSLASH_ADVICE: &str = r"write a Windows path in single quotes, like 'C:\inbox'";

fn explain(error: &toml::de::Error, text: &str) -> anyhow::Error {
    let offset = error.span().map_or(0, |span| span.start);
    let number = text.bytes().take(offset).filter(|byte| *byte == b'\n').count() + 1;
    let line = text.lines().nth(number - 1).unwrap_or_default();
    // A URL is often a secret.
    let words =
        error.message().split(' ').map(|word| if word.contains("://") { "…" } else { word });
    let message = words.collect::<Vec<_>>().join(" ");
    // serde writes: unknown field `x`, expected one of `a`, `b`
    let mut quoted = message.split('`').skip(1).step_by(2);
    if message.starts_with("unknown field")
        && let Some(key) = quoted.next()
        && let Some(nearest) = quoted.min_by_key(|valid| strsim::damerau_levenshtein(key, valid))
    {
        return anyhow!("line {number}: unknown key `{key}`; did you mean `{nearest}`?");
    }
    match line {
        _ if message.contains("escape") || message.contains("unicode") => {
            anyhow!("line {number}: {message}; {BACKSLASH_ADVICE}")
        }
        _ if line.contains(['“', '”', '　', '＝']) => {
            anyhow!("line {number}: {message}; it has a full-width space, sign or curly quote")
        }
        _ => anyhow!("line {number}: {message}"),
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::SHIFT_JIS;

    use super::*;

    fn error(text: &str) -> String {
        Config::parse(text).unwrap_err().to_string()
    }

    #[test]
    fn the_printed_file_is_the_defaults() {
        assert_eq!(Config::parse(DEFAULTS).unwrap(), Config::default());
    }

    #[test]
    fn every_commented_example_is_a_valid_setting() {
        let is_setting = |line: &str| {
            line.starts_with('[')
                || line.split(" = ").nth(1).is_some_and(|_| !line.starts_with(' '))
        };
        let lines = DEFAULTS
            .lines()
            .map(|line| line.strip_prefix('#').filter(|rest| is_setting(rest)).unwrap_or(line));
        let config = Config::parse(&lines.collect::<Vec<_>>().join("\n")).unwrap();
        assert!(
            config.sources.dmdata.is_some()
                && config.alarm.webhook.is_some()
                && config.lang.is_some()
        );
    }

    #[test]
    fn an_unknown_key_names_its_line_and_the_nearest() {
        assert_eq!(
            error("\n[alarm]\ncomand = []"),
            "line 3: unknown key `comand`; did you mean `command`?"
        );
        assert_eq!(error("[alarms]"), "line 1: unknown key `alarms`; did you mean `alarm`?");
    }

    #[test]
    fn an_error_does_not_repeat_a_url() {
        for text in [
            "[alarm]\ncommand = 'curl http://h/secret'",
            "[[alarm.channel]]\nkind = 'http://h/secret'",
        ] {
            assert!(error(text).starts_with("line 2") && !error(text).contains("secret"));
        }
    }

    #[test]
    fn an_ambiguous_place_lists_its_candidates() {
        let message = error("[places]\nmine = [\"池田町\"]");
        assert!(message.starts_with("line 2") && message.contains("0164400"), "{message}");
    }

    #[test]
    fn windows_paths_in_double_quotes_get_advice() {
        assert!(error(r#"db = "C:\Users\x.db""#).contains("single quotes"));
        assert!(error(r#"db = "C:\new\table.db""#).contains("single quotes"));
    }

    #[test]
    fn it_reads_as_windows_editors_save_it() {
        let text = "[places]\r\nmine = [\"垂水市\"]\r\n";
        let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in
            [format!("\u{feff}{text}").into_bytes(), utf16, SHIFT_JIS.encode(text).0.into_owned()]
        {
            assert_eq!(
                Config::parse(&decode_file(&bytes).unwrap()).unwrap().places.mine[0].code(),
                "4621400"
            );
        }
    }

    #[test]
    fn relative_paths_start_at_the_file() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("c.toml"), "[sources]\nwatch = ['inbox']").unwrap();
        let config = Config::load(Some(&folder.path().join("c.toml"))).unwrap();
        assert_eq!(config.sources.watch, [folder.path().join("inbox")]);
    }
}
