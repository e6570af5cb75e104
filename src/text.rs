//! Text from outside: making it safe to print, and comparable however it was typed.

use std::borrow::Cow;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8};
use unicode_normalization::UnicodeNormalization;

/// Whether a terminal could take the character for a command, or reorder a line because of it.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{200e}' | '\u{200f}')
}

/// One printable line: line breaks and tabs become spaces, other controls become `?`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let replace = |c: char| match c {
        '\n' | '\r' | '\t' => ' ',
        c if is_unsafe(c) => '?',
        c => c,
    };
    Cow::Owned(text.chars().map(replace).collect())
}

/// Windows editors save UTF-8 or UTF-16 with a byte-order mark, or in Japan Shift_JIS without one.
pub fn decode_file(bytes: &[u8]) -> Option<String> {
    let (candidates, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (vec![encoding], &bytes[length..]),
        None => (vec![UTF_8, SHIFT_JIS], bytes),
    };
    let text = candidates
        .into_iter()
        .find_map(|it| it.decode_without_bom_handling_and_without_replacement(bytes));
    text.filter(|text| !text.contains('\0')).map(String::from)
}

/// The form in which searches compare: one character width, one letter case, one wave dash.
pub fn fold(text: &str) -> String {
    text.nfkc().flat_map(char::to_lowercase).map(|c| if c == '〜' { '~' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_never_survive() {
        assert_eq!(printable("a\x1b[2J\u{9b}b\nc\u{202e}"), "a?[2J?b c?");
    }

    #[test]
    fn folding_ignores_width_case_and_wave_dashes() {
        assert_eq!(fold("ＶＰＷＷ５５ ｶﾞｹ 1～2〜3"), "vpww55 ガケ 1~2~3");
    }
}
