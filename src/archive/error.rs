//! What can go wrong with an archive, each with its remedy.

use std::path::{Path, PathBuf};

use rusqlite::{ErrorCode, ffi};

use crate::lang::{Lang, Phrase, tr};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", self.phrase())]
pub struct Error {
    pub path: PathBuf,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    Full,
    ReadOnly,
    Locked,
    Corrupt,
    /// The archive was read without a lock, and another program wrote to it meanwhile.
    ChangedWhileRead,
    Foreign,
    Newer(i64),
    Gone,
    /// Another program has the archive open, but not with the files that are there now.
    StaleFilesInUse,
    /// The disk is full, and the temporary folder has no space for a copy either.
    NoSpaceToPrune(Phrase),
    Reindexed,
    /// A file already exists where a copy was to be written.
    FileExists,
    Unreachable(Phrase),
    Other(Phrase),
}

impl Cause {
    pub fn words(&self, lang: Lang) -> String {
        match self {
            Self::Full => tr!(
                lang,
                "ディスクに空きがありません。空きを作るか、`hinomi prune` を実行してください",
                "the disk is full; free some space, or run `hinomi prune`"
            ),
            Self::ReadOnly => tr!(
                lang,
                "アーカイブが読み取り専用です。ファイルとフォルダを書き込み可能にするか、--db で別のものを指定してください",
                "the archive is read-only; make it and its folder writable, or name another with --db"
            ),
            Self::Locked => tr!(
                lang,
                "ほかのプログラムがアーカイブをロックしています。それを終了するか、しばらく待ってください",
                "the archive is locked by another program; close that, or wait"
            ),
            Self::Corrupt => tr!(
                lang,
                "アーカイブが壊れています（変更はしていません）。バックアップから戻すか、`hinomi check --salvage FILE` で読める分を救出してください",
                "the archive is corrupt, and was left as it is; restore a backup, or save what is left with `hinomi check --salvage FILE`"
            ),
            Self::ChangedWhileRead => tr!(
                lang,
                "読み取り中に、ほかのプログラムがアーカイブを書き換えました。もう一度実行してください",
                "another program changed the archive while it was being read; run the command again"
            ),
            Self::Foreign => tr!(
                lang,
                "hinomi のアーカイブではないか、壊れています（変更はしていません）。--db で別のものを指定してください",
                "this is not a hinomi archive, or it is corrupt; it was left as it is. Name another with --db"
            ),
            Self::Newer(format) => tr!(
                lang,
                "新しい hinomi が作った形式 {format} のアーカイブです（変更はしていません）。hinomi を更新してください",
                "the archive has format {format}, from a newer hinomi, and was left as it is; upgrade hinomi"
            ),
            Self::Gone => tr!(
                lang,
                "アーカイブのファイルが削除、移動、または置換されました",
                "a file of the archive has been deleted, moved or replaced"
            ),
            Self::StaleFilesInUse => tr!(
                lang,
                "ほかのプログラムがアーカイブをロックしているか、削除・置換される前のファイルを開いたままです。それを終了するか、しばらく待ってください",
                "the archive is locked by another program, or that program still uses files of the archive that were deleted or replaced; close that program, or wait"
            ),
            Self::NoSpaceToPrune(why) => tr!(
                lang,
                "ディスクに空きがなく、安全のための写しも作れません（{}）。数 MB の空きを作るか、TMPDIR に別のディスクのフォルダを指定してください",
                "the disk is full, and no safety copy can be made ({}); free a few megabytes, or set TMPDIR to a folder on another disk",
                why.text(lang)
            ),
            Self::Reindexed => tr!(
                lang,
                "別の版の hinomi が索引を作り直しました。起動し直してください",
                "another version of hinomi has re-indexed the archive; restart this one"
            ),
            Self::FileExists => tr!(
                lang,
                "このファイルがあるため、書き出せません（上書きはしません）。別の名前を指定してください",
                "this file is in the way, and is not to be overwritten; give another name"
            ),
            Self::Unreachable(why) => tr!(
                lang,
                "アーカイブを開けません: {}。パスとアクセス権を確認してください",
                "the archive cannot be opened ({}); check the path and its permissions",
                why.text(lang)
            ),
            Self::Other(why) => tr!(
                lang,
                "アーカイブを読み書きできません: {}。ディスクとその空きを確認してください",
                "the archive cannot be read or written ({}); check the disk and its free space",
                why.text(lang)
            ),
        }
    }
}

impl Error {
    pub fn phrase(&self) -> Phrase {
        Phrase::verbatim(self.path.display()).because(Phrase::each(|lang| self.cause.words(lang)))
    }

    pub fn is_lock(&self) -> bool {
        self.cause == Cause::Locked
    }

    pub fn is_full(&self) -> bool {
        self.cause == Cause::Full
    }

    pub fn is_read_only(&self) -> bool {
        self.cause == Cause::ReadOnly
    }

    pub(super) fn new(path: &Path, cause: Cause) -> Self {
        Self { path: path.to_owned(), cause }
    }

    pub(super) fn from_io(path: &Path, error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::StorageFull => Self::new(path, Cause::Full),
            _ => Self::new(path, Cause::Unreachable(error.into())),
        }
    }

    pub(super) fn from_sqlite(path: &Path, error: &rusqlite::Error) -> Self {
        let number = error.sqlite_error().map(|it| format!(" {}", it.extended_code));
        let detail = Phrase::new(
            format!("SQLite のエラー{}", number.unwrap_or_default()),
            error.to_string(),
        );
        let is_shm_full = error.sqlite_extended_error_code() == Some(ffi::SQLITE_IOERR_SHMSIZE);
        let cause = match error.sqlite_error_code() {
            _ if is_shm_full => Cause::Full,
            Some(ErrorCode::DiskFull) => Cause::Full,
            Some(ErrorCode::ReadOnly) => Cause::ReadOnly,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Cause::Locked,
            Some(ErrorCode::DatabaseCorrupt) => Cause::Corrupt,
            Some(ErrorCode::NotADatabase) => Cause::Foreign,
            Some(ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => Cause::Unreachable(detail),
            _ => Cause::Other(detail),
        };
        Self::new(path, cause)
    }
}

/// The error for a stored value that is invalid, although SQLite finds no fault.
pub(super) fn damaged() -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(ffi::Error::new(ffi::SQLITE_CORRUPT), None)
}
