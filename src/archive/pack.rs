//! Compression with zstd: of a document by itself, or as a patch on a similar document.

use std::cell::RefCell;

use zstd::bulk::{Compressor, Decompressor};
use zstd::zstd_safe::{self, CCtx, CParameter, DCtx};

use super::error::damaged;

thread_local! {
    // Setting up a context takes longer than compressing a small telegram.
    static COMPRESSOR: RefCell<Compressor<'static>> = RefCell::default();
    static DECOMPRESSOR: RefCell<Decompressor<'static>> = RefCell::default();
}

pub fn pack(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut packed = COMPRESSOR.with_borrow_mut(|zstd| {
        zstd.include_checksum(true)?;
        zstd.compress(bytes)
    })?;
    // The buffer was allocated for the worst case, which is the size of the input.
    packed.shrink_to_fit();
    Ok(packed)
}

pub fn unpack(packed: &[u8]) -> rusqlite::Result<Vec<u8>> {
    let (packed, size) = frame(packed)?;
    DECOMPRESSOR.with_borrow_mut(|zstd| zstd.decompress(packed, size)).map_err(|_| damaged())
}

/// Makes a patch, and verifies that applying it gives `bytes`.
pub fn patch(base: &[u8], bytes: &[u8]) -> rusqlite::Result<Vec<u8>> {
    let failed = |why: &str| rusqlite::Error::ToSqlConversionFailure(format!("zstd: {why}").into());
    let by_code = |code| failed(zstd_safe::get_error_name(code));
    let window = (base.len() + bytes.len()).next_power_of_two().ilog2().clamp(10, 28);
    let mut zstd = CCtx::try_create().ok_or_else(|| failed("out of memory"))?;
    for parameter in [
        CParameter::WindowLog(window),
        // A summary repeats itself so much that a short match says nothing of where the long one is.
        CParameter::EnableLongDistanceMatching(true),
        CParameter::LdmMinMatch(512),
        CParameter::LdmHashRateLog(8),
        CParameter::ChecksumFlag(true),
    ] {
        zstd.set_parameter(parameter).map_err(by_code)?;
    }
    zstd.ref_prefix(base).map_err(by_code)?;
    let mut patch = Vec::with_capacity(zstd_safe::compress_bound(bytes.len()));
    zstd.compress2(&mut patch, bytes).map_err(by_code)?;
    patch.shrink_to_fit();
    let is_right = apply(base, &patch).is_ok_and(|applied| applied == bytes);
    if is_right { Ok(patch) } else { Err(failed("a patch does not give its bytes back")) }
}

pub fn apply(base: &[u8], patch: &[u8]) -> rusqlite::Result<Vec<u8>> {
    let (patch, size) = frame(patch)?;
    let mut bytes = Vec::with_capacity(size);
    let mut zstd = DCtx::create();
    zstd.ref_prefix(base)
        .and_then(|_| zstd.decompress(&mut bytes, patch))
        .map_err(|_| damaged())?;
    Ok(bytes)
}

/// Pads a blob so that its row fills an SQLite page, and shares no page with another row.
/// SQLite keeps on the row's own page what is left over after whole overflow pages.
pub fn fill_page(packed: &mut Vec<u8>) {
    const OVERFLOW_PAGE: usize = 4092;
    const FULL: usize = 4030;
    packed.resize(packed.len().saturating_sub(FULL).next_multiple_of(OVERFLOW_PAGE) + FULL, 0);
}

/// The zstd frame without its padding, and the unpacked size.
fn frame(packed: &[u8]) -> rusqlite::Result<(&[u8], usize)> {
    let end = zstd_safe::find_frame_compressed_size(packed).map_err(|_| damaged())?;
    let size = zstd_safe::get_frame_content_size(packed).map_err(|_| damaged())?;
    let size = size.filter(|size| *size <= crate::file::MAX_BYTES as u64).map(|size| size as usize);
    packed.get(..end).zip(size).ok_or_else(damaged)
}
