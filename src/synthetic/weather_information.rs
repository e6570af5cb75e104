//! Weather information and heat alerts: VPFJ50 and VPFT50.

use jiff::Timestamp;

use super::Draft;
use super::xml::{leaf, node};

impl Draft {
    /// VPFJ50 or VPFT50. Only the title names the area.
    pub fn weather_information(type_code: &str, at: Timestamp, title: &str) -> Self {
        let kind = if type_code == "VPFT50" {
            "熱中症警戒アラート"
        } else {
            "府県気象情報"
        };
        let body =
            vec![node("Comment", [leaf("Text", "今後の情報に留意してください。").typed("本文")])];
        Self { title: title.into(), body, ..Self::new(type_code, kind, at) }
    }
}
