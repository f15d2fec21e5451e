//! Checks that each cell of the ends is one whole name, and that the rows choose among the pairs.

use hypercover_graph::{Instance, Names};

use super::{Ends, Pairs, as_ends};
use crate::error::{Fault, quoted};
use crate::scan::is_digits;
use crate::tables::column::{Column, is_number};
use crate::tables::fields::Row;
use crate::tables::headings::Pairing;
use crate::tables::sheet::Sheet;

/// All pairs of fewer vertices are as likely to be a small graph.
const LEAST_COMPLETE: usize = 5;

impl Pairs<'_> {
    pub fn no_whole_names(&self) -> Option<Fault> {
        let check = |row: &Row, side: usize| {
            let (at, other) = (self.ends[side], [self.to, self.from][side]);
            let (cell, name) = (row.get(at), quoted(row.get(at)));
            let closes_later = || row.fields[at + 1..].iter().any(|field| surplus(field) < 0);
            // Whoever quotes names has said where they end.
            if surplus(cell) > 0 && closes_later() && !row.line().contains('"') {
                let doubt =
                    Fault::at(row.place, format!("the brackets or quotes in {name} do not pair"));
                return Some(doubt.or("put double quotes around each name"));
            }
            let doubt = Fault::at(row.place, format!("{name} is more than the name of one vertex"));
            self.is_several(cell, other).then(|| {
                self.with_other_readings(doubt.or("save one edge a row, without punctuation"))
            })
        };
        self.sheet.body.iter().find_map(|row| check(row, 0).or_else(|| check(row, 1)))
    }

    /// Whether `cell` is no name of the `other` end, but a list, or such a name with more after it.
    fn is_several(&self, cell: &str, other: &Column) -> bool {
        const MARKS: [char; 9] = [' ', ',', ';', '|', ':', '=', '[', ']', '\''];
        if !cell.contains(MARKS) || is_number(cell) || other.distinct.contains(cell) {
            return false;
        }
        let is_name =
            |part: &str| other.distinct.contains(part) || (is_digits(part) && other.is_digits());
        let mut parts = cell.split(MARKS).filter(|it| !it.is_empty());
        let has_names =
            parts.next().is_some_and(is_name) && parts.all(|it| is_name(it) || is_number(it));
        let is_list = |it: &str| it.starts_with('[') || it.contains(';');
        let has_items =
            is_list(cell) && self.pairing != Some(Pairing::Ends) && other.all(|it| !is_list(it));
        (has_names && !cell.contains(' ')) || ((has_names || has_items) && !other.has_repeats())
    }
}

/// The brackets and single quotes that `field` opens, less those that it closes.
fn surplus(field: &str) -> isize {
    let count = |marks: [char; 3]| field.matches(marks).count() as isize;
    let quotes = isize::from(field.starts_with('\'')) - isize::from(field.ends_with('\''));
    count(['(', '[', '{']) - count([')', ']', '}']) + quotes
}

/// Refuses a matrix without separators, such as `0110`, perhaps below its order.
pub(super) fn ensure_no_bits(sheet: &Sheet) -> Result<(), Fault> {
    let [_, below @ .., last] = &sheet.table.sample[..] else { return Ok(()) };
    let width = last.get(0).len();
    let is_bits =
        |row: &Row| row.get(0).len() == width && row.get(0).bytes().all(|c| b"01".contains(&c));
    if below.is_empty() || width <= below.len() || !below.iter().chain([last]).all(is_bits) {
        return Ok(());
    }
    Err(sheet
        .doubt("the rows are strings of bits")
        .or("put spaces between the entries of a matrix"))
}

/// A word among numbered vertices that stands in one row alone is a count, a footer or a slip.
pub(in crate::tables) fn ensure_no_stray_word(
    sheet: &Sheet,
    ends: Ends,
    read: &Instance,
) -> Result<(), Fault> {
    let Names::Texts(names) = &read.names else { return Ok(()) };
    let is_word = |name: &str| !name.starts_with(|c: char| c.is_ascii_digit()) || !is_number(name);
    let words = names.iter().zip(0..).filter(|(name, _)| is_word(name));
    let mut words = Vec::from_iter(words.take(names.len() / 4 + 1));
    let are_few = 4 * words.len() <= names.len();
    words.retain(|(_, v)| {
        are_few && read.graph.degree(*v) + usize::from(read.loops.contains(v)) == 1
    });
    let Some((word, _)) = words.first() else { return Ok(()) };
    let row = sheet.rows().flatten().find(|row| ends.iter().any(|&at| row.get(at) == *word));
    let place = row.map_or("", |row| row.place);
    let doubt = Fault::at(place, format!("the vertices are numbers, but {} is none", quoted(word)));
    let way = if place == sheet.top().place {
        "pass --header yes to skip this row"
    } else {
        "mend this row"
    };
    Err(doubt.or(way).or(as_ends(ends)))
}

/// A row for every pair, each with its value, is a full matrix.
pub(in crate::tables) fn ensure_not_all_pairs(
    sheet: &Sheet,
    ends: Ends,
    read: &Instance,
) -> Result<(), Fault> {
    let (order, edges) = (read.graph.vertex_count(), read.graph.edge_count());
    let is_complete = order >= LEAST_COMPLETE && 2 * edges == order * (order - 1);
    let varies =
        |&&at: &&usize| !ends.contains(&at) && sheet[at].is_numbers() && !sheet[at].is_constant();
    let Some(&at) = sheet.used.iter().rfind(varies).filter(|_| is_complete) else { return Ok(()) };
    let doubt = sheet.doubt(format!(
        "every pair has a value in column {}, so all would be edges",
        sheet.label(at)
    ));
    Err(doubt.or(format!("pass a threshold such as --where '{}<0.1'", at + 1)).or(as_ends(ends)))
}
