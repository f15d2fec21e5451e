//! Builds graphs from arrays of vertex numbers, which come as native 32-bit words.

use hypercover::Error;
use hypercover_formats::{UnclearMatrix, are_zeros_edges};
use hypercover_graph::simd::prefetch;
use hypercover_graph::{
    Adjacency, BitMatrix, Graph, Hypergraph, Instance, Names, Sets, Vertex, limits,
};

/// How many rows ahead memory is asked for.
const LOOKAHEAD: usize = 4;

/// The numbers in `bytes`.
pub fn words(bytes: &[u8]) -> impl ExactSizeIterator<Item = u32> + Clone {
    bytes.as_chunks().0.iter().map(|&word| u32::from_ne_bytes(word))
}

/// The graph whose edges are the pairs of `ends`.
pub fn from_ends(vertices: usize, ends: &[u8]) -> Result<Instance, Error> {
    ensure_fit(vertices, ends)?;
    Ok(Instance::from_edges(vertices, &pairs(ends), Names::From(0)))
}

fn pairs(ends: &[u8]) -> Vec<(Vertex, Vertex)> {
    words(ends).step_by(2).zip(words(ends).skip(1).step_by(2)).collect()
}

/// Holds the graph of a matrix to the rules for files. Its entries lie in `range`, and it spells out
/// these `zeros` though it leaves other pairs out.
pub fn with_zeros(instance: Instance, zeros: &[u8], range: (f64, f64)) -> Result<Instance, Error> {
    let (count, zeros) = (instance.graph.vertex_count(), pairs(zeros));
    let advise = |unclear| {
        let advice = match unclear {
            UnclearMatrix::Full => {
                "give the pairs that pass a threshold, as in `matrix < 0.1` or `abs(matrix) > 0.8`"
            }
            UnclearMatrix::Zeros => {
                "give truth values, such as `matrix != 0`, or set the entries of all edges to 1"
            }
        };
        Error::Input(format!("{unclear}; {advice}"))
    };
    if !are_zeros_edges(&instance.graph, &zeros, range).map_err(advise)? {
        return Ok(instance);
    }
    let graph = Graph::from_edges(count, &Vec::from_iter(instance.graph.edges().chain(zeros)));
    Ok(Instance { graph: graph.into(), ..instance })
}

/// The graph of a square matrix, whose entries on the `diagonal` are self-loops unless all of it is
/// filled.
fn with_diagonal(mut instance: Instance, diagonal: Vec<Vertex>) -> Instance {
    if diagonal.len() < instance.graph.vertex_count() {
        instance.loops = diagonal;
    }
    Instance { names: Names::From(0), ..instance }
}

/// The graph of a square matrix of packed `bits`. One on either side of the diagonal is an edge.
pub fn from_bits(vertices: usize, bits: &[u8]) -> Result<Instance, Error> {
    if vertices.checked_mul(vertices.div_ceil(8)) != Some(bits.len()) {
        return Err(Error::Input("the matrix is not square".into()));
    }
    let (matrix, diagonal) = BitMatrix::from_packed(vertices, bits);
    limits::ensure_size(vertices as u64, matrix.edge_count() as u64).map_err(Error::Input)?;
    Ok(with_diagonal(matrix.into(), diagonal))
}

/// The same for one in compressed rows.
pub fn from_rows(starts: &[u8], columns: &[u8]) -> Result<Instance, Error> {
    let starts = pointers(starts, columns)?;
    let vertices = starts.len() - 1;
    ensure_fit(vertices, columns)?;
    let (mut ends, mut neighbours) = (vec![0], Vec::with_capacity(starts[vertices]));
    let mut loops = Vec::new();
    for (row, v) in starts.windows(2).zip(0..) {
        let row = words(&columns[size_of::<u32>() * row[0]..size_of::<u32>() * row[1]]);
        loops.extend(row.clone().find(|&u| u == v));
        neighbours.extend(row.filter(|&u| u != v));
        ends.push(neighbours.len() as u32);
    }
    let is_finished = is_finished(&ends, &neighbours);
    let mut graph = Graph::from_rows(ends, neighbours);
    if !is_finished {
        let arcs = graph.vertices().flat_map(|v| graph.neighbours(v).iter().map(move |&u| (v, u)));
        graph = Graph::from_edges(vertices, &Vec::from_iter(arcs));
    }
    Ok(with_diagonal(graph.into(), loops))
}

/// The choices whose items, of so many in `all`, lie in `items` between their `starts`.
pub fn from_sets(all: usize, starts: &[u8], items: &[u8]) -> Result<Instance, Error> {
    let starts = pointers(starts, items)?;
    limits::ensure_groups(all.max(starts.len()), words(items).len()).map_err(Error::Input)?;
    if words(items).any(|item| item as usize >= all) {
        return Err(Error::Input("the matrix's indices are damaged".into()));
    }
    let (mut choices, mut latest) = (Sets::default(), Vec::new());
    for ends in starts.windows(2) {
        latest.extend(words(&items[size_of::<u32>() * ends[0]..size_of::<u32>() * ends[1]]));
        choices.push_sorted(&mut latest);
    }
    Ok(Instance::from_groups(Hypergraph::from_choices(choices, all), Names::From(0)))
}

/// Where each row of a compressed matrix starts among its `entries`, and where the last ends.
fn pointers(starts: &[u8], entries: &[u8]) -> Result<Vec<usize>, Error> {
    let starts = Vec::from_iter(words(starts).map(|start| start as usize));
    if !starts.is_sorted() || starts.last() != Some(&words(entries).len()) {
        return Err(Error::Input("the matrix's index pointers are damaged".into()));
    }
    Ok(starts)
}

fn ensure_fit(vertices: usize, ends: &[u8]) -> Result<(), Error> {
    limits::ensure_size(vertices as u64, words(ends).len() as u64 / 2).map_err(Error::Input)?;
    match words(ends).max().filter(|&highest| highest as usize >= vertices) {
        Some(stray) => Err(Error::Input(format!("the graph has no vertex {stray}"))),
        None => Ok(()),
    }
}

/// Whether the lists ascend and each edge is in both. Then the lower neighbours of a vertex name it
/// in the order of its own list, so one cursor for each vertex tells.
fn is_finished(starts: &[u32], neighbours: &[Vertex]) -> bool {
    let mut cursors = starts.to_vec();
    // A cursor that has run into the next list leaves nothing.
    let higher = |cursors: &[u32], v: usize| {
        neighbours.get(*cursors.get(v)? as usize..*starts.get(v + 1)? as usize)
    };
    starts.windows(2).zip(0..).all(|(row, v)| {
        for &u in higher(&cursors, v as usize + 2 * LOOKAHEAD).unwrap_or_default() {
            prefetch(&cursors, u as usize);
        }
        for &u in higher(&cursors, v as usize + LOOKAHEAD).unwrap_or_default() {
            prefetch(neighbours, cursors[u as usize] as usize);
        }
        let Some(unmatched) = higher(&cursors, v as usize) else { return false };
        let is_named_back = |&u: &Vertex| {
            cursors[u as usize] += 1;
            u > v && neighbours.get(cursors[u as usize] as usize - 1) == Some(&v)
        };
        neighbours[row[0] as usize..row[1] as usize].is_sorted_by(|a, b| a < b)
            && unmatched.iter().all(is_named_back)
    })
}

#[cfg(test)]
mod tests {
    use hypercover_graph::oracle::small_graphs;
    use rand::RngExt;

    use super::*;

    fn bytes(words: &[u32]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_ne_bytes()).collect()
    }

    #[test]
    fn rows_give_the_graph_of_their_entries_whatever_is_missing_or_repeated() {
        for (graph, mut rng) in small_graphs(3000, 8) {
            let (mut starts, mut columns, mut arcs) = (vec![0], Vec::new(), Vec::new());
            for v in graph.vertices() {
                for &u in graph.neighbours(v) {
                    let copies = if rng.random_bool(0.9) { 1 } else { rng.random_range(0..3) };
                    columns.extend(vec![u; copies]);
                    arcs.extend(vec![(v, u); copies]);
                }
                starts.push(columns.len() as u32);
            }
            let read = from_rows(&bytes(&starts), &bytes(&columns)).unwrap();
            assert_eq!(*read.graph, Graph::from_edges(graph.vertex_count(), &arcs), "{arcs:?}");
        }
    }

    #[test]
    fn damaged_arrays_are_refused() {
        assert!(from_rows(&bytes(&[0, 1, 2]), &bytes(&[1, 2])).is_err());
        assert!(from_rows(&bytes(&[0, 3, 2]), &bytes(&[1, 0])).is_err());
        assert!(from_rows(&bytes(&[0, 1, 3]), &bytes(&[1, 0])).is_err());
        assert!(from_rows(&[], &[]).is_err());
        assert!(from_bits(9, &[0; 9]).is_err());
        assert!(from_ends(2, &bytes(&[0, 2])).is_err());
    }
}
