//! Tests of the check for damaged checkpoints.

use super::*;

/// The keys are those that released versions wrote.
#[test]
fn every_kind_of_checkpoint_is_checked_under_its_stored_key() {
    let line = |file: &str| crate::golden::lines(&format!("{file}.jsonl")).pop().unwrap();
    let class = r#"{"first_start":1,"until":2}"#;
    for (key, json, kind) in [
        ("feed:extra-4fef34eb|coverage", line("feed_coverage"), BadCheckpoint::Progress),
        ("feed:extra-4fef34eb|reception", line("reception"), BadCheckpoint::Progress),
        (
            "feed:extra-4fef34eb|telegram|http://127.0.0.1/bytes",
            line("queue"),
            BadCheckpoint::Progress,
        ),
        ("feed:extra-4fef34eb|bytes", "[20813,45500]".into(), BadCheckpoint::Other),
        ("dmdata:classes", line("dmdata_classes"), BadCheckpoint::Progress),
        ("dmdata:reception", line("reception"), BadCheckpoint::Progress),
        ("dmdata:telegram|3f4d", "1798212986".into(), BadCheckpoint::Progress),
        ("dmdata:coverage", class.into(), BadCheckpoint::Other),
        ("dmdata:downloads", "[1798213593]".into(), BadCheckpoint::Other),
        ("dmdata:bytes", "[20813,5666]".into(), BadCheckpoint::Other),
        ("volcanoes:last", line("volcano_list"), BadCheckpoint::Progress),
        ("volcanoes:bytes", "[20813,1531]".into(), BadCheckpoint::Other),
    ] {
        assert_eq!(
            (bad_checkpoint(key, &json), bad_checkpoint(key, "true")),
            (None, Some(kind)),
            "{key}"
        );
    }
    let site = feed::Site::new(false, "http://127.0.0.1:41329/extra.xml".parse().unwrap(), &[]);
    assert_eq!(site.identity(), "extra-4fef34eb");
}
