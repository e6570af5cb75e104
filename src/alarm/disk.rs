//! The alarm for a disk that is filling up, since nobody may be looking at the banner.

use jiff::Timestamp;

use super::{Alarm, Occasion, hash};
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
    pub fn alarm(&mut self, is_low: bool, now: Timestamp, lang: Lang) -> Option<Alarm> {
        let day = end_of_day(now);
        (is_low && self.told.replace(day) != Some(day)).then(|| Alarm {
            id: hash(["disk".to_owned(), day.to_string()]),
            subject: "disk".into(),
            is_close: false,
            occasion: Occasion::Disk,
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
    use crate::testing::at;

    #[test]
    fn a_low_disk_is_told_once_a_day_under_one_id() {
        let mut watch = DiskWatch::default();
        let mut id = |is_low, minute| watch.alarm(is_low, at(minute), Lang::En).map(|it| it.id);
        let told = [(false, 0), (true, 1), (false, 2), (true, 3), (true, 300)]
            .map(|(low, at)| id(low, at));
        assert_eq!(told.each_ref().map(Option::is_some), [false, true, false, false, true]);
        assert_ne!(told[1], told[4]);
        assert_eq!(DiskWatch::default().alarm(true, at(90), Lang::Ja).map(|it| it.id), told[1]);
    }
}
