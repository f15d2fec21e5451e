//! Formats that declare their vertices by name.

pub(crate) mod gml;
pub(crate) mod graphml;
mod named;
pub(crate) mod netlist;
