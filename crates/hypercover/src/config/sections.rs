//! The settings that the engine does not declare, and the list of all tables.

use std::path::PathBuf;
use std::time::Duration;

use hypercover_auto::AutoSettings;
use hypercover_engine::migration::{MigrationSettings, TopologySettings};
use hypercover_engine::settings;
use hypercover_engine::settings::{Section, Setting};
use hypercover_formats::solution::SolutionFormat;
use hypercover_formats::{Condition, Encoding, Format, Weighing};
use hypercover_graph::keywords;
use hypercover_paper::{BaselineSettings, ClimbSettings, GaSettings, HpgaSettings};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::gap::Gap;
use super::number::{HowMany, Number};
use super::span::Span;
use crate::{Algorithm, Problem};

settings! {
    /// Flags win over this file, and this file over the defaults. Paths are relative to its folder.
    pub struct RunSettings {
        /// The graph's file, unless the command names one.
        /// For example `"conflicts.csv"`.
        graph: Option<PathBuf> = None;
        /// cover, independent-set or clique. Unset, it is what the input states or implies, and for a
        /// plain graph a cover.
        /// For example `"clique"`.
        problem: Option<Problem> = None;
        /// auto, hpga-hc, hpga, island-ga, bddga, mutation-ea, recombination-ga, hill-climb, obig,
        /// greedy, matching, local-ratio-triangles, local-ratio-cycles, penalty-ga, repair-ga,
        /// random-key-ga, och, grasp, pdi, hopfield or gmca.
        algorithm: Algorithm = Algorithm::Auto;
        /// When to stop, from process start: seconds, or a text such as "90s" or "12h".
        /// Unset, it is 10 s unless epochs or a stall end the run.
        /// For example `"10s"`.
        time_limit: Option<Span> = None;
        /// A counted budget for the whole run, which makes it reproducible. In an epoch each island
        /// works for 10 to 20 ms.
        /// For example `1000`.
        epochs: Option<u64> = None, 1, 1e15;
        /// Stop once the solution is this good: a size, or with weights a weight.
        /// For example `59`.
        target: Option<Number> = None;
        /// Stop once the solution and the bound are this close: a size or a weight, or a share of
        /// the solution's, such as "0.5%".
        /// For example `"0.5%"`.
        gap: Option<Gap> = None;
        /// Stop once the islands have found no better solution for this long.
        /// For example `"30m"`.
        stall: Option<Span> = None;
        /// How many optimal solutions to list: a number, or "all". With a target, those that reach
        /// it are listed.
        /// For example `"all"`.
        solutions: Option<HowMany> = None;
        /// How many good solutions to find that are far apart.
        /// For example `10`.
        diverse: Option<usize> = None, 1, 1000;
        /// How much worse than the best those solutions may be: a size or a weight. With it, only
        /// sets and cliques that cannot be extended are listed, and covers that cannot be shrunk.
        /// For example `2`.
        within: Option<Number> = None;
        /// Whether to count the optimal solutions, and to find the vertices that are in all of them
        /// and in none.
        count: bool = false;
        /// The worker threads of each process. Unset, the cores that it may use.
        /// For example `8`.
        threads: Option<usize> = None, 1, 4096;
        /// The islands. Unset, one a thread, 8 with epochs, and 1 for bddga and the one-pass
        /// heuristics.
        /// For example `8`.
        islands: Option<usize> = None, 1, 65_536;
        /// The source of all randomness. Unset, it is drawn and reported.
        /// For example `1`.
        seed: Option<u64> = None;
        /// Whether each worker stays on one core, which no other pinned run on the machine has.
        pin: bool = false;
        /// A solution to start from. The result is never worse.
        /// For example `"start.txt"`.
        initial: Option<PathBuf> = None;
        /// A list of vertices that the solution must hold.
        /// For example `"include.txt"`.
        include: Option<PathBuf> = None;
        /// A list of vertices that the solution must not hold.
        /// For example `"exclude.txt"`.
        exclude: Option<PathBuf> = None;
        /// Where the solution goes; "-" is standard output.
        /// For example `"solution.txt"`.
        output: Option<PathBuf> = None;
        /// list (a vertex a line), kamis (0 or 1 for each vertex), pace (s vc) or dimacs (s cqu).
        output_format: SolutionFormat = SolutionFormat::List;
        /// Whether the summary is printed as JSON, with the names of the solution's vertices.
        json_solution: bool = false;
        /// Where a certificate goes: the problem in STEM.opb, and in STEM.pbp a proof of the bound
        /// that VeriPB checks. The search leaves it a quarter of the time limit.
        /// For example `"proof"`.
        certificate: Option<PathBuf> = None;
        /// Where checkpoints go.
        /// For example `"run.checkpoint"`.
        checkpoint: Option<PathBuf> = None;
        /// The time between two checkpoints.
        checkpoint_every: Span = Span(Duration::from_secs(60));
        /// Whether to go on from the checkpoint, if there is one yet.
        resume: bool = false;
        /// The time for all graphs of a batch together. Other commands ignore it.
        /// For example `"8h"`.
        total_time: Option<Span> = None;
        /// A file that records events of every kind. Past a first burst, frequent ones are sampled.
        /// For example `"run.log"`.
        log_file: Option<PathBuf> = None;
        /// text, or json with one object a line. A log file that ends in .json or .jsonl is JSON.
        log_format: LogFormat = LogFormat::Text;
        /// Whether every event is logged, however large the log gets.
        log_all: bool = false;
        /// text or json, for standard error. Unset, it follows log_format, except on a terminal
        /// beside a log file.
        /// For example `"text"`.
        console_format: Option<LogFormat> = None;
    }
}

impl RunSettings {
    /// The time limit, or its default unless epochs or a stall end the run. A target or a gap may
    /// never be reached.
    pub fn effective_time_limit(&self) -> Option<Duration> {
        let is_endless = self.epochs.is_none() && self.stall.is_none();
        self.time_limit.map(|limit| limit.0).or(is_endless.then_some(Duration::from_secs(10)))
    }

    /// Whether the result is a list of solutions.
    pub fn lists(&self) -> bool {
        self.solutions.is_some() || self.diverse.is_some()
    }

    /// Whether the optimum must be proven even after the target is met: to count, or to list all
    /// solutions with the best first.
    pub fn needs_proof(&self) -> bool {
        self.count || self.solutions == Some(HowMany::ALL)
    }

    /// Whether solutions are listed or counted.
    pub fn goes_on_after_search(&self) -> bool {
        self.lists() || self.count
    }

    /// For a run without weights.
    pub fn check_target_is_size(&self) -> Result<(), String> {
        match &self.target {
            Some(Number(target)) if target.to_string().parse::<usize>().is_err() => {
                Err(format!("`target` is {target}, but without weights it is a number of vertices"))
            }
            _ => Ok(()),
        }
    }
}

settings! {
    /// How the graph file is read. What is unset is detected.
    pub struct InputSettings {
        /// dimacs, dimacs-binary, pace, metis, edge-list, csv, tsv, bipartite, relatedness,
        /// adjacency-list, adjacency-matrix, edge-index, sif, matrix-market, bench, graphml, gml,
        /// gexf, pajek, dot, node-link, graph6 or sparse6. For groups: groups, sets,
        /// memberships, bids, cats, hmetis or mps.
        /// For example `"metis"`.
        format: Option<Format> = None;
        /// The text's encoding, by its WHATWG label, unless it is UTF-8 or has a byte order mark.
        /// For example `"windows-1252"`.
        encoding: Option<Encoding> = None;
        /// The columns of a table that hold an edge's ends, or a choice and its items, by name or by
        /// number from 1. 3- is the third and all after it.
        /// For example `"source,target"`.
        columns: Option<Columns> = None;
        /// Whether the first row of a table or an edge list is a header.
        /// For example `true`.
        header: Option<bool> = None;
        /// What parts a table's fields: one character, tab or space.
        /// For example `";"`.
        separator: Option<Separator> = None;
        /// What parts the items within one field of a table of sets.
        /// For example `"+"`.
        item_separator: Option<Separator> = None;
        /// The word that stands for nothing in a table. If it is empty, every word is a name.
        /// For example `"NA"`.
        missing: Option<String> = None;
        /// What a row of a table or an entry of a matrix must meet to be an edge: one test, or a list
        /// of tests that must all hold. A test may be on `abs(COLUMN)`.
        /// For example `"Kinship>0.0884"`.
        r#where: Option<Conditions> = None;
        /// The attribute that names a vertex, in formats that have attributes.
        /// For example `"label"`.
        name_attribute: Option<String> = None;
        /// A PLINK .fam or .psam file, whose people are vertices of a relatedness table too.
        /// For example `"study.fam"`.
        samples: Option<PathBuf> = None;
        /// A list of the vertices, also those without edges. Others are dropped with their edges.
        /// For example `"items.txt"`.
        vertices: Option<PathBuf> = None;
        /// force: a looped vertex is in every cover and in no independent set. ignore: loops are
        /// dropped.
        self_loops: SelfLoops = SelfLoops::Force;
        /// Whether a file may hold fewer edges than its header declares.
        allow_missing_edges: bool = false;
        /// true demands vertex weights in the graph's file, and false ignores them. Unset, they count
        /// if they are there.
        /// For example `false`.
        weighted: Option<bool> = None;
        /// A table of names and weights, to use instead.
        /// For example `"weights.csv"`.
        weight_file: Option<PathBuf> = None;
        /// Its two columns, by name or by number from 1.
        /// For example `"name,weight"`.
        weight_columns: Option<Columns> = None;
        /// The vertex attribute, or the table's column, that holds the weights, if that is not
        /// weight. Setting it makes them count.
        /// For example `"priority"`.
        weight_attribute: Option<String> = None;
        /// The weight of vertices without a readable one. Unset, those are an error, and so is a
        /// weight for an unknown name.
        /// For example `1`.
        default_weight: Option<Number> = None;
    }
}

impl InputSettings {
    /// What becomes of the weights in the graph's file.
    pub fn weighing(&self) -> Weighing {
        match self.weighted {
            _ if self.weight_file.is_some() || self.weight_attribute.is_some() => {
                Weighing::Required
            }
            Some(true) => Weighing::Required,
            Some(false) => Weighing::Ignored,
            None => Weighing::IfPresent,
        }
    }
}

keywords! {
    /// How events are written.
    pub enum LogFormat {
        /// A line to read.
        Text = "text",
        /// An object a line.
        Json = "json",
    }
}

keywords! {
    /// What a self-loop means.
    pub enum SelfLoops {
        /// Its vertex is in every cover.
        Force = "force",
        /// Nothing.
        Ignore = "ignore",
    }
}

/// Column names or numbers, written with commas between them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Columns(pub Vec<String>);

impl TryFrom<String> for Columns {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let columns = Vec::from_iter(text.split(',').map(|column| column.trim().to_owned()));
        let is_new =
            |(at, column): (usize, &String)| !column.is_empty() && !columns[..at].contains(column);
        let are_different = columns.iter().enumerate().all(is_new);
        are_different
            .then_some(Self(columns))
            .ok_or("expected different columns, as in `source,target` or `2,3`")
    }
}

impl From<Columns> for String {
    fn from(columns: Columns) -> Self {
        columns.0.join(",")
    }
}

/// Tests that must all hold. A single one is written without a list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Texts", into = "Texts")]
pub struct Conditions(pub Vec<Condition>);

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a test such as 'Kinship>0.0884', or a list of tests")]
enum Texts {
    One(String),
    Many(Vec<String>),
}

impl TryFrom<Texts> for Conditions {
    type Error = String;

    fn try_from(texts: Texts) -> Result<Self, String> {
        match texts {
            Texts::One(text) => Ok(Self(vec![text.parse()?])),
            Texts::Many(texts) => {
                texts.iter().map(|it| it.parse()).collect::<Result<_, _>>().map(Self)
            }
        }
    }
}

impl From<Conditions> for Texts {
    fn from(conditions: Conditions) -> Self {
        match &conditions.0[..] {
            [only] => Self::One(only.to_string()),
            all => Self::Many(all.iter().map(Condition::to_string).collect()),
        }
    }
}

/// The byte between two fields.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Separator(pub u8);

impl TryFrom<String> for Separator {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match text.as_bytes() {
            b"tab" | b"\\t" => Ok(Self(b'\t')),
            b"space" => Ok(Self(b' ')),
            &[byte] if !b"\"\r\n".contains(&byte) => Ok(Self(byte)),
            _ => Err("expected one character, `tab` or `space`"),
        }
    }
}

impl From<Separator> for String {
    fn from(separator: Separator) -> Self {
        char::from(separator.0).into()
    }
}

/// A table's name, meaning and settings. The name of the top level is empty.
pub(super) type Table = (&'static str, &'static [&'static str], &'static [Setting]);

macro_rules! tables {
    ($($name:ident: $section:ty,)+) => {
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        pub(crate) struct Tables { $(pub $name: $section,)+ }

        impl Tables {
            /// Changes the setting `key` of `table`, if there is such a table.
            pub(super) fn set(
                &mut self,
                table: &str,
                key: &str,
                value: &Value,
            ) -> Option<serde_json::Result<()>> {
                $(if table == stringify!($name) {
                    return Some(self.$name.set(key, value));
                })+
                None
            }
        }

        pub(super) const TABLES: &[Table] = &[
            ("", RunSettings::MEANING, RunSettings::SETTINGS),
            $((stringify!($name), <$section>::MEANING, <$section>::SETTINGS),)+
        ];
    };
}

tables! {
    input: InputSettings,
    auto: AutoSettings,
    topology: TopologySettings,
    migration: MigrationSettings,
    ga: GaSettings,
    hpga: HpgaSettings,
    climb: ClimbSettings,
    baseline: BaselineSettings,
}
