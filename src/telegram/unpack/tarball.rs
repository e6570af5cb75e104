//! Reads the members of a tar, and continues after empty blocks and damage.

use std::io::{self, BufRead, Read};

use tar::{Archive, EntryType, Header};

use super::window::Window;
use super::{Flow, Halt, Piece, Position, Unpacker, member_name};
use crate::telegram::Error;
use crate::telegram::limits::{Limit, MAX_DOCUMENT_BYTES};

pub const BLOCK: usize = 512;
const EMPTY_BLOCK: [u8; BLOCK] = [0; BLOCK];
/// The `tar` crate reads a long name into memory, whatever length its header claims.
const MAX_HEADER_BYTES: u64 = 1 << 20;

/// Whether the bytes start with a tar's header, or with an empty block.
pub fn is_tar(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(|block| *block == EMPTY_BLOCK || is_header(block))
}

fn is_header(block: &[u8; BLOCK]) -> bool {
    let header = Header::from_byte_slice(block);
    header.cksum().is_ok_and(|sum| {
        let mut expected = header.clone();
        expected.set_cksum();
        expected.cksum().is_ok_and(|expected| sum == expected)
    })
}

/// Consumes blocks up to the next header, or to the end.
pub fn skip_to_header(window: &mut Window) {
    while window.fill(BLOCK).first_chunk().is_some_and(|block| !is_header(block)) {
        window.consume(BLOCK);
    }
}

/// A member's name (`None` if the member is skipped) and the size of its content.
struct Member {
    name: Option<String>,
    size: u64,
}

/// Consumes a member's headers.
fn read_headers(window: &mut Window) -> io::Result<Member> {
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
                    window.skip(window.offset().next_multiple_of(BLOCK as u64) - window.offset());
                    skip_to_header(window);
                    let error = Error::Container { format: "tar" };
                    let is_unfinished = window.fill(BLOCK).len() < BLOCK && !self.is_nested;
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
        let content = match name.is_some() && size <= MAX_DOCUMENT_BYTES as u64 {
            true => window.fill(size as usize).get(..size as usize).map(<[u8]>::to_vec),
            false => None,
        };
        if !window.skip(size.checked_next_multiple_of(BLOCK as u64).unwrap_or(u64::MAX)) {
            return Ok(false);
        }
        if let Some(name) = name {
            let content = content.ok_or(Error::Limit(Limit::DocumentSize));
            self.read_member(format!("{tar_name}{name}"), content)?;
        }
        Ok(true)
    }
}
