//! JMA's six-digit areas: what they touch, what they enclose, and their names.

use std::collections::HashSet;

use super::{assert_resolves, place};
use crate::lang::Lang;
use crate::places::tables::REGIONS;
use crate::places::{area_name, encloses, forecast_area_of};

#[test]
fn a_region_touches_its_own_places_only() {
    for (region, touched, untouched) in [
        ("170020", "輪島市 石川県 170021 170020", "金沢市 170010 170011 富山県"),
        ("400010", "福岡市 福岡市博多区", "北九州市 北九州市門司区"),
        ("130011", "新宿区 東京地方", "江東区 八王子市 130012 小笠原諸島"),
        ("270001", "大阪市 大阪府", "堺市"),
        // Areas newer than JMA's tree go with their municipality.
        ("140011", "横浜市北部 1410013", "相模原市西部"),
        ("290011", "奈良市東部", "五條市"),
        // These municipalities straddle two regions, which does not join the regions.
        ("017020", "八雲町 八雲町熊石 017000", "八雲町八雲 渡島地方"),
        ("040020", "仙台市 仙台市青葉区 仙台市泉区", "仙台市東部 仙台市若林区 040010"),
        ("360013", "美馬市 美馬市木屋平", "美馬市脇町"),
    ] {
        for query in touched.split(' ') {
            assert!(place(query).touches_area(region), "{region} misses {query}");
        }
        for query in untouched.split(' ') {
            assert!(!place(query).touches_area(region), "{region} touches {query}");
        }
    }
}

#[test]
fn what_the_tables_lack_errs_towards_the_area_around_it() {
    let touches = |query, code| place(query).touches_area(code);
    assert!(touches("輪島市", "170029") && touches("170021", "170029"));
    assert!(!touches("金沢市", "170029"));
    assert!(
        touches("輪島市", "170090") && touches("金沢市", "170090") && touches("加賀地方", "170090")
    );
    assert!(!touches("富山市", "170090"));
    assert!(touches("1799900", "170020") && !touches("1799900", "160010"));
}

#[test]
fn a_region_is_covered_by_what_it_lies_in() {
    let covers = |query, code| place(query).covers_area(code);
    assert!(covers("170020", "170021") && covers("170020", "1720400"));
    assert!(!covers("170021", "170020") && !covers("輪島市", "170021"));
    assert!(covers("薩摩川内市", "460014") && covers("薩摩川内市甑島", "460014"));
    assert!(!covers("4621501", "460014") && !covers("薩摩川内市", "460013"));
}

#[test]
fn an_area_encloses_what_is_wholly_in_it() {
    for (outer, inside, not_inside) in [
        ("130000", "130010 130011 1310400 130090 1399900", "130000 140010 1410000 13 131"),
        ("130010", "130011 130019 1310400", "130010 130000 130020 1336100 1399900"),
        ("016000", "016100 016010 016012 0110100", "017010 0169001"),
        ("017010", "0134601", "0134600 0134602"),
        ("017000", "0134600", "010000"),
        ("090022", "0920600 0920601", "090020"),
        ("130090", "", "130091 1310400"),
        ("1410000", "", "1410011"),
        ("990000", "", "990010"),
    ] {
        for inner in inside.split_whitespace() {
            assert!(encloses(outer, inner), "{outer} lacks {inner}");
        }
        for inner in not_inside.split_whitespace() {
            assert!(!encloses(outer, inner), "{outer} encloses {inner}");
        }
    }
}

#[test]
fn a_forecast_area_is_the_prefecture_unless_that_is_in_pieces() {
    let area = |code| forecast_area_of(code).map(|(code, _)| code);
    assert_eq!(area("1799900").as_deref(), Some("170000"));
    assert_eq!(area("0134602").as_deref(), Some("017020"));
    assert_eq!(area("4622211").as_deref(), Some("460040"));
    assert_eq!(area("4699900"), None);
}

#[test]
fn regions_have_distinct_names_in_both_languages() {
    assert_eq!([Lang::Ja, Lang::En].map(|lang| area_name("170020", "", lang)), ["能登", "Noto"]);
    for lang in [Lang::Ja, Lang::En] {
        let mut seen = HashSet::new();
        for region in &REGIONS.rows {
            let name = area_name(region.code, "", lang);
            assert!(seen.insert((region.prefecture, name.clone())), "{name}");
        }
    }
}

#[test]
fn a_district_takes_no_name_from_another_place() {
    assert_resolves(&[
        ("170020", "能登地方|Noto Region|170020"),
        ("400010", "福岡地方|Fukuoka Region"),
        ("130011", "23区西部|２３区西部"),
        ("120010", "千葉県北西部|North-western Region, Chiba"),
        ("1746300", "能登|Noto"),
        ("0920600", "日光市|Nikko City"),
        ("2620600", "京都・亀岡|Kyoto Kameoka"),
        ("2020111", "Nagano, Central"),
    ]);
}
