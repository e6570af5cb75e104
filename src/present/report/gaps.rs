//! The times in which telegrams may have been missed.

use std::collections::BTreeMap;

use jiff::Timestamp;

use crate::archive::{Archive, Error};
use crate::engine::Stale;
use crate::hazards::{Category, GRACE, Moment, type_of};
use crate::lang::{Lang, tr};
use crate::present::health;

pub struct ReceptionGap {
    pub from: Timestamp,
    pub to: Timestamp,
    pub cause: GapCause,
    pub categories: Vec<Category>,
}

pub enum GapCause {
    /// No source has a complete range in any part of the period.
    NoRecord,
    Gap,
    Pruned,
    Reindexing,
    /// Holds the file's probable type code, or an empty string.
    Unreadable(String),
    Stale(Stale),
}

/// The gaps, oldest first. `stale` holds the current stale reasons if the report ends at the present.
pub fn of(
    archive: &Archive,
    categories: &[Category],
    since: Timestamp,
    end: Moment,
    stale: &[Stale],
    now: Timestamp,
) -> Result<Vec<ReceptionGap>, Error> {
    let until = end.now;
    let mut holes_in: BTreeMap<(Timestamp, Timestamp), Vec<Category>> = BTreeMap::new();
    for &category in categories {
        // Complete ranges are not recorded for drills.
        let ranges = if end.drill { Vec::new() } else { archive.complete_ranges(category)? };
        for hole in holes(&ranges, since, until, now) {
            holes_in.entry(hole).or_default().push(category);
        }
    }
    let hole = |((from, to), categories)| {
        let cause = if (from, to) == (since, until) { GapCause::NoRecord } else { GapCause::Gap };
        ReceptionGap { from, to, cause, categories }
    };
    let mut gaps: Vec<ReceptionGap> = holes_in.into_iter().map(hole).collect();
    if let Some(before) = archive.pruned_before()?.filter(|it| *it > since) {
        let (to, categories) = (before.min(until), categories.to_vec());
        gaps.push(ReceptionGap { from: since, to, cause: GapCause::Pruned, categories });
    }
    if let Some(reach) = archive.reindexed_since()?.filter(|it| *it >= since) {
        let (to, categories) = (reach.min(until), categories.to_vec());
        gaps.push(ReceptionGap { from: since, to, cause: GapCause::Reindexing, categories });
    }
    for (time, code) in archive.unread_between(since, until)? {
        let mut own = categories.to_vec();
        own.retain(|it| {
            code.is_empty() || type_of(&code).is_some_and(|of| of.categories.contains(it))
        });
        if !own.is_empty() {
            let cause = GapCause::Unreadable(code);
            gaps.push(ReceptionGap { from: time, to: time, cause, categories: own });
        }
    }
    gaps.extend(stale.iter().map(|it| ReceptionGap {
        from: it.since.clamp(since, until),
        to: until,
        cause: GapCause::Stale(it.clone()),
        categories: categories.to_vec(),
    }));
    gaps.sort_by_key(|it| it.from);
    Ok(gaps)
}

/// The parts of the period that no range covers. `ranges` must be sorted by start.
fn holes(
    ranges: &[(Timestamp, Timestamp)],
    since: Timestamp,
    until: Timestamp,
    now: Timestamp,
) -> Vec<(Timestamp, Timestamp)> {
    let (mut holes, mut reached) = (Vec::new(), since);
    for &(from, through) in ranges {
        if reached < from.min(until) {
            holes.push((reached, from.min(until)));
        }
        reached = reached.max(through);
    }
    // A running source's range always ends a little before the present, and that lag is not a gap.
    let is_running = ranges.iter().any(|(_, through)| now.duration_since(*through) <= GRACE);
    if (reached < until || ranges.is_empty()) && !is_running {
        holes.push((reached, until));
    }
    holes
}

impl GapCause {
    /// The `reason` in the report's JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::NoRecord => "unvouched",
            Self::Gap => "gap",
            Self::Pruned => "pruned",
            Self::Reindexing => "reindexing",
            Self::Unreadable(_) => "unreadable",
            Self::Stale(stale) => stale.reason.name(),
        }
    }

    pub fn words(&self, until: Timestamp, lang: Lang) -> String {
        match self {
            Self::NoRecord => tr!(
                lang,
                "もれなく受信したという記録がありません（取り込んだ電文など）。載っていない発表や解除があり得ます",
                "No source vouches for this period, as with imported telegrams. Issues and liftings may be missing"
            ),
            Self::Gap => tr!(
                lang,
                "受信に欠落。この間の発表や解除が抜けているおそれがあります",
                "A gap in reception. Issues and liftings of this time may be missing"
            ),
            Self::Pruned => tr!(
                lang,
                "この間の電文は削除済みです",
                "The telegrams of this time have been pruned"
            ),
            Self::Reindexing => tr!(
                lang,
                "この間の電文は、更新後の索引の再作成がまだ済んでいません",
                "The telegrams of this time are not yet re-indexed after an upgrade"
            ),
            Self::Unreadable(code) if code.is_empty() => {
                tr!(lang, "読み取れないファイルが届きました", "A file could not be read")
            }
            Self::Unreadable(code) => tr!(
                lang,
                "{code} とみられる電文を読み取れませんでした",
                "A telegram that seems to be a {code} could not be read"
            ),
            Self::Stale(stale) => health::stale(stale, until, lang),
        }
    }
}
