//! The best individual that an island has ever held.

use hypercover_engine::island::{Found, Individual, Step};
use hypercover_graph::Cost;
use serde::{Deserialize, Serialize};

/// Holds the best individual so far.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Champion(Option<Individual>);

impl Champion {
    /// Keeps `individual` and reports it in `step`, if it is a new best.
    pub fn challenge(&mut self, individual: &Individual, operator: &'static str, step: &mut Step) {
        if individual.cost < self.cost() {
            if step.found.as_ref().is_none_or(|found| individual.cost < found.cost) {
                step.found = Some(Found::new(individual, operator));
            }
            self.0 = Some(individual.clone());
        }
    }

    /// [`Cost::MAX`] before the first challenge.
    pub fn cost(&self) -> Cost {
        self.0.as_ref().map_or(Cost::MAX, |best| best.cost)
    }

    /// `None` before the first challenge.
    pub fn get(&self) -> Option<&Individual> {
        self.0.as_ref()
    }

    /// The champion as a list.
    pub fn elites(&self) -> Vec<Individual> {
        Vec::from_iter(self.0.clone())
    }
}
