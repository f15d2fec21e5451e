//! Numbered edges below counts and a block with a value for each vertex: its weight or its degree.

use hypercover_graph::{Instance, Names, Vertex, limits};

use super::column::{Column, is_number};
use super::counts::{Counts, Span};
use super::fields::Row;
use super::table::Table;
use crate::error::{Fault, line_of};
use crate::reader::Reader;
use crate::weights::Entry;

/// With fewer vertices or edges, any short list would pass.
const LEAST_VERTICES: usize = 3;
const LEAST_EDGES: u64 = 2;

pub(super) struct Block<'a> {
    counts: Counts<'a>,
    rows: usize,
    /// The number of the first vertex, if each row of the block opens with that of its own.
    first: Option<u64>,
    has_weights: bool,
}

impl<'a> Block<'a> {
    pub fn find(table: &Table<'a>) -> Option<Self> {
        let counts = Counts::of(table)?;
        let vertices = usize::try_from(counts.vertices).ok().filter(|&it| it >= LEAST_VERTICES)?;
        let below = &table.sample[counts.rows..];
        let width = below.first()?.cells().len();
        let is_line = width == vertices && below[1..].iter().all(|row| row.cells().len() < width);
        let rows = if is_line { 1 } else { vertices };
        let block = &below[..rows.min(below.len())];
        let is_even =
            |row: &Row| row.cells().len() == width && row.cells().iter().all(|it| is_number(it));
        let is_numbered = !is_line && width > 1;
        if !block.iter().all(is_even) || (is_numbered && !Column::of(block, 0).is_index()) {
            return None;
        }
        let edges = (table.rows().count() - counts.rows).checked_sub(rows)? as u64;
        let block = table.rows().skip(counts.rows).take(rows).flatten();
        let values = Vec::from_iter(block.map(|row| row.get(1).parse().unwrap_or(f64::INFINITY)));
        let are_degrees = is_numbered && values.iter().sum::<f64>() == 2.0 * edges as f64;
        // Without a count of edges, the block must not pass for more of those.
        let stands_out =
            !is_numbered || are_degrees || values.iter().any(|&it| it > vertices as f64);
        let fits = counts.edges.map_or(stands_out, |declared| declared == edges);
        let first = below[0].get(0).parse().ok().filter(|_| is_numbered);
        let has_weights = !is_numbered || (width == 2 && !(are_degrees && counts.edges.is_none()));
        (fits && edges >= LEAST_EDGES).then_some(Self { counts, rows, first, has_weights })
    }

    pub fn parse(self, table: &Table<'a>, reader: &mut Reader) -> Result<Instance, Fault> {
        let (mut rows, mut entries) = (table.rows().skip(self.counts.rows), Vec::new());
        let values_per_row = if self.rows == 1 { usize::MAX } else { 1 };
        for row in rows.by_ref().take(self.rows) {
            let row = row?;
            let next = self.first.map(|first| first + entries.len() as u64);
            if next.is_some() && row.get(0).parse().ok() != next {
                return Err(Fault::at(row.place, "expected the next vertex and its value"));
            }
            for text in row.cells().iter().skip(next.is_some().into()).take(values_per_row) {
                let vertex = entries.len() as Vertex;
                entries.push(Entry { place: row.place, vertex, text: Some(text.clone()) });
            }
        }
        let pair = |row: Result<Row, Fault>| {
            let row = row?;
            let pair = row.get(0).parse().ok().zip(row.get(1).parse().ok());
            pair.ok_or_else(|| Fault::at(row.place, "expected the numbers of two vertices"))
        };
        let pairs: Vec<(u64, u64)> = rows.map(pair).collect::<Result<_, _>>()?;
        let (place, vertices) = (self.counts.place, self.counts.vertices);
        let span = pairs.iter().fold(Span::EMPTY, |span, &pair| span.with(pair));
        let first = span.first_of(vertices, self.first).ok_or_else(|| {
            Fault::at(
                place,
                format!("the edges do not keep to the {vertices} vertices declared here"),
            )
        })?;
        limits::ensure_size(vertices, pairs.len() as u64)?;
        let position = |end| (end - first) as Vertex;
        let edges = Vec::from_iter(pairs.iter().map(|&(u, v)| (position(u), position(v))));
        let mut instance = Instance::from_edges(vertices as usize, &edges, Names::From(first));
        let what = if self.has_weights { "weights" } else { "degrees or other values" };
        let line = line_of(table.text, place);
        reader.tell(format!("line {line} holds counts, and the {what} of the vertices follow"));
        if self.has_weights {
            reader.weigh(&mut instance, place, Ok(entries))?;
        }
        Ok(instance)
    }
}
