//! River floods: one row for each river with a flood forecast in force.

mod extract;
mod flood;
mod page;
mod row;
#[cfg(test)]
pub mod tests;

use crate::hazards::prelude::*;
pub use extract::River;
pub use row::RiverRow;

pub const CATEGORY: CategoryInfo = CategoryInfo {
    name: ("河川", "Rivers"),
    pane: Category::Warnings,
    subject: RowSubject::Event,
    lasts: SignedDuration::from_hours(48),
    flags: &[
        CategoryFlag::HasAreaDetail,
        CategoryFlag::OnWarningMap,
        CategoryFlag::ListsAreas,
        CategoryFlag::RepeatsWarnings,
    ],
};

const TYPES: [TelegramType; 1] =
    [TelegramType::new("VXKO", &[Category::Rivers], BackfillWindow::Lasting).looking_back(7)];

pub struct Rivers;

impl Hazard for Rivers {
    fn telegrams(&self) -> Telegrams {
        Telegrams { types: &TYPES, downloads: &["VXKO"], feed_group: FeedGroup::WEATHER }
    }

    fn extract(&self, telegram: &Telegram) -> Option<Payload> {
        let Body::River(body) = &telegram.body else { return None };
        Some(Payload::River(River::of(body)))
    }

    fn search_words<'a>(&self, telegram: &'a Telegram, _: &'a Payload) -> Vec<&'a str> {
        let Body::River(body) = &telegram.body else { return Vec::new() };
        let names = body.target.as_ref().map_or([""; 2], |it| [&it.name, &it.kind.name]);
        body.main_texts.iter().filter_map(|main| main.text.as_deref()).chain(names).collect()
    }

    fn read(&self, ctx: &mut BoardContext, rows: &mut Vec<Row>) {
        rows.extend(ctx.histories.iter().filter_map(|history| flood::row(ctx, history)));
    }

    fn coverage(&self, ctx: &BoardContext, category: Category, place: Option<&Place>) -> Coverage {
        if let Some(Place::River(river)) = place {
            return flood::coverage_of_river(ctx, river);
        }
        let coverage = ctx.coverage_by_silence(category, place);
        let Some(place) = place else { return coverage };
        let limits = ctx.histories.iter().filter_map(|history| flood::coverage_for(history, place));
        limits.fold(coverage, Coverage::max)
    }

    fn is_repeat(&self, row: &Row, before: &Rows, after: &Rows) -> bool {
        flood::is_repeat(row, before, after)
    }

    fn page(&self, page: &mut Writer, telegram: &Telegram) {
        if let Body::River(report) = &telegram.body {
            page::page(page, report);
        }
    }

    fn area_detail(&self, page: &mut Writer, telegram: &Telegram, area_code: &str) {
        if let Body::River(report) = &telegram.body {
            page::districts_of(page, report, area_code);
        }
    }
}
