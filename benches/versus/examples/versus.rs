//! XML to JSON on one core, beside the `jmaxml` crate.
//!
//! `cargo run --release --manifest-path benches/versus/Cargo.toml --example versus -- FOLDER…`
//!
//! Takes the volcano, VPWW54, VXWW50 and VPOA50 telegrams in the folders. Each converter goes from
//! the file's bytes in memory to JSON in a reused buffer. They take turns on each file, and the
//! fastest of the rounds counts, which leaves out what other processes cost.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use hinomi::internals::telegram::{decode, decode_with_id};
use quick_xml::events::Event;

type Outcome = Result<(), Box<dyn Error>>;
type Converter = fn(&[u8], &mut Vec<u8>) -> Outcome;

const ROUNDS: usize = 100;
const GROUPS: [&str; 4] = ["volcano", "VPWW54", "VXWW50", "VPOA50"];

/// The first is the one that the others are compared with.
const CONVERTERS: [(&str, Converter); 4] = [
    ("jmaxml", jmaxml),
    ("hinomi", |xml, json| Ok(serde_json::to_writer(json, &decode(xml)?)?)),
    ("hinomi, no SHA-384", |xml, json| {
        Ok(serde_json::to_writer(json, &decode_with_id(xml, "-")?)?)
    }),
    ("bare quick-xml scan", scan),
];

fn jmaxml(xml: &[u8], json: &mut Vec<u8>) -> Outcome {
    Ok(serde_json::to_writer(json, &str::from_utf8(xml)?.parse::<jmaxml::Report>()?)?)
}

fn scan(xml: &[u8], _: &mut Vec<u8>) -> Outcome {
    let mut reader = quick_xml::Reader::from_str(str::from_utf8(xml)?);
    while !matches!(black_box(reader.read_event()?), Event::Eof) {}
    Ok(())
}

struct Sample {
    group: &'static str,
    xml: Vec<u8>,
    best: [Duration; CONVERTERS.len()],
}

fn load(folders: impl Iterator<Item = String>) -> Result<Vec<Sample>, Box<dyn Error>> {
    let mut samples = Vec::new();
    for folder in folders {
        for entry in std::fs::read_dir(&folder).map_err(|error| format!("{folder}: {error}"))? {
            let path = entry?.path();
            if path.extension().is_none_or(|extension| extension != "xml") {
                continue;
            }
            let xml = std::fs::read(&path)?;
            let group = match decode(&xml)?.type_code() {
                code if code.starts_with("VF") || code == "VZVO40" => "volcano",
                code if GROUPS.contains(&code) => code,
                _ => continue,
            };
            match jmaxml(&xml, &mut Vec::new()) {
                Ok(()) => samples.push(Sample { group, xml, best: [Duration::MAX; _] }),
                Err(error) => {
                    println!("left out, as jmaxml refuses it: {}: {error}", path.display())
                }
            }
        }
    }
    Ok(samples)
}

fn main() -> Outcome {
    let mut samples = load(std::env::args().skip(1))?;
    if samples.is_empty() {
        return Err("name folders that hold volcano, VPWW54, VXWW50 or VPOA50 telegrams".into());
    }
    let mut json = Vec::new();
    for _ in 0..ROUNDS {
        for sample in &mut samples {
            for ((_, convert), best) in CONVERTERS.iter().zip(&mut sample.best) {
                json.clear();
                let start = Instant::now();
                convert(black_box(&sample.xml), &mut json)?;
                *best = start.elapsed().min(*best);
                black_box(&json);
            }
        }
    }
    for group in GROUPS.into_iter().chain(["all"]) {
        let chosen: Vec<_> =
            samples.iter().filter(|s| group == "all" || s.group == group).collect();
        if chosen.is_empty() {
            continue;
        }
        let megabytes = chosen.iter().map(|sample| sample.xml.len()).sum::<usize>() as f64 / 1e6;
        let seconds = |n: usize| chosen.iter().map(|s| s.best[n].as_secs_f64()).sum::<f64>();
        println!("{group}: {} files, {megabytes:.3} MB", chosen.len());
        for (n, (name, _)) in CONVERTERS.iter().enumerate() {
            let (speed, ratio) = (megabytes / seconds(n), seconds(0) / seconds(n));
            println!("  {name:<20} {speed:>6.0} MB/s {ratio:>5.2}x");
        }
    }
    Ok(())
}
