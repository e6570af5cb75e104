//! A telegram on one quake: where it was, and how hard it shook each place.

use std::cmp::Reverse;

use super::Intensity;
use crate::document::writer::{Writer, group, tagged};
use crate::document::{Tone, quake};
use crate::telegram::earthquake::{Intensities, Report, Shaken};

pub fn page(page: &mut Writer, report: &Report) {
    if let Some(earthquake) = &report.earthquake {
        quake::origin(page, earthquake);
    }
    quake::comments(page, report.comments.as_ref());
    if let Some(all) = &report.intensity {
        long_period(page, all);
        page.title("地域の震度", "Intensity by region");
        by_intensity(page, &all.regions, |page, same| page.list(same.iter().map(|it| &it.name)));
        page.title("市町村の震度", "Intensity by municipality");
        by_intensity(page, all.cities.as_deref().unwrap_or_default(), |page, same| {
            page.areas(same.iter().map(|it| (&*it.code, &*it.name)))
        });
        let silent = all.stations.iter().flatten().filter(|it| it.condition.is_some());
        let silent = page.list(silent.map(|station| &station.name));
        page.section(
            "震度5弱以上未入電の観測点",
            "Stations of 5- or more, unreported",
            Some(&silent),
        );
    }
    page.closing(None, report.text.as_deref());
}

fn by_intensity(
    page: &mut Writer,
    areas: &[Shaken],
    names: impl Fn(&Writer, &[&Shaken]) -> String,
) {
    let mut classes = group(areas, |area| Intensity::of(area));
    classes.sort_by_key(|(class, _)| Reverse(*class));
    for (class, same) in classes {
        let label = quake::intensity(class.map_or("?", Intensity::class), page.lang);
        page.cells(
            "",
            tagged(&label, class.map_or(Tone::Plain, Intensity::tone), names(page, &same)),
        );
    }
}

fn long_period(page: &mut Writer, all: &Intensities) {
    page.title("長周期地震動階級", "Long-period ground motion class");
    let mut classes = group(&all.regions, |region| region.max_lg_int.as_deref());
    classes.sort_by_key(|(class, _)| Reverse(*class));
    for (class, same) in classes.into_iter().filter_map(|(class, same)| Some((class?, same))) {
        page.cells("", tagged(class, Tone::Plain, page.list(same.iter().map(|it| &it.name))));
    }
}
