//! The alarms' own thread, so that neither a stalled terminal nor a stalled pipe holds them up.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use jiff::{SignedDuration, Timestamp};
use tokio::sync::{mpsc, oneshot, watch};

use super::channel::{Failure, desktop, fetch};
use super::disk::DiskWatch;
use super::heartbeat::Heartbeat;
use super::letter::State;
use super::loss::LossWatch;
use super::stale::{StaleWatch, is_twin};
use super::watch::Watch;
use super::{Alarm, Courier, Letter, Message, Settings, page};
use crate::lang::Lang;
use crate::station::{Reason, Snapshot, Tidings};

const TICK: Duration = Duration::from_millis(200);
const TICK_WITHOUT_CHANNELS: Duration = Duration::from_secs(1);
/// How long what is under way may hold up the exit.
const LAST_WORDS: Duration = Duration::from_secs(2);
/// How often it looks for letters that nobody is trying any more.
const SWEEP: SignedDuration = SignedDuration::from_secs(5);
const LETTERS_SHOWN: u32 = 300;

pub enum Order {
    /// News that came live.
    News(Arc<Tidings>),
    Mute(Option<Timestamp>),
    /// The user has seen which letters failed.
    Seen,
    Sent(Message, Result<(), Failure>),
    Shown(Box<Letter>, Result<(), Failure>),
    Beaten(Result<(), Failure>),
    Stop,
}

pub enum Report {
    /// For the bell, which is the front end's.
    Raised(String),
    /// A letter's first failure, how it ended after that, or that its record is damaged.
    Trouble(String),
    /// Why the heartbeat fails, or `None` when it works again.
    Heartbeat(Option<String>),
}

/// What a program does with an alarm where it runs.
#[derive(Clone, Copy)]
pub enum Room {
    Bell,
    Screen,
    Log,
}

pub struct Handle {
    pub orders: Sender<Order>,
    pub reports: mpsc::Receiver<Report>,
    pub letters: watch::Receiver<Arc<[Letter]>>,
    /// How many letters were left owed, and whether they are stored.
    pub finished: oneshot::Receiver<(usize, bool)>,
}

struct Post {
    courier: Courier,
    settings: Settings,
    room: Room,
    lang: Lang,
    snapshots: watch::Receiver<Snapshot>,
    stale_watch: StaleWatch,
    disk_watch: DiskWatch,
    loss_watch: LossWatch,
    heartbeat: Heartbeat,
    is_heartbeat_failing: bool,
    muted_until: Option<Timestamp>,
    notifications: usize,
    last_sweep: Timestamp,
    runtime: tokio::runtime::Handle,
    orders: Sender<Order>,
    reports: mpsc::Sender<Report>,
}

/// Call it inside a tokio runtime, on which the sending is done.
pub fn spawn(
    courier: Courier,
    settings: Settings,
    room: Room,
    lang: Lang,
    snapshots: watch::Receiver<Snapshot>,
) -> std::io::Result<Handle> {
    let (orders, inbox) = channel();
    let (reporter, reports) = mpsc::channel(1024);
    let (publisher, letters) = watch::channel(Arc::default());
    let (finish, finished) = oneshot::channel();
    let post = Post {
        courier,
        settings,
        room,
        lang,
        snapshots,
        stale_watch: StaleWatch::new(Timestamp::now()),
        disk_watch: DiskWatch::default(),
        loss_watch: LossWatch::default(),
        heartbeat: Heartbeat::default(),
        is_heartbeat_failing: false,
        muted_until: None,
        notifications: 0,
        last_sweep: Timestamp::UNIX_EPOCH,
        runtime: tokio::runtime::Handle::current(),
        orders: orders.clone(),
        reports: reporter,
    };
    // The receiver is gone only if the program is ending anyway.
    std::thread::Builder::new()
        .name("alarms".into())
        .spawn(move || finish.send(post.run(&inbox, &publisher)))?;
    Ok(Handle { orders, reports, letters, finished })
}

impl Post {
    fn run(
        mut self,
        inbox: &Receiver<Order>,
        letters: &watch::Sender<Arc<[Letter]>>,
    ) -> (usize, bool) {
        let tick = if self.courier.has_channels() { TICK } else { TICK_WITHOUT_CHANNELS };
        let (mut stopped, mut revision, mut has_acted) = (None, None, true);
        loop {
            has_acted |= self.step(Timestamp::now());
            let outbox = &mut self.courier.outbox;
            let current = outbox.faults.read(outbox.archive.data_version());
            if std::mem::replace(&mut revision, current) != revision || has_acted {
                let latest = self.courier.outbox.letters(LETTERS_SHOWN);
                if *latest != **letters.borrow() {
                    letters.send_replace(latest.into());
                }
            }
            let is_busy = self.courier.is_sending() || self.notifications > 0;
            if stopped.is_some_and(|since: Instant| !is_busy || since.elapsed() >= LAST_WORDS) {
                return self.courier.finish(Timestamp::now());
            }
            has_acted = false;
            for order in inbox.recv_timeout(tick).into_iter().chain(inbox.try_iter()) {
                stopped = stopped.or(matches!(order, Order::Stop).then(Instant::now));
                self.obey(order, Timestamp::now());
                has_acted = true;
            }
        }
    }

    fn is_muted(&self, now: Timestamp) -> bool {
        self.muted_until.is_some_and(|until| now < until)
    }

    /// True if a letter was made or sent.
    fn step(&mut self, now: Timestamp) -> bool {
        let snapshot = self.snapshots.borrow().clone();
        let loss = self.loss_watch.alarm(&self.settings, &snapshot.trust, now, self.lang);
        if let Some(alarm) = &loss {
            self.raise_everywhere(alarm, now);
        }
        let mut reasons = snapshot.trust.stale.clone();
        reasons.retain(|it| !matches!(it.reason, Reason::ArchiveLost { .. }));
        let stale = self.stale_watch.alarm(&self.settings, &reasons, now, self.lang);
        if let Some(alarm) = &stale {
            let raised = self.courier.outbox.letters(LETTERS_SHOWN);
            let alarm = raised
                .iter()
                .map(|it| &it.alarm)
                .find(|it| is_twin(alarm, it, &self.settings))
                .unwrap_or(alarm);
            self.raise_everywhere(alarm, now);
        }
        let disk = self.disk_watch.alarm(&self.settings, &snapshot.trust, now, self.lang);
        if let Some(alarm) = &disk {
            self.raise_everywhere(alarm, now);
        }
        if self.courier.has_channels() && now.duration_since(self.last_sweep).abs() >= SWEEP {
            self.last_sweep = now;
            self.courier.take_over_stranded(now);
        }
        // Around a loss of the archive, news may miss the outbox.
        let may_miss_news = snapshot.fault.is_some() || snapshot.trust.archive_loss.is_some();
        let bad_records = snapshot.trust.bad_records.iter().filter(|it| it.may_hide_alarm);
        bad_records.for_each(|bad| self.courier.outbox.faults.add(bad));
        let faults = self.courier.collect(&snapshot.mine, may_miss_news, now);
        faults.alarms.iter().for_each(|alarm| self.raise_here(alarm, now));
        faults.notice.into_iter().for_each(|notice| self.report(Report::Trouble(notice)));
        let messages = self.courier.dispatch(self.is_muted(now), now);
        let has_acted = loss.is_some()
            || stale.is_some()
            || disk.is_some()
            || !faults.alarms.is_empty()
            || !messages.is_empty();
        for (channel, message) in messages {
            self.start(async move {
                let result = channel.send(&message).await;
                Order::Sent(message, result)
            });
        }
        if let Some(url) = self.settings.heartbeat.clone()
            && self.heartbeat.beats(&snapshot, now)
        {
            let seconds = self.settings.timeout;
            self.start(async move { Order::Beaten(fetch(&url, seconds).await) });
        }
        has_acted
    }

    fn obey(&mut self, order: Order, now: Timestamp) {
        match order {
            Order::News(tidings) => {
                let mine = self.snapshots.borrow().mine.clone();
                let alarm =
                    Watch::new(&self.settings, None).alarm(&tidings, now, &mine, now, self.lang);
                alarm.inspect(|(alarm, _)| self.raise_here(alarm, now));
                self.courier.hold(tidings, now);
            }
            Order::Mute(until) => self.muted_until = until,
            Order::Seen => {
                for letter in self.courier.outbox.letters(LETTERS_SHOWN) {
                    if letter.state == State::Failed && !letter.is_seen {
                        self.courier.outbox.record(Letter { is_seen: true, ..letter });
                    }
                }
            }
            Order::Sent(message, result) => {
                let letters = self.courier.settle(message, &result, now);
                letters.iter().for_each(|letter| self.report_on(letter, now));
            }
            Order::Shown(mut letter, result) => {
                self.notifications -= 1;
                letter.settle(&result, now);
                self.report_on(&letter, now);
                self.courier.outbox.record(*letter);
            }
            Order::Beaten(result) => {
                if std::mem::replace(&mut self.is_heartbeat_failing, result.is_err())
                    != result.is_err()
                {
                    let cause = result.err().map(|it| it.reason.text(self.lang).to_owned());
                    self.report(Report::Heartbeat(cause));
                }
            }
            Order::Stop => {}
        }
    }

    fn raise_everywhere(&mut self, alarm: &Alarm, now: Timestamp) {
        self.courier.owe(alarm);
        self.raise_here(alarm, now);
    }

    /// The bell and the desktop are each program's own, and are not owed.
    fn raise_here(&mut self, alarm: &Alarm, now: Timestamp) {
        let name = match self.room {
            Room::Bell => "bell",
            Room::Screen => "screen",
            Room::Log => "log",
        };
        let mut letter = Letter::new(alarm.clone(), name, name);
        if self.is_muted(now) {
            return self.courier.outbox.record(Letter { state: State::Muted, ..letter });
        }
        let text = alarm.text(now);
        self.report(Report::Raised(text.clone()));
        letter.settle(&Ok(()), now);
        self.courier.outbox.record(letter);
        if self.settings.desktop {
            let (letter, seconds) =
                (Letter::new(alarm.clone(), "desktop", "desktop"), self.settings.timeout);
            self.notifications += 1;
            self.start(
                async move { Order::Shown(letter.into(), desktop::show(text, seconds).await) },
            );
        }
    }

    fn report_on(&self, letter: &Letter, now: Timestamp) {
        let is_noteworthy =
            if letter.state == State::Owed { letter.tries == 1 } else { letter.reason.is_some() };
        if is_noteworthy {
            let (name, fate) = (&letter.name, page::fate(letter, now, self.lang));
            self.report(Report::Trouble(format!("{name}: {fate} [{}]", letter.alarm.text(now))));
        }
    }

    /// A front end that has stopped reading loses reports, not alarms.
    fn report(&self, report: Report) {
        #[expect(clippy::let_underscore_must_use, reason = "the reader has stalled or ended")]
        let _ = self.reports.try_send(report);
    }

    fn start(&self, work: impl Future<Output = Order> + Send + 'static) {
        let orders = self.orders.clone();
        self.runtime.spawn(async move { drop(orders.send(work.await)) });
    }
}
