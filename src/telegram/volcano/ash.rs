//! Where ash and small stones will fall, period by period.

use compact_str::format_compact;

use crate::telegram::coordinate::{Coordinate, Point, parse_polygon};
use crate::telegram::family::*;
use crate::telegram::values::Quantity;
use crate::text::fold;

#[apply(Json)]
pub struct Ash {
    pub forecasts: Vec<AshForecast>,
}

#[apply(Json)]
pub struct AshForecast {
    /// 予報
    pub r#type: Str,
    /// `PT3H`
    pub elapsed_time: Option<Str>,
    pub start_time: Option<Time>,
    pub end_time: Option<Time>,
    pub items: Vec<AshItem>,
}

/// One class of ash, or small stones, in one period.
#[apply(Json)]
pub struct AshItem {
    pub code: Str,
    pub name: Str,
    pub polygons: Vec<Vec<Point>>,
    pub size: Option<Quantity>,
    pub direction: Option<Quantity>,
    pub distance: Option<Quantity>,
    /// DMDATA's manual has `remark`, its schema `remake`.
    #[serde(alias = "remake")]
    pub remark: Option<Str>,
    pub cities: Vec<CodeName>,
}

/// A volcano whose ash a VFVO70 warns of.
#[apply(Json)]
pub struct AshSource {
    pub code: Str,
    pub name: Str,
    pub coordinate: Option<Coordinate>,
    pub widespread_ashfall: Option<Str>,
}

impl Ash {
    pub(super) fn read(infos: Node) -> Option<Self> {
        infos.exists().then(|| Self { forecasts: infos.list("AshInfo", |i| Some(forecast(i))) })
    }
}

impl AshSource {
    pub(super) fn read(source: Node) -> Option<Self> {
        let area = source.child("Area");
        let CodeName { code, name } = CodeName::read_area(area, source)?;
        let widespread_ashfall = source.prose("WidespreadAshfall");
        Some(Self { code, name, coordinate: super::coordinate(area), widespread_ashfall })
    }
}

fn forecast(info: Node) -> AshForecast {
    // 予報　３時間後
    let label = info.attribute("type").unwrap_or_default();
    let (r#type, elapsed) = label.split_once(char::is_whitespace).unwrap_or((&label, ""));
    let elapsed_time = iso_duration(elapsed);
    if elapsed_time.is_none() {
        info.note(
            "何時間先のものか分かりません",
            "its type does not say how many hours ahead it is",
        );
    }
    AshForecast {
        r#type: r#type.into(),
        elapsed_time,
        start_time: info.time("StartTime"),
        end_time: info.time("EndTime"),
        items: info.list("Item", item),
    }
}

fn iso_duration(elapsed: &str) -> Option<Str> {
    [("時間後", 'H'), ("分後", 'M')].into_iter().find_map(|(suffix, unit)| {
        let digits = elapsed.trim().strip_suffix(suffix).filter(|digits| digits.len() < 16)?;
        Some(format_compact!("PT{}{unit}", fold(digits).parse::<u32>().ok()?))
    })
}

fn item(item: Node) -> Option<AshItem> {
    let kind = item.child("Kind");
    let CodeName { code, name } = super::read_kind(kind, item)?;
    let property = kind.child("Property");
    let polygons = property.all("Polygon").filter(|polygon| polygon.charge(polygon.size() / 16));
    Some(AshItem {
        code,
        name,
        polygons: polygons
            .filter_map(|node| node.parsed(("多角形", "a polygon"), parse_polygon))
            .collect(),
        size: Quantity::read(property.child("Size")),
        direction: Quantity::read(property.child("PlumeDirection")),
        distance: Quantity::read(property.child("Distance")),
        remark: property.prose("Remark"),
        cities: item.child("Areas").list("Area", |area| CodeName::read_area(area, item)),
    })
}
