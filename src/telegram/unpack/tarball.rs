//! Reads the members of a tar, and continues after empty blocks and damage.

use std::io::{self, BufRead, Read};

use memchr::memmem;
use tar::{Archive, EntryType, Header};

use super::split::{self, Form};
use super::window::Window;
use super::{Flow, Halt, Piece, Position, Unpacker, member_name};
use crate::telegram::limits::{Limit, MAX_DOCUMENT_BYTES};
use crate::telegram::{Error, encoding};

pub const BLOCK: usize = 512;
pub const EMPTY_BLOCK: [u8; BLOCK] = [0; BLOCK];
/// Where a header has the word `ustar`.
const MAGIC_OFFSET: usize = 257;
/// The `tar` crate reads a long name into memory, whatever length its header claims.
const MAX_HEADER_BYTES: u64 = 1 << 20;

/// Whether the bytes start with a tar's header.
pub fn is_tar(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(is_header)
}

/// Also true if the first header was cut short, so that another header follows it at once.
pub fn starts_tar(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(2 * BLOCK)];
    is_tar(head) || (split::opening(head).0 == Form::Other && find_header(head).is_some())
}

fn is_header(block: &[u8; BLOCK]) -> bool {
    let header = Header::from_byte_slice(block);
    header.cksum().is_ok_and(|sum| {
        let mut expected = header.clone();
        expected.set_cksum();
        expected.cksum().is_ok_and(|expected| sum == expected)
    })
}

/// The first header at any offset. After a write that was cut short, headers are no longer aligned.
fn find_header(bytes: &[u8]) -> Option<usize> {
    let mut starts =
        memmem::find_iter(bytes, b"ustar").filter_map(|at| at.checked_sub(MAGIC_OFFSET));
    starts.find(|at| bytes[*at..].first_chunk().is_some_and(is_header))
}

/// Consumes bytes up to the next header. False if the tar ends first.
pub fn skip_to_header(window: &mut Window) -> bool {
    window.skip_to(BLOCK, find_header)
}

/// Whether a document has zeros where its end should be. Zeros after the end are padding.
fn ends_unwritten(content: &[u8]) -> bool {
    if !content.ends_with(&[0]) {
        return false;
    }
    let is_closed = || {
        // Without its zeros, UTF-16 ends as UTF-8 does.
        let mut tail: Vec<u8> =
            content.iter().rev().filter(|it| **it != 0).take(64).copied().collect();
        tail.reverse();
        memmem::find(&tail, b"Report>").is_some()
            || matches!(tail.trim_ascii_end(), [.., b'}' | b']'])
    };
    match split::opening(content).0 {
        // These end with a few zeros of their own.
        Form::Gzip | Form::Zip => content.ends_with(&[0; 8]),
        Form::Other if content[0] != 0 && !encoding::is_utf_16(content) => false,
        _ => !is_closed(),
    }
}

/// A member's name (`None` if the member is skipped) and the size of its content.
struct Member {
    name: Option<String>,
    size: u64,
}

/// Consumes a member's headers.
fn read_headers(window: &mut Window) -> io::Result<Member> {
    if !is_tar(window.fill(BLOCK)) {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let mut archive = Archive::new(window.take(MAX_HEADER_BYTES));
    let entry = archive.entries()?.next().ok_or(io::ErrorKind::InvalidData)??;
    let (name, size) = (member_name(&entry.path_bytes()), entry.size());
    Ok(match entry.header().entry_type() {
        EntryType::Regular | EntryType::Continuous => Member { name, size },
        // The size of a sparse file counts its holes, which are not in the tar.
        EntryType::GNUSparse => Member { name, size: entry.header().entry_size()? },
        _ => Member { name: None, size },
    })
}

impl Unpacker {
    pub(super) fn read_tar(&mut self, name: &str, window: &mut Window) -> Flow {
        // A tar.gz counts as one archive.
        match window.is_unpacking() {
            true => self.read_tar_members(name, window),
            false => self.descend(name, |unpacker| unpacker.read_tar_members(name, window)),
        }
    }

    fn read_tar_members(&mut self, name: &str, window: &mut Window) -> Flow {
        loop {
            let start = window.offset();
            let bytes = window.fill(BLOCK);
            match bytes.first_chunk() {
                Some(&EMPTY_BLOCK) => {
                    window.consume(BLOCK);
                    continue;
                }
                Some(_) => {}
                None if bytes.iter().all(|byte| *byte == 0) => return Ok(()),
                None => break,
            }
            match read_headers(window) {
                Ok(member) => {
                    if !self.read_content(name, member, window)? {
                        break;
                    }
                }
                Err(_) if window.fill(BLOCK).len() < BLOCK => break,
                Err(_) => {
                    window.rewind_to(start + 1);
                    let is_unfinished = !skip_to_header(window) && !self.is_nested;
                    let error = Error::Container { format: "tar" };
                    let name = format!("{name}:@{start}");
                    self.send(Piece { name, content: Err(error), is_unfinished })?;
                    // An append may yet overwrite what looks damaged at the end.
                    if is_unfinished {
                        return Ok(());
                    }
                }
            }
            let next = Position { offset: window.offset(), line: None, is_in_tar: true };
            self.end_entry(window.offset() - start, Some(next))?;
        }
        window.fail(Error::CutOff);
        Ok(())
    }

    /// False if the tar ends within the member.
    fn read_content(
        &mut self,
        tar_name: &str,
        Member { name, size }: Member,
        window: &mut Window,
    ) -> Result<bool, Halt> {
        let mut length = size.checked_next_multiple_of(BLOCK as u64).unwrap_or(u64::MAX);
        let mut content = Err(Error::Limit(Limit::DocumentSize));
        if name.is_some() && size <= MAX_DOCUMENT_BYTES as u64 {
            let reach = length as usize + BLOCK - 1;
            let bytes = window.fill(reach);
            let bytes = &bytes[..reach.min(bytes.len())];
            // A header inside a member that is not itself an archive: the member's write was cut short.
            let own = bytes.get(..size as usize);
            let is_whole_tar = is_tar(bytes) && own.is_none_or(|it| it.ends_with(&EMPTY_BLOCK));
            let is_archive = is_whole_tar || split::opening(bytes).0 == Form::Zip;
            length = find_header(bytes).filter(|_| !is_archive).map_or(length, |at| at as u64);
            content = Ok(bytes[..bytes.len().min(size.min(length) as usize)].to_vec());
        }
        if !window.skip(length) {
            return Ok(false);
        }
        // The writer has reserved the space, or is writing over the empty blocks at the tar's end.
        if content.as_deref().is_ok_and(ends_unwritten) {
            window.skip_zeros();
            if window.fill(1).is_empty() {
                return Ok(false);
            }
        }
        if let Some(name) = name {
            self.read_member(format!("{tar_name}{name}"), content)?;
        }
        Ok(true)
    }
}
