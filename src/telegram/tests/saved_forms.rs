//! A telegram reads the same in any encoding, under any heading and after any reformatting.

use encoding_rs::{EUC_JP, SHIFT_JIS};

use super::{FIXTURES, fixture, utf16};
use crate::telegram::{Telegram, decode_with_id, unpack};

/// Decodes after `unpack`, as every file is decoded. `unpack` must leave the bytes unchanged.
fn read(bytes: &[u8], how: &str) -> Telegram {
    let pieces: Vec<_> = unpack("file", bytes.to_vec()).map(|p| p.content.unwrap()).collect();
    assert!(pieces == [bytes], "{how}: not passed through");
    decode_with_id(bytes, "id").unwrap_or_else(|error| panic!("{how}: {error}"))
}

fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    // The degree sign of DMDATA's coordinates is not in the Japanese encodings.
    let legacy = text.replace('˚', "\\u02da");
    vec![
        ("BOM", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("UTF-16LE without a BOM", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE without a BOM", utf16(text, u16::to_be_bytes)),
        ("Shift_JIS", SHIFT_JIS.encode(&legacy).0.into()),
        ("EUC-JP", EUC_JP.encode(&legacy).0.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("blank lines", format!("\r\n \n{text}\n\n").into()),
    ]
}

#[test]
fn xml_reads_the_same_however_it_was_saved() {
    for name in FIXTURES.iter().map(|fixture| fixture.name) {
        let xml = fixture(name);
        let (declaration, rest) = xml.split_at(xml.find('\n').unwrap());
        let prefixed = rest.replace("eb:", "").replace("</", "\0").replace('<', "<x:");
        let variants = [
            ("WMO heading", format!("VPWW54 JPTK 131100\r\r\n{xml}")),
            ("WMO framing", format!("\x01\r\r\n001\r\r\nVPWW54 JPTK 131100\r\r\n{xml}\r\r\n\x03")),
            ("no declaration", rest.to_owned()),
            ("a declaration left over", xml.replace("UTF-8", "Shift_JIS")),
            ("other prefixes", format!("{declaration}{}", prefixed.replace('\0', "</x:"))),
            ("comments", xml.replace("<Code>", "<!-- <Code> --><Code><!-- c --><?pi?>")),
            ("CDATA", xml.replace("<Name>", "<Name><![CDATA[").replace("</Name>", "]]></Name>")),
            ("references", xml.replace('警', "&#x8b66;").replace('山', "&#23665;")),
            ("single quotes", xml.replace('"', "'")),
            ("spaces in tags", xml.replace("<Code>", "<Code >").replace("</Name>", "</Name\n>")),
            ("re-indented", xml.replace("><", ">\n\t\t<")),
        ];
        let clean = read(xml.as_bytes(), name);
        let variants = variants.into_iter().map(|(how, text)| (how, text.into_bytes()));
        for (how, bytes) in variants.chain(encodings(&xml)) {
            assert!(read(&bytes, how) == clean, "{name} differs with {how}");
        }
    }
}

#[test]
fn a_formatter_that_pads_every_text_changes_nothing() {
    let xml = fixture("river");
    let (declaration, rest) = xml.split_at(xml.find('\n').unwrap());
    let padded = format!("{declaration}{}", rest.replace('>', ">\n   ").replace('<', "\n  <"));
    assert_eq!(read(padded.as_bytes(), "padded"), read(xml.as_bytes(), "clean"));
}

#[test]
fn json_reads_the_same_however_it_was_saved() {
    for name in FIXTURES.iter().map(|fixture| fixture.name) {
        let clean = read(fixture(name).as_bytes(), name);
        let json = serde_json::to_string_pretty(&clean).unwrap();
        for (how, bytes) in encodings(&json) {
            assert!(read(&bytes, how) == clean, "{name} differs with {how}");
        }
    }
}
