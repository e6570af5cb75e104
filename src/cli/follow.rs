//! `hinomi follow`: receiving and alarms without a screen.

use std::collections::BTreeSet;
use std::io::IsTerminal;

use anyhow::Result;
use jiff::Timestamp;

use super::block_on;
use super::buffered_writer::BufferedWriter;
use super::context::CommandContext;
use crate::alarm::{AlarmEvent, LocalOutput};
use crate::archive::SavedHealth;
use crate::engine::{EngineEvent, Reason, Snapshot, Stale};
use crate::export::json_line;
use crate::hazards::{Category, Coverage};
use crate::lang::{Lang, tr};
use crate::places::Places;
use crate::present::health;
use crate::session::{FrontEnd, Session, SessionEvent, shutdown_signal};

/// Changes go to standard output; all else goes to standard error, which a service manager logs.
pub fn run(context: &CommandContext) -> Result<()> {
    let (drill, lang, channels) = (context.drill, context.lang, context.channels()?);
    let log = BufferedWriter::new(std::io::stderr(), None, lang)?;
    let out = BufferedWriter::new(std::io::stdout(), Some(log.clone()), lang)?;
    if let (Some(level), log) = (context.log_level, log.clone()) {
        crate::log::start(level, move |line| log.print(line));
    }
    let bell = context.config.alarm.bell && std::io::stderr().is_terminal();
    let mut reporter = Reporter {
        log: log.clone(),
        lang,
        bell,
        started: Timestamp::now(),
        troubles: BTreeSet::new(),
        unconfirmed: BTreeSet::new(),
        errors_until: Timestamp::now(),
    };
    let on_event = {
        let (out, log) = (out.clone(), log.clone());
        Box::new(move |event: &EngineEvent| print(event, &out, &log, lang))
    };
    let front_end = FrontEnd {
        drill,
        lang,
        output: if bell { LocalOutput::Bell } else { LocalOutput::Log },
        channels,
        on_event,
    };
    crate::process::save_memory();
    let pending = block_on(async {
        let mut end = std::pin::pin!(shutdown_signal()?);
        let mut session = Session::start(context.open()?, &context.config, front_end)?;
        loop {
            tokio::select! {
                biased;
                () = &mut end => break,
                () = out.closed() => break,
                event = session.next() => match event {
                    Some(event) => reporter.report(event),
                    None => break,
                },
            }
        }
        session.stop(|event| reporter.report(event)).await
    });
    if let Ok(count @ 1..) = pending {
        log.tell(tr!(
            lang,
            "未送信のアラーム {count}件は、次の起動時か、ほかのプログラムが送ります",
            "alarms still owed, for the next start or another program to deliver: {count}"
        ));
    }
    out.finish();
    log.finish();
    pending.map(drop)
}

fn print(event: &EngineEvent, out: &BufferedWriter, log: &BufferedWriter, lang: Lang) {
    match event {
        EngineEvent::Changes { change_set, .. } => {
            let lines = change_set
                .changes
                .iter()
                .filter(|it| !it.only_spreads())
                .map(|it| json_line(&it.to_json()));
            lines.for_each(|line| out.print(line));
        }
        EngineEvent::Unreadable { origin, refusal } => {
            let missing = health::news_missing(refusal.probable_type, lang);
            let cause = refusal.cause.text(lang).trim_end_matches('.');
            log.tell(tr!(lang, "{origin}: {cause}。{missing}", "{origin}: {cause}. {missing}"));
        }
    }
}

struct Reporter {
    log: BufferedWriter,
    lang: Lang,
    bell: bool,
    started: Timestamp,
    /// What is wrong with reception, and what is unconfirmed, as last reported.
    troubles: BTreeSet<String>,
    unconfirmed: BTreeSet<String>,
    /// The sources' errors up to this time have been reported.
    errors_until: Timestamp,
}

impl Reporter {
    fn report(&mut self, event: SessionEvent) {
        match event {
            SessionEvent::Snapshot(snapshot) => {
                self.report_transient_errors(&snapshot);
                self.report_troubles(&snapshot);
            }
            SessionEvent::Notifications(_) => {}
            SessionEvent::Alarm(AlarmEvent::Raised(text)) => {
                self.log.tell(tr!(self.lang, "アラーム: {text}", "alarm: {text}"));
                if self.bell {
                    self.log.print("\x07".into());
                }
            }
            SessionEvent::Alarm(AlarmEvent::Trouble(what)) => {
                self.log.tell(tr!(self.lang, "アラーム {what}", "alarm {what}"))
            }
            SessionEvent::Alarm(AlarmEvent::Heartbeat(cause)) => {
                let state = cause.as_deref().unwrap_or(self.lang.pick("正常", "ok"));
                self.log.tell(tr!(self.lang, "死活監視: {state}", "heartbeat: {state}"))
            }
        }
    }

    /// Errors that leave a source working, such as a download that will be tried again.
    fn report_transient_errors(&mut self, snapshot: &Snapshot) {
        let reported = self.errors_until;
        for health in snapshot
            .health
            .sources
            .iter()
            .map(|source| &source.health)
            .filter(|it| it.down_since.is_none())
        {
            if let Some((time, cause)) =
                health.last_error.as_ref().filter(|(time, _)| *time > reported)
            {
                self.log.tell(format!("{}: {}", health.name, cause.text(self.lang)));
                self.errors_until = self.errors_until.max(*time);
            }
        }
    }

    /// Reports each trouble when it begins, and reports once when all troubles are over.
    fn report_troubles(&mut self, snapshot: &Snapshot) {
        let (now, lang) = (Timestamp::now(), self.lang);
        // That an earlier run has stopped is no trouble: this run takes over from that run.
        let is_earlier = |it: &Stale| it.reason == Reason::Stopped && it.since < self.started;
        let stale = snapshot.health.stale.iter().filter(|it| !is_earlier(it));
        let mut troubles: BTreeSet<String> = stale.map(|it| health::stale(it, now, lang)).collect();
        for SavedHealth { health, .. } in snapshot.health.sources.iter().filter(|it| it.running) {
            troubles.extend(
                health
                    .notice
                    .as_ref()
                    .map(|notice| format!("{}: {}", health.name, notice.text(lang))),
            );
        }
        troubles.extend(snapshot.fault.iter().map(|it| {
            tr!(
                lang,
                "{}。その間、電文はメモリに保持します",
                "{}; telegrams are held in memory meanwhile",
                it.error.phrase().text(lang)
            )
        }));
        troubles.extend(health::notices(&snapshot.board, &snapshot.health, lang));
        let describe = |category: Category| match snapshot
            .board
            .situation(&Places::Everywhere)
            .coverage(category)
        {
            Coverage::Unconfirmed(reason) => {
                Some(format!("{}: {}", category.name(lang), reason.words(lang)))
            }
            _ => None,
        };
        let unconfirmed: BTreeSet<String> =
            Category::ALL.into_iter().filter_map(describe).collect();

        troubles
            .difference(&self.troubles)
            .chain(unconfirmed.difference(&self.unconfirmed))
            .for_each(|it| self.log.tell(it));
        let had_troubles = !std::mem::replace(&mut self.troubles, troubles).is_empty();
        let had_unconfirmed = !std::mem::replace(&mut self.unconfirmed, unconfirmed).is_empty();
        match (self.troubles.is_empty(), self.unconfirmed.is_empty()) {
            (true, true) if had_troubles || had_unconfirmed => {
                self.log.tell(lang.pick("正常に戻りました", "all is well again"))
            }
            (true, false) if had_troubles => {
                let left = Vec::from_iter(self.unconfirmed.iter().cloned()).join("; ");
                self.log.tell(tr!(
                    lang,
                    "受信は戻りましたが、{left}",
                    "reception works again, but {left}"
                ));
            }
            _ => {}
        }
    }
}
