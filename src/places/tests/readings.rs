//! Kana, local government codes and rivers.

use super::{assert_resolves, place};
use crate::places::index::with_check_digit;
use crate::places::tables::{PARTS, READINGS};
use crate::places::{
    RiverName, hidden_by_code, municipalities, prefectures, resolve, search, volcanoes,
};

#[test]
fn kana_finds_a_place_and_yields_to_a_name_written_so() {
    assert_resolves(&[
        (
            "4621400",
            "たるみずし|たるみず|タルミズシ|ﾀﾙﾐｽﾞ|たるみづ|かごしまけんたるみずし|鹿児島県たるみず",
        ),
        ("46", "かごしま|カゴシマケン"),
        ("4620100", "かごしまし"),
        ("13", "とうきょう|とうきょうと"),
        ("0120600", "くしろし"),
        ("3410000", "ひろしまし"),
        ("0164400", "ほっかいどういけだちょう"),
        ("506", "さくらじま|サクラジマ"),
        ("1110000", "さいたま|さいたまし"),
        ("11", "さいたまけん"),
    ]);
    assert!(search("たるみ", 3).contains(&place("垂水市")));
    assert!(resolve("ふちゅうし").unwrap_err().to_string().contains("several places"));
}

#[test]
fn every_place_that_is_warned_has_a_reading() {
    let codes = (prefectures().iter().map(|it| it.code))
        .chain(volcanoes().iter().map(|it| it.code))
        .chain(municipalities().iter().map(|it| it.code));
    let unread = codes.filter(|code| READINGS.get(code).is_none());
    let names = Vec::from_iter(unread.map(|code| place(code).name(crate::lang::Lang::Ja)));
    assert_eq!(names, ["国後島", "択捉島", "色丹村", "八丈支庁"]);
}

#[test]
fn a_local_government_code_needs_its_check_digit() {
    for (query, code) in
        [("462144", "4621400"), ("011002", "0110000"), ("460001", "46"), ("131016", "1310100")]
    {
        assert_eq!(place(query).code(), code);
    }
    assert!(resolve("462145").unwrap_err().to_string().contains("is 462144"));
}

#[test]
fn a_code_that_is_also_one_of_jmas_keeps_that_meaning() {
    let wards = PARTS.rows.iter().map(|part| part.code);
    let codes = municipalities()
        .iter()
        .map(|city| city.code)
        .chain(wards)
        .filter(|code| code.ends_with("00"));
    let codes = codes.map(|code| with_check_digit(&code[..6]).unwrap().1);
    let hidden = Vec::from_iter(codes.filter(|code| hidden_by_code(code).is_some()));
    assert!(hidden.iter().all(|code| place(code).code().ends_with(code)));
    assert_eq!(hidden, ["013030", "014010", "016012", "016021", "442101", "011011"]);
}

#[test]
fn a_river_fits_its_stretches() {
    let fits = |query, stretch| RiverName::read(query).is_some_and(|it| it.fits(stretch));
    assert!(fits("利根川", "利根川上流部") && fits("利根川上流部", "利根川上流部"));
    assert!(fits("駒込川", "堤川・駒込川") && fits("岡山県 旭川", "旭川水系旭川"));
    assert!(!fits("根川", "利根川") && !fits("川", "川内川") && !fits("利根", "利根川"));
}
