//! The kinds of field in a checkpoint, all little-endian.

use std::io::{self, Read, Take, Write};

use hypercover_graph::{BitSet, Digest};

use super::error::CheckpointError;

pub(super) const CUT_SHORT: CheckpointError = CheckpointError::Damaged("it is cut short");

pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn number(&mut self, number: u64) {
        self.0.extend(number.to_le_bytes());
    }

    pub fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.0.extend(text.as_bytes());
    }

    pub fn digest(&mut self, digest: Digest) {
        self.0.extend(digest.0);
    }

    pub fn bits(&mut self, bits: &BitSet) {
        self.number(bits.len() as u64);
        bits.words().iter().for_each(|&word| self.number(word));
    }
}

pub(super) struct Reader<R>(pub Take<R>);

impl<R: Read> Reader<R> {
    fn take(&mut self, count: u64) -> Result<Vec<u8>, CheckpointError> {
        let mut bytes = Vec::new();
        (&mut self.0).take(count).read_to_end(&mut bytes)?;
        if bytes.len() as u64 == count { Ok(bytes) } else { Err(CUT_SHORT) }
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], CheckpointError> {
        Ok(self.take(N as u64)?.as_chunks().0[0])
    }

    pub fn number(&mut self) -> Result<u64, CheckpointError> {
        self.array().map(u64::from_le_bytes)
    }

    pub fn digest(&mut self) -> Result<Digest, CheckpointError> {
        self.array().map(Digest)
    }

    pub fn text(&mut self) -> Result<String, CheckpointError> {
        let count = self.number()?;
        Ok(String::from_utf8_lossy(&self.take(count)?).into_owned())
    }

    pub fn bits(&mut self) -> Result<BitSet, CheckpointError> {
        let len = self.number()?;
        let bytes = self.take(len.div_ceil(64) * 8)?;
        let words = bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes);
        Ok(BitSet::from_words(len as usize, words.collect()))
    }
}

/// Keeps the checksum of what is written through it.
pub(super) struct Summing<W>(pub W, pub crc32fast::Hasher);

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|&count| self.1.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
