//! Reduces an input that is given by groups, and writes out the edges only of those components in
//! which they take about as much memory.

use hypercover_graph::{Adjacency, Hypergraph, Vertex, Work};
use hypercover_reduce::{bound, undominated};
use hypercover_search::greedy_packing;

use super::blocks;
use super::limits::Presolve;
use crate::model::{Block, Form, Part};

/// A component gets edges if it has no more than so many for each membership, and its share of so
/// many besides.
const EDGES_PER_MEMBERSHIP: usize = 2;
const SPARE_EDGES: usize = 500_000;
/// Groups that overlap have fewer edges than pairs. Up to this many times too many pairs, a sample
/// of so many vertices estimates the edges.
const MOST_PAIRS_PER_EDGE: usize = 8;
const SAMPLES: usize = 100;

pub(super) fn blocks(input: &Hypergraph, presolve: Presolve) -> Vec<Block> {
    in_time(input, presolve).unwrap_or_else(|| vec![Block::untouched(input.vertices().collect())])
}

/// The blocks, unless the time runs out between two of the steps.
fn in_time(input: &Hypergraph, presolve: Presolve) -> Option<Vec<Block>> {
    let go_on = |size: usize| (!presolve.is_too_late_for(size)).then_some(());
    let (kept, groups) = match presolve.reduces {
        true => undominated(input, &mut presolve.optional(Work::MAX)),
        false => (input.vertices().collect(), input.clone()),
    };
    go_on(groups.memberships())?;
    let in_input = |members: &[Vertex]| Vec::from_iter(members.iter().map(|&v| kept[v as usize]));
    let (mut blocks, mut expanded, scratch) = (Vec::new(), Vec::new(), &mut Vec::new());
    let has_no_empty_group = groups.members().iter().all(|group| !group.is_empty());
    for members in groups.components().iter() {
        go_on(members.len())?;
        let component = match members.len() {
            ..=2 => None,
            all if all == kept.len() && has_no_empty_group => Some(groups.clone()),
            _ => Some(groups.restricted_with(members, scratch)),
        };
        go_on(members.len())?;
        match component.filter(|it| !do_edges_fit(it, groups.memberships())) {
            Some(component) => blocks.push(Block::of(in_input(members), part(component))),
            None => expanded.extend(members),
        }
    }
    go_on(expanded.len())?;
    let names = in_input(&expanded);
    let mut with_edges = blocks::of_lists(&groups.restricted(&expanded).expanded(), presolve);
    with_edges.iter_mut().for_each(|block| block.rename(&names));
    blocks.append(&mut with_edges);
    Some(blocks)
}

fn do_edges_fit(component: &Hypergraph, all_memberships: usize) -> bool {
    let own = component.memberships();
    let most = EDGES_PER_MEMBERSHIP * own + SPARE_EDGES * own / all_memberships;
    let pairs = component.pair_count();
    let samples = component.spaced_vertices(SAMPLES);
    let arcs = || {
        samples.clone().map(|v| component.degree(v)).sum::<usize>() * component.vertex_count()
            / samples.len()
    };
    pairs <= most || (pairs <= MOST_PAIRS_PER_EDGE * most && arcs() <= 2 * most)
}

fn part(groups: Hypergraph) -> Part {
    let (start, bound) = rayon::join(|| greedy_packing(&groups), || bound::by_groups(&groups));
    let weights = groups.weights().clone();
    Part::new(Form::Groups(groups.into()), weights, start, bound)
}
