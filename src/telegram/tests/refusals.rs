//! Tests of which files are refused, and with which message.

use encoding_rs::SHIFT_JIS;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{FIXTURES, assert_reads_back, fixture, read, utf16, wrap};
use crate::telegram::limits::{Limit, MAX_DOCUMENT_BYTES, MAX_NESTING, MAX_NODES};
use crate::telegram::{Error, decode};

fn refusal(bytes: impl AsRef<[u8]>) -> Error {
    decode(bytes.as_ref()).map(|telegram| telegram.head).unwrap_err()
}

#[test]
fn each_cause_is_named() {
    let xml = fixture("landslide");
    let json = serde_json::to_string(&read(&xml)).unwrap();
    let mut corrupt = xml.clone().into_bytes();
    corrupt[600] = 0xff;
    let mojibake: String = xml.bytes().map(char::from).collect();
    let cases: [(&[u8], &str); 11] = [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"dear diary, <b>today</b>", "neither XML nor JSON"),
        (b"\x89PNG\r\n\x1a\n\xff\xfe\xfd\xfc\xfb", "neither XML nor JSON"),
        (b"BZh91AY&SY\xff\xff\xff\xff\xff", "not with gzip, zip or tar"),
        (b"<!DOCTYPE html><html><p>Blocked", "web page"),
        (b"<?xml version='1.0'?><feed xmlns='http://www.w3.org/2005/Atom'/>", "Atom feed"),
        (b"<svg/>", "root is <svg>"),
        (b"<Report><Sales/></Report>", "no <Control>"),
        (br#"{"name": "x"}"#, "JSON without"),
        (&corrupt, "bad encoding at byte"),
    ];
    let edits = [
        (format!("<!DOCTYPE r [<!ENTITY x SYSTEM 'file:///x'>]>{xml}"), "DTD"),
        (xml.replace("君津市", "&x;"), "unknown reference &x;"),
        (xml.replace("</TargetArea>", "</Target>"), "malformed XML on line 11"),
        (xml.replace("</TargetArea>", "</TargetAreas>"), "</TargetArea> belongs here"),
        (xml.replace("君津市", "A & B"), "& must be written as &amp;"),
        (xml.replace("君津市", "<!x>"), "a tag is misshapen"),
        (format!("{xml}</Report>"), "a tag is misshapen"),
        (xml.repeat(2), "several XML documents"),
        (xml.replace("11:00:10Z", "11:00:10"), "Control/DateTime is \"2026-08-13T11:00:10\""),
        (xml.replace("2026-08-13T20:00:00+09:00", ""), "Head/ReportDateTime is missing"),
        (xml.replace("Warning", "Other"), "the list of cities is missing"),
        (mojibake, "wrong encoding"),
        (json.replace("11:00:10Z", "noon"), "is not a time"),
        (json.replace("weather-landslide", "weather-tornado"), "use the XML original"),
        (json.replace("\"cities\"", "\"towns\""), "the list of cities is missing"),
    ];
    let edits = edits.iter().map(|(text, cause)| (text.as_bytes(), *cause));
    for (bytes, cause) in cases.into_iter().chain(edits) {
        let message = refusal(bytes).to_string();
        assert!(message.contains(cause), "{message:?} lacks {cause:?}");
    }
}

#[test]
fn a_document_that_stops_anywhere_is_cut_off() {
    let xml = fixture("landslide").replace("<TargetArea>", "<!-- > --><TargetArea a='>'>");
    let xml = xml.trim_end();
    let json = serde_json::to_string(&read(xml)).unwrap();
    let after_status = xml.find("</Status>").unwrap();
    let forms = [
        (xml.as_bytes().to_vec(), 1),
        (json.into_bytes(), 1),
        (utf16(&format!("\u{feff}{xml}"), u16::to_le_bytes), 4),
        (SHIFT_JIS.encode(xml).0.into_owned(), after_status),
    ];
    for (bytes, shortest) in forms {
        for length in shortest..bytes.len() {
            let error = refusal(&bytes[..length]);
            assert!(matches!(error, Error::CutOff), "at {length} of {}: {error}", bytes.len());
        }
    }
}

#[test]
fn limits_hold() {
    let body = |inside: String| wrap("噴火速報", &format!("<Body>{inside}</Body>"));
    let copied_kind = format!(
        "<VolcanoInfo><Item><Kind><Name>{}</Name></Kind>{}</Item></VolcanoInfo>",
        "x".repeat(1 << 20),
        "<Area><Code>1</Code></Area>".repeat(1000),
    );
    let cases = [
        (" ".repeat(MAX_DOCUMENT_BYTES + 1), Limit::DocumentSize),
        (body("<a>".repeat(MAX_NESTING)), Limit::Nesting),
        (body("<a/>".repeat(MAX_NODES)), Limit::Nodes),
        (body(copied_kind), Limit::Nodes),
        (format!("{{\"body\":{}", "[".repeat(MAX_NESTING)), Limit::Nesting),
        (format!("{{\"body\":[{}0]}}", "0,".repeat(MAX_NODES)), Limit::Nodes),
    ];
    for (text, expected) in cases {
        let error = refusal(text);
        assert!(matches!(error, Error::Limit(limit) if limit == expected), "{expected:?}: {error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn whatever_survives_losing_a_line_reads_back(which in 0..FIXTURES.len(), lost in 0..70_usize) {
        let xml = fixture(FIXTURES[which].name);
        let kept = xml.lines().enumerate().filter(|(number, _)| *number != lost);
        let damaged: Vec<_> = kept.map(|(_, line)| line).collect();
        if let Ok(telegram) = decode(damaged.join("\n").as_bytes()) {
            assert_reads_back(&telegram, FIXTURES[which].name);
        }
    }
}
