//! Nothing is said in English under `ja`, and no parser speaks for itself in either language.

mod refusals;
mod running;

use super::*;

/// Names, which are the same in Japanese.
const NAMES: &str = "hinomi ja en json xml csv lines true false http https smtp smtps url poll types \
    timeout webhook heartbeat command email alarm channel inbox api dmdata atom windows excel zip gzip \
    text markdown slack teams discord ntfy tar sqlite mib bash elvish fish powershell zsh man base v h d";

const PARSERS_WORDS: [&str; 14] = [
    "expected",
    "invalid",
    "unknown variant",
    "unknown field",
    "missing field",
    "ill-formed",
    "syntax error",
    "did not match",
    "parameter",
    " at line ",
    "error:",
    "Usage:",
    "EOF",
    "checksum",
];

/// The English words of a text, apart from names, code, paths and what was `given`.
fn english<'a>(said: &'a str, given: &str) -> Vec<&'a str> {
    let prose = said.split('`').step_by(2).flat_map(|part| part.split('"').step_by(2));
    let tokens =
        prose.flat_map(|part| part.split(|c: char| !c.is_ascii_graphic() || ":,()[]".contains(c)));
    let is_word = |token: &&str| {
        token.contains(|c: char| c.is_ascii_lowercase())
            && token.chars().all(|c| c.is_ascii_alphabetic())
    };
    let is_name = |word: &str| NAMES.split(' ').any(|name| name.eq_ignore_ascii_case(word));
    let is_given =
        |word: &str| given.split(|c: char| !c.is_ascii_alphabetic()).any(|it| it == word);
    let words = tokens.map(|token| token.trim_end_matches(['.', ';', '?'])).filter(is_word);
    words.filter(|word| !is_name(word) && !is_given(word)).collect()
}

#[track_caller]
fn assert_japanese(said: &str, given: &str) {
    assert!(!said.is_empty() && said.lines().all(|line| !line.is_ascii()), "{given}: {said}");
    assert_eq!(english(said, given), [""; 0], "{given}: {said}");
}

#[track_caller]
fn assert_own_english(said: &str) {
    let is_kana = |c: char| ('ぁ'..='ん').contains(&c);
    assert!(!said.is_empty() && !said.contains(is_kana), "{said}");
    assert!(!PARSERS_WORDS.iter().any(|words| said.contains(words)), "{said}");
}

/// Runs a command line that fails, in each language. `given` is what its files hold.
#[track_caller]
fn assert_refused(home: &Home, line: &str, code: i32, given: &str) {
    let said = |lang| {
        home.error(&[&["--lang", lang], &Vec::from_iter(line.split(' '))[..]].concat(), code)
    };
    let (ja, en) = (said("ja"), said("en"));
    println!("{line}\n{ja}{en}");
    assert_japanese(&ja, &format!("{line} {given}"));
    assert_own_english(&en);
}

#[test]
fn the_check_itself_tells_english_from_names() {
    assert_eq!(english("hinomi: a.xml: `mine` の JSON: No such file.", "file"), ["No", "such"]);
}

#[test]
fn the_help_of_every_command_is_japanese() {
    let home = Home::new();
    let listing = home.out(&["--help"]);
    let lines = listing.lines().skip_while(|line| *line != "Commands:").skip(1);
    let lines = lines.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let commands = Vec::from_iter(lines.filter_map(|line| line.split_whitespace().next()));
    assert!(commands.len() > 10);
    for command in commands.iter().filter(|it| **it != "help") {
        let help = home.out(&[command, "--help", "--lang", "ja"]);
        assert!(help.contains(&format!("hinomi {command} [オプション]")), "{help}");
        // The values that an option takes are listed in brackets.
        let choices = help
            .split(['（', '）'])
            .skip(1)
            .step_by(2)
            .filter(|it| it.replace('、', "").is_ascii());
        assert_eq!(
            english(&help, &Vec::from_iter(choices.chain([*command])).join(" ")),
            [""; 0],
            "{help}"
        );
    }
    let help = home.out(&["--lang=ja", "-h"]);
    assert_eq!(english(&help, &commands.join(" ")), [""; 0], "{help}");
}

#[test]
fn the_language_comes_from_the_flag_the_file_or_the_locale_even_when_all_else_is_wrong() {
    let home = Home::new();
    let in_japan =
        |args: &[&str]| home.command(args).env("LC_ALL", "ja_JP.UTF-8").output().unwrap();
    assert!(
        text(&in_japan(&["help", "prune"]).stdout).contains("hinomi prune [オプション] --before")
    );
    assert!(text(&in_japan(&["config"]).stdout).contains("# 自分の地域"));
    assert_japanese(&text(&in_japan(&["status", "--wrong"]).stderr), "");
    assert_own_english(&text(&in_japan(&["status", "--wrong", "--lang", "en"]).stderr));
    home.write("c.toml", "db = [\nlang = 'ja'\n[alarm");
    assert_japanese(&home.error(&["status", "--config", "c.toml"], 2), "");
    assert_japanese(&home.error(&["wrong", "--config", "c.toml"], 2), "");
}
