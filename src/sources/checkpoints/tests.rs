//! Tests of the check for damaged checkpoints.

use super::*;

/// The keys are those that released versions wrote.
#[test]
fn every_kind_of_checkpoint_is_checked_under_its_stored_key() {
    let line = |file: &str| crate::golden::lines(&format!("{file}.jsonl")).pop().unwrap();
    let class = r#"{"first_start":1,"until":2}"#;
    for (key, json, kind) in [
        ("feed:extra-4fef34eb|coverage", line("feed_coverage"), BadNote::Progress),
        ("feed:extra-4fef34eb|reception", line("reception"), BadNote::Progress),
        ("feed:extra-4fef34eb|telegram|http://127.0.0.1/bytes", line("queue"), BadNote::Progress),
        ("feed:extra-4fef34eb|bytes", "[20813,45500]".into(), BadNote::Other),
        ("dmdata:classes", line("dmdata_classes"), BadNote::Progress),
        ("dmdata:reception", line("reception"), BadNote::Progress),
        ("dmdata:telegram|3f4d", "1798212986".into(), BadNote::Progress),
        ("dmdata:coverage", class.into(), BadNote::Other),
        ("dmdata:downloads", "[1798213593]".into(), BadNote::Other),
        ("dmdata:bytes", "[20813,5666]".into(), BadNote::Other),
        ("volcanoes:last", line("volcano_list"), BadNote::Progress),
        ("volcanoes:bytes", "[20813,1531]".into(), BadNote::Other),
    ] {
        assert_eq!((bad_note(key, &json), bad_note(key, "true")), (None, Some(kind)), "{key}");
    }
    let site = feed::Site::new(false, "http://127.0.0.1:41329/extra.xml".parse().unwrap(), &[]);
    assert_eq!(site.identity(), "extra-4fef34eb");
}
