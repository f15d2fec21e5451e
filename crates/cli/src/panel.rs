//! Draws the progress panel.

use console::{style, truncate_str};
use hypercover::internal::NodeView;

use crate::figures::duration;

/// Up to this many islands or pots get a line each. More get a character each.
const MOST_LINES: usize = 4;
const MOST_STRIPS: usize = 3;
const LABEL_WIDTH: usize = 12;

pub struct Panel {
    pub seconds: f64,
    /// When the run will end, if that is known.
    pub end: Option<f64>,
    pub standing: String,
    /// The throughput, and how the proof is getting on.
    pub pace: String,
    /// That of the best solution.
    pub cost: u64,
    pub nodes: Vec<NodeView>,
    /// What became of the migrants, and the latest of them.
    pub traffic: Option<(String, String)>,
}

impl Panel {
    /// It fits a terminal of this `width`.
    pub fn draw(&self, width: usize) -> String {
        let width = width.saturating_sub(1).max(20);
        let lines = self.lines(width, MOST_LINES);
        lines.iter().map(|line| truncate_str(line, width, "…")).collect::<Vec<_>>().join("\n")
    }

    /// It has no bar, and a line for every node.
    pub fn list(&self) -> String {
        self.lines(0, usize::MAX).join("\n").trim_start().into()
    }

    fn lines(&self, width: usize, most_lines: usize) -> Vec<String> {
        let mut lines = vec![self.clock(width), style(&self.standing).bold().to_string()];
        lines.extend((!self.pace.is_empty()).then(|| self.pace.clone()));
        for (kind, is_pot) in [("island", false), ("pot", true)] {
            let nodes: Vec<_> = self.nodes.iter().filter(|node| node.is_pot == is_pot).collect();
            if nodes.len() <= most_lines {
                lines.extend(nodes.iter().enumerate().map(|(index, node)| {
                    format!("{:<LABEL_WIDTH$}{}", format!("{kind} {index}"), describe(node))
                }));
            } else {
                lines.extend(self.strips(kind, &nodes, width));
            }
        }
        if let Some((totals, latest)) = &self.traffic {
            lines.push(totals.clone());
            lines.push(style(format!("{:<LABEL_WIDTH$}{latest}", "latest")).dim().to_string());
        }
        lines
    }

    fn clock(&self, width: usize) -> String {
        let Some(end) = self.end else { return format!("{} so far", duration(self.seconds)) };
        let text =
            format!(" {} so far, {} left", duration(self.seconds), duration(end - self.seconds));
        let room = width.saturating_sub(34).min(80);
        let done = ((self.seconds / end * room as f64) as usize).min(room);
        format!("{}{}{text}", style("━".repeat(done)).cyan(), style("─".repeat(room - done)).dim())
    }

    /// A bar for each node: the taller, the nearer it is to the best.
    fn strips(&self, kind: &str, nodes: &[&NodeView], width: usize) -> Vec<String> {
        let behind = |&(cost, _): &(u64, _)| u128::from(cost.saturating_sub(self.cost));
        let bests = || nodes.iter().filter_map(|node| node.best.as_ref());
        let furthest = bests().map(behind).max().unwrap_or(0).max(1);
        let bar = |node: &&NodeView| match node.best.as_ref().map(behind) {
            None => style('·').dim().to_string(),
            Some(0) => style('█').green().to_string(),
            Some(behind) => {
                ['▆', '▅', '▄', '▃', '▂', '▁'][((6 * behind - 1) / furthest) as usize].to_string()
            }
        };
        let diversity = nodes.iter().map(|node| node.diversity).sum::<f64>() / nodes.len() as f64;
        let values = || bests().map(|(_, value)| value);
        let range = values()
            .min()
            .zip(values().max())
            .map_or("waiting".into(), |(low, high)| format!("{low} to {high}"));
        let leaders = bests().filter(|best| behind(best) == 0).count();
        let heading = format!(
            "{:<LABEL_WIDTH$}{range}, {leaders} at the best, diversity {diversity:.3}",
            format!("{} {kind}s", nodes.len())
        );
        let strips = nodes.chunks(width - LABEL_WIDTH).take(MOST_STRIPS).map(|chunk| {
            format!("{:LABEL_WIDTH$}{}", "", chunk.iter().map(bar).collect::<String>())
        });
        std::iter::once(heading).chain(strips).collect()
    }
}

fn describe(node: &NodeView) -> String {
    node.best.as_ref().map_or("waiting".into(), |(_, value)| {
        let NodeView { diversity, task, arrived, kept, .. } = node;
        let migrants = (*arrived > 0).then(|| format!(", kept {kept} of {arrived} migrants"));
        format!("{value}, diversity {diversity:.3}{}, {task}", migrants.unwrap_or_default())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_panel_fits_any_terminal() {
        for (islands, width) in [2, 64, 1000]
            .into_iter()
            .flat_map(|islands| [30, 80, 160].map(|width| (islands, width)))
        {
            let node = |index: usize| NodeView {
                is_pot: index >= islands,
                best: (index != 1).then(|| (500 + index as u64, (500 + index).into())),
                diversity: 0.1,
                task: "multispin".into(),
                arrived: 9,
                kept: 2,
            };
            let nodes = (0..islands + islands / 3).map(node).collect();
            let text = Panel {
                seconds: 4000.0,
                end: Some(43_200.0),
                standing: "best 500".into(),
                pace: "9M evaluations/s".into(),
                cost: 500,
                nodes,
                traffic: Some(("9 migrants".into(), "size 500".into())),
            }
            .draw(width);
            assert!(
                text.lines().count() <= 13
                    && text.contains("9 migrants")
                    && text.lines().all(|line| console::measure_text_width(line) < width),
                "{text}"
            );
        }
    }
}
