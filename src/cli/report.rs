//! `hinomi report`: prints the handover report.

use anyhow::Result;
use jiff::Timestamp;

use super::args::ReportArgs;
use super::context::CommandContext;
use super::{UsageError, print};
use crate::document::words::full_time;
use crate::hazards::Moment;
use crate::lang::tr;
use crate::present::report::{Report, Request};

pub fn run(context: &CommandContext, args: &ReportArgs) -> Result<()> {
    let (now, lang, drill) = (Timestamp::now(), context.lang, context.drill);
    let end = args.until.map_or(now, |until| until.min(now));
    if let Some(since) = args.since.filter(|since| *since > end) {
        return Err(UsageError(tr!(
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
    let sites = context.config.places.sites().clone();
    let request = Request { places, sites, since: args.since, until: args.until, drill, lang };
    Ok(print(Report::new(&mut archive, request, now)?.write(args.format)?)?)
}
