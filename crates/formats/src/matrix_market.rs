//! Matrix Market coordinate files: each entry off the diagonal is an edge.

use std::io::{self, Write};

use hypercover_graph::{Graph, Instance, limits};

use crate::error::Fault;
use crate::reader::Reader;
use crate::scan::{Words, after_line, ensure_declared, has_data, in_chunks, lines};

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let banner = lines(text).find(|line| !line.is_empty()).unwrap_or(text);
    if banner.starts_with('%') && Words(banner).any(|word| word.eq_ignore_ascii_case("array")) {
        return Err(Fault::at(
            banner,
            "this matrix is a dense array; only the coordinate form is supported",
        ));
    }
    let header =
        lines(text).find(|line| has_data(line)).ok_or("there is no `ROWS COLUMNS ENTRIES` line")?;
    let mut words = Words(header);
    let (rows, columns) = (words.number("a row count")?, words.number("a column count")?);
    let declared = words.number("a count of entries")?;
    if rows != columns {
        return Err(Fault::at(
            header,
            format!("a graph's matrix is square, but this one is {rows} by {columns}"),
        ));
    }
    ensure_declared(header, rows, declared, text.len())?;
    let entry = |line: &str| {
        let mut words = Words(line);
        Ok((words.vertex(1, rows)? - 1, words.vertex(1, rows)? - 1))
    };
    let entries = |chunk: &str| -> Result<Vec<_>, _> {
        lines(chunk).filter(|line| has_data(line)).map(entry).collect()
    };
    let edges = in_chunks(after_line(text, header), entries)?.concat();
    limits::ensure_size(rows, edges.len() as u64)?;
    reader.count_edges(header, declared, edges.len() as u64)?;
    Ok(Graph::from_edges(rows as usize, &edges).into())
}

pub(crate) fn write(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "%%MatrixMarket matrix coordinate pattern symmetric")?;
    writeln!(out, "{0} {0} {1}", graph.vertex_count(), graph.edge_count())?;
    // A symmetric matrix stores its lower triangle.
    graph.edges().try_for_each(|(u, v)| writeln!(out, "{} {}", v + 1, u + 1))
}
