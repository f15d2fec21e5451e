//! The search of one neighbourhood: by a colouring, by branch and bound, and then by the whole solver.

use std::sync::Arc;

use hypercover_engine::island::Individual;
use hypercover_exact::{BranchAndBound, Marks, Ranking};
use hypercover_graph::{Adjacency, BitMatrix, Cost, Cover, Effort, Weight, Work};
use hypercover_reduce::bound;
use serde::{Deserialize, Serialize};

use crate::model::Periphery;
use crate::presolve::Input;
use crate::solve::{Aim, ProofEffort, Registry, Slice, Subsolve};

/// Branch and bound cannot pause, so it gets no more than this. Graphs that brute force can check would
/// never get past that.
const MOST_BRANCHING_WORK: Work = if cfg!(test) { 500 } else { 50_000_000 };
/// The whole solver spends some work on other things than the proof, and gets this many times as much.
const SOLVER_FACTOR: Work = 4;

#[derive(Default, Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub(super) struct Search<R> {
    /// The ranks that it searches among, and a weight that no clique of those passes.
    candidates: Vec<u32>,
    most: Weight,
    solve: Option<Subsolve<R>>,
    work: Work,
}

impl<R: Registry> Search<R> {
    /// Looks for a clique above `to_beat` that ends in `rank`, with so much work for each vertex. Once
    /// it has ended, it gives a weight that none of those passes, and all its work.
    pub fn advance(
        &mut self,
        periphery: &Periphery,
        (rank, to_beat, vertex_work): (u32, Weight, Work),
        marks: &mut Marks,
        slice: &mut Slice,
    ) -> Option<(Weight, Work)> {
        let (ranking, before) = (&periphery.ranking, slice.effort.spent());
        let own = ranking.weights().of(rank);
        let found = match &self.solve {
            Some(_) => self.step(ranking, to_beat.saturating_sub(own), marks, slice),
            None => {
                let effort = &mut slice.effort;
                self.candidates = periphery.candidates(rank, to_beat, marks, effort);
                if ranking.rules_out(&self.candidates, (to_beat + 1).saturating_sub(own), effort) {
                    return Some((to_beat, effort.spent() - before));
                }
                let matrix = ranking.complement_among(&self.candidates, marks, effort).into();
                self.branch(matrix, to_beat.saturating_sub(own), vertex_work, slice)
            }
        };
        let clique =
            Vec::from_iter(found.iter().map(|&at| self.candidates[at as usize]).chain([rank]));
        if ranking.weights().sum(&clique) > slice.part.left_out(slice.record().cost) {
            slice.announce_set(clique.iter().map(|&rank| ranking.names()[rank as usize]));
        }
        self.work += slice.effort.spent() - before;
        self.solve.is_none().then(|| (own + self.most, std::mem::take(&mut self.work)))
    }

    /// Gives the positions of the best clique above `to_beat` that it finds, or none.
    fn branch(
        &mut self,
        matrix: Arc<BitMatrix>,
        to_beat: Weight,
        vertex_work: Work,
        slice: &mut Slice,
    ) -> Vec<u32> {
        let (count, weights) = (matrix.vertex_count(), matrix.weights());
        let work = vertex_work.saturating_mul(1 + count as Work);
        let effort = &mut Effort::new(work.min(MOST_BRANCHING_WORK));
        effort.spend(BranchAndBound::setup_work(count, matrix.edge_count()));
        let tree = BranchAndBound::by_degree(matrix.clone());
        let searched = tree.search(to_beat, slice.workspace, effort);
        slice.effort.add(effort);
        self.most = match searched.is_complete {
            true => searched.weight,
            false => weights.total(count) - bound::by_first_cliques(&matrix).weight(),
        };
        if self.most > searched.weight && work > MOST_BRANCHING_WORK {
            let start = Individual::of(Cover::full(count), weights);
            self.solve = Some(Subsolve::new(start, 1).within(work.saturating_mul(SOLVER_FACTOR)));
        }
        searched.best.unwrap_or_default()
    }

    /// The same by the whole solver, while the effort lasts.
    fn step(
        &mut self,
        ranking: &Ranking,
        to_beat: Weight,
        marks: &mut Marks,
        slice: &mut Slice,
    ) -> Vec<u32> {
        let Some(mut solve) = self.solve.take() else { return Vec::new() };
        let (all, caller) =
            (ranking.weights().sum(&self.candidates), &mut slice.caller(ProofEffort::Always));
        if solve.lacks_problem() {
            let matrix = ranking.complement_among(&self.candidates, marks, &mut Effort::new(0));
            solve.presolve(Input::ComplementOf(&matrix.into_complement().into()), caller);
        }
        let aim = Aim { cutoff: Cost::weighing(all.saturating_sub(to_beat)), ..Aim::OPTIMUM };
        solve.step(aim, caller);
        self.most = self.most.min(all - solve.bound().weight());
        let found = solve.best().cover.complement().iter().collect();
        self.solve = Some(solve).filter(|solve| !solve.has_ended() && !solve.is_over(aim));
        found
    }
}
