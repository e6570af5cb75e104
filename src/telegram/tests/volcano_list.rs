//! Tests of reading JMA's list of volcano warnings.

use encoding_rs::{EUC_JP, SHIFT_JIS};
use serde_json::{Value, json};

use super::{VOLCANO_LIST, assert_reads_back, read, to_json, utf16, wrap};
use crate::telegram::{decode, english_name, unpack};

fn refusal(document: &str) -> String {
    decode(document.as_bytes()).unwrap_err().to_string()
}

#[test]
fn the_list_is_one_document_dated_by_its_newest_entry() {
    let list = read(VOLCANO_LIST);
    assert_eq!(list.type_code(), "VOLIST");
    assert_eq!(english_name("VOLIST"), Some("Volcanic warnings in force"));
    let json = to_json(&list);
    assert_eq!(json["_schema"]["type"], "hinomi-volcano-list");
    assert_eq!([&json["status"], &json["infoType"]], ["通常", "発表"]);
    assert_eq!([&json["pressDateTime"], &json["reportDateTime"]], ["2026-08-10T09:30:00+09:00"; 2]);
    let code_name = |code, name| json!({"code": code, "name": name});
    let expected = json!([
        {
            "reportDateTime": "2026-08-10T09:30:00+09:00",
            "volcano": code_name("506", "桜島"),
            "kind": code_name("14", "レベル４（高齢者等避難）"),
            "lastKindCode": "13",
            "condition": "引上げ",
            "measures": [
                {"area": code_name("4620100", "鹿児島県鹿児島市"), "kind": code_name("41", "噴火警報：避難等")},
                {"area": code_name("4621400", "鹿児島県垂水市"), "kind": code_name("43", "火口周辺警報：入山規制等")},
            ],
        },
        {
            "reportDateTime": "2019-03-04T05:06:00+09:00",
            "volcano": code_name("314", "富士山"),
            "kind": code_name("12", "レベル２（火口周辺規制）"),
            "lastKindCode": null,
            "condition": null,
            "measures": [{"area": code_name("2221500", "静岡県御殿場市"), "kind": code_name("02", "火口周辺警報")}],
        },
    ]);
    assert_eq!(json["body"]["entries"], expected);
    assert_reads_back(&list, "the list");
}

#[test]
fn the_list_is_unpacked_whole_and_read_in_any_encoding() {
    // Entries at the start of a line look like JSON Lines.
    let text = VOLCANO_LIST.replace("\n  {", "\n{");
    let marked = format!("\u{feff}\r\n{text}");
    for bytes in [
        text.clone().into_bytes(),
        marked.clone().into_bytes(),
        utf16(&text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        SHIFT_JIS.encode(&text).0.into_owned(),
        EUC_JP.encode(&text).0.into_owned(),
    ] {
        let pieces: Vec<_> = unpack("a", bytes.clone()).map(|it| it.content.unwrap()).collect();
        assert_eq!(decode(&bytes).unwrap().body, read(VOLCANO_LIST).body);
        assert_eq!(pieces, [bytes]);
    }
}

#[test]
fn a_list_that_could_hide_a_warning_is_refused() {
    assert!(refusal(" [ ]").contains("it is empty"));
    assert!(refusal(r#"[{"_schema": {}}]"#).contains("one telegram per line"));
    let group = "/0/volcanoInfos/0";
    let volcano = json!({"code": "506", "name": "桜島"});
    for (path, value, cause) in [
        ("/1".to_owned(), json!({}), "reportDatetime"),
        ("/0/reportDatetime".into(), json!("today"), "not a time"),
        ("/0/volcanoInfos".into(), json!([]), "one volcano"),
        (format!("{group}/type"), json!("別の組"), "one volcano"),
        (format!("{group}/items"), json!([]), "one volcano"),
        (format!("{group}/items"), json!({}), "must be a list"),
        (format!("{group}/items/0/areas"), json!([]), "one volcano"),
        (format!("{group}/items/0/areas"), json!([volcano, volcano]), "one volcano"),
        (format!("{group}/items/0/areas/0/code"), json!(""), "a volcano's code"),
        (format!("{group}/items/0/code"), json!(""), "kind of warning"),
        (format!("{group}/items/0/code"), json!(14), "must be text"),
        ("/0/volcanoInfos/2/items/0/areas/0/code".into(), json!(""), "municipality"),
    ] {
        let mut list: Value = serde_json::from_str(VOLCANO_LIST).unwrap();
        *list.pointer_mut(&path).unwrap() = value;
        let refusal = refusal(&list.to_string());
        assert!(refusal.contains(cause), "{path}: {refusal}");
    }
}

#[test]
fn a_list_cut_anywhere_is_refused() {
    for (length, _) in VOLCANO_LIST.trim_end().char_indices().skip(1) {
        assert!(refusal(&VOLCANO_LIST[..length]).contains("cut off"), "{length}");
    }
}

#[test]
fn no_other_form_makes_an_empty_list() {
    let list = read(VOLCANO_LIST);
    let mut json = to_json(&list);
    (json["body"]["entries"], json["infoType"]) = (json!([]), json!("取消"));
    assert!(refusal(&json.to_string()).contains("the list of volcanoes"));
    assert!(refusal(&wrap(&list.head.title, "<Body/>")).contains("never XML"));
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn a_captured_list_is_read_in_full() {
    let folder = std::path::PathBuf::from(std::env::var_os("HINOMI_CORPUS").unwrap());
    let text = std::fs::read_to_string(folder.join("corpus/retyped/volcano-warning.json")).unwrap();
    let list = read(&text);
    let entries = to_json(&list)["body"]["entries"].as_array().unwrap().len();
    assert_eq!(entries, text.matches("reportDatetime").count());
    assert_reads_back(&list, "the captured list");
}
