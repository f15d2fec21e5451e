//! The best cover and bound that an island or a pot knows for each part.

use hypercover_engine::Champion;
use hypercover_engine::descent::SEEDING;
use hypercover_engine::island::{Found, Individual, Step};
use hypercover_engine::lemmas::Lemma;
use hypercover_graph::Cost;
use serde::{Deserialize, Serialize};

use crate::model::{PartId, Presolved, Totals};
use crate::slice::Gap;

#[derive(Serialize, Deserialize)]
pub(crate) struct Incumbents {
    pub champions: Vec<Champion>,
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

impl Incumbents {
    pub fn new(whole: &Presolved) -> Self {
        Self {
            champions: whole
                .parts
                .iter()
                .map(|part| Individual::costing(part.start_cost, part.start.clone()).into())
                .collect(),
            costs: whole.costs.clone(),
            bounds: whole.bounds.clone(),
            reported: Cost::MAX,
            operator: None,
            improved: 0,
        }
    }

    pub fn cost(&self) -> Cost {
        self.costs.total()
    }

    pub fn bound(&self) -> Cost {
        self.bounds.total()
    }

    pub fn best(&self, part: PartId) -> &Individual {
        self.champions[part].get().expect("a part starts with a cover")
    }

    /// Takes note that `operator` may have improved the champion of `part`.
    pub fn update(&mut self, whole: &Presolved, part: PartId, operator: &'static str) {
        let cost = self.champions[part].cost();
        if cost < self.costs.parts[part] {
            self.costs.set(part, whole.places[part], cost);
            (self.operator, self.improved) = (Some(operator), part);
        }
    }

    /// Makes `individual` the champion of `part` if it is better, and tells whether it is.
    pub fn offer(
        &mut self,
        whole: &Presolved,
        part: PartId,
        individual: &Individual,
        operator: &'static str,
    ) -> bool {
        let is_gain = individual.cost < self.champions[part].cost();
        if is_gain {
            self.champions[part] = individual.clone().into();
            self.update(whole, part, operator);
        }
        is_gain
    }

    /// Takes the bound of a lemma that speaks of a whole part.
    pub fn learn(&mut self, whole: &Presolved, lemma: &Lemma) {
        if let [part] = lemma.scope[..] {
            self.raise_bound(whole, part as PartId, lemma.bound);
        }
    }

    pub fn raise_bound(&mut self, whole: &Presolved, part: PartId, bound: Cost) {
        if bound > self.bounds.parts[part] {
            self.bounds.set(part, whole.places[part], bound);
        }
    }

    /// Whether a better cover of `part` could exist and would help.
    pub fn is_open(&self, whole: &Presolved, part: PartId) -> bool {
        self.ceiling(whole, part, self.cost()) > self.bounds.parts[part]
    }

    /// A cover of the input at the cost `goal` ends the run, and so does a bound at `cutoff`.
    pub fn gap(&self, whole: &Presolved, part: PartId, goal: Cost, cutoff: Cost) -> Gap {
        let (bound, missing) = (
            self.bounds.parts[part],
            self.costs.alternatives[whole.places[part].alternative] - goal,
        );
        Gap {
            bound,
            ceiling: self.ceiling(whole, part, self.cost()),
            cutoff: self.ceiling(whole, part, self.cost().min(cutoff)),
            goal: bound.max(self.costs.parts[part] - missing),
        }
    }

    /// What `part` must stay under for the input to stay under `total`, if all that it adds up with
    /// meets its bound.
    fn ceiling(&self, whole: &Presolved, part: PartId, total: Cost) -> Cost {
        let (place, bounds) = (whole.places[part], &self.bounds);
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

    /// The cover that `immigrant` has of `part`, if the part is open and that is not its champion.
    pub fn rival(
        &self,
        whole: &Presolved,
        part: PartId,
        immigrant: &Individual,
    ) -> Option<Individual> {
        let differs = whole.words(&immigrant.cover, part) != self.best(part).cover.words();
        (differs && self.is_open(whole, part)).then(|| Individual {
            descent: immigrant.descent.clone(),
            ..whole.parts[part].individual(whole.cover(&immigrant.cover, part))
        })
    }

    /// The champions of all parts as one individual.
    pub fn champion(&self, whole: &Presolved) -> Individual {
        match self.champions.get(self.improved).and_then(Champion::get) {
            Some(improved) => self.champion_with(whole, self.improved, improved),
            None => Individual::costing(self.cost(), whole.join([].into_iter())),
        }
    }

    /// The same with `member` in place of the champion of `part`, and with its genes if that is the
    /// only part.
    pub fn champion_with(
        &self,
        whole: &Presolved,
        part: PartId,
        member: &Individual,
    ) -> Individual {
        let covers = (0..self.champions.len())
            .map(|other| if other == part { &member.cover } else { &self.best(other).cover });
        let chromosome =
            if self.champions.len() == 1 { member.chromosome.clone() } else { Default::default() };
        Individual {
            cost: self.cost_with(whole, part, member.cost),
            cover: whole.join(covers),
            chromosome,
            descent: member.descent.clone(),
        }
    }

    /// What the input would cost with a cover of `part` at this `cost`.
    pub fn cost_with(&self, whole: &Presolved, part: PartId, cost: Cost) -> Cost {
        self.costs.total_with(part, whole.places[part], cost)
    }

    /// Puts the champion in `step` if it is news.
    pub fn report(&mut self, whole: &Presolved, step: &mut Step) {
        let operator = self.operator.take().unwrap_or(SEEDING);
        if self.cost() < self.reported {
            self.reported = self.cost();
            step.found = Some(Found::new(&self.champion(whole), operator));
        }
    }
}
