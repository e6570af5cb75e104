//! A ledger that cannot be read, and notes that cannot be decoded.

use super::mock::World;
use crate::sources::bad_note;
use crate::sources::kinds::{HOUR, MINUTE};

#[tokio::test]
async fn while_its_notes_cannot_be_read_a_feed_is_down_and_does_not_start_afresh() {
    let mut world = World::started().await;
    world.publish("extra", "VPWW55_120000", 30);
    world.run(10 * MINUTE).await;
    world.stop().await;
    world.publish("extra", "VPWW55_130000", -30);
    world.consumer.record().is_ledger_failing = true;
    world.start().await;
    world.run(MINUTE).await;
    assert!(world.consumer.health().down_since.is_some());
    assert_eq!(world.last_error(), "cannot read where it left off: the disk fails");
    assert_eq!(world.backfill(), [false]);

    world.consumer.record().is_ledger_failing = false;
    world.run(MINUTE).await;
    assert_eq!((world.backfill(), world.consumer.health().down_since), (vec![false; 2], None));
}

#[tokio::test]
async fn after_a_damaged_note_of_its_progress_a_feed_vouches_for_nothing_earlier() {
    for (ending, is_hole) in
        [("|coverage", true), ("|reception", true), ("120000.xml", true), ("|bytes", false)]
    {
        let mut world = World::started().await;
        world.publish("extra", "VPWW55_120000", 30);
        world.run(HOUR).await;
        world.stop().await;
        let key =
            world.consumer.record().checkpoints.keys().find(|it| it.ends_with(ending)).cloned();
        // A source that was stopped may not have saved its count of bytes.
        let key = key.unwrap_or_else(|| format!("feed:extra-0{ending}"));
        world.consumer.record().checkpoints.insert(key.clone(), "{damaged".into());
        world.start().await;
        world.run(2 * MINUTE).await;
        assert_eq!(world.consumer.span("VPWW55").unwrap().0 >= HOUR, is_hole, "{ending}");
        let note = world.consumer.record().checkpoints.get(&key).cloned();
        assert!(!is_hole || note.is_none_or(|it| bad_note(&key, &it).is_none()), "{ending}");
    }
}
