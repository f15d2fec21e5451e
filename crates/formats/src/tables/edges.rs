//! Edge tables: a row for each edge, with vertices of any name.

use std::borrow::Cow;
use std::io::{self, Write};

use hypercover_graph::{Instance, Names, Vertex};

use super::fields::{Row, escape};
use super::filter::Filter;
use super::names::Vertices;
use super::pairs::Ends;
use super::sheet::Sheet;
use super::table::{Table, widths};
use crate::error::{Fault, line_of};
use crate::reader::{ReadOptions, Reader};

/// A table, read as one edge a row.
pub(super) struct Edges<'a> {
    pub instance: Instance,
    /// The first row that is wider or narrower than any in the sample.
    pub odd_row: Option<&'a str>,
}

/// A table that is about to be read.
pub(super) struct Reading<'a, 's> {
    sheet: &'s Sheet<'a, 's>,
    columns: Ends,
    /// The rows of counts above the first edge.
    pub counts: usize,
    /// The vertices that are known beforehand.
    pub register: Vertices,
}

impl<'a, 's> Reading<'a, 's> {
    pub fn new(sheet: &'s Sheet<'a, 's>, columns: Ends, options: &ReadOptions) -> Self {
        Self { sheet, columns, counts: 0, register: Vertices::new(options) }
    }

    /// Reads the rows with the names that stand in the columns of the ends.
    pub fn plain(self, reader: &mut Reader) -> Result<Edges<'a>, Fault> {
        let columns = self.columns;
        let edges = self.named(reader, |row, end| row.get(columns[end]).into())?;
        if let Names::Texts(names) = &edges.instance.names {
            reader.note_twins(names, "vertices");
        }
        Ok(edges)
    }

    /// Reads the rows with the names that `name` gives their ends 0 and 1. A missing end is empty.
    pub fn named(
        mut self,
        reader: &mut Reader,
        name: impl for<'r> Fn(&'r Row, usize) -> Cow<'r, str>,
    ) -> Result<Edges<'a>, Fault> {
        let (sheet, mut filter) = (self.sheet, Filter::new(reader.options, self.sheet)?);
        let (widths, is_declared) = (widths(sheet.body), self.register.len() > 0);
        let (mut edges, mut selves, mut lone) = (Vec::new(), Vec::new(), Vec::new());
        let (mut odd_row, mut has_pairs) = (None, false);
        for row in sheet.rows().skip(self.counts.saturating_sub(sheet.skipped)) {
            let row = row?;
            let ends = [name(&row, 0), name(&row, 1)];
            if let Some(missing) = ends.iter().position(|name| name.is_empty()) {
                let vertex = self.lone_vertex(&row, &ends[1 - missing], missing)?;
                lone.push(LoneRow { vertex, place: row.place });
                continue;
            }
            let u = self.register.of(row.place, &ends[0])?;
            let v = self.register.of(row.place, &ends[1])?;
            selves.extend((u == v).then_some(u));
            has_pairs |= u != v;
            if filter.as_mut().map_or(Ok(true), |filter| filter.keeps(&row))? {
                edges.push((u, v));
            }
            if odd_row.is_none() && !widths.contains(&row.cells().len()) {
                odd_row = Some(row.place);
            }
        }
        let [from, to] = self.columns.map(|column| sheet.label(column));
        reader.tell(format!("the ends are in the columns {from} and {to}"));
        let has_scores = filter.is_some();
        filter.into_iter().for_each(|filter| filter.report(reader));
        reader.statement.has_only_pairs = !is_declared && lone.is_empty();
        let mut instance = self.register.into_instance(&edges)?;
        selves.sort_unstable();
        selves.dedup();
        if (has_pairs || has_scores) && !is_declared {
            let is_scored = has_scores || sheet.used.len() > 2;
            drop_self_pairs(&mut instance, selves.len(), is_scored, reader)?;
        }
        check_lone_rows(&lone, &instance, sheet.table, reader)?;
        Ok(Edges { instance, odd_row })
    }

    /// The vertex in a row whose other end is `missing`, if it holds nothing else.
    fn lone_vertex(&mut self, row: &Row, name: &str, missing: usize) -> Result<Vertex, Fault> {
        let is_before_ends = |column: &usize| self.columns.iter().all(|end| column < end);
        let cells = row.cells().iter().enumerate();
        let values = cells.filter(|(column, cell)| !cell.is_empty() && !is_before_ends(column));
        if name.is_empty() || values.count() > 1 {
            let column = self.columns[missing] + 1;
            let cause = format!("an edge needs two vertices, but column {column} is empty");
            return Err(Fault::at(row.place, cause));
        }
        self.register.of(row.place, name)
    }
}

/// A row with one name.
struct LoneRow<'a> {
    vertex: Vertex,
    place: &'a str,
}

/// A name before an empty field is meant to stand alone. A bare one may be a footer, a line that
/// was cut short or a sign of another layout.
fn check_lone_rows(
    lone: &[LoneRow],
    instance: &Instance,
    table: &Table,
    reader: &mut Reader,
) -> Result<(), Fault> {
    let is_settled = reader.options.is_layout_settled() || reader.options.missing.is_some();
    let is_suspect = |&&LoneRow { vertex, place }: &&LoneRow| {
        let line = place.lines().next().unwrap_or_default();
        let is_bare = table.is_spaced() || !line.as_bytes().contains(&table.separator);
        let is_prose = !table.is_spaced() && line.trim().contains(' ');
        is_bare && (instance.graph.degree(vertex) > 0 || is_prose || !place.contains('\n'))
    };
    if let Some(row) = lone.iter().find(is_suspect).filter(|_| !is_settled) {
        let cause = "an edge needs two vertices, but this row has one; if such rows are meant as \
                     vertices, pass --columns 1,2 or --format adjacency-list";
        return Err(Fault::at(row.place, cause));
    } else if let Some(first) = lone.first() {
        let (count, line) = (lone.len(), line_of(table.text, first.place));
        reader.tell(format!(
            "a row with one name is a vertex: {count} of them, the first on line {line}"
        ));
    }
    Ok(())
}

/// A table of all against all pairs each vertex with itself, which says nothing. If it `is_scored`, a
/// few may lack that row, as short sequences do in BLAST's. `paired` vertices have one.
pub(super) fn drop_self_pairs(
    instance: &mut Instance,
    paired: usize,
    is_scored: bool,
    reader: &mut Reader,
) -> Result<(), Fault> {
    let (order, is_told) = (
        instance.graph.vertex_count(),
        reader.options.ignore_loops || reader.options.is_layout_settled(),
    );
    if paired > 0 && (paired == order || (is_scored && 4 * paired >= 3 * order)) {
        instance.loops.clear();
        reader.tell("the rows that pair a vertex with itself are no edges");
        reader.statement.has_only_pairs = false;
    } else if 4 * paired >= 3 * order && order > 4 && !is_told {
        return Err(format!(
            "{paired} of {order} vertices are paired with themselves; pass --self-loops ignore if that \
             says nothing, or --format edge-list if each of them must be in the cover"
        )
        .into());
    }
    Ok(())
}

pub(crate) fn write(instance: &Instance, separator: char, out: &mut impl Write) -> io::Result<()> {
    // As a comment the header suits the many readers that expect bare pairs.
    writeln!(out, "{}source{separator}target", if separator == ' ' { "# " } else { "" })?;
    let name = |v| escape(&instance.names.of(v)).into_owned();
    instance.edges().try_for_each(|(u, v)| writeln!(out, "{}{separator}{}", name(u), name(v)))
}
