//! `hinomi follow` and `hinomi alarm-test`: alarms without a screen.

use std::collections::BTreeSet;
use std::io::{BufWriter, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use jiff::Timestamp;

use super::setup::Setup;
use super::{block_on, print, tell};
use crate::alarm::{Alarm, Hooks};
use crate::export::json_text;
use crate::lang::{Lang, tr};
use crate::present::health;
use crate::session::{Happening, Session, asked_to_end};
use crate::station::{Snapshot, Stale};

pub fn run(setup: &Setup) -> Result<()> {
    block_on(async {
        let mut end = std::pin::pin!(asked_to_end()?);
        let mut session = Session::start(setup.open()?, &setup.config, setup.drill, setup.lang)?;
        let mut reporter = Reporter {
            lang: setup.lang,
            bell: setup.config.alarm.bell,
            troubles: BTreeSet::new(),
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
    troubles: BTreeSet<String>,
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
            Happening::Unreadable { origin, cause } => tell(format!("{origin}: {cause}")),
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
        let stale =
            snapshot.trust.stale.iter().filter(|reason| !matches!(reason, Stale::Stopped { .. }));
        let sources = snapshot.trust.sources.iter().map(|source| &source.health);
        let troubles: BTreeSet<String> =
            (stale.map(|reason| health::stale(reason, now, lang)))
                .chain(sources.filter_map(|health| {
                    Some(format!("{}: {}", health.name, health.caution.as_ref()?))
                }))
                .chain(snapshot.fault.iter().map(|fault| {
                    format!("{}; telegrams are held in memory meanwhile", fault.error)
                }))
                .collect();
        troubles.difference(&self.troubles).for_each(tell);
        if troubles.is_empty() && !self.troubles.is_empty() {
            tell(lang.pick("正常に戻りました", "all is well again"));
        }
        self.troubles = troubles;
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
