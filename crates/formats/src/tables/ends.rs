//! Scores each two columns as the ends of the edges.
//!
//! Headings that pair up decide. Without such, the first two columns are taken, unless one of them
//! holds no names or two others make a better graph.

use std::borrow::Cow;

use super::candidates::{CERTAIN, Candidate, LIKELY, Score, leaders};
use super::column::{Column, is_number};
use super::fields::Row;
use super::headings::{Pairing, bare, heads_places, heads_values, pairing};
use super::sheet::{Header, Sheet, has_loops, position, recurs};
use super::sif::is_relation;
use super::table::{MANY_ROWS, Table};
use crate::error::Fault;
use crate::reader::ReadOptions;
use crate::scan::is_digits;

/// The first numbers of the scores of columns under a pair of headings. Numbers there may be positions
/// or counts, so words rank higher.
const HEADED_NUMBERS: i32 = 2;
const HEADED_WORDS: i32 = 3;
const HEADED_AS_ENDS: i32 = 4;
/// Headings that pair up are looked for among this many, and other rivals among so many columns.
const MOST_HEADINGS: usize = 40;
const MOST_RIVALS: usize = 8;

pub(super) type Ends = [usize; 2];

/// The sheet of a table that may hold an edge in each row.
pub(super) fn sheet<'a, 't>(table: &'t Table<'a>, options: &ReadOptions) -> Sheet<'a, 't> {
    Sheet::new(table, options.header, options.columns.as_ref(), |row, below| {
        recognise(row, below, options)
    })
}

/// Whether `row` heads the edges `below`.
pub(super) fn recognise(row: &Row, below: &[Row], options: &ReadOptions) -> Header {
    let is_new = |at: &usize| !recurs(row.get(*at), row, below);
    let headed = pairs(row.fields.len().min(MOST_HEADINGS)).filter_map(|ends| {
        let pairing = pairing_of(&row.fields, ends).filter(|_| ends.iter().all(is_new))?;
        (pairing == Pairing::Ends || !has_kin(row, ends, below)).then_some(pairing)
    });
    let mut tested = options.conditions.iter().map(|condition| &condition.column);
    let is_tested = tested.any(|name| !is_digits(name) && position(&row.fields, name).is_some());
    let has_values = heads_values(row.get(0), row.get(1)) && is_new(&1);
    match headed.max() {
        Some(Pairing::Ends) => Header::Named,
        Some(Pairing::Marked) => Header::Unnamed,
        None if is_tested || has_values => Header::Unnamed,
        None if is_numbers_over_words(row, below) => Header::Unnamed,
        None => Header::Unknown,
    }
}

fn pairs(columns: usize) -> impl Iterator<Item = Ends> {
    (0..columns).flat_map(move |from| (from + 1..columns).map(move |to| [from, to]))
}

pub(super) fn pairing_of(headings: &[Cow<str>], [from, to]: Ends) -> Option<Pairing> {
    let (from, to) = (headings.get(from)?, headings.get(to)?);
    pairing(from, to, headings).or_else(|| pairing(to, from, headings))
}

/// Whether these two of `row` may be names like those `below`, as `gene1` is like `gene3`. Names as
/// short as `S1` are like any with a digit, but R calls its columns `V1` or `X1`.
fn has_kin(row: &Row, ends: Ends, below: &[Row]) -> bool {
    let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let is_kin = |heading: &str, name: &str| match stem(heading) == heading {
        true => {
            heading.len() == name.len()
                && heading.bytes().zip(name.bytes()).filter(|(a, b)| a != b).count() == 1
        }
        false => {
            stem(name) != name
                && (stem(heading) == stem(name)
                    || (heading.len() == 2 && !heading.starts_with(['V', 'X'])))
        }
    };
    let mut names =
        below.iter().flat_map(|row| ends.map(|at| row.get(at))).filter(|it| !is_number(it));
    below.is_empty() || names.any(|name| ends.iter().any(|&at| is_kin(row.get(at), name)))
}

/// Counts above named edges, or the numbers that pandas gives to columns without names.
fn is_numbers_over_words(row: &Row, below: &[Row]) -> bool {
    let ends = [0, 1].map(|at| Column::of(below, at));
    let is_index =
        row.get(0) == "0" && Column::new(row.fields.iter().map(AsRef::as_ref)).is_index();
    let are_counts = is_digits(row.get(0)) && is_digits(row.get(1)) && below.len() > 1;
    let is_new = |at| ends.iter().all(|end| !end.distinct.contains(row.get(at)));
    (is_index && is_new(0) && is_new(1) && ends.iter().any(|end| end.all(|name| !is_digits(name))))
        || (are_counts && ends.iter().all(Column::is_words))
}

/// The likeliest ends.
pub(super) fn candidates<'a>(
    sheet: &Sheet<'a, '_>,
    options: &ReadOptions,
) -> Result<Vec<Candidate<'a, Ends>>, Fault> {
    let profile = Profile { sheet, columns: sheet.columns() };
    if let Some(wanted) = &options.columns {
        return Ok(vec![profile.candidate(CERTAIN, sheet.find_both(wanted)?, "")]);
    }
    let is_used = |&at: &usize| {
        !sheet.is_row_label(at)
            && !(profile.columns[at].values.is_empty() && sheet.heading(at).is_empty())
    };
    let mut used = (0..profile.columns.len()).filter(is_used);
    let first = used.next().zip(used.next()).map_or([0, 1], Into::into);
    let mut candidates =
        Vec::from_iter(pairs(profile.columns.len()).filter_map(|it| profile.headed(it)));
    let is_headed =
        |at| candidates.iter().any(|it| it.reading.is_some_and(|ends| ends.contains(at)));
    if candidates.is_empty() && options.format.is_none() {
        candidates.extend(profile.rival(first));
    } else if !first.iter().any(is_headed) {
        candidates.extend(profile.unheaded_score(first).map(|it| profile.candidate(it, first, "")));
    }
    if candidates.iter().all(|it| it.score == LIKELY) {
        candidates.push(profile.candidate(LIKELY, first, ""));
    }
    Ok(leaders(candidates))
}

/// Those of the `candidates` that are taken if the user has settled the layout.
pub(super) fn taken(candidates: &[Candidate<Ends>]) -> Ends {
    candidates.last().and_then(|last| last.reading).unwrap_or([0, 1])
}

struct Profile<'s, 'a, 't> {
    sheet: &'s Sheet<'a, 't>,
    columns: Vec<Column<'t>>,
}

impl<'a> Profile<'_, 'a, '_> {
    fn candidate(&self, score: Score, ends: Ends, seen: &str) -> Candidate<'a, Ends> {
        let [from, to] = ends.map(|at| at + 1);
        let advice =
            format!("{seen}pass --columns {from},{to} if those hold the ends of the edges");
        Candidate::new(
            score,
            ends,
            self.sheet.body.first().unwrap_or(self.sheet.top()).place,
            advice,
        )
    }

    fn both(&self, ends: Ends) -> [&Column<'_>; 2] {
        ends.map(|at| &self.columns[at])
    }

    fn are_words(&self, ends: Ends) -> bool {
        self.both(ends).iter().all(|column| column.is_words())
    }

    /// Whether they share names, and make no loops.
    fn meet(&self, ends: Ends) -> bool {
        self.columns[ends[0]].meets(&self.columns[ends[1]]) && !has_loops(self.sheet.body, ends)
    }

    /// Those names win that tell more items apart, since the others describe those items.
    fn score_of_names(&self, ends: Ends) -> Score {
        let [from, to] = self.both(ends);
        [HEADED_WORDS, from.distinct.union(&to.distinct).count() as i32, -(ends[0] as i32)]
    }

    fn headed(&self, ends: Ends) -> Option<Candidate<'a, Ends>> {
        let kind = pairing_of(&self.sheet.headings, ends)?;
        // The chromosomes of linked markers are mostly the same few.
        let loops =
            self.sheet.body.iter().filter(|row| row.get(ends[0]) == row.get(ends[1])).count();
        let is_loopy =
            2 * loops > self.sheet.body.len() && loops > self.columns[ends[0]].distinct.len();
        let is_fit = !is_loopy
            && self.flaw(ends).is_none()
            && !self.both(ends).iter().any(|it| it.all(is_date));
        let place = -((ends[0] * MOST_HEADINGS + ends[1]) as i32);
        let score = match kind {
            Pairing::Ends if is_fit => [HEADED_AS_ENDS, self.are_words(ends).into(), place],
            Pairing::Ends => [HEADED_NUMBERS, -1, place],
            Pairing::Marked if !is_fit => return None,
            Pairing::Marked if self.are_words(ends) => self.score_of_names(ends),
            Pairing::Marked if heads_places(self.sheet.heading(ends[0])) => {
                [HEADED_NUMBERS, -1, place]
            }
            Pairing::Marked => [HEADED_NUMBERS, self.meet(ends).into(), place],
        };
        // The source comes first, wherever it stands.
        let [from, to] = ends.map(|at| self.sheet.heading(at));
        let is_reversed = pairing(from, to, &[]) < Some(kind) && kind == Pairing::Ends;
        Some(self.candidate(score, if is_reversed { [ends[1], ends[0]] } else { ends }, ""))
    }

    /// Columns that come first may hold names as well as headed ones do.
    fn unheaded_score(&self, first: Ends) -> Option<Score> {
        let [from, to] = self.both(first);
        let is_fit = from.is_like(to)
            && self.flaw(first).is_none()
            && bare(self.sheet.heading(first[0])) != "id";
        is_fit.then(|| {
            if self.meet(first) { self.score_of_names(first) } else { [HEADED_NUMBERS, 0, 1] }
        })
    }

    /// Other columns than the `first` that may be meant, or else why those will not do.
    fn rival(&self, first: Ends) -> Option<Candidate<'a, Ends>> {
        let flaw = self.flaw(first);
        let seen = |at: usize, what| {
            format!("column {} holds {what}, and no vertices; ", self.sheet.label(at))
        };
        let rate = |ends: Ends| {
            let displaced = || first.into_iter().filter(|at| !ends.contains(at));
            let sign = flaw.filter(|(at, _)| !ends.contains(at)).or_else(|| {
                displaced()
                    .find_map(|at| Some((at, self.sign(at, first, ends)?)))
                    .filter(|_| self.meet(ends))
            });
            let ([from, to], [one, other]) = (self.both(ends), self.both(first));
            let is_better = self.are_words(ends) && self.meet(ends) && one.shared(other) == 0;
            let is_beyond_doubt = is_better && displaced().all(|at| !self.columns[at].is_words());
            match sign {
                _ if !from.is_like(to) || self.flaw(ends).is_some() => None,
                Some(_) if is_beyond_doubt => Some(self.candidate(CERTAIN, ends, "")),
                Some((at, what)) => Some(self.candidate(LIKELY, ends, &seen(at, what))),
                None => {
                    is_better.then(|| self.candidate(LIKELY, ends, "other columns share names; "))
                }
            }
        };
        let others = pairs(self.columns.len().min(MOST_RIVALS));
        let others = others.filter(|&ends| ends != first && !self.sheet.is_row_label(ends[0]));
        leaders(others.filter_map(rate).collect()).into_iter().next().or_else(|| {
            let (at, what) = flaw?;
            let advice = seen(at, what)
                + "pass --columns with the two that hold the ends, if there are such";
            Some(Candidate::doubt(LIKELY, self.sheet.body.first()?.place, advice))
        })
    }

    /// Which of `ends` cannot hold names, and what it holds instead.
    fn flaw(&self, ends: Ends) -> Option<(usize, &'static str)> {
        let ([from, to], is_wide) = (self.both(ends), self.columns.len() > ends[1] + 1);
        let has_points = to.all(|it| is_number(it) && it.contains('.'));
        // Names such as `1.2` differ from measurements in that both columns share them.
        let are_measurements = match (from.has_fractions(), to.has_fractions()) {
            (false, false) => {
                has_points && (from.is_words() || (is_wide && from.is_index() && !to.has_repeats()))
            }
            (true, true) => from.shared(to) == 0 && from.values.len() > 2 && !from.has_repeats(),
            _ => {
                from.shared(to) == 0
                    || (from.is_digits() && 2 * from.shared(to) < to.distinct.len())
            }
        };
        // The centre of a star differs from a relation in that no leaf comes twice.
        let is_relation =
            to.all(is_relation) || (to.is_constant() && to.is_words() && from.has_repeats());
        if are_measurements {
            Some((ends[usize::from(!from.has_fractions())], "measurements"))
        } else if is_relation && is_wide && to.shared(from) == 0 {
            Some((ends[1], "relations"))
        } else {
            let [from, to] = ends.map(|at| self.sheet.heading(at));
            heads_values(from, to).then_some((ends[1], "values"))
        }
    }

    /// What column `at` of the `first` two may hold instead of names, if the `rival` ends are right.
    fn sign(&self, at: usize, first: Ends, rival: Ends) -> Option<&'static str> {
        let (column, partner) = (&self.columns[at], &self.columns[first[0] + first[1] - at]);
        let is_apart = self.both(rival).iter().all(|end| end.shared(column) == 0);
        let is_telling = has_loops(self.sheet.body, first)
            || (column.values.len() >= MANY_ROWS && partner.has_repeats())
            || (is_apart && (self.are_words(rival) || bare(self.sheet.heading(at)) == "id"));
        if at == first[0] && column.is_index() && is_telling {
            Some("the numbers of the rows")
        } else if is_apart && column.is_constant() && (column.is_words() || partner.has_repeats()) {
            Some("one and the same tag")
        } else {
            let are_times = column.all(is_date) || counts_time(column, self.both(rival));
            (at == first[0] && is_apart && are_times).then_some("times")
        }
    }
}

fn is_date(field: &str) -> bool {
    field.len() >= "2000-01-01".len()
        && field.bytes().all(|byte| byte.is_ascii_digit() || b"-/:.+ TZ".contains(&byte))
        && field.matches(['-', '/', ':']).count() > 1
}

/// Whether `column` never falls, and ends above every number in `others`.
fn counts_time(column: &Column, others: [&Column; 2]) -> bool {
    let numbers =
        |column: &Column| -> Vec<f64> { column.values.iter().flat_map(|it| it.parse()).collect() };
    let (times, highest) =
        (numbers(column), others.into_iter().flat_map(numbers).fold(0.0, f64::max));
    column.all(is_number)
        && !column.is_constant()
        && times.is_sorted()
        && times.last() > Some(&highest)
}
