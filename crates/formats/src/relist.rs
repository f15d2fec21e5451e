//! Gives a graph other vertices than its file has.

use hypercover_graph::{Decimal, Hypergraph, Instance, Names, Vertex};

use crate::error::{Fault, quoted};

/// The graph on these `names`, each of which is one of the `old` vertices or has no edges. If all are
/// numbers they ascend, since the order in which those turn up means nothing.
pub(crate) fn relist(
    instance: Instance,
    names: Vec<String>,
    old: &[Option<Vertex>],
    default_weight: Option<&Decimal>,
) -> Result<Instance, Fault> {
    let number = |text: &String| text.parse().ok().filter(|it: &u64| it.to_string() == *text);
    let mut order = Vec::from_iter(0..names.len());
    let numbers: Option<Vec<u64>> = names.iter().map(number).collect();
    let names = numbers.map_or(Names::Texts(names), |numbers| {
        order.sort_unstable_by_key(|&at| numbers[at]);
        Names::Numbers(order.iter().map(|&at| numbers[at]).collect())
    });
    let old = Vec::from_iter(order.iter().map(|&at| old[at]));
    let weigh = |weights: &Vec<Decimal>| {
        let weight = |(old, v): (&Option<Vertex>, Vertex)| {
            let lack = || {
                format!(
                    "vertex {} has no weight (--default-weight gives it one)",
                    quoted(&names.of(v))
                )
            };
            old.map(|old| &weights[old as usize]).or(default_weight).cloned().ok_or_else(lack)
        };
        old.iter().zip(0..).map(weight).collect::<Result<Vec<_>, _>>()
    };
    let weights = instance.weights.as_ref().map(weigh).transpose()?;

    // A table of weights may have added names that the groups do not know yet.
    let known = instance.graph.vertex_count();
    let old = Vec::from_iter(old.iter().map(|v| v.filter(|&v| (v as usize) < known)));
    let mut new = vec![None; known];
    old.iter().zip(0..).for_each(|(old, v)| old.iter().for_each(|&it| new[it as usize] = Some(v)));
    let kept = instance.edges().filter_map(|(u, v)| new[u as usize].zip(new[v as usize]));
    let groups = instance.groups.as_ref().map(|groups| {
        let groups_of =
            |v: &Option<Vertex>| v.map_or(&[][..], |v| groups.groups_of(v)).iter().copied();
        Hypergraph::from_choices(old.iter().map(groups_of).collect(), groups.groups().len())
    });
    Ok(Instance {
        weights,
        groups,
        ..Instance::from_edges(old.len(), &Vec::from_iter(kept), names)
    })
}
