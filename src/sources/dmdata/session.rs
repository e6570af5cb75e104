//! Keeping the socket open, with the catch-up going on beside it.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::{BoxFuture, OptionFuture};
use futures_util::{SinkExt, StreamExt};
use jiff::Timestamp;
use serde_json::{Value, json};
use tokio::sync::watch;
use tokio_tungstenite::tungstenite::{self, Message as Frame};

use super::api::{Api, Socket, WEATHER, is_no_contract, no_free_socket};
use super::catch_up::{CatchUp, Outcome};
use super::link::{Link, QUIET};
use super::wire::{self, Data, Message};
use crate::lang::{Phrase, phrase};
use crate::sources::http::{Failure, back_off};
use crate::sources::kinds::OUTLOOK;
use crate::sources::meter::Meter;
use crate::sources::off_thread;
use crate::sources::outlet::{Outlet, Stopped};
use crate::sources::queue::Listed;
use crate::sources::root_cause;

pub const KEY_PREFIX: &str = "dmdata:";

/// The wait after a refusal that only a person can mend.
const REFUSED_WAIT: Duration = Duration::from_secs(300);
/// Each reading is saved and reported, so a busy socket's messages count only this often.
const READING_STEP: Duration = Duration::from_secs(30);

/// A socket and the classes that its ticket asked for.
type Connection = Result<(Socket, Vec<String>), Failure>;

pub struct Session {
    api: Arc<Api>,
    outlet: Outlet,
    meter: Meter,
    catch_up: CatchUp,
    outlooks: watch::Receiver<BTreeSet<String>>,
    /// When the socket last showed that it works: the time of day and the uptime.
    reading: Option<(Timestamp, Duration)>,
    link: Option<Link>,
    connect_due: Duration,
    connect_failures: u32,
    /// DMDATA's time at uptime zero, so that a wrong local clock opens no gap.
    epoch: i64,
}

impl Session {
    pub fn restore(
        api: Arc<Api>,
        types: Vec<String>,
        ledger: Vec<(String, String)>,
        outlooks: watch::Receiver<BTreeSet<String>>,
        outlet: Outlet,
    ) -> Self {
        Self {
            catch_up: CatchUp::restore(api.clone(), types, &ledger, &*outlet.clock),
            api,
            meter: Meter::restore(format!("{KEY_PREFIX}bytes"), &ledger),
            outlooks,
            reading: None,
            link: None,
            connect_due: Duration::ZERO,
            connect_failures: 0,
            epoch: outlet.clock.now().as_second() - outlet.clock.uptime().as_secs() as i64,
            outlet,
        }
    }

    fn uptime(&self) -> Duration {
        self.outlet.clock.uptime()
    }

    fn now(&self) -> i64 {
        self.epoch + self.uptime().as_secs() as i64
    }

    pub async fn run(&mut self) -> Result<(), Stopped> {
        let clock = self.outlet.clock.clone();
        let mut connecting: Option<BoxFuture<Connection>> = None;
        let mut request: Option<BoxFuture<Outcome>> = None;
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
            // Without a socket, requests would most likely fail and use up the allowance.
            let is_started = self.link.as_ref().is_some_and(|link| link.has_started);
            if is_started && request.is_none() {
                request = self.catch_up.request(uptime);
                // A download counts against the allowance before it is made.
                self.catch_up.save(&self.outlet).await?;
            }
            let due = [
                self.link.as_ref().map(Link::silence_due),
                is_idle.then_some(self.connect_due),
                self.catch_up.due().filter(|_| is_started && request.is_none()),
            ];
            let is_busy = connecting.is_some() || request.is_some();
            let timer = due.into_iter().flatten().min().map(|due| match is_busy {
                true => clock.deadline(due),
                false => clock.rest_until(due),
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
                    self.catch_up.take(outcome, self.now(), &mut self.outlet).await?;
                }
                Ok(()) = self.outlooks.changed() => self.catch_up.search_outlooks(self.now()),
                Some(()) = OptionFuture::from(timer) => self.mind_silence().await,
            }
        }
    }

    pub async fn wind_up(&mut self) {
        // With no room in the queue, the count is a little low after the restart.
        let _ = self.meter.save(&self.outlet).await;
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
        if let Some((heard, uptime)) = self.reading {
            self.catch_up.advance(heard, self.epoch + uptime.as_secs() as i64);
        }
        self.catch_up.save(&self.outlet).await?;
        self.meter.add(self.api.http.take_received(), &mut self.outlet).await?;
        self.catch_up.report(&mut self.outlet);
        self.outlet.expect_at(self.link.is_none().then_some(self.connect_due));
        self.outlet.publish().await
    }

    fn take_socket(&mut self, connection: Connection) {
        match connection {
            Ok((socket, classes)) => self.link = Some(Link::new(socket, classes, self.uptime())),
            Err(mut failure) => {
                if is_no_contract(&failure) {
                    self.catch_up.coverage.grant(&[], self.outlet.clock.now());
                }
                match failure.status.map(u16::from) {
                    Some(401..=403) => failure.retry_after = Some(REFUSED_WAIT),
                    Some(429) => {
                        failure.retry_after = failure.retry_after.or(Some(Duration::from_secs(60)))
                    }
                    _ => {}
                }
                self.lose_link(failure);
            }
        }
    }

    fn lose_link(&mut self, failure: Failure) {
        let uptime = self.uptime();
        // A socket that is dropped as soon as it opens must not reset the back-off.
        if self.link.take().is_some_and(|link| link.heard - link.opened >= QUIET) {
            self.connect_failures = 0;
        }
        self.connect_failures += 1;
        let wait = back_off(Duration::from_secs(1), Duration::from_secs(60), self.connect_failures);
        self.connect_due = uptime + wait.max(failure.retry_after.unwrap_or_default());
        self.outlet.failed(failure.cause);
    }

    fn lose_broken_link(&mut self, cause: &Phrase) {
        let cause = cause.map(|text| self.api.redact(text));
        self.lose_link(
            Phrase::new("ソケットが切れました", "the socket broke").because(cause).into(),
        );
    }

    async fn mind_silence(&mut self) {
        let uptime = self.uptime();
        let Some(link) = self.link.as_mut().filter(|link| uptime >= link.silence_due()) else {
            return;
        };
        if std::mem::replace(&mut link.has_pinged, true) {
            self.lose_link(
                Phrase::new("ソケットが応答しなくなりました", "the socket has gone silent").into(),
            );
        } else {
            self.say(json!({"type": "ping"})).await;
        }
    }

    async fn say(&mut self, message: Value) {
        let Some(link) = &mut self.link else { return };
        let sent =
            self.api.http.patiently(link.socket.send(Frame::text(message.to_string()))).await;
        if let Err(failure) = sent {
            self.lose_broken_link(&failure.cause);
        }
    }

    async fn take_frame(
        &mut self,
        frame: Option<tungstenite::Result<Frame>>,
    ) -> Result<(), Stopped> {
        let bytes = match frame {
            Some(Ok(frame @ (Frame::Text(_) | Frame::Binary(_)))) => frame.into_data(),
            Some(Ok(Frame::Ping(_) | Frame::Pong(_) | Frame::Frame(_))) => return Ok(()),
            Some(Ok(Frame::Close(_))) | None => {
                self.lose_link(
                    Phrase::new("サーバーがソケットを閉じました", "the server closed the socket")
                        .into(),
                );
                return Ok(());
            }
            Some(Err(error)) => {
                self.lose_broken_link(&root_cause(&error));
                return Ok(());
            }
        };
        self.meter.add(bytes.len() as u64, &mut self.outlet).await?;
        match serde_json::from_slice(&bytes) {
            Ok(Message::Error { error, code, close }) => {
                self.take_error(&error, wire::integer(&code).unwrap_or_default(), close);
                return Ok(());
            }
            Ok(Message::Start { time, classifications }) => {
                if let (Some(link), Some(classes)) = (&mut self.link, classifications) {
                    link.classes = classes;
                }
                let uptime = self.uptime().as_secs() as i64;
                self.epoch = time.map_or(self.epoch, |time| time.as_second() - uptime);
                self.hear();
            }
            Ok(Message::Ping { ping_id }) => {
                self.hear();
                let pong = ping_id
                    .map_or(json!({"type": "pong"}), |id| json!({"type": "pong", "pingId": id}));
                self.say(pong).await;
                self.renew_if_due().await;
            }
            Ok(Message::Data(data)) => {
                self.hear();
                self.take_data(data).await?;
            }
            Ok(Message::Other) => {
                self.hear();
                self.renew_if_due().await;
            }
            Err(_) => self.look_up_unreadable(Phrase::new(
                "DMDATA の API v2 の形式ではありません",
                "it is not what DMDATA's API v2 sends",
            )),
        }
        Ok(())
    }

    /// Closes a socket that works, for the next one to say which classes are granted. It is
    /// called on a ping or a pong, so as not to cut into a burst of telegrams.
    async fn renew_if_due(&mut self) {
        let uptime = self.uptime();
        let lacks_a_class = self.catch_up.coverage.refused().is_some();
        let is_due =
            |link: &mut Link| link.renewal_due(lacks_a_class).is_some_and(|due| due <= uptime);
        if let Some(mut link) = self.link.take_if(is_due) {
            // If this fails, the next connection frees the slot.
            let _ = self.api.http.patiently(link.socket.close(None)).await;
            (self.connect_due, self.connect_failures) = (uptime, 0);
        }
    }

    /// Notes that the socket works. Its first word starts the catch-up.
    fn hear(&mut self) {
        let (uptime, now) = (self.uptime(), self.now());
        let Some(link) = &mut self.link else { return };
        let is_after_suspend = uptime - link.heard > QUIET * 2;
        (link.heard, link.has_pinged) = (uptime, false);
        let is_first_word = !std::mem::replace(&mut link.has_started, true);
        let time_of_day = self.outlet.clock.now();
        if is_first_word {
            self.catch_up.coverage.grant(&link.classes, time_of_day);
        }
        if is_first_word || is_after_suspend {
            // What was listed before a restart is forgotten; later gaps are searched whole.
            let lacks_outlooks = self.reading.is_none() && !self.outlooks.borrow().is_empty();
            self.catch_up.search_missed(now, uptime);
            if lacks_outlooks && self.catch_up.coverage.has_followed(WEATHER) {
                self.catch_up.search_outlooks(now);
            }
        }
        if is_first_word || self.reading.is_none_or(|(_, at)| uptime - at >= READING_STEP) {
            self.reading = Some((time_of_day, uptime));
        }
        self.outlet.succeeded();
    }

    fn look_up_unreadable(&mut self, cause: Phrase) {
        let what = Phrase::new(
            "ソケットのメッセージを読めないため、一覧で確認します",
            "a socket message could not be read, so the list is checked",
        );
        self.outlet.stumbled(what.because(cause));
        self.catch_up.search_missed(self.now(), self.uptime());
    }

    fn take_error(&mut self, text: &str, code: u64, closes: bool) {
        let (cause, retry_after) = match code {
            4409 => (no_free_socket(), None),
            4503 => (
                Phrase::new("DMDATA のサーバーが再起動中です", "DMDATA's server is restarting"),
                None,
            ),
            4807 => (
                Phrase::new("契約が終了しています", "no contract any more: it has ended"),
                Some(REFUSED_WAIT),
            ),
            4808 => (
                Phrase::new(
                    "アカウントの操作でソケットが閉じられました",
                    "the socket was closed through the account",
                ),
                Some(Duration::from_secs(60)),
            ),
            _ => (
                phrase!(
                    "ソケットのエラー {code}: {}",
                    "the socket reported error {code}: {}",
                    self.api.redact(text)
                ),
                None,
            ),
        };
        // It comes only when no class is left, so the socket is of no more use.
        let has_no_class = code == 4807;
        if has_no_class {
            self.catch_up.coverage.grant(&[], self.outlet.clock.now());
        }
        if closes || has_no_class {
            self.lose_link(Failure { cause, retry_after, status: None });
        } else {
            self.outlet.stumbled(cause);
        }
    }

    async fn take_data(&mut self, data: Box<Data>) -> Result<(), Stopped> {
        if let (Some(link), Some(class)) = (&mut self.link, &data.classification)
            && link.classes.contains(class)
        {
            link.class_heard.insert(class.clone(), link.heard);
        }
        let listed = data.item.listed(self.now());
        let is_unwatched_outlook = listed.kind == OUTLOOK
            && listed
                .prefecture
                .as_ref()
                .is_some_and(|code| !self.outlooks.borrow().contains(code));
        if !self.catch_up.wants(&listed.kind)
            || is_unwatched_outlook
            || self.catch_up.queue.is_done(&listed.id)
        {
            return Ok(());
        }
        match off_thread(move || data.into_body()).await {
            Ok(body) => {
                // Remembered by its arrival, which is what the list goes by.
                let listed = Listed { time: self.now(), ..listed };
                self.catch_up.queue.deliver(listed, Ok(body), false, &self.outlet).await?;
            }
            Err(cause) => self.look_up_unreadable(cause),
        }
        Ok(())
    }
}
