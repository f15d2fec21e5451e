//! Edge lists of whole numbers, read in parallel.

use std::ops::RangeInclusive;

use hypercover_graph::{Instance, Names, Vertex, limits};
use rayon::prelude::*;

use super::counts::{Counts, Span, Verdict};
use super::edges::{Edges, drop_self_pairs};
use super::table::Table;
use crate::error::Fault;
use crate::reader::Reader;
use crate::scan::{Words, after_line, has_data, in_chunks, lines};

type Pair = (u64, u64);

/// The edges, unless a line does not open with two plain numbers.
pub(super) fn parse<'a>(
    table: &Table<'a>,
    widths: &RangeInclusive<usize>,
    reader: &mut Reader,
) -> Result<Option<Edges<'a>>, Fault> {
    let options = reader.options;
    let Some(first) = table.sample.first() else { return Ok(None) };
    let counts = Counts::of(table).filter(|_| options.header != Some(false));
    let (top, rest) = table.text.split_at(match &counts {
        Some(counts) => {
            table.text.len() - after_line(table.text, table.sample[counts.rows - 1].place).len()
        }
        None if options.header == Some(true) => {
            table.text.len() - after_line(table.text, first.place).len()
        }
        None => 0,
    });
    let Ok(chunks) = in_chunks(rest, |chunk| Lines::read(chunk, widths).ok_or("".into())) else {
        return Ok(None);
    };
    let odd_row = chunks.iter().find_map(|chunk| chunk.odd_row);
    let span = || {
        chunks
            .iter()
            .flat_map(|chunk| &chunk.pairs)
            .fold(Span::EMPTY, |span, &pair| span.with(pair))
    };
    let mut pairs = Vec::new();
    match counts.map(|counts| counts.judge(span(), table, reader)).transpose()? {
        Some(Verdict::Vertices(range)) => {
            let position = |end| (end - range.start) as Vertex;
            let ends = chunks.iter().flat_map(|chunk| &chunk.pairs);
            let edges: Vec<_> = ends.map(|&(u, v)| (position(u), position(v))).collect();
            drop(chunks);
            let vertices = range.end - range.start;
            limits::ensure_size(vertices, edges.len() as u64)?;
            let instance =
                Instance::from_edges(vertices as usize, &edges, Names::From(range.start));
            return Ok(Some(Edges { instance, odd_row }));
        }
        Some(Verdict::Edges) => match Lines::read(top, widths) {
            Some(lines) => pairs = lines.pairs,
            None => return Ok(None),
        },
        Some(Verdict::Skipped) | None => {}
    }
    let count = chunks.iter().map(|chunk| chunk.pairs.len()).sum();
    limits::ensure_size(0, count as u64)?;
    pairs.reserve_exact(count);
    chunks.into_iter().for_each(|chunk| pairs.extend(chunk.pairs));
    let mut instance = numbered(&pairs)?;
    let paired = if instance.graph.edge_count() > 0 { instance.loops.len() } else { 0 };
    reader.statement.has_only_pairs = true;
    drop_self_pairs(&mut instance, paired, *widths.end() > 2, reader)?;
    Ok(Some(Edges { instance, odd_row }))
}

struct Lines<'a> {
    pairs: Vec<Pair>,
    odd_row: Option<&'a str>,
}

impl<'a> Lines<'a> {
    fn read(text: &'a str, widths: &RangeInclusive<usize>) -> Option<Self> {
        let (mut pairs, mut odd_row) = (Vec::new(), None);
        for line in lines(text).filter(|line| has_data(line)) {
            let mut words = Words(line);
            pairs.push((plain_number(&mut words)?, plain_number(&mut words)?));
            let extras = words.take_while(|word| !word.starts_with(['{', '#', '%'])).count();
            if !widths.contains(&(2 + extras)) {
                odd_row = odd_row.or(Some(line));
            }
        }
        Some(Self { pairs, odd_row })
    }
}

/// The next word, if it is a number that would be written back the same.
#[inline]
fn plain_number(words: &mut Words) -> Option<u64> {
    match words.0.as_bytes() {
        [b'0', b'0'..=b'9', ..] | [b'+', ..] => None,
        _ => words.number("").ok(),
    }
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
