//! Translates serde's errors into phrases. They have no structure, so their text is parsed.

use super::{Phrase, phrase};

/// The value itself is never repeated, since it may be a secret.
pub fn mismatch(message: &str) -> Phrase {
    let (found, expected) = message.rsplit_once(", expected ").unwrap_or((message, ""));
    let name = found.split('`').nth(1).unwrap_or_default();
    let starts = |start: &str| message.starts_with(start);
    if starts("missing field") {
        phrase!("`{name}` がありません", "`{name}` is missing")
    } else if starts("duplicate field") {
        phrase!("`{name}` が重複しています", "`{name}` is given twice")
    } else if starts("unknown field") {
        let nearest = quoted(expected).min_by_key(|key| strsim::damerau_levenshtein(name, key));
        let nearest = nearest.unwrap_or_default();
        phrase!(
            "`{name}` というキーはありません。`{nearest}` の誤りではありませんか",
            "unknown key `{name}`; did you mean `{nearest}`?"
        )
    } else if starts("unknown variant") {
        let choices = Vec::from_iter(quoted(expected).map(|it| format!("\"{it}\""))).join(", ");
        phrase!("{choices} のどれかにしてください", "it must be one of {choices}")
    } else if starts("invalid ") {
        kind_of_value(expected)
    } else {
        Phrase::split(message).unwrap_or_else(|| kind_of_value(message))
    }
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

fn kind_of_value(expected: &str) -> Phrase {
    let has = |word: &str| expected.contains(word);
    let (ja, en) = match expected {
        "a boolean" => ("引用符なしの true か false ", "true or false, without quotes"),
        "u8" => ("引用符なしの 0〜255 の整数", "a whole number from 0 to 255, without quotes"),
        "u16" | "u32" | "u64" | "usize" => {
            ("引用符なしの 0 以上の整数", "a whole number, 0 or more, without quotes")
        }
        "i32" | "i64" | "f32" | "f64" => ("引用符なしの数", "a number, without quotes"),
        _ if has("sequence") => ("[ ] で囲んだリスト", "a list in [ ]"),
        _ if has("string") => ("引用符で囲んだ文字列", "text in quotes"),
        _ if has("struct") || has("map") => ("キーと値の組", "a group of keys and values"),
        _ => return Phrase::new("この値はここには使えません", "this value does not fit here"),
    };
    phrase!("{ja}にしてください", "it must be {en}")
}
