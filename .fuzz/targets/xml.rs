//! JMA's XML, in any encoding.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hinomi_fuzz::decode_and_read_back(bytes));
