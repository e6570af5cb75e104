//! The coast and the prefectures' borders, in Braille dots or in ASCII strokes.

use std::sync::LazyLock;

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use ratatui::symbols::Marker;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{self, Canvas, Context};

use super::projection::Projection;
use crate::places::{Point, corners_of, points_of};

/// Farther out than this many kilometres to a dot, borders would fill the land. ASCII is coarser.
const BORDERS_WITHIN: f64 = 9.0;
const ASCII_BORDERS_WITHIN: f64 = 3.5;
const BLANK_BRAILLE: u32 = 0x2800;

struct Line {
    is_coast: bool,
    points: Vec<Point>,
    north_west: Point,
    south_east: Point,
}

static LINES: LazyLock<Vec<Line>> =
    LazyLock::new(|| include_str!("../../../assets/coast.tsv").lines().filter_map(parse).collect());

fn parse(row: &str) -> Option<Line> {
    let (kind, steps) = row.split_once('\t')?;
    let points = points_of(steps)?;
    let (north_west, south_east) = corners_of(&points)?;
    Some(Line { is_coast: kind == "coast", points, north_west, south_east })
}

/// Paints every cell of the projection's area, and says which of them have coast.
pub fn paint(projection: &Projection, ascii: bool, style: Style, buf: &mut Buffer) -> Vec<bool> {
    let coast = trace(projection, true);
    let limit = if ascii { ASCII_BORDERS_WITHIN } else { BORDERS_WITHIN };
    let borders =
        if projection.km_per_dot <= limit { trace(projection, false) } else { Vec::new() };
    let braille = |dots: u8| char::from_u32(BLANK_BRAILLE + u32::from(dots)).unwrap_or(' ');
    let faint = style.add_modifier(Modifier::DIM);
    for (index, position) in projection.area.positions().enumerate() {
        let (symbol, style) = match (coast[index], borders.get(index).copied().unwrap_or(0)) {
            (0, 0) => (' ', Style::new()),
            (0, border) => (if ascii { '`' } else { braille(border) }, faint),
            (coast, border) => (if ascii { stroke(coast) } else { braille(coast | border) }, style),
        };
        buf[position].set_char(symbol).set_style(style);
    }
    coast.into_iter().map(|dots| dots != 0).collect()
}

/// The Braille dots of each cell that the coast, or else the borders, pass through.
fn trace(projection: &Projection, coast: bool) -> Vec<u8> {
    let (width, height) = projection.size();
    let in_view = |line: &&Line| {
        let (left, top) = projection.dot(line.north_west);
        let (right, bottom) = projection.dot(line.south_east);
        line.is_coast == coast && right >= 0.0 && left < width && bottom >= 0.0 && top < height
    };
    let mut scratch = Buffer::empty(projection.area);
    Canvas::default()
        .marker(Marker::Braille)
        .x_bounds([0.0, width - 1.0])
        .y_bounds([1.0 - height, 0.0])
        .paint(|context| LINES.iter().filter(in_view).for_each(|l| draw(l, projection, context)))
        .render(projection.area, &mut scratch);
    let dots = |symbol: &str| u32::from(symbol.chars().next()?).checked_sub(BLANK_BRAILLE);
    scratch.content.iter().map(|cell| dots(cell.symbol()).unwrap_or(0) as u8).collect()
}

fn draw(line: &Line, projection: &Projection, context: &mut Context) {
    let mut dots = line
        .points
        .iter()
        .map(|point| projection.dot(*point))
        .map(|(x, y)| (x.floor(), -y.floor()));
    let Some(mut from) = dots.next() else { return };
    // An islet smaller than a dot still gets one.
    context.draw(&canvas::Points::new(&[from], Color::Reset));
    for to in dots {
        if to != from {
            context.draw(&canvas::Line::new(from.0, from.1, to.0, to.1, Color::Reset));
            from = to;
        }
    }
}

/// The ASCII character that looks most like a cell's dots.
fn stroke(dots: u8) -> char {
    // Braille's bits, as columns and rows.
    const BITS: [(i32, i32); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
    let set = || (0..8).filter(|bit| dots & (1 << bit) != 0).map(|bit| BITS[bit]);
    let rows = || set().map(|(_, row)| row);
    let (top, bottom) = (rows().min().unwrap_or(0), rows().max().unwrap_or(0));
    if bottom - top <= 1 {
        let spans_cell = set().any(|(x, _)| x == 0) && set().any(|(x, _)| x == 1);
        return match (spans_cell, top + bottom) {
            (true, 5..) => '_',
            (true, _) => '-',
            (false, ..=2) => '\'',
            (false, _) => ',',
        };
    }
    // The covariance of columns and rows says which way the dots lean.
    let (count, right) = (set().count() as i32, set().map(|(x, _)| x).sum::<i32>());
    match count * set().map(|(x, y)| x * y).sum::<i32>() - right * rows().sum::<i32>() {
        ..=-2 => '/',
        2.. => '\\',
        _ => '|',
    }
}
