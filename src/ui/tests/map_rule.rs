//! On every map, a level 4 or 5 in view keeps a cell, and the edge names the worst out of view.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::*;
use crate::places::{self, Place, point_of, prefecture_of};
use crate::ui::draw::maps;
use crate::ui::frame::{Frame, inside};
use crate::ui::map::{ATLAS, Sheet};

/// Those of Kagoshima, which stand among small towns, and two on remote islands.
const VOLCANOES: [&str; 6] = [SAKURAJIMA, "505", "507", "509", "326", "329"];
const AMAMI: &str = "4622200";

#[derive(Clone, Debug)]
struct Case {
    page: char,
    /// Towns with their levels, from 2 to 5.
    towns: Vec<(&'static str, u8)>,
    volcanoes: Vec<(&'static str, u8)>,
}

impl Case {
    fn telegrams(&self) -> Vec<Draft> {
        let graded = |codes: [&'static str; 4]| {
            let towns = self.towns.iter();
            Vec::from_iter(towns.map(|(town, level)| (*town, codes[usize::from(level - 2)])))
        };
        let warnings = |codes| {
            let steps = Vec::from_iter(graded(codes).into_iter().map(|(town, it)| (town, [it])));
            let cities = steps.iter().map(|(town, step)| (*town, "", at(-30), &step[..]));
            Draft::summary(at(0), &Vec::from_iter(cities))
        };
        let level =
            |(code, level): &(_, u8)| (*code, ["12", "13", "14", "15"][usize::from(level - 2)]);
        let volcanoes = Vec::from_iter(self.volcanoes.iter().map(level));
        match self.page {
            '3' => {
                let falls = graded(["32", "33", "34", "37"]).into_iter().map(|(a, b)| (a, b, 0));
                vec![Draft::ash("VFVO54", at(0), SAKURAJIMA, at(-5), &Vec::from_iter(falls))]
            }
            '5' => vec![warnings(["29", "09", "49", "39"])],
            '8' => vec![Draft::quake(at(0), quake(-5), &graded(["4", "5+", "6+", "7"]), "0215")],
            '9' => {
                let grades = graded(["62", "51", "53", "53"]).into_iter().map(|(_, grade)| grade);
                let coasts = self.coasts().zip(grades).map(|(coast, grade)| (coast, grade, 3));
                vec![Draft::tsunami(at(0), quake(-1), &Vec::from_iter(coasts))]
            }
            _ => vec![warnings(["10", "03", "43", "33"]), Draft::volcano_status(at(0), &volcanoes)],
        }
    }

    fn coasts(&self) -> impl Iterator<Item = Named<'static>> {
        let coasts = places::coasts().iter().skip(self.towns.len()).step_by(11);
        coasts.map(|coast| (coast.code, coast.en))
    }

    /// The level that each area of the atlas should have.
    fn levels(&self, app: &App) -> Vec<u8> {
        let mut levels = vec![0; ATLAS.areas.len()];
        let mut raise = |code: &str, level: u8| {
            ATLAS.touched_by(code).into_iter().for_each(|it| levels[it] = level.max(levels[it]))
        };
        if self.page == '9' {
            for view in &app.views {
                view.row.areas().iter().for_each(|it| raise(&it.code, view.row.urgency() as u8));
            }
        } else {
            self.towns.iter().for_each(|(code, level)| raise(code, *level));
        }
        levels
    }
}

fn any_case() -> impl Strategy<Value = Case> {
    let towns_of = |homes: &[&str]| {
        let towns = places::warning_areas().into_iter().map(|(code, _)| code);
        Vec::from_iter(towns.filter(|code| homes.contains(&&code[..2]) && code.ends_with("00")))
    };
    let (kagoshima, elsewhere) = (towns_of(&["46"]), towns_of(&["01", "11", "13", "47"]));
    let town = prop_oneof![3 => select(kagoshima), 1 => select(elsewhere)];
    let towns = prop::collection::btree_map(town, 2..=5_u8, 1..25);
    let volcanoes = prop::collection::btree_map(select(&VOLCANOES[..]), 2..=5_u8, 1..6);
    (select(&['7', '7', '7', '4', '5', '3', '8', '9'][..]), towns, volcanoes).prop_map(
        |(page, towns, volcanoes)| Case {
            page,
            towns: Vec::from_iter(towns),
            volcanoes: Vec::from_iter(volcanoes),
        },
    )
}

/// The screen's map, as it was drawn.
struct Drawn {
    buffer: Buffer,
    sheet: Sheet,
    /// The frame's lower edge.
    edge: String,
}

impl Drawn {
    fn of(rig: &TestApp) -> Option<Self> {
        let frame = Frame::of(&rig.app);
        let area = frame.map.or(frame.preview.filter(|_| maps::previewed(&rig.app).is_some()))?;
        let buffer = rig.buffer();
        let mut edge = Buffer::empty(Rect::new(0, 0, area.width, 1));
        for (cell, at) in edge.content.iter_mut().zip(area.rows().next_back()?.positions()) {
            *cell = buffer[at].clone();
        }
        let sheet = Sheet::of(&maps::of_page(&rig.app), inside(area));
        Some(Self { buffer, sheet, edge: text_of(&edge) })
    }

    /// 4 or 5 if the cell shows that level as a fill or as a digit, and not under other text.
    fn level_at(&self, at: Position, is_ash: bool) -> u8 {
        let of_colour = |colour| match colour {
            Color::Rgb(red @ 80.., 0, blue) if red == blue => 4,
            Color::Rgb(red @ 128.., green, blue) if red == green && red == blue => 5,
            _ => 0,
        };
        let (cell, before) = (&self.buffer[at], self.buffer[(at.x - 1, at.y)].symbol());
        match cell.symbol() {
            _ if before == "▲" || before.chars().any(|c| char_width(c) > 1) => 0,
            "▀" => of_colour(cell.fg).max(of_colour(cell.bg)),
            " " => of_colour(cell.bg),
            "%" | "4" => 4,
            "#" | "5" if !is_ash => 5,
            "@" => 5,
            _ => 0,
        }
    }

    fn has_volcano(&self, cell: Rect, level: u8) -> bool {
        let near = Rect::new(cell.x.saturating_sub(4), cell.y - 1, 8, 3);
        near.intersection(self.buffer.area).positions().any(|at| {
            self.buffer[at].symbol() == "▲"
                && self.buffer[(at.x + 1, at.y)].symbol() == level.to_string()
        })
    }
}

fn check(case: &Case, rig: &TestApp) -> Result<(), TestCaseError> {
    let Some(drawn) = Drawn::of(rig) else { return Ok(()) };
    let (app, is_ash) = (&rig.app, case.page == '3');
    let shows = |cells: &[Rect], level| {
        cells.iter().flat_map(|it| it.positions()).any(|at| drawn.level_at(at, is_ash) >= level)
    };
    let prefecture = maps::previewed(app);
    let counts = |place: &Place, level| prefecture.map_or(level >= 3, |it| place.is_in(it));
    // The worst that is wholly out of view, and the worst that the edge names.
    let (mut omitted, mut named) = (0, 0);
    for (index, level) in case.levels(app).into_iter().enumerate().filter(|(_, it)| *it > 0) {
        let (area, name) = (&ATLAS.areas[index], ATLAS.areas[index].place.name(app.lang));
        let rings = ATLAS.rings.iter().filter(|(of, _)| *of == index);
        let corners = rings.fold((area.point, area.point), |(nw, se), (_, ring)| {
            let (a, b) = (ring.north_west, ring.south_east);
            let north_west = Point { lat: nw.lat.max(a.lat), lon: nw.lon.min(a.lon) };
            (north_west, Point { lat: se.lat.min(b.lat), lon: se.lon.max(b.lon) })
        });
        let is_in_view = !drawn.sheet.cells((area.point, area.point), 0).is_empty();
        if is_in_view && level >= 4 && !is_ash {
            prop_assert!(shows(&drawn.sheet.cells(corners, 0), level), "{name}\n{}", rig.text());
        }
        if counts(&area.place, level) && drawn.sheet.cells(corners, 0).is_empty() {
            omitted = omitted.max(level);
        }
        // A narrow edge cuts the longest names.
        if !is_in_view && drawn.edge.contains(&String::from_iter(name.chars().take(8))) {
            named = named.max(level);
        }
    }
    // Ash is drawn by its outline, which holds the towns of its class that a plume can reach.
    for (town, level) in case.towns.iter().filter(|(_, level)| is_ash && *level >= 4) {
        let at = point_of(town).unwrap();
        let is_near = at.km_to(point_of(KAGOSHIMA).unwrap()) < 300.0;
        let is_in_view = is_near && !drawn.sheet.cells((at, at), 0).is_empty();
        prop_assert!(!is_in_view || shows(&[drawn.sheet.area], *level), "{town}\n{}", rig.text());
    }
    for (code, level) in case.volcanoes.iter().filter(|(_, level)| case.page == '7' && *level >= 3)
    {
        let at = app.board().context.volcanoes[*code].point.unwrap();
        if !drawn.sheet.cells((at, at), 0).iter().any(|cell| drawn.has_volcano(*cell, *level)) {
            omitted = omitted.max(*level);
        }
        if drawn
            .edge
            .contains(&String::from_iter(places::volcano_name(code, "", app.lang).chars().take(8)))
        {
            named = named.max(*level);
        }
    }
    prop_assert!(named >= omitted, "a level {omitted} is not named\n{}", rig.text());
    Ok(())
}

#[test]
fn no_map_hides_a_level_four_or_five() {
    let size = prop_oneof![Just((80, 24)), (80..130_u16, 24..42_u16), (110..130_u16, 24..42_u16)];
    let keys = prop::collection::vec("[↓↓↓Gz+HJKL-]{0,4}", 3);
    let cases = (any_case(), size, any::<[bool; 2]>(), keys);
    let config = ProptestConfig { max_shrink_iters: 30, ..seeded(80) };
    let outcome = TestRunner::new(config).run(&cases, |(case, size, [japanese, colour], keys)| {
        let mut rig = TestApp::new(if japanese { Lang::Ja } else { Lang::En }, size);
        rig.app.theme.depth = if colour { Depth::True } else { Depth::None };
        case.telegrams().into_iter().for_each(|draft| rig.drop_in(draft));
        for keys in [case.page.to_string()].into_iter().chain(keys) {
            rig.press(&keys);
            check(&case, &rig)?;
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn a_prefectures_map_names_its_islands() {
    let towns = vec![(KAGOSHIMA, 5), (AMAMI, 4), ("4652500", 2), ("4720100", 3)];
    let case = Case { page: '5', towns, volcanoes: Vec::new() };
    let mut rig = TestApp::with(Lang::Ja, (120, 40), case.telegrams().remove(0));
    rig.press("5");
    assert_eq!(maps::previewed(&rig.app), prefecture_of(AMAMI));
    assert_line(&rig.text(), &["╰ 図にない: L4土砂 奄美市  L2土砂 瀬戸内町 ─"]);
}
