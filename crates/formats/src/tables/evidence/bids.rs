//! The signs that each row of a table is a bid: a price, and then items.

use super::sample::{Doubt, Sample, doubt};
use crate::tables::column::{Column, is_number};
use crate::tables::fields::Row;
use crate::tables::headings::is_one_of;
use crate::tables::table::widths;

/// With fewer fields in every row, it may as well be an edge after its weight or its time.
const TELLING_WIDTH: usize = 4;
const LEAST_ROWS: usize = 4;

pub(super) fn prices_and_items<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    // The first row may hold counts.
    let rows = sample.table.sample.get(1..).filter(|rows| rows.len() >= LEAST_ROWS)?;
    let (prices, widths) = (Column::of(rows, 0), widths(rows));
    let items = Column::new(rows.iter().flat_map(|row| row.names().skip(1)));
    let number = |field: &str| field.parse::<u64>().ok();
    let ascends = |row: &Row| row.names().skip(1).map(number).is_sorted_by(|a, b| a < b);
    let are_lists = widths.start() < widths.end()
        || (*widths.end() >= TELLING_WIDTH && rows.iter().all(ascends));
    let highest = items.values.iter().filter_map(|item| number(item)).max();
    // Names of one side of a bipartite graph lie above the other too, but ascend.
    let are_above = |prices: &Column| {
        let numbers = || prices.values.iter().map(|price| number(price));
        numbers().all(|price| price > highest) && !numbers().is_sorted()
    };
    let are_prices = prices.has_fractions() || (prices.all(is_number) && are_above(&prices));
    let advice = "pass --format bids, and --problem independent-set for the bids that win";
    doubt(&rows[0], "each row seems to be a bid, with a price and then its items", advice).filter(
        |_| {
            are_lists
                && are_prices
                && (items.is_digits() || items.is_words())
                && items.has_repeats()
        },
    )
}

/// `bid,price,item1,item2`, whose last two pair up by chance.
pub(super) fn heading_of_bids<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let advice =
        "pass --format sets --weighted, and --problem independent-set for the bids that win";
    doubt(sample.sheet.top(), "each row seems to be a bid", advice)
        .filter(|_| is_one_of(&["bid"], sample.sheet.heading(0)) && sample.columns[0] > 0)
}
