//! The `status` command: how a run stands that no terminal shows.

mod standing;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use console::Term;
use hypercover::internal::NodeView;
use hypercover::{Config, Decimal};
use hypercover_graph::{Shown, printable};

use self::standing::Node;
pub use self::standing::{Standing, State};
use crate::figures::{duration, gap};
use crate::panel::Panel;
use crate::streams;

const REFRESH: Duration = Duration::from_secs(1);
/// The width of a panel that is not on a terminal.
const PLAIN_WIDTH: usize = 120;

#[derive(Args)]
pub struct Arguments {
    /// A run's JSON log, or the config (.toml) that names one
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Show it again each second, until the run ends
    #[arg(short, long)]
    follow: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let mut log = self.file;
        if log.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml")) {
            let named = Config::read(&log)?.settings().log_file.clone();
            log = named.with_context(|| format!("{} names no log_file", log.shown()))?;
        }
        let (terminal, mut drawn) = (Term::stdout(), 0);
        loop {
            let standing = Standing::read(&log)?;
            let width = terminal.size_checked().map_or(PLAIN_WIDTH, |(_, width)| width.into());
            let text = match self.json {
                true => serde_json::to_string(&standing)?,
                false if self.follow => {
                    format!("{}\n{}", headline(&standing), panel(&standing).draw(width))
                }
                false => format!("{}\n{}", headline(&standing), panel(&standing).list()),
            };
            if terminal.is_term() && !self.json {
                terminal.clear_last_lines(std::mem::replace(&mut drawn, text.lines().count()))?;
            }
            if !self.follow || standing.state != State::Running {
                return streams::print(text + "\n");
            } else if terminal.write_line(&text).is_err() {
                return Ok(());
            }
            std::thread::sleep(REFRESH);
        }
    }
}

fn headline(standing: &Standing) -> String {
    let place = standing.host.as_ref().map_or(String::new(), |host| format!(" on {host}"));
    let last =
        standing.time.as_ref().map_or(String::new(), |time| format!(", last heard of at {time}"));
    printable(&match (standing.state, &standing.stop_reason) {
        (State::Finished, Some(reason)) => format!("finished ({reason}){place}"),
        (State::Dead, _) => format!("dead{place}{last}"),
        _ => format!("running{place}"),
    })
}

fn panel(standing: &Standing) -> Panel {
    let best = standing.best().unwrap_or_default();
    let view = |(node, is_pot): (&Node, bool)| {
        let value = node.weight.or(node.size.map(|size| size as f64));
        // The panel takes a cost, which only has to grow with the distance from the best.
        let cost = |value: f64| ((value - best).abs() / best.abs().max(1.0) * 1e15) as u64;
        NodeView {
            is_pot,
            best: value.and_then(|value| Some((cost(value), Decimal::try_from(value).ok()?))),
            diversity: node.diversity,
            task: printable(&node.task),
            arrived: node.arrived,
            kept: node.kept,
        }
    };
    let islands = standing.islands.iter().map(|node| (node, false));
    let bound = standing.limit().map(|bound| format!(", bound {bound}, gap {}", gap(best, bound)));
    let age = standing
        .seconds_since_improvement
        .map(|age| format!("; last improved {} ago", duration(age)));
    let traffic = standing.traffic.as_deref().zip(standing.migration.as_deref());
    Panel {
        seconds: standing.seconds,
        end: standing.seconds_left.map(|left| standing.seconds + left),
        standing: match standing.best() {
            Some(_) => {
                format!("best {best}{}{}", bound.unwrap_or_default(), age.unwrap_or_default())
            }
            None => "no solution yet".into(),
        },
        pace: printable(&standing.pace),
        cost: 0,
        nodes: islands.chain(standing.pots.iter().map(|node| (node, true))).map(view).collect(),
        traffic: traffic.map(|(totals, latest)| (printable(totals), printable(latest))),
    }
}
