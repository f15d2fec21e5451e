//! What all islands and pots of `auto` share: the kernel, its bound and its measured kind.

use hypercover_decoder::{Chromosome, Decoder, Scratch};
use hypercover_engine::island::{Individual, Step};
use hypercover_engine::migration::MigrationSettings;
use hypercover_graph::{Cost, Cover, Effort, Graph, Work};
use hypercover_reduce::Kernel;
use hypercover_search::{greedy_cover, melt};

use crate::kind::Kind;
use crate::prover::Transversal;
use crate::reduced::Reduced;
use crate::{Allowance, AutoSettings};

/// Up to this size a decode takes a few milliseconds, so covers are written back as chromosomes.
const MOST_DECODED_VERTICES: usize = 100_000;
/// Keeps the melting of two unrelated covers of a huge graph from holding up the end of a run.
const MELT_WORK: Work = 80_000_000;

pub(crate) struct Context {
    pub(crate) settings: AutoSettings,
    pub(crate) migration: MigrationSettings,
    pub(crate) kernel: Kernel,
    pub(crate) bound: Cost,
    pub(crate) kind: Kind,
    pub(crate) decoder: Option<Decoder>,
    pub(crate) transversal: Option<Transversal>,
    /// Where islands without a decoder start. Starting alike keeps their differences local.
    pub(crate) greedy: Cover,
}

impl Context {
    pub(crate) fn new(
        input: &Graph,
        settings: AutoSettings,
        migration: MigrationSettings,
        allowance: Allowance,
    ) -> Self {
        let Reduced { kernel, bound, cliques } =
            Reduced::new(input, settings.reductions, allowance);
        let graph = kernel.graph();
        let greedy = greedy_cover(graph);
        let kind = Kind::of(graph, &greedy, settings.window);
        let gap = (Cost::of(&greedy) + kernel.offset() - bound).size();
        let transversal =
            cliques.filter(|_| settings.local_search).and_then(|(cliques, is_lifted)| {
                Transversal::new(
                    if is_lifted { input } else { graph },
                    cliques,
                    is_lifted,
                    &kind,
                    gap,
                )
            });
        let is_decoded = graph.vertex_count() <= MOST_DECODED_VERTICES || !settings.local_search;
        let decoder = is_decoded.then(|| Decoder::new(graph.clone()));
        Self { settings, migration, bound, kind, decoder, transversal, greedy, kernel }
    }

    pub(crate) fn graph(&self) -> &Graph {
        self.kernel.graph()
    }

    pub(crate) fn individual(&self, cover: Cover) -> Individual {
        Individual {
            cost: Cost::of(&cover) + self.kernel.offset(),
            cover,
            chromosome: Chromosome::default(),
        }
    }

    /// The individual that the decoder has just left in `scratch`.
    pub(crate) fn decoded(&self, scratch: &Scratch, step: &mut Step) -> Individual {
        step.work += self.decoder.as_ref().map_or(0, Decoder::work);
        step.evaluations += 1;
        Individual {
            chromosome: scratch.chromosome().clone(),
            ..self.individual(scratch.cover().clone())
        }
    }

    /// The best child of two individuals. Where they tie it follows the same one whichever side
    /// melts them, so islands that keep melting each other's covers keep them alike.
    pub(crate) fn melt(&self, a: &Individual, b: &Individual, step: &mut Step) -> Individual {
        let (favoured, other) =
            if (a.cost, a.cover.words()) <= (b.cost, b.cover.words()) { (a, b) } else { (b, a) };
        let mut effort = Effort::new(MELT_WORK);
        let child = melt(self.graph(), &favoured.cover, &other.cover, &mut effort);
        step.work += effort.spent();
        if child == favoured.cover { favoured.clone() } else { self.individual(child) }
    }

    pub(crate) fn island_bytes(&self) -> usize {
        let (vertices, edges) = (self.graph().vertex_count(), self.graph().edge_count());
        let searches = match self.kind {
            Kind::Dense(_) => 8 * vertices,
            Kind::Sparse { is_tree_like: true, .. } => 20 * vertices + 8 * edges,
            Kind::Sparse { .. } => 12 * vertices + 24 * edges.min(10 * self.settings.window),
        };
        let proof = self.transversal.as_ref().map_or(0, Transversal::search_bytes);
        100_000 + searches + proof + (self.settings.population + 20) * vertices / 4
    }
}
