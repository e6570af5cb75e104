//! A first look at the arguments. The language must be known even when they are refused, and clap
//! stops at the first fault.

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
    pub fn at(args: impl Iterator<Item = OsString>) -> Self {
        let (grammar, mut glance) = (Cli::command(), Self::default());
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
                    glance.lang = Lang::from_str(&value.to_string_lossy(), true).ok()
                }
                ("--config", Some(value)) => glance.config = Some(value.into()),
                (_, None)
                    if glance.command.is_none() && grammar.find_subcommand(name).is_some() =>
                {
                    glance.command = Some(name.to_owned());
                }
                _ => {}
            }
        }
        glance
    }

    pub fn lang(&self) -> Lang {
        config::language(self.lang, self.config.as_deref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_sees_past_faults_and_takes_no_value_for_a_command() {
        let at = |line: &str| PreParse::at(line.split(' ').map(OsString::from));
        let expected = PreParse {
            command: Some("status".into()),
            lang: Some(Lang::Ja),
            config: Some("c".into()),
        };
        assert_eq!(at("--db man --wrong status --config=c --lang JA"), expected);
        assert_eq!(at("--config c --lang=ja help status show -- --lang en"), expected);
    }
}
