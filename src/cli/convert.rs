//! `hinomi convert`: prints or saves telegrams as DMDATA's JSON.

use std::collections::{BTreeMap, HashSet};
use std::io::{BufWriter, Read, Stdout, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::context::CommandContext;
use super::inputs::{self, InputFile};
use super::tell;
use crate::error_text::explain;
use crate::export::json_text;
use crate::file::ArchiveFiles;
use crate::lang::{Lang, Phrase, phrase, tr};
use crate::telegram::{self, Piece};

struct Converted {
    json: String,
    notes: Vec<Phrase>,
}

/// A piece's name, and the result of its conversion.
type NamedResult = (String, Result<Converted>);

pub fn run(
    context: &CommandContext,
    paths: &[PathBuf],
    pretty: bool,
    out: Option<&Path>,
) -> Result<ExitCode> {
    // Converting needs no archive, so a machine without a place for one has no files to protect.
    let archive = context.db().map_or_else(|_| ArchiveFiles::default(), |db| ArchiveFiles::of(&db));
    let (inputs, lang) = (inputs::list(paths, &archive), context.lang);
    let folder = out.map(|path| OutputFolder::new(path, &inputs)).transpose()?;
    if inputs.is_empty() {
        tell(lang.pick("変換するファイルがありません", "found no file to convert"));
        return Ok(ExitCode::FAILURE);
    }
    let convert = |content: Result<Vec<u8>, telegram::Error>| {
        let telegram = content.and_then(|bytes| telegram::decode(&bytes)).map_err(Phrase::from)?;
        anyhow::Ok(Converted { json: json_text(&telegram, pretty)?, notes: telegram.notes })
    };
    let output = Mutex::new(Output::new(folder, lang));
    let output = || output.lock().unwrap_or_else(PoisonError::into_inner);
    // One core reads, converts and writes a document, so that the bytes stay in that core's cache.
    let pieces = inputs.into_iter().flat_map(InputFile::pieces).enumerate().par_bridge();
    // On one core no thread starts, which spares the allocator and the kernel their locks.
    ThreadPoolBuilder::new().use_current_thread().build()?.install(|| {
        pieces.try_for_each(|(index, Piece { name, content, .. })| {
            let result = (name, convert(content));
            output().put(index, result)
        })
    })?;
    let mut output = output();
    output.stdout.flush()?;
    Ok(ExitCode::from(u8::from(output.refused)))
}

/// Writes in the order of the inputs, whichever core finishes first.
struct Output {
    index: usize,
    waiting: BTreeMap<usize, NamedResult>,
    folder: Option<OutputFolder>,
    stdout: BufWriter<Stdout>,
    lang: Lang,
    refused: bool,
}

impl Output {
    fn new(folder: Option<OutputFolder>, lang: Lang) -> Self {
        let stdout = BufWriter::with_capacity(64 << 10, std::io::stdout());
        Self { index: 0, waiting: BTreeMap::new(), folder, stdout, lang, refused: false }
    }

    fn put(&mut self, index: usize, result: NamedResult) -> Result<()> {
        self.waiting.insert(index, result);
        while let Some(result) = self.waiting.remove(&self.index) {
            self.write(result)?;
            self.index += 1;
        }
        Ok(())
    }

    fn write(&mut self, (name, result): NamedResult) -> Result<()> {
        let lang = self.lang;
        match result {
            Ok(Converted { json, notes }) => {
                for note in notes {
                    self.tell(tr!(lang, "{name}: 注意: {}", "{name}: note: {}", note.text(lang)))?;
                }
                match &mut self.folder {
                    Some(folder) => folder.write(&name, &json)?,
                    None => self.stdout.write_all(json.as_bytes())?,
                }
            }
            Err(error) => {
                self.tell(format!("{name}: {}", explain(&error, lang)))?;
                self.refused = true;
            }
        }
        Ok(())
    }

    /// Flushes first, so that the message keeps its order where both streams go to one terminal.
    fn tell(&mut self, message: String) -> std::io::Result<()> {
        self.stdout.flush()?;
        tell(message);
        Ok(())
    }
}

/// The folder of `--out`. Only an earlier run's output is ever replaced.
struct OutputFolder {
    path: PathBuf,
    /// The names of the inputs and of this run's output, in lower case since some file systems ignore case.
    taken: HashSet<String>,
}

impl OutputFolder {
    fn new(path: &Path, inputs: &[InputFile]) -> Result<Self> {
        let made = std::fs::create_dir_all(path).and_then(|()| path.canonicalize());
        let real = made.map_err(|error| {
            phrase!("フォルダ {} を作成できません", "cannot make the folder {}", path.display())
                .because(error)
        })?;
        let inside = inputs
            .iter()
            .filter_map(|input| input.path.canonicalize().ok())
            .filter(|it| it.parent() == Some(&real));
        let taken = inside
            .filter_map(|input| Some(input.file_name()?.to_string_lossy().to_lowercase()))
            .collect();
        Ok(Self { path: path.to_owned(), taken })
    }

    fn write(&mut self, source: &str, json: &str) -> Result<(), Phrase> {
        let stem = stem(source);
        let names =
            (1..).map(|n| if n == 1 { format!("{stem}.json") } else { format!("{stem}-{n}.json") });
        let name = names
            .filter(|name| is_replaceable(&self.path.join(name)))
            .find(|name| self.taken.insert(name.to_lowercase()))
            .unwrap_or_default();
        let path = self.path.join(name);
        std::fs::write(&path, json).map_err(|error| {
            phrase!("{} に書き込めません", "cannot write {}", path.display()).because(error)
        })
    }
}

/// Whether there is no such file, or one that `convert` could have written.
fn is_replaceable(path: &Path) -> bool {
    let mut start = [0; 24];
    match std::fs::File::open(path) {
        Ok(mut file) => {
            file.read_exact(&mut start).is_ok()
                && String::from_utf8_lossy(&start).contains("\"_originalId\"")
        }
        Err(_) => !path.exists(),
    }
}

/// The name may come from inside a zip, so only its last part is used, and only harmless characters of that.
fn stem(source: &str) -> String {
    let name = source.rsplit(['/', '\\']).next().unwrap_or(source);
    let stem = [".gz", ".xml", ".json"].iter().fold(name, |name, ending| {
        let split = name.len().checked_sub(ending.len()).and_then(|at| name.split_at_checked(at));
        split.filter(|(_, end)| end.eq_ignore_ascii_case(ending)).map_or(name, |(stem, _)| stem)
    });
    let harmless = |c: char| if c.is_alphanumeric() || "-_.() ".contains(c) { c } else { '_' };
    let stem: String =
        stem.trim_start_matches(['.', '-', ' ']).chars().map(harmless).take(60).collect();
    if stem.is_empty() { "telegram".into() } else { stem }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_members_name_cannot_leave_the_folder() {
        assert_eq!(super::stem("a.zip/../../etc/桜島\x1b.XML.gz"), "桜島_");
        assert_eq!(super::stem("a.zip/..\\.."), "telegram");
        assert_eq!(super::stem("all.jsonl:3"), "all.jsonl_3");
    }
}
