//! Tables beside the graph's file that have a row for each vertex.

use std::borrow::Cow;

use hypercover_graph::{BitSet, Instance, Vertex};

use super::column::{Column, is_number};
use super::fields::Row;
use super::header::{Header, is_of_another_form, recurs};
use super::headings::{bare, rank_as_names};
use super::separator;
use super::sheet::Sheet;
use super::table::{Dialect, Table};
use crate::error::{Fault, quoted};
use crate::format::Format;
use crate::reader::Reader;
use crate::register::{Register, finder};
use crate::relist::relist;
use crate::source::ensure_decoded;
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
        || is_of_another_form(row, below)
    {
        Header::Unnamed
    } else {
        Header::Unknown
    }
}

/// How well column `at` holds the names: first by how many of its
/// values are different vertices, and then by its heading.
pub(super) fn score_as_names(sheet: &Sheet, at: usize, find: Find) -> [i32; 3] {
    let column = &sheet[at];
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

/// The table that `text` is as a list of vertices.
fn split_list<'a>(text: &'a str, hint: Option<Format>, find: Find) -> Result<Table<'a>, Fault> {
    let table = split(text, hint, find)?;
    // Where some rows have one word, the others are names with spaces.
    let is_one_column = table.is_spaced()
        && table.sample.iter().any(|row| row.filled() == 1 && !row.line().contains('"'))
        && table.dialect == Dialect::Plain;
    if is_one_column { Table::new(text, b'\t', Dialect::Plain) } else { Ok(table) }
}

/// The sheet of such a list, and the column that names the most of the `count` vertices.
fn list_of<'a, 't>(table: &'t Table<'a>, count: usize, find: Find) -> (Sheet<'a, 't>, usize) {
    let sheet = Sheet::new(table, None, &[], |row, below| recognise(row, below, None, find));
    let rate = |&at: &usize| {
        let [is_named, known, rank] = score_as_names(&sheet, at, find);
        let has_all = !sheet[at].is_index()
            && sheet[at].distinct.iter().filter_map(|it| find(it)).count() == count;
        [2 * i32::from(has_all) + is_named, known, rank, -(at as i32)]
    };
    let column = (0..sheet.width()).max_by_key(rate).unwrap_or(0);
    (sheet, column)
}

/// The vertices in a table that has a header, if `text` is one.
pub(crate) fn below_header(text: &str, instance: &Instance) -> Option<Result<BitSet, Fault>> {
    let (find, count) = (finder(instance), instance.graph.vertex_count());
    let table = split_list(text, None, &find).ok()?;
    let (sheet, column) = list_of(&table, count, &find);
    // Another column that is no label may say which rows count.
    let is_flag =
        |&at: &usize| at != column && !sheet.heading(at).is_empty() && sheet[at].is_bits();
    let is_list = sheet.has_header_row() && !sheet.used.iter().any(is_flag);
    let vertex = |row: Result<Row, Fault>| {
        let row = row?;
        let unknown =
            || Fault::at(row.place, format!("the graph has no vertex {}", quoted(row.get(column))));
        find(row.get(column)).ok_or_else(unknown)
    };
    let vertices = is_list.then(|| sheet.rows().map(vertex).collect::<Result<Vec<_>, _>>())?;
    Some(vertices.map(|vertices| BitSet::with_members(count, vertices)))
}

/// Gives `instance` the vertices that `text` lists, and no others.
pub(crate) fn apply(
    text: &str,
    hint: Option<Format>,
    instance: Instance,
    reader: &mut Reader,
) -> Result<Instance, Fault> {
    let (find, count) = (finder(&instance), instance.graph.vertex_count());
    let table = split_list(text, hint, &find)?;
    let (sheet, column) = list_of(&table, count, &find);
    sheet.explain(reader);
    let (mut names, mut old) = (Register::default(), Vec::new());
    for row in sheet.rows() {
        let row = row?;
        if reader.dropped.contains(row.get(column)) {
            continue;
        }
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
    }
    reader.tell(format!(
        "the list of vertices adds {} and drops {}",
        old.len() - kept,
        count - kept
    ));
    let names = names.into_texts();
    ensure_decoded(text, names.iter().zip(&old).filter(|(_, old)| old.is_none()).map(|it| it.0))?;
    relist(instance, names, &old, reader.options.default_weight.as_ref())
}
