//! Formats that declare their vertices by name.

pub(crate) mod dot;
mod dot_tokens;
pub(crate) mod gexf;
pub(crate) mod gml;
pub(crate) mod graphml;
mod named;
pub(crate) mod netlist;
pub(crate) mod node_link;
pub(crate) mod pajek;
mod xml;
