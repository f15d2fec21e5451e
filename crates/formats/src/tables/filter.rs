//! Finds the values in each row that `--where` tests.

use super::fields::{Row, TOO_MANY_FIELDS, is_dictionary};
use super::sheet::Sheet;
use crate::error::Fault;
use crate::reader::{ReadOptions, Reader};
use crate::values::{Sieve, is_plain_value};

/// Where the value stands if no heading names it.
const THIRD_COLUMN: usize = 2;

pub(super) struct Filter<'a> {
    sieve: Sieve<'a>,
    /// One for each condition.
    fields: Vec<Field>,
    /// In a longer row, a number such as `1,500` may have fallen apart.
    most_cells: Option<usize>,
}

enum Field {
    Column(usize),
    /// How an entry opens in the dictionary that ends the row.
    Attribute(String),
}

impl<'a> Filter<'a> {
    /// `None` if there are no conditions.
    pub fn new(options: &'a ReadOptions, sheet: &Sheet) -> Result<Option<Self>, Fault> {
        let Some(sieve) = Sieve::new(options, sheet.table.separator) else { return Ok(None) };
        let field = |name: &str| {
            let opening = format!("'{name}': ");
            if sheet.body.iter().any(|row| attribute(row, &opening).is_some()) {
                return Ok(Field::Attribute(opening));
            }
            let is_third =
                !sheet.has_header_row() && sheet.width() > THIRD_COLUMN && is_plain_value(name);
            let found = sheet.find(name).or_else(|it| is_third.then_some(THIRD_COLUMN).ok_or(it));
            found
                .map(Field::Column)
                .map_err(|it| Fault { cause: format!("--where: {}", it.cause), ..it })
        };
        let fields =
            options.conditions.iter().map(|it| field(&it.column)).collect::<Result<_, _>>()?;
        let is_bounded = sheet.has_header_row()
            && sheet.table.separator == b','
            && sheet.headings.len() > THIRD_COLUMN;
        let most_cells = is_bounded.then_some(sheet.headings.len());
        Ok(Some(Self { sieve, fields, most_cells }))
    }

    pub fn keeps(&mut self, row: &Row) -> Result<bool, Fault> {
        if self.most_cells.is_some_and(|most| row.cells().len() > most) {
            return Err(Fault::at(row.place, TOO_MANY_FIELDS));
        }
        self.sieve.keeps(row.place, |condition| match &self.fields[condition] {
            Field::Column(column) => row.get(*column),
            Field::Attribute(opening) => attribute(row, opening).unwrap_or_default(),
        })
    }

    /// How many rows have lacked a value so far.
    pub fn missing(&self) -> u64 {
        self.sieve.missing
    }

    pub fn report(self, reader: &mut Reader) {
        self.sieve.report("rows", reader);
    }
}

fn attribute<'a>(row: &'a Row, opening: &str) -> Option<&'a str> {
    let (_, rest) = row.fields.last().filter(|field| is_dictionary(field))?.split_once(opening)?;
    // NumPy's numbers print as `np.float64(0.5)`.
    let value = rest.split([',', '}']).next()?.trim_end_matches(')');
    value.rsplit('(').next()
}
