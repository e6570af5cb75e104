//! A first look at the arguments. clap stops at the first error, and the language must be known
//! to report that error.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, ValueEnum};

use super::args::Cli;
use crate::config;
use crate::lang::Lang;

#[derive(Debug, Default, PartialEq)]
pub struct PreParse {
    /// The command that is named, also after `help`.
    pub command: Option<String>,
    lang: Option<Lang>,
    config: Option<PathBuf>,
}

impl PreParse {
    pub fn of(args: impl Iterator<Item = OsString>) -> Self {
        let (grammar, mut found) = (Cli::command(), Self::default());
        let takes_value = |name: &str| {
            let mut options = grammar.get_arguments().filter(|it| it.get_action().takes_values());
            options.any(|option| option.get_long() == name.strip_prefix("--"))
        };
        let mut args = args.take_while(|arg| arg != "--").peekable();
        while let Some(arg) = args.next() {
            let arg = arg.to_string_lossy();
            let is_value = |next: &OsString| !next.to_string_lossy().starts_with("--");
            let (name, value) = match arg.split_once('=') {
                Some((name, value)) => (name, Some(value.into())),
                None => (&*arg, args.next_if(|next| takes_value(&arg) && is_value(next))),
            };
            match (name, value) {
                ("--lang", Some(value)) => {
                    found.lang = Lang::from_str(&value.to_string_lossy(), true).ok()
                }
                ("--config", Some(value)) => found.config = Some(value.into()),
                (_, None) if found.command.is_none() && grammar.find_subcommand(name).is_some() => {
                    found.command = Some(name.to_owned());
                }
                _ => {}
            }
        }
        found
    }

    pub fn lang(&self) -> Lang {
        config::language(self.lang, self.config.as_deref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_arguments_are_skipped_and_an_options_value_is_not_the_command() {
        let at = |line: &str| PreParse::of(line.split(' ').map(OsString::from));
        let expected = PreParse {
            command: Some("status".into()),
            lang: Some(Lang::Ja),
            config: Some("c".into()),
        };
        assert_eq!(at("--db man --wrong status --config=c --lang JA"), expected);
        assert_eq!(at("--config c --lang=ja help status show -- --lang en"), expected);
    }
}
