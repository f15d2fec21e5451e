//! The signs that a table does not hold one edge a row.
//!
//! Each test looks for one sign in the sample. A false alarm costs the user a flag, and a miss
//! costs them the answer to another graph. Still, stars, weights and remarks must pass.

mod bids;
mod names;
mod rows;
mod sample;

use self::sample::{Doubt, Sample};
use super::candidates::{Candidate, LIKELY, STRONG, Score};
use super::ends::{Ends, pairing_of};
use super::headings::Pairing;
use super::lists::Fit;
use super::sheet::Sheet;

type Test = for<'a> fn(&Sample<'a, '_>) -> Option<Doubt<'a>>;

/// The more specific come first, as the first that fires gives the message. After a strong sign, no
/// two columns are worth offering.
const TESTS: [(Test, Score); 18] = [
    (rows::degrees_before_neighbours, STRONG),
    (bids::prices_and_items, STRONG),
    (names::unpaired_brackets, STRONG),
    (rows::late_dictionary, STRONG),
    (rows::rows_of_bits, STRONG),
    (rows::flawed_matrix, STRONG),
    (rows::few_and_long, LIKELY),
    (names::two_kinds_of_number, LIKELY),
    (rows::ragged, LIKELY),
    (rows::even_lists, LIKELY),
    (rows::oblong_matrix, LIKELY),
    (names::further_on, LIKELY),
    (names::of_two_words, LIKELY),
    (names::lists_in_one_field, LIKELY),
    (names::stray_punctuation, STRONG),
    (rows::unlike_header, LIKELY),
    (rows::counts_in_words, STRONG),
    (rows::closing_mark, STRONG),
];
/// Headings that pair up are believed, as long as the rows keep to them and are no matrix.
const HEADED_TESTS: [(Test, Score); 3] =
    [(rows::unlike_header, LIKELY), (rows::flawed_matrix, STRONG), (bids::heading_of_bids, LIKELY)];

/// What speaks against these `ends`. `fit` is how well the table reads as adjacency lists.
pub(super) fn against<'a, R>(
    sheet: &Sheet<'a, '_>,
    ends: Ends,
    fit: Fit,
) -> Option<Candidate<'a, R>> {
    sheet.body.first()?;
    let tests = match pairing_of(&sheet.headings, ends) {
        Some(Pairing::Ends) => &HEADED_TESTS[..1],
        Some(Pairing::Marked) => &HEADED_TESTS,
        None => &TESTS,
    };
    let sample = Sample::new(sheet, ends, fit);
    let (Doubt(place, advice), score) =
        tests.iter().find_map(|(test, score)| Some((test(&sample)?, *score)))?;
    Some(Candidate::doubt(score, place, advice))
}
