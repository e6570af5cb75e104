//! Archives, headings and telegrams that follow one another: every file yields something, within the limits,
//! and can be read on from any position.
#![no_main]

use std::io::Read;

use flate2::Compression;
use flate2::read::GzEncoder;
use hinomi::internals::telegram::Loss;
use hinomi::internals::telegram::limits::MAX_DOCUMENT_BYTES;
use hinomi::internals::telegram::unpack::{Input, Item, Items, Position, Start};

/// The number of pieces, and the first position that was reached.
fn read(file: &[u8], start: Start, offset: u64) -> (usize, Option<Position>) {
    let (mut pieces, mut first, mut last_offset) = (0, None, offset);
    for item in Items::new("f", Input::Bytes(file[offset as usize..].to_vec()), start) {
        match item {
            Item::Piece(piece) => {
                pieces += 1;
                assert!(piece.content.iter().all(|content| content.len() <= MAX_DOCUMENT_BYTES));
                Loss::of(
                    piece.content.iter().next().map(Vec::as_slice),
                    &piece.name,
                    &Default::default(),
                );
            }
            Item::Reached(position) => {
                assert!((last_offset + 1..=file.len() as u64).contains(&position.offset));
                (first, last_offset) = (first.or(Some(position)), position.offset);
            }
        }
    }
    (pieces, first)
}

fn check(file: &[u8]) {
    let (pieces, first) = read(file, Start::Beginning, 0);
    assert!(pieces > 0);
    if let Some(position) = first {
        read(file, Start::At(position), position.offset);
        let near = Position { offset: file.len() as u64 / 1024 * 512, ..position };
        read(file, Start::Near(near), near.offset);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(bytes);
    // Mutations rarely survive gzip's checksum, so what lies inside it is reached this way.
    let mut packed = Vec::new();
    GzEncoder::new(bytes, Compression::none()).read_to_end(&mut packed).expect("it is in memory");
    check(&packed);
});
