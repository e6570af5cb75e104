//! DMDATA's main loop: keeps the socket open, and runs the catch-up beside it.

mod messages;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::{BoxFuture, OptionFuture};
use futures_util::{SinkExt, StreamExt};
use jiff::Timestamp;
use serde_json::{Value, json};
use tokio::sync::watch;
use tokio_tungstenite::tungstenite::Message as Frame;
use tracing::debug;

use super::api::{Api, Socket, is_no_contract};
use super::catch_up::{CatchUp, Fetched};
use super::link::{Link, QUIET};
use crate::lang::Phrase;
use crate::sources::byte_counter::ByteCounter;
use crate::sources::handle::{SourceHandle, Stopped};
use crate::sources::http::{FetchError, back_off};

pub const KEY_PREFIX: &str = "dmdata:";
pub const BYTES_KEY: &str = "dmdata:bytes";

/// The wait after a refusal that only the user can fix.
const REFUSED_WAIT: Duration = Duration::from_secs(300);
/// A socket and the classes that its ticket asked for.
type Connection = Result<(Socket, Vec<String>), FetchError>;

pub struct DmdataClient {
    api: Arc<Api>,
    handle: SourceHandle,
    byte_counter: ByteCounter,
    catch_up: CatchUp,
    outlooks: watch::Receiver<BTreeSet<String>>,
    /// When the socket last showed that it works: the time of day and the uptime.
    last_alive: Option<(Timestamp, Duration)>,
    link: Option<Link>,
    connect_due: Duration,
    connect_failures: u32,
    /// DMDATA's time at uptime zero, so that a wrong local clock opens no gap.
    epoch: i64,
}

impl DmdataClient {
    pub fn restore(
        api: Arc<Api>,
        types: Vec<String>,
        checkpoints: Vec<(String, String)>,
        outlooks: watch::Receiver<BTreeSet<String>>,
        handle: SourceHandle,
    ) -> Self {
        Self {
            catch_up: CatchUp::restore(api.clone(), types, &checkpoints, &*handle.clock),
            api,
            byte_counter: ByteCounter::restore(BYTES_KEY.into(), &checkpoints),
            outlooks,
            last_alive: None,
            link: None,
            connect_due: Duration::ZERO,
            connect_failures: 0,
            epoch: handle.clock.now().as_second() - handle.clock.uptime().as_secs() as i64,
            handle,
        }
    }

    fn uptime(&self) -> Duration {
        self.handle.clock.uptime()
    }

    fn now(&self) -> i64 {
        self.epoch + self.uptime().as_secs() as i64
    }

    pub async fn run(&mut self) -> Result<(), Stopped> {
        let clock = self.handle.clock.clone();
        let mut connecting: Option<BoxFuture<Connection>> = None;
        let mut request: Option<BoxFuture<Fetched>> = None;
        loop {
            let uptime = self.uptime();
            self.catch_up.add_outlooks(&self.outlooks.borrow(), uptime);
            self.report().await?;
            let is_idle = self.link.is_none() && connecting.is_none();
            if is_idle && uptime >= self.connect_due {
                let api = self.api.clone();
                connecting = Some(Box::pin(async move { api.connect().await }));
                continue;
            }
            // Without a socket, requests would most likely fail and use up the rate limit.
            let is_started = self.link.as_ref().is_some_and(|link| link.has_started);
            if is_started && request.is_none() {
                request = self.catch_up.request(uptime);
                // A download counts against the rate limit before it is made.
                self.catch_up.save(&self.handle).await?;
            }
            let due = [
                self.link.as_ref().map(Link::silence_due),
                is_idle.then_some(self.connect_due),
                self.catch_up.due().filter(|_| is_started && request.is_none()),
            ];
            let is_busy = connecting.is_some() || request.is_some();
            let timer = due.into_iter().flatten().min().map(|due| match is_busy {
                true => clock.deadline(due),
                false => clock.sleep_until(due),
            });
            let frame = self.link.as_mut().map(|link| link.socket.next());
            tokio::select! {
                biased;
                Some(frame) = OptionFuture::from(frame) => self.take_frame(frame).await?,
                Some(socket) = OptionFuture::from(connecting.as_mut()) => {
                    connecting = None;
                    self.take_socket(socket);
                }
                Some(outcome) = OptionFuture::from(request.as_mut()) => {
                    request = None;
                    self.catch_up.take(outcome, self.now(), &mut self.handle).await?;
                }
                Ok(()) = self.outlooks.changed() => self.catch_up.search_outlooks(self.now()),
                Some(()) = OptionFuture::from(timer) => self.check_silence().await,
            }
        }
    }

    #[expect(clippy::let_underscore_must_use, reason = "DMDATA times an unclosed socket out")]
    pub async fn shutdown(&mut self) {
        self.byte_counter.save_if_possible(&self.handle).await;
        let (link, api) = (self.link.take(), self.api.clone());
        let close = async move {
            if let Some(mut link) = link {
                let _ = link.socket.close(None).await;
            }
            api.close_own_socket().await;
        };
        let _ = tokio::time::timeout(Duration::from_secs(1), close).await;
    }

    async fn report(&mut self) -> Result<(), Stopped> {
        if let Some((heard, uptime)) = self.last_alive {
            self.catch_up.advance(heard, self.epoch + uptime.as_secs() as i64);
        }
        self.catch_up.save(&self.handle).await?;
        self.byte_counter.add(self.api.http.take_received(), &mut self.handle).await?;
        self.catch_up.report(&mut self.handle);
        self.handle.set_next_try(self.link.is_none().then_some(self.connect_due));
        self.handle.publish().await
    }

    fn take_socket(&mut self, connection: Connection) {
        match connection {
            Ok((socket, classes)) => {
                debug!("{}: opened a socket for {}", self.handle.name(), classes.join(" and "));
                self.link = Some(Link::new(socket, classes, self.uptime()));
            }
            Err(mut failure) => {
                if is_no_contract(&failure) {
                    self.catch_up.cursor.grant(&[], self.handle.clock.now());
                }
                match failure.status.map(u16::from) {
                    Some(401..=403) => failure.retry_after = Some(REFUSED_WAIT),
                    Some(429) => {
                        failure.retry_after = failure.retry_after.or(Some(Duration::from_secs(60)))
                    }
                    _ => {}
                }
                self.drop_link(failure);
            }
        }
    }

    fn drop_link(&mut self, failure: FetchError) {
        let uptime = self.uptime();
        // A socket that is dropped as soon as it opens must not reset the back-off.
        if self.link.take().is_some_and(|link| link.heard - link.opened >= QUIET) {
            self.connect_failures = 0;
        }
        self.connect_failures += 1;
        let wait = back_off(Duration::from_secs(1), Duration::from_secs(60), self.connect_failures);
        self.connect_due = uptime + wait.max(failure.retry_after.unwrap_or_default());
        self.handle.failed(failure.cause);
    }

    fn drop_broken_link(&mut self, cause: &Phrase) {
        let cause = cause.map(|text| self.api.redact(text));
        let broke = Phrase::new("ソケットが切れました", "the socket broke");
        self.drop_link(broke.because(cause).into());
    }

    async fn check_silence(&mut self) {
        let uptime = self.uptime();
        let Some(link) = self.link.as_mut().filter(|link| uptime >= link.silence_due()) else {
            return;
        };
        if std::mem::replace(&mut link.has_pinged, true) {
            let cause = Phrase::new("ソケットが応答しなくなりました", "the socket has gone silent");
            self.drop_link(cause.into());
        } else {
            debug!("{}: pinging the socket, which has been silent", self.handle.name());
            self.send_json(json!({"type": "ping"})).await;
        }
    }

    async fn send_json(&mut self, message: Value) {
        let Some(link) = &mut self.link else { return };
        let sent =
            self.api.http.with_timeout(link.socket.send(Frame::text(message.to_string()))).await;
        if let Err(failure) = sent {
            self.drop_broken_link(&failure.cause);
        }
    }
}
