//! Tests of storing, searching, pruning and opening, and the helpers that the archive's tests share.

mod damage;
mod extract_version;
#[cfg(unix)]
mod loss;
mod steps;
mod summaries;
mod upgrade;

use std::path::Path;

use super::error::Cause;
use super::*;
use crate::hazards::Moment;
use crate::synthetic::Draft;
use crate::testing::*;

fn all(archive: &Archive) -> Vec<Entry> {
    archive.page(&Filter::default(), 1000).unwrap()
}

fn rows_at(archive: &mut Archive, minute: i64) -> Vec<String> {
    let moment = Moment::past(at(minute), false);
    rows(&board_of(&archive.inputs(moment).unwrap(), moment))
}

/// The rows of the live board, which takes reception into account.
fn live_rows(archive: &mut Archive, minute: i64) -> Vec<String> {
    rows(&crate::engine::board_at(archive, Moment::live(at(minute), false)).unwrap())
}

#[test]
fn an_original_is_kept_once_and_byte_for_byte() {
    let (_folder, mut archive) = scratch_archive();
    let bytes = [b"\xef\xbb\xbf\r\n", &chiba("VPWW55", 0, &["03"]).xml()[..]].concat();
    let twice = [document(bytes.clone(), Arrival::Live), document(bytes.clone(), Arrival::Import)];
    assert_eq!(archive.write(&twice).unwrap().len(), 1);
    assert!(archive.write(&twice).unwrap().is_empty());
    assert_eq!(archive.original(&all(&archive)[0]).unwrap(), Some(bytes));
}

#[test]
fn the_history_filters_by_type_place_time_and_words() {
    let (_folder, mut archive) = scratch_archive();
    let eruption = Draft::eruption(at(20), SAKURAJIMA, at(19), (2200, "南東"));
    import(&mut archive, &[chiba("VPWW55", 0, &["03"]), chiba("VPWW56", 10, &["49"]), eruption]);
    let types = |filter: Filter| {
        archive
            .page(&filter, 9)
            .unwrap()
            .into_iter()
            .map(|it| it.type_code)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let words = |text: &str| {
        types(Filter { words: text.split(' ').map(String::from).collect(), ..Filter::default() })
    };
    let place =
        |name| types(Filter { places: Places::one(&resolve(name).unwrap()), ..Filter::default() });
    assert_eq!(types(Filter::default()), "VFVO52 VPWW56 VPWW55");
    assert_eq!(types(Filter { types: vec!["vpww".into()], ..Filter::default() }), "VPWW56 VPWW55");
    assert_eq!(
        types(Filter { since: Some(at(10)), until: Some(at(10)), ..Filter::default() }),
        "VPWW56"
    );
    assert_eq!(
        [place("君津市"), place("鹿児島県"), place("東京都")],
        ["VPWW56 VPWW55", "VFVO52", ""]
    );
    assert_eq!(
        [
            words("土砂"),
            words("ＳＡＫＵＲＡ"),
            words("市原 レベル3"),
            words("%"),
            words("' OR 1=1")
        ],
        ["VPWW56", "VFVO52", "VPWW55", "", ""]
    );
}

#[test]
fn the_last_eruption_and_forecast_are_found_however_old() {
    let (_folder, mut archive) = scratch_archive();
    let ash = Draft::ash("VFVO54", at(5), SAKURAJIMA, at(0), &[(TARUMIZU, "71", 0)]);
    import(&mut archive, &[Draft::eruption(at(1), SAKURAJIMA, at(0), (2200, "南東")), ash]);
    let moment = Moment::past(at(100_000), false);
    let board = board_of(&archive.inputs(moment).unwrap(), moment);
    assert!(board.context.ash[0].expired);
    assert_eq!(
        board.context.volcanoes[SAKURAJIMA].last_eruption().unwrap().plume.height,
        Some(2200)
    );
}

#[test]
fn pruning_leaves_every_board_from_its_limit_on_as_it_was() {
    let (_folder, mut archive) = scratch_archive();
    let flash = Draft::eruption_flash(at(1), SAKURAJIMA, at(0), &[KAGOSHIMA]);
    let rain = [(0, "10"), (10, "03"), (20, "43"), (40, "03>")]
        .map(|(minute, step)| chiba("VPWW55", minute, &[step]));
    import(&mut archive, &rain);
    import(&mut archive, &[flash, Draft::volcano_warning(at(-900_000), SAKURAJIMA, "13", &[])]);
    let boards = |archive: &mut Archive| [30, 40, 50].map(|minute| rows_at(archive, minute));
    let before = boards(&mut archive);
    assert_eq!(archive.prune(at(30), at(50)).unwrap(), Pruned { removed: 1, kept: 4 });
    assert_eq!(boards(&mut archive), before);
    assert_eq!(archive.prune(at(9_999_999), at(50)).unwrap().removed, 1);
    assert_eq!(rows_at(&mut archive, 50), before[2]);
}

#[test]
fn pruning_keeps_a_floods_towns_and_what_a_cancellation_would_uncover() {
    let (_folder, mut archive) = scratch_archive();
    let river =
        |minute, towns: &[&str]| Draft::river(at(minute), ("830000000001", "養老川"), "40", towns);
    import(&mut archive, &[river(0, &[KIMITSU.0]), river(5, &[]), river(9, &[ICHIHARA.0])]);
    import(&mut archive, &[chiba("VPWW55", 0, &["43"]), chiba("VPWW55", 9, &["43>"])]);
    archive.prune(at(20), at(20)).unwrap();
    import(&mut archive, &[chiba("VPWW55", 9, &[]).cancelled_bare().pressed(at(21))]);
    let moment = Moment::past(at(22), false);
    let board = board_of(&archive.inputs(moment).unwrap(), moment);
    assert_eq!(rows(&board), ["warnings 市原市 43~", "rivers 養老川 40"]);
    assert_eq!(rows_for(&board, Category::Rivers, "君津市").len(), 1);
}

#[test]
fn pruning_keeps_the_hole_that_leaves_an_older_row_unconfirmed() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &[Draft::volcano_warning(at(-9_000), SAKURAJIMA, "12", &[])]);
    let whole = Draft::volcano_warning(at(0), SAKURAJIMA, "14", &[]).xml();
    archive.write(&[document(whole[..whole.len() / 2].to_vec(), Arrival::Live)]).unwrap();
    archive.prune(at(9_000), at(9_000)).unwrap();
    assert_eq!(live_rows(&mut archive, 9_000), ["volcanoes 桜島 12~"]);
}

#[test]
fn pruning_gives_the_space_back() {
    let (_folder, mut archive) = scratch_archive();
    import(
        &mut archive,
        &(0..300).map(|minute| chiba("VPWW55", minute, &["03"])).collect::<Vec<_>>(),
    );
    let before = archive.size().unwrap();
    archive.prune(at(400), at(400)).unwrap();
    archive.vacuum().unwrap();
    assert!(std::fs::metadata(archive.path()).unwrap().len() < before as u64 / 2);
}

fn refused_untouched(path: &Path) -> Cause {
    let before = std::fs::read(path).unwrap();
    let error = Archive::open(path).err().unwrap();
    assert_eq!(std::fs::read(path).unwrap(), before);
    assert!(error.to_string().contains(path.to_str().unwrap()));
    error.cause
}

#[test]
fn what_is_not_ours_to_open_is_refused_untouched() {
    let (folder, archive) = scratch_archive();
    let path = |name: &str| folder.path().join(name);
    archive.db.pragma_update(None, "user_version", 4).unwrap();
    drop(archive);
    assert_eq!(refused_untouched(&path("archive.db")), Cause::Newer(4));

    Connection::open(path("other.db"))
        .unwrap()
        .execute_batch("CREATE TABLE accounts (name)")
        .unwrap();
    assert_eq!(refused_untouched(&path("other.db")), Cause::Foreign);
    std::fs::write(path("notes.txt"), "no database at all").unwrap();
    assert_eq!(refused_untouched(&path("notes.txt")), Cause::Foreign);

    drop(Archive::open(&path("cut.db")).unwrap());
    let bytes = std::fs::read(path("cut.db")).unwrap();
    std::fs::write(path("cut.db"), &bytes[..bytes.len() / 3]).unwrap();
    assert_eq!(refused_untouched(&path("cut.db")), Cause::Corrupt);
}

#[test]
fn a_full_or_read_only_archive_says_so_and_takes_none_of_the_batch() {
    let (_folder, mut archive) = scratch_archive();
    let batch: Vec<_> = (0..50)
        .map(|minute| document(chiba("VPWW55", minute, &["03"]).xml(), Arrival::Live))
        .collect();
    for (pragma, cause) in
        [("max_page_count = 1", Cause::Full), ("query_only = true", Cause::ReadOnly)]
    {
        archive.db.execute_batch(&format!("PRAGMA {pragma}")).unwrap();
        assert_eq!(archive.write(&batch).unwrap_err().cause, cause);
        assert!(all(&archive).is_empty());
    }
}

#[test]
fn damage_in_a_page_that_nothing_needs_yet_is_found() {
    let (folder, mut archive) = scratch_archive();
    import(
        &mut archive,
        &(0..200).map(|minute| chiba("VPWW55", minute, &["03"])).collect::<Vec<_>>(),
    );
    archive.check(i64::MAX).unwrap();
    drop(archive);
    let path = folder.path().join("archive.db");
    let mut bytes = std::fs::read(&path).unwrap();
    let middle = bytes.len() / 8192 * 4096;
    bytes[middle..middle + 4096].fill(0xA5);
    std::fs::write(&path, bytes).unwrap();
    assert_eq!(Archive::open(&path).unwrap().check(i64::MAX).unwrap_err().cause, Cause::Corrupt);
}
