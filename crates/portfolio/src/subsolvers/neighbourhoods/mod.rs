//! Goes through the neighbourhoods of a periphery, the deepest first, or of a large dense part. Each is
//! ordered anew, which one tree on the whole cannot do. The islands share the batches.
//!
//! Where a proof is out of reach, it refutes ever lighter cliques instead, so that the bound falls.

mod rounds;
mod search;

use hypercover_exact::Marks;
use hypercover_graph::{Adjacency, BitMatrix, Work};
use serde::{Deserialize, Serialize};

use self::rounds::{Rounds, prove_least_bound};
use crate::model::{Form, Part, Periphery};
use crate::scheduler::{Bid, FAIR_PRIORITY, LOW_PRIORITY, TOP_PRIORITY};
use crate::solve::{Registry, Slice, Subsolver, View};

/// A dense part is taken up if it has so many vertices, and if the numbers of those that fit with each
/// differ from their mean by this share on average. An even one gains only if no more than one in so
/// many pairs fits.
const LEAST_VERTICES: usize = 400;
const LEAST_UNEVENNESS: f64 = 0.06;
const PAIRS_PER_SCARCE_FIT: usize = 5;
/// The work of ranking it, for each pair of vertices that fit.
const PAIR_WORK: usize = 20;
/// Its estimates run high, so a proof counts as in reach up to this many horizons.
const REACH: Work = 3;
/// Without a proof in reach, a round leaves this share of the gap. Its priority halves with this work.
const GAP_SHARE: f64 = 0.85;
const FADING_WORK: f64 = 1e9;

#[derive(Default, Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub(crate) struct Neighbourhoods<R> {
    proving: Rounds<R>,
    bounding: Rounds<R>,
    #[serde(skip)]
    marks: Marks,
}

impl<R: Registry> Subsolver for Neighbourhoods<R> {
    fn suits(view: &View) -> bool {
        match &view.part.form {
            Form::Periphery(_) => view.is_searching(),
            Form::Dense(matrix) if matrix.vertex_count() >= LEAST_VERTICES => {
                let pays = || are_fits_scarce(view.part) || is_uneven(matrix);
                view.is_searching() && view.is_proving() && pays()
            }
            _ => false,
        }
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let part = view.part;
        Some(match self.proving.left {
            _ if !part.form.has_edges() => Bid::at(1.0),
            None if view.own_work == 0 && view.horizon < setup_work(part) => {
                Bid::IDLE.after(setup_work(part))
            }
            None if view.own_work == 0 => {
                Bid::at(if are_fits_scarce(part) { TOP_PRIORITY } else { 1.0 })
                    .after(setup_work(part))
            }
            None if rival_work(view) > view.own_work => Bid::at(TOP_PRIORITY),
            None => Bid::at(FAIR_PRIORITY),
            Some(_) if self.may_prove(view) => Bid::at(4.0 * TOP_PRIORITY),
            Some(_) => Bid::at(LOW_PRIORITY.max(FAIR_PRIORITY * view.fading(FADING_WORK))),
        })
    }

    fn run(&mut self, slice: &mut Slice) {
        let part = slice.part;
        let whole;
        let periphery = match &part.form {
            Form::Periphery(periphery) => periphery,
            _ => {
                whole =
                    part.cache.get("neighbourhoods", || Periphery::of_complement(&part.matrix()));
                &*whole
            }
        };
        if slice.own_work == 0 && part.form.has_edges() {
            slice.spend(setup_work(part));
            prove_least_bound(periphery, slice);
        }
        let (rounds, gap_share) = match self.may_prove(slice) || !part.form.has_edges() {
            true => (&mut self.proving, 0.0),
            false => (&mut self.bounding, GAP_SHARE),
        };
        while !slice.effort.is_spent() && slice.gap.bound < slice.gap.ceiling {
            rounds.advance(periphery, gap_share, &mut self.marks, slice);
        }
    }
}

impl<R> Neighbourhoods<R> {
    /// Whether its proof is the quickest and would end in time, or may be so for all that is known.
    fn may_prove(&self, view: &View) -> bool {
        let is_in_reach = |left| left / REACH <= view.horizon || view.must_prove();
        self.proving.left.is_none_or(|left| left < rival_work(view) && is_in_reach(left))
    }
}

/// What the smallest tree would take of each island.
fn rival_work(view: &View) -> Work {
    view.smallest_tree().map_or(Work::MAX, |(_, tree)| tree.left / view.island.count as Work)
}

fn is_uneven(matrix: &BitMatrix) -> bool {
    let count = matrix.vertex_count();
    let mean = count as f64 - 2.0 * matrix.edge_count() as f64 / count as f64;
    let deviations = matrix.vertices().map(|v| ((count - matrix.degree(v)) as f64 - mean).abs());
    deviations.sum::<f64>() >= LEAST_UNEVENNESS * mean * count as f64
}

fn are_fits_scarce(part: &Part) -> bool {
    fitting_pairs(part) * PAIRS_PER_SCARCE_FIT <= part.start.len().pow(2) / 2
}

fn fitting_pairs(part: &Part) -> usize {
    part.start.len().pow(2) / 2 - part.form.edge_count()
}

fn setup_work(part: &Part) -> Work {
    (PAIR_WORK * fitting_pairs(part)) as Work
}
