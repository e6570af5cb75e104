//! DMDATA: a WebSocket for what is new, and the telegram list for what it missed.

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

use super::handle::SourceHandles;
use super::notes::BadNote;
use super::{DmdataSettings, SourceContext, SourceKind, byte_counter, kinds, notes, queue};
use crate::lang::Phrase;
use api::Api;
pub use session::KEY_PREFIX;
use session::Session;

pub fn bad_note(key: &str, json: &str) -> Option<BadNote> {
    match key {
        rate_limit::KEY => BadNote::Other.unless_decodable::<Vec<i64>>(json),
        session::BYTES_KEY => byte_counter::bad_note(json),
        _ if key.starts_with(catch_up::QUEUE_PREFIX) => queue::bad_note(json),
        _ => cursor::bad_note(key, json),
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
        let Ok(checkpoints) = notes::read(&context.checkpoints, KEY_PREFIX, &mut handle).await
        else {
            return;
        };
        let mut session = Session::restore(api, types, checkpoints, context.outlooks, handle);
        tokio::select! {
            biased;
            () = stopped => {}
            _ = session.run() => {}
        }
        session.shutdown().await;
    })
}
