//! Walking the tree. An absent element acts as an empty one, so paths need no checks on the way.

use std::borrow::Cow;

use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use quick_xml::{Reader, XmlVersion};

use super::{Element, Tree, resolve};
use crate::lang::phrase;
use crate::telegram::error::excerpt;
use crate::telegram::limits::MAX_NODES;
use crate::telegram::{Str, Time};

/// A hostile file could otherwise cause a million notes.
const MAX_NOTES: usize = 20;

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    index: u32,
}

impl<'a> Node<'a> {
    pub(super) fn new(tree: &'a Tree<'a>, index: u32) -> Self {
        Self { tree, index }
    }

    fn element(self) -> &'a Element {
        &self.tree.elements[self.index as usize]
    }

    fn slice(self, start: u32, end: u32) -> &'a str {
        self.tree.source.get(start as usize..end as usize).unwrap_or_default()
    }

    pub fn exists(self) -> bool {
        self.index != 0
    }

    /// This element, if it has child elements.
    pub fn filled(self) -> Option<Self> {
        (self.element().next > self.index + 1).then_some(self)
    }

    pub fn name(self) -> &'a str {
        self.slice(self.element().name, self.element().attributes)
    }

    #[inline]
    pub fn is(self, name: &str) -> bool {
        let Element { name: start, attributes: end, .. } = *self.element();
        (end - start) as usize == name.len()
            && self.tree.source.as_bytes()[start as usize..].starts_with(name.as_bytes())
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (mut index, end) = (self.index + 1, self.element().next);
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Self { index, ..self })?;
            index = child.element().next;
            Some(child)
        })
    }

    #[inline]
    pub fn all(self, name: &'static str) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |child| child.is(name))
    }

    #[inline]
    pub fn child(self, name: &'static str) -> Self {
        self.all(name).next().unwrap_or(Self { index: 0, ..self })
    }

    pub fn wants_details(self) -> bool {
        self.tree.with_details
    }

    pub fn has_type(self, wanted: &str) -> bool {
        self.attribute("type").is_some_and(|it| it == wanted)
    }

    /// The first child of this name whose `type` attribute is `wanted`.
    pub fn typed(self, name: &'static str, wanted: &str) -> Self {
        self.all(name).find(|child| child.has_type(wanted)).unwrap_or(Self { index: 0, ..self })
    }

    /// [`Self::typed`], or failing that the first of any type.
    pub fn typed_or_first(self, name: &'static str, wanted: &str) -> Self {
        let typed = self.typed(name, wanted);
        if typed.exists() { typed } else { self.child(name) }
    }

    /// Reads each child of this name, except children that have no child elements.
    #[inline]
    pub fn list<T>(self, name: &'static str, read: impl FnMut(Self) -> Option<T>) -> Vec<T> {
        read_each(self.all(name).filter_map(Self::filled), read)
    }

    #[inline]
    fn content(self) -> Cow<'a, str> {
        let element = self.element();
        let raw = self.slice(element.attributes_end + 1, element.content_end);
        if self.tree.is_plain || memchr::memchr3(b'<', b'&', b'\r', raw.as_bytes()).is_none() {
            Cow::Borrowed(raw)
        } else {
            Cow::Owned(resolve_markup(raw))
        }
    }

    /// The element's own text as a code, name or number: trimmed, and `None` if empty.
    #[inline]
    pub fn value(self) -> Option<Str> {
        // Most of the fields that a reader asks for are absent.
        if self.exists() { non_empty(self.content().trim_ascii()) } else { None }
    }

    /// The element's own text with JMA's indents and line breaks; `None` if blank.
    pub fn own_prose(self) -> Option<Str> {
        let content = self.content();
        match content.trim_ascii() {
            "" => None,
            trimmed => Some(if self.tree.padded { trimmed.into() } else { content.into() }),
        }
    }

    #[inline]
    pub fn get(self, name: &'static str) -> Option<Str> {
        self.child(name).value()
    }

    #[inline]
    pub fn text(self, name: &'static str) -> Str {
        self.get(name).unwrap_or_default()
    }

    /// The prose of all children of this name, joined by line breaks.
    pub fn prose(self, name: &'static str) -> Option<Str> {
        self.all(name).filter_map(Self::own_prose).reduce(|all, next| all + "\n" + &next)
    }

    /// The values of all children of this name.
    pub fn values(self, name: &'static str) -> Vec<Str> {
        self.all(name).filter_map(Self::value).collect()
    }

    /// The words of a child's text, split at white space.
    pub fn words(self, name: &'static str) -> Vec<Str> {
        let text = self.text(name);
        let words = text.split_whitespace();
        if !self.charge(words.clone().count()) {
            return Vec::new();
        }
        words.map(Str::from).collect()
    }

    /// Charges memory, in units of about 128 bytes, against the telegram's limit. Needed for copies and
    /// split texts, which the count of elements does not bound. False once the telegram must be refused.
    pub fn charge(self, units: usize) -> bool {
        let charged = self.tree.charged.get().saturating_add(units);
        self.tree.charged.set(charged);
        charged <= MAX_NODES
    }

    /// The bytes of text in this element, or in its children.
    pub fn size(self) -> usize {
        let own = |node: Self| {
            node.element().content_end.saturating_sub(node.element().attributes_end) as usize
        };
        own(self) + self.children().map(own).sum::<usize>()
    }

    pub fn time(self, name: &'static str) -> Option<Time> {
        self.child(name).parsed(("日時", "a time"), Time::parse)
    }

    /// Parses the element's text. On failure, leaves a note that names what was expected.
    pub fn parsed<T>(
        self,
        (ja, en): (&str, &str),
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let content = self.content();
        let text = Some(content.trim_ascii()).filter(|text| !text.is_empty())?;
        let parsed = parse(text);
        if parsed.is_none() {
            let text = excerpt(text, 40);
            self.note(
                &format!("{text:?} は{ja}として読めません"),
                &format!("{text:?} is not {en}"),
            );
        }
        parsed
    }

    pub fn attribute(self, name: &str) -> Option<Str> {
        let [value] = self.attributes([name]);
        value
    }

    /// Several attributes in one pass.
    #[inline]
    pub fn attributes<const N: usize>(self, names: [&str; N]) -> [Option<Str>; N] {
        let mut values = [const { None }; N];
        let raw = self.slice(self.element().attributes, self.element().attributes_end);
        let note_malformed =
            || self.note("属性の書き方に誤りがあります", "an attribute is malformed");
        for attribute in Attributes::new(raw, 0).with_checks(false) {
            let Ok(attribute) = attribute else {
                note_malformed();
                break;
            };
            let Some(slot) = names.iter().position(|&name| name == attribute.key.into_inner())
            else {
                continue;
            };
            if !attribute.value.bytes().any(|byte| byte == b'&' || byte < b' ') {
                values[slot] = non_empty(attribute.value.trim_ascii());
            } else if let Ok(value) = attribute.normalized_value(XmlVersion::Explicit1_0) {
                values[slot] = non_empty(value.trim_ascii());
            } else {
                note_malformed();
            }
        }
        values
    }

    /// All but the namespace declarations.
    #[cfg(test)]
    pub fn every_attribute(self) -> Vec<(String, String)> {
        let raw = self.slice(self.element().attributes, self.element().attributes_end);
        let attributes = Attributes::new(raw, 0).map(Result::unwrap);
        let plain = attributes.filter(|attribute| attribute.key.as_namespace_binding().is_none());
        plain.map(|a| (a.key.into_inner().to_owned(), a.value.into_owned())).collect()
    }

    /// Adds to `Telegram::notes` that this element, or part of it, is left out.
    pub fn note(self, ja: &str, en: &str) {
        let mut notes = self.tree.notes.borrow_mut();
        if notes.len() < MAX_NOTES {
            let note = phrase!("{}: {ja}", "{}: {en}", excerpt(self.name(), 40));
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
}

/// Counts first, so that the vector never grows and has no spare room.
#[inline]
pub fn read_each<'a, T>(
    nodes: impl Iterator<Item = Node<'a>> + Clone,
    read: impl FnMut(Node<'a>) -> Option<T>,
) -> Vec<T> {
    let mut list = Vec::with_capacity(nodes.clone().count());
    list.extend(nodes.filter_map(read));
    list
}

#[inline]
fn non_empty(text: &str) -> Option<Str> {
    (!text.is_empty()).then(|| text.into())
}

/// Resolves references, CDATA and line ends in content that the scan has found well formed.
#[cold]
fn resolve_markup(raw: &str) -> String {
    let mut reader = Reader::from_str(raw);
    let mut text = String::with_capacity(raw.len());
    loop {
        match reader.read_event() {
            Ok(Event::Text(part)) => text.push_str(&part.xml10_content()),
            Ok(Event::CData(part)) => text.push_str(&part.xml10_content()),
            Ok(Event::GeneralRef(reference)) => text.extend(resolve(&reference)),
            Ok(Event::Eof) | Err(_) => return text,
            Ok(_) => {}
        }
    }
}
