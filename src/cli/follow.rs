//! `hinomi follow` and `hinomi alarm-test`: alarms without a screen.

use std::collections::BTreeSet;
use std::io::{BufWriter, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use jiff::Timestamp;

use super::setup::Setup;
use super::{block_on, print, tell};
use crate::alarm::{Alarm, Hooks};
use crate::archive::SavedHealth;
use crate::export::json_text;
use crate::hazards::{Coverage, List};
use crate::lang::{Lang, tr};
use crate::present::health;
use crate::session::{Happening, Session, asked_to_end};
use crate::station::{Reason, Snapshot, Stale};

pub fn run(setup: &Setup) -> Result<()> {
    block_on(async {
        let mut end = std::pin::pin!(asked_to_end()?);
        let mut session = Session::start(setup.open()?, &setup.config, setup.drill, setup.lang)?;
        let mut reporter = Reporter {
            lang: setup.lang,
            bell: setup.config.alarm.bell,
            started: Timestamp::now(),
            troubles: BTreeSet::new(),
            doubts: BTreeSet::new(),
            errors_until: Timestamp::now(),
        };
        let mut printed = Ok(());
        while printed.is_ok() {
            tokio::select! {
                biased;
                () = &mut end => break,
                happening = session.next() => match happening {
                    Some(happening) => printed = reporter.report(happening),
                    None => break,
                },
            }
        }
        let stopped = session.stop(|happening| {
            if printed.is_ok() {
                printed = reporter.report(happening);
            }
        });
        stopped.await.and(printed)
    })
}

/// Changes go to standard output; all else goes to standard error, which a service manager logs.
struct Reporter {
    lang: Lang,
    bell: bool,
    started: Timestamp,
    /// What is wrong with reception, and what is unconfirmed, as last told.
    troubles: BTreeSet<String>,
    doubts: BTreeSet<String>,
    /// The sources' errors up to this time have been told.
    errors_until: Timestamp,
}

impl Reporter {
    fn report(&mut self, happening: Happening) -> Result<()> {
        match happening {
            Happening::Changes(changes) => {
                let mut out = BufWriter::new(std::io::stdout().lock());
                for change in changes {
                    out.write_all(json_text(&change.to_json(), false)?.as_bytes())?;
                }
                out.flush()?;
            }
            Happening::Snapshot(snapshot) => {
                self.report_stumbles(&snapshot);
                self.report_troubles(&snapshot);
            }
            Happening::Unreadable { origin, refusal } => {
                let missing = health::news_missing(refusal.probable_type, self.lang);
                tell(format!("{origin}: {}. {missing}", refusal.cause.trim_end_matches('.')));
            }
            Happening::HookFailed(cause) => tell(format!("alarm {cause}")),
            Happening::Alarm(alarm) => {
                tell(format!("alarm: {}", alarm.text));
                if self.bell {
                    ring();
                }
            }
        }
        Ok(())
    }

    /// Errors that leave a source working, such as a download that will be tried again.
    fn report_stumbles(&mut self, snapshot: &Snapshot) {
        let told = self.errors_until;
        for health in snapshot
            .trust
            .sources
            .iter()
            .map(|source| &source.health)
            .filter(|it| it.down_since.is_none())
        {
            if let Some((time, cause)) = health.last_error.as_ref().filter(|(time, _)| *time > told)
            {
                tell(format!("{}: {cause}", health.name));
                self.errors_until = self.errors_until.max(*time);
            }
        }
    }

    /// Each is told when it begins, and once more when all are over.
    fn report_troubles(&mut self, snapshot: &Snapshot) {
        let (now, lang) = (Timestamp::now(), self.lang);
        // What an earlier run left stopped is what this one is here to take up.
        let is_earlier = |it: &Stale| it.reason == Reason::Stopped && it.since < self.started;
        let stale = snapshot.trust.stale.iter().filter(|it| !is_earlier(it));
        let mut troubles: BTreeSet<String> = stale.map(|it| health::stale(it, now, lang)).collect();
        for SavedHealth { health, .. } in snapshot.trust.sources.iter().filter(|it| it.running) {
            troubles.extend(
                health.caution.as_ref().map(|caution| format!("{}: {caution}", health.name)),
            );
        }
        troubles.extend(
            snapshot
                .fault
                .iter()
                .map(|it| format!("{}; telegrams are held in memory meanwhile", it.error)),
        );
        troubles.extend(health::dated_ahead(&snapshot.board, &snapshot.trust, lang));
        let doubt = |list: List| match snapshot.board.situation(&[]).coverage(list) {
            Coverage::Unconfirmed(reason) => {
                Some(format!("{}: {}", list.name(lang), reason.words(lang)))
            }
            _ => None,
        };
        let doubts: BTreeSet<String> = List::ALL.into_iter().filter_map(doubt).collect();

        troubles.difference(&self.troubles).chain(doubts.difference(&self.doubts)).for_each(tell);
        let had_troubles = !std::mem::replace(&mut self.troubles, troubles).is_empty();
        let had_doubts = !std::mem::replace(&mut self.doubts, doubts).is_empty();
        match (self.troubles.is_empty(), self.doubts.is_empty()) {
            (true, true) if had_troubles || had_doubts => {
                tell(lang.pick("正常に戻りました", "all is well again"))
            }
            (true, false) if had_troubles => {
                let left = Vec::from_iter(self.doubts.iter().cloned()).join("; ");
                tell(tr!(lang, "受信は戻りましたが、{left}", "reception works again, but {left}"));
            }
            _ => {}
        }
    }
}

/// False if there is no terminal to ring.
fn ring() -> bool {
    std::io::stderr().is_terminal() && std::io::stderr().write_all(b"\x07").is_ok()
}

pub fn alarm_test(setup: &Setup) -> Result<ExitCode> {
    let (settings, lang) = (&setup.config.alarm, setup.lang);
    let bell = match settings.bell {
        true if ring() => lang.pick("鳴らしました", "rung"),
        true => lang.pick("端末がないため鳴らせません", "not rung, since there is no terminal"),
        false => lang.pick("オフ", "off"),
    };
    print(format!("bell: {bell}\n"))?;
    block_on(async {
        let mut hooks = Hooks::new(settings.clone());
        hooks.raise(&Alarm::test(lang), true);
        let (mut tried, mut failed) = (false, false);
        while let Some(outcome) = hooks.next_outcome().await {
            tried = true;
            failed |= outcome.result.is_err();
            match outcome.result {
                Ok(()) => print(tr!(lang, "{}: 成功\n", "{}: ok\n", outcome.hook))?,
                Err(cause) => tell(format!("{}: {cause}", outcome.hook)),
            }
        }
        if !tried {
            print(tr!(
                lang,
                "通知・webhook・コマンドは未設定です。`hinomi config` の [alarm] を参照。\n",
                "No desktop notification, webhook or command is set; see [alarm] in `hinomi config`.\n"
            ))?;
        }
        Ok(ExitCode::from(u8::from(failed)))
    })
}
