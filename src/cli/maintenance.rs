//! `hinomi prune`, `backup` and `check`: the commands that look after the archive.

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};
use jiff::Timestamp;

use super::context::{CommandContext, progress_bar};
use super::{block_on, print, tell};
use crate::alarm::Notification;
use crate::archive::{
    BadRecord, CheckResult, Error, Inspection, Pruned, Pruning, Table, discard_drafts,
};
use crate::engine::check_record;
use crate::lang::{Lang, Phrase, tr};
use crate::session::shutdown_signal;

/// At most this many lost originals and bad records are listed by name.
const MAX_LISTED: usize = 20;

pub fn prune(context: &CommandContext, before: Timestamp) -> Result<()> {
    let mut archive = context.open()?;
    archive.check(i64::MAX)?;
    if archive.reindexed_since()?.is_some() {
        tell(context.lang.pick("先に索引の再作成を済ませます", "finishing the re-indexing first"));
    }
    let size = archive.size()?;
    let mut pruning = Pruning::new(before, Timestamp::now());
    let finished = archive.finish_pruning(&mut pruning).and_then(|()| archive.vacuum());
    let Pruned { mut removed, mut kept } = pruning.pruned;
    match finished {
        Err(error) if error.is_full() => {
            let rest = archive.prune_on_full_disk(before, Timestamp::now(), |copy| {
                tell(tr!(
                    context.lang,
                    "ディスクに空きがないため、ジャーナルなしで削除します。中断された場合は、アーカイブを {} で置き換えてください",
                    "the disk is full, so pruning goes without a journal; if it is cut short, replace the archive with {}",
                    copy.display()
                ))
            })?;
            (removed, kept) = (removed + rest.removed, rest.kept);
            archive = context.open()?;
        }
        finished => finished?,
    }
    if let Err(error) = archive.keep_reserve() {
        tell(error.phrase().text(context.lang));
    }
    let freed = (size - archive.size()?).max(0) as f64 / 1e6;
    Ok(print(tr!(
        context.lang,
        "{removed}件を削除し、{freed:.1} MB を解放しました。表示に必要な古い電文 {kept}件は残しました。\n",
        "{removed} removed, {freed:.1} MB freed; {kept} older ones kept, since the board still rests on them\n"
    ))?)
}

pub fn backup(context: &CommandContext, file: &Path) -> Result<()> {
    let archive = Inspection::open(&context.db()?)?;
    let (to, lang) = (file.to_owned(), context.lang);
    until_interrupted(move || with_progress_bar(lang, |progress| archive.back_up(&to, progress)))??;
    let (name, size) = (file.display(), std::fs::metadata(file)?.len() as f64 / 1e6);
    Ok(print(tr!(
        context.lang,
        "{name} に保存しました（{size:.1} MB）\n",
        "saved in {name} ({size:.1} MB)\n"
    ))?)
}

pub fn check(context: &CommandContext, salvage: Option<&Path>) -> Result<ExitCode> {
    let (mut archive, lang) = (Inspection::open(&context.db()?)?, context.lang);
    let (bad_records, errors) = archive.find_bad_records(|record| match record.table {
        Table::Letters => record.decode::<Notification>().map(drop),
        _ => check_record(record),
    });
    let result = match salvage.map(Path::to_owned) {
        Some(file) => until_interrupted(move || {
            with_progress_bar(lang, |progress| archive.salvage(&file, Timestamp::now(), progress))
        })??,
        None => with_progress_bar(lang, |progress| archive.check(progress))?,
    };
    findings(&result, lang)
        .iter()
        .chain(&record_findings(&bad_records, &errors, lang))
        .for_each(tell);
    let is_intact = result.is_intact() && bad_records.is_empty() && errors.is_empty();
    let (intact, lost) = (result.intact, result.lost.len());
    print(tr!(lang, "正常 {intact}件、破損 {lost}件\n", "{intact} sound, {lost} lost\n"))?;
    match salvage.map(Path::display) {
        Some(name) => print(tr!(
            lang,
            "読める分を {name} に保存しました。hinomi をすべて止めてから、アーカイブと入れ替えてください\n",
            "what could be read is saved in {name}; stop every hinomi, and put it in the archive's place\n"
        ))?,
        None if !is_intact => tell(lang.pick(
            "アーカイブが壊れています。バックアップから戻すか、`hinomi check --salvage FILE` で読める分を救出してください",
            "the archive is damaged; restore a backup, or save what is left with `hinomi check --salvage FILE`",
        )),
        None => {}
    }
    Ok(ExitCode::from(u8::from(!is_intact)))
}

/// Makes a copy on another thread, so that a signal to end can remove the partial copy first.
fn until_interrupted<T: Send + 'static>(copy: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    block_on(async {
        let end = shutdown_signal()?;
        tokio::select! {
            biased;
            done = tokio::task::spawn_blocking(copy) => Ok(done?),
            () = end => {
                discard_drafts()?;
                bail!(Phrase::new("中断しました。途中までの写しは削除しました", "interrupted; the partial copy is removed"))
            }
        }
    })
}

fn with_progress_bar<T>(lang: Lang, work: impl FnOnce(&mut dyn FnMut(u64, u64)) -> T) -> T {
    crate::process::keep_memory();
    let bar = progress_bar(0, lang.pick("検査中", "Checking"));
    let result = work(&mut |done, total| {
        bar.set_length(total);
        bar.set_position(done);
    });
    bar.finish_and_clear();
    result
}

fn findings(CheckResult { unverified, lost, faults, .. }: &CheckResult, lang: Lang) -> Vec<String> {
    let named = lost.iter().flatten().take(MAX_LISTED).map(|(id, origin)| {
        let id = id.get(..12).unwrap_or(id);
        tr!(lang, "破損: {id} {origin}", "lost: {id} {origin}")
    });
    let mut lines: Vec<String> = named.collect();
    if let more @ 1.. = lost.len() - lines.len() {
        lines.push(tr!(lang, "破損: ほか {more}件", "lost: {more} more"));
    }
    if *unverified > 0 {
        lines.push(tr!(
            lang,
            "原文は読めますが、ID と受信元の記録が失われたもの: {unverified}件",
            "originals that can be read, but whose id and origin are lost: {unverified}"
        ));
    }
    lines.extend(
        faults.iter().map(|it| tr!(lang, "ファイルの異常: {it}", "fault in the file: {it}")),
    );
    lines
}

fn record_findings(bad: &[BadRecord], errors: &[Error], lang: Lang) -> Vec<String> {
    let mut names: Vec<_> = bad.iter().take(MAX_LISTED).map(|it| it.words(lang)).collect();
    if let more @ 1.. = bad.len() - names.len() {
        names.push(tr!(lang, "ほか {more}件", "{more} more"));
    }
    let named =
        names.iter().map(|it| tr!(lang, "解読できない記録: {it}", "cannot be decoded: {it}"));
    let unread = errors.first().map(|error| {
        let cause = error.cause.words(lang);
        tr!(lang, "読めない記録があります: {cause}", "some records cannot be read: {cause}")
    });
    named.chain(unread).collect()
}
