//! The alarms' own thread, so that a stalled terminal or pipe cannot delay an alarm.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use jiff::Timestamp;
use tokio::sync::{mpsc, oneshot, watch};

use super::channel::{DeliveryFailure, desktop, fetch};
use super::disk::DiskCheck;
use super::filter::AlarmFilter;
use super::heartbeat::Heartbeat;
use super::loss::LossCheck;
use super::notification::DeliveryState;
use super::stale::{StaleCheck, is_duplicate};
use super::{Alarm, AlarmSettings, Dispatcher, Message, Notification, page};
use crate::clock::Clock;
use crate::engine::{ChangeSet, Reason, Snapshot};
use crate::lang::Lang;

const TICK: Duration = Duration::from_millis(200);
const TICK_WITHOUT_CHANNELS: Duration = Duration::from_secs(1);
/// How long messages in flight may delay the exit.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(2);
/// How often the worker looks for orphaned notifications.
const SWEEP_INTERVAL: Duration = Duration::from_secs(5);
const NOTIFICATIONS_SHOWN: u32 = 300;

pub enum AlarmCommand {
    /// The changes of a live telegram.
    Changes(Arc<ChangeSet>),
    Mute(Option<Timestamp>),
    /// The user has seen which notifications failed.
    Seen,
    Sent(Message, Result<(), DeliveryFailure>),
    DesktopDone(Box<Notification>, Result<(), DeliveryFailure>),
    HeartbeatDone(Result<(), DeliveryFailure>),
    Stop,
}

pub enum AlarmEvent {
    /// An alarm's text. The front end rings the bell.
    Raised(String),
    /// A notification's first failure, its final result after a failure, or a damaged record.
    Trouble(String),
    /// Why the heartbeat fails, or `None` when it works again.
    Heartbeat(Option<String>),
}

/// How the program itself shows an alarm.
#[derive(Clone, Copy)]
pub enum LocalOutput {
    Bell,
    Screen,
    Log,
}

pub struct AlarmHandle {
    pub commands: Sender<AlarmCommand>,
    pub events: mpsc::Receiver<AlarmEvent>,
    pub notifications: watch::Receiver<Arc<[Notification]>>,
    /// How many notifications are still pending, and whether they are stored.
    pub finished: oneshot::Receiver<(usize, bool)>,
}

/// The thread's logic. It never waits and reads only its own clock, so a test can step it.
pub struct AlarmWorker {
    dispatcher: Dispatcher,
    settings: AlarmSettings,
    output: LocalOutput,
    lang: Lang,
    clock: Arc<dyn Clock>,
    snapshots: watch::Receiver<Snapshot>,
    stale_check: StaleCheck,
    disk_check: DiskCheck,
    loss_check: LossCheck,
    heartbeat: Heartbeat,
    is_heartbeat_failing: bool,
    muted_until: Option<Timestamp>,
    desktop_in_flight: usize,
    /// Both are running times.
    next_sweep: Duration,
    stop_deadline: Option<Duration>,
    /// The archive's `data_version` when the notifications were published. `None` once they may have changed.
    published_version: Option<Option<i64>>,
    runtime: tokio::runtime::Handle,
    commands: Sender<AlarmCommand>,
    inbox: Receiver<AlarmCommand>,
    events: mpsc::Sender<AlarmEvent>,
    notifications: watch::Sender<Arc<[Notification]>>,
    finished: oneshot::Sender<(usize, bool)>,
}

impl AlarmWorker {
    /// Call it inside a tokio runtime, on which the sending is done.
    pub fn new(
        dispatcher: Dispatcher,
        settings: AlarmSettings,
        output: LocalOutput,
        lang: Lang,
        clock: Arc<dyn Clock>,
        snapshots: watch::Receiver<Snapshot>,
    ) -> (Self, AlarmHandle) {
        let (commands, inbox) = channel();
        let (event_sender, events) = mpsc::channel(1024);
        let (publisher, notifications) = watch::channel(Arc::default());
        let (finish, finished) = oneshot::channel();
        let worker = Self {
            dispatcher,
            settings,
            output,
            lang,
            snapshots,
            stale_check: StaleCheck::new(clock.now()),
            clock,
            disk_check: DiskCheck::default(),
            loss_check: LossCheck::default(),
            heartbeat: Heartbeat::default(),
            is_heartbeat_failing: false,
            muted_until: None,
            desktop_in_flight: 0,
            next_sweep: Duration::ZERO,
            stop_deadline: None,
            published_version: None,
            runtime: tokio::runtime::Handle::current(),
            commands: commands.clone(),
            inbox,
            events: event_sender,
            notifications: publisher,
            finished: finish,
        };
        (worker, AlarmHandle { commands, events, notifications, finished })
    }

    pub fn spawn(mut self) -> std::io::Result<()> {
        let tick = if self.dispatcher.has_channels() { TICK } else { TICK_WITHOUT_CHANNELS };
        let run = move || {
            while self.step() {
                let first = self.inbox.recv_timeout(tick).into_iter();
                for command in Vec::from_iter(first.chain(self.inbox.try_iter())) {
                    self.handle(command);
                }
            }
            // The receiver is gone only if the program is ending anyway.
            self.finished.send(self.dispatcher.finish(self.clock.now()))
        };
        std::thread::Builder::new().name("alarms".into()).spawn(run).map(drop)
    }

    /// Does all that is due. False once the worker has been stopped and need wait no longer.
    pub fn step(&mut self) -> bool {
        let has_acted = self.raise_and_send(self.clock.now());
        let outbox = &mut self.dispatcher.outbox;
        let version = outbox.faults.read(outbox.archive.data_version());
        if self.published_version.replace(version) != Some(version) || has_acted {
            let latest = outbox.notifications(NOTIFICATIONS_SHOWN);
            if *latest != **self.notifications.borrow() {
                self.notifications.send_replace(latest.into());
            }
        }
        let is_busy = self.dispatcher.is_sending() || self.desktop_in_flight > 0;
        self.stop_deadline.is_none_or(|deadline| is_busy && self.clock.running_time() < deadline)
    }

    fn is_muted(&self, now: Timestamp) -> bool {
        self.muted_until.is_some_and(|until| now < until)
    }

    /// True if a notification was made or sent.
    fn raise_and_send(&mut self, now: Timestamp) -> bool {
        let snapshot = self.snapshots.borrow().clone();
        let loss = self.loss_check.alarm(&self.settings, &snapshot.health, now, self.lang);
        if let Some(alarm) = &loss {
            self.raise_everywhere(alarm, now);
        }
        let mut reasons = snapshot.health.stale.clone();
        reasons.retain(|it| !matches!(it.reason, Reason::ArchiveLost { .. }));
        let stale = self.stale_check.alarm(&self.settings, &reasons, now, self.lang);
        if let Some(alarm) = &stale {
            let raised = self.dispatcher.outbox.notifications(NOTIFICATIONS_SHOWN);
            let alarm = raised
                .iter()
                .map(|it| &it.alarm)
                .find(|it| is_duplicate(alarm, it, &self.settings))
                .unwrap_or(alarm);
            self.raise_everywhere(alarm, now);
        }
        let disk = self.disk_check.alarm(&self.settings, &snapshot.health, now, self.lang);
        if let Some(alarm) = &disk {
            self.raise_everywhere(alarm, now);
        }
        if self.dispatcher.has_channels() && self.clock.running_time() >= self.next_sweep {
            self.next_sweep = self.clock.running_time() + SWEEP_INTERVAL;
            self.dispatcher.take_over_orphaned(now);
        }
        // While the archive fails or is lost, changes may not reach the outbox.
        let may_miss_changes = snapshot.fault.is_some() || snapshot.health.archive_loss.is_some();
        let bad_records = snapshot.health.bad_records.iter().filter(|it| it.may_hide_alarm);
        bad_records.for_each(|bad| self.dispatcher.outbox.faults.add(bad));
        let faults = self.dispatcher.collect(&snapshot.mine, may_miss_changes, now);
        faults.alarms.iter().for_each(|alarm| self.raise_here(alarm, now));
        faults.notice.into_iter().for_each(|notice| self.report(AlarmEvent::Trouble(notice)));
        let messages = self.dispatcher.dispatch(self.is_muted(now), now);
        let has_acted = loss.is_some()
            || stale.is_some()
            || disk.is_some()
            || !faults.alarms.is_empty()
            || !messages.is_empty();
        for (channel, message) in messages {
            self.start(async move {
                let result = channel.send(&message).await;
                AlarmCommand::Sent(message, result)
            });
        }
        if let Some(url) = self.settings.heartbeat.clone()
            && self.heartbeat.is_due(&snapshot, now)
        {
            let seconds = self.settings.timeout;
            self.start(async move { AlarmCommand::HeartbeatDone(fetch(&url, seconds).await) });
        }
        has_acted
    }

    pub fn handle(&mut self, command: AlarmCommand) {
        let now = self.clock.now();
        self.published_version = None;
        match command {
            AlarmCommand::Changes(change_set) => {
                let mine = self.snapshots.borrow().mine.clone();
                let filter = AlarmFilter::new(&self.settings, None);
                filter.log(&change_set, None, &mine, now);
                let alarm = filter.alarm(&change_set, now, &mine, now, self.lang);
                alarm.inspect(|(alarm, _)| self.raise_here(alarm, now));
                self.dispatcher.hold(change_set, now);
            }
            AlarmCommand::Mute(until) => self.muted_until = until,
            AlarmCommand::Seen => {
                for notification in self.dispatcher.outbox.notifications(NOTIFICATIONS_SHOWN) {
                    if notification.state == DeliveryState::Failed && !notification.is_seen {
                        self.dispatcher
                            .outbox
                            .record(Notification { is_seen: true, ..notification });
                    }
                }
            }
            AlarmCommand::Sent(message, result) => {
                let notifications = self.dispatcher.record_result(message, &result, now);
                notifications.iter().for_each(|notification| self.report_on(notification, now));
            }
            AlarmCommand::DesktopDone(mut notification, result) => {
                self.desktop_in_flight -= 1;
                notification.record_result(&result, now);
                notification.log_result(true);
                self.report_on(&notification, now);
                self.dispatcher.outbox.record(*notification);
            }
            AlarmCommand::HeartbeatDone(result) => {
                if std::mem::replace(&mut self.is_heartbeat_failing, result.is_err())
                    != result.is_err()
                {
                    let cause = result.err().map(|it| it.reason.text(self.lang).to_owned());
                    self.report(AlarmEvent::Heartbeat(cause));
                }
            }
            AlarmCommand::Stop => {
                self.stop_deadline.get_or_insert(self.clock.running_time() + SHUTDOWN_GRACE);
            }
        }
    }

    fn raise_everywhere(&mut self, alarm: &Alarm, now: Timestamp) {
        self.dispatcher.enqueue(alarm);
        self.raise_here(alarm, now);
    }

    /// The bell and the desktop belong to this program, and are never retried.
    fn raise_here(&mut self, alarm: &Alarm, now: Timestamp) {
        let name = match self.output {
            LocalOutput::Bell => "bell",
            LocalOutput::Screen => "screen",
            LocalOutput::Log => "log",
        };
        let mut notification = Notification::new(alarm.clone(), name, name);
        if self.is_muted(now) {
            tracing::debug!("{} is muted: channels wait until the mute ends", alarm.log_name());
            notification.state = DeliveryState::Muted;
            return self.dispatcher.outbox.record(notification);
        }
        let text = alarm.text(now);
        self.report(AlarmEvent::Raised(text.clone()));
        notification.record_result(&Ok(()), now);
        notification.log_result(true);
        self.dispatcher.outbox.record(notification);
        if self.settings.desktop {
            let (notification, seconds) =
                (Notification::new(alarm.clone(), "desktop", "desktop"), self.settings.timeout);
            self.desktop_in_flight += 1;
            self.start(async move {
                AlarmCommand::DesktopDone(notification.into(), desktop::show(text, seconds).await)
            });
        }
    }

    fn report_on(&self, notification: &Notification, now: Timestamp) {
        let is_noteworthy = if notification.state == DeliveryState::Pending {
            notification.tries == 1
        } else {
            notification.reason.is_some()
        };
        if is_noteworthy {
            let (name, status_text) =
                (&notification.name, page::status_text(notification, now, self.lang));
            self.report(AlarmEvent::Trouble(format!(
                "{name}: {status_text} [{}]",
                notification.alarm.text(now)
            )));
        }
    }

    /// A front end that has stopped reading loses these events. The channels still get their alarms.
    fn report(&self, event: AlarmEvent) {
        #[expect(clippy::let_underscore_must_use, reason = "the reader has stalled or ended")]
        let _ = self.events.try_send(event);
    }

    fn start(&self, work: impl Future<Output = AlarmCommand> + Send + 'static) {
        let commands = self.commands.clone();
        self.runtime.spawn(async move { drop(commands.send(work.await)) });
    }
}
