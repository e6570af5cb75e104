//! Tests of the rules that hold for telegrams of every type.

mod certainty;
mod changes;
mod corpus;

use proptest::prelude::*;

use super::*;
use crate::hazards::{Category, Coverage, Severity, Unconfirmed};
use crate::testing::*;

fn river(minute: i64, kind: &str) -> Draft {
    Draft::river(at(minute), ("830000000001", "養老川"), kind, &[ICHIHARA.0])
}

#[test]
fn one_forecast_area_never_clears_anothers_cities() {
    let soya =
        Draft::warning("VPWW55", at(0), ("011000", "宗谷地方"), &[("0121400", "稚内市", &["03"])]);
    let tokachi =
        Draft::warning("VPWW55", at(5), ("014030", "十勝地方"), &[("0120700", "帯広市", &[])]);
    assert_eq!(rows(&board(&[soya, tokachi], 9)), ["warnings 稚内市 03"]);
}

#[test]
fn the_telegram_with_the_newest_press_time_wins() {
    let late_but_reported_early = chiba("VPWW61", 0, &["20"]).pressed(at(9));
    assert_eq!(
        rows(&board(&[late_but_reported_early, chiba("VPWW61", 5, &["14"])], 10)),
        ["warnings 市原市 20"]
    );
}

#[test]
fn on_a_tie_a_cancellation_beats_a_correction_beats_an_issue() {
    let issue = || chiba("VPWW55", 0, &["03"]);
    let correction = || chiba("VPWW55", 0, &["10"]).corrected();
    assert_eq!(rows(&board(&[correction(), issue()], 1)), ["warnings 市原市 10"]);
    assert!(rows(&board(&[issue().cancelled(), correction(), issue()], 1)).is_empty());
}

#[test]
fn a_cancellation_is_no_all_clear_and_what_stood_before_shows_again() {
    let mistake = || chiba("VPWW56", 5, &["09>"]);
    for cancellation in [mistake().cancelled(), mistake().cancelled_bare()] {
        let drafts = [chiba("VPWW56", 0, &["09"]), mistake(), cancellation.pressed(at(8))];
        assert_eq!(rows(&board(&drafts, 9)), ["landslides 市原市 09~"]);
        let cancelled = Coverage::Unconfirmed(Unconfirmed::Cancelled);
        assert_eq!(coverage(&board(&drafts, 9), Category::Landslides, "君津市"), cancelled);
        assert_eq!(
            coverage(&board(&drafts[1..], 9), Category::Landslides, "君津市"),
            Coverage::None
        );
        assert!(is_told(&drafts, "市原市"));
    }
}

#[test]
fn a_cancellation_takes_every_copy_and_correction_of_its_telegram() {
    let mistake = || chiba("VPWW55", 5, &["33"]);
    let as_json = serde_json::to_vec(&crate::telegram::decode(&mistake().xml()).unwrap()).unwrap();
    let drafts = [
        chiba("VPWW55", 0, &["10"]),
        mistake(),
        chiba("VPWW55", 5, &["43"]).corrected().pressed(at(6)),
        mistake().cancelled_bare().pressed(at(8)),
    ];
    let extracts: Vec<_> =
        drafts.iter().map(Draft::xml).chain([as_json]).map(|it| extract_of(&it)).collect();
    assert_eq!(rows(&board_of(&extracts, Moment::live(at(9), false))), ["warnings 市原市 10~"]);
}

#[test]
fn the_cancellation_of_a_telegram_that_never_came_withdraws_no_other() {
    let drafts =
        [chiba("VPWW55", 0, &["43"]), chiba("VPWW55", 20, &[]).cancelled_bare().pressed(at(30))];
    assert_eq!(rows(&board(&drafts, 31)), ["warnings 市原市 43~"]);
}

#[test]
fn a_telegram_dated_ahead_raises_rows_but_never_hides_or_lowers_one() {
    let with = |ahead: Draft| {
        let board = board(&[chiba("VPWW55", 0, &["43"]), ahead], 1);
        (rows(&board).join(", "), board.ahead)
    };
    assert_eq!(with(chiba("VPWW55", 11, &["43>"])), (String::new(), 0));
    assert_eq!(with(chiba("VPWW55", 12, &["43>"])), ("warnings 市原市 43".into(), 1));
    assert_eq!(with(summary(540, 540, &["10"])), ("warnings 市原市 43".into(), 1));
    assert_eq!(with(chiba("VPWW55", 540, &["33"])), ("warnings 市原市 33".into(), 1));
    let level = |minute, step| Draft::volcano_warning(at(minute), SAKURAJIMA, step, &[]);
    assert_eq!(rows(&board(&[level(0, "13>15"), level(90, "15>11")], 1)), ["volcanoes 桜島 15"]);
    assert_eq!(rows(&board(&[river(0, "51"), river(90, "10")], 1)), ["rivers 養老川 51"]);
}

#[test]
fn a_bare_cancellation_withdraws_only_its_own_region() {
    let tokyo =
        Draft::warning("VPWW55", at(0), ("130000", "東京都"), &[("1310100", "千代田区", &["03"])]);
    let board =
        board(&[tokyo, chiba("VPWW55", 0, &["03"]), chiba("VPWW55", 5, &[]).cancelled_bare()], 9);
    assert_eq!(rows(&board), ["warnings 千代田区 03"]);
}

#[test]
fn drills_and_tests_have_their_own_board() {
    let drafts = [
        chiba("VPWW55", 0, &["10"]),
        chiba("VPWW55", 1, &["33"]).drill(),
        chiba("VPWW58", 1, &["35"]).trial(),
    ];
    assert_eq!(rows(&board(&drafts, 2)), ["warnings 市原市 10"]);
    let extracts: Vec<_> = drafts.iter().map(|draft| extract_of(&draft.xml())).collect();
    assert_eq!(
        rows(&board_of(&extracts, Moment::live(at(2), true))),
        ["warnings 市原市 33", "warnings 市原市 35"]
    );
}

#[test]
fn prose_sets_no_state() {
    let draft = chiba("VPWW55", 0, &[]).headline("市原市にレベル５大雨特別警報を発表しました。");
    assert!(rows(&board(&[draft], 1)).is_empty());
}

#[test]
fn an_unknown_code_or_area_shows_and_ranks_with_warnings() {
    let odd = Draft::warning("VPWW61", at(0), CHIBA, &[("1299900", "新市", &["14", "97", "98"])]);
    let board = board(&[odd, chiba("VPWW55", 0, &["42"])], 1);
    let warnings = listed(&board, Category::Warnings);
    let listed: Vec<_> =
        warnings.iter().map(|row| (row.kind.code.as_str(), row.severity().unwrap())).collect();
    assert_eq!(
        listed,
        [
            ("42", Severity::Unknown),
            ("97", Severity::Unknown),
            ("98", Severity::Unknown),
            ("14", Severity::Advisory)
        ]
    );
    assert_eq!(json(&board)["warnings"][0]["hazard"], "rain");
    assert_eq!(board.unlisted_places().first().unwrap().name, "新市");
}

#[test]
fn a_telegram_counts_up_to_a_day_ahead() {
    let drafts = [chiba("VPWW55", 24 * 60, &["03"]), chiba("VPWW55", 24 * 60 + 1, &["43"])];
    assert_eq!(rows(&board(&drafts, 0)), ["warnings 市原市 03"]);
    assert_eq!(rows(&board(&drafts, 1)), ["warnings 市原市 43"]);
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn any_order_with_any_repeats_gives_the_same_board(
        (telegrams, order) in prop::collection::vec(any_telegram(), 1..16).prop_flat_map(|telegrams| {
            let twice: Vec<usize> = (0..telegrams.len()).chain((0..telegrams.len()).step_by(2)).collect();
            (Just(telegrams), Just(twice).prop_shuffle())
        }),
        minute in 0..100i64,
    ) {
        let extracts: Vec<_> = telegrams.iter().map(|bytes| extract_of(bytes)).collect();
        let (_folder, mut archive) = scratch_archive();
        let shuffled: Vec<_> = order.iter().map(|&at| document(telegrams[at].clone(), crate::archive::Arrival::Live)).collect();
        archive.write(&shuffled).unwrap();
        for moment in [Moment::past(at(minute), false), Moment::live(at(minute), false), Moment::live(at(minute), true)] {
            let expected = json(&board_of(&extracts, moment));
            let reordered: Vec<_> = order.iter().map(|&at| extracts[at].clone()).collect();
            prop_assert_eq!(&json(&board_of(&reordered, moment)), &expected);
            prop_assert_eq!(&json(&board_of(&archive.inputs(moment).unwrap(), moment)), &expected);
        }
    }

    #[test]
    fn json_gives_the_extract_that_xml_gives(xml in any_telegram()) {
        let json = serde_json::to_vec(&crate::telegram::decode(&xml).unwrap()).unwrap();
        let from_xml = extract_of(&xml);
        prop_assert_eq!(&Extract { id: from_xml.id.clone(), ..(*extract_of(&json)).clone() }, &*from_xml);
    }
}
