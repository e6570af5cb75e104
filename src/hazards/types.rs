//! The telegram types of the hazards, as the board and the sources need to know them.

use jiff::{SignedDuration, Timestamp};

use super::{BoardContext, Category, HAZARDS, Hazard, warning};
use crate::telegram::has_converter;

/// The telegrams of one hazard.
pub struct Telegrams {
    pub types: &'static [TelegramType],
    /// The codes or prefixes that the hazard adds to the default of the `types` setting.
    pub downloads: &'static [&'static str],
    pub feed_group: FeedGroup,
}

pub struct TelegramType {
    /// The type code. Where a range of codes shares one title, only the letters: `VXKO`.
    pub code: &'static str,
    /// The categories whose rows this type sets.
    pub categories: &'static [Category],
    /// How much history a first start fetches.
    pub backfill: BackfillWindow,
    /// True for a type from before 2026 that says less than its successor.
    pub is_old: bool,
    /// True if the type is in the feed of its hazard's [`FeedGroup`]. If not, a feed must list the type to count as carrying it.
    pub is_in_feed_group: bool,
    /// How many days a first start searches back, if more than for the feed group's other types.
    pub look_back_days: Option<i64>,
    /// How many of one event's newest telegrams are enough, if not all are needed.
    pub enough_per_event: Option<usize>,
}

/// Which of a feed's older telegrams are still worth downloading. The numbers are hours.
#[derive(Clone, Copy)]
pub enum BackfillWindow {
    /// All of them, because a feed does not show which telegram replaces which.
    Lasting,
    Within(i64),
    /// The newest telegram of each forecast area, however old. If the area is unknown, the last day's.
    Newest,
    NewestOrWithin(i64),
    NewestAndWithin(i64),
}

/// The feed of volcanoes and quakes has not been seen to pause for over three hours.
const LONGEST_PAUSE: SignedDuration = SignedDuration::from_hours(4);

/// Types that JMA publishes in the same feed.
#[derive(Clone, Copy, PartialEq)]
pub struct FeedGroup {
    /// A feed that has listed a type with this prefix is assumed to carry the whole group.
    pub marker_prefix: &'static str,
    /// DMDATA's name for the group.
    pub classification: &'static str,
}

impl FeedGroup {
    pub const VOLCANO: Self = Self { marker_prefix: "VFVO", classification: "telegram.volcano" };
    pub const EARTHQUAKE: Self =
        Self { marker_prefix: "VXSE", classification: "telegram.earthquake" };
    pub const WEATHER: Self = Self { marker_prefix: "VPWW", classification: "telegram.weather" };

    /// Whether the group's feed has stalled. The feed was read at `read`, and its newest entry is dated `listed`.
    pub fn is_overdue(self, ctx: &BoardContext, listed: Timestamp, read: Timestamp) -> bool {
        match self {
            Self::WEATHER => warning::has_unlisted_news(ctx, listed, read),
            _ => read.duration_since(listed) >= LONGEST_PAUSE,
        }
    }
}

impl TelegramType {
    /// Fails to compile if the type's body has no converter, since the hazard would then never see a row.
    pub const fn new(
        code: &'static str,
        categories: &'static [Category],
        backfill: BackfillWindow,
    ) -> Self {
        assert!(
            has_converter(code),
            "this type needs a converter: add it to a family in `telegram`"
        );
        Self { categories, ..Self::head_only(code, backfill) }
    }

    /// A type of which the hazard reads only the head. Such a type sets no row.
    pub const fn head_only(code: &'static str, backfill: BackfillWindow) -> Self {
        Self {
            code,
            categories: &[],
            backfill,
            is_old: false,
            is_in_feed_group: true,
            look_back_days: None,
            enough_per_event: None,
        }
    }

    pub const fn in_own_feed(self) -> Self {
        Self { is_in_feed_group: false, ..self }
    }

    pub const fn looking_back(self, days: i64) -> Self {
        Self { look_back_days: Some(days), ..self }
    }

    pub const fn old(self) -> Self {
        Self { is_old: true, ..self }
    }
}

pub fn types() -> impl Iterator<Item = &'static TelegramType> {
    HAZARDS.iter().flat_map(|hazard| hazard.telegrams().types)
}

pub fn type_of(code: &str) -> Option<&'static TelegramType> {
    types().find(|it| code.starts_with(it.code))
}

pub fn owner_of(code: &str) -> Option<&'static dyn Hazard> {
    HAZARDS.iter().copied().find(|hazard| hazard.telegrams().types.iter().any(|it| it.code == code))
}
