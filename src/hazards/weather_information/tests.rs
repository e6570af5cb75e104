//! Tests of the links to weather information and heat alerts on a place's page.

use crate::hazards::PlacePage;
use crate::testing::*;

pub const SAMPLES: &[Sample] =
    &[|minute, _| Draft::weather_information("VPFJ50", at(minute), "大雨に関する千葉県気象情報")];

fn linked(drafts: &[Draft], minute: i64, town: &str) -> Vec<String> {
    let (board, place) = (board(drafts, minute), resolve(town).unwrap());
    let page = PlacePage::new(&board.context, &place, board.moment.now, Lang::Ja);
    page.links.iter().map(|(_, title)| title.to_string()).collect()
}

#[test]
fn a_town_has_the_newest_information_for_a_day_and_the_heat_alert_until_midnight() {
    let titles =
        ["大雨に関する千葉県気象情報", "千葉県気象解説情報（大雨）", "千葉県熱中症警戒アラート"];
    let drafts = [
        Draft::weather_information("VPFJ50", at(0), titles[0]),
        Draft::weather_information("VPFJ50", at(60), titles[1]),
        Draft::weather_information("VPFT50", at(30), titles[2]),
    ];
    assert_eq!(linked(&drafts, 239, "市原市"), titles[1..]);
    assert_eq!(linked(&drafts, 240, "市原市"), titles[1..2]);
    assert!(linked(&drafts, 60 + 1440, "市原市").is_empty());
    assert!(linked(&drafts, 99, "1310300").is_empty());
}

#[test]
fn a_title_names_its_own_part_of_a_prefecture() {
    for (title, inside, outside) in [
        ("大雨に関する鹿児島県（奄美地方を除く）気象情報", "垂水市", "奄美市"),
        ("鹿児島県（奄美地方除く）熱中症警戒アラート", "垂水市", "奄美市"),
        ("奄美地方熱中症警戒アラート", "奄美市", "垂水市"),
        ("大雪に関する石狩・空知・後志地方気象情報", "小樽市", "函館市"),
        ("網走・北見・紋別地方気象解説情報（大雪）", "北見市", "札幌市"),
        ("八重山地方熱中症警戒アラート", "石垣市", "那覇市"),
        ("雷に関する東京都気象情報", "1310300", "京都市"),
    ] {
        let drafts = [Draft::weather_information("VPFJ50", at(0), title)];
        assert_eq!([inside, outside].map(|town| linked(&drafts, 1, town).len()), [1, 0], "{title}");
    }
}
