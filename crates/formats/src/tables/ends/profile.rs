//! What two columns look like as the ends of edges.

use crate::tables::candidates::{Candidate, Score};
use crate::tables::column::{Column, has_loops, is_number};
use crate::tables::headings::{bare, heads_values};
use crate::tables::sheet::Sheet;
use crate::tables::sif::is_relation;
use crate::tables::table::MANY_ROWS;

pub(in crate::tables) type Ends = [usize; 2];

pub(super) fn pairs(columns: usize) -> impl Iterator<Item = Ends> {
    (0..columns).flat_map(move |from| (from + 1..columns).map(move |to| [from, to]))
}

pub(super) struct Profile<'s, 'a, 't> {
    pub sheet: &'s Sheet<'a, 't>,
    pub columns: Vec<Column<'t>>,
}

impl<'a> Profile<'_, 'a, '_> {
    pub fn candidate(&self, score: Score, ends: Ends, seen: &str) -> Candidate<'a, Ends> {
        let [from, to] = ends.map(|at| at + 1);
        let advice =
            format!("{seen}pass --columns {from},{to} if those hold the ends of the edges");
        let row = self.sheet.body.first().unwrap_or(self.sheet.top());
        Candidate::new(score, ends, row.place, advice)
    }

    pub fn both(&self, ends: Ends) -> [&Column<'_>; 2] {
        ends.map(|at| &self.columns[at])
    }

    pub fn are_words(&self, ends: Ends) -> bool {
        self.both(ends).iter().all(|column| column.is_words())
    }

    /// Whether they share names, and make no loops.
    pub fn meet(&self, ends: Ends) -> bool {
        self.columns[ends[0]].meets(&self.columns[ends[1]]) && !has_loops(self.sheet.body, ends)
    }

    /// Which of `ends` cannot hold names, and what it holds instead.
    pub fn flaw(&self, ends: Ends) -> Option<(usize, &'static str)> {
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
    pub fn sign(&self, at: usize, first: Ends, rival: Ends) -> Option<&'static str> {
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

pub(super) fn is_date(field: &str) -> bool {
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
