//! Files of plain rows, which mostly carry no mark of their layout.
//!
//! All take one path. A [`Table`] splits the rows into cells, and a [`Sheet`] finds the header. A reading
//! must then account for each column. Where none does, or two do, the table is refused.

pub(crate) mod bipartite;
mod block;
mod column;
mod counts;
mod edge_index;
pub(crate) mod edges;
mod fields;
mod filter;
mod header;
mod headings;
mod layout;
mod lists;
mod matrix;
mod names;
mod numbers;
mod pairs;
pub(crate) mod relatedness;
mod roles;
mod separator;
pub(crate) mod sets;
mod sheet;
mod sif;
mod table;
pub(crate) mod vertices;
pub(crate) mod weights;

use hypercover_graph::Instance;

use self::block::Block;
use self::column::is_number;
use self::counts::{Counts, Verdict, without_closing_order};
use self::edges::{Edges, Reading};
use self::fields::Rows;
use self::headings::pairing_of;
pub use self::headings::{WEIGHTS, has_ends, has_sets};
use self::layout::Layout;
use self::pairs::Ends;
pub use self::roles::{Role, roles};
pub(crate) use self::separator::separator;
use self::sheet::Sheet;
use self::table::{Dialect, Table, widths};
use crate::error::Fault;
use crate::format::Format;
use crate::reader::{Extras, ReadOptions, Reader};

const NO_EDGES: &str = "no line holds an edge, so this is not a graph in any supported format";

/// Reads `text` as `format`. A table of edges may turn out to be of another format.
pub(crate) fn parse(
    text: &str,
    mut format: Format,
    reader: &mut Reader,
) -> Result<(Instance, Format), Fault> {
    let (options, separator) = (reader.options, separator(text, format, reader.options));
    if format == Format::Relatedness {
        return Ok((relatedness::parse(text, separator, reader)?, format));
    }
    let table = Table::new(text, separator, Dialect::Plain)?.without(options.missing.as_deref())?;
    if table.sample.is_empty() {
        return Err(NO_EDGES.into());
    } else if options.expects_sets && options.format.is_none() && format.is_edge_table() {
        format = format_of_sets(&table, options)?.unwrap_or(format);
    }
    let instance = match format {
        Format::Bipartite => bipartite::parse(&table, reader),
        Format::AdjacencyList => lists::parse(&table, reader),
        Format::AdjacencyMatrix => {
            let cause = "this is no square or triangle of numbers, with or without labels";
            let found = matrix::find(&table, options)?;
            matrix::parse(&table, found.ok_or(Fault::at(table.sample[0].place, cause))?.0, reader)
        }
        Format::EdgeIndex => edge_index::parse(&table, reader),
        Format::Sif => sif::parse(&table, reader),
        _ if format.is_table_of_sets() => sets::parse(table, format, reader),
        _ => return parse_rows(table, format, reader),
    };
    Ok((instance?, format))
}

/// The format of a table in which the user expects sets, unless its headings say that it holds edges.
fn format_of_sets(table: &Table, options: &ReadOptions) -> Result<Option<Format>, Fault> {
    let sheet = sets::sheet(table, Format::Sets, options);
    if !sheet.is_headed && options.columns.is_none() {
        let ways = "set input.format to sets, memberships, bids or groups, or else to edge-list";
        return Err(
            format!("a table without a header may hold its sets in several ways; {ways}").into()
        );
    }
    let ends = pairs::settled(&sheet, options).ok();
    let has_edges = ends.is_some_and(|ends| pairing_of(&sheet.headings, ends).is_some())
        && pairs::find(&sheet, options).is_ok();
    let choice = sets::columns(&sheet, Format::Memberships, options).ok().and_then(|it| it.choice);
    let has_one_row_each = choice.is_none_or(|at| sheet.is_key(at));
    Ok((!has_edges).then_some(if has_one_row_each { Format::Sets } else { Format::Memberships }))
}

/// The graph, if `text` is beyond doubt of another layout than edges.
pub(crate) fn parse_if_certain(text: &str, reader: &mut Reader) -> Option<(Instance, Format)> {
    let table = Table::new(text, b' ', Dialect::Plain).ok().filter(|it| !it.sample.is_empty())?;
    let sheet = edge_sheet(&table, reader.options);
    let layout =
        layout::find(&sheet, reader.options).ok().filter(|it| !matches!(it, Layout::Edges(_)))?;
    read(&sheet, layout, Format::EdgeList, reader)
        .ok()
        .map(|(edges, format)| (edges.instance, format))
}

/// Whether `text` has counts, a value for each vertex, and then edges.
pub(crate) fn has_block(text: &str) -> bool {
    Table::new(text, b' ', Dialect::Plain).is_ok_and(|table| Block::find(&table).is_some())
}

fn parse_rows(
    mut table: Table,
    format: Format,
    reader: &mut Reader,
) -> Result<(Instance, Format), Fault> {
    let (options, before) = (reader.options, reader.clone());
    let sheet = edge_sheet(&table, options);
    let (edges, found) = read(&sheet, layout::find(&sheet, options)?, format, reader)?;
    // A row that is unlike the sample is new evidence.
    if let Some(row) = edges.odd_row.and_then(|place| Rows::new(place, table.separator).next()) {
        table.sample.push(row?);
        let sheet = edge_sheet(&table, options);
        let layout = layout::find(&sheet, options)?;
        if !matches!(layout, Layout::Edges(_)) {
            *reader = before;
            return read(&sheet, layout, format, reader).map(|(edges, it)| (edges.instance, it));
        }
    }
    Ok((edges.instance, found))
}

/// Counts that cannot be an edge are kept out of the profile.
fn edge_sheet<'a, 't>(table: &'t Table<'a>, options: &ReadOptions) -> Sheet<'a, 't> {
    let sheet = pairs::sheet(table, options);
    let counts = Counts::of(table).filter(|it| it.stands_out).map_or(0, |it| it.rows);
    if counts > sheet.skipped { sheet.profiled(&table.sample[counts..]) } else { sheet }
}

fn read<'a>(
    sheet: &Sheet<'a, '_>,
    layout: Layout<'a>,
    format: Format,
    reader: &mut Reader,
) -> Result<(Edges<'a>, Format), Fault> {
    let table = sheet.table;
    let (instance, format) = match layout {
        Layout::Edges(ends) => return Ok((parse_edges(sheet, ends, reader)?, format)),
        Layout::Block(block) => (block.parse(table, reader)?, format),
        Layout::Sif => (sif::parse(table, reader)?, Format::Sif),
        Layout::Lists => (lists::parse(table, reader)?, Format::AdjacencyList),
        Layout::Matrix(frame) => (matrix::parse(table, frame, reader)?, Format::AdjacencyMatrix),
    };
    Ok((Edges { instance, odd_row: None }, format))
}

fn parse_edges<'a>(
    sheet: &Sheet<'a, '_>,
    ends: Ends,
    reader: &mut Reader,
) -> Result<Edges<'a>, Fault> {
    let (table, options, before) = (sheet.table, reader.options, reader.clone());
    if !table.sample.iter().any(|row| row.filled() > 1 || is_number(row.get(0))) {
        return Err(NO_EDGES.into());
    }
    let may_be_counted = ends == [0, 1] && options.header != Some(false);
    let is_plain = table.is_spaced()
        && ends == [0, 1]
        && options.columns.is_none()
        && options.missing.is_none()
        && options.conditions.is_empty();
    let edges = if let Some((above, order)) =
        without_closing_order(table).filter(|_| may_be_counted)
    {
        reader.tell(format!("the last line says that there are {order} vertices"));
        let table = Table::new(above, table.separator, table.dialect)?;
        let sheet = pairs::sheet(&table, options);
        let mut reading = Reading::new(&sheet, ends, options);
        reading.register.declare("", 1..order.saturating_add(1))?;
        reading.plain(reader)?
    } else if is_plain && let Some(edges) = numbers::parse(table, &widths(sheet.body), reader)? {
        reader.tell("the ends are in the columns 1 and 2");
        edges
    } else {
        *reader = before;
        sheet.explain(reader);
        let counts = Counts::of(table).filter(|_| may_be_counted);
        counted(Reading::new(sheet, ends, options), counts, table, reader)?.plain(reader)?
    };
    relatedness::check_coefficients(sheet, reader)?;
    let is_directed = |it: &str| it.starts_with("asym") || it.starts_with("Directed graph");
    let (has_directions, is_sifted) =
        (table.remarks().any(is_directed), !options.conditions.is_empty());
    reader.ignore(Extras { has_directions, has_weights: !is_sifted && sheet.used.len() > 2 });
    if !options.is_layout_settled() {
        pairs::ensure_no_stray_word(sheet, ends, &edges.instance)?;
    }
    if !options.is_layout_settled() && !is_sifted {
        pairs::ensure_not_all_pairs(sheet, ends, &edges.instance)?;
    }
    Ok(edges)
}

/// Skips the counts, if that is what the first rows are, and takes the vertices that they declare.
fn counted<'a, 's>(
    mut reading: Reading<'a, 's>,
    counts: Option<Counts>,
    table: &Table,
    reader: &mut Reader,
) -> Result<Reading<'a, 's>, Fault> {
    let Some((span, counts)) = counts.and_then(|it| Some((it.span_below(table)?, it))) else {
        return Ok(reading);
    };
    match counts.judge(span, table, reader)? {
        Verdict::Edges => return Ok(reading),
        Verdict::Vertices(numbers) => reading.register.declare("", numbers)?,
        Verdict::Skipped => {}
    }
    reading.counts = counts.rows;
    Ok(reading)
}
