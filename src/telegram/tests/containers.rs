//! Tests of unpacking gzip, zip, tar, JSON Lines and saved socket messages.

use std::io::{Cursor, Write};

use encoding_rs::SHIFT_JIS;
use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;

use super::{fixture, read, utf16};
use crate::telegram::limits::{MAX_DOCUMENT_BYTES, MAX_ENTRIES};
use crate::telegram::{Error, decode, unpack};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn stored_zip(content: &[u8]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    writer.start_file("a", options).unwrap();
    writer.write_all(content).unwrap();
    writer.finish().unwrap().into_inner()
}

pub fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        builder.append_data(&mut header, name, *content).unwrap();
    }
    builder.into_inner().unwrap()
}

/// Each piece as `name=content` or `name!error`.
pub fn pieces(bytes: Vec<u8>) -> Vec<String> {
    let pieces = unpack("f", bytes).map(|piece| match piece.content {
        Ok(content) => format!("{}={}", piece.name, String::from_utf8_lossy(&content)),
        Err(error) => format!("{}!{error}", piece.name),
    });
    pieces.collect()
}

#[test]
fn archives_yield_their_files_and_skip_hidden_ones() {
    let long = format!("{}/b", "d".repeat(120));
    let members: [(&str, &[u8]); 6] = [
        ("dir/", b""),
        ("dir/a.xml", b"A"),
        ("__MACOSX/dir/._a.xml", b"x"),
        ("dir/.DS_Store", b"x"),
        (&long, b"B"),
        ("c.gz", &gzip(b"C")),
    ];
    let expected = ["f/dir/a.xml=A".into(), format!("f/{long}=B"), "f/c.gz=C".into()];
    assert_eq!(pieces(zip(&members)), expected);
    assert_eq!(pieces(tar(&members)), expected);
    assert_eq!(pieces(gzip(&tar(&members))), expected);
    assert_eq!(pieces(gzip(b"A")), ["f=A"]);
}

#[test]
fn zip_names_may_be_shift_jis() {
    // The second byte of 表 is a backslash.
    let name = SHIFT_JIS.encode("予報表.xml").0;
    let mut bytes = zip(&[("######.xml", b"A")]);
    while let Some(at) = memchr::memmem::find(&bytes, b"######.xml") {
        bytes[at..at + name.len()].copy_from_slice(&name);
    }
    assert_eq!(pieces(bytes), ["f/予報表.xml=A"]);
}

#[test]
fn json_documents_are_split_and_a_broken_one_costs_no_other() {
    let lines =
        "\u{feff}{\"a\":\"}\\\"\"}\r\n\r\n{\"b\":\"cut\n{\"c\":[\n{\"d\":4}\nnoise\n{\"e\":5}\n";
    let expected = [
        "f:1={\"a\":\"}\\\"\"}",
        "f:3={\"b\":\"cut",
        "f:4={\"c\":[",
        "f:5={\"d\":4}",
        "f:6=noise",
        "f:7={\"e\":5}",
    ];
    assert_eq!(pieces(lines.into()), expected);
    assert_eq!(pieces(utf16(lines, u16::to_le_bytes)), expected);
    assert_eq!(pieces(gzip(lines.as_bytes())), expected);

    let telegrams = [read(&fixture("river")), read(&fixture("summary"))];
    let pretty = telegrams.iter().map(|t| serde_json::to_string_pretty(t).unwrap());
    let pieces = unpack("f", pretty.collect::<String>().into());
    let again: Vec<_> = pieces.map(|piece| decode(&piece.content.unwrap()).unwrap()).collect();
    assert_eq!(again, telegrams);
}

#[test]
fn a_cut_off_archive_yields_its_whole_members_and_then_an_error() {
    let content = fixture("river");
    let members: [(&str, &[u8]); 2] = [("a", b"A"), ("b", content.as_bytes())];
    let cut = |bytes: Vec<u8>| pieces(bytes[..bytes.len() * 2 / 3].to_vec());
    let cut_off = format!("f!{}", Error::CutOff);
    assert_eq!(cut(gzip(content.as_bytes())), [cut_off.as_str()]);
    assert_eq!(cut(zip(&members)), [cut_off.as_str()]);
    let at_end = format!("f:end!{}", Error::CutOff);
    assert_eq!(cut(tar(&members)), ["f/a=A", &at_end]);
    assert_eq!(cut(gzip(&tar(&members))), ["f/a=A", &at_end]);
}

#[test]
fn a_damaged_or_empty_archive_is_never_silent() {
    let mut damaged = gzip(fixture("river").as_bytes());
    let checksum = damaged.len() - 8;
    damaged[checksum] ^= 1;
    assert!(pieces(damaged)[0].starts_with("f!damaged or unsupported gzip"));
    for empty in [zip(&[]), zip(&[(".hidden", b"x")]), tar(&[(".hidden", b"x")])] {
        assert_eq!(pieces(empty), ["f!not a JMA telegram: it has no telegrams in it"]);
    }
}

#[test]
fn limits_hold() {
    let last = |bytes| pieces(bytes).pop().unwrap();
    let bomb = [gzip(b"<"), gzip(&vec![b'x'; 1 << 20]).repeat(MAX_DOCUMENT_BYTES >> 20)].concat();
    let beside = pieces(zip(&[("bomb", &bomb), ("a", b"A")]));
    assert!(beside[0].starts_with("f/bomb:1!over the limit of 32 MiB") && beside[1] == "f/a=A");

    assert_eq!(last(gzip(&gzip(&gzip(b"A")))), "f=A");
    assert!(last(gzip(&gzip(&gzip(&gzip(b"A"))))).contains("3 nested archives"));
    assert!(last(gzip("{}\n".repeat(MAX_ENTRIES + 1).as_bytes())).contains("100000 entries"));
    assert!(last(stored_zip(&b"PK\x01\x02".repeat(MAX_ENTRIES + 1))).contains("entries"));

    let mut huge = tar::Header::new_gnu();
    huge.set_size(u64::MAX);
    huge.set_cksum();
    assert!(last(huge.as_bytes().to_vec()).contains("cut off"));
}

#[test]
fn what_one_gzip_unpacks_is_limited() {
    let mut huge = tar::Header::new_gnu();
    huge.set_size(2 << 30);
    huge.set_cksum();
    let bomb = [gzip(huge.as_bytes()), gzip(&vec![0; 16 << 20]).repeat(65)].concat();
    assert!(pieces(bomb).pop().unwrap().contains("1024 MiB unpacked"));
}

#[test]
fn an_archive_inside_a_zip_does_not_end_the_zip() {
    assert_eq!(pieces(stored_zip(&zip(&[("b", b"B")]))), ["f/a/b=B"]);
    let office_file = zip(&[("[Content_Types].xml", b"<Types/>"), ("xl/a.xml", b"<a/>")]);
    assert_eq!(pieces(office_file), [format!("f!{}", Error::NoTelegrams)]);
}

#[test]
fn an_array_yields_each_telegram_and_reports_a_cut() {
    let whole = "[\n{\"_schema\":1},\n {\"_schema\":[2]}\n]\n";
    let (first, second) = ("f:2={\"_schema\":1}", "f:3={\"_schema\":[2]}");
    assert_eq!(pieces(whole.into()), [first, second]);
    assert_eq!(pieces(utf16(&format!("\u{feff}{whole}"), u16::to_le_bytes)), [first, second]);
    assert_eq!(pieces(whole[..17].into()), [first.into(), format!("f:end!{}", Error::CutOff)]);
    assert_eq!(pieces(whole[..24].into()), [first, "f:3={\"_sch"]);
    assert_eq!(pieces(super::VOLCANO_LIST.into()).len(), 1);
}

#[test]
fn saved_socket_messages_yield_their_telegrams_and_nothing_else() {
    use base64::Engine;
    let data = |encoding: &str, body: &str| {
        let message = serde_json::json!({"type": "data", "classification": "x", "encoding": encoding, "body": body});
        message.to_string()
    };
    let packed =
        |bytes: &[u8]| data("base64", &base64::engine::general_purpose::STANDARD.encode(bytes));
    assert_eq!(pieces(packed(&gzip(b"<A/>")).into()), ["f=<A/>"]);
    let log = [
        r#"{"type":"start"}"#.into(),
        packed(&zip(&[("b.xml", b"<B/>")])),
        r#"{"type":"ping"}"#.into(),
        data("utf-8", r#"{"_schema":1}"#),
        data("base64", "?"),
    ];
    let read = pieces(log.join("\n").into());
    assert_eq!(read[..2], ["f:2/b.xml=<B/>", r#"f:4={"_schema":1}"#]);
    assert!(read.len() == 3 && read[2].starts_with("f:5!damaged or unsupported base64"));
    assert_eq!(pieces(format!("[{}]", log[..4].join(",")).into()).len(), 2);
}
