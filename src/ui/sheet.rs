//! A page opened over the lists: a place, a volcano, a telegram, the sources or the help.

use std::sync::Arc;

use super::app::App;
use super::items;
use super::keys;
use super::list::Listing;
use super::reader::{Body, Query, Reply, Tab};
use crate::archive::Entry;
use crate::board::Board;
use crate::digest::{Id, Pair};
use crate::lang::{Lang, tr};
use crate::places::Place;
use crate::present::doc::{Block, Doc};
use crate::present::layout::{Line, Span, lay_out};
use crate::present::{self, chart, health, words};

#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Place(Place),
    Volcano(Pair),
    Telegram(Id, Tab),
    Sources,
    Help,
}

impl Subject {
    pub fn of_place(place: Place, board: &Board) -> Self {
        match (&place, board.volcanoes.get(place.code())) {
            (_, Some(volcano)) => Self::Volcano(volcano.volcano.clone()),
            (Place::Volcano(volcano), None) => Self::Volcano(Pair::new(volcano.code, volcano.ja)),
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

pub struct Sheet {
    pub subject: Subject,
    /// The rows in force, above the text.
    pub rows: Listing,
    pub lines: Vec<Line>,
    pub scroll: usize,
    /// What it needs from the archive now.
    wanted: Option<Query>,
    loaded: Option<(Query, Arc<Result<Reply, String>>)>,
}

impl Sheet {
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

    pub fn load(&mut self, query: &Query, reply: &Arc<Result<Reply, String>>) {
        if self.wanted.as_ref() == Some(query) {
            self.loaded = Some((query.clone(), reply.clone()));
        }
    }

    /// Only the answer to the present question: an older one could describe a warning that has since changed.
    fn reply(&self) -> Option<&Result<Reply, String>> {
        self.loaded
            .as_ref()
            .filter(|(query, _)| Some(query) == self.wanted.as_ref())
            .map(|(_, reply)| &**reply)
    }

    pub fn entry(&self) -> Option<&Entry> {
        match &*self.loaded.as_ref()?.1 {
            Ok(Reply::Telegram(entry, _)) => Some(entry),
            _ => None,
        }
    }

    pub fn is_loading(&self) -> bool {
        self.query().is_some()
    }

    pub fn line_count(&self) -> usize {
        match self.reply() {
            Some(Ok(Reply::Telegram(_, Body::Raw(_, lines)))) => lines.len(),
            _ => self.lines.len(),
        }
    }

    pub fn line(&self, index: usize) -> Option<Line> {
        match self.reply() {
            Some(Ok(Reply::Telegram(_, Body::Raw(text, lines)))) => {
                Some(vec![Span::plain(&text[lines.get(index)?.clone()])])
            }
            _ => self.lines.get(index).cloned(),
        }
    }

    pub fn title(&self, app: &App) -> String {
        let lang = app.lang;
        match &self.subject {
            Subject::Place(place) => place_label(place, app.board(), lang),
            Subject::Volcano(volcano) => words::volcano(volcano, lang),
            Subject::Telegram(..) => {
                self.entry().map(|entry| entry.type_code.clone()).unwrap_or_default()
            }
            Subject::Sources => tr!(lang, "受信元", "Sources"),
            Subject::Help => tr!(lang, "ヘルプ", "Help"),
        }
    }

    /// Brings its rows and text up to date with the board.
    pub fn refresh(&mut self, app: &App, width: usize) {
        let (board, now, lang) = (app.board(), app.board_time(), app.lang);
        self.wanted = match &self.subject {
            Subject::Place(place) => Some(Query::Details(present::place::sources(board, place))),
            Subject::Volcano(volcano) => {
                Some(Query::Record { volcano: volcano.code.clone(), moment: board.moment })
            }
            Subject::Telegram(id, tab) => {
                Some(Query::Telegram { id: id.clone(), tab: *tab, width })
            }
            Subject::Sources | Subject::Help => None,
        };
        if let Some(place) = self.subject.place() {
            let mut rows = items::of_place(&app.shown, &place);
            // A volcano's ash is in its text, as a table.
            rows.retain(|item| {
                matches!(self.subject, Subject::Place(_))
                    || item.rows[0].row.list() != crate::board::List::Ash
            });
            self.rows.replace(rows);
        }
        let failure: Option<Doc> =
            self.reply().and_then(|reply| Some(vec![Block::Text(reply.as_ref().err()?.clone())]));
        let reply = self.reply().and_then(|reply| reply.as_ref().ok());
        self.lines = match (&self.subject, reply) {
            (Subject::Place(place), _) => {
                let details =
                    if let Some(Reply::Doc(doc)) = reply { Some(doc) } else { failure.as_ref() };
                lay_out(&present::place::page(board, app.log(), place, details, now, lang), width)
            }
            (Subject::Volcano(volcano), _) => {
                let (state, text) = present::volcano::page(board, &volcano.code, now, lang);
                // A chart of the past stays true while the next one is being read.
                let charts = match self.loaded.as_ref().map(|(_, reply)| &**reply) {
                    Some(Ok(Reply::Record(record))) => {
                        chart::volcano(record, &volcano.code, now, width, lang)
                    }
                    _ => lay_out(&failure.unwrap_or_default(), width),
                };
                [lay_out(&state, width), charts, vec![Line::new()], lay_out(&text, width)].concat()
            }
            (Subject::Telegram(..), Some(Reply::Telegram(_, Body::Page(doc)))) => {
                lay_out(doc, width)
            }
            (Subject::Telegram(..), _) => lay_out(&failure.unwrap_or_default(), width),
            (Subject::Sources, _) => {
                let troubles = app.troubles().into_iter().map(Block::Text);
                lay_out(
                    &troubles
                        .chain(health::page(&app.live.sources, app.now, lang))
                        .collect::<Doc>(),
                    width,
                )
            }
            (Subject::Help, _) => lay_out(&keys::help(lang), width),
        };
    }
}

/// A place that the tables lack goes under its telegram's name.
pub fn place_label(place: &Place, board: &Board, lang: Lang) -> String {
    let unlisted = matches!(place, Place::Area(_)).then(|| board.unlisted_places());
    let named = unlisted.into_iter().flatten().find(|pair| pair.code == place.code());
    named.map_or_else(|| place.label(lang), |pair| words::area(pair, lang))
}
