//! One line of the board.

use super::prelude::*;
use crate::places::{Site, municipality_of};

/// What makes two rows of different boards the same row.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RowKey {
    pub category: Category,
    pub subject: Text,
    pub part: Text,
}

/// Rows are stored inside changes, so new fields need `#[serde(default)]`, in a [`RowData`] too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub subject: SharedName,
    /// JMA's kind of warning. Empty if JMA gives none.
    pub kind: SharedName,
    pub issued: Timestamp,
    pub telegram: Id,
    pub type_code: Text,
    #[serde(rename = "detail")]
    pub data: RowData,
    #[serde(default)]
    pub unconfirmed: Option<Unconfirmed>,
    /// Whether the row's telegram says that the level has just begun.
    #[serde(default)]
    pub is_onset: bool,
}

impl Row {
    pub fn new(extract: &Extract, subject: &CodeName, kind: &CodeName, data: RowData) -> Self {
        Self {
            subject: subject.into(),
            kind: kind.into(),
            issued: extract.report,
            telegram: extract.id.clone(),
            type_code: extract.type_code.clone(),
            data,
            unconfirmed: None,
            is_onset: false,
        }
    }

    pub fn category(&self) -> Category {
        self.data.get().category()
    }

    pub fn key(&self) -> RowKey {
        let part = self.data.get().key_part(self);
        RowKey { category: self.category(), subject: self.subject.code.clone(), part }
    }

    fn level(&self) -> Level {
        self.data.get().level(self)
    }

    pub fn scale(&self) -> Scale {
        self.level().scale
    }

    pub fn urgency(&self) -> Urgency {
        self.level().urgency
    }

    /// Greater is worse. A row is raised or lowered when this changes.
    pub fn sort_key(&self) -> (Urgency, u8) {
        let Level { urgency, tiebreak, .. } = self.level();
        (urgency, tiebreak)
    }

    pub fn severity(&self) -> Option<Severity> {
        match self.scale() {
            Scale::Alert(it) | Scale::Warning(it) | Scale::Tsunami(it) => Some(it),
            _ => None,
        }
    }

    /// The Cabinet Office's alert level (警戒レベル) to which the row corresponds.
    pub fn alert_level(&self) -> Option<u8> {
        if let Scale::Alert(severity) = self.scale() { Some(severity.level()) } else { None }
    }

    /// The number in the row's label: an alert level or a volcano's level.
    pub fn shown_level(&self) -> Option<u8> {
        if let Scale::Volcano(level) = self.scale() { level } else { self.alert_level() }
    }

    pub fn until(&self) -> Option<Timestamp> {
        self.data.get().until(self)
    }

    /// When the event happened, if the row reports an event and not a state.
    pub fn occurred(&self) -> Option<Timestamp> {
        self.data.get().time().filter(|_| self.category().has(CategoryFlag::Occurrence))
    }

    pub fn has_expired(&self, now: Timestamp) -> bool {
        self.until().is_some_and(|until| until <= now)
    }

    pub fn volcano(&self) -> Option<&CodeName> {
        self.data.get().volcanoes(self).first()
    }

    pub fn areas(&self) -> Vec<&CodeName> {
        self.data.get().areas(self)
    }

    pub fn concerns(&self, place: &Place) -> bool {
        if let Place::River(river) = place {
            return matches!(&self.data, RowData::River(flood) if flood.is_on(self, river));
        }
        let is_of_volcano = match self.category().info().subject {
            // Most rows are of this kind, and there may be thousands of places to ask.
            RowSubject::Area => return place.touches_area(&self.subject.code),
            subject => subject == RowSubject::Volcano,
        };
        let is_near = |it: &CodeName| {
            if is_of_volcano { place.has_volcano(&it.code) } else { place.covers_volcano(&it.code) }
        };
        self.data.get().volcanoes(self).iter().any(is_near)
            || self.areas().iter().any(|area| place.touches_area(&area.code))
            || (self.category().has(CategoryFlag::Nationwide) && place.is_area())
    }

    /// The names of the sites that the row concerns, in their order.
    pub fn site_names<'a>(&self, sites: &'a [Site]) -> Vec<&'a str> {
        let concerned = sites.iter().filter(|site| self.concerns(&site.place));
        concerned.map(|site| &*site.name).collect()
    }

    /// The row as it applies to some places. For example, a quake has the intensity that was felt there.
    pub fn in_places(self: &Arc<Self>, places: &Places) -> Arc<Self> {
        let narrowed =
            (!places.is_everywhere()).then(|| self.data.get().narrowed_to(places.named()));
        narrowed
            .flatten()
            .map_or_else(|| self.clone(), |data| Self { data, ..Self::clone(self) }.into())
    }

    pub fn to_json(&self) -> Value {
        let mut row = self.data.get().json(self);
        row["alertLevel"] = json!(self.alert_level());
        if self.category().info().subject.is_area() {
            row["municipality"] = json!(municipality_of(&self.subject.code).map(CodeName::of_town));
        }
        row["issued"] = json!(rfc3339(self.issued));
        row["telegram"] = json!(self.telegram);
        row["unconfirmed"] = json!(self.unconfirmed);
        row
    }

    pub fn subject_name(&self, lang: Lang) -> String {
        self.data.get().subject_name(self, lang)
    }

    /// An unknown code is labelled with JMA's own name.
    pub fn short_label(&self, lang: Lang) -> String {
        match self.severity() {
            Some(Severity::Unknown) => self.kind.name.to_string(),
            _ => self.data.get().short_label(self, lang),
        }
    }

    /// The shown level alone: `L4`.
    pub fn bare_level(&self) -> Option<String> {
        self.shown_level().map(|level| format!("L{level}"))
    }

    pub fn brief_label(&self, lang: Lang) -> String {
        self.data.get().brief_label(self, lang)
    }

    pub fn long_label(&self, lang: Lang) -> String {
        self.data.get().long_label(self, lang)
    }

    pub fn full_name(&self, lang: Lang) -> String {
        self.data.get().full_name(self, lang)
    }

    pub fn suffix(&self, medium: Medium<'_>, now: Timestamp, lang: Lang) -> Vec<String> {
        self.data.get().suffix(self, medium, now, lang)
    }

    pub fn tone(&self) -> Tone {
        match self.level() {
            Level { scale: Scale::Volcano(_), urgency, .. } => volcano::level_tone(urgency as u8),
            Level { urgency, .. } => urgency.tone(),
        }
    }
}

/// The name under which serde writes a plain variant.
pub fn json_name(variant: impl serde::Serialize) -> String {
    json!(variant).as_str().unwrap_or_default().to_owned()
}
