//! Sites from a spreadsheet, and a river among my places.

use serde_json::json;

use super::*;

const SITES: &str = "名称,住所,区分\n五井工場,〒290-0056 千葉県市原市五井1-2,工場\n\
君津倉庫,君津市久保2-13-1,\n垂水支店,鹿児島県垂水市上町114,支店\n取水口,利根川,\n";

/// The configuration is in a folder of its own, so the sites' path is not relative to the working folder.
fn home_with(sites: &str, more: &str) -> Home {
    let home = Home::new();
    std::fs::create_dir(home.path("etc")).expect("a folder");
    home.write("etc/c.toml", format!("[places]\nsites = 'sites.csv'\n{more}"));
    home.write("etc/sites.csv", sites);
    home
}

fn status(home: &Home, more: &[&str]) -> Value {
    let args = ["--config", "etc/c.toml", "status", "--json", "--at", "2026-08-13 20:10"];
    home.json(&[&args, more].concat()).remove(0)
}

fn import(home: &Home, drafts: &[Draft]) {
    for (number, draft) in drafts.iter().enumerate() {
        home.write(&format!("in/{number}.xml"), draft.xml());
    }
    home.out(&["import", "in"]);
}

fn column(status: &Value, field: &str) -> Value {
    status["sites"].as_array().expect("a list").iter().map(|site| site[field].clone()).collect()
}

fn tone(time: Timestamp) -> Draft {
    Draft::river(time, ("830303000100", "利根川上流部"), "30", &["1020100"])
}

#[test]
fn status_gives_each_sites_level_apart_from_its_volcanoes_and_forecasts() {
    let home = home_with(SITES, "");
    let volcano = Draft::volcano_warning(at(0), "506", "13", &["4620100"]);
    let forecast = Draft::ash("VFVO54", at(5), "506", at(0), &[("4621400", "73", 0)]);
    import(&home, &[rain(at(0), "43"), volcano, forecast, tone(at(0))]);
    let all = status(&home, &[]);
    assert_eq!(
        all["sites"][0],
        json!({
            "name": "五井工場", "group": "工場", "area": {"code": "1221900", "name": "市原市"},
            "level": 4, "volcanoLevel": null, "coverage": "none",
        })
    );
    assert_eq!(all["ash"][0]["area"]["code"], "4621400");
    assert_eq!(column(&all, "level"), json!([4, 0, 0, 3]));
    assert_eq!(column(&all, "volcanoLevel"), json!([null, null, 3, null]));
    assert_eq!(column(&all, "group"), json!(["工場", null, "支店", null]));
    import(&home, &[Draft::ash_warning(at(6), "506", &[("4621400", "02")])]);
    assert_eq!(status(&home, &[])["sites"][2]["level"], 3);
    assert_eq!(home.json(&["status", "--json"])[0]["sites"], json!([]));
}

#[test]
fn a_site_takes_the_worst_part_unless_its_address_settles_the_part() {
    let home =
        home_with("name,place\nA,横浜市本町6\nB,横浜市港北区大豆戸町26\nC,横浜市金沢区泥亀2", "");
    let parts = [("1410011", "横浜市北部", &["43"][..]), ("1410012", "横浜市南部", &["10"])];
    import(&home, &[Draft::warning("VPWW55", at(0), ("140000", "神奈川県"), &parts)]);
    assert_eq!(column(&status(&home, &[]), "level"), json!([4, 4, 2]));
}

#[test]
fn a_rivers_coverage_rests_on_its_own_forecasts_alone() {
    let home = home_with("name,place\nA,利根川\nB,鬼怒川", "");
    import(&home, &[tone(at(0))]);
    assert_eq!(column(&status(&home, &[]), "coverage"), json!(["confirmed", "none"]));
}

#[test]
fn area_takes_a_sites_name() {
    let home = home_with(&format!("{SITES}千葉,垂水市,\n"), "");
    import(&home, &[rain(at(0), "43"), tone(at(0))]);
    let of_site = status(&home, &["--area", "五井工場"]);
    assert_eq!(of_site, status(&home, &["--area", "市原市"]));
    assert_eq!(column(&of_site, "name"), json!(["五井工場"]));
    assert_eq!(
        column(&status(&home, &["--area", "千葉県"]), "name"),
        json!(["五井工場", "君津倉庫"])
    );
    let of_river = status(&home, &["--area", "取水口"]);
    assert_eq!(of_river["rivers"][0]["river"]["name"], "利根川上流部");
    assert_eq!(column(&of_river, "name"), json!(["取水口"]));
    let said = |area| text(&home.run(&["--config", "etc/c.toml", "status", "--area", area]).stderr);
    assert!(said("五井").contains("Similar sites: 五井工場"));
    assert!(said("千葉").contains("for the site of that name, give \"4621400\""));
}

#[test]
fn a_bad_or_missing_file_stops_the_command_in_either_language() {
    let home = home_with("名称,住所\n支店,府中市宮西町2-24\n", "");
    let said = |lang| home.error(&["--config", "etc/c.toml", "--lang", lang, "status"], 2);
    assert!(said("en").contains("sites.csv") && said("en").contains("line 2: "));
    assert!(said("ja").contains("2行目") && said("ja").contains("東京都 府中市"));
    std::fs::remove_file(home.path("etc/sites.csv")).unwrap();
    assert!(said("en").contains("sites.csv"));
}

#[cfg(unix)]
#[test]
fn a_site_and_a_rivers_first_forecast_alarm_under_only_mine() {
    let keys = "mine = ['利根川', '養老川']\n[alarm]\nonly_mine = true\ncommand = ['sh', '-c', 'cat >> alarms']";
    let home = home_with("name,place\n五井工場,市原市", keys);
    let follow =
        follow::Follow::start(&home, &["--config", "etc/c.toml", "--offline", "--watch", "in"]);
    let elsewhere = Draft::river(Timestamp::now(), ("830303009900", "鬼怒川"), "40", &["0920100"]);
    home.write("in/1.xml", elsewhere.xml());
    home.write("in/2.xml", tone(Timestamp::now()).xml());
    follow.lines("alarms", 1);
    home.write("in/3.xml", rain(Timestamp::now(), "03").xml());
    let alarms = json_lines(&follow.lines("alarms", 2));
    let notes = follow.lines("follow.err", 1);
    follow.terminate();
    assert_eq!(alarms[0]["changes"][0]["after"]["river"]["name"], "利根川上流部");
    assert_eq!(alarms[0]["changes"][0]["sites"], json!([]));
    assert!(alarms[1]["text"].as_str().unwrap().starts_with("五井工場 (Ichihara): "));
    assert_eq!(alarms[1]["changes"][0]["sites"], json!(["五井工場"]));
    assert!(
        notes.contains("\"養老川\" is taken as a river") && !notes.contains("\"利根川\""),
        "{notes}"
    );
}

#[test]
fn the_handover_names_sites_in_every_format_and_keeps_its_places() {
    let home = home_with(&format!("{SITES}姉崎倉庫,市原市,\n"), "");
    let earlier = Timestamp::now() - SignedDuration::from_hours(1);
    import(&home, &[rain(earlier, "03"), tone(earlier)]);
    let report = |format| {
        home.out(&["--config", "etc/c.toml", "--lang", "ja", "report", "--format", format])
    };
    for text in ["text", "markdown"].map(report) {
        assert!(text.contains("対象: 全国") && text.contains("利根川上流部（取水口）"), "{text}");
        assert_eq!(text.matches("千葉県 市原市（五井工場、姉崎倉庫）").count(), 2, "{text}");
    }
    let csv = report("csv");
    assert!(csv.lines().next().unwrap().ends_with(",備考,電文,拠点"), "{csv}");
    assert_eq!(csv.lines().filter(|it| it.ends_with(",五井工場、姉崎倉庫")).count(), 2, "{csv}");
    let json: Value = serde_json::from_str(&report("json")).unwrap();
    for list in ["inForce", "changes"] {
        let rain = json[list].as_array().unwrap().iter().find(|it| it["list"] == "warnings");
        assert_eq!(rain.unwrap()["sites"], json!(["五井工場", "姉崎倉庫"]));
    }
}
