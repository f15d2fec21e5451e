//! Somewhere to work: a part, or one of its regions.

use hypercover_graph::Adjacency;
use serde::{Deserialize, Serialize};

use crate::campaign::Campaign;
use crate::context::Context;
use crate::model::{PartId, Terrain, Whole};
use crate::shift::{Post, Shift};
use crate::siege::{Siege, Turnout};

#[derive(Serialize, Deserialize)]
pub(crate) struct Site {
    pub part: PartId,
    pub siege: Option<(usize, Box<Siege>)>,
}

/// Each island begins at a site of its own, so that their gains add up.
pub(crate) fn sites(context: &Context, post: Post) -> Vec<Site> {
    let mut sites = Vec::new();
    for (part, place) in context.whole.places.iter().enumerate() {
        let regions =
            if context.settings.local_search { context.whole.parts[part].regions.len() } else { 0 };
        sites.extend((!place.is_original).then_some(Site { part, siege: None }));
        sites.extend(
            (0..regions).map(|region| Site { part, siege: Some((region, Box::default())) }),
        );
    }
    let first = sites.len() * post.index / post.count;
    sites.rotate_left(first);
    sites
}

impl Site {
    /// Its edges.
    pub fn size(&self, whole: &Whole) -> usize {
        let part = &whole.parts[self.part];
        match &self.siege {
            Some((region, _)) => part.regions[*region].matrix.edge_count(),
            None => part.terrain.edge_count(),
        }
    }

    /// Tells whether there was anything to do. `campaign` is that of the part.
    pub fn advance(&mut self, campaign: &mut Campaign, shift: &mut Shift) -> bool {
        let part = shift.part;
        let (Some((region, siege)), Terrain::Sparse(sparse)) = (&mut self.siege, &part.terrain)
        else {
            campaign.advance(shift);
            return true;
        };
        let turnout = siege.advance(&sparse.graph, &part.regions[*region], shift);
        if shift.step.found.is_some() {
            campaign.adopt(shift.best());
        }
        turnout == Turnout::Worked
    }
}
