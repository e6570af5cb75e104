//! What is wrong with a configuration file: its line, its key, and what belongs there.

use toml::de::Error;

use crate::lang::{Phrase, mismatch, phrase};

pub fn of_syntax(error: &Error, text: &str) -> Phrase {
    let (number, line) = line_of(error, text);
    let says = |word: &str| error.message().contains(word);
    let code = line.split('#').next().unwrap_or(line);
    let advice = if says("escape") || says("unicode") {
        backslash_advice()
    } else if says("duplicate") {
        Phrase::new(
            "同じキーか見出しがすでにあります。1つにしてください",
            "this key or heading is there already; keep one",
        )
    } else if code.contains(['“', '”', '‘', '’', '　', '＝', '「', '［', '＃', '，', '、'])
    {
        Phrase::new(
            "全角の空白、記号、引用符があります。半角にしてください",
            "the line has a full-width space, sign or curly quote",
        )
    } else if says("array") {
        Phrase::new(
            r#"リストは ["a", "b"] のようにコンマで区切り、] で閉じてください"#,
            r#"write a list like ["a", "b"], with its commas and its closing ]"#,
        )
    } else if code.trim_start().starts_with('[') {
        Phrase::new(
            "見出しは [alarm] のように、1行に1つ書いてください",
            "write a heading like [alarm], on a line of its own",
        )
    } else {
        Phrase::new(
            r#"キー = 値 の形で書いてください。値は "文字列"、半角の数、true、false、[リスト] のどれかです"#,
            r#"write it as key = value, where a value is "text", a number, true, false or a [list]"#,
        )
    };
    position(number, key_of(line)).because(advice)
}

pub fn of_value(error: &Error, text: &str) -> Phrase {
    let ((number, line), message) = (line_of(error, text), error.message());
    let advice = match line.trim_start().starts_with("[alarm.channel]") {
        true => Phrase::new(
            "[[alarm.channel]] と、括弧を二重にしてください",
            "write [[alarm.channel]], in double brackets",
        ),
        false => mismatch(message),
    };
    position(number, key_of(line).filter(|_| !message.starts_with("unknown field"))).because(advice)
}

pub fn backslash_advice() -> Phrase {
    Phrase::new(
        r"Windows のパスは 'C:\inbox' のように一重引用符で囲んでください",
        r"write a Windows path in single quotes, like 'C:\inbox'",
    )
}

fn line_of<'a>(error: &Error, text: &'a str) -> (usize, &'a str) {
    let offset = error.span().map_or(0, |span| span.start);
    let index = text.bytes().take(offset).filter(|byte| *byte == b'\n').count();
    (index + 1, text.lines().nth(index).unwrap_or_default())
}

/// An error quotes only the key of a line, since a value may be a secret.
fn key_of(line: &str) -> Option<&str> {
    let key = line.split_once('=')?.0.trim();
    let is_plain = key.chars().all(|c| c.is_ascii_lowercase() || "_.".contains(c));
    (is_plain && !key.is_empty()).then_some(key)
}

fn position(number: usize, key: Option<&str>) -> Phrase {
    match key {
        Some(key) => phrase!("{number}行目の `{key}`", "line {number}, `{key}`"),
        None => phrase!("{number}行目", "line {number}"),
    }
}
