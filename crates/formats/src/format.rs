//! The formats, and the extensions that hint at them.

use std::path::Path;

use hypercover_graph::keywords;

use hypercover_io::compression::Compression;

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
        /// A table whose two columns name different vertices, as in KONECT; read only.
        Bipartite = "bipartite",
        /// A table of pairs of people from KING or PLINK; read only.
        Relatedness = "relatedness",
        /// A vertex and its neighbours on each line; read only.
        AdjacencyList = "adjacency-list",
        /// A square block of numbers, with or without labels; read only.
        AdjacencyMatrix = "adjacency-matrix",
        /// One row of first ends above one row of second ends; read only.
        EdgeIndex = "edge-index",
        /// Cytoscape's `SOURCE RELATION TARGET...` lines; read only.
        Sif = "sif",
        /// A matrix in coordinate or array form.
        MatrixMarket = "matrix-market",
        /// An ISCAS netlist; read only.
        Bench = "bench",
        /// GraphML.
        Graphml = "graphml",
        /// The Graph Modelling Language.
        Gml = "gml",
        /// Gephi's XML; read only.
        Gexf = "gexf",
        /// Pajek's `*Vertices` and `*Edges`; read only.
        Pajek = "pajek",
        /// The language of Graphviz; read only.
        Dot = "dot",
        /// JSON with a list of nodes and a list of links; read only.
        NodeLink = "node-link",
        /// nauty's format for dense graphs.
        Graph6 = "graph6",
        /// nauty's format for sparse graphs.
        Sparse6 = "sparse6",
        /// Each row lists vertices of which at most one may be taken.
        Groups = "groups",
        /// Each row is a choice: its name, and then the items that it takes.
        Sets = "sets",
        /// A table with a row for each choice and each of its items.
        Memberships = "memberships",
        /// Each row is a bid: its price, and then its items; read only.
        Bids = "bids",
        /// An auction of the Combinatorial Auction Test Suite; read only.
        Cats = "cats",
        /// A hypergraph of hMETIS, whose nets are the groups.
        Hmetis = "hmetis",
        /// An integer programme whose rows all say "at most one", or all "all but one".
        Mps = "mps",
    }
}

impl Format {
    /// Whether its vertices can have attributes, such as a label.
    pub(crate) fn has_attributes(self) -> bool {
        matches!(
            self,
            Self::Graphml | Self::Gml | Self::Gexf | Self::Pajek | Self::Dot | Self::NodeLink
        )
    }

    /// Whether it is a table with a row for each edge.
    pub(crate) fn is_edge_table(self) -> bool {
        matches!(self, Self::EdgeList | Self::Csv | Self::Tsv)
    }

    /// Whether it is a table of choices and their items, or of groups.
    pub(crate) fn is_table_of_sets(self) -> bool {
        matches!(self, Self::Groups | Self::Sets | Self::Memberships | Self::Bids)
    }

    /// Whether it holds groups, and no edges.
    pub fn has_groups(self) -> bool {
        use Format::*;
        matches!(self, Groups | Sets | Memberships | Bids | Cats | Hmetis | Mps)
    }

    /// The format that the extension of `path` suggests, looking through that of an archive.
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match extension(path)?.as_str() {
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
            "gexf" => Self::Gexf,
            "net" | "paj" | "pajek" => Self::Pajek,
            "dot" | "gv" => Self::Dot,
            "json" => Self::NodeLink,
            "adjlist" => Self::AdjacencyList,
            "sif" => Self::Sif,
            "kin0" | "kin" | "genome" => Self::Relatedness,
            "g6" => Self::Graph6,
            "s6" => Self::Sparse6,
            "groups" => Self::Groups,
            "sets" => Self::Sets,
            "cats" => Self::Cats,
            "hgr" | "hmetis" => Self::Hmetis,
            "mps" => Self::Mps,
            _ => return None,
        })
    }
}

/// That of `path` in lower case, looking through that of an archive.
pub(crate) fn extension(path: &Path) -> Option<String> {
    let packed = Compression::of_path(path).is_some();
    let path = if packed { Path::new(path.file_stem()?) } else { path };
    Some(path.extension()?.to_str()?.to_lowercase())
}
