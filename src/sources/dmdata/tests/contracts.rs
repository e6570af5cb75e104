//! Classes without a contract. Times are seconds since the clock's start.

use super::*;

fn refused(rig: &DmdataRig) -> Option<(i64, String)> {
    let (since, classes) = rig.consumer.health().refused?;
    Some((since.as_second() - TestClock::START, classes.join(" ")))
}

#[tokio::test]
async fn a_class_that_is_not_granted_is_named_and_costs_no_other() {
    for refuses_mixed_tickets in [false, true] {
        let mut rig = DmdataRig::new().await;
        rig.service().contracts = vec![WEATHER];
        rig.service().refuses_mixed_tickets = refuses_mixed_tickets;
        let river = rig.list("VXKO50", "", DAY);
        rig.connect_and_run(MINUTE).await;
        rig.stop().await;
        rig.connect_and_run(MINUTE).await;
        assert_eq!(refused(&rig), Some((0, VOLCANO.into())));
        assert_eq!(rig.consumer.span("VFVO50"), None);
        assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, 90)));
        rig.consumer.assert_each_once([river]);
        let health = rig.consumer.health();
        assert!(health.notice.unwrap().starts_with("no contract for telegram.volcano;"));
        assert_eq!(health.down_since, None);
    }
}

#[tokio::test]
async fn a_contract_that_ends_in_silence_is_noticed_and_caught_up_when_it_is_renewed() {
    let mut rig = DmdataRig::new().await;
    rig.connect_and_run(MINUTE).await;
    rig.service().contracts = vec![WEATHER];
    let missed = rig.list("VFVO56", "", 0);
    rig.run(15 * MINUTE).await;
    assert_eq!(refused(&rig), Some((15 * MINUTE, VOLCANO.into())));
    assert_eq!(rig.consumer.span("VFVO56"), None);
    rig.service().contracts = vec![VOLCANO, WEATHER];
    rig.run(15 * MINUTE).await;
    assert_eq!((refused(&rig), rig.consumer.health().notice), (None, None));
    assert_eq!(rig.consumer.span("VFVO56"), Some((-WEEK, 30 * MINUTE + 30)));
    rig.consumer.assert_each_once([missed]);
    assert!(rig.consumer.record().healths.iter().all(|health| health.down_since.is_none()));
}

#[tokio::test]
async fn a_socket_is_kept_while_each_class_speaks_or_there_is_only_one() {
    for (classes, kinds) in
        [(&[VOLCANO, WEATHER][..], &["VFVO52", "VPWS50"][..]), (&[VOLCANO], &[])]
    {
        let mut rig = DmdataRig::new().await;
        rig.settings.classifications = classes.iter().map(|class| class.to_string()).collect();
        rig.connect().await;
        for _ in 0..3 {
            rig.run(10 * MINUTE).await;
            for kind in kinds {
                rig.push(kind, "").await;
            }
        }
        assert_eq!(rig.requests("POST").len(), 1);
    }
}

#[tokio::test]
async fn the_end_of_the_last_contract_refuses_all() {
    let mut rig = DmdataRig::connected().await;
    rig.service().contracts.clear();
    rig.say(json!({"type": "error", "error": "", "code": 4807, "close": true})).await;
    rig.wait_until_down().await;
    rig.clock.run(1, 10 * MINUTE).await;
    assert_eq!(refused(&rig), Some((5, format!("{VOLCANO} {WEATHER}"))));
    let health = rig.consumer.health();
    assert!(health.received.is_empty() && health.down_since.is_some());
}

#[tokio::test]
async fn a_402_from_the_list_refuses_its_class_alone() {
    let mut rig = DmdataRig::new().await;
    let river = rig.list("VXKO50", "", DAY);
    rig.fail("/v2/telegram", [MockReply::status(402)]);
    rig.connect_and_run(MINUTE).await;
    assert_eq!(refused(&rig), Some((2, VOLCANO.into())));
    assert_eq!(rig.consumer.span("VFVO50"), None);
    assert_eq!(rig.consumer.span("VXKO"), Some((-WEEK, 30)));
    rig.consumer.assert_each_once([river]);
}
