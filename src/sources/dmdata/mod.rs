//! DMDATA: a WebSocket for what is new, and the telegram list for what it missed.

mod allowance;
mod api;
mod catch_up;
mod coverage;
mod key;
mod link;
mod search;
mod session;
#[cfg(test)]
mod tests;
mod wire;

use std::sync::Arc;

use super::notes::BadNote;
use super::outlet::Outlets;
use super::{Context, DmdataSettings, SourceKind, kinds, meter, notes, queue};
use crate::lang::Phrase;
use api::Api;
pub use session::KEY_PREFIX;
use session::Session;

pub fn bad_note(key: &str, json: &str) -> Option<BadNote> {
    match key {
        allowance::KEY => BadNote::Other.unless_decodable::<Vec<i64>>(json),
        session::BYTES_KEY => meter::bad_note(json),
        _ if key.starts_with(catch_up::QUEUE_PREFIX) => queue::bad_note(json),
        _ => coverage::bad_note(key, json),
    }
}

pub fn start(
    settings: &DmdataSettings,
    types: &[String],
    context: &Context,
    outlets: &mut Outlets,
) -> Result<impl Future<Output = ()> + use<>, Phrase> {
    let api = Arc::new(Api::new(settings, outlets.clock.clone())?);
    let mut outlet =
        outlets.open(SourceKind::Dmdata, "dmdata", api.base.origin().ascii_serialization());
    outlet.health.brings_summaries = api.has_weather() && kinds::is_wanted(types, kinds::SUMMARY);
    let (types, context) = (types.to_vec(), context.clone());
    Ok(async move {
        if outlet.publish().await.is_err() {
            return;
        }
        let stopped = outlet.stopped();
        let Ok(ledger) = notes::read(&context.ledger, KEY_PREFIX, &mut outlet).await else {
            return;
        };
        let mut session = Session::restore(api, types, ledger, context.outlooks, outlet);
        tokio::select! {
            biased;
            () = stopped => {}
            _ = session.run() => {}
        }
        session.wind_up().await;
    })
}
