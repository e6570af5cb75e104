//! Files that grow, large files, and new files that come during a backlog.

use super::*;
use crate::telegram::tests::containers::{gzip, tar};
use crate::telegram::tests::fixture;

fn append(path: &Path, bytes: &[u8]) {
    File::options().create(true).append(true).open(path).unwrap().write_all(bytes).unwrap();
}

/// A tar member whose telegram has this text, padded with spaces to about this size.
fn member(text: &str, size: usize) -> Vec<u8> {
    let xml =
        fixture("bulletin").replacen("<Control>", &format!("<!--<Report>{text}<--><Control>"), 1);
    let mut bytes = tar(&[(text, format!("{xml}{}", " ".repeat(size)).as_bytes())]);
    bytes.truncate(bytes.len() - 1024);
    bytes
}

impl Share {
    fn read(&mut self) -> Vec<String> {
        self.folder.scan().unwrap();
        self.wait(3000);
        self.wait(3000)
    }

    /// Makes one step of the source's own loop, while a thread takes what the source sends.
    fn step(&mut self) {
        let is_done = std::sync::atomic::AtomicBool::new(false);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(std::sync::atomic::Ordering::Relaxed) {
                    drop(self.consumer.record());
                    std::thread::sleep(Duration::from_millis(1));
                }
            });
            self.folder.step(Instant::now()).unwrap();
            is_done.store(true, std::sync::atomic::Ordering::Relaxed);
        });
    }

    /// Steps until the telegram with this text is delivered. Returns how many came before it, and its `more`.
    fn step_until(&mut self, text: &str) -> (usize, bool) {
        for _ in 0..10_000 {
            self.step();
            if let Some(index) = self.consumer.texts().iter().position(|it| it == text) {
                return (index, self.consumer.record().deliveries[index].more);
            }
        }
        panic!("{text} was never delivered");
    }

    fn restart(&mut self) {
        drop(self.consumer.record());
        let prefix = SeenFiles::key_prefix(self.dir.path());
        let entries = self.consumer.context.checkpoints.scan(&prefix).unwrap();
        self.folder.tree.seen_files = SeenFiles::new(self.dir.path(), entries);
    }
}

#[test]
fn a_tar_is_read_on_from_where_it_was_left_even_after_a_restart() {
    let mut share = Share::new();
    let path = share.path("day.tar");
    let mut members = Vec::new();
    for text in ["a", "b", "c"] {
        // As `tar -r` does, each member overwrites the empty blocks at the end.
        members.extend(member(text, 0));
        fs::write(&path, [&members[..], &[0; 1024]].concat()).unwrap();
        share.read();
        share.restart();
    }
    assert_eq!(share.read(), ["a", "b", "c"]);
}

#[test]
fn a_line_that_is_still_being_written_is_no_error_and_holds_up_no_other() {
    let mut share = Share::new();
    let path = share.path("day.jsonl");
    append(&path, b"{\"n\":1}\n{\"n\":2}\n");
    share.read();
    append(&path, b"{\"n\":3}\n{\"n\"");
    share.folder.look_at(&path, WriterState::Busy).unwrap();
    share.now = Instant::now();
    assert_eq!(share.wait(50), ["{\"n\":1}", "{\"n\":2}", "{\"n\":3}"]);
    append(&path, b":4}\n");
    share.folder.look_at(&path, WriterState::Busy).unwrap();
    assert_eq!(share.wait(50)[3..], ["{\"n\":4}"]);
    assert!(share.consumer.record().deliveries[3].origin.ends_with("day.jsonl:4"));
}

#[test]
fn a_file_that_is_rewritten_is_read_from_its_beginning() {
    let mut share = Share::new();
    for texts in [["a", "b"], ["x", "b"]] {
        fs::write(share.path("day"), texts.map(telegram).concat()).unwrap();
        share.read();
    }
    assert_eq!(share.read(), ["a", "b", "x", "b"]);
}

#[test]
fn a_tar_has_no_size_limit_and_its_end_is_read_first() {
    let mut share = Share::new();
    let path = share.path("day.tar");
    (0..20).for_each(|number| append(&path, &member(&number.to_string(), 1 << 20)));
    // Empty blocks take no room on the disk.
    File::options().write(true).open(&path).unwrap().set_len(130 << 20).unwrap();
    append(&path, &member("newest", 0));
    share.folder.look_at(&path, WriterState::Done).unwrap();
    let (index, more) = share.step_until("newest");
    assert!(index < 3 && !more, "{index} {more}");

    append(&path, &member("appended", 0));
    share.folder.look_at(&path, WriterState::Done).unwrap();
    let (index, more) = share.step_until("appended");
    assert!(index < 8 && !more, "{index} {more}");
    share.step_until("19");
}

#[test]
fn a_new_file_waits_neither_for_old_files_nor_for_a_large_archive() {
    let mut share = Share::new();
    for number in 0..200 {
        put(share.path(&number.to_string()), "old");
        set_modified(&share.path(&number.to_string()), SystemTime::now() - Duration::new(9000, 1));
    }
    let members: Vec<u8> = (0..1000).flat_map(|_| member("packed", 0)).collect();
    let noise: Vec<u8> = std::iter::repeat_with(|| fastrand::u8(..)).take(600 << 10).collect();
    fs::write(share.path("day.tar.gz"), gzip(&[members, tar(&[(".noise", &noise)])].concat()))
        .unwrap();
    share.folder.scan().unwrap();
    share.folder.look_at(&share.path("day.tar.gz"), WriterState::Done).unwrap();
    share.step_until("packed");
    put(share.path("new"), "new");
    share.folder.last_event = None;
    share.folder.look_at(&share.path("new"), WriterState::Done).unwrap();
    let (index, more) = share.step_until("new");
    assert!(index < 150 && !more, "{index} {more}");
}

#[test]
fn a_checkpoint_of_an_earlier_release_still_prevents_a_reread() {
    let mut share = Share::new();
    put(share.path("a"), "a");
    let mut crc = flate2::Crc::new();
    crc.update(telegram("a").as_bytes());
    let key = format!("{}a", SeenFiles::key_prefix(share.dir.path()));
    share.consumer.record().checkpoints.insert(key, format!("{} 1 2 3", crc.sum()));
    share.restart();
    assert_eq!(share.read(), [""; 0]);
}

#[test]
fn reading_a_files_end_first_delivers_no_part_of_a_document() {
    let mut share = Share::new();
    let document = format!(
        "{{\"_schema\":{{}},\"parts\":[\n{{\"text\":\"{}\"}},\n{{}}]}}",
        "x".repeat(3 << 20)
    );
    fs::write(share.path("day.json"), format!("[{}]", [&*document; 6].join(","))).unwrap();
    share.folder.look_at(&share.path("day.json"), WriterState::Done).unwrap();
    while share.consumer.texts().len() < 6 || !share.folder.readings.is_empty() {
        share.step();
    }
    assert!(share.consumer.texts().iter().all(|it| *it == document));
}

#[test]
fn a_member_is_read_once_it_has_replaced_the_zeros_that_were_reserved_for_it() {
    let whole = [member("a", 0), member("b", 0), vec![0; 1024]].concat();
    let near_end = whole.iter().rposition(|byte| *byte == b'>').unwrap();
    for written in [member("a", 0).len() + 512, member("a", 0).len() + 1024, near_end] {
        let mut share = Share::new();
        for length in [written, whole.len()] {
            let bytes = [&whole[..length], &vec![0; whole.len() - length]].concat();
            fs::write(share.path("day.tar"), bytes).unwrap();
            share.read();
        }
        assert_eq!(share.read(), ["a", "b"]);
    }
}
