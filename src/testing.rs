//! What the tests of several layers share. Tests import this module whole.

pub use std::sync::Arc;

pub use jiff::{SignedDuration, Timestamp};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
pub use serde_json::{Value, json};

pub use crate::archive::{Archive, Arrival, Prepared, Provenance, Write};
pub use crate::board::{Board, Change, ChangeKind, changes};
pub use crate::hazards::{Category, Coverage, Extract, Moment, Reception, Row, SAMPLES, json_name};
pub use crate::lang::Lang;
pub use crate::places::{Places, Point, resolve};
pub use crate::sources::{Delivery, Event, Health, SourceKind};
pub use crate::synthetic::{Draft, Named, Quake};
use crate::telegram;

pub const CHIBA: Named = ("120000", "千葉県");
pub const ICHIHARA: Named = ("1221900", "市原市");
pub const KIMITSU: Named = ("1222500", "君津市");
pub const SAKURAJIMA: &str = "506";
pub const KAGOSHIMA: &str = "4620100";
pub const TARUMIZU: &str = "4621400";

pub const IZU_ISLANDS: Named = ("320", "伊豆諸島");
pub const NORTHWEST_CHIBA: Named = ("341", "千葉県北西部");

/// A quake under Chiba. Its minute is its id.
pub fn quake(minute: i64) -> Quake<'static> {
    let point = Point { lat: 35.6, lon: 140.1 };
    Quake { time: at(minute), epicentre: NORTHWEST_CHIBA, point, magnitude: 6.5 }
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(409), failure_persistence: None, ..Config::default() }
}

/// Minutes from 2026-08-13 20:00 JST.
pub fn at(minutes: i64) -> Timestamp {
    "2026-08-13T11:00:00Z".parse::<Timestamp>().unwrap() + SignedDuration::from_mins(minutes)
}

/// A telegram for Chiba that gives Ichihara these steps, and Kimitsu nothing.
pub fn chiba(type_code: &str, minute: i64, steps: &[&str]) -> Draft {
    Draft::warning(
        type_code,
        at(minute),
        CHIBA,
        &[(ICHIHARA.0, ICHIHARA.1, steps), (KIMITSU.0, KIMITSU.1, &[])],
    )
}

/// A summary that gives Ichihara these steps as of `since`, and Kimitsu nothing.
pub fn summary(minute: i64, since: i64, steps: &[&str]) -> Draft {
    Draft::summary(
        at(minute),
        &[(ICHIHARA.0, ICHIHARA.1, at(since), steps), (KIMITSU.0, KIMITSU.1, at(-600), &[])],
    )
}

pub fn extract_of(bytes: &[u8]) -> Arc<Extract> {
    Extract::of(&telegram::decode(bytes).unwrap(), telegram::id(bytes).into()).into()
}

pub fn board(drafts: &[Draft], minute: i64) -> Board {
    let extracts: Vec<_> = drafts.iter().map(|draft| extract_of(&draft.xml())).collect();
    board_of(&extracts, Moment::live(at(minute), false))
}

/// Each row as `category subject code`, with `?` if it is doubtful and `~` if it is unconfirmed.
pub fn rows(board: &Board) -> Vec<String> {
    let line = |(_, row): (_, &Arc<Row>)| {
        let doubt = if row.data.get().has_conflict() { "?" } else { "" };
        let sign = if row.unconfirmed.is_some() { "~" } else { "" };
        format!("{} {} {}{doubt}{sign}", json_name(row.category()), row.subject.name, row.kind.code)
    };
    board.rows.iter().map(line).collect()
}

pub fn scratch_archive() -> (tempfile::TempDir, Archive) {
    let folder = tempfile::tempdir().unwrap();
    let archive = Archive::open(&folder.path().join("archive.db")).unwrap();
    (folder, archive)
}

pub fn document(bytes: Vec<u8>, arrival: Arrival) -> Write {
    let provenance = Provenance {
        source: "test".into(),
        origin: "in/file.xml".into(),
        received: at(0),
        arrival,
    };
    Write::Document(Prepared::new(Ok(bytes), provenance).into())
}

pub fn import(archive: &mut Archive, drafts: &[Draft]) {
    archive
        .write(
            &drafts.iter().map(|draft| document(draft.xml(), Arrival::Import)).collect::<Vec<_>>(),
        )
        .unwrap();
}

pub fn delivery(origin: &str, bytes: Vec<u8>) -> Delivery {
    Delivery {
        source: "inbox".into(),
        origin: origin.into(),
        content: Ok(bytes),
        backfill: false,
        more: false,
        checkpoint: None,
    }
}

pub fn arrival(draft: &Draft) -> Event {
    Event::Delivery(delivery("inbox/file.xml", draft.xml()))
}

/// Builds a test telegram from its minute and a grade, 0 to 3. Each hazard's `tests::SAMPLES` has some.
pub type Sample = fn(i64, usize) -> Draft;

/// When the event happened that a [`Sample`] of this minute reports. Nearby minutes share one event.
pub fn event_minute(minute: i64) -> i64 {
    minute / 48 * 30
}

/// Every hazard's samples, in every grade.
pub fn sample_drafts() -> impl Iterator<Item = Draft> {
    SAMPLES.concat().into_iter().flat_map(|sample| (0..4).map(move |grade| sample(0, grade)))
}

/// The rows of those samples, as they read in Ichihara.
pub fn sample_rows() -> Vec<Arc<Row>> {
    let places = Places::one(&resolve(ICHIHARA.0).unwrap());
    let rows = |draft| {
        Vec::from_iter(board(&[draft], 1).rows.iter().map(|(_, row)| row.in_places(&places)))
    };
    sample_drafts().flat_map(rows).collect()
}

/// A telegram of any hazard. They share a few streams and minutes, so that they tie and overrule each other.
pub fn any_telegram() -> impl Strategy<Value = Vec<u8>> {
    let sample = prop::sample::select(SAMPLES.concat());
    (sample, 0..12i64, 0..4usize, 0..8).prop_map(|(sample, slot, grade, act)| {
        let draft = sample(slot * 8, grade);
        match act {
            0 => draft.corrected(),
            1 => draft.cancelled(),
            2 => draft.cancelled_bare(),
            3 if grade == 0 => draft.drill(),
            _ => draft,
        }
        .xml()
    })
}

/// A feed that is working.
pub fn feed(name: &str, started: Timestamp) -> Health {
    let new =
        Health::new(name.into(), SourceKind::Feed, format!("http://127.0.0.1/{name}"), started);
    Health { last_success: Some(started), brings_summaries: true, ..new }
}

pub fn json(board: &Board) -> Value {
    let rows = |category| listed(board, category).into_iter().map(|row| row.to_json()).collect();
    Value::Object(Category::ALL.into_iter().map(|it| (json_name(it), rows(it))).collect())
}

pub fn corpus(path: &str) -> std::path::PathBuf {
    let root = std::env::var_os("HINOMI_CORPUS").expect("HINOMI_CORPUS is not set");
    std::path::Path::new(&root).join("corpus").join(path)
}

pub fn corpus_extract(path: &str) -> Arc<Extract> {
    extract_of(&std::fs::read(corpus(path)).unwrap())
}

/// The board when the last of them was sent.
pub fn at_press(extracts: &[Arc<Extract>]) -> Board {
    let last = extracts.last().unwrap();
    board_of(extracts, Moment::past(last.press, last.is_drill()))
}

pub fn corpus_board(paths: &[&str]) -> Board {
    at_press(&paths.iter().map(|path| corpus_extract(path)).collect::<Vec<_>>())
}

/// The codes on the board at minute 120.
pub fn codes(drafts: &[Draft]) -> Vec<String> {
    rows(&board(drafts, 120)).iter().map(|row| row.rsplit(' ').next().unwrap().to_owned()).collect()
}

pub const NONE: [&str; 0] = [];

pub fn board_of(extracts: &[Arc<Extract>], moment: Moment) -> Board {
    Board::new(extracts, moment, Reception::new())
}

fn place_or_everywhere(place: &str) -> Places {
    Places::only((!place.is_empty()).then(|| resolve(place).unwrap())).or_everywhere()
}

/// What the board says of a list in a place; "" is the whole country.
pub fn coverage(board: &Board, category: Category, place: &str) -> Coverage {
    board.situation(&place_or_everywhere(place)).coverage(category)
}

/// The rows of a list that concern a place.
pub fn rows_for<'a>(board: &'a Board, category: Category, place: &str) -> Vec<&'a Row> {
    let place = resolve(place).unwrap();
    board.rows.of(category).map(|row| &**row).filter(|row| row.concerns(&place)).collect()
}

/// Worst first.
pub fn listed(board: &Board, category: Category) -> Vec<Arc<Row>> {
    board.situation(&Places::Everywhere).worst_first(category)
}

pub fn change_words(before: &Board, after: &Board) -> Vec<String> {
    let code = |row: Option<&Row>| row.map_or("-".into(), |row| row.kind.code.clone());
    let line = |it: &Change| {
        format!(
            "{} {} {}>{}",
            json_name(it.kind),
            it.row.subject.name,
            code(it.before()),
            code(it.after())
        )
    };
    changes(before, after).iter().map(line).collect()
}

/// What the last telegram changes. Every change must name it as the cause.
pub fn last(drafts: &[Draft]) -> Vec<String> {
    let (before, after) = (board(&drafts[..drafts.len() - 1], 50), board(drafts, 50));
    let id = crate::telegram::id(&drafts[drafts.len() - 1].xml());
    assert!(changes(&before, &after).iter().all(|change| *change.cause == id));
    change_words(&before, &after)
}

/// Whether the last telegram is news for a place.
pub fn is_told(drafts: &[Draft], place: &str) -> bool {
    let changes = changes(&board(&drafts[..drafts.len() - 1], 50), &board(drafts, 50));
    changes.iter().any(|change| change.is_news_for(&Places::one(&resolve(place).unwrap())))
}

/// A draft's XML with one piece of text replaced wherever it stands.
pub fn edited(draft: &Draft, from: &str, to: &str) -> Arc<Extract> {
    let xml = String::from_utf8(draft.xml()).unwrap();
    assert!(xml.contains(from), "{from}");
    extract_of(xml.replace(from, to).as_bytes())
}

/// The JSON of a list's rows as they read in a place; "" is the whole country.
pub fn json_in(board: &Board, category: Category, place: &str) -> Vec<Value> {
    board
        .situation(&place_or_everywhere(place))
        .worst_first(category)
        .iter()
        .map(|row| row.to_json())
        .collect()
}

/// The telegrams of `corpus/more` whose path there starts with one of these, as they were sent.
pub fn corpus_run(starts: &[&str]) -> Vec<Arc<Extract>> {
    let mut extracts = Vec::new();
    for (folder, start) in starts.iter().filter_map(|it| it.split_once('/')) {
        for file in corpus("more").join(folder).read_dir().unwrap().map(Result::unwrap) {
            let name = file.file_name().into_string().unwrap();
            if name.starts_with(start) && name.ends_with(".xml") {
                extracts.push(extract_of(&std::fs::read(file.path()).unwrap()));
            }
        }
    }
    extracts.sort_by_key(|it| it.press);
    extracts
}

/// The board as each of them was sent.
pub fn each_step(run: &[Arc<Extract>]) -> Vec<Board> {
    (1..=run.len()).map(|count| at_press(&run[..count])).collect()
}

/// Leaves the archive as an earlier version would have: with extracts that this one cannot read.
pub fn make_older(path: &std::path::Path) {
    let older = "UPDATE meta SET value = 0 WHERE key = 'digest_version';
                 UPDATE digests SET version = 0, digest = iif(digest IS NULL, NULL, x'00');
                 UPDATE digest_patches SET zstd = x'00';
                 UPDATE stream_entries SET version = 0;
                 UPDATE place_sets SET hash = 'older ' || hash";
    rusqlite::Connection::open(path).unwrap().execute_batch(older).unwrap();
}
