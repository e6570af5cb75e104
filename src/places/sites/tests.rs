//! Sites, as spreadsheets and people write them.

use super::file::sites_in;
use super::locate::locate;
use super::*;
use crate::lang::{Lang, Phrase};
use crate::places::tables::PARTS;
use crate::places::{municipalities, resolve, resolve_with_rivers};

const PLAIN: &str =
    "名称,所在地,区分\n五井工場,千葉県市原市五井1-2,工場\n本社,東京都港区芝公園4-2-8,\n";

fn site(name: &str, group: Option<&str>, place: &str) -> Site {
    Site { name: name.into(), group: group.map(Into::into), place: resolve(place).unwrap() }
}

fn plain_sites() -> Vec<Site> {
    vec![site("五井工場", Some("工場"), "市原市"), site("本社", None, "東京都港区")]
}

fn error(text: impl AsRef<[u8]>) -> Phrase {
    sites_in(text.as_ref()).unwrap_err()
}

#[test]
fn every_encoding_separator_and_line_ending_gives_the_same_sites() {
    for separator in [",", "\t", ";"] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = PLAIN.replace(',', separator).replace('\n', ending);
            let marked = format!("\u{feff}{text}");
            let forms = [
                text.clone().into_bytes(),
                marked.clone().into_bytes(),
                encoding_rs::SHIFT_JIS.encode(&text).0.into_owned(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ];
            for bytes in forms {
                assert_eq!(sites_in(&bytes), Ok(plain_sites()), "{text:?}");
            }
        }
    }
}

#[test]
fn titles_empty_rows_spaces_and_other_columns_are_passed_over() {
    let text = "拠点一覧; 2026年度,,,\n\n,,,\nNo., Group ,備考,\"拠　点\n名\",ＰＬＡＣＥ\n\
        1,工場 ,\"二行の\n備考, \"\"引用\"\"\",　五井工場　,千葉県　市原市　五井\n　,,,,\n\n\
        2,,3.5\" disk,本社\u{200b}, 東京都港区";
    assert_eq!(sites_in(text.as_bytes()), Ok(plain_sites()));
}

#[test]
fn each_heading_is_known_and_a_column_of_towns_goes_before_one_of_streets() {
    for name in ["name", "名称", "拠点", "拠点名", "施設名"] {
        for (place, group) in
            [("place", "group"), ("所在地", "グループ"), ("住所", "区分"), ("市町村", "区分")]
        {
            let text = PLAIN.replace("名称,所在地,区分", &[name, place, group].join(","));
            assert_eq!(sites_in(text.as_bytes()), Ok(plain_sites()), "{text}");
        }
    }
    let split = sites_in("名称,住所,市町村\n支店,栄町1-2,垂水市".as_bytes());
    assert_eq!(split, Ok(vec![site("支店", None, "垂水市")]));
}

#[test]
fn an_address_gives_its_town_or_its_ward() {
    for (address, place) in [
        ("〒290-0056 千葉県市原市五井1-2", "市原市"),
        ("〒２９０－００５６　市原市五井", "市原市"),
        ("2900056市原市五井", "市原市"),
        ("(〒290ー0056) 市原市", "市原市"),
        ("千葉 市原市 五井", "市原市"),
        ("四日市市諏訪町1-5", "四日市市"),
        ("市川市八幡1-1-1", "市川市"),
        ("神崎郡市川町西川辺165", "市川町"),
        ("東村山市本町1-2-3", "東村山市"),
        ("東村山郡山辺町緑ケ丘5", "山辺町"),
        ("大町町大町5017", "大町町"),
        ("大町市大町3887", "大町市"),
        ("大和郡山市北郡山町248", "大和郡山市"),
        ("京都市上京区", "京都市上京区"),
        ("東京都府中市宮西町2-24", "東京都府中市"),
        ("中川郡池田町西1条7", "北海道池田町"),
        ("千代田区霞が関一丁目", "千代田区"),
        ("東京都北区王子本町1", "東京都北区"),
        ("大阪市北区中之島1-3-20", "大阪市北区"),
        ("浜松市中区元城町103-2", "浜松市"),
        ("東京都八丈島八丈町大賀郷2551", "八丈町"),
        ("仙台市国分町3-7-1", "仙台市"),
        ("釧路市阿寒町中央1", "釧路市"),
        ("京丹後市峰山町杉谷889", "京丹後市峰山町"),
        ("袖ヶ浦市坂戸市場1", "袖ケ浦市"),
        ("茅が崎市茅ヶ崎1", "茅ヶ崎市"),
        ("塩釜市旭町1-1", "塩竈市"),
        ("竜ヶ崎市3710", "龍ケ崎市"),
        ("葛\u{e0100}飾区立石5", "葛飾区"),
        ("鹿島市納富分2643", "佐賀県鹿島市"),
        ("茨城県鹿島市平井1187", "鹿嶋市"),
        ("千葉県市原市中川", "市原市"),
    ] {
        assert_eq!(locate(address), Some(resolve(place).unwrap()), "{address}");
    }
}

#[test]
fn every_town_and_ward_is_found_from_its_full_address() {
    for town in municipalities() {
        for street in ["本町1-2", "市場3", "村上4", "町田5", "山手6"] {
            let address = [town.prefecture.ja, town.county, town.ja, street].concat();
            assert_eq!(locate(&address), Some(Place::Municipality(town)), "{address}");
        }
    }
    for ward in PARTS.rows.iter().filter(|part| part.ja.ends_with('区')) {
        let found = locate(&format!("{}本町1", ward.ja));
        assert_eq!(found, Some(Place::Area(ward.code.into())), "{}", ward.ja);
    }
}

#[test]
fn whatever_mine_takes_is_a_place() {
    for name in [
        "千葉県",
        "たるみず",
        "Ikeda, Hokkaido",
        "府中市（東京都）",
        "4621400",
        "462144",
        "110000",
        "桜島",
        "仙台市東部",
        "十勝地方",
        "利根川",
        "岡山県旭川",
    ] {
        assert_eq!(locate(name), Some(resolve_with_rivers(name).unwrap()), "{name}");
    }
}

#[test]
fn nothing_is_guessed() {
    for cell in [
        "府中市宮西町2-24",
        "港区海岸通1",
        "千葉県海上町1",
        "千葉県海上町中川",
        "埼玉県市原市五井1",
        "東村山本町1-2",
        "五井1-2",
        "2310023",
        "〒290-0056",
        "寝家川",
        "未定",
    ] {
        assert_eq!(locate(cell), None, "{cell}");
    }
}

#[test]
fn every_bad_row_is_reported_with_its_line_and_its_candidates() {
    let text = "一覧\r\n\r\n名称,住所\r\n\"本\r\n社\",垂水市\r\n\r\n\r\nA,府中市宮西町2-24\r\nB,千葉県市源市五井1\r\n\
        ,垂水市\r\nD,\r\nE,2310023\r\nF,垂水市,上町\r\nG,どこか遠くの倉庫";
    let said = error(text);
    let lines = Vec::from_iter(said.lines().map(str::trim));
    assert_eq!(lines[0], "rows that cannot be read: 7");
    let expected = [
        ("line 8: ", "Fuchu, Tokyo (1320600); Fuchu"),
        ("line 9: ", "Ichihara"),
        ("line 10: ", "the name is empty"),
        ("line 11: ", "the place of \"D\" is empty"),
        ("line 12: ", "postal code"),
        ("line 13: ", "more cells"),
        ("line 14: ", "no known place"),
    ];
    for (line, (start, part)) in lines[1..].iter().zip(expected) {
        assert!(line.starts_with(start) && line.contains(part), "{line}");
    }
    let japanese = said.text(Lang::Ja);
    assert!(japanese.contains("8行目: ") && japanese.contains("広島県 府中市"), "{japanese}");
    let many = error(format!("name,place\n{}", ",\u{1b}\n".repeat(25)));
    assert!(many.lines().count() == 22 && many.ends_with("and 5 more"), "{many}");
}

#[test]
fn a_file_that_is_no_list_of_sites_says_why() {
    assert!(error(b"PK\x03\x04\x14\0").contains("CSV UTF-8"));
    assert!(error(b"\xd0\xcf\x11\xe0\xa1").contains("workbook"));
    assert_eq!(error(b"n\0a\0"), Phrase::unknown_encoding());
    for text in ["", "五井工場,市原市\n", "名称,電話\n本社,03\n"] {
        assert!(error(text).contains("no header"), "{text}");
    }
    let open_quote = error("name,place,note\nA,垂水市,\"oops\nB,市原市,\n");
    assert_eq!(open_quote, "line 2: a double quote is not closed");
    assert!(error(format!("name,place\n{},垂水市", "a".repeat(101))).contains("100 characters"));
}

#[test]
fn past_the_limits_the_file_is_refused_before_any_place_is_read() {
    let rows = |count, row: &str| format!("name,place\n{}", row.repeat(count));
    assert_eq!(sites_in(rows(10_000, "a,46\n").as_bytes()).unwrap().len(), 10_000);
    assert_eq!(error(rows(10_001, "a,?\n")), "there may be 10000 sites at most");
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((8 << 20) + 1).unwrap();
    assert!(read_sites(file.path()).unwrap_err().contains("8 MB"));
}

#[test]
fn sites_are_found_by_name_or_group_however_it_is_typed() {
    let sites =
        [site("ＤＣ 東京", Some("Data"), "品川区"), site("五井工場", Some("工場"), "市原市")];
    let like = |text| Vec::from_iter(sites_like(&sites, text).iter().map(|it| &*it.name));
    assert_eq!(
        [like("dc東"), like("DATA"), like("工場")],
        [["ＤＣ 東京"], ["ＤＣ 東京"], ["五井工場"]]
    );
    assert!(like(" ").is_empty() && like("市原").is_empty());
    assert_eq!(["dc東京", "dc"].map(|name| sites_named(&sites, name).len()), [1, 0]);
}

#[test]
fn a_second_table_a_second_town_or_no_site_at_all_is_an_error() {
    let says = |text: &str, words: &str| {
        let error = error(text);
        assert!(error.text(Lang::En).contains(words), "{}", error.text(Lang::En));
    };
    says("名称,住所,,名称,住所\n本社,市原市,,支社,成田市\n", "there twice");
    says("名称,住所,,拠点名,所在地\n本社,市原市,,支社,成田市\n", "there twice");
    for towns in [
        "千葉県市原市・成田市",
        "市原市 成田市",
        "市原市及び成田市",
        "市原市五井1-1／成田市花崎町2",
    ] {
        says(&format!("名称,住所\n本社,{towns}\n"), "Narita");
    }
    says("名称,住所\n\n", "no site");
    assert_eq!(locate("千葉県市原市五井 栄町1-2 第1・大町ビル"), resolve("市原市").ok());
}
