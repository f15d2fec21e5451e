//! The DIMACS binary format: the preamble's length, the preamble, then the lower triangle's bits.

use std::io::{self, Write};

use hypercover_graph::{Graph, Instance, Names, Vertex, limits};

use crate::dimacs::Header;
use crate::error::Fault;
use crate::reader::Reader;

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
    limits::ensure_size(
        header.vertices,
        bits.iter().map(|byte| u64::from(byte.count_ones())).sum(),
    )?;
    if preamble.lines().any(|line| line.starts_with("n ")) {
        reader.note_weights();
    }
    let instance = unpack(header.vertices as usize, bits);
    reader.count_edges(
        header.line,
        header.edges,
        (instance.graph.edge_count() + instance.loops.len()) as u64,
    )?;
    Ok(instance)
}

/// Mirrors the triangle into a full matrix, whose rows then read off in order.
fn unpack(vertices: usize, bits: &[u8]) -> Instance {
    let width = vertices.div_ceil(64);
    let (mut matrix, mut loops) = (vec![0u64; vertices * width], Vec::new());
    for u in 0..vertices {
        for (index, bytes) in bits[row_start(u)..row_start(u + 1)].chunks(8).enumerate() {
            let mut word = [0; 8];
            word[..bytes.len()].copy_from_slice(bytes);
            let mut word = u64::from_be_bytes(word).reverse_bits();
            if index == u / 64 {
                loops.extend((word >> (u % 64) & 1 == 1).then_some(u as Vertex));
                word &= (1 << (u % 64)) - 1;
            }
            matrix[u * width + index] |= word;
            hypercover_graph::ones(&[word]).for_each(|bit| {
                matrix[(64 * index + bit as usize) * width + u / 64] |= 1 << (u % 64)
            });
        }
    }
    let mut neighbours =
        Vec::with_capacity(matrix.iter().map(|word| word.count_ones() as usize).sum());
    let mut starts = vec![0];
    for row in matrix.chunks(width.max(1)) {
        hypercover_graph::ones(row).for_each(|v| neighbours.push(v));
        starts.push(neighbours.len() as u32);
    }
    Instance { graph: Graph::from_rows(starts, neighbours), loops, names: Names::From(1) }
}

/// Row `i` takes `i / 8 + 1` bytes.
fn row_start(row: usize) -> usize {
    (row / 8 + 1) * (4 * (row / 8) + row % 8)
}

pub(crate) fn write(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    let vertices = instance.graph.vertex_count();
    limits::ensure_memory(2 * row_start(vertices) as u64, "the bit matrix")
        .map_err(io::Error::other)?;
    let preamble = format!("p edge {vertices} {}\n", instance.edges().count());
    let mut bits = vec![0; row_start(vertices)];
    for (column, row) in instance.edges() {
        bits[row_start(row as usize) + column as usize / 8] |= 0x80 >> (column % 8);
    }
    write!(out, "{}\n{preamble}", preamble.len())?;
    out.write_all(&bits)
}
