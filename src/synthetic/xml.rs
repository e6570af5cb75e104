//! A small XML builder, and the elements that all of JMA's formats share.

use jiff::{SignedDuration, Timestamp};
use quick_xml::escape::escape;

use super::Named;
use crate::places;
use crate::time::rfc3339;

pub const CITY_CODES: &str = "気象・地震・火山情報／市町村等";
pub const FORECAST_CODES: &str = "気象情報／府県予報区・細分区域等";

#[derive(Clone, Debug)]
pub struct Node {
    tag: &'static str,
    attributes: Vec<(&'static str, String)>,
    text: String,
    children: Vec<Node>,
}

pub fn node(tag: &'static str, children: impl IntoIterator<Item = Node>) -> Node {
    leaf(tag, "").and(children)
}

pub fn leaf(tag: &'static str, text: impl ToString) -> Node {
    Node { tag, attributes: Vec::new(), text: text.to_string(), children: Vec::new() }
}

impl Node {
    pub fn and(mut self, children: impl IntoIterator<Item = Node>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn attr(mut self, name: &'static str, value: impl ToString) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    pub fn typed(self, kind: impl ToString) -> Self {
        self.attr("type", kind)
    }

    /// One element a line and no indentation, as JMA sends it.
    pub fn write(&self, out: &mut String) {
        out.extend(["<", self.tag]);
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\"", &escape(value.as_str()), "\""]);
        }
        if self.text.is_empty() && self.children.is_empty() {
            return out.push_str("/>\n");
        }
        out.extend([
            if self.children.is_empty() { ">" } else { ">\n" },
            &escape(self.text.as_str()),
        ]);
        self.children.iter().for_each(|child| child.write(out));
        out.extend(["</", self.tag, ">\n"]);
    }
}

pub fn named(tag: &'static str, (code, name): Named) -> Node {
    node(tag, [leaf("Name", name), leaf("Code", code)])
}

pub fn time(tag: &'static str, at: Timestamp) -> Node {
    leaf(tag, rfc3339(at))
}

pub fn measured(tag: &'static str, kind: &str, value: impl ToString, unit: &str) -> Node {
    leaf(tag, value).typed(kind).attr("unit", unit)
}

pub fn areas(code_type: &str, areas: impl IntoIterator<Item = Node>) -> Node {
    node("Areas", areas).attr("codeType", code_type)
}

/// A municipality as volcano telegrams name it: the prefecture's name, then the municipality's.
pub fn municipality(code: &str) -> Node {
    let name = places::municipality_of(code).map(|city| [city.prefecture.ja, city.ja].concat());
    named("Area", (code, name.as_deref().unwrap_or("未知の町")))
}

pub fn municipalities<'a>(codes: impl IntoIterator<Item = &'a str>) -> Node {
    areas(CITY_CODES, codes.into_iter().map(municipality))
}

/// JMA's prose has its numbers in full width.
pub fn full_width(text: impl ToString) -> String {
    let widen = |c: char| match c {
        '0'..='9' | '.' => char::from_u32(u32::from(c) + 0xfee0).unwrap_or(c),
        _ => c,
    };
    text.to_string().chars().map(widen).collect()
}

pub fn hours(count: usize) -> SignedDuration {
    SignedDuration::from_hours(count as i64)
}

/// Rounds down to a multiple of `period_hours` in JST. The period must divide JST's offset of nine hours.
pub fn floor(at: Timestamp, period_hours: i64) -> Timestamp {
    let period = period_hours * 3600;
    Timestamp::from_second(at.as_second().div_euclid(period) * period).unwrap_or(at)
}
