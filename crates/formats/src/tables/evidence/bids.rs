//! The signs that each row of a table is a bid: a price, and then items.

use crate::error::Fault;
use crate::tables::column::{Column, is_fraction, is_number};
use crate::tables::fields::Row;
use crate::tables::table::{Table, widths};

/// With fewer fields in every row, it may as well be an edge after its weight or its time.
const TELLING_WIDTH: usize = 4;
const LEAST_ROWS: usize = 4;

/// No two columns of such a table are its edges, so this refusal offers no way to take any.
pub(in crate::tables) fn refuse_bids(table: &Table) -> Result<(), Fault> {
    // The first row may hold counts.
    let Some(rows) = table.sample.get(1..).filter(|rows| rows.len() >= LEAST_ROWS) else {
        return Ok(());
    };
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
    let are_prices = prices.all(is_number)
        && (prices.values.iter().any(|it| is_fraction(it)) || are_above(&prices));
    if are_lists && are_prices && items.is_digits() && items.has_repeats() {
        let cause = "each row seems to be a bid, with a price and then its items; pass --format \
                     bids, and --problem independent-set for the bids that win";
        return Err(Fault::at(rows[0].place, cause));
    }
    Ok(())
}
