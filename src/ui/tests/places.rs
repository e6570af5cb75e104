//! My places: the status line, the keys that could reduce alarms, and the page `P`.

use super::*;
use crate::sources::Checkpoint;
use crate::ui::page::Page;

pub const SITES: [(&str, &str, &str); 3] = [
    ("五井工場", "関東", "市原市"),
    ("垂水倉庫", "九州", "垂水市"),
    ("君津営業所", "関東", "君津市"),
];

fn configured(lang: Lang, toml: &str) -> TestApp {
    let mut rig = TestApp::new(lang, (80, 24));
    rig.configure(toml, &[]);
    rig
}

fn status_line(rig: &TestApp) -> String {
    rig.text().lines().nth(1).unwrap().to_owned()
}

#[test]
fn the_status_line_is_on_every_page_and_seeing_never_removes_it() {
    let mut rig = configured(Lang::Ja, "places.mine = '市原市'");
    assert_line(
        &status_line(&rig),
        &["火山 現況不明", "降灰 現況不明", "気象 現況不明", "土砂 現況不明", "他 現況不明"],
    );
    rig.drop_in(summary(0, -60, &[]));
    assert_line(&status_line(&rig), &["気象 なし", "土砂 なし"]);
    let columns =
        |line: String| Vec::from_iter(line.split('│').map(crate::present::layout::width).take(4));
    let before = columns(status_line(&rig));
    rig.drop_in(chiba("VPWW55", 1, &["43"]));
    for keys in ["A", "2", "6", "7", "?", "R"] {
        rig.press(keys);
        assert_line(&status_line(&rig), &["市原市 L4大雨", "土砂 なし"]);
    }
    assert_eq!(columns(status_line(&rig)), before);
    rig.wait(SignedDuration::from_hours(25));
    assert_line(&status_line(&rig), &["市原市 L4大雨~", "土砂 現況不明"]);
}

#[test]
fn p_never_removes_a_configured_place() {
    let mut rig =
        configured(Lang::En, "places.mine = ['市原市', '君津市']\nalarm.only_mine = true");
    assert!(rig.press("/市原市⏎p").contains("is in the configuration"));
    rig.press("y");
    assert_eq!(rig.app.live.mine.named().len(), 2);
}

#[test]
fn p_asks_whenever_it_would_narrow_the_alarms() {
    let mut rig = configured(Lang::En, "alarm.only_mine = true");
    let mut count_after = |keys: &str, question: Option<&str>| {
        let screen = rig.press(keys);
        assert_eq!(screen.contains("y yes"), question.is_some(), "{screen}");
        assert!(screen.contains(question.unwrap_or("")), "{screen}");
        rig.app.live.mine.named().len()
    };
    assert_eq!(count_after("/市原市⏎p", Some("Ichihara, Chiba only")), 0);
    assert_eq!(count_after("p", None), 0);
    assert_eq!(count_after("py", None), 1);
    assert_eq!(count_after("/君津市⏎p", None), 2);
    assert_eq!(count_after("p", Some("Alarms for Kimitsu, Chiba will stop")), 2);
    assert_eq!(count_after("y", None), 1);
    // Without any place, alarms are for all Japan again.
    assert_eq!(count_after("⎋p", None), 0);
    assert!(!configured(Lang::En, "").press("/市原市⏎p").contains("y yes"));
}

#[test]
fn a_place_that_an_earlier_release_removed_is_a_banner_until_p_restores_it() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    rig.receive(Event::Checkpoint(Checkpoint {
        key: "mine/1221900".into(),
        value: Some("off".into()),
    }));
    rig.configure("places.mine = ['市原市', '君津市']", &[]);
    assert_line(&rig.text(), &["! Configured, but switched off: Ichihara"]);
    assert!(!rig.press("/市原市⏎p").contains("switched off"));
    assert_eq!(rig.app.live.mine.named().len(), 2);
}

#[test]
fn q_closes_a_page_and_asks_before_it_stops_alarms() {
    let mut rig = configured(Lang::En, "");
    rig.press("?q/市原市⏎q");
    assert!(!rig.has_quit && rig.app.overlays.is_empty());
    rig.press("q");
    assert!(rig.has_quit);
    for toml in ["places.mine = '市原市'", "alarm.command = ['true']"] {
        let mut rig = configured(Lang::En, toml);
        assert!(rig.press("q").contains("alarms will stop"));
        rig.press("qq⏎");
        assert!(!rig.has_quit);
        rig.press("qy");
        assert!(std::mem::take(&mut rig.has_quit));
        rig.input(Input::Key(KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL)));
        assert!(rig.has_quit);
    }
}

#[test]
fn q_does_not_ask_while_another_program_feeds_the_archive() {
    let mut rig = configured(Lang::En, "places.mine = '市原市'");
    rig.receive(Event::Health(feed("extra", at(0))));
    let archive = Archive::open(&rig.folder.path().join("archive.db")).unwrap();
    let mut other = Engine::new(archive, false, Vec::new(), at(0)).unwrap();
    other.receive(vec![Event::Health(feed("extra", at(-9)))], at(0));
    rig.wait(SignedDuration::from_secs(1));
    rig.press("q");
    assert!(std::mem::take(&mut rig.has_quit));
    other.finish(rig.now);
    rig.wait(SignedDuration::from_secs(1));
    assert!(rig.press("q").contains("alarms will stop") && !rig.has_quit);
}

#[test]
fn with_one_place_the_page_of_my_places_is_that_towns() {
    assert!(configured(Lang::En, "").press("P").contains("no places yet"));
    assert_line(
        &configured(Lang::En, "places.mine = '市原市'").press("P"),
        &["╭ Ichihara, Chiba *"],
    );
}

#[test]
fn the_grid_keeps_its_positions_says_since_when_and_follows_time_travel() {
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.configure("", &SITES);
    let order = |screen: &str| {
        ["関東", "五井工場", "君津営業所", "九州", "垂水倉庫"]
            .map(|it| screen.lines().position(|line| line.contains(it)))
    };
    let calm = order(&rig.press("P"));
    assert!(calm.is_sorted() && calm[0].is_some());
    for draft in [
        chiba("VPWW55", -50, &["03"]),
        chiba("VPWW55", -30, &["03>43"]),
        chiba("VPWW55", -5, &["43>43"]),
    ] {
        rig.drop_in(draft);
    }
    rig.drop_in(Draft::volcano_warning(at(-9), SAKURAJIMA, "13>15", &[TARUMIZU]));
    rig.wait(SignedDuration::from_secs(5));
    assert_eq!(order(&rig.text()), calm);
    assert_line(&rig.text(), &["五井工場", "↑L4大雨 19:30"]);
    assert_line(&rig.text(), &["垂水倉庫", "L5 19:51"]);
    assert_line(&rig.press("t19:20⏎"), &["五井工場", "L3大雨 19:10"]);
    assert_line(&rig.press("r↓↓⏎"), &["╭ 千葉県 市原市 * 五井工場"]);
    rig.press("qq");
    assert!(rig.app.page == Page::Overview && !rig.has_quit);
    assert_line(&rig.press("/垂水倉⏎"), &["╭ 鹿児島県 垂水市"]);
}

#[test]
fn a_prefecture_unfolds_into_its_towns() {
    let mut rig = configured(Lang::En, "places.mine = ['千葉県', '垂水市']");
    rig.drop_in(chiba("VPWW55", -5, &["43"]));
    let has_town = |screen: String| screen.lines().any(|it| it.starts_with("│   Choshi"));
    assert!(!has_town(rig.press("P")));
    assert_line(&rig.text(), &["▸ Chiba", "L4 Rain"]);
    assert!(has_town(rig.press("↓⏎")));
    assert!(has_town(configured(Lang::En, "places.mine = '千葉県'").press("P")));
}

#[test]
fn a_river_can_be_one_of_my_places() {
    let mut rig = configured(Lang::Ja, "places.mine = '養老川'");
    rig.drop_in(chiba("VPWW54", -9, &["04"]));
    rig.press("A");
    rig.drop_in(Draft::river(at(-7), ("830000000001", "養老川"), "30", &[ICHIHARA.0]));
    assert_line(&rig.text(), &["未確認 1件", "養老川"]);
    rig.drop_in(Draft::river(at(-5), ("830000000001", "養老川"), "40", &[ICHIHARA.0]));
    assert_line(&status_line(&rig), &["養老川 L4"]);
    assert_line(&rig.press("P"), &["│ 養老川", "L4", "19:55"]);
}

#[test]
fn a_narrow_cell_keeps_the_grade_and_counts_a_further_warning() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    rig.configure("", &SITES);
    rig.drop_in(chiba("VPWW55", -50, &["03"]));
    rig.press("PA");
    rig.drop_in(chiba("VPWW58", -5, &["05"]));
    assert_line(&rig.text(), &["五井工場", "L3+1 19:10"]);
    rig.drop_in(chiba("VPWW59", -1, &["37"]));
    assert_line(&rig.text(), &["五井工場", "+waves EMG+2"]);
    assert_line(&status_line(&rig), &["Ichihara waves EMG"]);
    rig.press("A");
    rig.drop_in(chiba("VPWW58", 0, &["05>"]));
    assert_line(&rig.text(), &["五井工場", " waves EMG+1(1)"]);
}

#[test]
fn every_grade_of_tsunami_is_in_the_status_line_and_the_grid() {
    let advisory = sample_drafts().find(|it| {
        let board =
            Board::new(&[extract_of(&it.xml())], Moment::past(at(100), false), Default::default());
        board
            .rows
            .of(Category::Tsunami)
            .any(|row| row.urgency() == crate::hazards::Urgency::Advisory)
    });
    let mut rig = TestApp::new(Lang::Ja, (80, 24));
    rig.wait(SignedDuration::from_mins(100));
    rig.drop_in(advisory.unwrap());
    let coast = rig.app.board().rows.of(Category::Tsunami).min_by_key(|it| it.urgency()).unwrap();
    let town = coast.areas()[0].code.to_string();
    rig.configure("", &[("港の倉庫", "", &town), SITES[1]]);
    assert_line(&rig.press("P"), &["港の倉庫", "津波注意"]);
    assert_line(&status_line(&rig), &["津波注意"]);
}

#[test]
fn the_status_line_names_the_earliest_of_the_worst_and_the_grid_counts_them() {
    let mut rig = TestApp::new(Lang::Ja, (200, 55));
    rig.configure("", &SITES);
    let rain = |minute, ichihara: &[&str], kimitsu: &[&str]| {
        Draft::warning(
            "VPWW55",
            at(minute),
            CHIBA,
            &[(ICHIHARA.0, ICHIHARA.1, ichihara), (KIMITSU.0, KIMITSU.1, kimitsu)],
        )
    };
    rig.drop_in(rain(-40, &[], &["33"]));
    rig.drop_in(rain(-10, &["33"], &["33>33"]));
    rig.wait(SignedDuration::from_secs(5));
    assert_line(&rig.press("AP"), &["君津市 L5大雨 19:20から ほか1"]);
    assert_line(&rig.text(), &["╭ 自分の地域", "特別 2"]);
    assert_line(&rig.text(), &["*自分の地域: 3拠点"]);
}
