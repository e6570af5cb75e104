//! Pruning in steps.

use super::*;

fn count(archive: &Archive, table: &str) -> i64 {
    archive.number(&format!("SELECT count(*) FROM {table}"), []).unwrap()
}

#[test]
fn each_step_removes_few_and_leaves_the_later_boards_as_they_are() {
    let (_folder, mut archive) = scratch_archive();
    let rain = |minute| chiba("VPWW55", minute, &[["03", "43"][minute as usize % 2]]);
    import(&mut archive, &Vec::from_iter((0..20).map(rain)));
    import(
        &mut archive,
        &[Draft::eruption_flash(at(-9_000), SAKURAJIMA, at(-9_000), &[KAGOSHIMA])],
    );
    let (board, mut left) = (rows_at(&mut archive, 30), 21);
    let mut pruning = Pruning::new(at(30), at(30));
    while pruning.step(&mut archive, 3).unwrap() {
        let now_left = count(&archive, "originals");
        assert!(std::mem::replace(&mut left, now_left) - now_left <= 3);
        assert_eq!(rows_at(&mut archive, 30), board);
    }
    assert_eq!(pruning.pruned, Pruned { removed: 21 - left as usize, kept: left as usize });
    assert!(left <= 3);
    for unused in [
        "place_sets WHERE id NOT IN (SELECT place_set FROM telegrams)",
        "telegrams WHERE place_set NOT IN (SELECT id FROM place_sets)",
        "stream_entries WHERE seq NOT IN (SELECT seq FROM telegrams)",
        "streams WHERE id NOT IN (SELECT stream FROM stream_entries)",
    ] {
        assert_eq!(count(&archive, unused), 0, "{unused}");
    }
}

#[test]
fn an_old_telegram_that_arrives_between_two_steps_stays_if_the_board_needs_it() {
    let (_folder, mut archive) = scratch_archive();
    import(&mut archive, &Vec::from_iter((0..9).map(|minute| chiba("VPWW55", minute, &["03"]))));
    let mut pruning = Pruning::new(at(30), at(30));
    assert!(pruning.step(&mut archive, 2).unwrap());
    import(&mut archive, &[Draft::volcano_warning(at(-900), SAKURAJIMA, "13", &[])]);
    let board = rows_at(&mut archive, 30);
    archive.finish_pruning(&mut pruning).unwrap();
    assert_eq!(
        (rows_at(&mut archive, 30), pruning.pruned),
        (board, Pruned { removed: 7, kept: 3 })
    );
}
