//! Reports on seismic activity, which are mostly prose: DMDATA's `earthquake-explanation` (VXSE56),
//! `earthquake-counts` (VXSE60) and `earthquake-nankai` (VYSE50-52, VYSE60).

use super::family::*;
use super::quake::Comments;

const EXPLANATION: SchemaId = ("earthquake-explanation", "1.0.0");
const COUNTS: SchemaId = ("earthquake-counts", "1.0.0");
const NANKAI: SchemaId = ("earthquake-nankai", "1.0.0");
#[rustfmt::skip]
pub(super) const TYPES: &[TypeRow] = &[
    ("地震の活動状況等に関する情報", "VXSE56", EXPLANATION, "Seismic activity"),
    ("地震回数に関する情報", "VXSE60", COUNTS, "Earthquake count"),
    ("南海トラフ地震臨時情報", "VYSE50", NANKAI, "Nankai Trough extra information"),
    ("南海トラフ地震関連解説情報", "VYSE", NANKAI, "Nankai Trough commentary"),
    ("北海道・三陸沖後発地震注意情報", "VYSE60", NANKAI, "Hokkaido-Sanriku subsequent earthquake advisory"),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub naming: Option<Naming>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earthquake_counts: Option<Vec<Count>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earthquake_info: Option<Assessment>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_advisory: Option<Str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<Str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub comments: Option<Comments>,
}

/// The name that JMA has given a destructive quake.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Naming {
    pub text: Str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub en: Option<Str>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Count {
    pub r#type: Str,
    pub target_time: Span,
    pub values: Numbers,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Span {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Time>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Numbers {
    pub all: Option<Str>,
    pub felt: Option<Str>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Assessment {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<CodeName>,
    pub text: Str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub appendix: Option<Str>,
}

pub(super) fn missing_part(report: &Report, code: &str) -> Option<Phrase> {
    missing_if(code == "VYSE50" && report.earthquake_info.is_none(), "評価", "the assessment")
}

pub(super) fn read(Xml { body, .. }: Xml) -> Report {
    let naming = body.child("Naming");
    let assessment = |info: Node| Assessment {
        kind: CodeName::read(info.child("InfoSerial")),
        text: info.prose("Text").unwrap_or_default(),
        appendix: info.prose("Appendix"),
    };
    Report {
        naming: naming.value().map(|text| Naming { text, en: naming.attribute("english") }),
        earthquake_counts: body.child("EarthquakeCount").filled().map(|it| it.list("Item", count)),
        earthquake_info: body.child("EarthquakeInfo").filled().map(assessment),
        next_advisory: body.prose("NextAdvisory"),
        text: body.prose("Text"),
        comments: Comments::read(body),
    }
}

fn count(item: Node) -> Option<Count> {
    // JMA writes -1 for a number that it does not give.
    let number = |name| item.get(name).filter(|number| number != "-1");
    Some(Count {
        r#type: item.attribute("type").unwrap_or_default(),
        target_time: Span { start: item.time("StartTime"), end: item.time("EndTime") },
        values: Numbers { all: number("Number"), felt: number("FeltNumber") },
    })
}
