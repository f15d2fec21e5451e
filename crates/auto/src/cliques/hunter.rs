//! An island that goes round the hard neighbourhoods with tabu search, longer each time.

use hypercover_engine::island::{Activity, Individual, Route, Seat, Status, Step, Turn};
use hypercover_engine::{Champion, State};
use hypercover_graph::{BitMatrix, BitSet, Cover, Graph, Rng, Vertex, Work};
use hypercover_search::dense::{Tabu, Temper};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::census::Census;

#[derive(Serialize, Deserialize)]
pub(super) struct Hunter {
    rng: Rng,
    start: Individual,
    champion: Champion,
    /// Counts through the hard neighbourhoods, round and round, skipping the other islands'.
    position: usize,
    stride: usize,
}

impl Hunter {
    pub fn new(census: &Census, seat: Seat, rng: Rng, seeds: &[Cover]) -> Self {
        let (position, stride) =
            if let Seat::Island { index, count } = seat { (index, count) } else { (0, 1) };
        let own =
            BitSet::with_members(census.vertex_count(), census.best.iter().copied()).complement();
        let start = seeds.first().filter(|seed| seed.count() < own.count()).cloned().unwrap_or(own);
        Self { rng, start: Individual::of(start), champion: Champion::default(), position, stride }
    }

    fn hunt(&mut self, census: &Census, step: &mut Step) {
        let (round, v) =
            (self.position / census.hard.len(), census.hard[self.position % census.hard.len()]);
        self.position += self.stride;
        let to_beat = census.vertex_count() - self.champion.cost().size();
        let candidates = census.candidates(v, to_beat);
        step.work += 100 + 5 * candidates.len() as Work;
        if candidates.len() < to_beat {
            return;
        }
        let edges: Vec<_> = census.edges_among(&candidates).collect();
        // Built on this thread: the other workers have islands of their own.
        let mut lists = vec![BitSet::full(candidates.len()); candidates.len()];
        for (a, b) in edges
            .into_iter()
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .chain((0..candidates.len() as Vertex).map(|a| (a, a)))
        {
            lists[a as usize].remove(b);
        }
        let matrix = BitMatrix::new(&Graph::from_lists(lists.iter().map(BitSet::iter)));
        let temper = Temper {
            rest: self.rng.random_range(4..=12),
            patience: 10 << self.rng.random_range(0..6),
        };
        let mut tabu = Tabu::new(&matrix, &Cover::full(candidates.len()), temper);
        let spent = tabu.run(
            &matrix,
            candidates.len(),
            (1000 * candidates.len() as Work) << round.min(7),
            &mut self.rng,
        );
        step.work += spent.work + 20 * candidates.len().pow(2) as Work;
        step.evaluations += spent.moves;
        let found = tabu.best().complement();
        if found.count() >= to_beat {
            let clique = found.iter().map(|index| candidates[index as usize]).chain([v]);
            let better =
                Individual::of(BitSet::with_members(census.vertex_count(), clique).complement());
            self.champion.challenge(&better, "tabu", step);
        }
    }
}

impl State<Census> for Hunter {
    fn step(&mut self, census: &Census, turn: Turn) -> Step {
        let mut step = Step::default();
        self.champion.challenge(&self.start, "neighbourhoods", &mut step);
        for (_, immigrant) in turn.immigrants {
            step.accepted.push(immigrant.cost < self.champion.cost());
            self.champion.challenge(&immigrant, "migration", &mut step);
        }
        if census.hard.is_empty() {
            return Step { activity: Activity::Finished, ..step };
        }
        while step.work < turn.budget && self.champion.cost() > turn.goal {
            self.hunt(census, &mut step);
        }
        if step.found.is_some() {
            step.emigrants
                .extend(self.champion.get().map(|champion| (Route::Neighbours, champion.clone())));
        }
        step
    }

    fn status(&self) -> Status {
        Status::of(self.champion.get().into_iter(), "tabu")
    }

    fn elites(&self) -> Vec<Individual> {
        self.champion.elites()
    }
}
