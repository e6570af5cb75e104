//! Input methods, pastes, and a screen that is left alone.

use crossterm::event::Event as Typed;

use super::*;
use crate::ui::ime::with_words_joined;
use crate::ui::page::Page;

fn with_a_change() -> TestApp {
    TestApp::with(Lang::En, (80, 24), chiba("VPWW55", 0, &["03"]))
}

fn paste(rig: &mut TestApp, text: &str) -> String {
    rig.input(Typed::Paste(text.into()).into());
    rig.text()
}

/// As an input method sends what has been typed, all at once.
fn commit(rig: &mut TestApp, text: &str) -> String {
    let keys = text.chars().map(|c| Typed::Key(KeyCode::Char(c).into())).collect();
    with_words_joined(keys).into_iter().for_each(|event| rig.input(event.into()));
    rig.text()
}

#[test]
fn a_paste_opens_the_search_and_is_never_keys() {
    let mut rig = with_a_change();
    let screen = paste(&mut rig, "Akita\r\nquake\x1b\n");
    assert_line(&screen, &["Find: Akita quake  no such place"]);
    assert_line(&screen, &["1 unseen"]);
    rig.press("⎋");
    paste(&mut rig, "市原市\n");
    assert_line(&rig.press("⏎"), &["╭ Ichihara"]);
}

#[test]
fn a_paste_goes_into_what_is_being_typed() {
    let mut rig = with_a_change();
    rig.press("/ichi");
    assert_line(&paste(&mut rig, "hara"), &["│ Ichihara, Chiba", "1221900"]);
    rig.press("⎋6");
    assert_line(&paste(&mut rig, "type:VFVO"), &["No telegram matches"]);
    rig.press("⎋w");
    assert_line(&paste(&mut rig, "j"), &["save as JSON"]);
    rig.press("⎋T");
    paste(&mut rig, "2026-08-13 19:45");
    assert_line(&rig.press("⏎"), &["PAST 2026-08-13 19:45"]);
    paste(&mut rig, &"桜".repeat(100_000));
    assert!(
        matches!(&rig.app.prompt, Some(crate::ui::app::Prompt::Find { text, .. }) if text.len() < 210)
    );
}

#[test]
fn keys_work_with_an_input_method_on() {
    let mut rig = with_a_change();
    assert_line(&commit(&mut rig, "・市原"), &["Find: 市原"]);
    rig.press("⎋");
    commit(&mut rig, "７ーー");
    assert!(rig.app.page == Page::Map && rig.app.map_view.is_some() && rig.app.prompt.is_none());
    commit(&mut rig, "１");
    assert_line(&commit(&mut rig, "あ"), &["No unseen change"]);
    commit(&mut rig, "ｔ２０２６・８・１３　１９：４５");
    assert_line(&rig.press("⏎"), &["PAST 2026-08-13 19:45"]);
    assert_line(&commit(&mut rig, "ｒ６ｗｊ"), &["Saving"]);
}

#[test]
fn a_word_from_an_input_method_is_searched_for() {
    for word in ["あきた", "津"] {
        let screen = commit(&mut with_a_change(), word);
        assert_line(&screen, &["Find: ", word]);
        assert_line(&screen, &["1 unseen"]);
    }
}

#[test]
fn an_idle_overview_returns_to_the_newest_change() {
    let mut rig = with_a_change();
    rig.press("←");
    for minute in 1..20 {
        rig.drop_in(chiba("VPWW55", minute, &[["03", "10"][minute as usize % 2]]));
    }
    let hidden = |rig: &TestApp| rig.app.listing(crate::ui::page::Pane::Changes).offset;
    rig.wait(SignedDuration::from_secs(90));
    rig.press("↓");
    rig.wait(SignedDuration::from_secs(119));
    assert!(hidden(&rig) > 0);
    assert_eq!(rig.app.next_tick(), rig.now + SignedDuration::from_secs(1));
    rig.wait(SignedDuration::from_secs(1));
    assert_eq!(hidden(&rig), 0);
}

#[test]
fn an_idle_page_of_quakes_shows_the_latest_grave_one() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    rig.drop_in(Draft::quake(at(0), quake(-9), &[(ICHIHARA.0, "4")], "0215"));
    rig.press("8");
    rig.wait(SignedDuration::from_mins(3));
    rig.drop_in(Draft::quake(at(3), quake(1), &[(ICHIHARA.0, "6-")], "0215"));
    assert_eq!(rig.app.selected().unwrap().rows[0].urgency, crate::hazards::Urgency::Urgent);
}
