//! `hinomi convert` beside a minimal program on the `jmaxml` crate, as whole processes on one core.
//!
//! ```sh
//! cargo build --release
//! taskset -c 0 cargo run --release --manifest-path benches/versus/Cargo.toml --example versus -- \
//!     target/release/hinomi FOLDER…
//! ```
//!
//! The XML files that both convert are sorted into families by hinomi's schema. Each family is
//! repeated in a folder of its own, which the two programs take turns to convert to `/dev/null`.
//! The median CPU time of the rounds counts, the kernel's included: on a shared machine the least
//! would be one program's luck.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use walkdir::WalkDir;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 9;
/// Enough that starting a process is a small part of the time.
const FAMILY_BYTES: u64 = 16_000_000;

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    match &args[..] {
        [command, path] if command == "convert" => convert_with_jmaxml(path),
        [hinomi, folders @ ..] if !folders.is_empty() => compare(hinomi, folders),
        _ => Err("name the hinomi binary, and then folders that hold telegrams".into()),
    }
}

/// The rival: this program, started as `versus convert PATH`.
fn convert_with_jmaxml(path: &Path) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    for file in xml_files(path)? {
        let report: jmaxml::Report = std::fs::read_to_string(file)?.parse()?;
        serde_json::to_writer(&mut out, &report)?;
        out.write_all(b"\n")?;
    }
    Ok(out.flush()?)
}

fn compare(hinomi: &Path, folders: &[PathBuf]) -> Result<()> {
    let rival = std::env::current_exe()?;
    let mut families: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    for folder in folders {
        for file in xml_files(folder)? {
            match family(hinomi, &file)? {
                Some(family) if convert(&rival, &file).status()?.success() => {
                    families.entry(family).or_default().push(file);
                }
                Some(_) => eprintln!("left out, as jmaxml refuses it: {}", file.display()),
                None => eprintln!("left out, as hinomi reads no body in it: {}", file.display()),
            }
        }
    }
    if families.is_empty() {
        return Err("the folders hold no telegram that both convert".into());
    }
    let all = families.values().flatten().cloned().collect();
    println!("| Family | Files | Mean kB | jmaxml, MB/s | hinomi, MB/s | Ratio |");
    println!("|---|---|---|---|---|---|");
    for (family, files) in families.into_iter().chain([("all".into(), all)]) {
        let folder = tempfile::tempdir()?;
        let (copies, bytes) = repeat(&files, folder.path())?;
        let (mut theirs, mut ours) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            theirs.push(cpu_seconds(convert(&rival, folder.path()))?);
            ours.push(cpu_seconds(convert(hinomi, folder.path()))?);
        }
        let (theirs, ours) = (median(theirs), median(ours));
        let megabytes = bytes as f64 / 1e6;
        println!(
            "| {family} | {} | {:.0} | {:.0} | {:.0} | {:.2} |",
            files.len(),
            megabytes * 1e3 / copies as f64,
            megabytes / theirs,
            megabytes / ours,
            theirs / ours,
        );
    }
    Ok(())
}

fn xml_files(path: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(path) {
        files.push(entry?.into_path());
    }
    files.retain(|file| file.extension().is_some_and(|extension| extension == "xml"));
    files.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(files)
}

fn convert(program: &Path, path: &Path) -> Command {
    let mut command = Command::new(program);
    command.arg("convert").arg(path).env("RAYON_NUM_THREADS", "1");
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

/// `None` if hinomi refuses the file, or converts only its head, which would be no fair race.
fn family(hinomi: &Path, file: &Path) -> Result<Option<String>> {
    let output = convert(hinomi, file).stdout(Stdio::piped()).output();
    let output = output.map_err(|error| format!("{}: {error}", hinomi.display()))?;
    if !output.status.success() {
        return Ok(None);
    }
    let telegram: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let [name, version] = ["type", "version"].map(|key| telegram["_schema"][key].as_str());
    let schema = name.filter(|name| *name != "hinomi-head").zip(version);
    Ok(schema.map(|(name, version)| format!("{name} {version}")))
}

/// Copies the whole set into the folder until it is full enough. Returns its files and bytes.
fn repeat(files: &[PathBuf], folder: &Path) -> Result<(usize, u64)> {
    let (mut copies, mut bytes) = (0, 0);
    while bytes < FAMILY_BYTES {
        for file in files {
            let content = std::fs::read(file)?;
            std::fs::write(folder.join(format!("{copies:06}.xml")), &content)?;
            (copies, bytes) = (copies + 1, bytes + content.len() as u64);
        }
    }
    Ok((copies, bytes))
}

fn cpu_seconds(mut command: Command) -> Result<f64> {
    let spent = || -> Result<i64> {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
        Ok((usage.user_time() + usage.system_time()).num_microseconds())
    };
    let before = spent()?;
    if !command.status()?.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok((spent()? - before) as f64 / 1e6)
}

fn median(mut seconds: Vec<f64>) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
}
