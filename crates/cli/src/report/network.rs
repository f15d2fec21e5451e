//! Draws the topology as a graph: islands on a circle, and pots inside it, the highest in the middle.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use super::history::{Flow, History, Node};
use super::markup::{BLUE, GREEN, GREY, RED, key, standalone, svg};
use super::page::Figure;

const SIDE: f64 = 440.0;
const RADIUS: f64 = 200.0;
/// The radius of a node, from a crowded circle to a roomy one, and the least that holds a number.
const NODE_RADII: [f64; 2] = [1.5, 13.0];
const LABELLED_RADIUS: f64 = 8.0;
/// The width of the busiest link, as a share of a node's radius, and the least of any.
const WIDEST: f64 = 0.55;
const NARROWEST: f64 = 0.5;
/// A link bends by this share of its length, so that the two directions lie apart.
const BEND: f64 = 0.13;
const MOST_LINKS: usize = 2000;
const MOST_NODES: u64 = 65_536;
const PALE: &str = "#b8d3e6";

type Place = [f64; 2];

struct Drawing {
    places: BTreeMap<Node, Place>,
    node_radius: f64,
}

pub fn figure(history: &History) -> Figure {
    let drawing = Drawing::lay_out(history);
    let mut links: Vec<_> = history.links.iter().collect();
    links.sort_by_key(|(_, flow)| std::cmp::Reverse(flow.arrived));
    let most = links.first().map_or(1, |(_, flow)| flow.arrived.max(1));
    let width = |count: u64| {
        (WIDEST * drawing.node_radius * (count as f64 / most as f64).sqrt()).max(NARROWEST)
    };

    let mut content = String::new();
    for &(&(from, to), &Flow { arrived, kept }) in links.iter().take(MOST_LINKS).rev() {
        let kept_part = drawing.arrow(from, to, BLUE, width(kept));
        content += &format!(
            "<g><title>{from} to {to}: {arrived} arrived, {kept} kept</title>{}{}</g>",
            drawing.arrow(from, to, PALE, width(arrived)),
            if kept > 0 { &kept_part } else { "" },
        );
    }
    for hop in history.descent.windows(2).filter(|hop| hop[0].0 != hop[1].0) {
        content += &drawing.arrow(hop[0].0, hop[1].0, RED, 1.6);
    }
    content.extend(drawing.places.iter().map(|(&node, &place)| drawing.node(node, place)));

    let mut legend = key("●", "#3e4c59", "island") + &key("■", GREEN, "pot");
    legend += &(key("━", PALE, &format!("arrived, up to {most} a link")) + &key("━", BLUE, "kept"));
    if history.descent.len() > 1 {
        legend += &key("━", RED, "the best solution's way");
    }
    if links.len() > MOST_LINKS {
        legend += &key("", GREY, &format!("the busiest {MOST_LINKS} of {} links", links.len()));
    }
    let shape = history.start.topology.as_ref().map_or(String::new(), |shape| format!(": {shape}"));
    let title = format!("Topology and traffic{shape}");
    let headings = ["from", "to", "arrived", "kept"].map(String::from).to_vec();
    let row = |((from, to), flow): (&(Node, Node), &Flow)| {
        vec![from.to_string(), to.to_string(), flow.arrived.to_string(), flow.kept.to_string()]
    };
    let numbers = Vec::from_iter([headings].into_iter().chain(history.links.iter().map(row)));
    let drawings = [svg, standalone].map(|draw| draw([SIDE; 2], &title, &content));
    Figure::drawing(&title, drawings, &legend, &numbers)
}

impl Drawing {
    fn lay_out(history: &History) -> Self {
        let mut nodes: BTreeSet<_> =
            history.links.keys().flat_map(|&(from, to)| [from, to]).collect();
        if history.start.islands <= MOST_NODES {
            nodes.extend((0..history.start.islands).map(Node::Island));
        }
        let islands =
            nodes.iter().filter(|node| matches!(node, Node::Island(_))).count().max(1) as f64;
        let mut feeders = BTreeMap::<Node, Vec<Node>>::new();
        for &(from, to) in history.links.keys() {
            feeders.entry(from.max(to)).or_default().push(from.min(to));
        }
        // A pot lies a level above those that feed it, and amid them. They come before it in order.
        let mut polar = BTreeMap::<Node, (usize, f64)>::new();
        for (index, &node) in nodes.iter().enumerate() {
            let below =
                feeders.get(&node).into_iter().flatten().filter_map(|other| polar.get(other));
            let below: Vec<_> = below.filter(|_| matches!(node, Node::Pot(_))).collect();
            let level = below.iter().map(|&&(level, _)| level + 1).max();
            let turns = below.iter().map(|&&(_, turn)| turn);
            let middle = (turns.clone().fold(1.0, f64::min) + turns.fold(0.0, f64::max)) / 2.0;
            polar.insert(node, level.map_or((0, index as f64 / islands), |level| (level, middle)));
        }
        let top = polar.values().map(|&(level, _)| level).max().unwrap_or(0);
        let has_one_top = polar.values().filter(|&&(level, _)| level == top).count() == 1;
        let rings = (top + usize::from(!has_one_top)).max(1) as f64;
        let place = |(level, turn): (usize, f64)| {
            let (radius, angle) = (RADIUS * (1.0 - level as f64 / rings), TAU * turn);
            [SIDE / 2.0 - radius * angle.cos(), SIDE / 2.0 - radius * angle.sin()]
        };
        Self {
            places: polar.into_iter().map(|(node, polar)| (node, place(polar))).collect(),
            node_radius: (TAU * RADIUS / islands / 3.0).clamp(NODE_RADII[0], NODE_RADII[1]),
        }
    }

    /// A curve from rim to rim, with a head if there is room for one.
    fn arrow(&self, from: Node, to: Node, colour: &str, width: f64) -> String {
        let (Some(&[x0, y0]), Some(&[x1, y1])) = (self.places.get(&from), self.places.get(&to))
        else {
            return String::new();
        };
        let bend = [(x0 + x1) / 2.0 + BEND * (y1 - y0), (y0 + y1) / 2.0 - BEND * (x1 - x0)];
        let length = (x1 - bend[0]).hypot(y1 - bend[1]).max(1.0);
        let along = [(x1 - bend[0]) / length, (y1 - bend[1]) / length];
        let before_end = |back: f64, aside: f64| {
            let back = self.node_radius + back;
            format!(
                "{:.1} {:.1}",
                x1 - back * along[0] + aside * along[1],
                y1 - back * along[1] - aside * along[0]
            )
        };
        let head = (4.0 + 1.2 * width).min(length / 2.0);
        let [x, y] = bend;
        format!(
            r#"<path class="link" stroke="{colour}" stroke-width="{width:.1}" d="M{x0:.1} {y0:.1}Q{x:.1} {y:.1} {}"/><path fill="{colour}" d="M{}L{}L{}z"/>"#,
            before_end(head, 0.0),
            before_end(0.0, 0.0),
            before_end(head, head / 2.0),
            before_end(head, -head / 2.0),
        )
    }

    fn node(&self, node: Node, [x, y]: Place) -> String {
        let radius = self.node_radius;
        let (shape, number) = match node {
            Node::Island(number) => (
                format!(r##"<circle fill="#3e4c59" cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"##),
                number,
            ),
            Node::Pot(number) => {
                let (left, top, side) = (x - radius, y - radius, 2.0 * radius);
                let size =
                    format!(r#"width="{side:.1}" height="{side:.1}" rx="{:.1}""#, radius / 3.0);
                (format!(r#"<rect fill="{GREEN}" x="{left:.1}" y="{top:.1}" {size}/>"#), number)
            }
        };
        let label = format!(r#"<text class="number" x="{x:.1}" y="{y:.1}" dy="4">{number}</text>"#);
        format!(
            "<g><title>{node}</title>{shape}{}</g>",
            if radius >= LABELLED_RADIUS { &label } else { "" }
        )
    }
}
