//! Describes changes: their marks, their verbs, their order, and one-line summaries.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::layout::padded;
use crate::board::{Change, ChangeKind};
use crate::document::{Block, Cell, Tone, words};
use crate::hazards::{Row, RowSubject};
use crate::lang::{Lang, tr};
use crate::places::prefecture_of;

pub fn mark(kind: ChangeKind, lang: Lang) -> &'static str {
    match kind {
        ChangeKind::Issued => lang.pick("新", "NEW"),
        ChangeKind::Raised => lang.pick("上", "UP"),
        ChangeKind::Lowered => lang.pick("下", "DOWN"),
        ChangeKind::Lifted => lang.pick("解", "END"),
        // Neither is an all-clear, so neither may look like one.
        ChangeKind::Cancelled => lang.pick("消", "VOID"),
        ChangeKind::Expired => lang.pick("了", "OVER"),
    }
}

pub fn verb(kind: ChangeKind, lang: Lang) -> &'static str {
    match kind {
        ChangeKind::Issued => lang.pick("発表", "issued"),
        ChangeKind::Raised => lang.pick("引上げ", "raised"),
        ChangeKind::Lowered => lang.pick("引下げ", "lowered"),
        ChangeKind::Lifted => lang.pick("解除", "lifted"),
        ChangeKind::Cancelled => lang.pick("取消", "cancelled"),
        ChangeKind::Expired => lang.pick("期限切れ", "expired"),
    }
}

/// The row before the change: from the board, or from JMA's telegram if the board lacks it or missed a step.
pub fn former(change: &Change) -> Option<Row> {
    let by_jma = || change.after().and_then(|row| row.data.get().previous_per_jma(row));
    change.replaced.as_deref().filter(|_| !change.follows_a_missed_one()).cloned().or_else(by_jma)
}

/// The row before the change, if its label differs from the new row's.
pub fn previous_if_different(change: &Change, lang: Lang) -> Option<Row> {
    former(change).filter(|was| was.short_label(lang) != change.row.short_label(lang))
}

/// `L4大雨 -> L5大雨`
pub fn transition(change: &Change, lang: Lang) -> Vec<Cell> {
    let now = change.row.long_label(lang);
    if change.ended {
        return vec![Cell::new(now, Tone::Faint), Cell::plain(verb(change.kind, lang))];
    }
    let was = previous_if_different(change, lang)
        .map(|was| Cell::new(format!("{} ->", was.short_label(lang)), Tone::Faint));
    let cancelled =
        (change.kind == ChangeKind::Cancelled).then(|| Cell::plain(verb(change.kind, lang)));
    let missed = change
        .follows_a_missed_one()
        .then(|| Cell::plain(tr!(lang, "（間の電文は未受信）", "(a telegram between was missed)")));
    was.into_iter()
        .chain([Cell::new(now, change.row.tone())])
        .chain(cancelled)
        .chain(missed)
        .collect()
}

/// Summarises one telegram's changes in a line. Returns the place, and groups of cells not to be split.
pub fn summary(changes: &[&Change], lang: Lang) -> (String, Vec<Vec<Cell>>) {
    let Some(worst) = changes.iter().max_by_key(|change| change.weight()) else {
        return Default::default();
    };
    if changes.len() == 1 {
        return (worst.row.subject_name(lang), vec![transition(worst, lang)]);
    }
    let is_event = |row: &Row| row.category().info().subject == RowSubject::Event;
    let region = |row: &Row| match (row.volcano(), prefecture_of(&row.subject.code)) {
        (Some(volcano), _) => words::volcano(volcano, lang),
        (None, Some(prefecture)) if !is_event(row) => prefecture.name(lang).to_owned(),
        _ => row.subject_name(lang),
    };
    let rows = changes.iter().map(|change| &*change.row);

    let regions: BTreeSet<&str> = rows
        .map(|row| match row.volcano() {
            Some(volcano) => &volcano.code,
            None if is_event(row) => &row.subject.code,
            None => row.subject.code.get(..2).unwrap_or(""),
        })
        .collect();
    let place = match regions.len() - 1 {
        0 => region(&worst.row),
        others @ 3.. if worst.row.volcano().is_none() && !is_event(&worst.row) => {
            tr!(lang, "{}都道府県", "{} prefectures", others + 1)
        }
        others => tr!(lang, "{} ほか{others}", "{} +{others}", region(&worst.row)),
    };

    let mut groups: BTreeMap<_, (&Change, usize)> = BTreeMap::new();
    for change in changes {
        let key = (Reverse((change.weight(), change.row.sort_key())), &change.row.kind.code);
        groups.entry(key).or_insert((change, 0)).1 += 1;
    }
    let last = groups.len() - 1;
    let cells = groups.into_values().enumerate().map(|(index, (change, count))| {
        let value = Cell::new(
            change.row.long_label(lang),
            if change.ended { Tone::Faint } else { change.row.tone() },
        );
        let is_step = matches!(change.kind, ChangeKind::Raised | ChangeKind::Lowered);
        let (to, comma) = (if is_step { " to" } else { "" }, if index < last { "," } else { "" });
        let verb = verb(change.kind, lang);
        match lang {
            Lang::Ja => vec![value, Cell::plain(format!("{verb}{count}件"))],
            Lang::En => vec![
                Cell::plain(format!("{count} {verb}{to}")),
                Cell { text: value.text + comma, ..value },
            ],
        }
    });
    (place, cells.collect())
}

/// One field for each change, worst first.
pub fn fields(changes: &[&Change], lang: Lang) -> Vec<Block> {
    let mut changes = changes.to_vec();
    changes.sort_by_key(|change| Reverse(change.weight()));
    let field = |change: &Change| {
        let label = format!(
            "{} {}",
            padded(mark(change.kind, lang), lang.pick(2, 4)),
            change.row.subject_name(lang)
        );
        Block::Field(label, transition(change, lang))
    };
    changes.into_iter().map(field).collect()
}
