//! Translates between the cost of a cover and the size or the weight of a solution.

use hypercover_graph::{BitSet, Cost, Decimal, Instance, Problem, Scale, Weight, Weights};

use crate::config::Gap;

/// A solution's *value* is its weight, or without weights its size.
#[derive(Clone)]
pub(crate) struct Valuation {
    is_cover: bool,
    scale: Scale,
    /// The whole weight of the graph to cover.
    searched: Weight,
    /// The value of all vertices, and of those that must stay outside the cover.
    total: Decimal,
    settled: Decimal,
    /// With weights, a bound on the size that does not follow from costs.
    size_bound: Option<usize>,
}

impl Valuation {
    /// Also gives the whole weights of the `open` vertices. `most_left_out` bounds what any
    /// cover of the instance leaves out.
    pub fn new(
        instance: &Instance,
        most_left_out: impl FnOnce() -> usize,
        problem: Problem,
        open: &BitSet,
        outside: &BitSet,
    ) -> (Self, Weights) {
        let is_cover = problem == Problem::Cover;
        let (scale, weights) = instance.weights.as_ref().map_or_else(Default::default, |weights| {
            Scale::fit(&Vec::from_iter(open.iter().map(|v| &weights[v as usize])))
        });
        let size_bound = instance.weights.as_ref().map(|_| match problem {
            Problem::Cover => open.len() - most_left_out(),
            _ => most_left_out(),
        });
        let (total, settled) = (instance.value(&BitSet::full(open.len())), instance.value(outside));
        (
            Self {
                is_cover,
                scale,
                searched: weights.total(open.count()),
                total,
                settled,
                size_bound,
            },
            weights,
        )
    }

    pub fn is_weighted(&self) -> bool {
        self.size_bound.is_some()
    }

    /// What a whole weight of 1 stands for.
    pub fn unit(&self) -> Decimal {
        self.scale.most(1)
    }

    /// The unit to which weights were rounded, if any were.
    pub fn rounding(&self) -> Option<Decimal> {
        self.scale.rounding()
    }

    /// Whether the weights are ordinary floating-point numbers that had to be rounded.
    pub fn is_approximate(&self) -> bool {
        self.scale.is_approximate()
    }

    /// Whether those were rounded by less than a double can tell beside `value`.
    pub fn is_precise_for(&self, value: &Decimal) -> bool {
        let is_fine = |unit: Decimal| unit.to_f64() <= f64::EPSILON * value.to_f64().abs();
        self.is_approximate() && self.rounding().is_some_and(is_fine)
    }

    /// The value that a cover of this cost stands for. After rounding it errs to the better side,
    /// so that a bound stays one.
    pub fn value(&self, cost: Cost) -> Decimal {
        let outside = &self.scale.most(self.searched.saturating_sub(cost.weight())) + &self.settled;
        if self.is_cover { &self.total - &outside } else { outside }
    }

    /// The same, if it is a size.
    pub fn size(&self, cost: Cost) -> Option<usize> {
        let size = (!self.is_weighted()).then(|| self.value(cost))?;
        size.to_i64().map(|size| size as usize)
    }

    /// The same, if it is a weight.
    pub fn weight(&self, cost: Cost) -> Option<Decimal> {
        self.is_weighted().then(|| self.value(cost))
    }

    /// The bound on the size, given that on the cost.
    pub fn size_bound(&self, bound: Cost) -> usize {
        self.size(bound).or(self.size_bound).unwrap_or_default()
    }

    /// The highest cost that is surely as good as `value`, if any is.
    pub fn cost(&self, value: &Decimal) -> Option<Cost> {
        let needed = self.scale.reaching(&self.left_out(value))?;
        self.searched.checked_sub(needed).map(Cost::weighing)
    }

    /// Whether a cover of this `cost` is surely within `gap` of the `bound`.
    pub fn is_within(&self, gap: &Gap, cost: Cost, bound: Cost) -> bool {
        let worst = self.worse_by(&self.value(bound), &gap.beside(&self.value(cost)));
        self.cost(&worst).is_some_and(|most| cost <= most)
    }

    /// The lowest cost that is surely worse than `value`.
    pub fn cutoff(&self, value: &Decimal) -> Cost {
        Cost::weighing(self.searched + 1) - Cost::weighing(self.needed_for(value))
    }

    /// A cover that leaves out less whole weight is surely worse than `value`.
    pub fn needed_for(&self, value: &Decimal) -> Weight {
        self.scale.needed_for(&self.left_out(value)).unwrap_or(Weight::MAX)
    }

    /// The whole weight that surely stands for no more than this `difference` in value.
    pub fn whole(&self, difference: &Decimal) -> Weight {
        let needed = self.scale.needed_for(difference).unwrap_or(Weight::MAX);
        needed - Weight::from(self.scale.most(needed) > *difference)
    }

    /// The value that is worse than `value` by `difference`.
    pub fn worse_by(&self, value: &Decimal, difference: &Decimal) -> Decimal {
        if self.is_cover { value + difference } else { value - difference }
    }

    /// What a cover must leave out of the searched graph to have this `value`.
    fn left_out(&self, value: &Decimal) -> Decimal {
        let outside = if self.is_cover { &self.total - value } else { value.clone() };
        &outside - &self.settled
    }

    /// By how much `value` is better than `other`.
    pub fn lead(&self, value: &Decimal, other: &Decimal) -> Decimal {
        if self.is_cover { other - value } else { value - other }
    }

    /// What a value is called.
    pub fn noun(&self) -> &'static str {
        if self.is_weighted() { "weight" } else { "size" }
    }
}
