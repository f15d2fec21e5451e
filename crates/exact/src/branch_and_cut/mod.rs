//! Branch and cut: a depth-first search that is bounded by the programme over cliques and odd sets.
//!
//! Every branch that it cuts off, and every vertex that it fixes, rests on a [`Certificate`] in
//! whole numbers.

mod inverse;
mod pseudocosts;
mod simplex;

use hypercover_graph::{BitSet, Cover, Effort, Graph, Rng, Vertex, Weight, Work, price};
use hypercover_reduce::{Certificate, EdgeCover, Rows, Separation, add_odd_sets};
use hypercover_search::first_fit;
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

use self::pseudocosts::Pseudocosts;
use self::simplex::{Programme, Simplex, Status};

/// Costs are raised at random by up to this share, so that ties do not stall the simplex method.
/// That, and the margin below the wanted weight at which it stops, are each at most this weight.
const PERTURBATION: f64 = 1e-4;
const MARGIN: f64 = 0.05;
/// Cuts are added at the root while a round of them closes this share of the gap.
const LEAST_CLOSED: f64 = 0.02;
/// The search for odd sets in one round may take this much for each vertex.
const ODD_SET_WORK: usize = 2000;

/// The state of the search.
#[derive(Serialize, Deserialize)]
pub struct BranchAndCut {
    graph: Graph,
    programme: Programme,
    simplex: Simplex,
    /// The weight that a cost of 1 stands for.
    unit: f64,
    /// The rows that hold every edge, and so are never dropped.
    first_rows: usize,
    /// The objective before the latest round of cuts, while those pay.
    uncut: Option<f64>,
    wanted: Weight,
    best: Option<Cover>,
    /// The fixed vertices, in the order in which they were fixed.
    trail: Vec<Vertex>,
    path: Vec<Branch>,
    pseudocosts: Pseudocosts,
}

/// A vertex is first taken, and then left.
#[derive(Serialize, Deserialize)]
struct Branch {
    vertex: Vertex,
    is_taken: bool,
    /// The length of the trail before it.
    fixed: usize,
    /// The vertex's value and the objective before it, until the pseudocosts have learnt from those.
    before: Option<(f64, f64)>,
}

/// How a search stands when it returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    /// The effort is spent.
    Paused,
    /// No set of the wanted weight is heavier than the best one.
    Complete,
    /// The programme is beyond the simplex method here.
    TooLarge,
}

impl BranchAndCut {
    /// A search for the heaviest independent set of `graph`, if that has the `wanted` weight.
    pub fn new(graph: Graph, wanted: Weight, effort: &mut Effort) -> Self {
        let (count, unit) = (graph.vertex_count(), graph.weights().mean() as f64);
        let rows = Rows::of_cliques(EdgeCover::cliques_of(&graph, effort));
        let (rng, share) =
            (&mut Rng::seed_from_u64(0), PERTURBATION.min(MARGIN / wanted.max(1) as f64));
        let cost = |v| graph.weights().of(v) as f64 / unit * (1.0 + share * rng.random::<f64>());
        let (costs, columns) =
            (graph.vertices().map(cost).collect(), rows.members().transposed(count));
        let programme = Programme { rows, columns, costs };
        Self {
            simplex: Simplex::new(&programme, vec![None; count]),
            first_rows: programme.rows.count(),
            programme,
            unit,
            uncut: Some(f64::INFINITY),
            wanted,
            best: None,
            trail: Vec::new(),
            path: Vec::new(),
            pseudocosts: Pseudocosts::new(count),
            graph,
        }
    }

    /// The cover that leaves out the heaviest set so far, if any has had the wanted weight.
    pub fn best(&self) -> Option<&Cover> {
        self.best.as_ref()
    }

    /// Searches while the effort lasts.
    pub fn advance(&mut self, effort: &mut Effort) -> Termination {
        while !effort.is_spent() {
            match self.simplex.solve(&self.programme, self.cutoff(), effort) {
                Status::Paused => break,
                Status::TooLarge => return Termination::TooLarge,
                Status::Done => effort.count_moves(1),
            }
            if !self.examine(effort) && !self.backtrack() {
                return Termination::Complete;
            }
        }
        Termination::Paused
    }

    fn cutoff(&self) -> f64 {
        (self.wanted as f64 - MARGIN) / self.unit
    }

    /// Adds cuts or a branch to a node whose programme is solved, unless the node is refuted.
    fn examine(&mut self, effort: &mut Effort) -> bool {
        let objective = self.simplex.objective(&self.programme);
        if let Some(branch) = self.path.last_mut()
            && let Some((value, before)) = branch.before.take()
        {
            self.pseudocosts.learn(branch.vertex, branch.is_taken, value, before - objective);
        }
        if objective >= self.cutoff() {
            self.round(effort);
        }
        if !self.fix_by_reduced_costs(effort) {
            return false;
        } else if self.add_cuts(objective, effort) {
            return true;
        }
        let Some(vertex) = self.choose(objective, effort) else {
            self.round(effort);
            return false;
        };
        let before = Some((self.simplex.values[vertex as usize], objective));
        self.path.push(Branch { vertex, is_taken: true, fixed: self.trail.len(), before });
        fix(&self.graph, vertex, true, &mut self.simplex, &mut self.trail);
        true
    }

    /// Goes to the next node, if there is one.
    fn backtrack(&mut self) -> bool {
        let Some(depth) = self.path.iter().rposition(|branch| branch.is_taken) else {
            return false;
        };
        self.path.truncate(depth + 1);
        let branch = &mut self.path[depth];
        self.trail.drain(branch.fixed..).for_each(|v| self.simplex.sides[v as usize] = None);
        branch.is_taken = false;
        fix(&self.graph, branch.vertex, false, &mut self.simplex, &mut self.trail);
        true
    }

    /// Takes the vertices in the order of their values.
    fn round(&mut self, effort: &mut Effort) {
        let Simplex { sides, values, .. } = &self.simplex;
        let value =
            |v: Vertex| sides[v as usize].map_or(values[v as usize], |side| 2.0 * f64::from(side));
        let mut support = Vec::from_iter(self.graph.vertices().filter(|&v| value(v) > 0.0));
        support.sort_by(|&a, &b| value(b).total_cmp(&value(a)));
        let cover = first_fit(&self.graph, support.into_iter().chain(self.graph.vertices()));
        effort.spend(price::VISIT * cover.len());
        let weight = self.graph.cost(&cover.complement()).weight();
        if weight >= self.wanted {
            (self.best, self.wanted) = (Some(cover), weight + 1);
        }
    }

    /// Tells whether the node may still hold a set of the wanted weight.
    fn fix_by_reduced_costs(&mut self, effort: &mut Effort) -> bool {
        let (graph, rows) = (&self.graph, &self.programme.rows);
        let prices = self.simplex.prices().map(|price| price * self.unit);
        let certificate = Certificate::new(graph.vertex_count(), graph.weights(), rows, prices, 0);
        effort.spend(rows.memberships() + price::VISIT * graph.vertex_count());
        let amount = certificate.amount(|v| self.simplex.sides[v as usize]);
        let slack = certificate.slack(amount, self.wanted);
        if certificate.weight_of(amount) < self.wanted {
            return false;
        }
        let is_settled = |&v: &Vertex| {
            self.simplex.sides[v as usize].is_none()
                && i128::from(certificate.surpluses()[v as usize]).abs() > slack
        };
        for v in Vec::from_iter(graph.vertices().filter(is_settled)) {
            let is_taken = certificate.surpluses()[v as usize] > 0;
            match self.simplex.sides[v as usize] {
                None => fix(graph, v, is_taken, &mut self.simplex, &mut self.trail),
                Some(side) if side != is_taken => return false,
                Some(_) => {}
            }
        }
        true
    }

    /// At the root, replaces the cuts that are slack with violated ones. Tells whether it found any.
    fn add_cuts(&mut self, objective: f64, effort: &mut Effort) -> bool {
        let Some(before) = self.uncut.take() else { return false };
        let (count, simplex) = (self.graph.vertex_count(), &self.simplex);
        let kept: BitSet = (0..self.programme.rows.count())
            .map(|row| row < self.first_rows || simplex.is_tight(row))
            .collect();
        let mut rows = self.programme.rows.filtered(|row| kept.contains(row as u32));
        if before - objective >= LEAST_CLOSED * (objective - self.cutoff()) {
            let narrow = |all: &[f64]| Vec::from_iter(all[..count].iter().map(|&it| it as f32));
            let (values, promise) = (narrow(&simplex.values), narrow(&simplex.reduced_costs));
            let [cliques, odd_sets] =
                &mut [Work::MAX, (ODD_SET_WORK * count) as Work].map(Effort::new);
            Separation::new(count).advance(&self.graph, [&values, &promise], &mut rows, cliques);
            add_odd_sets(&mut rows, &values, 0, odd_sets);
            effort.add(cliques);
            effort.add(odd_sets);
        }
        self.uncut = (rows.count() > kept.count()).then_some(objective);
        self.simplex.keep_rows(&Vec::from_iter(kept.iter().map(|row| row as usize)), rows.count());
        effort.spend(price::LOOKUP * rows.memberships());
        (self.programme.columns, self.programme.rows) = (rows.members().transposed(count), rows);
        true
    }
}

/// A vertex that is taken fixes its neighbours too, so the programme always has a solution.
fn fix(graph: &Graph, v: Vertex, is_taken: bool, simplex: &mut Simplex, trail: &mut Vec<Vertex>) {
    simplex.sides[v as usize] = Some(is_taken);
    trail.push(v);
    for &u in graph.neighbours(v).iter().filter(|_| is_taken) {
        if simplex.sides[u as usize].replace(false).is_none() {
            trail.push(u);
        }
    }
}
