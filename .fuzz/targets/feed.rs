//! JMA's Atom feeds.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = hinomi::internals::sources::parse_feed(bytes);
});
