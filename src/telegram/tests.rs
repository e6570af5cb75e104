//! Tests of conversion, and the fixtures that the tests of the pages share.

pub mod containers;
pub mod corpus;
mod dropped;
mod families;
mod losses;
mod refusals;
mod saved_forms;
mod streams;
mod volcano_list;

use serde_json::Value;

use super::{Body, Telegram, decode};

/// An invented telegram. The fixture's file holds the inside of the Headline, if any, and the Body.
pub struct Fixture {
    pub name: &'static str,
    title: &'static str,
    parts: &'static str,
}

macro_rules! fixtures {
    ($($name:literal: $title:literal,)*) => {
        &[$(Fixture {
            name: $name,
            title: $title,
            parts: include_str!(concat!("tests/fixtures/", $name, ".xml")),
        }),*]
    };
}

pub const FIXTURES: &[Fixture] = fixtures! {
    "volcano_warning": "噴火警報・予報",
    "ash_forecast": "火山灰予報（速報）",
    "ash_warning": "火山灰警報・注意報",
    "plume": "推定噴煙流向報",
    "old_warning": "気象警報・注意報（Ｈ２７）",
    "surge": "気象警報・注意報（Ｒ０６）（高潮）",
    "summary": "気象警報・注意報（Ｒ０６）（集約通報）",
    "landslide": "土砂災害警戒情報",
    "outlook": "気象警報・注意報時系列情報（Ｒ０６）",
    "bulletin": "府県気象防災速報",
    "river": "指定河川洪水予報",
};

/// An invented list of volcano warnings, in JMA's form.
pub const VOLCANO_LIST: &str = include_str!("tests/fixtures/volcano_list.json");

/// The XML of a fixture.
pub fn fixture(name: &str) -> String {
    let fixture = FIXTURES.iter().find(|fixture| fixture.name == name).unwrap();
    wrap(fixture.title, fixture.parts)
}

/// Builds a whole telegram. `parts` is the inside of the Headline, followed by the Body.
pub fn wrap(title: &str, parts: &str) -> String {
    let (information, body) = parts.split_at(parts.find("<Body").unwrap());
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/" xmlns:eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
<Control><Title>{title}</Title><DateTime>2026-08-13T11:00:10Z</DateTime><Status>通常</Status>
<EditorialOffice>気象庁本庁</EditorialOffice><PublishingOffice>架空県  架空気象台</PublishingOffice></Control>
<Head><Title>見本の表題</Title><ReportDateTime>2026-08-13T20:00:00+09:00</ReportDateTime>
<TargetDateTime>2026-08-13T19:50:00+09:00</TargetDateTime><EventID>506</EventID>
<InfoType>発表</InfoType><Serial/><InfoKind>見本</InfoKind><InfoKindVersion>1.0_0</InfoKindVersion>
<Headline><Text>見出しの一行目
　二行目 A &amp; B</Text>{information}</Headline></Head>
{body}</Report>
"#
    )
}

pub fn read(xml: &str) -> Telegram {
    decode(xml.as_bytes()).unwrap()
}

fn to_json(telegram: &Telegram) -> Value {
    serde_json::from_slice(&serde_json::to_vec(telegram).unwrap()).unwrap()
}

fn assert_reads_back(telegram: &Telegram, name: &str) {
    let mut again = decode(&serde_json::to_vec(telegram).unwrap()).unwrap();
    again.notes.clone_from(&telegram.notes);
    // DMDATA's JSON has no place for a river's prefectures.
    if let (Body::River(again), Body::River(first)) = (&mut again.body, &telegram.body) {
        again.prefectures.clone_from(&first.prefectures);
    }
    assert!(again == *telegram, "{name} does not read back from its JSON");
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}
