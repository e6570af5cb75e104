//! The slots in which the status line and the page of my places give the worst row of each hazard.

use std::rc::Rc;

use super::row_view::RowView;
use crate::board::Situation;
use crate::hazards::warning::Phenomenon;
use crate::hazards::{Category, Coverage, RowData, Urgency};
use crate::lang::Lang;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    Volcano,
    Ash,
    /// All that the Warnings pane lists.
    Weather,
    Landslide,
    /// What no pane lists, at warning level or above. A tsunami advisory counts too, since it clears the coast.
    Other,
    // The parts of `Weather`.
    Rain,
    River,
    OtherWeather,
}

impl Slot {
    /// One for each of the four panes, and one for the rest.
    pub const BY_PANE: [Self; 5] =
        [Self::Volcano, Self::Ash, Self::Weather, Self::Landslide, Self::Other];
    pub const DETAILED: [Self; 7] = [
        Self::Volcano,
        Self::Ash,
        Self::Rain,
        Self::River,
        Self::OtherWeather,
        Self::Landslide,
        Self::Other,
    ];

    pub fn name(self, lang: Lang) -> &'static str {
        match self {
            Self::Volcano => lang.pick("火山", "Volc"),
            Self::Ash => lang.pick("降灰", "Ash"),
            Self::Weather => lang.pick("気象", "Weather"),
            Self::Landslide => lang.pick("土砂", "Slide"),
            Self::Other => lang.pick("他", "Other"),
            Self::Rain => lang.pick("大雨", "Rain"),
            Self::River => lang.pick("河川", "River"),
            Self::OtherWeather => lang.pick("風・波など", "Wind etc."),
        }
    }

    /// The first matters most.
    fn categories(self) -> Vec<Category> {
        let of_pane = |pane: Category| {
            [pane].into_iter().chain(pane.in_pane().into_iter().filter(|it| *it != pane)).collect()
        };
        match self {
            Self::Volcano => of_pane(Category::Volcanoes),
            Self::Ash => of_pane(Category::Ash),
            Self::Weather | Self::OtherWeather => of_pane(Category::Warnings),
            Self::Landslide => of_pane(Category::Landslides),
            Self::Rain => vec![Category::Warnings],
            Self::River => vec![Category::Rivers],
            Self::Other => {
                Category::ALL.into_iter().filter(|it| Self::of_pane(*it) == self).collect()
            }
        }
    }

    fn of_pane(category: Category) -> Self {
        match category.info().pane {
            Category::Volcanoes => Self::Volcano,
            Category::Ash => Self::Ash,
            Category::Warnings => Self::Weather,
            Category::Landslides => Self::Landslide,
            _ => Self::Other,
        }
    }

    pub fn holds(self, view: &RowView) -> bool {
        let is_rain =
            || matches!(&view.row.data, RowData::Warning(it) if it.phenomenon == Phenomenon::Rain);
        let pane = Self::of_pane(view.category);
        match self {
            // What only might happen is not in force.
            _ if view.urgency == Urgency::None => false,
            Self::Other => {
                pane == self
                    && (view.urgency >= Urgency::Warning || view.category == Category::Tsunami)
            }
            Self::Rain => is_rain(),
            Self::River => view.category == Category::Rivers,
            Self::OtherWeather => {
                pane == Self::Weather && !is_rain() && view.category != Category::Rivers
            }
            _ => pane == self,
        }
    }

    /// What the lack of a row means. `None` if the places cannot have such rows.
    pub fn coverage(self, situation: Situation<'_>) -> Option<Coverage> {
        let mut categories = self.categories();
        categories.retain(|category| situation.places.any(|it| Situation::can_have(it, *category)));
        let mut all = categories.iter().map(|it| situation.coverage(*it));
        let first = all.next()?;
        // That the further categories have never had data does not make the named one less certain.
        let has_doubt = |it| {
            matches!(it, Coverage::Unconfirmed(_))
                || (self == Self::Other && it != Coverage::Confirmed)
        };
        Some(if all.any(has_doubt) { first.max(Coverage::Partial) } else { first })
    }
}

/// What the status line says in one slot.
pub enum SlotState {
    /// The rows in force that are the worst alike, and how many subjects are as urgent.
    Worst(Vec<Rc<RowView>>, usize),
    Empty(Option<Coverage>),
}

/// The state of each slot in [`Slot::BY_PANE`] for my places. `views` are the board's.
pub fn of_my_places(views: &[Rc<RowView>], situation: Situation<'_>) -> Vec<SlotState> {
    let mine = views.iter().filter(|it| it.mine && !it.ended);
    let mine: Vec<_> = mine.map(|it| it.in_places(situation.places)).collect();
    let state = |slot: Slot| {
        let own = || mine.iter().filter(|it| slot.holds(it));
        let Some(worst) = own().max_by_key(|it| it.priority()) else {
            return SlotState::Empty(slot.coverage(situation));
        };
        let mut subjects: Vec<_> =
            own().filter(|it| it.urgency == worst.urgency).map(|it| &it.subject).collect();
        subjects.sort_unstable();
        subjects.dedup();
        let alike = own().filter(|it| it.priority() == worst.priority());
        SlotState::Worst(alike.cloned().collect(), subjects.len())
    };
    Slot::BY_PANE.map(state).into()
}
