//! Writes random models in many layouts, and adds, moves and pads columns. Each file must be read as its
//! model or be refused.

use std::collections::BTreeSet;

use hypercover_formats::{Format, Loaded, ReadOptions};
use hypercover_graph::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use crate::read_with;

const TREES: &str = "ash birch cedar elm fir hazel larch oak pine rowan spruce teak walnut yew";
const PLACES: &str = "dock gate mill pier quay yard barn well forge";

struct Model {
    names: Vec<String>,
    prices: Vec<String>,
    /// All items, and those of each choice.
    all: Vec<String>,
    items: Vec<Vec<String>>,
}

/// A header, and the rows below it.
struct Table {
    format: Option<Format>,
    rows: Vec<Vec<String>>,
    has_prices: bool,
}

type Clashes = BTreeSet<[String; 2]>;

fn texts(words: &str) -> Vec<String> {
    words.split(' ').map(String::from).collect()
}

fn pick<'a>(words: &'a str, rng: &mut Rng) -> &'a str {
    Vec::from_iter(words.split(' ')).choose(rng).unwrap()
}

impl Model {
    fn random(rng: &mut Rng) -> Self {
        let mut naming = |count: usize, words: &str, stem: &str| match rng.random_range(0..3) {
            0 => texts(words)[..count].to_vec(),
            1 => (0..count).map(|at| format!("{stem}{at}")).collect(),
            _ => (1..=count).map(|at| at.to_string()).collect(),
        };
        let (names, all) = (naming(14, TREES, "b"), naming(9, PLACES, "lot"));
        let names = names[..rng.random_range(8..=14)].to_vec();
        let cents = pick(" .5", rng);
        let prices =
            names.iter().map(|_| format!("{}{cents}", rng.random_range(10..100))).collect();
        let mut bundle = |count: usize| all.sample(rng, count).cloned().collect();
        let items = (0..names.len()).map(|at| bundle(1 + (at + 1) % 3)).collect();
        Self { names, prices, all, items }
    }

    fn clashes(&self) -> Clashes {
        let choices = || self.names.iter().zip(&self.items);
        let pairs = choices().flat_map(|one| choices().map(move |other| (one, other)));
        let clash = pairs
            .filter(|(one, other)| one.0 < other.0 && one.1.iter().any(|it| other.1.contains(it)));
        clash.map(|(one, other)| [one.0.clone(), other.0.clone()]).collect()
    }

    fn table(&self, rng: &mut Rng) -> Table {
        let (name, item) =
            (pick("bid choice name offer", rng), pick("lot item resource plot", rng));
        let series = |count: usize| String::from_iter((1..=count).map(|at| format!(" {item}{at}")));
        let choices = |rest: &dyn Fn(&[String]) -> Vec<String>| {
            let row = |at: usize| {
                [vec![self.names[at].clone(), self.prices[at].clone()], rest(&self.items[at])]
                    .concat()
            };
            Vec::from_iter((0..self.names.len()).map(row))
        };
        let (format, header, rows) = match rng.random_range(0..7) {
            0 => {
                (Some(Format::Sets), format!("{name} price{}", series(3)), choices(&<[_]>::to_vec))
            }
            1 => {
                let marks = [
                    ["", ";", ""],
                    ["", "|", ""],
                    ["", " ", ""],
                    ["", ", ", ""],
                    ["['", "', '", "']"],
                    ["(", ", ", ",)"],
                ];
                let [open, mark, close] = marks.choose(rng).unwrap();
                let rows = choices(&|items| vec![format!("{open}{}{close}", items.join(mark))]);
                (Some(Format::Sets), format!("{name} price {item}s"), rows)
            }
            2 => {
                let bits = |items: &[String]| {
                    self.all.iter().map(|it| u8::from(items.contains(it)).to_string()).collect()
                };
                (Some(Format::Sets), format!("{name} price {}", self.all.join(" ")), choices(&bits))
            }
            3 => {
                let split = |row: Vec<String>| {
                    Vec::from_iter(
                        row[2..].iter().map(|it| vec![row[0].clone(), it.clone(), row[1].clone()]),
                    )
                };
                let rows = choices(&<[_]>::to_vec).into_iter().flat_map(split).collect();
                (Some(Format::Memberships), format!("{name} {item} price"), rows)
            }
            4 => {
                let members = |item| {
                    Vec::from_iter(
                        self.names
                            .iter()
                            .zip(&self.items)
                            .filter(|it| it.1.contains(item))
                            .map(|it| it.0.clone()),
                    )
                };
                let rows =
                    Vec::from_iter(self.all.iter().map(members).filter(|row| !row.is_empty()));
                (
                    Some(Format::Groups),
                    series(rows.iter().map(Vec::len).max().unwrap()).replace(item, "member"),
                    rows,
                )
            }
            _ => {
                let header =
                    pick("source,target from,to node1,node2 gene_a,gene_b u,v who,whom", rng)
                        .replace(',', " ");
                (None, header, self.clashes().into_iter().map(Vec::from).collect())
            }
        };
        let has_prices = format.is_some_and(|it| it != Format::Groups);
        Table { format, rows: [vec![texts(header.trim())], rows].concat(), has_prices }
    }
}

impl Table {
    fn pad(&mut self, rng: &mut Rng) {
        let (width, filler) = (self.rows[0].len(), pick(" NA nan None - NULL", rng));
        self.rows.iter_mut().for_each(|row| row.resize(width, filler.into()));
        // Numbers in a column with gaps go through floats.
        for at in (0..width).filter(|_| filler.is_empty()) {
            let has_gaps = self.rows.iter().any(|row| row[at].is_empty());
            let numbers =
                self.rows.iter_mut().filter(|row| has_gaps && row[at].parse::<u32>().is_ok());
            numbers.for_each(|row| row[at] += ".0");
        }
    }

    /// Row labels stay in front. So do the choices, if no heading says that they are those.
    fn fixed(&self) -> usize {
        self.rows[0]
            .iter()
            .rposition(|it| it.is_empty() || it == "offer")
            .map_or(0, |last| last + 1)
    }

    fn add_column(&mut self, rng: &mut Rng) {
        let kind = rng.random_range(0..7);
        let place = if kind == 0 { 0 } else { rng.random_range(self.fixed()..=self.rows[0].len()) };
        let heading = ["", "bidder", "currency", "date", "round", "remark", "score"][kind];
        let is_new = !self.rows[0].contains(&heading.into());
        for (at, row) in self.rows.iter_mut().enumerate().filter(|_| is_new) {
            let cell = match kind {
                _ if at == 0 => heading.into(),
                0 => (at - 1).to_string(),
                1 => format!("firm{}", rng.random_range(0..4)),
                2 => "EUR".into(),
                3 => format!("2024-03-{}", rng.random_range(10..20)),
                4 => rng.random_range(1..6).to_string(),
                5 => format!("see note {at}"),
                _ => format!("0.{}", rng.random_range(1..999)),
            };
            row.insert(place, cell);
        }
    }

    fn move_column(&mut self, rng: &mut Rng) {
        let mut order = Vec::from_iter(0..self.rows[0].len());
        order[self.fixed()..].shuffle(rng);
        self.rows
            .iter_mut()
            .for_each(|row| *row = order.iter().map(|&at| row[at].clone()).collect());
    }

    fn text(&self, rng: &mut Rng) -> String {
        let separator = pick(", ; \t", rng);
        let cell = |cell: &String| {
            if cell.contains(separator) { format!("\"{cell}\"") } else { cell.clone() }
        };
        self.rows
            .iter()
            .map(|row| Vec::from_iter(row.iter().map(cell)).join(separator) + "\n")
            .collect()
    }
}

fn is_model(loaded: &Loaded, model: &Model, has_prices: bool) -> bool {
    let (instance, names) = (&loaded.instance, &loaded.instance.names);
    let name_both =
        |(u, v)| if names.of(u) < names.of(v) { [u, v] } else { [v, u] }.map(|it| names.of(it));
    let clashes: Clashes = instance.expanded().unwrap().edges().map(name_both).collect();
    let prices = instance
        .weights
        .iter()
        .flatten()
        .zip(0..)
        .map(|(price, v)| (names.of(v), price.to_string()));
    let asked =
        model.names.iter().cloned().zip(model.prices.iter().cloned()).filter(|_| has_prices);
    let are_names = instance.graph.vertices().all(|v| model.names.contains(&names.of(v)));
    clashes == model.clashes() && are_names && instance.loops.is_empty() && prices.eq(asked)
}

#[test]
fn every_layout_of_a_model_is_read_as_that_model_or_refused() {
    let (mut misread, mut tallies) = (Vec::new(), [[0; 2]; 2]);
    for seed in 0..4000 {
        let rng = &mut Rng::seed_from_u64(seed);
        let model = Model::random(rng);
        let (mut table, is_changed) = (model.table(rng), seed % 3 > 0);
        if is_changed || rng.random() {
            table.pad(rng);
        }
        for _ in (0..rng.random_range(1..3)).filter(|_| is_changed) {
            if rng.random() { table.add_column(rng) } else { table.move_column(rng) }
        }
        // Without its format, a table of sets is a trap for the reader of edges.
        let format = table.format.filter(|_| seed % 5 > 0);
        let (text, options) = (table.text(rng), ReadOptions { format, ..Default::default() });
        let read = read_with("file", &text, &options);
        tallies[usize::from(is_changed)][usize::from(read.is_ok())] +=
            u32::from(format == table.format);
        let wrong = read.ok().filter(|loaded| !is_model(loaded, &model, table.has_prices));
        misread.extend(wrong.map(|loaded| format!("seed {seed}: {}\n{text}", loaded.reading)));
    }
    assert!(
        misread.is_empty(),
        "{} were misread:\n{}",
        misread.len(),
        misread[..misread.len().min(20)].join("\n")
    );
    let [[refused, read], [changed_refused, changed_read]] = tallies;
    assert!(read > 9 * refused && changed_read > changed_refused, "{tallies:?}");
}
