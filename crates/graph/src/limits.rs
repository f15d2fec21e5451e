//! The largest inputs that are accepted.

use hypercover_memory::ensure_memory;

/// The most vertices in a graph.
pub const VERTICES: u64 = 2_000_000_000;
/// The most edges in a graph, repeats included.
pub const EDGES: u64 = 2_000_000_000;
/// The most bytes in a line.
pub const LINE_BYTES: u64 = 4 << 30;
/// The most bytes in a file, after decompression.
pub const FILE_BYTES: u64 = 256 << 30;

/// The memory of building a graph, for each vertex and each edge.
const VERTEX_BYTES: u64 = 12;
const EDGE_BYTES: u64 = 16;

/// Refuses a graph that is over the limits or would not fit in memory.
pub fn ensure_size(vertices: u64, edges: u64) -> Result<(), String> {
    for (count, limit, what) in [(vertices, VERTICES, "vertices"), (edges, EDGES, "edges")] {
        if count > limit {
            return Err(format!("{count} {what} is over the limit of {limit}"));
        }
    }
    let what = format!("a graph of {vertices} vertices and {edges} edges");
    ensure_memory(VERTEX_BYTES * vertices + EDGE_BYTES * edges, &what)
}

/// The same for groups.
pub fn ensure_groups(vertices: usize, memberships: usize) -> Result<(), String> {
    ensure_size(vertices as u64, 0)?;
    let what = format!("{memberships} memberships");
    if memberships as u64 > EDGES {
        return Err(format!("{what} is over the limit of {EDGES}"));
    }
    ensure_memory(EDGE_BYTES * memberships as u64, &what)
}

/// Checks that the complement of `graph` can be held.
pub fn ensure_complement(graph: &crate::Graph) -> Result<(), String> {
    let vertices = graph.vertex_count() as u64;
    ensure_size(vertices, vertices * vertices.saturating_sub(1) / 2 - graph.edge_count() as u64)
}
