//! Sizes the overview's panes by their content: each further line goes to the pane whose next row is worse.

use ratatui::layout::Rect;

use super::list::{COLUMN_WIDTH, most_columns};
use super::{WIDE, inside};
use crate::hazards::{Category, Urgency};
use crate::ui::items::Item;

const BORDERS: u16 = 2;
const SOURCES_WIDTH: u16 = 36;
/// A pane keeps room for my worst row and the worst row anywhere.
const LEAST_LINES: usize = 2;

/// The items that each pane may show: volcanoes, ash, warnings, landslide and changes.
pub type Contents<'a> = [&'a [Item]; 5];

/// The area of each pane, and of the sources if they fit.
pub fn areas(body: Rect, contents: Contents<'_>, is_welcome: bool) -> ([Rect; 5], Option<Rect>) {
    let has_rows = |panes: [usize; 2]| panes.iter().any(|it| !contents[*it].is_empty());
    let half = body.width / 2;
    // Where one side would be empty, the four panes take the whole width.
    let stacks: Vec<(Rect, &[usize])> = match has_rows([0, 2]) && has_rows([1, 3]) {
        true => vec![
            (Rect { width: half, ..body }, &[0, 2]),
            (Rect { x: body.x + half, width: body.width - half, ..body }, &[1, 3]),
        ],
        false => vec![(body, &[0, 1, 2, 3])],
    };
    let needed = |least: Urgency| {
        let of_stack = |(area, panes): &(Rect, &[usize])| {
            panes
                .iter()
                .map(|it| height_for(contents[*it], least, *area))
                .fold(0, u16::saturating_add)
        };
        stacks.iter().map(of_stack).max().unwrap_or(0)
    };
    let has_sources = body.width >= WIDE && body.height >= 28;
    let usual = (body.height / 4).clamp(4, 10).min(body.height / 3);
    let left_by = |least| body.height.saturating_sub(needed(least));
    let changes = match contents[4].len().min(body.height.into()) as u16 {
        _ if is_welcome => body.height / 2,
        0 if !has_sources || left_by(Urgency::Warning) < usual => 1,
        count => {
            let wanted = (count + BORDERS).max(if has_sources { usual } else { 0 });
            wanted
                .min(usual.max(left_by(Urgency::Advisory)))
                .min(left_by(Urgency::Warning).max(BORDERS + 1))
        }
    };
    let has_no_rows = contents[..4].iter().all(|it| it.is_empty());
    let changes =
        if has_no_rows { body.height.saturating_sub(4) } else { changes.min(body.height) };

    let mut areas = [Rect::default(); 5];
    for (stack, panes) in stacks {
        let (stack, mut y) = (Rect { height: body.height - changes, ..stack }, body.y);
        let lists = Vec::from_iter(panes.iter().map(|it| contents[*it]));
        for (pane, height) in panes.iter().zip(heights(&lists, stack)) {
            areas[*pane] = Rect { y, height, ..stack }.intersection(stack);
            y += height;
        }
    }
    areas[4] = Rect { y: body.bottom() - changes, height: changes, ..body };
    let sources = (has_sources && changes >= 5).then(|| {
        areas[4].width -= SOURCES_WIDTH;
        Rect { x: areas[4].right(), width: SOURCES_WIDTH, ..areas[4] }
    });
    (areas, sources)
}

fn columns(area: Rect) -> usize {
    most_columns(inside(area), COLUMN_WIDTH).into()
}

/// The height at which a pane shows all its rows of that urgency or above.
fn height_for(items: &[Item], least: Urgency, area: Rect) -> u16 {
    let last = items.iter().rposition(|it| it.urgency().is_some_and(|it| it >= least));
    let count = last.map_or(0, |last| last + 1).max(items.len().min(LEAST_LINES));
    if count == 0 {
        1
    } else {
        count.div_ceil(columns(area)).min(area.height.into()) as u16 + BORDERS
    }
}

/// The heights of panes that stand one above another. An empty pane is one line.
fn heights(lists: &[&[Item]], area: Rect) -> Vec<u16> {
    let mut heights =
        Vec::from_iter(lists.iter().map(|it| if it.is_empty() { 1 } else { BORDERS }));
    for _ in heights.iter().sum()..area.height {
        let claim = |index: &usize| {
            let lines = usize::from(heights[*index] - BORDERS);
            let next = lists[*index].get(lines * columns(area));
            let is_owed = next.is_some() && lines * columns(area) < LEAST_LINES;
            // Some volcanoes have been at level 3 for years, so a warning of the same urgency goes first.
            let is_weather = next
                .and_then(|it| it.rows.first())
                .is_some_and(|it| it.category != Category::Volcanoes);
            (is_owed, next.map(Item::urgency), is_weather, std::cmp::Reverse(lines))
        };
        let Some(next) = (0..lists.len()).filter(|it| !lists[*it].is_empty()).max_by_key(claim)
        else {
            break;
        };
        heights[next] += 1;
    }
    heights
}
