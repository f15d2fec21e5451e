//! What headings say by their shape, and the few that formats give a meaning.

use std::borrow::Cow;

use super::sheet::MOST_COLUMNS;
use crate::reader::ReadOptions;
use crate::scan::is_digits;

/// What tells the two ends of an edge apart, alone or beside one of the words for a vertex.
const ENDS: &str = "source/target from/to src/dst src/dest source/destination head/tail \
    origin/destination parent/child sender/receiver subject/object row/col row/column";
const VERTICES: [&str; 5] = ["", "id", "node", "vertex", "nodeid"];
/// What else makes two headings a pair, as in `SNP_A` and `SNP_B`.
const MARKS: &str = "1/2 a/b 0/1 i/j u/v p/q q/s s/t x/y left/right first/second ref/query \
    reference/query query/subject query/target query/hit";
/// These pair up too, but over the two sides of an interval.
const SPANS: &str =
    "start/end start/stop start/finish begin/end min/max low/high lo/hi lower/upper";

/// The headings that the formats of sets have for their columns. One may go on, as `bid_id` does.
pub(super) const CHOICES: [&str; 6] = ["choice", "bid", "set", "name", "id", "route"];
pub(super) const ITEMS: [&str; 7] = ["item", "lot", "good", "resource", "element", "group", "load"];
const ENDINGS: [&str; 4] = ["", "s", "id", "name"];
/// The headings of a column of weights.
pub const WEIGHTS: [&str; 4] = ["weight", "value", "price", "profit"];
/// Those that a list of vertices has, the likeliest first.
const NAMES: &str = "name node vertex id nodeid vertexid label iid fidiid fidiidsid sample \
    sampleid item gene snp protein names nodes vertices ids samples items genes snps choice bid x v1";
/// What programs call columns that have no name, before their numbers.
const UNNAMED: [&str; 8] = ["", "v", "x", "c", "col", "column", "field", "unnamed"];

/// How two headings belong together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pairing {
    /// As the sides of an interval, or the coordinates of a point, do.
    Measures,
    /// They differ only in a mark.
    Marked,
    /// They say that they are the ends of an edge.
    Ends,
}

pub(super) fn bare(field: &str) -> String {
    field.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

/// `name` without its digits.
pub(super) fn stem(name: &str) -> String {
    name.replace(|c: char| c.is_ascii_digit(), "")
}

/// How `from` and `to` belong together, if they do in this order.
pub(super) fn pairing(from: &str, to: &str) -> Option<Pairing> {
    let (from, to) = (bare(from), bare(to));
    if from == to || from.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let by_marks = |marks: &str| {
        let (one, other) = marks.split_once('/')?;
        let mut stems =
            from.match_indices(one).map(|(at, _)| (&from[..at], &from[at + one.len()..]));
        let (before, after) = stems.find(|(before, after)| {
            // A letter within a word is no mark.
            let is_mark = one.len() > 1 || is_digits(one) || before.is_empty() || after.is_empty();
            is_mark && to.strip_prefix(before).and_then(|it| it.strip_suffix(after)) == Some(other)
        })?;
        let stem = [before, after].concat();
        let is_among = |all: &str| all.split_whitespace().any(|it| it == marks);
        Some(match VERTICES.contains(&&*stem) {
            true if !stem.is_empty() || is_among(ENDS) => Pairing::Ends,
            _ if is_among(SPANS) || (marks == "x/y" && stem.is_empty()) => Pairing::Measures,
            _ => Pairing::Marked,
        })
    };
    [ENDS, MARKS, SPANS].into_iter().flat_map(str::split_whitespace).filter_map(by_marks).max()
}

/// The same for two of `headings`, in either order.
pub(super) fn pairing_of(headings: &[Cow<str>], [from, to]: [usize; 2]) -> Option<Pairing> {
    let (from, to) = (headings.get(from)?, headings.get(to)?);
    pairing(from, to).or_else(|| pairing(to, from))
}

/// Whether two of `headings` are those of the ends of an edge, and unlike the names of two vertices.
pub fn has_ends(headings: &[impl AsRef<str>]) -> bool {
    let headings = || headings.iter().take(MOST_COLUMNS).map(AsRef::as_ref);
    let is_telling =
        |from: &str, to| pairing(from, to) == Some(Pairing::Ends) || [from, to] == ["u", "v"];
    headings().any(|from| headings().any(|to| is_telling(from, to)))
}

/// Whether `headings` are those of choices and of items.
pub fn has_sets(headings: &[impl AsRef<str>]) -> bool {
    let mut headings = headings.iter().map(AsRef::as_ref);
    // In `bid1,lot1` the numbers are those of a choice and an item.
    let is_plain = |it: &str| !it.ends_with(|c: char| c.is_ascii_digit());
    headings.clone().any(|it| is_one_of(&CHOICES, it) && is_plain(it))
        && headings.any(|it| is_one_of(&ITEMS, it))
}

/// Whether both headings are of one series, as `exam1` and `exam3` or `a` and `c` are.
pub(super) fn are_of_one_series(one: &str, other: &str) -> bool {
    let series = |heading: &str| {
        let last = heading.rsplit([' ', '_', '.', '-']).next().unwrap_or_default();
        let is_lettered = last.len() == 1 && !is_digits(last);
        stem(&bare(if is_lettered { &heading[..heading.len() - 1] } else { heading }))
    };
    series(one) == series(other)
}

/// Whether `heading` only numbers its column, as `V2` does.
pub(super) fn is_unnamed(heading: &str) -> bool {
    heading.ends_with(|c: char| c.is_ascii_digit()) && UNNAMED.contains(&&*stem(&bare(heading)))
}

/// How plainly `heading` says that its column holds the names of vertices. It is 0 if it does not.
pub(super) fn rank_as_names(heading: &str) -> i32 {
    let heading = bare(heading);
    NAMES.split_whitespace().rev().position(|it| it == heading).map_or(0, |it| it as i32 + 1)
}

/// The columns that `headings` give the weights.
pub(super) fn weight_columns(headings: &[Cow<str>], options: &ReadOptions) -> Vec<usize> {
    let headed = |name: &str| headings.iter().position(|field| bare(field) == bare(name));
    match &options.weight_attribute {
        Some(name) => Vec::from_iter(headed(name)),
        None => WEIGHTS.into_iter().filter_map(headed).collect(),
    }
}

pub(super) fn is_one_of(words: &[&str], heading: &str) -> bool {
    let heading = bare(heading);
    let mut endings = words.iter().filter_map(|word| heading.strip_prefix(word));
    endings.any(|ending| ENDINGS.contains(&ending) || is_digits(ending))
}
