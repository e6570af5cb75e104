//! Builds a page, and leaves out empty fields, grids and sections.

use std::collections::HashMap;
use std::hash::Hash;

use super::{Block, Cell, Doc, Tone, words};
use crate::lang::{Lang, tr};
use crate::places;
use crate::telegram::Time;
use crate::telegram::values::{Office, Quantity, RoughTime};
use crate::time::jst;

pub struct Writer {
    pub lang: Lang,
    doc: Doc,
    /// A heading that is written only when a block follows.
    heading: Option<String>,
}

impl Writer {
    pub fn new(lang: Lang) -> Self {
        Self { lang, doc: Doc::new(), heading: None }
    }

    pub fn finish(&mut self) -> Doc {
        std::mem::take(&mut self.doc)
    }

    fn push(&mut self, block: Block) {
        self.doc.extend(self.heading.take().map(Block::Heading));
        self.doc.push(block);
    }

    pub fn heading(&mut self, text: impl ToString) {
        self.heading = Some(text.to_string());
    }

    pub fn title(&mut self, ja: &str, en: &str) {
        self.heading(self.lang.pick(ja, en));
    }

    pub fn text(&mut self, text: Option<&str>) {
        if let Some(text) = text.filter(|text| !text.trim().is_empty()) {
            self.push(Block::Text(text.trim_start_matches('\n').trim_end().to_owned()));
        }
    }

    /// Prose under a heading.
    pub fn section(&mut self, ja: &str, en: &str, text: Option<&str>) {
        self.title(ja, en);
        self.text(text);
        self.heading = None;
    }

    pub fn field(&mut self, ja: &str, en: &str, value: impl Into<String>) {
        self.cells(self.lang.pick(ja, en), vec![Cell::plain(value)]);
    }

    pub fn cells(&mut self, label: impl ToString, mut cells: Vec<Cell>) {
        cells.retain(|cell| !cell.text.is_empty());
        if !cells.is_empty() {
            self.push(Block::Field(label.to_string(), cells));
        }
    }

    pub fn grid(&mut self, header: Vec<Cell>, mut rows: Vec<Vec<Cell>>) {
        if !rows.is_empty() {
            rows.insert(0, header);
            self.push(Block::Grid(rows));
        }
    }

    /// A header row from pairs of Japanese and English.
    pub fn header(&self, labels: &[(&str, &str)]) -> Vec<Cell> {
        labels.iter().map(|(ja, en)| Cell::plain(*self.lang.pick(ja, en))).collect()
    }

    /// What any body may end with: JMA's notice, and its free text or the reason for a cancellation.
    pub fn closing(&mut self, notice: Option<&str>, text: Option<&str>) {
        self.section("本文", "Text", text);
        self.section("お知らせ", "Notice", notice);
    }

    pub fn offices(&mut self, offices: &[Office]) {
        let lines = offices.iter().map(|office| office.contact.as_ref().unwrap_or(&office.name));
        let lines: Vec<_> = lines.map(|line| line.trim()).collect();
        self.section("問い合わせ先", "Contacts", Some(&lines.join("\n")));
    }

    /// One of JMA's set terms. On an English page, the glossary's English if there is any.
    pub fn word<'a>(&self, term: &'a str) -> &'a str {
        words::term(term, self.lang)
    }

    pub fn list(&self, items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        join(items, self.lang.pick("、", ", "))
    }

    /// `name (qualifier)`, or the name alone.
    pub fn qualified(&self, name: &str, qualifier: Option<&str>) -> String {
        match qualifier.map(|qualifier| self.word(qualifier)) {
            Some(qualifier) => tr!(self.lang, "{name}（{qualifier}）", "{name} ({qualifier})"),
            None => name.to_owned(),
        }
    }

    pub fn area(&self, code: &str, name: &str) -> String {
        places::area_name(code, name, self.lang)
    }

    pub fn prefecture(&self, area_code: &str) -> Option<&'static str> {
        places::prefecture_of(area_code).map(|prefecture| prefecture.name(self.lang))
    }

    /// Areas grouped under their prefectures, since names repeat across the country.
    pub fn areas<'a>(&self, areas: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
        let groups = group(areas, |(code, _)| self.prefecture(code));
        let groups = groups.into_iter().map(|(prefecture, areas)| {
            let is_whole =
                matches!(areas[..], [(code, _)] if code.len() == 6 && code.ends_with("0000"));
            let names = self.list(areas.into_iter().map(|(code, name)| self.area(code, name)));
            prefecture.filter(|_| !is_whole).map(|it| format!("{it}: {names}")).unwrap_or(names)
        });
        join(groups, " / ")
    }

    pub fn full_time(&self, time: &Time) -> String {
        jst(time.timestamp(), "%Y-%m-%d %H:%M JST")
    }

    pub fn time(&self, time: Option<&Time>) -> String {
        time.map(|time| jst(time.timestamp(), "%m-%d %H:%M")).unwrap_or_default()
    }

    pub fn rough_time(&self, time: Option<&RoughTime>) -> String {
        let text = self.time(time.map(|time| &time.value));
        match time.and_then(|time| time.dubious.as_ref()) {
            Some(_) => tr!(self.lang, "{text}頃", "about {text}"),
            None => text,
        }
    }

    /// The value with its unit and qualifier, or why there is none.
    pub fn quantity(&self, quantity: Option<&Quantity>) -> String {
        let Some(Quantity { value, unit, condition, .. }) = quantity else { return String::new() };
        let Some(value) = value else {
            return self.word(condition.as_deref().unwrap_or("-")).into();
        };
        let text = join([self.word(value), self.unit(unit.as_deref())], " ");
        match (condition.as_deref(), self.lang) {
            (Some("約"), lang) => tr!(lang, "約{text}", "about {text}"),
            (Some(bound @ ("以上" | "以下" | "未満")), lang) => {
                join([&text, self.word(bound)], lang.pick("", " "))
            }
            (Some("有効"), _) => text,
            (condition, _) => self.qualified(&text, condition),
        }
    }

    /// Directions have a "unit" that only says they are written in kanji.
    pub fn unit<'a>(&self, unit: Option<&'a str>) -> &'a str {
        unit.filter(|unit| !unit.ends_with("漢字")).map_or("", |unit| self.word(unit))
    }
}

/// A list under a tag. The colour goes on the tag alone, since a list of cities can fill the screen.
pub fn tagged(tag: &str, tone: Tone, list: String) -> Vec<Cell> {
    let colon = if tag.is_empty() || list.is_empty() { "" } else { ":" };
    vec![Cell::new(format!("{tag}{colon}"), tone), Cell::plain(list)]
}

/// Joins the items that are not empty.
pub fn join(items: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> String {
    let mut text = String::new();
    for item in items.into_iter().filter(|item| !item.as_ref().is_empty()) {
        text.push_str(if text.is_empty() { "" } else { separator });
        text.push_str(item.as_ref());
    }
    text
}

/// Gathers items by key, in order of first appearance.
pub fn group<T, K: Clone + Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    let mut positions = HashMap::new();
    for item in items {
        let position = *positions.entry(key(&item)).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[position].1.push(item);
    }
    groups
}
