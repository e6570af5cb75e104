//! An Atom feed: polling it, and downloading the telegrams that it lists.

#[expect(
    clippy::disallowed_methods,
    reason = "an entry's damaged time or attribute counts as absent"
)]
mod atom;
mod coverage;
mod listing;
mod poller;
mod shared;
mod site;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::outlet::Outlets;
use super::{Context, Settings, SourceKind, kinds, notes, off_thread};
#[cfg(feature = "internals")]
pub use atom::parse_feed;
use poller::Poller;
pub use poller::bad_note;
pub use shared::KEY_PREFIX;
use shared::Shared;
pub use site::{Site, is_jma};

pub fn start(
    site: Site,
    settings: &Settings,
    shared: &Arc<Shared>,
    context: &Context,
    outlets: &mut Outlets,
) -> impl Future<Output = ()> + use<> {
    let mut outlet = outlets.open(SourceKind::Feed, site.name(), site.location());
    outlet.health.brings_summaries =
        site.is_regular() && kinds::is_wanted(&settings.types, kinds::SUMMARY);
    let (settings, shared, context) = (settings.clone(), shared.clone(), context.clone());
    async move {
        if outlet.publish().await.is_err() {
            return;
        }
        let stopped = outlet.stopped();
        let Ok(ledger) = notes::read(&context.ledger, KEY_PREFIX, &mut outlet).await else {
            return;
        };
        let restore = move || Poller::restore(site, settings, shared, context, outlet, ledger);
        let mut poller = off_thread(restore).await;
        tokio::select! {
            biased;
            () = stopped => {}
            _ = poller.run() => {}
        }
        poller.wind_up().await;
    }
}
