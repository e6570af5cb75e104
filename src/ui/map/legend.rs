//! The lines at a map's foot that say what its colours mean.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::paint::{Brightness, Paint, has_blocks};
use crate::present::layout::clean;
use crate::ui::theme::Theme;

#[derive(Clone, Debug)]
pub enum LegendKey {
    Paint(Paint, String),
    Sign(char, String),
}

/// Wraps the keys into as many lines as they need.
pub fn lines(keys: &[LegendKey], theme: Theme, width: u16) -> Vec<Line<'static>> {
    let mut lines: Vec<Line> = Vec::new();
    for key in keys {
        let (sign, style, name) = match key {
            LegendKey::Paint(paint, name) => {
                let sign = if has_blocks(theme) { paint.overprint() } else { Some(paint.sign()) };
                (sign.unwrap_or(' '), paint.text_style(Brightness::Full, theme), name)
            }
            LegendKey::Sign(sign, name) => (*sign, Style::new(), name),
        };
        let key = Line::from(vec![
            Span::styled(sign.to_string(), style),
            Span::raw(format!(" {}", clean(name))),
        ]);
        match lines.last_mut().filter(|line| line.width() + key.width() < width.into()) {
            Some(line) => line.extend([Span::raw(" ")].into_iter().chain(key)),
            None => lines.push(key),
        }
    }
    lines
}
