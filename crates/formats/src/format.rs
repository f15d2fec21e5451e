//! The formats, and the extensions that hint at them.

use std::path::Path;

use hypercover_graph::keywords;

use crate::compression::Compression;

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
        let packed = Compression::of_path(path).is_some();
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
