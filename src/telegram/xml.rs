//! XML as a flat list of elements that point into the source.

mod node;
mod scan;

use std::cell::{Cell, RefCell};

use quick_xml::events::BytesRef;

pub use node::{Node, read_each};

use super::Error;
use super::limits::{Limit, MAX_NODES};
use crate::lang::Phrase;
use scan::Scan;

/// An element, as offsets into the source. Its descendants follow it in the list.
#[derive(Clone, Copy, Default)]
struct Element {
    /// Where the name starts, past any prefix: JMA's local names are unambiguous.
    name: u32,
    attributes: u32,
    attributes_end: u32,
    content_end: u32,
    /// The index after the element's last descendant.
    next: u32,
}

pub struct Tree<'a> {
    source: &'a str,
    /// Index 0 is an empty element that stands for any absent element. Index 1 is the root.
    elements: Vec<Element>,
    /// The source has no references, CDATA, comments or carriage returns, so no text needs resolving.
    is_plain: bool,
    /// A formatter has put white space around every text, so prose must be trimmed too.
    padded: bool,
    /// False if the reader needs no details of each warning.
    pub with_details: bool,
    notes: RefCell<Vec<Phrase>>,
    /// See [`Node::charge`].
    charged: Cell<usize>,
}

impl<'a> Tree<'a> {
    /// `source` is within the size limit, so its offsets fit in 32 bits.
    pub fn parse(source: &'a str) -> Result<Self, Error> {
        let Scan { elements, has_markup, .. } = Scan::of(source)?;
        let mut tree = Self {
            source,
            elements,
            is_plain: !has_markup && memchr::memchr(b'\r', source.as_bytes()).is_none(),
            padded: false,
            with_details: true,
            notes: RefCell::default(),
            charged: Cell::new(0),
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
        if self.charged.get() > MAX_NODES {
            return Err(Error::Limit(Limit::Nodes));
        }
        Ok(self.notes.into_inner())
    }
}

/// A character reference or one of XML's five entities; no other is ever expanded.
fn resolve(reference: &BytesRef) -> Option<char> {
    match reference.resolve_char_ref().ok()? {
        Some(character) => Some(character),
        None => quick_xml::escape::resolve_xml_entity(reference)?.chars().next(),
    }
}
