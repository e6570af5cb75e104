//! `hinomi alarms` and `hinomi alarm-test`: list the alarms raised, and send a test alarm.

use std::collections::BTreeSet;
use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use futures_util::future::join_all;
use jiff::Timestamp;

use super::context::CommandContext;
use super::{block_on, print, print_doc, tell};
use crate::alarm::{Alarm, Channel, Message, Notification, desktop, page};
use crate::export::json_text;
use crate::lang::tr;
use crate::present::health;

pub fn list(context: &CommandContext, json: bool, limit: Option<usize>) -> Result<()> {
    let (mut notifications, mut bad, now) = (Vec::new(), BTreeSet::new(), Timestamp::now());
    for record in context.open_existing()?.notifications(u32::MAX)? {
        match record.decode::<Notification>() {
            Ok(notification) => notifications.push(notification),
            Err(record) => bad.extend([record]),
        }
    }
    health::bad_records(&bad, context.lang).iter().for_each(tell);
    let mut alarms = page::by_alarm(&notifications);
    alarms.truncate(limit.unwrap_or(usize::MAX));
    if !json {
        return Ok(print_doc(&page::page(&alarms, now, context.lang))?);
    }
    let lines =
        alarms.iter().map(|notifications| json_text(&page::to_json(notifications, now), false));
    Ok(print(lines.collect::<Result<String, _>>()?)?)
}

pub fn test(context: &CommandContext) -> Result<ExitCode> {
    let (settings, lang, channels) = (&context.config.alarm, context.lang, context.channels()?);
    let bell = match settings.bell {
        true if std::io::stderr().is_terminal() && std::io::stderr().write_all(b"\x07").is_ok() => {
            lang.pick("鳴らしました", "rung")
        }
        true => lang.pick("端末がないため鳴らせません", "not rung, since there is no terminal"),
        false => lang.pick("オフ", "off"),
    };
    print(tr!(lang, "ベル: {bell}\n", "bell: {bell}\n"))?;
    let now = Timestamp::now();
    let message = Message::new(vec![Notification::new(Alarm::test(now, lang), "", "")], now, lang);
    let results = block_on(async {
        let send = async |channel: &Channel| (channel.name.clone(), channel.send(&message).await);
        let mut results = join_all(channels.iter().map(send)).await;
        if settings.desktop {
            results.push((
                "desktop".into(),
                desktop::show(message.text.clone(), settings.timeout).await,
            ));
        }
        Ok(results)
    })?;
    for (name, result) in &results {
        match result {
            // macOS reports success even when it shows no notification.
            Ok(()) if name == "desktop" && cfg!(target_os = "macos") => print(tr!(
                lang,
                "{name}: macOS に渡しました。表示されたか確かめてください\n",
                "{name}: handed to macOS; check that it showed\n"
            ))?,
            Ok(()) => print(tr!(lang, "{name}: 成功\n", "{name}: ok\n"))?,
            Err(failure) => tell(format!("{name}: {}", failure.reason.text(lang))),
        }
    }
    if results.is_empty() {
        print(tr!(
            lang,
            "通知・webhook・コマンド・チャンネルは未設定です。`hinomi config` の [alarm] を参照。\n",
            "No desktop notification, webhook, command or channel is set; see [alarm] in `hinomi config`.\n"
        ))?;
    }
    Ok(ExitCode::from(u8::from(results.iter().any(|(_, result)| result.is_err()))))
}
