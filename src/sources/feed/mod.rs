//! An Atom feed: polling it, and downloading the telegrams that it lists.

#[expect(
    clippy::disallowed_methods,
    reason = "an entry's damaged time or attribute counts as absent"
)]
mod atom;
mod cursor;
mod listing;
mod poller;
mod shared;
mod site;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::handle::SourceHandles;
use super::{SourceContext, SourceKind, SourceSettings, checkpoints, kinds, off_thread};
#[cfg(feature = "internals")]
pub use atom::parse_feed;
use poller::Poller;
pub use poller::bad_checkpoint;
use shared::FeedRegistry;
pub use shared::KEY_PREFIX;
pub use site::{Site, is_jma};

pub fn start(
    site: Site,
    settings: &SourceSettings,
    shared: &Arc<FeedRegistry>,
    context: &SourceContext,
    handles: &mut SourceHandles,
) -> impl Future<Output = ()> + use<> {
    let mut handle = handles.open(SourceKind::Feed, site.name(), site.location());
    handle.health.brings_summaries =
        site.is_regular() && kinds::is_wanted(&settings.types, kinds::SUMMARY);
    let (settings, shared, context) = (settings.clone(), shared.clone(), context.clone());
    async move {
        if handle.publish().await.is_err() {
            return;
        }
        let stopped = handle.stopped();
        let saved = checkpoints::read(&context.checkpoints, KEY_PREFIX, &mut handle).await;
        let Ok(saved) = saved else { return };
        let restore = move || Poller::restore(site, settings, shared, context, handle, saved);
        let mut poller = off_thread(restore).await;
        tokio::select! {
            biased;
            () = stopped => {}
            _ = poller.run() => {}
        }
        poller.shutdown().await;
    }
}
