//! The stale alarm for an archive whose files were lost. It does not wait for `stale_after`, since the
//! rescue is often over sooner, and whatever deleted the files may do so again.

use jiff::Timestamp;

use super::{Alarm, AlarmSettings, Trigger, hash};
use crate::engine::HealthSummary;
use crate::lang::Lang;
use crate::present::health;

#[derive(Default)]
pub struct LossCheck {
    /// When the last alarmed loss began, and whether its rescue had failed.
    alarmed: Option<(Timestamp, bool)>,
}

impl LossCheck {
    /// One alarm for each loss, and one more if its rescue fails.
    pub fn alarm(
        &mut self,
        settings: &AlarmSettings,
        health: &HealthSummary,
        now: Timestamp,
        lang: Lang,
    ) -> Option<Alarm> {
        let loss = health.archive_loss.as_ref().filter(|_| settings.stale)?;
        let (stale, has_failed) = (loss.stale(), loss.rescue_failure.is_some());
        if self
            .alarmed
            .is_some_and(|(since, had_failed)| since == loss.since && had_failed >= has_failed)
        {
            return None;
        }
        self.alarmed = Some((loss.since, has_failed));
        let (subject, text) = (stale.reason.name(), health::stale(&stale, now, lang));
        let id = hash([subject, &loss.since.to_string(), &has_failed.to_string()]);
        Some(Alarm::without_telegram(id, Trigger::Stale { since: loss.since }, subject, &text, now))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::ArchiveLoss;
    use crate::testing::*;

    #[test]
    fn each_loss_is_told_at_once_and_again_if_its_rescue_fails() {
        let mut check = LossCheck::default();
        let mut id = |(since, has_failed): (i64, bool)| {
            let rescue_failure = has_failed.then(Default::default);
            let archive_loss = Some(ArchiveLoss { since: at(since), ended: None, rescue_failure });
            let health = HealthSummary { archive_loss, ..HealthSummary::default() };
            check.alarm(&AlarmSettings::default(), &health, at(since), Lang::En).map(|it| it.id)
        };
        let alarmed =
            [(0, false), (0, false), (0, true), (0, true), (0, false), (1, false)].map(&mut id);
        assert_eq!(
            alarmed.each_ref().map(Option::is_some),
            [true, false, true, false, false, true]
        );
        assert!(alarmed[0] != alarmed[2] && alarmed[0] != alarmed[5]);
    }
}
