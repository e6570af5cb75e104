//! The alarm for a disk that is filling up, since nobody may be looking at the banner.

use jiff::Timestamp;

use super::{Alarm, AlarmSettings, Trigger, hash};
use crate::engine::HealthSummary;
use crate::lang::Lang;
use crate::present::health;
use crate::time::end_of_day;

#[derive(Default)]
pub struct DiskCheck {
    /// The end of the last day that had this alarm.
    alarmed: Option<Timestamp>,
}

impl DiskCheck {
    /// One alarm a day, with the same id in every program.
    pub fn alarm(
        &mut self,
        settings: &AlarmSettings,
        health: &HealthSummary,
        now: Timestamp,
        lang: Lang,
    ) -> Option<Alarm> {
        let (is_due, day) =
            (settings.stale && health.is_disk_low && health.is_fed(), end_of_day(now));
        (is_due && self.alarmed.replace(day) != Some(day)).then(|| {
            let (id, text) = (hash(["disk".to_owned(), day.to_string()]), health::low_disk(lang));
            let alarm = Alarm::without_telegram(id, Trigger::Disk, "disk", &text, now);
            Alarm { level: 2, is_my_place: false, ..alarm }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::archive::SavedHealth;
    use crate::testing::*;

    fn low() -> HealthSummary {
        let source = SavedHealth { health: feed("feed", at(0)), heartbeat: at(0), running: true };
        HealthSummary { sources: vec![source], is_disk_low: true, ..HealthSummary::default() }
    }

    #[test]
    fn a_low_disk_is_told_once_a_day_under_one_id() {
        let id = |check: &mut DiskCheck, minute| {
            check.alarm(&AlarmSettings::default(), &low(), at(minute), Lang::En).map(|it| it.id)
        };
        let mut check = DiskCheck::default();
        let alarmed = [1, 3, 300].map(|minute| id(&mut check, minute));
        assert_eq!(alarmed.each_ref().map(Option::is_some), [true, false, true]);
        assert_ne!(alarmed[0], alarmed[2]);
        assert_eq!(id(&mut DiskCheck::default(), 90), alarmed[0]);
    }

    #[test]
    fn it_is_told_only_while_low_and_fed_and_wanted() {
        let kind = |stale, health| {
            let settings = AlarmSettings { stale, ..AlarmSettings::default() };
            DiskCheck::default().alarm(&settings, &health, at(0), Lang::En).map(|it| it.kind())
        };
        assert_eq!(kind(true, low()), Some("disk"));
        assert_eq!(kind(false, low()), None);
        assert_eq!(kind(true, HealthSummary { is_disk_low: false, ..low() }), None);
        assert_eq!(kind(true, HealthSummary { sources: Vec::new(), ..low() }), None);
    }
}
