//! Anneals a part with groups by ejection chains, again and again from the incumbent, for longer
//! each time. Once there are prices, it leaves out the vertices whose reduced costs are high, and
//! shuns the others by theirs.

use hypercover_graph::{BitSet, Work};
use hypercover_reduce::Certificate;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::cooling::Cooling;
use crate::hints::Topic;
use crate::model::{Part, Role};
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::Subsolver;

/// Its priority where it is the only local search, or the part is sparse and has weights.
const PRIORITY: f64 = 6.0;
/// Elsewhere the other searches are strong, and it begins with this. That halves after this work.
const GUEST_PRIORITY: f64 = 0.3;
const FADING_WORK: f64 = 200e6;
/// For each vertex that is left out: the work of the shortest search, which is cold, and that from
/// which a search starts at the full temperature.
const LEAST_VERTEX_WORK: f64 = 5e3;
const WARM_VERTEX_WORK: f64 = 1e6;
const TEMPERATURE: f64 = 0.25;
/// A colder search only mends the incumbent, and prices would lead it astray.
const LEAST_GUIDED_WARMTH: f64 = 0.5;
/// A search takes this many times the work so far, up to this much for each vertex that is left out.
/// One slow search beats several, so it stretches by up to this factor if it then takes this share of
/// the time that is left. The other subsolvers have about this priority together.
const GROWTH: f64 = 2.0;
const MOST_VERTEX_WORK: f64 = 1e8;
const MOST_STRETCH: f64 = 8.0;
const HORIZON_SHARE: f64 = 0.95;
const OTHERS_PRIORITY: f64 = 1.3;
/// A vertex is searched if its reduced cost is within so many times the gap for each one left out.
const CORE_GAPS: [f64; 2] = [2.0, 6.0];
/// The memory of a search, for each edge or membership.
const ENTRY_BYTES: usize = 16;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct EjectionChains(Option<Cooling>);

impl Subsolver for EjectionChains {
    fn suits(slice: &Slice) -> bool {
        let is_alone = !slice.part.form.has_edges();
        slice.part.role == Role::Kernel
            && (slice.is_searching() || is_alone)
            && slice.part.has_groups()
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        Some(if slice.knows_groups() { Bid::at(priority(slice)) } else { Bid::IDLE })
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(mut cooling) = self.0.take().or_else(|| begin(slice)) else {
            return slice.spend(slice.effort.left());
        };
        cooling.end_within((horizon(slice) / HORIZON_SHARE) as Work);
        if cooling.advance(slice) {
            slice.news.is_urgent = true;
        } else {
            self.0 = Some(cooling);
        }
    }

    fn least_bytes(part: &Part) -> usize {
        ENTRY_BYTES * part.form.size()
    }
}

/// The work that it expects to get until the time limit.
fn horizon(slice: &Slice) -> f64 {
    let priority = priority(slice);
    HORIZON_SHARE * slice.horizon as f64 * priority / (priority + OTHERS_PRIORITY)
}

fn priority(slice: &Slice) -> f64 {
    let (part, is_weighted) = (slice.part, !slice.part.weights.is_unit());
    match !part.form.has_edges() || (part.sparse().is_some() && is_weighted) {
        true => PRIORITY,
        false => GUEST_PRIORITY * slice.fading(FADING_WORK),
    }
}

fn begin(slice: &mut Slice) -> Option<Cooling> {
    let (groups, cover) = (slice.groups()?, &slice.incumbent.cover);
    let left_out = (cover.len() - cover.count()).max(1) as f64;
    let usual = (GROWTH * slice.own_work as f64).min(MOST_VERTEX_WORK * left_out);
    let length = if MOST_STRETCH * usual > horizon(slice) { horizon(slice) } else { usual };
    let length =
        if slice.context.is_climbing { 0.0 } else { length }.max(LEAST_VERTEX_WORK * left_out);
    let warmth = ((length / left_out - LEAST_VERTEX_WORK) / WARM_VERTEX_WORK).sqrt().min(1.0);
    let prices = slice.read::<Certificate>(Topic::Prices);
    let core = match &prices {
        Some(prices) => {
            let gap = prices.slack(prices.amount(|_| None), slice.wanted()).max(0) as f64;
            let most = slice.rng.random_range(CORE_GAPS[0]..CORE_GAPS[1]) * gap / left_out;
            prices.surpluses().iter().map(|&surplus| -surplus as f64 <= most).collect()
        }
        None => BitSet::full(slice.part.start.len()),
    };
    let start = slice.incumbent.clone();
    let cooling =
        Cooling::new(&groups, &core, start, (warmth * TEMPERATURE, length as Work), slice);
    Some(match prices.filter(|_| warmth >= LEAST_GUIDED_WARMTH) {
        Some(prices) => cooling.guided_by(&prices, &mut slice.effort),
        None => cooling,
    })
}
