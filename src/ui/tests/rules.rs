//! The rules of space, checked on the drawn screen against an invented history. `map_rule` has the maps' rule.

use std::collections::BTreeMap;

use proptest::prelude::*;
use ratatui::layout::Rect;

use super::*;
use crate::hazards::{Row, Urgency};
use crate::places::{Municipality, forecast_area_of, municipalities};
use crate::present::changes::mark;
use crate::ui::frame::PaneLayout;
use crate::ui::items::Kind;
use crate::ui::page::Pane;

/// Each type's codes, lowest first.
const TYPES: [(&str, [&str; 4]); 3] = [
    ("VPWW55", ["10", "03", "43", "33"]),
    ("VPWW56", ["29", "09", "49", "39"]),
    ("VPWW58", ["15", "15", "05", "35"]),
];
const PREFECTURES: [&str; 3] = ["12", "43", "40"];
const TOWNS_EACH: usize = 14;

/// Undivided towns, of which no name is part of another.
fn towns() -> Vec<&'static Municipality> {
    let areas = crate::places::warning_areas();
    let all = || municipalities().iter().filter(|it| PREFECTURES.contains(&&it.code[..2]));
    let is_distinct = |town: &&Municipality| {
        let names = |it: &Municipality| [it.ja, it.en];
        let is_within = |other: &Municipality| {
            names(other).iter().zip(names(town)).any(|(it, own)| it.contains(own))
        };
        all().filter(|it| is_within(it)).count() == 1
            && areas.iter().any(|it| it.0 == town.code)
            && !["Chiba", "Fukuoka", "Kumamoto"].iter().any(|it| it.contains(town.en))
    };
    let of = |prefecture: &str| {
        Vec::from_iter(
            all()
                .filter(|it| it.code.starts_with(prefecture))
                .skip(1)
                .filter(is_distinct)
                .take(TOWNS_EACH),
        )
    };
    PREFECTURES.into_iter().flat_map(of).collect()
}

#[derive(Clone, Debug)]
struct Case {
    /// A prefecture, a type, each town's grade or none, and whether all is then marked seen.
    telegrams: Vec<(usize, usize, Vec<Option<usize>>, bool)>,
    /// For each of two volcanoes, the class of ash in three towns.
    ash: Vec<[usize; 3]>,
    mine: Vec<usize>,
    lang: Lang,
    size: (u16, u16),
}

fn any_case() -> impl Strategy<Value = Case> {
    let grades = prop::sample::select(vec![
        None,
        None,
        None,
        Some(0),
        Some(0),
        Some(1),
        Some(1),
        Some(1),
        Some(2),
        Some(3),
    ]);
    let lifted = Just(vec![None; TOWNS_EACH]);
    let grades = prop_oneof![3 => prop::collection::vec(grades, TOWNS_EACH), 1 => lifted];
    let telegrams =
        prop::collection::vec((0..3usize, 0..3usize, grades, prop::bool::weighted(0.3)), 1..16);
    let ash = prop::collection::vec([0..3usize, 0..3usize, 0..3usize], 0..3);
    let mine = prop_oneof![
        prop::collection::vec(0..3 * TOWNS_EACH, 0..3),
        prop::collection::vec(0..3 * TOWNS_EACH, 30)
    ];
    let size = prop_oneof![Just((80, 24)), (80..220u16, 24..60u16)];
    (telegrams, ash, mine, prop::sample::select(vec![Lang::Ja, Lang::En]), size)
        .prop_map(|(telegrams, ash, mine, lang, size)| Case { telegrams, ash, mine, lang, size })
}

/// By town and warning code: the minute since which the warning has been in force.
type Starts = BTreeMap<(&'static str, &'static str), i64>;

fn play(case: &Case, towns: &[&'static Municipality]) -> (TestApp, Starts) {
    let mut rig = TestApp::new(case.lang, case.size);
    let mine = Vec::from_iter(case.mine.iter().map(|it| towns[*it].code));
    rig.configure(&format!("places.mine = {mine:?}"), &[]);
    let (mut starts, mut state) = (Starts::new(), BTreeMap::new());
    for (minute, (prefecture, r#type, grades, is_seen)) in (-50..).step_by(3).zip(&case.telegrams) {
        let (own, (type_code, codes)) =
            (&towns[prefecture * TOWNS_EACH..][..TOWNS_EACH], TYPES[*r#type]);
        let mut step = |(town, grade): (&&'static Municipality, &Option<usize>)| {
            let now = grade.map(|it| codes[it]);
            let was = state.insert((town.code, type_code), now).flatten();
            if let Some(code) = now.filter(|_| was != now) {
                starts.insert((town.code, code), minute);
            }
            match (was, now) {
                (None, now) => now.map(String::from),
                (Some(was), now) => Some(format!("{was}>{}", now.unwrap_or(""))),
            }
        };
        let steps: Vec<Option<String>> = own.iter().zip(grades).map(&mut step).collect();
        let steps: Vec<Vec<&str>> = steps.iter().map(|it| Vec::from_iter(it.as_deref())).collect();
        let cities: Vec<_> =
            own.iter().zip(&steps).map(|(town, steps)| (town.code, town.ja, &steps[..])).collect();
        let (code, name) = forecast_area_of(own[0].code).unwrap();
        rig.drop_in(Draft::warning(type_code, at(minute), (&code, name), &cities));
        if *is_seen {
            rig.press("A");
        }
    }
    for (volcano, classes) in [SAKURAJIMA, "503"].into_iter().zip(&case.ash) {
        let fall = |(index, class): (usize, &usize)| {
            (towns[TOWNS_EACH + index].code, ["71", "72", "73"][*class], 0)
        };
        let falls: Vec<_> = classes.iter().enumerate().map(fall).collect();
        rig.drop_in(Draft::ash("VFVO55", at(-2), volcano, at(-9), &falls));
    }
    // The message of `A` goes, and the changes are stored.
    rig.wait(SignedDuration::from_secs(10));
    (rig, starts)
}

fn text_in(buffer: &Buffer, area: Rect) -> String {
    let mut part = Buffer::empty(Rect { x: 0, y: 0, ..area });
    for at in area.positions() {
        part[(at.x - area.x, at.y - area.y)] = buffer[at].clone();
    }
    text_of(&part)
}

struct Screen<'a> {
    app: &'a App,
    buffer: Buffer,
    text: String,
    towns: &'a [&'static Municipality],
}

impl Screen<'_> {
    fn name(&self, row: &Row) -> &'static str {
        self.towns.iter().find(|it| it.code == row.subject.code).unwrap().name(self.app.lang)
    }

    fn is_mine(&self, row: &Row) -> bool {
        crate::board::concerns(row, &self.app.live.mine)
    }

    /// The board's rows that the pane is for.
    fn rows(&self, pane: Pane) -> Vec<&Row> {
        let is_own = |row: &&Row| {
            pane.categories().contains(&row.category())
                || (pane == Pane::Places && self.is_mine(row))
        };
        self.app.board().rows.iter().map(|(_, row)| &**row).filter(is_own).collect()
    }

    /// The pane's lines, column by column.
    fn lines(&self, pane: &PaneLayout) -> Vec<String> {
        pane.list
            .columns
            .iter()
            .flat_map(|it| it.rows())
            .map(|it| text_in(&self.buffer, it))
            .collect()
    }

    fn hidden(&self, pane: &PaneLayout) -> Vec<&Row> {
        let lines = self.lines(pane);
        self.rows(pane.pane)
            .into_iter()
            .filter(|row| !lines.iter().any(|it| it.contains(self.name(row))))
            .collect()
    }

    fn panes(&self) -> impl Iterator<Item = &PaneLayout> {
        self.app.frame.panes.iter().filter(|it| !matches!(it.pane, Pane::Changes | Pane::History))
    }

    /// Whether the text names one of the most urgent of the rows. True if there is no row.
    fn names_worst(&self, text: &str, rows: &[&Row]) -> bool {
        let worst = rows.iter().map(|it| it.urgency()).max();
        worst.is_none()
            || rows.iter().any(|it| Some(it.urgency()) == worst && text.contains(self.name(it)))
    }

    fn the_worst_are_named(&self) -> bool {
        let mut all: Vec<&Row> = self.app.board().rows.iter().map(|(_, row)| &**row).collect();
        all.retain(|it| it.urgency() >= Urgency::Advisory);
        let mine = |rows: &[&'_ Row]| {
            Vec::from_iter(rows.iter().filter(|it| self.is_mine(it)).map(|it| (*it).clone()))
        };
        let names_both = |text: &str, rows: &[&Row]| {
            self.names_worst(text, rows) && self.names_worst(text, &Vec::from_iter(&mine(rows)))
        };
        // The line of unseen changes and the pane of changes do not count: what they name may have ended.
        let frame = &self.app.frame;
        let areas = [frame.places, frame.status].into_iter().chain(self.panes().map(|it| it.area));
        let in_own_pane = |pane: &PaneLayout| {
            let rows = self.rows(pane.pane);
            self.app.frame.panes.len() == 1
                || rows.iter().all(|it| it.urgency() < Urgency::Warning)
                || names_both(&self.lines(pane).concat(), &rows)
        };
        names_both(&areas.map(|it| text_in(&self.buffer, it)).collect::<String>(), &all)
            && self.panes().all(in_own_pane)
    }

    /// An ended row is the only text in round brackets that starts with a level or a wind.
    fn nothing_ended_while_a_warning_is_hidden(&self) -> bool {
        let hides_warning = self
            .panes()
            .any(|pane| self.hidden(pane).iter().any(|it| it.urgency() >= Urgency::Warning));
        let shows_ended =
            |line: &String| ["(L", "(Wind", "(強風", "(暴風"].iter().any(|it| line.contains(it));
        !hides_warning || !self.panes().any(|pane| self.lines(pane).iter().any(shows_ended))
    }

    fn the_edge_names_the_worst_hidden(&self) -> bool {
        self.panes().all(|pane| {
            let edge = text_in(&self.buffer, pane.area.rows().next_back().unwrap());
            let (hidden, items) = (self.hidden(pane), &self.app.listing(pane.pane).items);
            // The advisories under a heading that is shown are counted there.
            let is_counted = |row: &Row| {
                let mut headings =
                    pane.list.shown.iter().map(|it| &items[*it]).filter(|it| it.is_heading());
                row.urgency() < Urgency::Warning
                    && headings.any(|it| it.rows.iter().any(|view| *view.row == *row))
            };
            let worst = hidden.iter().map(|it| it.urgency()).max();
            hidden.iter().any(|it| Some(it.urgency()) == worst && is_counted(it))
                || self.names_worst(&edge, &hidden)
        })
    }

    fn the_heaviest_ash_is_first(&self) -> bool {
        self.panes().filter(|it| it.pane == Pane::Ash).all(|pane| {
            let (rows, lines) = (self.rows(Pane::Ash), self.lines(pane));
            rows.iter().all(|row| {
                let heaviest = rows
                    .iter()
                    .filter(|it| it.subject == row.subject)
                    .max_by_key(|it| it.sort_key());
                let label = heaviest.unwrap().short_label(self.app.lang);
                let first = lines.iter().find(|it| it.contains(self.name(row)));
                first.is_none_or(|line| line.split([' ', '*', '新']).any(|word| word == label))
            })
        })
    }

    /// Each town's line in the panes of warnings, with the row of its first label.
    fn town_lines(&self) -> Vec<(String, &Row)> {
        let of_pane = |pane: &PaneLayout| {
            let items = pane.list.shown.iter().map(|it| &self.app.listing(pane.pane).items[*it]);
            let towns = self
                .lines(pane)
                .into_iter()
                .zip(items)
                .filter(|(_, it)| matches!(it.kind, Kind::City) && !it.has_ended());
            Vec::from_iter(towns.map(|(line, item)| (line, &*item.rows[0].row)))
        };
        self.panes().flat_map(of_pane).collect()
    }

    fn a_time_is_since_the_level(&self, starts: &Starts) -> bool {
        self.town_lines().iter().all(|(line, row)| {
            let since = starts[&(&*row.subject.code, &*row.kind.code)];
            !line.contains(':') || line.contains(&crate::time::jst(at(since), "%H:%M"))
        })
    }

    fn a_mark_is_beside_its_warning(&self) -> bool {
        self.town_lines().iter().all(|(line, row)| {
            let mut marks = self.app.log().marks(self.app.board());
            let own = marks
                .find(|(key, _)| **key == row.key())
                .map(|(_, it)| mark(it.change.kind, self.app.lang));
            own.map_or(line.starts_with("  "), |own| line.starts_with(own))
        })
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(48) })]

    #[test]
    fn the_rules_of_space_hold_on_every_page(case in any_case()) {
        let towns = towns();
        let (mut rig, starts) = play(&case, &towns);
        for key in ["1", "3", "4", "5", "6", "7", "P"] {
            if key == "P" && rig.app.live.mine.named().len() < 2 {
                continue;
            }
            let text = rig.press(key);
            let screen = Screen { app: &rig.app, buffer: rig.buffer(), text, towns: &towns };
            prop_assert!(screen.the_worst_are_named(), "the worst rows:\n{}", screen.text);
            prop_assert!(screen.nothing_ended_while_a_warning_is_hidden(), "ended rows:\n{}", screen.text);
            prop_assert!(screen.the_edge_names_the_worst_hidden(), "the edge:\n{}", screen.text);
            prop_assert!(screen.the_heaviest_ash_is_first(), "ash:\n{}", screen.text);
            prop_assert!(screen.a_time_is_since_the_level(&starts), "times:\n{}", screen.text);
            prop_assert!(screen.a_mark_is_beside_its_warning(), "marks:\n{}", screen.text);
        }
    }
}

#[test]
fn a_down_mark_does_not_stand_before_an_unchanged_level_4() {
    let mut rig = TestApp::with(Lang::Ja, (120, 40), chiba("VPWW55", -20, &["43"]));
    rig.drop_in(chiba("VPWW58", -19, &["05"]));
    rig.press("A");
    rig.drop_in(chiba("VPWW58", -1, &["05>15"]));
    assert_line(&rig.text(), &["│   千葉県 市原市 L4大雨 強風←警[下]", "19:40から"]);
}

#[test]
fn an_eruption_has_its_own_mark_and_not_the_age_of_the_level() {
    let old = Draft::volcano_warning(at(-4 * 525_600), SAKURAJIMA, "12>13", &[KAGOSHIMA]);
    let mut rig = TestApp::with(Lang::Ja, (120, 40), old);
    assert_line(&rig.press("A"), &["桜島", "2022年から"]);
    rig.drop_in(Draft::eruption(at(0), SAKURAJIMA, at(-1), (2200, "南東")));
    let screen = rig.text();
    assert_line(&screen, &["│   L3 入山規制", "桜島", "噴火 19:59[新]"]);
    assert!(!screen.lines().any(|it| it.contains("噴火 19:59") && it.contains("2022")), "{screen}");
}

#[test]
fn an_empty_pane_is_one_line_and_a_wide_one_flows_into_columns() {
    let mut rig = TestApp::new(Lang::En, (200, 30));
    let own = crate::places::warning_areas().into_iter().filter(|it| it.0.starts_with("12"));
    let cities: Vec<_> = own.map(|(code, name)| (code, name, &["03"][..])).collect();
    rig.drop_in(Draft::warning("VPWW55", at(0), CHIBA, &cities));
    let panes = &rig.app.frame.panes;
    assert_eq!([0, 1, 3].map(|it| panes[it].area.height), [1; 3]);
    assert!(panes[2].list.columns.len() > 1 && panes[2].list.shown.len() == cities.len());
    let (second, town) = (
        panes[2].list.columns[1],
        panes[2].list.shown[usize::from(panes[2].list.columns[0].height)],
    );
    rig.mouse(MouseEventKind::Down(MouseButton::Left), second.x, second.y);
    assert_eq!(rig.app.listing(Pane::Warnings).index, Some(town));
}

#[test]
fn a_flash_keeps_its_mark_in_a_narrow_pane_and_is_the_worst_in_japan() {
    let mut rig =
        TestApp::with(Lang::En, (80, 24), Draft::volcano_warning(at(-99), "509", "11>12", &[]));
    rig.drop_in(chiba("VPWW56", -9, &["09"]));
    rig.press("A");
    rig.drop_in(Draft::eruption_flash(at(0), "509", at(-1), &[]));
    assert_line(&rig.text(), &["│", "L2 Kuchinoerabujima", "FLASH[NEW]"]);
    assert_line(&rig.text(), &["Worst in Japan", "Kuchinoerabujima", "ERUPTION FLASH"]);
}

#[test]
fn a_cancellation_has_the_time_of_its_sending_as_in_the_report() {
    let mut rig = TestApp::with(Lang::En, (120, 40), chiba("VPWW55", -20, &["43"]));
    let xml = String::from_utf8(chiba("VPWW55", -20, &["43"]).cancelled().xml()).unwrap();
    let xml = xml.replacen("T10:40:00Z", "T10:55:00Z", 1);
    rig.receive(Event::Delivery(delivery("a.xml", xml.into_bytes())));
    assert_line(&rig.text(), &["1 unseen", "VOID", "19:55"]);
    assert_line(&rig.press("R"), &["19:55", "cancelled"]);
}
