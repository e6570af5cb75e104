//! A stream with as much look-ahead as its reader asks for.

use std::io::{self, BufRead, Read};

use super::{Input, damaged};
use crate::telegram::Error;

/// The least that is read at a time.
pub const CHUNK: usize = 64 << 10;
/// How many consumed bytes are kept for [`Window::rewind_to`].
const LOOK_BACK: usize = 1 << 20;

pub struct Window<'a> {
    buffer: Vec<u8>,
    /// How much of the buffer has been consumed.
    consumed: usize,
    /// The stream's offset of the first byte that has not been consumed.
    offset: u64,
    /// `None` once the stream has ended or failed.
    source: Option<Box<dyn Read + 'a>>,
    /// The compression format that `source` unpacks, to name in an error.
    format: Option<&'static str>,
    /// Why the stream ended early. The bytes before the failure can still be read.
    failure: Option<Error>,
}

impl<'a> Window<'a> {
    pub fn of(input: Input, offset: u64) -> Self {
        let (buffer, source) = match input {
            Input::Bytes(bytes) => (bytes, None),
            Input::Stream(stream) => (Vec::new(), Some(stream as Box<dyn Read>)),
        };
        Self { buffer, consumed: 0, offset, source, format: None, failure: None }
    }

    pub fn unpacking(format: &'static str, source: impl Read + 'a) -> Self {
        let empty = Self::of(Input::Bytes(Vec::new()), 0);
        Self { source: Some(Box::new(source)), format: Some(format), ..empty }
    }

    /// The bytes ahead: at least `wanted`, unless the stream ends sooner.
    pub fn fill(&mut self, wanted: usize) -> &[u8] {
        let missing = wanted.saturating_sub(self.ahead().len());
        if missing > 0
            && let Some(source) = &mut self.source
        {
            let needless = self.consumed.saturating_sub(LOOK_BACK);
            if needless > self.buffer.len() / 2 {
                self.buffer.drain(..needless);
                self.consumed -= needless;
                self.buffer.shrink_to(2 * (wanted.max(CHUNK) + LOOK_BACK));
            }
            let count = missing.max(CHUNK);
            self.buffer.reserve_exact(count);
            match source.take(count as u64).read_to_end(&mut self.buffer) {
                Ok(read) if read == count => {}
                Ok(_) => self.source = None,
                Err(error) => self.fail(match self.format {
                    Some(format) => damaged(format, &error),
                    None => Error::Io(error),
                }),
            }
        }
        self.ahead()
    }

    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    /// Whether nothing follows the bytes ahead.
    pub fn is_at_end(&self) -> bool {
        self.source.is_none()
    }

    pub fn is_unpacking(&self) -> bool {
        self.format.is_some()
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Consumes `count` bytes. False if the stream ends sooner.
    pub fn skip(&mut self, mut count: u64) -> bool {
        while count > 0 && !self.fill(1).is_empty() {
            let step = count.min(self.ahead().len() as u64);
            self.consume(step as usize);
            count -= step;
        }
        count == 0
    }

    pub fn skip_zeros(&mut self) {
        while let count @ 1.. = self.fill(1).iter().take_while(|byte| **byte == 0).count() {
            self.consume(count);
        }
    }

    /// Goes back to an earlier offset, or as far towards that offset as bytes are kept.
    pub fn rewind_to(&mut self, offset: u64) {
        let count = self.offset.saturating_sub(offset).min(self.consumed.min(LOOK_BACK) as u64);
        self.consumed -= count as usize;
        self.offset -= count;
    }

    /// Consumes bytes up to the first place that `find` accepts. False if the stream ends first.
    /// `find` must be able to decide on a place from the `needed` bytes that start there.
    pub fn skip_to(&mut self, needed: usize, find: impl Fn(&[u8]) -> Option<usize>) -> bool {
        loop {
            let bytes = self.fill(CHUNK + needed);
            let (found, available) = (find(bytes), bytes.len());
            if found.is_some() || self.is_at_end() {
                self.consume(found.unwrap_or(available));
                return found.is_some();
            }
            self.consume(available - needed);
        }
    }

    /// Ends the stream. The first failure is the one that is reported.
    pub fn fail(&mut self, error: Error) {
        self.source = None;
        self.failure.get_or_insert(error);
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }
}

impl Read for Window<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill(1).read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Window<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.fill(1))
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
        self.offset += count as u64;
    }
}
