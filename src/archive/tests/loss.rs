//! The archive's files are deleted, moved or replaced while it is open.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use super::*;
use crate::archive::connect::{Purpose, connect};
use crate::file::with_suffix;

fn notifications(archive: &Archive) -> Vec<String> {
    archive.notifications(9).unwrap().into_iter().map(|record| record.json.unwrap()).collect()
}

fn rain(minute: i64) -> Write {
    document(chiba("VPWW55", minute, &["03"]).xml(), Arrival::Live)
}

fn remove(path: &Path, suffixes: &[&str]) {
    suffixes.iter().for_each(|suffix| fs::remove_file(with_suffix(path, suffix)).unwrap());
}

fn notification(alarm: &str) -> Write {
    let (alarm, channel, json) = (alarm.to_owned(), "chat".into(), alarm.to_owned());
    let notification =
        SavedNotification { alarm, channel, is_pending: true, progress: 0, json, changes: None };
    Write::Outbox(OutboxWrite::Notification(notification))
}

#[test]
fn whichever_file_is_deleted_nothing_is_written_until_the_rescue_and_nothing_is_lost() {
    for suffixes in [&[""][..], &["-wal"], &["-shm"], &["-wal", "-shm"], &["", "-wal", "-shm"]] {
        let (_folder, mut archive) = scratch_archive();
        let path = archive.path().to_owned();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o660)).unwrap();
        let mut rescuer = Rescuer::new(&path).unwrap();
        archive.write(&[rain(0), notification("pending")]).unwrap();
        remove(&path, suffixes);
        assert_eq!(archive.write(&[rain(1)]).unwrap_err().cause, Cause::Gone, "{suffixes:?}");
        if suffixes.len() < 3 {
            let second = connect(&path, Purpose::Create, Duration::ZERO);
            assert_eq!(second.err().unwrap().cause, Cause::StaleFilesInUse, "{suffixes:?}");
        }
        rescuer.step(false);
        assert!(archive.write(&[]).is_err(), "it waits one step");
        rescuer.step(false);
        archive.write(&[rain(1)]).unwrap();
        drop((archive, rescuer));

        let archive = Archive::open(&path).unwrap();
        assert_eq!((all(&archive).len(), notifications(&archive)), (2, vec!["pending".into()]));
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o660);
        assert!(Inspection::open(&path).unwrap().check(&mut |_, _| {}).unwrap().is_intact());
    }
}

#[test]
fn a_moved_archive_is_whole_at_both_paths() {
    let (folder, mut archive) = scratch_archive();
    let mut rescuer = Rescuer::new(archive.path()).unwrap();
    archive.write(&[rain(0)]).unwrap();
    let moved = folder.path().join("moved.db");
    fs::rename(archive.path(), &moved).unwrap();
    rescuer.step(true);
    archive.write(&[rain(1)]).unwrap();
    assert_eq!([all(&Archive::open(&moved).unwrap()).len(), all(&archive).len()], [1, 2]);
}

#[test]
fn an_archive_in_its_place_gets_what_the_lost_one_held() {
    let (_other_folder, mut other) = scratch_archive();
    other.write(&[rain(0), rain(9), notification("theirs")]).unwrap();
    let other_path = other.path().to_owned();
    drop(other);

    let (_folder, mut archive) = scratch_archive();
    let mut rescuer = Rescuer::new(archive.path()).unwrap();
    archive.write(&[rain(5), rain(6), rain(7), rain(0), notification("ours")]).unwrap();
    fs::rename(other_path, archive.path()).unwrap();
    rescuer.step(true);
    archive.write(&[]).unwrap();
    assert_eq!((all(&archive).len(), archive.reopenings()), (5, 1));
    assert_eq!(notifications(&archive), ["theirs", "ours"]);
    assert_eq!(archive.first_live_after(2), Ok(0), "no merged telegram alarms again");
    assert_eq!(archive.last_seq(), Ok(7), "no number of the lost archive comes again");
}

#[test]
fn another_file_in_its_place_is_left_alone_and_the_archive_is_saved_beside_it() {
    let (folder, mut archive) = scratch_archive();
    let mut rescuer = Rescuer::new(archive.path()).unwrap();
    archive.write(&[rain(0)]).unwrap();
    remove(archive.path(), &[""]);
    fs::write(archive.path(), "no database at all").unwrap();
    rescuer.step(true);
    rescuer.step(true);
    assert_eq!(fs::read(archive.path()).unwrap(), b"no database at all");
    let paths = fs::read_dir(folder.path()).unwrap().map(|it| it.unwrap().path());
    let saved = Vec::from_iter(paths.filter(|it| it.to_string_lossy().contains(".saved-")));
    assert_eq!((saved.len(), all(&Archive::open(&saved[0]).unwrap()).len()), (1, 1));
    assert!(archive.rescue_failure().unwrap().to_string().contains(saved[0].to_str().unwrap()));

    remove(archive.path(), &[""]);
    rescuer.step(true);
    archive.write(&[rain(1)]).unwrap();
    assert_eq!((all(&archive).len(), rescuer.failure()), (2, None));
}

#[test]
fn a_file_of_an_open_archive_is_not_read_as_a_plain_file() {
    let (folder, archive) = scratch_archive();
    for suffix in ["", "-wal", "-shm"] {
        let link = folder.path().join(format!("key{suffix}.txt"));
        fs::hard_link(with_suffix(archive.path(), suffix), &link).unwrap();
        assert!(crate::file::read(&link).unwrap_err().to_string().contains("archive's own"));
    }
}
