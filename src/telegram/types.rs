//! Look-ups in the families' tables of telegram types.

use super::family::{SchemaId, TypeRow};
use super::{FAMILIES, Family, head_only};

/// hinomi's own title, since JMA's list of volcano warnings has none.
pub const LIST_TITLE: &str = "噴火警報・予報の一覧";

fn rows() -> impl Iterator<Item = &'static TypeRow> {
    FAMILIES.iter().flat_map(|(_, rows)| *rows)
}

/// The family and schema of a Control/Title. An unknown title is head-only.
pub(super) fn family_of_title(title: &str) -> (Family, SchemaId) {
    let in_family = |(family, rows): &(Family, &[TypeRow])| {
        rows.iter().find(|row| row.0 == title).map(|row| (*family, row.2))
    };
    FAMILIES.iter().find_map(in_family).unwrap_or((Family::HeadOnly, head_only::SCHEMA))
}

/// Whether the body of this type is converted. It is `const` so that a hazard's types are checked at compile time.
pub const fn has_converter(type_code: &str) -> bool {
    let mut families = FAMILIES;
    while let [(family, rows), other_families @ ..] = families {
        let mut rows = *rows;
        while let [row, other_rows @ ..] = rows {
            if row.1.eq_ignore_ascii_case(type_code) {
                return !matches!(family, Family::HeadOnly);
            }
            rows = other_rows;
        }
        families = other_families;
    }
    false
}

/// The type code of a Control/Title.
pub fn type_of_title(title: &str) -> Option<&'static str> {
    rows().find(|row| row.0 == title).map(|row| row.1)
}

/// The table's type code for a code from a file name, in upper or lower case: `VXKO` for `vxko72`.
pub(super) fn type_of_code(code: &str) -> Option<&'static str> {
    let (letters, number) = code.split_at_checked(4)?;
    let is_numbered = number.len() == 2 && number.bytes().all(|byte| byte.is_ascii_digit());
    let find = |code: &str| rows().map(|row| row.1).find(|known| known.eq_ignore_ascii_case(code));
    find(code).or_else(|| find(letters).filter(|_| is_numbered))
}

pub fn english_name(type_code: &str) -> Option<&'static str> {
    rows().find(|row| row.1 == type_code).map(|row| row.3)
}

#[test]
fn a_whole_code_is_preferred_to_its_letters() {
    let found = ["vyse60", "VYSE51", "vxko72", "VXKOxx"].map(type_of_code);
    assert_eq!(found, [Some("VYSE60"), Some("VYSE"), Some("VXKO"), None]);
}
