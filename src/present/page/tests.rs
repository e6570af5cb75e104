//! The pages of the invented telegrams, and the width of those of JMA's own.

use unicode_width::UnicodeWidthStr;

use super::{area_detail, body, head};
use crate::document::glossary::warning_name;
use crate::document::{Block, Cell, Doc, Tone};
use crate::lang::Lang;
use crate::telegram::Body;
use crate::telegram::Telegram;
use crate::telegram::tests::{FIXTURES, corpus, fixture, read, wrap};

fn telegram_page(telegram: &Telegram, lang: Lang) -> Doc {
    [head(telegram, lang), body(telegram, lang)].concat()
}

fn show(cell: &Cell) -> String {
    match cell.tone {
        Tone::Plain => cell.text.clone(),
        tone => format!("{}<{tone:?}>", cell.text),
    }
}

/// The page's content and tones, without layout.
fn outline(doc: &Doc) -> String {
    let cells = |cells: &[Cell]| cells.iter().map(show).collect::<Vec<_>>().join(" | ");
    let lines = doc.iter().map(|block| match block {
        Block::Heading(text) => format!("# {text}\n"),
        Block::Text(text) => format!("{text}\n"),
        Block::Field(label, values) => format!("{label}: {}\n", cells(values)),
        Block::Grid(rows) => rows.iter().map(|row| format!("| {} |\n", cells(row))).collect(),
    });
    lines.collect()
}

#[test]
fn bodies() {
    for (lang, name) in [(Lang::Ja, "bodies_ja"), (Lang::En, "bodies_en")] {
        let pages = FIXTURES.iter().map(|f| {
            let page = outline(&telegram_page(&read(&fixture(f.name)), lang));
            format!("===== {}{}", f.name, page.split_once("A & B").unwrap().1)
        });
        insta::assert_snapshot!(name, pages.collect::<String>());
    }
}

#[test]
fn details() {
    let areas = [
        ("old_warning", "1220200"),
        ("surge", "1220200"),
        ("summary", "1221900"),
        ("outlook", "1221900"),
        ("river", "1221900"),
    ];
    for (lang, name) in [(Lang::Ja, "details_ja"), (Lang::En, "details_en")] {
        let pages = areas.map(|(name, code)| {
            format!("===== {name}\n{}", outline(&area_detail(&read(&fixture(name)), code, lang)))
        });
        insta::assert_snapshot!(name, pages.concat());
    }
}

#[test]
fn an_area_of_which_nothing_is_said_has_no_detail() {
    for name in FIXTURES.iter().map(|fixture| fixture.name) {
        assert_eq!(area_detail(&read(&fixture(name)), "0110000", Lang::En), [], "{name}");
    }
    assert_eq!(area_detail(&read(&fixture("summary")), "1220200", Lang::Ja), []);
}

#[test]
fn the_head_shows_a_drill_a_cancellation_and_the_notes() {
    let xml = wrap("噴火速報", "<Body><Text>誤報です。</Text></Body>")
        .replace("通常", "訓練")
        .replace("<InfoType>発表", "<InfoType>取消")
        .replace("2026-08-13T19:50:00+09:00", "soon");
    let expected = "# 見本の表題
Type: VFVO56 Eruption flash
Status: Drill: not a real event<Advisory>
Issued: 2026-08-13 20:00 JST | Cancelled<Advisory>
Office: 架空県, 架空気象台
Event: 506
# Headline
見出しの一行目
　二行目 A & B
# Text
誤報です。
# Fields that could not be read
TargetDateTime: \"soon\" is not a time
";
    assert_eq!(outline(&telegram_page(&read(&xml), Lang::En)), expected);
}

#[test]
fn a_name_that_cannot_be_translated_stays_as_jma_wrote_it() {
    assert_eq!(
        warning_name("レベル４大雨危険警報", Lang::En),
        "Level 4 Urgent Warning (Heavy rain)"
    );
    assert_eq!(warning_name("レベル４花粉危険警報", Lang::En), "レベル４花粉危険警報");
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn jmas_telegrams_have_pages_and_their_risk_grids_fit_a_day_in_76_columns() {
    for (path, telegram) in corpus::telegrams() {
        let codes: Vec<_> = match &telegram.body {
            Body::Warning(report) => report.cities.iter().map(|city| &city.code).collect(),
            Body::Warning2026(report) => report.cities.iter().map(|city| &city.code).collect(),
            Body::Outlook(report) => report.series()[0].items.iter().map(|c| &c.code).collect(),
            _ => Vec::new(),
        };
        for lang in [Lang::Ja, Lang::En] {
            let page = telegram_page(&telegram, lang);
            let headings = page.iter().filter(|block| matches!(block, Block::Heading(_)));
            assert!(headings.count() >= 2 || matches!(telegram.body, Body::HeadOnly(_)));
            for block in codes.iter().flat_map(|code| area_detail(&telegram, code, lang)) {
                let Block::Grid(rows) = block else { continue };
                assert!(rows.iter().all(|row| row.len() == rows[0].len()));
                let column =
                    |n: usize| rows.iter().map(|row| row[n].text.width() + 1).max().unwrap();
                let width: usize = (0..rows[0].len().min(9)).map(column).sum();
                let has_risk = rows.iter().flatten().any(|cell| cell.tone > Tone::Plain);
                assert!(width <= 76 || !has_risk, "{}: {width} columns", path.display());
            }
        }
    }
}
