//! Somewhere to work: a part, or one of its regions.

use hypercover_graph::Adjacency;
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::core_search::{CoreSearch, Turnout};
use crate::model::{Form, PartId, Presolved};
use crate::portfolio::Portfolio;
use crate::slice::{Post, Slice};

#[derive(Serialize, Deserialize)]
pub(crate) struct Site {
    pub part: PartId,
    pub core_search: Option<(usize, Box<CoreSearch>)>,
}

/// Each island begins at a site of its own, so that their gains add up.
pub(crate) fn sites(context: &Context, post: Post) -> Vec<Site> {
    let mut sites = Vec::new();
    for (part, place) in context.whole.places.iter().enumerate() {
        let regions =
            if context.settings.local_search { context.whole.parts[part].regions.len() } else { 0 };
        sites.extend((!place.is_original).then_some(Site { part, core_search: None }));
        sites.extend(
            (0..regions).map(|region| Site { part, core_search: Some((region, Box::default())) }),
        );
    }
    let first = sites.len() * post.index / post.count;
    sites.rotate_left(first);
    sites
}

impl Site {
    /// Its edges.
    pub fn size(&self, whole: &Presolved) -> usize {
        let part = &whole.parts[self.part];
        match &self.core_search {
            Some((region, _)) => part.regions[*region].matrix.edge_count(),
            None => part.form.edge_count(),
        }
    }

    /// Tells whether there was anything to do. `portfolio` is that of the part.
    pub fn advance(&mut self, portfolio: &mut Portfolio, slice: &mut Slice) -> bool {
        let part = slice.part;
        let (Some((region, core_search)), Form::Sparse(sparse)) =
            (&mut self.core_search, &part.form)
        else {
            portfolio.advance(slice);
            return true;
        };
        let turnout = core_search.advance(&sparse.graph, &part.regions[*region], slice);
        if slice.step.found.is_some() {
            portfolio.adopt(slice.best());
        }
        turnout == Turnout::Worked
    }
}
