//! A town's page, and the order of a telegram's.

use super::*;

fn outlook(minute: i64, rain: &str) -> Draft {
    Draft::outlook(at(minute), CHIBA, &[(ICHIHARA.0, ICHIHARA.1, &[("rain", rain)])])
}

#[test]
fn what_matters_is_in_sight_on_the_smallest_screen_however_much_is_in_force() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.drop_in(chiba("VPWW56", -90, &["49"]));
    rig.drop_in(chiba("VPWW56", -10, &["49>49"]));
    rig.drop_in(chiba("VPWW55", -9, &["03"]));
    rig.drop_in(chiba("VPWW58", -8, &["05"]));
    rig.drop_in(chiba("VPWW61", -7, &["14", "20", "21", "22", "23", "24", "25", "26"]));
    rig.drop_in(outlook(-5, "34421111"));
    let screen = rig.press("/市原市⏎");
    assert_line(&screen, &["最も高い危険", "レベル４土砂災害危険警報", "18:30から"]);
    assert_line(&screen, &["警戒レベル4相当", "全員が避難"]);
    assert_line(&screen, &["避難情報を出すのは市町村だけ"]);
    assert_line(&screen, &["今後12時間", "大雨浸水", "21:00-08-14 03:00"]);
    rig.restart_screen(Lang::En, (80, 24), false);
    let screen = rig.press("/市原市⏎");
    assert_line(&screen, &["Highest", "Level 4 Urgent Warning (Landslide)", "since 18:30"]);
    assert_line(&screen, &["Only the municipality orders an evacuation."]);
    assert_line(&screen, &["Next 12 h"]);
}

#[test]
fn the_outlook_is_calm_only_for_the_hours_that_it_covers() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    let ahead = |rig: &mut TestApp| {
        rig.restart_screen(Lang::En, (120, 40), false);
        let screen = rig.press("/市原市⏎");
        screen.lines().find(|line| line.contains("Next 12 h")).unwrap().to_owned()
    };
    assert!(ahead(&mut rig).contains("no outlook has arrived"));
    rig.drop_in(outlook(-5, "41111"));
    assert!(ahead(&mut rig).contains("18:00-21:00"));
    rig.wait(SignedDuration::from_hours(2));
    assert!(!ahead(&mut rig).contains("18:00-21:00"));
    assert!(ahead(&mut rig).contains("below advisory until 08-14 09:00, then not known"));
    // The daily series go on for longer than the rain's.
    rig.wait(SignedDuration::from_hours(12));
    assert!(ahead(&mut rig).contains("no outlook has arrived for these hours"));
}

#[test]
fn an_outlook_that_a_cancellation_uncovers_is_unconfirmed() {
    let mut rig = TestApp::with(Lang::En, (120, 40), outlook(-60, "11111111"));
    assert_line(&rig.press("/市原市⏎"), &["Next 12 h  ", "all below advisory"]);
    rig.drop_in(outlook(-9, "44111111"));
    rig.drop_in(outlook(-9, "44111111").cancelled_bare().pressed(at(-5)));
    assert_line(&rig.text(), &["Next 12 h", "unconfirmed"]);
}

#[test]
fn an_eruption_flash_goes_above_an_advisory() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    let area = [(TARUMIZU, "垂水市", &["10"][..])];
    rig.drop_in(Draft::warning("VPWW55", at(-9), ("460100", "鹿児島県"), &area));
    rig.drop_in(Draft::eruption_flash(at(-4), SAKURAJIMA, at(-5), &[TARUMIZU]));
    assert_line(&rig.press("/垂水市⏎"), &["Highest", "ERUPTION FLASH"]);
}

#[test]
fn a_volcanos_level_is_not_taken_for_an_alert_level_and_does_not_hide_one() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.drop_in(Draft::volcano_warning(at(-5), SAKURAJIMA, "13", &[TARUMIZU]));
    let area = [(TARUMIZU, "垂水市", &["10"][..])];
    rig.drop_in(Draft::warning("VPWW55", at(-4), ("460100", "鹿児島県"), &area));
    let screen = rig.press("/垂水市⏎");
    assert_line(&screen, &["最も高い危険", "桜島", "噴火警戒レベル３（入山規制）"]);
    assert_line(&screen, &["あわせて", "レベル２大雨注意報"]);
    assert!(screen.contains("警戒レベル2相当") && !screen.contains("警戒レベル3相当"), "{screen}");
}

#[test]
fn a_quake_has_the_towns_own_intensity_and_hides_no_warning() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    rig.drop_in(chiba("VPWW55", -9, &["10"]));
    rig.drop_in(Draft::quake(at(-2), quake(-5), &[(ICHIHARA.0, "5-"), (KIMITSU.0, "7")], "0215"));
    let screen = rig.press("/市原市⏎");
    assert_line(&screen, &["Highest", "5-", "19:55"]);
    assert_line(&screen, &["Also", "Level 2 Advisory"]);
}

#[test]
fn a_reading_names_its_gauge_and_outlasts_a_new_warning() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    let seen = [(IZU_ISLANDS, "八重根", 0.5)];
    rig.drop_in(Draft::tsunami_information(at(-9), quake(-30), &[(IZU_ISLANDS, "62", 1)], &seen));
    rig.drop_in(Draft::tsunami(at(-5), quake(-30), &[(IZU_ISLANDS, "62>51", 3)]));
    let screen = rig.press("/大島町⏎");
    assert_line(&screen, &["Tsunami Warning", "top seen 0.5 m (八重根)"]);
    assert_line(&screen, &["Leave the coast"]);
    assert_line(&screen, &["Tsunami observed"]);
}

#[test]
fn jmas_headline_comes_before_what_changed() {
    let mut rig = TestApp::with(Lang::En, (120, 40), chiba("VPWW55", -9, &["03"]));
    let screen = rig.press("6⏎");
    let line = |text| screen.lines().position(|line| line.contains(text)).unwrap();
    assert!(line("Headline") < line("What this telegram changed"), "{screen}");
}
