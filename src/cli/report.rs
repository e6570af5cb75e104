//! `hinomi report`.

use anyhow::Result;
use jiff::Timestamp;

use super::context::CommandContext;
use super::{Usage, print};
use crate::document::words::full_time;
use crate::hazards::Moment;
use crate::lang::tr;
use crate::present::report::{Format, Report, Request};
use crate::time;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Args {
    /// The start of the period [default: 12 hours before its end]
    #[arg(long, value_name = "TIME", value_parser = time::parse)]
    since: Option<Timestamp>,
    /// Its end; a date alone includes that day [default: now]
    #[arg(long, value_name = "TIME", value_parser = time::parse_end)]
    until: Option<Timestamp>,
    /// Only this prefecture, municipality, volcano or river: a name, kana, romaji or a code
    #[arg(long, value_name = "PLACE")]
    area: Vec<String>,
    /// How to write it
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    format: Format,
}

pub fn run(context: &CommandContext, args: &Args) -> Result<()> {
    let (now, lang, drill) = (Timestamp::now(), context.lang, context.drill);
    let end = args.until.map_or(now, |until| until.min(now));
    if let Some(since) = args.since.filter(|since| *since > end) {
        return Err(Usage(tr!(
            lang,
            "--since（{}）が期間の終わり（{}）より後です",
            "--since ({}) is after the end of the period ({})",
            full_time(since),
            full_time(end)
        ))
        .into());
    }
    crate::process::keep_memory();
    let mut archive = context.open_for_past(args.since.or(Some(end)))?;
    let places = context.places(&args.area, &mut archive, Moment::past(end, drill))?;
    let request = Request { places, since: args.since, until: args.until, drill, lang };
    Ok(print(Report::new(&mut archive, request, now)?.write(args.format)?)?)
}
