//! Telling from its two ends whether a document has arrived in full.

/// How many bytes of each end are looked at.
pub const END: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// XML that closes a telegram's root element.
    Whole,
    /// Empty, or XML or JSON that does not end as a telegram does.
    Unfinished,
    /// A format whose ends say nothing, such as a zip.
    Unknown,
}

pub fn of_ends(head: &[u8], tail: &[u8]) -> Shape {
    let tail = tail.trim_ascii_end();
    if tail.strip_suffix(b">").is_some_and(|tag| tag.trim_ascii_end().ends_with(b"Report")) {
        return Shape::Whole;
    }
    match without_preamble(head) {
        // Zero bytes in second place are UTF-16, whose end is not spelled as above.
        [_, 0, ..] => Shape::Unknown,
        [b'<', ..] if tail.ends_with(b"-->") => Shape::Unknown,
        [] | [b'<', ..] => Shape::Unfinished,
        [b'{', ..] if !tail.ends_with(b"}") => Shape::Unfinished,
        _ => Shape::Unknown,
    }
}

fn without_preamble(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_tell_the_shape() {
        for (bytes, shape) in [
            (&b"<Report></Report>\r\n"[..], Shape::Whole),
            (b"VFVO50 RJTD\n<j:Report></j:Report >", Shape::Whole),
            (b"\xef\xbb\xbf<Report><Head></Head>", Shape::Unfinished),
            (b"<Report>\0\0\0\0", Shape::Unfinished),
            (b"", Shape::Unfinished),
            (b"{\"a\": [", Shape::Unfinished),
            (b"{\"a\": {}", Shape::Unknown),
            (b"<\0R\0", Shape::Unknown),
            (b"PK\x03\x04", Shape::Unknown),
        ] {
            assert_eq!(of_ends(bytes, bytes), shape, "{}", bytes.escape_ascii());
        }
    }
}
