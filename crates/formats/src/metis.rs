//! The METIS format: a header, then one line of neighbours for each vertex.

use std::io::{self, Write};

use hypercover_graph::{Graph, Instance, Names, Rows, Vertex, limits};
use rayon::prelude::*;

use crate::error::{Fault, quoted};
use crate::reader::{Extras, Reader};
use crate::scan::{Words, after_line, ensure_declared, has_data, in_chunks, is_comment, lines};
use crate::weights::Entry;

/// `VERTICES EDGES [FLAGS [WEIGHTS]]`.
pub(crate) struct Header {
    pub vertices: u64,
    pub edges: u64,
    has_size: bool,
    vertex_weights: u64,
    has_edge_weights: bool,
}

impl Header {
    /// How many numbers open a line before its neighbours.
    pub fn leading_numbers(&self) -> usize {
        self.vertex_weights.saturating_add(self.has_size.into()) as usize
    }

    pub fn parse(line: &str) -> Result<Self, Fault> {
        let mut words = Words(line);
        let (vertices, edges) = (words.number("a vertex count")?, words.number("an edge count")?);
        let mut optional =
            |what, default| if words.is_done() { Ok(default) } else { words.number(what) };
        let (flags, weights) = (optional("format flags", 0)?, optional("a count of weights", 1)?);
        if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&flags) || !words.is_done() {
            return Err(Fault::at(line, format!("{} is not a METIS header", quoted(line))));
        }
        let vertex_weights = flags / 10 % 10 * weights.max(1);
        Ok(Self {
            vertices,
            edges,
            has_size: flags >= 100,
            vertex_weights,
            has_edge_weights: flags % 10 == 1,
        })
    }
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let first_line = lines(text).find(|line| has_data(line)).ok_or("there is no METIS header")?;
    let header = Header::parse(first_line)?;
    ensure_declared(first_line, header.vertices, header.edges, text.len())?;
    let body = after_line(text, first_line);
    let line_of =
        |v: usize| lines(body).filter(|line| !is_comment(line)).nth(v).unwrap_or(first_line);
    let mut pieces = in_chunks(body, |chunk| parse_rows(chunk, &header))?;
    let listed = pieces.iter().map(|piece| piece.neighbours.len() as u64).sum::<u64>();
    limits::ensure_size(header.vertices, listed / 2)?;
    let missing_rows = fit_rows(&mut pieces, header.vertices as usize).map_err(|extra| {
        Fault::at(
            line_of(extra),
            format!("more lines than the {} vertices declared", header.vertices),
        )
    })?;

    let graph = Graph::join(pieces);
    let mut instance = if is_simple_and_symmetric(&graph) {
        Instance::from(graph)
    } else {
        let arcs =
            || graph.vertices().flat_map(|u| graph.neighbours(u).iter().map(move |&v| (u, v)));
        let instance =
            Instance::from_edges(graph.vertex_count(), &arcs().collect::<Vec<_>>(), Names::From(1));
        if let Some((u, v)) = arcs().find(|&(u, v)| !graph.has_edge(v, u)) {
            let one_way = format!("vertex {} lists {1}, but {1} does not list it", u + 1, v + 1);
            let lists_each_once = listed == header.edges && missing_rows == 0;
            if !lists_each_once && !reader.options.allow_missing_edges {
                let ending = if missing_rows > 0 {
                    format!("; the last {missing_rows} lines are missing")
                } else {
                    String::new()
                };
                return Err(Fault::at(
                    line_of(u as usize),
                    format!("{one_way}{ending} (--allow-missing-edges reads it anyway)"),
                ));
            }
            if !lists_each_once {
                reader.note(one_way);
            }
            reader.ignore(Extras { has_directions: true, has_weights: false });
        }
        instance
    };
    // Writers count a loop as none, half or one edge, and some count repeats.
    let distinct = instance.graph.edge_count() as u64;
    if !(distinct..=distinct + instance.loops.len() as u64).contains(&header.edges)
        && listed != 2 * header.edges
    {
        reader.count_edges(first_line, header.edges, distinct)?;
    }
    reader.ignore(Extras { has_weights: header.has_edge_weights, ..Extras::default() });
    if header.vertex_weights > 1 && reader.wants_weights() {
        reader.tell(format!("each vertex has the first of its {} weights", header.vertex_weights));
    }
    if header.vertex_weights > 0 {
        let entries = weight_entries(if reader.wants_weights() { body } else { "" }, &header);
        reader.weigh(&mut instance, first_line, Ok(entries))?;
    }
    Ok(instance)
}

fn weight_entries<'a>(body: &'a str, header: &Header) -> Vec<Entry<'a>> {
    let entry = |(place, vertex)| Entry {
        place,
        vertex,
        text: Words(place).nth(header.has_size.into()).map(Into::into),
    };
    lines(body)
        .filter(|line| !is_comment(line))
        .zip(0..header.vertices as Vertex)
        .map(entry)
        .collect()
}

/// Parses each line into an ascending list that may still hold loops and repeats.
fn parse_rows(text: &str, header: &Header) -> Result<Rows, Fault> {
    let mut rows = Rows { degrees: Vec::new(), neighbours: Vec::with_capacity(text.len() / 6) };
    for line in lines(text).filter(|line| !is_comment(line)) {
        let (mut words, start) = (Words(line), rows.neighbours.len());
        if !words.is_done() {
            for _ in 0..header.leading_numbers() {
                skip_weight(&mut words)?;
            }
        }
        while !words.is_done() {
            rows.neighbours.push(words.vertex(1, header.vertices)? - 1);
            if header.has_edge_weights {
                skip_weight(&mut words)?;
            }
        }
        if !rows.neighbours[start..].is_sorted() {
            rows.neighbours[start..].sort_unstable();
        }
        rows.degrees.push((rows.neighbours.len() - start) as u32);
    }
    Ok(rows)
}

fn skip_weight(words: &mut Words) -> Result<(), Fault> {
    let place = words.0;
    let weight = words.next().and_then(|word| word.parse::<f64>().ok());
    weight
        .map(drop)
        .ok_or_else(|| Fault::at(place, "expected a weight, as the header's flags announce"))
}

/// Adds or drops empty rows at the end, as editors do, until there are `vertices`.
/// Gives the number added, or the first filled row that is one too many.
fn fit_rows(pieces: &mut Vec<Rows>, vertices: usize) -> Result<usize, usize> {
    let mut seen = 0;
    for piece in pieces.iter_mut() {
        let room = piece.degrees.len().min(vertices.saturating_sub(seen));
        if let Some(extra) = piece.degrees[room..].iter().position(|&degree| degree > 0) {
            return Err(seen + room + extra);
        }
        seen += piece.degrees.len();
        piece.degrees.truncate(room);
    }
    let missing = vertices.saturating_sub(seen);
    pieces
        .extend((missing > 0).then(|| Rows { degrees: vec![0; missing], neighbours: Vec::new() }));
    Ok(missing)
}

/// Each edge adds a 64-bit hash from one end and takes it away from the other, so symmetric lists
/// sum to zero. That needs no random access; unequal lists slip through once in 2^64.
fn is_simple_and_symmetric(graph: &Graph) -> bool {
    let balance = |u: Vertex| {
        let list = graph.neighbours(u);
        let is_simple = list.is_sorted_by(|a, b| a < b) && !list.contains(&u);
        is_simple.then(|| {
            list.iter().fold(0u64, |sum, &v| {
                let pair = (u64::from(u.min(v)) << 32 | u64::from(u.max(v)))
                    .wrapping_mul(0x9E37_79B9_7F4A_7C15);
                let hash = (pair ^ pair >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
                let hash = hash ^ hash >> 29;
                sum.wrapping_add(if u < v { hash } else { hash.wrapping_neg() })
            })
        })
    };
    let balances = graph.vertices().into_par_iter().with_min_len(1 << 14).map(balance);
    balances.try_reduce(|| 0, |a, b| Some(a.wrapping_add(b))) == Some(0)
}

pub(crate) fn write(
    Instance { graph, weights, .. }: &Instance,
    out: &mut impl Write,
) -> io::Result<()> {
    let flags = if weights.is_some() { " 10" } else { "" };
    writeln!(out, "{} {}{flags}", graph.vertex_count(), graph.edge_count())?;
    for u in graph.vertices() {
        if let Some(weights) = weights {
            write!(out, "{}", weights[u as usize])?;
        }
        for (index, v) in graph.neighbours(u).iter().enumerate() {
            write!(out, "{}{}", if index > 0 || weights.is_some() { " " } else { "" }, v + 1)?;
        }
        writeln!(out)?;
    }
    Ok(())
}
