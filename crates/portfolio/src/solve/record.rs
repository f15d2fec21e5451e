//! The best cover and bound that an island or a pot knows for each part.

use hypercover_engine::descent::SEEDING;
use hypercover_engine::island::{Found, Individual, ProofStatus, Step};
use hypercover_engine::knowledge::{Estimate, Knowledge};
use hypercover_graph::{Cost, Effort, Work};
use serde::{Deserialize, Serialize};

use crate::model::{PartId, Presolved, Role, Totals};

/// Where the search of a part stands.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub bound: Cost,
    /// Only a cheaper cover would improve the input's. Refuting those closes the part.
    pub ceiling: Cost,
    /// Only a cheaper cover could be part of one that meets the target.
    pub cutoff: Cost,
    /// A cover this cheap closes the part or ends the run.
    pub goal: Cost,
}

impl Gap {
    /// The covers that a proof must refute are those below this cost.
    pub fn to_refute(self) -> Cost {
        if self.bound < self.cutoff { self.ceiling.min(self.cutoff) } else { self.ceiling }
    }

    pub fn width(self) -> Cost {
        self.ceiling - self.bound
    }
}

/// Of the trees that would close `part`: its own, and those of the same graph in another form.
pub(super) fn smallest_tree(
    presolved: &Presolved,
    part: PartId,
    knowledge: &Knowledge,
) -> Option<([u64; 2], Estimate)> {
    let parts = [Some(part), presolved.rival(part)].into_iter().flatten();
    let trees = parts.flat_map(|part| knowledge.estimates_within(part as u64));
    trees.min_by_key(|&(scope, estimate)| (estimate.left, scope))
}

/// The best cover and bound of each part.
#[derive(Serialize, Deserialize)]
pub struct Record {
    /// For each part.
    pub best: Vec<Individual>,
    costs: Totals,
    bounds: Totals,
    /// The last cost that was reported.
    reported: Cost,
    /// What made the latest gain in this step.
    #[serde(skip)]
    operator: Option<&'static str>,
    /// The part that gained last, whose descent stands for that of the whole.
    #[serde(skip)]
    improved: PartId,
}

impl Record {
    /// That of the presolve.
    pub fn new(presolved: &Presolved) -> Self {
        let parts = presolved.parts.iter();
        Self {
            best: parts
                .map(|part| Individual::costing(part.start_cost, part.start.clone()))
                .collect(),
            costs: presolved.costs.clone(),
            bounds: presolved.bounds.clone(),
            reported: Cost::MAX,
            operator: None,
            improved: 0,
        }
    }

    /// The cost of the whole.
    pub fn cost(&self) -> Cost {
        self.costs.total()
    }

    /// The bound on the whole.
    pub fn bound(&self) -> Cost {
        self.bounds.total()
    }

    /// Takes note that `operator` may have improved the record of `part`, and tells whether so.
    pub(super) fn update(
        &mut self,
        presolved: &Presolved,
        part: PartId,
        operator: &'static str,
    ) -> bool {
        let is_gain = self.best[part].cost < self.costs.parts[part];
        if is_gain {
            self.costs.set(part, presolved.places[part], self.best[part].cost);
            (self.operator, self.improved) = (Some(operator), part);
        }
        is_gain
    }

    /// Melts `other` into the record of `part`, and tells whether that has gained.
    pub fn melt(
        &mut self,
        presolved: &Presolved,
        part: PartId,
        other: &Individual,
        operator: &'static str,
        effort: &mut Effort,
    ) -> bool {
        self.best[part] = presolved.parts[part].melt(&self.best[part], other, effort);
        self.update(presolved, part, operator)
    }

    /// Takes the bounds that any island has proven for whole parts.
    pub fn learn(&mut self, presolved: &Presolved, knowledge: &Knowledge) {
        for (part, bound) in knowledge.outermost() {
            self.raise_bound(presolved, part as PartId, bound);
        }
    }

    pub(super) fn raise_bound(&mut self, presolved: &Presolved, part: PartId, bound: Cost) {
        if bound > self.bounds.parts[part] {
            self.bounds.set(part, presolved.places[part], bound);
        }
    }

    /// Whether a better cover of `part` could exist and would help.
    pub fn is_open(&self, presolved: &Presolved, part: PartId) -> bool {
        self.ceiling(presolved, part, self.cost()) > self.bounds.parts[part]
    }

    /// The open parts, but for the graphs that are kept for proofs.
    pub fn open_parts(&self, presolved: &Presolved) -> impl Iterator<Item = PartId> {
        let is_kernel = |part: PartId| presolved.parts[part].role == Role::Kernel;
        (0..self.best.len()).filter(move |&part| is_kernel(part) && self.is_open(presolved, part))
    }

    /// How many parts are solved.
    pub fn proof_status(&self, presolved: &Presolved) -> ProofStatus {
        let (parts, open) = (presolved.all_parts, self.open_parts(presolved).count());
        ProofStatus { parts, solved: parts - open, share: None }
    }

    /// The share of the open parts' smallest trees that is done, if all have been estimated.
    pub fn proof_share(&self, presolved: &Presolved, knowledge: &Knowledge) -> Option<f64> {
        let (mut done, mut left) = (0.0, 0.0);
        for part in self.open_parts(presolved) {
            let smallest = smallest_tree(presolved, part, knowledge);
            let (_, estimate) = smallest.filter(|(_, it)| it.left < Work::MAX / 2)?;
            done += estimate.done as f64;
            left += estimate.left as f64;
        }
        (left > 0.0).then(|| done / (done + left))
    }

    /// A cover of the input at the cost `goal` ends the run, and so does a bound at `cutoff`.
    pub(super) fn gap(&self, presolved: &Presolved, part: PartId, goal: Cost, cutoff: Cost) -> Gap {
        let bound = self.bounds.parts[part];
        let missing = self.costs.alternatives[presolved.places[part].alternative] - goal;
        Gap {
            bound,
            ceiling: self.ceiling(presolved, part, self.cost()),
            cutoff: self.ceiling(presolved, part, self.cost().min(cutoff)),
            goal: bound.max(self.costs.parts[part] - missing),
        }
    }

    /// What `part` must stay under for the input to stay under `total`, if all that it adds up with
    /// meets its bound.
    fn ceiling(&self, presolved: &Presolved, part: PartId, total: Cost) -> Cost {
        let (place, bounds) = (presolved.places[part], &self.bounds);
        let other_blocks = bounds.alternatives[place.alternative] - bounds.block(place.block);
        let block_ceiling = self.costs.block(place.block).min(total - other_blocks);
        if block_ceiling <= bounds.block(place.block) {
            return Cost::ZERO;
        } else if place.is_original {
            return block_ceiling;
        }
        let other_parts = bounds.blocks[place.block].kernel - bounds.parts[part];
        self.costs.parts[part].min(block_ceiling - other_parts)
    }

    /// The cover that `immigrant` has of `part`, if the part is open and that is not its record.
    pub fn rival(
        &self,
        presolved: &Presolved,
        part: PartId,
        immigrant: &Individual,
    ) -> Option<Individual> {
        let differs = presolved.words(&immigrant.cover, part) != self.best[part].cover.words();
        (differs && self.is_open(presolved, part)).then(|| presolved.share(immigrant, part))
    }

    /// The records of all parts as one individual.
    pub fn whole(&self, presolved: &Presolved) -> Individual {
        match self.best.get(self.improved) {
            Some(improved) => self.whole_with(presolved, self.improved, improved),
            None => Individual::costing(self.cost(), presolved.join([].into_iter())),
        }
    }

    /// The same with `member` in place of the record of `part`.
    pub fn whole_with(
        &self,
        presolved: &Presolved,
        part: PartId,
        member: &Individual,
    ) -> Individual {
        let chosen =
            |other: PartId| if other == part { &member.cover } else { &self.best[other].cover };
        let cost = self.costs.total_with(part, presolved.places[part], member.cost);
        let cover = presolved.join((0..self.best.len()).map(chosen));
        Individual { descent: member.descent.clone(), ..Individual::costing(cost, cover) }
    }

    /// Puts the whole in `step` if it is news.
    pub fn report(&mut self, presolved: &Presolved, step: &mut Step) {
        let operator = self.operator.take().unwrap_or(SEEDING);
        if self.cost() < self.reported {
            self.reported = self.cost();
            step.found = Some(Found::new(&self.whole(presolved), operator));
        }
    }
}
