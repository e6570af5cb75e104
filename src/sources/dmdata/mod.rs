//! The DMDATA source: a WebSocket brings new telegrams, and the telegram list supplies those that were missed.

mod api;
mod catch_up;
mod cursor;
mod key;
mod link;
mod rate_limit;
mod search;
mod session;
#[cfg(test)]
mod tests;
mod wire;

use std::sync::Arc;

use super::checkpoints::BadCheckpoint;
use super::handle::SourceHandles;
use super::{DmdataSettings, SourceContext, SourceKind, byte_counter, checkpoints, kinds, queue};
use crate::lang::Phrase;
use api::Api;
use session::DmdataClient;
pub use session::KEY_PREFIX;

pub fn bad_checkpoint(key: &str, json: &str) -> Option<BadCheckpoint> {
    match key {
        rate_limit::KEY => BadCheckpoint::Other.unless_decodable::<Vec<i64>>(json),
        session::BYTES_KEY => byte_counter::bad_checkpoint(json),
        _ if key.starts_with(catch_up::QUEUE_PREFIX) => queue::bad_checkpoint(json),
        _ => cursor::bad_checkpoint(key, json),
    }
}

pub fn start(
    settings: &DmdataSettings,
    types: &[String],
    context: &SourceContext,
    handles: &mut SourceHandles,
) -> Result<impl Future<Output = ()> + use<>, Phrase> {
    let api = Arc::new(Api::new(settings, handles.clock.clone())?);
    let mut handle =
        handles.open(SourceKind::Dmdata, "dmdata", api.base.origin().ascii_serialization());
    handle.health.brings_summaries = api.has_weather() && kinds::is_wanted(types, kinds::SUMMARY);
    let (types, context) = (types.to_vec(), context.clone());
    Ok(async move {
        if handle.publish().await.is_err() {
            return;
        }
        let stopped = handle.stopped();
        let saved = checkpoints::read(&context.checkpoints, KEY_PREFIX, &mut handle).await;
        let Ok(saved) = saved else { return };
        let mut session = DmdataClient::restore(api, types, saved, context.outlooks, handle);
        tokio::select! {
            biased;
            () = stopped => {}
            _ = session.run() => {}
        }
        session.shutdown().await;
    })
}
