//! `hinomi status`.

use anyhow::Result;
use jiff::Timestamp;

use super::args::Status;
use super::setup::Setup;
use super::{print, print_doc, tell};
use crate::board::Board;
use crate::doc::{Block, Cell, Doc, words};
use crate::export::json_text;
use crate::hazards::{List, Moment, Row, json_name};
use crate::lang::{Lang, tr};
use crate::places::{Place, prefecture_of};
use crate::present::health;
use crate::station::{Assessment, Trust, board_at};
use crate::text::printable;
use crate::time::jst;

pub fn run(setup: &Setup, args: &Status) -> Result<()> {
    let (mut archive, now, lang) = (setup.open()?, Timestamp::now(), setup.lang);
    let moment =
        args.at.map_or(Moment::live(now, setup.drill), |then| Moment::past(then, setup.drill));
    let mut place = |query: &String| setup.place(query, || Ok(board_at(&mut archive, moment)?));
    let places = args.area.iter().map(&mut place).collect::<Result<Vec<_>>>()?;
    let board = board_at(&mut archive, moment)?;
    if args.at.is_none() {
        let mut trust = Trust::new(now);
        trust.read(&archive, moment)?;
        let Assessment { stale, waiting, .. } = trust.assess(&board, now);
        stale.iter().for_each(|reason| tell(health::stale(reason, now, lang)));
        if waiting > 0 {
            tell(tr!(
                lang,
                "24時間以上先の日時の電文 {waiting}件は保留中です",
                "telegrams dated over 24 hours ahead, which do not count yet: {waiting}"
            ));
        }
    }
    let wanted = |row: &Row| places.is_empty() || places.iter().any(|place| row.concerns(place));
    match args {
        Status { json: true, .. } => print(json_text(&board.to_json(wanted), false)?)?,
        Status { csv: true, .. } => print(csv(&board, wanted)?)?,
        _ => print_doc(&tables(&board, &places, wanted, lang))?,
    }
    Ok(())
}

fn tables(board: &Board, places: &[Place], wanted: impl Fn(&Row) -> bool, lang: Lang) -> Doc {
    let (now, time) = (board.moment.now, words::full_time(board.moment.now));
    let drill = if board.moment.drill { lang.pick("【訓練】", "DRILL: ") } else { "" };
    let mut doc =
        vec![Block::Heading(tr!(lang, "{drill}{time} JST 時点", "{drill}As of {time} JST"))];
    for list in List::ALL {
        let rows: Vec<_> = board.list(list).into_iter().filter(|row| wanted(row)).collect();
        if rows.is_empty() && list.info().pane != list {
            continue;
        }
        doc.push(Block::Heading(list.name(lang).to_owned()));
        let line = |row: &Row| {
            let issued = format!(
                "{} ({})",
                words::clock(row.issued, now),
                words::age(row.issued, now, lang)
            );
            [
                row.label(lang),
                row.name(lang),
                row.detail.get().remarks(row, &board.known, now, lang).join(lang.pick(" ", ", ")),
                issued,
            ]
            .map(Cell::plain)
            .to_vec()
        };
        doc.push(match rows.is_empty() {
            true => Block::Text(
                words::emptiness(board.known.has_data_on(list, places), lang).to_owned(),
            ),
            false => Block::Grid(rows.into_iter().map(|row| line(row)).collect()),
        });
        let gaps = board.known.gaps(list, places, lang);
        doc.extend(
            (!gaps.is_empty())
                .then(|| Block::Text(tr!(lang, "不完全: {}", "Incomplete: {}", gaps.join("; ")))),
        );
    }
    doc
}

const CSV_COLUMNS: [&str; 17] = [
    "list",
    "prefecture",
    "code",
    "name",
    "hazard",
    "kind_code",
    "kind_name",
    "severity",
    "level",
    "doubtful",
    "volcano",
    "forecast",
    "stones",
    "time_jst",
    "until_jst",
    "issued_jst",
    "telegram",
];

/// Excel needs the byte-order mark to see UTF-8, and reads times only without a zone.
fn csv(board: &Board, wanted: impl Fn(&Row) -> bool) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(CSV_COLUMNS)?;
    for row in List::ALL.into_iter().flat_map(|list| board.list(list)).filter(|row| wanted(row)) {
        let json = row.to_json();
        let field = |key: &str| match &json[key] {
            serde_json::Value::Null => String::new(),
            value => value.as_str().map_or_else(|| value.to_string(), str::to_owned),
        };
        let time = |time: Option<Timestamp>| {
            time.map(|time| jst(time, "%Y-%m-%d %H:%M:%S")).unwrap_or_default()
        };
        let prefecture = row.areas().first().and_then(|area| prefecture_of(&area.code));
        let record: [&str; 17] = [
            &json_name(row.list()),
            prefecture.map_or("", |prefecture| prefecture.ja),
            &row.subject.code,
            &row.subject.name,
            &field("hazard"),
            &row.kind.code,
            json["headline"].as_str().unwrap_or(&row.kind.name),
            &field("severity"),
            &field("level"),
            &field("doubtful"),
            row.volcano().map_or("", |volcano| &volcano.name),
            &field("forecast"),
            &field("stones"),
            &time(row.detail.get().time()),
            &time(row.until()),
            &time(Some(row.issued)),
            &row.telegram,
        ];
        writer.write_record(record.map(inert))?;
    }
    Ok(writer.into_inner()?)
}

/// A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first.
fn inert(text: &str) -> String {
    let text = printable(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}
