//! Weather, typhoon, tide and heat information in prose: DMDATA's `weather-information`.

use super::family::*;

const SCHEMA: SchemaId = ("weather-information", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("全般台風情報", "VPTI50", SCHEMA, "Typhoon information"),
    ("全般台風情報（定型）", "VPTI51", SCHEMA, "Typhoon position"),
    ("全般台風情報（詳細）", "VPTI52", SCHEMA, "Typhoon position in detail"),
    ("全般気象情報", "VPZJ50", SCHEMA, "National weather information"),
    ("地方気象情報", "VPCJ50", SCHEMA, "Regional weather information"),
    ("府県気象情報", "VPFJ50", SCHEMA, "Prefectural weather information"),
    ("熱中症警戒アラート", "VPFT50", SCHEMA, "Heat stroke alert"),
    ("スモッグ気象情報", "VPSG50", SCHEMA, "Smog information"),
    ("全般スモッグ気象情報", "VPZS50", SCHEMA, "National smog information"),
    ("全般潮位情報", "VMCJ50", SCHEMA, "National tide information"),
    ("地方潮位情報", "VMCJ51", SCHEMA, "Regional tide information"),
    ("府県潮位情報", "VMCJ52", SCHEMA, "Prefectural tide information"),
    ("府県天気概況", "VPFG50", SCHEMA, "Prefectural weather overview"),
    ("全般季節予報（２週間気温予報）", "VPZK70", SCHEMA, "National two-week temperature forecast"),
];

#[apply(Json)]
pub struct Report {
    #[serialize_always]
    pub notice: Option<Str>,
    pub target: Option<CodeName>,
    #[serialize_always]
    pub comment: Option<Str>,
    pub text: Option<Str>,
}

pub(super) fn missing_part(_: &Report, _: &str) -> Option<Phrase> {
    None
}

pub(super) fn read(Xml { body, .. }: Xml) -> Report {
    Report {
        notice: body.prose("Notice"),
        target: CodeName::read(body.child("TargetArea")),
        comment: body.child("Comment").prose("Text"),
        text: body.prose("Text"),
    }
}
