//! `hinomi import` and `hinomi prune`: the commands that add to and take from the archive.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use jiff::Timestamp;
use rayon::prelude::*;

use super::setup::{Setup, progress_bar};
use super::{inputs, print, tell};
use crate::archive::{Arrival, Prepared, Provenance, Pruned, Refusal, Write};
use crate::hazards::Moment;
use crate::lang::tr;
use crate::telegram::{Error, Piece};

/// About a second of checking.
const CHECKED_BEFORE_IMPORT: i64 = 256 << 20;

pub fn run(setup: &Setup, paths: &[PathBuf]) -> Result<ExitCode> {
    let mut archive = setup.open()?;
    archive.check(CHECKED_BEFORE_IMPORT)?;
    let own = std::path::absolute(archive.path())?.display().to_string();
    let is_own = |path: &PathBuf| {
        let path = std::path::absolute(path).unwrap_or_default().display().to_string();
        matches!(path.strip_prefix(&own), Some("" | "-wal" | "-shm"))
    };
    let mut inputs = inputs::list(paths);
    inputs.retain(|input| !is_own(&input.path));
    if inputs.is_empty() {
        tell(setup.lang.pick("取り込むファイルがありません", "found no file to import"));
    }
    let bar = progress_bar(inputs.len() as u64, setup.lang.pick("取込中", "Importing"));
    let pieces = inputs.into_iter().inspect(|_| bar.inc(1)).flat_map(inputs::Input::pieces);

    let (mut readable, mut added, mut refused) = (0, 0, 0);
    for batch in inputs::batches(pieces) {
        let mut writes = Vec::new();
        let mut telegrams = std::collections::HashSet::new();
        for (is_missing, document) in batch.into_par_iter().map(prepare).collect::<Vec<_>>() {
            let origin = document.provenance.origin.clone();
            match document.digest() {
                Ok(digest) => {
                    readable += 1;
                    if digest.press > Moment::live(Timestamp::now(), false).horizon {
                        bar.suspend(|| {
                            tell(tr!(
                                setup.lang,
                                "{origin}: 注意: 24時間以上先の日時のため、保留します",
                                "{origin}: note: it is dated over 24 hours ahead, and waits"
                            ))
                        });
                    }
                    telegrams.insert(digest.id.clone());
                }
                Err(Refusal { cause, .. }) => {
                    refused += 1;
                    bar.suspend(|| tell(format!("{origin}: {}", cause.text(setup.lang))));
                }
            }
            // A mistyped path is not worth a line in the history.
            if !is_missing {
                writes.extend([Write::Retried { origin }, Write::Document(document.into())]);
            }
        }
        let stored = archive.write(&writes).inspect_err(|_| bar.finish_and_clear());
        let stored = stored.with_context(|| {
            tr!(
                setup.lang,
                "{added}件を取り込んだところで中断しました（取込はやり直せます）",
                "stopped after {added} telegrams; importing again is safe"
            )
        })?;
        added += stored.iter().filter(|id| telegrams.contains(*id)).count();
    }
    bar.finish_and_clear();
    let known = readable - added;
    print(tr!(
        setup.lang,
        "追加 {added}件、登録済み {known}件、読取不可 {refused}件\n",
        "{added} added, {known} already there, {refused} refused\n"
    ))?;
    Ok(ExitCode::from(u8::from(refused > 0)))
}

fn prepare(Piece { name, content }: Piece) -> (bool, Prepared) {
    let is_missing =
        matches!(&content, Err(Error::Io(error)) if error.kind() == std::io::ErrorKind::NotFound);
    let provenance = Provenance {
        source: "import".into(),
        origin: name,
        received: Timestamp::now(),
        arrival: Arrival::Import,
    };
    (is_missing, Prepared::new(content.map_err(Into::into), provenance))
}

pub fn prune(setup: &Setup, before: Timestamp) -> Result<()> {
    let mut archive = setup.open()?;
    archive.check(i64::MAX)?;
    let size = archive.size()?;
    let Pruned { removed, kept } = archive.prune(before, Timestamp::now())?;
    let freed = (size - archive.size()?).max(0) as f64 / 1e6;
    Ok(print(tr!(
        setup.lang,
        "{removed}件を削除し、{freed:.1} MB を解放しました。表示に必要な古い電文 {kept}件は残しました。\n",
        "{removed} removed, {freed:.1} MB freed; {kept} older ones kept, since the board still rests on them\n"
    ))?)
}
