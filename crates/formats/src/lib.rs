//! Reads and writes graph and solution files.
//!
//! A file is loaded whole, unpacked, decoded, recognised by its content and parsed. Whatever a
//! reader had to decide on the way comes back as a note, so that nothing is guessed silently.

pub mod atomic;
mod compression;
mod detect;
mod dimacs;
mod dimacs_binary;
mod documents;
mod error;
mod format;
mod graph6;
mod matrix_market;
mod metis;
mod reader;
mod register;
mod scan;
pub mod solution;
mod source;
mod tables;
mod weights;
mod write;

use std::path::Path;

use hypercover_graph::{Decimal, Instance};

use crate::documents::{gml, graphml, netlist};
use crate::error::Fault;
use crate::reader::Reader;
use crate::tables::{edges, fields, numbers};

pub use error::ReadError;
pub use format::Format;
pub use reader::{ReadOptions, Weighing};
pub use source::Source;
pub use write::{Written, write};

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
        parse_text(&mut reader, source.text(), Format::of_path(source.path()))
    };
    let (mut instance, format) = parsed.map_err(|fault| source.locate(fault))?;
    if source.was_legacy() && matches!(instance.names, hypercover_graph::Names::Texts(_)) {
        reader.note("the text is not UTF-8, so it was read as Windows-1252");
    }
    if options.ignore_loops {
        instance.loops.clear();
    }
    if let Some(path) = &options.weight_file {
        let table = Source::open(path)?.into_utf8()?;
        instance.weights = Some(read_weights(&table, &instance, &mut reader)?);
    } else if options.weighing == Weighing::Required && instance.weights.is_none() {
        return Err(source.locate(no_weights(format, options)));
    }
    Ok(Loaded { instance, format, notes: reader.notes })
}

fn read_weights(
    table: &Source,
    instance: &Instance,
    reader: &mut Reader,
) -> Result<Vec<Decimal>, ReadError> {
    let before = reader.notes.len();
    let weights =
        tables::weights::parse(table.text(), Format::of_path(table.path()), instance, reader);
    for note in &mut reader.notes[before..] {
        *note = format!("{}: {note}", table.path().display());
    }
    weights.map_err(|fault| table.locate(fault))
}

fn no_weights(format: Format, options: &ReadOptions) -> Fault {
    match format {
        Format::Graphml | Format::Gml => format!(
            "no vertex has the attribute {}; --weight-attribute names another",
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
    let format = match reader.options.format {
        Some(format) => format,
        None => detect::format(text, hint, reader)?,
    };
    let instance = match format {
        Format::Dimacs | Format::Pace => dimacs::parse(text, reader),
        Format::DimacsBinary => dimacs_binary::parse(text.as_bytes(), reader),
        Format::Metis => metis::parse(text, reader),
        Format::EdgeList => numbers::parse(text, reader),
        Format::Csv | Format::Tsv => {
            edges::parse(text, fields::separator(text, format, reader.options), reader)
        }
        Format::MatrixMarket => matrix_market::parse(text, reader),
        Format::Bench => netlist::parse(text, reader),
        Format::Graphml => graphml::parse(text, reader),
        Format::Gml => gml::parse(text, reader),
        Format::Graph6 | Format::Sparse6 => graph6::parse(text),
    };
    Ok((instance?, format))
}
