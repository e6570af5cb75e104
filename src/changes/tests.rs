//! The stored changes and periods against whole boards that are compared in turn.

use std::collections::BTreeSet;
use std::time::Duration;

use proptest::prelude::*;

use super::step::{Step, steps};
use super::walk::{INSTANT, Walk, due};
use super::*;
use crate::archive::always;
use crate::board::changes;
use crate::engine::board_at;
use crate::testing::*;

const FOR_EVER: Duration = Duration::MAX;

fn all_telegrams(archive: &Archive) -> Vec<Arc<Extract>> {
    let seqs = archive.between(always(), false).unwrap().into_iter().map(|(_, seq)| seq);
    archive.extracts(&Vec::from_iter(seqs)).unwrap()
}

/// Every step, from boards of the whole country that are each built from all the telegrams.
pub fn by_whole_boards(archive: &Archive) -> Vec<Step> {
    let mut all = all_telegrams(archive);
    all.retain(|it| it.sets_rows());
    all.sort_by_key(|it| due(it));
    let board = |count: usize, now| {
        let telegrams =
            Vec::from_iter(all[..count].iter().filter(|it| it.is_within_reach(now)).cloned());
        Board::new(
            &telegrams,
            Moment { now, cutoff: now + INSTANT, drill: false },
            Default::default(),
        )
    };
    let (mut last, mut count, mut found) = (board(0, at(0)), 0, Vec::new());
    loop {
        let next = all.get(count).map(|it| due(it));
        let ends = all[..count]
            .iter()
            .filter_map(|it| it.end_of_reach())
            .filter(|it| *it > last.moment.now);
        let expiry =
            ends.chain(last.next_expiry).min().filter(|it| next.is_none_or(|next| *it <= next));
        let Some(now) = expiry.or(next) else { return found };
        let arrivals =
            all[count..].iter().take_while(|it| expiry.is_none() && due(it) == now).count();
        let after = board(count + arrivals, now);
        found.extend(steps(&last, &after, &all[count..count + arrivals], changes(&last, &after)));
        (last, count) = (after, count + arrivals);
    }
}

fn name(it: &TimedChange) -> String {
    let Change { kind, row, replaced, cause, .. } = &it.change;
    let before = replaced.as_ref().map(|it| &it.kind.code);
    format!(
        "{} {:?} {kind:?} {before:?}>{} {cause:.8} {}",
        it.sent,
        row.key(),
        row.kind.code,
        it.time
    )
}

/// Panics unless the archive lists the changes that whole boards give. Returns their number.
pub fn assert_equals_whole_boards(archive: &Archive) -> usize {
    let expected: BTreeSet<_> = by_whole_boards(archive)
        .iter()
        .flat_map(|it| &it.changes)
        .filter(|it| !it.change.is_repeat)
        .map(name)
        .collect();
    let end = Moment::past(at(1_000_000), false);
    let found = between(archive, &Places::Everywhere, at(-1_000_000), end).unwrap();
    let names: BTreeSet<_> = found.iter().map(name).collect();
    let (missing, extra) = (Vec::from_iter(&expected - &names), Vec::from_iter(&names - &expected));
    let line = |it: &Arc<Extract>| {
        format!("{:.8} {} {} {:?}", it.id, it.press, it.type_code, it.info_type)
    };
    let telegrams = || Vec::from_iter(all_telegrams(archive).iter().map(line));
    assert!(
        missing.is_empty() && extra.is_empty(),
        "missing {missing:#?}, extra {extra:#?}, of {:#?}",
        telegrams()
    );
    assert_eq!(found.len(), expected.len());
    found.len()
}

/// Any telegram, often a warning or a summary, for two prefectures, a minute apart.
fn any_close_telegram() -> impl Strategy<Value = Vec<u8>> {
    let kinds = prop::sample::select(vec![&[][..], &["10"], &["03"], &["03>03"], &["43"], &["04"]]);
    let warning = (0..3usize, 0..90i64, kinds.clone(), kinds, 0..12).prop_map(
        |(r#type, minute, one, other, act)| {
            let towns = [(ICHIHARA, one), ((TARUMIZU, "垂水市"), other)];
            let draft = match r#type {
                0 => Draft::summary(
                    at(minute),
                    &towns.map(|((code, name), kinds)| (code, name, at(0), kinds)),
                ),
                _ => chiba(["VPWW55", "VPWW54"][r#type - 1], minute, one),
            };
            match act {
                0 => draft.corrected(),
                1 => draft.cancelled(),
                2 => draft.cancelled_bare(),
                _ => draft,
            }
            .xml()
        },
    );
    prop_oneof![any_telegram(), warning]
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_stored_changes_equal_those_of_whole_boards_in_any_order_of_arrival(
        arrivals in prop::collection::vec((any_close_telegram(), 0..3usize), 1..40),
    ) {
        let ((_folder, mut archive), mut updater) = (scratch_archive(), Updater::default());
        for (bytes, steps) in arrivals {
            archive.write(&[document(bytes, Arrival::Import)]).unwrap();
            (0..steps * steps).for_each(|_| _ = updater.step(&mut archive, false, 3).unwrap());
        }
        assert_equals_whole_boards(&archive);
        let board = board_at(&mut archive, Moment::past(at(100), false)).unwrap();
        let keys = || board.rows.iter().map(|(key, _)| key.clone());
        let partly_stored = since(&archive, &board, keys(), FOR_EVER).unwrap();
        catch_up(&mut archive, false, FOR_EVER).unwrap();
        prop_assert!(archive.outdated_spans(false).unwrap().spans.is_empty());
        assert_equals_whole_boards(&archive);
        prop_assert_eq!(since(&archive, &board, keys(), Duration::ZERO).unwrap(), partly_stored);

        let periods = |steps: Vec<Step>| {
            let all = steps.iter().flat_map(|step| step.periods.iter().map(|it| (step.time, step.category, it)));
            BTreeSet::from_iter(all.map(|(time, category, it)| format!("{time} {category:?} {} {} {:?} {}", it.subject, it.part, it.level, it.since)))
        };
        let walked = Walk::new(&archive, always(), false).unwrap().advance(&archive, usize::MAX).unwrap();
        prop_assert_eq!(periods(walked), periods(by_whole_boards(&archive)));
    }
}

fn rain(minute: i64, step: &'static str) -> Draft {
    chiba("VPWW55", minute, &[step])
}

/// The time of the first row at the minute, which is the same with and without stored steps.
fn since_at(minute: i64, drafts: &[Draft]) -> Timestamp {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, drafts);
    let board = board_at(&mut archive, Moment::past(at(minute), false)).unwrap();
    let key = board.rows.iter().next().unwrap().0;
    let walked = since(&archive, &board, [key.clone()], FOR_EVER).unwrap()[key];
    catch_up(&mut archive, false, FOR_EVER).unwrap();
    assert_eq!(since(&archive, &board, [key.clone()], Duration::ZERO).unwrap()[key], walked);
    walked
}

#[test]
fn a_repeat_does_not_reset_since_and_a_break_does() {
    let repeated =
        [rain(0, "10"), rain(10, "10>03"), rain(20, "03>03"), summary(90, 20, &["03>03"])];
    assert_eq!(since_at(100, &repeated), at(10));
    let broken = [rain(0, "03"), rain(10, "03>10"), rain(20, "10>03"), rain(30, "03>03")];
    assert_eq!((since_at(100, &broken), since_at(9, &broken)), (at(20), at(0)));
    let river =
        |minute, kind| Draft::river(at(minute), ("830000000001", "養老川"), kind, &[ICHIHARA.0]);
    assert_eq!(
        since_at(100, &[river(0, "30"), river(10, "40"), river(20, "41"), river(30, "41")]),
        at(10)
    );
    let report = |minute| Draft::volcano_status(at(minute), &[(SAKURAJIMA, "13>13")]);
    let warning = Draft::volcano_warning(at(5), SAKURAJIMA, "12>13", &[KAGOSHIMA]);
    assert_eq!(since_at(100, &[warning, report(30), report(60)]), at(5));
}

#[test]
fn a_cancelled_rise_does_not_reset_since() {
    let drafts =
        [rain(0, "03"), rain(10, "03>03"), rain(20, "03>43"), rain(25, "03>43").cancelled()];
    assert_eq!(since_at(100, &drafts), at(0));
}

#[test]
fn a_missed_change_or_a_long_silence_starts_a_new_period_at_the_same_level() {
    assert_eq!(since_at(100, &[rain(0, "03"), rain(60, "10>03")]), at(60));
    assert_eq!(since_at(100, &[rain(0, "03"), rain(60, "43>03"), rain(70, "03>03")]), at(60));
    assert_eq!(since_at(20_000, &[rain(0, "03"), rain(20_000, "03>03")]), at(20_000));
}

#[test]
fn a_telegrams_page_and_the_report_agree_on_an_old_type_after_a_level_4() {
    let (_folder, mut archive) = scratch_archive();
    let drafts = [
        rain(0, "10"),
        rain(9, "43"),
        chiba("VPWW54", 10, &["03"]),
        rain(20, "43").cancelled_bare(),
    ];
    import(&mut archive, &drafts);
    let changed = |draft: &Draft| {
        let changes = of_telegram(&archive, &extract_of(&draft.xml())).unwrap();
        Vec::from_iter(changes.iter().map(|it| it.kind))
    };
    let expected = [ChangeKind::Issued, ChangeKind::Raised, ChangeKind::Cancelled];
    assert_eq!(
        drafts.each_ref().map(changed),
        [&expected[..1], &expected[1..2], &[], &expected[2..]]
    );
    let all = between(&archive, &Places::Everywhere, at(0), Moment::past(at(60), false)).unwrap();
    assert_eq!(Vec::from_iter(all.iter().map(|it| it.change.kind)), expected);
}

#[test]
fn one_telegrams_changes_are_listed_gravest_first() {
    let (_folder, mut archive) = scratch_archive();
    let draft = chiba("VPWW54", 0, &["10", "14", "05", "37"]);
    import(&mut archive, std::slice::from_ref(&draft));
    let changes = of_telegram(&archive, &extract_of(&draft.xml())).unwrap();
    assert_eq!(Vec::from_iter(changes.iter().map(|it| it.row.urgency() as u8)), [5, 3, 2, 2]);
}

#[test]
fn stored_steps_are_read_and_damaged_ones_are_worked_out_again() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[rain(0, "03"), rain(10, "03>43")]);
    catch_up(&mut archive, false, FOR_EVER).unwrap();
    let db = rusqlite::Connection::open(archive.path()).unwrap();
    let count = || {
        between(&archive, &Places::Everywhere, at(0), Moment::past(at(60), false)).unwrap().len()
    };
    db.execute("DELETE FROM row_changes WHERE rowid = 1", []).unwrap();
    assert_eq!(count(), 1);
    db.execute("UPDATE row_changes SET changes = x'00'", []).unwrap();
    assert_eq!(count(), 2);
}

#[test]
fn a_row_whose_telegram_is_too_old_to_be_read_expires_and_is_not_lifted() {
    let kinds = |draft: Draft| {
        let (_folder, mut archive) = scratch_archive();
        import(&mut archive, &[draft]);
        let all = between(&archive, &Places::Everywhere, at(-999), Moment::past(at(9_999), false));
        all.unwrap().into_iter().map(|it| it.change.kind)
    };
    let is_short_lived_tsunami = |it: &Draft| {
        let extract = extract_of(&it.xml());
        extract.is_short_lived() && extract.categories() == [Category::Tsunami]
    };
    let all = BTreeSet::from_iter(sample_drafts().filter(is_short_lived_tsunami).flat_map(kinds));
    assert_eq!(all, [ChangeKind::Issued, ChangeKind::Expired].into());
}

#[test]
fn a_flood_that_its_towns_were_told_of_is_listed_only_for_its_river() {
    let (_folder, mut archive) = scratch_archive();
    let river = Draft::river(at(10), ("830000000001", "養老川"), "30", &[ICHIHARA.0]);
    import(&mut archive, &[chiba("VPWW54", 0, &["04"]), river]);
    let listed = |place| {
        let places = Places::one(&crate::places::resolve_with_rivers(place).unwrap());
        let all = between(&archive, &places, at(0), Moment::past(at(60), false)).unwrap();
        Vec::from_iter(all.iter().map(|it| it.change.row.category()))
    };
    assert_eq!([listed("市原市"), listed("養老川")], [[Category::Warnings], [Category::Rivers]]);
}
