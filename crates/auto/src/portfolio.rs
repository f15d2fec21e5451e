//! An island's work on one part: evolution, and the subsolvers that take their share of it.

use hypercover_engine::island::Individual;
use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

use crate::evolution::Evolution;
use crate::model::Form;
use crate::slice::Slice;
use crate::subsolver::{Forecast, Subsolvers};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Portfolio {
    /// From its first slice on.
    pub evolution: Option<Evolution>,
    subsolvers: Subsolvers,
}

impl Portfolio {
    pub fn advance(&mut self, slice: &mut Slice) {
        if !self.pursue(slice) && !matches!(slice.part.form, Form::Periphery(_)) {
            self.evolution.get_or_insert_with(|| Evolution::new(slice)).advance(slice);
            self.earn(slice.step.work);
        }
    }

    /// Gives the slice to a subsolver that is owed it, and tells whether there is one.
    pub fn pursue(&mut self, slice: &mut Slice) -> bool {
        self.subsolvers.advance(slice)
    }

    /// Credits the subsolvers with their shares, since `work` went elsewhere.
    pub fn earn(&mut self, work: Work) {
        self.subsolvers.earn(work);
    }

    /// Takes note of a champion that came from outside.
    pub fn adopt(&mut self, champion: &Individual) {
        if let Some(evolution) = &mut self.evolution {
            evolution.adopt(champion);
        }
    }

    /// How far its search tree is, if that has been estimated.
    pub fn forecast(&self) -> Option<Forecast> {
        self.subsolvers.forecast()
    }

    /// The population.
    pub fn members(&self) -> &[Individual] {
        self.evolution.as_ref().map_or(&[], |evolution| &evolution.population.members)
    }

    /// What it did last, in a word.
    pub fn task(&self) -> &'static str {
        self.subsolvers
            .task()
            .or(self.evolution.as_ref().map(Evolution::task))
            .unwrap_or("starting")
    }
}
