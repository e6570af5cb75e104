//! Handling the messages that arrive on DMDATA's socket.

use std::time::Duration;

use serde_json::json;
use tokio_tungstenite::tungstenite::{self, Message as Frame};
use tracing::{debug, trace};

use super::{DmdataClient, REFUSED_WAIT};
use crate::lang::{Phrase, phrase};
use crate::sources::dmdata::api::{WEATHER, no_free_socket};
use crate::sources::dmdata::link::{Link, QUIET};
use crate::sources::dmdata::wire::{self, Data, SocketMessage};
use crate::sources::handle::Stopped;
use crate::sources::http::FetchError;
use crate::sources::kinds::OUTLOOK;
use crate::sources::queue::Listed;
use crate::sources::{off_thread, root_cause};

/// The watermark moves at most this often, because each move is saved and published.
const WATERMARK_STEP: Duration = Duration::from_secs(30);

impl DmdataClient {
    pub(super) async fn take_frame(
        &mut self,
        frame: Option<tungstenite::Result<Frame>>,
    ) -> Result<(), Stopped> {
        let bytes = match frame {
            Some(Ok(frame @ (Frame::Text(_) | Frame::Binary(_)))) => frame.into_data(),
            Some(Ok(Frame::Ping(_) | Frame::Pong(_) | Frame::Frame(_))) => return Ok(()),
            Some(Ok(Frame::Close(_))) | None => {
                self.drop_link(
                    Phrase::new("サーバーがソケットを閉じました", "the server closed the socket")
                        .into(),
                );
                return Ok(());
            }
            Some(Err(error)) => {
                self.drop_broken_link(&root_cause(&error));
                return Ok(());
            }
        };
        self.byte_counter.add(bytes.len() as u64, &mut self.handle).await?;
        match serde_json::from_slice(&bytes) {
            Ok(SocketMessage::Error { error, code, close }) => {
                self.take_error(&error, wire::integer(&code).unwrap_or_default(), close);
                return Ok(());
            }
            Ok(SocketMessage::Start { time, classifications }) => {
                debug!("{}: the socket has started", self.handle.name());
                if let (Some(link), Some(classes)) = (&mut self.link, classifications) {
                    link.classes = classes;
                }
                let uptime = self.uptime().as_secs() as i64;
                self.epoch = time.map_or(self.epoch, |time| time.as_second() - uptime);
                self.record_message();
            }
            Ok(SocketMessage::Ping { ping_id }) => {
                trace!("{}: the socket sent a ping", self.handle.name());
                self.record_message();
                let pong = ping_id
                    .map_or(json!({"type": "pong"}), |id| json!({"type": "pong", "pingId": id}));
                self.send_json(pong).await;
                self.renew_if_due().await;
            }
            Ok(SocketMessage::Data(data)) => {
                self.record_message();
                self.take_data(data).await?;
            }
            Ok(SocketMessage::Other) => {
                trace!("{}: the socket sent a pong or an unknown message", self.handle.name());
                self.record_message();
                self.renew_if_due().await;
            }
            Err(_) => self.look_up_unreadable(Phrase::new(
                "DMDATA の API v2 の形式ではありません",
                "it is not what DMDATA's API v2 sends",
            )),
        }
        Ok(())
    }

    /// Closes a working socket, so that the next one shows which classifications are granted.
    /// This runs only on a ping or a pong, so that it does not interrupt a burst of telegrams.
    async fn renew_if_due(&mut self) {
        let uptime = self.uptime();
        let lacks_a_class = self.catch_up.cursor.refused().is_some();
        let is_due =
            |link: &mut Link| link.renewal_due(lacks_a_class).is_some_and(|due| due <= uptime);
        if let Some(mut link) = self.link.take_if(is_due) {
            debug!("{}: renewing the socket to check the contracts", self.handle.name());
            // If this fails, the next connection frees the slot.
            #[expect(clippy::let_underscore_must_use, reason = "the socket is given up either way")]
            let _ = self.api.http.with_timeout(link.socket.close(None)).await;
            (self.connect_due, self.connect_failures) = (uptime, 0);
        }
    }

    /// Records that the socket works. The first message starts the catch-up.
    fn record_message(&mut self) {
        let (uptime, now) = (self.uptime(), self.now());
        let Some(link) = &mut self.link else { return };
        let is_after_suspend = uptime - link.heard > QUIET * 2;
        (link.heard, link.has_pinged) = (uptime, false);
        let is_first_message = !std::mem::replace(&mut link.has_started, true);
        let time_of_day = self.handle.clock.now();
        if is_first_message {
            self.catch_up.cursor.grant(&link.classes, time_of_day);
        }
        if is_first_message || is_after_suspend {
            // A restart forgets which outlooks were listed. After later gaps, the search finds them with the rest.
            let lacks_outlooks = self.last_alive.is_none() && !self.outlooks.borrow().is_empty();
            self.catch_up.search_missed(now, uptime);
            if lacks_outlooks && self.catch_up.cursor.has_followed(WEATHER) {
                self.catch_up.search_outlooks(now);
            }
        }
        if is_first_message || self.last_alive.is_none_or(|(_, at)| uptime - at >= WATERMARK_STEP) {
            self.last_alive = Some((time_of_day, uptime));
        }
        self.handle.succeeded();
    }

    fn look_up_unreadable(&mut self, cause: Phrase) {
        debug!("{}: could not read a socket message: {cause}", self.handle.name());
        let what = Phrase::new(
            "ソケットのメッセージを読めないため、一覧で確認します",
            "a socket message could not be read, so the list is checked",
        );
        self.handle.record_transient_error(what.because(cause));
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
        debug!("{}: the socket sent an error: {cause}", self.handle.name());
        // Error 4807 comes only when no classification is left, so the socket is useless.
        let has_no_class = code == 4807;
        if has_no_class {
            self.catch_up.cursor.grant(&[], self.handle.clock.now());
        }
        if closes || has_no_class {
            self.drop_link(FetchError { cause, retry_after, status: None });
        } else {
            self.handle.record_transient_error(cause);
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
        let rules = [
            (!self.catch_up.wants(&listed.kind), "its type is not wanted"),
            (is_unwatched_outlook, "its prefecture's outlooks are not wanted"),
            (self.catch_up.queue.is_done(&listed.id), "it was delivered before"),
        ];
        debug!("{}: the socket sent {listed}", self.handle.name());
        if let Some((_, reason)) = rules.iter().find(|(applies, _)| *applies) {
            debug!("{}: passed over {listed}: {reason}", self.handle.name());
            return Ok(());
        }
        match off_thread(move || data.into_body()).await {
            Ok(body) => {
                // The list is ordered by time of arrival, so that is the time to remember.
                let listed = Listed { time: self.now(), ..listed };
                self.catch_up.queue.deliver(listed, Ok(body), false, &self.handle).await?;
            }
            Err(cause) => self.look_up_unreadable(cause),
        }
        Ok(())
    }
}
