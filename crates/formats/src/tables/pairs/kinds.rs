//! Checks that both ends name things of one kind, and are no measurements or items.

use super::Pairs;
use super::ends::rival;
use super::survey::Survey;
use crate::error::Fault;
use crate::tables::column::{Column, has_loops};
use crate::tables::headings::{Pairing, WEIGHTS, bare};
use crate::values::value;

impl Pairs<'_> {
    pub fn other_kinds(&self) -> Option<Fault> {
        let what = match self.pairing {
            _ if self.are_measurements() => "seem to hold measurements, and no pairs of vertices",
            Some(Pairing::Ends) => return None,
            Some(_) => self.are_items().then_some("may hold the items of a choice")?,
            None if self.sheet.is_headed => {
                let has_numbers = self.from.is_numbers() || self.to.is_numbers();
                let is_one_kind = if has_numbers { self.is_graph() } else { self.do_share_names() };
                (!is_one_kind)
                    .then_some("have headings that do not pair up, and may name different things")?
            }
            None => self.against_convention()?,
        };
        let [one, other] = self.ends.map(|at| self.sheet.label(at));
        Some(self.sheet.doubt(format!("the columns {one} and {other} {what}")))
    }

    fn is_graph(&self) -> bool {
        Survey::of(self.sheet, self.ends).is_some_and(|survey| survey.is_graph())
    }

    /// Intervals and points.
    fn are_measurements(&self) -> bool {
        let Self { sheet, ends: [start, end], from, to, .. } = *self;
        let are_numbers = from.is_numbers() && to.is_numbers();
        let ascend = || sheet.survey().all(|row| value(row.get(start)) <= value(row.get(end)));
        let are_named = || self.others.iter().any(|&at| sheet[at].is_names() && sheet.is_key(at));
        let negatives = |it: &Column| it.distinct.iter().filter(|it| it.starts_with('-')).count();
        let is_real = |it: &Column| it.has_fractions() || (it.is_numbers() && negatives(it) > 1);
        let has_reals = is_real(from) || is_real(to);
        let are_apart = || {
            sheet.body.len() > 3
                && 4 * from.shared(to) <= sheet.body.len()
                && sheet.is_key(start)
                && sheet.is_key(end)
        };
        match (self.pairing, &*bare(sheet.heading(start))) {
            _ if from.is_times() && to.is_times() => true,
            (Some(Pairing::Measures), "x" | "y") => {
                are_numbers && (are_named() || !self.is_graph())
            }
            (Some(Pairing::Measures), _) => are_numbers && ascend(),
            (Some(Pairing::Ends), "from") => {
                are_numbers && (has_reals || are_named() || are_apart()) && ascend()
            }
            (Some(Pairing::Ends), _) => false,
            _ => has_reals && !self.is_graph(),
        }
    }

    /// `bid,price,item1,item2`, whose last two headings pair up too.
    fn are_items(&self) -> bool {
        let is_price = |&at: &usize| WEIGHTS[1..].contains(&&*bare(self.sheet.heading(at)));
        let has_prices = self.others.iter().any(is_price);
        let is_key =
            |&at: &usize| (self.sheet[at].is_names() || has_prices) && self.sheet.is_key(at);
        let first = self.others.first().filter(|&at| Some(at) == self.sheet.used.first());
        first.is_some_and(|at| {
            is_key(at) || (is_price(at) && bare(self.sheet.heading(*at)) != "value")
        })
    }

    /// Without a header, the first two columns are the ends by convention. That fails where the first
    /// only names or numbers the rows, or where two others make a better graph.
    fn against_convention(&self) -> Option<&'static str> {
        let Self { sheet, ends, from, to, .. } = *self;
        let (is_wide, is_star) =
            (!self.others.is_empty(), to.is_constant() && sheet.body.len() > 2);
        let is_index = from.is_index() && sheet.body.len() > 2 && is_wide;
        let has_values =
            (from.is_words() && to.is_numbers()) || (is_index && !self.do_share_names());
        // Only in a path does each row begin where the one before has ended.
        let is_path =
            || sheet.body.windows(2).all(|rows| rows[0].get(ends[1]) == rows[1].get(ends[0]));
        let is_numbered = is_index
            && sheet.body.len() > 3
            && self.others.iter().any(|&at| sheet[at].is_digits() && !sheet[at].is_constant())
            && !is_path();
        let is_idle = is_index && (to.has_repeats() || has_loops(sheet.body, ends));
        let has_more_numbers = self.others.iter().any(|&at| sheet[at].is_digits());
        if (has_values || is_numbered) && !is_star && sheet.body.len() > 2 && sheet.is_key(ends[0])
        {
            Some("seem to hold a name for each row and a value")
        } else if !is_star && rival(sheet, ends).is_some() && (is_idle || !self.do_share_names()) {
            Some("make less of a graph than two others do")
        } else {
            let is_unlike = from.is_numbers() != to.is_numbers();
            let is_bipartite = from.is_numbers() && from.has_repeats() && !to.is_constant();
            (is_unlike && has_more_numbers && !is_bipartite)
                .then_some("hold different kinds of names, and further numbers may be names too")
        }
    }
}
