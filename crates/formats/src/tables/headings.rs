//! The words that head columns. All are in lower case and without punctuation.

use std::borrow::Cow;

use super::column::is_number;
use super::fields::Row;
use crate::reader::ReadOptions;
use crate::scan::is_digits;

/// What tells the two ends of an edge apart, alone or beside one of the words for a vertex.
const ENDS: &str = "source/target from/to src/dst src/dest source/destination head/tail \
    origin/destination parent/child sender/receiver subject/object";
const VERTICES: [&str; 5] = ["", "id", "node", "vertex", "nodeid"];
/// What else makes two headings a pair, as in `SNP_A` and `SNP_B`. After a slash comes what would
/// make them a series instead.
const MARKS: &str = "1/2/3 a/b/c 0/1/2 x/y/z i/j/k u/v q/s left/right first/second start/end row/col \
    row/column ref/query reference/query query/subject query/target query/hit";

/// The names of vertices, the likeliest first.
const NAMES: &str = "name node vertex id nodeid vertexid label iid fidiid fidiidsid sample \
    sampleid item gene snp protein names nodes vertices ids samples items genes snps x v1";
/// A heading may go on after these, as in `bid_id` or `lot 2`.
pub(super) const CHOICES: [&str; 6] = ["choice", "bid", "set", "name", "id", "route"];
pub(super) const ITEMS: [&str; 7] = ["item", "lot", "good", "resource", "element", "group", "load"];
const ENDINGS: [&str; 4] = ["", "s", "id", "name"];
const VALUES: [&str; 4] = ["weight", "value", "price", "profit"];

/// How two headings belong together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pairing {
    /// They differ only in a mark.
    Marked,
    /// They say that they are the ends of an edge.
    Ends,
}

pub(super) fn bare(field: &str) -> String {
    field.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

/// How `from` and `to` belong together among all `headings`, if they do in this order.
pub(super) fn pairing(from: &str, to: &str, headings: &[Cow<str>]) -> Option<Pairing> {
    if from == to || from.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (from, to) = (bare(from), bare(to));
    let by_marks = |marks: &str| {
        let mut words = marks.split('/');
        let (one, other, next) = (words.next()?, words.next()?, words.next());
        let mut stems =
            from.match_indices(one).map(|(at, _)| (&from[..at], &from[at + one.len()..]));
        let (before, after) = stems.find(|(before, after)| {
            // A letter within a word is no mark.
            let is_mark = one.len() > 1 || is_digits(one) || before.is_empty() || after.is_empty();
            is_mark && to.strip_prefix(before).and_then(|it| it.strip_suffix(after)) == Some(other)
        })?;
        let next = next.map(|next| [before, next, after].concat());
        let is_series = next.is_some_and(|next| headings.iter().any(|it| bare(it) == next));
        let stem = [before, after].concat();
        let says_ends = VERTICES.contains(&&*stem) && (!stem.is_empty() || ENDS.contains(marks));
        (!is_series).then_some(if says_ends { Pairing::Ends } else { Pairing::Marked })
    };
    let marks = ENDS.split_whitespace().chain(MARKS.split_whitespace());
    marks.filter(|_| !is_digits(&from)).filter_map(by_marks).max()
}

/// How plainly `heading` says that its column holds the names of vertices. It is 0 if it does not.
pub(super) fn rank_as_names(heading: &str) -> i32 {
    let heading = bare(heading);
    NAMES.split_whitespace().rev().position(|it| it == heading).map_or(0, |it| it as i32 + 1)
}

/// Whether `heading` is that of a place in a genome, which names a vertex only if nothing else does.
pub(super) fn heads_places(heading: &str) -> bool {
    ["bp", "chr", "pos", "start"].iter().any(|word| bare(heading).starts_with(word))
}

/// Whether the two columns are those of a vertex and of something about it.
pub(super) fn heads_values(first: &str, second: &str) -> bool {
    let second = bare(second);
    (bare(first) == "id" && ["label", "name"].contains(&&*second))
        || ["interaction", "relation", "predicate", "weight", "degree"].contains(&&*second)
}

/// The column that `headings` give the weights.
pub(super) fn value_column(headings: &[Cow<str>], options: &ReadOptions) -> Option<usize> {
    let headed = |name: &str| headings.iter().position(|field| bare(field) == bare(name));
    match &options.weight_attribute {
        Some(name) => headed(name),
        None => VALUES.into_iter().find_map(headed),
    }
}

/// Whether `row` is the header of a table of choices.
pub(super) fn heads_choices(row: &Row, options: &ReadOptions) -> bool {
    // In `bid1,lot1` the numbers are those of a choice and an item.
    let is_plain = |at: usize| !row.get(at).ends_with(|c: char| c.is_ascii_digit());
    let names_both =
        column_of(row, &CHOICES).is_some_and(is_plain) && column_of(row, &ITEMS).is_some();
    !row.fields.iter().any(|field| is_number(field))
        && (names_both || value_column(&row.fields, options).is_some())
}

/// A heading after the first that says neither items nor `values`, where another does say items.
pub(super) fn stray_heading<'a>(header: &'a Row, values: Option<usize>) -> Option<&'a str> {
    column_of(header, &ITEMS)?;
    let mut others =
        (1..header.fields.len()).filter(|&at| Some(at) != values).map(|at| header.get(at));
    others.find(|heading| !heading.is_empty() && !is_one_of(&ITEMS, heading))
}

fn column_of(header: &Row, words: &[&str]) -> Option<usize> {
    header.fields.iter().position(|field| is_one_of(words, field))
}

pub(super) fn is_one_of(words: &[&str], heading: &str) -> bool {
    let heading = bare(heading);
    let mut endings = words.iter().filter_map(|word| heading.strip_prefix(word));
    endings.any(|ending| ENDINGS.contains(&ending) || is_digits(ending))
}
