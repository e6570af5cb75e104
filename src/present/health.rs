//! The state of the sources and the archive, in words.

use std::collections::BTreeSet;
use std::path::Path;

use jiff::Timestamp;

use crate::archive::{ANY_TYPE, BadRecord, NO_TELEGRAM, SavedHealth};
use crate::board::Board;
use crate::document::words::{clock, length};
use crate::document::{Block, Cell, Doc, Tone};
use crate::engine::{Fault, HealthSummary, LOW_DISK_MB, Reason, Stale, failing};
use crate::lang::{Lang, Phrase, tr};
use crate::places::Place;
use crate::sources::SourceKind;
use crate::telegram::english_name;
use crate::time::jst;

pub fn stale(stale: &Stale, now: Timestamp, lang: Lang) -> String {
    let since = clock(stale.since, now);
    let why = match &stale.reason {
        Reason::NoSummary => {
            tr!(lang, "10分ごとの集約通報が届いていません", "the 10-minute summary is not arriving")
        }
        Reason::Down { source, cause } => {
            tr!(lang, "{source} が不通（{}）", "{source} is down ({})", cause.text(lang))
        }
        Reason::Frozen { source } => tr!(
            lang,
            "{source} は応答しますが更新が止まっています",
            "{source} answers, but is frozen"
        ),
        Reason::Refused { source, classifications } => tr!(
            lang,
            "{source} に {} の契約がありません",
            "{source} does not grant {}",
            classifications.join(", ")
        ),
        Reason::Stopped => tr!(
            lang,
            "受信していたプログラムが停止したか、保存できません",
            "the program that was receiving has stopped, or cannot store"
        ),
        Reason::ArchiveLost { rescue_failure: None } => tr!(
            lang,
            "アーカイブのファイルが削除、移動、または置換されました",
            "a file of the archive was deleted, moved or replaced"
        ),
        Reason::ArchiveLost { rescue_failure: Some(cause) } => tr!(
            lang,
            "アーカイブのファイルが削除、移動、または置換され、復元できません（{}）",
            "a file of the archive was deleted, moved or replaced, and the archive cannot be restored ({})",
            cause.text(lang)
        ),
    };
    tr!(lang, "{since} から表示が古いおそれ: {why}", "Board may be stale since {since}: {why}")
}

/// Problems that do not make the board stale.
pub fn notices(board: &Board, summary: &HealthSummary, lang: Lang) -> Vec<String> {
    let maintenance = summary.maintenance_failure.iter().map(|error| {
        let cause = error.cause.words(lang);
        tr!(lang, "アーカイブを整理できません: {cause}", "The archive's upkeep fails: {cause}")
    });
    let disk = summary.is_disk_low.then(|| low_disk(lang));
    let restored = summary.archive_loss.iter().filter(|it| it.ended.is_some()).map(|loss| {
        let time = jst(loss.since, "%H:%M");
        tr!(
            lang,
            "{time} にアーカイブのファイルが削除、移動、または置換されましたが、復元しました",
            "The archive is restored: one of its files was deleted, moved or replaced at {time}"
        )
    });
    restored
        .chain(dated_ahead(board, summary, lang))
        .chain(disk)
        .chain(maintenance)
        .chain(bad_records(&summary.bad_records, lang))
        .collect()
}

pub fn bad_records(records: &BTreeSet<BadRecord>, lang: Lang) -> Option<String> {
    let (count, first) = (records.len(), records.first()?.words(lang));
    Some(tr!(
        lang,
        "アーカイブに解読できない記録が {count}件あります。1件目は{first}。`hinomi check` を実行してください",
        "Records in the archive that cannot be decoded: {count}, starting with {first}. Run `hinomi check`"
    ))
}

pub fn low_disk(lang: Lang) -> String {
    tr!(
        lang,
        "アーカイブのディスクの空きが {LOW_DISK_MB} MB 未満です。空きを作るか、keep_days を設定してください",
        "Under {LOW_DISK_MB} MB left on the archive's disk: free some, or set keep_days"
    )
}

pub fn reindexing(since: Timestamp, lang: Lang) -> String {
    let since = jst(since, "%Y-%m-%d %H:%M");
    tr!(
        lang,
        "索引を再作成中。{since} 以前は不完全なことがあります",
        "Re-indexing: complete back to {since}, and may lack things before"
    )
}

/// Notices about future-dated telegrams: those that can only raise rows, and those not yet applied.
pub fn dated_ahead(board: &Board, summary: &HealthSummary, lang: Lang) -> Vec<String> {
    let (ahead, waiting) = (board.ahead, summary.waiting);
    let ahead = (ahead > 0).then(|| tr!(lang, "時計より先の日時の電文 {ahead}件は、引上げだけを反映しています。時計を確認してください", "Telegrams dated ahead, which raise rows but lower none: {ahead}. Check the clock"));
    let waiting = (waiting > 0).then(|| {
        tr!(
            lang,
            "24時間以上先の日時の電文 {waiting}件は保留中です",
            "Telegrams dated over 24 hours ahead, which do not count yet: {waiting}"
        )
    });
    ahead.into_iter().chain(waiting).collect()
}

/// What a refused file means for the board, given the probable type that the archive has for it.
pub fn news_missing(probable_type: Option<&str>, lang: Lang) -> String {
    let code = match probable_type {
        Some(NO_TELEGRAM) => {
            return tr!(
                lang,
                "電文ではないため、表示には影響しません",
                "It is no telegram, so the board lacks nothing"
            );
        }
        None | Some("" | ANY_TYPE) => {
            return tr!(
                lang,
                "その内容は表示から欠けています",
                "Its news is missing from the board"
            );
        }
        Some(code) => code,
    };
    let name = english_name(code).unwrap_or_default();
    tr!(
        lang,
        "{code} とみられ、その内容は表示から欠けています",
        "It seems to be a {code} ({name}), whose news is missing from the board"
    )
}

pub fn fault(fault: &Fault, now: Timestamp, lang: Lang) -> String {
    let (since, unsaved, cause) =
        (clock(fault.since, now), fault.unsaved, fault.error.cause.words(lang));
    tr!(
        lang,
        "{since} から保存できません（未保存{unsaved}件）: {cause}",
        "Not saving since {since} ({unsaved} held): {cause}"
    )
}

/// A source's state in a word or two, and whether that state is a problem.
pub fn state(source: &SavedHealth, stale: &[Stale], now: Timestamp, lang: Lang) -> (String, bool) {
    let health = &source.health;
    let mut reasons = stale.iter().map(|it| &it.reason);
    let is_silent = reasons.any(|it| {
        it.source() == Some(&health.name) || (*it == Reason::NoSummary && health.brings_summaries)
    });
    match (failing(health, now), health.progress, health.last_success) {
        _ if !source.running => (tr!(lang, "停止", "stopped"), true),
        (Some((since, _)), ..) => (tr!(lang, "不通 {}", "DOWN {}", length(since, now, lang)), true),
        (None, Some((done, total)), _) => (format!("{done}/{total}"), false),
        _ if health.notice.is_some() => (tr!(lang, "要確認", "check"), true),
        (None, None, None) => (tr!(lang, "開始中", "starting"), false),
        _ if is_silent => (tr!(lang, "途絶", "SILENT"), true),
        _ if health.pending > 0 => (tr!(lang, "待ち{}", "{} pending", health.pending), false),
        _ => (tr!(lang, "正常", "ok"), false),
    }
}

pub fn log_file(path: &Path, lang: Lang) -> Block {
    Block::Field(tr!(lang, "ログ", "Log"), vec![Cell::plain(path.display().to_string())])
}

pub fn page(summary: &HealthSummary, now: Timestamp, lang: Lang) -> Doc {
    let HealthSummary { sources, stale, .. } = summary;
    let mut doc = Doc::new();
    let moment = |time: Timestamp| format!("{}:{}", clock(time, now), jst(time, "%S"));
    for source in sources {
        let health = &source.health;
        let (state, trouble) = state(source, stale, now, lang);
        doc.push(Block::Heading(health.name.clone()));
        doc.push(Block::Field(
            tr!(lang, "状態", "State"),
            vec![Cell::new(state, if trouble { Tone::Warning } else { Tone::Plain })],
        ));
        let is_network = health.kind != SourceKind::Folder;
        let last_success = health.last_success.map_or_else(|| tr!(lang, "なし", "never"), moment);
        let error = |(time, cause): &(_, Phrase)| format!("{} {}", moment(*time), cause.text(lang));
        let traffic = is_network.then(|| format!("{:.1} MB", health.bytes_today as f64 / 1e6));
        let fields = [
            ("場所", "Where", Some(health.location.clone())),
            ("注意", "Note", health.notice.as_ref().map(|it| it.text(lang).to_owned())),
            ("最終成功", "Last success", Some(last_success)),
            ("最終エラー", "Last error", health.last_error.as_ref().map(error)),
            ("次の試行", "Next try", health.next_try.filter(|_| source.running).map(moment)),
            ("未取得", "Pending", Some(health.pending.to_string())),
            ("本日の通信量", "Today", traffic),
        ];
        let field = |(ja, en, value): (&str, &str, Option<String>)| {
            Some(Block::Field(lang.pick(ja, en).into(), vec![Cell::plain(value?)]))
        };
        doc.extend(fields.into_iter().filter_map(field));
    }
    if sources.is_empty() {
        doc.push(Block::Text(tr!(
            lang,
            "受信元がありません。保存済みの電文だけを表示しています。",
            "There is no source. Only what the archive holds is shown."
        )));
    }
    doc
}

/// For the configured places that an earlier release let the user remove with a key.
pub fn removed_places(places: &[Place], lang: Lang) -> String {
    let places = crate::document::words::places(places, lang);
    tr!(
        lang,
        "{places} は設定にありますが外されています。そのページで p を押すと戻ります",
        "Configured, but switched off: {places}. Press p on its page to restore it"
    )
}
