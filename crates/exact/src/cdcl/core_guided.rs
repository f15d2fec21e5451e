//! Counts the cliques that every independent set must miss (OLL, of Andres and others).
//!
//! It assumes that no clique is missed. Each refutation names a *core* of assumptions, of which one
//! must fail, and so raises the bound by one. In their place it assumes that only one does.

use std::collections::BTreeMap;

use hypercover_graph::{Cover, Effort, Rng};
use hypercover_search::transversal::{Formula, Literal};
use serde::{Deserialize, Serialize};

use super::exchange::Exchange;
use super::modes::Mode;
use super::search::Answer;
use super::solver::Solver;
use super::totaliser::Totaliser;

/// The work of a totaliser for each literal that it counts.
const TOTALISER_WORK: usize = 1000;
/// A core is refuted on its own again and again, while that leaves no more than this share of it.
const SHRUNK_SHARE: f64 = 0.9;

/// The state of the search.
#[derive(Serialize, Deserialize)]
pub struct CoreGuided {
    solver: Solver,
    /// Each says that a clique is not missed, or that a totaliser keeps to a limit.
    assumptions: BTreeMap<Literal, Option<Limit>>,
    totalisers: Vec<Totaliser>,
    /// Those whose assumptions wait for the next model, since cores that share nothing come
    /// cheaper.
    postponed: Vec<Limit>,
    /// The size of the core that is being shrunk.
    shrinking: Option<usize>,
    count: usize,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Limit {
    totaliser: usize,
    most: usize,
}

impl CoreGuided {
    /// Starts on a [lenient](Formula::lenient) formula. Searches of different `style` differ in
    /// their settings.
    pub fn new(formula: &Formula, style: usize, rng: &mut Rng) -> Self {
        let mut search = Self {
            solver: Solver::with(
                formula.variables(),
                formula.clauses(),
                Mode::of_style(style),
                rng,
            ),
            assumptions: formula.misses().map(|miss| (miss ^ 1, None)).collect(),
            totalisers: Vec::new(),
            postponed: Vec::new(),
            shrinking: None,
            count: 0,
        };
        search.assume_all();
        search
    }

    /// The clauses that it trades with searches of the same formula.
    pub fn exchange(&mut self) -> &mut Exchange {
        &mut self.solver.exchange
    }

    /// No independent set misses fewer cliques.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Searches until the effort is spent or it has a cover. The last of those meets the count.
    pub fn run(&mut self, formula: &Formula, effort: &mut Effort) -> Option<Cover> {
        while let Some(answer) = self.solver.run(effort) {
            let Answer::Core(core) = answer else {
                let cover = formula.cover(self.solver.model());
                self.assume_postponed();
                return Some(cover);
            };
            let before = self.shrinking.take().unwrap_or(self.assumptions.len());
            if core.len() as f64 <= SHRUNK_SHARE * before as f64 {
                self.shrinking = Some(core.len());
                self.solver.assume(core);
            } else {
                effort.spend(TOTALISER_WORK * core.len());
                self.relax(&core);
            }
        }
        None
    }

    fn relax(&mut self, core: &[Literal]) {
        self.count += 1;
        for assumption in core {
            let limit = self.assumptions.remove(assumption).flatten();
            self.postponed.extend(limit.map(|limit| Limit { most: limit.most + 1, ..limit }));
        }
        let failures: Vec<_> = core.iter().map(|assumption| assumption ^ 1).collect();
        self.solver.add(&failures);
        self.postponed.push(Limit { totaliser: self.totalisers.len(), most: 1 });
        self.totalisers.push(Totaliser::new(&failures));
        self.assume_all();
    }

    fn assume_postponed(&mut self) {
        for limit in std::mem::take(&mut self.postponed) {
            let excess = self.totalisers[limit.totaliser].more_than(limit.most, &mut self.solver);
            self.assumptions.extend(excess.map(|excess| (excess ^ 1, Some(limit))));
        }
        self.assume_all();
    }

    fn assume_all(&mut self) {
        self.solver.assume(self.assumptions.keys().copied().collect());
    }
}
