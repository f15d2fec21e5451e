//! Every subsolver of the registry, alone on an island, against brute force.

use hypercover_engine::island::{Activity, Algorithm, Individual, Route, Seat, Turn};
use hypercover_engine::knowledge::Knowledge;
use hypercover_graph::memory::Budget;
use hypercover_graph::oracle::{
    optimum, random_cover, random_graph, random_groups, random_weights,
};
use hypercover_graph::order::Degeneracy;
use hypercover_graph::{BitMatrix, Cost, Cover, Effort, Graph, Rng, Vertex, Weight, Work};
use hypercover_reduce::Partition;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::context::Context;
use crate::incumbents::Incumbents;
use crate::model::{Block, Form, Part, Periphery, Presolved, Sparse};
use crate::{Auto, AutoSettings, Family, Row, SUBSOLVERS};

const VERTICES: usize = 24;
const IMMIGRANTS: usize = 2;
const STEPS: usize = 3;

/// What a part is said to be like. A subsolver must be right even where that misleads it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Dense,
    Local,
    Tangled,
    Periphery,
    /// A union of large cliques.
    Groups,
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
}

impl Case {
    fn new(shape: Shape, is_weighted: bool, rng: &mut Rng) -> Self {
        let small = match shape {
            Shape::Groups => random_groups(2 * VERTICES, 10, 10, rng),
            _ => random_graph(VERTICES, rng.random_range(0.15..0.4), rng),
        };
        let (graph, optimum) = if shape == Shape::Large {
            let copies = 420;
            let shifted = |by: Vertex| small.edges().map(move |(u, v)| (u + by, v + by));
            let edges = (0..copies).flat_map(|copy| shifted(copy * VERTICES as Vertex));
            let graph = Graph::from_edges(copies as usize * VERTICES, &Vec::from_iter(edges));
            (graph, Cost::weighing(optimum(&small).weight() * Weight::from(copies)))
        } else if is_weighted {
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
            Shape::Periphery => {
                let cliques = graph.complement();
                let order = Degeneracy::within(&cliques, unlimited);
                Form::Periphery(Periphery::new(&cliques, &order, &[], 0, unlimited).unwrap())
            }
            shape => Form::Sparse(Sparse {
                is_local: shape == Shape::Local,
                is_tree_like: shape != Shape::Local,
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

    fn auto(&self, row: &Row) -> Auto {
        let block = Block::of(self.graph.vertices().collect(), self.part());
        // A dive starts from what the programme has told.
        let names = [row.name].into_iter().chain((row.name == "diving").then_some("clique-lp"));
        let only = names.map(|name| name.to_owned().try_into().unwrap()).collect();
        let context = Context {
            settings: AutoSettings { only, ..AutoSettings::default() },
            migration: Default::default(),
            presolved: Presolved::new(&self.graph, vec![vec![block]]).into(),
            is_climbing: false,
        };
        Auto { context, climb: None }
    }

    /// Random covers, for a subsolver that works on those of others.
    fn immigrants(&self, presolved: &Presolved) -> Vec<(Route, Individual)> {
        let (incumbents, rng) = (Incumbents::new(presolved), &mut Rng::seed_from_u64(1));
        let random = |_| {
            let member = presolved.parts[0].individual(random_cover(&self.graph, rng));
            (Route::Neighbours, incumbents.champion_with(presolved, 0, &member))
        };
        (0..IMMIGRANTS).map(random).collect()
    }

    /// What `row` comes to, if it takes the part up. The island is saved and restored after every
    /// step.
    fn solve(&self, row: &Row) -> Option<Outcome> {
        let (auto, seat) = (self.auto(row), Seat::Island { index: 0, count: 1 });
        let mut island = auto.start(seat, Rng::seed_from_u64(1), &[]);
        let mut outcome = Outcome { cost: Cost::MAX, bound: Cost::ZERO, has_gained: false };
        let (mut helpers, mut has_run) = (None, false);
        for index in 0..STEPS {
            // The programme tells of its core problem only once there is a fair cover.
            let arrival = usize::from(row.name != "diving");
            let has_immigrants = index == arrival && row.family == Family::NeighbourhoodSearch;
            let step = island.step(Turn {
                budget: if self.shape == Shape::Large { 20_000_000 } else { 1_000_000 },
                helpers,
                goal: Cost::ZERO,
                cutoff: Cost::MAX,
                memory: Budget::of(1 << 30),
                horizon: None,
                immigrants: match has_immigrants {
                    true => self.immigrants(&auto.context.presolved),
                    false => Vec::new(),
                },
                knowledge: Knowledge::default(),
            });
            if let Some(found) = step.found {
                let cover = auto.lift(&found.cover);
                assert!(self.graph.is_covered_by(&cover), "{} on {:?}", row.name, self.shape);
                assert_eq!(self.graph.cost(&cover), found.cost, "{}", row.name);
                outcome.cost = found.cost;
                outcome.has_gained |= found.operator == row.name;
            }
            outcome.bound = outcome.bound.max(step.bound.unwrap_or_default());
            assert!(outcome.bound <= self.optimum, "{} on {:?}", row.name, self.shape);
            has_run |= step.ledger.entries().iter().any(|entry| entry.operator == row.name);
            helpers = (step.activity == Activity::Parallel).then_some(1);
            island = auto.restore(seat, &island.save()).unwrap();
        }
        has_run.then_some(outcome)
    }
}

#[test]
fn every_subsolver_alone_is_sound_and_does_its_job() {
    let rng = &mut Rng::seed_from_u64(1);
    let shapes =
        [Shape::Dense, Shape::Local, Shape::Tangled, Shape::Periphery, Shape::Groups].repeat(12);
    let small = |(index, shape)| Case::new(shape, index % 2 == 1, rng);
    let small = Vec::from_iter(shapes.into_iter().enumerate().map(small));
    let large = Case::new(Shape::Large, false, rng);
    SUBSOLVERS.par_iter().for_each(|row| {
        let mut runs = Vec::from_iter(small.iter().filter_map(|it| Some((it, it.solve(row)?))));
        if runs.is_empty() {
            runs.push((&large, large.solve(row).expect(row.name)));
        }
        let count = |holds: fn(&Case, &Outcome) -> bool| {
            runs.iter().filter(|(case, outcome)| holds(case, outcome)).count()
        };
        let does_its_job = match row.family {
            Family::Exact => count(|_, it| it.cost == it.bound) == runs.len(),
            Family::Relaxation => count(|_, it| it.bound > Cost::ZERO) == runs.len(),
            Family::NeighbourhoodSearch => count(|_, it| it.has_gained) > 0,
            Family::Satisfiability => count(|_, it| it.has_gained || it.bound > Cost::ZERO) > 0,
            Family::LocalSearch if runs.len() > 1 => {
                2 * count(|case, it| it.cost == case.optimum) >= runs.len()
            }
            _ => count(|_, it| it.has_gained || it.bound > Cost::ZERO) == runs.len(),
        };
        assert!(does_its_job, "{}", row.name);
    });
}
