//! Tests of river floods.

use crate::hazards::CategoryReception;
use crate::testing::*;

pub const SAMPLES: &[Sample] =
    &[|minute, grade| flood(minute, ["10", "20", "30", "40"][grade], &[ICHIHARA.0])];

#[test]
fn a_river_has_the_state_of_its_newest_telegram() {
    let river = |minute, kind| flood(minute, kind, &[ICHIHARA.0]);
    let row = &json(&board(&[river(0, "30"), river(5, "41")], 9))["rivers"][0];
    assert_eq!(row["severity"], "urgent");
    assert_eq!(row["areas"][0]["code"], ICHIHARA.0);
    assert_eq!(codes(&[river(0, "30"), river(5, "10")]), NONE);
}

fn flood(minute: i64, kind: &str, towns: &[&str]) -> Draft {
    Draft::river(at(minute), ("830000000001", "養老川"), kind, towns)
}

/// How many river rows concern each place.
fn counts<const N: usize>(board: &Board, places: [&str; N]) -> [usize; N] {
    places.map(|place| rows_for(board, Category::Rivers, place).len())
}

#[test]
fn a_flood_keeps_its_towns_until_it_is_lifted() {
    let (ichihara, kimitsu) = (&[ICHIHARA.0], &[KIMITSU.0]);
    let towns = |drafts: &[Draft]| counts(&board(drafts, 50), ["市原市", "君津市", "館山市"]);
    assert_eq!(
        towns(&[flood(0, "40", ichihara), flood(9, "51", kimitsu), flood(19, "51", &[])]),
        [1, 1, 0]
    );
    assert_eq!(
        towns(&[flood(0, "40", ichihara), flood(9, "10", &[]), flood(19, "30", kimitsu)]),
        [0, 1, 0]
    );
    // The lifting was missed, but the serial starts again.
    let again = [flood(0, "30", ichihara).serial(4), flood(45, "30", kimitsu)];
    assert_eq!((towns(&again), last(&again)), ([0, 1, 0], vec!["raised 養老川 30>30".into()]));
}

#[test]
fn a_town_added_is_news_for_that_town_even_as_the_level_falls() {
    for kind in ["41", "30"] {
        let drafts = [flood(0, "40", &[ICHIHARA.0]), flood(9, kind, &[KIMITSU.0])];
        assert_eq!(["君津市", "市原市"].map(|town| is_told(&drafts, town)), [true, false]);
    }
    assert!(last(&[flood(0, "40", &[ICHIHARA.0]), flood(9, "41", &[ICHIHARA.0])]).is_empty());
}

#[test]
fn flooding_that_has_begun_is_news_once_for_all_the_floods_towns() {
    let escaped = |minute| {
        edited(&flood(minute, "51", &[ICHIHARA.0]), "浸水想定地区", "浸水想定地区（氾濫発生情報）")
    };
    let all = [extract_of(&flood(0, "51", &[KIMITSU.0]).xml()), escaped(9), escaped(19)];
    let [one, two, three] = [1, 2, 3].map(|count| at_press(&all[..count]));
    assert!(changes(&one, &two)[0].is_news_for(&Places::one(&resolve("君津市").unwrap())));
    assert_eq!(changes(&two, &three), []);
    assert_eq!(json(&three)["rivers"][0]["flooding"], true);
}

#[test]
fn a_cancellation_uncovers_the_flood_before_it() {
    let drafts = [
        flood(0, "40", &[ICHIHARA.0]),
        flood(9, "10", &[]),
        flood(9, "10", &[]).cancelled_bare().pressed(at(12)),
    ];
    assert_eq!(rows(&board(&drafts, 13)), ["rivers 養老川 40~"]);
}

#[test]
fn the_old_types_flood_warning_is_the_same_news_in_either_order() {
    let (river, copy) = (flood(0, "30", &[ICHIHARA.0]), chiba("VPWW54", 0, &["04"]));
    assert!(last(&[river.clone(), copy.clone()]).is_empty());
    let after_copy = [copy.clone(), river.clone()];
    let [change] = &changes(&board(&after_copy[..1], 9), &board(&after_copy, 9))[..] else {
        panic!()
    };
    assert!(change.only_spreads() && !is_told(&after_copy, "市原市"));
    assert!(is_told(&[copy.clone(), flood(0, "40", &[ICHIHARA.0])], "市原市"));
    assert!(is_told(&[flood(0, "30", &[KIMITSU.0]), copy.clone()], "市原市"));
    assert!(is_told(
        &[copy, river, Draft::river(at(1), ("830000000002", "村田川"), "30", &[ICHIHARA.0])],
        "市原市"
    ));
}

#[test]
fn a_flood_without_towns_concerns_its_prefecture_or_else_leaves_every_all_clear_open() {
    let mut xml = flood(0, "30", &[ICHIHARA.0]).xml();
    let text = String::from_utf8(xml).unwrap();
    xml = format!("{}<Body/></Report>", text.split_once("<Body").unwrap().0).into_bytes();
    assert_eq!(counts(&at_press(&[extract_of(&xml)]), ["館山市", "水戸市"]), [1, 0]);

    let drafts =
        [Draft::river(at(-9), ("830000000002", "村田川"), "10", &[KIMITSU.0]), flood(0, "30", &[])];
    assert_eq!(coverage(&board(&drafts, 1), Category::Rivers, "君津市"), Coverage::Partial);
    assert!(is_told(&drafts, "君津市"));
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn jmas_floods_keep_shinjo_and_show_in_both_prefectures() {
    let mogami = corpus_board(&[
        "official/16_11_01_260312_VXKOii.xml",
        "official/16_11_02_260312_VXKOii.xml",
    ]);
    assert_eq!(rows_for(&mogami, Category::Rivers, "新庄市")[0].alert_level(), Some(5));
    let tone = corpus_board(&["official/16_13_01_251222_VXKOii.xml"]);
    assert_eq!(counts(&tone, ["茨城県", "千葉県", "埼玉県"]), [1, 1, 0]);
}

#[test]
fn a_new_flood_is_a_rise_though_a_higher_one_was_left_over_and_a_fall_is_none() {
    let town = &[ICHIHARA.0];
    assert_eq!(
        last(&[flood(-5000, "51", town).serial(6), flood(45, "40", town)]),
        ["raised 養老川 51>40"]
    );
    assert_eq!(
        last(&[flood(0, "51", town), flood(45, "40", town).serial(2)]),
        ["lowered 養老川 51>40"]
    );
}

#[test]
fn water_that_escapes_in_one_town_does_not_clear_the_rest_of_the_prefecture() {
    let townless = edited(&flood(0, "40", &[]), "830000000001", "120000000001");
    let later = |to: &str| {
        let xml = String::from_utf8(flood(9, "51", &[ICHIHARA.0]).serial(2).xml()).unwrap();
        let named = extract_of(
            xml.replace("830000000001", "120000000001").replace("浸水想定地区", to).as_bytes(),
        );
        rows_for(&at_press(&[townless.clone(), named]), Category::Rivers, "君津市").len()
    };
    assert_eq!([later("浸水想定地区（氾濫発生情報）"), later("浸水想定地区")], [1, 0]);
}

#[test]
fn a_flood_that_lacks_a_telegram_leaves_its_prefectures_other_towns_unconfirmed() {
    let coverages = |serials: &[u32]| {
        let extract = |&number: &u32| {
            extract_of(&flood(number.into(), "40", &[ICHIHARA.0]).serial(number).xml())
        };
        let whole = CategoryReception { has_complete_range: true, ..CategoryReception::default() };
        let extracts = Vec::from_iter(serials.iter().map(extract));
        let board =
            Board::new(&extracts, Moment::live(at(9), false), [(Category::Rivers, whole)].into());
        ["市原市", "君津市", "垂水市"]
            .map(|town| coverage(&board, Category::Rivers, town) == Coverage::Confirmed)
    };
    assert_eq!(coverages(&[1, 2, 3]), [true; 3]);
    assert_eq!(coverages(&[1, 3]), [true, false, true]);
    assert_eq!(coverages(&[2]), [true, false, true]);
}
