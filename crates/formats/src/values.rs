//! Reads the values on edges, and sifts edges by them.

use crate::condition::Condition;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::scan::is_digits;

/// What spreadsheets and statistics packages write for a value that is missing.
const BLANKS: &[&str] =
    &["", "na", "<na>", "n/a", "#n/a", "nan", "-nan", "null", "none", "-", ".", "?"];

pub(crate) fn is_missing(field: &str) -> bool {
    BLANKS.iter().any(|blank| field.eq_ignore_ascii_case(blank))
}

/// The number in `field`, which is NaN for a missing value. A comma is a decimal one.
pub(crate) fn value(field: &str) -> Option<f64> {
    match field {
        "0" | "false" | "False" | "FALSE" => Some(0.0),
        "1" | "true" | "True" | "TRUE" => Some(1.0),
        _ if field.contains(',') => field.replace(',', ".").parse().ok(),
        _ => field.parse().ok().or_else(|| is_missing(field).then_some(f64::NAN)),
    }
}

/// Whether the comma in `field` might as well part thousands.
pub(crate) fn may_group_thousands(field: &str) -> bool {
    field.split_once(',').is_some_and(|(whole, rest)| {
        rest.len() == 3 && is_digits(rest) && !whole.trim_start_matches('-').starts_with('0')
    })
}

/// Applies a condition, and counts what became of the candidates.
pub(crate) struct Sieve<'a> {
    condition: &'a Condition,
    /// Tables with semicolons come from places that write decimal commas.
    has_decimal_commas: bool,
    tested: u64,
    kept: u64,
    missing: u64,
}

impl<'a> Sieve<'a> {
    pub fn new(condition: &'a Condition, separator: u8) -> Self {
        Self { condition, has_decimal_commas: separator == b';', tested: 0, kept: 0, missing: 0 }
    }

    pub fn keeps(&mut self, place: &str, field: &str) -> Result<bool, Fault> {
        let refuse = |why| {
            Fault::at(place, format!("--where needs a plain number, but {} {why}", quoted(field)))
        };
        let value = value(field).ok_or_else(|| refuse("is none"))?;
        if !self.has_decimal_commas && may_group_thousands(field) {
            return Err(refuse("has a comma that may part thousands or decimals"));
        }
        let is_kept = !value.is_nan() && self.condition.holds(value);
        self.tested += 1;
        self.kept += u64::from(is_kept);
        self.missing += u64::from(value.is_nan());
        Ok(is_kept)
    }

    /// Speaks up where the outcome may not be what the user meant. `what` names the candidates.
    pub fn report(self, what: &str, reader: &mut Reader) {
        let Self { condition, tested, kept, missing, .. } = self;
        if missing > 0 {
            let column = quoted(&condition.column);
            reader.note(format!("{what} without a value for {column} are no edges: {missing}"));
        }
        if kept == 0 && tested > 0 {
            reader.note(format!("none of the {tested} {what} has {condition}"));
        }
    }
}
