//! DMDATA's JSON, through the splitter of JSON Lines.
#![no_main]

use hinomi::internals::telegram::unpack;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for document in unpack("f", bytes.to_vec()).filter_map(|piece| piece.content.ok()) {
        hinomi_fuzz::decode_and_read_back(&document);
    }
});
