//! Places and times, as people type them.

use super::*;

#[test]
fn kana_codes_eras_and_lengths_of_time_all_find_the_telegram() {
    let home = Home::new();
    home.write("a.xml", rain(at(0), "03").xml());
    home.write("b.xml", rain(Timestamp::now() - SignedDuration::from_mins(45), "43").xml());
    home.out(&["import", "b.xml"]);
    let count = |args: &[&str]| home.json(&[&["history", "--json"], args].concat()).len();
    assert_eq!(["30分", "1h", "2d"].map(|since| count(&["--since", since])), [0, 1, 1]);
    assert_eq!(
        ["いちはらし", "イチハラ", "122190", "たるみず"].map(|it| count(&["--area", it])),
        [1, 1, 1, 0]
    );
    home.out(&["import", "a.xml"]);
    assert_eq!(count(&["--since", "令和8年8月13日 20時", "--until", "R8.8.13 20:00"]), 1);
}

#[test]
fn a_river_stands_for_the_towns_that_its_telegrams_name() {
    let home = Home::new();
    assert!(home.error(&["status", "--area", "養老川"], 2).contains("flood forecast"));
    let river = |minute, kind, towns| {
        Draft::river(at(minute), ("830000000001", "養老川上流部"), kind, towns)
    };
    home.write("in/1.xml", river(-9000, "30", &["1221900"]).xml());
    home.write("in/2.xml", river(-8000, "10", &[]).xml());
    home.write("in/3.xml", Draft::river(at(0), ("870000000001", "旭川"), "30", &["3310000"]).xml());
    home.write("in/4.xml", rain(at(0), "03").xml());
    home.out(&["import", "in"]);
    let status = |area| home.run(&["status", "--at", "2026-08-13 20:10", "--area", area]);
    assert_eq!(text(&status("養老川").stdout), text(&status("市原市").stdout));
    assert!(text(&status("養老川").stdout).contains("Ichihara"));
    assert_eq!(text(&status("岡山県旭川").stdout), text(&status("岡山市").stdout));
    let city = status("旭川");
    assert!(city.stdout == status("旭川市").stdout && text(&city.stderr).contains("岡山県旭川"));
    assert_eq!(status("千葉県旭川").status.code(), Some(2));
}

#[test]
fn a_code_with_two_meanings_keeps_jmas_and_names_the_other() {
    let said = text(&Home::new().run(&["status", "--area", "016012"]).stderr);
    assert!(
        said.contains("Ishikari") && said.contains("for Hidaka, Hokkaido, give \"0160100\""),
        "{said}"
    );
}

#[cfg(unix)]
#[test]
fn the_monitors_search_offers_the_towns_of_a_river_in_flood() {
    let home = Home::new();
    home.write(
        "a.xml",
        Draft::river(Timestamp::now(), ("830000000001", "養老川"), "30", &["1222500"]).xml(),
    );
    home.out(&["import", "a.xml"]);
    let mut monitor = crate::pty::Monitor::start(home.0.path(), (100, 30), &["--watch", "in"]);
    monitor.wait_for(&["養老川"]);
    monitor.press("/養老川");
    monitor.wait_for(&["Kimitsu, Chiba", "1222500"]);
}
