//! Anneals a part with groups by ejection chains, again and again, for longer each time.
//! It starts from the record, or from a new lineage after a search that gained nothing.
//! Once there are prices, it leaves out the vertices whose reduced costs are high, and
//! shuns the others by theirs.

use hypercover_graph::{BitSet, Work};
use hypercover_reduce::Certificate;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::cooling::{Company, Cooling};
use crate::model::Part;
use crate::scheduler::Bid;
use crate::solve::{Slice, Subsolver, Topic, View};

/// Its priority on a sparse model. Elsewhere other searches are as strong, and it has this
/// much of its hope.
const PRIORITY: f64 = 1.5;
const GUEST_PRIORITY: f64 = 0.5;
/// For each vertex that is left out: the work of the shortest search, which is cold, and that from
/// which a search starts at the full temperature.
const LEAST_VERTEX_WORK: f64 = 5e3;
const WARM_VERTEX_WORK: f64 = 1e6;
const TEMPERATURE: f64 = 0.25;
/// A colder search only mends the record, and prices would lead it astray.
const LEAST_GUIDED_WARMTH: f64 = 0.5;
/// A search takes this many times the work so far. One slow
/// search beats several, so it stretches by up to this factor if it then takes this share of
/// the time that is left. The other subsolvers have about this priority together.
const GROWTH: f64 = 2.0;
const MOST_STRETCH: f64 = 8.0;
const HORIZON_SHARE: f64 = 0.95;
const OTHERS_PRIORITY: f64 = 0.35;
/// A vertex is searched if its reduced cost is within so many times the gap for each one left out.
const CORE_GAPS: [f64; 2] = [2.0, 6.0];
/// One in so many islands keeps apart from the others.
const ISLANDS_PER_LONE: usize = 4;
/// The memory of a search, for each edge or membership.
const ENTRY_BYTES: usize = 16;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct EjectionChains {
    cooling: Option<Cooling>,
    /// Its work by the time of its latest gain.
    gained_at: Work,
    /// Whether the next search should start from a lineage, as things stand.
    should_restart: bool,
}

impl Subsolver for EjectionChains {
    fn suits(view: &View) -> bool {
        // Without edges it is also the final hill climb.
        view.part.has_groups() && (view.is_searching() || !view.part.form.has_edges())
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        Some(if view.knows_groups() { Bid::at(self.priority(view)) } else { Bid::IDLE })
    }

    fn run(&mut self, slice: &mut Slice) {
        let (priority, before) = (self.priority(slice), slice.record().cost);
        let horizon = slice.horizon as f64 * priority / (priority + OTHERS_PRIORITY);
        if self.cooling.is_none() {
            self.cooling = begin(horizon, std::mem::replace(&mut self.should_restart, true), slice);
        }
        let Some(cooling) = &mut self.cooling else { return slice.spend(slice.effort.left()) };
        cooling.end_within(horizon as Work);
        let has_ended = cooling.advance(slice);
        if slice.record().cost < before {
            (self.gained_at, self.should_restart) = (slice.own_work, false);
        }
        if has_ended {
            (self.cooling, slice.outbox.is_urgent) = (None, true);
            self.should_restart |= keeps_apart(slice);
            if self.should_restart && slice.is_searching() {
                slice.call_for_restart();
            }
        }
    }

    fn least_bytes(part: &Part) -> usize {
        ENTRY_BYTES * part.form.size()
    }
}

impl EjectionChains {
    fn priority(&self, view: &View) -> f64 {
        if view.part.is_sparse_model() {
            PRIORITY
        } else {
            GUEST_PRIORITY * view.hope(self.gained_at)
        }
    }
}

/// Whether the island anneals lineages of its own from the start, so that the pots get some variety.
fn keeps_apart(view: &View) -> bool {
    (view.island.index + 1).is_multiple_of(ISLANDS_PER_LONE)
}

/// `horizon` is the work that it expects to get until the time limit.
fn begin(horizon: f64, has_stalled: bool, slice: &mut Slice) -> Option<Cooling> {
    let (groups, start) = (slice.groups()?, slice.record().clone());
    let left_out = (start.cover.len() - start.cover.count()).max(1) as f64;
    let usual = GROWTH * slice.own_work as f64;
    let fitted = if MOST_STRETCH * usual > horizon { HORIZON_SHARE * horizon } else { usual };
    let length = fitted.max(LEAST_VERTEX_WORK * left_out);
    let warmth = match slice.is_climbing() {
        true => 0.0,
        false => {
            ((length / left_out - LEAST_VERTEX_WORK).max(0.0) / WARM_VERTEX_WORK).sqrt().min(1.0)
        }
    };
    // Only a warm search gets far enough from a decoded chromosome.
    let lineage =
        (has_stalled && warmth >= LEAST_GUIDED_WARMTH).then(|| slice.take_lineage()).flatten();
    let start = lineage.map_or(start, |lineage| lineage.best);
    let prices = slice.read::<Certificate>(Topic::Prices);
    let core = match &prices {
        Some(prices) => {
            let gap = prices.slack(prices.amount(|_| None), slice.wanted()).max(0) as f64;
            let most = slice.rng.random_range(CORE_GAPS[0]..CORE_GAPS[1]) * gap / left_out;
            prices.surpluses().iter().map(|&surplus| -surplus as f64 <= most).collect()
        }
        None => BitSet::full(start.cover.len()),
    };
    let cooling =
        Cooling::new(&groups, &core, start, (warmth * TEMPERATURE, length as Work), slice)
            .in_company(if keeps_apart(slice) { Company::Relays } else { Company::Melts });
    Some(match prices.filter(|_| warmth >= LEAST_GUIDED_WARMTH) {
        Some(prices) => cooling.guided_by(&prices, &mut slice.effort),
        None => cooling,
    })
}
