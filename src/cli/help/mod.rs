//! The help in Japanese. clap has English headings built in and wraps only at spaces, so this
//! lays out clap's grammar as a page of our own.

mod japanese;

use clap::{Arg, Command, CommandFactory};

use self::japanese::{AFTER, HELP};
use super::args::Cli;
use crate::document::{Block, Cell, Doc};

/// The help of the named command, or of hinomi as a whole.
pub fn page(name: Option<&str>) -> Doc {
    let root = grammar();
    let command = name.and_then(|name| root.find_subcommand(name)).unwrap_or(&root);
    let mut doc = vec![Block::Text(about(command).unwrap_or_default().into())];
    let mut section = |heading: &str, blocks: Vec<Block>| {
        doc.extend((!blocks.is_empty()).then(|| Block::Heading(heading.into())));
        doc.extend(blocks);
    };
    section("使い方", vec![Block::Text(usage(command))]);
    let summary = |it: &Command| field(it.get_name(), about(it).unwrap_or_default());
    section("コマンド", command.get_subcommands().map(summary).collect());
    let described = |wanted: fn(&Arg) -> bool| {
        let args = command.get_arguments().filter(|arg| wanted(arg) && !arg.is_hide_set());
        args.map(|arg| describe(command, arg)).collect()
    };
    section("引数", described(Arg::is_positional));
    section("オプション", described(|arg| !arg.is_positional() && !arg.is_global_set()));
    section("すべてのコマンドに共通のオプション", described(Arg::is_global_set));
    section("補足", vec![Block::Text(AFTER.into())]);
    doc
}

fn grammar() -> Command {
    let mut root = Cli::command();
    root.build();
    root
}

fn japanese(command: &str, key: &str) -> Option<&'static str> {
    let (_, rows) = HELP.iter().find(|(name, _)| *name == command)?;
    rows.iter().find(|(name, _)| *name == key).map(|(_, text)| *text)
}

fn about(command: &Command) -> Option<&'static str> {
    japanese(command.get_name(), "")
}

fn key(arg: &Arg) -> &str {
    arg.get_long().unwrap_or(arg.get_id().as_str())
}

fn meaning(command: &Command, arg: &Arg) -> Option<&'static str> {
    let is_everywhere = arg.is_global_set() || key(arg) == "help";
    japanese(if is_everywhere { "hinomi" } else { command.get_name() }, key(arg))
}

fn usage(command: &Command) -> String {
    let required = command.get_arguments().filter(|it| it.is_required_set() || it.is_positional());
    let words = [command.get_bin_name().unwrap_or("hinomi").to_owned(), "[オプション]".into()];
    let words = words.into_iter().chain(required.map(Arg::to_string));
    let words = words.chain(command.has_subcommands().then(|| "[コマンド]".into()));
    format!("  {}", Vec::from_iter(words).join(" "))
}

fn describe(command: &Command, arg: &Arg) -> Block {
    let mut text = meaning(command, arg).unwrap_or_default().to_owned();
    let choices = arg.get_possible_values();
    if !choices.is_empty() {
        text +=
            &format!("（{}）", Vec::from_iter(choices.iter().map(|it| it.get_name())).join("、"));
    }
    let short = arg.get_short().map(|letter| format!("-{letter}, ")).unwrap_or_default();
    field(&format!("{short}{arg}"), &text)
}

fn field(label: &str, text: &str) -> Block {
    Block::Field(format!("  {label}"), vec![Cell::plain(text)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_and_argument_has_its_japanese_and_no_row_is_left_over() {
        let (root, mut faults) = (grammar(), Vec::new());
        let commands = Vec::from_iter(root.get_subcommands().chain([&root]));
        for command in &commands {
            let name = command.get_name();
            faults.extend(
                about(command).is_none_or(str::is_ascii).then(|| format!("missing: {name}")),
            );
            let missing = command
                .get_arguments()
                .filter(|arg| meaning(command, arg).is_none_or(str::is_ascii));
            faults.extend(missing.map(|arg| format!("missing: {name} {}", key(arg))));
        }
        for (name, rows) in HELP {
            let command = commands.iter().find(|it| it.get_name() == *name).expect(name);
            let is_used =
                |row: &str| row.is_empty() || command.get_arguments().any(|arg| key(arg) == row);
            faults.extend(
                rows.iter()
                    .filter(|(row, _)| !is_used(row))
                    .map(|(row, _)| format!("left over: {name} {row}")),
            );
        }
        assert_eq!(faults, [""; 0]);
    }
}
