//! Rounds the core problem that `clique-lp` has told of, and polishes the result on the vertices of
//! that problem.

use hypercover_engine::checkpoint::Attachment;
use hypercover_graph::{Adjacency, BitSet, Work, price};
use hypercover_reduce::Dive;
use serde::{Deserialize, Serialize};

use super::cooling::Cooling;
use crate::scheduler::Bid;
use crate::solve::{Slice, Subsolver, Topic, View, decode};

/// The polish takes this much work for each vertex, and cools from this temperature.
const POLISH_WORK: Work = 2000;
const TEMPERATURE: f64 = 0.03;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Diving {
    stage: Option<Stage>,
    /// Its work by the time of its latest gain.
    gained_at: Work,
}

#[derive(Serialize, Deserialize)]
enum Stage {
    /// With the core problem as it was told, which a later one may have replaced.
    Dive(Box<Dive>, Attachment),
    Polish(Box<Cooling>),
}

impl Subsolver for Diving {
    fn suits(view: &View) -> bool {
        view.is_searching() && view.part.has_groups()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        Some(
            view.told(Topic::CoreProblem).map_or(Bid::IDLE, |_| Bid::at(view.hope(self.gained_at))),
        )
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(stage) = self.stage.take().or_else(|| begin(slice)) else {
            return slice.spend(slice.effort.left());
        };
        let before = slice.record().cost;
        self.stage = match stage {
            Stage::Dive(mut dive, told) => {
                if dive.needs_restoring() {
                    dive.restore(&decode(&told.0));
                }
                match dive.advance(&mut slice.effort) {
                    true => polish(&dive, slice),
                    false => Some(Stage::Dive(dive, told)),
                }
            }
            Stage::Polish(mut cooling) => {
                slice.outbox.has_ended_search = cooling.advance(slice);
                (!slice.outbox.has_ended_search).then_some(Stage::Polish(cooling))
            }
        };
        if slice.record().cost < before {
            self.gained_at = slice.own_work;
        }
    }
}

fn begin(slice: &mut Slice) -> Option<Stage> {
    let (core, told) = (slice.read(Topic::CoreProblem)?, slice.bytes_of(Topic::CoreProblem)?);
    let told = Attachment(told.clone());
    let dive = Dive::new(&core, &slice.part.weights, slice.rng, &mut slice.effort);
    Some(Stage::Dive(dive.into(), told))
}

/// It may also take the vertices that the record leaves out.
fn polish(dive: &Dive, slice: &mut Slice) -> Option<Stage> {
    let (groups, ranking) = (slice.groups()?, dive.ranking());
    let rounded = slice.founder(groups.first_fit(ranking.iter().copied().chain(groups.vertices())));
    slice.effort.spend(price::VISIT * groups.vertex_count() + price::ALLOCATION * ranking.len());
    let record = slice.record().cover.complement();
    let core = BitSet::with_members(record.len(), ranking.into_iter().chain(record.iter()));
    let length = POLISH_WORK * core.count() as Work;
    Some(Stage::Polish(Cooling::new(&groups, &core, rounded, (TEMPERATURE, length), slice).into()))
}
