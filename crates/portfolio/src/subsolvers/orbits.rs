//! Evolves subgroups of a part's automorphisms. A subgroup is as fit as the best cover that is a
//! union of its orbits. The other searches polish those covers, and an island's best subgroup
//! migrates with its cover.

use hypercover_graph::{Cover, Work, price};
use hypercover_symmetry::{AutomorphismSearch, Orbits};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::automorphisms::{Symmetry, may_have_symmetry};
use super::orbit_search::{MOST_ORBITS, OrbitSearch};
use super::subgroups::{Genome, Member, Subgroups};
use crate::model::{Part, with_adjacency};
use crate::scheduler::{Bid, Scheduler};
use crate::solve::{Slice, Subsolver, View};

/// Its priority while no other search has a better cover. It is 1 while theirs are better by less
/// than this share, and otherwise halves with this much work.
const LEADING_PRIORITY: f64 = 3.0;
const NEAR_SHARE: f64 = 0.01;
const FADING_WORK: f64 = 1e9;
/// On a sparse part a slow annealing may yet win, so on every other island it has this share of that.
const ANNEALING_SHARE: f64 = 0.1;
/// The random elements that stand for a normaliser, and the most work on them for each edge and vertex.
const NORMALISER_DRAWS: usize = 2;
const NORMALISER_EDGE_WORK: usize = 200;
const NORMALISER_VERTEX_WORK: usize = 20_000;
/// The chance of yet another generator from a normaliser.
const FURTHER_GENERATOR: f64 = 0.4;
/// A new subgroup is tried if it has fewer independent orbits than a number that is drawn between
/// this and the most. So large ones, whose searches are quick, are tried more often.
const ALWAYS_TRIED_ORBITS: f64 = 500.0;
/// Each retry is longer than a first search by this factor more, up to so many times.
const RETRY_FACTOR: f64 = 3.0;
const MOST_RETRIES: u32 = 64;
/// No more covers wait to be polished.
const MOST_WAITING: usize = 2;
/// The memory of the population for each vertex.
const VERTEX_BYTES: usize = 400;

/// The ways to a subgroup that is worth a search. They get equal work.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Operator {
    /// A random cyclic one.
    Draw,
    /// None yet, but the normaliser of a member or of a random cyclic one.
    Normalise,
    /// A larger one within the latest normaliser.
    Climb,
    /// A member once more, for longer.
    Retry,
    /// A subgroup of a member, from that one's cover.
    Reduce,
    /// A member with a new generator, perhaps in place of some old ones.
    Mutate,
}

const OPERATORS: [Operator; 6] = {
    use Operator::*;
    [Draw, Normalise, Climb, Retry, Reduce, Mutate]
};

#[derive(Serialize, Deserialize)]
enum Job {
    Normalising { orbits: Orbits, search: Box<AutomorphismSearch>, left: Work },
    Searching(Box<OrbitSearch>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SubgroupEvolution {
    population: Subgroups,
    operators: Scheduler<Operator>,
    /// The operator that had the latest turn, and what it is still busy with.
    operator: usize,
    current: Option<(Genome, Job)>,
    /// The subgroup that was normalised last, with its normaliser as its overgroup.
    normalised: Genome,
}

impl Default for SubgroupEvolution {
    fn default() -> Self {
        Self {
            population: Subgroups::default(),
            operators: OPERATORS.into_iter().collect(),
            operator: 0,
            current: None,
            normalised: Genome::default(),
        }
    }
}

impl Subsolver for SubgroupEvolution {
    fn suits(view: &View) -> bool {
        may_have_symmetry(view)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        if !Symmetry::is_told(view) {
            return Some(Bid::IDLE);
        }
        let [own, best] = [self.population.best(), Some(view.record().cost)]
            .map(|cost| cost.map_or(0, |cost| view.part.left_out(cost)) as f64);
        let is_annealing = view.part.sparse().is_some() && view.island.index % 2 == 1;
        let share = if is_annealing { ANNEALING_SHARE } else { 1.0 };
        Some(Bid::at(
            share
                * match own / best {
                    1.0.. => LEADING_PRIORITY,
                    share if share >= 1.0 - NEAR_SHARE => 1.0,
                    _ => view.fading(FADING_WORK),
                },
        ))
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(symmetry) = Symmetry::of(slice) else { return slice.spend(slice.effort.left()) };
        if let Some((_, member)) = slice.receive() {
            self.admit(member, &symmetry, slice);
        }
        while !slice.effort.is_spent() && slice.record().cost > slice.gap.goal {
            let before = slice.effort.spent();
            self.current = match self.current.take() {
                Some((genome, job)) => self.advance(genome, job, &symmetry, slice),
                None => self.begin(&symmetry, slice),
            };
            slice.effort.spend(price::ALLOCATION * OPERATORS.len());
            self.operators.record(self.operator, slice.effort.spent() - before, None);
        }
    }

    fn least_bytes(part: &Part) -> usize {
        VERTEX_BYTES * part.start.len() + MOST_ORBITS.min(part.start.len()).pow(2) / 4
    }
}

impl SubgroupEvolution {
    fn begin(&mut self, symmetry: &Symmetry, slice: &mut Slice) -> Option<(Genome, Job)> {
        self.operator = self.operators.next(|_| Some(Bid::at(1.0)))?;
        let (whole, empty) = (&symmetry.group, &Cover::full(slice.part.start.len()));
        let is_heads = slice.rng.random();
        match (*self.operators.task(self.operator), self.population.choose(slice.rng)) {
            (Operator::Normalise, Some(parent)) if is_heads => {
                Some(normalise(parent.genome.reduced(slice), slice))
            }
            (Operator::Normalise, _) => {
                Some(normalise(Genome::default().extended(whole, slice)?, slice))
            }
            (Operator::Climb, _) => {
                let mut genome = self.normalised.extended(whole, slice)?;
                while slice.rng.random_bool(FURTHER_GENERATOR) {
                    genome = genome.extended(whole, slice).unwrap_or(genome);
                }
                try_out(genome, empty, slice)
            }
            (Operator::Retry, Some(parent)) => {
                parent.retries = MOST_RETRIES.min(parent.retries + 1);
                let (start, factor) = (
                    if is_heads { &parent.cover } else { empty },
                    RETRY_FACTOR * f64::from(parent.retries),
                );
                search(parent.genome.clone(), MOST_ORBITS, start, factor, slice)
            }
            (Operator::Reduce, Some(parent)) => {
                try_out(parent.genome.reduced(slice), &parent.cover, slice)
            }
            (Operator::Mutate, Some(parent)) => {
                let kept =
                    if is_heads { parent.genome.reduced(slice) } else { parent.genome.clone() };
                try_out(kept.extended(whole, slice)?, &parent.cover, slice)
            }
            _ => try_out(Genome::default().extended(whole, slice)?, empty, slice),
        }
    }

    /// Works on a job, and gives it back unless it has ended.
    fn advance(
        &mut self,
        mut genome: Genome,
        mut job: Job,
        symmetry: &Symmetry,
        slice: &mut Slice,
    ) -> Option<(Genome, Job)> {
        match &mut job {
            Job::Normalising { orbits, search, left } => {
                let (part, before, effort) = (slice.part, slice.effort.spent(), &mut slice.effort);
                let found =
                    with_adjacency!(part, |graph| search.next(graph, orbits, slice.rng, effort));
                *left = left.checked_sub(effort.spent() - before)?;
                let normaliser = genome.overgroup.get_or_insert_with(|| genome.subgroup.clone());
                normaliser.generators.extend(found);
                if normaliser.generators.len()
                    == genome.subgroup.generators.len() + NORMALISER_DRAWS
                {
                    self.normalised = genome;
                    return None;
                }
                (search.fixed() < slice.part.start.len()).then_some((genome, job))
            }
            Job::Searching(search) => {
                let Some(cover) = search.advance(slice) else { return Some((genome, job)) };
                let (orbits, cost) = (search.size(), slice.part.weights.cost(&cover));
                self.admit(Member { genome, orbits, cover, cost, retries: 0 }, symmetry, slice);
                None
            }
        }
    }

    /// If `member` gets into the population, its cover goes to the other searches. A new best goes to
    /// the neighbours too.
    fn admit(&mut self, member: Member, symmetry: &Symmetry, slice: &mut Slice) {
        let is_best = self.population.best().is_none_or(|best| member.cost < best);
        if !self.population.admit(member.clone()) {
            return;
        }
        let subgroup = match member.genome.subgroup.order(&symmetry.base, &mut slice.effort) {
            Some(order) => format!("a subgroup of order {order}"),
            None => "a very large subgroup".into(),
        };
        let mut found = slice.founder(member.cover.clone());
        let words = format!("{subgroup} with {} independent orbits", member.orbits);
        found.descent.origin = Some(words.into());
        if found.cost < slice.record().cost {
            slice.offer(&found);
        }
        if slice.waiting_lineages() < MOST_WAITING {
            slice.begin_lineage(found.clone());
        }
        if is_best {
            slice.send(found, &member);
        }
    }
}

fn normalise(Genome { subgroup, .. }: Genome, slice: &mut Slice) -> (Genome, Job) {
    let (part, effort) = (slice.part, &mut slice.effort);
    let vertices = part.start.len();
    let orbits = subgroup.orbits(vertices, effort);
    let search = with_adjacency!(part, |graph| AutomorphismSearch::new(graph, &orbits, effort));
    let left = NORMALISER_EDGE_WORK * slice.part.form.size() + NORMALISER_VERTEX_WORK * vertices;
    let job = Job::Normalising { orbits, search: search.into(), left: left as Work };
    (Genome { subgroup, overgroup: None }, job)
}

/// The first search on a subgroup, unless that is too small.
fn try_out(genome: Genome, start: &Cover, slice: &mut Slice) -> Option<(Genome, Job)> {
    let range = MOST_ORBITS as f64 / ALWAYS_TRIED_ORBITS;
    let most = ALWAYS_TRIED_ORBITS * range.powf(slice.rng.random());
    search(genome, most as usize, start, 1.0, slice)
}

fn search(
    genome: Genome,
    most_orbits: usize,
    start: &Cover,
    factor: f64,
    slice: &mut Slice,
) -> Option<(Genome, Job)> {
    if genome.subgroup.generators.is_empty() {
        return None;
    }
    let orbits = genome.subgroup.orbits(start.len(), &mut slice.effort);
    let search = OrbitSearch::new(orbits, most_orbits, start, factor, slice)?;
    Some((genome, Job::Searching(search.into())))
}
