//! Polls JMA's list of volcano warnings. The list is undocumented, so a failure gives only a notice.

#[cfg(test)]
mod tests;

use std::time::Duration;

use jiff::Timestamp;
use reqwest::header::HeaderMap;
use serde::{Deserialize, Serialize};
use tracing::debug;

use super::byte_counter::{self, ByteCounter};
use super::checkpoints::{self, BadCheckpoint, load};
use super::feed::Site;
use super::handle::{SourceHandle, SourceHandles, Stopped};
use super::http::{FetchError, Http, back_off};
use super::{
    Checkpoint, CompleteTypes, Delivery, SourceContext, SourceKind, completeness, kilobytes, kinds,
    off_thread,
};
use crate::json;
use crate::lang::Phrase;
use crate::telegram;

pub const KEY_PREFIX: &str = "volcanoes:";
const LAST_KEY: &str = "volcanoes:last";
const BYTES_KEY: &str = "volcanoes:bytes";
const INTERVAL: Duration = Duration::from_secs(3600);
const FIRST_RETRY: Duration = Duration::from_secs(60);
const LONGEST_RETRY: Duration = Duration::from_secs(900);

/// The list that was delivered last.
#[derive(Serialize, Deserialize)]
struct LastList {
    id: String,
    first_fetched: Timestamp,
    last_fetched: Timestamp,
}

struct ListPoller {
    site: Site,
    http: Http,
    handle: SourceHandle,
    byte_counter: ByteCounter,
    /// The conditional headers of the list in `last`, so that a 304 confirms that list.
    conditions: HeaderMap,
    last: Option<LastList>,
}

pub fn bad_checkpoint(key: &str, json: &str) -> Option<BadCheckpoint> {
    match key {
        LAST_KEY => BadCheckpoint::Progress.unless_decodable::<LastList>(json),
        BYTES_KEY => byte_counter::bad_checkpoint(json),
        _ => None,
    }
}

pub fn start(
    site: Site,
    context: &SourceContext,
    handles: &mut SourceHandles,
) -> impl Future<Output = ()> + use<> {
    let mut handle = handles.open(SourceKind::VolcanoList, "volcanoes", site.location());
    let store = context.checkpoints.clone();
    async move {
        let stopped = handle.stopped();
        let Ok(saved) = checkpoints::read(&store, KEY_PREFIX, &mut handle).await else { return };
        let mut poller = ListPoller {
            site,
            http: Http::new(handle.clock.clone()),
            handle,
            byte_counter: ByteCounter::restore(BYTES_KEY.into(), &saved),
            conditions: HeaderMap::new(),
            last: load(&saved, LAST_KEY),
        };
        tokio::select! {
            biased;
            () = stopped => {}
            _ = poller.run() => {}
        }
        poller.byte_counter.save_if_possible(&poller.handle).await;
    }
}

impl ListPoller {
    async fn run(&mut self) -> Result<(), Stopped> {
        let clock = self.handle.clock.clone();
        let mut failures = 0;
        self.report().await?;
        loop {
            let wait = match self.fetch().await {
                Ok(list) => {
                    failures = 0;
                    self.take(list).await?;
                    self.handle.succeeded();
                    self.handle.health.notice = None;
                    INTERVAL
                }
                Err(FetchError { cause, retry_after, .. }) => {
                    debug!("{}: could not fetch the list: {cause}", self.handle.name());
                    failures += 1;
                    self.handle.record_transient_error(cause);
                    self.handle.health.notice = Some(Phrase::new(
                        "一覧を読めないため、火山の状況は電文だけによります",
                        "the list cannot be read, so volcanoes are known from telegrams alone",
                    ));
                    let wait = back_off(FIRST_RETRY, LONGEST_RETRY, failures);
                    wait.max(retry_after.unwrap_or_default())
                }
            };
            let due = clock.uptime() + wait;
            self.handle.set_next_try(Some(due));
            self.report().await?;
            clock.sleep_until(due).await;
        }
    }

    /// `None` if the server says that the list is unchanged.
    async fn fetch(&mut self) -> Result<Option<Vec<u8>>, FetchError> {
        let file = self.site.get_file(&self.http, &self.site.url, &self.conditions).await?;
        let Some(file) = file else { return Ok(None) };
        let list = off_thread(move || check(file.body)).await?;
        self.conditions = file.conditions;
        Ok(Some(list))
    }

    async fn take(&mut self, list: Option<Vec<u8>>) -> Result<(), Stopped> {
        let now = self.handle.clock.now();
        let is_new = |id: &str| self.last.as_ref().is_none_or(|last| last.id != id);
        let new = list.map(|list| (telegram::id(&list), list)).filter(|(id, _)| is_new(id));
        let Some((id, list)) = new else {
            debug!("{}: polled the list, which is unchanged", self.handle.name());
            let Some(last) = &mut self.last else { return Ok(()) };
            last.last_fetched = now;
            return self.handle.checkpoint(LAST_KEY.into(), Some(json::encode(last))).await;
        };
        debug!("{}: fetched a new list ({})", self.handle.name(), kilobytes(list.len() as u64));
        let last = LastList { id, first_fetched: now, last_fetched: now };
        let delivery = Delivery {
            source: self.handle.health.name.clone(),
            origin: self.site.location(),
            content: Ok(list),
            backfill: self.last.is_none(),
            more: false,
            checkpoint: Some(Checkpoint { key: LAST_KEY.into(), value: Some(json::encode(&last)) }),
        };
        self.last = Some(last);
        self.handle.deliver(delivery).await
    }

    async fn report(&mut self) -> Result<(), Stopped> {
        self.byte_counter.add(self.http.take_received(), &mut self.handle).await?;
        let received = |last: &LastList| CompleteTypes {
            types: vec![kinds::VOLCANO_LIST.into()],
            from: last.first_fetched,
            through: last.last_fetched,
        };
        self.handle.health.received = self.last.iter().map(received).collect();
        self.handle.publish().await
    }
}

fn check(body: Vec<u8>) -> Result<Vec<u8>, Phrase> {
    match telegram::decode(&body) {
        Ok(document) if document.type_code() == kinds::VOLCANO_LIST => Ok(body),
        Ok(_) => Err(Phrase::new(
            "応答が噴火警報の一覧ではなく、電文です",
            "the reply is a telegram, not the list of volcano warnings",
        )),
        Err(_) if completeness::is_web_page(&body) => Err(completeness::web_page()),
        Err(error) => Err(error.into()),
    }
}
