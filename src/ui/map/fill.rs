//! Fills shapes with their characters, around the coast that runs through them.

use ratatui::buffer::Buffer;
use ratatui::style::Modifier;
use unicode_width::UnicodeWidthChar;

use super::Shape;
use super::projection::{DOTS_ACROSS, DOTS_DOWN, Projection, index_of, is_on_earth};

/// Of a cell's eight dots. Under half, so that a thin plume stays in one piece.
const DOTS_TO_FILL: u8 = 3;

/// The coast takes the colour of the shape over it. It gives way only where a shape would
/// otherwise not show at all.
pub fn paint(
    shapes: &[Shape],
    projection: &Projection,
    coast: &[bool],
    ascii: bool,
    buf: &mut Buffer,
) {
    let mut on_top = vec![None; coast.len()];
    for (number, shape) in shapes.iter().enumerate() {
        cells(shape, projection).into_iter().for_each(|cell| on_top[cell] = Some(number));
    }
    let mut shows = vec![false; shapes.len()];
    for (number, _) in std::iter::zip(&on_top, coast).filter(|(_, coast)| !**coast) {
        number.iter().for_each(|&number| shows[number] = true);
    }
    for (index, position) in projection.area.positions().enumerate() {
        let Some(number) = on_top[index] else { continue };
        let Shape { fill, color, .. } = shapes[number];
        let cell = &mut buf[position];
        if !coast[index] || !shows[number] {
            let usable = fill.width() == Some(1) && (fill.is_ascii() || !ascii);
            cell.set_char(if usable { fill } else { '#' });
        }
        cell.set_fg(color).modifier.remove(Modifier::DIM);
    }
}

/// The cells that a shape covers; if it is too small for any, those that its corners are in.
fn cells(shape: &Shape, projection: &Projection) -> Vec<usize> {
    let corners = || shape.ring.iter().copied().filter(is_on_earth);
    let ring: Vec<_> = corners().map(|point| projection.dot(point)).collect();
    let (width, height) = projection.size();
    let top = ring.iter().map(|(_, y)| *y).fold(height, f64::min);
    let bottom = ring.iter().map(|(_, y)| *y).fold(0.0, f64::max).min(height);
    let columns = usize::from(projection.area.width);
    let mut covered = vec![0; columns * usize::from(projection.area.height)];
    let mut crossings = Vec::new();
    for row in top as usize..bottom.ceil() as usize {
        let y = row as f64 + 0.5;
        let edges = std::iter::zip(&ring, ring.iter().cycle().skip(1));
        let cut = edges.filter(|(a, b)| (a.1 > y) != (b.1 > y));
        crossings.clear();
        crossings.extend(cut.map(|(a, b)| a.0 + (b.0 - a.0) * (y - a.1) / (b.1 - a.1)));
        crossings.sort_by(f64::total_cmp);
        for [enter, leave] in crossings.as_chunks().0 {
            for dot in enter.round() as usize..leave.min(width).round() as usize {
                covered[row / DOTS_DOWN as usize * columns + dot / DOTS_ACROSS as usize] += 1;
            }
        }
    }
    let filled: Vec<_> = (0..covered.len()).filter(|&cell| covered[cell] >= DOTS_TO_FILL).collect();
    if !filled.is_empty() {
        return filled;
    }
    corners()
        .filter_map(|p| projection.cell(p))
        .map(|cell| index_of(cell, projection.area))
        .collect()
}
