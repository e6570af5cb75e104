//! Level 5 stands out most, in every look and at every depth.

use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use super::*;
use crate::ui::map::{ATLAS, Fill, LegendKey, Map, Paint, View};

const DEPTHS: [Depth; 4] = [Depth::None, Depth::Sixteen, Depth::Indexed, Depth::True];
const LEVEL_FIVE: Look = Look::Tone(Tone::Emergency);
const TONES: [Tone; 9] = {
    use Tone::*;
    [Faint, Plain, Calm, Advisory, Restricted, Warning, Urgent, Evacuation, Emergency]
};

fn themes() -> [Theme; 4] {
    DEPTHS.map(|depth| Theme { depth, ascii: false })
}

fn looks() -> Vec<Look> {
    use ChangeKind::*;
    let marks = [Issued, Raised, Lowered, Lifted, Cancelled, Expired].map(Look::Mark);
    let others = [Look::Strong, Look::Accent, Look::Trouble];
    [&TONES.map(Look::Tone)[..], &TONES.map(Look::Unconfirmed), &marks, &others].concat()
}

/// A look by itself, on the selected line, and on a banner.
fn styles(theme: Theme, look: Look) -> [Style; 3] {
    let on = |background| theme.style_on(look, background);
    [theme.style(look), on(theme.selection()), on(theme.banner())]
}

/// In xterm's palette.
fn rgb(colour: Color) -> Option<[u8; 3]> {
    let step = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    Some(match colour {
        Color::Rgb(red, green, blue) => [red, green, blue],
        Color::Indexed(index @ 232..) => [8 + 10 * (index - 232); 3],
        Color::Indexed(index) => [36, 6, 1].map(|unit| step((index - 16) / unit % 6)),
        Color::White => [255; 3],
        Color::Gray => [229; 3],
        Color::DarkGray => [127; 3],
        Color::Black => [0; 3],
        _ => return None,
    })
}

fn is_grey(colour: Color) -> bool {
    rgb(colour).is_some_and(|rgb| rgb.iter().max().unwrap() - rgb.iter().min().unwrap() < 60)
}

fn is_pale_grey(colour: Color) -> bool {
    is_grey(colour) && rgb(colour).unwrap().iter().all(|part| *part > 127)
}

#[test]
fn only_level_five_is_reversed_and_no_other_fill_is_white_grey_or_black() {
    for (theme, look) in
        themes().into_iter().flat_map(|it| looks().into_iter().map(move |look| (it, look)))
    {
        let is_five =
            matches!(look, Look::Tone(it) | Look::Unconfirmed(it) if it >= Tone::Evacuation);
        let is_reversed = look == LEVEL_FIVE || (is_five && theme.depth == Depth::None);
        for style in styles(theme, look) {
            assert_eq!(style.has_modifier(Modifier::REVERSED), is_reversed, "{theme:?} {look:?}");
            assert!(!style.bg.is_some_and(is_grey), "{theme:?} {look:?}");
            assert!(!style.has_modifier(Modifier::ITALIC), "{theme:?} {look:?}");
        }
    }
}

#[test]
fn an_unconfirmed_level_is_neither_plain_nor_confirmed() {
    for (theme, tone) in themes().into_iter().flat_map(|theme| TONES.map(|tone| (theme, tone))) {
        let own = styles(theme, Look::Unconfirmed(tone));
        for other in [Look::Tone(tone), Look::Tone(Tone::Plain), Look::Strong] {
            let differs = std::iter::zip(own, styles(theme, other)).take(2).all(|(a, b)| a != b);
            assert!(differs || !tone.is_level(), "{theme:?} {tone:?} {other:?}");
        }
    }
}

#[test]
fn a_volcano_at_level_five_has_more_emphasis_than_a_level_four() {
    for theme in themes() {
        let [four, five] = [Tone::Urgent, Tone::Evacuation].map(|it| theme.style(Look::Tone(it)));
        assert!(
            five.bg == four.bg && five != four && five.add_modifier.contains(four.add_modifier)
        );
    }
}

#[test]
fn on_a_known_background_level_five_is_pure_white_or_pure_black() {
    for theme in themes() {
        for (is_dark, fill, text) in [(true, 255, 0), (false, 0, 255)] {
            let mut buffer = Buffer::empty(Rect::new(0, 0, 2, 1));
            buffer[(0, 0)].set_style(theme.style(LEVEL_FIVE));
            theme.fit_to_background(&mut buffer, is_dark);
            let colours = [buffer[(0, 0)].fg, buffer[(0, 0)].bg].map(rgb);
            let expected = [fill, text].map(|it| (theme.depth != Depth::None).then_some([it; 3]));
            assert_eq!((colours, &buffer[(1, 0)]), (expected, &Default::default()));
        }
    }
}

#[test]
fn on_a_map_only_level_five_is_white_or_reversed() {
    let others = [Fill::Land, Fill::Clear, Fill::NoData, Fill::Unconfirmed];
    let fills = TONES.map(Fill::Toned).into_iter().chain(others);
    for paint in
        fills.flat_map(|it| [true, false].map(|is_confirmed| Paint { is_confirmed, ..it.into() }))
    {
        for theme in themes() {
            let map = Map {
                areas: vec![paint; ATLAS.areas.len()],
                legend: vec![LegendKey::Paint(paint, "key".into())],
                ..Map::new(View::japan(), theme, crate::lang::Lang::En)
            };
            let mut buffer = Buffer::empty(Rect::new(0, 0, 30, 12));
            map.lay_out(buffer.area).render(buffer.area, &mut buffer);
            let is_white = buffer
                .content
                .iter()
                .any(|cell| is_pale_grey(cell.bg) || cell.modifier.contains(Modifier::REVERSED));
            assert_eq!(is_white, paint.reaches(Tone::Emergency), "{theme:?} {paint:?}");
            // A light terminal's own background would look like level 5.
            let is_filled = buffer.content.iter().all(|cell| cell.bg != Color::Reset);
            assert!(is_filled || theme.depth == Depth::None, "{theme:?} {paint:?}");
        }
    }
}
