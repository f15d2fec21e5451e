//! The beginning and the end of a proof, which translate between the model and independent sets
//! with whole weights.

use std::io;

use hypercover_graph::{BitSet, Decimal, Effort, Sets, Vertex, Weight, Weights, Work};
use hypercover_io::paced::Paced;

use crate::conflicts::Premises;
use crate::inequality::{Id, Inequality, Sum, Variable};
use crate::opb::Model;
use crate::proof::Proof;
use crate::strategy;

/// The work and the memory that the methods of a [`strategy`] take to start, for each constraint.
const SETUP_WORK: Work = 300;
const SETUP_BYTES: u64 = 100;
/// They start in any case if that takes no more than this.
const TRIFLING_WORK: Work = 50_000_000;

/// What the search has worked on, and what it has found.
pub struct Searched<'a> {
    /// The ascending vertices whose side was not settled beforehand.
    pub open: &'a [Vertex],
    /// Theirs, as multiples of the `unit`. None is below the truth.
    pub weights: &'a Weights,
    /// What a weight of 1 stands for.
    pub unit: Decimal,
    /// The value of a solution whose cover leaves out open vertices of this weight.
    pub value: &'a dyn Fn(Weight) -> Decimal,
    /// The best solution, among all vertices.
    pub solution: &'a BitSet,
}

/// Writes the proof of the best bound that the effort allows, to an empty `file`. Gives the most
/// that a cover can leave out of the open vertices by that proof.
pub fn write_proof(
    model: &Model,
    searched: &Searched,
    file: Paced,
    effort: &mut Effort,
) -> io::Result<Weight> {
    let proof = &mut Proof::new(file, model.constraint_count());
    let settled = settled_vertices(model, searched, proof);
    let negations = negations(model, searched, proof);
    proof.flush()?;
    let (clashes, count) = (Clashes::new(model, searched, &negations), model.constraint_count());
    let is_small = SETUP_WORK * count <= TRIFLING_WORK;
    let fits = is_small
        || (SETUP_WORK * count <= effort.left()
            && hypercover_memory::ensure_memory(SETUP_BYTES * count, "").is_ok());
    let thorough = proof.attempt(|proof| {
        let premises = fits.then(|| clashes.premises(proof))??;
        (is_small || !effort.is_called_off()).then(|| strategy::bound(premises, proof, effort))
    });
    let mut bound = Sum::default();
    bound.add(thorough.unwrap_or_else(|| clashes.local_ratio(proof)));
    proof.flush()?;
    let most = bound.weight();
    for (negation, v) in negations.iter().zip(0..) {
        bound.add(Inequality::stored(negation.at_least, 0).times(searched.weights.of(v)));
    }
    let open = proof.store(bound.total());
    proof.print(format_args!("pol {open} {} *", model.whole(&searched.unit)));
    for (id, weight) in settled {
        proof.print(format_args!(" {id} {weight} * +"));
    }
    let bound = proof.rule(format_args!(""));
    conclude(model, searched.solution, (&(searched.value)(most), bound), proof);
    proof.flush().map(|()| most)
}

/// For each vertex that is kept from the side which the objective prefers: the constraint that says
/// so, and what that costs.
fn settled_vertices(model: &Model, searched: &Searched, proof: &mut Proof) -> Vec<(Id, Decimal)> {
    let count = searched.solution.len();
    let settled = BitSet::with_members(count, searched.open.iter().copied()).complement();
    let mut costs = Vec::new();
    for v in settled.iter() {
        let (coefficient, is_chosen) =
            (model.objective(&model.weight(v)), searched.solution.contains(v));
        if !coefficient.is_zero() && coefficient.is_positive() == is_chosen {
            let (sign, cost) =
                if is_chosen { ("", coefficient) } else { ("~", &0.into() - &coefficient) };
            costs.push((proof.rule(format_args!("rup 1 {sign}{} >= 1", Variable::Input(v))), cost));
        }
    }
    costs
}

/// A variable that is 1 if a vertex is outside the cover, and the two halves of its definition.
struct Negation {
    variable: Variable,
    at_most: Id,
    at_least: Id,
}

/// VeriPB rounds in favour of a variable and never of its negation, so a cover problem needs these.
fn negations(model: &Model, searched: &Searched, proof: &mut Proof) -> Vec<Negation> {
    let negation = |&v: &Vertex| {
        let (variable, input) = (proof.extension(), Variable::Input(v));
        let at_most = proof.define(&[(variable, false), (input, false)]);
        let at_least = proof.define(&[(variable, true), (input, true)]);
        (!proof.has_failed()).then_some(Negation { variable, at_most, at_least })
    };
    searched.open.iter().filter(|_| model.is_cover()).map_while(negation).collect()
}

/// The constraints of a model, as far as they speak of open vertices.
struct Clashes<'a> {
    model: &'a Model<'a>,
    searched: &'a Searched<'a>,
    negations: &'a [Negation],
    /// For each vertex of the input, its place among the open ones.
    numbers: Vec<Option<Vertex>>,
}

impl<'a> Clashes<'a> {
    fn new(model: &'a Model, searched: &'a Searched, negations: &'a [Negation]) -> Self {
        let mut numbers = vec![None; searched.solution.len()];
        searched.open.iter().zip(0..).for_each(|(&v, number)| numbers[v as usize] = Some(number));
        Self { model, searched, negations, numbers }
    }

    /// The variable that is 1 if this open vertex is outside the cover.
    fn variable(&self, open: usize) -> Variable {
        self.negations.get(open).map_or(Variable::Input(self.searched.open[open]), |it| it.variable)
    }

    /// Calls `visit` with each clash of open vertices, and with a way to derive that at most one of
    /// their variables is 1. It stops once the `proof` has failed.
    fn for_each(
        &self,
        proof: &mut Proof,
        mut visit: impl FnMut(&[Vertex], &mut dyn FnMut() -> Id),
    ) {
        let (mut open, mut id) = (Vec::new(), 0);
        let _ = self.model.for_each_clash(|members| {
            id += 1;
            open.clear();
            open.extend(members.iter().filter_map(|&v| self.numbers[v as usize]));
            if open.len() > 1 {
                visit(&open, &mut || self.derive(members, id, proof));
            }
            if proof.has_failed() { Err(()) } else { Ok(()) }
        });
    }

    fn derive(&self, members: &[Vertex], id: Id, proof: &mut Proof) -> Id {
        if !self.model.is_cover() {
            return id;
        }
        let half = |&v: &Vertex| match self.numbers[v as usize] {
            Some(open) => Inequality::stored(self.negations[open as usize].at_most, 1),
            None => Inequality::at_most_one(Variable::Input(v)),
        };
        proof.store(members.iter().map(half).sum::<Inequality>().plus(Inequality::stored(id, 0)))
    }

    fn premises(&self, proof: &mut Proof) -> Option<Premises> {
        let Searched { open, weights, solution, .. } = *self.searched;
        let (mut cliques, mut ids) = (Sets::default(), Vec::new());
        self.for_each(proof, |members, derive| {
            cliques.push(members.iter().copied());
            ids.push(derive());
        });
        let variables = (0..open.len()).map(|open| self.variable(open)).collect();
        let solution =
            open.iter().map(|&v| solution.contains(v) != self.model.is_cover()).collect();
        let premises = Premises { cliques, ids, variables, weights: weights.clone(), solution };
        (!proof.has_failed()).then_some(premises)
    }

    /// A bound in one pass, in which each clash takes the weight that all its vertices have left
    /// (after Bar-Yehuda and Even).
    fn local_ratio(&self, proof: &mut Proof) -> Inequality {
        let open = 0..self.searched.open.len() as Vertex;
        let (mut left, mut sum) =
            (Vec::from_iter(open.map(|v| self.searched.weights.of(v))), Sum::default());
        self.for_each(proof, |members, derive| {
            let price = members.iter().map(|&v| left[v as usize]).min().unwrap_or(0);
            if price > 0 {
                members.iter().for_each(|&v| left[v as usize] -= price);
                sum.add(Inequality::stored(derive(), 1).times(price));
            }
        });
        for (open, &weight) in left.iter().enumerate().filter(|_| !proof.has_failed()) {
            sum.add(Inequality::at_most_one(self.variable(open)).times(weight));
        }
        sum.total()
    }
}

/// States the `bound`, with the constraint that shows it, and the solution.
fn conclude(model: &Model, solution: &BitSet, (bound, id): (&Decimal, Id), proof: &mut Proof) {
    let value = model.instance.value(solution);
    let [lower, upper] = [bound, &value].map(|value| model.objective(value));
    // VeriPB takes an empty assignment in a conclusion for none, so that one is logged before.
    let (logged, colon) = if solution.is_empty() { ("soli;\n", "") } else { ("", " :") };
    proof.print(format_args!(
        "{logged}output NONE;\nconclusion BOUNDS {lower} : {id} {upper}{colon}"
    ));
    for v in 0..solution.len() as Vertex {
        let sign = if solution.contains(v) { "" } else { "~" };
        proof.print(format_args!(" {sign}{}", Variable::Input(v)));
    }
    proof.print(format_args!(";\nend pseudo-Boolean proof;\n"));
}
