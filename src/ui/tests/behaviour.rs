//! What the keys and the mouse do.

use ratatui::style::{Color, Modifier};

use super::*;
use crate::ui::page::Page;

fn rain(minute: i64, ichihara: &[&str], kimitsu: &[&str]) -> Draft {
    let towns = [(ICHIHARA.0, ICHIHARA.1, ichihara), (KIMITSU.0, KIMITSU.1, kimitsu)];
    Draft::warning("VPWW55", at(minute), CHIBA, &towns)
}

#[test]
fn a_change_has_a_word_and_the_previous_value_until_it_is_seen() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    rig.drop_in(rain(-9, &["03"], &["03"]));
    rig.drop_in(rain(-1, &["43"], &["03>"]));
    assert_line(&rig.text(), &["│UP", "Ichihara, Chiba", "L4 Rain←L3", "since 19:59"]);
    assert_line(&rig.text(), &["│END", "Kimitsu, Chiba", "(L3 Rain)"]);
    assert_line(&rig.press("na"), &["1 unseen", "END", "Kimitsu"]);
    let screen = rig.press("A");
    assert!(screen.contains("No unseen change"), "{screen}");
    assert!(!screen.contains("Kimitsu") && !screen.contains("←L3"), "{screen}");
}

#[test]
fn arrivals_never_move_the_selection() {
    let mut rig = TestApp::with(Lang::En, (80, 24), rain(-9, &["10"], &[]));
    rig.press("4↓");
    let selected = |rig: &TestApp| rig.app.selected().unwrap().id.clone();
    assert_eq!(selected(&rig), ICHIHARA.0);
    rig.drop_in(rain(-8, &["10"], &["33"]));
    assert_eq!(selected(&rig), ICHIHARA.0);
    // So many cities that the prefectures fold.
    rig.drop_in(synthetic::full_summary(at(0), 0));
    rig.press("24");
    assert_eq!(selected(&rig), ICHIHARA.0);
}

#[test]
fn hundreds_of_cities_fold_by_prefecture_and_open_with_enter() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    let cities: Vec<_> = crate::places::warning_areas()
        .into_iter()
        .map(|(code, name)| (code, name, at(-30), &["14"][..]))
        .collect();
    rig.drop_in(Draft::summary(at(0), &cities));
    rig.press("4");
    assert_eq!(rig.app.listing(rig.app.pane()).items.len(), 47);
    assert_line(&rig.press("⏎"), &["北海道 札幌市", "雷"]);
}

#[test]
fn a_five_megabyte_summary_is_read_and_any_city_is_a_few_keys_away() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    let xml = synthetic::full_summary(at(0), 0).xml();
    assert!(xml.len() > 4_500_000, "{}", xml.len());
    rig.receive(Event::Delivery(delivery("summary.xml", xml)));
    assert_eq!(rig.app.board().context.area_coverage.len(), 1805);
    assert_line(&rig.press("/ＴＡＲＵＭＩＺＵ⏎"), &["╭ Tarumizu, Kagoshima"]);
    assert_line(&rig.press("⏎"), &["VPWS50", "[Page]"]);
}

#[test]
fn enter_leads_from_a_row_to_its_telegram_in_three_forms_and_esc_back() {
    let mut rig = TestApp::with(Lang::En, (80, 24), rain(0, &["43"], &[]));
    assert_line(&rig.press("→→⏎"), &["Level 4 Urgent Warning (Heavy rain)"]);
    assert_line(&rig.press("⏎"), &["NEW", "Ichihara, Chiba", "L4 Rain"]);
    assert_line(&rig.press("→"), &["\"type\": \"weather-warning\""]);
    assert_line(&rig.press("→"), &["<?xml"]);
    rig.press("⎋⎋");
    assert!(rig.app.overlays.is_empty());
}

#[test]
fn the_history_narrows_as_one_types_and_leads_to_a_place() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.drop_in(rain(-5, &["43"], &[]));
    rig.drop_in(Draft::eruption(at(0), SAKURAJIMA, at(-1), (2200, "南東")));
    let listed = |screen: String| (screen.contains("VPWW55"), screen.contains("VFVO52"));
    assert_eq!(
        [listed(rig.press("6")), listed(rig.press("/噴火")), listed(rig.press("⌫⌫市原"))],
        [(true, true), (false, true), (true, false)]
    );
    assert_line(&rig.press("⇥"), &["╭ 千葉県 市原市"]);
}

#[test]
fn the_past_is_marked_steps_plays_and_keeps_telling_of_the_present() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    for (minute, step) in [(-30, "10"), (-20, "03"), (-10, "43")] {
        rig.drop_in(rain(minute, &[step], &[]));
    }
    let screen = rig.press("At2026/8/13 19:45⏎");
    assert_line(&screen, &["PAST 2026-08-13 19:45:00"]);
    assert_line(&screen, &["║UP", "Ichihara", "L3 Rain←L2", "since 19:40"]);
    assert_line(&rig.press(",,"), &["║NEW", "Ichihara", "L2 Rain"]);

    rig.drop_in(rain(0, &["33"], &[]));
    assert_line(&rig.text(), &["Live: 1 unseen", "L5 Rain"]);
    rig.press("> ");
    rig.wait(SignedDuration::from_secs(1));
    assert_line(&rig.text(), &["PAST 2026-08-13 19:40:00", "playing ×600"]);
    assert_line(&rig.press("r"), &["│UP", "Ichihara", "L5 Rain"]);
}

#[test]
fn my_places_come_first_and_the_worst_of_the_hidden_stays_in_sight() {
    let mut rig = TestApp::with(Lang::En, (80, 24), rain(0, &["10"], &["33"]));
    rig.press("/市原市⏎p⎋4↓");
    assert_eq!(rig.app.selected().unwrap().id, ICHIHARA.0);
    let screen = rig.press("Ao");
    assert_line(&screen, &["1 hidden; worst L5 Rain Kimitsu"]);
    assert!(!screen.lines().any(|it| it.starts_with('│') && it.contains("Kimitsu")), "{screen}");
}

#[test]
fn the_line_of_unseen_changes_names_a_warning_in_my_place_before_a_graver_one() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    rig.press("/市原市⏎p1");
    rig.drop_in(rain(-2, &["10"], &["43"]));
    assert_line(&rig.text(), &["2 unseen", "Kimitsu"]);
    rig.drop_in(rain(-1, &["03"], &["33"]));
    assert_line(&rig.text(), &["2 unseen", "Ichihara"]);
}

#[test]
fn an_area_that_the_tables_lack_is_found_under_its_telegrams_name() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.drop_in(Draft::warning("VPWW55", at(0), CHIBA, &[("1299900", "架空町", &["03"])]));
    let screen = rig.press("/架空⏎");
    assert_line(&screen, &["╭ 千葉県 架空町"]);
    assert_line(&screen, &["レベル３大雨警報"]);
}

#[test]
fn muting_shows_and_ends_by_itself() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    assert_line(&rig.press("m"), &["MUTED until 20:30"]);
    rig.wait(SignedDuration::from_mins(30));
    assert!(!rig.text().contains("MUTED"));
}

#[test]
fn a_click_chooses_a_page_or_a_row_and_a_second_opens_it() {
    let mut rig = TestApp::with(Lang::En, (80, 24), rain(0, &["43"], &["03"]));
    let (click, tab) =
        (MouseEventKind::Down(MouseButton::Left), rig.text().find("4 Warn").unwrap() as u16);
    rig.mouse(click, tab, 0);
    assert_eq!(rig.app.page, Page::Warnings);
    rig.mouse(MouseEventKind::ScrollDown, 9, 4);
    assert_eq!(rig.app.selected().unwrap().id, KIMITSU.0);
    rig.mouse(click, 9, 4);
    rig.mouse(click, 9, 4);
    assert_line(&rig.text(), &["╭ Ichihara, Chiba"]);
}

#[test]
fn levels_have_jmas_colours_and_no_color_has_none() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    for (type_code, step) in
        [("VPWW55", "33"), ("VPWW56", "49"), ("VPWW58", "05"), ("VPWW61", "14")]
    {
        rig.drop_in(chiba(type_code, 0, &[step]));
    }
    let cells = rig.buffer().content;
    let has_background = |rgb| cells.iter().any(|cell| cell.bg == Color::from_u32(rgb));
    assert!([0xF2E700, 0xFF2800, 0xAA00AA].into_iter().all(has_background));
    assert!(cells.iter().any(|it| it.symbol() == "5" && it.modifier.contains(Modifier::REVERSED)));
    let colours = |rig: &TestApp| rig.buffer().content.into_iter().flat_map(|it| [it.fg, it.bg]);
    rig.app.theme.depth = Depth::Sixteen;
    assert!(colours(&rig).all(|it| !matches!(it, Color::Rgb(..) | Color::Indexed(_))));
    rig.app.theme.depth = Depth::None;
    for page in "1234567".chars() {
        rig.press(&page.to_string());
        assert!(colours(&rig).all(|it| it == Color::Reset));
    }
}

#[test]
fn an_idle_screen_is_redrawn_only_when_the_minute_turns() {
    let mut rig = TestApp::with(Lang::En, (80, 24), rain(0, &["03"], &[]));
    rig.app.take_redraw();
    let redraws = (0..240).filter(|_| {
        rig.wait(SignedDuration::from_millis(500));
        rig.app.take_redraw()
    });
    assert_eq!(redraws.count(), 2);
}

#[test]
fn control_characters_in_a_telegram_reach_no_cell() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    let draft = Draft::warning("VPWW55", at(0), CHIBA, &[("1299900", "EVIL", &["03"])]);
    let telegram = crate::telegram::decode(&draft.headline("EVIL").xml()).unwrap();
    let json = serde_json::to_string(&telegram).unwrap();
    let json = json.replace("EVIL", r"\u001b]0;x\u0007\u009b");
    rig.receive(Event::Delivery(delivery("in/\x1b[2J.json", json.into_bytes())));
    for keys in ["", "4↓", "⏎", "⏎G", "→", "→", "6", "7↓"] {
        let screen = rig.press(keys);
        assert!(
            screen.contains("?]0;x") && !screen.replace('\n', "").contains(char::is_control),
            "{screen}"
        );
    }
}

#[test]
fn a_narrow_pane_keeps_the_city_the_stones_the_onset_and_the_count_of_other_warnings() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    let falls = [(KAGOSHIMA, "73", 0), (KAGOSHIMA, "75", 0)];
    rig.drop_in(Draft::ash("VFVO55", at(0), SAKURAJIMA, at(-9), &falls));
    let town = ("1223400", "南房総市", &["38", "35", "37"][..]);
    rig.drop_in(Draft::warning("VPWW54", at(0), CHIBA, &[town]));
    assert_line(&rig.text(), &["多量 噴石", "鹿児島市", "までに"]);
    assert_line(&rig.text(), &["南房総市", "特別警報 +2"]);
}

#[test]
fn ash_whose_onset_has_passed_does_not_read_as_over() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    rig.drop_in(Draft::ash("VFVO55", at(0), SAKURAJIMA, at(-9), &[(TARUMIZU, "72", 0)]));
    assert_line(&rig.press("3"), &["Tarumizu", "by 21:00"]);
    rig.wait(SignedDuration::from_mins(130));
    assert_line(&rig.text(), &["Tarumizu", "now-02:00"]);
    assert_line(&rig.text(), &["← 3/6 →"]);
}

#[test]
fn a_city_with_a_warning_left_is_not_marked_as_ended() {
    let mut rig = TestApp::with(Lang::En, (120, 40), chiba("VPWW54", -9, &["03", "14"]));
    rig.press("A");
    rig.drop_in(chiba("VPWW54", 0, &["03>", "14"]));
    assert_line(&rig.text(), &["│     Ichihara", "Thunderstorm (Rain warning)[END]"]);
}
