//! gzip, zip and tar: every file yields something, within the limits.
#![no_main]

use std::io::Read;

use flate2::Compression;
use flate2::read::GzEncoder;
use hinomi::internals::telegram::limits::{MAX_DOCUMENT_BYTES, MAX_ENTRIES};
use hinomi::internals::telegram::unpack;

fn check(file: Vec<u8>) {
    let mut pieces = 0;
    for piece in unpack("f", file) {
        pieces += 1;
        assert!(piece.content.map_or(0, |content| content.len()) <= MAX_DOCUMENT_BYTES);
    }
    assert!((1..=MAX_ENTRIES + 1).contains(&pieces));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(bytes.to_vec());
    // Mutations rarely survive gzip's checksum, so what lies inside it is reached this way.
    let mut packed = Vec::new();
    GzEncoder::new(bytes, Compression::none()).read_to_end(&mut packed).expect("it is in memory");
    check(packed);
});
