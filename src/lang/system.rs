//! The operating system's locale, and its errors, which it gives in English only.

use std::io::{Error, ErrorKind};

use super::Phrase;

/// Follows POSIX: the first that is set of `LC_ALL`, the category's own variable and `LANG`.
pub(super) fn locale(category: &str) -> Option<String> {
    let value = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    ["LC_ALL", category, "LANG"].into_iter().find_map(value)
}

/// What to say, in ASCII, if the locale names an encoding other than UTF-8.
pub fn encoding_notice() -> Option<&'static str> {
    // The Windows console takes Unicode whatever these variables say.
    (cfg!(unix) && locale("LC_CTYPE").is_some_and(|locale| names_other_encoding(&locale)))
        .then_some("UTF-8 is needed: set both the terminal and the locale (LANG) to UTF-8")
}

/// A locale is `language_TERRITORY.encoding@modifier`, and all but the language may be left out.
fn names_other_encoding(locale: &str) -> bool {
    let encoding = locale.split_once('.').map(|(_, rest)| rest.replace('-', "").to_lowercase());
    encoding.is_some_and(|encoding| !encoding.starts_with("utf8"))
}

impl Phrase {
    pub fn unknown_encoding() -> Self {
        Self::new(
            "文字コードが分かりません。UTF-8 で保存してください",
            "its encoding is unknown; save it as UTF-8",
        )
    }
}

impl From<&Error> for Phrase {
    fn from(error: &Error) -> Self {
        let ja = match error.kind() {
            ErrorKind::NotFound => "ファイルまたはフォルダがありません",
            ErrorKind::PermissionDenied => "アクセスする権限がありません",
            ErrorKind::AlreadyExists => "同じ名前のものがすでにあります",
            ErrorKind::NotADirectory => "フォルダではありません",
            ErrorKind::IsADirectory => "ファイルではなくフォルダです",
            ErrorKind::InvalidFilename => "名前が長すぎるか、使えない文字を含みます",
            ErrorKind::ReadOnlyFilesystem => "ディスクが読み取り専用です",
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "ディスクに空きがありません",
            ErrorKind::FileTooLarge => "ファイルの大きさが上限を超えます",
            ErrorKind::ResourceBusy | ErrorKind::ExecutableFileBusy => "ほかで使用中です",
            ErrorKind::StaleNetworkFileHandle => "ネットワーク上のフォルダとの接続が切れています",
            ErrorKind::OutOfMemory => "メモリが足りません",
            ErrorKind::ConnectionRefused => "接続を拒否されました",
            ErrorKind::ConnectionReset | ErrorKind::ConnectionAborted | ErrorKind::BrokenPipe => {
                "接続が切れました"
            }
            ErrorKind::HostUnreachable | ErrorKind::AddrNotAvailable => "相手に届きません",
            ErrorKind::NetworkUnreachable | ErrorKind::NetworkDown => {
                "ネットワークにつながっていません"
            }
            ErrorKind::TimedOut => "時間切れです",
            ErrorKind::UnexpectedEof => "途中で終わっています",
            ErrorKind::InvalidInput | ErrorKind::InvalidData => "内容が正しくありません",
            _ => "入出力に失敗しました",
        };
        let number = error.raw_os_error().map(|code| format!("（OS エラー {code}）"));
        Self::new(ja.to_owned() + &number.unwrap_or_default(), error.to_string())
    }
}

impl From<Error> for Phrase {
    fn from(error: Error) -> Self {
        Self::from(&error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_named_encoding_other_than_utf8_needs_the_notice() {
        let others = ["ja_JP.eucJP", "ja_JP.SJIS", "ja_JP.PCK", "de_DE.ISO-8859-15@euro"];
        assert!(others.into_iter().all(names_other_encoding));
        let usual = ["C", "POSIX", "UTF-8", "C.UTF-8", "ja_JP", "ja_JP.utf8", "sr_RS.UTF-8@latin"];
        assert!(!usual.into_iter().any(names_other_encoding));
    }
}
