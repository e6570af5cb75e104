//! An open file's bytes, and checksums that tell whether the file was only appended to.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use flate2::Crc;

use super::seen_files::{Prefix, Resume};
use crate::telegram::unpack::{Input, SMALL_FILE};

/// The checksum of a large file covers this many samples, evenly spaced from its first byte to its last.
const SAMPLES: u64 = 64;
const SAMPLE_BYTES: u64 = 4096;
/// An append to a tar overwrites the zeros at its end, which are never longer than this.
const MAX_TAR_PADDING: u64 = 32 << 10;

/// A file up to the size that it had when it was opened.
pub enum FileContent {
    Small(Vec<u8>),
    Large { file: File, size: u64 },
}

impl FileContent {
    pub fn read(mut file: File, size: u64) -> io::Result<Self> {
        if size > SMALL_FILE {
            return Ok(Self::Large { file, size });
        }
        let mut bytes = Vec::with_capacity(size as usize);
        file.rewind()?;
        file.take(size).read_to_end(&mut bytes)?;
        Ok(Self::Small(bytes))
    }

    pub fn size(&self) -> u64 {
        match self {
            Self::Small(bytes) => bytes.len() as u64,
            Self::Large { size, .. } => *size,
        }
    }

    /// The checksum of the first `length` bytes. For a large file, only samples are read.
    pub fn checksum(&self, length: u64) -> io::Result<u32> {
        let mut crc = Crc::new();
        let mut add = |start: u64, count: u64| match self {
            Self::Small(bytes) => {
                crc.update(&bytes[start as usize..(start + count) as usize]);
                io::Result::Ok(())
            }
            Self::Large { file, .. } => {
                let (mut file, mut bytes) = (file, Vec::with_capacity(count as usize));
                file.seek(SeekFrom::Start(start))?;
                file.take(count).read_to_end(&mut bytes).map(|_| crc.update(&bytes))
            }
        };
        if length <= SMALL_FILE {
            add(0, length)?;
        } else {
            let start_of = |sample| (length - SAMPLE_BYTES) * sample / (SAMPLES - 1);
            (0..SAMPLES).try_for_each(|sample| add(start_of(sample), SAMPLE_BYTES))?;
            crc.update(&length.to_le_bytes());
        }
        Ok(crc.sum())
    }

    /// The part of the file that an append leaves as it is.
    pub fn prefix(&self) -> io::Result<Prefix> {
        let length = match self {
            Self::Small(bytes) => {
                bytes.iter().rposition(|byte| *byte != 0).map_or(0, |at| at as u64 + 1)
            }
            Self::Large { size, .. } => size - MAX_TAR_PADDING,
        };
        Ok(Prefix { length, sum: self.checksum(length)? })
    }

    pub fn starts_with(&self, prefix: Prefix) -> io::Result<bool> {
        Ok(prefix.length <= self.size() && self.checksum(prefix.length)? == prefix.sum)
    }

    pub fn can_resume(&self, resume: &Resume) -> io::Result<bool> {
        Ok(resume.position.offset <= self.size() && self.starts_with(resume.prefix)?)
    }

    /// The bytes from an offset on.
    pub fn into_input(self, offset: u64) -> io::Result<Input> {
        match self {
            Self::Small(mut bytes) => {
                bytes.drain(..bytes.len().min(offset as usize));
                Ok(Input::Bytes(bytes))
            }
            Self::Large { mut file, size } => {
                file.seek(SeekFrom::Start(offset))?;
                Ok(Input::Stream(Box::new(file.take(size.saturating_sub(offset)))))
            }
        }
    }
}
