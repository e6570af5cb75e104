//! The one pass over the source that finds its elements and checks that it is well formed.
//!
//! Nearly all of a telegram is bare tags, such as `<Code>` and `</Code>`, which cost far less to
//! match in place than to read as events. Everything else is left to quick-xml.

use quick_xml::Reader;
use quick_xml::errors::IllFormedError;
use quick_xml::events::Event;
use quick_xml::parser::{ElementParser, Parser};

use super::{Element, resolve};
use crate::lang::{Phrase, phrase};
use crate::telegram::Error;
use crate::telegram::error::excerpt;
use crate::telegram::limits::{Limit, MAX_NESTING, MAX_NODES};

pub(super) struct Scan<'a> {
    source: &'a str,
    pub elements: Vec<Element>,
    /// Some element has references, CDATA or comments in it.
    pub has_markup: bool,
    /// The index and whole name of each element that is not yet closed.
    open: Vec<(usize, &'a str)>,
}

impl<'a> Scan<'a> {
    pub fn of(source: &'a str) -> Result<Self, Error> {
        // JMA's densest telegrams have an element for every 30 bytes or so.
        let mut elements = Vec::with_capacity((source.len() / 24).min(MAX_NODES) + 2);
        elements.push(Element::default());
        let mut scan = Self { source, elements, has_markup: false, open: Vec::with_capacity(16) };
        let (bytes, mut at) = (source.as_bytes(), 0);
        while let Some(length) = text_length(&bytes[at..]) {
            at += length;
            at = match bytes[at..] {
                [b'<', b'/', ..] => scan.end_tag(at)?,
                [b'&', ..] | [b'<', b'!' | b'?', ..] => scan.other_markup(at)?,
                _ => scan.start_tag(at)?,
            };
        }
        if scan.open.is_empty() && scan.elements.len() > 1 { Ok(scan) } else { Err(Error::CutOff) }
    }

    /// Takes the offset where the markup starts, and returns where it ends. So do `end_tag` and `other_markup`.
    fn start_tag(&mut self, at: usize) -> Result<usize, Error> {
        let (bytes, name) = (self.source.as_bytes(), at + 1);
        let letters = bytes[name..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let (mut local_name, mut attributes) = (name, name + letters);
        let (mut close, mut is_empty) = (attributes, false);
        if bytes.get(close) != Some(&b'>') {
            close = self.tag_close(close)?;
            is_empty = bytes[close - 1] == b'/';
            let inside = &bytes[name..close - usize::from(is_empty)];
            attributes = name + inside.iter().take_while(|it| !it.is_ascii_whitespace()).count();
            let colon = bytes[name..attributes].iter().rposition(|&byte| byte == b':');
            local_name += colon.map_or(0, |colon| colon + 1);
        }
        let (index, name) = (self.elements.len(), &self.source[name..attributes]);
        if self.open.is_empty() {
            check_root(name, index > 1)?;
        } else if self.open.len() == MAX_NESTING {
            return Err(Error::Limit(Limit::Nesting));
        } else if index > MAX_NODES {
            return Err(Error::Limit(Limit::Nodes));
        }
        if !is_empty {
            self.open.push((index, name));
        }
        let attributes_end = (close - usize::from(is_empty)) as u32;
        self.elements.push(Element {
            name: local_name as u32,
            attributes: attributes as u32,
            attributes_end,
            content_end: attributes_end + 1,
            next: index as u32 + 1,
        });
        Ok(close + 1)
    }

    fn end_tag(&mut self, at: usize) -> Result<usize, Error> {
        let Some((index, name)) = self.open.pop() else {
            self.tag_close(at)?;
            return Err(self.malformed(at, bad_tag()));
        };
        let past_name = self.source.as_bytes()[at + 2..].strip_prefix(name.as_bytes());
        let Some([b'>', rest @ ..]) = past_name.map(<[u8]>::trim_ascii_start) else {
            self.tag_close(at)?;
            let cause =
                phrase!("ここには </{}> が必要です", "</{}> belongs here", excerpt(name, 40));
            return Err(self.malformed(at, cause));
        };
        let next = self.elements.len();
        let element = &mut self.elements[index];
        element.next = next as u32;
        if next == index + 1 {
            element.content_end = at as u32;
        }
        Ok(self.source.len() - rest.len())
    }

    /// A reference, comment, CDATA section, declaration or processing instruction.
    fn other_markup(&mut self, at: usize) -> Result<usize, Error> {
        let rest = &self.source[at..];
        let mut reader = Reader::from_str(rest);
        let event = reader.read_event();
        let end = at + reader.buffer_position() as usize;
        match event {
            Ok(Event::GeneralRef(reference)) if resolve(&reference).is_none() => {
                let cause = phrase!(
                    "&{}; という参照はありません",
                    "unknown reference &{};",
                    excerpt(&reference, 40)
                );
                Err(self.malformed(end, cause))
            }
            Ok(Event::DocType(name)) if name.to_ascii_lowercase().starts_with("html") => {
                Err(web_page())
            }
            Ok(Event::DocType(_)) => Err(Error::Dtd),
            Ok(_) => {
                self.has_markup |= !self.open.is_empty();
                Ok(end)
            }
            Err(_) if !rest.contains('>') => Err(Error::CutOff),
            Err(quick_xml::Error::Syntax(_)) if end >= self.source.len() => Err(Error::CutOff),
            Err(quick_xml::Error::IllFormed(IllFormedError::UnclosedReference)) => {
                let cause =
                    Phrase::new("& は &amp; と書く必要があります", "& must be written as &amp;");
                Err(self.malformed(at, cause))
            }
            Err(_) => Err(self.malformed(at + reader.error_position() as usize, bad_tag())),
        }
    }

    /// Where the next `>` outside quotes is.
    fn tag_close(&self, from: usize) -> Result<usize, Error> {
        match ElementParser::default().feed(&self.source.as_bytes()[from..]) {
            Some(length) => Ok(from + length),
            None => Err(Error::CutOff),
        }
    }

    fn malformed(&self, at: usize, cause: Phrase) -> Error {
        let line = 1 + self.source.bytes().take(at).filter(|&byte| byte == b'\n').count();
        Error::Xml { line, cause }
    }
}

/// The bytes before the next markup, if there is any.
fn text_length(rest: &[u8]) -> Option<usize> {
    match rest {
        [b'<', ..] => Some(0),
        [b'\n', b'<', ..] => Some(1),
        _ => memchr::memchr2(b'<', b'&', rest),
    }
}

fn check_root(name: &str, is_second: bool) -> Result<(), Error> {
    match name.split_once(':').map_or(name, |(_, local)| local) {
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

fn bad_tag() -> Phrase {
    Phrase::new("タグの形か位置が正しくありません", "a tag is misshapen or out of place")
}
