//! Weather, typhoon, tide and heat information in prose: DMDATA's `weather-information`.

use serde::{Deserialize, Serialize};

use super::xml::Node;
use super::{Pair, Str};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    pub notice: Option<Str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<Pair>,
    pub comment: Option<Str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<Str>,
}

pub(super) fn read(body: Node) -> Report {
    Report {
        notice: body.prose("Notice"),
        target: Pair::read(body.child("TargetArea")),
        comment: body.child("Comment").prose("Text"),
        text: body.prose("Text"),
    }
}
