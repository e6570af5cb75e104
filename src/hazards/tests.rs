//! What must hold for every hazard. The telegrams come from each hazard's own `SAMPLES`.

use std::collections::BTreeSet;

use super::*;
use crate::testing::*;

/// The names in backticks in the last cell of the category's line in `json.md`, without those in parentheses.
fn documented_fields(category: Category) -> BTreeSet<String> {
    let start = format!("| `{}` |", json_name(category));
    let line = include_str!("../../docs/json.md").lines().find(|it| it.starts_with(&start));
    let cell = line.and_then(|it| it.rsplit(" | ").next()).expect("a line in docs/json.md");
    let outside: String = cell.split(['(', ')']).step_by(2).collect();
    let quoted = outside.split('`').skip(1).step_by(2);
    quoted.filter(|it| it.chars().all(char::is_alphabetic)).map(Into::into).collect()
}

#[test]
fn every_category_has_a_sample_row_with_exactly_the_documented_fields() {
    let rows = sample_rows();
    for category in Category::ALL {
        let row =
            rows.iter().find(|row| row.category() == category).expect("a sample for each list");
        let mut documented = documented_fields(category);
        documented.extend(["alertLevel", "issued", "telegram", "unconfirmed"].map(String::from));
        let fields = BTreeSet::from_iter(row.to_json().as_object().unwrap().keys().cloned());
        assert_eq!(fields, documented, "{category:?}");
    }
}

/// Otherwise the row's all-clear would rest on the reception of other telegrams than its own.
#[test]
fn a_rows_telegram_type_names_the_rows_category() {
    for row in sample_rows() {
        let types = row.category().owner().telegrams().types;
        let own = types.iter().find(|it| it.code == row.type_code).unwrap();
        assert!(own.categories.contains(&row.category()), "{} in {:?}", own.code, row.category());
    }
}

#[test]
fn no_row_stays_confirmed_once_its_category_has_had_no_telegram_for_too_long() {
    for draft in sample_drafts() {
        for category in Category::ALL {
            let later =
                board(std::slice::from_ref(&draft), category.info().lasts.as_mins() + 24 * 60);
            let is_confirmed = listed(&later, category).iter().any(|row| row.unconfirmed.is_none());
            assert!(!is_confirmed, "set `unconfirmed` on the rows of {category:?}");
        }
    }
}

#[test]
fn every_category_has_a_type_that_is_downloaded_by_default() {
    let prefixes: Vec<_> = HAZARDS.iter().flat_map(|it| it.telegrams().downloads).collect();
    for category in Category::ALL {
        let mut own = types().filter(|it| it.categories.contains(&category));
        assert!(
            own.any(|it| prefixes.iter().any(|prefix| it.code.starts_with(*prefix))),
            "{category:?}"
        );
    }
}

#[test]
fn rows_of_one_urgency_keep_their_own_scales() {
    let drafts = [
        Draft::volcano_warning(at(0), SAKURAJIMA, "14", &[KAGOSHIMA]),
        chiba("VPWW55", 0, &["43"]),
        Draft::quake(at(0), quake(0), &[(ICHIHARA.0, "6-")], "0215"),
    ];
    let board = board(&drafts, 1);
    let rows = || board.rows.iter().map(|(_, row)| row);
    assert!(rows().all(|row| row.urgency() == Urgency::Urgent));
    assert_eq!(
        Vec::from_iter(rows().map(|row| (row.scale(), row.alert_level()))),
        [
            (Scale::Volcano(Some(4)), None),
            (Scale::Alert(Severity::Urgent), Some(4)),
            (Scale::Intensity(Intensity::SixLower), None),
        ]
    );
}

#[test]
fn only_a_warning_that_jma_numbers_has_an_alert_level() {
    let river = Draft::river(at(0), ("830000000001", "養老川"), "51", &[ICHIHARA.0]);
    for (draft, expected) in [
        (chiba("VPWW55", 0, &["10"]), json!(2)),
        (chiba("VXWW50", 0, &["3"]), json!(4)),
        (river, json!(5)),
        (chiba("VPWW58", 0, &["05"]), json!(null)),
        (chiba("VPWW54", 0, &["03"]), json!(null)),
        (chiba("VPWW55", 0, &["42"]), json!(null)),
        (Draft::tsunami(at(0), quake(0), &[(IZU_ISLANDS, "51", 1)]), json!(null)),
    ] {
        let board = board(&[draft], 1);
        let (_, row) = board.rows.iter().next().unwrap();
        assert_eq!(row.to_json()["alertLevel"], expected, "{} {}", row.type_code, row.kind.code);
    }
}

#[test]
fn a_part_of_a_city_names_the_whole_city_and_an_unknown_area_names_none() {
    let areas = [("1410011", "横浜市北部", &["03"][..]), ("1499900", "新市", &["03"])];
    let board = board(&[Draft::warning("VPWW55", at(0), ("140000", "神奈川県"), &areas)], 1);
    let towns = board.rows.iter().map(|(_, row)| row.to_json()["municipality"].clone());
    assert_eq!(Vec::from_iter(towns), [json!({"code": "1410000", "name": "横浜市"}), json!(null)]);
}

#[test]
fn a_row_stays_small_and_its_brief_label_fits_a_cell() {
    assert!(size_of::<Row>() <= 96, "{}", size_of::<Row>());
    let extracts = Vec::from_iter(sample_drafts().map(|it| extract_of(&it.xml())));
    for extract in extracts.chunks(1) {
        let board = Board::new(extract, Moment::past(extract[0].press, false), Default::default());
        let is_graded = |row: &&Arc<Row>| {
            row.severity().is_some_and(|it| it != Severity::Unknown)
                && row.category().info().subject.is_area()
        };
        for row in board
            .rows
            .iter()
            .map(|(_, row)| row)
            .filter(is_graded)
            .filter(|it| it.category() != Category::Tornadoes)
        {
            for label in [Lang::Ja, Lang::En].map(|lang| row.brief_label(lang)) {
                assert!((1..=10).contains(&crate::present::layout::width(&label)), "{label}");
            }
        }
    }
}
