//! The type of a file that cannot be decoded.

use encoding_rs::{EUC_JP, SHIFT_JIS};

use super::{VOLCANO_LIST, fixture, read, utf16};
use crate::telegram::{decode, guess_type};

#[test]
fn the_opening_tells_the_type_in_any_encoding_whatever_the_name() {
    let json = serde_json::to_string_pretty(&read(&fixture("volcano_warning"))).unwrap();
    for (text, expected) in
        [(fixture("river").as_str(), "VXKO"), (json.as_str(), "VFVO50"), (VOLCANO_LIST, "VOLIST")]
    {
        for bytes in [
            text.as_bytes().to_vec(),
            SHIFT_JIS.encode(text).0.into_owned(),
            EUC_JP.encode(text).0.into_owned(),
            utf16(text, u16::to_be_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        ] {
            let cut = &bytes[..701];
            assert!(decode(cut).is_err());
            assert_eq!(guess_type(cut, "1_VPWW55_130000.xml"), Some(expected));
        }
    }
}

#[test]
fn the_title_may_be_spelled_in_other_ways() {
    for opening in [
        "<j:Report><j:Control>\n<j:Title> 噴火速報\n</j:Title",
        "<Report><Control><Title><![CDATA[噴火速報]]>",
        r#"{"type" : "\u5674\u706b\u901f\u5831", "#,
        r#"{"type": "data", "head": {"type": "VFVO56""#,
    ] {
        assert_eq!(guess_type(opening.as_bytes(), ""), Some("VFVO56"), "{opening}");
    }
}

#[test]
fn the_name_tells_what_the_content_does_not() {
    for (name, expected) in [
        ("http://127.0.0.1/data/20260813_0_VPWW55_130000.xml", Some("VPWW55")),
        ("VFVO50/old.zip/1_VXKO72_400000.xml", Some("VXKO")),
        (r"C:\inbox\vfsv61.xml", Some("VFSV")),
        ("VXKOAB_XVFVO50_VFVO501_ABCD12.xml", None),
    ] {
        assert_eq!(guess_type("<Control><Title>噴火".as_bytes(), name), expected, "{name}");
    }
}
