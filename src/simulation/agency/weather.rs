//! Warnings and their summary, floods and bulletins.

use super::{Agency, FeedKind, Topic, step};
use crate::simulation::world::{CHIBA_TOWNS, Truth};
use crate::testing::*;

const TOWNS: [(&str, &str); 2] = [ICHIHARA, KIMITSU];
const RIVER: (&str, &str) = ("830000000001", "養老川");
/// By level.
const RAIN: [&str; 6] = ["", "", "10", "03", "43", "33"];
const LANDSLIDE: [&str; 6] = ["", "", "29", "09", "49", "39"];
const OLD_RAIN: [&str; 6] = ["", "", "10", "03", "03", "33"];

fn chiba(type_code: &str, minute: i64, steps: &[Vec<&str>; 2]) -> Draft {
    let cities = [0, 1].map(|it| (TOWNS[it].0, TOWNS[it].1, &steps[it][..]));
    Draft::warning(type_code, at(minute), CHIBA, &cities)
}

fn listed(steps: &[String; 2]) -> [Vec<&str>; 2] {
    steps.each_ref().map(|step| Vec::from_iter((step.len() > 1).then_some(step.as_str())))
}

impl Agency {
    pub(super) fn raise_rain(&mut self, issued: i64, minute: i64) {
        (self.world.rain[0], self.issued[Topic::Rain as usize]) = (4, minute);
        self.last_steps[0].1[0] = step(RAIN, 0, 4);
        let draft = chiba("VPWW55", issued, &listed(&self.last_steps[0].1));
        self.send(FeedKind::Weather, minute, draft.corrected().pressed(at(minute)))
            .floors
            .push((("warnings", "市原市"), 4));
    }

    pub(super) fn warn(&mut self, topic: Topic, minute: i64) -> Draft {
        let (is_rain, before) = (topic == Topic::Rain, self.world.clone());
        let (type_code, codes) = if is_rain { ("VPWW55", RAIN) } else { ("VPWW56", LANDSLIDE) };
        let levels = if is_rain { &mut self.world.rain } else { &mut self.world.landslide };
        let was = *levels;
        levels[self.random.usize(..2)] = [0, 0, 2, 2, 3, 4, 5][self.random.usize(..7)];
        let steps = [0, 1].map(|town| step(codes, was[town], levels[town]));
        let draft = chiba(type_code, minute, &listed(&steps));
        self.last_steps[usize::from(!is_rain)] = (minute, steps);
        self.send(FeedKind::Weather, minute, draft.clone()).warning_times.push(minute);

        // The old type folds landslide into rain. It shows a rise in rain where landslide cannot explain it.
        let folded = |world: &Truth, town: usize| world.rain[town].max(world.landslide[town]);
        let steps =
            [0, 1].map(|town| step(OLD_RAIN, folded(&before, town), folded(&self.world, town)));
        let coded = |level: u8| if level == 4 { 3 } else { level };
        let tells_rain = |town: &usize| {
            is_rain && coded(self.world.rain[*town]) > coded(self.world.landslide[*town])
        };
        let is_plain = minute - self.issued[Topic::Landslide as usize] > 30;
        let floors = (0..2)
            .filter(tells_rain)
            .filter(|_| is_plain)
            .map(|town| (("warnings", CHIBA_TOWNS[town]), coded(self.world.rain[town])))
            .collect();
        self.send(FeedKind::Weather, minute, chiba("VPWW54", minute, &listed(&steps))).floors =
            floors;
        draft
    }

    /// A summary is compiled a few minutes before its time, so it can miss the latest warning.
    pub(super) fn summarise(&mut self, minute: i64) {
        if self.issued[..2].iter().any(|issued| minute - issued < 3) && self.random.bool() {
            let earlier = self.sent.iter().rfind(|it| it.kind == FeedKind::Summaries).cloned();
            if let Some(earlier) = earlier
                .filter(|it| self.issued[..2].iter().all(|&t| t <= it.minute - 3 || minute - t < 3))
            {
                let draft = earlier.draft.pressed(at(minute)).reported(at(minute));
                self.send(FeedKind::Summaries, minute, draft).warning_times = earlier.warning_times;
                return;
            }
        }
        let [(rain_time, rain), (landslide_time, landslide)] = &self.last_steps;
        let (rain, landslide, time) =
            (listed(rain), listed(landslide), *rain_time.max(landslide_time));
        // The drafts date all of a town's entries alike, so here each only goes on.
        let going_on = |step: &&str| {
            step.split_once('>').map(|(_, code)| format!("{code}>{code}")).filter(|it| it.len() > 1)
        };
        let steps = [0, 1].map(|it| {
            rain[it].iter().chain(&landslide[it]).filter_map(going_on).collect::<Vec<_>>()
        });
        let steps = steps.each_ref().map(|it| it.iter().map(String::as_str).collect::<Vec<_>>());
        let cities = [0, 1].map(|it| (TOWNS[it].0, TOWNS[it].1, at(time), &steps[it][..]));
        let draft = Draft::summary(at(minute), &cities);
        self.send(FeedKind::Summaries, minute, draft).warning_times.push(time);
    }

    /// A telegram names only the towns that are threatened just now.
    pub(super) fn flood(&mut self, minute: i64) -> Draft {
        let level = [0, 0, 3, 3, 4, 5][self.random.usize(..6)];
        let world = &mut self.world;
        self.river_serial =
            if world.river == 0 && self.cancelled[Topic::River as usize] < minute - 800 {
                1
            } else {
                self.river_serial + 1
            };
        let named: Vec<usize> = match self.random.u8(..3) {
            2 => world.river_towns.iter().copied().chain([0]).collect(),
            town => vec![town.into()],
        };
        let is_first = world.river == 0;
        world.river = level;
        world.river_towns.extend(&named);
        world.river_towns.retain(|_| level > 0);
        let towns: Vec<&str> = named.iter().map(|&town| TOWNS[town].0).collect();
        let kind = format!("{}0", level.max(1));
        let draft = Draft::river(at(minute), RIVER, &kind, &towns).serial(self.river_serial);
        self.send(FeedKind::Weather, minute, draft.clone());
        if is_first && level == 3 {
            // The old type's copy, which goes again with the next telegram of that type.
            let steps = [0, 1].map(|town| {
                let level = self.world.rain[town].max(self.world.landslide[town]);
                let rain = Some(step(OLD_RAIN, level, level)).filter(|it| it.len() > 1);
                rain.into_iter()
                    .chain(named.contains(&town).then(|| "04".into()))
                    .collect::<Vec<_>>()
            });
            let steps = steps.each_ref().map(|it| it.iter().map(String::as_str).collect());
            self.send(FeedKind::Weather, minute, chiba("VPWW54", minute, &steps));
        }
        draft
    }

    /// The bulletin's district has other towns. A bulletin in force is reissued in the same words.
    pub(super) fn bulletin(&mut self, minute: i64) {
        let first = self.world.bulletin.filter(|time| minute < time + 170).unwrap_or(minute);
        self.world.bulletin = Some(minute);
        let draft = Draft::record_rain("VPBS50", at(first), CHIBA, ICHIHARA, 110)
            .event_id("KJPTE202608132000");
        self.send(
            FeedKind::Weather,
            minute,
            draft.pressed(at(minute)).reported(at(minute)).headline("記録的な雨です。"),
        );
        self.expect_alarm(minute, Topic::Bulletin, ("bulletins", "市原市"));
    }
}
