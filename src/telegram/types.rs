//! The table of telegram types, keyed by Control/Title.

use Family::*;

/// hinomi's own, since the list of volcano warnings has none.
pub const LIST_TITLE: &str = "噴火警報・予報の一覧";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Volcano,
    VolcanoList,
    Warning,
    Warning2026,
    Landslide,
    Outlook,
    Commentary,
    River,
    Earthquake,
    Hypocenter,
    Explanation,
    Counts,
    Nankai,
    Tsunami,
    EarlyWarning,
    Information,
    Impact,
    /// VPFI50 ended before the schema's present version, which has no place for it.
    OldImpact,
    Early,
    Tornado,
    Typhoon,
    HeadOnly,
}

impl Family {
    pub fn of_title(title: &str) -> Self {
        TYPES.iter().find(|row| row.0 == title).map_or(HeadOnly, |row| row.2)
    }

    /// The name and version of the JSON schema.
    pub fn schema(self) -> (&'static str, &'static str) {
        match self {
            Volcano => ("volcano-information", "1.0.0"),
            VolcanoList => ("hinomi-volcano-list", "1.0.0"),
            Warning => ("weather-warning", "1.0.0"),
            Warning2026 => ("weather-warning", "1.1.0"),
            Landslide => ("weather-landslide", "1.0.0"),
            Outlook => ("weather-warning-timeseries", "1.0.0"),
            Commentary => ("weather-commentary", "1.0.0"),
            River => ("weather-river-flood", "1.0.0"),
            Earthquake => ("earthquake-information", "1.1.0"),
            Hypocenter => ("earthquake-hypocenter-update", "1.0.0"),
            Explanation => ("earthquake-explanation", "1.0.0"),
            Counts => ("earthquake-counts", "1.0.0"),
            Nankai => ("earthquake-nankai", "1.0.0"),
            Tsunami => ("tsunami-information", "1.1.0"),
            EarlyWarning => ("eew-information", "1.0.0"),
            Information => ("weather-information", "1.0.0"),
            Impact => ("weather-impact-society", "1.0.1"),
            OldImpact => ("weather-impact-society", "1.0.0"),
            Early => ("weather-early", "1.0.0"),
            Tornado => ("weather-tornado", "1.0.0"),
            Typhoon => ("weather-typhoon", "1.0.0"),
            HeadOnly => ("hinomi-head", "1.0.0"),
        }
    }
}

/// The type code of a Control/Title. A range of codes with one title has only its letters: `VXKO`.
pub fn type_of_title(title: &str) -> Option<&'static str> {
    TYPES.iter().find(|row| row.0 == title).map(|row| row.1)
}

/// The table's code for one as a file's name has it, in either case: `VXKO` for `vxko72`.
pub(super) fn type_of_code(code: &str) -> Option<&'static str> {
    let (letters, number) = code.split_at_checked(4)?;
    let is_numbered = number.len() == 2 && number.bytes().all(|byte| byte.is_ascii_digit());
    TYPES.iter().map(|row| row.1).find(|known| {
        known.eq_ignore_ascii_case(code) || (is_numbered && known.eq_ignore_ascii_case(letters))
    })
}

pub fn english_name(type_code: &str) -> Option<&'static str> {
    TYPES.iter().find(|row| row.1 == type_code).map(|row| row.3)
}

/// Title, type code, family, English name.
#[rustfmt::skip]
const TYPES: &[(&str, &str, Family, &str)] = &[
    ("噴火警報・予報", "VFVO50", Volcano, "Volcanic warning or forecast"),
    ("火山の状況に関する解説情報", "VFVO51", Volcano, "Volcanic activity report"),
    ("噴火に関する火山観測報", "VFVO52", Volcano, "Eruption observation"),
    ("降灰予報（定時）", "VFVO53", Volcano, "Ash forecast (scheduled)"),
    ("降灰予報（速報）", "VFVO54", Volcano, "Ash forecast (quick)"),
    ("降灰予報（詳細）", "VFVO55", Volcano, "Ash forecast (detailed)"),
    ("火山灰予報（定時）", "VFVO53", Volcano, "Ash forecast (scheduled)"),
    ("火山灰予報（速報）", "VFVO54", Volcano, "Ash forecast (quick)"),
    ("火山灰予報（詳細）", "VFVO55", Volcano, "Ash forecast (detailed)"),
    ("噴火速報", "VFVO56", Volcano, "Eruption flash"),
    ("推定噴煙流向報", "VFVO60", Volcano, "Estimated plume direction"),
    ("火山灰警報・注意報", "VFVO70", Volcano, "Ash warning"),
    ("火山現象に関する海上警報・海上予報", "VFSV", Volcano, "Marine volcanic warning"),
    ("火山に関するお知らせ", "VZVO40", Volcano, "Volcano notice"),
    (LIST_TITLE, "VOLIST", VolcanoList, "Volcanic warnings in force"),

    ("気象特別警報・警報・注意報", "VPWW53", Warning, "Weather warnings (2013 format)"),
    ("気象警報・注意報（Ｈ２７）", "VPWW54", Warning, "Weather warnings (2015 format)"),
    ("記録的短時間大雨情報", "VPOA50", Warning, "Record rainfall"),
    ("気象警報・注意報（Ｒ０６）（大雨）", "VPWW55", Warning2026, "Heavy rain warnings"),
    ("気象警報・注意報（Ｒ０６）（土砂）", "VPWW56", Warning2026, "Landslide warnings"),
    ("気象警報・注意報（Ｒ０６）（高潮）", "VPWW57", Warning2026, "Storm surge warnings"),
    ("気象警報・注意報（Ｒ０６）（暴風）", "VPWW58", Warning2026, "Wind warnings"),
    ("気象警報・注意報（Ｒ０６）（波浪）", "VPWW59", Warning2026, "High wave warnings"),
    ("気象警報・注意報（Ｒ０６）（大雪）", "VPWW60", Warning2026, "Heavy snow warnings"),
    ("気象警報・注意報（Ｒ０６）（その他注意報）", "VPWW61", Warning2026, "Other advisories"),
    ("気象警報・注意報（Ｒ０６）（集約通報）", "VPWS50", Warning2026, "Nationwide warning summary"),
    ("土砂災害警戒情報", "VXWW50", Landslide, "Landslide alert"),
    ("気象警報・注意報時系列情報（Ｒ０６）", "VPWP50", Outlook, "Hazard outlook"),
    ("府県気象防災速報", "VPBS50", Commentary, "Severe weather bulletin"),
    ("指定河川洪水予報", "VXKO", River, "River flood forecast"),

    ("震度速報", "VXSE51", Earthquake, "Seismic intensity flash"),
    ("震源に関する情報", "VXSE52", Earthquake, "Earthquake hypocentre"),
    ("震源・震度に関する情報", "VXSE53", Earthquake, "Earthquake and seismic intensity"),
    ("地震の活動状況等に関する情報", "VXSE56", Explanation, "Seismic activity"),
    ("地震回数に関する情報", "VXSE60", Counts, "Earthquake count"),
    ("顕著な地震の震源要素更新のお知らせ", "VXSE61", Hypocenter, "Hypocentre update"),
    ("長周期地震動に関する観測情報", "VXSE62", Earthquake, "Long-period ground motion"),
    ("緊急地震速報配信テスト", "VXSE42", EarlyWarning, "Earthquake early warning test"),
    ("緊急地震速報（警報）", "VXSE43", EarlyWarning, "Earthquake early warning"),
    ("緊急地震速報（予報）", "VXSE44", EarlyWarning, "Earthquake early forecast (old format)"),
    ("緊急地震速報（地震動予報）", "VXSE45", EarlyWarning, "Earthquake early forecast"),
    ("リアルタイム震度", "VXSE47", EarlyWarning, "Real-time seismic intensity"),
    ("南海トラフ地震臨時情報", "VYSE50", Nankai, "Nankai Trough extra information"),
    ("南海トラフ地震関連解説情報", "VYSE", Nankai, "Nankai Trough commentary"),
    ("北海道・三陸沖後発地震注意情報", "VYSE60", Nankai, "Hokkaido-Sanriku subsequent earthquake advisory"),
    ("地震・津波に関するお知らせ", "VZSE40", Earthquake, "Earthquake and tsunami notice"),
    ("津波警報・注意報・予報a", "VTSE41", Tsunami, "Tsunami warning"),
    ("津波情報a", "VTSE51", Tsunami, "Tsunami information"),
    ("沖合の津波観測に関する情報", "VTSE52", Tsunami, "Offshore tsunami observation"),

    ("竜巻注意情報", "VPHW50", Tornado, "Tornado advisory"),
    ("竜巻注意情報（目撃情報付き）", "VPHW51", Tornado, "Tornado advisory with sightings"),
    ("台風解析・予報情報（５日予報）（Ｈ３０）", "VPTW", Typhoon, "Typhoon analysis and forecast"),
    ("台風解析・予報情報（５日予報）", "VPTW", Typhoon, "Typhoon analysis and forecast"),
    ("台風解析・予報情報（３日予報）", "VPTW", Typhoon, "Typhoon analysis and forecast"),
    ("全般台風情報", "VPTI50", Information, "Typhoon information"),
    ("全般台風情報（定型）", "VPTI51", Information, "Typhoon position"),
    ("全般台風情報（詳細）", "VPTI52", Information, "Typhoon position in detail"),
    ("全般気象情報", "VPZJ50", Information, "National weather information"),
    ("地方気象情報", "VPCJ50", Information, "Regional weather information"),
    ("府県気象情報", "VPFJ50", Information, "Prefectural weather information"),
    ("熱中症警戒アラート", "VPFT50", Information, "Heat stroke alert"),
    ("スモッグ気象情報", "VPSG50", Information, "Smog information"),
    ("全般スモッグ気象情報", "VPZS50", Information, "National smog information"),
    ("全般潮位情報", "VMCJ50", Information, "National tide information"),
    ("地方潮位情報", "VMCJ51", Information, "Regional tide information"),
    ("府県潮位情報", "VMCJ52", Information, "Prefectural tide information"),
    ("府県天気概況", "VPFG50", Information, "Prefectural weather overview"),
    ("全般季節予報（２週間気温予報）", "VPZK70", Information, "National two-week temperature forecast"),
    ("全般天候情報", "VPZI50", Impact, "National information on unusual weather"),
    ("地方天候情報", "VPCI50", Impact, "Regional information on unusual weather"),
    ("府県天候情報", "VPFI50", OldImpact, "Prefectural information on unusual weather"),
    ("早期天候情報", "VPAW51", Early, "Early information on extreme weather"),

    ("気象特別警報報知", "VPNO50", HeadOnly, "Emergency warning notice"),
    ("全般気象解説情報", "VPZJ51", HeadOnly, "National weather commentary"),
    ("地方気象解説情報", "VPCJ51", HeadOnly, "Regional weather commentary"),
    ("府県気象解説情報", "VPFJ51", HeadOnly, "Prefectural weather commentary"),
    ("府県気象防災速報（潮位）", "VPBS51", HeadOnly, "Tide bulletin"),
    ("大雨危険度通知", "VPRN50", HeadOnly, "Heavy rain risk notification"),
    ("警報級の可能性（明日まで）", "VPFD60", HeadOnly, "Chance of warnings, to tomorrow"),
    ("警報級の可能性（明後日以降）", "VPFW60", HeadOnly, "Chance of warnings, later days"),
    ("府県天気予報（Ｒ１）", "VPFD51", HeadOnly, "Prefectural forecast"),
    ("府県週間天気予報", "VPFW50", HeadOnly, "Prefectural weekly forecast"),
];
