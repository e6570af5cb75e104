//! One pass of quick-xml into a flat list of elements that point into the source.

mod node;

use std::cell::{Cell, RefCell};
use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::events::{BytesRef, BytesStart, Event};

pub use node::Node;

use super::Error;
use super::error::{excerpt, xml_fault};
use super::limits::{Limit, MAX_NESTING, MAX_NODES};
use crate::lang::{Phrase, phrase};

/// An element, as offsets into the source. Its descendants follow it in the list.
#[derive(Clone, Copy, Default)]
struct Element {
    /// Where the name starts, past any prefix: JMA's local names are unambiguous.
    name: u32,
    attributes: u32,
    attributes_end: u32,
    content_end: u32,
    /// The index after its last descendant.
    next: u32,
    /// The content has references, CDATA or comments, so it is not its own text.
    has_markup: bool,
}

pub struct Tree<'a> {
    source: &'a str,
    /// The first is an empty element that stands for every absent one; the root is second.
    elements: Vec<Element>,
    has_carriage_returns: bool,
    /// A formatter has put white space around every text, so that around prose is not JMA's.
    padded: bool,
    notes: RefCell<Vec<Phrase>>,
    /// See [`Node::spend`].
    spent: Cell<usize>,
}

impl<'a> Tree<'a> {
    /// `source` is within the size limit, so its offsets fit in 32 bits.
    pub fn parse(source: &'a str) -> Result<Self, Error> {
        let mut tree = Self {
            source,
            elements: read_elements(source)?,
            has_carriage_returns: memchr::memchr(b'\r', source.as_bytes()).is_some(),
            padded: false,
            notes: RefCell::default(),
            spent: Cell::new(0),
        };
        let title = tree.root().child("Control").prose("Title");
        tree.padded = title.is_some_and(|title| title.starts_with(char::is_whitespace));
        Ok(tree)
    }

    pub fn root(&self) -> Node<'_> {
        Node::new(self, 1)
    }

    /// The notes left while the tree was read.
    pub fn finish(self) -> Result<Vec<Phrase>, Error> {
        if self.spent.get() > MAX_NODES {
            return Err(Error::Limit(Limit::Nodes));
        }
        Ok(self.notes.into_inner())
    }
}

fn read_elements(source: &str) -> Result<Vec<Element>, Error> {
    let mut reader = Reader::from_str(source);
    let mut elements = Vec::with_capacity((source.len() / 32).min(MAX_NODES) + 2);
    elements.push(Element::default());
    let mut open: Vec<usize> = Vec::with_capacity(MAX_NESTING);
    loop {
        let event = reader.read_event();
        let position = reader.buffer_position() as usize;
        let mut has_markup = false;
        match event {
            Ok(Event::Start(ref tag) | Event::Empty(ref tag)) => {
                if open.is_empty() {
                    check_root(tag, elements.len() > 1)?;
                } else if open.len() == MAX_NESTING {
                    return Err(Error::Limit(Limit::Nesting));
                } else if elements.len() > MAX_NODES {
                    return Err(Error::Limit(Limit::Nodes));
                }
                let is_empty = matches!(event, Ok(Event::Empty(_)));
                if !is_empty {
                    open.push(elements.len());
                    skip_text(&mut reader);
                }
                let tag_end = position - 1 - usize::from(is_empty);
                let attributes = tag_end - tag.attributes_raw().len();
                elements.push(Element {
                    name: (attributes - local_name_length(tag)) as u32,
                    attributes: attributes as u32,
                    attributes_end: tag_end as u32,
                    content_end: tag_end as u32 + 1,
                    next: elements.len() as u32 + 1,
                    has_markup: false,
                });
            }
            Ok(Event::End(_)) => {
                skip_text(&mut reader);
                let next = elements.len() as u32;
                if let Some(index) = open.pop() {
                    let element = &mut elements[index];
                    element.next = next;
                    if next as usize == index + 1 {
                        let before = &source.as_bytes()[..position];
                        let end_tag = before.iter().rposition(|&byte| byte == b'<');
                        element.content_end = end_tag.map_or(element.content_end, |at| at as u32);
                    }
                }
            }
            Ok(Event::Text(_) | Event::Decl(_)) => {}
            Ok(Event::GeneralRef(reference)) if resolve(&reference).is_none() => {
                let cause = phrase!(
                    "&{}; という参照はありません",
                    "unknown reference &{};",
                    excerpt(&reference, 40)
                );
                return Err(malformed(source, position, cause));
            }
            Ok(Event::GeneralRef(_) | Event::CData(_) | Event::Comment(_) | Event::PI(_)) => {
                has_markup = true;
            }
            Ok(Event::DocType(name)) if name.to_ascii_lowercase().starts_with("html") => {
                return Err(web_page());
            }
            Ok(Event::DocType(_)) => return Err(Error::Dtd),
            Ok(Event::Eof) if open.is_empty() && elements.len() > 1 => return Ok(elements),
            Ok(Event::Eof) => return Err(Error::CutOff),
            Err(error) => {
                let at = reader.error_position() as usize;
                let rest = source.as_bytes().get(at..).unwrap_or_default();
                let runs_out = !rest.contains(&b'>')
                    || matches!(error, quick_xml::Error::Syntax(_)) && position >= source.len();
                let cause = xml_fault(&error);
                return Err(if runs_out { Error::CutOff } else { malformed(source, at, cause) });
            }
        }
        if has_markup && let Some(&index) = open.last() {
            elements[index].has_markup = true;
        }
    }
}

/// Text is taken from the source between the tags when it is wanted. An event for it would only
/// have quick-xml validate its UTF-8 a second time.
fn skip_text(reader: &mut Reader<&[u8]>) {
    let length = match *reader.get_ref() {
        [b'\n', b'<', ..] => 1,
        rest => memchr::memchr2(b'<', b'&', rest).unwrap_or(0),
    };
    reader.stream().consume(length);
}

fn local_name_length(tag: &BytesStart) -> usize {
    let name = tag.name().into_inner().as_bytes();
    name.iter().rev().position(|&byte| byte == b':').unwrap_or(name.len())
}

fn check_root(tag: &BytesStart, is_second: bool) -> Result<(), Error> {
    match tag.local_name().into_inner() {
        _ if is_second => Err(Error::not_telegram(
            "XML 文書が複数入っています。1つずつのファイルに分けてください",
            "it holds several XML documents; give each its own file",
        )),
        "Report" => Ok(()),
        "feed" => Err(Error::AtomFeed),
        "html" | "HTML" => Err(web_page()),
        name => Err(Error::NotTelegram(phrase!(
            "XML のルート要素が <Report> ではなく <{}> です",
            "it is XML whose root is <{}>, not <Report>",
            excerpt(name, 40)
        ))),
    }
}

fn web_page() -> Error {
    Error::not_telegram("ウェブページです", "it is a web page")
}

fn malformed(source: &str, position: usize, cause: Phrase) -> Error {
    let line = 1 + source.bytes().take(position).filter(|&byte| byte == b'\n').count();
    Error::Xml { line, cause }
}

/// A character reference or one of XML's five entities; no other is ever expanded.
fn resolve(reference: &BytesRef) -> Option<char> {
    match reference.resolve_char_ref().ok()? {
        Some(character) => Some(character),
        None => quick_xml::escape::resolve_xml_entity(reference)?.chars().next(),
    }
}
