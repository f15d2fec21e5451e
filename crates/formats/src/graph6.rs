//! McKay's graph6 and sparse6: one line of printable characters, six bits in each.

use std::io::{self, Write};

use hypercover_graph::{BitSet, Graph, Instance, Names, Vertex, limits};

use crate::error::Fault;
use crate::format::Format;
use crate::scan::lines;

/// The character that stands for six zero bits.
const BIAS: u8 = 63;

pub(crate) fn recognise(text: &str, hint: Option<Format>) -> Option<Format> {
    let line = lines(text).find(|line| !line.is_empty())?;
    let (format, body) = split_prefix(line);
    let is_marked = line.starts_with(">>") && body.len() + 1 < line.len();
    let is_hinted = matches!(hint, Some(Format::Graph6 | Format::Sparse6));
    let mut bits = Bits::new(body).ok()?;
    let has_right_length =
        bits.order().is_some_and(|order| format == Format::Sparse6 || bits.fits_triangle(order));
    let is_alone = || {
        lines(text)
            .filter(|line| !line.is_empty())
            .take(3)
            .all(|line| Bits::new(split_prefix(line).1).is_ok())
    };
    (is_marked || is_hinted || (has_right_length && is_alone())).then_some(format)
}

fn split_prefix(line: &str) -> (Format, &str) {
    let line = [">>graph6<<", ">>sparse6<<"]
        .iter()
        .find_map(|mark| line.strip_prefix(mark))
        .unwrap_or(line);
    line.strip_prefix(':').map_or((Format::Graph6, line), |body| (Format::Sparse6, body))
}

pub(crate) fn parse(text: &str) -> Result<Instance, Fault> {
    let mut graphs = lines(text).filter(|line| !line.is_empty());
    let line = graphs.next().unwrap_or(text);
    if let Some(second) = graphs.next() {
        return Err(Fault::second_graph(second));
    }
    let (format, body) = split_prefix(line);
    let mut bits = Bits::new(body)?;
    let order = bits.order().ok_or_else(|| Fault::at(line, "the vertex count is cut short"))?;
    limits::ensure_size(order, 0).map_err(|cause| Fault::at(line, cause))?;
    let mut edges = Vec::new();
    if format == Format::Sparse6 {
        let mut v = 0;
        while let Some((step, x)) = bits.take(1).zip(bits.take(width(order))) {
            v += step;
            if v >= order {
                break;
            } else if x > v {
                v = x;
            } else {
                edges.push((x as Vertex, v as Vertex));
            }
        }
    } else if bits.fits_triangle(order) {
        limits::ensure_size(
            order,
            body.bytes().map(|byte| u64::from((byte - BIAS).count_ones())).sum(),
        )?;
        edges.extend(triangle(order as Vertex).filter(|_| bits.take(1) == Some(1)));
    } else {
        return Err(Fault::at(line, format!("the line has the wrong length for {order} vertices")));
    }
    limits::ensure_size(order, edges.len() as u64)?;
    Ok(Instance::from_edges(order as usize, &edges, Names::From(0)))
}

/// The upper triangle, column by column.
fn triangle(order: Vertex) -> impl Iterator<Item = (Vertex, Vertex)> {
    (0..order).flat_map(|v| (0..v).map(move |u| (u, v)))
}

/// The bits of a vertex number in sparse6. NetworkX spends one even on a single vertex.
fn width(order: u64) -> u32 {
    order.max(2).next_power_of_two().ilog2()
}

/// Reads bits, the highest first.
struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    fn new(body: &'a str) -> Result<Self, Fault> {
        match body.chars().find(|c| !('?'..='~').contains(c)) {
            Some(stray) => {
                Err(Fault::at(body, format!("{stray:?} cannot occur in graph6 or sparse6")))
            }
            None => Ok(Self { bytes: body.as_bytes(), position: 0 }),
        }
    }

    fn take(&mut self, count: u32) -> Option<u64> {
        (0..count).try_fold(0, |value, _| {
            let bit = (self.bytes.get(self.position / 6)? - BIAS) >> (5 - self.position % 6) & 1;
            self.position += 1;
            Some(value << 1 | u64::from(bit))
        })
    }

    fn order(&mut self) -> Option<u64> {
        let escapes = self.bytes.iter().take(2).take_while(|&&byte| byte == b'~').count();
        self.position = 6 * escapes;
        self.take([6, 18, 36][escapes])
    }

    fn fits_triangle(&self, order: u64) -> bool {
        let pairs = u128::from(order) * u128::from(order.saturating_sub(1)) / 2;
        pairs.div_ceil(6) == (self.bytes.len() - self.position / 6) as u128
    }
}

fn push(bits: &mut BitSet, value: u64, count: u32) {
    (0..count).rev().for_each(|place| bits.push(value >> place & 1 == 1));
}

/// The bits of the vertex count, with room for `more`.
fn start(order: u64, more: u64) -> io::Result<BitSet> {
    if more > u64::from(Vertex::MAX) - 64 {
        return Err(io::Error::other("the graph is too large for graph6 or sparse6"));
    }
    let (escapes, count) = match order {
        0..63 => (0, 6),
        63..258_048 => (1, 18),
        _ => (2, 36),
    };
    let mut bits = BitSet::full(6 * escapes);
    push(&mut bits, order, count);
    Ok(bits)
}

fn finish(bits: &BitSet, out: &mut impl Write) -> io::Result<()> {
    let character = |start| {
        BIAS + (start..start + 6).fold(0, |value, bit| value << 1 | u8::from(bits.contains(bit)))
    };
    out.write_all(
        &(0..bits.len() as Vertex).step_by(6).map(character).chain([b'\n']).collect::<Vec<_>>(),
    )
}

pub(crate) fn write_dense(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    let order = graph.vertex_count() as u64;
    let mut bits = start(order, order * order / 2)?;
    triangle(order as Vertex).for_each(|(u, v)| bits.push(graph.has_edge(v, u)));
    finish(&bits, out)
}

pub(crate) fn write_sparse(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    let order = instance.graph.vertex_count() as u64;
    let mut edges: Vec<_> = instance.edges().map(|(u, v)| (u64::from(v), u64::from(u))).collect();
    edges.sort_unstable();
    let width = width(order);
    let mut bits = start(order, (edges.len() as u64 + order) * u64::from(width + 1))?;
    let mut current = 0;
    for (v, u) in edges {
        if v > current + 1 {
            push(&mut bits, 1 << width | v, width + 1);
        }
        push(&mut bits, u64::from(v == current + 1) << width | u, width + 1);
        current = v;
    }
    // Padding is ones, unless they would read as a loop on the last vertex.
    let padding = (bits.len().next_multiple_of(6) - bits.len()) as u32;
    let reads_as_loop = order == 1 << width && current + 2 == order && padding > width;
    push(&mut bits, (1 << (padding - u32::from(reads_as_loop))) - 1, padding);
    out.write_all(b":")?;
    finish(&bits, out)
}
