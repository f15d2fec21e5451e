//! The signs that each row of a table is a bid: a price, and then items.

use crate::error::Fault;
use crate::tables::column::{Column, is_number};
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
    let prices = Column::of(rows, 0);
    let items = Column::new(rows.iter().flat_map(|row| row.names().skip(1)));
    let (first, later) = (Column::of(rows, 1), rows.iter().flat_map(|row| row.names().skip(2)));
    let widths = widths(rows);
    let is_wide = *widths.end() >= TELLING_WIDTH || widths.start() < widths.end();
    let ascends = |row: &Row| {
        row.names().skip(1).map(|item| item.parse::<u64>().ok()).is_sorted_by(|a, b| a < b)
    };
    let are_prices = prices.all(is_number) && !prices.is_index() && !prices.mingles_with(&items);
    let is_telling = !prices.is_digits() || rows.iter().all(ascends);
    if is_wide
        && are_prices
        && is_telling
        && items.is_digits()
        && first.mingles_with(&Column::new(later))
    {
        let cause = "each row seems to be a bid, with a price and then its items; pass --format \
                     bids, and --problem independent-set for the bids that win";
        return Err(Fault::at(rows[0].place, cause));
    }
    Ok(())
}
