//! Clause learning on the question whether an independent set nearly meets a bound from cliques.
//!
//! Each vertex is a variable, and each edge a clause. A bound leaves a set of the wanted size only
//! so much *slack*: missing a clique costs it that clique's price. A clique that is dearer than the
//! slack must hold a vertex of the set, and so is a variable of the constraint problem behind the
//! graph. In a Latin square that holds for cells, rows and columns alike.

use hypercover_graph::{Adjacency, Cover, Effort, Rng, Sets, Vertex, price};
use hypercover_reduce::{Dual, Partition};
use hypercover_search::transversal::Literal;
use serde::{Deserialize, Serialize};

use super::exchange::Exchange;
use super::modes::Mode;
use super::search::{Answer, Verdict};
use super::solver::Solver;

/// What costs less than one part in so many of the slack is let off.
const NEGLIGIBLE: u64 = 16;

/// A bound on the size of independent sets, and what makes a set fall short of it.
#[derive(Serialize, Deserialize)]
pub struct Slack {
    /// All amounts are multiplied by this.
    scale: u64,
    bound: u64,
    /// Cliques, and what missing each one costs.
    cliques: Sets,
    prices: Vec<u64>,
    /// What leaving each vertex out costs, or if that is negative, taking it.
    surpluses: Vec<i64>,
}

impl Slack {
    /// That of a partition into cliques.
    pub fn of_partition(partition: &Partition) -> Self {
        let (cliques, count) =
            (partition.cliques().into_iter().collect(), partition.clique_count());
        Self {
            scale: 1,
            bound: count as u64,
            cliques,
            prices: vec![1; count],
            surpluses: Vec::new(),
        }
    }

    /// That of the linear programme of a graph without weights.
    pub fn of_dual(dual: &Dual) -> Self {
        let (mut cliques, mut prices) = (Sets::default(), Vec::new());
        for ((members, limit), price) in dual.rows.iter().zip(dual.prices()) {
            if limit == 1 && price > 0 {
                cliques.push(members.iter().copied());
                prices.push(price as u64);
            }
        }
        let (bound, surpluses) = (dual.certificate.amount(|_| None), dual.certificate.surpluses());
        Self {
            scale: dual.scale() as u64,
            bound: bound as u64,
            cliques,
            prices,
            surpluses: surpluses.to_vec(),
        }
    }

    /// No independent set has more vertices.
    pub fn bound(&self) -> f64 {
        self.bound as f64 / self.scale as f64
    }

    /// Tells `solver` what follows for a set of the `wanted` size.
    fn constrain(&self, wanted: usize, solver: &mut Solver) {
        let Some(slack) = self.bound.checked_sub(self.scale * wanted as u64) else {
            return solver.add(&[]);
        };
        let (mut terms, counts) = (Vec::new(), |cost: u64| cost > slack / NEGLIGIBLE);
        for (clique, &price) in self.cliques.iter().zip(&self.prices).filter(|(_, it)| counts(**it))
        {
            let mut clause = Vec::from_iter(clique.iter().map(|&v| chosen(v)));
            if price <= slack {
                let is_missed = solver.fresh();
                clause.push(is_missed);
                terms.push((is_missed, price));
            }
            solver.add(&clause);
        }
        for (&surplus, v) in self.surpluses.iter().zip(0..) {
            let (literal, cost) = (chosen(v) ^ u32::from(surplus > 0), surplus.unsigned_abs());
            terms.extend(counts(cost).then_some((literal, cost)));
        }
        solver.add_knapsack(terms, slack);
    }
}

/// The search for an independent set of one size, in a graph without weights.
#[derive(Serialize, Deserialize)]
pub struct PackingSearch {
    solver: Solver,
    vertices: usize,
    wanted: usize,
}

impl PackingSearch {
    /// Looks for `wanted` vertices with the help of these `bounds`. Searches of different `style`
    /// differ in their settings.
    pub fn new(
        graph: &impl Adjacency,
        (bounds, wanted): (&[Slack], usize),
        style: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Self {
        let vertices = graph.vertex_count();
        let mut solver = Solver::new(vertices, Mode::of_style(style), rng);
        bounds.iter().for_each(|bound| bound.constrain(wanted, &mut solver));
        for v in graph.vertices() {
            solver.prefer(chosen(v));
            let neighbours = graph.neighbours_where(v, |_| true);
            solver.add_implications(
                chosen(v),
                neighbours.into_iter().map(|u| chosen(u) ^ 1).collect(),
            );
        }
        solver.open_exchange();
        effort.spend(price::ALLOCATION * vertices + price::VISIT * graph.edge_count());
        Self { solver, vertices, wanted }
    }

    /// The size that it looks for.
    pub fn wanted(&self) -> usize {
        self.wanted
    }

    /// The clauses that it trades with searches of the same graph, bounds and size.
    pub fn exchange(&mut self) -> &mut Exchange {
        &mut self.solver.exchange
    }

    /// How many decisions its latest conflicts have depended on. Few are a sign of structure.
    pub fn usual_glue(&self) -> f64 {
        self.solver.modes.usual_glue()
    }

    /// Searches until the effort is spent or there is a verdict.
    pub fn run(&mut self, effort: &mut Effort) -> Option<Verdict> {
        let Some(most_left_out) = self.vertices.checked_sub(self.wanted) else {
            return Some(Verdict::Refuted);
        };
        while let Answer::Model = self.solver.run(effort)? {
            let left_out = (0..self.vertices as Vertex).map(|v| chosen(v) ^ 1);
            let cover: Cover =
                left_out.clone().map(|it| self.solver.model()[it as usize]).collect();
            if cover.count() <= most_left_out {
                return Some(Verdict::Found(cover));
            }
            // What was let off has added up, so from now on the vertices are counted too.
            let terms = left_out.map(|literal| (literal, 1)).collect();
            self.solver.add_knapsack(terms, most_left_out as u64);
        }
        Some(Verdict::Refuted)
    }
}

/// The literal which says that `v` is in the set.
fn chosen(v: Vertex) -> Literal {
    2 * v
}
