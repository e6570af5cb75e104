//! JMA's list of volcano warnings. It is undocumented, so its failure is a caution and no more.

#[cfg(test)]
mod tests;

use std::time::Duration;

use jiff::Timestamp;
use reqwest::header::HeaderMap;
use serde::{Deserialize, Serialize};

use super::feed::Site;
use super::http::{Failure, Http, back_off};
use super::meter::{self, Meter};
use super::notes::{self, BadNote, recall};
use super::outlet::{Outlet, Outlets, Stopped};
use super::{Context, Delivery, Note, Received, SourceKind, kinds, off_thread, shape};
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
struct Last {
    id: String,
    first_fetched: Timestamp,
    last_fetched: Timestamp,
}

struct Reader {
    site: Site,
    http: Http,
    outlet: Outlet,
    meter: Meter,
    /// Only ever those of the list in `last`, so that a 304 vouches for it.
    conditions: HeaderMap,
    last: Option<Last>,
}

pub fn bad_note(key: &str, json: &str) -> Option<BadNote> {
    match key {
        LAST_KEY => BadNote::Progress.unless_decodable::<Last>(json),
        BYTES_KEY => meter::bad_note(json),
        _ => None,
    }
}

pub fn start(
    site: Site,
    context: &Context,
    outlets: &mut Outlets,
) -> impl Future<Output = ()> + use<> {
    let mut outlet = outlets.open(SourceKind::VolcanoList, "volcanoes", site.location());
    let ledger = context.ledger.clone();
    async move {
        let stopped = outlet.stopped();
        let Ok(ledger) = notes::read(&ledger, KEY_PREFIX, &mut outlet).await else { return };

        let mut reader = Reader {
            site,
            http: Http::new(outlet.clock.clone()),
            outlet,
            meter: Meter::restore(BYTES_KEY.into(), &ledger),
            conditions: HeaderMap::new(),
            last: recall(&ledger, LAST_KEY),
        };
        tokio::select! {
            biased;
            () = stopped => {}
            _ = reader.run() => {}
        }
        reader.meter.save_if_possible(&reader.outlet).await;
    }
}

impl Reader {
    async fn run(&mut self) -> Result<(), Stopped> {
        let clock = self.outlet.clock.clone();
        let mut failures = 0;
        self.report().await?;
        loop {
            let wait = match self.fetch().await {
                Ok(list) => {
                    failures = 0;
                    self.take(list).await?;
                    self.outlet.succeeded();
                    self.outlet.health.caution = None;
                    INTERVAL
                }
                Err(Failure { cause, retry_after, .. }) => {
                    failures += 1;
                    self.outlet.stumbled(cause);
                    self.outlet.health.caution = Some(Phrase::new(
                        "一覧を読めないため、火山の状況は電文だけによります",
                        "the list cannot be read, so volcanoes are known from telegrams alone",
                    ));
                    let wait = back_off(FIRST_RETRY, LONGEST_RETRY, failures);
                    wait.max(retry_after.unwrap_or_default())
                }
            };
            let due = clock.uptime() + wait;
            self.outlet.expect_at(Some(due));
            self.report().await?;
            clock.rest_until(due).await;
        }
    }

    /// `None` if the server says that the list is unchanged.
    async fn fetch(&mut self) -> Result<Option<Vec<u8>>, Failure> {
        let file = self.site.get_file(&self.http, &self.site.url, &self.conditions).await?;
        let Some(file) = file else { return Ok(None) };
        let list = off_thread(move || check(file.body)).await?;
        self.conditions = file.conditions;
        Ok(Some(list))
    }

    async fn take(&mut self, list: Option<Vec<u8>>) -> Result<(), Stopped> {
        let now = self.outlet.clock.now();
        let is_new = |id: &str| self.last.as_ref().is_none_or(|last| last.id != id);
        let new = list.map(|list| (telegram::id(&list), list)).filter(|(id, _)| is_new(id));
        let Some((id, list)) = new else {
            let Some(last) = &mut self.last else { return Ok(()) };
            last.last_fetched = now;
            return self.outlet.note(LAST_KEY.into(), Some(json::encode(last))).await;
        };
        let last = Last { id, first_fetched: now, last_fetched: now };
        let delivery = Delivery {
            source: self.outlet.health.name.clone(),
            origin: self.site.location(),
            content: Ok(list),
            backfill: self.last.is_none(),
            more: false,
            receipt: Some(Note { key: LAST_KEY.into(), value: Some(json::encode(&last)) }),
        };
        self.last = Some(last);
        self.outlet.deliver(delivery).await
    }

    async fn report(&mut self) -> Result<(), Stopped> {
        self.meter.add(self.http.take_received(), &mut self.outlet).await?;
        let received = |last: &Last| Received {
            types: vec![kinds::VOLCANO_LIST.into()],
            from: last.first_fetched,
            through: last.last_fetched,
        };
        self.outlet.health.received = self.last.iter().map(received).collect();
        self.outlet.publish().await
    }
}

fn check(body: Vec<u8>) -> Result<Vec<u8>, Phrase> {
    match telegram::decode(&body) {
        Ok(document) if document.type_code() == kinds::VOLCANO_LIST => Ok(body),
        Ok(_) => Err(Phrase::new(
            "応答が噴火警報の一覧ではなく、電文です",
            "the reply is a telegram, not the list of volcano warnings",
        )),
        Err(_) if shape::is_web_page(&body) => Err(shape::web_page()),
        Err(error) => Err(error.into()),
    }
}
