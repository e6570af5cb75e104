//! [`App::update`], through which every change of the screen's state goes.

mod actions;
mod derive;
mod handover;
mod idle;
mod map;
mod mouse;
mod moves;
mod overlay;
mod places;
mod prompt;
mod seen;

use std::sync::Arc;

use crossterm::event::KeyCode;
use jiff::{SignedDuration, Timestamp};

use super::app::{App, Effect, Input, Outdated};
use super::items::Item;
use super::page::{Page, Pane};
use super::reader::{KeyedBoard, Query, QueryData, QueryResult};
use super::{ime, keys};
use crate::lang::tr;
use crate::time::shifted;

const TOAST: SignedDuration = SignedDuration::from_secs(6);

impl App {
    pub fn update(&mut self, input: Input, now: Timestamp) -> Vec<Effect> {
        let undrawn = std::mem::replace(&mut self.outdated, Outdated::Nothing);
        if now.as_second() / 60 != self.now.as_second() / 60 {
            self.outdate(if self.settings.is_wall { Outdated::Rows } else { Outdated::Overlay });
        }
        let paging = self.paging();
        self.now = now;
        if self.paging() != paging {
            self.outdate(Outdated::Frame);
        }
        self.pass_time();
        self.return_home_when_left();
        match input {
            Input::Key(key) => {
                self.record_input();
                if self.prompt.is_some() {
                    self.type_key(key);
                } else if let Some(action) = keys::action(key, self.key_context()) {
                    self.act(action);
                } else if let KeyCode::Char(c) = key.code
                    && ime::is_japanese(c)
                    && !ime::key_of(c).is_ascii()
                {
                    self.paste(&c.to_string());
                }
            }
            Input::Paste(text) => {
                self.record_input();
                self.paste(&text);
            }
            Input::Mouse(mouse) => self.mouse(mouse),
            Input::Resize(size) => {
                self.size = size;
                // Even at its old size, a terminal that was resized has lost what it showed.
                self.effects.push(Effect::Repaint);
                self.outdate(Outdated::Rows);
            }
            Input::Snapshot(snapshot) => {
                if snapshot.mine != self.live.mine {
                    self.views.clear();
                }
                let same_rows = snapshot.has_same_rows(&self.live);
                self.live = *snapshot;
                self.outdate(if same_rows { Outdated::Overlay } else { Outdated::Rows });
            }
            Input::Answer(answer) => self.apply_result(*answer),
            Input::Notifications(notifications) => {
                self.notifications = notifications;
                self.outdate(Outdated::Overlay);
            }
            Input::Heartbeat(failure) => {
                self.heartbeat_failure = failure;
                self.outdate(Outdated::Overlay);
            }
            Input::Tick | Input::Nothing => {}
        }
        self.derive();
        self.outdate(undrawn);
        std::mem::take(&mut self.effects)
    }

    fn record_input(&mut self) {
        (self.last_input, self.toast) = (Some(self.now), None);
        self.outdate(Outdated::Frame);
    }

    fn outdate(&mut self, what: Outdated) {
        self.outdated = self.outdated.max(what);
    }

    fn notify(&mut self, message: String) {
        self.toast = Some((message, shifted(self.now, TOAST)));
        self.outdate(Outdated::Frame);
    }

    fn pass_time(&mut self) {
        let now = self.now;
        let ended = [
            self.toast.take_if(|(_, until)| *until <= now).is_some(),
            self.muted_until.take_if(|until| *until <= now).is_some(),
        ];
        if ended.contains(&true) {
            self.outdate(Outdated::Overlay);
        }
        if self.travel.as_mut().is_some_and(|travel| !travel.play_on(now)) {
            self.act(keys::Action::Live);
        }
    }

    fn apply_result(&mut self, QueryResult { query, reply }: QueryResult) {
        self.asked.retain(|asked| *asked != query);
        if !matches!(query, Query::Times { .. }) {
            self.outdate(Outdated::Frame);
        }
        match (&query, reply) {
            // A reply from before the latest arrival is shown until a newer reply comes.
            (Query::History { filter, .. }, reply) if *filter == self.history.filter => {
                let entries = match reply {
                    Ok(QueryData::Entries(entries)) => entries,
                    other => {
                        self.history.error = other.err();
                        Vec::new()
                    }
                };
                let listing = self.listings.entry((Page::History, Pane::History)).or_default();
                if !matches!(&self.history.answered, Some(Query::History { filter: last, .. }) if last == filter)
                {
                    listing.index = None;
                }
                listing.replace(entries.into_iter().map(Item::of_entry).collect());
                self.history.answered = Some(query);
            }
            (Query::History { .. }, _) => {}
            (Query::Times { board: KeyedBoard(board, _), keys, stamp }, reply) => {
                // If the archive cannot be read, a banner says so, and each row keeps its telegram's time.
                let times = if let Ok(QueryData::Times(times)) = reply {
                    times
                } else {
                    Default::default()
                };
                if self.times.insert(board, keys, &times, *stamp) {
                    self.outdate(Outdated::Overlay);
                }
                self.times.keep_those_of(&self.board().clone());
            }
            (Query::Past { .. }, reply) => {
                let Some(travel) =
                    self.travel.as_mut().filter(|travel| travel.query().as_ref() == Some(&query))
                else {
                    return;
                };
                match reply {
                    Ok(QueryData::Past(board, log)) => travel.arrive(board, log),
                    other => {
                        self.travel = None;
                        self.notify(other.err().unwrap_or_default());
                    }
                }
                self.outdate(Outdated::Rows);
            }
            (_, Ok(QueryData::Saved(path, count))) => {
                self.notify(tr!(
                    self.lang,
                    "{count}件を {} に保存しました",
                    "{count} saved in {}",
                    path.display()
                ));
            }
            (_, Err(error)) if query.is_task() => self.notify(error),
            (_, reply) => {
                let reply = Arc::new(reply);
                self.overlays
                    .iter_mut()
                    .chain(&mut self.preview)
                    .for_each(|overlay| overlay.load(&query, &reply));
                self.outdate(Outdated::Overlay);
            }
        }
    }
}
