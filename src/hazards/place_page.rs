//! What the hazards put on a place's page.

use jiff::Timestamp;

use super::{Digest, Id, Known, Pair, Unconfirmed};
use crate::doc::{Cell, Doc};
use crate::lang::Lang;
use crate::places::Place;

/// A place's page while the hazards write it.
pub struct PlacePage<'a> {
    pub known: &'a Known,
    pub place: &'a Place,
    pub now: Timestamp,
    pub lang: Lang,
    /// Before what the rows say, and after it.
    pub opening: Doc,
    pub body: Doc,

    /// Why its outlook may no longer be the newest.
    pub outlook_doubt: Option<Unconfirmed>,
    /// Telegrams that set no row but hold details, each with the area to look up.
    pub further: Vec<(&'a Id, &'a Pair)>,
    /// Telegrams that set no row but are worth reading, each with its title.
    pub links: Vec<(&'a Digest, &'a str)>,
}

/// The risk that a telegram expects of one hazard in one period.
#[derive(Clone, Debug)]
pub struct Spell {
    pub hazard: String,
    /// Faint if it is below an advisory.
    pub risk: Cell,
    pub from: Timestamp,
    pub until: Timestamp,
    pub issued: Timestamp,
    /// Whether a hazard with no spell in this period is expected to stay below an advisory.
    pub speaks_for_all: bool,
}
