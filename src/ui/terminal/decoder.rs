//! Splits the bytes from a terminal into characters, pastes and escape sequences.
//!
//! A link can cut a sequence at any byte, so the state lasts from one read to the next.

use std::time::Duration;

use crossterm::event::{Event, KeyCode};

use super::sequences;

const ESC: u8 = 0x1b;
const BELL: u8 = 7;
const PASTE_START: &[u8] = b"200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// A longer paste or sequence loses its middle.
const MOST_BYTES: usize = 1 << 16;

/// After this silence, a byte that could start a sequence was a key.
const KEY_WAIT: Duration = Duration::from_millis(50);
/// After this silence, the rest of a sequence is no longer expected.
const SEQUENCE_WAIT: Duration = Duration::from_secs(3);

#[derive(Debug, PartialEq)]
pub enum Decoded {
    Event(Event),
    /// The text of an OSC, DCS, APC, PM or SOS string.
    Reply(Vec<u8>),
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Idle,
    /// Within a character of several bytes.
    Character {
        has_alt: bool,
    },
    Escape,
    /// ESC has been passed on as the Esc key, but may still turn out to start a sequence.
    AfterEscKey,
    /// `P` starts a DCS string if more comes at once. Otherwise it is the user's next key.
    AfterEscKeyAndP,
    /// Within a CSI sequence, or else an SS3 sequence.
    Sequence {
        is_csi: bool,
    },
    /// An X10 mouse report, which ends in three bytes of any value.
    OldMouse,
    Reply,
    /// After ESC in a reply, which `\` makes its end.
    ReplyEnd,
    Paste,
}

#[derive(Default)]
pub struct Decoder {
    state: State,
    /// What has come of the current character, sequence or paste.
    bytes: Vec<u8>,
    decoded: Vec<Decoded>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Decoded> {
        bytes.iter().for_each(|byte| self.step(*byte));
        std::mem::take(&mut self.decoded)
    }

    /// How long to wait for more bytes before calling [`Self::time_out`]. `None` is for ever.
    pub fn timeout(&self) -> Option<Duration> {
        match self.state {
            State::Idle => None,
            State::Escape | State::AfterEscKeyAndP => Some(KEY_WAIT),
            // Nobody types these, and they end within a few bytes.
            State::OldMouse => None,
            State::Sequence { .. } if !self.bytes.is_empty() => None,
            _ => Some(SEQUENCE_WAIT),
        }
    }

    pub fn time_out(&mut self) -> Vec<Decoded> {
        match self.state {
            State::Escape => self.press(KeyCode::Esc),
            State::AfterEscKeyAndP => self.press(KeyCode::Char('P')),
            State::Paste => self.paste(),
            _ => {}
        }
        self.enter(if self.state == State::Escape { State::AfterEscKey } else { State::Idle });
        std::mem::take(&mut self.decoded)
    }

    fn step(&mut self, byte: u8) {
        match (self.state, byte) {
            (State::Paste, _) => {
                self.keep(byte);
                if let Some(text) = self.bytes.strip_suffix(PASTE_END) {
                    self.bytes.truncate(text.len());
                    self.paste();
                    self.enter(State::Idle);
                }
            }
            (State::OldMouse, _) => {
                self.keep(byte);
                if let [button, column, row] = self.bytes[..] {
                    self.finish(sequences::old_mouse([button, column, row]));
                }
            }
            (State::Reply, ESC) => self.state = State::ReplyEnd,
            (State::Reply, BELL) | (State::ReplyEnd, b'\\') => {
                self.decoded.push(Decoded::Reply(std::mem::take(&mut self.bytes)));
                self.enter(State::Idle);
            }
            (State::ReplyEnd, _) => self.step_in(State::Escape, byte),
            (State::Escape, ESC) => self.press(KeyCode::Esc),
            (_, ESC) => self.enter(State::Escape),
            (State::Escape | State::AfterEscKey, b'[' | b'O') => {
                self.enter(State::Sequence { is_csi: byte == b'[' })
            }
            (State::AfterEscKey, b'P') => self.enter(State::AfterEscKeyAndP),
            (State::Escape | State::AfterEscKey, b']' | b'P' | b'X' | b'^' | b'_') => {
                self.enter(State::Reply)
            }
            // Ctrl-C must work whatever came before it.
            (State::Escape, _) if byte != 3 => {
                self.enter(State::Character { has_alt: true });
                self.character(byte, true);
            }
            (_, ..b' ' | 0x7f) => self.finish(sequences::control_key(byte)),
            (State::Character { has_alt }, _) => self.character(byte, has_alt),
            (State::Sequence { is_csi }, _) => self.sequence(byte, is_csi),
            (State::Reply, _) => self.keep(byte),
            (State::AfterEscKeyAndP, _) => self.step_in(State::Reply, byte),
            (State::Idle | State::Escape | State::AfterEscKey, _) => {
                self.step_in(State::Character { has_alt: false }, byte)
            }
        }
    }

    fn character(&mut self, byte: u8, has_alt: bool) {
        self.keep(byte);
        match std::str::from_utf8(&self.bytes) {
            Ok(text) => {
                let key = text.chars().next().filter(|_| !has_alt);
                self.finish(key.map(|c| Event::Key(KeyCode::Char(c).into())));
            }
            // The second byte goes with a bad first one, since in Shift_JIS it can be a letter.
            Err(error) if error.error_len().is_some() && self.bytes.len() > 1 => self.finish(None),
            Err(_) => {}
        }
    }

    fn sequence(&mut self, byte: u8, is_csi: bool) {
        let is_final = match byte {
            // The Linux console's function keys are `ESC [ [ A` and so on.
            b'[' => !self.bytes.is_empty(),
            // rxvt's keys with Shift end in this, after one number.
            b'$' => self.bytes.iter().all(u8::is_ascii_digit),
            _ => byte >= b'@',
        };
        self.keep(byte);
        match &self.bytes[..] {
            b"M" if is_csi => self.enter(State::OldMouse),
            PASTE_START if is_csi => self.enter(State::Paste),
            bytes if is_final => self.finish(sequences::event(bytes)),
            _ => {}
        }
    }

    fn keep(&mut self, byte: u8) {
        if self.bytes.len() == MOST_BYTES {
            self.bytes.remove(MOST_BYTES - PASTE_END.len());
        }
        self.bytes.push(byte);
    }

    fn enter(&mut self, state: State) {
        self.state = state;
        self.bytes.clear();
    }

    fn step_in(&mut self, state: State, byte: u8) {
        self.enter(state);
        self.step(byte);
    }

    fn finish(&mut self, event: Option<Event>) {
        self.decoded.extend(event.map(Decoded::Event));
        self.enter(State::Idle);
    }

    fn press(&mut self, key: KeyCode) {
        self.decoded.push(Decoded::Event(Event::Key(key.into())));
    }

    fn paste(&mut self) {
        let text = String::from_utf8_lossy(&self.bytes).into_owned();
        self.decoded.push(Decoded::Event(Event::Paste(text)));
    }
}

#[cfg(test)]
mod tests;
