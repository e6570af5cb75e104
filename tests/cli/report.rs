//! `hinomi report`.

use super::*;

#[test]
fn an_imported_day_is_handed_over_in_every_format() {
    let home = Home::new();
    for (minute, step) in [(0, "03"), (239, "03>"), (241, "43")] {
        home.write(&format!("in/{minute}.xml"), rain(at(minute - 24 * 60 * 365), step).xml());
    }
    home.out(&["import", "in"]);
    let day = ["report", "--since", "2025-08-13", "--until", "2025-08-13", "--area", "市原市"];
    let with = |more: &[&'static str]| [&day[..], more].concat();
    let json = home.json(&with(&["--format", "json"])).remove(0);
    let kinds: Vec<_> =
        json["changes"].as_array().unwrap().iter().map(|it| &it["change"]).collect();
    assert_eq!(kinds, ["issued", "lifted"]);
    assert_eq!(json["doubts"][0]["reason"], "unvouched");
    assert!(home.out(&with(&["--lang", "ja"])).contains("8月13日 23:59　解除　レベル３大雨警報"));
    assert!(home.out(&with(&["--format", "markdown"])).contains("| 08-13 23:59 | lifted |"));
    assert!(home.out(&with(&["--format", "csv"])).contains("change,2025-08-13 23:59:00,,lifted,"));
}

#[test]
fn the_last_shift_is_the_default() {
    let home = Home::new();
    let ago = |hours| Timestamp::now() - SignedDuration::from_hours(hours);
    home.write("in/a.xml", rain(ago(13), "03").xml());
    home.write("in/b.xml", rain(ago(11), "03>43").xml());
    home.out(&["import", "in"]);
    let text = home.out(&["report"]);
    assert!(text.contains("| raised |") && !text.contains("| issued |"), "{text}");
}

#[test]
fn a_period_that_ends_before_it_starts_is_refused() {
    let args = ["report", "--since", "2020-01-02", "--until", "2020-01-01", "--lang", "ja"];
    assert!(Home::new().error(&args, 2).contains("より後です"));
}
