//! The maps' colours, and clicks on them.

use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::*;
use crate::ui::frame::{Frame, inside};
use crate::ui::map::ATLAS;
use crate::ui::map_colours::{Layer, MapColours, fill_of};

const YELLOW: Color = Color::from_u32(0xF2E700);
const RED: Color = Color::from_u32(0xFF2800);
const FADED_RED: Color = Color::from_u32(0xD08070);
const PURPLE: Color = Color::from_u32(0xAA00AA);
const WHITE: Color = Color::from_u32(0xFFFFFF);
const BLUE: Color = Color::from_u32(0x58A8DC);
const CLEAR: Color = Color::from_u32(0x35704F);
const UNCONFIRMED: Color = Color::from_u32(0x56608F);
const NO_DATA: Color = Color::from_u32(0x4E5258);
const KISARAZU: &str = "1220600";

impl TestApp {
    /// Without the two lines that a legend may take.
    fn picture(&self) -> Rect {
        let frame = Frame::of(&self.app);
        let area = inside(frame.map.or(frame.preview).unwrap());
        Rect { height: area.height - 2, ..area }
    }

    /// How many half cells of the map have a colour.
    fn dots(&self, colour: Color) -> usize {
        let buffer = self.buffer();
        let halves = self.picture().positions().map(|at| &buffer[at]);
        let halves = halves.flat_map(|it| [if it.symbol() == "▀" { it.fg } else { it.bg }, it.bg]);
        halves.filter(|it| *it == colour).count()
    }

    fn map_text(&self) -> String {
        let buffer = self.buffer();
        let row =
            |row: Rect| String::from_iter(row.positions().map(|at| buffer[at].symbol())) + "\n";
        self.picture().rows().map(row).collect()
    }

    fn cell_of(&self, colour: Color) -> Position {
        let buffer = self.buffer();
        self.picture().positions().find(|at| buffer[*at].bg == colour).unwrap()
    }

    fn click(&mut self, Position { x: column, y: row }: Position) -> String {
        self.mouse(MouseEventKind::Down(MouseButton::Left), column, row);
        self.text()
    }
}

/// A summary of every area, with no warning except those in `steps`.
fn country(steps: &[(&str, &[&str])]) -> Draft {
    let area = |(code, name)| {
        (code, name, at(-30), steps.iter().find(|it| it.0 == code).map_or(&[][..], |it| it.1))
    };
    Draft::summary(at(0), &Vec::from_iter(crate::places::warning_areas().into_iter().map(area)))
}

fn rig_with(draft: Draft, keys: &str) -> TestApp {
    let mut rig = TestApp::with(Lang::En, (120, 40), draft);
    rig.press(keys);
    rig
}

#[test]
fn no_data_all_clear_and_unconfirmed_look_different() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    let fills = |rig: &TestApp| [NO_DATA, UNCONFIRMED, CLEAR].map(|it| rig.dots(it) > 0);
    rig.press("7");
    assert_eq!(fills(&rig), [true, false, false]);
    // Rain alone is no all-clear for Kimitsu.
    rig.drop_in(chiba("VPWW55", -40, &["03"]));
    rig.press("z");
    assert_eq!(fills(&rig), [true, true, false]);
    rig.drop_in(country(&[(ICHIHARA.0, &["03"])]));
    assert_eq!(fills(&rig), [false, false, true]);
    assert!(rig.dots(RED) > 20 && !rig.map_text().contains('~'));
    rig.wait(SignedDuration::from_hours(25));
    assert_eq!(fills(&rig), [false, true, false]);
    assert!(rig.dots(RED) == 0 && rig.dots(FADED_RED) > 20 && rig.map_text().contains("~3"));
}

#[test]
fn each_area_without_a_row_is_as_sure_as_the_board_says() {
    let mut rig = TestApp::new(Lang::En, (80, 24));
    let heard = |code| (code, "", at(-30), &[][..]);
    rig.drop_in(Draft::summary(at(-1500), &["1410011", "2810100", KISARAZU, KIMITSU.0].map(heard)));
    rig.drop_in(Draft::warning(
        "VPWW56",
        at(-5),
        ("260000", "京都府"),
        &[("2610100", "京都市北区", &[])],
    ));
    rig.drop_in(chiba("VPWW54", -5, &["14"]));
    for later in [None, Some(Draft::summary(at(0), &["1410011", "2810100", KISARAZU].map(heard)))] {
        later.into_iter().for_each(|draft| rig.drop_in(draft));
        let board = rig.app.board();
        let areas = ATLAS.areas.iter().zip(MapColours::new(board, Layer::Worst).paints);
        let mut seen = std::collections::BTreeSet::new();
        for (area, paint) in
            areas.filter(|(area, _)| ["12", "14", "26", "28"].contains(&area.town.prefecture.code))
        {
            let here = Places::one(&area.place);
            let situation = board.situation(&here);
            let coverage = [Category::Warnings, Category::Landslides]
                .map(|category| situation.coverage(category));
            if situation.rows().next().is_none() {
                assert_eq!(paint.fill, fill_of(Coverage::of_all(coverage)), "{:?}", area.place);
                seen.insert(paint.fill);
            }
        }
        assert!(seen.len() >= 2, "{seen:?}");
    }
}

#[test]
fn towns_take_their_worst_level_or_that_of_the_chosen_hazard() {
    let steps = [(ICHIHARA.0, &["10", "49"][..]), (KIMITSU.0, &["33"]), ("1220200", &["07"])];
    let mut rig = rig_with(country(&steps), "7z");
    let levels = |rig: &TestApp| [YELLOW, RED, PURPLE, WHITE].map(|it| rig.dots(it) > 0);
    assert_eq!(levels(&rig), [false, true, true, true]);
    assert_line(&rig.press("c"), &["Map Rain only"]);
    assert_eq!(levels(&rig), [true, false, false, true]);
    assert_line(&rig.press("c"), &["Map Landslide only"]);
    assert_eq!(levels(&rig), [false, false, true, false]);
    rig.press("ccc");
    assert_eq!(levels(&rig), [false, true, false, false]);
    let map = rig.map_text();
    let mut lines = map.lines().filter(|line| !line.contains(" km"));
    assert!(map.contains("Choshi") && lines.all(|it| !it.contains(char::is_numeric)), "{map}");
    assert!(!rig.press("17").contains(" only"));

    rig.press("5");
    assert_eq!(levels(&rig), [false, false, true, false]);
    rig.press("4");
    assert_eq!(levels(&rig), [true, true, false, true]);
}

#[test]
fn a_flood_colours_the_towns_of_its_river() {
    let flood = Draft::river(at(0), ("830000000001", "養老川"), "40", &[ICHIHARA.0]);
    assert!(rig_with(flood, "7").dots(PURPLE) > 0);
}

#[test]
fn a_tiny_or_remote_town_at_level_five_shows_on_the_smallest_map() {
    // 蕨市 and 小笠原村, while another town is selected.
    for code in ["1122300", "1342100"] {
        let mut rig = TestApp::new(Lang::Ja, (80, 24));
        rig.drop_in(country(&[(code, &["33"]), ("0110000", &["03"])]));
        rig.press("7G");
        assert!(rig.dots(WHITE) > 0, "{}", rig.text());
        rig.app.theme.depth = Depth::None;
        assert!(rig.map_text().lines().any(|it| !it.contains("km") && it.contains(['5', '#'])));
    }
}

#[test]
fn marks_never_run_together_in_any_form() {
    let mut rig = TestApp::new(Lang::En, (120, 40));
    rig.drop_in(synthetic::full_summary(at(0), 0));
    rig.drop_in(Draft::volcano_status(at(0), &[(SAKURAJIMA, "13"), ("505", "12"), ("306", "12")]));
    for keys in ["7", "+", "++", "z", "z"] {
        rig.press(keys);
        for (depth, ascii) in [(Depth::True, false), (Depth::None, false), (Depth::Sixteen, true)] {
            rig.app.theme = Theme { depth, ascii };
            let map = rig.map_text();
            let words = map.lines().filter(|line| !line.contains(" km"));
            let marks: Vec<_> = words.flat_map(|it| it.split(|c| !"▲^2345".contains(c))).collect();
            let is_one = |mark: &&str| {
                mark.trim_start_matches(['▲', '^']).len() <= 1 && mark.chars().count() <= 2
            };
            assert!(marks.iter().all(is_one) && marks.contains(&"5"), "{map}");
            assert_eq!(map.contains('▀'), depth == Depth::True);
        }
    }
}

#[test]
fn without_colour_each_state_has_its_sign() {
    let cities = [
        (ICHIHARA.0, ICHIHARA.1, at(-9), &["43"][..]),
        (KIMITSU.0, KIMITSU.1, at(-9), &["05"]),
        (KISARAZU, "木更津市", at(-9), &[]),
    ];
    let mut rig = rig_with(Draft::summary(at(0), &cities), "7z+");
    rig.app.theme = Theme { depth: Depth::None, ascii: true };
    let map = rig.map_text();
    assert!(map.is_ascii() && ["%%", "==", "..", "??"].iter().all(|it| map.contains(it)), "{map}");
    assert_line(&rig.text(), &[": advisory = warning % urgent # emergency . none"]);
}

#[test]
fn a_click_selects_a_town_and_a_second_opens_it() {
    // With so many towns, Kimitsu is folded away.
    let areas = crate::places::warning_areas();
    let far = areas.iter().take(50).map(|(code, _)| (*code, &["14"][..]));
    let steps = Vec::from_iter(far.chain([(ICHIHARA.0, &["43"][..]), (KIMITSU.0, &["10"])]));
    let mut rig = rig_with(country(&steps), "7z");
    let kimitsu = rig.cell_of(YELLOW);
    rig.click(kimitsu);
    assert!(rig.app.selected().unwrap().id == KIMITSU.0 && rig.app.overlays.is_empty());
    assert_line(&rig.click(kimitsu), &["╭ Kimitsu, Chiba"]);
    rig.press("⎋");
    assert_line(&rig.click(rig.cell_of(CLEAR)), &["Nothing in force"]);
    rig.press("⎋4g");
    rig.click(rig.cell_of(YELLOW));
    assert_eq!(rig.app.selected().unwrap().id, KIMITSU.0);
    rig.press("7z");
    let sea = Position::new(rig.picture().right() - 1, rig.picture().bottom() - 3);
    assert_eq!(rig.text(), rig.click(sea));
}

#[test]
fn zooming_in_goes_to_the_selected_town() {
    let rig = rig_with(chiba("VPWW55", 0, &["03"]), &format!("7{}", "+".repeat(14)));
    assert!(rig.dots(RED) > 1000 && rig.map_text().contains("[Ichihara]"), "{}", rig.text());
}

#[test]
fn events_and_ash_have_their_colours_and_never_an_all_clear() {
    let shaken = [(ICHIHARA.0, "6-"), (KIMITSU.0, "3")];
    let track = [(0, 27.0, 131.0, 330), (24, 30.5, 131.5, 170), (48, 34.0, 136.5, 230)];
    let falls = [(KAGOSHIMA, "73", 0), (TARUMIZU, "71", 0)];
    let cases = [
        (Draft::quake(at(0), quake(-5), &shaken, "0215"), "8", &[PURPLE, BLUE][..], "×"),
        (Draft::tsunami(at(0), quake(-1), &[(IZU_ISLANDS, "51", 3)]), "9", &[RED], "[Izu Islands]"),
        (Draft::typhoon(at(0), &track, ""), "0", &[PURPLE], "@"),
        (Draft::ash("VFVO55", at(0), SAKURAJIMA, at(-9), &falls), "3", &[RED, BLUE], "▲"),
    ];
    for (draft, page, colours, sign) in cases {
        let rig = rig_with(draft, page);
        assert!(colours.iter().chain([&NO_DATA]).all(|it| rig.dots(*it) > 0), "{}", rig.text());
        assert!(rig.map_text().contains(sign) && rig.dots(CLEAR) == 0, "{}", rig.text());
    }
}

#[test]
fn a_click_selects_a_coast_and_opens_a_shaken_town() {
    let coasts = [(IZU_ISLANDS, "51", 3), (("310", "千葉県九十九里・外房"), "62", 1)];
    let mut rig = rig_with(Draft::tsunami(at(0), quake(-1), &coasts), "9");
    rig.click(rig.cell_of(YELLOW));
    assert_eq!(rig.app.selected().unwrap().rows[0].urgency, crate::hazards::Urgency::Advisory);
    rig.drop_in(Draft::quake(at(0), quake(-1), &[(KIMITSU.0, "6-")], "0211"));
    rig.press("8");
    assert_line(&rig.click(rig.cell_of(PURPLE)), &["╭ Kimitsu, Chiba"]);
}
