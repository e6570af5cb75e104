//! Whether the terminal's background is dark or light, if the terminal says.
#![cfg_attr(not(unix), expect(dead_code, reason = "the Windows console is not asked"))]

use std::io::{Result, Write, stdout};
use std::sync::OnceLock;

static IS_DARK: OnceLock<bool> = OnceLock::new();

pub fn is_dark() -> Option<bool> {
    IS_DARK.get().copied()
}

/// Nothing waits for the reply, which comes among the keys or not at all.
pub fn ask() -> Result<()> {
    stdout().write_all(b"\x1b]11;?\x1b\\")?;
    stdout().flush()
}

/// True if the reply is the first to give the background.
pub fn learn(reply: &[u8]) -> bool {
    is_dark_in(reply).is_some_and(|is_dark| IS_DARK.set(is_dark).is_ok())
}

/// Reads `11;rgb:1e1e/1e1e/2e2e`, where each part has one to four digits.
fn is_dark_in(reply: &[u8]) -> Option<bool> {
    let mut parts = std::str::from_utf8(reply).ok()?.strip_prefix("11;rgb:")?.split('/');
    let mut first_digit = || parts.next()?.chars().next()?.to_digit(16);
    let (red, green, blue) = (first_digit()?, first_digit()?, first_digit()?);
    Some((3 * red + 6 * green + blue) / 10 < 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reply_gives_dark_or_light_or_nothing() {
        let replies = ["11;rgb:0000/2b2b/3636", "11;rgb:fd/f6/e3", "10;rgb:0/0/0", "11;rgb:0/0"];
        assert_eq!(
            replies.map(|it| is_dark_in(it.as_bytes())),
            [Some(true), Some(false), None, None]
        );
    }
}
