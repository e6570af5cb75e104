//! The colour of each area on the map of warnings, computed once for each board and layer.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Weak};

use super::map::{ATLAS, Fill, Paint};
use crate::board::Board;
use crate::hazards::warning::Phenomenon;
use crate::hazards::{Category, CategoryFlag, Coverage, Row, RowData, Unconfirmed};
use crate::lang::Lang;
use crate::places::Places;

/// What a map of warnings is coloured by.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Layer {
    #[default]
    Worst,
    /// What the Warnings page lists.
    AllButLandslide,
    Only(Phenomenon),
}

impl Layer {
    /// In the order in which the Map page turns to them.
    pub const ALL: [Self; 7] = [
        Self::Worst,
        Self::Only(Phenomenon::Rain),
        Self::Only(Phenomenon::Landslide),
        Self::Only(Phenomenon::Surge),
        Self::Only(Phenomenon::Wind),
        Self::Only(Phenomenon::Wave),
        Self::Only(Phenomenon::Snow),
    ];

    pub fn name(self, lang: Lang) -> &'static str {
        match self {
            // Other lists are painted too, but the map's all-clear is only for the weather warnings.
            Self::Worst | Self::AllButLandslide => {
                lang.pick("気象警報・注意報", "Weather warnings")
            }
            Self::Only(phenomenon) => phenomenon.word(lang),
        }
    }

    fn shows(self, row: &Row) -> bool {
        let Self::Only(chosen) = self else {
            return self == Self::Worst || row.category() != Category::Landslides;
        };
        let RowData::Warning(warning) = &row.data else { return false };
        match warning.phenomenon {
            Phenomenon::Flood => chosen == Phenomenon::Rain,
            Phenomenon::Snowstorm => matches!(chosen, Phenomenon::Wind | Phenomenon::Snow),
            // A code that we do not know may be a grade of any of them.
            Phenomenon::Unknown => true,
            phenomenon => phenomenon == chosen,
        }
    }

    /// The lists that have to be confirmed for an all-clear.
    fn categories(self) -> Vec<Category> {
        match self {
            Self::Worst => vec![Category::Warnings, Category::Landslides],
            Self::AllButLandslide => vec![Category::Warnings],
            Self::Only(phenomenon) => vec![phenomenon.category()],
        }
    }
}

pub struct MapColours {
    board: Weak<Board>,
    pub layer: Layer,
    /// For each area of the atlas.
    pub paints: Vec<Paint>,
    /// For each area of the atlas, the row that gives it its paint.
    pub rows: Vec<Option<Arc<Row>>>,
}

impl MapColours {
    pub fn new(board: &Arc<Board>, layer: Layer) -> Self {
        let mut paints = vec![Paint::default(); ATLAS.areas.len()];
        let mut worst_rows = vec![None; ATLAS.areas.len()];
        let mut inputs = coverage_inputs(board);
        for category in
            Category::ALL.into_iter().filter(|category| category.has(CategoryFlag::OnWarningMap))
        {
            let is_by_area = category.info().subject.is_area();
            let rows: Vec<_> = board.rows.keyed(category).collect();
            for rows in rows.chunk_by(|a, b| is_by_area && a.0.subject == b.0.subject) {
                let shown = rows.iter().map(|(_, row)| row).filter(|row| layer.shows(row));
                let worst = shown.map(|row| (paint_of(row), row)).max_by_key(|(paint, _)| *paint);
                let rows = || rows.iter().map(|(_, row)| &**row);
                let reason = rows().filter_map(|row| row.unconfirmed).max();
                let named = rows().take(1).flat_map(Row::areas);
                for area in named.flat_map(|area| ATLAS.touched_by(&area.code)) {
                    if let Some((paint, row)) = worst.filter(|(paint, _)| *paint > paints[area]) {
                        (paints[area], worst_rows[area]) = (paint, Some(row.clone()));
                    }
                    inputs[area].unconfirmed.extend(reason.map(|reason| (category, reason)));
                }
            }
        }
        let mut answers: BTreeMap<&CoverageInputs, Paint> = BTreeMap::new();
        for ((paint, inputs), area) in paints.iter_mut().zip(&inputs).zip(&ATLAS.areas) {
            if paint.fill == Fill::Sea {
                let here = Places::one(&area.place);
                let situation = board.situation(&here);
                let coverages =
                    || layer.categories().into_iter().map(|category| situation.coverage(category));
                *paint = *answers
                    .entry(inputs)
                    .or_insert_with(|| fill_of(Coverage::of_all(coverages())).into());
            }
        }
        Self { board: Arc::downgrade(board), layer, paints, rows: worst_rows }
    }

    pub fn is_of(&self, board: &Arc<Board>) -> bool {
        self.board.as_ptr() == Arc::as_ptr(board)
    }
}

/// Everything that decides an area's coverage. Asking the board takes a pass over the whole country,
/// so areas with equal inputs share one answer.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct CoverageInputs {
    coverage: BTreeSet<(u32, bool, [Option<Unconfirmed>; 2])>,
    unconfirmed: BTreeSet<(Category, Unconfirmed)>,
}

fn coverage_inputs(board: &Board) -> Vec<CoverageInputs> {
    let mut inputs = vec![CoverageInputs::default(); ATLAS.areas.len()];
    for (code, it) in &board.context.area_coverage {
        let touched = ATLAS.touched_by(code).into_iter();
        for area in touched.filter(|area| ATLAS.areas[*area].place.covers_area(code)) {
            inputs[area].coverage.insert((it.phenomena, it.is_current, it.unconfirmed_reasons));
        }
    }
    inputs
}

pub fn paint_of(row: &Row) -> Paint {
    let digit = row.shown_level();
    Paint { is_confirmed: row.unconfirmed.is_none(), digit, ..row.tone().into() }
}

pub fn fill_of(coverage: Coverage) -> Fill {
    match coverage {
        Coverage::Confirmed => Fill::Clear,
        Coverage::Partial | Coverage::Unconfirmed(_) => Fill::Unconfirmed,
        Coverage::None => Fill::NoData,
    }
}
