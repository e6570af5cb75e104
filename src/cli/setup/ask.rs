//! Questions on a terminal, a line at a time, so that an IME works as in the shell.

use std::io::BufRead;

use anyhow::{Result, bail};

use crate::cli::print;
use crate::lang::{Lang, tr};
use crate::text::{decode_file, fold, printable};

pub struct Dialogue {
    pub lang: Lang,
}

impl Dialogue {
    pub fn new(lang: Lang) -> Self {
        Self { lang }
    }

    pub fn say(&self, text: &str) -> Result<()> {
        Ok(print(format!("{text}\n"))?)
    }

    pub fn line(&self, prompt: &str) -> Result<String> {
        print(format!("{prompt} > "))?;
        let mut bytes = Vec::new();
        if std::io::stdin().lock().read_until(b'\n', &mut bytes)? == 0 {
            self.say("")?;
            bail!(tr!(
                self.lang,
                "中止しました。何も保存していません",
                "stopped; nothing was saved"
            ));
        }
        // A backspace can leave half a character, which is then a wrong answer like any other.
        let text = decode_file(&bytes).unwrap_or_else(|| String::from_utf8_lossy(&bytes).into());
        Ok(text.trim().to_owned())
    }

    /// Asks until `read` accepts the answer.
    pub fn until<T>(&self, prompt: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<T> {
        loop {
            match read(&self.line(prompt)?) {
                Ok(answer) => return Ok(answer),
                Err(why) => self.say(&printable(&why))?,
            }
        }
    }

    pub fn confirm(&self, question: &str, default: bool) -> Result<bool> {
        let prompt = format!("{question} {}", if default { "[Y/n]" } else { "[y/N]" });
        self.until(&prompt, |typed| match fold(typed).as_str() {
            "" => Ok(default),
            "y" | "yes" | "はい" => Ok(true),
            "n" | "no" | "いいえ" | "ん" => Ok(false),
            _ => Err(tr!(self.lang, "y（はい）か n（いいえ）で答えてください", "Answer y or n")),
        })
    }

    /// The index of the choice, or `None` for a bare Enter.
    pub fn choose(&self, prompt: &str, choices: &[impl AsRef<str>]) -> Result<Option<usize>> {
        for (number, choice) in (1..).zip(choices) {
            self.say(&format!("  {number}. {}", choice.as_ref()))?;
        }
        let last = choices.len();
        self.until(prompt, |typed| match fold(typed).parse::<usize>() {
            _ if typed.is_empty() => Ok(None),
            Ok(number) if (1..=last).contains(&number) => Ok(Some(number - 1)),
            _ => Err(tr!(
                self.lang,
                "1～{last} の番号で答えてください",
                "Give a number from 1 to {last}"
            )),
        })
    }

    /// The password is not echoed.
    pub fn password(&self, prompt: &str) -> Result<Option<String>> {
        let typed = rpassword::prompt_password(format!("{prompt} > "))?;
        Ok(Some(typed.trim().to_owned()).filter(|it| !it.is_empty()))
    }
}
