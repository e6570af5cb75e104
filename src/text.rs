//! Text from outside: making it safe to print, and comparable however it was typed.

use std::borrow::Cow;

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
