//! Quakes, tsunami, tornadoes and typhoons.

use super::{Agency, FeedKind, Topic};
use crate::testing::*;

const WEST_KAGOSHIMA: (&str, &str) = ("773", "鹿児島県西部");
/// By level.
const GRADES: [&str; 6] = ["00", "", "62", "51", "", "52"];

impl Agency {
    /// A new tsunami has a new id. Each warning is repeated in a tsunami information telegram.
    pub(super) fn tsunami(&mut self, minute: i64) -> Draft {
        let (was, cause) = self.world.tsunami;
        let level = [0, 0, 2, 3, 5][self.random.usize(..5)];
        self.world.tsunami = (level, if was == 0 { minute } else { cause });
        let code = |level: u8| GRADES[usize::from(level)];
        let (step, cause) =
            (format!("{}>{}", code(was), code(level)), quake(self.world.tsunami.1 - 1));
        let coasts = [(WEST_KAGOSHIMA, &*step, level)];
        let draft = Draft::tsunami(at(minute), cause, &coasts);
        self.send(FeedKind::Volcanoes, minute, draft.clone());
        let repeat = Draft::tsunami_information(at(minute), cause, &coasts, &[]);
        self.send(FeedKind::Volcanoes, minute, repeat);
        draft
    }

    pub(super) fn quake(&mut self, minute: i64) {
        self.world.quake = Some(minute);
        let (time, quake) = (at(minute), quake(minute));
        for draft in [
            Draft::quake_flash(time, quake, &[(NORTHWEST_CHIBA, "5+")]),
            Draft::hypocentre(time, quake),
            Draft::quake(time, quake, &[(ICHIHARA.0, "5+")], "0215"),
        ] {
            self.send(FeedKind::Volcanoes, minute, draft);
        }
        self.expect_alarm(minute, Topic::Quake, ("earthquakes", "市原市"));
    }

    pub(super) fn megaquake(&mut self, minute: i64) -> Draft {
        let (level, code) = [(0, "190"), (2, "130"), (3, "120")][self.random.usize(..3)];
        self.world.megaquake = level;
        let draft = Draft::megaquake(at(minute), Some(code));
        self.send(FeedKind::Volcanoes, minute, draft.clone());
        draft
    }

    pub(super) fn tornado(&mut self, minute: i64) -> Draft {
        self.world.tornado_until = minute + 70;
        let towns = [(ICHIHARA, true), (KIMITSU, false)];
        let [old, new] =
            ["VPHW50", "VPHW51"].map(|it| Draft::tornado(it, at(minute), CHIBA, &towns));
        self.send(FeedKind::Weather, minute, old);
        self.send(FeedKind::Weather, minute, new.clone());
        new
    }

    /// The typhoon is over Kagoshima, or far away, or has ended.
    pub(super) fn typhoon(&mut self, minute: i64) {
        let (lat, remark) =
            [(31.3, ""), (15.0, ""), (31.3, "台風消滅（温帯低気圧化）")][self.random.usize(..3)];
        self.world.has_gales = lat > 30.0 && remark.is_empty();
        let track = [(0, lat, 130.6, 100), (24, lat, 130.6, 10)];
        self.send(FeedKind::Weather, minute, Draft::typhoon(at(minute), &track, remark));
    }
}
