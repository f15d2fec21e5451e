//! Decides whether the zeros of a matrix that meet the conditions are edges.

use hypercover_graph::Vertex;

use crate::reader::Reader;

/// Each field tells of the triangles below and above the diagonal.
#[derive(Default)]
pub(crate) struct Zeros {
    kept: [Vec<(Vertex, Vertex)>; 2],
    has_other_values: [bool; 2],
}

impl Zeros {
    /// Takes an entry off the diagonal, and says whether it is an edge whatever the others are.
    pub fn admit(&mut self, (row, column): (Vertex, Vertex), is_zero: bool, is_kept: bool) -> bool {
        let side = usize::from(row < column);
        self.has_other_values[side] |= !is_zero;
        if is_zero && is_kept {
            self.kept[side].push((row, column));
        }
        is_kept && !is_zero
    }

    /// Adds them to `edges`, unless they only fill the triangle that the matrix does not use.
    pub fn settle(self, edges: &mut Vec<(Vertex, Vertex)>, reader: &mut Reader) {
        for (side, zeros) in self.kept.iter().enumerate().filter(|(_, zeros)| !zeros.is_empty()) {
            if self.has_other_values[side] || !self.has_other_values[1 - side] {
                edges.extend(zeros);
            } else {
                reader.note("one triangle holds only zeros, which were taken as padding");
            }
        }
    }
}
