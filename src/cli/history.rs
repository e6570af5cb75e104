//! `hinomi history` and `hinomi show`: list, save and print archived telegrams.

use std::io::{BufWriter, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, Result, bail};
use jiff::Timestamp;
use serde_json::json;

use super::args::HistoryArgs;
use super::context::CommandContext;
use super::{UsageError, print, print_doc, tell};
use crate::archive::{Entry, Filter};
use crate::export::{self, json_text};
use crate::file::ArchiveFiles;
use crate::hazards::Moment;
use crate::lang::{Lang, tr};
use crate::present::reading;
use crate::text::{fold, printable};
use crate::time::jst;

pub fn list(context: &CommandContext, args: &HistoryArgs) -> Result<()> {
    let (mut archive, now) = (context.open_for_past(args.since)?, Timestamp::now());
    let filter = Filter {
        types: args.types.clone(),
        places: context.places(&args.area, &mut archive, Moment::live(now, context.drill))?,
        since: args.since,
        until: args.until,
        words: args
            .search
            .iter()
            .flat_map(|text| text.split_whitespace())
            .map(str::to_owned)
            .collect(),
    };
    let mut remaining = args.limit.unwrap_or(usize::MAX);
    if let Some(format) = args.save {
        let folder = args.out.as_deref().unwrap_or(Path::new("."));
        if folder.ancestors().any(|it| ArchiveFiles::of(archive.path()).contains(it)) {
            bail!(UsageError(tr!(
                context.lang,
                "{}: アーカイブのファイルの名前です。--out には別のフォルダを指定してください",
                "{}: that name belongs to the archive's own files; give --out another folder",
                folder.display()
            )));
        }
        std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        let (path, count) = export::save_list(&archive, &filter, remaining, format, folder)?;
        return Ok(print(tr!(
            context.lang,
            "{count}件を {} に保存しました\n",
            "{count} saved in {}\n",
            path.display()
        ))?);
    }
    let mut out = BufWriter::new(std::io::stdout().lock());
    let mut result = Ok(());
    archive.history(&filter, |entry| {
        if remaining == 0 || result.is_err() {
            return ControlFlow::Break(());
        }
        // An unreadable file lacks most fields, so JSON lists such files only with `--type`.
        if !(args.json && entry.is_unreadable() && filter.types.is_empty()) {
            remaining -= 1;
            let line = if args.json {
                json_line(&entry, now)
            } else {
                Ok(text_line(&entry, now, context.lang))
            };
            result =
                line.map_err(std::io::Error::from).and_then(|line| out.write_all(line.as_bytes()));
        }
        ControlFlow::Continue(())
    })?;
    Ok(result.and_then(|()| out.flush())?)
}

fn json_line(entry: &Entry, now: Timestamp) -> serde_json::Result<String> {
    let readable = !entry.is_unreadable();
    let line = json!({
        "id": entry.id,
        "type": entry.type_code,
        "title": entry.title,
        "pressDateTime": readable.then_some(entry.time),
        "status": readable.then_some(&entry.status),
        "infoType": readable.then_some(&entry.info_type),
        "headline": (readable && !entry.headline.is_empty()).then_some(&entry.headline),
        "error": entry.cause.as_ref().map(|cause| cause.text(Lang::En)),
        "probableType": entry.probable_type(),
        "waiting": reading::is_waiting(entry, now),
        "received": entry.received,
        "source": entry.source,
        "origin": entry.origin,
    });
    json_text(&line, false)
}

fn text_line(entry: &Entry, now: Timestamp, lang: Lang) -> String {
    let flags: String =
        reading::flags(entry, now, lang).iter().map(|flag| format!("[{flag}] ")).collect();
    let cause = entry.cause.as_ref().map(|it| format!(": {}", it.text(lang))).unwrap_or_default();
    let kind = if entry.is_unreadable() {
        lang.pick("読取不可", &entry.type_code)
    } else {
        &entry.type_code
    };
    let (time, title) = (jst(entry.time, "%Y-%m-%d %H:%M:%S"), reading::title(entry, lang));
    format!(
        "{}\n",
        printable(&format!("{}  {time}  {kind:<6}  {flags}{title}{cause}", &entry.id[..12]))
    )
}

pub fn show(context: &CommandContext, id: &str, json: bool, raw: bool) -> Result<()> {
    let prefix = fold(id.trim());
    if prefix.is_empty() || !prefix.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(UsageError(tr!(
            context.lang,
            "「{id}」は ID ではありません。ID は16進数で、`hinomi history` で一覧できます",
            "\"{id}\" is not an id: ids are hexadecimal, and `hinomi history` lists them"
        ))
        .into());
    }
    let (archive, now) = (context.open_existing()?, Timestamp::now());
    let entry = match &archive.find(&prefix)?[..] {
        [] => bail!(tr!(
            context.lang,
            "ID が {prefix} で始まる電文はありません。`hinomi history` で一覧できます",
            "no telegram's id starts with {prefix}; `hinomi history` lists them"
        )),
        [entry] => entry.clone(),
        several => {
            let lines: String =
                several.iter().map(|entry| text_line(entry, now, context.lang)).collect();
            bail!(tr!(
                context.lang,
                "{prefix} で始まる電文が複数あります。ID をもっと長く指定してください:\n{lines}",
                "{prefix} is ambiguous; give more of the id:\n{lines}"
            ))
        }
    };
    if json {
        print(json_text(&export::decoded(&archive, &entry)?, false)?)?;
    } else if raw && std::io::stdout().is_terminal() {
        let bytes = export::original(&archive, &entry)?;
        print(
            crate::telegram::as_text(&bytes)
                .lines()
                .map(|line| printable(line) + "\n")
                .collect::<String>(),
        )?;
        tell(
            context.lang.pick("端末では制御文字を置き換えています。原文そのままが必要なら、ファイルにリダイレクトしてください", "on a terminal, control characters are replaced; redirect the output for the exact bytes"),
        );
    } else if raw {
        print(export::original(&archive, &entry)?)?;
    } else {
        print_doc(&reading::page(&archive, &entry, now, context.lang)?)?;
    }
    Ok(())
}
