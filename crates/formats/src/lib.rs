//! Reads and writes graph and solution files.
//!
//! A file is loaded whole, unpacked, decoded, recognised by its content and parsed. One that could
//! be read in two ways is refused, and one sentence says how any other was read.

mod archive;
mod condition;
mod detect;
mod dimacs;
mod dimacs_binary;
mod documents;
mod entries;
mod error;
mod format;
mod graph6;
mod matrix_market;
mod metis;
mod packing;
mod programme;
mod reader;
mod register;
mod relist;
mod scan;
pub mod solution;
mod source;
mod tables;
mod unsupported;
mod values;
mod weights;
mod write;

use std::path::Path;

use hypercover_graph::{Instance, Names, Problem, Vertex, printable};

use crate::documents::{dot, gexf, gml, graphml, netlist, node_link, pajek};
use crate::error::Fault;
use crate::packing::{auctions, hmetis, mps};
use crate::reader::Reader;
use crate::relist::relist;
use crate::source::ensure_decoded;
use crate::tables::relatedness::add_samples;
use crate::tables::vertices;

pub use condition::Condition;
pub use entries::{UnclearMatrix, are_zeros_edges};
pub use error::ReadError;
pub use format::Format;
pub use packing::mps::Objective;
pub use programme::{Programme, ProgrammeFormat};
pub use reader::{ReadOptions, Statement, Weighing};
pub use source::{Encoding, Source};
pub use tables::{Role, WEIGHTS, has_ends, has_sets, roles};
pub use write::{Written, write};

/// A graph that has been read.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// The graph.
    pub instance: Instance,
    /// The format it was read as.
    pub format: Format,
    /// What the file says of its problem.
    pub statement: Statement,
    /// Warnings, which the user should see.
    pub notes: Vec<String>,
    /// A sentence that says how it was read: which columns were taken, and which rows were dropped.
    pub reading: String,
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
    let source = if is_binary { source } else { source.decode(options.encoding)? };
    let mut reader = Reader { clauses: source.clauses.clone(), ..Reader::new(options) };
    let parsed = if is_binary {
        dimacs_binary::parse(source.bytes(), &mut reader)
            .map(|instance| (instance, Format::DimacsBinary))
    } else {
        parse_text(&mut reader, source.text(), source.hint())
    };
    let (mut instance, format) = parsed.map_err(|fault| source.locate(fault))?;
    refuse_idle_options(format, options).map_err(|fault| source.locate(fault))?;
    if let (Names::Texts(names), true) = (&instance.names, source.is_damaged()) {
        ensure_decoded(source.text(), names).map_err(|fault| source.locate(fault))?;
    }
    if format.has_groups() || format == Format::Relatedness {
        reader.statement.problem.get_or_insert(Problem::IndependentSet);
    }
    reader.statement.has_only_pairs &= options.samples.is_none() && options.vertices.is_none();
    if let Some(path) = &options.samples {
        let add =
            |samples: &Source, _: &mut Reader| add_samples(samples.text(), source.text(), instance);
        instance = read_beside(path, &mut reader, add)?;
    }
    // The loops of an integer programme are its fixed variables.
    if options.ignore_loops && format != Format::Mps {
        instance.loops.clear();
    }
    if let Some(path) = &options.vertices {
        let apply = |list: &Source, reader: &mut Reader| {
            vertices::apply(list.text(), list.hint(), instance, reader)
        };
        instance = read_beside(path, &mut reader, apply)?;
    }
    // A list of groups has no place for a choice that clashes with nothing.
    let is_open = format == Format::Groups && options.vertices.is_none();
    if let Some(path) = &options.weight_file {
        instance.weights = Some(read_beside(path, &mut reader, |table, reader| {
            tables::weights::parse(table.text(), table.hint(), &mut instance, is_open, reader)
        })?);
    } else if options.weighing == Weighing::Required && instance.weights.is_none() {
        return Err(source.locate(no_weights(format, options)));
    }
    if is_open && let Names::Texts(names) = instance.names.clone() {
        let all = Vec::from_iter((0..names.len() as Vertex).map(Some));
        instance = relist(instance, names, &all, None).map_err(|fault| source.locate(fault))?;
    }
    let clauses = String::from_iter(reader.clauses.iter().map(|clause| format!("; {clause}")));
    Ok(Loaded {
        instance,
        format,
        statement: reader.statement,
        notes: reader.notes,
        reading: format!("Read as {format}{clauses}."),
    })
}

/// An option that the format has no use for would leave the user with another graph than they meant.
fn refuse_idle_options(format: Format, options: &ReadOptions) -> Result<(), Fault> {
    let has_values = format.is_edge_table()
        || matches!(
            format,
            Format::Bipartite
                | Format::Memberships
                | Format::Sets
                | Format::Bids
                | Format::Relatedness
                | Format::AdjacencyMatrix
                | Format::MatrixMarket
        );
    let need = if !options.conditions.is_empty() && !has_values {
        "--where needs a table or a matrix"
    } else if options.columns.is_some() && format.has_groups() && !format.is_table_of_sets() {
        "--columns needs a table"
    } else if options.item_separator.is_some() && !format.is_table_of_sets() {
        "--item-separator needs a table of sets, memberships, bids or groups"
    } else if options.name_attribute.is_some() && !format.has_attributes() {
        "--name-attribute needs a format whose vertices have attributes"
    } else if options.samples.is_some() && format != Format::Relatedness {
        "--samples needs a table of related people from KING or PLINK (--vertices takes any)"
    } else {
        return Ok(());
    };
    Err(format!("{need}, but this file is {format}").into())
}

/// Reads a file that goes with the graph's. Its notes and errors get its name.
fn read_beside<T>(
    path: &Path,
    reader: &mut Reader,
    parse: impl FnOnce(&Source, &mut Reader) -> Result<T, Fault>,
) -> Result<T, ReadError> {
    let source = Source::open(path)?.decode(reader.options.encoding)?;
    let (notes, clauses) = (reader.notes.len(), reader.clauses.len());
    reader.clauses.extend_from_slice(&source.clauses);
    let (parsed, name) = (parse(&source, reader), printable(&source.path().to_string_lossy()));
    reader.notes[notes..].iter_mut().for_each(|note| *note = format!("{name}: {note}"));
    reader.clauses[clauses..]
        .iter_mut()
        .for_each(|clause| *clause = format!("in {name}, {clause}"));
    parsed.map_err(|fault| source.locate(fault))
}

fn no_weights(format: Format, options: &ReadOptions) -> Fault {
    match format {
        _ if format.has_attributes() => format!(
            "no vertex has the attribute {}; --weight-attribute names another",
            error::quoted(options.weight_name())
        ),
        Format::Sets | Format::Memberships => format!(
            "no column has the heading {}; --weight-attribute names another, and --weight-file \
             takes the weights from a table",
            error::quoted(options.weight_name())
        ),
        _ => "the file holds no vertex weights; --weight-file takes them from a table".into(),
    }
    .into()
}

fn parse_text(
    reader: &mut Reader,
    text: &str,
    hint: Option<Format>,
) -> Result<(Instance, Format), Fault> {
    if text.trim_start().is_empty() {
        return Err("the file is empty".into());
    }
    // A document takes several lines for an edge.
    if !text.trim_start().starts_with(['<', '{', '[']) && hint != Some(Format::Gml) {
        scan::ensure_room_for_lines(text)?;
    }
    let format = match reader.options.format {
        Some(Format::Groups) if hint == Some(Format::Hmetis) => Format::Hmetis,
        Some(format) => format,
        None => detect::format(text, hint, reader.options)?,
    };
    let instance = match format {
        Format::Dimacs | Format::Pace => dimacs::parse(text, reader),
        Format::DimacsBinary => dimacs_binary::parse(text.as_bytes(), reader),
        Format::Metis => match metis::parse(text, reader) {
            // Any ragged rows of numbers pass for METIS at first sight.
            Err(fault) if reader.options.format.is_none() => {
                let cause = format!(
                    "these rows of numbers are in no layout that is read; as METIS, {}",
                    fault.cause
                );
                let fault =
                    if hint == Some(Format::Metis) { fault } else { Fault { cause, ..fault } };
                return tables::parse_if_certain(text, reader).ok_or(fault);
            }
            parsed => parsed,
        },
        Format::EdgeList
        | Format::Csv
        | Format::Tsv
        | Format::Bipartite
        | Format::Relatedness
        | Format::AdjacencyList
        | Format::AdjacencyMatrix
        | Format::EdgeIndex
        | Format::Groups
        | Format::Sets
        | Format::Memberships
        | Format::Bids
        | Format::Sif => return tables::parse(text, format, reader),
        Format::MatrixMarket => matrix_market::parse(text, reader),
        Format::Bench => netlist::parse(text, reader),
        Format::Graphml => graphml::parse(text, reader),
        Format::Gml => gml::parse(text, reader),
        Format::Gexf => gexf::parse(text, reader),
        Format::Pajek => pajek::parse(text, reader),
        Format::Dot => dot::parse(text, reader),
        Format::NodeLink => node_link::parse(text, reader),
        Format::Cats => auctions::parse(text, reader),
        Format::Hmetis => hmetis::parse(text, reader),
        Format::Mps => mps::parse(text, reader),
        Format::Graph6 | Format::Sparse6 => graph6::parse(text),
    };
    Ok((instance?, format))
}
