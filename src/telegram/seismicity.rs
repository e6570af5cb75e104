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

#[apply(Json)]
pub struct Report {
    pub naming: Option<Naming>,
    pub earthquake_counts: Option<Vec<Count>>,
    pub earthquake_info: Option<Assessment>,
    pub next_advisory: Option<Str>,
    pub text: Option<Str>,
    pub comments: Option<Comments>,
}

/// The name that JMA has given a destructive quake.
#[apply(Json)]
pub struct Naming {
    pub text: Str,
    pub en: Option<Str>,
}

#[apply(Json)]
pub struct Count {
    pub r#type: Str,
    pub target_time: Span,
    pub values: Numbers,
}

#[apply(Json)]
pub struct Span {
    pub start: Option<Time>,
    pub end: Option<Time>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Numbers {
    pub all: Option<Str>,
    pub felt: Option<Str>,
}

#[apply(Json)]
pub struct Assessment {
    pub kind: Option<CodeName>,
    pub text: Str,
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
