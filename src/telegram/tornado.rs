//! Tornado advisories, VPHW50 and VPHW51: DMDATA's `weather-tornado`.

use serde::{Deserialize, Serialize};

use super::landslide::{City, city};
use super::xml::Node;
use super::{Pair, Str};

/// In every layer a kind's code is 1 where the advisory holds, and 0 where it does not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    /// Where a tornado or a like gust was seen.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub witnesses: Vec<Pair>,
    #[serde(default)]
    pub targets: Vec<City>,
    #[serde(default)]
    pub regions: Vec<City>,
    #[serde(default)]
    pub areas: Vec<City>,
    #[serde(default)]
    pub cities: Vec<City>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notice: Option<Str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<Str>,
}

pub(super) fn read(headline: Node, body: Node) -> Report {
    let layer = |name| body.typed("Warning", &format!("竜巻注意情報（{name}）")).list("Item", city);
    let sightings = headline.typed("Information", "竜巻注意情報（目撃情報あり）").all("Item");
    Report {
        witnesses: sightings.flat_map(|it| it.child("Areas").list("Area", Pair::read)).collect(),
        targets: layer("発表細分"),
        regions: layer("一次細分区域等"),
        areas: layer("市町村等をまとめた地域等"),
        cities: layer("市町村等"),
        notice: body.prose("Notice"),
        text: body.prose("Text"),
    }
}
