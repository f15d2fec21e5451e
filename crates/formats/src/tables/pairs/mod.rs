//! The reading of a table as one edge a row. It holds only if it accounts for every cell.

mod cells;
mod ends;
mod kinds;
mod others;
mod survey;

pub(super) use self::cells::{ensure_no_stray_word, ensure_not_all_pairs};
use super::column::Column;
use super::fields::Row;
use super::header::{Header, is_akin, is_numbers_over_words, is_of_another_form, position, recurs};
use super::headings::{Pairing, pairing_of};
use super::sheet::{Sheet, pairs};
use super::table::Table;
use crate::error::Fault;
use crate::reader::ReadOptions;
use crate::scan::is_digits;

/// The columns of an edge's ends.
pub(super) type Ends = [usize; 2];

/// A table with the columns that may be its ends. Each check says what speaks against that.
struct Pairs<'s> {
    sheet: &'s Sheet<'s, 's>,
    options: &'s ReadOptions,
    ends: Ends,
    from: &'s Column<'s>,
    to: &'s Column<'s>,
    /// That of their headings.
    pairing: Option<Pairing>,
    /// The further columns that no condition tests.
    others: Vec<usize>,
}

/// The sheet of a table that may hold an edge in each row.
pub(super) fn sheet<'a, 't>(table: &'t Table<'a>, options: &ReadOptions) -> Sheet<'a, 't> {
    let wanted = options.columns.as_deref().unwrap_or_default();
    Sheet::new(table, options.header, wanted, |row, below| recognise(row, below, options))
}

/// Whether `row` heads the rows `below`.
pub(super) fn recognise(row: &Row, below: &[Row], options: &ReadOptions) -> Header {
    let is_new = |at: &usize| !recurs(row.get(*at), row, below);
    let headed = pairs(row.fields.len()).filter_map(|ends| {
        let pairing = pairing_of(&row.fields, ends).filter(|_| ends.iter().all(is_new))?;
        let names = || below.iter().flat_map(|row| ends.map(|at| row.get(at)));
        let may_be_names = below.is_empty() || ends.iter().any(|&at| is_akin(row.get(at), names()));
        (pairing == Pairing::Ends || !may_be_names).then_some(pairing)
    });
    let mut tested = options.conditions.iter().map(|condition| &condition.column);
    let is_tested = tested.any(|name| !is_digits(name) && position(&row.fields, name).is_some());
    match headed.max() {
        Some(Pairing::Ends) => Header::Named,
        Some(_) => Header::Unnamed,
        None if is_tested || is_numbers_over_words(row, below) => Header::Unnamed,
        None if row.filled() > 1 && is_of_another_form(row, below) => Header::Unnamed,
        None => Header::Unknown,
    }
}

/// The ends that the user has named, or that are taken once the user has said that each row is an edge.
pub(super) fn settled(sheet: &Sheet, options: &ReadOptions) -> Result<Ends, Fault> {
    let usual = || Ok(ends::by_headings(sheet).first().copied().unwrap_or(ends::first_two(sheet)));
    options.columns.as_ref().map_or_else(usual, |wanted| sheet.find_both(wanted))
}

/// The ends, if the table has one reading as edges.
pub(super) fn find(sheet: &Sheet, options: &ReadOptions) -> Result<Ends, Fault> {
    if sheet.body.iter().all(|row| row.filled() < 2) {
        return cells::ensure_no_bits(sheet).map(|()| ends::first_two(sheet));
    }
    let ends = ends::find(sheet)?;
    let pairing = pairing_of(&sheet.headings, ends).filter(|_| sheet.is_headed);
    let mut others = sheet.used.clone();
    others.retain(|&at| !ends.contains(&at) && !sheet.is_tested(at, options));
    let pairs =
        Pairs { sheet, options, ends, from: &sheet[ends[0]], to: &sheet[ends[1]], pairing, others };
    let of_rows = || pairs.odd_width().or_else(|| pairs.further_names()).or_else(|| pairs.values());
    let doubt = pairs
        .no_whole_names()
        .or_else(|| Some(pairs.with_other_readings(of_rows().or_else(|| pairs.other_kinds())?)));
    doubt.map_or_else(|| sheet.ensure_clear_header().map(|()| ends), |it| Err(it.or(as_ends(ends))))
}

impl Pairs<'_> {
    /// Adds the flags of the readings that a table of this shape may have.
    fn with_other_readings(&self, doubt: Fault) -> Fault {
        let Self { sheet, ends, from, to, .. } = self;
        let (is_apart, is_key) = (
            self.pairing.is_none() && (from.shared(to) == 0 || sheet.is_headed),
            !from.has_repeats(),
        );
        let (is_wide, are_numbers) =
            (!self.others.is_empty(), from.is_numbers() && to.is_numbers());
        let numbers =
            sheet.used.iter().filter(|&&at| sheet[at].is_numbers() || sheet[at].is_times());
        let has_measures = numbers.count() > 1 && (is_key || !are_numbers || sheet.is_headed);
        let readings = [
            (
                "--format bipartite if each column numbers vertices of its own",
                are_numbers && sheet.is_headed && self.pairing.is_none(),
            ),
            (
                "--format bids if each row is a price and items",
                from.is_numbers() && is_wide && (is_apart || from.has_fractions()),
            ),
            (
                "--format memberships if each row is a choice and one of its items",
                is_apart && (!is_key || sheet.is_headed),
            ),
            (
                "--format sets if each row is a choice and its items",
                (is_apart && is_key) || !sheet.used.starts_with(&ends[..1]),
            ),
            (
                "--format adjacency-list if each row is a vertex and its neighbours",
                is_wide && !sheet.is_headed,
            ),
            ("--format groups if each row lists vertices that all clash", is_wide),
        ];
        let flags = readings.into_iter().filter(|it| it.1).map(|(flag, _)| format!("pass {flag}"));
        let changes = [
            ("quote names that hold spaces", is_wide && sheet.table.is_spaced() && !are_numbers),
            (
                "for intervals or points, write a row for each two that overlap or are too close",
                has_measures,
            ),
        ];
        let numbered =
            Vec::from_iter(sheet.used.iter().copied().filter(|&at| sheet[at].is_digits()));
        let numbered = numbered.try_into().ok().filter(|_| !are_numbers && !sheet.is_headed);
        let rival = ends::rival(sheet, *ends)
            .or(numbered)
            .filter(|_| from.shared(to) == 0 || from.is_index());
        let ways = rival.filter(|_| self.pairing.is_none()).map(as_ends).into_iter().chain(flags);
        ways.chain(changes.into_iter().filter(|it| it.1).map(|it| it.0.into()))
            .fold(doubt, Fault::or)
    }

    fn do_share_names(&self) -> bool {
        self.sheet.shares_names(self.ends[0], &self.ends[1..])
    }
}

pub(super) fn as_ends([from, to]: Ends) -> String {
    format!("pass --columns {},{} if those hold the ends of the edges", from + 1, to + 1)
}
