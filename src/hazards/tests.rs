//! What must hold for every hazard. The telegrams come from each hazard's own `SAMPLES`.

use std::collections::BTreeSet;

use super::*;
use crate::drill::Draft;
use crate::testing::*;

/// The names in backticks in the last cell of the list's line in `json.md`, without those in parentheses.
fn documented_fields(list: List) -> BTreeSet<String> {
    let start = format!("| `{}` |", json_name(list));
    let line = include_str!("../../docs/json.md").lines().find(|it| it.starts_with(&start));
    let cell = line.and_then(|it| it.rsplit(" | ").next()).expect("a line in docs/json.md");
    let outside: String = cell.split(['(', ')']).step_by(2).collect();
    let quoted = outside.split('`').skip(1).step_by(2);
    quoted.filter(|it| it.chars().all(char::is_alphabetic)).map(Into::into).collect()
}

#[test]
fn every_list_has_a_sample_row_with_the_documented_fields_and_no_others() {
    let rows = sample_rows();
    for list in List::ALL {
        let row = rows.iter().find(|row| row.list() == list).expect("a sample for each list");
        let mut documented = documented_fields(list);
        documented.extend(["issued", "telegram", "unconfirmed"].map(String::from));
        let fields = BTreeSet::from_iter(row.to_json().as_object().unwrap().keys().cloned());
        assert_eq!(fields, documented, "{list:?}");
    }
}

/// Otherwise the row's all-clear would rest on the reception of other telegrams than its own.
#[test]
fn a_rows_telegram_type_names_the_rows_list() {
    for row in sample_rows() {
        let types = row.list().owner().telegrams().types;
        let own = types.iter().find(|it| it.code == row.type_code).unwrap();
        assert!(own.lists.contains(&row.list()), "{} in {:?}", own.code, row.list());
    }
}

#[test]
fn every_list_has_a_type_that_is_downloaded_by_default() {
    let prefixes: Vec<_> = HAZARDS.iter().flat_map(|it| it.telegrams().downloads).collect();
    for list in List::ALL {
        let mut own = types().filter(|it| it.lists.contains(&list));
        assert!(
            own.any(|it| prefixes.iter().any(|prefix| it.code.starts_with(*prefix))),
            "{list:?}"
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
