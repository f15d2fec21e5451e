//! Writes listed solutions as they come, a line each.

use std::fs::OpenOptions;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use hypercover::Graph;
use hypercover_graph::{Names, Vertex, printable};
use hypercover_io::atomic::{self, Replacement};

use crate::streams;

/// Refuses a graph whose solutions could not be told apart on their lines.
pub fn ensure_listable(graph: &Graph) -> Result<()> {
    if let Names::Texts(names) = &graph.instance().names
        && let Some(name) = names.iter().find(|name| name.contains('\t'))
    {
        bail!(
            "the vertex `{}` has a tab in its name, and tabs part the names in a list of solutions",
            printable(name)
        );
    }
    Ok(())
}

/// Writes the names of `solution` with tabs between them.
pub fn write_line(out: &mut impl Write, graph: &Graph, solution: &[usize]) -> io::Result<()> {
    for (place, &v) in solution.iter().enumerate() {
        out.write_all(if place > 0 { b"\t" } else { b"" })?;
        out.write_all(graph.instance().names.of(v as Vertex).as_bytes())?;
    }
    out.write_all(b"\n")
}

/// A list on its way to a stream, or to a file that it replaces at the end.
pub struct List<'a> {
    graph: &'a Graph,
    path: &'a Path,
    /// From the first solution on.
    out: Option<io::Result<Out>>,
}

struct Out {
    writer: BufWriter<Box<dyn Write>>,
    replacement: Option<Replacement>,
}

impl<'a> List<'a> {
    pub fn new(graph: &'a Graph, path: &'a Path) -> Self {
        Self { graph, path, out: None }
    }

    /// Tells whether more can be written.
    pub fn add(&mut self, solution: &[usize]) -> bool {
        let out = self.out.get_or_insert_with(|| open(self.path));
        if let Ok(Out { writer, .. }) = out
            && let Err(error) = write_line(writer, self.graph, solution)
        {
            *out = Err(error);
        }
        out.is_ok()
    }

    /// Gives `None` if it has had no solution. A reader that has seen enough is no failure.
    pub fn finish(self) -> Option<Result<()>> {
        let close = |Out { mut writer, replacement }| {
            writer.flush()?;
            replacement.map_or(Ok(()), Replacement::commit)
        };
        Some(match self.out?.and_then(close) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            closed => closed.with_context(|| format!("cannot write {}", self.path.display())),
        })
    }
}

fn open(path: &Path) -> io::Result<Out> {
    let (writer, replacement): (Box<dyn Write>, _) = if streams::is_standard(path) {
        (Box::new(io::stdout()), None)
    } else if atomic::is_stream(path) {
        (Box::new(OpenOptions::new().append(true).open(path)?), None)
    } else {
        let replacement = Replacement::of(path)?;
        (Box::new(replacement.file().try_clone()?), Some(replacement))
    };
    Ok(Out { writer: BufWriter::new(writer), replacement })
}
