//! The DIMACS binary format: the preamble's length, the preamble, then the lower triangle's bits.

use std::io::{self, Write};

use hypercover_graph::{Graph, Instance, Vertex, limits, ones};

use crate::dimacs::{self, Header};
use crate::error::Fault;
use crate::reader::Reader;
use crate::scan::lines;

/// With more pairs of vertices for each edge, a matrix would take more memory than the lists.
const SPARSE_PAIRS_PER_EDGE: u64 = 16;

/// The preamble and what follows it.
fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let end = bytes.iter().take(16).position(|&byte| byte == b'\n')?;
    let length = str::from_utf8(&bytes[..end]).ok()?.trim().parse().ok()?;
    bytes[end + 1..].split_at_checked(length)
}

pub(crate) fn fits(bytes: &[u8]) -> bool {
    split(bytes)
        .is_some_and(|(preamble, _)| Header::find(&String::from_utf8_lossy(preamble)).is_ok())
}

pub(crate) fn parse(bytes: &[u8], reader: &mut Reader) -> Result<Instance, Fault> {
    let (preamble, bits) =
        split(bytes).ok_or("the file does not open with a DIMACS binary preamble")?;
    let preamble = String::from_utf8_lossy(preamble);
    let header = Header::find(&preamble)?;
    limits::ensure_size(header.vertices, 0)?;
    let expected = row_start(header.vertices as usize);
    if bits.len() < expected || !bits[expected..].trim_ascii().is_empty() {
        let vertices = header.vertices;
        return Err(format!(
            "{vertices} vertices take {expected} bytes of edges, but there are {}",
            bits.len()
        )
        .into());
    }
    let edges = bits[..expected].iter().map(|byte| u64::from(byte.count_ones())).sum();
    limits::ensure_size(header.vertices, edges)?;
    let is_sparse = edges * SPARSE_PAIRS_PER_EDGE < 8 * expected as u64;
    let unpack = if is_sparse { unpack_sparse } else { unpack_dense };
    let vertices = header.vertices as usize;
    let has_loop = |&u: &Vertex| bits[row_start(u as usize) + u as usize / 8] << (u % 8) >= 0x80;
    let loops = (0..vertices as Vertex).filter(has_loop).collect();
    let mut instance = Instance { loops, ..unpack(vertices, bits).into() };
    if lines(&preamble).any(dimacs::is_weight_line) {
        dimacs::weigh(&preamble, &header, &mut instance, reader)?;
    }
    let found = instance.edge_count() as u64;
    reader.count_edges(header.line, header.edges.unwrap_or(found), found)?;
    Ok(instance)
}

/// The neighbours of `u` that come before it, a word at a time.
fn earlier_words(bits: &[u8], u: usize) -> impl Iterator<Item = (usize, u64)> {
    bits[row_start(u)..row_start(u + 1)].chunks(8).enumerate().map(move |(index, bytes)| {
        let mut word = [0; 8];
        word[..bytes.len()].copy_from_slice(bytes);
        let earlier = if index == u / 64 { (1 << (u % 64)) - 1 } else { u64::MAX };
        (index, u64::from_be_bytes(word).reverse_bits() & earlier)
    })
}

/// Counts each list, and then fills it. Rows come in order, so lists ascend.
fn unpack_sparse(vertices: usize, bits: &[u8]) -> Graph {
    let for_each_arc = |visit: &mut dyn FnMut(usize, usize)| {
        for u in 0..vertices {
            for (index, word) in earlier_words(bits, u) {
                for v in ones(&[word]).map(|bit| 64 * index + bit as usize) {
                    visit(u, v);
                    visit(v, u);
                }
            }
        }
    };
    let mut starts = vec![0; vertices + 1];
    for_each_arc(&mut |from, _| starts[from + 1] += 1);
    (0..vertices).for_each(|v| starts[v + 1] += starts[v]);
    let (mut ends, mut neighbours) = (starts.clone(), vec![0; starts[vertices] as usize]);
    for_each_arc(&mut |from, to| {
        neighbours[ends[from] as usize] = to as Vertex;
        ends[from] += 1;
    });
    Graph::from_rows(starts, neighbours)
}

/// Mirrors the triangle into a full matrix, whose rows then read off in order.
fn unpack_dense(vertices: usize, bits: &[u8]) -> Graph {
    let width = vertices.div_ceil(64);
    let mut matrix = vec![0u64; vertices * width];
    for u in 0..vertices {
        for (index, word) in earlier_words(bits, u) {
            matrix[u * width + index] |= word;
            ones(&[word]).for_each(|bit| {
                matrix[(64 * index + bit as usize) * width + u / 64] |= 1 << (u % 64)
            });
        }
    }
    let mut neighbours =
        Vec::with_capacity(matrix.iter().map(|word| word.count_ones() as usize).sum());
    let mut starts = vec![0];
    for row in matrix.chunks(width.max(1)) {
        ones(row).for_each(|v| neighbours.push(v));
        starts.push(neighbours.len() as u32);
    }
    Graph::from_rows(starts, neighbours)
}

/// Row `i` takes `i / 8 + 1` bytes.
fn row_start(row: usize) -> usize {
    (row / 8 + 1) * (4 * (row / 8) + row % 8)
}

pub(crate) fn write(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    let vertices = instance.graph.vertex_count();
    hypercover_memory::ensure_memory(2 * row_start(vertices) as u64, "the bit matrix")
        .map_err(io::Error::other)?;
    let mut preamble = Vec::new();
    dimacs::write_preamble(instance, &mut preamble)?;
    let mut bits = vec![0; row_start(vertices)];
    for (column, row) in instance.edges() {
        bits[row_start(row as usize) + column as usize / 8] |= 0x80 >> (column % 8);
    }
    writeln!(out, "{}", preamble.len())?;
    out.write_all(&preamble)?;
    out.write_all(&bits)
}
