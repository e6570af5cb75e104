//! Summaries that are stored as patches.

use super::*;
use crate::archive::blob_store::BlobStore;

/// The `n`th summary of 40 towns, two of which change each time.
pub fn nth(n: i64) -> Draft {
    let towns = crate::places::warning_areas().into_iter().take(40).zip(0..);
    let town = |((code, name), row): ((&'static str, &'static str), i64)| {
        let changed = n - (n - row / 2).rem_euclid(20);
        let steps: &[&str] =
            [&["10"][..], &["03", "14"], &[]][(changed + row).rem_euclid(3) as usize];
        (code, name, at(changed * 30), steps)
    };
    Draft::summary(at(n * 30), &towns.map(town).collect::<Vec<_>>())
}

fn number(archive: &Archive, sql: &str) -> i64 {
    archive.number(sql, []).unwrap()
}

fn originals(archive: &Archive) -> Vec<Vec<u8>> {
    all(archive).iter().rev().map(|entry| archive.original(entry).unwrap().unwrap()).collect()
}

#[test]
fn in_any_order_and_after_pruning_summaries_come_back_byte_for_byte() {
    // From 20:00 JST, so that 27 of them lie in four spans of six hours.
    let drafts: Vec<_> = (0..27).map(nth).collect();
    let sent: Vec<_> = drafts.iter().map(Draft::xml).collect();
    let boards = |archive: &mut Archive| [200, 400, 700].map(|minute| rows_at(archive, minute));
    let (_folder, mut plain) = scratch_archive();
    import(&mut plain, &drafts);
    for seed in 0..5 {
        let mut order: Vec<usize> = (0..sent.len()).collect();
        match seed {
            0 => {}
            1 => order.reverse(),
            _ => fastrand::Rng::with_seed(seed).shuffle(&mut order),
        }
        let (_folder, mut archive) = scratch_archive();
        for n in order {
            archive.write(&[document(sent[n].clone(), Arrival::Live)]).unwrap();
            archive.compact(1).unwrap();
        }
        archive.compact_all().unwrap();
        assert_eq!(number(&archive, "SELECT count(*) FROM contents"), 4);
        assert_eq!(number(&archive, "SELECT count(digest) FROM digests"), 4);
        assert_eq!(originals(&archive), sent);
        assert_eq!(boards(&mut archive), boards(&mut plain));

        assert_eq!(archive.prune(at(190), at(900)).unwrap(), Pruned { removed: 5, kept: 2 });
        assert_eq!(originals(&archive), sent[5..]);
        assert_eq!(boards(&mut archive), boards(&mut plain));
    }
}

#[test]
fn a_patch_is_a_fraction_of_the_whole() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &(2..14).map(nth).collect::<Vec<_>>());
    let whole = crate::archive::pack::pack(&nth(5).xml()).unwrap().len() as i64;
    archive.compact_all().unwrap();
    assert!(number(&archive, "SELECT length(zstd) FROM content_patches WHERE seq = 4") < whole / 3);
}

#[test]
fn a_summary_that_pruning_keeps_outlives_its_base() {
    let (_folder, mut archive) = scratch_archive();
    let drafts = [nth(2).drill(), nth(3), nth(4), nth(5), nth(6)];
    import(&mut archive, &drafts);
    archive.compact_all().unwrap();
    assert_eq!(archive.prune(at(900), at(900)).unwrap().removed, 2);
    assert_eq!(originals(&archive), [0, 3, 4].map(|n| drafts[n].xml()));
    let moment = Moment::past(at(900), true);
    assert!(!rows(&board_of(&archive.inputs(moment).unwrap(), moment)).is_empty());
}

#[test]
fn no_summary_becomes_a_patch_on_itself_or_on_one_that_is_gone() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[nth(2), nth(3)]);
    archive.compact_all().unwrap();
    for base in [1, 2, 99] {
        BlobStore::Originals.replace(&archive.db, 2, base, b"late").unwrap();
    }
    assert_eq!(originals(&archive), [nth(2).xml(), nth(3).xml()]);
}

#[test]
fn a_damaged_extract_is_made_again_from_its_original() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[nth(2), nth(3)]);
    archive.compact_all().unwrap();
    let before = rows_at(&mut archive, 70);
    archive.db.execute("UPDATE digests SET digest = x'00' WHERE seq = 2", []).unwrap();
    assert_eq!(rows_at(&mut Archive::open(archive.path()).unwrap(), 70), before);
}
