//! ISCAS `.bench` netlists: a vertex for each signal, an edge from a gate to each of its inputs.

use hypercover_graph::Instance;

use super::named::NamedGraph;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::scan::lines;

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut graph = NamedGraph::new(reader.options, None);
    for line in lines(text) {
        let line = line.split('#').next().unwrap_or(line).trim();
        if line.is_empty() {
            continue;
        }
        let malformed = || {
            Fault::at(
                line,
                format!(
                    "expected `INPUT(x)`, `OUTPUT(x)` or `x = GATE(a, b)`, found {}",
                    quoted(line)
                ),
            )
        };
        let (head, inputs) = line
            .strip_suffix(')')
            .and_then(|line| line.split_once('('))
            .filter(|(_, inputs)| !inputs.contains(['(', ')', '=']))
            .ok_or_else(malformed)?;
        if let Some((output, _gate)) = head.split_once('=') {
            graph.declare(line, output.trim())?;
            for input in inputs.split(',') {
                graph.join(line, output.trim(), input.trim())?;
            }
        } else if ["input", "output"].iter().any(|port| head.trim().eq_ignore_ascii_case(port)) {
            graph.declare(line, inputs.trim())?;
        } else {
            return Err(malformed());
        }
    }
    // Published circuits have undriven signals, so they are no error.
    if let Some(fault) = graph.undeclared() {
        reader.note(format!("the signal {}; the file may be cut short", fault.cause));
    }
    graph.finish_as_it_is(reader)
}
