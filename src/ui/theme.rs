//! Colours by meaning. Each coloured block sets both its colours, so light backgrounds work too.

use ratatui::style::{Color, Style};
use unicode_width::UnicodeWidthChar;

use crate::board::ChangeKind;
use crate::document::Tone;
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
const CALM: Shade = Shade(0xC8D2DC, 252, Color::Gray);
const BLACK: Shade = Shade(0x000000, 16, Color::Black);
const WHITE: Shade = Shade(0xFFFFFF, 231, Color::White);
const GREY: Shade = Shade(0x8A8A8A, 245, Color::DarkGray);
const ACCENT: Shade = Shade(0x2E9BC6, 32, Color::Cyan);
const SELECTED: Shade = Shade(0x1F4E8C, 25, Color::Blue);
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
        Self { depth, ascii }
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
        let (plain, inverted) = (Style::new(), Style::new().reversed());
        match look {
            Look::Tone(Tone::Faint) if self.depth == Depth::None => plain.dim(),
            Look::Tone(Tone::Faint) => plain.fg(self.colour(GREY)),
            Look::Tone(Tone::Plain) => plain,
            Look::Tone(Tone::Calm) => self.block(BLACK, CALM, plain),
            Look::Tone(Tone::Advisory) => self.block(BLACK, ADVISORY, plain),
            Look::Tone(Tone::Restricted) => self.block(BLACK, RESTRICTED, plain).bold(),
            Look::Tone(Tone::Warning) => self.block(WHITE, WARNING, plain).bold(),
            Look::Tone(Tone::Urgent) => self.block(WHITE, URGENT, plain.underlined()).bold(),
            // JMA's black would vanish on a dark terminal.
            Look::Tone(Tone::Emergency) => inverted.bold().underlined(),
            Look::Unconfirmed(tone) if self.depth == Depth::None || !tone.is_level() => {
                plain.italic()
            }
            Look::Unconfirmed(tone) => plain.fg(self.text_colour(tone)).italic(),
            Look::Strong => plain.bold(),
            Look::Accent => plain.fg(self.colour(ACCENT)).bold(),
            Look::Trouble | Look::Mark(ChangeKind::Raised) => {
                self.block(BLACK, RISE, inverted).bold()
            }
            Look::Mark(ChangeKind::Issued) => self.block(BLACK, NEW, inverted).bold(),
            Look::Mark(ChangeKind::Lowered | ChangeKind::Lifted) => {
                self.block(BLACK, FALL, inverted)
            }
            Look::Mark(ChangeKind::Cancelled | ChangeKind::Expired) => {
                self.block(BLACK, CALM, inverted)
            }
        }
    }

    pub fn selection(self) -> Style {
        self.block(WHITE, SELECTED, Style::new().reversed())
    }

    /// The style of the banners for a past, drill or incomplete board.
    pub fn banner(self) -> Style {
        self.block(BLACK, NEW, Style::new().reversed()).bold()
    }

    /// A level's colour for text on the terminal's own background.
    pub fn text_colour(self, tone: Tone) -> Color {
        match tone {
            Tone::Advisory => self.colour(Shade(0xD0B000, 178, Color::Yellow)),
            Tone::Restricted => self.colour(RESTRICTED),
            Tone::Warning => self.colour(WARNING),
            Tone::Urgent => self.colour(Shade(0xC838C8, 164, Color::Magenta)),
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
