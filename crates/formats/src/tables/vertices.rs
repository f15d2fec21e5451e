//! Tables beside the graph's file that have a row for each vertex.

use std::borrow::Cow;

use hypercover_graph::{Instance, Vertex};

use super::candidates::{Candidate, Score, choose};
use super::column::{Column, is_number};
use super::fields::Row;
use super::header::{Header, recurs};
use super::headings::{bare, rank_as_names};
use super::separator;
use super::sheet::Sheet;
use super::table::{Dialect, Table};
use crate::error::{Fault, quoted};
use crate::format::Format;
use crate::reader::Reader;
use crate::register::{Register, finder};
use crate::relist::relist;
use crate::values::is_missing;

/// A heading among these is more likely than a value beside a name that is no vertex.
const YEARS: std::ops::Range<u32> = 1900..2100;

pub(super) type Find<'f> = &'f dyn Fn(&str) -> Option<Vertex>;

/// Splits the rows so that as many as possible name a vertex. Then a person is a family and an
/// id, and the comma in `1 2,5` is a decimal one.
pub(super) fn split<'a>(
    text: &'a str,
    hint: Option<Format>,
    find: Find,
) -> Result<Table<'a>, Fault> {
    let usual = separator(text, hint.unwrap_or(Format::EdgeList), &Default::default());
    let is_known =
        |(at, cell): (usize, &Cow<str>)| (at == 0 || !is_number(cell)) && find(cell).is_some();
    let known = |table: &Table| {
        table.sample.iter().filter(|row| row.fields.iter().enumerate().any(is_known)).count()
    };
    let mut best = Table::new(text, usual, Dialect::Plain)?;
    let mut most_known = known(&best);
    for separator in [usual, b' ', b'\t', b','] {
        for dialect in [Dialect::Plain, Dialect::Joined(2), Dialect::Joined(3)] {
            let Ok(other) = Table::new(text, separator, dialect) else { continue };
            let count = known(&other);
            if count > most_known {
                (best, most_known) = (other, count);
            }
        }
    }
    if best.sample.is_empty() { Err("the file has no rows".into()) } else { Ok(best) }
}

/// Whether `row` heads the vertices `below`. `heading` is that of a value which is looked for.
pub(super) fn recognise(row: &Row, below: &[Row], heading: Option<&str>, find: Find) -> Header {
    let words = || row.cells().iter().filter(|cell| !is_number(cell) && !cell.is_empty());
    let is_known =
        |word: &str| rank_as_names(word) > 0 || heading.is_some_and(|it| bare(it) == bare(word));
    let is_value = |cell: &str| {
        is_missing(cell) || (is_number(cell) && !cell.parse().is_ok_and(|it| YEARS.contains(&it)))
    };
    let has_digits = |name: &str| name.contains(|c: char| c.is_ascii_digit());
    if words().any(|word| find(word).is_some()) {
        Header::None
    } else if words().any(|word| is_known(word) && !recurs(word, row, below)) {
        Header::Named
    } else if find(row.get(0)).is_some()
        || row.cells().iter().any(|cell| is_value(cell) && !cell.is_empty())
    {
        Header::None
    } else if row.filled() > 1 && heading.is_some()
        || (!has_digits(row.get(0)) && Column::of(below, 0).all(has_digits))
    {
        Header::Unnamed
    } else {
        Header::Unknown
    }
}

/// How well `column`, which is at this place in `sheet`, holds the names: first by how many of its
/// values are different vertices, and then by its heading.
pub(super) fn score_as_names(sheet: &Sheet, at: usize, column: &Column, find: Find) -> Score {
    let known = column.distinct.iter().filter_map(|name| find(name)).count();
    let rank = rank_as_names(sheet.heading(at));
    // Small numbers are vertices by chance, so a heading counts for more.
    let has_named = column.distinct.iter().any(|name| !is_number(name) && find(name).is_some());
    let is_named = has_named || (known > 0 && rank > 0);
    [
        is_named.into(),
        if is_named { known as i32 } else { (known > 0 && !sheet.is_row_label(at)).into() },
        rank,
    ]
}

/// Gives `instance` the vertices that `text` lists, and no others.
pub(crate) fn apply(
    text: &str,
    hint: Option<Format>,
    instance: Instance,
    reader: &mut Reader,
) -> Result<Instance, Fault> {
    let (find, count) = (finder(&instance), instance.graph.vertex_count());
    let mut table = split(text, hint, &find)?;
    if table.is_spaced()
        && table.sample.iter().any(|row| row.filled() == 1)
        && table.dialect == Dialect::Plain
    {
        // Where some rows have one word, the others are names with spaces.
        table = Table::new(text, b'\t', Dialect::Plain)?;
    }
    let sheet = Sheet::new(&table, None, None, |row, below| recognise(row, below, None, &find));
    let rate = |(at, column): (usize, &Column)| {
        let [is_named, known, rank] = score_as_names(&sheet, at, column, &find);
        let has_all =
            !column.is_index() && column.distinct.iter().filter_map(|it| find(it)).count() == count;
        let score =
            [2 * i32::from(has_all) + is_named, known, if rank > 0 { rank } else { -(at as i32) }];
        Candidate::new(score, at, sheet.top().place, "keep only the column of the names")
    };
    let column = choose(sheet.columns().iter().enumerate().map(rate).collect(), "")?;
    sheet.explain(reader);
    if sheet.header == Header::Unnamed && sheet.has_header_row() {
        reader.note(format!("{} was taken as a heading, and no vertex", sheet.label(column)));
    }
    let (mut names, mut old) = (Register::default(), Vec::new());
    for row in sheet.rows() {
        let row = row?;
        let known = find(row.get(column));
        let name = known.map_or_else(|| row.get(column).into(), |v| instance.names.of(v));
        if names.checked(row.place, &name)? as usize == old.len() {
            old.push(known);
        }
    }
    drop(find);
    let kept = old.iter().flatten().count();
    if kept == 0 && count > 0 {
        return Err(
            format!("no name here is a vertex, such as {}", quoted(&instance.names.of(0))).into()
        );
    } else if kept < count {
        reader.note(format!(
            "vertices that are not listed are dropped with their edges: {}",
            count - kept
        ));
    }
    reader.tell(format!(
        "the list of vertices adds {} and drops {}",
        old.len() - kept,
        count - kept
    ));
    relist(instance, names.into_texts(), &old, reader.options.default_weight.as_ref())
}
