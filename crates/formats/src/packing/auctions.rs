//! The files of the Combinatorial Auction Test Suite, CATS: three counts, and then for each bid its
//! number, its price, its goods and a `#`.

use hypercover_graph::{Instance, Names};

use super::Choices;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::register::Register;
use crate::scan::{Words, has_data, is_digits, lines};
use crate::weights::Entry;

/// Dummy goods keep a bidder from winning two bids, and are numbered after the real ones.
const COUNTS: [&str; 3] = ["goods", "bids", "dummy"];

/// Whether the first rows of a file are its counts.
pub(crate) fn recognise(sample: &[&str]) -> bool {
    let found = Vec::from_iter(sample.iter().map_while(|line| count(line)).map(|(which, _)| which));
    found.contains(&0) && found.contains(&1)
}

/// Which of the counts `line` gives, and its value.
fn count(line: &str) -> Option<(usize, u64)> {
    let mut words = Words(line);
    let word = words.next()?;
    let which = COUNTS.iter().position(|count| word.eq_ignore_ascii_case(count))?;
    Some((which, words.next()?.parse().ok()?))
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let (mut rows, mut counts) = (lines(text).filter(|line| has_data(line)).peekable(), [None; 3]);
    while let Some((which, value)) = rows.peek().and_then(|line| count(line)) {
        counts[which] = rows.next().map(|line| (line, value));
    }
    let [Some((_, goods)), Some((header, bids)), dummies] = counts else {
        let cause = "expected the lines `goods NUMBER` and `bids NUMBER`";
        return Err(Fault::at(rows.next().unwrap_or(text), cause));
    };
    let goods = goods.saturating_add(dummies.map_or(0, |(_, dummies)| dummies));
    let (mut names, mut choices, mut prices) = (Register::default(), Choices::default(), vec![]);
    for place in rows {
        let bid = place.split_once('#').filter(|(_, rest)| !has_data(rest.trim_start()));
        let (bid, _) = bid.ok_or_else(|| Fault::at(place, "a bid must end with `#`"))?;
        let mut words = Words(bid.trim_end());
        let vertex = names.checked(place, words.next().unwrap_or_default())?;
        if (vertex as usize) < prices.len() {
            return Err(Fault::at(place, "an earlier bid has this number too"));
        }
        let text = words.next().map(Into::into);
        let is_good = |word: &str| is_digits(word) && word.parse().is_ok_and(|it: u64| it < goods);
        if let Some(stray) = words.into_iter().find(|word| !is_good(word)) {
            let cause = format!("{} is none of the {goods} goods, numbered from 0", quoted(stray));
            return Err(Fault::at(place, cause));
        }
        choices.add(vertex, words.map(|good| good.trim_start_matches('0')));
        prices.push(Entry { place, vertex, text });
    }
    let counts = format!("{bids} bids declared and {} found", prices.len());
    if (prices.len() as u64) < bids {
        return Err(Fault::at(header, format!("{counts}; the file may be cut short")));
    } else if prices.len() as u64 > bids {
        reader.note(format!("{counts}: all that were found are used"));
    }
    let mut instance = choices.into_instance(Names::Texts(names.into_texts()), reader)?;
    reader.weigh(&mut instance, header, Ok(prices))?;
    Ok(instance)
}
