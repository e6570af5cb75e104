//! Checking and salvaging a damaged archive.

use std::collections::BTreeSet;

use super::summaries::nth;
use super::*;

const PAGE: usize = 4096;

fn check(path: &Path) -> CheckResult {
    Inspection::open(path).unwrap().check(&mut |_, _| {}).unwrap()
}

fn salvage(path: &Path) -> (CheckResult, Archive) {
    let to = path.with_extension("saved");
    let _ = std::fs::remove_file(&to);
    let result = Inspection::open(path).unwrap().salvage(&to, at(0), &mut |_, _| {}).unwrap();
    assert!(check(&to).is_intact());
    (result, Archive::open(&to).unwrap())
}

fn readable(archive: &Archive) -> BTreeSet<Timestamp> {
    all(archive).iter().filter(|it| !it.is_unreadable()).map(|it| it.time).collect()
}

#[test]
fn a_damaged_page_is_found_and_costs_at_most_six_hours_of_summaries() {
    let (folder, mut archive) = scratch_archive();
    for n in 2..38 {
        import(&mut archive, &[nth(n), chiba("VPWW55", n * 30 + 1, &["03"])]);
        archive.compact_all().unwrap();
    }
    let pages = "SELECT pageno FROM dbstat WHERE pagetype != 'internal'
                 AND name IN ('originals', 'contents', 'content_patches')";
    let pages: Vec<u32> = archive
        .db
        .prepare(pages)
        .unwrap()
        .query_map([], |row| row.get(0))
        .unwrap()
        .flatten()
        .collect();
    let (whole, path) = (readable(&archive), archive.path().to_owned());
    drop(archive);
    assert_eq!(check(&path), CheckResult { intact: 72, ..CheckResult::default() });
    let (bytes, damaged, mut most) =
        (std::fs::read(path).unwrap(), folder.path().join("bad.db"), 0);
    for page in pages {
        let mut bytes = bytes.clone();
        bytes[(page as usize - 1) * PAGE..][..PAGE].fill(0xA5);
        std::fs::write(&damaged, &bytes).unwrap();
        let (result, saved) = salvage(&damaged);
        let lost: Vec<_> = whole.difference(&readable(&saved)).copied().collect();
        assert!(!result.is_intact() && result.lost.len() == lost.len(), "page {page}: {result:?}");
        let summaries: Vec<_> = lost.iter().filter(|it| it.as_second() % 1800 == 0).collect();
        assert!(summaries.len() <= 12, "page {page}: {summaries:?}");
        most = most.max(summaries.len());
        assert_eq!(std::fs::read(&damaged).unwrap(), bytes);
    }
    assert_eq!(most, 12);
}

#[test]
fn bytes_that_differ_from_their_id_are_lost_and_leave_the_rows_before_them_unconfirmed() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[chiba("VPWW55", 0, &["03"]), chiba("VPWW55", 5, &["43"])]);
    let swap = "UPDATE contents SET zstd = (SELECT zstd FROM contents WHERE seq = 1) WHERE seq = 2";
    archive.db.execute(swap, []).unwrap();
    let id = all(&archive)[0].id.to_string();
    let (result, mut saved) = salvage(archive.path());
    assert_eq!((result.intact, result.lost), (1, vec![Some((id, "in/file.xml".into()))]));

    assert_eq!(live_rows(&mut saved, 9), ["warnings 市原市 03~"]);
    import(&mut saved, &[chiba("VPWW55", 5, &["43"])]);
    assert_eq!(live_rows(&mut saved, 9), ["warnings 市原市 43"]);
}

#[test]
fn a_file_that_has_lost_its_end_gives_up_the_rest() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[Draft::volcano_warning(at(-9_000), SAKURAJIMA, "12", &[])]);
    import(
        &mut archive,
        &(0..200).map(|minute| chiba("VPWW55", minute, &["03"])).collect::<Vec<_>>(),
    );
    let path = archive.path().to_owned();
    drop(archive);
    let bytes = std::fs::read(&path).unwrap();
    std::fs::write(&path, &bytes[..bytes.len() * 3 / 4]).unwrap();
    let (result, mut saved) = salvage(&path);
    assert!((100..200).contains(&readable(&saved).len()) && !result.is_intact());
    // Nothing tells what the last ones were, so they may have been of any hazard.
    assert_eq!(live_rows(&mut saved, 300)[0], "volcanoes 桜島 12~");
}

#[test]
fn after_a_salvage_new_outbox_entries_still_reach_the_channels() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[chiba("VPWW55", 0, &["03"])]);
    let append_to_outbox = |archive: &mut Archive, from| {
        let news = vec![OutboxEntry { cause: all(archive)[0].id.clone(), json: b"{}".into() }];
        let outbox_batch = Some(OutboxBatch { from, through: 1, entries: news });
        archive
            .write(&[Write::Changes { drill: false, changes: Vec::new(), outbox_batch }])
            .unwrap();
    };
    let (key, channel) = ("key".to_owned(), "channel".to_owned());
    archive.write(&[Write::Outbox(OutboxWrite::Subscribe { key: key.clone(), channel })]).unwrap();
    append_to_outbox(&mut archive, 0);
    archive.write(&[Write::Outbox(OutboxWrite::Advance { key, through: 1 })]).unwrap();
    let (_, mut saved) = salvage(archive.path());
    assert!(saved.next_outbox_entry("key", 0).unwrap().is_none());
    append_to_outbox(&mut saved, 1);
    assert!(saved.next_outbox_entry("key", 0).unwrap().is_some());
}

#[test]
fn a_write_under_a_reader_that_has_no_lock_is_not_called_corruption() {
    use crate::archive::connect::{Purpose, open_immutable};
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[chiba("VPWW55", 0, &["03"])]);
    let path = archive.path().to_owned();
    drop(archive);
    let (db, _) = open_immutable(&path, Purpose::Reopen).unwrap();
    let mut reader = Archive { why_immutable: Some(Cause::Full), ..Archive::on(db, &path) };
    let mut bytes = std::fs::read(&path).unwrap();
    bytes[PAGE..].fill(0xff);
    std::fs::write(&path, bytes).unwrap();
    let count = |reader: &Archive| reader.number("SELECT count(*) FROM originals", []);
    reader.modified_at_open = Some(std::time::UNIX_EPOCH);
    assert_eq!(count(&reader).unwrap_err().cause, Cause::ChangedWhileRead);
    reader.modified_at_open = crate::archive::open::modified(&path);
    assert_eq!(count(&reader).unwrap_err().cause, Cause::Corrupt);
}
