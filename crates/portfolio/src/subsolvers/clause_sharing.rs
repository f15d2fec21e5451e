//! Islands that learn clauses tell each other the short ones.

use hypercover_exact::Exchange;

use crate::solve::{Slice, Topic};

/// An island listens to the next so many.
const MOST_PEERS: usize = 15;

/// Tells the others what `exchange` has to offer, and gives it what they have told. `topic` is that
/// of each island.
pub(super) fn trade(exchange: &mut Exchange, topic: fn(u32) -> Topic, slice: &mut Slice) {
    let (own, count) = (slice.island.index, slice.island.count);
    if count > 1
        && let Some(batch) = exchange.export()
    {
        let topic = topic(own as u32);
        slice.tell(topic, slice.told(topic).map_or(0, |version| version + 1), batch);
    }
    for peer in (1..count).take(MOST_PEERS).map(|step| (own + step) % count) {
        let topic = topic(peer as u32);
        if slice.told(topic).is_some_and(|version| exchange.is_news(peer, version))
            && let Some(batch) = slice.read(topic)
        {
            exchange.import(peer, batch);
        }
    }
}
