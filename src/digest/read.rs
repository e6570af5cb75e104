//! From the typed telegram to its digest. State comes from codes and statuses, never from prose.

mod volcano;
mod weather;

use jiff::Timestamp;

use super::{Act, Content, Digest, Id, Moment, Pair, Text};
use crate::telegram::{self, Body, Telegram};

impl Digest {
    pub fn of(telegram: &Telegram, id: Id) -> Self {
        let (head, type_code) = (&telegram.head, telegram.type_code());
        let press = head.press_date_time.timestamp();
        let mut content = match &telegram.body {
            Body::Volcano(body) => volcano::read(head, type_code, body),
            Body::Warning(body) if type_code == "VPOA50" => weather::record_rain(head, body),
            Body::Warning(body) => weather::warnings(type_code, &body.prefectures, &body.cities),
            Body::Warning2026(body) => {
                weather::warnings(type_code, &body.prefectures, &body.cities)
            }
            Body::Landslide(body) => weather::landslide(body),
            Body::Outlook(body) => weather::outlook(body),
            Body::Commentary(body) => weather::bulletin(head, body),
            Body::River(body) => weather::river(body),
            Body::HeadOnly(_) => Content::Nothing,
        };
        // Summaries and single telegrams are weighed by these times, so one with a wrong year would outweigh all.
        let is_credible = |time: &Timestamp| *time <= Moment::live(press, false).horizon;
        if let Content::Warnings(warnings) = &mut content {
            for city in &mut warnings.cities {
                city.clear_since = city.clear_since.filter(is_credible);
                city.entries
                    .iter_mut()
                    .for_each(|entry| entry.time = entry.time.filter(is_credible));
            }
        }
        let scope = match &content {
            _ if matches!(type_code, "VPWS50" | "VFVO70") => Text::default(),
            Content::Warnings(_) | Content::Outlook(_) => region_in(&head.title).into(),
            _ => head.event_id.clone().unwrap_or_default(),
        };
        let act = match head.info_type.as_str() {
            "取消" => Act::Cancellation,
            "訂正" => Act::Correction,
            _ => Act::Issue,
        };
        Self {
            id,
            type_code: type_code.into(),
            status: head.status.clone(),
            act,
            press,
            report: Some(head.report_date_time.timestamp()).filter(is_credible).unwrap_or(press),
            scope,
            content,
        }
    }
}

/// 千葉県 of 千葉県大雨警報・注意報. The rest of such a title changes with what is in force.
fn region_in(title: &str) -> &str {
    let ends = ["地方", "県", "府", "東京都"]
        .into_iter()
        .filter_map(|mark| Some(title.find(mark)? + mark.len()));
    ends.min().map_or(title, |end| &title[..end])
}

impl From<&telegram::Pair> for Pair {
    fn from(pair: &telegram::Pair) -> Self {
        Self::new(&pair.code, &pair.name)
    }
}
