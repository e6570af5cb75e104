//! Files as feeders write them: several telegrams in one, framed, and appended to.

use std::io::Cursor;

use proptest::prelude::*;

use super::containers::{gzip, pieces, tar, zip};
use super::{fixture, utf16};
use crate::telegram::unpack::{Input, Item, Items, Position, Start};
use crate::telegram::{Error, decode, unpack};
use crate::testing::*;

const HEADING: &[u8] = b"VPWW54 JPTK 131100\r\r\n";
const TYPES: [&str; 3] = ["VXKO", "VFVO50", "VXWW50"];

fn telegrams() -> [Vec<u8>; 3] {
    ["river", "volcano_warning", "landslide"].map(|name| fixture(name).into_bytes())
}

/// The type of each piece, or `!` for one that is refused.
fn types(bytes: Vec<u8>) -> Vec<&'static str> {
    let type_of = |bytes: Vec<u8>| decode(&bytes).map(|it| it.type_code());
    unpack("f", bytes).map(|it| it.content.and_then(type_of).unwrap_or("!")).collect()
}

/// JMA's socket: the length and kind of the message, a binary header, a WMO heading, and the body.
fn socket_message(body: &[u8]) -> Vec<u8> {
    let binary_header =
        b"\x15\x00<\x81{\x1f\x8b\xff\x00\x00\x03\xe8\x00\x00\x00\x00\x00\x00\x00\x00";
    let message = [&binary_header[..], b"\r\r\n", HEADING, b"\x02", body].concat();
    [format!("{:08}BI", message.len()).as_bytes(), &message].concat()
}

fn tar_member(xml: &[u8]) -> Vec<u8> {
    let mut bytes = tar(&[("a.xml", xml)]);
    bytes.truncate(bytes.len() - 1024);
    bytes
}

type Wrap = fn(&[u8]) -> Vec<u8>;

const FORMS: [(&str, Wrap); 12] = [
    ("bare", <[u8]>::to_vec),
    ("without line ends", |xml| xml.iter().copied().filter(|byte| *byte != b'\n').collect()),
    ("with byte-order marks", |xml| ["\u{feff}".as_bytes(), xml].concat()),
    ("under headings", |xml| [HEADING, xml].concat()),
    ("framed", |xml| [b"\x01\r\r\n001\r\r\n", HEADING, xml, b"\r\r\nNNNN\x03"].concat()),
    ("gzip members", gzip),
    ("gzip under headings", |xml| [HEADING, &gzip(xml)].concat()),
    ("socket messages", socket_message),
    ("gzip in socket messages", |xml| socket_message(&gzip(xml))),
    ("zip in socket messages", |xml| socket_message(&zip(&[("a.xml", xml)]))),
    ("JSON Lines", |xml| format!("{}\n", serde_json::json!(decode(xml).unwrap())).into()),
    ("tar", tar_member),
];

#[test]
fn each_telegram_of_a_file_is_read_in_every_form() {
    for (form, wrap) in FORMS {
        let parts = telegrams().map(|xml| wrap(&xml));
        assert_eq!(types(parts[0].clone()), TYPES[..1], "one, {form}");
        assert_eq!(types(parts.concat()), TYPES, "{form}");
        assert_eq!(types(gzip(&parts.concat())), TYPES, "{form}, compressed");
    }
    let text = String::from_utf8(telegrams().concat()).unwrap();
    assert_eq!(types(utf16(&text, u16::to_le_bytes)), TYPES);
    assert_eq!(types(encoding_rs::SHIFT_JIS.encode(&text).0.into()), TYPES);
}

#[test]
fn a_telegram_may_be_cut_across_gzip_members() {
    let members = telegrams().concat().chunks(700).flat_map(gzip).collect();
    assert_eq!(types(members), TYPES);
}

#[test]
fn a_broken_telegram_a_hole_or_a_log_line_costs_no_other_telegram() {
    let [first, second, third] = telegrams();
    for middle in [&second[..second.len() / 2], &[0; 4096], b"[10:00] fetched a file\n"] {
        assert_eq!(types([&first, middle, &third].concat()), ["VXKO", "!", "VXWW50"]);
    }
}

#[test]
fn a_tar_is_read_past_empty_blocks_and_damage() {
    let [first, second, third] = telegrams().map(|xml| tar_member(&xml));
    let empty = [0; 512];
    assert_eq!(
        types([&empty[..], &first, &empty, &second, &empty, &empty, &third].concat()),
        TYPES
    );
    assert_eq!(types([&first, &second[512..], &third].concat()), ["VXKO", "!", "VXWW50"]);
    assert_eq!(types([&second[..100], &third].concat()), ["!", "VXWW50"]);
}

#[test]
fn zeros_after_a_whole_telegram_are_padding() {
    let [first, second, _] = telegrams().map(|xml| [xml, vec![0; 1500]].concat());
    assert_eq!(types([tar_member(&first), tar_member(&second)].concat()), TYPES[..2]);
    assert_eq!(types([first, second].concat()), TYPES[..2]);
}

#[test]
fn the_index_of_a_daily_archive_is_no_telegram() {
    let entry = r#"{"id": "a1", "classification": "telegram.volcano", "head": {"type": "VFVO50"}}"#;
    let index = format!("[\n{entry},\n{entry}\n]");
    let daily = tar(&[("telegrams.json", index.as_bytes()), ("a.xml", &telegrams()[0])]);
    assert_eq!(types(gzip(&daily)), ["VXKO"]);
    assert_eq!(pieces(index.into()), [format!("f!{}", Error::NoTelegrams)]);
}

#[test]
fn only_the_beginning_of_a_long_log_is_yielded() {
    let log = "10:00 fetched a file\n".repeat(100_000);
    let sizes: Vec<_> = unpack("f", log.into()).map(|it| it.content.unwrap().len()).collect();
    assert_eq!(sizes, [64 << 10]);
}

/// The types of the finished telegrams from a start, and the last position reached.
fn read_from(file: &[u8], start: Start) -> (Vec<&'static str>, Start) {
    let offset = match start {
        Start::Beginning => 0,
        Start::At(position) | Start::Near(position) => position.offset as usize,
    };
    let (mut types, mut reached) = (Vec::new(), start);
    for item in
        Items::new("f", Input::Stream(Box::new(Cursor::new(file[offset..].to_vec()))), start)
    {
        match item {
            Item::Piece(piece) if piece.is_unfinished => {}
            Item::Piece(piece) => {
                types.extend(piece.content.map(|it| decode(&it).map_or("!", |it| it.type_code())))
            }
            Item::Reached(position) => reached = Start::At(position),
        }
    }
    (types, reached)
}

#[test]
fn reading_from_within_a_telegram_begins_with_the_next() {
    for (form, wrap) in
        FORMS.into_iter().filter(|(form, _)| ["bare", "JSON Lines", "tar"].contains(form))
    {
        let near = Position { offset: 512, line: None, is_in_tar: form == "tar" };
        let file = telegrams().map(|xml| wrap(&xml)).concat();
        assert_eq!(read_from(&file, Start::Near(near)).0, TYPES[1..], "{form}");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_file_that_is_read_while_it_grows_loses_no_telegram(
        form in 0..FORMS.len(),
        mut cuts in prop::collection::vec(0.0..1.0, 3),
    ) {
        let file = telegrams().map(|xml| FORMS[form].1(&xml)).concat();
        cuts.sort_by(f64::total_cmp);
        let (mut all, mut start) = (Vec::new(), Start::Beginning);
        for length in cuts.iter().map(|it| (it * file.len() as f64) as usize).chain([file.len()]) {
            let (types, reached) = read_from(&file[..length], start);
            all.extend(types);
            start = reached;
        }
        all.dedup();
        prop_assert_eq!(all, TYPES, "{}", FORMS[form].0);
    }
}

#[test]
fn a_write_that_was_cut_short_costs_only_its_own_telegram() {
    let can_recover = ["bare", "under headings", "gzip members", "JSON Lines", "tar"];
    for (form, wrap) in FORMS.into_iter().filter(|(form, _)| can_recover.contains(form)) {
        let [first, second, third] = telegrams().map(|xml| wrap(&xml));
        for cut in [100, 512, 601, 1024].into_iter().filter(|cut| *cut < second.len() - 8) {
            let mut found = types([&first, &second[..cut], &third, &first].concat());
            found.dedup();
            assert_eq!(found, [TYPES[0], "!", TYPES[2], TYPES[0]], "{form}, cut at {cut}");
        }
    }
}

#[test]
fn a_damaged_gzip_header_or_torn_indented_json_costs_only_its_own_telegram() {
    let [first, mut second, third] = telegrams().map(|xml| gzip(&xml));
    second[0] = b'x';
    assert_eq!(types([first, second, third].concat()), [TYPES[0], "!", TYPES[2]]);
    let [first, second, third] =
        telegrams().map(|xml| serde_json::to_vec_pretty(&decode(&xml).unwrap()).unwrap());
    assert_eq!(types([&first, &second[..200], &third].concat()), [TYPES[0], "!", TYPES[2]]);
}

#[test]
fn json_lines_are_read_after_a_web_page_and_after_leading_zeros() {
    let [first, second, _] = telegrams().map(|xml| FORMS[10].1(&xml));
    for page in ["<html><body>503</body></html>\n", "<html>503</html>"] {
        assert_eq!(types([&first, page.as_bytes(), &second].concat()), [TYPES[0], "!", TYPES[1]]);
    }
    assert_eq!(types([vec![0; 5000], first, second].concat()), TYPES[..2]);
}
