//! Accounts for the columns beside the ends. Each must say something about the edge, and name no
//! further vertex.

use std::collections::HashMap;

use super::Pairs;
use super::survey::Survey;
use crate::error::Fault;
use crate::tables::column::Column;
use crate::tables::fields::{Row, is_dictionary};
use crate::tables::headings::are_of_one_series;
use crate::tables::sheet::MOST_COLUMNS;
use crate::values::value;

/// By the convention of edge lists, a weight and a time may follow two numbers.
const MOST_UNHEADED_NUMBERS: usize = 2;

impl Pairs<'_> {
    /// Rows may differ in length only by a value that is left out.
    pub fn odd_width(&self) -> Option<Fault> {
        let (sheet, after) = (self.sheet, self.ends[1] + 1);
        let (has_header, is_spaced) = (sheet.has_header_row(), sheet.table.is_spaced());
        let mut edges = sheet.body.iter().filter(|row| row.filled() > 1).peekable();
        let usual = if has_header { sheet.headings.len() } else { edges.peek()?.cells().len() };
        let is_value =
            |it: &Column| it.is_numbers() && (it.has_fractions() || !self.to.is_digits());
        let are_values = (after..sheet.width()).all(|at| is_value(&sheet[at]));
        let is_odd = |row: &&Row| match row.cells().len() {
            // NetworkX puts the attributes right after the second name.
            width if row.fields.last().is_some_and(|it| is_dictionary(it)) => {
                is_spaced && width > after
            }
            width if !has_header => width != usual && !are_values,
            // pandas indents the header of a table that it prints.
            width if sheet.top().place.starts_with(' ') => is_spaced && width != usual,
            width => width > usual + usize::from(value(row.get(usual)).is_some()),
        };
        let (row, width) = edges.find(is_odd).map(|row| (row, row.cells().len()))?;
        let usual = if width == usual { after } else { usual };
        Some(Fault::at(row.place, format!("{width} fields where {usual} were expected")))
    }

    pub fn further_names(&self) -> Option<Fault> {
        let sheet = self.sheet;
        let is_in_series = |at| {
            sheet.is_headed && are_of_one_series(sheet.heading(self.ends[0]), sheet.heading(at))
        };
        let holds_names = |&&at: &&usize| match &sheet[at] {
            column if column.has_fractions() || column.is_times() => false,
            column if column.is_numbers() && !self.to.is_numbers() => false,
            _ if is_in_series(at) => true,
            // Beside headings that pair up, any other heading says that its column is something else.
            _ if self.pairing.is_some() => false,
            column if column.is_numbers() => {
                self.options.conditions.is_empty() && self.numbers_vertices(at)
            }
            _ => !self.is_label(at),
        };
        let column = sheet.label(*self.others.iter().take(MOST_COLUMNS).find(holds_names)?);
        Some(sheet.doubt(format!("column {column} may name vertices or items too")))
    }

    /// Words describe the edges if the ends share their names with each other, and none with those words.
    fn is_label(&self, at: usize) -> bool {
        // A few words that come again and again have shown all that they share in the sample.
        let column = &self.sheet[at];
        let is_shared = match 10 * column.distinct.len() < column.values.len() {
            true => column.shared(self.from) + column.shared(self.to) > 0,
            false => self.sheet.shares_names(at, &self.ends),
        };
        !is_shared && self.do_share_names()
    }

    /// A weight sometimes equals a number beside it. A third member of a group never does.
    fn numbers_vertices(&self, at: usize) -> bool {
        let (sheet, own, theirs) = (self.sheet, self.sheet[at].most(), self.to.most());
        if sheet[at].distinct.len() < 3 || !(theirs / 4.0..20.0 * theirs.max(10.0)).contains(&own) {
            return false;
        }
        let beside = sheet.used.iter().filter(|&&it| it != at && sheet[it].is_digits());
        let surveys: Option<Vec<_>> =
            beside.take(MOST_COLUMNS).map(|&it| Survey::of(sheet, [it, at])).collect();
        surveys.is_some_and(|all| {
            let is_like_groups = all.len() > 2 || all.iter().all(Survey::is_ordered);
            Survey::avoid_each_other(&all)
                || (is_like_groups && all.iter().map(Survey::overlap).sum::<f64>() >= 0.5)
        })
    }

    /// Numbers beside the ends that are more than the weight of an edge.
    pub fn values(&self) -> Option<Fault> {
        let Self { sheet, ends: [start, end], from, to, .. } = *self;
        let at = *self.others.first().filter(|_| self.options.conditions.is_empty())?;
        let (column, label) = (&sheet[at], sheet.label(at));
        let is_entries = |it: &Column| it.all(|cell| matches!(value(cell), Some(-1.0 | 0.0 | 1.0)));
        let are_entries =
            is_entries(to) && !to.is_constant() && is_entries(column) && sheet.body.len() > 2;
        let is_wide =
            to.is_numbers() && self.others.len() > MOST_UNHEADED_NUMBERS && !sheet.is_headed;
        let is_denied =
            |row: &Row| value(row.get(at)) == Some(0.0) && row.get(start) != row.get(end);
        let has_flags = self.others.len() == 1 && column.is_bits() && !column.is_constant();
        let mut known = HashMap::new();
        let mut prices = sheet.body.iter().map(|row| (row.get(start), row.get(at)));
        let is_price = prices.all(|(name, price)| *known.entry(name).or_insert(price) == price);
        let is_open = self.pairing.is_none() && from.has_repeats() && !column.is_constant();
        if is_wide || are_entries {
            Some(sheet.doubt("the rows look like lists, or like a matrix that is not square"))
        } else if has_flags && sheet.body.iter().any(is_denied) {
            let doubt = sheet.doubt(format!("column {label} may say which pairs are edges"));
            Some(doubt.or(format!("pass --where '{}==1' if it does", at + 1)))
        } else {
            let why = format!(
                "column {label} goes with the first name of each row, and not with the pair"
            );
            (is_price && is_open && !self.do_share_names()).then(|| sheet.doubt(why))
        }
    }
}
