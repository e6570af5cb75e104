//! Lists the changes of a period or of one telegram. Steps that are out of date are worked out on the way.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use jiff::Timestamp;

use super::step::{TimedChange, decoded};
use super::update::LARGE_BATCH;
use super::walk::{INSTANT, Walk, due, end_of_steps, whole_millis};
use crate::archive::{Archive, Error};
use crate::board::{Change, ChangeKind, concerns};
use crate::hazards::{Extract, Moment, RowKey};
use crate::places::{Places, prefectures};
use crate::time::shifted;

/// What changed for the places from `since` up to the moment: oldest first, and each telegram's gravest first.
pub fn between(
    archive: &Archive,
    places: &Places,
    since: Timestamp,
    end: Moment,
) -> Result<Vec<TimedChange>, Error> {
    let last_sent = end.without_future_dated().cutoff;
    let span = whole_millis(since)..end_of_steps(last_sent);
    let far = prefectures().iter().filter(|it| !places.any(|place| place.is_in(it)));
    let far: Vec<&str> = far.map(|it| &it.code[..2]).collect();
    let is_in_period = |it: &TimedChange| {
        let last = if it.change.kind == ChangeKind::Expired { end.now } else { last_sent };
        (since..=last).contains(&it.sent)
    };
    let select = |timed: TimedChange| {
        let change = local(&timed.change, places).filter(|_| is_in_period(&timed))?;
        Some(TimedChange { change, ..timed })
    };
    read(archive, end.drill, span, |region| !far.contains(&region), select).map(in_order)
}

/// What a telegram changed, gravest first. Its copies, such as its JSON, have the same changes.
pub fn of_telegram(archive: &Archive, extract: &Extract) -> Result<Vec<Change>, Error> {
    let (drill, sent, step) = (extract.is_drill(), whole_millis(extract.press), due(extract));
    let seqs =
        archive.between(sent..shifted(sent, INSTANT), drill)?.into_iter().map(|(_, seq)| seq);
    let mut copies = archive.extracts(&Vec::from_iter(seqs))?;
    copies.retain(|it| {
        it.id == extract.id || **it == Extract { id: it.id.clone(), ..extract.clone() }
    });
    let is_own = |it: &TimedChange| {
        it.change.kind != ChangeKind::Expired
            && !it.change.is_repeat
            && copies.iter().any(|copy| copy.id == it.change.cause)
    };
    let own =
        read(archive, drill, step..shifted(step, INSTANT), |_| true, |it| Some(it).filter(is_own))?;
    Ok(in_order(own).into_iter().map(|it| it.change).collect())
}

/// The selected changes of a span's steps, in the order of the steps.
fn read(
    archive: &Archive,
    drill: bool,
    span: Range<Timestamp>,
    is_wanted: impl Fn(&str) -> bool,
    select: impl Fn(TimedChange) -> Option<TimedChange>,
) -> Result<Vec<TimedChange>, Error> {
    let (mut found, mut start) = (Vec::new(), span.start);
    let outdated = archive.outdated_spans(drill)?.spans.into_iter();
    let outdated = outdated
        .map(|it| it.start.max(span.start)..it.end.min(span.end))
        .filter(|it| !it.is_empty());
    for mut outdated in outdated.chain(std::iter::once(span.end..span.end)) {
        let (count, mut is_intact) = (found.len(), true);
        archive.each_step(drill, start..outdated.start, &is_wanted, |bytes| {
            match decoded(bytes) {
                Some(changes) => found.extend(changes.into_iter().filter_map(&select)),
                None => is_intact = false,
            }
        })?;
        if !is_intact {
            found.truncate(count);
            outdated.start = start;
        }
        start = outdated.end;
        if !outdated.is_empty() {
            let mut walk = Walk::new(archive, outdated, drill)?;
            while !walk.rest.is_empty() {
                let steps = walk
                    .advance(archive, LARGE_BATCH)?
                    .into_iter()
                    .filter(|it| is_wanted(&it.region));
                found.extend(steps.flat_map(|it| it.changes).filter_map(&select));
            }
        }
    }
    Ok(found)
}

/// The change as it reads in the places, if it concerns them.
fn local(change: &Change, places: &Places) -> Option<Change> {
    let was_here = change.before().is_some_and(|row| concerns(row, places));
    let is_here = concerns(&change.row, places);
    if !(was_here || is_here) || (change.is_repeat && !change.is_news_for(places)) {
        return None;
    }
    let mut change = change.in_places(places);
    if change.kind == ChangeKind::Issued && !was_here {
        change.replaced = None;
    }
    (is_here || change.kind > ChangeKind::Issued).then_some(change)
}

/// Sorts by JMA's times, but never swaps one row's changes, so that its last change is its state.
fn in_order(mut found: Vec<TimedChange>) -> Vec<TimedChange> {
    let is_one_step = |a: &TimedChange, b: &TimedChange| {
        let is_expiry = |it: &TimedChange| it.change.kind == ChangeKind::Expired;
        a.sent == b.sent && is_expiry(a) == is_expiry(b)
    };
    for step in found.chunk_by_mut(is_one_step) {
        step.sort_by_cached_key(|it| (it.change.cause.clone(), Reverse(it.change.weight())));
    }
    let mut latest: HashMap<RowKey, Timestamp> = HashMap::new();
    let with_sort_time = |timed: TimedChange| {
        let time = latest.entry(timed.change.row.key()).or_insert(timed.time);
        *time = timed.time.max(*time);
        (*time, timed)
    };
    let mut sorted: Vec<_> = found.into_iter().map(with_sort_time).collect();
    sorted.sort_by_key(|(time, _)| *time);
    sorted.into_iter().map(|(_, timed)| timed).collect()
}
