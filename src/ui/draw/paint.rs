//! Putting lines and boxes into the buffer, never beyond the area given.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Borders, Widget};

use crate::document::Tone;
use crate::present::layout::{Line, Look, Span, char_width, line_width, shortened};
use crate::ui::app::App;
use crate::ui::theme::{Theme, ascii_for};

pub struct Painter<'a> {
    buffer: &'a mut Buffer,
    pub theme: Theme,
    is_past: bool,
    pub cursor: Option<Position>,
}

impl<'a> Painter<'a> {
    pub fn new(buffer: &'a mut Buffer, app: &App) -> Self {
        Self { buffer, theme: app.theme, is_past: app.past().is_some(), cursor: None }
    }

    /// On the first row of `area`.
    pub fn line(&mut self, area: Rect, line: Line) {
        self.line_on(area, line, None);
    }

    /// `background` styles the whole row, except for spans that have their own colour.
    pub fn line_on(&mut self, area: Rect, line: Line, background: Option<Style>) {
        let area = Rect { height: area.height.min(1), ..area }.intersection(self.buffer.area);
        if area.is_empty() {
            return;
        }
        let filler = background
            .map(|_| Span::gap(usize::from(area.width).saturating_sub(line_width(&line))));
        let mut x = area.x;
        for span in shortened(line, area.width.into()).iter().chain(&filler) {
            let own = self.theme.style(span.look);
            let style = background.map_or(own, |it| self.theme.style_on(span.look, it));
            for c in span.text().chars() {
                for cell in x..x + char_width(c) as u16 {
                    self.buffer[(cell, area.y)].reset();
                }
                self.buffer[(x, area.y)].set_char(c).set_style(style);
                x += char_width(c) as u16;
            }
        }
    }

    pub fn lines(&mut self, area: Rect, lines: impl IntoIterator<Item = Line>) {
        area.rows().zip(lines).for_each(|(row, line)| self.line(row, line));
    }

    pub fn right(&mut self, area: Rect, line: Line) {
        let width = line_width(&line).min(area.width.into()) as u16;
        self.line(Rect { x: area.right() - width, width, ..area }, line);
    }

    pub fn widget(&mut self, area: Rect, widget: impl Widget) {
        widget.render(area.intersection(self.buffer.area), self.buffer);
    }

    /// A past board gets double borders, so that no pane can be mistaken for the present.
    pub fn frame(&mut self, area: Rect, title: Line, focused: bool) {
        let look = if focused || self.is_past { Look::Accent } else { Look::Tone(Tone::Faint) };
        let kind = if self.is_past { BorderType::Double } else { BorderType::Rounded };
        // A pane of one line has no sides.
        let borders = if area.height > 1 { Borders::ALL } else { Borders::TOP };
        self.widget(
            area,
            Block::new()
                .borders(borders)
                .border_type(kind)
                .border_style(self.theme.style(look).not_bold()),
        );
        self.line(area.inner(Margin::new(1, 0)), spaced(title));
    }

    /// Writes on the lower border. If both do not fit, `left` is shortened.
    pub fn footnotes(&mut self, area: Rect, left: Line, right: Line) {
        let Some(edge) = area.inner(Margin::new(1, 0)).rows().skip(1).last() else { return };
        let right = spaced(right);
        let room = usize::from(edge.width).saturating_sub(line_width(&right)) as u16;
        self.line(Rect { width: room, ..edge }, spaced(left));
        self.right(edge, right);
    }

    /// Empties whole rows, so that no wide character is left cut in half at an edge.
    pub fn clear(&mut self, rows: Rect) {
        rows.intersection(self.buffer.area)
            .positions()
            .for_each(|position| self.buffer[position].reset());
    }

    pub fn finish(&mut self) -> Option<Position> {
        if self.theme.ascii {
            for cell in &mut self.buffer.content {
                if let Some(plain) = cell.symbol().chars().next().and_then(ascii_for) {
                    cell.set_char(plain);
                }
            }
        }
        self.cursor.filter(|cursor| self.buffer.area.contains(*cursor))
    }
}

pub fn spaced(line: Line) -> Line {
    if line.is_empty() { line } else { [vec![Span::gap(1)], line, vec![Span::gap(1)]].concat() }
}

/// The parts that fit, in order, with `gap` between them.
pub fn fitting(parts: impl IntoIterator<Item = Line>, gap: usize, cells: usize) -> Line {
    let mut line = Line::new();
    for part in parts {
        if !line.is_empty() {
            if line_width(&line) + gap + line_width(&part) > cells {
                break;
            }
            line.push(Span::gap(gap));
        }
        line.extend(part);
    }
    line
}
