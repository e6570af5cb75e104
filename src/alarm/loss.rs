//! The stale alarm for an archive whose files were lost. It does not wait for `stale_after`, since the
//! rescue is often over sooner, and whatever deleted the files may do so again.

use jiff::Timestamp;

use super::{Alarm, AlarmSettings, Trigger, hash};
use crate::engine::HealthSummary;
use crate::lang::Lang;
use crate::present::health;
use crate::text::printable;

#[derive(Default)]
pub struct LossWatch {
    /// When the last loss that was told began, and whether its rescue had failed.
    told: Option<(Timestamp, bool)>,
}

impl LossWatch {
    /// One for each loss, and one more if its rescue fails.
    pub fn alarm(
        &mut self,
        settings: &AlarmSettings,
        trust: &HealthSummary,
        now: Timestamp,
        lang: Lang,
    ) -> Option<Alarm> {
        let loss = trust.archive_loss.as_ref().filter(|_| settings.stale)?;
        let (stale, has_failed) = (loss.stale(), loss.rescue_failure.is_some());
        if self
            .told
            .is_some_and(|(since, had_failed)| since == loss.since && had_failed >= has_failed)
        {
            return None;
        }
        self.told = Some((loss.since, has_failed));
        let subject = stale.reason.name().to_owned();
        Some(Alarm {
            id: hash([subject.clone(), loss.since.to_string(), has_failed.to_string()]),
            subject,
            is_close: true,
            occasion: Trigger::Stale { since: loss.since },
            raised: now,
            level: 3,
            lead: printable(&health::stale(&stale, now, lang)).into_owned(),
            tail: String::new(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::ArchiveLoss;
    use crate::testing::at;

    #[test]
    fn each_loss_is_told_at_once_and_again_if_its_rescue_fails() {
        let mut watch = LossWatch::default();
        let mut id = |(since, has_failed): (i64, bool)| {
            let rescue_failure = has_failed.then(Default::default);
            let archive_loss = Some(ArchiveLoss { since: at(since), ended: None, rescue_failure });
            let trust = HealthSummary { archive_loss, ..HealthSummary::default() };
            watch.alarm(&AlarmSettings::default(), &trust, at(since), Lang::En).map(|it| it.id)
        };
        let told =
            [(0, false), (0, false), (0, true), (0, true), (0, false), (1, false)].map(&mut id);
        assert_eq!(told.each_ref().map(Option::is_some), [true, false, true, false, false, true]);
        assert!(told[0] != told[2] && told[0] != told[5]);
    }
}
