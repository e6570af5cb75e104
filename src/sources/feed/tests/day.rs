//! How many bytes a day of polling costs, and the throttle.

use std::collections::BTreeMap;

use super::*;

/// Feed, type, number a day, and bytes with and without gzip. `docs/performance.md` gives the grounds.
const TRAFFIC: [(&str, &str, i64, usize, usize); 12] = [
    ("regular", "VPWS50", 144, 250_000, 5_000_000),
    ("regular", "VPWP50", 470, 80_000, 2_300_000),
    ("regular", "VPFD51", 750, 4_000, 53_000),
    ("extra", "VPWW53", 200, 4_000, 110_000),
    ("extra", "VPWW54", 200, 20_000, 550_000),
    ("extra", "VPWW55", 150, 3_000, 86_000),
    ("extra", "VPWW61", 150, 3_000, 86_000),
    ("extra", "VXKO50", 20, 4_400, 37_000),
    ("eqvol", "VFVO53", 57, 8_300, 43_000),
    ("eqvol", "VFVO52", 11, 2_300, 23_000),
    ("eqvol", "VXSE53", 14, 1_000, 2_000),
    ("other", "VPCU51", 300, 2_000, 20_000),
];

fn real_size(name: &str, gzip: bool) -> usize {
    let (packed, plain) = match TRAFFIC.iter().find(|row| name.contains(row.1)) {
        Some(row) => (row.3, row.4),
        None if name.ends_with("_l.xml") => (280_000, 4_600_000),
        None => (17_000, 320_000),
    };
    if gzip { packed } else { plain }
}

#[tokio::test]
async fn a_day_at_the_real_rates_stays_under_300_mb() {
    let mut rig = FeedRig::new(&["regular", "extra", "eqvol", "other"]).await;
    rig.service().sizes = Some(real_size);
    rig.consumer.outlooks.send_replace(["13", "14", "15"].map(String::from).into());
    let (mut random, mut expected) = (fastrand::Rng::with_seed(1), Vec::new());
    for (feed, kind, count, ..) in TRAFFIC {
        for number in 0..count {
            // Evenly spread, which leaves the fewest polls to be answered with a 304.
            let time = 1 + number * (DAY - 5 * MINUTE) / count + random.i64(0..MINUTE);
            let area = 1 + number % 58;
            let name = rig.publish(feed, &format!("{kind}_{area:02}0000"), time);
            let is_unwanted = ["VPFD51", "VPWW53", "VPCU51"].contains(&kind)
                || (kind == "VPWP50" && !(13..=15).contains(&area));
            expected.extend((!is_unwanted).then_some(name));
        }
    }
    rig.start().await;
    rig.run(DAY - 1).await;
    let record = rig.consumer.record();
    let bytes: BTreeMap<_, _> =
        record.healths.iter().map(|h| (h.name.clone(), h.bytes_today)).collect();
    let bodies: usize = record.deliveries.iter().map(|d| d.content.as_ref().unwrap().len()).sum();
    let total: u64 = bytes.values().sum();
    println!("{total} bytes, {bodies} of them in {} telegrams: {bytes:?}", expected.len());
    assert!(total > bodies as u64 && total < 300_000_000, "{total}");
    drop(record);
    let mut delivered: Vec<_> =
        rig.consumer.record().deliveries.iter().map(|d| d.origin.clone()).collect();
    let mut expected: Vec<_> =
        expected.iter().map(|name| format!("{}/data/{name}", rig.origin)).collect();
    delivered.sort();
    expected.sort();
    assert_eq!(delivered, expected);
}

#[tokio::test]
async fn the_count_outlives_a_restart_but_not_the_day() {
    let mut rig = FeedRig::started().await;
    let first = rig.consumer.health().bytes_today;
    rig.run(10 * MINUTE).await;
    let before = rig.consumer.health().bytes_today;
    rig.restart_after(0).await;
    assert!(first > 0 && rig.consumer.health().bytes_today > before);
    rig.clock.jump(DAY);
    rig.run(0).await;
    assert!(rig.consumer.health().bytes_today < first);
}

#[tokio::test]
async fn a_costly_day_slows_every_feed_of_the_host_and_then_pauses_them() {
    for (gigabytes, polls, notice) in [(1, 5, "slowed"), (3, 1, "slowed"), (6, 0, "paused")] {
        let mut rig = FeedRig::new(&["extra", "eqvol"]).await;
        rig.clock.jump(23 * HOUR);
        rig.start().await;
        rig.stop().await;
        for (key, value) in &mut rig.consumer.record().checkpoints {
            if key.ends_with("|bytes") {
                let day = value.split(',').next().unwrap();
                *value = format!("{day},{}]", gigabytes * 500_000_000_u64);
            }
        }
        rig.start().await;
        rig.run(11 * MINUTE).await;
        let before = rig.requests("extra.xml").len();
        rig.run(10 * MINUTE).await;
        assert_eq!(rig.requests("extra.xml").len() - before, polls);
        let health = rig.consumer.health();
        assert!(health.notice.unwrap().contains(notice));
        assert_eq!(health.down_since.is_some(), polls == 0);
        rig.run(HOUR).await;
        let health = rig.consumer.health();
        assert_eq!((health.notice, health.down_since), (None, None));
    }
}
