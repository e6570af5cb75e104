//! The map widget's views, shapes and labels, without a board.

use jiff::Timestamp;
use proptest::prelude::*;
use ratatui::buffer::CellWidth;
use ratatui::style::{Color, Modifier};

use super::*;
use crate::document::Tone;
use crate::places::{self, area_name, point_of, prefecture_of};
use crate::synthetic::Draft;
use crate::telegram::decode;
use crate::ui::theme::Depth;

const SAKURAJIMA: Point = Point { lat: 31.5925, lon: 130.6567 };

const COLOURLESS: Theme = Theme { depth: Depth::None, ascii: false };
const ASCII: Theme = Theme { depth: Depth::None, ascii: true };
const COLOUR: Theme = Theme { depth: Depth::True, ascii: false };

/// Where places fall on the screen, for the tests of whole screens.
pub struct Sheet {
    /// Without the legend.
    pub area: Rect,
    projections: Vec<Projection>,
}

impl Sheet {
    pub fn of(map: &Map, area: Rect) -> Self {
        let area = map.lay_out(area).picture.unwrap().raster.area;
        Self { area, projections: map.rasterise(area).1 }
    }

    /// The cells of a box and `margin` more around it, on the map and on its inset, if it is in view.
    pub fn cells(&self, (north_west, south_east): (Point, Point), margin: u16) -> Vec<Rect> {
        let is_in_view = |it: &&Projection| {
            let ((left, top), (right, bottom)) = (it.dot(north_west), it.dot(south_east));
            right >= 0.0 && bottom >= 0.0 && left < it.size().0 && top < it.size().1
        };
        let cells = |it: &Projection| {
            let [first, last] = [north_west, south_east].map(|corner| it.nearest_cell(corner));
            let cells = Rect::new(first.x, first.y, last.x - first.x + 1, last.y - first.y + 1);
            cells.outer(ratatui::layout::Margin::new(margin, margin)).intersection(it.area)
        };
        self.projections.iter().filter(is_in_view).map(cells).collect()
    }
}

fn blank() -> Map {
    Map::new(View::japan(), COLOURLESS, Lang::En)
}

fn patch(points: Vec<Point>, sign: char) -> Shape {
    Shape { points, paint: Paint { texture: Some(sign), ..Tone::Warning.into() }, is_filled: true }
}

fn render(map: &Map, width: u16, height: u16) -> Buffer {
    let mut buf = Buffer::empty(Rect::new(0, 0, width, height));
    map.lay_out(buf.area).render(buf.area, &mut buf);
    buf
}

fn text(map: &Map, width: u16, height: u16) -> String {
    crate::ui::tests::text_of(&render(map, width, height))
}

fn mark(at: Point, symbol: &str, label: &str) -> Mark {
    let label = (!label.is_empty()).then(|| label.to_owned());
    Mark::new(at, symbol, label)
}

fn town(code: &str, lang: Lang) -> Mark {
    Mark { code: code.into(), ..mark(point_of(code).unwrap(), "●", &area_name(code, "", lang)) }
}

fn selected(mark: Mark) -> Mark {
    Mark { selected: true, ..mark }
}

fn home_of(code: &str) -> View {
    View::prefecture(prefecture_of(code).unwrap())
}

fn shows(view: View, point: Point) -> bool {
    text(&Map { view, marks: vec![mark(point, "X", "")], ..blank() }, 60, 30).contains('X')
}

fn ash_map(lang: Lang) -> Map {
    let falls =
        [("4620100", "73", 0), ("4621400", "72", 0), ("4620300", "71", 0), ("4649200", "71", 0)];
    let at = Timestamp::UNIX_EPOCH;
    let telegram = decode(&Draft::ash("VFVO54", at, "506", at, &falls).xml()).unwrap();
    let json = serde_json::to_value(telegram).unwrap();
    let shape = |(item, fill): (usize, char)| {
        let ring = json["body"]["ash"]["forecasts"][0]["items"][item]["polygons"][0].clone();
        let ring: Vec<[f64; 2]> = serde_json::from_value(ring).unwrap();
        patch(ring.iter().map(|&[lat, lon]| Point { lat, lon }).collect(), fill)
    };
    let shapes = [(2, ':'), (1, '+'), (0, '#')].map(shape).to_vec();
    let mut marks: Vec<_> = falls.iter().map(|fall| town(fall.0, lang)).collect();
    marks[1].selected = true;
    marks.push(mark(SAKURAJIMA, "▲", &places::volcano_name("506", "", lang)));
    Map { view: View::around(&shapes[0].points), shapes, marks, lang, ..blank() }
}

#[test]
fn japan() {
    let marks = vec![town("4720100", Lang::En), selected(town("1221900", Lang::En))];
    let map = Map { marks, ..blank() };
    insta::assert_snapshot!("japan_small", text(&map, 40, 18));
    insta::assert_snapshot!("japan_ascii", text(&Map { theme: ASCII, ..map.clone() }, 60, 30));
    let whole = Map { view: View::japan().zoomed(-1), ..map };
    insta::assert_snapshot!("japan_whole", text(&whole, 118, 34));
}

#[test]
fn ash_over_kagoshima_bay() {
    insta::assert_snapshot!("ash_small", text(&ash_map(Lang::Ja), 40, 18));
    insta::assert_snapshot!("ash_wide", text(&ash_map(Lang::En), 118, 34));
    let ascii = text(&Map { theme: ASCII, ..ash_map(Lang::En) }, 60, 30);
    assert!(ascii.is_ascii());
    insta::assert_snapshot!("ash_ascii", ascii);
}

#[test]
fn a_prefecture_with_its_borders() {
    let marks = ["1210000", "1220200", "1220500", "1221900"].map(|code| town(code, Lang::Ja));
    let map = Map { view: home_of("120000"), marks: marks.to_vec(), ..blank() };
    insta::assert_snapshot!("chiba", text(&map, 60, 30));
}

#[test]
fn okinawa_is_on_the_national_map_at_any_size() {
    let map = Map { marks: vec![mark(point_of("4738200").unwrap(), "X", "")], ..blank() };
    let sizes = (15..=120).step_by(15).flat_map(|w| (6..=40).step_by(4).map(move |h| (w, h)));
    let without: Vec<_> = sizes.filter(|&(w, h)| !text(&map, w, h).contains('X')).collect();
    assert_eq!(without, []);
}

#[test]
fn every_warning_area_can_be_reached() {
    let area = Rect::new(0, 0, 60, 30);
    let mut remote = 0;
    for (code, name) in places::warning_areas() {
        let (point, home) = (point_of(code).unwrap(), home_of(code));
        assert!(View::japan().zoomed(-1).fit(area).cell(point).is_some(), "{name}");
        assert!(home.including(point).fit(area).cell(point).is_some(), "{name}");
        if home.including(point) != home {
            assert!(["13", "46", "47"].contains(&&code[..2]), "{name}");
            remote += 1;
        }
    }
    assert!(remote > 20, "{remote}");
}

#[test]
fn remote_islands_do_not_shrink_a_prefecture() {
    let (tokyo, ogasawara) = (home_of("130000"), point_of("1342100").unwrap());
    let km_per_dot = |view: View| view.fit(Rect::new(0, 0, 60, 30)).km_per_dot;
    assert!(km_per_dot(tokyo) < 2.0 && km_per_dot(tokyo.including(ogasawara)) < 2.0);
    assert!(shows(View::japan().including(ogasawara), ogasawara));
    assert!(shows(View::japan().including(ogasawara), SAKURAJIMA));
}

#[test]
fn panning_and_zooming_stop_at_the_country() {
    let yonaguni = point_of("4738200").unwrap();
    assert!(shows(home_of("130000").panned(i32::MIN, 0).zoomed(-4).panned(0, i32::MAX), yonaguni));
    assert_eq!(View::japan().zoomed(-9), View::japan().zoomed(i32::MIN));
    assert!(shows(View::around(&[SAKURAJIMA]).zoomed(i32::MAX), SAKURAJIMA));
}

#[test]
fn a_square_on_the_ground_is_twice_as_many_cells_wide_as_high() {
    let (north, east) = (20.0 / 111.2, 20.0 / 111.2 / 40_f64.to_radians().cos());
    let corner = |(y, x): (f64, f64)| Point { lat: 40.0 + y * north, lon: 135.0 + x * east };
    let ring = [(-1., -1.), (-1., 1.), (1., 1.), (1., -1.)].map(corner).to_vec();
    let view = View::around(&ring).zoomed(-1);
    let shapes = vec![patch(ring, '#')];
    let text = text(&Map { view, shapes, theme: ASCII, ..blank() }, 100, 42);
    let rows: Vec<_> =
        text.lines().map(|row| row.matches('#').count()).filter(|n| *n > 0).collect();
    // 40 km at 1 km to a column, which the scale bar agrees with.
    // At sea a shape has every other cell.
    assert_eq!((rows.len(), rows[10]), (20, 20));
    assert!(text.contains("|---------| 10 km"), "{text}");
}

#[test]
fn a_shape_too_small_for_a_cell_shows_even_on_the_coast() {
    let ring =
        vec![SAKURAJIMA, Point { lat: 31.6, ..SAKURAJIMA }, Point { lon: 130.66, ..SAKURAJIMA }];
    let shapes = vec![patch(ring, '#')];
    assert!(text(&Map { shapes, ..blank() }, 60, 30).contains('#'));
}

#[test]
fn later_marks_win_but_the_selected_one_beats_them() {
    let mut marks = vec![mark(SAKURAJIMA, "1", "first")];
    marks.extend(vec![mark(SAKURAJIMA, "2", "second"); 3]);
    let screen = text(&Map { marks: marks.clone(), ..blank() }, 60, 30);
    assert!(screen.contains("second") && !screen.contains("first"));
    marks[0].selected = true;
    marks.extend(places::warning_areas().iter().map(|(code, _)| town(code, Lang::Ja)));
    let map = Map { marks, view: View::japan().zoomed(-1), ..blank() };
    let buf = render(&map, 60, 30);
    let underlined = buf.content.iter().filter(|cell| cell.modifier.contains(Modifier::UNDERLINED));
    assert_eq!(String::from_iter(underlined.map(|cell| cell.symbol())), "[first]");
}

#[test]
fn a_selected_mark_out_of_view_is_pointed_at() {
    let marks = vec![selected(town("1342100", Lang::En))];
    let screen = text(&Map { view: home_of("130000"), marks, ..blank() }, 60, 30);
    assert!(
        screen.lines().last().unwrap().contains('v') && screen.contains("[Ogasawara]"),
        "{screen}"
    );
}

#[test]
fn every_warning_area_has_an_outline_and_a_part_has_only_its_own() {
    for (code, name) in places::warning_areas() {
        assert!(!ATLAS.touched_by(code).is_empty(), "{name}");
    }
    let codes = |code| {
        Vec::from_iter(ATLAS.touched_by(code).into_iter().map(|it| ATLAS.areas[it].place.code()))
    };
    assert_eq!(codes("1410000"), ["1410011", "1410012"]);
    assert_eq!([codes("1410011"), codes("1410100")], [["1410011"]; 2]);
    assert_eq!(codes("2810100"), ["2810000"]);
}

#[test]
fn a_town_inside_another_shows_and_has_its_name_and_its_border() {
    // 府中町 lies within 広島市.
    let mut map =
        Map::new(View::around(&[point_of("3430200").unwrap()]).zoomed(9), COLOUR, Lang::En);
    map.raise("3430200", Tone::Warning.into());
    let buf = render(&map, 60, 30);
    let count = |rgb| buf.content.iter().filter(|cell| cell.bg == Color::from_u32(rgb)).count();
    assert!(count(0xFF2800) > 50 && count(0xC11E00) > 5, "{}", count(0xFF2800));
    assert!(text(&map, 60, 30).contains("Fuchu"));
}

#[test]
fn any_town_at_level_five_has_a_cell_on_the_smallest_map() {
    for (code, name) in places::warning_areas().into_iter().step_by(23) {
        let mut map = Map {
            view: View::country(),
            areas: vec![Tone::Urgent.into(); ATLAS.areas.len()],
            ..blank()
        };
        map.raise(code, Tone::Emergency.into());
        map.marks.push(mark(point_of(code).unwrap(), "▲3", "A volcano"));
        assert!(text(&map, 40, 15).contains('#'), "{name}");
    }
}

fn any_point() -> impl Strategy<Value = Point> {
    let wild = || prop_oneof![prop::num::f64::ANY, -200.0..200.0, Just(90.0), Just(f64::NAN)];
    prop_oneof![4 => (31.0..33.0, 130.0..132.0), 1 => (wild(), wild())]
        .prop_map(|(lat, lon)| Point { lat, lon })
}

fn any_map() -> impl Strategy<Value = Map> {
    let steps = || prop_oneof![4 => Just(0), 2 => -3..4, 1 => any::<i32>()];
    let points = || prop::collection::vec(any_point(), 0..5);
    let view = (points(), steps(), steps(), steps(), any_point()).prop_map(
        |(points, zoom, dx, dy, point)| {
            View::around(&points).zoomed(zoom).panned(dx, dy).including(point)
        },
    );
    let shape = (points(), any::<bool>())
        .prop_map(|(points, is_filled)| Shape { is_filled, ..patch(points, '#') });
    let mark =
        (any_point(), "[o▲山\u{301}]{0,2}", "[a 桜島ｶﾞō\n\x1b]{0,24}", prop::bool::weighted(0.2))
            .prop_map(|(at, symbol, label, selected)| Mark {
                selected,
                ..mark(at, &symbol, &label)
            });
    (view, prop::collection::vec(shape, 0..3), prop::collection::vec(mark, 0..12), any::<bool>())
        .prop_map(|(view, shapes, marks, ascii)| Map {
            view,
            shapes,
            marks,
            theme: Theme { ascii, ..COLOUR },
            ..blank()
        })
}

proptest! {
    #![proptest_config(crate::testing::seeded(150))]

    #[test]
    fn any_map_keeps_to_its_area(map in any_map(), width in 0..50_u16, height in 0..20_u16) {
        let area = Rect::new(2, 1, width, height);
        let mut buf = Buffer::filled(Rect::new(0, 0, width + 4, height + 2), '@'.into());
        map.lay_out(area).render(area, &mut buf);
        for position in buf.area.positions() {
            let symbol = buf[position].symbol();
            prop_assert!(area.contains(position) || symbol == "@");
            prop_assert!(!symbol.contains(char::is_control));
            if symbol.cell_width() > 1 {
                let next = (position.x + 1, position.y);
                prop_assert!(area.contains(next.into()) && buf[next].symbol() == " ", "{symbol} is split");
            } else {
                prop_assert!(!map.theme.ascii || symbol.is_ascii(), "{symbol}");
            }
        }
    }
}
