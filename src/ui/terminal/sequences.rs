//! The key or mouse event that a control character or a whole escape sequence stands for.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};

/// The old mouse reports add this to their numbers.
const MOUSE_OFFSET: u16 = 32;

pub fn control_key(byte: u8) -> Option<Event> {
    Some(Event::Key(match byte {
        b'\r' => KeyCode::Enter.into(),
        b'\t' => KeyCode::Tab.into(),
        0x7f => KeyCode::Backspace.into(),
        1..=26 => KeyEvent::new(KeyCode::Char((b'a' + byte - 1).into()), KeyModifiers::CONTROL),
        _ => return None,
    }))
}

/// `bytes` are those after `ESC [` or `ESC O`. `None` for what the monitor has no use for.
pub fn event(bytes: &[u8]) -> Option<Event> {
    let (last, parameters) = bytes.split_last()?;
    let parameters = std::str::from_utf8(parameters).ok()?;
    let (is_sgr, parameters) = match parameters.strip_prefix('<') {
        Some(rest) => (true, rest),
        None if bytes == b"[A" => return Some(Event::Key(KeyCode::F(1).into())),
        None => (false, parameters),
    };
    let numbers = parameters.split_terminator(';').map(|number| number.parse().ok());
    match (is_sgr, &numbers.collect::<Option<Vec<u16>>>()?[..], last) {
        (true, &[button, column, row], b'M') => mouse(button, column, row),
        (false, &[button, column, row], b'M') => {
            mouse(button.checked_sub(MOUSE_OFFSET)?, column, row)
        }
        (false, &[number], b'~') => key(numbered_key(number)?, 1),
        (false, &[number, modifiers], b'~') => key(numbered_key(number)?, modifiers),
        (false, &[], _) => key(lettered_key(*last)?, 1),
        (false, &[modifiers] | &[1, modifiers], _) => key(lettered_key(*last)?, modifiers),
        _ => None,
    }
}

pub fn old_mouse(bytes: [u8; 3]) -> Option<Event> {
    let [button, column, row] = bytes.map(|byte| u16::from(byte).checked_sub(MOUSE_OFFSET));
    mouse(button?, column?, row?)
}

fn lettered_key(letter: u8) -> Option<KeyCode> {
    Some(match letter {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'F' => KeyCode::End,
        b'H' => KeyCode::Home,
        b'P' => KeyCode::F(1),
        b'Z' => KeyCode::BackTab,
        _ => return None,
    })
}

fn numbered_key(number: u16) -> Option<KeyCode> {
    Some(match number {
        1 | 7 => KeyCode::Home,
        4 | 8 => KeyCode::End,
        5 => KeyCode::PageUp,
        6 => KeyCode::PageDown,
        11 => KeyCode::F(1),
        _ => return None,
    })
}

/// `modifiers` is one more than the sum of 1 for Shift, 2 for Alt and 4 for Ctrl.
fn key(code: KeyCode, modifiers: u16) -> Option<Event> {
    let bits = modifiers.checked_sub(1)?;
    let all = [(1, KeyModifiers::SHIFT), (2, KeyModifiers::ALT), (4, KeyModifiers::CONTROL)];
    let held = all.into_iter().filter(|(bit, _)| bits & bit != 0).map(|(_, modifier)| modifier);
    Some(Event::Key(KeyEvent::new(code, held.collect())))
}

/// A press of the left button, or a turn of the wheel. The column and the row count from 1.
fn mouse(button: u16, column: u16, row: u16) -> Option<Event> {
    const MODIFIER_BITS: u16 = 0b11100;
    let kind = match button & !MODIFIER_BITS {
        0 => MouseEventKind::Down(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return None,
    };
    let (column, row) = (column.checked_sub(1)?, row.checked_sub(1)?);
    Some(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
}
