//! Finds the value in each row that `--where` tests.

use super::fields::{Row, Rows, is_dictionary};
use super::layout::{Layout, find_column};
use super::table::{Table, widths};
use crate::condition::Condition;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::scan::is_digits;
use crate::values::Sieve;

/// What the third column is called where nothing else names it.
const THIRD_COLUMN: [&str; 2] = ["weight", "value"];

pub(super) struct Filter<'a> {
    sieve: Sieve<'a>,
    field: Field,
}

enum Field {
    Column(usize),
    /// How an entry opens in the dictionary that ends the row.
    Attribute(String),
}

impl<'a> Filter<'a> {
    pub fn new(condition: &'a Condition, table: &Table, layout: &Layout) -> Result<Self, Fault> {
        let field = find_field(&condition.column, table, layout).ok_or_else(|| {
            let first = &table.sample[layout.titles];
            let choices = match layout.has_header() {
                true => Vec::from_iter(first.fields.iter().map(|field| quoted(field))).join(", "),
                false => "numbered from 1, as there is no header".into(),
            };
            let column = quoted(&condition.column);
            Fault::at(first.place, format!("--where names {column}, but the columns are {choices}"))
        })?;
        Ok(Self { sieve: Sieve::new(condition, table.separator), field })
    }

    pub fn keeps(&mut self, row: &Row) -> Result<bool, Fault> {
        let value = match &self.field {
            Field::Column(column) => row.get(*column),
            Field::Attribute(opening) => attribute(row, opening).unwrap_or_default(),
        };
        self.sieve.keeps(row.place, value)
    }

    pub fn report(self, reader: &mut Reader) {
        self.sieve.report("rows", reader);
    }
}

fn find_field(column: &str, table: &Table, layout: &Layout) -> Option<Field> {
    let body = &table.sample[layout.skipped_rows()..];
    let width = *widths(body).end();
    if is_digits(column) {
        let index = column.parse::<usize>().ok()?.checked_sub(1);
        return index.filter(|&index| index < width).map(Field::Column);
    } else if layout.has_header() {
        let found = find_column(&table.sample[layout.titles], column);
        return found.map(|index| Field::Column(index + layout.shift));
    }
    let opening = format!("'{column}': ");
    if body.iter().any(|row| attribute(row, &opening).is_some()) {
        return Some(Field::Attribute(opening));
    }
    // A header may hide in the last comment.
    let remark =
        table.remarks().last().and_then(|line| Rows::new(line, table.separator).next()?.ok());
    let commented =
        remark.filter(|row| row.fields.len() == width).and_then(|row| find_column(&row, column));
    let is_third = width > 2 && THIRD_COLUMN.iter().any(|name| column.eq_ignore_ascii_case(name));
    commented.or(is_third.then_some(2)).map(Field::Column)
}

fn attribute<'a>(row: &'a Row, opening: &str) -> Option<&'a str> {
    let (_, rest) = row.fields.last().filter(|field| is_dictionary(field))?.split_once(opening)?;
    // NumPy's numbers print as `np.float64(0.5)`.
    let value = rest.split([',', '}']).next()?.trim_end_matches(')');
    value.rsplit('(').next()
}
