//! `hinomi setup`, and the offer to run that command at a first start.

mod ask;
mod edit;
mod flags;
mod interview;
mod plan;
mod save;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;

use self::ask::Dialogue;
use self::plan::SetupPlan;
use super::args::{Flags, SetupArgs, SourceFlags};
use super::context::CommandContext;
use super::{UsageError, alarms, print, tell};
use crate::alarm::AlarmFilter;
use crate::config::{self, Config};
use crate::document::words;
use crate::engine::my_places;
use crate::error_text::explain;
use crate::lang::{Lang, tr};
use crate::places::Places;
use crate::text::printable;

pub fn run(flags: &Flags, args: &SetupArgs) -> Result<ExitCode> {
    let path = path(flags)?;
    let existing =
        if path.exists() { CommandContext::new(flags)?.config } else { Config::default() };
    let lang = flags.lang.or(existing.lang).unwrap_or_else(Lang::from_locale);
    let asks = args.is_empty() && has_terminal();
    if args.is_empty() && !asks && flags.lang.is_none() {
        return Err(UsageError(tr!(
            lang,
            "質問に答えるには端末が必要です。端末なしでは --place などで指定してください（`hinomi setup --help`）",
            "the questions need a terminal; without one, give --place and the other flags of `hinomi setup --help`"
        ))
        .into());
    }
    let plan = match asks {
        true => interview::plan(&mut Dialogue::new(lang), flags.lang.is_none(), &existing)?,
        false => args.plan(flags.lang, lang)?,
    };
    let lang = plan.lang.unwrap_or(lang);
    let mut lines = save::save(&path, &plan, &existing, lang)?;
    let context = CommandContext::new(flags)?;
    lines.extend(summary(&context, &path, &plan)?);
    print(lines.iter().map(|line| format!("{}\n", printable(line))).collect::<String>())?;

    let question = lang.pick("試験のアラームを送りますか？", "Send a test alarm?");
    if !(args.test || (asks && Dialogue::new(lang).confirm(question, true).unwrap_or(false))) {
        return Ok(ExitCode::SUCCESS);
    }
    let code = alarms::test(&context)?;
    if code != ExitCode::SUCCESS {
        tell(lang.pick(
            "設定は保存済みです。アドレスを直すには、もう一度 `hinomi setup` を実行してください",
            "the configuration is saved; run `hinomi setup` again to mend an address",
        ));
    }
    Ok(code)
}

/// Asks before the monitor's first start. That start makes the archive, so the offer is made once.
pub fn offer(flags: &Flags, sources: &SourceFlags) -> Result<()> {
    let names_nothing = flags.config.is_none()
        && flags.db.is_none()
        && sources.watch.is_empty()
        && sources.feed.is_empty();
    if !(names_nothing && has_terminal() && path(flags).is_ok_and(|path| !path.exists())) {
        return Ok(());
    }
    let context = CommandContext::new(flags)?;
    if context.db()?.exists() {
        return Ok(());
    }
    let ja = "はじめての起動です。自分の地域とアラームの送信先を設定しますか？（あとで `hinomi setup` でもできます）";
    let en =
        "This is the first start. Set up your places and alarms? (`hinomi setup` does it later.)";
    // The locale is only a guess at what the user reads.
    let question = flags.lang.map_or(format!("{ja}\n{en}"), |lang| lang.pick(ja, en).into());
    if !Dialogue::new(context.lang).confirm(&question, true).unwrap_or(false) {
        return Ok(());
    }
    // A monitor without a configuration is better than none.
    if let Err(error) = run(flags, &SetupArgs::default()) {
        explain(&error, context.lang).lines().for_each(tell);
    }
    // The monitor would cover the lines above. The end of input counts as Enter.
    let lang = CommandContext::new(flags)?.lang;
    #[expect(clippy::let_underscore_must_use, reason = "this only waits for a key")]
    let _ = Dialogue::new(lang)
        .line(lang.pick("Enter でモニターを開始します", "Press Enter to start the monitor"));
    Ok(())
}

fn has_terminal() -> bool {
    std::io::stdin().is_terminal() && std::io::stdout().is_terminal()
}

fn path(flags: &Flags) -> Result<PathBuf> {
    Ok(flags.config.clone().map_or_else(config::default_path, Ok)?)
}

/// Says which places will raise alarms. Older values in the file can add to the places just chosen.
fn summary(context: &CommandContext, path: &Path, plan: &SetupPlan) -> Result<Vec<String>> {
    let (Config { places, alarm, .. }, lang) = (&context.config, context.lang);
    let mut lines = vec![tr!(lang, "{} に保存しました。", "Saved in {}.", path.display())];
    // The archive keeps the places that were toggled on the screen.
    let mine = match context.db().is_ok_and(|db| db.exists()) {
        true => my_places(&context.open()?, &places.configured())?,
        false => Places::only(places.configured()),
    };
    lines.extend(plan.places.iter().filter(|it| !mine.named().contains(it)).map(|place| {
        tr!(
            lang,
            "{} はモニターの画面で自分の地域から外されています。画面で戻してください。",
            "{} was taken off your places on the monitor's screen; put it back there.",
            place.label(lang)
        )
    }));
    let mut watched = AlarmFilter::new(alarm, None).watched(&mine).named().to_vec();
    watched.sort();
    watched.dedup();
    let names = match watched.is_empty() {
        true => tr!(lang, "全国", "all Japan"),
        false => words::places(&watched, lang),
    };
    let ash = if alarm.ash_forecasts {
        lang.pick("（降灰予報を含む）", ", with ash forecasts")
    } else {
        ""
    };
    lines.push(tr!(lang, "アラームの対象: {names}{ash}", "Alarms are for: {names}{ash}"));
    if alarm.channel.iter().any(|it| it.places.is_some()) {
        lines.push(tr!(
            lang,
            "places を個別に指定した送信先は、その地域のままです。",
            "A channel that has places of its own keeps them."
        ));
    }
    Ok(lines)
}
