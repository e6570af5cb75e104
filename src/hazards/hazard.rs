//! The trait through which the board, the sources and the pages use a hazard.

use super::prelude::*;

pub trait Hazard {
    fn telegrams(&self) -> Telegrams;
    /// Extracts what the board needs from a telegram of the hazard. State comes from codes, never from prose.
    fn extract(&self, telegram: &Telegram) -> Option<Payload>;
    /// Adds the hazard's rows. Of two rows with the same key, the later one is kept.
    /// Set each row's `unconfirmed`, usually from [`BoardContext::unconfirmed_reason_of`].
    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>);
    /// Whether the absence of further rows is an all-clear, in `place` or else in the whole country.
    /// [`BoardContext::coverage_by_silence`] suits a hazard whose telegrams come only when something happens.
    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage;
    /// Writes the body of a telegram's page.
    fn page(&self, page: &mut Writer, telegram: &Telegram);

    /// The event or area of a telegram, read from the head alone, so that a cancellation without a body has it too.
    fn scope(&self, telegram: &Telegram) -> Text {
        telegram.head.event_id.clone().unwrap_or_default()
    }
    /// The words of the body by which the history search finds a telegram.
    fn search_words<'a>(&self, _telegram: &'a Telegram, _payload: &'a Payload) -> Vec<&'a str> {
        Vec::new()
    }
    /// True if a new or raised row, of any hazard, only repeats another row, so that no change is reported.
    fn is_repeat(&self, _row: &Row, _before: &Rows, _after: &Rows) -> bool {
        false
    }
    /// Describes the areas and kinds for which a category has no data in `places`.
    fn gaps(
        &self,
        _ctx: &BoardContext,
        _category: Category,
        _places: &Places,
        _lang: Lang,
    ) -> Vec<String> {
        Vec::new()
    }
    /// Writes a telegram's details for one city-level area, such as its timeline.
    fn area_detail(&self, _page: &mut Writer, _telegram: &Telegram, _area_code: &str) {}
    /// The risks that a telegram forecasts for one city-level area.
    fn risk_periods(&self, _telegram: &Telegram, _area_code: &str, _lang: Lang) -> Vec<RiskPeriod> {
        Vec::new()
    }
    /// Adds to a place's page the information that belongs to no row.
    fn place_page(&self, _page: &mut PlacePage<'_>) {}
}
