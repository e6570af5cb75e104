//! Checkpoints that cannot be read or decoded.

use super::*;
use crate::sources::bad_checkpoint;

#[tokio::test]
async fn while_its_checkpoints_cannot_be_read_a_feed_is_down_and_does_not_start_afresh() {
    let mut rig = FeedRig::started().await;
    rig.publish("extra", "VPWW55_120000", 30);
    rig.run(10 * MINUTE).await;
    rig.stop().await;
    rig.publish("extra", "VPWW55_130000", -30);
    rig.consumer.record().is_store_failing = true;
    rig.start().await;
    rig.run(MINUTE).await;
    assert!(rig.consumer.health().down_since.is_some());
    assert_eq!(rig.last_error(), "cannot read where it left off: the disk fails");
    assert_eq!(rig.backfill(), [false]);

    rig.consumer.record().is_store_failing = false;
    rig.run(MINUTE).await;
    assert_eq!((rig.backfill(), rig.consumer.health().down_since), (vec![false; 2], None));
}

#[tokio::test]
async fn after_a_damaged_progress_checkpoint_a_feed_reports_nothing_earlier_as_complete() {
    for (ending, is_hole) in
        [("|coverage", true), ("|reception", true), ("120000.xml", true), ("|bytes", false)]
    {
        let mut rig = FeedRig::started().await;
        rig.publish("extra", "VPWW55_120000", 30);
        rig.run(HOUR).await;
        rig.stop().await;
        let key = rig.consumer.record().checkpoints.keys().find(|it| it.ends_with(ending)).cloned();
        // A source that was stopped may not have saved its count of bytes.
        let key = key.unwrap_or_else(|| format!("feed:extra-0{ending}"));
        rig.consumer.record().checkpoints.insert(key.clone(), "{damaged".into());
        rig.start().await;
        rig.run(2 * MINUTE).await;
        assert_eq!(rig.consumer.span("VPWW55").unwrap().0 >= HOUR, is_hole, "{ending}");
        let checkpoint = rig.consumer.record().checkpoints.get(&key).cloned();
        assert!(
            !is_hole || checkpoint.is_none_or(|it| bad_checkpoint(&key, &it).is_none()),
            "{ending}"
        );
    }
}
