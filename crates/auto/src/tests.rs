//! Records, lineages and pots, on islands that are stepped by hand.

use hypercover_engine::island::{Algorithm, Individual, Milestone, Route, Seat, Step, Turn};
use hypercover_graph::oracle::{optimum, random_cover, random_graph, random_weights};
use hypercover_graph::{
    Cost, Cover, Effort, Graph, Hypergraph, Rng, Sets, Vertex, Weight, Work, generate,
};
use hypercover_memory::Budget;
use hypercover_portfolio::{Input, PresolveLimits};
use hypercover_search::melt;
use rand::seq::{SliceRandom, index};
use rand::{RngExt, SeedableRng};

use crate::messages::Message;
use crate::{Auto, AutoSettings};

const ALONE: Seat = Seat::Island { index: 0, count: 1 };

fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// Without reductions, and with `only` these subsolvers.
fn auto(input: Input, only: &[&str]) -> Auto {
    let only = only.iter().map(|&name| name.to_owned().try_into().unwrap()).collect();
    let settings = AutoSettings { reductions: false, only, ..AutoSettings::default() };
    let (never, memory) = (&|| false, &Budget::of(1 << 30));
    let limits = PresolveLimits { work: Work::MAX, is_called_off: never, is_over: never, memory };
    Auto::new(input, &settings, &Default::default(), limits)
}

fn turn(immigrants: Vec<(Route, Individual)>) -> Turn {
    Turn {
        budget: 5_000_000,
        helpers: None,
        goal: Cost::ZERO,
        cutoff: Cost::MAX,
        memory: Budget::of(1 << 30),
        horizon: None,
        immigrants,
        knowledge: Default::default(),
    }
}

/// The steps of a lone island, which is saved and restored after each.
fn steps(auto: &Auto, seed: u64, seeds: &[Individual], count: usize) -> Vec<Step> {
    let (mut island, mut steps) = (auto.start(ALONE, rng(seed), seeds), Vec::new());
    for _ in 0..count {
        steps.push(island.step(turn(Vec::new())));
        island = auto.restore(ALONE, &island.save()).unwrap();
    }
    steps
}

fn first_with(milestone: Milestone, steps: &[Step]) -> Option<usize> {
    steps.iter().position(|step| step.milestones.iter().any(|&(other, _)| other == milestone))
}

fn best(steps: &[Step]) -> Cost {
    steps.iter().filter_map(|step| Some(step.found.as_ref()?.cost)).min().unwrap()
}

#[test]
fn islands_that_share_a_record_send_up_champions_of_their_own() {
    let graph = generate::gnm(400, 1600, &mut rng(1)).unwrap();
    let auto = auto(Input::Graph(&graph.clone().into()), &["breeding", "swaps"]);
    let found = steps(&auto, 1, &[], 10).into_iter().filter_map(|step| step.found).next_back();
    let record = Individual::of(auto.lift(&found.unwrap().cover), graph.weights());
    let champions = |seed| {
        let emigrants = steps(&auto, seed, std::slice::from_ref(&record), 10)
            .into_iter()
            .flat_map(|step| step.emigrants);
        let champions =
            emigrants.filter(|(_, it)| matches!(Message::of(it), Some(Message::Champion { .. })));
        Vec::from_iter(champions.map(|(_, champion)| auto.lift(&champion.cover)))
    };
    let (ours, theirs) = (champions(2), champions(3));
    let is_far =
        |cover: &&Cover| theirs.iter().chain([&record.cover]).all(|it| it.distance(cover) > 40);
    assert!(ours.iter().all(|cover| graph.is_covered_by(cover)));
    assert!(!theirs.is_empty() && 2 * ours.iter().filter(is_far).count() > ours.len());
}

/// Two sides, joined at random. Greedy choice leaves out the lighter, and no few moves lead from
/// there to the other. Also gives the cost of leaving out the lighter.
fn trap() -> (Graph, Cost) {
    let (light, heavy) = (0..300, 300..900);
    let mut ends = Vec::from_iter(light.clone().flat_map(|v| [v; 12]));
    ends.shuffle(&mut rng(1));
    let mut edges = Vec::from_iter(ends.into_iter().zip(heavy.flat_map(|v| [v; 6])));
    // Now it is not bipartite.
    edges.push((300, 301));
    let weights = (0..900).map(|v: Vertex| if light.contains(&v) { 200 } else { 102 }).collect();
    (Graph::from_edges(900, &edges).weighted(weights), Cost::weighing(600 * 102))
}

#[test]
fn an_island_that_has_stalled_escapes_by_a_restart() {
    let (graph, trapped) = trap();
    let run = |only| steps(&auto(Input::Graph(&graph.clone().into()), only), 1, &[], 6);
    assert_eq!(best(&run(&["weighted-ils"])), trapped);
    let steps = run(&["weighted-ils", "breeding"]);
    let has_escaped = |step: &Step| step.found.as_ref().is_some_and(|found| found.cost < trapped);
    let escape = steps.iter().position(has_escaped).unwrap();
    assert!(first_with(Milestone::Restart, &steps).unwrap() <= escape);
}

#[test]
fn an_island_restarts_on_groups_too() {
    let rng = &mut rng(1);
    let items = |_| index::sample(rng, 30, 3).into_iter().map(|item| item as u32);
    let choices: Sets = (0..3000).map(items).collect();
    let weights = (0..3000).map(|_| rng.random_range::<Weight, _>(50..100)).collect();
    let groups = Hypergraph::from_choices(choices, 30).weighted(weights);
    let auto = auto(Input::Groups(&groups), &["ejection-chains", "breeding"]);
    assert_eq!(auto.remains().open[0].kind, "groups");
    let steps = steps(&auto, 1, &[], 30);
    let decodes = |step: &Step| step.ledger.entries().iter().any(|it| it.operator == "breeding");
    assert!(
        first_with(Milestone::Restart, &steps).unwrap() <= steps.iter().position(decodes).unwrap()
    );
}

#[test]
fn a_full_pot_promotes_the_best_child_of_all_its_champions_which_no_pair_need_give() {
    let mut beyond_pairs = 0;
    for seed in 0..40 {
        let rng = &mut rng(seed);
        let graph = random_graph(26, 0.3, rng).weighted(random_weights(26, rng));
        let auto = auto(Input::Graph(&graph.clone().into()), &[]);
        let presolved = &auto.context.presolved;
        let covers = [(); 4].map(|()| random_cover(&graph, rng));
        let is_repeated = |at: usize| covers[..at].contains(&covers[at]);
        if auto.remains().open.iter().map(|part| part.vertices).ne([26]) || (0..4).any(is_repeated)
        {
            continue;
        }
        let champion = |cover: &Cover| {
            let joined = presolved.join(presolved.project(cover).iter());
            let message = Message::Champion { part: 0, work: 1_000_000_000 };
            (Route::Up, message.attached_to(Individual::costing(graph.cost(cover), joined)))
        };
        let mut pot = auto.start(Seat::Pot { level: 1, top: false }, rng.clone(), &[]);
        let filling = pot.step(turn(covers[..3].iter().map(champion).collect()));
        assert_eq!(first_with(Milestone::Promotion, &[filling]), None);
        assert_eq!(pot.status().members, 3);

        let full = pot.step(turn(vec![champion(&covers[3])]));
        let (_, child) = full.emigrants.iter().find(|(_, it)| Message::of(it).is_some()).unwrap();
        let cover = auto.lift(&child.cover);
        assert!(graph.is_covered_by(&cover) && graph.cost(&cover) == child.cost);
        let agreed = covers.iter().fold(Cover::full(26), |all, it| all.combine(it, |a, b| a & b));
        let least = graph.cost(&agreed) + optimum(&graph.induced_by(&agreed.complement()));
        assert!(child.cost <= least);

        let pairs = covers.iter().flat_map(|a| covers.iter().map(move |b| (a, b)));
        let mut melted = pairs.map(|(a, b)| melt(&graph, a, b, &mut Effort::new(Work::MAX)));
        beyond_pairs += usize::from(melted.all(|pair| least < graph.cost(&pair)));
    }
    assert!(beyond_pairs >= 3, "{beyond_pairs}");
}
