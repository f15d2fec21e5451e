//! The DIMACS text format and its PACE dialect.

use std::io::{self, Write};

use hypercover_graph::{Instance, Names, Vertex, limits};

use crate::error::{Fault, quoted};
use crate::reader::{Extras, Reader};
use crate::scan::{
    Words, after_line, ensure_declared, has_data, in_chunks, is_digits, lines, out_of_range,
};
use crate::weights::Entry;

/// The `p` line.
pub(crate) struct Header<'a> {
    pub line: &'a str,
    pub vertices: u64,
    pub edges: Option<u64>,
    /// Whether it is PACE's hitting set problem, which for sets of two is vertex cover.
    has_sets: bool,
}

impl<'a> Header<'a> {
    pub fn find(text: &'a str) -> Result<Self, Fault> {
        let line = lines(text)
            .find(|line| !is_remark(line))
            .ok_or("there is no `p edge VERTICES EDGES` line")?;
        let mut words = Words(line);
        if !words.next().is_some_and(|tag| tag.eq_ignore_ascii_case("p")) && !is_n_e_line(line) {
            return Err(Fault::at(
                line,
                format!("expected `p edge VERTICES EDGES`, found {}", quoted(line)),
            ));
        }
        let kind = words.next().unwrap_or_default().to_lowercase();
        match kind.as_str() {
            "cnf" | "wcnf" | "sat" => {
                return Err(Fault::at(line, "this is a SAT formula and not a graph"));
            }
            "htd" => return Err(Fault::at(line, "this is a hypergraph and not a graph")),
            _ => {}
        }
        let vertices = words.number("a vertex count")?;
        let edges = (!words.is_done()).then(|| words.number("an edge count")).transpose()?;
        Ok(Self { line, vertices, edges, has_sets: kind == "hs" })
    }
}

/// Whether `line` is `n e VERTICES EDGES`, which some collections have for a `p` line.
pub(crate) fn is_n_e_line(line: &str) -> bool {
    let words: Vec<_> = Words(line).take(5).collect();
    matches!(words[..], ["n", "e", vertices, edges] if is_digits(vertices) && is_digits(edges))
}

#[derive(Default)]
struct Chunk {
    edges: Vec<(Vertex, Vertex)>,
    has_weights: bool,
    extras: Extras,
    first_zero: Option<Fault>,
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let header = Header::find(text)?;
    ensure_declared(header.line, header.vertices, header.edges.unwrap_or(0), text.len())?;
    let mut sets = lines(if header.has_sets { after_line(text, header.line) } else { "" });
    if let Some(set) = sets.find(|set| !is_remark(set) && Words(set).count() != 2) {
        return Err(Fault::at(
            set,
            "this set is no pair, so the file is a hypergraph and not a graph",
        ));
    }
    let chunks =
        in_chunks(after_line(text, header.line), |chunk| parse_chunk(chunk, header.vertices))?;
    let has_weights = chunks.iter().any(|chunk| chunk.has_weights);
    note_ignored(&chunks, reader);
    let found: usize = chunks.iter().map(|chunk| chunk.edges.len()).sum();
    limits::ensure_size(header.vertices, found as u64)?;
    let (mut edges, mut first_zero) = (Vec::with_capacity(found), None);
    for chunk in chunks {
        edges.extend(chunk.edges);
        first_zero = first_zero.or(chunk.first_zero);
    }
    let first = match first_zero {
        None => 1,
        Some(fault) if edges.iter().any(|&(u, v)| u64::from(u.max(v)) == header.vertices) => {
            return Err(fault);
        }
        Some(_) => {
            reader.tell("the vertices are numbered from 0");
            0
        }
    };
    edges.iter_mut().for_each(|(u, v)| (*u, *v) = (*u - first, *v - first));
    let mut instance =
        Instance::from_edges(header.vertices as usize, &edges, Names::From(first.into()));
    // A file may list both directions of each edge and declare them once.
    let distinct = instance.edge_count() as u64;
    if let Some(declared) = header.edges.filter(|&declared| declared != distinct) {
        reader.count_edges(header.line, declared, found as u64)?;
    }
    if has_weights {
        weigh(text, &header, &mut instance, reader)?;
    }
    Ok(instance)
}

fn note_ignored(chunks: &[Chunk], reader: &mut Reader) {
    reader.ignore(Extras {
        has_directions: chunks.iter().any(|chunk| chunk.extras.has_directions),
        has_weights: chunks.iter().any(|chunk| chunk.extras.has_weights),
    });
}

/// Whether `line` is `n VERTEX WEIGHT`. Some write `v`, which the specification has for
/// coordinates.
pub(crate) fn is_weight_line(line: &str) -> bool {
    line.starts_with(['n', 'N', 'v', 'V'])
        && match Words(line).next() {
            // A flow problem marks its source and its sink so.
            Some("n" | "N") => !matches!(Words(line).nth(2), Some("s" | "t")),
            Some("v" | "V") => {
                Words(line).take_while(|word| !word.starts_with(['c', '#', '%'])).count() == 3
            }
            _ => false,
        }
}

/// Takes the weights from the lines of `text` that give one.
pub(crate) fn weigh(
    text: &str,
    header: &Header,
    instance: &mut Instance,
    reader: &mut Reader,
) -> Result<(), Fault> {
    let first = u32::from(instance.names != Names::From(0));
    let entry = |place| {
        let mut words = Words(place);
        words.next();
        let vertex = words.vertex(first.into(), header.vertices)? - first;
        let text = words.next().map(Into::into);
        if u64::from(vertex) == header.vertices {
            return Err(out_of_range(place, vertex.into(), header.vertices));
        } else if !is_remark(words.0.trim_start()) {
            return Err(Fault::at(place, format!("expected one weight, found {}", quoted(place))));
        }
        Ok(Entry { place, vertex, text })
    };
    let wanted = if reader.wants_weights() { text } else { "" };
    reader.weigh(
        instance,
        header.line,
        lines(wanted).filter(|line| is_weight_line(line)).map(entry).collect(),
    )
}

fn parse_chunk(text: &str, vertices: u64) -> Result<Chunk, Fault> {
    let mut chunk = Chunk::default();
    for line in lines(text).filter(|line| !is_remark(line)) {
        let mut words = Words(line);
        if !line.as_bytes()[0].is_ascii_digit() {
            match words.next().unwrap_or_default() {
                "e" | "E" | "p" | "P" => {}
                "a" | "A" => chunk.extras.has_directions = true,
                // Weights, and the specification's descriptors of geometry and parameters.
                "n" | "N" | "v" | "V" | "d" | "D" | "x" | "X" => {
                    chunk.has_weights |= is_weight_line(line);
                    continue;
                }
                _ => {
                    return Err(Fault::at(
                        line,
                        format!("expected an edge, found {}", quoted(line)),
                    ));
                }
            }
        }
        let (u, v) = (words.vertex(0, vertices)?, words.vertex(0, vertices)?);
        // A weight may follow; more than that means that two lines ran together.
        if !words.is_done() && !is_remark(words.0) {
            let is_weight = words.next().is_some_and(|weight| weight.parse::<f64>().is_ok());
            if !is_weight || !is_remark(words.0) {
                return Err(Fault::at(line, format!("expected one edge, found {}", quoted(line))));
            }
            chunk.extras.has_weights = true;
        }
        if u.min(v) == 0 && chunk.first_zero.is_none() {
            chunk.first_zero = Some(out_of_range(line, 0, vertices));
        }
        chunk.edges.push((u, v));
    }
    Ok(chunk)
}

fn is_remark(line: &str) -> bool {
    !has_data(line) || line.starts_with(['c', 'C'])
}

/// The `p` line and the weights.
pub(crate) fn write_preamble(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "p edge {} {}", instance.graph.vertex_count(), instance.edges().count())?;
    let mut weights = instance.weights.iter().flatten().zip(1..);
    weights.try_for_each(|(weight, v): (_, u64)| writeln!(out, "n {v} {weight}"))
}

pub(crate) fn write(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    write_preamble(instance, out)?;
    instance.edges().try_for_each(|(u, v)| writeln!(out, "e {} {}", u + 1, v + 1))
}

pub(crate) fn write_pace(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "p td {} {}", instance.graph.vertex_count(), instance.edges().count())?;
    instance.edges().try_for_each(|(u, v)| writeln!(out, "{} {}", u + 1, v + 1))
}
