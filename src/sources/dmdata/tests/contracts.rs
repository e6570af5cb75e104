//! Classes without a contract. Times are seconds since the clock's start.

use serde_json::json;

use super::mock::{VOLCANO, WEATHER, World};
use crate::sources::kinds::{DAY, MINUTE, WEEK};
use crate::sources::testing::{Answer, TestClock};

fn refused(world: &World) -> Option<(i64, String)> {
    let (since, classes) = world.consumer.health().refused?;
    Some((since.as_second() - TestClock::START, classes.join(" ")))
}

#[tokio::test]
async fn a_class_that_is_not_granted_is_named_and_costs_no_other() {
    for refuses_mixed_tickets in [false, true] {
        let mut world = World::new().await;
        world.service().contracts = vec![WEATHER];
        world.service().refuses_mixed_tickets = refuses_mixed_tickets;
        let river = world.list("VXKO50", "", DAY);
        world.connect().await;
        world.run(MINUTE).await;
        world.stop().await;
        world.connect().await;
        world.run(MINUTE).await;
        assert_eq!(refused(&world), Some((0, VOLCANO.into())));
        assert_eq!(world.consumer.span("VFVO50"), None);
        assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, 90)));
        world.consumer.assert_each_once([river]);
        let health = world.consumer.health();
        assert!(health.caution.unwrap().starts_with("no contract for telegram.volcano;"));
        assert_eq!(health.down_since, None);
    }
}

#[tokio::test]
async fn a_contract_that_ends_in_silence_is_noticed_and_caught_up_when_it_is_renewed() {
    let mut world = World::new().await;
    world.connect().await;
    world.run(MINUTE).await;
    world.service().contracts = vec![WEATHER];
    let missed = world.list("VFVO56", "", 0);
    world.run(15 * MINUTE).await;
    assert_eq!(refused(&world), Some((15 * MINUTE, VOLCANO.into())));
    assert_eq!(world.consumer.span("VFVO56"), None);
    world.service().contracts = vec![VOLCANO, WEATHER];
    world.run(15 * MINUTE).await;
    assert_eq!((refused(&world), world.consumer.health().caution), (None, None));
    assert_eq!(world.consumer.span("VFVO56"), Some((-WEEK, 30 * MINUTE + 30)));
    world.consumer.assert_each_once([missed]);
    assert!(world.consumer.record().healths.iter().all(|health| health.down_since.is_none()));
}

#[tokio::test]
async fn a_socket_is_kept_while_each_class_speaks_or_there_is_only_one() {
    for (classes, kinds) in
        [(&[VOLCANO, WEATHER][..], &["VFVO52", "VPWS50"][..]), (&[VOLCANO], &[])]
    {
        let mut world = World::new().await;
        world.settings.classifications = classes.iter().map(|class| class.to_string()).collect();
        world.connect().await;
        for _ in 0..3 {
            world.run(10 * MINUTE).await;
            for kind in kinds {
                world.push(kind, "").await;
            }
        }
        assert_eq!(world.requests("POST").len(), 1);
    }
}

#[tokio::test]
async fn the_end_of_the_last_contract_refuses_all() {
    let mut world = World::connected().await;
    world.service().contracts.clear();
    world.say(json!({"type": "error", "error": "", "code": 4807, "close": true})).await;
    world.wait_until_down().await;
    world.clock.run(1, 10 * MINUTE).await;
    assert_eq!(refused(&world), Some((5, format!("{VOLCANO} {WEATHER}"))));
    let health = world.consumer.health();
    assert!(health.received.is_empty() && health.down_since.is_some());
}

#[tokio::test]
async fn a_402_from_the_list_refuses_its_class_alone() {
    let mut world = World::new().await;
    let river = world.list("VXKO50", "", DAY);
    world.fail("/v2/telegram", [Answer::status(402)]);
    world.connect().await;
    world.run(MINUTE).await;
    assert_eq!(refused(&world), Some((2, VOLCANO.into())));
    assert_eq!(world.consumer.span("VFVO50"), None);
    assert_eq!(world.consumer.span("VXKO"), Some((-WEEK, 30)));
    world.consumer.assert_each_once([river]);
}
