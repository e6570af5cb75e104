//! The commands that describe hinomi: `config`, `completions` and `man`.

use std::path::Path;

use anyhow::Result;
use clap::CommandFactory;

use super::args::Cli;
use super::print;
use crate::config;
use crate::lang::{Lang, tr};

const EXAMPLES: [(&str, &str); 9] = [
    ("Choose the language, your places and where alarms go", "hinomi setup"),
    ("Try the monitor on a drill, offline", "hinomi demo"),
    ("Print what is in force in one town, in Japanese", "hinomi status --area 垂水市 --lang ja"),
    ("Write the handover for the last shift", "hinomi report --area 岡山県 --since 12h"),
    ("Add saved telegrams to the archive", "hinomi import storm.zip"),
    ("Print the board as it stood then", "hinomi status --at \"2013-09-04 09:00\""),
    ("List two days of a volcano's telegrams", "hinomi history --area Sakurajima --since 2d"),
    (
        "Receive and raise alarms without a screen, and log each change",
        "hinomi follow >> changes.jsonl",
    ),
    ("Convert a folder of XML to JSON files", "hinomi convert --out json xml"),
];

pub fn config(named: Option<&Path>, lang: Lang) -> Result<()> {
    let path = named.map_or_else(config::default_path, |path| Ok(path.to_owned()))?;
    Ok(print(tr!(
        lang,
        "# このファイルの置き場所: {}\n{}",
        "# This file goes at {}\n{}",
        crate::text::printable(&path.to_string_lossy()),
        config::defaults(lang)
    ))?)
}

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hinomi", &mut script);
    Ok(print(script)?)
}

/// One page, with a section for each command that has options of its own.
pub fn man() -> Result<()> {
    let command = Cli::command();
    let main = clap_mangen::Man::new(command.clone());
    let mut page = Vec::new();
    main.render_title(&mut page)?;
    main.render_name_section(&mut page)?;
    main.render_synopsis_section(&mut page)?;
    main.render_description_section(&mut page)?;
    main.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
        page.extend(
            format!(".SH \"HINOMI {}\"\n{about}.\n", subcommand.get_name().to_uppercase()).bytes(),
        );
        if subcommand.get_arguments().next().is_some() {
            let mut options = Vec::new();
            clap_mangen::Man::new(subcommand.clone().disable_help_flag(true))
                .render_options_section(&mut options)?;
            page.extend(String::from_utf8_lossy(&options).replace(".SH OPTIONS\n", "").bytes());
        }
    }
    page.extend(b".SH EXAMPLES\n");
    for (purpose, line) in EXAMPLES {
        let line = line.replace('-', "\\-").replace('"', "\\(dq");
        page.extend(format!(".TP\n\\fB{line}\\fR\n{purpose}.\n").bytes());
    }
    main.render_extra_section(&mut page)?;
    Ok(print(page)?)
}
