//! A tar stream, member by member. The `tar` crate's own iterator borrows its archive and cannot
//! cross threads, so this takes only the headers from it.

use std::io::{self, Read};

use tar::{EntryType, Header, PaxExtensions};

use super::{Budget, Member, damaged, member_name};
use crate::telegram::Error;
use crate::telegram::limits::{Limit, MAX_DOCUMENT_BYTES};

pub const BLOCK: usize = 512;

pub fn is_tar(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(has_valid_checksum)
}

fn has_valid_checksum(block: &[u8; BLOCK]) -> bool {
    let header = Header::from_byte_slice(block);
    let mut expected = header.clone();
    expected.set_cksum();
    header.cksum().is_ok_and(|sum| expected.cksum().is_ok_and(|expected| sum == expected))
}

pub struct Tarball {
    /// `None` after the end, or after damage: there is no finding the next header.
    stream: Option<Box<dyn Read + Send>>,
    /// From an extension header, for the member that follows it.
    long_name: Option<Vec<u8>>,
}

impl Tarball {
    pub fn new(stream: Box<dyn Read + Send>) -> Self {
        Self { stream: Some(stream), long_name: None }
    }

    pub(super) fn next(&mut self, budget: &mut Budget) -> Option<Member> {
        let mut stream = self.stream.take()?;
        match self.read_member(&mut stream, budget) {
            Ok(member) => member.inspect(|_| self.stream = Some(stream)),
            Err(error) => Some(Some((String::new(), Err(damaged("tar", &error))))),
        }
    }

    fn read_member(
        &mut self,
        stream: &mut impl Read,
        budget: &mut Budget,
    ) -> io::Result<Option<Member>> {
        let mut block = [0; BLOCK];
        stream.read_exact(&mut block)?;
        if block == [0; BLOCK] {
            // Reading on through the padding makes gzip verify its checksum.
            io::copy(&mut stream.take(MAX_DOCUMENT_BYTES as u64), &mut io::sink())
                .map(|padding| budget.bytes += padding)?;
            return Ok(None);
        }
        if !has_valid_checksum(&block) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let header = Header::from_byte_slice(&block);
        let size = header.entry_size()?;
        budget.bytes = budget.bytes.saturating_add(size);
        if budget.exceeded().is_some() {
            return Ok(None);
        }
        let content = if size > MAX_DOCUMENT_BYTES as u64 {
            skip(stream, size)?;
            Err(Error::Limit(Limit::DocumentSize))
        } else {
            let mut content = vec![0; size as usize];
            stream.read_exact(&mut content)?;
            Ok(content)
        };
        skip(stream, size.next_multiple_of(BLOCK as u64) - size)?;

        let long_name = self.long_name.take();
        match (header.entry_type(), content) {
            (EntryType::GNULongName, Ok(name)) => {
                self.long_name = name.split(|&byte| byte == 0).next().map(<[u8]>::to_vec);
            }
            (EntryType::XHeader, Ok(records)) => {
                let mut records = PaxExtensions::new(&records).map_while(Result::ok);
                let path = records.find(|record| record.key_bytes() == b"path");
                self.long_name = path.map(|record| record.value_bytes().to_vec());
            }
            (EntryType::Regular | EntryType::Continuous, content) => {
                let name = member_name(long_name.as_deref().unwrap_or(&header.path_bytes()));
                return Ok(Some(name.map(|name| (name, content))));
            }
            _ => {}
        }
        Ok(Some(None))
    }
}

fn skip(stream: &mut impl Read, bytes: u64) -> io::Result<()> {
    match io::copy(&mut stream.take(bytes), &mut io::sink())? {
        skipped if skipped == bytes => Ok(()),
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}
