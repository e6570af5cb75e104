//! Migrating and re-indexing an older archive.

use proptest::prelude::*;

use super::*;

fn column(archive: &Archive, sql: &str) -> Vec<String> {
    let mut statement = archive.db.prepare(sql).unwrap();
    statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

fn upgraded(archive: Archive, minute: i64) -> Archive {
    make_older(archive.path());
    Archive::open_at(archive.path(), at(minute)).unwrap()
}

fn index_of(archive: &Archive) -> Vec<String> {
    column(
        archive,
        "SELECT concat_ws(' ', seq, time, type, passing, search, title, hex(digest), version, codes, names)
         FROM telegrams JOIN digests USING (seq) LEFT JOIN place_sets ON place_set = id
         UNION ALL SELECT concat_ws(' ', key, lasting, time, act, seq, version) FROM streams LEFT JOIN stream_entries ON stream = id
         UNION ALL SELECT hash FROM place_sets ORDER BY 1",
    )
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn every_board_is_true_at_each_step_of_an_upgrade_that_is_killed_after_each(
        telegrams in prop::collection::vec(any_telegram(), 1..24),
    ) {
        let (_folder, mut archive) = scratch_archive();
        let writes: Vec<_> = telegrams.into_iter().map(|it| document(it, Arrival::Import)).collect();
        archive.write(&writes).unwrap();
        let boards = |archive: &mut Archive| [20, 60, 100].map(|minute| rows_at(archive, minute));
        let (before, index) = (boards(&mut archive), index_of(&archive));
        let (mut archive, mut reach) = (upgraded(archive, 9_000), Timestamp::MAX);
        while let Some(since) = archive.reindexed_since().unwrap() {
            prop_assert!(since <= std::mem::replace(&mut reach, since));
            prop_assert_eq!(&boards(&mut archive), &before);
            prop_assert!(archive.reindex(20_000).unwrap());
            archive = Archive::open(archive.path()).unwrap();
        }
        prop_assert_eq!(index_of(&archive), index);
    }
}

#[test]
fn opening_reads_again_only_what_the_live_board_needs() {
    let (_folder, mut archive) = scratch_archive();
    let rain = (0..90).map(|day| chiba("VPWW55", day * 1440, &[["03", "43"][day as usize % 2]]));
    import(&mut archive, &rain.collect::<Vec<_>>());
    import(&mut archive, &[Draft::volcano_warning(at(-900_000), SAKURAJIMA, "13", &[])]);
    let archive = upgraded(archive, 90 * 1440);
    let read = "SELECT type FROM telegrams JOIN digests USING (seq) WHERE version > 0 ORDER BY 1";
    assert_eq!(column(&archive, read), ["VFVO50", "VPWW55"]);
    assert_eq!(all(&archive).len(), 91);
}

#[test]
fn an_archive_of_this_version_is_not_indexed_again() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[chiba("VPWW55", 0, &["03"])]);
    let version = "SELECT value || '' FROM meta WHERE key = 'digest_version'";
    assert!(!column(&archive, version)[0].contains(env!("CARGO_PKG_VERSION")));
    assert_eq!(Archive::open(archive.path()).unwrap().reindexed_since(), Ok(None));
}

#[test]
fn a_newest_telegram_that_can_no_longer_be_read_leaves_the_row_before_it_unconfirmed_until_it_comes_again()
 {
    let (_folder, mut archive) = scratch_archive();
    let drafts = [chiba("VPWW55", -20, &["03"]), chiba("VPWW55", -10, &["43"])];
    import(&mut archive, &drafts);
    let swap = "UPDATE contents SET zstd = (SELECT zstd FROM contents WHERE seq = 1) WHERE seq = 2";
    archive.db.execute(swap, []).unwrap();
    let mut archive = upgraded(archive, 1);
    assert_eq!(live_rows(&mut archive, 1), ["warnings 市原市 03~"]);
    import(&mut archive, &drafts);
    assert_eq!(live_rows(&mut archive, 1), ["warnings 市原市 43"]);
    assert_eq!(archive.original(&all(&archive)[0]).unwrap(), Some(drafts[1].xml()));
}

#[test]
fn pruning_waits_for_the_whole_index() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[Draft::tsunami(at(3), quake(0), &[(IZU_ISLANDS, "51", 3)])]);
    archive.db.execute_batch("DELETE FROM stream_entries; DELETE FROM streams").unwrap();
    let mut archive = upgraded(archive, 90_000);
    assert_eq!(archive.prune(at(90_000), at(90_000)).unwrap(), Pruned { removed: 0, kept: 1 });
}

#[test]
fn a_telegram_that_an_older_converter_refused_comes_alive() {
    let (_folder, mut archive) = scratch_archive();
    let Write::Document(mut refused) = document(chiba("VPWW55", 0, &["03"]).xml(), Arrival::Live)
    else {
        unreachable!()
    };
    refused.reading = Err(Refusal { cause: "an unknown type".into(), probable_type: None });
    archive.write(&[Write::Document(refused)]).unwrap();
    assert!(rows_at(&mut archive, 1).is_empty() && archive.failures(at(0)).unwrap() == 1);

    make_older(archive.path());
    assert_eq!(archive.write(&[]).unwrap_err().cause, Cause::Reindexed);
    let mut reopened = Archive::open_at(archive.path(), at(1)).unwrap();
    assert_eq!(rows_at(&mut reopened, 1), ["warnings 市原市 03"]);
    assert_eq!(reopened.failures(at(0)).unwrap(), 0);
}

#[test]
fn a_telegram_that_an_earlier_version_kept_as_a_head_is_on_the_first_board() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[Draft::tsunami(at(3), quake(0), &[(IZU_ISLANDS, "51", 3)])]);
    archive.db.execute_batch("DELETE FROM stream_entries; DELETE FROM streams").unwrap();
    assert_eq!(rows_at(&mut upgraded(archive, 9_000), 9), ["tsunami 伊豆諸島 51"]);
}

#[test]
fn format_1_becomes_the_present_one_or_where_it_is_read_only_is_read_through_a_copy() {
    let fixture =
        zstd::decode_all(&include_bytes!("../../../tests/fixtures/format-1.db.zst")[..]).unwrap();
    let (folder, fresh) = scratch_archive();
    let path = folder.path().join("old.db");
    std::fs::write(&path, &fixture).unwrap();
    let tables =
        |archive: &Archive| column(archive, "SELECT name FROM sqlite_schema ORDER BY name");
    let stored = |archive: &Archive| {
        let sql = "SELECT id FROM originals UNION ALL SELECT row_key || seen FROM changes UNION ALL SELECT key FROM ledger";
        column(archive, sql)
    };

    let read_only =
        rusqlite::Connection::open_with_flags(&path, rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY);
    let old = Archive::on(read_only.unwrap(), &path);
    let (before, mut copy) = (stored(&old), old.upgraded(at(0)).unwrap());
    assert_eq!((tables(&copy), stored(&copy)), (tables(&fresh), before.clone()));
    assert_eq!(std::fs::read(&path).unwrap(), fixture);

    // Once the file can be written, the copy gives way to it.
    copy.write(&[]).unwrap();
    let migrated = Archive::on(Connection::open(&path).unwrap(), &path);
    assert_eq!((tables(&migrated), stored(&migrated)), (tables(&fresh), before));
    assert_eq!(column(&migrated, "SELECT user_version || '' FROM pragma_user_version"), ["3"]);
}
