//! A packed string of bits: a set of vertices or a chromosome.

use serde::{Deserialize, Serialize};

use crate::Vertex;
use crate::simd::Block;

/// A subset of `0..len`. Bits of the last word past `len` are always 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "(usize, Vec<u64>)", into = "(usize, Vec<u64>)")]
pub struct BitSet {
    len: usize,
    words: Vec<u64>,
}

impl BitSet {
    /// The empty subset of `0..len`.
    pub fn new(len: usize) -> Self {
        Self { len, words: vec![0; len.div_ceil(64)] }
    }

    /// All of `0..len`.
    pub fn full(len: usize) -> Self {
        Self::from_words(len, vec![u64::MAX; len.div_ceil(64)])
    }

    /// The subset of `0..len` that holds `members`.
    pub fn with_members(len: usize, members: impl IntoIterator<Item = Vertex>) -> Self {
        let mut set = Self::new(len);
        members.into_iter().for_each(|member| set.insert(member));
        set
    }

    /// The first `len` bits of `words`, lowest first, padded with zeros.
    pub fn from_words(len: usize, words: Vec<u64>) -> Self {
        let mut set = Self { len, words };
        set.resize(len);
        set
    }

    /// The bits in `range`, numbered from its start.
    #[must_use]
    pub fn slice(&self, range: std::ops::Range<usize>) -> Self {
        let word = |index: usize| u128::from(self.words.get(index).copied().unwrap_or(0));
        let window = |index| ((word(index + 1) << 64 | word(index)) >> (range.start % 64)) as u64;
        Self::from_words(
            range.len(),
            (range.start / 64..).take(range.len().div_ceil(64)).map(window).collect(),
        )
    }

    /// Adds the bits of `other` at the end.
    pub fn append(&mut self, other: &Self) {
        let (first, shift) = (self.len / 64, self.len % 64);
        self.words.resize(first + other.words.len() + 1, 0);
        for (index, &word) in (first..).zip(&other.words) {
            self.words[index] |= word << shift;
            self.words[index + 1] = word.unbounded_shr(64 - shift as u32);
        }
        self.resize(self.len + other.len);
    }

    /// The number of bits, set or not.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits at all.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of members.
    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether `bit` is set. Bits past the end read as 0.
    #[inline]
    pub fn contains(&self, bit: Vertex) -> bool {
        self.words.get(bit as usize / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    /// Sets `bit`, which must be below `len`, to `value`.
    #[inline]
    pub fn set(&mut self, bit: Vertex, value: bool) {
        debug_assert!((bit as usize) < self.len);
        let word = &mut self.words[bit as usize / 64];
        *word = *word & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
    }

    /// Adds `bit`.
    #[inline]
    pub fn insert(&mut self, bit: Vertex) {
        self.set(bit, true);
    }

    /// Removes `bit`.
    #[inline]
    pub fn remove(&mut self, bit: Vertex) {
        self.set(bit, false);
    }

    /// Removes `bit`, and tells whether it was set.
    #[inline]
    pub fn take(&mut self, bit: Vertex) -> bool {
        let was_set = self.contains(bit);
        self.remove(bit);
        was_set
    }

    /// Adds the members of the block with this index, which all lie below `len`.
    #[inline(always)]
    pub fn insert_block(&mut self, index: usize, block: Block) {
        self.words[8 * index..].iter_mut().zip(block.0).for_each(|(word, bits)| *word |= bits);
    }

    /// Becomes equal to `other`, in the memory that it has.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.len = other.len;
        self.words.clone_from(&other.words);
    }

    /// Appends one bit.
    #[inline]
    pub fn push(&mut self, value: bool) {
        if self.len.is_multiple_of(64) {
            self.words.push(0);
        }
        self.len += 1;
        self.set(self.len as Vertex - 1, value);
    }

    /// Removes every member and keeps the length.
    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    /// Cuts the string to `len` bits, or pads it with zeros.
    pub fn resize(&mut self, len: usize) {
        self.len = len;
        self.words.resize(len.div_ceil(64), 0);
        if !len.is_multiple_of(64) {
            self.words[len / 64] &= (1 << (len % 64)) - 1;
        }
    }

    /// The bits below `len` that are not members.
    #[must_use]
    pub fn complement(&self) -> Self {
        Self::from_words(self.len, self.words.iter().map(|word| !word).collect())
    }

    /// Combines two sets of one length, word by word.
    #[must_use]
    pub fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let pairs = self.words.iter().zip(&other.words);
        Self::from_words(self.len, pairs.map(|(&a, &b)| operation(a, b)).collect())
    }

    /// Keeps only the members that `words` has too.
    #[inline]
    pub fn intersect(&mut self, words: &[u64]) {
        self.words.iter_mut().zip(words).for_each(|(own, other)| *own &= other);
    }

    /// Removes the members that `words` has.
    #[inline]
    pub fn subtract(&mut self, words: &[u64]) {
        self.words.iter_mut().zip(words).for_each(|(own, other)| *own &= !other);
    }

    /// Adds the members of `words`, which has none beyond its length.
    #[inline]
    pub fn unite(&mut self, words: &[u64]) {
        self.words.iter_mut().zip(words).for_each(|(own, other)| *own |= other);
    }

    /// The number of members that `words` has too.
    #[inline]
    pub fn count_common(&self, words: &[u64]) -> usize {
        self.words.iter().zip(words).map(|(own, other)| (own & other).count_ones() as usize).sum()
    }

    /// The least member.
    #[inline]
    pub fn first(&self) -> Option<Vertex> {
        self.iter().next()
    }

    /// The number of bits in which two sets of one length differ.
    pub fn distance(&self, other: &Self) -> usize {
        let pairs = self.words.iter().zip(&other.words);
        pairs.map(|(a, b)| (a ^ b).count_ones() as usize).sum()
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = Vertex> + '_ {
        ones(&self.words)
    }

    /// The packed bits, lowest first.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }
}

/// The positions of the set bits in `words`, ascending.
#[inline]
pub fn ones(words: &[u64]) -> impl Iterator<Item = Vertex> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros())?;
            rest &= rest - 1;
            Some(index as Vertex * 64 + bit)
        })
    })
}

impl FromIterator<bool> for BitSet {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut set = Self::default();
        bits.into_iter().for_each(|bit| set.push(bit));
        set
    }
}

impl From<BitSet> for (usize, Vec<u64>) {
    fn from(set: BitSet) -> Self {
        (set.len, set.words)
    }
}

impl TryFrom<(usize, Vec<u64>)> for BitSet {
    type Error = &'static str;

    fn try_from((len, words): (usize, Vec<u64>)) -> Result<Self, Self::Error> {
        if words.len() == len.div_ceil(64) {
            Ok(Self::from_words(len, words))
        } else {
            Err("a bit set's length disagrees with its words")
        }
    }
}
