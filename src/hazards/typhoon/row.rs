//! The row of one storm, shown until the storm ends or has had no telegram for a day.

use super::extract::{Analysis, Fix, Storm, Track};
use super::{CATEGORY, page};
use crate::document::chart::{Chart, Pin};
use crate::hazards::prelude::*;

/// JMA reports every three hours. After two missed reports, the position is out of date.
const STALE_AFTER: SignedDuration = SignedDuration::from_hours(7);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TyphoonRow {
    storm: Arc<Storm>,
    track: Option<Arc<Track>>,
    /// In a row narrowed to some places: whether they are in the gale area, and in the storm warning area.
    here: Option<(bool, bool)>,
}

pub fn of(ctx: &BoardContext, history: &StreamHistory) -> Option<Row> {
    let (newest, data) = (history.revisions.first()?, TyphoonRow::of(history)?);
    let Storm { number, now, .. } = &*data.storm;
    let name =
        number.as_deref().map_or(now.class.name.to_string(), |it| page::numbered(it, Lang::Ja));
    let (subject, kind) = (CodeName::new(&newest.extract.scope, &name), now.class.clone());
    let is_stale = ctx.now.duration_since(newest.time()) > STALE_AFTER;
    let reason = ctx.unconfirmed_reason_of(Category::Typhoons, history);
    Some(Row {
        issued: newest.first.report,
        unconfirmed: reason.or(is_stale.then_some(Unconfirmed::Old)),
        ..Row::new(&newest.extract, &subject, &kind, RowData::Typhoon(data.into()))
    })
}

/// True if only hourly analyses have come, so that the storm's track is unknown.
pub fn lacks_forecast(history: &StreamHistory, now: Timestamp) -> bool {
    let is_current = |newest: &Revision| now < shifted(newest.first.report, CATEGORY.lasts);
    history.revisions.first().is_some_and(is_current)
        && TyphoonRow::of(history).is_some_and(|it| it.track.is_none())
}

fn analysis(revision: &Revision) -> Option<&Analysis> {
    if let Payload::Typhoon(analysis) = &revision.extract.payload { Some(analysis) } else { None }
}

impl TyphoonRow {
    fn of(history: &StreamHistory) -> Option<Self> {
        let newest = history.revisions.first()?;
        let storm = analysis(newest)?.storm.clone().filter(|storm| !storm.has_ended)?;
        let is_recent =
            |revision: &&Revision| newest.time().duration_since(revision.time()) <= STALE_AFTER;
        let mut recent = history.revisions.iter().take_while(is_recent).filter_map(analysis);
        Some(Self { storm, track: recent.find_map(|it| it.track.clone()), here: None })
    }

    fn warned(&self) -> &[CodeName] {
        self.track.as_ref().map_or(&[], |track| &track.towns)
    }

    fn reaches_land(&self) -> bool {
        !self.storm.towns.is_empty() || !self.warned().is_empty()
    }

    fn forecasts(&self) -> impl Iterator<Item = &Fix> {
        self.track.iter().flat_map(|track| track.after(&self.storm.now))
    }

    fn towns_added(&self, row: &Row, old: &Row) -> Vec<&CodeName> {
        let before: BTreeSet<&CodeName> = old.areas().into_iter().collect();
        let towns = self.storm.towns.iter().chain(self.warned());
        towns.filter(|town| row.telegram != old.telegram && !before.contains(town)).collect()
    }

    fn is_of_another_class(&self, old: &Row) -> bool {
        let class =
            |it: &Storm| (it.number.clone(), it.now.class.name.clone(), it.now.strength.clone());
        matches!(&old.data, RowData::Typhoon(was) if class(&was.storm) != class(&self.storm))
    }
}

impl Rules for TyphoonRow {
    fn category(&self) -> Category {
        Category::Typhoons
    }

    /// The urgency stays low, because the weather warnings say what the storm brings.
    fn level(&self, _: &Row) -> Level {
        Level::new(Scale::None, if self.reaches_land() { Urgency::Advisory } else { Urgency::Low })
    }

    fn time(&self) -> Option<Timestamp> {
        Some(self.storm.now.time)
    }

    fn until(&self, row: &Row) -> Option<Timestamp> {
        Some(shifted(row.issued, CATEGORY.lasts))
    }

    fn areas<'a>(&'a self, _: &'a Row) -> Vec<&'a CodeName> {
        self.storm.towns.iter().chain(self.warned()).collect()
    }

    fn narrowed_to(&self, places: &[Place]) -> Option<RowData> {
        let is_in = |towns: &[CodeName]| {
            towns.iter().any(|it| places.iter().any(|place| place.touches_area(&it.code)))
        };
        let here =
            Some((is_in(&self.storm.towns), is_in(self.warned()) || is_in(&self.storm.stormy)));
        Some(RowData::Typhoon(Self { here, ..self.clone() }.into()))
    }

    fn prominence(&self) -> Prominence {
        let is_near = self.storm.is_near || self.track.as_ref().is_some_and(|track| track.is_near);
        if is_near || self.reaches_land() { Prominence::Overview } else { Prominence::Minor }
    }

    fn compare<'a>(&'a self, row: &Row, old: &Row) -> Difference<'a> {
        if self.is_of_another_class(old) {
            return Difference::new(row, old, true);
        }
        let added = self.towns_added(row, old);
        let is_news = self.prominence() > old.data.get().prominence() || !added.is_empty();
        Difference { news_areas: Some(added), ..Difference::new(row, old, is_news) }
    }

    fn meets_threshold(&self, _: &Row, _: Option<&Row>, _: &Thresholds) -> bool {
        false
    }

    fn json(&self, row: &Row) -> Value {
        let Storm { number, name, now, gale, .. } = &*self.storm;
        let fix = |it: &Fix| {
            json!({
                "time": rfc3339(it.time), "position": it.centre.map(|it| it.centre),
                "radius": it.centre.map(|it| it.km), "stormWarningRadius": it.storm.map(|it| it.km),
                "pressure": it.pressure, "wind": it.wind,
            })
        };
        let mut fields = json!({
            "event": row.subject.code, "number": number, "name": name, "kind": row.kind,
            "strength": now.strength, "time": rfc3339(now.time), "position": now.centre.map(|it| it.centre),
            "pressure": now.pressure, "wind": now.wind, "galeRadius": gale.map(|it| it.km),
            "stormRadius": now.storm.map(|it| it.km), "forecast": self.forecasts().map(fix).collect::<Vec<_>>(),
        });
        if let Some((in_gale, is_warned)) = self.here {
            (fields["inGaleArea"], fields["inStormWarningArea"]) =
                (in_gale.into(), is_warned.into());
        }
        fields
    }
}

impl RowText for TyphoonRow {
    fn subject_name(&self, row: &Row, lang: Lang) -> String {
        match &self.storm.number {
            Some(number) => page::numbered(number, lang),
            None => format!("{} {}", words::term(&row.kind.name, lang), row.subject.code),
        }
    }

    fn short_label(&self, _: &Row, lang: Lang) -> String {
        page::class(&self.storm.now, None, lang)
    }

    fn full_name(&self, _: &Row, lang: Lang) -> String {
        page::class(&self.storm.now, self.storm.size.as_deref(), lang)
    }

    fn suffix(&self, _: &Row, _: Medium<'_>, _: Timestamp, lang: Lang) -> Vec<String> {
        let (now, (in_gale, is_warned)) = (&self.storm.now, self.here.unwrap_or_default());
        let remarks = [
            in_gale.then(|| tr!(lang, "強風域内", "in its gale area")),
            is_warned.then(|| tr!(lang, "暴風警戒域内", "in its storm warning area")),
            now.pressure.map(|it| format!("{it}hPa")),
            now.wind.map(|it| format!("{it}m/s")),
            Some(page::whereabouts(now, lang)),
        ];
        remarks.into_iter().flatten().filter(|remark| !remark.is_empty()).collect()
    }

    fn detail_panel(&self, _: &Row, now: Timestamp, lang: Lang) -> Doc {
        let (mut page, storm) = (Writer::new(lang), &self.storm);
        let name = lang.pick(&storm.kana, &storm.name).as_deref().unwrap_or_default();
        let motion = page::motion(storm.heading.as_deref(), storm.speed.as_deref(), lang);
        page.text(Some(&join([name, &page::whereabouts(&storm.now, lang), &motion], "  ")));
        page::track(&mut page, [&storm.now].into_iter().chain(self.forecasts()), now);
        page.finish()
    }

    fn chart(&self, row: &Row, now: Timestamp, lang: Lang) -> Chart {
        let storm = &self.storm;
        let warned = self.track.iter().flat_map(|track| track.warning_area(&storm.now));
        let gale = storm.gale.map(|it| (it, Tone::Advisory));
        let discs = warned
            .map(|it| (it, Tone::Urgent))
            .chain(gale)
            .chain(storm.now.storm.map(|it| (it, Tone::Warning)));
        let centres = || self.forecasts().filter_map(|fix| Some((fix, fix.centre?)));
        let ahead = centres().map(|(fix, it)| Pin {
            at: it.centre,
            sign: '+',
            label: words::clock(fix.time, now),
        });
        let here = storm.now.centre.map(|it| Pin {
            at: it.centre,
            sign: '@',
            label: row.subject_name(lang),
        });
        let pins: Vec<Pin> = here.into_iter().chain(ahead).collect();
        let legend = [
            (Tone::Advisory, lang.pick("強風域", "gale")),
            (Tone::Warning, lang.pick("暴風域", "storm")),
            (Tone::Urgent, lang.pick("暴風警戒域", "storm warning area")),
            (Tone::Plain, lang.pick("予報円", "forecast circle")),
        ];
        Chart {
            discs: discs.collect(),
            rings: centres().map(|(_, circle)| (circle, Tone::Plain)).collect(),
            track: pins.iter().map(|pin| pin.at).collect(),
            pins,
            legend: legend.map(|(tone, name)| (tone, name.to_owned())).into(),
            ..Chart::default()
        }
    }
}
