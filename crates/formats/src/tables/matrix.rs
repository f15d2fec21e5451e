//! Adjacency matrices as text: each entry that is not zero is an edge.

use hypercover_graph::{Instance, Names, Vertex, limits};

use super::frame::Frame;
use super::table::Table;
use crate::error::{Fault, quoted};
use crate::reader::{Extras, Reader};
use crate::register::Register;
use crate::values::{Sieve, value};

#[derive(Default)]
struct Entries {
    edges: Vec<(Vertex, Vertex)>,
    diagonal: Vec<(Vertex, Vertex)>,
    has_weights: bool,
    /// Those such as `NA` and `inf`.
    unknown: u64,
}

pub(super) fn parse(table: &Table, frame: Frame, reader: &mut Reader) -> Result<Instance, Fault> {
    let condition = reader.options.condition.as_ref();
    let mut sieve = condition.map(|condition| Sieve::new(condition, table.separator));
    let (mut register, mut entries) = (headings(table, frame)?, Entries::default());
    let rows = table.rows().skip(frame.titles + usize::from(frame.has_header));
    for (row, position) in rows.zip(0..) {
        let row = row?;
        if !frame.admits(&row, table) {
            let cause =
                format!("{} fields where the matrix needs {}", row.fields.len(), frame.width());
            return Err(Fault::at(row.place, cause));
        }
        let u = if frame.has_labels { register.checked(row.place, row.get(0))? } else { position };
        if !frame.has_header && u != position {
            return Err(Fault::at(row.place, format!("{} labels two rows", quoted(row.get(0)))));
        }
        for (cell, v) in row.fields[frame.has_labels.into()..].iter().zip(0..) {
            entries.take(row.place, cell, (u, v), sieve.as_mut())?;
        }
    }
    let instance = entries.into_instance(register, frame, reader)?;
    if let Some(sieve) = sieve {
        sieve.report("entries", reader);
    }
    if condition.is_some_and(|condition| condition.holds(0.0)) {
        reader.note("zeros meet the condition, but in a matrix they are never edges");
    }
    Ok(instance)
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
        if number == 0.0 || cell.is_empty() {
        } else if !number.is_finite() {
            self.unknown += u64::from(u != v);
        } else if u == v {
            self.diagonal.push((u, v));
        } else if sieve.map_or(Ok(true), |sieve| sieve.keeps(place, cell))? {
            self.has_weights |= number != 1.0;
            self.edges.push((u, v));
        }
        Ok(())
    }

    fn into_instance(
        mut self,
        register: Register,
        frame: Frame,
        reader: &mut Reader,
    ) -> Result<Instance, Fault> {
        let is_sifted = reader.options.condition.is_some();
        let arcs = self.edges.len();
        // Similarities fill the diagonal, and say nothing by it.
        if self.diagonal.len() < frame.order && !is_sifted {
            self.edges.append(&mut self.diagonal);
        } else if !is_sifted {
            reader.note("the diagonal is full, so it is ignored: its entries are no self-loops");
        }
        if self.unknown > 0 {
            reader.note(format!(
                "entries that are missing or infinite are no edges: {}",
                self.unknown
            ));
        }
        let instance = if frame.has_header || frame.has_labels {
            register.into_instance(&self.edges)?
        } else {
            limits::ensure_size(frame.order as u64, self.edges.len() as u64)?;
            Instance::from_edges(frame.order, &self.edges, Names::From(0))
        };
        let is_square = instance.graph.vertex_count() == frame.order;
        reader.ignore(Extras {
            has_directions: is_square && arcs < 2 * instance.graph.edge_count(),
            has_weights: self.has_weights && !is_sifted,
        });
        Ok(instance)
    }
}
