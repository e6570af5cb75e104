//! Saving telegrams to files. File names hold no text from a telegram, and nothing is overwritten.

use std::fs::File;
use std::io::{BufWriter, ErrorKind, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::archive::{Archive, Entry, Filter};
use crate::lang::{Phrase, phrase};
use crate::telegram::{self, Telegram};
use crate::time::jst;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum SaveFormat {
    /// DMDATA's JSON.
    Json,
    /// The original: XML, unless the telegram came as JSON.
    Xml,
}

pub fn original(archive: &Archive, entry: &Entry) -> Result<Vec<u8>> {
    let lost = || {
        let what = phrase!(
            "{}: 内容を保存できませんでした",
            "{}: nothing of it could be kept",
            entry.origin
        );
        what.because(entry.cause.clone().unwrap_or_default())
    };
    Ok(archive.original(entry)?.ok_or_else(lost)?)
}

pub fn decoded(archive: &Archive, entry: &Entry) -> Result<Telegram> {
    let telegram = telegram::decode_with_id(&original(archive, entry)?, &entry.id);
    Ok(telegram.map_err(|error| Phrase::verbatim(&entry.origin).because(error))?)
}

/// One line, or an indented block. JSON may leave DEL and the C1 controls raw, but a terminal obeys them, so they are escaped.
pub fn json_text(value: &impl serde::Serialize, pretty: bool) -> serde_json::Result<String> {
    let text =
        if pretty { serde_json::to_string_pretty(value) } else { serde_json::to_string(value) }?;
    Ok(escaped_line(text))
}

/// As [`json_text`] on one line, for a value that is JSON already.
pub fn json_line(value: &serde_json::Value) -> String {
    escaped_line(value.to_string())
}

fn escaped_line(mut text: String) -> String {
    let is_raw_control = |c: char| ('\u{7f}'..='\u{9f}').contains(&c);
    if memchr::memchr2(0x7f, 0xc2, text.as_bytes()).is_some() && text.contains(is_raw_control) {
        let escape = |c: char| {
            if is_raw_control(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() }
        };
        text = text.chars().map(escape).collect();
    }
    text.push('\n');
    text
}

pub fn save_one(
    archive: &Archive,
    entry: &Entry,
    format: SaveFormat,
    folder: &Path,
) -> Result<PathBuf> {
    let bytes = match format {
        SaveFormat::Json => json_text(&decoded(archive, entry)?, true)?.into_bytes(),
        SaveFormat::Xml => original(archive, entry)?,
    };
    let is_json = bytes.iter().find(|byte| matches!(byte, b'<' | b'{')) == Some(&b'{');
    let stem =
        format!("{}_{}_{}", jst(entry.time, "%Y%m%d-%H%M%S"), entry.type_code, &entry.id[..12]);
    save_new(&bytes, folder, &stem, if is_json { ".json" } else { ".xml" })
}

/// JSON goes into one JSON Lines file, and originals into a new folder. Returns that path and the count.
pub fn save_list(
    archive: &Archive,
    filter: &Filter,
    limit: usize,
    format: SaveFormat,
    folder: &Path,
) -> Result<(PathBuf, usize)> {
    let stem = format!("hinomi-{}", jst(jiff::Timestamp::now(), "%Y%m%d-%H%M%S"));
    let (mut lines, path) = match format {
        SaveFormat::Json => create_unused(folder, &stem, ".jsonl", |path| {
            File::create_new(path).map(BufWriter::new).map(Some)
        })?,
        SaveFormat::Xml => {
            create_unused(folder, &stem, "", |path| std::fs::create_dir(path).map(|()| None))?
        }
    };
    let mut save = |entry: &Entry| match &mut lines {
        Some(lines) => {
            Ok(lines.write_all(json_text(&decoded(archive, entry)?, false)?.as_bytes())?)
        }
        None => save_one(archive, entry, format, &path).map(drop),
    };
    let (mut count, mut result) = (0, Ok(()));
    archive.history(filter, |entry| {
        if count < limit && !entry.is_unreadable() {
            result = save(&entry);
            count += 1;
        }
        if result.is_ok() && count < limit {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    result
        .and_then(|()| Ok(lines.as_mut().map_or(Ok(()), Write::flush)?))
        .with_context(|| path.display().to_string())?;
    Ok((path, count))
}

pub fn save_report(bytes: &[u8], extension: &str, folder: &Path) -> Result<PathBuf> {
    let stem = format!("hinomi-report-{}", jst(jiff::Timestamp::now(), "%Y%m%d-%H%M%S"));
    save_new(bytes, folder, &stem, extension)
}

fn save_new(bytes: &[u8], folder: &Path, stem: &str, ending: &str) -> Result<PathBuf> {
    let (mut file, path) = create_unused(folder, stem, ending, |path| File::create_new(path))?;
    file.write_all(bytes).with_context(|| path.display().to_string())?;
    Ok(path)
}

/// Creates the first of `stem`, `stem-2`, `stem-3`… that does not exist.
fn create_unused<T>(
    folder: &Path,
    stem: &str,
    ending: &str,
    create: impl Fn(&Path) -> std::io::Result<T>,
) -> Result<(T, PathBuf)> {
    let mut path = folder.join(format!("{stem}{ending}"));
    let mut attempt = 1;
    loop {
        match create(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => {
                return Ok((
                    created.map_err(|error| {
                        phrase!("{} を作成できません", "cannot create {}", path.display())
                            .because(error)
                    })?,
                    path,
                ));
            }
        }
        path = folder.join(format!("{stem}-{attempt}{ending}"));
    }
}
