//! The kinds of field in a checkpoint, all little-endian.

use hypercover_graph::{BitSet, Digest};

use super::error::CheckpointError;

pub(super) const CUT_SHORT: CheckpointError = CheckpointError::Damaged("it is cut short");

pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn number(&mut self, number: u64) {
        self.0.extend(number.to_le_bytes());
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.0.extend(bytes);
    }

    pub fn digest(&mut self, digest: Digest) {
        self.0.extend(digest.0);
    }

    pub fn bits(&mut self, bits: &BitSet) {
        self.number(bits.len() as u64);
        bits.words().iter().for_each(|&word| self.number(word));
    }
}

pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: u64) -> Result<&'a [u8], CheckpointError> {
        self.0.split_off(..usize::try_from(count).map_err(|_| CUT_SHORT)?).ok_or(CUT_SHORT)
    }

    pub fn number(&mut self) -> Result<u64, CheckpointError> {
        Ok(u64::from_le_bytes(self.take(8)?.as_chunks().0[0]))
    }

    pub fn bytes(&mut self) -> Result<&'a [u8], CheckpointError> {
        let count = self.number()?;
        self.take(count)
    }

    pub fn digest(&mut self) -> Result<Digest, CheckpointError> {
        Ok(Digest(self.take(size_of::<Digest>() as u64)?.as_chunks().0[0]))
    }

    pub fn text(&mut self) -> Result<String, CheckpointError> {
        Ok(String::from_utf8_lossy(self.bytes()?).into_owned())
    }

    pub fn bits(&mut self) -> Result<BitSet, CheckpointError> {
        let len = self.number()?;
        let words = self.take(len.div_ceil(64) * 8)?.as_chunks().0;
        Ok(BitSet::from_words(
            len as usize,
            words.iter().copied().map(u64::from_le_bytes).collect(),
        ))
    }
}
