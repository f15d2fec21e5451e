//! Reads the entries of a matrix, and the labels around them.

use hypercover_graph::{Instance, Names, Vertex};

use super::frame::Frame;
use crate::entries::Entries;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::register::Register;
use crate::tables::fields::Row;
use crate::tables::table::{Dialect, Table};
use crate::values::{Sieve, value};

pub(in crate::tables) fn parse(
    table: &Table,
    frame: Frame,
    reader: &mut Reader,
) -> Result<Instance, Fault> {
    let separator = if frame.dialect == Dialect::Plain { table.separator } else { b' ' };
    let table = &Table::new(table.text, separator, frame.dialect)?;
    let mut sieve = Sieve::for_entries(reader.options, separator)?;
    let has_gap = |row: &Row| {
        frame.entries(row).iter().any(|it| !it.is_empty() && !value(it).is_some_and(f64::is_finite))
    };
    let mut entries = Entries::with_gaps(frame.block(table).iter().any(has_gap));
    let mut register = headings(table, frame)?;
    for (at, row) in table.rows().skip(frame.titles + usize::from(frame.has_header)).enumerate() {
        let row = row?;
        if !frame.admits(&row, at, table) {
            let cause =
                format!("{} fields where the matrix needs {}", row.fields.len(), frame.width(at));
            return Err(Fault::at(row.place, cause));
        }
        let u =
            if frame.has_labels { register.checked(row.place, row.get(0))? } else { at as Vertex };
        if !frame.has_header && u != at as Vertex {
            return Err(Fault::at(row.place, format!("{} labels two rows", quoted(row.get(0)))));
        }
        let cells = frame.entries(&row);
        let first = if frame.growth < 0 { frame.order - cells.len() } else { 0 };
        let u = u + Vertex::from(frame.lacks_first_row);
        for (cell, v) in cells.iter().zip(first as Vertex..) {
            let unreadable =
                || Fault::at(row.place, format!("expected a number, found {}", quoted(cell)));
            let entry = (row.place, &**cell, value(cell).ok_or_else(unreadable)?);
            entries.take((u, v), entry, sieve.as_mut())?;
        }
    }
    let shape = ["an upper triangle", "a square", "a lower triangle"][(1 + frame.growth) as usize];
    let (order, names, kind) = match frame.has_header || frame.has_labels {
        true => (register.len(), Names::Texts(register.into_texts()), "labels"),
        false => (frame.order, Names::From(0), "vertices numbered from 0"),
    };
    reader.tell(format!("it is {shape} with {kind}"));
    let mut loops = std::mem::take(&mut entries.diagonal);
    // Likenesses fill the diagonal, and say nothing by it.
    if loops.len() >= frame.order || sieve.is_some() {
        loops.clear();
    }
    loops.sort_unstable();
    loops.dedup();
    Ok(Instance { loops, names, ..entries.into_graph(order, true, sieve, reader)?.into() })
}

/// The vertices of the columns, in order, if those have labels.
fn headings(table: &Table, frame: Frame) -> Result<Register, Fault> {
    let (mut register, place) = (Register::default(), table.sample[frame.titles].place);
    for (heading, position) in frame.headings(table).zip(0..).filter(|_| frame.has_header) {
        if register.checked(place, heading)? != position {
            return Err(Fault::at(place, format!("{} labels two columns", quoted(heading))));
        }
    }
    Ok(register)
}
