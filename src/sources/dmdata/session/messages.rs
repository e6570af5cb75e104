//! What comes over the socket.

use std::time::Duration;

use serde_json::json;
use tokio_tungstenite::tungstenite::{self, Message as Frame};

use super::{REFUSED_WAIT, Session};
use crate::lang::{Phrase, phrase};
use crate::sources::dmdata::api::{WEATHER, no_free_socket};
use crate::sources::dmdata::link::{Link, QUIET};
use crate::sources::dmdata::wire::{self, Data, Message};
use crate::sources::handle::Stopped;
use crate::sources::http::Failure;
use crate::sources::kinds::OUTLOOK;
use crate::sources::queue::Listed;
use crate::sources::{off_thread, root_cause};

/// Each reading is saved and reported, so a busy socket's messages count only this often.
const READING_STEP: Duration = Duration::from_secs(30);

impl Session {
    pub(super) async fn take_frame(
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
        self.byte_counter.add(bytes.len() as u64, &mut self.handle).await?;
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
            #[expect(clippy::let_underscore_must_use, reason = "the socket is given up either way")]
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
        let time_of_day = self.handle.clock.now();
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
        self.handle.succeeded();
    }

    fn look_up_unreadable(&mut self, cause: Phrase) {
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
        // It comes only when no class is left, so the socket is of no more use.
        let has_no_class = code == 4807;
        if has_no_class {
            self.catch_up.coverage.grant(&[], self.handle.clock.now());
        }
        if closes || has_no_class {
            self.lose_link(Failure { cause, retry_after, status: None });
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
                self.catch_up.queue.deliver(listed, Ok(body), false, &self.handle).await?;
            }
            Err(cause) => self.look_up_unreadable(cause),
        }
        Ok(())
    }
}
