//! VPWW54's time series: for each city and warning, the risk and the quantities by period.

use crate::telegram::family::*;
use crate::telegram::values::{PeakTime, Quantity, Significancy, read_notes};

/// How far to look for the series that a value belongs to. A real kind has three at most, and a
/// hostile one must not make the search quadratic.
const MAX_SEARCH: usize = 16;

#[apply(Json)]
pub struct City {
    pub code: Str,
    pub name: Str,
    pub kinds: Vec<Kind>,
}

#[apply(Json)]
pub struct Kind {
    pub code: Str,
    pub name: Str,
    pub risk_degrees: Vec<Risk>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub quantitative: Vec<Quantitative>,
}

#[apply(Json)]
pub struct Risk {
    /// 土砂災害危険度, 風危険度…
    pub r#type: Str,
    pub locals: Vec<LocalRisk>,
}

#[apply(Json)]
pub struct LocalRisk {
    /// A part of the city, such as 海上; `None` for all of it.
    #[serialize_always]
    pub name: Option<Str>,
    pub significances: Vec<Significancy>,
    pub peak_time: Option<PeakTime>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attentions: Vec<Str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub additions: Vec<Str>,
    /// The risk after the last period.
    pub future: Option<Box<Significancy>>,
}

#[apply(Json)]
pub struct Quantitative {
    /// １時間最大雨量, 最大風速…
    pub r#type: Str,
    /// `timeline` or `whole`.
    pub forecast_type: Str,
    pub locals: Vec<LocalQuantity>,
}

#[apply(Json)]
pub struct LocalQuantity {
    #[serialize_always]
    pub name: Option<Str>,
    /// By period, in a `timeline`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub forecasts: Vec<Quantity>,
    /// For the `whole` time.
    pub forecast: Option<Box<Quantity>>,
}

impl City {
    pub(super) fn read(item: Node) -> Option<Self> {
        let CodeName { code, name } = CodeName::read_area(item.child("Area"), item)?;
        Some(Self { code, name, kinds: item.list("Kind", Kind::read) })
    }
}

impl Kind {
    fn read(node: Node) -> Option<Self> {
        let CodeName { code, name } = CodeName::read(node)?;
        let mut kind = Self { code, name, risk_degrees: Vec::new(), quantitative: Vec::new() };
        for part in node.all("Property").flat_map(Node::children).filter_map(Node::filled) {
            match part.name() {
                "SignificancyPart" => kind.risk_degrees.push(risk(part)),
                "SubsequentSignificancyPart" => places(part).for_each(|p| kind.add_future(p)),
                _ => kind.add_quantities(part),
            }
        }
        Some(kind)
    }

    fn add_future(&mut self, place: Node) {
        let Some(future) = Significancy::read(place.child("Significancy")) else { return };
        let name = place.get("AreaName");
        let mut risks = self.risk_degrees.iter_mut().take(MAX_SEARCH);
        let local =
            risks.find(|risk| Some(&risk.r#type) == future.r#type.as_ref()).and_then(|risk| {
                risk.locals.iter_mut().take(MAX_SEARCH).find(|local| local.name == name)
            });
        let future = Significancy { r#type: None, sentence: place.get("Sentence"), ..future };
        match local {
            Some(local) => local.future = Some(future.into()),
            None => place.note(
                "どの時系列にも属さない危険度があります",
                "a later risk belongs to no time series",
            ),
        }
    }

    fn add_quantities(&mut self, part: Node) {
        let first_of_part = self.quantitative.len();
        for place in places(part) {
            let name = place.get("AreaName");
            let values = place.children().filter(|value| !value.is("AreaName"));
            for mut value in values.filter_map(Quantity::read) {
                let r#type = value.r#type.take().unwrap_or_default();
                let forecast_type = if value.ref_id.is_some() { "timeline" } else { "whole" };
                let mut recent = (first_of_part..self.quantitative.len()).rev().take(MAX_SEARCH);
                let existing = recent.find(|&index| {
                    let series = &self.quantitative[index];
                    series.r#type == r#type && series.forecast_type == forecast_type
                });
                let index = existing.unwrap_or_else(|| {
                    let (forecast_type, locals) = (forecast_type.into(), Vec::with_capacity(1));
                    self.quantitative.push(Quantitative { r#type, forecast_type, locals });
                    self.quantitative.len() - 1
                });
                let locals = &mut self.quantitative[index].locals;
                match locals.last_mut() {
                    Some(local) if value.ref_id.is_some() && local.name == name => {
                        local.forecasts.push(value);
                    }
                    _ if !place.charge(8 + name.as_ref().map_or(0, |name| name.len() / 64)) => {
                        return;
                    }
                    _ => locals.push(LocalQuantity::starting_with(value, name.clone())),
                }
            }
        }
    }
}

impl LocalQuantity {
    fn starting_with(value: Quantity, name: Option<Str>) -> Self {
        if value.ref_id.is_none() {
            return Self { name, forecasts: Vec::new(), forecast: Some(value.into()) };
        }
        // A series has nine periods at most.
        let mut forecasts = Vec::with_capacity(9);
        forecasts.push(value);
        Self { name, forecasts, forecast: None }
    }
}

/// The element for the whole city, if it has values, and then the element for each part of the city.
fn places(part: Node) -> impl Iterator<Item = Node> {
    let base = part.child("Base");
    let whole = base.children().any(|child| !child.is("Local")).then_some(base);
    whole.into_iter().chain(base.all("Local").filter_map(Node::filled))
}

fn risk(part: Node) -> Risk {
    let mut r#type = None;
    let local = |place: Node| LocalRisk {
        name: place.get("AreaName"),
        significances: place.list("Significancy", |node| {
            let mut significancy = Significancy::read(node)?;
            r#type = significancy.r#type.take();
            Some(significancy)
        }),
        peak_time: PeakTime::read(place),
        attentions: read_notes(place, "Attention"),
        additions: read_notes(place, "Addition"),
        future: None,
    };
    let mut locals = Vec::with_capacity(places(part).count());
    locals.extend(places(part).map(local));
    Risk { r#type: r#type.unwrap_or_default(), locals }
}
