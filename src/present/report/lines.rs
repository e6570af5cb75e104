//! The report's entries in words, which the text, the Markdown and the CSV share.

use jiff::Timestamp;

use super::Report;
use super::gaps::ReceptionGap;
use crate::board::ChangeKind;
use crate::changes::TimedChange;
use crate::document::words;
use crate::hazards::{Medium, Row, RowSubject};
use crate::lang::{Lang, tr};
use crate::places::Places;
use crate::present::{certainty, changes};

pub struct ReportLine<'a> {
    pub row: &'a Row,
    pub time: Timestamp,
    /// Empty for what is in force.
    pub verb: &'static str,
    pub has_ended: bool,
    pub name: String,
    /// The name of the replaced row, if it differs.
    pub before: Option<String>,
    pub remarks: Vec<String>,
    pub telegram: &'a str,
}

impl<'a> ReportLine<'a> {
    fn of(row: &'a Row, time: Timestamp, telegram: &'a str, lang: Lang) -> Self {
        let (name, remarks) = (row.full_name(lang), Vec::new());
        Self { row, time, verb: "", has_ended: false, name, before: None, remarks, telegram }
    }
}

/// False for a follow-up whose news is all for other places, and which would repeat the line before it.
pub fn is_worth_listing(timed: &TimedChange, places: &Places, lang: Lang) -> bool {
    let change = &timed.change;
    let reading = |row: &Row| {
        (row.subject_name(lang), row.full_name(lang), remarks(row, places, timed.time, lang))
    };
    change.kind != ChangeKind::Issued
        || change.is_news_for(places)
        || change.before().is_none_or(|old| reading(old) != reading(&change.row))
}

fn remarks(row: &Row, places: &Places, now: Timestamp, lang: Lang) -> Vec<String> {
    let mut remarks = row.suffix(Medium::Report(places), now, lang);
    remarks.retain(|it| !it.is_empty());
    remarks
}

fn change_line<'a>(timed: &'a TimedChange, places: &Places, lang: Lang) -> ReportLine<'a> {
    let TimedChange { change, time, .. } = timed;
    let row = &*change.row;
    let line = ReportLine::of(row, *time, &change.cause, lang);
    let verb = match change.kind {
        _ if timed.continues => lang.pick("継続", "continued"),
        ChangeKind::Issued if change.replaced.is_some() => lang.pick("続報", "updated"),
        ChangeKind::Expired if row.occurred().is_some() => lang.pick("掲載終了", "expired"),
        kind => changes::verb(kind, lang),
    };
    // Name the cancelled row. The row that remains goes in the remarks.
    if let (ChangeKind::Cancelled, Some(cancelled)) = (change.kind, &change.replaced) {
        let remarks = vec![tr!(lang, "取消後は{}", "leaving {}", line.name)];
        let name = cancelled.full_name(lang);
        return ReportLine { verb, has_ended: true, name, remarks, ..line };
    }
    let before = changes::former(change).map(|it| it.full_name(lang)).filter(|it| *it != line.name);
    let mut remarks = match (change.ended, row.category().info().subject) {
        (false, _) => remarks(row, places, *time, lang),
        // An ended row gets only the remark that identifies it: its volcano, or its time.
        (true, RowSubject::AreaUnderVolcano) => {
            Vec::from_iter(row.volcano().map(|it| words::volcano(it, lang)))
        }
        (true, _) => Vec::from_iter(row.occurred().map(|it| words::clock(it, *time))),
    };
    // Drop the row's own remark about its previous level, which would repeat `before`.
    if before.is_some() && row.data.get().previous_per_jma(row).is_some() {
        let [all, own] = [Medium::Status, Medium::Screen].map(|it| row.suffix(it, *time, lang));
        remarks.retain(|it| !all.contains(it) || own.contains(it));
    }
    let notes = [
        (timed.is_correction, lang.pick("訂正", "a correction")),
        (timed.continues, lang.pick("発表時の電文は未受信", "its beginning was not received")),
        (
            change.follows_a_missed_one(),
            lang.pick("間の電文は未受信", "a telegram between was missed"),
        ),
    ];
    remarks.extend(notes.into_iter().filter(|it| it.0).map(|it| it.1.to_owned()));
    ReportLine { verb, has_ended: change.ended, before, remarks, ..line }
}

impl Report {
    pub(super) fn title(&self) -> String {
        let drill =
            if self.board.moment.drill { self.lang.pick("【訓練】", "DRILL: ") } else { "" };
        tr!(self.lang, "{drill}防災気象情報 引継ぎ", "{drill}Handover report")
    }

    pub(super) fn place_names(&self) -> String {
        match &self.places {
            Places::Everywhere => tr!(self.lang, "全国", "All Japan"),
            Places::Only(places) => self.sites.place_names(places, self.lang),
        }
    }

    pub(super) fn in_force_lines(&self) -> Vec<ReportLine<'_>> {
        let lines = self.in_force.iter().map(|(row, since)| {
            let mut remarks = remarks(row, &self.places, self.until, self.lang);
            remarks.extend(row.unconfirmed.map(|reason| reason.words(self.lang)));
            ReportLine { remarks, ..ReportLine::of(row, *since, &row.telegram, self.lang) }
        });
        lines.collect()
    }

    pub(super) fn change_lines(&self) -> Vec<ReportLine<'_>> {
        self.changes.iter().map(|timed| change_line(timed, &self.places, self.lang)).collect()
    }

    /// Notes on whether the absence of further rows is an all-clear.
    pub(super) fn coverage_notes(&self) -> Vec<String> {
        let (situation, lang) = (self.situation(), self.lang);
        let categories = certainty::lists_for(&self.places);
        let mut empty = categories.clone();
        empty.retain(|category| !self.in_force.iter().any(|(row, _)| row.category() == *category));
        let mut notes = Vec::new();
        match certainty::emptiness(situation, &empty, lang) {
            (text, true) if self.in_force.is_empty() => notes.push(text),
            (text, true) => notes.push(tr!(lang, "上記のほかは{text}", "Otherwise: {text}")),
            (_, false) => {}
        }
        let states = certainty::unconfirmed_reasons(situation, &categories, lang).into_iter();
        notes
            .extend(states.map(|(state, names)| tr!(lang, "{state}: {names}", "{names}: {state}")));
        for category in categories {
            let gaps = self.board.context.gaps(category, &self.places, lang).into_iter();
            notes.extend(gaps.map(|gap| format!("{}: {gap}", category.name(lang))));
        }
        notes.extend_from_slice(&self.notices);
        notes
    }

    /// Says "No change" without a caveat only if reception had no gap.
    pub(super) fn no_change(&self) -> Option<String> {
        self.changes.is_empty().then(|| match self.gaps.is_empty() {
            true => tr!(self.lang, "変化なし", "No change"),
            false => tr!(self.lang, "受信した範囲では変化なし", "No change in what was received"),
        })
    }

    pub(super) fn no_gap(&self) -> Option<String> {
        let words = || tr!(self.lang, "受信の欠落なし", "No gap in reception");
        self.gaps.is_empty().then(words)
    }

    pub(super) fn gap_categories(&self, gap: &ReceptionGap) -> String {
        if gap.categories == certainty::lists_for(&self.places) {
            return tr!(self.lang, "すべての情報", "All hazards");
        }
        certainty::names(&gap.categories, self.lang)
    }
}
