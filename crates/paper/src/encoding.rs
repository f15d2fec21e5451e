//! How genes stand for a cover, and how they are crossed and mutated.

use hypercover_decoder::classical::{first_fit, shuffled};
use hypercover_decoder::{Chromosome, Scratch};
use hypercover_engine::island::Individual;
use hypercover_graph::{Cover, Effort, Graph, Rng, Vertex, Work};
use hypercover_search::melt;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::gmca;
use crate::method::Encoding;

/// An individual, and what selection goes by. Lower is fitter.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Member {
    pub fitness: u64,
    pub individual: Individual,
}

impl From<Individual> for Member {
    fn from(individual: Individual) -> Self {
        Self { fitness: individual.cost.weight(), individual }
    }
}

const KEY_BITS: u32 = 16;
/// The work of making a member with a gene for each vertex: in any case, and for each vertex.
const FIXED_WORK: usize = 200;
const VERTEX_WORK: usize = 60;
/// GMCA's repair and fitness take so many passes over the graph.
const DENSITY_PASSES: Work = 3;

impl Encoding {
    /// The effort of making one member.
    pub(crate) fn work(self, context: &Context) -> Work {
        let graph = context.graph();
        let pass = (FIXED_WORK + VERTEX_WORK * graph.vertex_count() + graph.edge_count()) as Work;
        match self {
            Self::BddIg => context.decoder.work(),
            Self::Density => DENSITY_PASSES * pass,
            _ => pass,
        }
    }

    /// A first member. `ones` is the share of 1 bits in BDD-IG genes.
    pub(crate) fn random(
        self,
        context: &Context,
        ones: f64,
        scratch: &mut Scratch,
        rng: &mut Rng,
    ) -> Member {
        let graph = context.graph();
        let genes = match self {
            Self::BddIg => return context.decode(scratch, |_| rng.random_bool(ones)).into(),
            Self::Optimised | Self::Density => first_fit(graph, shuffled(graph, rng)),
            _ => (0..graph.vertex_count() * self.gene_bits() as usize)
                .map(|_| rng.random::<bool>())
                .collect(),
        };
        self.express(graph, genes, rng)
    }

    /// A member whose cover is no larger than `cover`.
    pub(crate) fn adopt(
        self,
        context: &Context,
        cover: &Cover,
        scratch: &mut Scratch,
        rng: &mut Rng,
    ) -> Member {
        let genes = match self {
            Self::BddIg => return context.encode(cover, scratch).into(),
            _ => context
                .graph()
                .vertices()
                .flat_map(|v| vec![cover.contains(v); self.gene_bits() as usize])
                .collect(),
        };
        self.express(context.graph(), genes, rng)
    }

    /// A child that takes each gene from either parent, and then mutates.
    pub(crate) fn breed(
        self,
        context: &Context,
        parents: [&Individual; 2],
        mutation: f64,
        scratch: &mut Scratch,
        rng: &mut Rng,
    ) -> Member {
        let graph = context.graph();
        let inherit = |rng: &mut Rng| &parents[usize::from(rng.random::<bool>())].genotype;
        if self == Self::BddIg {
            return context
                .decode(scratch, |bit| inherit(rng).contains(bit) != rng.random_bool(mutation))
                .into();
        }
        let crossed = match self {
            Self::Optimised => {
                Some(melt(graph, &parents[0].cover, &parents[1].cover, &mut Effort::new(Work::MAX)))
            }
            Self::Density => Some(gmca::cross(graph, parents.map(|parent| &parent.genotype), rng)),
            _ => None,
        };
        let (mut genes, width) = (Chromosome::default(), self.gene_bits());
        for v in graph.vertices() {
            let (source, mutates) = (
                crossed.as_ref().unwrap_or_else(|| inherit(rng)),
                rng.random_ratio(1, graph.vertex_count() as u32),
            );
            for bit in v * width..(v + 1) * width {
                genes.push(source.contains(bit) != (mutates && (width == 1 || rng.random())));
            }
        }
        self.express(graph, genes, rng)
    }

    pub(crate) fn gene_bits(self) -> u32 {
        if self == Self::RandomKeys { KEY_BITS } else { 1 }
    }

    /// The member with these genes, for the encodings that have a gene for each vertex.
    fn express(self, graph: &Graph, mut genes: Chromosome, rng: &mut Rng) -> Member {
        if self == Self::Density {
            gmca::repair(graph, &mut genes, rng);
            let (fitness, cover) = (gmca::fitness(graph, &genes), gmca::cover(graph, &genes));
            let individual =
                Individual { genotype: genes, ..Individual::of(cover, graph.weights()) };
            return Member { fitness, individual };
        }
        let mut order = shuffled(graph, rng);
        let key =
            |v: Vertex| (genes.words()[(v * KEY_BITS) as usize / 64] >> (v * KEY_BITS % 64)) as u16;
        let uncovered =
            |v: Vertex| graph.neighbours(v).iter().filter(|&&u| !genes.contains(u)).count() as u64;
        match self {
            Self::RandomKeys => order.sort_unstable_by_key(|&v| (key(v), v)),
            // The penalty GA gets no help: its cover only has to be valid, for the report.
            Self::Penalty => order.retain(|&v| !genes.contains(v)),
            _ => order.sort_by_key(|&v| genes.contains(v)),
        }
        let penalised = (self == Self::Penalty).then(|| {
            genes.count() as u64
                + order.iter().map(|&v| uncovered(v)).sum::<u64>() / 2 * graph.vertex_count() as u64
        });
        let cover = first_fit(graph, order);
        let chromosome =
            if matches!(self, Self::Repair | Self::Optimised) { cover.clone() } else { genes };
        let cost = graph.cost(&cover);
        Member {
            fitness: penalised.unwrap_or(cost.weight()),
            individual: Individual { genotype: chromosome, ..Individual::costing(cost, cover) },
        }
    }
}
