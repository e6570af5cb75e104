//! Tests of the changes between two boards.

use super::*;

#[test]
fn each_kind_of_change_is_detected() {
    let after_03 = |next| last(&[chiba("VPWW55", 0, &["03"]), next]);
    assert_eq!(last(&[chiba("VPWW55", 0, &["03"])]), ["issued 市原市 ->03"]);
    assert_eq!(after_03(chiba("VPWW55", 5, &["43"])), ["raised 市原市 03>43"]);
    assert_eq!(after_03(chiba("VPWW55", 5, &["10"])), ["lowered 市原市 03>10"]);
    assert_eq!(after_03(chiba("VPWW55", 5, &["03>"])), ["lifted 市原市 03>-"]);
    assert_eq!(after_03(summary(30, 9, &[])), ["lifted 市原市 03>-"]);
    assert_eq!(after_03(chiba("VPWW55", 5, &[]).cancelled_bare()), ["cancelled 市原市 03>-"]);
    assert!(after_03(chiba("VPWW55", 5, &["03>03"])).is_empty());
}

#[test]
fn one_event_in_three_types_is_one_change() {
    let [old, older, new] =
        ["VPWW54", "VPWW53", "VPWW55"].map(|type_code| chiba(type_code, 0, &["03"]));
    let drafts = [old, older, new];
    assert_eq!((1..=3).map(|count| last(&drafts[..count]).len()).collect::<Vec<_>>(), [1, 0, 0]);
    assert!(last(&[chiba("VXWW50", 0, &["3"]), chiba("VPWW56", 0, &["49"])]).is_empty());
    let record_rain = |type_code| Draft::record_rain(type_code, at(0), CHIBA, ICHIHARA, 110);
    assert!(last(&["VPOA50", "VPBS50"].map(record_rain)).is_empty());
}

#[test]
fn a_cancellation_that_uncovers_an_older_level_is_not_called_a_lowering() {
    let warning = || Draft::volcano_warning(at(5), SAKURAJIMA, "13>15", &[KAGOSHIMA]);
    let drafts = [
        Draft::volcano_status(at(0), &[(SAKURAJIMA, "13")]),
        warning(),
        warning().cancelled_bare().pressed(at(9)),
    ];
    assert_eq!(last(&drafts), ["cancelled 桜島 15>13"]);
}

#[test]
fn a_warning_at_the_same_level_is_news_only_if_its_measures_differ() {
    let warning = |minute, cities| Draft::volcano_warning(at(minute), SAKURAJIMA, "15", cities);
    assert!(last(&[warning(0, &[KAGOSHIMA]), warning(5, &[KAGOSHIMA])]).is_empty());
    assert_eq!(
        last(&[warning(0, &[KAGOSHIMA]), warning(5, &[KAGOSHIMA, TARUMIZU])]),
        ["issued 桜島 15>15"]
    );
}

#[test]
fn ash_that_passes_to_the_detailed_forecast_has_not_ended() {
    let ash =
        |type_code, minute, falls| Draft::ash(type_code, at(minute), SAKURAJIMA, at(0), falls);
    let drafts = [
        ash("VFVO54", 5, &[(KAGOSHIMA, "71", 0), (TARUMIZU, "71", 0)]),
        ash("VFVO55", 20, &[(TARUMIZU, "72", 0)]),
    ];
    assert_eq!(last(&drafts), ["issued 鹿児島県垂水市 ->72", "lifted 鹿児島県鹿児島市 71>-"]);
}

#[test]
fn a_further_eruption_is_new_and_time_alone_expires() {
    let quick = |minute| {
        Draft::ash("VFVO54", at(minute + 5), SAKURAJIMA, at(minute), &[(TARUMIZU, "71", 0)])
    };
    assert_eq!(last(&[quick(0), quick(20)]), ["issued 鹿児島県垂水市 71>71"]);
    assert_eq!(
        change_words(&board(&[quick(0)], 59), &board(&[quick(0)], 60)),
        ["expired 鹿児島県垂水市 71>-"]
    );
}

#[test]
fn a_row_that_a_cancellation_restores_is_issued() {
    let drafts =
        [chiba("VPWW55", 0, &["43"]), summary(30, 9, &[]), summary(40, 9, &[]).cancelled_bare()];
    assert_eq!(last(&drafts), ["issued 市原市 ->43"]);
}

#[test]
fn an_unknown_code_is_one_row_in_single_telegrams_and_summaries_alike() {
    let drafts = [
        chiba("VPWW55", 0, &["03"]),
        chiba("VPWW55", 5, &["99"]),
        summary(20, 5, &["99"]),
        chiba("VPWW55", 25, &["99>"]),
    ];
    let steps = [2, 3, 4].map(|count| last(&drafts[..count]).join(", "));
    assert_eq!(steps, ["issued 市原市 ->99", "", "lifted 市原市 99>-"]);
}
