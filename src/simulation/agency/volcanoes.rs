//! Sakurajima: its level, its eruptions and its ash.

use super::{Agency, Amendment, FeedKind, Topic, step};
use crate::testing::*;
use crate::time::rfc3339;

const KANOYA: &str = "4620300";
/// By level.
const ASH_WARNING: [&str; 6] = ["", "", "01", "02", "", "03"];

impl Agency {
    pub(super) fn change_level(&mut self, minute: i64) -> Draft {
        // A report just before the change may be corrected just after it.
        if self.random.u8(..4) == 0 {
            let report = self.report(minute - 1);
            self.amendments.push((minute + 6, Amendment::Correct(FeedKind::Volcanoes, report)));
        }
        let (was, drawn) = (self.world.volcano, [1, 3, 3, 5][self.random.usize(..4)]);
        let level = self.lull.take().map_or(drawn, |(_, level)| level);
        self.lull = (level < was && self.random.bool()).then_some((minute, was));
        self.world.volcano = level;
        self.world.is_kanoya_warned =
            level > 1 && (self.world.is_kanoya_warned || self.random.u8(..3) == 0);
        self.warned = (minute, was);
        let step = format!("1{was}>1{level}");
        let draft = Draft::volcano_warning(at(minute), SAKURAJIMA, &step, &self.warned_towns());
        self.send(FeedKind::Volcanoes, minute, draft.clone());
        self.reported = self.reported.max(minute - 370);
        draft
    }

    fn warned_towns(&self) -> Vec<&'static str> {
        [KAGOSHIMA].into_iter().chain(self.world.is_kanoya_warned.then_some(KANOYA)).collect()
    }

    pub(super) fn report(&mut self, minute: i64) -> Draft {
        self.reported = minute;
        let step = format!("1{0}>1{0}", self.world.volcano);
        let draft = Draft::volcano_status(at(minute), &[(SAKURAJIMA, &step)]).serial(minute as u32);
        self.send(FeedKind::Volcanoes, minute, draft.clone());
        draft
    }

    /// JMA's list of warnings. `None` while a cancellation leaves open what it would say.
    pub fn list(&self) -> Option<Vec<u8>> {
        let is_mistaken = self
            .amendments
            .iter()
            .any(|(_, it)| matches!(it, Amendment::Cancel(Topic::Volcano, ..)));
        let (minute, was) = Some(self.warned).filter(|(minute, _)| *minute >= 0 && !is_mistaken)?;
        let town = |code| json!({"name": "町", "code": code});
        let towns = Vec::from_iter(self.warned_towns().into_iter().map(town));
        let level = json!({"name": "レベル", "code": format!("1{}", self.world.volcano), "lastCode": format!("1{was}"), "areas": [{"name": "桜島", "code": SAKURAJIMA}]});
        let code = ["45", "45", "43", "43", "41", "41"][usize::from(self.world.volcano)];
        let entry = json!({"reportDatetime": rfc3339(at(minute)), "eventId": SAKURAJIMA, "volcanoInfos": [
            {"type": "噴火警報・予報（対象火山）", "items": [level]},
            {"type": "噴火警報・予報（対象市町村の防災対応等）", "items": [{"name": "対応", "code": code, "areas": towns}]},
        ]});
        Some(json!([entry]).to_string().into_bytes())
    }

    pub(super) fn erupt(&mut self, minute: i64) {
        (self.world.erupted, self.world.ash_until) = (Some(minute), minute + 60);
        let (time, plume) = (at(minute), (2000, "南東"));
        for draft in [
            Draft::eruption(time, SAKURAJIMA, time, plume),
            Draft::plume_direction(time, SAKURAJIMA, time, plume),
            Draft::ash("VFVO54", time, SAKURAJIMA, time, &[(TARUMIZU, "72", 0)]),
        ] {
            self.send(FeedKind::Volcanoes, minute, draft);
        }
        for list in ["eruptions", "ash"] {
            self.expect_alarm(minute, Topic::Eruption, (list, "垂水市"));
        }
    }

    pub(super) fn warn_of_ash(&mut self, minute: i64) -> Draft {
        let was =
            std::mem::replace(&mut self.world.ash_warning, [0, 2, 3, 5][self.random.usize(..4)]);
        let step = step(ASH_WARNING, was, self.world.ash_warning);
        let draft = Draft::ash_warning(at(minute), SAKURAJIMA, &[(TARUMIZU, &step)]);
        self.send(FeedKind::Volcanoes, minute, draft.clone());
        draft
    }
}
