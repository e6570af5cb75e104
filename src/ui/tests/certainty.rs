//! What the screen says of how sure it is, and of whom a row concerns.

use super::*;

fn flood(minute: i64) -> Draft {
    Draft::river(at(minute), ("830000000001", "養老川"), "51", &[ICHIHARA.0])
}

#[test]
fn an_unconfirmed_row_keeps_its_rank_and_has_a_sign() {
    let mut rig = TestApp::with(Lang::En, (120, 40), flood(-3000));
    let screen = rig.press("A4");
    assert_line(&screen, &["Warnings", "emergency 1"]);
    assert_line(&screen, &["╰", "All unconfirmed: no news for too long"]);

    rig.drop_in(chiba("VPWW55", 0, &["10"]));
    let screen = rig.press("A1");
    assert_line(&screen, &["養老川", "~since 8/11"]);
    assert!(screen.find("養老川") < screen.find("L2 Rain"), "{screen}");
    assert!(!screen.contains("All unconfirmed"), "{screen}");
}

#[test]
fn nothing_is_in_force_only_while_that_is_confirmed() {
    let mut rig = TestApp::with(Lang::En, (120, 40), summary(0, -60, &[]));
    assert_line(&rig.press("/市原市⏎"), &["Nothing in force: Warnings, Landslide"]);
    rig.wait(SignedDuration::from_hours(25));
    let screen = rig.text();
    assert_line(&screen, &["Unconfirmed: no news for too long"]);
    assert!(!screen.contains("Nothing in force"), "{screen}");
}

#[test]
fn with_tarumizu_as_my_place_sakurajima_is_on_my_board() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    rig.drop_in(Draft::volcano_status(at(0), &[(SAKURAJIMA, "13>13"), ("306", "12>12")]));
    assert_line(&rig.press("A/垂水市⏎"), &["Level 3", "Sakurajima"]);
    let screen = rig.press("p1o");
    assert_line(&screen, &["│", "L3", "Sakurajima"]);
    assert_line(&screen, &["hidden", "Asamayama"]);
}

#[test]
fn history_and_the_past_say_how_far_the_index_reaches_and_a_low_disk_has_a_banner() {
    let mut rig = TestApp::with(Lang::En, (80, 24), chiba("VPWW55", 0, &["03"]));
    rig.app.live.health.reindexed_since = Some(at(-60));
    rig.app.live.health.is_disk_low = true;
    rig.restart_screen(Lang::En, (80, 24), false);
    let reach = "complete back to 2026-08-13 19:00";
    assert!(!rig.text().contains(reach));
    assert_line(&rig.text(), &["Under 200 MB left"]);
    assert_line(&rig.press("6"), &[reach]);
    assert_line(&rig.press("1t2026-08-13 18:00⏎"), &[reach]);
}
