use crate::drill::Draft;
use crate::testing::*;

#[test]
fn a_river_has_the_state_of_its_newest_telegram() {
    let river =
        |minute, kind| Draft::river(at(minute), ("830000000001", "養老川"), kind, &[ICHIHARA.0]);
    let row = &json(&board(&[river(0, "30"), river(5, "41")], 9))["rivers"][0];
    assert_eq!(
        (&row["severity"], &row["areas"][0]["code"]),
        (&"urgent".into(), &ICHIHARA.0.into())
    );
    assert_eq!(codes(&[river(0, "30"), river(5, "10")]), NONE);
}
