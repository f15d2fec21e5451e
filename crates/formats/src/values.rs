//! Reads the values on edges, and sifts edges by them.

use hypercover_graph::printable;

use crate::condition::Condition;
use crate::error::{Fault, quoted};
use crate::reader::{ReadOptions, Reader};
use crate::scan::is_digits;

/// What spreadsheets and statistics packages write for a value that is missing.
const BLANKS: &[&str] =
    &["", "na", "<na>", "n/a", "#n/a", "nan", "-nan", "null", "none", "\\n", "-", ".", "?"];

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

/// Whether `name` is what the value of an edge is called where nothing else names it.
pub(crate) fn is_plain_value(name: &str) -> bool {
    ["weight", "value"].iter().any(|usual| name.eq_ignore_ascii_case(usual))
}

/// Applies the conditions, and counts what became of the candidates.
pub(crate) struct Sieve<'a> {
    conditions: &'a [Condition],
    /// Tables with semicolons come from places that write decimal commas.
    has_decimal_commas: bool,
    tested: u64,
    kept: u64,
    pub missing: u64,
}

impl<'a> Sieve<'a> {
    /// `None` if there are no conditions.
    pub fn new(options: &'a ReadOptions, separator: u8) -> Option<Self> {
        let (conditions, has_decimal_commas) = (&options.conditions[..], separator == b';');
        conditions.first().map(|_| Self {
            conditions,
            has_decimal_commas,
            tested: 0,
            kept: 0,
            missing: 0,
        })
    }

    /// The same for a matrix, which has no columns to name.
    pub fn for_entries(options: &'a ReadOptions, separator: u8) -> Result<Option<Self>, Fault> {
        let Some(stray) = options.conditions.iter().find(|it| !is_plain_value(&it.column)) else {
            return Ok(Self::new(options, separator));
        };
        let (name, meant) = (quoted(&stray.column), stray.on("weight"));
        Err(format!(
            "--where: a matrix has no column {name}; to test its entries, pass --where '{meant}'"
        )
        .into())
    }

    /// `field` gives the text that a condition tests, by its position.
    pub fn keeps<'f>(
        &mut self,
        place: &str,
        field: impl Fn(usize) -> &'f str,
    ) -> Result<bool, Fault> {
        let (mut is_kept, mut is_missing) = (true, false);
        for (condition, field) in self.conditions.iter().zip((0..).map(field)) {
            let refuse = |why| {
                Fault::at(
                    place,
                    format!("--where needs a plain number, but {} {why}", quoted(field)),
                )
            };
            let value = value(field).ok_or_else(|| refuse("is none"))?;
            if !self.has_decimal_commas && may_group_thousands(field) {
                return Err(refuse("has a comma that may part thousands or decimals"));
            }
            is_missing |= value.is_nan();
            is_kept &= !value.is_nan() && condition.holds(value);
        }
        self.tested += 1;
        self.kept += u64::from(is_kept);
        self.missing += u64::from(is_missing);
        Ok(is_kept)
    }

    /// Tells what was dropped. `what` names the candidates.
    pub fn report(self, what: &str, reader: &mut Reader) {
        let Self { conditions, tested, kept, missing, .. } = self;
        let test =
            printable(&Vec::from_iter(conditions.iter().map(Condition::to_string)).join(" and "));
        reader.tell(format!(
            "{} of {tested} {what} were dropped for not having {test}",
            tested - kept
        ));
        if missing > 0 {
            reader.tell(format!("{missing} of those had no value"));
        }
        if kept == 0 && tested > 0 {
            reader.note(format!("none of the {tested} {what} has {test}"));
        }
    }
}
