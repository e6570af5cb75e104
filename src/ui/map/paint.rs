//! The map's fills, and their colours and characters in each kind of terminal.
//!
//! The map paints its own dark sea, so that it is the same on a light terminal.

use ratatui::style::{Color, Style};

use crate::document::Tone;
use crate::ui::theme::{Depth, Theme};

/// Where several fills share a dot, the later variant shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fill {
    Sea,
    /// Land about which this map says nothing.
    Land,
    Clear,
    NoData,
    Unconfirmed,
    Toned(Tone),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Paint {
    pub fill: Fill,
    pub is_confirmed: bool,
    /// The level to print on the area, if it has a numbered level.
    pub digit: Option<u8>,
    /// An ASCII character that distinguishes this paint from others of the same tone.
    pub texture: Option<char>,
}

/// Borders, and the sea under a shape, are darker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Brightness {
    #[default]
    Full,
    Dim,
    Dark,
}

/// An RGB colour, its normal and dark forms among 256 colours, and the same among 16 colours.
struct PaletteEntry(u32, [u8; 2], [Color; 2]);

impl Default for Paint {
    fn default() -> Self {
        Fill::Sea.into()
    }
}

impl From<Fill> for Paint {
    fn from(fill: Fill) -> Self {
        Self { fill, is_confirmed: fill != Fill::Unconfirmed, digit: None, texture: None }
    }
}

impl From<Tone> for Paint {
    fn from(tone: Tone) -> Self {
        Fill::Toned(tone).into()
    }
}

impl Paint {
    pub fn reaches(self, tone: Tone) -> bool {
        self.fill >= Fill::Toned(tone)
    }

    /// Level 4 or 5.
    pub fn is_severe(self) -> bool {
        self.reaches(Tone::Urgent)
    }

    /// `4`, or `~4` if it is unconfirmed.
    pub fn level_sign(self) -> Option<String> {
        self.digit.map(|digit| format!("{}{digit}", if self.is_confirmed { "" } else { "~" }))
    }

    /// The fill character without colour. Never a digit, which would be confused with the marks.
    pub(super) fn sign(self) -> char {
        self.texture.unwrap_or(match self.fill {
            Fill::Sea => ' ',
            Fill::Land => ',',
            Fill::Clear => '.',
            Fill::NoData => '?',
            Fill::Unconfirmed => '~',
            Fill::Toned(Tone::Faint | Tone::Plain) => '*',
            Fill::Toned(Tone::Calm) => '-',
            Fill::Toned(Tone::Advisory) => ':',
            Fill::Toned(Tone::Restricted | Tone::Warning) => '=',
            Fill::Toned(Tone::Urgent | Tone::Evacuation) => '%',
            Fill::Toned(Tone::Emergency) => '#',
        })
    }

    /// The character printed over the colour, if any.
    pub(super) fn overprint(self) -> Option<char> {
        self.texture.or((!self.is_confirmed).then_some('~'))
    }

    fn palette_entry(self) -> PaletteEntry {
        use Color::*;
        let Fill::Toned(tone) = self.fill else {
            return match self.fill {
                Fill::Sea => PaletteEntry(0x0B1624, [233, 233], [Black, Black]),
                Fill::Clear => PaletteEntry(0x35704F, [29, 22], [Green, Black]),
                Fill::Unconfirmed => PaletteEntry(0x56608F, [60, 17], [Blue, Black]),
                _ => PaletteEntry(0x4E5258, [239, 236], [DarkGray, Black]),
            };
        };
        // The levels' colours are JMA's, except that its black is white here. Unconfirmed colours are faded.
        match (tone, self.is_confirmed) {
            (Tone::Faint | Tone::Plain, _) => PaletteEntry(0xA08858, [137, 94], [LightBlue, Blue]),
            (Tone::Calm, true) => PaletteEntry(0x58A8DC, [74, 31], [LightCyan, Cyan]),
            (Tone::Calm, false) => PaletteEntry(0x5F87AF, [67, 24], [Cyan, Cyan]),
            (Tone::Advisory, true) => PaletteEntry(0xF2E700, [226, 142], [LightYellow, Yellow]),
            (Tone::Advisory, false) => PaletteEntry(0xC4C084, [186, 143], [Yellow, Yellow]),
            (Tone::Restricted, true) => PaletteEntry(0xFFAA00, [214, 172], [Yellow, Yellow]),
            (Tone::Restricted, false) => PaletteEntry(0xD0B078, [180, 137], [Yellow, Yellow]),
            (Tone::Warning, true) => PaletteEntry(0xFF2800, [196, 124], [LightRed, Red]),
            (Tone::Warning, false) => PaletteEntry(0xD08070, [174, 131], [Red, Red]),
            (Tone::Urgent | Tone::Evacuation, true) => {
                PaletteEntry(0xAA00AA, [127, 90], [LightMagenta, Magenta])
            }
            (Tone::Urgent | Tone::Evacuation, false) => {
                PaletteEntry(0xA868B0, [133, 96], [Magenta, Magenta])
            }
            (Tone::Emergency, true) => PaletteEntry(0xFFFFFF, [231, 249], [White, Gray]),
            (Tone::Emergency, false) => PaletteEntry(0xDADADA, [253, 247], [Gray, Gray]),
        }
    }

    fn rgb(self, brightness: Brightness) -> [u8; 3] {
        let [_, rgb @ ..] = self.palette_entry().0.to_be_bytes();
        let percent = [100, 76, 52][brightness as usize];
        rgb.map(|part| (u16::from(part) * percent / 100) as u8)
    }

    pub(super) fn colour(self, brightness: Brightness, theme: Theme) -> Color {
        let (PaletteEntry(_, indexed, basic), darker) =
            (self.palette_entry(), brightness != Brightness::Full);
        match theme.depth {
            Depth::None => Color::Reset,
            Depth::Sixteen => basic[usize::from(darker)],
            Depth::Indexed => Color::Indexed(indexed[usize::from(darker)]),
            Depth::True => self.rgb(brightness).into(),
        }
    }

    /// The style of text printed over this paint.
    pub(super) fn text_style(self, brightness: Brightness, theme: Theme) -> Style {
        if theme.depth == Depth::None {
            let is_level_five = self.reaches(Tone::Emergency) && brightness == Brightness::Full;
            return if is_level_five { Style::new().reversed() } else { Style::new() };
        }
        let [red, green, _] = self.rgb(brightness).map(u16::from);
        let ink = if red + 2 * green > 360 { Fill::Sea } else { Fill::Toned(Tone::Emergency) };
        Style::new()
            .fg(Self::from(ink).colour(Brightness::Full, theme))
            .bg(self.colour(brightness, theme))
    }
}

/// The style of text on the sea, and of the legend.
pub fn sea_style(theme: Theme) -> Style {
    Paint::default().text_style(Brightness::Full, theme)
}

/// Whether the map is drawn in coloured half blocks, and not in fill characters.
pub fn has_blocks(theme: Theme) -> bool {
    !theme.ascii && theme.depth != Depth::None
}
