//! Resolving, searching and naming places, and what each place covers.

mod corpus;
mod readings;
mod regions;
mod rivers;
mod zones;

use std::collections::HashSet;

use proptest::prelude::*;

use super::index::{INDEX, MatchRank};
use super::*;

fn place(query: &str) -> Place {
    resolve(query).unwrap_or_else(|error| panic!("{error}"))
}

/// Each case is a code, and the queries for that code with `|` between them.
fn assert_resolves(cases: &[(&str, &str)]) {
    for (code, queries) in cases {
        for query in queries.split('|') {
            assert_eq!(place(query).code(), *code, "{query}");
        }
    }
}

fn codes(places: &[Place]) -> Vec<&str> {
    places.iter().map(Place::code).collect()
}

#[test]
fn the_tables_are_whole() {
    assert_eq!((prefectures().len(), volcanoes().len()), (47, 117));
    let areas = warning_areas();
    assert_eq!(areas.len(), 1805);
    for (code, name) in areas {
        let point = point_of(code).unwrap_or_else(|| panic!("{name} has no point"));
        assert!((24.0..46.0).contains(&point.lat) && (122.0..146.0).contains(&point.lon), "{name}");
        assert!(forecast_area_of(code).is_some(), "{name}");
    }
}

#[test]
fn no_two_areas_of_a_prefecture_share_a_name() {
    for lang in [Lang::Ja, Lang::En] {
        let mut seen = HashSet::new();
        for code in municipalities().iter().map(|m| m.code).chain(PARTS.rows.iter().map(|p| p.code))
        {
            let name = area_name(code, "", lang);
            assert!(seen.insert((&code[..2], name.clone())), "{name}");
        }
    }
}

#[test]
fn areas_are_named_without_the_prefecture_but_with_the_municipality() {
    for (code, sent, ja, en) in [
        ("4620100", "鹿児島県鹿児島市", "鹿児島市", "Kagoshima"),
        ("1410011", "横浜市北部", "横浜市北部", "Yokohama North"),
        ("2020112", "鬼無里戸隠", "長野市鬼無里戸隠", "Nagano Kinasa-Togakushi"),
        ("0720301", "郡山市", "郡山市（湖南を除く）", "Koriyama Central"),
        ("2610100", "北区", "京都市北区", "Kyoto Kita"),
        ("0166100", "釧路町", "釧路町", "Kushiro Town"),
        ("120000", "千葉県", "千葉県", "Chiba"),
        ("014030", "十勝地方", "十勝地方", "Tokachi Region"),
        ("1221911", "市原市北部", "市原市北部", "Ichihara 北部"),
        ("1221912", "養老", "市原市養老", "Ichihara 養老"),
        ("1299900", "千葉県新市\x1b", "新市?", "新市?"),
        ("1299900", "", "1299900", "1299900"),
    ] {
        assert_eq!([Lang::Ja, Lang::En].map(|lang| area_name(code, sent, lang)), [ja, en]);
    }
}

#[test]
fn volcanoes_fall_back_on_the_telegram() {
    assert_eq!(volcano_name("506", "桜島", Lang::En), "Sakurajima");
    assert_eq!(volcano_name("799", "新山", Lang::En), "新山");
    assert_eq!(volcano_name("902", "新山", Lang::Ja), "新山");
}

#[test]
fn only_area_codes_have_a_prefecture() {
    assert_eq!(prefecture_of("1299900").map(|p| p.en), Some("Chiba"));
    assert_eq!(prefecture_of("460040").map(|p| p.en), Some("Kagoshima"));
    for code in ["306", "1100", "8303030001", "9900000", "千葉", ""] {
        assert_eq!(prefecture_of(code), None, "{code}");
    }
}

#[test]
fn queries_resolve_however_they_are_written() {
    assert_resolves(&[
        ("4621400", "4621400|46214|４６２１４|垂水市|垂水|TARUMIZU|Ｔａｒｕｍｉｚｕ|tarumizu-shi"),
        ("4621400", "Tarumizu City|鹿児島県垂水市|鹿児島　垂水|Tarumizu, Kagoshima Prefecture"),
        ("0164400", "北海道池田町|北海道 池田町|Ikeda, Hokkaido|hokkaido ikeda-cho|164400|1644"),
        ("46", "46|46000|460000|鹿児島|鹿児島県|Kagoshima|kagoshima-ken"),
        ("4620100", "鹿児島市|Kagoshima City|Kagoshima, Kagoshima|鹿児島県鹿児島"),
        ("4649200", "肝属郡肝付町|鹿児島県肝属郡肝付町"),
        ("01", "1|01|北海道|Hokkaidō"),
        ("11", "110000|11000"),
        ("26", "京都|京都府|Kyōto|Kyouto"),
        ("0921000", "Ōtawara|Otawara|Ohtawara|Ootawara"),
        ("0820800", "龍ケ崎市|龍ヶ崎"),
        ("0120300", "Hokkaido Otaru"),
        ("2722000", "Mino, Osaka|Minoh, Osaka"),
        ("2020200", "松本|Matsumoto"),
        ("0720300", "郡山市"),
        ("1410011", "横浜市北部|yokohama north"),
        ("2020112", "鬼無里戸隠|長野市鬼無里戸隠"),
        ("2810800", "神戸市垂水区|垂水区|Tarumi-ku, Kobe|28108"),
        ("506", "506|桜島|sakurajima"),
        ("551", "新燃岳|Shinmoedake|霧島山(新燃岳)"),
        ("314", "富士山|Mt. Fuji"),
        ("014030", "014030|14030|十勝|Tokachi Region"),
        ("1299900", "1299900"),
    ]);
}

#[test]
fn spellings_in_older_configurations_still_resolve() {
    for (query, code, shown) in [
        ("Tsushima North", "4220902", "Tsushima Kamitsushima"),
        ("Saikai Enoshima-Hirashima, Nagasaki", "4221202", "Saikai Enoshima and Tairashima"),
        ("Kagoshima except Amami", "460100", "Kagoshima (Excluding Amami)"),
        ("Main Island North, Okinawa", "471020", "Northern Main Island"),
        ("Kamikawa-Rumoi", "012000", "Kamikawa Rumoi Region"),
        ("Hiuchigatake, Fukushima", "216", "Hiuchigatake"),
    ] {
        let found = place(query);
        assert_eq!((found.code(), found.name(Lang::En).as_str()), (code, shown));
    }
}

#[test]
fn every_code_and_label_reads_back() {
    let mut faults = Vec::new();
    for (row, entry) in INDEX.iter().enumerate() {
        assert_eq!(place(entry.place.code()), entry.place);
        // Names are slow to look up in a debug build; the plain municipalities are much alike.
        if matches!(entry.place, Place::Municipality(_)) && row % 8 != 0 {
            continue;
        }
        for label in [Lang::Ja, Lang::En].map(|lang| entry.place.label(lang)) {
            match resolve(&label) {
                Ok(found) if found == entry.place => {}
                // A minor region gives its name up to a town, but a search still offers it.
                Ok(_)
                    if entry.keys[0].1 == MatchRank::LastResort
                        && search(&label, 5).contains(&entry.place) => {}
                // An island can be a municipality and a volcano under one English name.
                Err(PlaceError::Ambiguous { candidates, .. })
                    if candidates.contains(&entry.place)
                        && candidates.iter().any(|place| matches!(place, Place::Volcano(_))) => {}
                other => faults.push(format!("{label}: {other:?}")),
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn an_ambiguous_name_lists_its_candidates() {
    assert_eq!(
        resolve("池田町").unwrap_err().to_string(),
        "\"池田町\" could be several places: Ikeda, Hokkaido (0164400); Ikeda, Fukui (1838200); \
         Ikeda, Nagano (2048100); Ikeda, Gifu (2140400). Add the prefecture, or give the code"
    );
    let Err(PlaceError::Ambiguous { candidates, .. }) = resolve("北区") else {
        panic!("one 北区")
    };
    assert!(codes(&candidates).contains(&"1311700") && codes(&candidates).contains(&"2810900"));
}

#[test]
fn an_unknown_name_gets_suggestions() {
    for (query, meant) in [
        ("Tarumisu", "4621400"),
        ("鹿児嶋市", "4620100"),
        ("千葉県垂水市", "4621400"),
        ("桜", "506"),
    ] {
        let Err(PlaceError::Unknown { suggestions, .. }) = resolve(query) else {
            panic!("{query}")
        };
        assert!(codes(&suggestions).contains(&meant), "{query}: {suggestions:?}");
    }
    for query in ["", "、", "Atlantis", "99", "900", "9912345"] {
        assert_eq!(
            resolve(query),
            Err(PlaceError::Unknown { query: query.into(), suggestions: vec![] })
        );
    }
}

#[test]
fn a_region_whose_cities_are_unknown_is_refused() {
    let message = resolve("120090").unwrap_err().message(Lang::Ja);
    assert!(message.contains("120090") && message.contains("千葉県全体 (12)"), "{message}");
}

#[test]
fn places_cover_their_own_rows_only() {
    for (query, covered, not_covered) in [
        ("千葉県", "1221900 1299900 120000 120010", "1310100 120"),
        ("横浜市", "1410000 1410011 1410012 1410100 1410013", "1413000 140000"),
        ("神戸市", "2810000 2810100 2811100", "2820100"),
        ("横浜市北部", "1410011 1410000 1410100 1410013", "1410012 1410300 1413000"),
        ("横浜市鶴見区", "1410100 1410011 1410000", "1410012 1410200"),
        ("京都市北区", "2610100 2610000", "2610200"),
        ("仙台市青葉区", "0410001 0410002", "0410200"),
        ("美馬市木屋平", "3620702 3620700", "3620701 3620711"),
        ("460040", "4622200 4630400 460040 460041", "4620100 4630300 460100 460000"),
        ("460100", "4620100 4621502 460010 460021", "4622200 460040"),
        ("檜山地方", "0134602 0134600", "0134601 017000"),
        ("1299900", "1299900", "1299800 1221900"),
        ("桜島", "", "4620100 506"),
    ] {
        let place = place(query);
        for code in covered.split_whitespace() {
            assert!(place.covers_area(code), "{query} misses {code}");
        }
        for code in not_covered.split_whitespace() {
            assert!(!place.covers_area(code), "{query} covers {code}");
        }
    }
}

#[test]
fn wider_areas_touch_the_places_in_them() {
    let touches = |query, code| place(query).touches_area(code);
    assert!(touches("市原市", "120000") && touches("市原市", "120010"));
    assert!(touches("奄美市", "460040") && touches("檜山地方", "017000"));
    assert!(!touches("奄美市", "460100") && !touches("市原市", "130000"));
    assert!(!touches("市原市", "1210000"));
}

#[test]
fn volcanoes_are_covered_by_their_craters_and_prefectures() {
    let covered =
        |query| ["505", "550", "551", "506"].map(|code| place(query).covers_volcano(code));
    assert_eq!(covered("霧島山"), [true, true, true, false]);
    assert_eq!(covered("新燃岳"), [true, false, true, false]);
    assert_eq!(covered("宮崎県"), [true, true, true, false]);
    assert_eq!(covered("垂水市"), [false; 4]);
}

#[test]
fn a_volcano_is_beside_the_towns_within_ten_kilometres() {
    for (code, beside, not_beside) in [
        ("506", "垂水市 鹿児島市 鹿児島県 大隅地方 460011", "枕崎市 奄美地方 宮崎県 桜島"),
        ("314", "富士宮市 富士吉田市 山梨県", "静岡市 神奈川県"),
        ("302", "日光市 日光市今市 片品村", "宇都宮市"),
        ("158", "国後島 北海道", "択捉島 根室市"),
        // Each crater has towns of its own.
        ("550", "曽於市", "湧水町"),
        ("505", "湧水町", "曽於市"),
        ("341", "", "小笠原村 東京都"),
        ("900", "", "東京都"),
        ("799", "", "東京都"),
    ] {
        for query in beside.split_whitespace() {
            assert!(place(query).is_beside_volcano(code), "{query} is not beside {code}");
        }
        for query in not_beside.split_whitespace() {
            assert!(!place(query).is_beside_volcano(code), "{query} is beside {code}");
        }
    }
}

#[test]
fn search_puts_the_best_first() {
    assert_eq!(codes(&search("kagoshima", 2)), ["46", "4620100"]);
    assert_eq!(codes(&search("ＴＡＲＵＭＩＺ", 9)), ["4621400"]);
    assert_eq!(codes(&search("垂水", 9)), ["4621400", "2810800"]);
    assert_eq!(codes(&search("北海道 池", 9)), ["0164400"]);
    assert_eq!(codes(&search("14100", 9)), ["1410000", "1410011", "1410012"]);
    assert_eq!(search(" ", 9), []);
}

proptest! {
    #![proptest_config(crate::testing::seeded(64))]

    #[test]
    fn any_text_is_safe(text in "[0-9０-９]{0,8}|(千葉|Oita|[ ,oō市\x1b]|\\PC){0,6}") {
        match resolve(&text) {
            Ok(found) => prop_assert!(search(&text, usize::MAX).contains(&found)),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
        prop_assert!(!area_name(&text, &text, Lang::En).contains(char::is_control));
        prop_assert!(!place("460040").touches_area(&text) || text.starts_with("46"));
    }
}
