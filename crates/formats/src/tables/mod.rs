//! Files of plain rows, which mostly carry no mark of their layout.
//!
//! Such a file is read as another layout where that is unambiguous, refused where there is evidence
//! against one edge a row, and read as edges otherwise.

pub(crate) mod bipartite;
pub(crate) mod choices;
mod column;
mod counts;
mod edge_index;
pub(crate) mod edges;
mod evidence;
pub(crate) mod fields;
mod filter;
mod frame;
pub(crate) mod groups;
mod headings;
mod layout;
mod lists;
mod matrix;
pub(crate) mod memberships;
mod numbers;
pub(crate) mod relatedness;
mod sif;
mod table;
pub(crate) mod weights;

use hypercover_graph::Instance;

use self::counts::{Counts, Verdict};
use self::edges::{Edges, Reading};
use self::fields::{Row, Rows};
use self::frame::{Frame, Likeness};
use self::layout::{Header, Layout};
use self::lists::Fit;
use self::table::{Table, widths};
use crate::error::{Fault, quoted};
use crate::format::Format;
use crate::reader::{Extras, Reader};

/// Reads `text` as `format`. A table of edges may turn out to be of another format.
pub(crate) fn parse(
    text: &str,
    format: Format,
    reader: &mut Reader,
) -> Result<(Instance, Format), Fault> {
    let separator = fields::separator(text, format, reader.options);
    if format == Format::Relatedness {
        return Ok((relatedness::parse(text, separator, reader)?, format));
    }
    let table = Table::new(text, separator)?;
    if table.sample.is_empty() {
        return Err("no line holds an edge, so this is not a graph in any supported format".into());
    }
    let instance = match format {
        Format::Bipartite => bipartite::parse(&table, reader),
        Format::AdjacencyList => parse_lists(&table, reader),
        Format::AdjacencyMatrix => {
            let (frame, _) = Frame::find(&table, reader.options)?.ok_or_else(|| {
                Fault::at(
                    table.sample[0].place,
                    "this is no square block of numbers, with or without labels",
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

/// The graph, if `text` is beyond doubt an adjacency list or matrix.
pub(crate) fn parse_if_certain(text: &str, reader: &mut Reader) -> Option<(Instance, Format)> {
    let table = Table::new(text, b' ').ok().filter(|table| !table.sample.is_empty())?;
    other_layout(&table, lists::fit(&table).ok()?, reader).ok()?
}

fn parse_rows(
    mut table: Table,
    format: Format,
    reader: &mut Reader,
) -> Result<(Instance, Format), Fault> {
    let (is_settled, notes) = (reader.options.is_layout_settled(), reader.notes.len());
    if !is_settled && let Some(found) = examine(&table, reader)? {
        return Ok(found);
    }
    let Edges { instance, odd_row } = parse_edges(&table, reader)?;
    // A row that is unlike the sample is new evidence.
    if let Some(row) =
        odd_row.filter(|_| !is_settled).and_then(|place| Rows::new(place, table.separator).next())
    {
        table.sample.push(row?);
        let edge_notes = reader.notes.split_off(notes);
        if let Some(found) = examine(&table, reader)? {
            return Ok(found);
        }
        reader.notes.extend(edge_notes);
    }
    Ok((instance, format))
}

/// Reads another layout, refuses, or gives `None` if nothing speaks against one edge a row.
fn examine(table: &Table, reader: &mut Reader) -> Result<Option<(Instance, Format)>, Fault> {
    if layout::is_declared_as_pairs(table) {
        return Ok(None);
    }
    evidence::refuse_bids(table)?;
    let layout = Layout::find(table, reader.options);
    let is_named = layout.as_ref().is_ok_and(|layout| layout.header == Header::Named);
    let fit = if is_named { Fit::None } else { lists::fit(table)? };
    if !is_named && let Some(found) = other_layout(table, fit, reader)? {
        return Ok(Some(found));
    }
    let layout = layout?;
    evidence::weigh(table, &layout, body(table, &layout), fit).map(|()| None)
}

/// The sample without titles, the header, and counts that cannot be an edge.
fn body<'a, 't>(table: &'t Table<'a>, layout: &Layout) -> &'t [Row<'a>] {
    let counts = Counts::of(table).filter(Counts::stands_out).map_or(0, |counts| counts.rows);
    &table.sample[layout.skipped_rows().max(counts)..]
}

fn other_layout(
    table: &Table,
    fit: Fit,
    reader: &mut Reader,
) -> Result<Option<(Instance, Format)>, Fault> {
    let has_one_column = table.sample.iter().all(|row| row.cells().len() == 1);
    if lists::is_marked(table) {
        return Ok(Some((parse_lists(table, reader)?, Format::AdjacencyList)));
    } else if fit == Fit::Certain && !has_one_column && reader.options.header != Some(true) {
        reader.note("read as an adjacency list; pass --format edge-list if each row is one edge");
        return Ok(Some((parse_lists(table, reader)?, Format::AdjacencyList)));
    } else if sif::recognise(table) {
        return Ok(Some((sif::parse(table, reader)?, Format::Sif)));
    }
    match Frame::find(table, reader.options)? {
        Some((frame, Likeness::Certain)) => {
            let is_labelled = frame.has_header || frame.has_labels;
            reader.note(format!(
                "read as an adjacency matrix{}; pass --format edge-list if each row is one edge",
                if is_labelled { "" } else { " of vertices numbered from 0" }
            ));
            Ok(Some((matrix::parse(table, frame, reader)?, Format::AdjacencyMatrix)))
        }
        Some((frame, Likeness::Doubtful)) => {
            let order = frame.order;
            let cause = format!(
                "this is a block of {order} by {order} numbers; pass --format adjacency-matrix if it is one"
            );
            Err(evidence::with_way_out(Fault::at(table.sample[frame.titles].place, cause), [0, 1]))
        }
        _ => Ok(None),
    }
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

fn parse_edges<'a>(table: &Table<'a>, reader: &mut Reader) -> Result<Edges<'a>, Fault> {
    let (options, notes) = (reader.options, reader.notes.len());
    let layout = Layout::find(table, options)?;
    let counts = Counts::of(table).filter(|_| options.header != Some(false) && layout.shift == 0);
    let is_plain = table.is_spaced()
        && layout.shift == 0
        && options.columns.is_none()
        && options.condition.is_none();
    let body = body(table, &layout);
    let edges = match is_plain.then(|| numbers::parse(table, &widths(body), reader)).transpose()? {
        Some(Some(edges)) => edges,
        _ => {
            reader.notes.truncate(notes);
            layout.explain(table, reader);
            counted(Reading::new(table, &layout), counts, reader)?.plain(reader)?
        }
    };
    note_ignored(table, &layout, reader);
    Ok(edges)
}

/// Skips the counts, if that is what the first rows are, and takes the vertices that they declare.
fn counted<'a, 't>(
    mut reading: Reading<'a, 't>,
    counts: Option<Counts>,
    reader: &mut Reader,
) -> Result<Reading<'a, 't>, Fault> {
    let (table, columns) = (reading.table, reading.layout.columns);
    let Some(counts) = counts.filter(|_| columns == [0, 1]) else { return Ok(reading) };
    let Some(span) = counts.span_below(table) else { return Ok(reading) };
    match counts.judge(span, table, reader)? {
        Verdict::Edges => return Ok(reading),
        Verdict::Vertices(numbers) => reading.register.declare("", numbers)?,
        Verdict::Skipped => {}
    }
    reading.skipped = counts.rows;
    Ok(reading)
}

fn note_ignored(table: &Table, layout: &Layout, reader: &mut Reader) {
    let is_directed =
        |remark: &str| remark.starts_with("asym") || remark.starts_with("Directed graph");
    reader.ignore(Extras { has_directions: table.remarks().any(is_directed), has_weights: false });
    let top = &table.sample[layout.titles];
    let is_index = |column| column == 0 && (layout.shift == 1 || top.get(0).is_empty());
    let has_more = |row: &Row| {
        let remark = row.fields.iter().position(|field| field == "#" || field == "{}");
        let mut filled = row.fields.iter().take(remark.unwrap_or(usize::MAX)).enumerate();
        filled.any(|(column, field)| {
            !field.is_empty() && !layout.columns.contains(&column) && !is_index(column)
        })
    };
    if reader.options.condition.is_none() && body(table, layout).iter().any(has_more) {
        let [from, to] = layout.columns.map(|column| match layout.has_header() {
            true => quoted(top.get(column.saturating_sub(layout.shift))),
            false => (column + 1).to_string(),
        });
        reader.note(format!(
            "the columns {from} and {to} were taken as the edges, and weights or other values are \
             ignored; --columns chooses others, and --where keeps rows by a value"
        ));
    }
}
