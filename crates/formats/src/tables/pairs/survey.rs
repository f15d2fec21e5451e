//! What many rows show of two columns of numbers.

use std::collections::{HashMap, HashSet};

use super::Ends;
use crate::tables::sheet::Sheet;
use crate::values::value;

/// If so many rows should have one number twice and none has, that is no chance: it happens once in 50.
const TELLING_COINCIDENCES: f64 = 4.0;
/// Fewer rows ascend by chance.
const TELLING_ROWS: usize = 5;

/// Two columns in which no row has one number twice.
pub(super) struct Survey {
    pairs: Vec<[u64; 2]>,
    /// How often each number stands in each column.
    counts: HashMap<u64, [usize; 2]>,
}

impl Survey {
    /// `None` if a row has the same number in both `columns`, which mostly shows soon.
    pub fn of(sheet: &Sheet, columns: Ends) -> Option<Self> {
        let mut pairs = Vec::new();
        for row in sheet.survey() {
            // The bits of numbers without a sign have the order of those numbers.
            let numbers =
                columns.map(|at| value(row.get(at)).filter(|it| !it.is_nan()).map(f64::to_bits));
            match numbers {
                [Some(one), Some(other)] if one == other => return None,
                [Some(one), Some(other)] => pairs.push([one, other]),
                _ => {}
            }
        }
        let mut counts = HashMap::<_, [usize; 2]>::new();
        for pair in &pairs {
            (0..2).for_each(|side| counts.entry(pair[side]).or_default()[side] += 1);
        }
        Some(Self { pairs, counts })
    }

    /// How many rows would have one number twice if the columns had nothing to do with each other.
    fn coincidences(&self) -> f64 {
        let products = self.counts.values().map(|[one, other]| one * other);
        products.sum::<usize>() as f64 / self.pairs.len().max(1) as f64
    }

    /// The share of the second column's numbers that the first has too.
    pub fn overlap(&self) -> f64 {
        let second = || self.counts.values().filter(|[_, other]| *other > 0);
        second().filter(|[one, _]| *one > 0).count() as f64 / second().count().max(1) as f64
    }

    /// Whether each row has its smaller number on the same side.
    pub fn is_ordered(&self) -> bool {
        let ascending = self.pairs.iter().filter(|[one, other]| one < other).count();
        self.pairs.len() >= TELLING_ROWS && (ascending == 0 || ascending == self.pairs.len())
    }

    /// Whether the columns of `surveys` keep out of each other's way, as only names of one kind do.
    pub fn avoid_each_other(surveys: &[Self]) -> bool {
        surveys.iter().map(Self::coincidences).sum::<f64>() >= TELLING_COINCIDENCES
    }

    /// Whether the rows are like the edges of a graph, and unlike numbers of two kinds or measurements.
    pub fn is_graph(&self) -> bool {
        let distinct: HashSet<_> = self.pairs.iter().collect();
        let is_symmetric = self.pairs.iter().all(|&[u, v]| distinct.contains(&[v, u]));
        let is_dense = self.pairs.len() + 1 >= self.counts.len() && self.overlap() >= 0.5;
        distinct.len() == self.pairs.len()
            && !distinct.is_empty()
            && (is_symmetric
                || (is_dense && self.is_ordered())
                || Self::avoid_each_other(std::slice::from_ref(self)))
    }
}
