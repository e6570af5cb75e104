//! Colours by meaning. Each coloured block sets both its colours, so light backgrounds work too.
//!
//! Level 5 alone is in reverse video, and no other fill is white, grey or black. Nothing is in
//! italics, which GNU screen's terminal types show as reverse video.

#[cfg(test)]
mod tests;

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use unicode_width::UnicodeWidthChar;

use crate::board::ChangeKind;
use crate::document::Tone;
use crate::lang::encoding_notice;
use crate::present::layout::Look;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    None,
    Sixteen,
    Indexed,
    True,
}

#[derive(Clone, Copy, Debug)]
pub struct Theme {
    pub depth: Depth,
    pub ascii: bool,
}

/// One colour at each depth.
struct Shade(u32, u8, Color);

// The level colours are JMA's.
const ADVISORY: Shade = Shade(0xF2E700, 226, Color::LightYellow);
const RESTRICTED: Shade = Shade(0xFFAA00, 214, Color::Yellow);
const WARNING: Shade = Shade(0xFF2800, 196, Color::Red);
const URGENT: Shade = Shade(0xAA00AA, 127, Color::Magenta);
const CALM: Shade = Shade(0x5F93C0, 67, Color::Cyan);
const BLACK: Shade = Shade(0x000000, 16, Color::Black);
const WHITE: Shade = Shade(0xFFFFFF, 231, Color::White);
const GREY: Shade = Shade(0x8A8A8A, 245, Color::DarkGray);
const ACCENT: Shade = Shade(0x2E9BC6, 32, Color::Cyan);
const SELECTED: Shade = Shade(0x1C5CB0, 25, Color::Blue);
const NEW: Shade = Shade(0x5FD7FF, 81, Color::LightCyan);
const RISE: Shade = Shade(0xFFA030, 214, Color::LightRed);
const FALL: Shade = Shade(0x87D787, 114, Color::LightGreen);

impl Theme {
    pub fn from_environment(ascii: bool) -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let depth = match (variable("COLORTERM").as_str(), variable("TERM")) {
            _ if !variable("NO_COLOR").is_empty() => Depth::None,
            ("truecolor" | "24bit", _) => Depth::True,
            (_, term) if term.contains("256") => Depth::Indexed,
            _ => Depth::Sixteen,
        };
        Self { depth, ascii: ascii || encoding_notice().is_some() }
    }

    fn colour(self, Shade(rgb, index, basic): Shade) -> Color {
        match self.depth {
            Depth::None => Color::Reset,
            Depth::Sixteen => basic,
            Depth::Indexed => Color::Indexed(index),
            Depth::True => Color::from_u32(rgb),
        }
    }

    fn block(self, text: Shade, background: Shade, without_colour: Style) -> Style {
        match self.depth {
            Depth::None => without_colour,
            _ => Style::new().fg(self.colour(text)).bg(self.colour(background)),
        }
    }

    pub fn style(self, look: Look) -> Style {
        let (plain, has_colour) = (Style::new(), self.depth != Depth::None);
        match look {
            Look::Tone(Tone::Faint) if has_colour => plain.fg(self.colour(GREY)),
            Look::Tone(Tone::Faint) => plain.dim(),
            Look::Tone(Tone::Plain) => plain,
            Look::Tone(Tone::Calm) => self.block(BLACK, CALM, plain),
            Look::Tone(Tone::Advisory) => self.block(BLACK, ADVISORY, plain),
            Look::Tone(Tone::Restricted) => self.block(BLACK, RESTRICTED, plain).bold(),
            Look::Tone(Tone::Warning) => self.block(WHITE, WARNING, plain).bold(),
            Look::Tone(Tone::Urgent) => self.block(WHITE, URGENT, plain.underlined()).bold(),
            Look::Tone(Tone::Evacuation) => {
                self.block(WHITE, URGENT, plain.reversed()).bold().underlined()
            }
            // JMA's black on a light terminal, and white on a dark one.
            Look::Tone(Tone::Emergency) => plain.reversed().bold().underlined(),
            Look::Unconfirmed(tone) if !tone.is_level() => self.style(Look::Tone(Tone::Faint)),
            Look::Unconfirmed(tone) => match (has_colour, tone >= Tone::Evacuation) {
                (true, true) => plain.fg(self.text_colour(tone)).underlined().bold(),
                (true, false) => plain.fg(self.text_colour(tone)).underlined(),
                (false, true) => plain.reversed().dim(),
                (false, false) => plain.dim(),
            },
            Look::Strong | Look::Mark(ChangeKind::Cancelled | ChangeKind::Expired) => plain.bold(),
            Look::Accent => plain.fg(self.colour(ACCENT)).bold(),
            Look::Trouble => self.block(BLACK, RISE, plain.underlined()).bold(),
            Look::Mark(ChangeKind::Raised) => self.block(BLACK, RISE, plain).bold(),
            Look::Mark(ChangeKind::Issued) => self.block(BLACK, NEW, plain).bold(),
            Look::Mark(ChangeKind::Lowered | ChangeKind::Lifted) => {
                self.block(BLACK, FALL, plain.bold())
            }
        }
    }

    /// The style of a look on a line with a background, such as the selected line.
    /// A look with a fill keeps it. Any other takes the line's colours.
    pub fn style_on(self, look: Look, background: Style) -> Style {
        let own = self.style(look);
        if own.bg.is_some() || own.has_modifier(Modifier::REVERSED) {
            return own;
        }
        background.add_modifier(own.add_modifier)
    }

    pub fn selection(self) -> Style {
        self.block(WHITE, SELECTED, Style::new().underlined())
    }

    /// The style of the banners for a past, drill or incomplete board.
    pub fn banner(self) -> Style {
        self.block(BLACK, NEW, Style::new().underlined()).bold()
    }

    /// Makes level 5 pure white on a dark background, and pure black on a light one. Reverse video
    /// alone fills with the colour of the terminal's text, which is often grey.
    pub fn fit_to_background(self, buffer: &mut Buffer, is_dark: bool) {
        let (fill, text) = if is_dark { (WHITE, BLACK) } else { (BLACK, WHITE) };
        let (fill, text) = (self.colour(fill), self.colour(text));
        for cell in buffer.content.iter_mut().filter(|it| it.modifier.contains(Modifier::REVERSED))
        {
            cell.set_fg(fill).set_bg(text);
        }
    }

    /// A level's colour for text on the terminal's own background.
    pub fn text_colour(self, tone: Tone) -> Color {
        match tone {
            Tone::Advisory => self.colour(Shade(0xD0B000, 178, Color::Yellow)),
            Tone::Restricted => self.colour(RESTRICTED),
            Tone::Warning => self.colour(WARNING),
            Tone::Urgent | Tone::Evacuation => self.colour(Shade(0xC838C8, 164, Color::Magenta)),
            Tone::Emergency => Color::Reset,
            Tone::Calm => self.colour(ACCENT),
            Tone::Faint | Tone::Plain => self.colour(GREY),
        }
    }
}

/// One ASCII character for one that some East Asian terminals draw two cells wide.
pub fn ascii_for(c: char) -> Option<char> {
    Some(match c {
        '─' | '━' | '‐' | '–' | '—' | '―' | '−' => '-',
        '│' | '┃' => '|',
        '\u{2500}'..='\u{257f}' => '+',
        '▁'..='▃' | '·' => '.',
        '▄'..='▆' => ':',
        '▇' | '█' | '■' => '#',
        '→' | '▶' | '▸' | '≧' => '>',
        '←' | '◀' | '≦' => '<',
        '↑' | '▲' | '△' => '^',
        '↓' | '▼' | '▽' | '▾' => 'v',
        '…' => '~',
        '℃' => 'C',
        '×' => 'x',
        '°' | '˚' | '○' | '◯' | '●' | '◎' => 'o',
        '“' | '”' | '″' => '"',
        '‘' | '’' | '′' => '\'',
        '①'..='⑨' => char::from(b'1' + (c as u32 - '①' as u32) as u8),
        c if !c.is_ascii() && (c.width() == Some(1) || c.width() != c.width_cjk()) => {
            // Letters lose their accents; any other sign becomes a star.
            unicode_normalization::UnicodeNormalization::nfkd(c)
                .next()
                .filter(char::is_ascii_graphic)
                .unwrap_or('*')
        }
        _ => return None,
    })
}
