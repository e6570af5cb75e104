//! The little that sources know of telegram types: enough to choose what to download, and when.

pub const SUMMARY: &str = "VPWS50";
pub const OUTLOOK: &str = "VPWP50";

pub const MINUTE: i64 = 60;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;
pub const WEEK: i64 = 7 * DAY;

/// Control/Title and type. A family that shares a title has only its four letters.
const TITLES: [(&str, &str); 31] = [
    ("噴火警報・予報", "VFVO50"),
    ("火山の状況に関する解説情報", "VFVO51"),
    ("噴火に関する火山観測報", "VFVO52"),
    ("降灰予報（定時）", "VFVO53"),
    ("降灰予報（速報）", "VFVO54"),
    ("降灰予報（詳細）", "VFVO55"),
    ("火山灰予報（定時）", "VFVO53"),
    ("火山灰予報（速報）", "VFVO54"),
    ("火山灰予報（詳細）", "VFVO55"),
    ("噴火速報", "VFVO56"),
    ("推定噴煙流向報", "VFVO60"),
    ("火山灰警報・注意報", "VFVO70"),
    ("火山現象に関する海上警報・海上予報", "VFSV"),
    ("火山現象に関する海上警報・予報", "VFSV"),
    ("火山に関するお知らせ", "VZVO40"),
    ("気象特別警報・警報・注意報", "VPWW53"),
    ("気象警報・注意報（Ｈ２７）", "VPWW54"),
    ("気象警報・注意報（Ｒ０６）（大雨）", "VPWW55"),
    ("気象警報・注意報（Ｒ０６）（土砂）", "VPWW56"),
    ("気象警報・注意報（Ｒ０６）（高潮）", "VPWW57"),
    ("気象警報・注意報（Ｒ０６）（暴風）", "VPWW58"),
    ("気象警報・注意報（Ｒ０６）（波浪）", "VPWW59"),
    ("気象警報・注意報（Ｒ０６）（大雪）", "VPWW60"),
    ("気象警報・注意報（Ｒ０６）（その他注意報）", "VPWW61"),
    ("気象警報・注意報（Ｒ０６）（集約通報）", SUMMARY),
    ("気象警報・注意報時系列情報（Ｒ０６）", OUTLOOK),
    ("土砂災害警戒情報", "VXWW50"),
    ("指定河川洪水予報", "VXKO"),
    ("府県気象防災速報", "VPBS50"),
    ("府県気象防災速報（潮位）", "VPBS51"),
    ("記録的短時間大雨情報", "VPOA50"),
];

pub fn of_title(title: &str) -> Option<&'static str> {
    TITLES.iter().find(|(known, _)| *known == title).map(|(_, kind)| *kind)
}

/// Whether the `types` setting asks for a type, or for any member of a family.
pub fn is_wanted(types: &[String], kind: &str) -> bool {
    kind.len() >= 4 && types.iter().any(|code| kind.starts_with(code) || code.starts_with(kind))
}

/// The types from before 2026, which say less than their successors.
pub fn is_old(kind: &str) -> bool {
    matches!(kind, "VPWW53" | "VPWW54" | "VXWW50" | "VPOA50")
}

/// Whether a later summary says all that this type says of what is in force.
pub fn is_summarised(kind: &str) -> bool {
    kind.starts_with("VPWW") || kind == SUMMARY
}

/// Whether a telegram of this age, in seconds, can still bear on the board. `is_newest` is
/// `None` if its listing does not tell which telegrams replace it.
pub fn is_current(kind: &str, age: i64, is_newest: Option<bool>) -> bool {
    match kind {
        OUTLOOK => age <= DAY && is_newest != Some(false),
        _ if is_summarised(kind) => is_newest.unwrap_or(age <= DAY),
        "VXWW50" => age <= DAY || is_newest == Some(true),
        // A listing names neither volcano nor river, so a level or a flood may rest on any of these.
        "VFVO50" | "VFVO51" | "VFVO70" | "VZVO40" => true,
        _ if kind.starts_with("VFSV") || kind.starts_with("VXKO") => true,
        "VFVO53" | "VPBS50" | "VPOA50" => age <= 6 * HOUR,
        _ => age <= DAY,
    }
}
