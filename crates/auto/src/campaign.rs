//! An island's work on one part: evolution, and the pursuits that take their share of it.

use hypercover_engine::island::Individual;
use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

use crate::evolution::Evolution;
use crate::model::Terrain;
use crate::pursuit::{Forecast, Pursuits};
use crate::shift::Shift;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Campaign {
    /// From its first shift on.
    pub evolution: Option<Evolution>,
    pursuits: Pursuits,
}

impl Campaign {
    pub fn advance(&mut self, shift: &mut Shift) {
        if !self.pursue(shift) && !matches!(shift.part.terrain, Terrain::Fringe(_)) {
            self.evolution.get_or_insert_with(|| Evolution::new(shift)).advance(shift);
            self.earn(shift.step.work);
        }
    }

    /// Gives the shift to a pursuit that is owed it, and tells whether there is one.
    pub fn pursue(&mut self, shift: &mut Shift) -> bool {
        self.pursuits.advance(shift)
    }

    /// Credits the pursuits with their shares, since `work` went elsewhere.
    pub fn earn(&mut self, work: Work) {
        self.pursuits.earn(work);
    }

    /// Takes note of a champion that came from outside.
    pub fn adopt(&mut self, champion: &Individual) {
        if let Some(evolution) = &mut self.evolution {
            evolution.adopt(champion);
        }
    }

    /// How far its search tree is, if that has been estimated.
    pub fn forecast(&self) -> Option<Forecast> {
        self.pursuits.forecast()
    }

    /// The population.
    pub fn members(&self) -> &[Individual] {
        self.evolution.as_ref().map_or(&[], |evolution| &evolution.population.members)
    }

    /// What it did last, in a word.
    pub fn task(&self) -> &'static str {
        self.pursuits.task().or(self.evolution.as_ref().map(Evolution::task)).unwrap_or("starting")
    }
}
