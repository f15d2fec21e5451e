//! Documents that are not read, told by how they open, so that they do not pass for edge lists.

use crate::error::Fault;
use crate::scan::{SAMPLE, Words, has_data, is_comment, is_digits, lines};
use crate::values::value;

/// How a document opens, in lower case, and what it is.
const OPENINGS: &[(&[&str], &str)] = &[
    (&["<!doctype html", "<html", "<head", "<body"], WEB_PAGE),
    (
        &["version https://git-lfs"],
        "a Git LFS pointer and not a graph; fetch the file that it stands for",
    ),
    (&["<table"], "an HTML table; save it as CSV"),
    (&["\\begin", "\\documentclass"], "LaTeX; save the graph as GraphML or CSV"),
    (&["╙──", "╟──", "╙\n"], "a drawing of a graph; save the graph as GraphML"),
    (&["leda.graph"], "a LEDA file; save the graph as GraphML"),
    (&["nodedef>"], "a GDF file; save the graph as GEXF or GraphML"),
    (&["(tlp "], "a Tulip file; save the graph as GML"),
    (
        &["dl n=", "dl n ", "dl nr", "dl\n", "dl\r", "dl,"],
        "a UCINET DL file; save the graph as Pajek",
    ),
    (&["33d32945"], "a SteinLib file; keep its `E` lines and pass --columns 2,3"),
    (&["t # "], "a gSpan file; keep its `e` lines and pass --columns 2,3"),
    (
        &["flowchart ", "graph td", "graph lr", "graph tb"],
        "a Mermaid chart; save the graph as Graphviz",
    ),
    (&["---\n", "%yaml", "nodes:\n", "edges:\n"], "YAML; save the graph as node-link JSON"),
];
const WEB_PAGE: &str = "a web page and not a graph; the download may have failed";

/// The same for binary files. The advice is Python in which `FILE` stands for the file's name.
const MAGIC: &[(&[u8], &str)] = &[
    (
        b"\x93NUMPY",
        "a NumPy array; in Python, run `numpy.savetxt('graph.txt', numpy.load(FILE), '%s')`",
    ),
    (
        b"PAR1\x15",
        "a Parquet table; in Python, run `pandas.read_parquet(FILE).to_csv('graph.csv', index=False)`",
    ),
    (
        b"ARROW1\0",
        "a Feather table; in Python, run `pandas.read_feather(FILE).to_csv('graph.csv', index=False)`",
    ),
    (
        b"MATLAB 5.0 MAT",
        "a MATLAB file; if its matrix is called A, run in Python \
         `scipy.io.mmwrite('graph.mtx', scipy.sparse.coo_array(scipy.io.loadmat(FILE)['A']))`",
    ),
    (b"MATLAB 7.3 MAT", "a MATLAB file; save its matrix there as CSV, with writematrix"),
    (b"X\n\0\0\0", "an RDS file; save its table in R with write.csv"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet or another office document; save it as CSV"),
    (b"\x89HDF", "an HDF5 file; save the graph as CSV or Matrix Market"),
    (b"%PDF", "a PDF document"),
];
pub(crate) const SCIPY_MATRIX: &str =
    "a SciPy matrix; in Python, run `scipy.io.mmwrite('graph.mtx', scipy.sparse.load_npz(FILE))`";
pub(crate) const NUMPY_ARRAYS: &str = "a set of NumPy arrays; if the graph's is called A, run in Python \
    `numpy.savetxt('graph.txt', numpy.load(FILE)['A'], '%s')`";

pub(crate) fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    let known = MAGIC.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|&(_, kind)| kind);
    known
        .or(matches!(bytes, [0x80, 2..=5, ..])
            .then_some("a Python pickle; save the graph as GraphML"))
}

/// `opening` is the start of `text` in lower case.
pub(crate) fn refuse(text: &str, opening: &str) -> Result<(), Fault> {
    let is_known =
        |(starts, _): &&(&[&str], _)| starts.iter().any(|start| opening.starts_with(start));
    let what = match OPENINGS.iter().find(is_known) {
        Some((_, what)) => what,
        None if opening.starts_with('<') && opening.contains("<html") => WEB_PAGE,
        None if opening.starts_with('<') && opening.contains("<svg") => "a picture and not a graph",
        None if is_json_lines(opening) => {
            "JSON Lines; in Python, run `pandas.read_json(FILE, lines=True).to_csv('graph.csv', \
             index=False)`"
        }
        None if is_lp(opening) => "an LP file; have your solver write the model as MPS",
        None if is_tsplib(opening) => "a TSPLIB file; keep its edges alone",
        None if is_harwell_boeing(opening) => "a Harwell-Boeing matrix; save it as Matrix Market",
        None if is_lgl(text) => "an LGL file; save the graph as NCOL or GraphML",
        None if is_tgf(text) => "a TGF file; keep the edges below its `#`, or save it as GraphML",
        None if is_printed_matrix(text)
            || opening.contains(" sparse matrix of class ") && !is_comment(opening) =>
        {
            "the display of a sparse matrix, which may leave entries out; save the matrix as Matrix \
             Market, or its rows and columns as two numbers a line"
        }
        None if is_printed(text) => {
            "a printed list or printed tuples; save two names a line, without brackets"
        }
        None => return Ok(()),
    };
    Err(format!("this is {what}").into())
}

pub(crate) fn is_json_lines(opening: &str) -> bool {
    let is_object = |line: &&str| line.starts_with("{\"") && line.ends_with('}');
    lines(opening).take(2).filter(is_object).count() == 2
}

/// The sense of the objective opens it, below any comments.
fn is_lp(opening: &str) -> bool {
    let is_comment = |line: &&str| line.is_empty() || line.starts_with(['\\', '/']);
    let first = lines(opening).find(|line| !is_comment(line)).unwrap_or_default();
    let senses =
        ["max", "maximize", "maximise", "maximum", "min", "minimize", "minimise", "minimum"];
    senses.contains(&first.split(':').next().unwrap_or_default()) && opening.contains(['+', '='])
}

fn is_tsplib(opening: &str) -> bool {
    opening.starts_with("name") && opening.contains("\ndimension") && opening.contains("_section")
}

/// The fourth line gives Fortran's formats, such as `(16I5)`.
fn is_harwell_boeing(opening: &str) -> bool {
    let is_format = |word: &str| {
        let inside = word.strip_prefix('(').and_then(|word| word.strip_suffix(')'));
        inside.and_then(|it| it.split_once('i')).is_some_and(|(a, b)| is_digits(a) && is_digits(b))
    };
    lines(opening).nth(3).and_then(|line| Words(line).next()).is_some_and(is_format)
}

/// Each vertex is a line such as `# a`, above its neighbours and perhaps their weights.
fn is_lgl(text: &str) -> bool {
    let sample: Vec<_> = lines(text).filter(|line| !line.is_empty()).take(SAMPLE).collect();
    let rows = || sample.iter().filter(|line| has_data(line)).map(|line| Words(line));
    let heads: Option<Vec<_>> = sample
        .iter()
        .filter(|line| !has_data(line))
        .map(|line| line.strip_prefix("# ").filter(|name| !name.contains([' ', '\t', ','])))
        .collect();
    let Some(heads) = heads.filter(|_| sample.first().is_some_and(|line| !has_data(line))) else {
        return false;
    };
    let is_head = |mut words: Words| words.next().is_some_and(|name| heads.contains(&name));
    let is_bare = |words: Words| words.count() == 1 && !words.0.contains([',', ';', '|']);
    rows().all(is_bare)
        || (heads.len() > 1 && rows().all(|words| words.count() <= 2) && rows().any(is_head))
}

/// A lone `#` parts the vertices and their labels from the edges.
fn is_tgf(text: &str) -> bool {
    let mut vertices = lines(text).zip(1u64..).map_while(|(line, number)| {
        (line == "#" || Words(line).next()?.parse() == Ok(number)).then_some(line)
    });
    let is_labelled = |line: &str| Words(line).nth(1).is_none_or(|label| !is_digits(label));
    vertices.next().is_some_and(|first| first != "#" && is_labelled(first))
        && vertices.any(|line| line == "#")
}

/// Python's or NumPy's printing of edges, such as `(1, 2)` on each line or `[[0 1]`.
fn is_printed(text: &str) -> bool {
    let is_group = |line: &str| {
        let line = line.trim_end_matches(',');
        let inside =
            line.strip_prefix(['(', '[', '{']).and_then(|it| it.strip_suffix([')', ']', '}']));
        inside.is_some_and(|it| it.contains([',', ' ']) && !it.contains(['(', '[']))
    };
    let mut rows = lines(text).filter(|line| has_data(line)).take(SAMPLE).peekable();
    let opens_list = |line: &&str| {
        ["[[", "[(", "{(", "array(", "tensor("].iter().any(|start| line.starts_with(start))
    };
    rows.peek().is_some_and(opens_list) || (rows.peek().is_some() && rows.all(is_group))
}

/// MATLAB, SciPy and Julia show an entry as `(2,1)  0.5` or `[2, 1] = 0.5`, below lines of their own.
fn is_printed_matrix(text: &str) -> bool {
    let is_entry = |line: &&&str| {
        let entry = line.strip_prefix(['(', '[']).and_then(|line| line.split_once([')', ']']));
        entry.is_some_and(|(place, number)| {
            let number = number.trim().trim_start_matches("->").trim_start_matches('=').trim();
            place.split(',').map(|it| is_digits(it.trim())).eq([true; 2])
                && value(number).is_some_and(|it| !it.is_nan())
        })
    };
    let sample = Vec::from_iter(lines(text).filter(|line| has_data(line)).take(SAMPLE));
    2 * sample.iter().filter(is_entry).count() > sample.len()
}
