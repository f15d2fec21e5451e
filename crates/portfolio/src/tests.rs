//! Every subsolver of the registry, alone on an island, against brute force.

use hypercover_engine::island::{Activity, Individual, Step, Turn};
use hypercover_engine::knowledge::Knowledge;
use hypercover_graph::oracle::{
    optimum, random_cover, random_graph, random_groups, random_intervals, random_matching,
    random_weights,
};
use hypercover_graph::order::Degeneracy;
use hypercover_graph::{BitMatrix, Cost, Cover, Effort, Graph, Rng, Vertex, Weight, Work};
use hypercover_memory::Budget;
use hypercover_reduce::{EdgeCover, Partition};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::model::{Block, Form, Part, Periphery, Presolved, Sparse};
use crate::{Context, Family, IslandId, Options, Record, Row, SUBSOLVERS, Solve};

const VERTICES: usize = 24;
const IMMIGRANTS: usize = 2;
const STEPS: usize = 3;
/// These start from what another tells, and get more steps to wait for that.
const GUIDED: [(&str, &str); 6] = [
    ("beliefs-on-groups", "clique-lp"),
    ("diving", "clique-lp"),
    ("ejection-chains", "clique-lp"),
    ("branch-and-cut", "clique-lp"),
    ("orbits", "automorphisms"),
    ("branch-on-orbits", "automorphisms"),
];
const GUIDED_STEPS: usize = 12;
/// These are meant for one shape, and decline most others.
const SPECIALISTS: [(&str, Shape); 6] = [
    ("sweep", Shape::Strip),
    ("chordal", Shape::Intervals),
    ("matching", Shape::LineGraph),
    ("automorphisms", Shape::Circulant),
    ("orbits", Shape::Circulant),
    ("branch-on-orbits", Shape::Circulant),
];

fn guide(row: &Row) -> Option<&'static str> {
    GUIDED.iter().find(|(name, _)| *name == row.name).map(|&(_, guide)| guide)
}

/// Turning it by an even number of vertices keeps its edges, and any weights.
fn random_circulant(is_weighted: bool, rng: &mut Rng) -> Graph {
    let count = VERTICES as Vertex;
    let steps = [1, rng.random_range(2..6), rng.random_range(6..count / 2)];
    let edges = (0..count).flat_map(|v| steps.map(|step| (v, (v + step) % count)));
    let graph = Graph::from_edges(VERTICES, &Vec::from_iter(edges));
    let weights = graph.vertices().map(|v| Weight::from(2 + v % 2)).collect();
    if is_weighted { graph.weighted(weights) } else { graph }
}

fn random_strip(rng: &mut Rng) -> Graph {
    let pairs = (0..VERTICES as Vertex).flat_map(|v| (v.saturating_sub(3)..v).map(move |u| (u, v)));
    let edges = Vec::from_iter(pairs.filter(|&(u, v)| v == u + 1 || rng.random()));
    Graph::from_edges(VERTICES, &edges)
}

/// What a part is said to be like. A subsolver must be right even where that misleads it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Dense,
    Local,
    Tangled,
    Periphery,
    /// A union of large cliques.
    Groups,
    /// The same, without its edges.
    Packing,
    Intervals,
    LineGraph,
    Circulant,
    /// Its edges join vertices whose numbers are close.
    Strip,
    /// So many copies of one graph that the subsolvers of large parts take it up.
    Large,
}

struct Case {
    shape: Shape,
    graph: Graph,
    optimum: Cost,
}

struct Outcome {
    cost: Cost,
    bound: Cost,
    has_gained: bool,
    has_proved: bool,
    has_told: bool,
}

impl Case {
    fn new(shape: Shape, is_weighted: bool, rng: &mut Rng) -> Self {
        let small = match shape {
            Shape::Groups | Shape::Packing => random_groups(2 * VERTICES, 10, 10, rng),
            Shape::Intervals => random_intervals(2 * VERTICES, 12, rng).expanded(),
            Shape::LineGraph => random_matching(9, VERTICES, rng).expanded(),
            Shape::Circulant => random_circulant(is_weighted, rng),
            Shape::Strip => random_strip(rng),
            _ => random_graph(VERTICES, rng.random_range(0.15..0.4), rng),
        };
        let (graph, optimum) = if shape == Shape::Large {
            let copies = 420;
            let shifted = |by: Vertex| small.edges().map(move |(u, v)| (u + by, v + by));
            let edges = (0..copies).flat_map(|copy| shifted(copy * VERTICES as Vertex));
            let graph = Graph::from_edges(copies as usize * VERTICES, &Vec::from_iter(edges));
            (graph, Cost::weighing(optimum(&small).weight() * Weight::from(copies)))
        } else if is_weighted && shape != Shape::Circulant {
            let graph = small.clone().weighted(random_weights(small.vertex_count(), rng));
            (graph.clone(), optimum(&graph))
        } else {
            (small.clone(), optimum(&small))
        };
        Self { shape, graph, optimum }
    }

    /// The graph as one part, with the worst cover and the worst bound.
    fn part(&self) -> Part {
        let (graph, unlimited) = (&self.graph, &mut Effort::new(Work::MAX));
        let form = match self.shape {
            Shape::Dense => Form::Dense(BitMatrix::new(graph).into()),
            Shape::Packing => {
                Form::Groups(EdgeCover::groups_of(graph).weighted(graph.weights().clone()).into())
            }
            Shape::Periphery => {
                let cliques = graph.complement();
                let order = Degeneracy::within(&cliques, unlimited);
                Form::Periphery(Periphery::new(&cliques, &order, &[], 0, unlimited).unwrap())
            }
            shape => Form::Sparse(Sparse {
                is_local: shape == Shape::Local,
                is_tree_like: !matches!(shape, Shape::Local | Shape::LineGraph),
                ..Sparse::unmeasured(graph.clone())
            }),
        };
        let start = Cover::full(graph.vertex_count());
        let mut part = Part::new(form, graph.weights().clone(), start, Cost::ZERO);
        if self.shape == Shape::Local {
            part.cores = vec![graph.vertices().step_by(2).collect()];
        } else if graph.weights().is_unit() && matches!(self.shape, Shape::Dense | Shape::Tangled) {
            part.partition = Some(Partition::find(graph, &mut Effort::new(10_000)));
            part.may_have_transversal = true;
        }
        part
    }

    fn context(&self, row: &Row) -> Context {
        let block = Block::of(self.graph.vertices().collect(), self.part());
        let only = [row.name].into_iter().chain(guide(row)).map(String::from).collect();
        let presolved = Presolved::new(&self.graph, vec![vec![block]]).into();
        Context { presolved, options: Options { only, ..Options::default() } }
    }

    /// Random covers, for a subsolver that works on those of others.
    fn immigrants(&self, presolved: &Presolved) -> Vec<Individual> {
        let (record, rng) = (Record::new(presolved), &mut Rng::seed_from_u64(1));
        let random = |_| {
            let member = presolved.parts[0].individual(random_cover(&self.graph, rng));
            record.whole_with(presolved, 0, &member)
        };
        (0..IMMIGRANTS).map(random).collect()
    }

    /// What `row` comes to, if it takes the part up. The island is saved and restored after every
    /// step.
    fn solve(&self, row: &Row) -> Option<Outcome> {
        let (context, alone) = (&self.context(row), IslandId { index: 0, count: 1 });
        let mut island = Solve::new(context, alone, Rng::seed_from_u64(1), &[]);
        let mut outcome = Outcome {
            cost: Cost::MAX,
            bound: Cost::ZERO,
            has_gained: false,
            has_proved: false,
            has_told: false,
        };
        let (mut helpers, mut has_run) = (None, false);
        let (mut knowledge, is_guided) = (Knowledge::default(), guide(row).is_some());
        for index in 0..if is_guided { GUIDED_STEPS } else { STEPS } {
            // The programme tells of its prices only once there is a fair cover.
            let has_immigrants = match is_guided {
                true => index == 0 && row.family != Family::Symmetry,
                false => index == 1 && row.family == Family::NeighbourhoodSearch,
            };
            for immigrant in self.immigrants(&context.presolved).iter().filter(|_| has_immigrants) {
                island.melt(context, immigrant, &mut Effort::new(Work::MAX));
            }
            let mut step = Step::default();
            let turn = &mut Turn {
                budget: if self.shape == Shape::Large { 20_000_000 } else { 1_000_000 },
                helpers,
                goal: Cost::ZERO,
                cutoff: Cost::MAX,
                memory: Budget::of(1 << 30),
                horizon: None,
                immigrants: Vec::new(),
                knowledge: knowledge.clone(),
            };
            island.step(context, turn, &mut step);
            outcome.has_told |= !step.facts.is_empty();
            knowledge.extend(step.facts);
            if let Some(found) = step.found {
                let cover = context.presolved.postsolve(&found.cover);
                assert!(self.graph.is_covered_by(&cover), "{} on {:?}", row.name, self.shape);
                assert_eq!(self.graph.cost(&cover), found.cost, "{}", row.name);
                outcome.cost = found.cost;
                outcome.has_gained |= found.operator == row.name;
            }
            outcome.bound = outcome.bound.max(step.bound.unwrap_or_default());
            assert!(outcome.bound <= self.optimum, "{} on {:?}", row.name, self.shape);
            let entry = step.ledger.entries().iter().find(|entry| entry.operator == row.name);
            outcome.has_proved |= entry.is_some_and(|entry| entry.bounds > 0);
            has_run |= entry.is_some();
            helpers = (step.activity == Activity::Parallel).then_some(1);
            island = postcard::from_bytes(&postcard::to_stdvec(&island).unwrap()).unwrap();
        }
        has_run.then_some(outcome)
    }
}

#[test]
fn every_subsolver_alone_is_sound_and_does_its_job() {
    let rng = &mut Rng::seed_from_u64(1);
    let shapes = {
        use Shape::*;
        [Dense, Local, Tangled, Periphery, Groups, Packing, Intervals, LineGraph, Circulant, Strip]
    };
    let kinds = (0..12).flat_map(|round| shapes.map(|shape| (shape, round % 2 == 1)));
    let small =
        Vec::from_iter(kinds.map(|(shape, is_weighted)| Case::new(shape, is_weighted, rng)));
    let large = Case::new(Shape::Large, false, rng);
    SUBSOLVERS.par_iter().for_each(|row| {
        let mut runs = Vec::from_iter(small.iter().filter_map(|it| Some((it, it.solve(row)?))));
        if runs.is_empty() {
            runs.push((&large, large.solve(row).expect(row.name)));
        }
        if let Some(&(_, shape)) = SPECIALISTS.iter().find(|(name, _)| *name == row.name) {
            runs.retain(|(case, _)| case.shape == shape);
        }
        let count = |holds: fn(&Case, &Outcome) -> bool| {
            runs.iter().filter(|(case, outcome)| holds(case, outcome)).count()
        };
        let does_its_job = match row.family {
            Family::Exact if guide(row).is_some() => {
                count(|_, it| it.has_gained && it.has_proved) > 0
            }
            Family::Exact => !runs.is_empty() && count(|_, it| it.cost == it.bound) == runs.len(),
            Family::Relaxation => count(|_, it| it.bound > Cost::ZERO) == runs.len(),
            Family::NeighbourhoodSearch => count(|_, it| it.has_gained) > 0,
            Family::Symmetry if guide(row).is_none() => count(|_, it| it.has_told) == runs.len(),
            Family::Satisfiability => count(|_, it| it.has_gained || it.bound > Cost::ZERO) > 0,
            Family::LocalSearch if runs.len() > 1 => {
                2 * count(|case, it| it.cost == case.optimum) >= runs.len()
            }
            _ => count(|_, it| it.has_gained || it.bound > Cost::ZERO) == runs.len(),
        };
        assert!(does_its_job, "{}", row.name);
    });
}
