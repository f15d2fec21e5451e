//! Looks for a transversal of a dense part by repairing conflicts. Its near misses are good covers.

use hypercover_search::transversal::{self, Domains};
use serde::{Deserialize, Serialize};

use super::transversal::{
    DENSE_CLIQUES_PER_MISS, FADING_WORK, is_near, is_refuted, misses, partition,
};
use crate::scheduler::Bid;
use crate::solve::{Slice, Subsolver, View};

const PRIORITY: f64 = 10.0;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Ulsa {
    search: Option<transversal::Ulsa>,
    /// Whether the cliques are too small, too large or too many for it.
    is_unfit: bool,
}

impl Subsolver for Ulsa {
    fn suits(view: &View) -> bool {
        view.is_searching() && view.part.may_have_transversal && view.part.sparse().is_none()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        if self.is_unfit || is_refuted(view) {
            return None;
        }
        let has_hope = is_near(view, DENSE_CLIQUES_PER_MISS);
        Some(if has_hope { Bid::at(PRIORITY * view.fading(FADING_WORK)) } else { Bid::IDLE })
    }

    fn run(&mut self, slice: &mut Slice) {
        let part = slice.part;
        let domains =
            part.cache.get("domains", || Domains::new(&*part.matrix(), &partition(part).cliques()));
        let Some(domains) = &*domains else {
            self.is_unfit = true;
            return;
        };
        let search = self.search.get_or_insert_with(|| transversal::Ulsa::new(domains, slice.rng));
        if let Some(cover) = search.run(domains, misses(slice), slice.rng, &mut slice.effort) {
            slice.announce(cover);
        }
    }
}
