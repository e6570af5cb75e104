//! A prefecture's weather information and heat alert. They set no row: a place's page links to the newest.

#[cfg(test)]
pub mod tests;

use crate::document::reports;
use crate::hazards::prelude::*;
use crate::places::forecast_areas_named_in;
use crate::telegram::Time;
use crate::time::end_of_day;

const HEAT: &str = "VPFT50";
/// The successor of VPFJ50. Only its head is read. JMA sends both.
const NEW_INFORMATION: &str = "VPFJ51";
const INFORMATION_LASTS: SignedDuration = SignedDuration::from_hours(24);

const TYPES: [TelegramType; 3] = [
    TelegramType::new("VPFJ50", &[], BackfillWindow::NewestAndWithin(24)),
    TelegramType::head_only(NEW_INFORMATION, BackfillWindow::NewestAndWithin(24)),
    TelegramType::new(HEAT, &[], BackfillWindow::Within(32)),
];

pub struct WeatherInformation;

impl Hazard for WeatherInformation {
    fn telegrams(&self) -> Telegrams {
        Telegrams { types: &TYPES, downloads: &["VPFJ50", HEAT], feed_group: FeedGroup::WEATHER }
    }

    /// Only the title names the areas.
    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let (head, issued) = (&telegram.head, telegram.head.report_date_time.timestamp());
        let areas = forecast_areas_named_in(&head.title);
        let day = head.target_date_time.as_ref().map_or(issued, Time::timestamp);
        let until = match telegram.type_code() {
            HEAT => end_of_day(day),
            _ => shifted(issued, INFORMATION_LASTS),
        };
        let areas = areas.iter().map(|(code, name)| CodeName::new(code, name)).collect();
        Some(Payload::WeatherInformation(Article { title: head.title.clone(), areas, until }))
    }

    fn read(&self, _: &mut BoardContext, _: &mut Vec<Row>) {}

    /// This hazard has no category, so it gives no all-clear.
    fn coverage(&self, _: &BoardContext, _: Category, _: Option<&Place>) -> Coverage {
        Coverage::None
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        reports::page(page, &telegram.body);
    }

    fn place_page(&self, page: &mut PlacePage<'_>) {
        let is_here =
            |it: &Article| it.areas.iter().any(|area| page.place.touches_area(&area.code));
        let mut here: Vec<(&Extract, &Article)> = Vec::new();
        for extract in page.context.latest_telegrams() {
            match &extract.payload {
                Payload::WeatherInformation(it) if page.now < it.until && is_here(it) => {
                    here.push((extract, it))
                }
                _ => {}
            }
        }
        here.sort_by_key(|(it, _)| std::cmp::Reverse((it.report, it.type_code != NEW_INFORMATION)));
        let mut linked = Vec::new();
        for (extract, article) in here {
            let topic = (extract.type_code == HEAT, &article.areas);
            if !linked.contains(&topic) {
                linked.push(topic);
                page.links.push((extract, &article.title));
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Article {
    title: Text,
    areas: Vec<CodeName>,
    until: Timestamp,
}

impl PayloadRules for Article {
    fn places(&self) -> Vec<&CodeName> {
        self.areas.iter().collect()
    }

    fn subjects(&self, _: &Extract) -> Vec<Text> {
        self.areas.iter().map(|area| area.code.clone()).collect()
    }

    fn is_short_lived(&self) -> bool {
        true
    }
}
