//! Reads and writes sets of vertices.

use std::io::{self, Write};
use std::path::Path;

use hypercover_graph::{BitSet, Instance, Problem, Vertex, keywords, printable};

use crate::error::{Fault, ReadError, quoted};
use crate::register::finder;
use crate::scan::ensure_room_for_lines;
use crate::source::{Encoding, Source};
use crate::tables::vertices::below_header;

const MARK: &str = "\u{feff}";

keywords! {
    /// How a solution is written.
    #[derive(Default)]
    pub enum SolutionFormat {
        /// One vertex name a line.
        #[default]
        List = "list",
        /// One line for each vertex of the graph: 1 if it is chosen, else 0.
        Kamis = "kamis",
        /// `s vc VERTICES SIZE`, then one vertex a line. For covers.
        Pace = "pace",
        /// `s cqu SIZE`, then `v NAME` lines. For cliques.
        Dimacs = "dimacs",
    }
}

impl SolutionFormat {
    /// Whether the format can hold a solution to `problem`.
    pub fn suits(self, problem: Problem) -> bool {
        match self {
            Self::List | Self::Kamis => true,
            Self::Pace => problem == Problem::Cover,
            Self::Dimacs => problem == Problem::Clique,
        }
    }
}

/// Writes a solution file.
pub fn write(
    mut out: impl Write,
    instance: &Instance,
    chosen: &BitSet,
    format: SolutionFormat,
) -> io::Result<()> {
    let prefix = match format {
        SolutionFormat::List => "",
        SolutionFormat::Pace => {
            writeln!(out, "s vc {} {}", chosen.len(), chosen.count()).map(|()| "")?
        }
        SolutionFormat::Dimacs => writeln!(out, "s cqu {}", chosen.count()).map(|()| "v ")?,
        SolutionFormat::Kamis => {
            let flag = |v| if chosen.contains(v) { b"1\n" } else { b"0\n" };
            return instance.graph.vertices().try_for_each(|v| out.write_all(flag(v)));
        }
    };
    chosen.iter().try_for_each(|v| {
        out.write_all(prefix.as_bytes())?;
        instance.names.write(&mut out, v)?;
        out.write_all(b"\n")
    })
}

/// Writes a solution as a line of a list, with tabs between its names.
pub fn write_line(
    mut out: impl Write,
    instance: &Instance,
    chosen: impl Iterator<Item = Vertex>,
) -> io::Result<()> {
    for (place, v) in chosen.enumerate() {
        out.write_all(if place > 0 { b"\t" } else { b"" })?;
        instance.names.write(&mut out, v)?;
    }
    out.write_all(b"\n")
}

/// Reads such a line, if it has only names of the `instance`.
pub fn parse_line(line: &[u8], instance: &Instance) -> Option<BitSet> {
    let (line, count) =
        (str::from_utf8(line).ok()?.strip_suffix('\n')?, instance.graph.vertex_count());
    let (find, mut chosen) = (instance.names.finder(count), BitSet::new(count));
    for name in line.split_terminator('\t') {
        chosen.insert(find(name)?);
    }
    Some(chosen)
}

/// Reads a solution in any format from `path`, or from standard input for `-`. It is not checked.
pub fn read(path: &Path, instance: &Instance, problem: Problem) -> Result<BitSet, ReadError> {
    parse(Source::open(path)?, instance, problem)
}

/// Reads a solution in any format. It is not checked.
pub fn parse(source: Source, instance: &Instance, problem: Problem) -> Result<BitSet, ReadError> {
    // What looks like a byte order mark may be the start of the first name.
    let first = source.bytes().split(|&byte| byte == b'\n').next().unwrap_or_default();
    let is_name = str::from_utf8(first)
        .is_ok_and(|it| it.starts_with(MARK) && finder(instance)(it).is_some());
    let source = match is_name {
        true => Source::new(source.path(), [MARK.as_bytes(), source.bytes()].concat())?,
        false => source,
    };
    let source = source.into_utf8()?;
    parse_text(source.text(), instance, problem).map_err(|fault| source.locate(fault))
}

/// Reads a list of vertices that the user has made. It may be a table with a header.
pub fn read_list(
    path: &Path,
    instance: &Instance,
    encoding: Encoding,
) -> Result<BitSet, ReadError> {
    let source = Source::open(path)?.decode(encoding)?;
    let text = source.text();
    let listed = parse_text(text, instance, Problem::Cover);
    let listed = listed.or_else(|fault| below_header(text, instance).unwrap_or(Err(fault)));
    listed.map_err(|fault| source.locate(fault))
}

fn parse_text(text: &str, instance: &Instance, problem: Problem) -> Result<BitSet, Fault> {
    ensure_room_for_lines(text)?;
    let count = instance.graph.vertex_count();
    let find = finder(instance);
    let vertex = |name: &str| {
        // A person is a family and an id, which PLINK parts by a tab.
        let respaced = || find(&Vec::from_iter(name.split_whitespace()).join(" "));
        let trimmed = || find(name.trim()).or_else(|| find(name.trim().trim_matches('"')));
        find(name).or_else(trimmed).or_else(respaced)
    };
    let is_remark = |line: &str| {
        let line = line.trim();
        line.is_empty() || line == "c" || line.starts_with("c ") || line.starts_with(['#', '%'])
    };
    let mut lines: Vec<_> =
        text.lines().filter(|line| !is_remark(line) || vertex(line).is_some()).collect();
    let is_header = |line: &&str| vertex(line).is_none() && line.starts_with(['s', 'S']);
    if lines.iter().take(2).any(|line| is_header(line) && line[1..].starts_with([' ', '\t'])) {
        lines.retain(|line| !is_bound(line) || vertex(line).is_some());
    }

    // With one or two vertices named 0 and 1, distinct digits are names rather than flags.
    let could_be_names = count <= 2
        && lines.iter().all(|line| vertex(line).is_some())
        && lines.windows(2).all(|pair| pair[0] != pair[1]);
    let are_flags = !could_be_names && lines.iter().all(|line| matches!(line.trim(), "0" | "1"));
    if are_flags && lines.len() == count {
        return Ok(lines.iter().map(|line| line.trim() == "1").collect());
    } else if are_flags && lines.len() > 2 {
        return Err(
            format!("{} lines of 0 or 1, but the graph has {count} vertices", lines.len()).into()
        );
    }

    let header = lines.first().filter(|line| vertex(line).is_none());
    let header = header.map(|line| Header::parse(line, count)).transpose()?.flatten();
    let mut chosen = BitSet::new(count);
    for &line in &lines[usize::from(header.is_some())..] {
        let untagged = line.strip_prefix("v ").or_else(|| line.strip_prefix("v\t"));
        let tagged = header.as_ref().filter(|header| !header.is_cover).and(untagged);
        let name = tagged.unwrap_or(line);
        let several = || name.split_whitespace().map(&find).collect::<Option<Vec<_>>>();
        let unknown =
            || Fault::at(line, format!("the graph has no vertex {}", quoted(name.trim())));
        for v in vertex(name).map(|v| vec![v]).or_else(several).ok_or_else(unknown)? {
            if chosen.contains(v) {
                return Err(Fault::at(
                    line,
                    format!("vertex {} is listed twice", instance.names.shown(v)),
                ));
            }
            chosen.insert(v);
        }
    }
    match header {
        Some(Header { size, .. }) if size != chosen.count() => Err(Fault::at(
            lines[0],
            format!("{size} vertices declared and {} found", chosen.count()),
        )),
        Some(Header { is_cover: true, .. }) if problem == Problem::IndependentSet => {
            Ok(chosen.complement())
        }
        _ => Ok(chosen),
    }
}

/// A DIMACS solution may state a bound, as `b NUMBER`.
fn is_bound(line: &str) -> bool {
    let words: Vec<_> = line.split_whitespace().take(3).collect();
    matches!(words[..], ["b" | "B", bound] if bound.parse::<f64>().is_ok())
}

/// An `s vc`, `s cqu` or `s clq` line.
struct Header {
    is_cover: bool,
    size: usize,
}

impl Header {
    fn parse(line: &str, vertices: usize) -> Result<Option<Self>, Fault> {
        let lowered = line.to_lowercase();
        let (is_cover, size) = match lowered.split_whitespace().collect::<Vec<_>>()[..] {
            ["s", "vc", order, _] if order.parse() != Ok(vertices) => {
                return Err(Fault::at(
                    line,
                    format!("it is for a graph of {} vertices, not {vertices}", printable(order)),
                ));
            }
            ["s", "vc", _, size] => (true, size),
            ["s", "cqu" | "clq", size] => (false, size),
            _ => return Ok(None),
        };
        let size =
            size.parse().map_err(|_| Fault::at(line, format!("{} is not a size", quoted(size))))?;
        Ok(Some(Self { is_cover, size }))
    }
}
