//! Edge lists of whole numbers, read in parallel. Anything else goes to the table reader.

use hypercover_graph::{Instance, Names, Vertex, limits};
use rayon::prelude::*;

use super::edges;
use crate::error::{Fault, line_of};
use crate::reader::Reader;
use crate::scan::{Words, has_data, in_chunks, lines};

type Pair = (u64, u64);

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let pairs_in = |chunk: &str| {
        let pairs = lines(chunk).filter(|line| has_data(line)).map(plain_pair);
        pairs.collect::<Option<Vec<_>>>().ok_or_else(|| "not plain".into())
    };
    let plain = reader.options.columns.is_none().then(|| in_chunks(text, pairs_in).ok()).flatten();
    let (Some(chunks), Some(first_line)) = (plain, lines(text).find(|line| has_data(line))) else {
        return edges::parse(text, b' ', reader);
    };
    let pairs = chunks.concat();
    drop(chunks);
    limits::ensure_size(0, pairs.len() as u64)?;

    let line = line_of(text, first_line);
    let ((vertices, edges), rest) = (pairs[0], &pairs[1..]);
    let first_name = first_of_range(rest, vertices).filter(|_| Words(first_line).count() == 2);
    let is_counted = edges > 0 && [edges, edges.saturating_mul(2)].contains(&(rest.len() as u64));
    match (reader.options.header, first_name) {
        (None | Some(true), Some(first)) if is_counted => {
            limits::ensure_size(vertices, 0).map_err(|cause| Fault::at(first_line, cause))?;
            if reader.options.header.is_none() {
                reader.note(format!(
                    "line {line} was taken as the counts of vertices and edges; pass \
                     --header no if it is an edge"
                ));
            }
            let edges: Vec<_> =
                rest.iter().map(|(u, v)| ((u - first) as Vertex, (v - first) as Vertex)).collect();
            Ok(Instance::from_edges(vertices as usize, &edges, Names::From(first)))
        }
        (Some(true), _) => numbered(rest),
        (None, Some(_)) if edges > vertices && rest.len() > 2 => {
            reader.note(format!(
                "line {line} was taken as an edge; as counts it would declare \
                 {edges} edges where {} follow (pass --header yes to skip it)",
                rest.len()
            ));
            numbered(&pairs)
        }
        _ => numbered(&pairs),
    }
}

/// The first two words, if they are numbers that would be written back the same.
fn plain_pair(line: &str) -> Option<Pair> {
    let mut words = Words(line);
    let mut number = || match words.0.as_bytes() {
        [b'0', b'0'..=b'9', ..] | [b'+', ..] => None,
        _ => words.number("").ok(),
    };
    Some((number()?, number()?))
}

/// 1 or 0, if all ends lie among the `count` numbers that start there.
fn first_of_range(pairs: &[Pair], count: u64) -> Option<u64> {
    [1, 0]
        .into_iter()
        .find(|&first| pairs.iter().all(|&(u, v)| u.min(v) >= first && u.max(v) - first < count))
}

/// The graph on the numbers that occur, in ascending order.
fn numbered(pairs: &[Pair]) -> Result<Instance, Fault> {
    let ends = || pairs.iter().flat_map(|&(u, v)| [u, v]);
    let highest = ends().max().unwrap_or(0);
    let (numbers, edges): (Vec<u64>, Vec<_>) = if highest < 4 * pairs.len() as u64 {
        let mut position = vec![Vertex::MAX; highest as usize + 1];
        ends().for_each(|end| position[end as usize] = 0);
        let numbers: Vec<_> =
            (0..=highest).filter(|&number| position[number as usize] == 0).collect();
        numbers.iter().zip(0..).for_each(|(&number, v)| position[number as usize] = v);
        (
            numbers,
            pairs.par_iter().map(|&(u, v)| (position[u as usize], position[v as usize])).collect(),
        )
    } else {
        let mut numbers: Vec<_> = ends().collect();
        numbers.par_sort_unstable();
        numbers.dedup();
        numbers.shrink_to_fit();
        let position = |end| numbers.partition_point(|&number| number < end) as Vertex;
        let edges = pairs.par_iter().map(|&(u, v)| (position(u), position(v))).collect();
        (numbers, edges)
    };
    limits::ensure_size(numbers.len() as u64, edges.len() as u64)?;
    let count = numbers.len();
    let names = match numbers.first() {
        Some(&first) if highest - first == count as u64 - 1 => Names::From(first),
        _ => Names::Numbers(numbers),
    };
    Ok(Instance::from_edges(count, &edges, names))
}
