//! Finds the one layout that a table of vertices has, or refuses it.

use super::block::Block;
use super::headings::{Pairing, pairing_of};
use super::matrix::{self, Frame};
use super::pairs::{self, Ends};
use super::sheet::Sheet;
use super::table::Fit;
use super::{edge_index, lists, sif};
use crate::error::Fault;
use crate::reader::ReadOptions;

pub(super) enum Layout<'a> {
    Edges(Ends),
    Lists,
    Sif,
    Matrix(Frame),
    Block(Block<'a>),
}

/// A layout that chance would hardly give is taken. Otherwise each row is an edge, if that accounts for
/// all cells and no other layout fits too. Once the user has named the format or the columns, no other
/// is looked for.
pub(super) fn find<'a>(sheet: &Sheet<'a, '_>, options: &ReadOptions) -> Result<Layout<'a>, Fault> {
    let (table, ends) = (sheet.table, pairs::settled(sheet, options)?);
    if options.is_layout_settled() {
        return Ok(Layout::Edges(ends));
    }
    let pairing = pairing_of(&sheet.headings, ends);
    let mut rivals = Vec::new();
    if pairing != Some(Pairing::Ends) {
        let (matrix, as_matrix) = matrix::find(table, options)?.unzip();
        let as_lists = if pairing.is_some() { Fit::Faint } else { lists::fit(table, options)? };
        // Lists that name each edge from both ends are even less likely to come by chance than a matrix.
        if let Some(frame) = matrix.filter(|_| as_matrix == Some(Fit::Marked)) {
            return Ok(Layout::Matrix(frame));
        } else if let Some(block) = Block::find(table).filter(|_| options.header.is_none()) {
            return Ok(Layout::Block(block));
        } else if as_lists >= Fit::Evident {
            return Ok(Layout::Lists);
        } else if let Some(frame) = matrix.filter(|_| as_matrix == Some(Fit::Evident)) {
            return Ok(Layout::Matrix(frame));
        } else if sif::recognise(table) {
            return Ok(Layout::Sif);
        } else if as_matrix == Some(Fit::Possible) || matrix::is_labelled_as_one(table) {
            rivals.push("pass --format adjacency-matrix if it is a square of numbers".into());
        }
        if edge_index::fits(sheet) {
            rivals.push("pass --format edge-index if each column is an edge".into());
        }
    }
    let mut doubt = match pairs::find(sheet, options) {
        Ok(ends) if rivals.is_empty() => return Ok(Layout::Edges(ends)),
        Ok(ends) => sheet.doubt("this table can be read in two ways").or(pairs::as_ends(ends)),
        Err(doubt) => doubt,
    };
    doubt.ways.splice(..0, rivals);
    Err(doubt)
}
