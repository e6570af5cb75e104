//! DMDATA's requests. Every failure that leaves this file is free of the key and the ticket.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use reqwest::header::{self, HeaderValue};
use reqwest::{Method, Request, StatusCode, Upgraded, Url};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::{client::generate_key, derive_accept_key};
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};

use super::key::Key;
use super::wire::{self, ListPage, Ticket};
use crate::sources::clock::Clock;
use crate::sources::http::{Failure, Http, MAX_REPLY, Reply, is_loopback};
use crate::sources::settings::web_url;
use crate::sources::{DmdataSettings, Error, shape};

pub type Socket = WebSocketStream<Upgraded>;

pub const WEATHER: &str = "telegram.weather";
pub const NO_FREE_SOCKET: &str =
    "no free socket: close another program that uses this account, or add a connection to the plan";

/// The socket that this process opened last. No other is ever closed.
#[derive(Default)]
struct OwnSocket {
    id: Option<u64>,
    ticket: Option<String>,
}

pub struct Api {
    pub http: Http,
    pub base: Url,
    pub classifications: Vec<String>,
    key: Key,
    own: Mutex<OwnSocket>,
}

impl Api {
    pub fn new(settings: &DmdataSettings, clock: Arc<dyn Clock>) -> Result<Self, Error> {
        let base = web_url(&settings.base_url)?;
        if base.scheme() != "https" && !is_loopback(&base) {
            let problem =
                "DMDATA's base_url must start with https://, or the key would travel in the clear";
            return Err(Error::Setting(problem.into()));
        }
        if settings.classifications.is_empty() {
            let problem = "DMDATA's classifications are empty; name \"telegram.volcano\" or \"telegram.weather\"";
            return Err(Error::Setting(problem.into()));
        }
        let key = Key::load(settings.key_file.as_deref())?;
        let classifications = settings.classifications.clone();
        Ok(Self { http: Http::new(clock), base, classifications, key, own: Mutex::default() })
    }

    pub fn has_weather(&self) -> bool {
        self.classifications.iter().any(|name| name == WEATHER)
    }

    fn own(&self) -> MutexGuard<'_, OwnSocket> {
        self.own.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes text from the server fit to show.
    pub fn redact(&self, text: &str) -> String {
        let mut text = self.key.redact(text);
        if let Some(ticket) = &self.own().ticket {
            text = text.replace(ticket, "[ticket]");
        }
        text.chars().take(300).collect()
    }

    fn endpoint(&self, path: &str) -> Url {
        let root = self.base.path().trim_end_matches('/');
        let mut url = self.base.clone();
        url.set_path(&format!("{}/v2/{path}", root.strip_suffix("/v2").unwrap_or(root)));
        url
    }

    /// Sends a request with the key. Redirects are not followed.
    async fn call(&self, method: Method, url: Url, body: Option<Value>) -> Result<Reply, Failure> {
        if url.origin() != self.base.origin() && !is_dmdata(&url) {
            return Err("not sending the key to a host that is not DMDATA's".into());
        }
        let mut request = Request::new(method, url);
        request.headers_mut().insert(header::AUTHORIZATION, self.key.header());
        if let Some(body) = body {
            request
                .headers_mut()
                .insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
            *request.body_mut() = Some(body.to_string().into());
        }
        let reply = self.http.fetch(request).await?;
        if reply.status.is_success() { Ok(reply) } else { Err(self.explain(&reply)) }
    }

    fn explain(&self, reply: &Reply) -> Failure {
        let failure = reply.refusal();
        let json: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
        let cause = match (reply.status.as_u16(), json["error"]["message"].as_str()) {
            (401, _) => "the API key was refused; check it in DMDATA's control panel".into(),
            (402, _) => "no contract for it".into(),
            (403, _) => "the API key lacks a permission, or may not be used from this address; it needs \
                socket.start, socket.close, telegram.list, telegram.data and telegram.get for each classification"
                .into(),
            (409, _) => NO_FREE_SOCKET.into(),
            (_, Some(message)) => format!("{}: {}", failure.cause, self.redact(message)),
            (_, None) => return failure,
        };
        Failure { cause, ..failure }
    }

    /// Asks for all classes. One without a contract must not cost the others, so if that is
    /// refused it leaves out each in turn, and then asks for each alone.
    async fn ticket(&self) -> Result<(Ticket, Vec<String>), Failure> {
        let all = &self.classifications;
        let mut wishes = vec![all.clone()];
        if all.len() > 2 {
            let without = |one| all.iter().filter(|class| *class != one).cloned().collect();
            wishes.extend(all.iter().map(without));
        }
        if all.len() > 1 {
            wishes.extend(all.iter().map(|class| vec![class.clone()]));
        }
        let mut refusal = Failure::default();
        for classes in wishes {
            // `types` takes 30 exact codes, fewer than the river floods alone have.
            let wish = json!({
                "classifications": classes,
                "test": "including",
                "appName": "hinomi",
                "formatMode": "raw",
            });
            match self.call(Method::POST, self.endpoint("socket"), Some(wish)).await {
                Err(failure) if is_no_contract(&failure) => refusal = failure,
                reply => return Ok((read(&reply?)?, classes)),
            }
        }
        Err(Failure { cause: no_contract(all), ..refusal })
    }

    /// Opens a socket with a fresh ticket, and tells which classes that asked for.
    pub async fn connect(&self) -> Result<(Socket, Vec<String>), Failure> {
        self.close_own_socket().await;
        let (Ticket { websocket }, classes) = self.ticket().await?;
        let url = websocket
            .url
            .strip_prefix("ws")
            .and_then(|rest| Url::parse(&format!("http{rest}")).ok());
        let ticket = url
            .iter()
            .flat_map(Url::query_pairs)
            .find(|(name, value)| name == "ticket" && !value.is_empty());
        *self.own() = OwnSocket {
            id: wire::integer(&websocket.id),
            ticket: ticket.map(|(_, value)| value.into()),
        };
        let is_base =
            |url: &Url| (url.scheme(), url.host()) == (self.base.scheme(), self.base.host());
        let url = url.filter(|url| is_base(url) || is_dmdata(url));
        Ok((self.upgrade(url.ok_or("the socket's address is not DMDATA's")?).await?, classes))
    }

    /// Goes through the HTTP client, so that the socket gets the same proxies and TLS.
    async fn upgrade(&self, url: Url) -> Result<Socket, Failure> {
        let nonce = generate_key();
        let mut request = Request::new(Method::GET, url);
        for (name, value) in [
            (header::CONNECTION, "Upgrade"),
            (header::UPGRADE, "websocket"),
            (header::SEC_WEBSOCKET_VERSION, "13"),
            (header::SEC_WEBSOCKET_PROTOCOL, "dmdata.v2"),
            (header::SEC_WEBSOCKET_KEY, &nonce),
        ] {
            request
                .headers_mut()
                .insert(name, HeaderValue::try_from(value).map_err(|e| e.to_string())?);
        }
        let response = self.http.open(request).await?;
        let status = response.status();
        let accept = response.headers().get(header::SEC_WEBSOCKET_ACCEPT);
        let is_accepted =
            accept.is_some_and(|accept| *accept == derive_accept_key(nonce.as_bytes()));
        if status != StatusCode::SWITCHING_PROTOCOLS || !is_accepted {
            return Err(format!("the socket was not opened: the server answered {status}").into());
        }
        let stream = self.http.patiently(response.upgrade()).await?;
        let limits = WebSocketConfig::default()
            .max_message_size(Some(MAX_REPLY))
            .max_frame_size(Some(MAX_REPLY));
        Ok(WebSocketStream::from_raw_socket(stream, Role::Client, Some(limits)).await)
    }

    /// Frees the slot, which a dropped socket would hold until it times out.
    pub async fn close_own_socket(&self) {
        let Some(id) = self.own().id else { return };
        let closed = self.call(Method::DELETE, self.endpoint(&format!("socket/{id}")), None).await;
        // With no answer at all, it is worth asking again.
        if closed.err().is_none_or(|failure| failure.status.is_some()) {
            self.own().id = None;
        }
    }

    /// One page of the telegram list, newest first.
    pub async fn list(
        &self,
        filter: (&str, &str),
        cursor: Option<&str>,
    ) -> Result<ListPage, Failure> {
        let mut url = self.endpoint("telegram");
        url.query_pairs_mut()
            .extend_pairs([filter, ("test", "including"), ("xmlReport", "true"), ("limit", "100")])
            .extend_pairs(cursor.map(|cursor| ("cursorToken", cursor)));
        read(&self.call(Method::GET, url, None).await?)
    }

    pub async fn download(&self, url: &str) -> Result<Vec<u8>, Failure> {
        let url = Url::parse(url).map_err(|_| "the list gave no address for it")?;
        Ok(shape::check_download(self.call(Method::GET, url, None).await?.body)?)
    }
}

pub fn is_no_contract(failure: &Failure) -> bool {
    failure.status == Some(StatusCode::PAYMENT_REQUIRED)
}

pub fn no_contract(classes: &[String]) -> String {
    let classes = classes.join(" and ");
    format!("no contract for {classes}; subscribe, or set classifications to what the account has")
}

fn is_dmdata(url: &Url) -> bool {
    url.scheme() == "https" && url.host_str().is_some_and(|host| host.ends_with(".dmdata.jp"))
}

/// The parser's own message is left out, since it quotes the reply.
fn read<T: DeserializeOwned>(reply: &Reply) -> Result<T, Failure> {
    serde_json::from_slice(&reply.body).map_err(|_| match shape::is_web_page(&reply.body) {
        true => shape::WEB_PAGE.into(),
        false => "the reply is cut off, or is not what DMDATA's API v2 sends".into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_https_under_the_domain_counts_as_dmdata() {
        let is = |url: &str| is_dmdata(&url.parse().unwrap());
        assert!(is("https://data.api.dmdata.jp/v1/a"));
        assert!(!is("http://data.api.dmdata.jp/v1/a"));
        assert!(!is("https://api.dmdata.jp.example/"));
        assert!(!is("https://api.dmdata.jp@other.example/"));
    }
}
