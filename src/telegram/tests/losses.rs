//! Tests of the guess at what was lost with a file that cannot be decoded.

use encoding_rs::{EUC_JP, SHIFT_JIS};

use super::{VOLCANO_LIST, fixture, read, utf16};
use crate::telegram::{Error, Loss, decode};

fn loss(bytes: &[u8], name: &str) -> Loss {
    Loss::of(Some(bytes), name, &decode(bytes).unwrap_err().phrase())
}

fn guess_type(bytes: &[u8], name: &str) -> Option<&'static str> {
    match loss(bytes, name) {
        Loss::Type(code) => Some(code),
        _ => None,
    }
}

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

const TELEGRAM_NAME: &str = "in/20260813110000_0_VPWS50_010000.xml";

#[test]
fn sidecars_saved_feeds_pictures_and_logs_are_no_loss() {
    let files: [(&[u8], String); 13] = [
        (b"\0\x05\x16\x07\0\x02\0\0Mac OS X", format!("{TELEGRAM_NAME}@SynoEAStream")),
        (b"0123abcd  x.xml\n", format!("{TELEGRAM_NAME}.md5")),
        (b"", format!("{TELEGRAM_NAME}.done")),
        (b"<?xml version='1.0'?><feed><title>VPWS50</title></feed>", "in/extra.xml".into()),
        (b"%PDF-1.7\n<?xml <Report ", "in/VPWW55 manual.pdf".into()),
        (b"\x89PNG\r\n\x1a\n\0\0", "in/map.png".into()),
        (b"[10:00] fetched 1_VPWW55_130000.xml\n", "in/feeder.log".into()),
        (br#"{"level":"info"}"#, "in/feeder.jsonl:7".into()),
        (br#"{"msg":"fetched","type":"VPWW56"}"#, "in/feeder.jsonl:8".into()),
        (br#"{"type":"VPWS50","size":9}"#, format!("{TELEGRAM_NAME}.meta.json")),
        (br#"{"msg":"fetched","type":"VPWW56""#, "in/feeder.jsonl:9".into()),
        (br#"10:00 saved {"type":"VPWW56"}"#, "in/feeder.log".into()),
        (br#"{"last":3}"#, "in/state.json".into()),
    ];
    for (bytes, name) in files {
        assert_eq!(loss(bytes, &name), Loss::Nothing, "{name}");
    }
}

#[test]
fn any_other_content_under_a_telegrams_name_is_a_loss() {
    let block_page = b"<!DOCTYPE html><html><p>Blocked";
    for bytes in [&block_page[..], b"Access denied", b"", br#"{"error":403}"#, b"<Error/>"] {
        assert_eq!(loss(bytes, TELEGRAM_NAME), Loss::Type("VPWS50"));
    }
    for name in ["in/a.xml", "in/0123abcd", "http://127.0.0.1/a.php"] {
        assert_eq!(loss(block_page, name), Loss::Unknown, "{name}");
    }
    assert_eq!(loss(b"</Body></Report>", "in/day.log:9"), Loss::Unknown);
}

#[test]
fn what_is_refused_whole_may_have_held_any_type() {
    let refused = |name, error: Error| Loss::of(None, name, &error.phrase());
    assert_eq!(refused("in/day.tar.gz", Error::CutOff), Loss::AnyType);
    assert_eq!(refused("in/VPWW55/day.tar:end", Error::CutOff), Loss::AnyType);
    assert_eq!(refused("in/1_VPWW55_130000.xml.gz", Error::CutOff), Loss::Type("VPWW55"));
    assert_eq!(refused("in/empty.zip", Error::NoTelegrams), Loss::Nothing);
    assert_eq!(refused("in/zeros.xml", Error::NoTelegrams), Loss::Unknown);
    assert_eq!(loss(b"x\x8b\x08\0", "in/day.gz"), Loss::AnyType);
    assert_eq!(loss(b"7z\xbc\xaf\x27\x1c", "in/day.7z"), Loss::AnyType);
}
