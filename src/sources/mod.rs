//! The sources of telegrams: drop folders, Atom feeds, DMDATA and the volcano list. Each sends its bytes, its health
//! and its checkpoints to the engine as [`Event`]s.

mod byte_counter;
mod checkpoints;
mod completeness;
mod dmdata;
mod event;
mod feed;
mod folder;
mod handle;
#[expect(clippy::disallowed_methods, reason = "a reply's malformed header counts as absent")]
mod http;
mod http_error;
mod kinds;
mod queue;
mod reception;
mod settings;
#[cfg(test)]
mod testing;
mod volcano_list;

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::JoinSet;

use crate::clock::{Clock, SystemClock};
use crate::lang::Phrase;
pub use checkpoints::{BadCheckpoint, CHECKPOINT_PREFIXES, bad_checkpoint};
pub use event::{
    Checkpoint, CheckpointStore, CompleteTypes, Delivery, Event, Health, SourceContext, SourceKind,
};
#[cfg(feature = "internals")]
pub use feed::parse_feed;
use handle::SourceHandles;
pub use http::{http_client, is_loopback, retry_after};
pub use http_error::{answered, root_cause};
pub use settings::{DmdataSettings, SourceSettings, web_url};

/// How long a source may take to shut down before it is aborted.
const STOP_GRACE: Duration = Duration::from_secs(2);

/// The running sources. Dropping this aborts them.
pub struct Running {
    stop: watch::Sender<bool>,
    tasks: JoinSet<()>,
}

impl Running {
    /// Ends every source, even one that is waiting on a full queue or a dead network.
    pub async fn stop(mut self) {
        self.stop.send_replace(true);
        let all_ended = async { while self.tasks.join_next().await.is_some() {} };
        #[expect(clippy::let_underscore_must_use, reason = "dropping `self` ends a stuck source")]
        let _ = tokio::time::timeout(STOP_GRACE, all_ended).await;
    }
}

/// Starts one independent task for each source. Call it inside a tokio runtime.
/// Trouble after the start is reported through [`Health`].
pub fn start(settings: &SourceSettings, context: SourceContext) -> Result<Running, Phrase> {
    start_with(settings, context, Arc::new(SystemClock::new()), feed::is_jma)
}

/// As [`start`], but a test can supply a clock and have a local server count as JMA's.
fn start_with(
    settings: &SourceSettings,
    context: SourceContext,
    clock: Arc<dyn Clock>,
    is_jma: fn(&reqwest::Url) -> bool,
) -> Result<Running, Phrase> {
    settings.check()?;
    let (stop, stopped) = watch::channel(false);
    let mut tasks = JoinSet::new();
    let mut handles = SourceHandles::new(context.events.clone(), clock, stopped);
    // First, so that a missing key is found before anything has started.
    if let Some(account) = &settings.dmdata {
        tasks.spawn(dmdata::start(account, &settings.types, &context, &mut handles)?);
    }
    let shared = Arc::default();
    for url in settings.feed_urls()? {
        let site = feed::Site::new(is_jma(&url), url, &settings.allow_hosts);
        tasks.spawn(feed::start(site, settings, &shared, &context, &mut handles));
    }
    if let Some(url) = settings.volcano_list_url()? {
        let site = feed::Site::new(is_jma(&url), url, &settings.allow_hosts);
        tasks.spawn(volcano_list::start(site, &context, &mut handles));
    }
    for root in settings.folders()? {
        tasks.spawn(folder::start(root, settings, &context, &mut handles)?);
    }
    Ok(Running { stop, tasks })
}

/// A size for the log.
fn kilobytes(bytes: u64) -> String {
    format!("{} kB", bytes.div_ceil(1000))
}

/// Runs blocking work on another thread.
async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await.map_err(|error| error.try_into_panic()) {
        Ok(done) => done,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        // The runtime is shutting down, and is about to drop this task too.
        Err(Err(_)) => std::future::pending().await,
    }
}
