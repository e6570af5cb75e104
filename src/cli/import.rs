//! `hinomi import`: adds files to the archive without raising alarms.

use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::sync_channel;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use jiff::Timestamp;
use rayon::prelude::*;

use super::context::{CommandContext, progress_bar};
use super::{inputs, print, tell};
use crate::archive::{
    Archive, Arrival, Error as ArchiveError, Prepared, Provenance, Refusal, Write,
};
use crate::changes;
use crate::file::ArchiveFiles;
use crate::hazards::Moment;
use crate::lang::{Lang, tr};
use crate::telegram::{Error, Piece};

/// A smaller archive is checked for damage before the import, which takes up to about a second.
const MAX_CHECKED_BYTES: i64 = 256 << 20;

/// An import spends this long, or a third of its own time, on storing what its telegrams changed.
const LEAST_CATCHING_UP: Duration = Duration::from_secs(5);

/// Each document comes with whether its file was missing.
type Batch = Vec<(bool, Prepared)>;

#[derive(Default)]
struct ImportCounts {
    readable: usize,
    added: usize,
    refused: usize,
}

pub fn run(context: &CommandContext, paths: &[PathBuf]) -> Result<ExitCode> {
    crate::process::keep_memory();
    let mut archive = context.open()?;
    archive.check(MAX_CHECKED_BYTES)?;
    let inputs = inputs::list(paths, &ArchiveFiles::of(archive.path()));
    if inputs.is_empty() {
        tell(context.lang.pick("取り込むファイルがありません", "found no file to import"));
    }
    let bar = progress_bar(inputs.len() as u64, context.lang.pick("取込中", "Importing"));
    let (began, mut counts) = (Instant::now(), ImportCounts::default());
    // The next batch is read while this one is stored.
    let stored = std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(1);
        let bar = &bar;
        scope.spawn(move || {
            let pieces =
                inputs.into_iter().inspect(|_| bar.inc(1)).flat_map(inputs::InputFile::pieces);
            inputs::batches(pieces)
                .try_for_each(|batch| sender.send(batch.into_par_iter().map(prepare).collect()))
        });
        batches
            .into_iter()
            .try_for_each(|batch| counts.store(batch, &mut archive, bar, context.lang))
    });
    bar.finish_and_clear();
    let ImportCounts { readable, added, refused } = counts;
    stored.with_context(|| {
        tr!(
            context.lang,
            "{added}件を取り込んだところで中断しました（取込はやり直せます）",
            "stopped after {added} telegrams; importing again is safe"
        )
    })?;
    // What is left is worked out by the next monitor, or when it is asked for.
    let longest = (began.elapsed() / 3).max(LEAST_CATCHING_UP);
    for drill in [false, true] {
        changes::catch_up(&mut archive, drill, longest)?;
    }
    let known = readable - added;
    print(tr!(
        context.lang,
        "追加 {added}件、登録済み {known}件、読取不可 {refused}件\n",
        "{added} added, {known} already there, {refused} refused\n"
    ))?;
    Ok(ExitCode::from(u8::from(refused > 0)))
}

impl ImportCounts {
    fn store(
        &mut self,
        batch: Batch,
        archive: &mut Archive,
        bar: &ProgressBar,
        lang: Lang,
    ) -> Result<(), ArchiveError> {
        let (mut writes, mut telegrams) = (Vec::new(), HashSet::new());
        for (is_missing, document) in batch {
            let origin = document.provenance.origin.clone();
            let say = |what: &str| bar.suspend(|| tell(format!("{origin}: {what}")));
            match document.extract() {
                Ok(extract) => {
                    self.readable += 1;
                    if extract.press > Moment::live(Timestamp::now(), false).cutoff {
                        say(lang.pick(
                            "注意: 24時間以上先の日時のため、保留します",
                            "note: it is dated over 24 hours ahead, and waits",
                        ));
                    }
                    telegrams.insert(extract.id.clone());
                }
                Err(Refusal { cause, .. }) => {
                    self.refused += 1;
                    say(cause.text(lang));
                }
            }
            // A mistyped path is not worth a line in the history.
            if !is_missing {
                writes.push(Write::Document(document.into()));
            }
        }
        self.added += archive.write(&writes)?.iter().filter(|id| telegrams.contains(*id)).count();
        archive.compact_all()
    }
}

fn prepare(Piece { name, content, .. }: Piece) -> (bool, Prepared) {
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
