//! Files of plain rows, which mostly carry no mark of their layout.
//!
//! All take one path. A [`Table`] splits the rows into cells, and a [`Sheet`] finds the header and
//! profiles each column. Each kind of table then scores its possible readings, and [`candidates`]
//! takes the one clear winner or lists the leaders with their flags.

pub(crate) mod bipartite;
mod block;
mod candidates;
pub(crate) mod choices;
mod column;
mod counts;
mod edge_index;
pub(crate) mod edges;
mod ends;
mod evidence;
mod fields;
mod filter;
pub(crate) mod groups;
mod header;
mod headings;
mod layout;
mod lists;
mod matrix;
pub(crate) mod memberships;
mod numbers;
pub(crate) mod relatedness;
mod separator;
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
use self::ends::{Ends, pairing_of};
use self::fields::{Row, Rows};
use self::layout::{Layout, NO_EDGES};
use self::lists::Fit;
pub(crate) use self::separator::separator;
use self::sheet::Sheet;
use self::table::{Dialect, Table, widths};
use crate::error::Fault;
use crate::format::Format;
use crate::reader::{Extras, ReadOptions, Reader};

/// Reads `text` as `format`. A table of edges may turn out to be of another format.
pub(crate) fn parse(
    text: &str,
    format: Format,
    reader: &mut Reader,
) -> Result<(Instance, Format), Fault> {
    let separator = separator(text, format, reader.options);
    if format == Format::Relatedness {
        return Ok((relatedness::parse(text, separator, reader)?, format));
    }
    let table = Table::new(text, separator, Dialect::Plain)?;
    if table.sample.is_empty() {
        return Err(NO_EDGES.into());
    }
    let instance = match format {
        Format::Bipartite => bipartite::parse(&table, reader),
        Format::AdjacencyList => parse_lists(&table, reader),
        Format::AdjacencyMatrix => {
            let (frame, _) = matrix::find(&table, reader.options)?.ok_or_else(|| {
                Fault::at(
                    table.sample[0].place,
                    "this is no square or triangle of numbers, with or without labels",
                )
            })?;
            matrix::parse(&table, frame, reader)
        }
        Format::EdgeIndex => edge_index::parse(&table, reader),
        Format::Sif => sif::parse(&table, reader),
        Format::Groups => groups::parse(&table, reader),
        Format::Sets => choices::parse_sets(&table, reader),
        Format::Bids => choices::parse_bids(&table, reader),
        Format::Memberships => memberships::parse(&table, reader),
        _ => return parse_rows(table, format, reader),
    };
    Ok((instance?, format))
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
    let sheet = ends::sheet(table, options);
    let counts = Counts::of(table).filter(|it| it.stands_out).map_or(0, |it| it.rows);
    Sheet { body: &table.sample[sheet.skipped.max(counts)..], ..sheet }
}

fn read<'a>(
    sheet: &Sheet<'a, '_>,
    layout: Layout<'a>,
    format: Format,
    reader: &mut Reader,
) -> Result<(Edges<'a>, Format), Fault> {
    let table = sheet.table;
    let mut guess = |what| {
        reader.note(format!("read as {what}; pass --format edge-list if each row is one edge"))
    };
    let (instance, format) = match layout {
        Layout::Edges(ends) => return Ok((parse_edges(sheet, ends, reader)?, format)),
        Layout::Block(block) => (block.parse(table, reader)?, format),
        Layout::Sif => (sif::parse(table, reader)?, Format::Sif),
        Layout::Lists => {
            if !lists::is_marked(table) {
                guess("an adjacency list");
            }
            (parse_lists(table, reader)?, Format::AdjacencyList)
        }
        Layout::Matrix(frame) => {
            if frame.dialect == Dialect::Plain {
                guess("an adjacency matrix");
            }
            (matrix::parse(table, frame, reader)?, Format::AdjacencyMatrix)
        }
    };
    Ok((Edges { instance, odd_row: None }, format))
}

/// NetworkX gives every vertex a row, so where one lacks it, a name with spaces fell apart.
fn parse_lists(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let is_checked = reader.options.format.is_none()
        && lists::is_from_networkx(table)
        && !lists::is_multiline(table);
    if is_checked && matches!(lists::fit(table)?, Fit::None | Fit::Incomplete) {
        let cause = "NetworkX gives each vertex one row, but here not all have one, so names hold \
                     spaces or the file is cut short (--format adjacency-list reads it anyway)";
        return Err(Fault::at(table.sample[0].place, cause));
    }
    lists::parse(table, reader)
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
        && options.conditions.is_empty();
    let edges = if let Some((above, order)) =
        without_closing_order(table).filter(|_| may_be_counted)
    {
        reader.note(format!("the last line was taken to say that there are {order} vertices"));
        let table = Table::new(above, table.separator, table.dialect)?;
        let sheet = Sheet { table: &table, headings: Vec::new(), body: &table.sample, ..*sheet };
        let mut reading = Reading::new(&sheet, ends);
        reading.register.declare("", 1..order.saturating_add(1))?;
        reading.plain(reader)?
    } else if is_plain && let Some(edges) = numbers::parse(table, &widths(sheet.body), reader)? {
        reader.tell("the ends are in the columns 1 and 2");
        edges
    } else {
        *reader = before;
        sheet.explain_with_header(reader);
        let counts = Counts::of(table).filter(|_| may_be_counted);
        counted(Reading::new(sheet, ends), counts, table, reader)?.plain(reader)?
    };
    note_ignored(sheet, ends, reader);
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

fn note_ignored(sheet: &Sheet, ends: Ends, reader: &mut Reader) {
    let is_directed =
        |remark: &str| remark.starts_with("asym") || remark.starts_with("Directed graph");
    let has_directions = sheet.table.remarks().any(is_directed);
    reader.ignore(Extras { has_directions, has_weights: false });
    let has_more = |row: &Row| {
        let remark = row.fields.iter().position(|field| field == "#" || field == "{}");
        let mut filled = row.fields.iter().take(remark.unwrap_or(usize::MAX)).enumerate();
        filled
            .any(|(at, field)| !field.is_empty() && !ends.contains(&at) && !sheet.is_row_label(at))
    };
    let is_guess = ends[1] > 2
        && pairing_of(&sheet.headings, ends).is_none()
        && reader.options.columns.is_none();
    if (reader.options.conditions.is_empty() || is_guess) && sheet.body.iter().any(has_more) {
        let [from, to] = ends.map(|column| sheet.label(column));
        reader.note(format!(
            "the columns {from} and {to} were taken as the edges, and weights or other values are \
             ignored; --columns chooses others, and --where keeps rows by a value"
        ));
    }
}
