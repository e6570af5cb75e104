//! Why clap refused a command line, in the user's language.

use std::error::Error as _;
use std::num::ParseIntError;

use clap::error::{ContextKind, ErrorKind};

use crate::lang::{Lang, Phrase, tr};
use crate::text::printable;

pub fn explain(error: &clap::Error, command: Option<&str>, lang: Lang) -> String {
    let context = |kind| {
        printable(&error.get(kind).map(ToString::to_string).unwrap_or_default()).into_owned()
    };
    let [arg, value, choices, prior, subcommand] = [
        ContextKind::InvalidArg,
        ContextKind::InvalidValue,
        ContextKind::ValidValue,
        ContextKind::PriorArg,
        ContextKind::InvalidSubcommand,
    ]
    .map(context);
    let fault = match error.kind() {
        ErrorKind::InvalidSubcommand => tr!(
            lang,
            "`{subcommand}` というコマンドはありません",
            "there is no command `{subcommand}`"
        ),
        ErrorKind::UnknownArgument => {
            tr!(lang, "`{arg}` はここでは指定できません", "`{arg}` cannot be given here")
        }
        ErrorKind::MissingRequiredArgument => {
            tr!(lang, "`{arg}` の指定が必要です", "`{arg}` must be given")
        }
        ErrorKind::ArgumentConflict if arg == prior => {
            tr!(lang, "`{arg}` は1回だけ指定できます", "`{arg}` can be given only once")
        }
        ErrorKind::ArgumentConflict => tr!(
            lang,
            "`{arg}` と `{prior}` は同時に指定できません",
            "`{arg}` and `{prior}` do not go together"
        ),
        ErrorKind::InvalidValue if !choices.is_empty() => tr!(
            lang,
            "`{arg}` は {choices} のどれかにしてください",
            "`{arg}` must be one of {choices}"
        ),
        ErrorKind::InvalidValue if value.is_empty() => {
            tr!(lang, "`{arg}` には値が必要です", "`{arg}` needs a value")
        }
        ErrorKind::ValueValidation => format!("`{arg}`: {}", refusal(error, &value, lang)),
        ErrorKind::TooManyValues => tr!(
            lang,
            "`{arg}` の値「{value}」は余分です",
            "`{arg}` has a value too many: \"{value}\""
        ),
        ErrorKind::InvalidUtf8 => {
            tr!(lang, "引数の文字コードを UTF-8 にしてください", "the arguments must be in UTF-8")
        }
        _ => tr!(lang, "引数の指定が正しくありません", "the arguments are not as they should be"),
    };
    let similar =
        [ContextKind::SuggestedArg, ContextKind::SuggestedSubcommand].map(context).concat();
    // The likeliest comes last.
    let similar = similar.rsplit(", ").next().unwrap_or_default();
    let guess = match similar.is_empty() {
        true => String::new(),
        false => tr!(lang, "。`{similar}` の誤りではありませんか", "; did you mean `{similar}`?"),
    };
    let help = command.map_or("hinomi --help".into(), |name| format!("hinomi {name} --help"));
    tr!(
        lang,
        "{fault}{guess}\n使い方は `{help}` で表示できます",
        "{fault}{guess}\n`{help}` shows how to call it"
    )
}

/// hinomi's value parsers fail with a `Phrase`. clap's own parsers are used only for numbers.
fn refusal(error: &clap::Error, value: &str, lang: Lang) -> String {
    let cause = error.source();
    match cause.and_then(|it| it.downcast_ref::<Phrase>()) {
        Some(phrase) => phrase.text(lang).to_owned(),
        None if cause.is_some_and(|it| it.is::<ParseIntError>()) => tr!(
            lang,
            "「{value}」ではなく、0 以上の整数を半角で指定してください",
            "give a whole number, 0 or more, not \"{value}\""
        ),
        None => tr!(lang, "「{value}」は指定できません", "\"{value}\" cannot be used"),
    }
}
