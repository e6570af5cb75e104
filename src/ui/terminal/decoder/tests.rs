use crossterm::event::{KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;

use super::*;

fn key(code: KeyCode) -> Decoded {
    Decoded::Event(Event::Key(code.into()))
}

fn held(code: KeyCode, modifiers: KeyModifiers) -> Decoded {
    Decoded::Event(Event::Key(KeyEvent::new(code, modifiers)))
}

fn letter(c: char) -> Decoded {
    key(KeyCode::Char(c))
}

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Decoded {
    Decoded::Event(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
}

/// Each part is followed by `gap` milliseconds of silence.
fn decode(parts: &[&[u8]], gap: u64) -> Vec<Decoded> {
    let (mut decoder, mut decoded) = (Decoder::default(), Vec::new());
    for part in parts {
        decoded.extend(decoder.feed(part));
        let mut silence = Duration::from_millis(gap);
        while let Some(rest) = decoder.timeout().and_then(|wait| silence.checked_sub(wait)) {
            decoded.extend(decoder.time_out());
            silence = rest;
        }
    }
    decoded
}

fn sequences() -> Vec<(&'static [u8], Option<Decoded>)> {
    let click = |column, row| Some(mouse(MouseEventKind::Down(MouseButton::Left), column, row));
    let reply = |text: &str| Some(Decoded::Reply(text.into()));
    vec![
        (b"\x1b[<0;12;5M", click(11, 4)),
        (b"\x1b[<0;12;5m", None),
        (b"\x1b[<35;12;5M", None),
        (b"\x1b[<65;1;2M", Some(mouse(MouseEventKind::ScrollDown, 0, 1))),
        (b"\x1b[96;3;4M", Some(mouse(MouseEventKind::ScrollUp, 2, 3))),
        (b"\x1b[M mA", click(76, 32)),
        (b"\x1b[M \xe3x", click(194, 87)),
        (b"\x1b[M#\0m", None),
        (b"\x1b[A", Some(key(KeyCode::Up))),
        (b"\x1bOB", Some(key(KeyCode::Down))),
        (b"\x1b[1;2D", Some(held(KeyCode::Left, KeyModifiers::SHIFT))),
        (b"\x1bO2C", Some(held(KeyCode::Right, KeyModifiers::SHIFT))),
        (b"\x1b[Z", Some(key(KeyCode::BackTab))),
        (b"\x1b[6~", Some(key(KeyCode::PageDown))),
        (b"\x1b[1~", Some(key(KeyCode::Home))),
        (b"\x1bOP", Some(key(KeyCode::F(1)))),
        (b"\x1b[[A", Some(key(KeyCode::F(1)))),
        (b"\x1b[[C", None),
        (b"\x1b[15;5~", None),
        (b"\x1b[23$", None),
        (b"\x1bOx", None),
        (b"\x1b[I", None),
        (b"\x1b[O", None),
        (b"\x1b[201~", None),
        (b"\x1b[24;80R", None),
        (b"\x1b[?62;4c", None),
        (b"\x1b[?2004;1$y", None),
        (
            b"\x1b[200~m\x1b[A\x03\x1b[201~",
            Some(Decoded::Event(Event::Paste("m\x1b[A\x03".into()))),
        ),
        (b"\x1b]11;rgb:aa/aa/aa\x07", reply("11;rgb:aa/aa/aa")),
        (b"\x1b]lmax\x1b\\", reply("lmax")),
        (b"\x1bP>|xterm(390)\x1b\\", reply(">|xterm(390)")),
        (b"\x1b_Gi=1;OK\x1b\\", reply("Gi=1;OK")),
    ]
}

#[test]
fn a_sequence_cut_at_any_byte_means_what_it_means_whole() {
    for (bytes, meaning) in sequences() {
        let next = letter('j');
        for (cut, gap) in (1..=bytes.len()).flat_map(|cut| [5, 60, 2000].map(|gap| (cut, gap))) {
            let esc = (cut == 1 && gap > 50).then(|| key(KeyCode::Esc));
            let expected = Vec::from_iter(esc.iter().chain(&meaning).chain([&next]));
            let decoded = decode(&[&bytes[..cut], &bytes[cut..], b"j"], gap);
            assert_eq!(Vec::from_iter(&decoded), expected, "{} at {cut}", bytes.escape_ascii());
        }
        assert_eq!(decode(&Vec::from_iter(bytes.chunks(1)), 5), Vec::from_iter(meaning));
    }
}

#[test]
fn a_mouse_report_waits_for_its_end_however_long() {
    assert_eq!(decode(&[b"\x1b[<0;1", b"2;5m", b"\x1b[M#", b"mA"], 60_000), []);
}

#[test]
fn esc_is_a_key_and_so_is_the_next() {
    assert_eq!(decode(&[b"\x1b"], 50), [key(KeyCode::Esc)]);
    assert_eq!(decode(&[b"\x1b\x1b"], 50), [KeyCode::Esc; 2].map(key));
    for next in ['m', 'A', 'P', '1', 'あ'] {
        let decoded = decode(&[b"\x1b", next.to_string().as_bytes(), b"j"], 60);
        assert_eq!(decoded, [key(KeyCode::Esc), letter(next), letter('j')]);
    }
    assert_eq!(decode(&[b"\x1b", b"\x1b[A"], 60), [KeyCode::Esc, KeyCode::Up].map(key));
}

#[test]
fn a_key_with_alt_does_nothing() {
    for bytes in ["\x1bm", "\x1bA", "\x1b1", "\x1bあ", "\x1b\r", "\x1b[", "\x1bP", "\x1b]"] {
        assert_eq!(decode(&[bytes.as_bytes(), b"j"], 3000), [letter('j')], "{bytes:?}");
    }
}

#[test]
fn a_character_may_be_cut_and_shift_jis_is_not_letters() {
    assert_eq!(decode(&Vec::from_iter("あ".as_bytes().chunks(1)), 60), [letter('あ')]);
    // Three characters, of which two end in the bytes of `A` and `m`.
    assert_eq!(decode(&[b"\x83A\x83\x93\xe0mj"], 0), [letter('j')]);
}

#[test]
fn a_paste_of_any_length_ends() {
    let decoded = decode(&[b"\x1b[200~", &[b'm'; 2 * MOST_BYTES], PASTE_END, b"j"], 0);
    let [Decoded::Event(Event::Paste(text)), last] = &decoded[..] else { panic!() };
    assert!(text.len() <= MOST_BYTES && *last == letter('j'));
    let unfinished = decode(&[b"\x1b[200~m", b"j"], 3000);
    assert_eq!(unfinished, [Decoded::Event(Event::Paste("m".into())), letter('j')]);
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn ctrl_c_works_after_any_bytes(noise in "[\x1b\\[\\]OP_<;0-9$\\\\a~あ]{0,12}") {
        let decoded = decode(&[noise.as_bytes(), b"\x03"], 0);
        prop_assert_eq!(decoded.last(), Some(&held(KeyCode::Char('c'), KeyModifiers::CONTROL)));
    }
}
