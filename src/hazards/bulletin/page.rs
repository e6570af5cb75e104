//! Severe weather bulletins: what was observed, and where.

use crate::document::writer::{Writer, join};
use crate::document::{Cell, Tone, facts};
use crate::telegram::bulletin::{Item, Report};

pub fn page(page: &mut Writer, report: &Report) {
    page.title("対象", "Subject");
    let tags = report
        .information_tags
        .iter()
        .flat_map(|tag| tag.tag_names.iter().chain(&tag.typhoon_numbers));
    let tags = Cell::new(page.list(tags.map(|tag| page.word(tag))), Tone::Warning);
    page.cells(page.lang.pick("現象", "Event"), vec![tags]);
    page.field("地域", "Areas", page.areas(report.areas().map(|area| (&*area.code, &*area.name))));
    for section in report.sections() {
        page.heading(page.word(&section.r#type));
        let series = section.time_series.iter().flat_map(|series| &series.items);
        for item in section.infos.iter().flat_map(|info| &info.items).chain(series) {
            for property in item.kinds.iter().flat_map(|kind| &kind.properties) {
                page.text(Some(&join(property.texts.iter().map(|text| &text.text), "\n")));
                for (label, cell) in facts::lines(page, property) {
                    let label = Some(label).filter(|_| property.facts().all(|f| f.event.is_none()));
                    page.cells(
                        place(page, item),
                        vec![Cell::plain(label.unwrap_or_default()), cell],
                    );
                }
            }
        }
    }
    page.closing(report.notice.as_deref(), report.text.as_deref());
}

/// The name of the item's place. An item with a location is a station, whose code is not an area code.
fn place(page: &Writer, item: &Item) -> String {
    let name = item.name.as_deref().unwrap_or_default();
    let name = match (&item.code, &item.location) {
        (Some(code), None) => page.area(code, name),
        _ => name.to_owned(),
    };
    page.qualified(&name, item.status.as_deref())
}
