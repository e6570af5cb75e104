//! The table of telegram types, keyed by Control/Title.

use Family::{
    Commentary, HeadOnly, Landslide, Outlook, River, Volcano, VolcanoList, Warning, Warning2026,
};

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

    ("震度速報", "VXSE51", HeadOnly, "Seismic intensity flash"),
    ("震源に関する情報", "VXSE52", HeadOnly, "Earthquake hypocentre"),
    ("震源・震度に関する情報", "VXSE53", HeadOnly, "Earthquake and seismic intensity"),
    ("地震の活動状況等に関する情報", "VXSE56", HeadOnly, "Seismic activity"),
    ("地震回数に関する情報", "VXSE60", HeadOnly, "Earthquake count"),
    ("顕著な地震の震源要素更新のお知らせ", "VXSE61", HeadOnly, "Hypocentre update"),
    ("長周期地震動に関する観測情報", "VXSE62", HeadOnly, "Long-period ground motion"),
    ("緊急地震速報（警報）", "VXSE43", HeadOnly, "Earthquake early warning"),
    ("緊急地震速報（地震動予報）", "VXSE45", HeadOnly, "Earthquake early forecast"),
    ("南海トラフ地震臨時情報", "VYSE50", HeadOnly, "Nankai Trough extra information"),
    ("地震・津波に関するお知らせ", "VZSE40", HeadOnly, "Earthquake and tsunami notice"),
    ("津波警報・注意報・予報a", "VTSE41", HeadOnly, "Tsunami warning"),
    ("津波情報a", "VTSE51", HeadOnly, "Tsunami information"),
    ("沖合の津波観測に関する情報", "VTSE52", HeadOnly, "Offshore tsunami observation"),
    ("竜巻注意情報", "VPHW50", HeadOnly, "Tornado advisory"),
    ("竜巻注意情報（目撃情報付き）", "VPHW51", HeadOnly, "Tornado advisory with sightings"),
    ("気象特別警報報知", "VPNO50", HeadOnly, "Emergency warning notice"),
    ("全般気象情報", "VPZJ50", HeadOnly, "National weather information"),
    ("地方気象情報", "VPCJ50", HeadOnly, "Regional weather information"),
    ("府県気象情報", "VPFJ50", HeadOnly, "Prefectural weather information"),
    ("全般気象解説情報", "VPZJ51", HeadOnly, "National weather commentary"),
    ("地方気象解説情報", "VPCJ51", HeadOnly, "Regional weather commentary"),
    ("府県気象解説情報", "VPFJ51", HeadOnly, "Prefectural weather commentary"),
    ("府県気象防災速報（潮位）", "VPBS51", HeadOnly, "Tide bulletin"),
    ("台風解析・予報情報（５日予報）（Ｈ３０）", "VPTW", HeadOnly, "Typhoon analysis and forecast"),
    ("熱中症警戒アラート", "VPFT50", HeadOnly, "Heat stroke alert"),
    ("大雨危険度通知", "VPRN50", HeadOnly, "Heavy rain risk notification"),
    ("警報級の可能性（明日まで）", "VPFD60", HeadOnly, "Chance of warnings, to tomorrow"),
    ("警報級の可能性（明後日以降）", "VPFW60", HeadOnly, "Chance of warnings, later days"),
    ("府県天気予報（Ｒ１）", "VPFD51", HeadOnly, "Prefectural forecast"),
    ("府県天気概況", "VPFG50", HeadOnly, "Prefectural weather overview"),
    ("府県週間天気予報", "VPFW50", HeadOnly, "Prefectural weekly forecast"),
];
