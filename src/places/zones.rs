//! Tsunami coasts, seismic regions, epicentres and rivers. Each kind has its own series of codes.

use std::sync::LazyLock;

use super::Municipality;
use super::tables::{CodeTable, municipality};

/// A tsunami forecast region.
pub struct Coast {
    pub code: &'static str,
    pub en: &'static str,
    /// The municipalities on this coast.
    pub towns: Vec<&'static Municipality>,
}

fn towns(codes: &str) -> Vec<&'static Municipality> {
    codes.split(' ').map(municipality).collect()
}

static COASTS: LazyLock<CodeTable<Coast>> = LazyLock::new(|| {
    let text = include_str!("../../assets/tsunami_coasts.tsv");
    CodeTable::parse(text, |[code, en, codes]| Coast { code, en, towns: towns(codes) })
});

pub fn coasts() -> &'static [Coast] {
    &COASTS.rows
}

pub fn coast(code: &str) -> Option<&'static Coast> {
    COASTS.get(code)
}

/// The municipalities of one of the regions by which an intensity is first reported.
pub fn seismic_region(code: &str) -> Option<&'static [&'static Municipality]> {
    static REGIONS: LazyLock<CodeTable<Vec<&Municipality>>> = LazyLock::new(|| {
        CodeTable::parse(include_str!("../../assets/seismic_regions.tsv"), |[_, codes]| {
            towns(codes)
        })
    });
    REGIONS.get(code).map(Vec::as_slice)
}

pub fn english_epicentre(code: &str) -> Option<&'static str> {
    static NAMES: LazyLock<CodeTable<&str>> = LazyLock::new(|| {
        CodeTable::parse(include_str!("../../assets/epicentres.tsv"), |[_, en]| en)
    });
    NAMES.get(code).copied()
}

pub fn english_river(code: &str) -> Option<&'static str> {
    static NAMES: LazyLock<CodeTable<&str>> =
        LazyLock::new(|| CodeTable::parse(include_str!("../../assets/rivers.tsv"), |[_, en]| en));
    NAMES.get(code).copied()
}
