//! Reads a matrix. Each entry that meets the conditions is an edge, or without any,
//! each that is not zero.

use hypercover_graph::{Instance, Names, Vertex, limits};

use super::frame::Frame;
use crate::error::{Fault, quoted};
use crate::reader::{Extras, Reader};
use crate::register::Register;
use crate::tables::table::{Dialect, Table};
use crate::values::{Sieve, value};
use crate::zeros::Zeros;

#[derive(Default)]
struct Entries {
    edges: Vec<(Vertex, Vertex)>,
    diagonal: Vec<(Vertex, Vertex)>,
    zeros: Zeros,
    has_weights: bool,
    /// Those such as `NA` and `inf`.
    unknown: u64,
}

pub(in crate::tables) fn parse(
    table: &Table,
    frame: Frame,
    reader: &mut Reader,
) -> Result<Instance, Fault> {
    let separator = if frame.dialect == Dialect::Plain { table.separator } else { b' ' };
    let table = &Table::new(table.text, separator, frame.dialect)?;
    let mut sieve = Sieve::for_entries(reader.options, separator)?;
    let (mut register, mut entries) = (headings(table, frame)?, Entries::default());
    let rows = table.rows().skip(frame.titles + usize::from(frame.has_header));
    for (at, row) in rows.enumerate() {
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
            entries.take(row.place, cell, (u, v), sieve.as_mut())?;
        }
    }
    let shape = ["an upper triangle", "a square", "a lower triangle"][(1 + frame.growth) as usize];
    let names =
        if frame.has_header || frame.has_labels { "labels" } else { "vertices numbered from 0" };
    reader.tell(format!("it is {shape} with {names}"));
    sieve.into_iter().for_each(|sieve| sieve.report("entries", reader));
    entries.into_instance(register, frame, reader)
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

impl Entries {
    fn take(
        &mut self,
        place: &str,
        cell: &str,
        (u, v): (Vertex, Vertex),
        sieve: Option<&mut Sieve>,
    ) -> Result<(), Fault> {
        let unreadable = || Fault::at(place, format!("expected a number, found {}", quoted(cell)));
        let number = value(cell).ok_or_else(unreadable)?;
        if cell.is_empty() || (number == 0.0 && (sieve.is_none() || u == v)) {
        } else if !number.is_finite() {
            self.unknown += u64::from(u != v);
        } else if u == v {
            self.diagonal.push((u, v));
        } else {
            self.has_weights |= number != 1.0;
            let is_kept = sieve.map_or(Ok(true), |sieve| sieve.keeps(place, |_| cell))?;
            if self.zeros.admit((u, v), number == 0.0, is_kept) {
                self.edges.push((u, v));
            }
        }
        Ok(())
    }

    fn into_instance(
        mut self,
        register: Register,
        frame: Frame,
        reader: &mut Reader,
    ) -> Result<Instance, Fault> {
        let is_sifted = !reader.options.conditions.is_empty();
        self.zeros.settle(&mut self.edges, reader);
        let arcs = self.edges.len();
        // Similarities fill the diagonal, and say nothing by it.
        if self.diagonal.len() < frame.order && !is_sifted {
            self.edges.append(&mut self.diagonal);
        } else if !is_sifted {
            reader.note("the diagonal is full, so it is ignored: its entries are no self-loops");
        }
        reader.ignore_unknown(self.unknown);
        let instance = if frame.has_header || frame.has_labels {
            register.into_instance(&self.edges)?
        } else {
            limits::ensure_size(frame.order as u64, self.edges.len() as u64)?;
            Instance::from_edges(frame.order, &self.edges, Names::From(0))
        };
        let is_square = instance.graph.vertex_count() == frame.order && frame.growth == 0;
        reader.ignore(Extras {
            has_directions: is_square && !is_sifted && arcs < 2 * instance.graph.edge_count(),
            has_weights: self.has_weights && !is_sifted,
        });
        Ok(instance)
    }
}
