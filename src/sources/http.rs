//! HTTP with time limits, size limits and a count of the bytes on the wire.

use std::collections::HashMap;
use std::io::Read;
use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use reqwest::header::{self, HeaderMap, HeaderName, HeaderValue};
use reqwest::{Client, Request, Response, StatusCode, Url, redirect};
use tokio::sync::Mutex;

use super::settings::web_url;
use super::{answered, off_thread, root_cause};
use crate::clock::Clock;
use crate::lang::{Phrase, phrase};

const USER_AGENT: &str = concat!("hinomi/", env!("CARGO_PKG_VERSION"));
/// The size limit of a reply, both on the wire and unpacked. The largest real replies are 5 MB.
pub const MAX_REPLY: usize = 32 << 20;
/// How long a server may stay silent.
const SILENCE_LIMIT: Duration = Duration::from_secs(15);
/// How long a whole reply may take.
const REPLY_LIMIT: Duration = Duration::from_secs(180);
const MAX_RETRY_AFTER: Duration = Duration::from_secs(3600);

/// A client for requests to the host of `url`. It follows no redirect and sets no overall time
/// limit. Unless the host is loopback, it uses the HTTP proxy that the environment names, or that is
/// set by hand in Windows or macOS; never a PAC file, a Linux desktop's settings or SOCKS.
pub fn http_client(url: &str) -> Result<Client, Phrase> {
    let url = web_url(url)?;
    let builder = || {
        let builder = Client::builder()
            .user_agent(USER_AGENT)
            .redirect(redirect::Policy::none())
            .connect_timeout(Duration::from_secs(15));
        if is_loopback(&url) { builder.no_proxy() } else { builder }
    };
    let without_roots = || builder().tls_certs_only([]).build();
    match url.scheme() {
        "http" if is_loopback(&url) => without_roots(),
        // Plain HTTP needs root certificates only if the proxy speaks TLS.
        "http" => builder().build().or_else(|_| without_roots()),
        _ => builder().build(),
    }
    .map_err(|error| {
        Phrase::new(
            "HTTPS を準備できません。システムのルート証明書（ca-certificates）を入れてください",
            format!(
                "cannot set up HTTPS: {}. Install the system's root certificates (ca-certificates)",
                root_cause(&error)
            ),
        )
    })
}

pub fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default();
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host == "localhost" || address.is_ok_and(|address| address.to_canonical().is_loopback())
}

#[derive(Debug, Default)]
pub struct FetchError {
    pub cause: Phrase,
    pub status: Option<StatusCode>,
    /// The server's `Retry-After`.
    pub retry_after: Option<Duration>,
}

impl From<Phrase> for FetchError {
    fn from(cause: Phrase) -> Self {
        Self { cause, ..Self::default() }
    }
}

pub struct HttpReply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    /// Unpacked.
    pub body: Vec<u8>,
}

impl HttpReply {
    pub fn header(&self, name: HeaderName) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// The error for a reply whose status is not the expected one.
    pub fn refusal(&self) -> FetchError {
        FetchError {
            cause: answered(self.status),
            status: Some(self.status),
            retry_after: retry_after(&self.headers),
        }
    }
}

/// The `Retry-After` header, up to an hour.
pub fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = |name| headers.get::<HeaderName>(name)?.to_str().ok();
    let date = |name| httpdate::parse_http_date(text(name)?).ok();
    let seconds = text(header::RETRY_AFTER).and_then(|text| text.trim().parse().ok());
    let wait = seconds.and_then(|it| Duration::try_from_secs_f64(it).ok()).or_else(|| {
        let now = date(header::DATE).unwrap_or_else(SystemTime::now);
        date(header::RETRY_AFTER)?.duration_since(now).ok()
    });
    wait.map(|wait| wait.min(MAX_RETRY_AFTER))
}

/// One source's connections.
pub struct Http {
    clock: Arc<dyn Clock>,
    /// By whether the address is loopback, and whether it is HTTPS.
    clients: Mutex<HashMap<(bool, bool), Client>>,
    received: AtomicU64,
}

impl Http {
    pub fn new(clock: Arc<dyn Clock>) -> Self {
        Self { clock, clients: Mutex::default(), received: AtomicU64::new(0) }
    }

    /// The bytes received since the last call.
    pub fn take_received(&self) -> u64 {
        self.received.swap(0, Ordering::Relaxed)
    }

    fn count(&self, bytes: usize) {
        self.received.fetch_add(bytes as u64, Ordering::Relaxed);
    }

    async fn client_for(&self, url: &Url) -> Result<Client, FetchError> {
        let key = (is_loopback(url), url.scheme() == "https");
        let mut clients = self.clients.lock().await;
        if let Some(client) = clients.get(&key) {
            return Ok(client.clone());
        }
        // Loading the root certificates reads many files.
        let origin = url.origin().ascii_serialization();
        let client = off_thread(move || http_client(&origin)).await?;
        Ok(clients.entry(key).or_insert(client).clone())
    }

    pub async fn with_timeout<T, E: std::error::Error + 'static>(
        &self,
        work: impl Future<Output = Result<T, E>>,
    ) -> Result<T, FetchError> {
        tokio::select! {
            biased;
            done = work => done.map_err(|error| root_cause(&error).into()),
            () = self.clock.deadline(self.clock.uptime() + SILENCE_LIMIT) => {
                Err(phrase!("{}秒間応答がありません", "no answer for {} seconds", SILENCE_LIMIT.as_secs()).into())
            }
        }
    }

    /// Sends a request, and waits for the head of the reply.
    pub async fn open(&self, request: Request) -> Result<Response, FetchError> {
        let client = self.client_for(request.url()).await?;
        let response = self.with_timeout(client.execute(request)).await?;
        let line =
            |(name, value): (&HeaderName, &HeaderValue)| name.as_str().len() + value.len() + 4;
        self.count(response.headers().iter().map(line).sum());
        Ok(response)
    }

    /// Sends a request, and reads the reply whatever its status.
    pub async fn fetch(&self, mut request: Request) -> Result<HttpReply, FetchError> {
        request.headers_mut().insert(header::ACCEPT_ENCODING, HeaderValue::from_static("gzip"));
        let mut response = self.open(request).await?;
        let (status, headers) = (response.status(), response.headers().clone());
        let body = match self.read(&mut response).await {
            // The status says more than a fault in the page that explains it.
            Err(_) if !status.is_success() => Vec::new(),
            body => body?,
        };
        Ok(HttpReply { status, headers, body })
    }

    async fn read(&self, response: &mut Response) -> Result<Vec<u8>, FetchError> {
        let limit = if response.status().is_success() { MAX_REPLY } else { 64 << 10 };
        if response.content_length().is_some_and(|length| length > limit as u64) {
            return Err(too_large().into());
        }
        let (mut body, deadline) = (Vec::new(), self.clock.uptime() + REPLY_LIMIT);
        let broke_off = |failure: FetchError| {
            Phrase::new("応答が途切れました", "the reply broke off").because(failure.cause)
        };
        while let Some(chunk) = self.with_timeout(response.chunk()).await.map_err(broke_off)? {
            self.count(chunk.len());
            if body.len() + chunk.len() > limit {
                return Err(too_large().into());
            }
            if self.clock.uptime() > deadline {
                return Err(phrase!(
                    "応答に{}秒以上かかりました",
                    "the reply took over {} seconds",
                    REPLY_LIMIT.as_secs()
                )
                .into());
            }
            body.extend_from_slice(&chunk);
        }
        let encoding = response.headers().get(header::CONTENT_ENCODING);
        match encoding.map(|name| name.as_bytes().to_ascii_lowercase()).as_deref() {
            None | Some(b"identity") => Ok(body),
            Some(b"gzip" | b"x-gzip") => Ok(off_thread(move || inflate(&body)).await?),
            Some(_) => Err(Phrase::new(
                "応答が、求めていない形式で圧縮されています",
                "the reply is compressed in a way that was not asked for",
            )
            .into()),
        }
    }
}

fn too_large() -> Phrase {
    phrase!(
        "応答が上限の {} MB を超えています",
        "the reply is over the limit of {} MB",
        MAX_REPLY >> 20
    )
}

pub fn inflate(packed: &[u8]) -> Result<Vec<u8>, Phrase> {
    inflate_up_to(packed, MAX_REPLY)
}

fn inflate_up_to(packed: &[u8], limit: usize) -> Result<Vec<u8>, Phrase> {
    let mut bytes = Vec::new();
    flate2::read::MultiGzDecoder::new(packed)
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|_| {
            Phrase::new("応答が途中で切れているか、壊れています", "the reply is cut off or damaged")
        })?;
    bytes.shrink_to_fit();
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The wait after `failures` failures in a row. Jitter keeps many monitors from retrying together.
pub fn back_off(first: Duration, longest: Duration, failures: u32) -> Duration {
    let doubled = first.saturating_mul(1 << failures.saturating_sub(1).min(20));
    doubled.min(longest).mul_f64(0.8 + 0.2 * fastrand::f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_up_to_their_limit_with_jitter() {
        let wait = |failures| back_off(Duration::from_secs(10), Duration::from_secs(300), failures);
        for (failures, range) in [(1, 8..=10), (3, 32..=40), (u32::MAX, 240..=300)] {
            assert!(range.contains(&wait(failures).as_secs()), "{failures}");
        }
        assert_ne!(wait(5), wait(5));
    }

    #[test]
    fn unpacking_stops_at_the_limit() {
        let packed = crate::sources::testing::gzip(&[b' '; 1000]);
        assert_eq!(inflate_up_to(&packed, 1000).unwrap().len(), 1000);
        // The damage at the end is never reached.
        let bomb = [packed.repeat(1000), b"damage".into()].concat();
        assert_eq!(inflate_up_to(&bomb, 1000), Err(too_large()));
    }

    #[test]
    fn loopback_is_known_in_every_spelling() {
        let is = |host: &str| is_loopback(&format!("http://{host}/").parse().unwrap());
        assert!(["LOCALHOST:1", "127.0.0.2", "[::1]:80", "[::ffff:127.0.0.1]"].into_iter().all(is));
        assert!(!["localhost.example", "127.0.0.1.example", "192.0.2.1"].into_iter().any(is));
    }
}
