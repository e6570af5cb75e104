//! The page of changes, and undoing "seen".

use super::*;

#[test]
fn marking_all_seen_is_undone_in_the_archive_too_except_where_the_row_changed_again() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    rig.drop_in(chiba("VPWW55", -9, &["03"]));
    rig.drop_in(chiba("VPWW58", -8, &["05"]));
    assert!(!rig.press("AA").contains("2 unseen"));
    assert!(rig.press("u").contains("2 unseen"));
    assert!(rig.press("u").contains("nothing to undo"));

    rig.press("A");
    rig.drop_in(chiba("VPWW55", -7, &["03>43"]));
    assert_line(&rig.press("u"), &["2 unseen", "UP", "L4 Rain"]);
    let archive = Archive::open(&rig.folder.path().join("archive.db")).unwrap();
    let stored = Engine::new(archive, false, Vec::new(), rig.now).unwrap().snapshot(rig.now).log;
    let marks =
        stored.marks(&rig.app.live.board).map(|(_, it)| it.change.row.kind.code.to_string());
    assert_eq!(std::collections::BTreeSet::from_iter(marks), ["05".into(), "43".into()].into());
}

#[test]
fn the_page_of_changes_lists_the_newest_first_and_takes_the_reports_filters() {
    let mut rig = TestApp::new(Lang::Ja, (120, 40));
    rig.drop_in(chiba("VPWW55", -90, &["03"]));
    rig.drop_in(chiba("VPWW55", -10, &["03>43"]));
    rig.drop_in(Draft::volcano_warning(at(-5), SAKURAJIMA, "14", &[TARUMIZU]));
    let screen = rig.press("R");
    let line = |text| screen.lines().position(|line| line.contains(text)).unwrap();
    assert!(line("8月13日 19:55") < line("8月13日 19:50"));
    assert!(line("8月13日 19:50") < line("8月13日 18:30"));

    let screen = rig.press("/市原市 since:2026-08-13 19:00⏎");
    assert_line(&screen, &["対象", "市原市"]);
    assert_line(&screen, &["19:50", "引上げ", "レベル４大雨危険警報"]);
    assert!(!screen.contains("8月13日 19:55") && !screen.contains("8月13日 18:30"), "{screen}");

    rig.drop_in(chiba("VPWW55", -1, &["43>33"]));
    assert_line(&rig.text(), &["19:59", "レベル５大雨特別警報"]);
    assert!(rig.press("/ どこにもない⏎").contains("どこにもない"));
    assert!(rig.app.prompt.is_some());
}

#[test]
fn the_page_of_changes_saves_the_report_that_it_shows() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    rig.press("R/Ichihara⏎w");
    let effects = rig.app.update(Input::Key(KeyCode::Char('c').into()), rig.now);
    let [Effect::Ask(Query::SaveReport(request, format))] = &effects[..] else { panic!() };
    assert_eq!((request.places.named()[0].code(), format.extension()), (ICHIHARA.0, ".csv"));
}

#[test]
fn a_volcanos_levels_have_jmas_own_colours() {
    use ratatui::style::Color;
    for (code, colour) in [("13", 0xFFAA00), ("14", 0xFF2800), ("15", 0xAA00AA)] {
        let board = board(&[Draft::volcano_warning(at(0), SAKURAJIMA, code, &[TARUMIZU])], 1);
        let look = crate::present::layout::Look::Tone(board.rows.iter().next().unwrap().1.tone());
        let style = Theme { depth: Depth::True, ascii: false }.style(look);
        assert_eq!(style.bg, Some(Color::from_u32(colour)));
    }
}
