//! Measuring, wrapping and laying out text in terminal cells. All outside text passes through [`clean`].

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

use crate::board::ChangeKind;
use crate::document::{Block, Cell, Tone};
use crate::hazards::Row;
use crate::text::printable;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Look {
    Tone(Tone),
    /// A level that is not confirmed: its colour, but no block.
    Unconfirmed(Tone),
    Strong,
    Mark(ChangeKind),
    /// A key, a heading, the user's own place.
    Accent,
    /// Something that is wrong with the monitor, not with the weather.
    Trouble,
}

impl Look {
    pub fn of_row(row: &Row) -> Self {
        if row.unconfirmed.is_some() {
            Self::Unconfirmed(row.tone())
        } else {
            Self::Tone(row.tone())
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    text: String,
    pub look: Look,
}

pub type Line = Vec<Span>;

impl Span {
    pub fn new(text: impl AsRef<str>, look: Look) -> Self {
        Self { text: clean(text.as_ref()).into_owned(), look }
    }

    pub fn toned(text: impl AsRef<str>, tone: Tone) -> Self {
        Self::new(text, Look::Tone(tone))
    }

    /// In the row's colour, and never looking fresh unless it is confirmed.
    pub fn of_row(text: impl AsRef<str>, row: &Row) -> Self {
        Self::new(text, Look::of_row(row))
    }

    pub fn plain(text: impl AsRef<str>) -> Self {
        Self::toned(text, Tone::Plain)
    }

    pub fn faint(text: impl AsRef<str>) -> Self {
        Self::toned(text, Tone::Faint)
    }

    pub fn faint_if(is_faint: bool, text: impl AsRef<str>) -> Self {
        Self::toned(text, if is_faint { Tone::Faint } else { Tone::Plain })
    }

    pub fn gap(cells: usize) -> Self {
        Self::plain(" ".repeat(cells))
    }

    /// Printable, and without any character of zero width.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn width(&self) -> usize {
        self.text.chars().map(char_width).sum()
    }
}

pub fn line_width(line: &[Span]) -> usize {
    line.iter().map(Span::width).sum()
}

pub fn char_width(c: char) -> usize {
    c.width().unwrap_or(1).clamp(1, 2)
}

fn is_half_width_kana(c: char) -> bool {
    ('\u{ff61}'..='\u{ff9f}').contains(&c)
}

/// Printable text in which each character is one glyph. Terminals disagree on the width of half-width
/// voiced kana and of combining marks, so the kana are widened, and the marks composed or dropped.
pub fn clean(text: &str) -> Cow<'_, str> {
    let text = printable(text);
    if text.is_ascii() || !text.contains(|c: char| is_half_width_kana(c) || c.width() == Some(0)) {
        return text;
    }
    let widened =
        text.chars().flat_map(|c| if is_half_width_kana(c) { c.nfkc().collect() } else { vec![c] });
    Cow::Owned(widened.nfc().filter(|c| c.width() != Some(0)).collect())
}

pub fn width(text: &str) -> usize {
    clean(text).chars().map(char_width).sum()
}

/// Filled with spaces to at least `cells`.
pub fn padded(text: &str, cells: usize) -> String {
    format!("{text}{}", " ".repeat(cells.saturating_sub(width(text))))
}

/// Cut to `cells`, with an ellipsis where something is lost.
pub fn shortened(line: Line, cells: usize) -> Line {
    if line_width(&line) <= cells {
        return line;
    }
    let mut room = cells.saturating_sub(1);
    let mut kept = Line::new();
    for mut span in line {
        let whole = span.text.len();
        let fits =
            |c: &char| room.checked_sub(char_width(*c)).inspect(|left| room = *left).is_some();
        span.text = span.text.chars().take_while(fits).collect();
        let was_cut = span.text.len() < whole;
        if was_cut && cells > 0 {
            span.text.push('…');
        }
        kept.push(span);
        if was_cut {
            break;
        }
    }
    kept
}

/// Where to break one clean line so that each part fits. Latin words stay whole where they can, and
/// closing punctuation never starts a part.
pub fn breaks(text: &str, cells: usize) -> Vec<Range<usize>> {
    const NO_START: &str = "、。，．・：；？！）」』】〕＞ーぁぃぅぇぉっゃゅょァィゥェォッャュョ々";
    const NO_END: &str = "（「『【〔＜";
    let is_word = |c: char| c.is_ascii_graphic() || (c.is_alphabetic() && char_width(c) == 1);
    let mut parts = Vec::new();
    let (mut start, mut used, mut chance, mut previous) = (0, 0, None, ' ');
    for (index, c) in text.char_indices() {
        let may_break = !(NO_START.contains(c)
            || NO_END.contains(previous)
            || c == ' '
            || (is_word(previous) && is_word(c)));
        if may_break && index > start {
            chance = Some((index, used));
        }
        while used + char_width(c) > cells && index > start {
            let (at, before) = chance.take().filter(|_| c != ' ').unwrap_or((index, used));
            parts.push(start..at);
            (start, used) = (at, used - before);
        }
        if c == ' ' && start == index && index > 0 {
            start += 1;
        } else {
            used += char_width(c);
        }
        previous = c;
    }
    if start < text.len() || parts.is_empty() {
        parts.push(start..text.len());
    }
    parts
}

fn wrap(text: &str, cells: usize) -> Vec<String> {
    let parts = |line: &str| {
        let line = clean(line);
        breaks(&line, cells).into_iter().map(|part| line[part].to_owned()).collect::<Vec<_>>()
    };
    text.lines().flat_map(parts).collect()
}

pub fn lay_out(doc: &[Block], cells: usize) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    let is_field = |block: &Block| matches!(block, Block::Field(..));
    for run in doc.chunk_by(|a, b| is_field(a) && is_field(b)) {
        let labels = run.iter().filter_map(|block| {
            if let Block::Field(label, _) = block { Some(width(label)) } else { None }
        });
        let indent =
            labels.filter(|label| *label <= cells * 2 / 5).max().map_or(2, |label| label + 2);
        for block in run {
            match block {
                Block::Heading(text) => {
                    if !lines.is_empty() {
                        lines.push(Line::new());
                    }
                    let parts = wrap(text, cells).into_iter();
                    lines.extend(parts.map(|part| vec![Span::new(part, Look::Accent)]));
                }
                Block::Text(text) => {
                    lines.extend(wrap(text, cells).into_iter().map(|part| vec![Span::plain(part)]))
                }
                Block::Field(label, values) => {
                    field(label, values, indent.min(cells / 2), cells, &mut lines)
                }
                Block::Grid(rows) => grid(rows, cells, &mut lines),
            }
        }
    }
    lines
}

fn field(label: &str, values: &[Cell], indent: usize, cells: usize, lines: &mut Vec<Line>) {
    let mut line = vec![Span::faint(padded(label, indent))];
    if width(label) >= indent {
        lines.extend(wrap(label, cells).into_iter().map(|part| vec![Span::faint(part)]));
        line = vec![Span::gap(indent)];
    }
    for value in values {
        for (index, part) in wrap(&value.text, cells - indent).into_iter().enumerate() {
            let part = Span::toned(part, value.tone);
            if line.len() > 1 && (index > 0 || line_width(&line) + 1 + part.width() > cells) {
                lines.push(std::mem::replace(&mut line, vec![Span::gap(indent)]));
            }
            line.extend((line.len() > 1).then(|| Span::gap(1)).into_iter().chain([part]));
        }
    }
    if line.len() > 1 || width(label) < indent {
        lines.push(line);
    }
}

fn grid(rows: &[Vec<Cell>], cells: usize, lines: &mut Vec<Line>) {
    let column_width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| width(&cell.text)).max()
    };
    let mut widths: Vec<usize> = (0..).map_while(column_width).collect();
    let Some(&label) = widths.first() else { return };
    if widths.iter().sum::<usize>() + widths.len() > cells + 1 {
        widths[0] = label.min(cells / 2);
    }
    let room = cells.saturating_sub(widths[0] + 1);
    let mut first = 1;
    loop {
        let mut used = 0;
        let fits = |column: &usize| {
            used += widths[*column] + 1;
            *column == first || used <= room + 1
        };
        let columns: Vec<usize> =
            [0].into_iter().chain((first..widths.len()).take_while(fits)).collect();
        let sizes: Vec<usize> = columns
            .iter()
            .map(|&at| if at == 0 { widths[0] } else { widths[at].min(room) })
            .collect();
        for (index, row) in rows.iter().enumerate() {
            grid_row(row, &columns, &sizes, index == 0, lines);
        }
        first += columns.len() - 1;
        if first >= widths.len() {
            break;
        }
        lines.push(Line::new());
    }
}

/// A cell wider than its column continues on further lines.
fn grid_row(
    row: &[Cell],
    columns: &[usize],
    sizes: &[usize],
    is_header: bool,
    lines: &mut Vec<Line>,
) {
    let blank = Cell::default();
    let cells = columns.iter().map(|&column| row.get(column).unwrap_or(&blank));
    let wrapped: Vec<_> =
        cells.zip(sizes).map(|(cell, &size)| (wrap(&cell.text, size), cell.tone, size)).collect();
    for part in 0..wrapped.iter().map(|(parts, ..)| parts.len()).max().unwrap_or(0) {
        let mut line = Line::new();
        for (parts, tone, size) in &wrapped {
            let text = padded(parts.get(part).map_or("", String::as_str), *size);
            line.extend([
                Span::toned(text, if is_header && !tone.is_level() { Tone::Faint } else { *tone }),
                Span::gap(1),
            ]);
        }
        line.pop();
        lines.push(line);
    }
}

/// For a pipe or a plain terminal.
pub fn to_text(doc: &[Block], cells: usize) -> String {
    let text =
        |line: &Line| format!("{}\n", line.iter().map(Span::text).collect::<String>().trim_end());
    lay_out(doc, cells).iter().map(text).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn closing_punctuation_takes_a_character_down_with_it() {
        assert_eq!(wrap("噴火しました。警戒を", 12), ["噴火しまし", "た。警戒を"]);
    }

    #[test]
    fn latin_words_stay_whole() {
        assert_eq!(wrap("keep off the volcano", 12), ["keep off the", "volcano"]);
    }

    #[test]
    fn half_width_kana_and_combining_marks_become_single_glyphs() {
        assert_eq!(clean("ｶﾞｹ か\u{3099} ⚠\u{fe0f}"), "ガケ が ⚠");
    }

    #[test]
    fn shortening_never_splits_a_wide_character() {
        let line = shortened(vec![Span::plain("鹿児島県"), Span::plain("垂水市")], 12);
        assert_eq!(line.iter().map(Span::text).collect::<String>(), "鹿児島県垂…");
    }

    #[test]
    fn columns_that_do_not_fit_continue_below() {
        let row = |cells: [&str; 3]| cells.map(Cell::plain).to_vec();
        let doc = [Block::Grid(vec![row(["", "15-18", "18-21"]), row(["雨", "L3", "L4"])])];
        assert_eq!(to_text(&doc, 10), "   15-18\n雨 L3\n\n   18-21\n雨 L4\n");
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]
        #[test]
        fn wrapped_lines_fit_and_lose_nothing(text in "[震度５弱　輪島市。、（）a-cM6. ]{0,80}", cells in 2..40usize) {
            let lines = wrap(&text, cells);
            prop_assert!(lines.iter().all(|line| width(line) <= cells));
            prop_assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
        }
    }
}
