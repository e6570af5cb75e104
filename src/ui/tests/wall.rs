//! A display that nobody touches.

use std::collections::BTreeSet;

use super::*;
use crate::places::municipalities;
use crate::ui::page::Page;

fn with_sites(size: (u16, u16), count: usize) -> TestApp {
    let names: Vec<_> =
        (0..count).map(|it| (format!("第{it:03}営業所"), format!("第{}支社", it / 10))).collect();
    let towns = municipalities().iter().step_by(7);
    let sites: Vec<_> = names
        .iter()
        .zip(towns)
        .map(|((name, group), town)| (&**name, &**group, town.code))
        .collect();
    let mut rig = TestApp::with(Lang::Ja, size, synthetic::full_summary(at(0), 0));
    rig.configure("screen.wall = true", &sites);
    rig
}

fn sites_on(screen: &str) -> BTreeSet<String> {
    let lines = screen.lines().filter(|it| it.starts_with('│'));
    lines
        .flat_map(|it| it.split([' ', '│']).filter(|it| it.ends_with("営業所")))
        .map(Into::into)
        .collect()
}

#[test]
fn it_opens_on_my_places_and_sixty_sites_fit_200_by_55() {
    let screen = with_sites((200, 55), 60).text();
    assert_eq!(sites_on(&screen).len(), 60, "{screen}");
    assert_line(
        &screen,
        &["火山", "降灰", "大雨", "河川", "土砂", "火山", "降灰", "大雨", "河川", "土砂"],
    );
}

#[test]
fn what_does_not_fit_turns_by_itself_until_a_key_is_pressed() {
    let (mut rig, mut seen) = (with_sites((80, 24), 60), BTreeSet::new());
    for _ in 0..5 {
        seen.extend(sites_on(&rig.text()));
        rig.wait(rig.app.next_tick().duration_since(rig.now));
    }
    assert_eq!(seen.len(), 60);
    let held = sites_on(&rig.press("↓"));
    rig.wait(SignedDuration::from_secs(70));
    assert_eq!(sites_on(&rig.text()), held);
}

#[test]
fn marks_fade_after_thirty_minutes_on_the_wall_only() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    rig.configure("screen.wall = true", &[]);
    rig.drop_in(chiba("VPWW55", -60, &["43"]));
    rig.wait(SignedDuration::from_mins(29));
    assert_line(&rig.text(), &["│NEW", "Ichihara", "L4 Rain"]);
    rig.wait(SignedDuration::from_mins(1));
    assert_line(&rig.text(), &["│     Ichihara", "L4 Rain"]);
    assert!(rig.text().contains("No unseen change"));
    rig.configure("", &[]);
    assert_line(&rig.text(), &["│NEW", "Ichihara", "L4 Rain"]);
}

#[test]
fn after_a_week_untouched_it_shows_the_present_and_holds_no_more_than_at_first() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.configure("screen.wall = true", &super::places::SITES);
    let mut sizes = BTreeSet::new();
    for turn in 0..7 * 6 {
        let minute = turn * 240;
        rig.drop_in(chiba("VPWW55", minute, &[["43", "43>"][turn as usize % 2]]));
        rig.wait(SignedDuration::from_mins(31));
        let screen = rig.text();
        assert_eq!(screen.contains("L4大雨"), turn % 2 == 0, "{screen}");
        assert!(
            screen.contains("五井工場") && screen.contains("未確認の変化はありません"),
            "{screen}"
        );
        sizes.insert((rig.app.views.len(), rig.app.listings.len(), rig.app.asked.len()));
        rig.wait(SignedDuration::from_mins(209));
    }
    assert_eq!(sizes, [(0, 1, 0), (1, 1, 0)].into());
}

#[test]
fn it_comes_back_from_history_but_stays_on_the_map() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.configure("screen.wall = true", &super::places::SITES);
    for (keys, is_back) in [("6", true), ("?", true), ("/", true), ("7", false)] {
        rig.press(keys);
        rig.wait(SignedDuration::from_mins(9));
        assert!(
            rig.app.page != Page::Places
                || rig.app.prompt.is_some()
                || !rig.app.overlays.is_empty()
        );
        rig.wait(SignedDuration::from_mins(1));
        assert_eq!(rig.text().contains("五井工場") && rig.app.prompt.is_none(), is_back, "{keys}");
    }
}
