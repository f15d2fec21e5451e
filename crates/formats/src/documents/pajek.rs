//! Pajek networks. Vertices are named by their labels if all differ, and else from 1.

use hypercover_graph::{Instance, Vertex};

use super::named::NamedGraph;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::register::ensure_room_for_names;
use crate::scan::{Words, has_data, lines};

/// What the lines under a heading hold.
#[derive(Clone, Copy)]
enum Section<'a> {
    Vertices,
    Pairs,
    Lists,
    Matrix {
        heading: &'a str,
        cells: u64,
    },
    /// A project's partition or vector, which has a `*Vertices` line of its own.
    Other,
}

struct Network<'a> {
    graph: NamedGraph<'a>,
    order: u64,
    /// In a two-mode network, the vertices of the first mode.
    first_mode: Option<u64>,
    section: Section<'a>,
}

/// The text from the first heading on. A title may stand above that.
pub(crate) fn from_heading(text: &str) -> Option<&str> {
    const MOST_TITLES: usize = 3;
    let opens = |line: &&str| {
        Words(line).next().is_some_and(|word| is_heading(word, &["*network", "*vertices"]))
    };
    let first = lines(text).filter(|line| has_data(line)).take(MOST_TITLES + 1).find(opens)?;
    Some(&text[first.as_ptr().addr() - text.as_ptr().addr()..])
}

fn is_heading(word: &str, headings: &[&str]) -> bool {
    headings.iter().any(|heading| word.eq_ignore_ascii_case(heading))
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut lines = lines(from_heading(text).unwrap_or(text)).filter(|line| has_data(line));
    let is_title = |line: &&str| is_heading(Words(line).next().unwrap_or(""), &["*network"]);
    let header = lines.find(|line| !is_title(line)).ok_or("there is no `*Vertices` line")?;
    let mut network = Network::new(header, reader)?;
    for line in lines {
        if line.starts_with('*') { network.open(line, reader)? } else { network.take(line)? }
    }
    network.close()?;
    network.graph.finish(reader)
}

impl<'a> Network<'a> {
    fn new(header: &'a str, reader: &Reader) -> Result<Self, Fault> {
        let mut words = Words(header);
        if !words.next().is_some_and(|word| is_heading(word, &["*vertices"])) {
            return Err(Fault::at(
                header,
                format!("expected `*Vertices`, found {}", quoted(header)),
            ));
        }
        let order = words.number("a vertex count")?;
        let first_mode = words.number("").ok().filter(|&count| count > 0 && count < order);
        ensure_room_for_names(order).map_err(|cause| Fault::at(header, cause))?;
        let mut graph = NamedGraph::new(reader.options, Some("label"));
        for v in 1..=order {
            graph.declare(header, &v.to_string())?;
        }
        Ok(Self { graph, order, first_mode, section: Section::Vertices })
    }

    fn open(&mut self, line: &'a str, reader: &mut Reader) -> Result<(), Fault> {
        self.close()?;
        let heading = Words(line).next().unwrap_or_default().to_lowercase();
        self.graph.extras.has_directions |= heading.starts_with("*arcs");
        self.section = match (heading.as_str(), self.section) {
            ("*edges" | "*arcs", _) => Section::Pairs,
            ("*edgeslist" | "*arcslist", _) => Section::Lists,
            ("*matrix", _) => Section::Matrix { heading: line, cells: 0 },
            ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", _) => {
                reader.tell(format!("the section {} is ignored", quoted(line)));
                Section::Other
            }
            ("*vertices", Section::Other) => Section::Other,
            ("*network" | "*vertices", _) => return Err(Fault::second_graph(line)),
            _ => return Err(Fault::at(line, format!("{} is no known section", quoted(line)))),
        };
        Ok(())
    }

    fn close(&self) -> Result<(), Fault> {
        let (rows, columns) = self.matrix_shape();
        match self.section {
            Section::Matrix { heading, cells } if cells != rows * columns => Err(Fault::at(
                heading,
                format!("the matrix has {cells} values, and not {rows} by {columns}"),
            )),
            _ => Ok(()),
        }
    }

    /// With two modes, the rows are of the first and the columns of the second.
    fn matrix_shape(&self) -> (u64, u64) {
        self.first_mode.map_or((self.order, self.order), |rows| (rows, self.order - rows))
    }

    fn take(&mut self, line: &'a str) -> Result<(), Fault> {
        let (mut words, order) = (Words(line), self.order);
        match self.section {
            Section::Vertices => {
                let vertex = words.vertex(1, order)? - 1;
                if let Some(label) = label(words)? {
                    self.graph.describe(vertex, line, "label", label.replace("&#34;", "\"").into());
                }
            }
            Section::Pairs => {
                // A network of several relations may number each line, as in `2: 1 5`.
                if words.clone().next().is_some_and(|word| word.ends_with(':')) {
                    words.next();
                }
                let [u, v] = [words.vertex(1, order)? - 1, words.vertex(1, order)? - 1];
                self.graph.join_all(line, &[u], &[v])?;
                self.note_weight(words.next().and_then(|word| word.parse().ok()));
            }
            Section::Lists => {
                let u = words.vertex(1, order)? - 1;
                while !words.is_done() {
                    self.graph.join_all(line, &[u], &[words.vertex(1, order)? - 1])?;
                }
            }
            Section::Matrix { heading, mut cells } => {
                for word in words {
                    self.take_cell(word, cells)?;
                    cells += 1;
                }
                self.section = Section::Matrix { heading, cells };
            }
            Section::Other => {}
        }
        Ok(())
    }

    fn take_cell(&mut self, word: &str, index: u64) -> Result<(), Fault> {
        let (rows, columns) = self.matrix_shape();
        let unreadable = |_| Fault::at(word, format!("expected a number, found {}", quoted(word)));
        let value: f64 = word.parse().map_err(unreadable)?;
        if value != 0.0 && index < rows * columns {
            let (u, v) = (index / columns, self.order - columns + index % columns);
            self.graph.join_all(word, &[u as Vertex], &[v as Vertex])?;
            self.note_weight(Some(value));
        }
        Ok(())
    }

    /// Writers give every edge the weight 1 where the graph has none.
    fn note_weight(&mut self, weight: Option<f64>) {
        self.graph.extras.has_weights |= weight.is_some_and(|weight| weight != 1.0);
    }
}

fn label<'a>(mut words: Words<'a>) -> Result<Option<&'a str>, Fault> {
    let Some(inside) = words.0.strip_prefix('"') else { return Ok(words.next()) };
    // Some writers leave a quote inside a label as it is.
    let is_end = |&at: &usize| inside[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let end = inside.match_indices('"').map(|(at, _)| at).find(is_end);
    Ok(Some(&inside[..end.ok_or_else(|| Fault::at(inside, "a quote is never closed"))?]))
}
