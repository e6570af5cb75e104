//! What the hazards put on a place's page.

use super::prelude::*;

/// A place's page while the hazards write it.
pub struct PlacePage<'a> {
    pub context: &'a BoardContext,
    pub place: &'a Place,
    pub now: Timestamp,
    pub lang: Lang,
    /// `opening` goes before the rows' sections, and `body` after them.
    pub opening: Doc,
    pub body: Doc,
    /// Why the place's outlook may be out of date.
    pub outlook_unconfirmed: Option<Unconfirmed>,
    /// Telegrams that set no row but hold details, each with the area to look up.
    pub further: Vec<(&'a Id, &'a CodeName)>,
    /// Telegrams that set no row but are worth reading, each with its title.
    pub links: Vec<(&'a Extract, &'a str)>,
}

impl<'a> PlacePage<'a> {
    /// Starts the page with everything that the hazards know of the place apart from its rows.
    pub fn new(ctx: &'a BoardContext, place: &'a Place, now: Timestamp, lang: Lang) -> Self {
        let (opening, body, outlook_unconfirmed, further, links) = Default::default();
        let mut page = Self {
            context: ctx,
            place,
            now,
            lang,
            opening,
            body,
            outlook_unconfirmed,
            further,
            links,
        };
        HAZARDS.iter().for_each(|hazard| hazard.place_page(&mut page));
        page
    }
}

/// The risk that a telegram expects of one hazard in one period.
#[derive(Clone, Debug)]
pub struct RiskPeriod {
    pub hazard: String,
    /// Faint if the risk is below advisory level.
    pub risk: Cell,
    pub from: Timestamp,
    pub until: Timestamp,
    pub issued: Timestamp,
    /// Whether a hazard with no entry for this period is expected to stay below an advisory.
    pub speaks_for_all: bool,
}
