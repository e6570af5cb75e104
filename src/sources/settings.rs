//! The `[sources]` table of the configuration.

use std::path::PathBuf;

use reqwest::Url;
use serde::Deserialize;

use super::kinds::TYPES_OF_0_1;
use crate::hazards::HAZARDS;
use crate::lang::{Phrase, phrase};
use crate::one_or_many::one_or_more;

/// JMA's four public feeds.
const JMA_FEEDS: [&str; 4] = [
    "https://www.data.jma.go.jp/developer/xml/feed/regular.xml",
    "https://www.data.jma.go.jp/developer/xml/feed/extra.xml",
    "https://www.data.jma.go.jp/developer/xml/feed/eqvol.xml",
    "https://www.data.jma.go.jp/developer/xml/feed/other.xml",
];

const JMA_VOLCANO_LIST: &str = "https://www.jma.go.jp/bosai/volcano/data/warning.json";

/// The `[sources]` table. The default names no source.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SourceSettings {
    #[serde(deserialize_with = "one_or_more")]
    pub watch: Vec<PathBuf>,
    #[serde(deserialize_with = "one_or_more")]
    pub feeds: Vec<String>,
    /// Seconds between two polls of a feed.
    pub poll: u64,
    /// The type codes to download, or their beginnings.
    #[serde(deserialize_with = "one_or_more")]
    pub types: Vec<String>,
    /// Hosts, besides a feed's own, to which its links and redirects may lead.
    #[serde(deserialize_with = "one_or_more")]
    pub allow_hosts: Vec<String>,
    /// If `None`, the list is read only when the default sources are used.
    pub volcano_list: Option<VolcanoList>,
    /// DMDATA is used when this table is present.
    pub dmdata: Option<DmdataSettings>,
    /// The archive, whose files a drop folder never reads.
    #[serde(skip)]
    pub archive: Option<PathBuf>,
    /// Whether `watch` holds only the default inbox.
    #[serde(skip)]
    pub watches_default_inbox: bool,
}

/// Whether, and from where, JMA's list of volcano warnings is read.
#[derive(Clone, Debug, PartialEq)]
pub enum VolcanoList {
    AtJma(bool),
    /// Empty for none.
    At(String),
}

impl<'de> Deserialize<'de> for VolcanoList {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(deserializer)? {
            toml::Value::Boolean(is_read) => Ok(Self::AtJma(is_read)),
            toml::Value::String(url) => Ok(Self::At(url)),
            _ => {
                let advice = Phrase::new(
                    "引用符で囲んだアドレスか、true か false にしてください",
                    "it must be an address in quotes, true or false",
                );
                Err(serde::de::Error::custom(advice.stored()))
            }
        }
    }
}

/// The `[sources.dmdata]` table.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DmdataSettings {
    /// A file that holds the API key. Without it, the key is read from `DMDATA_API_KEY`.
    pub key_file: Option<PathBuf>,
    #[serde(deserialize_with = "one_or_more")]
    pub classifications: Vec<String>,
    pub base_url: String,
}

impl Default for SourceSettings {
    fn default() -> Self {
        Self {
            watch: Vec::new(),
            feeds: Vec::new(),
            poll: 60,
            types: HAZARDS
                .iter()
                .flat_map(|it| it.telegrams().downloads)
                .map(|it| it.to_string())
                .collect(),
            allow_hosts: Vec::new(),
            volcano_list: None,
            dmdata: None,
            archive: None,
            watches_default_inbox: false,
        }
    }
}

impl Default for DmdataSettings {
    fn default() -> Self {
        Self {
            key_file: None,
            classifications: vec!["telegram.volcano".into(), "telegram.weather".into()],
            base_url: "https://api.dmdata.jp".into(),
        }
    }
}

impl SourceSettings {
    /// The list of volcano warnings does not count: alone it would make a board without telegrams.
    pub fn names_a_source(&self) -> bool {
        !self.watch.is_empty() || !self.feeds.is_empty() || self.dmdata.is_some()
    }

    /// Replaces the `types` of version 0.1's sample configuration with today's default, which has more hazards.
    pub fn follow_default_types(&mut self) {
        if self.types == TYPES_OF_0_1 {
            self.types = Self::default().types;
        }
    }

    /// Adds the default sources that need a network.
    pub fn use_jma(&mut self) {
        self.feeds = JMA_FEEDS.map(String::from).to_vec();
        self.volcano_list.get_or_insert(VolcanoList::AtJma(true));
    }

    /// Drops the sources that need a network.
    pub fn go_offline(&mut self) {
        self.feeds.clear();
        self.volcano_list = None;
        self.dmdata = None;
    }

    /// Drops every source, and keeps the other settings.
    pub fn drop_sources(&mut self) {
        self.go_offline();
        self.watch.clear();
    }

    /// Reports the faults that can be found without a file or the network.
    pub fn check(&self) -> Result<(), Phrase> {
        if !(1..=86_400).contains(&self.poll) {
            let poll = self.poll;
            return Err(phrase!(
                "poll が {poll} です。1〜86400 秒にしてください",
                "poll is {poll}; give 1 to 86400 seconds"
            ));
        }
        let is_code = |code: &str| {
            (1..=6).contains(&code.len())
                && code.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit())
        };
        if let Some(code) = self.types.iter().find(|code| !is_code(code)) {
            return Err(phrase!(
                "types の {code:?} は電文の種類のコードではありません。\"VPWW55\" や、まとめて \"VFVO\" のように書いてください",
                "{code:?} in types is no type code; write it like \"VPWW55\", or \"VFVO\" for a family"
            ));
        }
        if let Some(host) = self.allow_hosts.iter().find(|host| host.contains('/')) {
            return Err(phrase!(
                "allow_hosts の {host:?} はホスト名ではありません。\"example.org\" や \"example.org:8080\" のように書いてください",
                "{host:?} in allow_hosts is no host; write it like \"example.org\" or \"example.org:8080\""
            ));
        }
        self.volcano_list_url()?;
        self.feed_urls().map(drop)
    }

    /// The folders as absolute paths, each once.
    pub(super) fn folders(&self) -> Result<Vec<PathBuf>, Phrase> {
        let absolute = |path: &PathBuf| match std::path::absolute(path) {
            Ok(path) => Ok(path.components().collect()),
            Err(error) => {
                Err(phrase!("{path:?} を監視できません", "cannot watch {path:?}").because(error))
            }
        };
        each_once(self.watch.iter().map(absolute))
    }

    pub(super) fn volcano_list_url(&self) -> Result<Option<Url>, Phrase> {
        match &self.volcano_list {
            Some(VolcanoList::AtJma(true)) => web_url(JMA_VOLCANO_LIST).map(Some),
            Some(VolcanoList::At(url)) if !url.is_empty() => web_url(url).map(Some),
            _ => Ok(None),
        }
    }

    pub(super) fn feed_urls(&self) -> Result<Vec<Url>, Phrase> {
        each_once(self.feeds.iter().map(|feed| web_url(feed)))
    }
}

fn each_once<T: PartialEq>(
    items: impl Iterator<Item = Result<T, Phrase>>,
) -> Result<Vec<T>, Phrase> {
    let mut unique = Vec::new();
    for item in items {
        let item = item?;
        if !unique.contains(&item) {
            unique.push(item);
        }
    }
    Ok(unique)
}

#[expect(clippy::disallowed_methods, reason = "a bad address gets an error of its own")]
pub fn web_url(text: &str) -> Result<Url, Phrase> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https")).ok_or_else(|| {
        phrase!(
            "{text:?} はウェブのアドレスではありません。https:// か http:// で始めてください",
            "{text:?} is no web address; it must start with https:// or http://"
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> SourceSettings {
        toml::from_str(text).unwrap()
    }

    #[test]
    fn the_dmdata_table_alone_names_a_source_until_offline() {
        assert!(!read("").names_a_source());
        let mut settings = read("[dmdata]");
        assert!(settings.names_a_source());
        settings.go_offline();
        assert!(!settings.names_a_source());
    }

    #[test]
    fn dropping_sources_keeps_the_rest() {
        let mut settings = read(
            "watch = ['a']\nfeeds = ['http://localhost/']\npoll = 5\nvolcano_list = true\n[dmdata]",
        );
        settings.drop_sources();
        assert_eq!(settings, read("poll = 5"));
    }

    #[test]
    fn the_volcano_list_comes_with_the_default_sources_or_when_named() {
        let url =
            |settings: &SourceSettings| settings.volcano_list_url().unwrap().map(String::from);
        let (jma, other) = (Some(JMA_VOLCANO_LIST), Some("http://localhost/a"));
        for (text, beside_named, with_defaults) in [
            ("", None, jma),
            ("volcano_list = true", jma, jma),
            ("volcano_list = 'http://localhost/a'", other, other),
            ("volcano_list = false", None, None),
            ("volcano_list = ''", None, None),
        ] {
            let mut settings = read(text);
            assert!(!settings.names_a_source());
            assert_eq!(url(&settings).as_deref(), beside_named, "{text}");
            settings.use_jma();
            assert_eq!(url(&settings).as_deref(), with_defaults, "{text}");
            settings.go_offline();
            assert_eq!(url(&settings), None, "{text}");
        }
        let error = toml::from_str::<SourceSettings>("volcano_list = 1").unwrap_err();
        assert!(error.message().contains("an address in quotes"));
    }

    #[test]
    fn faults_are_named() {
        for (text, cause) in [
            ("poll = 0", "poll is 0"),
            ("feeds = ['ftp://localhost/a']", "no web address"),
            ("feeds = ['extra.xml']", "no web address"),
            ("volcano_list = 'warning.json'", "no web address"),
            ("types = ['vpww55']", "no type code"),
            ("allow_hosts = ['http://localhost']", "no host"),
        ] {
            assert!(read(text).check().unwrap_err().to_string().contains(cause), "{text}");
        }
        assert!(toml::from_str::<SourceSettings>("[dmdata]\nkey = 'x'").is_err());
    }

    #[test]
    fn the_first_releases_sample_types_stand_for_the_default_and_any_other_list_for_itself() {
        let followed = |types: &[&str]| {
            let mut settings = read(&format!("types = {types:?}"));
            settings.follow_default_types();
            settings.types
        };
        assert_eq!(followed(&TYPES_OF_0_1), SourceSettings::default().types);
        assert_eq!(followed(&TYPES_OF_0_1[1..]), TYPES_OF_0_1[1..]);
    }

    #[test]
    fn a_source_named_twice_runs_once() {
        assert_eq!(read("watch = ['a', './a/']").folders().unwrap().len(), 1);
    }
}
