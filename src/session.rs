//! Starts and stops the sources, the engine and the alarms together, for the monitor and `follow`.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use anyhow::{Result, bail};
use tokio::sync::{mpsc, oneshot, watch};

use crate::alarm::{
    AlarmCommand, AlarmEvent, AlarmHandle, AlarmWorker, Channel, Dispatcher, LocalOutput,
    Notification,
};
use crate::archive::{Archive, Rescuer, SharedCheckpointStore};
use crate::clock::{Clock, SystemClock};
use crate::config::Config;
use crate::engine::{self, Engine, EngineCommand, EngineEvent, EngineSettings, Fault, Snapshot};
use crate::lang::{Lang, Phrase, phrase, tr};
use crate::places::{Place, prefectures};
use crate::sources::{self, Running, SourceContext};

/// Few, since each may hold a whole file.
const QUEUED_EVENTS: usize = 64;
/// Checking a larger archive would delay the first frame.
const CHECKED_AT_START: i64 = 16 << 20;
const RESCUE_STEP: Duration = Duration::from_secs(1);

pub enum SessionEvent {
    Snapshot(Box<Snapshot>),
    Notifications(Arc<[Notification]>),
    Alarm(AlarmEvent),
}

/// What the monitor or `follow` asks of a session.
pub struct FrontEnd {
    pub drill: bool,
    pub lang: Lang,
    pub output: LocalOutput,
    pub channels: Vec<Channel>,
    /// Called with every engine event, on another thread. Must not block.
    pub on_event: Box<dyn FnMut(&EngineEvent) + Send>,
}

/// Reception and alarms go on whether or not [`Self::next`] is called.
pub struct Session {
    snapshots: watch::Receiver<Snapshot>,
    commands: mpsc::Sender<EngineCommand>,
    stored: oneshot::Receiver<Option<Fault>>,
    alarms: AlarmHandle,
    rescue: Option<RescueThread>,
    sources: Option<Running>,
    /// Keeps the engine going where there is no source.
    events: Option<mpsc::Sender<sources::Event>>,
    outlooks: watch::Sender<BTreeSet<String>>,
}

impl Session {
    /// Call it inside a tokio runtime.
    pub fn start(archive: Archive, config: &Config, front_end: FrontEnd) -> Result<Self> {
        let FrontEnd { drill, lang, output, mut channels, on_event } = front_end;
        let clock = Arc::new(SystemClock::new());
        let now = clock.now();
        archive.check(CHECKED_AT_START)?;
        let checkpoints = Arc::new(SharedCheckpointStore::new(Archive::open(archive.path())?));
        let rescuer = Rescuer::new(archive.path())?;
        let rescue = Some(RescueThread::spawn(rescuer, checkpoints.clone()).map_err(no_thread)?);
        channels.retain(|_| !drill);
        let dispatcher = Dispatcher::new(Archive::open(archive.path())?, channels, lang, now);
        let settings = EngineSettings {
            drill,
            places: config.places.configured(),
            keep_days: config.keep_days,
            max_age_hours: config.alarm.max_age_hours,
        };
        let engine = Engine::with_settings(archive, settings, now)?;
        let (events, inbox) = mpsc::channel(QUEUED_EVENTS);
        let engine::EngineHandle { snapshots, events: engine_events, commands, finished: stored } =
            engine::spawn(engine, inbox).map_err(no_thread)?;
        let (worker, alarms) = AlarmWorker::new(
            dispatcher,
            config.alarm.clone(),
            output,
            lang,
            clock,
            snapshots.clone(),
        );
        worker.spawn().map_err(no_thread)?;
        tokio::spawn(forward_events(engine_events, alarms.commands.clone(), on_event));
        let (outlooks, wanted) = watch::channel(BTreeSet::new());
        let mut session = Self {
            snapshots,
            commands,
            stored,
            alarms,
            rescue,
            sources: None,
            events: Some(events.clone()),
            outlooks,
        };
        session.snapshot().mine.named().iter().for_each(|place| session.want_outlook(place));
        session.sources = Some(sources::start(
            &config.sources,
            SourceContext { events, checkpoints, outlooks: wanted },
        )?);
        Ok(session)
    }

    pub fn snapshot(&self) -> Snapshot {
        self.snapshots.borrow().clone()
    }

    /// False if the engine's command queue is full.
    pub fn command(&self, command: EngineCommand) -> bool {
        self.commands.try_send(command).is_ok()
    }

    /// If the alarms' thread has ended, [`Self::next`] says so.
    #[expect(clippy::let_underscore_must_use, reason = "`next` reports the ended thread")]
    pub fn command_alarms(&self, command: AlarmCommand) {
        let _ = self.alarms.commands.send(command);
    }

    pub fn want_outlook(&self, place: &Place) {
        if !place.is_area() {
            return;
        }
        for prefecture in prefectures().iter().filter(|prefecture| place.is_in(prefecture)) {
            self.outlooks.send_if_modified(|wanted| wanted.insert(prefecture.code.to_owned()));
        }
    }

    /// `None` once the engine and the alarms have ended. Safe to cancel.
    pub async fn next(&mut self) -> Option<SessionEvent> {
        tokio::select! {
            biased;
            Ok(()) = self.snapshots.changed() => {
                let snapshot = self.snapshot();
                snapshot.mine.named().iter().for_each(|place| self.want_outlook(place));
                Some(SessionEvent::Snapshot(snapshot.into()))
            }
            Ok(()) = self.alarms.notifications.changed() => Some(SessionEvent::Notifications(self.alarms.notifications.borrow().clone())),
            event = self.alarms.events.recv() => event.map(SessionEvent::Alarm),
        }
    }

    /// Stops the sources, stores what they brought, and passes the remaining events to `on_event`.
    /// Returns how many alarms are left in the outbox.
    pub async fn stop(mut self, mut on_event: impl FnMut(SessionEvent)) -> Result<usize> {
        // First, so that the engine can store its queue in a rescued archive.
        let rescue_failure = match self.rescue.take() {
            Some(rescue) => rescue.stop().await?,
            None => None,
        };
        self.events = None;
        let stopping = self.sources.take().map(|sources| tokio::spawn(sources.stop()));
        while let Some(event) = self.next().await {
            on_event(event);
        }
        if let Some(stopping) = stopping {
            stopping.await.map_err(|_| ended_unexpectedly())?;
        }
        if let Some(cause) = rescue_failure {
            bail!(
                Phrase::new(
                    "失われたアーカイブを復元できませんでした",
                    "the lost archive could not be restored"
                )
                .because(cause)
            );
        }
        if let Some(Fault { error, unsaved, .. }) =
            self.stored.await.map_err(|_| ended_unexpectedly())?
        {
            bail!(Phrase::each(|lang| tr!(
                lang,
                "{}\n保存できなかった電文 {unsaved}件は、次の起動時に受信元から取り直します",
                "{}\ntelegrams not stored: {unsaved}; the next start takes them from their sources again",
                error.phrase().text(lang)
            )));
        }
        let (pending, are_stored) = self.alarms.finished.await.map_err(|_| {
            Phrase::new("アラームの処理が予期せず止まりました", "the alarms ended unexpectedly")
        })?;
        if !are_stored {
            bail!(phrase!(
                "送信も保存もできなかったアラームが {pending}件あります",
                "alarms that could be neither delivered nor stored: {pending}"
            ));
        }
        Ok(pending)
    }
}

/// Has a thread of its own, because copying a large archive must not hold up telegrams or alarms.
struct RescueThread {
    /// The thread ends when this is dropped.
    running: std::sync::mpsc::Sender<()>,
    thread: std::thread::JoinHandle<Option<Phrase>>,
}

impl RescueThread {
    fn spawn(
        mut rescuer: Rescuer,
        checkpoints: Arc<SharedCheckpointStore>,
    ) -> std::io::Result<Self> {
        let (running, stop) = std::sync::mpsc::channel();
        let thread = std::thread::Builder::new().name("rescue".into()).spawn(move || {
            while stop.recv_timeout(RESCUE_STEP) == Err(RecvTimeoutError::Timeout) {
                rescuer.step(false);
                checkpoints.recover();
            }
            rescuer.step(true);
            rescuer.failure()
        })?;
        Ok(Self { running, thread })
    }

    /// Returns why a lost archive could not be rescued.
    async fn stop(self) -> Result<Option<Phrase>, Phrase> {
        let Self { running, thread } = self;
        drop(running);
        let joined = tokio::task::spawn_blocking(|| thread.join()).await;
        joined.map_err(|_| ended_unexpectedly())?.map_err(|_| ended_unexpectedly())
    }
}

fn no_thread(error: std::io::Error) -> Phrase {
    Phrase::new("スレッドを開始できません", "cannot start a thread").because(error)
}

pub fn ended_unexpectedly() -> Phrase {
    Phrase::new("受信の処理が予期せず止まりました", "the engine ended unexpectedly")
}

/// The alarms end after the engine, so that they get all its changes.
#[expect(clippy::let_underscore_must_use, reason = "`Session::next` reports an ended thread")]
async fn forward_events(
    mut events: mpsc::Receiver<EngineEvent>,
    alarms: std::sync::mpsc::Sender<AlarmCommand>,
    mut on_event: Box<dyn FnMut(&EngineEvent) + Send>,
) {
    while let Some(event) = events.recv().await {
        on_event(&event);
        if let EngineEvent::Changes { change_set, alarming: true } = event {
            let _ = alarms.send(AlarmCommand::Changes(change_set));
        }
    }
    let _ = alarms.send(AlarmCommand::Stop);
}

/// Completes when the program is asked to end. The signals are caught from this call on.
#[cfg(unix)]
pub fn shutdown_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let kinds = [
        SignalKind::terminate(),
        SignalKind::interrupt(),
        SignalKind::hangup(),
        SignalKind::quit(),
    ];
    // `nohup` has the program ignore a hang-up.
    let wanted =
        |kind: &SignalKind| *kind != SignalKind::hangup() || !crate::process::ignores_hangup();
    let mut signals =
        kinds.into_iter().filter(wanted).map(signal).collect::<std::io::Result<Vec<_>>>()?;
    Ok(async move {
        futures_util::future::select_all(signals.iter_mut().map(|signal| Box::pin(signal.recv())))
            .await;
    })
}

#[cfg(not(unix))]
pub fn shutdown_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async {
        if tokio::signal::ctrl_c().await.is_err() {
            std::future::pending::<()>().await;
        }
    })
}
