//! Many small sets of numbers in one array.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use crate::Hasher;

/// Lists of distinct numbers, end to end. They are the rows of a sparse matrix of ones.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sets {
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Default for Sets {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Sets {
    /// How many sets there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The members of all sets, end to end.
    #[inline]
    pub fn entries(&self) -> &[u32] {
        &self.entries
    }

    /// The members of each.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> + ExactSizeIterator + Clone {
        self.starts.windows(2).map(|ends| &self.entries[ends[0] as usize..ends[1] as usize])
    }

    /// Adds a set whose members are distinct.
    pub fn push(&mut self, set: impl IntoIterator<Item = u32>) {
        self.entries.extend(set);
        self.starts.push(self.entries.len() as u32);
    }

    /// Adds a set whose members may repeat, and stores them in ascending order.
    pub fn push_sorted(&mut self, set: &mut Vec<u32>) {
        set.sort_unstable();
        set.dedup();
        self.push(set.drain(..));
    }

    /// For each number below `count`, the ascending positions of the sets that hold it.
    #[must_use]
    pub fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        self.entries.iter().for_each(|&number| starts[number as usize + 1] += 1);
        (0..count).for_each(|number| starts[number + 1] += starts[number]);
        let (mut ends, mut entries) = (starts.clone(), vec![0; self.entries.len()]);
        for (set, position) in self.iter().zip(0..) {
            for &number in set {
                entries[ends[number as usize] as usize] = position;
                ends[number as usize] += 1;
            }
        }
        Self { starts, entries }
    }

    /// Adds all sets to a hash.
    pub fn hash_into(&self, hasher: &mut Hasher) {
        hasher.list(&self.starts);
        hasher.list(&self.entries);
    }
}

impl Index<u32> for Sets {
    type Output = [u32];

    #[inline(always)]
    fn index(&self, position: u32) -> &[u32] {
        let position = position as usize;
        &self.entries[self.starts[position] as usize..self.starts[position + 1] as usize]
    }
}

impl<S: IntoIterator<Item = u32>> FromIterator<S> for Sets {
    fn from_iter<I: IntoIterator<Item = S>>(all: I) -> Self {
        let mut sets = Self::default();
        all.into_iter().for_each(|set| sets.push(set));
        sets
    }
}
