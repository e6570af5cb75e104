//! The alarm for a disk that is filling up, since nobody may be looking at the banner.

use jiff::Timestamp;

use super::{Alarm, AlarmSettings, Trigger, hash};
use crate::engine::HealthSummary;
use crate::lang::Lang;
use crate::present::health;
use crate::time::end_of_day;

#[derive(Default)]
pub struct DiskWatch {
    /// The end of the last day on which it was told.
    told: Option<Timestamp>,
}

impl DiskWatch {
    /// One for each day, the same in every program.
    pub fn alarm(
        &mut self,
        settings: &AlarmSettings,
        trust: &HealthSummary,
        now: Timestamp,
        lang: Lang,
    ) -> Option<Alarm> {
        let (is_due, day) =
            (settings.stale && trust.is_disk_low && trust.is_fed(), end_of_day(now));
        (is_due && self.told.replace(day) != Some(day)).then(|| Alarm {
            id: hash(["disk".to_owned(), day.to_string()]),
            subject: "disk".into(),
            is_close: false,
            occasion: Trigger::Disk,
            raised: now,
            level: 2,
            lead: health::low_disk(lang),
            tail: String::new(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::archive::SavedHealth;
    use crate::testing::{at, feed};

    fn low() -> HealthSummary {
        let source = SavedHealth { health: feed("feed", at(0)), heartbeat: at(0), running: true };
        HealthSummary { sources: vec![source], is_disk_low: true, ..HealthSummary::default() }
    }

    #[test]
    fn a_low_disk_is_told_once_a_day_under_one_id() {
        let id = |watch: &mut DiskWatch, minute| {
            watch.alarm(&AlarmSettings::default(), &low(), at(minute), Lang::En).map(|it| it.id)
        };
        let mut watch = DiskWatch::default();
        let told = [1, 3, 300].map(|minute| id(&mut watch, minute));
        assert_eq!(told.each_ref().map(Option::is_some), [true, false, true]);
        assert_ne!(told[0], told[2]);
        assert_eq!(id(&mut DiskWatch::default(), 90), told[0]);
    }

    #[test]
    fn it_is_told_only_while_low_and_fed_and_wanted() {
        let kind = |stale, trust| {
            let settings = AlarmSettings { stale, ..AlarmSettings::default() };
            DiskWatch::default().alarm(&settings, &trust, at(0), Lang::En).map(|it| it.kind())
        };
        assert_eq!(kind(true, low()), Some("disk"));
        assert_eq!(kind(false, low()), None);
        assert_eq!(kind(true, HealthSummary { is_disk_low: false, ..low() }), None);
        assert_eq!(kind(true, HealthSummary { sources: Vec::new(), ..low() }), None);
    }
}
