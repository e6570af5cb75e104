//! Translates the operating system's errors, which it gives in English only.

use std::io::{Error, ErrorKind};

use super::Phrase;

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
