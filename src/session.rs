//! Sources, station and alarms at work together: what the monitor and `follow` share.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context as _, Result, anyhow};
use jiff::Timestamp;
use tokio::sync::{mpsc, watch};
use tokio::time::{Interval, MissedTickBehavior, interval, timeout};

use crate::alarm::{self, Alarm, Hooks, StaleWatch};
use crate::archive::{Archive, Refusal, SharedLedger};
use crate::board::Change;
use crate::config::Config;
use crate::lang::Lang;
use crate::places::{Place, prefectures};
use crate::sources::{self, Context, Running};
use crate::station::{self, Assessment, Command, Handle, News, Snapshot, Station};

/// Few, since each may hold a whole file.
const QUEUED_EVENTS: usize = 64;
/// A larger archive would hold up the first frame.
const CHECKED_AT_START: i64 = 16 << 20;
/// How long hooks that are under way may hold up the exit.
const LAST_HOOKS: Duration = Duration::from_secs(2);

pub enum Happening {
    Snapshot(Box<Snapshot>),
    Changes(Vec<Change>),
    Unreadable {
        origin: String,
        refusal: Refusal,
    },
    /// The hooks have it already; the bell is the front end's.
    Alarm(Alarm),
    HookFailed(String),
}

pub struct Session {
    station: Handle,
    sources: Option<Running>,
    /// Keeps the station going where there is no source.
    events: Option<mpsc::Sender<sources::Event>>,
    outlooks: watch::Sender<BTreeSet<String>>,
    hooks: Hooks,
    stale_watch: StaleWatch,
    stale_checks: Interval,
    pending: VecDeque<Happening>,
    lang: Lang,
    pub alarms: alarm::Settings,
    pub muted_until: Option<Timestamp>,
}

impl Session {
    /// Call it inside a tokio runtime.
    pub fn start(archive: Archive, config: &Config, drill: bool, lang: Lang) -> Result<Self> {
        let now = Timestamp::now();
        archive.check(CHECKED_AT_START)?;
        let ledger = Arc::new(SharedLedger::new(Archive::open(archive.path())?));
        let station = Station::new(archive, drill, config.places.mine.clone(), now)?;
        let (events, inbox) = mpsc::channel(QUEUED_EVENTS);
        let station = station::spawn(station, inbox).context("cannot start a thread")?;
        let (outlooks, wanted) = watch::channel(BTreeSet::new());
        let mut stale_checks = interval(Duration::from_secs(1));
        stale_checks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        let mut session = Self {
            station,
            sources: None,
            events: Some(events.clone()),
            outlooks,
            hooks: Hooks::new(config.alarm.clone()),
            stale_watch: StaleWatch::new(now),
            stale_checks,
            pending: VecDeque::new(),
            lang,
            alarms: config.alarm.clone(),
            muted_until: None,
        };
        session.snapshot().mine.iter().for_each(|place| session.want_outlook(place));
        session.sources =
            Some(sources::start(&config.sources, Context { events, ledger, outlooks: wanted })?);
        Ok(session)
    }

    pub fn snapshot(&self) -> Snapshot {
        self.station.snapshots.borrow().clone()
    }

    /// False if the station is too far behind to take it.
    pub fn command(&self, command: Command) -> bool {
        self.station.commands.try_send(command).is_ok()
    }

    pub fn want_outlook(&self, place: &Place) {
        if matches!(place, Place::Volcano(_)) {
            return;
        }
        for prefecture in prefectures().iter().filter(|prefecture| place.is_in(prefecture)) {
            self.outlooks.send_if_modified(|wanted| wanted.insert(prefecture.code.to_owned()));
        }
    }

    /// `None` once the station has ended. Safe to cancel.
    pub async fn next(&mut self) -> Option<Happening> {
        loop {
            if let Some(happening) = self.pending.pop_front() {
                return Some(happening);
            }
            tokio::select! {
                biased;
                Ok(()) = self.station.snapshots.changed() => {
                    let snapshot = self.snapshot();
                    snapshot.mine.iter().for_each(|place| self.want_outlook(place));
                    return Some(Happening::Snapshot(snapshot.into()));
                }
                Some(outcome) = self.hooks.next_outcome() => self.pending.extend(failure(outcome)),
                news = self.station.news.recv() => self.take(news?),
                _ = self.stale_checks.tick() => {
                    let Assessment { stale, owns_staleness, .. } = self.snapshot().trust;
                    let alarm = self.stale_watch.alarm(&self.alarms, &stale, Timestamp::now(), self.lang);
                    self.raise(alarm, owns_staleness);
                }
            }
        }
    }

    fn take(&mut self, news: News) {
        match news {
            News::Changes { changes, time, alarming, own } => {
                let mine = self.station.snapshots.borrow().mine.clone();
                let alarm = alarming
                    .then(|| {
                        self.alarms.alarm_for(&changes, time, &mine, Timestamp::now(), self.lang)
                    })
                    .flatten();
                self.pending.push_back(Happening::Changes(changes));
                self.raise(alarm, own);
            }
            News::Unreadable { origin, refusal } => {
                self.pending.push_back(Happening::Unreadable { origin, refusal })
            }
        }
    }

    fn raise(&mut self, alarm: Option<Alarm>, own: bool) {
        if let Some(alarm) =
            alarm.filter(|_| self.muted_until.is_none_or(|until| until <= Timestamp::now()))
        {
            self.hooks.raise(&alarm, own);
            self.pending.push_back(Happening::Alarm(alarm));
        }
    }

    /// Ends the sources, stores what they had brought, and hands over what still happens meanwhile.
    pub async fn stop(mut self, mut last: impl FnMut(Happening)) -> Result<()> {
        self.events = None;
        let stopping = self.sources.take().map(|sources| tokio::spawn(sources.stop()));
        while let Some(happening) = self.next().await {
            last(happening);
        }
        if let Some(stopping) = stopping {
            stopping.await?;
        }
        while let Ok(Some(outcome)) = timeout(LAST_HOOKS, self.hooks.next_outcome()).await {
            failure(outcome).into_iter().for_each(&mut last);
        }
        match self.station.finished.await.context("the station ended unexpectedly")? {
            Some(fault) => Err(anyhow!(
                "{}\ntelegrams not stored: {}; the next start takes them from their sources again",
                fault.error,
                fault.unsaved
            )),
            None => Ok(()),
        }
    }
}

fn failure(outcome: alarm::Outcome) -> Option<Happening> {
    outcome.result.err().map(|cause| Happening::HookFailed(format!("{}: {cause}", outcome.hook)))
}

/// Completes when the program is asked to end. The signals are caught from this call on.
#[cfg(unix)]
pub fn asked_to_end() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let kinds = [
        SignalKind::terminate(),
        SignalKind::interrupt(),
        SignalKind::hangup(),
        SignalKind::quit(),
    ];
    let mut signals = kinds.into_iter().map(signal).collect::<std::io::Result<Vec<_>>>()?;
    Ok(async move {
        futures_util::future::select_all(signals.iter_mut().map(|signal| Box::pin(signal.recv())))
            .await;
    })
}

#[cfg(not(unix))]
pub fn asked_to_end() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async {
        if tokio::signal::ctrl_c().await.is_err() {
            std::future::pending::<()>().await;
        }
    })
}
