//! Edges in columns: a row of first ends above a row of second ends, as PyTorch Geometric has them.

use hypercover_graph::Instance;

use super::table::Table;
use crate::error::Fault;
use crate::reader::Reader;
use crate::register::Register;

pub(super) fn parse(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let rows = table.sample.get((reader.options.header == Some(true)).into()..).unwrap_or_default();
    let [from, to] = rows else {
        return Err("an edge index has two rows, one for each end".into());
    };
    if from.cells().len() != to.cells().len() {
        let cause = format!("{} ends under {}", to.cells().len(), from.cells().len());
        return Err(Fault::at(to.place, cause));
    }
    let (mut register, mut edges) = (Register::default(), Vec::new());
    for (u, v) in from.cells().iter().zip(to.cells()) {
        edges.push((register.checked(from.place, u)?, register.checked(to.place, v)?));
    }
    register.into_instance(&edges)
}
