//! gzip and zip, wherever in a stream they begin.

use std::io::{self, BufRead, Cursor, Read};

use flate2::bufread::GzDecoder;
use memchr::memmem;
use zip::ZipArchive;

use super::split::{self, GZIP};
use super::window::Window;
use super::{Flow, Halt, Piece, Unpacker, damaged, member_name};
use crate::file::{self, read_up_to};
use crate::telegram::Error;
use crate::telegram::limits::{
    Limit, MAX_CONTAINER_DEPTH, MAX_DOCUMENT_BYTES, MAX_ENTRIES, MAX_UNPACKED_BYTES,
};

/// Every Word, Excel and PowerPoint file is a zip with this member.
const OFFICE_MEMBER: &str = "[Content_Types].xml";
/// Enough of a gzip member's end to see whether a document ends there.
const TAIL_BYTES: usize = 32;
/// Enough of a gzip member's beginning to unpack its first bytes.
const PROBE_BYTES: usize = 1024;

impl Unpacker {
    /// Consumes gzip members until one ends at a document's end. False if reading cannot continue.
    pub(super) fn read_gzip(&mut self, name: &str, window: &mut Window) -> Result<bool, Halt> {
        let (mut is_whole, mut last_start) = (false, window.offset());
        self.descend(name, |unpacker| {
            let decoder = Some(GzDecoder::new(&mut *window));
            let (is_whole, last_start) = (&mut is_whole, &mut last_start);
            let mut members = GzipMembers { decoder, tail: Vec::new(), is_whole, last_start }
                .take(MAX_UNPACKED_BYTES as u64 + 1);
            let was_nested = std::mem::replace(&mut unpacker.is_nested, true);
            let flow = unpacker.read(name, &mut Window::unpacking("gzip", &mut members));
            unpacker.is_nested = was_nested;
            if members.limit() == 0 { Err(Halt::OverLimit(Limit::UnpackedSize)) } else { flow }
        })?;
        if is_whole || self.depth == MAX_CONTAINER_DEPTH {
            return Ok(is_whole);
        }
        // The decoder of a member that was cut short reads on into the members after that one.
        window.rewind_to(last_start + 1);
        window.skip(u64::from(window.offset() == last_start));
        Ok(window.skip_to(PROBE_BYTES, find_gzip))
    }

    /// Consumes one zip. False if reading cannot continue.
    pub(super) fn read_zip(&mut self, name: &str, window: &mut Window) -> Result<bool, Halt> {
        let mut archive = match take_zip(window).and_then(open_zip) {
            Ok(archive) => archive,
            Err(error) => {
                window.fail(error);
                return Ok(false);
            }
        };
        if archive.index_for_name(OFFICE_MEMBER).is_some() {
            let error = Err(Error::NoTelegrams);
            return self.send(Piece::new(name.to_owned(), error)).map(|()| true);
        }
        let read_members = |unpacker: &mut Self| {
            (0..archive.len()).try_for_each(|it| unpacker.read_zip_member(name, &mut archive, it))
        };
        self.descend(name, read_members).map(|()| true)
    }

    fn read_zip_member(&mut self, zip_name: &str, archive: &mut Zip, index: usize) -> Flow {
        let name = match archive.by_index_data(index) {
            Ok(entry) => member_name(entry.name_raw()).filter(|_| !entry.is_symlink()),
            Err(_) => Some(format!(":{index}")),
        };
        let Some(name) = name else { return self.count(0) };
        let member = archive.by_index(index).map_err(io::Error::from);
        let content = match member.and_then(|it| read_up_to(it, 0, MAX_DOCUMENT_BYTES)) {
            Ok(content) => content.ok_or(Error::Limit(Limit::DocumentSize)),
            Err(error) => Err(damaged("zip", &error)),
        };
        self.count(match &content {
            Ok(bytes) => bytes.len() as u64,
            Err(Error::Limit(_)) => MAX_DOCUMENT_BYTES as u64,
            Err(_) => 0,
        })?;
        self.read_member(format!("{zip_name}{name}"), content)
    }
}

/// Reads consecutive gzip members as one stream, since some compressors split a document anywhere.
/// The stream stops after a member that ends a document, so that reading can resume there later.
struct GzipMembers<'a, 'w> {
    decoder: Option<GzDecoder<&'a mut Window<'w>>>,
    /// The last bytes that were unpacked.
    tail: Vec<u8>,
    /// Set once the last member has ended with the right checksum.
    is_whole: &'a mut bool,
    /// The offset of the member that is being read.
    last_start: &'a mut u64,
}

impl Read for GzipMembers<'_, '_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(mut decoder) = self.decoder.take() {
            let count = decoder.read(out)?;
            if count > 0 || out.is_empty() {
                self.tail.extend(&out[count.saturating_sub(TAIL_BYTES)..count]);
                self.tail.drain(..self.tail.len().saturating_sub(TAIL_BYTES));
                self.decoder = Some(decoder);
                return Ok(count);
            }
            let window = decoder.into_inner();
            if !split::ends_document(&self.tail) && window.fill(GZIP.len()).starts_with(GZIP) {
                *self.last_start = window.offset();
                self.decoder = Some(GzDecoder::new(window));
            } else {
                *self.is_whole = true;
            }
        }
        Ok(0)
    }
}

/// The first gzip member whose beginning unpacks. The magic number alone also occurs by chance.
fn find_gzip(bytes: &[u8]) -> Option<usize> {
    memmem::find_iter(bytes, split::GZIP_MEMBER).find(|at| {
        let probe = &bytes[*at..bytes.len().min(at + PROBE_BYTES)];
        GzDecoder::new(probe).read_exact(&mut [0; 64]).is_ok()
    })
}

type Zip = ZipArchive<Cursor<Vec<u8>>>;

/// A zip's directory comes last, so the zip is read into memory.
fn take_zip(window: &mut Window) -> Result<Vec<u8>, Error> {
    let mut wanted = 1;
    loop {
        let bytes = window.fill(wanted);
        let (length, available) = (zip_length(bytes), bytes.len());
        match length {
            Some(length) => {
                let zip = window.ahead()[..length].to_vec();
                window.consume(length);
                return Ok(zip);
            }
            None if available > file::MAX_BYTES => return Err(Error::Limit(Limit::ZipSize)),
            None if window.is_at_end() => return Err(Error::CutOff),
            None => wanted = (2 * available).min(file::MAX_BYTES + 1),
        }
    }
}

/// The length of the zip at the start of `bytes`. The end records of nested zips are ignored.
fn zip_length(bytes: &[u8]) -> Option<usize> {
    memmem::find_iter(bytes, b"PK\x05\x06").find_map(|at| {
        let record: &[u8; 22] = bytes[at..].first_chunk()?;
        let [_, _, _, size, offset] = *record.as_chunks().0 else { return None };
        let directory_end =
            u64::from(u32::from_le_bytes(size)) + u64::from(u32::from_le_bytes(offset));
        // In a zip64, the locator before this record gives the place of the larger end record.
        let locator = bytes[..at].last_chunk::<20>().filter(|it| it.starts_with(b"PK\x06\x07"));
        let has_own_zip64_record = locator.and_then(|it| it[8..].first_chunk()).is_some_and(|it| {
            let place = usize::try_from(u64::from_le_bytes(*it)).unwrap_or(usize::MAX);
            bytes.get(place..).is_some_and(|rest| rest.starts_with(b"PK\x06\x06"))
        });
        let end = at + record.len() + usize::from(u16::from_le_bytes([record[20], record[21]]));
        ((directory_end == at as u64 || has_own_zip64_record) && end <= bytes.len()).then_some(end)
    })
}

fn open_zip(bytes: Vec<u8>) -> Result<Zip, Error> {
    // The `zip` crate loads the whole directory, and reserves room for as many entries as a zip64
    // record claims. Check both counts first.
    let claims = memmem::find_iter(&bytes, b"PK\x06\x06").filter_map(|at| {
        let record: &[u8; 40] = bytes[at..].first_chunk()?;
        let is_record = record[6..12] == [0; 6];
        is_record.then(|| record.as_chunks().0[3..].iter().map(|n| u64::from_le_bytes(*n)).max())?
    });
    let listed = memmem::find_iter(&bytes, b"PK\x01\x02").count() as u64;
    if claims.chain([listed]).any(|entries| entries > MAX_ENTRIES as u64) {
        return Err(Error::Limit(Limit::Entries));
    }
    ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged("zip", &error.into()))
}
