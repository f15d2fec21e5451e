//! Finds the two columns that may hold the ends.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::{Ends, as_ends};
use crate::error::Fault;
use crate::tables::column::{Column, has_loops};
use crate::tables::headings::{Pairing, is_unnamed, pairing, pairing_of};
use crate::tables::names::may_be_nothing;
use crate::tables::sheet::{Sheet, pairs};

/// The columns under headings that pair up and that may hold names, the likeliest first.
pub(super) fn by_headings(sheet: &Sheet) -> Vec<Ends> {
    let rate = |ends: Ends| {
        let is_named = !ends.iter().all(|&at| is_unnamed(sheet.heading(at)));
        let pairing = pairing_of(&sheet.headings, ends).filter(|_| is_named)?;
        let [from, to] = ends.map(|at| &sheet[at]);
        // The chromosomes of linked markers are mostly the same few.
        let loops = sheet.body.iter().filter(|row| row.get(ends[0]) == row.get(ends[1])).count();
        let is_loopy = 2 * loops > sheet.body.len() && loops > from.distinct.len();
        let is_unfit = |it: &Column| it.has_fractions() || it.is_times() || it.all(may_be_nothing);
        let are_words = from.is_words() && to.is_words();
        let pairing = if are_words { pairing.max(Pairing::Marked) } else { pairing };
        let rank = (!is_loopy && !is_unfit(from) && !is_unfit(to), pairing, are_words);
        // Names that tell more things apart win. Of two numberings, the longer holds positions.
        let names = || from.distinct.union(&to.distinct);
        let digits: usize = names().filter(|_| !are_words).map(|it| it.len()).sum();
        // The source comes first, wherever it stands.
        let is_turned = pairing == Pairing::Ends
            && self::pairing(sheet.heading(ends[1]), sheet.heading(ends[0])).is_some();
        Some((
            Reverse(rank),
            Reverse(names().count()),
            digits,
            if is_turned { [ends[1], ends[0]] } else { ends },
        ))
    };
    let mut rated = Vec::from_iter(pairs(sheet.width()).filter_map(rate));
    rated.sort_unstable();
    rated.iter().take_while(|it| it.0 == rated[0].0).map(|it| it.3).collect()
}

pub(super) fn first_two(sheet: &Sheet) -> Ends {
    sheet.used.first_chunk().copied().unwrap_or([0, 1])
}

/// Headings that pair up decide. Without such it is the first two columns, unless just two others
/// hold words, and share them.
pub(super) fn find(sheet: &Sheet) -> Result<Ends, Fault> {
    let (first, headed) = (first_two(sheet), by_headings(sheet));
    let Some((&best, rivals)) = headed.split_first() else {
        let words = Vec::from_iter(sheet.used.iter().copied().filter(|&at| sheet[at].is_names()));
        return Ok(words.try_into().ok().filter(|&ends| meet(sheet, ends)).unwrap_or(first));
    };
    let is_marked = pairing_of(&sheet.headings, best) != Some(Pairing::Ends);
    let is_contested = is_marked && first.iter().all(|at| !best.contains(at)) && meet(sheet, first);
    let rival = match [first, best].map(|ends| sheet[ends[0]].is_names()) {
        [true, false] if is_contested => return Ok(first),
        [one, other] if is_contested && one == other => Some(first),
        _ => rivals.iter().copied().find(|&rival| !describes(sheet, rival, best)),
    };
    let doubt = sheet.doubt("two pairs of columns may hold the ends").or(as_ends(best));
    rival.map_or(Ok(best), |rival| Err(doubt.or(as_ends(rival))))
}

/// Whether the columns share a good part of their names, and no row has one twice.
fn meet(sheet: &Sheet, ends: Ends) -> bool {
    sheet[ends[0]].meets(&sheet[ends[1]]) && !has_loops(sheet.body, ends)
}

/// Whether each name in `ends` always has the same beside it in `labels`. Numbers must show that.
fn describes(sheet: &Sheet, labels: Ends, ends: Ends) -> bool {
    let mut known = HashMap::new();
    let mut cells = sheet.body.iter().flat_map(|row| [(row, 0), (row, 1)]);
    let holds = cells.all(|(row, end)| {
        let label = row.get(labels[end]);
        *known.entry(row.get(ends[end])).or_insert(label) == label
    });
    holds && (!sheet[labels[0]].is_numbers() || known.len() < 2 * sheet.body.len())
}

/// Two other columns that would do as ends.
pub(super) fn rival(sheet: &Sheet, ends: Ends) -> Option<Ends> {
    let is_full = |at: usize| sheet[at].values.len() >= sheet[ends[1]].values.len();
    let is_open = |&[at, to]: &Ends| !sheet.is_row_label(at) && !sheet[at].is_bits() && is_full(to);
    pairs(sheet.width()).filter(is_open).find(|&other| other != ends && meet(sheet, other))
}
