//! Adjacency lists: each row holds a vertex and then its neighbours.

use hypercover_graph::{Instance, Vertex};

use super::column::Column;
use super::fields::{Row, is_dictionary};
use super::names::Vertices;
use super::table::Fit;
use super::table::Table;
use crate::error::Fault;
use crate::reader::{ReadOptions, Reader};
use crate::register::Register;
use crate::scan::is_digits;

/// The rows of a table, read as lists.
struct Lists {
    register: Vertices,
    arcs: Vec<(Vertex, Vertex)>,
    /// Whether each vertex has a row of its own.
    has_row: Vec<bool>,
    has_lone_row: bool,
}

pub(super) fn parse(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    if is_multiline(table) {
        return parse_multiline(table);
    }
    let (mut lists, mut has_one_row_each) = (Lists::new(reader.options), true);
    for row in table.rows().skip((reader.options.header == Some(true)).into()) {
        has_one_row_each &= lists.add(&row?)?;
    }
    let is_checked = reader.options.format.is_none() && is_from_networkx(table);
    if is_checked && (!has_one_row_each || lists.has_row.contains(&false)) {
        let cause = "NetworkX gives each vertex one row, but here not all have one, so names hold \
                     spaces or the file is cut short (--format adjacency-list reads it anyway)";
        return Err(Fault::at(table.sample[0].place, cause));
    }
    lists.register.into_instance(&lists.arcs)
}

/// Whether the file says that it holds lists: by NetworkX's opening comments, by the shape of its
/// multiline form, or by a colon after each vertex.
fn is_marked(table: &Table) -> bool {
    let has_colon = |row: &Row| row.get(0).ends_with(':') || row.get(1) == ":";
    is_multiline(table) || is_from_networkx(table) || table.sample.iter().all(has_colon)
}

fn is_from_networkx(table: &Table) -> bool {
    table.remarks().nth(1).is_some_and(|remark| remark.starts_with("GMT "))
}

/// Lists are evident if every vertex has one row, and each edge is listed from both ends or some rows
/// have no neighbours. This reads on only until a vertex heads a second row, which in an edge list is soon.
pub(super) fn fit(table: &Table, options: &ReadOptions) -> Result<Fit, Fault> {
    let heads = Column::of(&table.sample, 0);
    let has_attributes = |row: &Row| row.fields.last().is_some_and(|field| is_dictionary(field));
    let has_values = |row: &Row| heads.is_digits() && !names(row).all(is_digits);
    if is_marked(table) {
        return Ok(Fit::Marked);
    } else if heads.has_repeats()
        || options.header == Some(true)
        || table.sample.iter().all(|row| row.cells().len() < 2)
        // Rows of two names make the same graph either way.
        || table.sample.iter().all(|row| names(row).count() == 2)
        || table.sample.iter().any(|row| has_attributes(row) || has_values(row))
    {
        return Ok(Fit::Faint);
    }
    let mut lists = Lists::new(options);
    for row in table.rows() {
        if !lists.add(&row?).unwrap_or(false) {
            return Ok(Fit::Faint);
        }
    }
    let Lists { mut arcs, has_row, has_lone_row, .. } = lists;
    arcs.sort_unstable();
    let is_closed = !has_row.contains(&false) && arcs.windows(2).all(|pair| pair[0] != pair[1]);
    let is_telling = match has_lone_row {
        true => !opens_with_count(table, has_row.len()),
        false => arcs.iter().all(|&(u, v)| u != v && arcs.binary_search(&(v, u)).is_ok()),
    };
    Ok(if is_closed && is_telling { Fit::Evident } else { Fit::Faint })
}

/// Whether the first row may be the count of the others, and not a vertex.
fn opens_with_count(table: &Table, rows: usize) -> bool {
    matches!(table.sample[0].cells(), [count] if count.parse() == Ok(rows - 1) && rows > 2)
}

impl Lists {
    fn new(options: &ReadOptions) -> Self {
        let (arcs, has_row, has_lone_row) = Default::default();
        Self { register: Vertices::new(options), arcs, has_row, has_lone_row }
    }

    /// Takes a row, and tells whether it is the first of its vertex.
    fn add(&mut self, row: &Row) -> Result<bool, Fault> {
        let mut vertices = names(row).map(|name| self.register.of(row.place, name));
        let Some(head) = vertices.next().transpose()? else { return Ok(true) };
        let before = self.arcs.len();
        for neighbour in vertices {
            self.arcs.push((head, neighbour?));
        }
        self.has_lone_row |= self.arcs.len() == before;
        self.has_row.resize(self.register.len(), false);
        Ok(!std::mem::replace(&mut self.has_row[head as usize], true))
    }
}

/// The vertex of `row`, then its neighbours. Also knows `a: b, c` and `1: [2, 3]`.
fn names<'a>(row: &'a Row) -> impl Iterator<Item = &'a str> {
    let cells = row.cells();
    let head = row.get(0);
    let is_punctuated = head.ends_with(':') || row.get(1) == ":";
    let is_mark = |c: char| c.is_whitespace() || ",;:[]".contains(c);
    let split = move |cell: &'a str| {
        let holds_numbers =
            is_digits(head) && cell.split(is_mark).all(|part| part.is_empty() || is_digits(part));
        let is_list = (is_punctuated && !cell.starts_with('(')) || holds_numbers;
        cell.split(move |c| is_list && is_mark(c))
            .map(move |name| if is_punctuated { name.trim_end_matches([',', ':']) } else { name })
    };
    cells.iter().flat_map(move |cell| split(cell)).filter(|name| !name.is_empty())
}

/// NetworkX's other form: a vertex and its degree, then a row for each neighbour and its attributes.
fn is_multiline(table: &Table) -> bool {
    let has_neighbours = table.sample.iter().any(|row| is_dictionary(row.get(1)));
    let is_bare = |row: &Row| row.fields.len() == 2 && row.get(1) == "0";
    let is_entry =
        |row: &Row| row.fields.len() == 2 && (is_digits(row.get(1)) || is_dictionary(row.get(1)));
    (has_neighbours && table.sample.iter().all(is_entry))
        || (is_from_networkx(table) && table.sample.iter().all(is_bare))
}

fn parse_multiline(table: &Table) -> Result<Instance, Fault> {
    let (mut register, mut edges, mut rows) = (Register::default(), Vec::new(), table.rows());
    while let Some(head) = rows.next().transpose()? {
        let degree = head.get(1).parse::<u64>().ok().filter(|_| head.fields.len() == 2);
        let degree =
            degree.ok_or_else(|| Fault::at(head.place, "expected a vertex and its degree"))?;
        let u = register.checked(head.place, head.get(0))?;
        for _ in 0..degree {
            let row = rows.next().transpose()?.filter(|row| is_dictionary(row.get(1)));
            let row = row.ok_or_else(|| {
                Fault::at(head.place, "fewer neighbours follow than this line declares")
            })?;
            edges.push((u, register.checked(row.place, row.get(0))?));
        }
    }
    register.into_instance(&edges)
}
