//! The strip, and the pages of quakes, tsunami and typhoons.

use super::*;

#[test]
fn the_pages_of_events_in_both_languages_and_sizes() {
    let mut rig = TestApp::in_the_demo(100);
    let track = [(0, 27.0, 131.0, 330), (24, 30.5, 131.5, 170), (48, 34.0, 136.5, 230)];
    rig.drop_in(Draft::typhoon(at(2), &track, "").drill());
    rig.drop_in(Draft::megaquake(at(3), Some("130")).drill());
    rig.drop_in(Draft::tornado("VPHW51", at(3), CHIBA, &[(ICHIHARA, true)]).drill());
    rig.drop_in(Draft::weather_information("VPFJ50", at(3), "宮崎県気象解説情報（大雨）").drill());
    for (lang, name) in [(Lang::Ja, "ja"), (Lang::En, "en")] {
        for size in [(80, 24), (120, 40)] {
            let screens = ["", "8↓", "9", "0", "/日南市⏎", "6/type:VTSE51⏎⏎⇟"].map(|keys| {
                rig.restart_screen(lang, size, false);
                format!("=== {keys}\n{}", rig.press(keys))
            });
            insta::assert_snapshot!(format!("{name}_{}x{}", size.0, size.1), screens.concat());
        }
    }
}

#[test]
fn the_strip_is_there_only_for_what_is_grave_and_a_tsunami_warning_is_on_every_page() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    let strip = |rig: &mut TestApp, keys| {
        rig.press(keys).lines().take(4).filter(|it| it.ends_with(']')).count()
    };
    rig.drop_in(Draft::quake(at(0), quake(-5), &[(ICHIHARA.0, "4")], "0215"));
    rig.drop_in(Draft::typhoon(at(0), &[(0, 12.0, 115.0, 100)], ""));
    assert_eq!(strip(&mut rig, "1"), 0);
    rig.drop_in(Draft::quake(at(1), quake(-1), &[(ICHIHARA.0, "5-")], "0211"));
    rig.drop_in(Draft::tsunami(at(1), quake(-1), &[(IZU_ISLANDS, "62", 1)]));
    assert_eq!([strip(&mut rig, "1"), strip(&mut rig, "2")], [2, 0]);
    rig.drop_in(Draft::tsunami(at(2), quake(-1), &[(IZU_ISLANDS, "62>51", 3)]));
    for keys in ["1", "2", "3", "4", "5", "6", "7", "8", "9", "0", "?", "⎋t2026-08-13 19:00⏎"] {
        assert_line(&rig.press(keys), &["Tsunami warning", "Izu Islands", "3 m", "[9]"]);
    }
}

#[test]
fn the_tsunami_page_says_that_a_feed_can_be_late_and_n_finds_its_changes() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    assert!(rig.press("9").contains("A polled feed can be minutes late."));
    rig.drop_in(Draft::tsunami(at(0), quake(-1), &[(IZU_ISLANDS, "62", 1)]));
    assert_line(&rig.press("1n"), &["NEW", "Izu Islands", "Tsunami adv"]);
    assert!(rig.text().contains("A polled feed"));
}

#[test]
fn a_towns_page_has_its_own_intensity_its_tornado_and_a_link_to_the_weather_information() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.drop_in(Draft::weather_information("VPFJ50", at(0), "大雨に関する千葉県気象情報"));
    assert_line(&rig.press("/市原⏎"), &["データなし"]);
    assert!(rig.press("⏎").contains("今後の情報に留意してください。"));
    rig.drop_in(Draft::quake(at(0), quake(-5), &[(KIMITSU.0, "6-"), (ICHIHARA.0, "3")], "0215"));
    rig.drop_in(Draft::tornado("VPHW51", at(0), CHIBA, &[(ICHIHARA, true)]));
    let page = rig.press("⎋");
    assert_line(&page, &["│", "震度3", "千葉県北西部"]);
    assert_line(&page, &["│", "竜巻注意情報", "21:10まで"]);
    assert_line(&rig.press("4"), &["│", "市原市", "竜巻"]);
}
