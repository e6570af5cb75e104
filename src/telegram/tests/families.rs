//! Each family's JSON, on invented telegrams.

use std::collections::{BTreeSet, HashSet};

use serde_json::{Value, json};

use super::dropped::dropped_values;
use super::{FIXTURES, assert_reads_back, fixture, read, to_json, wrap};
use crate::telegram::{Body, Time, decode, decode_with_id, english_name, id, type_of_title};

fn body(name: &str) -> Value {
    to_json(&read(&fixture(name)))["body"].take()
}

#[test]
fn every_fixture_keeps_its_values_and_reads_back() {
    for name in FIXTURES.iter().map(|fixture| fixture.name) {
        let xml = fixture(name);
        let telegram = read(&xml);
        assert_eq!(telegram.notes, [""; 0], "{name}");
        assert_eq!(dropped_values(&xml, &telegram, &mut HashSet::new()), BTreeSet::new());
        assert_reads_back(&telegram, name);
    }
}

#[test]
fn a_type_without_a_converter_has_the_common_head() {
    let xml = wrap("府県週間天気予報", "<Body><Text/></Body>");
    let telegram = read(&xml);
    assert_eq!(telegram.type_code(), "VPFW50");
    let expected = json!({
        "_originalId": id(xml.as_bytes()),
        "_schema": {"type": "hinomi-head", "version": "1.0.0"},
        "type": "府県週間天気予報",
        "title": "見本の表題",
        "status": "通常",
        "infoType": "発表",
        "editorialOffice": "気象庁本庁",
        "publishingOffice": ["架空県", "架空気象台"],
        "pressDateTime": "2026-08-13T11:00:10Z",
        "reportDateTime": "2026-08-13T20:00:00+09:00",
        "targetDateTime": "2026-08-13T19:50:00+09:00",
        "eventId": "506",
        "serialNo": null,
        "infoKind": "見本",
        "infoKindVersion": "1.0_0",
        "headline": "見出しの一行目\n　二行目 A & B",
        "body": {},
    });
    assert_eq!(serde_json::to_string(&telegram).unwrap(), expected.to_string());
    assert_eq!(read(&wrap("新しい情報", "<Body/>")).type_code(), "OTHER");
}

#[test]
fn the_id_is_the_sha384_and_json_keeps_the_one_it_came_with() {
    assert!(id(b"abc").starts_with("cb00753f45a35e8bb5a03d699ac65007"));
    let telegram = decode_with_id(fixture("river").as_bytes(), "given").unwrap();
    assert_eq!(telegram.head.original_id, "given");
    let json = serde_json::to_vec(&telegram).unwrap();
    assert_eq!(decode(&json).unwrap().head.original_id, "given");
}

#[test]
fn json_of_another_schema_writes_back_equal() {
    let mut json = to_json(&read(&wrap("府県週間天気予報", "<Body/>")));
    json["_schema"] = json!({"type": "forecast-prefecture", "version": "1.0.0"});
    json["body"] = json!({"intensity": {"maxInt": "5-", "regions": [{"n": 1.5}, null]}});
    assert_eq!(to_json(&read(&format!("{json:#}"))), json);
}

#[test]
fn old_and_new_ash_titles_are_one_type() {
    assert_eq!(type_of_title("降灰予報（詳細）"), Some("VFVO55"));
    assert_eq!(type_of_title("火山灰予報（詳細）"), Some("VFVO55"));
    assert_eq!(english_name("VFVO55"), Some("Ash forecast (detailed)"));
}

#[test]
fn the_end_of_a_day_is_the_start_of_the_next() {
    let time = Time::parse("2026-08-13T24:00:00+09:00").unwrap();
    assert_eq!(time.timestamp().to_string(), "2026-08-13T15:00:00Z");
    assert_eq!(json!(time), "2026-08-13T24:00:00+09:00");
}

#[test]
fn every_family_can_be_cancelled() {
    for fixture in FIXTURES {
        let xml = wrap(fixture.title, "<Body><Text>取り消します。</Text></Body>");
        let telegram = read(&xml.replace("<InfoType>発表", "<InfoType>取消"));
        assert!(telegram.head.is_cancellation() && !matches!(telegram.body, Body::HeadOnly(_)));
        assert_eq!(to_json(&telegram)["body"]["text"], "取り消します。", "{}", fixture.name);
        assert_reads_back(&telegram, fixture.name);
    }
}

#[test]
fn a_volcano_cancellation_drops_the_body_that_it_withdraws() {
    let xml = fixture("plume").replace("<InfoType>発表", "<InfoType>取消");
    let xml = xml.replace("</Body>", "<Text>誤報です。</Text></Body>");
    assert_eq!(to_json(&read(&xml))["body"], json!({"text": "誤報です。"}));
}

#[test]
fn a_volcano_warning_separates_the_level_the_cities_and_their_measures() {
    let body = body("volcano_warning");
    assert_eq!(body["target"]["kind"]["lastKind"]["code"], "13");
    assert_eq!(body["cities"][0]["kinds"][0]["code"], "01");
    assert_eq!(body["disasterPreventions"][0]["kinds"][0]["code"], "41");
    assert_eq!(body["comments"]["activity"], "　地震が増えています。");
    assert_eq!(body["comments"]["nextAdvisor"], "次は２２時です。");
}

#[test]
fn an_ash_forecast_gathers_each_citys_classes() {
    let body = body("ash_forecast");
    let classes = json!([{"code": "35", "name": "３ｃｍ以上の火山灰"}, {"code": "40", "name": "小さな噴石の落下"}]);
    assert_eq!(body["cities"][0]["kinds"], classes);
    let forecast = &body["ash"]["forecasts"][0];
    assert_eq!((&forecast["type"], &forecast["elapsedTime"]), (&json!("予報"), &json!("PT1H")));
    assert_eq!(forecast["items"][0]["polygons"][0][1], json!([31.5, 131]));
    assert_eq!(
        body["eruption"]["colorPlume"]["heightSeaLevel"],
        json!({"type": "海抜噴煙高度", "unit": "ft", "value": null, "condition": "不明"})
    );
}

#[test]
fn ash_warnings_and_winds_extend_the_volcano_format() {
    let warning = body("ash_warning");
    assert_eq!(warning["prefectures"][0]["code"], "46");
    assert_eq!(warning["cities"][0]["kinds"][0]["ashDepthCategory"], "累積火山灰量３ｃｍ以上");
    assert_eq!(warning["ashSources"][0]["code"], "506");
    let plume = body("plume");
    assert_eq!(plume["eruption"]["windAboveCrater"]["layers"][0]["direction"]["value"], "310");
    assert_eq!(plume["target"]["crater"], json!({"name": null}));
}

#[test]
fn a_malformed_optional_field_costs_only_itself() {
    let xml = fixture("ash_forecast")
        .replace("+3134.63+13039.53+1060/", "+31346.3+1060/")
        .replace("+3135.55+13039.40+1117/", "不明")
        .replace("+31.4500+130.7000/", "+31.4500/")
        .replace("<EndTime>2026-08-13T20:50", "<EndTime>2026-13-13T20:50");
    let telegram = read(&xml);
    assert_eq!(telegram.notes.len(), 4);
    assert_eq!(telegram.notes[0], "CraterCoordinate: \"+31346.3+1060/\" is not a position");
    let body = &to_json(&telegram)["body"];
    assert_eq!(body["target"]["crater"], json!({"name": "南岳山頂火口"}));
    assert_eq!(body["target"]["coordinate"], json!({"condition": "不明"}));
    assert_eq!(body["ash"]["forecasts"][0]["items"][0]["cities"][1]["code"], "4621400");
}

#[test]
fn a_city_without_a_code_costs_only_itself() {
    let telegram = read(&fixture("landslide").replace("<Code>1222600</Code>", "<Code/>"));
    assert_eq!(telegram.notes, ["Item: an area has no code"]);
    assert_eq!(to_json(&telegram)["body"]["cities"].as_array().unwrap().len(), 2);
}

#[test]
fn an_old_warning_has_its_time_series() {
    let body = body("old_warning");
    assert_eq!(body["notice"], "お知らせ一\nお知らせ二");
    assert_eq!(body["prefectures"][0]["editingMark"], false);
    assert_eq!(body["cities"][0]["kinds"][0]["nextKinds"][0]["dateTime"]["precision"], "PT3H");
    let kinds = &body["timeSeries"][0]["items"][0]["kinds"];
    let locals = &kinds[0]["riskDegrees"][0]["locals"];
    assert_eq!(locals[0]["future"], Value::Null);
    assert_eq!(
        locals[1]["future"],
        json!({"code": "30", "name": "警報級", "sentence": "以後も警報級"})
    );
    assert_eq!(
        kinds[1]["quantitative"],
        json!([{"type": "視程", "forecastType": "whole", "locals": [
            {"name": null, "forecast": {"unit": "m", "value": "100", "condition": "以下"}},
        ]}])
    );
}

#[test]
fn a_summary_dates_every_entry() {
    let cities = &body("summary")["cities"];
    assert_eq!(cities[0]["kinds"][1]["dateTime"], "2026-08-13T04:00:00+09:00");
    assert_eq!(
        cities[0]["kinds"][1]["properties"][0]["humidityParts"][0]["base"]["humidity"]["value"],
        "25"
    );
    assert_eq!(
        cities[1]["kinds"][0]["properties"][0]["snowfallDepthPart"]["base"]["snowfallDepths"][0]["value"],
        "30"
    );
    assert_eq!(
        cities[2],
        json!({"code": "1220200", "name": "銚子市", "dateTime": "2026-08-13T16:20:00+09:00",
               "kinds": [], "condition": "発表警報・注意報はなし"})
    );
}

#[test]
fn a_surge_warning_has_sections_and_their_stations() {
    let body = body("surge");
    let risk = &body["cities"][0]["kinds"][0]["properties"][0];
    assert_eq!(risk["criteriaPeriod"]["base"]["criterion"]["code"], "41");
    assert_eq!(body["stormSurgeSections"][0]["subCity"], json!({"names": ["銚子市", "旭市"]}));
    assert_eq!(
        body["references"][0]["stations"][0]["criteria"][0]["waterLevels"][0]["value"],
        "2.5"
    );
}

#[test]
fn an_unknown_part_of_a_property_leaves_a_note() {
    let xml = fixture("summary").replace("eb:Humidity", "eb:Pollen");
    assert_eq!(read(&xml).notes, ["Pollen: it is not a known part of a property"]);
}

#[test]
fn a_property_in_json_may_have_unknown_keys_but_no_malformed_known_one() {
    let telegram = read(&fixture("surge"));
    let json = serde_json::to_string(&telegram).unwrap();
    assert_eq!(read(&json.replace("\"base\":{", "\"new\":[1],\"base\":{\"new\":{},")), telegram);
    let error = decode(json.replace("2026-08-14T03:30", "soon").as_bytes()).unwrap_err();
    assert!(error.to_string().contains("this value does not fit here"), "{error}");
}

#[test]
fn an_outlooks_city_is_as_new_as_its_newest_kind() {
    let city = &body("outlook")["city"]["timeSeries"][0]["items"][0];
    assert_eq!(city["dateTime"], "2026-08-13T20:00:00+09:00");
    let rain = &city["kinds"][1]["properties"][0]["precipitationParts"][0]["base"];
    assert_eq!(rain["precipitations"][1]["value"], "80");
}

#[test]
fn a_bulletin_takes_its_tags_from_the_headline() {
    let body = body("bulletin");
    assert_eq!(
        body["informationTags"],
        json!([{"tagNames": ["記録雨"], "typhoonNumbers": ["T2612"], "tcNumbers": ["TC2615"],
                "areas": [{"code": "120030", "codeType": "気象情報／府県予報区・細分区域等", "name": "南部"}]}])
    );
    assert_eq!(body["observation"]["infos"][0]["items"][1]["codeType"], "アメダス地点番号");
    assert_eq!(body["disasterPreventionInfo"]["text"], "低い土地から離れてください。");
}

#[test]
fn a_river_has_its_state_and_each_city_once() {
    let Body::River(river) = read(&fixture("river")).body else { panic!("not a river") };
    assert_eq!(river.target.as_ref().unwrap().kind.code, "40");
    let cities: Vec<_> = river.cities().into_iter().map(|city| city.code).collect();
    assert_eq!(cities, ["1221900", "1222500"]);
    let body = body("river");
    assert_eq!(
        body["waterLevel"]["timeSeries"][0]["items"][0]["forecasts"],
        json!([{"refId": "1", "unit": "m", "value": "6.10", "condition": "正常", "level": "4"},
               {"refId": "2", "unit": "m", "value": null, "condition": "欠測", "level": null}])
    );
    assert_eq!(
        body["floodedWaters"][0]["assumptions"][0]["floodDepth"],
        json!({"from": "0.5", "to": "3.0"})
    );
}

#[test]
fn json_of_a_head_alone_is_still_read_for_a_type_that_has_a_converter() {
    let mut json = to_json(&read(&wrap("府県週間天気予報", "<Body/>")));
    json["type"] = json!("津波警報・注意報・予報a");
    assert_eq!(to_json(&read(&json.to_string())), json);
}

#[test]
fn a_report_that_would_read_as_an_all_clear_is_refused() {
    for title in [
        "津波警報・注意報・予報a",
        "震度速報",
        "震源・震度に関する情報",
        "南海トラフ地震臨時情報",
        "竜巻注意情報",
        "台風解析・予報情報（５日予報）（Ｈ３０）",
    ] {
        let refusal =
            crate::telegram::decode(wrap(title, "<Body><Text>本文</Text></Body>").as_bytes());
        assert!(matches!(refusal, Err(crate::telegram::Error::Missing(_))), "{title}");
    }
}

#[test]
fn real_time_intensities_and_a_quakes_name_convert() {
    let station = "<IntensityStation><Name>架空</Name><Code>1</Code><Int>4</Int><K>3.9</K></IntensityStation>";
    let body = format!(
        "<Body><Intensity><Observation><Pref><Area>{station}</Area></Pref></Observation></Intensity></Body>"
    );
    let stations = json!([{"code": "1", "name": "架空", "int": "4", "k": "3.9"}]);
    assert_eq!(
        to_json(&read(&wrap("リアルタイム震度", &body)))["body"]["intensity"],
        json!({"stations": stations})
    );
    let body =
        r#"<Body><Naming english="The Invented Quake">架空地震</Naming><Text>命名</Text></Body>"#;
    let naming = json!({"text": "架空地震", "en": "The Invented Quake"});
    assert_eq!(
        to_json(&read(&wrap("地震の活動状況等に関する情報", body)))["body"]["naming"],
        naming
    );
}
