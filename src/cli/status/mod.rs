//! `hinomi status`: prints the board as text, JSON or CSV.

mod csv;
mod sites;

use std::collections::HashMap;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use jiff::Timestamp;
use serde_json::{Value, json};

use super::args::StatusArgs;
use super::context::CommandContext;
use super::{print, print_doc, tell};
use crate::board::Situation;
use crate::changes::{self, LONGEST_SEARCH};
use crate::document::words::clock;
use crate::document::writer::Writer;
use crate::document::{Block, Cell, Doc, words};
use crate::engine::{HealthSummary, Stale, board_at, live_board};
use crate::export::json_text;
use crate::hazards::{Category, Coverage, Medium, Moment, Row, RowKey, json_name};
use crate::lang::{Lang, tr};
use crate::present::{certainty, health};
use crate::time::rfc3339;

const CHECK_FAILED: u8 = 3;

struct StatusView<'a> {
    situation: Situation<'a>,
    /// When each row reached its level. Only for places that were asked for.
    since: HashMap<RowKey, Timestamp>,
}

pub fn run(context: &CommandContext, args: &StatusArgs) -> Result<ExitCode> {
    let (now, lang) = (Timestamp::now(), context.lang);
    let mut archive =
        args.at.map_or_else(|| context.open_existing(), |at| context.open_for_past(Some(at)))?;
    let moment =
        args.at.map_or(Moment::live(now, context.drill), |then| Moment::past(then, context.drill));
    let places = context.places(&args.area, &mut archive, moment)?;
    let (board, health) = match args.at {
        Some(_) => (board_at(&mut archive, moment)?, HealthSummary::default()),
        None => live_board(&mut archive, moment)?,
    };
    let situation = board.situation(&places);
    let keys = situation.rows().filter(|_| !places.is_everywhere()).map(|row| row.key());
    let view =
        StatusView { situation, since: changes::since(&archive, &board, keys, LONGEST_SEARCH)? };

    health.stale.iter().for_each(|reason| tell(health::stale(reason, now, lang)));
    health::notices(&board, &health, lang).iter().for_each(tell);
    if let count @ 1.. = health.unreadable {
        tell(tr!(
            lang,
            "この24時間に読めなかったファイルが {count}件あり、その内容は欠けています",
            "Files of the last day that could not be read, and whose news is missing: {count}"
        ));
    }
    match args {
        StatusArgs { json: true, .. } => {
            let mut all = view.json(&health.stale);
            all["sites"] = sites::json(view.situation, context.config.places.sites(), &args.area);
            print(json_text(&all, false)?)?
        }
        StatusArgs { csv: true, .. } => {
            // CSV cannot say that a category has no data or is unconfirmed.
            view.coverage_notes(&certainty::lists_for(&places), lang).iter().for_each(tell);
            print(csv::table(&view)?)?
        }
        _ => print_doc(&view.tables(lang))?,
    }
    let is_unfed = health.sources.iter().all(|it| it.health.is_default_inbox);
    if args.check && is_unfed {
        tell(lang.pick(
            "このアーカイブに受信しているプログラムはありません",
            "Nothing feeds this archive",
        ));
    }
    let fails = args.check && (is_unfed || !health.stale.is_empty());
    Ok(if fails { CHECK_FAILED.into() } else { ExitCode::SUCCESS })
}

impl StatusView<'_> {
    fn json(&self, stale: &[Stale]) -> Value {
        let row = |row: &Arc<Row>| {
            let mut fields = row.to_json();
            if let Some(since) = self.since.get(&row.key()) {
                fields["since"] = json!(rfc3339(*since));
            }
            fields
        };
        let stale = stale.iter().map(|it| json!({"reason": it.reason.name(), "since": rfc3339(it.since), "source": it.reason.source()}));
        let (mut all, mut coverage) = (json!({}), json!({}));
        for category in Category::ALL {
            all[json_name(category)] =
                self.situation.worst_first(category).iter().map(row).collect();
            coverage[json_name(category)] = json!(self.situation.coverage(category).name());
        }
        all["asOf"] = json!(rfc3339(self.situation.board.moment.now));
        all["stale"] = stale.collect();
        all["coverage"] = coverage;
        all
    }

    fn coverage_notes(&self, categories: &[Category], lang: Lang) -> Vec<String> {
        let unconfirmed_reasons =
            certainty::unconfirmed_reasons(self.situation, categories, lang).into_iter();
        unconfirmed_reasons.map(|(state, names)| format!("{names}: {state}")).collect()
    }

    fn tables(&self, lang: Lang) -> Doc {
        let Situation { board, places } = self.situation;
        let time = words::full_time(board.moment.now);
        let drill = if board.moment.drill { lang.pick("【訓練】", "DRILL: ") } else { "" };
        let mut page = Writer::new(lang);
        let mut doc =
            vec![Block::Heading(tr!(lang, "{drill}{time} JST 時点", "{drill}As of {time} JST"))];
        let mut left_out = Vec::new();
        for category in Category::ALL {
            let rows = self.situation.worst_first(category);
            if rows.is_empty() && category.info().pane != category {
                left_out
                    .extend(certainty::lists_for(places).into_iter().find(|it| *it == category));
                continue;
            }
            doc.push(Block::Heading(category.name(lang).to_owned()));
            let is_all_alike = rows.windows(2).all(|it| it[0].unconfirmed == it[1].unconfirmed);
            doc.push(match rows.is_empty() {
                true => Block::Text(certainty::emptiness(self.situation, &[category], lang).0),
                false => Block::Grid(
                    rows.iter().map(|row| self.line(row, !is_all_alike, lang)).collect(),
                ),
            });
            // The rows that are there may be confirmed, and others missing.
            if let Coverage::Unconfirmed(reason) = self.situation.coverage(category)
                && !rows.is_empty()
            {
                doc.push(Block::Text(match rows.iter().all(|row| row.unconfirmed.is_some()) {
                    true => {
                        tr!(lang, "すべて現況不明（{}）", "All unconfirmed: {}", reason.why(lang))
                    }
                    false => tr!(
                        lang,
                        "一部は現況不明（{}）",
                        "Unconfirmed in part: {}",
                        reason.why(lang)
                    ),
                }));
            }
            let gaps = board.context.gaps(category, places, lang);
            if !gaps.is_empty() {
                doc.push(Block::Text(tr!(lang, "不完全: {}", "Incomplete: {}", gaps.join("; "))));
            }
        }
        page.section("その他", "Others", Some(&self.coverage_notes(&left_out, lang).join("\n")));
        [doc, page.finish()].concat()
    }

    fn line(&self, row: &Row, says_why: bool, lang: Lang) -> Vec<Cell> {
        let now = self.situation.board.moment.now;
        let mut remarks = row.suffix(Medium::Status, now, lang);
        let since = self.since.get(&row.key()).filter(|since| **since < row.issued);
        remarks.extend(since.map(|since| tr!(lang, "{} から", "since {}", clock(*since, now))));
        remarks.extend(row.unconfirmed.filter(|_| says_why).map(|reason| reason.words(lang)));
        let issued = format!("{} ({})", clock(row.issued, now), words::age(row.issued, now, lang));
        [row.subject_name(lang), row.full_name(lang), remarks.join(lang.pick(" ", ", ")), issued]
            .map(Cell::plain)
            .to_vec()
    }
}
