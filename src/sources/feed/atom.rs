//! Reading an Atom feed.

use jiff::Timestamp;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::lang::{Phrase, phrase};
use crate::sources::completeness::{is_web_page, web_page};

/// JMA's longest feed has about 9,500 entries.
const MAX_ENTRIES: usize = 50_000;
const MAX_DEPTH: usize = 64;
/// For a title, a time or a link, in bytes.
const MAX_FIELD: usize = 2048;

#[derive(Debug, Default, PartialEq)]
pub struct AtomFeed {
    pub updated: Option<Timestamp>,
    pub entries: Vec<AtomEntry>,
}

#[derive(Debug, Default, PartialEq)]
pub struct AtomEntry {
    pub title: String,
    pub updated: Option<Timestamp>,
    /// As written, so perhaps relative.
    pub link: Option<String>,
}

/// Reads a whole feed, or says why the bytes are not one. Entities of a DTD are never expanded.
pub fn parse_feed(bytes: &[u8]) -> Result<AtomFeed, Phrase> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    parse(&text).map_err(|cause| if is_web_page(bytes) { web_page() } else { cause })
}

fn parse(text: &str) -> Result<AtomFeed, Phrase> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut feed, mut depth) = (AtomFeed::default(), 0);
    let mut entry: Option<AtomEntry> = None;
    // The text of the title or time being read.
    let mut field: Option<String> = None;
    loop {
        let event = reader.read_event().map_err(|_| {
            Phrase::new(
                "フィードが途中で切れているか、壊れています",
                "the feed is cut off or broken",
            )
        })?;
        match event {
            Event::Start(tag) => {
                depth += 1;
                match (depth, tag.local_name().as_ref(), &mut entry) {
                    (1, "feed", _) => {}
                    (1, ..) => return Err(no_feed()),
                    (2, "entry", _) => entry = Some(AtomEntry::default()),
                    (2, "updated", _) | (3, "title" | "updated", Some(_)) => {
                        field = Some(String::new())
                    }
                    (3, "link", Some(entry)) => read_link(&tag, entry),
                    (MAX_DEPTH.., ..) => {
                        return Err(Phrase::new(
                            "フィードの入れ子が深すぎます",
                            "the feed is nested too deeply",
                        ));
                    }
                    _ => {}
                }
            }
            Event::End(tag) => {
                let mut text = || field.take().unwrap_or_default().trim().to_owned();
                match (depth, tag.local_name().as_ref(), &mut entry) {
                    (..=1, ..) => return Ok(feed),
                    (2, "entry", _) if feed.entries.len() == MAX_ENTRIES => {
                        return Err(phrase!(
                            "フィードが上限の {MAX_ENTRIES}件を超えています",
                            "the feed is over the limit of {MAX_ENTRIES} entries"
                        ));
                    }
                    (2, "entry", _) => feed.entries.extend(entry.take()),
                    (2, "updated", _) => feed.updated = text().parse().ok(),
                    (3, "title", Some(entry)) => entry.title = text(),
                    (3, "updated", Some(entry)) => entry.updated = text().parse().ok(),
                    _ => {}
                }
                depth -= 1;
            }
            Event::Text(text) if field.is_some() => append(&mut field, &text.xml10_content()),
            Event::CData(text) if field.is_some() => append(&mut field, &text.xml10_content()),
            Event::GeneralRef(name) if field.is_some() => append(&mut field, &resolve(&name)),
            Event::Eof if depth == 0 => return Err(no_feed()),
            Event::Eof => {
                return Err(Phrase::new("フィードが途中で切れています", "the feed is cut off"));
            }
            _ => {}
        }
    }
}

fn no_feed() -> Phrase {
    Phrase::new("応答が Atom フィードではありません", "the reply is not an Atom feed")
}

fn append(field: &mut Option<String>, text: &str) {
    if let Some(field) = field.as_mut().filter(|field| field.len() + text.len() <= MAX_FIELD) {
        field.push_str(text);
    }
}

fn resolve(reference: &BytesRef) -> String {
    match reference.resolve_char_ref() {
        Ok(Some(character)) => character.into(),
        _ => resolve_xml_entity(&reference.xml10_content()).unwrap_or("\u{fffd}").into(),
    }
}

/// Takes the link to the entry's own document, or else to its enclosure.
fn read_link(tag: &BytesStart, entry: &mut AtomEntry) {
    let attribute = |name: &str| {
        let mut attributes = tag.attributes();
        // The check for repeated names takes quadratic time.
        let found =
            attributes.with_checks(false).map_while(Result::ok).find(|a| a.key.as_ref() == name)?;
        let value = found.normalized_value(XmlVersion::Implicit1_0).ok()?;
        (value.len() <= MAX_FIELD).then(|| value.trim().to_owned())
    };
    let is_xml = attribute("type").is_some_and(|kind| kind.ends_with("/xml"));
    let is_document = matches!(attribute("rel").as_deref(), None | Some("alternate" | "enclosure"));
    if is_document && (entry.link.is_none() || is_xml) {
        entry.link = attribute("href").or(entry.link.take());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FEED: &str = r#"<?xml version="1.0"?>
        <a:feed xmlns:a="http://www.w3.org/2005/Atom">
          <a:title>feed</a:title><a:updated>2026-08-13T20:00:00+09:00</a:updated>
          <a:entry>
            <a:title> &#x5674;火<![CDATA[速報]]> &amp; </a:title>
            <a:updated>2026-08-13T10:59:00Z</a:updated>
            <a:source><a:title>other</a:title><a:link href="wrong"/></a:source>
            <a:link rel="self" href="wrong"/>
            <a:link type="text/html" href="page"/>
            <a:link type="application/xml" href="get?a=1&amp;b=2"/>
          </a:entry>
          <a:entry><a:updated>yesterday</a:updated></a:entry>
        </a:feed>"#;

    #[test]
    fn entries_are_read_whatever_their_spelling() {
        let first = AtomEntry {
            title: "噴火速報 &".into(),
            updated: "2026-08-13T10:59:00Z".parse().ok(),
            link: Some("get?a=1&b=2".into()),
        };
        let updated = "2026-08-13T11:00:00Z".parse().ok();
        let expected = Ok(AtomFeed { updated, entries: vec![first, AtomEntry::default()] });
        assert_eq!(parse_feed(FEED.as_bytes()), expected);
        assert_eq!(parse_feed(format!("\u{feff}{FEED}").as_bytes()), expected);
    }

    #[test]
    fn a_feed_cut_anywhere_is_an_error() {
        for length in 0..FEED.len() {
            assert!(parse_feed(&FEED.as_bytes()[..length]).is_err(), "{length}");
        }
    }

    #[test]
    fn limits_and_foreign_pages_are_named() {
        for (text, cause) in [
            ("<!DOCTYPE html><html><p>blocked".into(), "web page"),
            ("<rss></rss>".into(), "not an Atom feed"),
            (format!("<feed>{}", "<a>".repeat(100)), "nested"),
            (format!("<feed>{}</feed>", "<entry/>".repeat(MAX_ENTRIES + 1)), "50000 entries"),
        ] {
            assert!(parse_feed(text.as_bytes()).unwrap_err().contains(cause), "{cause}");
        }
    }

    #[test]
    fn entities_of_a_dtd_stay_unexpanded() {
        let text = r#"<!DOCTYPE feed [<!ENTITY a "expanded">]>
            <feed><entry><title>&a;</title><link href="&a;"/></entry></feed>"#;
        let expected = AtomEntry { title: "\u{fffd}".into(), ..AtomEntry::default() };
        assert_eq!(parse_feed(text.as_bytes()).unwrap().entries, [expected]);
    }
}
