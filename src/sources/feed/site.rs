//! A feed's address, and the requests that may be made on its behalf.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use percent_encoding::percent_decode_str;
use reqwest::header::{self, HeaderMap, HeaderValue};
use reqwest::{Method, Request, StatusCode, Url};

use super::atom::{AtomFeed, parse_feed};
use crate::lang::{Phrase, phrase};
use crate::sources::http::{FetchError, Http, HttpReply};
use crate::sources::{completeness, off_thread};

const MAX_REDIRECTS: usize = 5;

pub fn is_jma(url: &Url) -> bool {
    url.host_str().is_some_and(|host| host.ends_with(".jma.go.jp"))
}

pub struct Site {
    pub is_jma: bool,
    /// Without a user name and password.
    pub url: Url,
    login: Option<HeaderValue>,
    allow_hosts: Vec<String>,
}

/// A parsed feed, and the headers that make the next request conditional.
pub struct FeedPage {
    pub feed: AtomFeed,
    /// Where it was found, after redirects.
    pub base: Url,
    pub conditions: HeaderMap,
}

/// A reply's body, and the headers that make the next request conditional.
pub struct File {
    pub body: Vec<u8>,
    /// Where it was found, after redirects.
    base: Url,
    pub conditions: HeaderMap,
}

impl Site {
    pub fn new(is_jma: bool, mut url: Url, allow_hosts: &[String]) -> Self {
        let login = take_login(&mut url);
        let allow_hosts = allow_hosts.iter().map(|host| host.to_lowercase()).collect();
        Self { is_jma, url, login, allow_hosts }
    }

    /// The file's name without its ending, or else the host.
    pub fn name(&self) -> &str {
        let file = self.url.path().rsplit('/').find(|part| !part.is_empty());
        let stem = file.and_then(|file| file.split('.').next()).filter(|stem| !stem.is_empty());
        stem.or(self.url.host_str()).unwrap_or("feed")
    }

    /// Whether this is the feed in which JMA lists summaries and outlooks.
    pub fn is_regular(&self) -> bool {
        self.is_jma && self.name().starts_with("regular")
    }

    /// The address without its query, which may hold a token.
    pub fn location(&self) -> String {
        format!("{}{}", self.url.origin().ascii_serialization(), self.url.path())
    }

    /// The feed's name in checkpoint keys.
    pub fn identity(&self) -> String {
        let mut crc = flate2::Crc::new();
        crc.update(self.url.as_str().as_bytes());
        format!("{}-{:08x}", self.name().replace('|', ""), crc.sum())
    }

    /// Where the long feed would be, by JMA's naming.
    pub fn long_url(&self) -> Option<Url> {
        let stem = self.url.path().strip_suffix(".xml").filter(|stem| !stem.ends_with("_l"))?;
        let mut url = self.url.clone();
        url.set_path(&format!("{stem}_l.xml"));
        Some(url)
    }

    fn is_home(&self, url: &Url) -> bool {
        (url.host_str(), url.port()) == (self.url.host_str(), self.url.port())
    }

    /// Where a link or a redirect leads, if it may be followed.
    #[expect(clippy::disallowed_methods, reason = "a bad link gets an error of its own")]
    pub fn follow(&self, base: &Url, link: &str) -> Result<Url, Phrase> {
        let url = base.join(link).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let mut url = url.ok_or_else(|| {
            Phrase::new("ウェブのアドレスでないリンクがあります", "a link is no web address")
        })?;
        take_login(&mut url);
        url.set_fragment(None);
        let host = url.host_str().unwrap_or_default();
        let address = url.port().map_or(host.into(), |port| format!("{host}:{port}"));
        if self.is_home(&url) {
            // What was asked for over HTTPS is not fetched in the clear.
            if self.url.scheme() == "https" {
                #[expect(clippy::let_underscore_must_use, reason = "http can always become https")]
                let _ = url.set_scheme("https");
            }
        } else if !self.allow_hosts.iter().any(|allowed| allowed == host || *allowed == address) {
            return Err(phrase!(
                "別のホストへのリンクはたどりません。許可するには allow_hosts に \"{address}\" を加えてください",
                "not following to another host; to allow it, add \"{address}\" to allow_hosts"
            ));
        }
        Ok(url)
    }

    /// A successful reply or a 304, and the address that gave it.
    async fn get(
        &self,
        http: &Http,
        link: &str,
        headers: &HeaderMap,
    ) -> Result<(HttpReply, Url), FetchError> {
        let mut url = self.follow(&self.url, link)?;
        for _ in 0..=MAX_REDIRECTS {
            let mut request = Request::new(Method::GET, url.clone());
            *request.headers_mut() = headers.clone();
            if let Some(login) = self.login.clone().filter(|_| self.is_home(&url)) {
                request.headers_mut().insert(header::AUTHORIZATION, login);
            }
            let reply = http.fetch(request).await?;
            match (reply.status.as_u16(), reply.header(header::LOCATION)) {
                (200, _) => return Ok((reply, url)),
                (304, _) if !headers.is_empty() => return Ok((reply, url)),
                (301..=303 | 307 | 308, Some(target)) => url = self.follow(&url, target)?,
                _ => return Err(reply.refusal()),
            }
        }
        Err(phrase!("転送が{MAX_REDIRECTS}回を超えました", "over {MAX_REDIRECTS} redirects").into())
    }

    /// `None` if the file is unchanged.
    pub async fn get_file(
        &self,
        http: &Http,
        url: &Url,
        conditions: &HeaderMap,
    ) -> Result<Option<File>, FetchError> {
        let (reply, base) = self.get(http, url.as_str(), conditions).await?;
        if reply.status == StatusCode::NOT_MODIFIED {
            return Ok(None);
        }
        Ok(Some(File { conditions: conditions_after(&reply.headers), body: reply.body, base }))
    }

    /// `None` if the feed is unchanged.
    pub async fn get_feed(
        &self,
        http: &Http,
        url: &Url,
        conditions: &HeaderMap,
    ) -> Result<Option<FeedPage>, FetchError> {
        let file = self.get_file(http, url, conditions).await?;
        let Some(File { body, base, conditions }) = file else { return Ok(None) };
        let feed = off_thread(move || parse_feed(&body)).await?;
        Ok(Some(FeedPage { feed, base, conditions }))
    }

    pub async fn get_telegram(&self, http: &Http, url: &str) -> Result<Vec<u8>, FetchError> {
        let (reply, _) = self.get(http, url, &HeaderMap::new()).await?;
        Ok(completeness::check_download(reply.body)?)
    }
}

fn conditions_after(reply: &HeaderMap) -> HeaderMap {
    // A feed written in the second of the reply could be written again under the same date.
    let modified =
        reply.get(header::LAST_MODIFIED).filter(|at| reply.get(header::DATE) != Some(at));
    [(header::IF_NONE_MATCH, reply.get(header::ETAG)), (header::IF_MODIFIED_SINCE, modified)]
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?.clone())))
        .collect()
}

/// Moves a user name and password out of the address, which is shown and stored, into a header.
#[expect(clippy::disallowed_methods, reason = "Base64 is always a valid header")]
fn take_login(url: &mut Url) -> Option<HeaderValue> {
    if url.username().is_empty() && url.password().is_none() {
        return None;
    }
    let login = format!("{}:{}", url.username(), url.password().unwrap_or_default());
    #[expect(clippy::let_underscore_must_use, reason = "a web address always accepts this")]
    let _ = (url.set_username(""), url.set_password(None));
    let decoded: Vec<u8> = percent_decode_str(&login).collect();
    let mut header = HeaderValue::try_from(format!("Basic {}", STANDARD.encode(decoded))).ok()?;
    header.set_sensitive(true);
    Some(header)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_stay_on_the_host_and_on_https() {
        let url = "https://me:p%40ss@feed.example/a/extra.xml?token=1".parse().unwrap();
        let site = Site::new(false, url, &["Mirror.example".into()]);
        let follow = |link| site.follow(&site.url, link).ok().map(String::from);
        assert_eq!(follow("../b.xml").unwrap(), "https://feed.example/b.xml");
        assert_eq!(follow("http://feed.example/b").unwrap(), "https://feed.example/b");
        assert_eq!(follow("//x:y@mirror.example/b").unwrap(), "https://mirror.example/b");
        for link in
            ["//other.example/", "//feed.example:81/", "//feed.example@other.example/", "file:///a"]
        {
            assert_eq!(follow(link), None, "{link}");
        }
        assert_eq!((site.name(), &*site.location()), ("extra", "https://feed.example/a/extra.xml"));
        assert_eq!(site.long_url().unwrap().as_str(), "https://feed.example/a/extra_l.xml?token=1");
        assert_eq!(site.login.unwrap(), format!("Basic {}", STANDARD.encode("me:p@ss")));
    }
}
