//! Tests of how a quake's telegrams combine into one row.

use super::*;
use crate::synthetic::Quake;
use crate::testing::*;

pub const SAMPLES: &[Sample] = &[
    |minute, grade| {
        let region = (NORTHWEST_CHIBA, ["3", "4", "5-", "6+"][grade]);
        Draft::quake_flash(at(minute), quake(minute / 8 % 2), &[region])
    },
    |minute, grade| {
        let town = (ICHIHARA.0, ["3", "!5-", "5-", "7"][grade]);
        Draft::quake(at(minute), quake(minute / 8 % 3), &[town], "0215")
    },
    |minute, grade| {
        [Draft::hypocentre, Draft::hypocentre_update][grade % 2](at(minute), quake(minute / 8 % 3))
    },
];

fn flash(minute: i64, class: &str) -> Draft {
    Draft::quake_flash(at(minute), quake(0), &[(NORTHWEST_CHIBA, class)])
}

fn full(minute: i64, ichihara: &str) -> Draft {
    Draft::quake(at(minute), quake(0), &[(ICHIHARA.0, ichihara), (KIMITSU.0, "2")], "0215")
}

fn field(board: &Board, place: &str, key: &str) -> Vec<Value> {
    json_in(board, Category::Earthquakes, place).iter().map(|row| row[key].clone()).collect()
}

#[test]
fn one_row_has_the_best_of_each_telegram_and_goes_after_a_day() {
    let update = Draft::hypocentre_update(at(90), Quake { magnitude: 6.7, ..quake(0) });
    let drafts = [flash(2, "5+"), Draft::hypocentre(at(3), quake(0)), full(5, "5-"), update];
    let step = |count: usize| {
        let row = json_in(&board(&drafts[..count], 100), Category::Earthquakes, "");
        assert_eq!(row.len(), 1);
        json!([row[0]["maxIntensity"], row[0]["magnitude"], row[0]["depth"], row[0]["tsunami"]])
    };
    assert_eq!(step(1), json!(["5+", null, null, "checking"]));
    assert_eq!(step(2), json!(["5+", 6.5, 30, "none"]));
    assert_eq!(step(3), json!(["5-", 6.5, 30, "none"]));
    assert_eq!(step(4), json!(["5-", 6.7, 30, "none"]));
    assert_eq!([1439, 1440].map(|minute| rows(&board(&drafts, minute)).len()), [1, 0]);
}

#[test]
fn a_place_has_its_own_intensity_and_no_row_where_nothing_was_felt() {
    let places = ["市原市", "君津市", "船橋市", "千葉県"];
    let (early, late) = (board(&[flash(2, "5+")], 9), board(&[flash(2, "5+"), full(5, "5-")], 9));
    let intensities = |board| json!(places.map(|it| field(board, it, "intensity")));
    assert_eq!(intensities(&early), json!([["5+"], [], ["5+"], ["5+"]]));
    assert_eq!(intensities(&late), json!([["5-"], ["2"], [], ["5-"]]));
    assert_eq!(field(&early, "", "byRegion"), [true]);
    assert_eq!(field(&late, "", "intensity"), [Value::Null]);
}

#[test]
fn a_region_that_the_table_lacks_concerns_its_prefecture() {
    let drafts = [Draft::quake_flash(at(2), quake(0), &[(("998", "千葉県新地域"), "6-")])];
    assert_eq!(field(&board(&drafts, 9), "館山市", "intensity"), ["6-"]);
}

#[test]
fn an_unreported_town_shows_as_such_and_ranks_with_5_lower() {
    let board = board(&[full(5, "!5-")], 9);
    assert_eq!(field(&board, "市原市", "intensity"), ["!5-"]);
    assert_eq!(field(&board, "", "maxIntensity"), ["2"]);
    let row = &listed(&board, Category::Earthquakes)[0];
    assert_eq!(row.short_label(Lang::Ja), "震度5弱以上未入電");
    assert_eq!(row.urgency(), Urgency::Warning);
}

#[test]
fn a_late_flash_replaces_the_full_report_only_if_it_is_stronger() {
    let after = |class| board(&[full(5, "4"), flash(6, class)], 9);
    assert_eq!([after("4"), after("5-")].map(|it| field(&it, "", "byRegion")), [[false], [true]]);
    assert_eq!(field(&after("4"), "", "tsunami"), ["none"]);
}

#[test]
fn a_late_flash_raises_a_region_though_the_greatest_intensity_stays() {
    let regions = [(NORTHWEST_CHIBA, "6+"), (("342", "千葉県南部"), "6-")];
    let drafts = [full(5, "6+"), Draft::quake_flash(at(6), quake(0), &regions)];
    let shown = ["君津市", "館山市", "船橋市"].map(|it| field(&board(&drafts, 9), it, "intensity"));
    assert_eq!(json!(shown), json!([["6-"], ["6-"], []]));
    assert!(is_told(&drafts, "君津市") && !is_told(&drafts, "市原市"));
}

#[test]
fn a_flash_that_has_joined_stays_joined_when_the_full_report_is_weaker() {
    let early = Draft::quake_flash(at(2), quake(-2), &[(NORTHWEST_CHIBA, "5+")]);
    let drafts = [early, Draft::hypocentre(at(3), quake(0)), full(5, "5-")];
    assert_eq!(field(&board(&drafts, 9), "", "maxIntensity"), ["5-"]);
}

#[test]
fn a_cancellation_takes_its_own_type_only() {
    let drafts = [
        flash(2, "5+"),
        full(5, "5-"),
        full(8, "5-").cancelled_bare(),
        flash(9, "5+").cancelled_bare(),
    ];
    let left = board(&drafts[..3], 10);
    assert_eq!(field(&left, "", "maxIntensity"), ["5+"]);
    assert_eq!(listed(&left, Category::Earthquakes)[0].unconfirmed, Some(Unconfirmed::Cancelled));
    assert_eq!(last(&drafts), ["cancelled  >-"]);
    assert!(is_told(&drafts[..3], "市原市"));
}

#[test]
fn a_flash_under_an_earlier_id_joins_its_quake_and_is_told_once() {
    let early = |class| Draft::quake_flash(at(2), quake(-2), &[(NORTHWEST_CHIBA, class)]);
    for later in [Draft::hypocentre(at(3), quake(0)), full(5, "5-"), flash(3, "5-")] {
        let drafts = [early("5-"), later];
        assert_eq!(field(&board(&drafts, 9), "", "event"), [quake(0).event_id()]);
        assert_eq!(last(&drafts).len(), 1);
        assert!(!is_told(&drafts, "市原市"));
    }
    // A weaker quake, a distant quake and a quake after the flash each get their own row.
    let far = Quake { point: Point { lat: 32.0, lon: 131.0 }, ..quake(0) };
    for other in [full(5, "3"), Draft::hypocentre(at(3), far), Draft::hypocentre(at(4), quake(3))] {
        assert_eq!(rows(&board(&[early("5-"), other], 9)).len(), 2);
    }
}

#[test]
fn a_quake_with_a_tsunami_warning_never_says_no_tsunami() {
    let drafts = [full(5, "4"), Draft::tsunami(at(9), quake(0), &[(IZU_ISLANDS, "62", 1)])];
    assert_eq!(field(&board(&drafts, 10), "", "tsunami"), ["warned"]);
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn the_real_run_of_2026_04_27_gives_the_right_board_at_each_step() {
    let steps = each_step(&corpus_run(&["live/20260426", "live/20260427"]));
    let counts: Vec<_> = steps.iter().map(|it| rows(it).len()).collect();
    assert_eq!(counts, [1, 2, 3, 4, 4, 4, 5, 5, 5, 5, 5, 5, 6, 6, 6, 6, 6, 7, 8, 8, 8, 7]);
    let strongest = |step: usize, key| field(&steps[step], "", key).remove(0);
    assert!((6..20).all(|step| strongest(step, "event") == "20260427052408"
        && strongest(step, "maxIntensity") == "5+"));
    assert_eq!(
        [7, 8].map(|it| strongest(it, "hypocenter")["name"].clone()),
        [json!(null), json!("十勝地方南部")]
    );
    assert_eq!([7, 8].map(|it| strongest(it, "tsunami")), ["checking", "none"]);
    assert_eq!([9, 11].map(|it| strongest(it, "depth")), [80, 83]);
    assert_eq!(field(&steps[9], "浦幌町", "intensity")[0], "5+");
    assert!(field(&steps[9], "那覇市", "intensity").is_empty());
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn real_quakes_with_two_ids_are_one_row() {
    let count = |board: &Board| listed(board, Category::Earthquakes).len();
    let counts = |run| Vec::from_iter(each_step(&corpus_run(run)).iter().map(count));
    assert_eq!(counts(&["live/20260728"]), [0, 0, 1, 2, 2, 3, 3, 3, 4]);
    assert_eq!(counts(&["official/32-35_04_"]), [1; 6]);
    assert_eq!(counts(&["official/32-35_08_"]), [1; 8]);
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn an_eruption_abroad_is_not_called_a_quake_and_an_early_warning_sets_no_row() {
    let eruption = at_press(&corpus_run(&["live/20231120080318"]));
    let row = &listed(&eruption, Category::Earthquakes)[0];
    assert_eq!(row.short_label(Lang::En), "Great eruption abroad");
    let early_warnings = each_step(&corpus_run(&["official/37_01", "official/77_01"]));
    assert!(early_warnings.iter().all(|it| rows(it).is_empty()));
}
