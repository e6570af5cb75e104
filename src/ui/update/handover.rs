//! The page of changes: what it asks of the archive, and saving its report.

use crate::present::report::{Format, Request};
use crate::ui::app::{App, Outdated, Prompt};
use crate::ui::reader::Query;
use crate::ui::{ime, scope};

impl App {
    fn request(&self) -> Request {
        let scope = &self.scope.1;
        Request {
            places: scope.places.clone().unwrap_or_else(|| self.live.mine.clone().or_everywhere()),
            sites: self.settings.sites.clone(),
            since: scope.since,
            until: scope.until.or(self.past().map(|_| self.board_time())),
            drill: self.live.board.moment.drill,
            lang: self.lang,
        }
    }

    /// Reuses `last`, unless the request has changed, a telegram has arrived or 50 seconds have passed.
    pub(super) fn report_query(&self, last: Option<Query>) -> Query {
        let (request, revision) = (self.request(), self.live.last_seq);
        let is_current = |last: &Query| {
            matches!(last, Query::Report { request: same, now, revision: seen }
                if *same == request && *seen == revision && self.now.duration_since(*now).as_secs() < 50)
        };
        last.filter(is_current).unwrap_or(Query::Report { request, now: self.now, revision })
    }

    /// Returns the prompt again, with the error, if the text does not parse.
    pub(super) fn set_scope(&mut self, text: String) -> Option<Prompt> {
        match scope::parse(&text, self.lang) {
            Ok(scope) => self.scope = (text, scope),
            Err(error) => return Some(Prompt::Scope { text, error: Some(error) }),
        }
        self.overlays.last_mut().into_iter().for_each(|overlay| overlay.scroll = 0);
        self.outdate(Outdated::Overlay);
        None
    }

    /// Returns the prompt, if the key names no format.
    pub(super) fn save_report(&mut self, key: char) -> Option<Prompt> {
        let format = match ime::key_of(key) {
            't' => Format::Text,
            'm' => Format::Markdown,
            'c' => Format::Csv,
            'j' => Format::Json,
            _ => return Some(Prompt::SaveReport),
        };
        self.save(Query::SaveReport(self.request(), format));
        None
    }
}
