//! What the readers refuse. The largest real telegram, the nationwide summary, is about 5 MB.

use crate::lang::{Phrase, phrase};

const MIB: usize = 1 << 20;

/// One telegram, or one member of an archive.
pub const MAX_DOCUMENT_BYTES: usize = 32 * MIB;
/// Everything that one gzip or zip unpacks to.
pub const MAX_UNPACKED_BYTES: usize = 1024 * MIB;
/// Members and documents in one gzip or zip.
pub const MAX_ENTRIES: usize = 100_000;
/// Archives inside archives; a tar.gz is one.
pub const MAX_CONTAINER_DEPTH: usize = 3;
/// XML elements, or JSON objects and arrays, inside one another.
pub const MAX_NESTING: usize = 64;
/// XML elements or JSON values in one document; a JSON object or array counts as three.
pub const MAX_NODES: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    ZipSize,
    DocumentSize,
    UnpackedSize,
    Entries,
    ContainerDepth,
    Nesting,
    Nodes,
}

impl Limit {
    pub(super) fn phrase(self) -> Phrase {
        let (limit, ja, en) = match self {
            Self::ZipSize => (
                crate::file::MAX_BYTES / MIB,
                "MiB（1つの zip）を超えています。分割するか展開してください",
                "MiB for one zip; split or unpack it",
            ),
            Self::DocumentSize => (
                MAX_DOCUMENT_BYTES / MIB,
                "MiB（1電文、または圧縮された1ファイル）を超えています",
                "MiB for one telegram or packed file",
            ),
            Self::UnpackedSize => (
                MAX_UNPACKED_BYTES / MIB,
                "MiB（展開後）を超えています。先に展開してください",
                "MiB unpacked; unpack it first",
            ),
            Self::Entries => (
                MAX_ENTRIES,
                "件（1つの圧縮ファイル）を超えています。分割してください",
                "entries in one compressed file; split it",
            ),
            Self::ContainerDepth => (
                MAX_CONTAINER_DEPTH,
                "重の圧縮を超えています。先に展開してください",
                "nested archives; unpack it first",
            ),
            Self::Nesting => (MAX_NESTING, "段の入れ子を超えています", "levels of nesting"),
            Self::Nodes => (MAX_NODES, "要素（1電文）を超えています", "elements in one telegram"),
        };
        phrase!("上限の {limit} {ja}", "over the limit of {limit} {en}")
    }
}
