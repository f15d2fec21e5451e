//! One island draws random automorphisms of a part, and tells the others.

use std::sync::Arc;

use hypercover_graph::{Vertex, Work};
use hypercover_symmetry::{AutomorphismSearch, Orbits, Subgroup};
use serde::{Deserialize, Serialize};

use crate::model::{Part, Role, with_adjacency};
use crate::scheduler::Bid;
use crate::solve::{Job, Slice, Subsolver, Topic, View};

/// The most random elements nearly always generate a group, and the least mostly do. Those suffice
/// once they have taken this much work, since normalisers make up for what they lack.
const MOST_DRAWS: usize = 8;
const LEAST_DRAWS: usize = 3;
const AMPLE_WORK: Work = 50_000_000;
/// It saves up this much work, and so much for each vertex, so that a short run never starts it.
const SETUP_WORK: Work = 1_000_000;
const SETUP_VERTEX_WORK: Work = 60;
/// It has this share of the usual priority of a job for all, until there is a sign of symmetry.
const DOUBTFUL_SHARE: f64 = 0.5;
const PRIORITY: f64 = 10.0;
/// A sign holds for this much work for each edge, and no more than this. Vertices that look alike
/// are a weak one, and it is a strong one if some still do once another is told apart.
const TRIAL_EDGE_WORK: Work = 200;
const MOST_TRIAL_WORK: Work = 30_000_000;
const STRONG_TRIALS: Work = 10;
/// The memory of a search, for each vertex.
const VERTEX_BYTES: usize = 120;

/// What is told.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Symmetry {
    pub group: Subgroup,
    /// No two automorphisms agree on these.
    pub base: Vec<Vertex>,
}

impl Symmetry {
    pub fn is_told(view: &View) -> bool {
        view.told(Topic::Symmetry).is_some()
    }

    pub fn of(view: &View) -> Option<Arc<Self>> {
        view.read_once(Topic::Symmetry, "symmetry", |told| told)
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Automorphisms {
    search: Option<(AutomorphismSearch, Orbits)>,
    group: Subgroup,
    draws: usize,
    is_done: bool,
}

pub(super) fn may_have_symmetry(view: &View) -> bool {
    view.is_searching() && view.part.role == Role::Kernel && view.part.form.has_edges()
}

impl Subsolver for Automorphisms {
    fn suits(view: &View) -> bool {
        may_have_symmetry(view) && view.is_owner(Job::Automorphisms)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let (vertices, doubtful) = (view.part.start.len(), DOUBTFUL_SHARE * view.owners_priority());
        let Some((search, _)) = &self.search else {
            let bid = Bid::at(doubtful).after(SETUP_WORK + SETUP_VERTEX_WORK * vertices as Work);
            return Some(if view.affords_whole_passes() {
                bid
            } else {
                Bid::IDLE.after(bid.setup)
            });
        };
        // What moves only a few vertices leaves the problem as large as it was.
        if self.is_done || 2 * search.fixed() > vertices {
            return None;
        }
        let trial = MOST_TRIAL_WORK.min(TRIAL_EDGE_WORK * view.part.form.size() as Work);
        let is_promising = match search.base().len() {
            _ if !self.group.generators.is_empty() => true,
            0 => false,
            1 => view.own_work < trial,
            _ => view.own_work < STRONG_TRIALS * trial,
        };
        Some(Bid::at(if is_promising { PRIORITY } else { doubtful }))
    }

    fn run(&mut self, slice: &mut Slice) {
        let (part, effort) = (slice.part, &mut slice.effort);
        let vertices = part.start.len();
        let found = with_adjacency!(part, |graph| {
            let (search, orbits) = self.search.get_or_insert_with(|| {
                let orbits = Subgroup::default().orbits(vertices, effort);
                (AutomorphismSearch::new(graph, &orbits, effort), orbits)
            });
            search.next(graph, orbits, slice.rng, effort).map(|found| (found, search.base()))
        });
        let Some((found, base)) = found else { return };
        self.draws += 1;
        self.group.generators.extend((!found.is_identity()).then_some(found));
        self.is_done =
            self.draws >= if slice.own_work < AMPLE_WORK { MOST_DRAWS } else { LEAST_DRAWS };
        if self.is_done && !self.group.generators.is_empty() {
            let symmetry = Symmetry { group: self.group.clone(), base: base.to_vec() };
            slice.tell(Topic::Symmetry, 0, &symmetry);
        }
    }

    fn least_bytes(part: &Part) -> usize {
        VERTEX_BYTES * part.start.len()
    }
}
