//! Counts the optimal solutions, and finds the vertices on which they agree.

use hypercover_graph::{BitSet, Decimal, Effort, Vertex};
use hypercover_listing::{Census, Listed, Lister};

use super::{Listing, cover_of, quality};
use crate::Problem;
use crate::form::CoverForm;

impl Listing {
    /// Tells whether the count has ended.
    pub(super) fn count(
        &mut self,
        lister: &mut Lister,
        form: &CoverForm,
        effort: &mut Effort,
    ) -> bool {
        let census = match form.valuation.rounding() {
            Some(_) => self.count_by_true_weight(lister, form, effort),
            None => lister.count(effort),
        };
        let Some(Census { count, sometimes_in, sometimes_out }) = census else { return false };
        // A cover that stands for no solution still shows the side of each settled vertex.
        let (narrowest, widest) =
            (form.chosen(&sometimes_out), form.chosen(&sometimes_in.complement()));
        let [in_every, in_some] =
            if form.problem == Problem::Cover { [widest, narrowest] } else { [narrowest, widest] };
        let listed = |set: BitSet| Some(set.iter().map(|v| v as usize).collect());
        self.optimum_count = Some(count.to_string());
        (self.in_every_optimum, self.in_no_optimum) =
            (listed(in_every), listed(in_some.complement()));
        true
    }

    /// Rounding makes ties and breaks them, so it goes through all sets that may be optimal.
    fn count_by_true_weight(
        &mut self,
        lister: &mut Lister,
        form: &CoverForm,
        effort: &mut Effort,
    ) -> Option<Census> {
        let weigh = |chosen: &BitSet| form.instance.value(chosen);
        let mut best: Decimal = lister.is_proven().then(|| weigh(&self.best))?;
        let (quality, _) = quality(form, lister, &best, None, None);
        let mut census = Census::of_none(form.vertex_count());
        let mut add = |set: &[Vertex]| {
            let chosen = form.chosen(&cover_of(form, set));
            let value = weigh(&chosen);
            if form.valuation.lead(&value, &best).is_positive() {
                (best, self.best, census) =
                    (value.clone(), chosen, Census::of_none(form.vertex_count()));
            }
            if value == best {
                census.add(set);
            }
            true
        };
        (lister.list(quality, u64::MAX, effort, &mut add) == Listed::All).then_some(census)
    }
}
