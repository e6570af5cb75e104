//! DMDATA's requests. Every failure that leaves this file is free of the key and the ticket.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use reqwest::header::{self, HeaderValue};
use reqwest::{Method, Request, StatusCode, Upgraded, Url};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::{client::generate_key, derive_accept_key};
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};

use super::key::ApiKey;
use super::wire::{self, ListPage, Ticket};
use crate::clock::Clock;
use crate::hazards::FeedGroup;
use crate::lang::{Phrase, phrase, require};
use crate::sources::http::{FetchError, Http, HttpReply, MAX_REPLY, is_loopback};
use crate::sources::settings::web_url;
use crate::sources::{DmdataSettings, answered, completeness, root_cause};

pub type Socket = WebSocketStream<Upgraded>;

pub const WEATHER: &str = FeedGroup::WEATHER.classification;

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
    key: ApiKey,
    own: Mutex<OwnSocket>,
}

impl Api {
    pub fn new(settings: &DmdataSettings, clock: Arc<dyn Clock>) -> Result<Self, Phrase> {
        let base = web_url(&settings.base_url)?;
        require(
            base.scheme() == "https" || is_loopback(&base),
            "キーが暗号化されずに流れないよう、DMDATA の base_url は https:// で始めてください",
            "DMDATA's base_url must start with https://, or the key would travel in the clear",
        )?;
        require(
            !settings.classifications.is_empty(),
            "DMDATA の classifications が空です。\"telegram.volcano\" か \"telegram.weather\" を指定してください",
            "DMDATA's classifications are empty; name \"telegram.volcano\" or \"telegram.weather\"",
        )?;
        let key = ApiKey::load(settings.key_file.as_deref())?;
        let classifications = settings.classifications.clone();
        Ok(Self { http: Http::new(clock), base, classifications, key, own: Mutex::default() })
    }

    pub fn has_weather(&self) -> bool {
        self.classifications.iter().any(|name| name == WEATHER)
    }

    fn own(&self) -> MutexGuard<'_, OwnSocket> {
        self.own.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Removes the key and the ticket from a server's text, and shortens it.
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
    async fn call(
        &self,
        method: Method,
        url: Url,
        body: Option<Value>,
    ) -> Result<HttpReply, FetchError> {
        if url.origin() != self.base.origin() && !is_dmdata(&url) {
            return Err(Phrase::new(
                "DMDATA 以外のホストにはキーを送りません",
                "not sending the key to a host that is not DMDATA's",
            )
            .into());
        }
        let mut request = Request::new(method, url);
        request.headers_mut().insert(header::AUTHORIZATION, self.key.header());
        if let Some(body) = body {
            let content_type = HeaderValue::from_static("application/json");
            request.headers_mut().insert(header::CONTENT_TYPE, content_type);
            *request.body_mut() = Some(body.to_string().into());
        }
        let reply = self.http.fetch(request).await?;
        if reply.status.is_success() { Ok(reply) } else { Err(self.explain(&reply)) }
    }

    #[expect(
        clippy::disallowed_methods,
        reason = "a refusal without JSON is reported by its status"
    )]
    fn explain(&self, reply: &HttpReply) -> FetchError {
        let failure = reply.refusal();
        let json: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
        let cause = match (reply.status.as_u16(), json["error"]["message"].as_str()) {
            (401, _) => Phrase::new(
                "API キーが拒否されました。DMDATA のコントロールパネルで確認してください",
                "the API key was refused; check it in DMDATA's control panel",
            ),
            (402, _) => Phrase::new("契約がありません", "no contract for it"),
            (403, _) => {
                const NEEDED: &str = "socket.start, socket.close, telegram.list, telegram.data";
                phrase!(
                    "API キーの権限が足りないか、このアドレスからは使えません。{NEEDED} と、区分ごとの telegram.get が必要です",
                    "the API key lacks a permission, or may not be used from this address; it needs {NEEDED} and telegram.get for each classification"
                )
            }
            (409, _) => no_free_socket(),
            (_, Some(message)) => failure.cause.because(Phrase::verbatim(self.redact(message))),
            (_, None) => return failure,
        };
        FetchError { cause, ..failure }
    }

    /// Requests a ticket for all classifications. If DMDATA refuses for lack of a contract, this leaves out each
    /// classification in turn, and then requests each alone.
    async fn ticket(&self) -> Result<(Ticket, Vec<String>), FetchError> {
        let all = &self.classifications;
        let mut attempts = vec![all.clone()];
        if all.len() > 2 {
            let without = |one| all.iter().filter(|class| *class != one).cloned().collect();
            attempts.extend(all.iter().map(without));
        }
        if all.len() > 1 {
            attempts.extend(all.iter().map(|class| vec![class.clone()]));
        }
        let mut refusal = FetchError::default();
        for classes in attempts {
            // `types` takes 30 exact codes, fewer than the river floods alone have.
            let body = json!({
                "classifications": classes,
                "test": "including",
                "appName": "hinomi",
                "formatMode": "raw",
            });
            match self.call(Method::POST, self.endpoint("socket"), Some(body)).await {
                Err(failure) if is_no_contract(&failure) => refusal = failure,
                reply => return Ok((read(&reply?)?, classes)),
            }
        }
        Err(FetchError { cause: no_contract(all), ..refusal })
    }

    /// Opens a socket with a new ticket. Also returns the classifications that the ticket was requested for.
    #[expect(clippy::disallowed_methods, reason = "the parser's error could quote the ticket")]
    pub async fn connect(&self) -> Result<(Socket, Vec<String>), FetchError> {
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
        let url = url.ok_or_else(|| {
            Phrase::new(
                "ソケットのアドレスが DMDATA のものではありません",
                "the socket's address is not DMDATA's",
            )
        })?;
        Ok((self.upgrade(url).await?, classes))
    }

    /// Goes through the HTTP client, so that the socket gets the same proxies and TLS.
    async fn upgrade(&self, url: Url) -> Result<Socket, FetchError> {
        let nonce = generate_key();
        let mut request = Request::new(Method::GET, url);
        for (name, value) in [
            (header::CONNECTION, "Upgrade"),
            (header::UPGRADE, "websocket"),
            (header::SEC_WEBSOCKET_VERSION, "13"),
            (header::SEC_WEBSOCKET_PROTOCOL, "dmdata.v2"),
            (header::SEC_WEBSOCKET_KEY, &nonce),
        ] {
            let value = HeaderValue::try_from(value).map_err(|e| root_cause(&e))?;
            request.headers_mut().insert(name, value);
        }
        let response = self.http.open(request).await?;
        let status = response.status();
        let accept = response.headers().get(header::SEC_WEBSOCKET_ACCEPT);
        let is_accepted =
            accept.is_some_and(|accept| *accept == derive_accept_key(nonce.as_bytes()));
        if status != StatusCode::SWITCHING_PROTOCOLS || !is_accepted {
            let refused = Phrase::new("ソケットを開けません", "the socket was not opened");
            return Err(refused.because(answered(status)).into());
        }
        let stream = self.http.with_timeout(response.upgrade()).await?;
        let limits = WebSocketConfig::default()
            .max_message_size(Some(MAX_REPLY))
            .max_frame_size(Some(MAX_REPLY));
        Ok(WebSocketStream::from_raw_socket(stream, Role::Client, Some(limits)).await)
    }

    /// Frees the account's connection slot, which a dropped socket would hold until it times out.
    pub async fn close_own_socket(&self) {
        let Some(id) = self.own().id else { return };
        let closed = self.call(Method::DELETE, self.endpoint(&format!("socket/{id}")), None).await;
        // If the server did not answer, the id is kept for another try.
        if closed.err().is_none_or(|failure| failure.status.is_some()) {
            self.own().id = None;
        }
    }

    /// One page of the telegram list, newest first.
    pub async fn list(
        &self,
        filter: (&str, &str),
        page_token: Option<&str>,
    ) -> Result<ListPage, FetchError> {
        let mut url = self.endpoint("telegram");
        url.query_pairs_mut()
            .extend_pairs([filter, ("test", "including"), ("xmlReport", "true"), ("limit", "100")])
            .extend_pairs(page_token.map(|page_token| ("cursorToken", page_token)));
        read(&self.call(Method::GET, url, None).await?)
    }

    pub async fn download(&self, url: &str) -> Result<Vec<u8>, FetchError> {
        let url = Url::parse(url).map_err(|_| {
            Phrase::new("一覧にそのアドレスがありません", "the list gave no address for it")
        })?;
        Ok(completeness::check_download(self.call(Method::GET, url, None).await?.body)?)
    }
}

pub fn is_no_contract(failure: &FetchError) -> bool {
    failure.status == Some(StatusCode::PAYMENT_REQUIRED)
}

pub fn no_contract(classes: &[String]) -> Phrase {
    let (ja, en) = (classes.join("、"), classes.join(" and "));
    phrase!(
        "{ja} の契約がありません。契約するか、classifications を契約中の区分に合わせてください",
        "no contract for {en}; subscribe, or set classifications to what the account has"
    )
}

pub fn no_free_socket() -> Phrase {
    Phrase::new(
        "ソケットに空きがありません。同じアカウントを使うほかのプログラムを終了するか、契約の接続数を増やしてください",
        "no free socket: close another program that uses this account, or add a connection to the plan",
    )
}

fn is_dmdata(url: &Url) -> bool {
    url.scheme() == "https" && url.host_str().is_some_and(|host| host.ends_with(".dmdata.jp"))
}

/// The parser's own message is left out, since it quotes the reply.
fn read<T: DeserializeOwned>(reply: &HttpReply) -> Result<T, FetchError> {
    serde_json::from_slice(&reply.body).map_err(|_| match completeness::is_web_page(&reply.body) {
        true => completeness::web_page().into(),
        false => Phrase::new(
            "応答が途中で切れているか、DMDATA の API v2 の形式ではありません",
            "the reply is cut off, or is not what DMDATA's API v2 sends",
        )
        .into(),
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
