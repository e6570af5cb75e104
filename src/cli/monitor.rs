//! The monitor, on real sources or on the built-in drill.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Context, Result};
use jiff::Timestamp;

use super::args::SourceFlags;
use super::context::CommandContext;
use super::{UsageError, block_on};
use crate::alarm::LocalOutput;
use crate::archive::{Arrival, Prepared, Provenance, Write};
use crate::lang::Lang;
use crate::session::{FrontEnd, Session};
use crate::synthetic::{self, Cue};
use crate::{alarm, log, ui};

pub fn run(context: CommandContext) -> Result<()> {
    crate::process::save_memory();
    block_on(show(&context))
}

async fn show(context: &CommandContext) -> Result<()> {
    if !(std::io::stdout().is_terminal() && std::io::stdin().is_terminal()) {
        let advice = context.lang.pick("モニターには端末が必要です。`hinomi status` は現在の状況を出力し、`hinomi follow` は画面なしで受信します", "the monitor needs a terminal; `hinomi status` prints the board, and `hinomi follow` receives without a screen");
        return Err(UsageError(advice.into()).into());
    }
    let output = if context.config.alarm.bell { LocalOutput::Bell } else { LocalOutput::Screen };
    let (drill, lang, channels) = (context.drill, context.lang, context.channels()?);
    let archive = context.open()?;
    let path = archive.path().to_owned();
    context.log_level.map(|level| log::start_file(level, &path)).transpose()?;
    let session = Session::start(
        archive,
        &context.config,
        FrontEnd { drill, lang, output, channels, on_event: Box::new(|_| ()) },
    )?;
    ui::run(session, &path, &context.config, context.lang).await
}

/// The drill's telegrams are dropped into a folder as files, so that they take the same path as real telegrams.
pub fn demo(mut context: CommandContext) -> Result<()> {
    let scratch = tempfile::Builder::new().prefix("hinomi-demo-").tempdir().context(
        context.lang.pick("一時フォルダを作成できません", "cannot make a temporary folder"),
    )?;
    let inbox = scratch.path().join("demo");
    std::fs::create_dir(&inbox)?;
    context.config.db = Some(scratch.path().join("archive.db"));
    context.config.alarm = alarm::AlarmSettings::default();
    context.config.places.only = false;
    context.drill = true;
    let context =
        context.with_sources([SourceFlags { watch: vec![inbox.clone()], feed: Vec::new() }])?;
    // What stood before the drill began is on the board from the start, and is not news.
    let (background, cues): (Vec<_>, Vec<_>) =
        synthetic::script(Timestamp::now()).into_iter().partition(|cue| cue.after.is_zero());
    let store = |cue: Cue| {
        let provenance = Provenance {
            source: "demo".into(),
            origin: cue.name,
            received: Timestamp::now(),
            arrival: Arrival::Backfill,
        };
        Write::Document(Prepared::new(Ok(cue.xml), provenance).into())
    };
    context.open()?.write(&background.into_iter().map(store).collect::<Vec<_>>())?;
    block_on(async {
        let player = tokio::spawn(play(cues, inbox, context.lang));
        let shown = show(&context).await;
        player.abort();
        shown.and(player.await.unwrap_or(Ok(())))
    })
}

async fn play(cues: Vec<Cue>, inbox: PathBuf, lang: Lang) -> Result<()> {
    let start = tokio::time::Instant::now();
    for cue in cues {
        tokio::time::sleep_until(start + cue.after).await;
        let partial = inbox.join(".partial");
        let dropped = std::fs::write(&partial, cue.xml)
            .and_then(|()| std::fs::rename(&partial, inbox.join(cue.name)));
        dropped.context(lang.pick("訓練が途中で止まりました", "the drill stopped early"))?;
    }
    Ok(())
}
