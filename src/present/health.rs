//! The state of the sources and the archive, in words.

use jiff::Timestamp;

use crate::archive::SavedHealth;
use crate::doc::words::{age, clock};
use crate::doc::{Block, Cell, Doc, Tone};
use crate::lang::{Lang, tr};
use crate::sources::SourceKind;
use crate::station::{Fault, Stale, failing};
use crate::time::jst;

pub fn stale(reason: &Stale, now: Timestamp, lang: Lang) -> String {
    let since = clock(reason.since(), now);
    let why = match reason {
        Stale::NoSummary { .. } => {
            tr!(lang, "10分ごとの集約通報が届いていません", "the 10-minute summary is not arriving")
        }
        Stale::Down { source, cause, .. } => {
            tr!(lang, "{source} が不通（{cause}）", "{source} is down ({cause})")
        }
        Stale::Stopped { .. } => {
            tr!(lang, "受信が止まっています", "nothing is receiving telegrams")
        }
    };
    tr!(lang, "{since} から表示が古いおそれ: {why}", "Board may be stale since {since}: {why}")
}

pub fn fault(fault: &Fault, now: Timestamp, lang: Lang) -> String {
    let (since, unsaved, cause) = (clock(fault.since, now), fault.unsaved, &fault.error.cause);
    tr!(
        lang,
        "{since} から保存できません（未保存{unsaved}件）: {cause}",
        "Not saving since {since} ({unsaved} held): {cause}"
    )
}

/// A word or two, and whether it is trouble.
pub fn state(source: &SavedHealth, now: Timestamp, lang: Lang) -> (String, bool) {
    let health = &source.health;
    match (failing(health, now), health.progress, health.last_success) {
        _ if !source.running => (tr!(lang, "停止", "stopped"), true),
        (Some((since, _)), ..) => (tr!(lang, "不通 {}", "DOWN {}", age(since, now, lang)), true),
        (None, Some((done, total)), _) => (format!("{done}/{total}"), false),
        (None, None, None) => (tr!(lang, "開始中", "starting"), false),
        _ if health.caution.is_some() => (tr!(lang, "要確認", "check"), true),
        _ if health.pending > 0 => (tr!(lang, "待ち{}", "{} pending", health.pending), false),
        _ => (tr!(lang, "正常", "ok"), false),
    }
}

pub fn page(sources: &[SavedHealth], now: Timestamp, lang: Lang) -> Doc {
    let mut doc = Doc::new();
    let moment = |time: Timestamp| format!("{}:{}", clock(time, now), jst(time, "%S"));
    for source in sources {
        let health = &source.health;
        let (state, trouble) = state(source, now, lang);
        doc.push(Block::Heading(health.name.clone()));
        doc.push(Block::Field(
            tr!(lang, "状態", "State"),
            vec![Cell::new(state, if trouble { Tone::Warning } else { Tone::Plain })],
        ));
        let is_network = health.kind != SourceKind::Folder;
        let fields = [
            ("場所", "Where", Some(health.location.clone())),
            ("注意", "Note", health.caution.clone()),
            (
                "最終成功",
                "Last success",
                Some(health.last_success.map_or_else(|| tr!(lang, "なし", "never"), moment)),
            ),
            (
                "最終エラー",
                "Last error",
                health
                    .last_error
                    .as_ref()
                    .map(|(time, cause)| format!("{} {cause}", moment(*time))),
            ),
            ("次の試行", "Next try", health.next_try.filter(|_| source.running).map(moment)),
            ("未取得", "Pending", Some(health.pending.to_string())),
            (
                "本日の通信量",
                "Today",
                is_network.then(|| format!("{:.1} MB", health.bytes_today as f64 / 1e6)),
            ),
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
