//! The search trees that a part may have, behind one face.

use hypercover_engine::lemmas::Lemmas;
use hypercover_exact::{
    BranchAndBound, BranchAndReduce, Conclusion, Probe, Refutations, Traversal, TreeDecomposition,
    estimate,
};
use hypercover_graph::{Cost, Effort, Rng, Weight, Work};
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::pages::Pages;
use crate::model::{Form, Part, PartId};
use crate::slice::Slice;

/// An estimate need go no further than this many horizons of all islands.
const ENOUGH_HORIZONS: f64 = 20.0;
/// The beam of the first probe, and how often it doubles with the later ones. Branch and reduce has
/// dear nodes.
const BIT_BEAM: usize = 24;
const REDUCING_BEAM: usize = 5;
const BEAM_DOUBLINGS: u32 = 2;
/// Up to this mean degree folds keep the tree of branch and reduce even. Above, its narrow beam
/// misses the large subtrees, by about the cube of the excess.
const EVEN_DEGREE: f64 = 4.0;
/// The work on a part before a tree is first probed: a base, and several times what making the tree
/// takes, or some for each vertex. So a part that local search settles at once pays nothing.
const BASE_WAIT: Work = 1_000_000;
const WAIT_PER_SETUP: Work = 20;
const REDUCING_WAIT: Work = 150_000;
/// A node of branch and reduce cannot pause, and on more vertices it would hold up the run's end.
const MOST_REDUCED_VERTICES: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Method {
    ByDegree,
    ByCliques,
    Reducing,
}

/// Whether a probe leaves out what has been refuted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Counted,
    Ignored,
}

/// The work of a tree.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Forecast {
    pub left: f64,
    pub total: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Walker {
    Bits(Traversal<BranchAndBound>),
    Reducing(Traversal<BranchAndReduce>),
}

impl Walker {
    /// The memory of its path.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Bits(walk) => walk.bytes(),
            Self::Reducing(walk) => walk.bytes(),
        }
    }
}

impl Method {
    pub const ALL: [Self; 3] = [Self::ByDegree, Self::ByCliques, Self::Reducing];

    /// The work on `part` after which this tree is worth a probe, if the part has it.
    pub fn wait(self, part: &Part) -> Option<Work> {
        let (count, edges) = (part.start.len(), part.form.edge_count());
        let is_ordered = count <= BranchAndBound::MOST_ORDERED;
        let bit_wait = BASE_WAIT + WAIT_PER_SETUP * self.setup_work(part);
        match self {
            Self::ByDegree => {
                (is_ordered || matches!(part.form, Form::Dense(_))).then_some(bit_wait)
            }
            Self::ByCliques => (is_ordered && part.partition.is_some()).then_some(2 * bit_wait),
            Self::Reducing => {
                let suits =
                    count <= MOST_REDUCED_VERTICES && TreeDecomposition::suits(count, edges);
                suits.then_some(REDUCING_WAIT * count as Work)
            }
        }
    }

    /// The work that is left, by probe number `probes`, and with `progress` counted or not, unless
    /// finding out takes more than `work`. All islands draw the same samples, and so agree.
    pub fn probe(
        self,
        probes: u32,
        progress: Progress,
        work: Work,
        slice: &mut Slice,
    ) -> Option<f64> {
        let enough = ENOUGH_HORIZONS * slice.outlook.horizon as f64 * slice.post.count as f64;
        let first_beam = if self == Self::Reducing { REDUCING_BEAM } else { BIT_BEAM };
        let probe = Probe {
            wanted: slice.wanted(),
            beam: first_beam << probes.min(BEAM_DOUBLINGS),
            enough,
        };
        let mut none = Lemmas::default();
        let lemmas = if progress == Progress::Counted { &mut *slice.lemmas } else { &mut none };
        let pages = &self.pages(slice.id, slice.gap.to_refute(), probe.wanted, lemmas);
        let (rng, effort) = (&mut Rng::seed_from_u64(probes.into()), &mut Effort::new(work));
        let left = match self {
            Self::Reducing => {
                estimate(&reducing_tree(slice.part), probe, pages, slice.workspace, rng, effort)
            }
            _ => estimate(self.bit_tree(slice.part), probe, pages, slice.workspace, rng, effort),
        };
        slice.step.work += effort.spent();
        left.map(|left| left * self.caution(slice.part))
    }

    /// The factor by which a probe tends to fall short.
    fn caution(self, part: &Part) -> f64 {
        let excess = 2.0 * part.form.edge_count() as f64 / (EVEN_DEGREE * part.start.len() as f64);
        if self == Self::Reducing { (excess * excess * excess).max(1.0) } else { 1.0 }
    }

    /// Whether any island has refuted some of this tree.
    pub fn is_begun(self, slice: &mut Slice) -> bool {
        self.pages(slice.id, slice.gap.to_refute(), slice.wanted(), slice.lemmas)
            .threshold(&[])
            .is_some()
    }

    /// The work of making the tree.
    pub fn setup_work(self, part: &Part) -> Work {
        let work = BranchAndBound::setup_work(part.start.len(), part.form.edge_count());
        if self == Self::Reducing { 0 } else { work as Work }
    }

    pub fn walker(self, islands: usize) -> Walker {
        match self {
            Self::ByDegree | Self::ByCliques => Walker::Bits(Traversal::new(islands)),
            Self::Reducing => Walker::Reducing(Traversal::new(islands)),
        }
    }

    /// Walks for the rest of the slice. A path of branch and reduce may take `most_bytes`.
    pub fn walk(
        self,
        walker: &mut Walker,
        most_bytes: usize,
        slice: &mut Slice,
    ) -> Option<Conclusion> {
        slice.with_effort(|slice, effort| {
            let wanted = slice.wanted();
            let pages = &mut self.pages(slice.id, slice.gap.to_refute(), wanted, slice.lemmas);
            match walker {
                Walker::Bits(walk) => walk.advance(
                    self.bit_tree(slice.part),
                    wanted,
                    pages,
                    slice.workspace,
                    slice.rng,
                    effort,
                ),
                Walker::Reducing(walk) => walk.advance(
                    &reducing_tree(slice.part).within(most_bytes),
                    wanted,
                    pages,
                    slice.workspace,
                    slice.rng,
                    effort,
                ),
            }
        })
    }

    pub fn operator(self) -> &'static str {
        if self == Self::Reducing { "branch and reduce" } else { "branch and bound" }
    }

    fn pages(self, part: PartId, ceiling: Cost, wanted: Weight, lemmas: &mut Lemmas) -> Pages<'_> {
        Pages { lemmas, title: [part as u64, self as u64], ceiling, wanted }
    }

    fn bit_tree(self, part: &Part) -> &BranchAndBound {
        match (self, &part.partition) {
            (Self::ByCliques, Some(partition)) => part.cache.clique_tree(&part.form, partition),
            _ => part.cache.degree_tree(&part.form),
        }
    }
}

fn reducing_tree(part: &Part) -> BranchAndReduce {
    let lists = part.cache.lists(&part.form).expect("only a part with lists has this tree");
    BranchAndReduce::new(lists.clone())
}
