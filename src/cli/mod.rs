//! The command line: parses the arguments, runs one command, and gives the exit status.

mod alarms;
mod args;
mod buffered_writer;
mod context;
mod convert;
mod follow;
mod help;
mod history;
mod import;
mod inputs;
mod maintenance;
mod manual;
mod monitor;
mod pre_parse;
mod report;
mod setup;
mod status;
mod usage_error;

use std::io::{ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use self::args::{Cli, Command};
use self::context::CommandContext;
use self::pre_parse::PreParse;
use crate::document::Block;
use crate::error_text::explain;
use crate::lang::{Lang, encoding_notice};
use crate::present::layout::to_text;
use crate::text::printable;

/// An error that the user mends by calling hinomi differently. The text is in the user's language.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct UsageError(String);

/// Runs the command line of this process.
pub fn run() -> ExitCode {
    crate::process::prepare();
    encoding_notice().into_iter().for_each(tell);
    let pre_parse = PreParse::of(std::env::args_os().skip(1));
    let lang = pre_parse.lang();
    let result = match Cli::try_parse() {
        Ok(cli) => dispatch(cli, lang),
        Err(error) => answer_instead(&error, pre_parse.command.as_deref(), lang),
    };
    let is_broken_pipe = |error: &std::io::Error| error.kind() == ErrorKind::BrokenPipe;
    match result {
        Ok(code) => code,
        // The reader closed the pipe, as `| head` does.
        Err(error) if error.downcast_ref().is_some_and(is_broken_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            explain(&error, lang).lines().for_each(tell);
            ExitCode::from(if error.is::<UsageError>() { 2 } else { 1 })
        }
    }
}

/// For a command line that runs no command: prints the help, the version or the error.
fn answer_instead(error: &clap::Error, command: Option<&str>, lang: Lang) -> Result<ExitCode> {
    if error.use_stderr() {
        return Err(UsageError(usage_error::explain(error, command, lang)).into());
    }
    match (error.kind(), lang) {
        (clap::error::ErrorKind::DisplayHelp, Lang::Ja) => print_doc(&help::page(command))?,
        _ => error.print()?,
    }
    Ok(ExitCode::SUCCESS)
}

fn dispatch(cli: Cli, lang: Lang) -> Result<ExitCode> {
    let Cli { command, sources, flags } = cli;
    let names_sources = !(sources.watch.is_empty() && sources.feed.is_empty());
    if names_sources && !matches!(command, None | Some(Command::Follow(_))) {
        let advice = lang.pick(
            "--watch と --feed は、モニターと `follow` で使うものです",
            "--watch and --feed are for the monitor and for `follow`",
        );
        return Err(UsageError(advice.into()).into());
    }
    // Read only on demand, so that `config`, `completions` and `man` work with a broken file.
    let has_own_log = matches!(command, None | Some(Command::Demo | Command::Follow(_)));
    let context = || {
        let context = CommandContext::new(&flags)?;
        if let Some(level) = context.log_level.filter(|_| !has_own_log) {
            crate::log::start(level, |line| tell(line.trim_end()));
        }
        anyhow::Ok(context)
    };
    match command {
        None => {
            setup::offer(&flags, &sources)?;
            monitor::run(context()?.with_sources([sources])?)?
        }
        Some(Command::Setup(args)) => return setup::run(&flags, &args),
        Some(Command::Report(args)) => report::run(&context()?, &args)?,
        Some(Command::Demo) => monitor::demo(context()?)?,
        Some(Command::Follow(more)) => follow::run(&context()?.with_sources([sources, more])?)?,
        Some(Command::Convert { paths, pretty, out }) => {
            return context().and_then(|it| convert::run(&it, &paths, pretty, out.as_deref()));
        }
        Some(Command::Import { paths }) => return import::run(&context()?, &paths),
        Some(Command::Status(args)) => return status::run(&context()?, &args),
        Some(Command::History(args)) => history::list(&context()?, &args)?,
        Some(Command::Show { id, json, raw }) => history::show(&context()?, &id, json, raw)?,
        Some(Command::Prune { before }) => maintenance::prune(&context()?, before)?,
        Some(Command::Backup { file }) => maintenance::backup(&context()?, &file)?,
        Some(Command::Check { salvage }) => {
            return maintenance::check(&context()?, salvage.as_deref());
        }
        Some(Command::Alarms { json, limit }) => alarms::list(&context()?, json, limit)?,
        Some(Command::AlarmTest) => return alarms::test(&context()?),
        Some(Command::Config) => manual::config(flags.config.as_deref(), lang)?,
        Some(Command::Completions { shell }) => manual::completions(shell)?,
        Some(Command::Man) => manual::man()?,
    }
    Ok(ExitCode::SUCCESS)
}

/// One line on standard error. A failed write is ignored.
fn tell(message: impl AsRef<str>) {
    #[expect(clippy::let_underscore_must_use, reason = "there is nowhere else to report")]
    let _ = writeln!(std::io::stderr(), "hinomi: {}", printable(message.as_ref()));
}

fn print(bytes: impl AsRef<[u8]>) -> std::io::Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(bytes.as_ref())?;
    out.flush()
}

fn print_doc(doc: &[Block]) -> std::io::Result<()> {
    const WIDTH_IN_A_PIPE: usize = 160;
    let size = crossterm::terminal::size()
        .ok()
        .filter(|(columns, _)| *columns >= 20 && std::io::stdout().is_terminal());
    print(to_text(doc, size.map_or(WIDTH_IN_A_PIPE, |(columns, _)| columns.into())))
}

/// Runs a future, and does not then wait for a source that is stuck on a dead network share.
fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    let result = runtime.block_on(work);
    runtime.shutdown_timeout(std::time::Duration::from_millis(200));
    result
}
