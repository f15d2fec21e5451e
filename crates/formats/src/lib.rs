//! Reads and writes graph and solution files.
//!
//! A file is loaded whole, unpacked, decoded, recognised by its content and parsed. Whatever a
//! reader had to decide on the way comes back as a note, so that nothing is guessed silently.

pub mod atomic;
mod compression;
mod detect;
mod dimacs;
mod dimacs_binary;
mod edge_list;
mod error;
mod fields;
mod gml;
mod graph6;
mod graphml;
mod layout;
mod matrix_market;
mod metis;
mod named;
mod netlist;
mod register;
mod scan;
pub mod solution;
mod source;
mod table;
mod write;

use std::path::Path;

pub use error::ReadError;
pub(crate) use error::{Fault, quoted};
pub use source::Source;
pub use write::{Written, write};

use hypercover_graph::{Instance, keywords};

keywords! {
    /// A graph file format.
    pub enum Format {
        /// `p edge` and `e u v` lines.
        Dimacs = "dimacs",
        /// A DIMACS preamble and the bits of the lower triangle.
        DimacsBinary = "dimacs-binary",
        /// `p td` and bare `u v` lines.
        Pace = "pace",
        /// A line of neighbours for each vertex.
        Metis = "metis",
        /// Two names a line, apart by white space.
        EdgeList = "edge-list",
        /// A table with commas, semicolons or bars.
        Csv = "csv",
        /// A table with tabs.
        Tsv = "tsv",
        /// A sparse matrix in coordinate form.
        MatrixMarket = "matrix-market",
        /// An ISCAS netlist; read only.
        Bench = "bench",
        /// GraphML.
        Graphml = "graphml",
        /// The Graph Modelling Language.
        Gml = "gml",
        /// nauty's format for dense graphs.
        Graph6 = "graph6",
        /// nauty's format for sparse graphs.
        Sparse6 = "sparse6",
    }
}

impl Format {
    /// The format that the extension of `path` suggests, looking through that of an archive.
    pub fn of_path(path: &Path) -> Option<Self> {
        let packed = compression::Compression::of_path(path).is_some();
        let path = if packed { Path::new(path.file_stem()?) } else { path };
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "clq" | "col" | "mis" | "dimacs" => Self::Dimacs,
            "b" => Self::DimacsBinary,
            "gr" => Self::Pace,
            "graph" | "metis" => Self::Metis,
            "txt" | "edges" | "edgelist" | "el" => Self::EdgeList,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "mtx" | "mm" => Self::MatrixMarket,
            "bench" => Self::Bench,
            "graphml" | "xml" => Self::Graphml,
            "gml" => Self::Gml,
            "g6" => Self::Graph6,
            "s6" => Self::Sparse6,
            _ => return None,
        })
    }
}

/// The user's answers to what a file leaves open.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The format, instead of detecting it.
    pub format: Option<Format>,
    /// The two columns of a table that hold an edge's ends, by name or by number from 1.
    pub columns: Option<[String; 2]>,
    /// Whether the first row of a table or an edge list is no edge.
    pub header: Option<bool>,
    /// What parts the fields of a table; a space stands for any white space.
    pub separator: Option<u8>,
    /// Drop self-loops.
    pub ignore_loops: bool,
    /// Accept fewer edges than the header declares.
    pub allow_missing_edges: bool,
}

/// A graph that has been read.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// The graph.
    pub instance: Instance,
    /// The format it was read as.
    pub format: Format,
    /// What was assumed or ignored; the user should see these.
    pub notes: Vec<String>,
}

/// Reads the graph at `path`, or from standard input for `-`.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Loaded, ReadError> {
    parse(Source::open(path)?, options)
}

/// Reads the graph in `source`.
pub fn parse(source: Source, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let is_binary = options.format.map_or_else(
        || dimacs_binary::fits(source.bytes()),
        |format| format == Format::DimacsBinary,
    );
    let source = if is_binary { source } else { source.into_utf8()? };
    let mut reader = Reader { options, notes: Vec::new() };
    let parsed = if is_binary {
        dimacs_binary::parse(source.bytes(), &mut reader)
            .map(|instance| (instance, Format::DimacsBinary))
    } else {
        reader.parse_text(source.text(), Format::of_path(source.path()))
    };
    let (mut instance, format) = parsed.map_err(|fault| source.locate(fault))?;
    if source.was_legacy() && matches!(instance.names, hypercover_graph::Names::Texts(_)) {
        reader.note("the text is not UTF-8, so it was read as Windows-1252");
    }
    if options.ignore_loops {
        instance.loops.clear();
    }
    Ok(Loaded { instance, format, notes: reader.notes })
}

/// What every parser is handed.
struct Reader<'a> {
    options: &'a ReadOptions,
    notes: Vec<String>,
}

impl Reader<'_> {
    fn parse_text(
        &mut self,
        text: &str,
        hint: Option<Format>,
    ) -> Result<(Instance, Format), Fault> {
        if text.trim_start().is_empty() {
            return Err("the file is empty".into());
        }
        let format = match self.options.format {
            Some(format) => format,
            None => detect::format(text, hint, self)?,
        };
        let instance = match format {
            Format::Dimacs | Format::Pace => dimacs::parse(text, self),
            Format::DimacsBinary => dimacs_binary::parse(text.as_bytes(), self),
            Format::Metis => metis::parse(text, self),
            Format::EdgeList => edge_list::parse(text, self),
            Format::Csv | Format::Tsv => {
                table::parse(text, fields::separator(text, format, self.options), self)
            }
            Format::MatrixMarket => matrix_market::parse(text, self),
            Format::Bench => netlist::parse(text, self),
            Format::Graphml => graphml::parse(text, self),
            Format::Gml => gml::parse(text, self),
            Format::Graph6 | Format::Sparse6 => graph6::parse(text),
        };
        Ok((instance?, format))
    }

    fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    fn note_weights(&mut self) {
        self.note("vertex weights are ignored: every vertex counts 1");
    }

    /// Holds the edges `found` against those that `header` declares.
    fn count_edges(&mut self, header: &str, declared: u64, found: u64) -> Result<(), Fault> {
        let counts = format!("{declared} edges declared and {found} found");
        if found == declared {
        } else if 2 * found == declared {
            self.note(format!("{counts}: the header was taken to count both directions"));
        } else if found > declared || self.options.allow_missing_edges {
            self.note(format!("{counts}: all that were found are used"));
        } else {
            return Err(Fault::at(
                header,
                format!(
                    "{counts}; the file may be cut short (--allow-missing-edges reads it anyway)"
                ),
            ));
        }
        Ok(())
    }
}
