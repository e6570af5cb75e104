//! A page opened over the lists: a place, a volcano, a telegram, the sources or the help.

use std::sync::Arc;

use super::items;
use super::list::Listing;
use super::reader::{Body, Query, QueryData, Tab};
use crate::archive::Entry;
use crate::board::Board;
use crate::document::words;
use crate::hazards::{CodeName, Id};
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::present::layout::{Line, Span};

#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Place(Place),
    Volcano(CodeName),
    Telegram(Id, Tab),
    Changes,
    Sources,
    Alarms,
    Help,
}

impl Subject {
    pub fn of_place(place: Place, board: &Board) -> Self {
        match (&place, board.context.volcanoes.get(place.code())) {
            (_, Some(volcano)) => Self::Volcano(volcano.volcano.clone()),
            (Place::Volcano(volcano), None) => {
                Self::Volcano(CodeName::new(volcano.code, volcano.ja))
            }
            _ => Self::Place(place),
        }
    }

    pub fn place(&self) -> Option<Place> {
        match self {
            Self::Place(place) => Some(place.clone()),
            Self::Volcano(volcano) => Some(items::volcano_place(&volcano.code)),
            _ => None,
        }
    }
}

pub struct Overlay {
    pub subject: Subject,
    /// The rows in force, above the text.
    pub rows: Listing,
    pub lines: Vec<Line>,
    pub scroll: usize,
    /// The query whose reply the overlay needs now.
    pub wanted: Option<Query>,
    pub loaded: Option<(Query, Arc<Result<QueryData, String>>)>,
}

impl Overlay {
    pub fn new(subject: Subject) -> Self {
        Self {
            subject,
            rows: Listing::default(),
            lines: Vec::new(),
            scroll: 0,
            wanted: None,
            loaded: None,
        }
    }

    pub fn query(&self) -> Option<Query> {
        self.wanted
            .clone()
            .filter(|wanted| self.loaded.as_ref().is_none_or(|(query, _)| query != wanted))
    }

    pub fn load(&mut self, query: &Query, reply: &Arc<Result<QueryData, String>>) {
        if self.wanted.as_ref().is_some_and(|wanted| query.can_substitute(wanted)) {
            self.loaded = Some((query.clone(), reply.clone()));
        }
    }

    /// The reply to the current query only. An older reply could describe a warning that has since changed.
    pub fn reply(&self) -> Option<&Result<QueryData, String>> {
        self.loaded
            .as_ref()
            .filter(|(query, _)| self.wanted.as_ref().is_some_and(|it| query.can_substitute(it)))
            .map(|(_, reply)| &**reply)
    }

    pub fn entry(&self) -> Option<&Entry> {
        match &*self.loaded.as_ref()?.1 {
            Ok(QueryData::Telegram(entry, _)) => Some(entry),
            _ => None,
        }
    }

    /// Whether a place has no row, though it may have links.
    pub fn is_without_rows(&self) -> bool {
        self.rows.items.iter().all(|item| item.rows.is_empty())
    }

    pub fn is_loading(&self) -> bool {
        self.query().is_some()
    }

    pub fn line_count(&self) -> usize {
        match self.reply() {
            Some(Ok(QueryData::Telegram(_, Body::Raw(_, lines)))) => lines.len(),
            _ => self.lines.len(),
        }
    }

    pub fn scroll_by(&mut self, lines: isize) {
        self.scroll = self.scroll.saturating_add_signed(lines).min(self.line_count());
    }

    pub fn line(&self, index: usize) -> Option<Line> {
        match self.reply() {
            Some(Ok(QueryData::Telegram(_, Body::Raw(text, lines)))) => {
                Some(vec![Span::plain(&text[lines.get(index)?.clone()])])
            }
            _ => self.lines.get(index).cloned(),
        }
    }

    pub fn title(&self, board: &Board, lang: Lang) -> String {
        match &self.subject {
            Subject::Place(place) => place_label(place, board, lang),
            Subject::Volcano(volcano) => words::volcano(volcano, lang),
            Subject::Telegram(..) => {
                self.entry().map(|entry| entry.type_code.clone()).unwrap_or_default()
            }
            Subject::Changes => tr!(lang, "経過と引継ぎ", "Changes and handover"),
            Subject::Sources => tr!(lang, "受信元", "Sources"),
            Subject::Alarms => tr!(lang, "アラームの記録", "Alarms"),
            Subject::Help => tr!(lang, "ヘルプ", "Help"),
        }
    }
}

/// A place that the tables lack is labelled with the name in its telegram.
pub fn place_label(place: &Place, board: &Board, lang: Lang) -> String {
    let unlisted = matches!(place, Place::Area(_)).then(|| board.unlisted_places());
    let named = unlisted.into_iter().flatten().find(|pair| pair.code == place.code());
    named.map_or_else(|| place.label(lang), |pair| words::area(pair, lang))
}
