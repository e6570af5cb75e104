//! Filling an overlay from the board.

use crate::alarm::page as alarms;
use crate::document::{Block, Doc};
use crate::hazards::{Category, PlacePage};
use crate::present::layout::lay_out;
use crate::present::{health, place};
use crate::ui::app::App;
use crate::ui::draw::volcano;
use crate::ui::items::Item;
use crate::ui::overlay::{Overlay, Subject};
use crate::ui::reader::{Body, Query, QueryData};
use crate::ui::{items, keys};

impl Overlay {
    pub fn refresh(&mut self, app: &App, width: usize) {
        let (board, now, lang) = (app.board(), app.board_time(), app.lang);
        let place = self.subject.place();
        let written = place.as_ref().map(|it| PlacePage::new(&board.context, it, now, lang));
        self.wanted = match &self.subject {
            Subject::Place(_) => {
                written.as_ref().map(|page| Query::Details(place::sources(board, page)))
            }
            Subject::Volcano(volcano) => {
                Some(Query::Record { volcano: volcano.code.clone(), moment: board.moment })
            }
            Subject::Telegram(id, tab) => {
                Some(Query::Telegram { id: id.clone(), tab: *tab, width })
            }
            Subject::Changes => Some(app.report_query(self.wanted.take())),
            Subject::Sources | Subject::Alarms | Subject::Help => None,
        };
        if let Some(page) = &written {
            let mut rows = items::of_place(&app.views, page.place);
            // A volcano's ash is in its text, as a table.
            rows.retain(|item| {
                matches!(self.subject, Subject::Place(_)) || item.rows[0].category != Category::Ash
            });
            rows.extend(page.links.iter().copied().map(Item::of_link));
            self.rows.replace(rows);
        }
        let failure: Option<Doc> =
            self.reply().and_then(|reply| Some(vec![Block::Text(reply.as_ref().err()?.clone())]));
        let reply = self.reply().and_then(|reply| reply.as_ref().ok());
        self.lines = match (&self.subject, reply) {
            (Subject::Place(_), _) => {
                let details = match self.reply() {
                    Some(Ok(QueryData::Details(details))) => Some(Ok(details)),
                    Some(Err(cause)) => Some(Err(cause.as_str())),
                    _ => None,
                };
                let doc = written.map(|page| {
                    place::page(board, app.log(), &page, details, &|row| app.times.of(row))
                });
                lay_out(&doc.unwrap_or_default(), width)
            }
            (Subject::Volcano(volcano), _) => {
                // A chart of the past stays true while the next one is being read.
                let record = match self.loaded.as_ref().map(|(_, reply)| &**reply) {
                    Some(Ok(QueryData::Record(record))) => Ok(&record[..]),
                    _ => Err(failure.unwrap_or_default()),
                };
                volcano::page(app, &volcano.code, record, width)
            }
            (Subject::Telegram(..), Some(QueryData::Telegram(_, Body::Page(doc)))) => {
                lay_out(doc, width)
            }
            (Subject::Changes, Some(QueryData::Doc(doc))) => lay_out(doc, width),
            (Subject::Telegram(..) | Subject::Changes, _) => {
                lay_out(&failure.unwrap_or_default(), width)
            }
            (Subject::Sources, _) => {
                let troubles = app.troubles().into_iter().map(Block::Text);
                let log = app.log_file.map(|path| health::log_file(path, lang));
                let sources = health::page(&app.live.health, app.now, lang);
                lay_out(&Doc::from_iter(troubles.chain(log).chain(sources)), width)
            }
            (Subject::Alarms, _) => {
                lay_out(&alarms::page(&alarms::by_alarm(&app.notifications), app.now, lang), width)
            }
            (Subject::Help, _) => lay_out(&keys::help(lang), width),
        };
    }
}
