//! Scores the layouts that rows may have, beside that of one edge a row.

use super::block::Block;
use super::candidates::{CERTAIN, Candidate, LIKELY, MARKED, Score, choose};
use super::ends::{self, Ends, pairing_of};
use super::headings::Pairing;
use super::lists::{self, Fit};
use super::matrix::{self, Frame};
use super::sheet::Sheet;
use super::{evidence, sif};
use crate::error::Fault;
use crate::reader::ReadOptions;

pub(super) const NO_EDGES: &str =
    "no line holds an edge, so this is not a graph in any supported format";
/// Lists that name each edge from both ends are even less likely to come by chance than a matrix.
const CERTAIN_LISTS: Score = [CERTAIN[0], 1, 0];

pub(super) enum Layout<'a> {
    Edges(Ends),
    Lists,
    Sif,
    Matrix(Frame),
    Block(Block<'a>),
}

/// The one clear layout of `sheet`. Once the user has named the format or the columns, no other than
/// edges is looked for.
pub(super) fn find<'a>(sheet: &Sheet<'a, '_>, options: &ReadOptions) -> Result<Layout<'a>, Fault> {
    let pairs = ends::candidates(sheet, options)?;
    let ends = ends::taken(&pairs);
    if options.is_layout_settled() {
        return Ok(Layout::Edges(ends));
    }
    let (table, pairing) = (sheet.table, pairing_of(&sheet.headings, ends));
    let fit = if pairing.is_some() { Fit::None } else { lists::fit(table)? };
    let mut candidates = Vec::new();
    let place = table.sample[0].place;
    let as_format = |score, layout, format| {
        Candidate::new(score, layout, place, format!("pass --format {format}"))
    };
    if pairing != Some(Pairing::Ends) {
        let has_neighbours = table.sample.iter().any(|row| row.cells().len() > 1);
        if lists::is_marked(table) {
            candidates.push(as_format(MARKED, Layout::Lists, "adjacency-list"));
        } else if fit == Fit::Certain && has_neighbours && options.header != Some(true) {
            candidates.push(as_format(CERTAIN_LISTS, Layout::Lists, "adjacency-list"));
        } else if sif::recognise(table) {
            candidates.push(as_format(CERTAIN, Layout::Sif, "sif"));
        }
        if let Some((frame, score)) = matrix::find(table, options)? {
            let advice = "this is a square of numbers; pass --format adjacency-matrix if it is one";
            candidates.push(Candidate::new(score, Layout::Matrix(frame), place, advice));
        }
        if options.header.is_none()
            && let Some(block) = Block::find(table)
        {
            candidates.push(Candidate::new(MARKED, Layout::Block(block), place, ""));
        }
    }
    for Candidate { reading, place, advice, .. } in pairs {
        // The plain reading is listed last, after whatever speaks against it.
        if reading == Some(ends) {
            candidates.extend(evidence::against(sheet, ends, fit));
        }
        candidates.push(Candidate {
            score: LIKELY,
            reading: reading.map(Layout::Edges),
            place,
            advice,
        });
    }
    choose(candidates, NO_EDGES)
}
