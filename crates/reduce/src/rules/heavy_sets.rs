//! The neighbours of one vertex as bits of a word, and their independent sets.

use hypercover_graph::{Weight, ones};

/// The most neighbours that fit.
pub(super) const MOST_NEIGHBOURS: usize = 64;

pub(super) struct Neighbourhood {
    /// The heaviest first.
    pub weights: [Weight; MOST_NEIGHBOURS],
    pub rows: [u64; MOST_NEIGHBOURS],
    /// The vertices that searches have looked at, and how many they may.
    pub steps: usize,
    pub most_steps: usize,
}

impl Neighbourhood {
    /// Adds to `found` the independent sets that extend `set` from `open` and gain `need` or more,
    /// and tells whether that is all of them. It gives up when there are more than `most`.
    pub fn list_heavy_sets(
        &mut self,
        (set, mut open): (u64, u64),
        need: Weight,
        most: usize,
        found: &mut Vec<u64>,
    ) -> bool {
        found.extend((need == 0).then_some(set));
        while open != 0 && found.len() <= most && self.may_reach(open, need) {
            let index = open.trailing_zeros() as usize;
            open &= open - 1;
            let larger = (set | 1 << index, open & !self.rows[index]);
            let need = need.saturating_sub(self.weights[index]);
            if self.steps > self.most_steps || !self.list_heavy_sets(larger, need, most, found) {
                return false;
            }
        }
        found.len() <= most
    }

    /// Whether the heaviest vertices of greedy cliques in `open` add up to `need`.
    fn may_reach(&mut self, mut open: u64, need: Weight) -> bool {
        let mut reach = 0;
        while open != 0 && reach < need {
            reach += self.weights[open.trailing_zeros() as usize];
            let mut fitting = open;
            while fitting != 0 {
                let index = fitting.trailing_zeros() as usize;
                (open, fitting) = (open & !(1 << index), fitting & self.rows[index]);
                self.steps += 1;
            }
        }
        reach >= need
    }

    pub fn weight(&self, set: u64) -> Weight {
        ones(&[set]).map(|index| self.weights[index as usize]).sum()
    }
}
