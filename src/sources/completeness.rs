//! Telling from its two ends whether a document has arrived in full.

use crate::lang::Phrase;

/// How many bytes of each end are looked at.
pub const END: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completeness {
    /// XML that closes a telegram's root element.
    Whole,
    /// Empty, or XML or JSON that does not end as a telegram does.
    Unfinished,
    /// A format whose ends say nothing, such as a zip.
    Unknown,
}

pub fn of_ends(head: &[u8], tail: &[u8]) -> Completeness {
    let tail = tail.trim_ascii_end();
    if tail.strip_suffix(b">").is_some_and(|tag| tag.trim_ascii_end().ends_with(b"Report")) {
        return Completeness::Whole;
    }
    match without_preamble(head) {
        // A zero second byte means UTF-16, in which the closing tag is not recognised.
        [_, 0, ..] => Completeness::Unknown,
        [b'<', ..] if tail.ends_with(b"-->") => Completeness::Unknown,
        [] | [b'<', ..] => Completeness::Unfinished,
        [b'{', ..] if !tail.ends_with(b"}") => Completeness::Unfinished,
        [b'[', ..] if !tail.ends_with(b"]") => Completeness::Unfinished,
        _ => Completeness::Unknown,
    }
}

/// Rejects a download that cannot be a telegram. A proxy's block page comes with status 200 too.
pub fn check_download(body: Vec<u8>) -> Result<Vec<u8>, Phrase> {
    const PACKED_OR_UTF_16: [&[u8]; 4] = [b"\x1f\x8b", b"PK", b"\xff\xfe", b"\xfe\xff"];
    let has = |part: &[u8]| memchr::memmem::find(&body, part).is_some();
    match of_ends(&body, &body) {
        Completeness::Whole => Ok(body),
        _ if is_web_page(&body) => Err(web_page()),
        Completeness::Unfinished => Err(Phrase::new(
            "応答が途中で切れているか、電文ではありません",
            "the reply is cut off, or is no telegram",
        )),
        Completeness::Unknown if PACKED_OR_UTF_16.iter().any(|start| body.starts_with(start)) => {
            Ok(body)
        }
        Completeness::Unknown if has(b"Report>") || has(b"\"_schema\"") => Ok(body),
        Completeness::Unknown => {
            Err(Phrase::new("応答が電文ではありません", "the reply is no telegram"))
        }
    }
}

pub fn web_page() -> Phrase {
    Phrase::new(
        "応答がウェブページです。プロキシ、ログイン画面、アクセス制限などが間にあるようです",
        "the reply is a web page; a proxy, a login or a block may be in the way",
    )
}

pub fn is_web_page(body: &[u8]) -> bool {
    let head = body[..body.len().min(END)].to_ascii_lowercase();
    let has = |part: &[u8]| memchr::memmem::find(&head, part).is_some();
    has(b"<html") || has(b"<!doctype html")
}

fn without_preamble(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_telegrams_pass_as_downloads() {
        let passes = |body: &str| check_download(body.into()).is_ok();
        assert!(
            ["<Report></Report>", "<Report></Report><!-- -->", "{\"_schema\":{}}"].map(passes)
                == [true; 3]
        );
        assert!(
            ["", "<HTML></HTML>", "<Report><a>", "Denied", "{\"error\":1}"].map(passes)
                == [false; 5]
        );
    }

    #[test]
    fn the_ends_show_whether_a_document_is_complete() {
        for (bytes, completeness) in [
            (&b"<Report></Report>\r\n"[..], Completeness::Whole),
            (b"VFVO50 RJTD\n<j:Report></j:Report >", Completeness::Whole),
            (b"\xef\xbb\xbf<Report><Head></Head>", Completeness::Unfinished),
            (b"<Report>\0\0\0\0", Completeness::Unfinished),
            (b"", Completeness::Unfinished),
            (b"{\"a\": [", Completeness::Unfinished),
            (b"{\"a\": {}", Completeness::Unknown),
            (b"[{\"a\": {}}", Completeness::Unfinished),
            (b"[{}]\n", Completeness::Unknown),
            (b"<\0R\0", Completeness::Unknown),
            (b"PK\x03\x04", Completeness::Unknown),
        ] {
            assert_eq!(of_ends(bytes, bytes), completeness, "{}", bytes.escape_ascii());
        }
    }
}
