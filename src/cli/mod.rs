//! The commands.

mod alarms;
mod args;
mod convert;
mod follow;
mod history;
mod import;
mod inputs;
mod manual;
mod monitor;
mod outlet;
mod report;
mod setup;
mod status;
mod wizard;

use std::io::{ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use self::args::{Cli, Command};
use self::setup::Setup;
use crate::doc::Block;
use crate::present::layout::to_text;
use crate::text::printable;

/// An error that the user mends by calling hinomi differently.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// Runs the command line of this process.
pub fn run() -> ExitCode {
    crate::process::prepare();
    match dispatch(Cli::parse()) {
        Ok(code) => code,
        // The reader has all that it wanted, as with `| head`.
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|it| it.kind() == ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            format!("{error:#}").lines().for_each(tell);
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}

fn dispatch(cli: Cli) -> Result<ExitCode> {
    let Cli { command, sources, flags } = cli;
    let names_sources = !(sources.watch.is_empty() && sources.feed.is_empty());
    if names_sources && !matches!(command, None | Some(Command::Follow(_))) {
        return Err(Usage("--watch and --feed are for the monitor and for `follow`".into()).into());
    }
    // The manuals must work while the configuration is broken.
    let setup = || Setup::new(&flags);
    match command {
        None => {
            wizard::offer(&flags, &sources)?;
            monitor::run(setup()?.with_sources([sources])?)?
        }
        Some(Command::Setup(args)) => return wizard::run(&flags, &args),
        Some(Command::Report(args)) => report::run(&setup()?, &args)?,
        Some(Command::Demo) => monitor::demo(setup()?)?,
        Some(Command::Follow(more)) => follow::run(&setup()?.with_sources([sources, more])?)?,
        Some(Command::Convert { paths, pretty, out }) => {
            return setup().and_then(|_| convert::run(&paths, pretty, out.as_deref()));
        }
        Some(Command::Import { paths }) => return import::run(&setup()?, &paths),
        Some(Command::Status(args)) => return status::run(&setup()?, &args),
        Some(Command::History(args)) => history::list(&setup()?, &args)?,
        Some(Command::Show { id, json, raw }) => history::show(&setup()?, &id, json, raw)?,
        Some(Command::Prune { before }) => import::prune(&setup()?, before)?,
        Some(Command::Alarms { json, limit }) => alarms::list(&setup()?, json, limit)?,
        Some(Command::AlarmTest) => return alarms::test(&setup()?),
        Some(Command::Config) => manual::config(flags.config.as_deref())?,
        Some(Command::Completions { shell }) => manual::completions(shell)?,
        Some(Command::Man) => manual::man()?,
    }
    Ok(ExitCode::SUCCESS)
}

/// One line on standard error. If that is closed there is nobody to tell.
fn tell(message: impl AsRef<str>) {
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

fn runtime() -> std::io::Result<tokio::runtime::Runtime> {
    tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()
}

/// Runs a future, and does not then wait for a source that is stuck on a dead network share.
fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = runtime()?;
    let result = runtime.block_on(work);
    runtime.shutdown_timeout(std::time::Duration::from_millis(200));
    result
}
