//! The weather hazards, with the code and name of each rank of warning.

use super::Named;

pub const RANKS: [&str; 4] = ["注意報", "警報", "危険警報", "特別警報"];

pub struct Hazard {
    pub key: &'static str,
    /// The telegram type for this hazard since 2026.
    pub type_code: &'static str,
    /// The codes from advisory to emergency, separated by spaces. `-` marks a rank that does not exist.
    codes: &'static str,
    stem: &'static str,
    /// The hazard's name before 危険度.
    risk: &'static str,
}

const fn hazard(
    key: &'static str,
    type_code: &'static str,
    codes: &'static str,
    stem: &'static str,
    risk: &'static str,
) -> Hazard {
    Hazard { key, type_code, codes, stem, risk }
}

static HAZARDS: [Hazard; 18] = [
    hazard("rain", "VPWW55", "10 03 43 33", "大雨", "大雨浸水"),
    hazard("landslide", "VPWW56", "29 09 49 39", "土砂災害", "土砂災害"),
    hazard("surge", "VPWW57", "19 08 48 38", "高潮", "高潮"),
    hazard("wind", "VPWW58", "15 05 - 35", "暴風", "風"),
    hazard("snowstorm", "VPWW58", "13 02 - 32", "暴風雪", "風"),
    hazard("wave", "VPWW59", "16 07 - 37", "波浪", "波"),
    hazard("snow", "VPWW60", "12 06 - 36", "大雪", "雪"),
    hazard("flood", "", "18 04", "洪水", "洪水害"),
    hazard("thunder", "VPWW61", "14", "雷", "雷"),
    hazard("snowmelt", "VPWW61", "17", "融雪", "融雪"),
    hazard("fog", "VPWW61", "20", "濃霧", "濃霧"),
    hazard("dry", "VPWW61", "21", "乾燥", "乾燥"),
    hazard("avalanche", "VPWW61", "22", "なだれ", "なだれ"),
    hazard("cold", "VPWW61", "23", "低温", "低温"),
    hazard("frost", "VPWW61", "24", "霜", "霜"),
    hazard("icing", "VPWW61", "25", "着氷", "着氷"),
    hazard("snow-accretion", "VPWW61", "26", "着雪", "着雪"),
    hazard("other", "VPWW61", "27", "その他の", ""),
];

/// The system from which a telegram comes.
#[derive(Clone, Copy, PartialEq)]
pub enum Era {
    Before2026,
    Since2026,
}

impl Hazard {
    pub fn by_key(key: &str) -> Option<&'static Self> {
        HAZARDS.iter().find(|hazard| hazard.key == key)
    }

    /// The hazard of a warning code, and the code's index in [`RANKS`].
    pub fn by_code(code: &str) -> Option<(&'static Self, usize)> {
        HAZARDS.iter().find_map(|h| Some((h, h.codes.split(' ').position(|own| own == code)?)))
    }

    pub fn code(&self, rank: usize) -> Option<&'static str> {
        self.codes.split(' ').nth(rank).filter(|code| *code != "-")
    }

    pub fn has_levels(&self) -> bool {
        self.code(2).is_some()
    }

    pub fn risk_type(&self, era: Era) -> Option<String> {
        let risk =
            if self.key == "rain" && era == Era::Before2026 { "浸水害" } else { self.risk };
        (!risk.is_empty()).then(|| format!("{risk}危険度"))
    }

    /// The 危険度 at a rank, or below every rank.
    pub fn significancy(&self, rank: Option<usize>, era: Era) -> Named<'static> {
        match (era, self.has_levels(), rank) {
            (Era::Before2026, _, None) => ("00", "注意報級未満"),
            (Era::Before2026, _, Some(0)) => ("10", "注意報級"),
            (Era::Since2026, true, None) => ("11", "警戒レベル２未満"),
            (Era::Since2026, true, Some(0)) => ("21", "警戒レベル２"),
            (Era::Since2026, true, Some(1)) => ("31", "警戒レベル３相当"),
            (Era::Since2026, true, Some(2)) => ("41", "警戒レベル４相当"),
            (Era::Since2026, true, Some(_)) => ("51", "警戒レベル５相当"),
            (_, _, None) => ("01", "注意報級未満"),
            (_, _, Some(0)) => ("20", "注意報級"),
            (_, _, Some(1 | 2)) => ("30", "警報級"),
            (_, _, Some(_)) => ("50", "特別警報級"),
        }
    }
}

pub fn kind_name(code: &str, era: Era) -> String {
    let Some((hazard, rank)) = Hazard::by_code(code) else {
        return if code == "00" { "解除" } else { "未知の警報" }.to_owned();
    };
    let stem = match (hazard.key, rank) {
        ("wind", 0) => "強風",
        ("snowstorm", 0) => "風雪",
        _ => hazard.stem,
    };
    let levelled = era == Era::Since2026 && hazard.has_levels();
    let level = if levelled {
        ["レベル２", "レベル３", "レベル４", "レベル５"][rank]
    } else {
        ""
    };
    [level, stem, RANKS[rank]].concat()
}
