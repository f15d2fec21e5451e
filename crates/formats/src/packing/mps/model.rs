//! The rows and columns of an integer programme, and what they mean for variables that are 0 or 1.

use hypercover_graph::{Decimal, Vertex};

use crate::error::{Fault, quoted};

/// Coefficients such as 0.1 do not add up exactly.
const TOLERANCE: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Model<'a> {
    pub has_sense: bool,
    pub maximises: bool,
    pub constant: Decimal,
    pub rows: Vec<Row<'a>>,
    pub columns: Vec<Column<'a>>,
}

pub(super) struct Row<'a> {
    pub place: &'a str,
    pub name: &'a str,
    /// `N` for a free row, and else `L`, `G` or `E`.
    pub kind: char,
    pub terms: Vec<(Vertex, f64)>,
    pub limit: f64,
    pub range: Option<f64>,
}

#[derive(Default)]
pub(super) struct Column<'a> {
    pub place: &'a str,
    pub name: &'a str,
    pub cost: Decimal,
    pub is_whole: bool,
    pub lower: f64,
    /// An integer variable for which no bound at all is given is 0 or 1.
    pub upper: Option<f64>,
}

/// What a row says of its variables.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Demand {
    Nothing,
    AtMostOne,
    AllButOne,
    /// All have this value.
    All(f64),
}

impl Model<'_> {
    /// By how much the objective gets better if `column` is 1.
    pub fn gain(&self, column: &Column) -> Decimal {
        if self.maximises { column.cost.clone() } else { &Decimal::default() - &column.cost }
    }

    /// A continuous variable that is fixed is no choice. Pyomo writes a constant so, and fixes it by a row.
    pub fn take_out_constants(&mut self) {
        for row in self.rows.iter().filter(|row| row.kind == 'E' && row.range.is_none()) {
            if let [(v, factor)] = row.terms[..]
                && let column @ Column { is_whole: false, .. } = &mut self.columns[v as usize]
                && (column.lower..=column.upper.unwrap_or(f64::INFINITY))
                    .contains(&(row.limit / factor))
            {
                (column.lower, column.upper) = (row.limit / factor, Some(row.limit / factor));
            }
        }
        let (mut places, mut kept) = (Vec::new(), 0);
        for column in &self.columns {
            let is_constant = !column.is_whole && (column.lower, column.upper) == (1.0, Some(1.0));
            places.push((!is_constant).then_some(kept));
            kept += Vertex::from(!is_constant);
        }
        // One that shares a row with others is a choice that has been made.
        let shared = self.rows.iter().filter(|row| row.kind != 'N' && row.terms.len() > 1);
        if shared.flat_map(|row| &row.terms).any(|&(v, _)| places[v as usize].is_none()) {
            return;
        }
        for row in &mut self.rows {
            row.terms.retain_mut(|(v, factor)| {
                row.limit -= if places[*v as usize].is_none() { *factor } else { 0.0 };
                places[*v as usize].map(|place| *v = place).is_some()
            });
        }
        let mut places = places.iter();
        for constant in self.columns.extract_if(.., |_| places.next() == Some(&None)) {
            self.constant = &self.constant + &constant.cost;
        }
    }
}

impl Row<'_> {
    /// The least and the most that its variables may sum to, if all have the same coefficient.
    fn sums(&self) -> [f64; 2] {
        let (limit, range) = (self.limit, self.range);
        let [low, high] = match self.kind {
            'L' => [limit - range.map_or(f64::INFINITY, f64::abs), limit],
            'G' => [limit, limit + range.map_or(f64::INFINITY, f64::abs)],
            _ => [f64::min, f64::max].map(|pick| limit + pick(range.unwrap_or(0.0), 0.0)),
        };
        let factor = self.terms.first().map_or(1.0, |&(_, factor)| factor);
        let [low, high] = if factor > 0.0 { [low, high] } else { [high, low] };
        [(low / factor - TOLERANCE).ceil(), (high / factor + TOLERANCE).floor()]
    }

    pub fn most(&self) -> f64 {
        self.sums()[1]
    }

    pub fn demand(&self) -> Result<Demand, String> {
        let mut variables = Vec::from_iter(self.terms.iter().map(|&(v, _)| v));
        variables.sort_unstable();
        if variables.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err("a variable stands in it twice".into());
        } else if self.terms.iter().any(|&(_, factor)| factor != self.terms[0].1) {
            return Err("its coefficients differ".into());
        }
        let (count, [least, most]) = (variables.len() as f64, self.sums());
        let (least, most) = (least.max(0.0), most.min(count));
        Ok(match (least == 0.0, most == count) {
            _ if least > most => return Err("nothing can meet it".into()),
            (true, true) => Demand::Nothing,
            (true, _) if most == 0.0 => Demand::All(0.0),
            (_, true) if least == count => Demand::All(1.0),
            (true, _) if most == 1.0 => Demand::AtMostOne,
            (_, true) if least == count - 1.0 => Demand::AllButOne,
            (true, _) => return Err(format!("it allows {most} of {count}")),
            (_, true) => return Err(format!("it demands {} of {count}", least.abs())),
            _ => return Err(format!("it demands from {least} to {most} of {count}")),
        })
    }
}

impl Column<'_> {
    /// Takes the bounds that follow from a row whose variables sum to no more than `most`.
    pub fn meet(&mut self, demand: Demand, most: f64) {
        self.upper = self.upper.map(|upper| upper.min(most));
        if let Demand::All(value) = demand {
            self.lower = self.lower.max(value);
            self.upper = Some(self.upper.unwrap_or(1.0).min(most));
        }
    }

    /// Whether it is 1, if it is fixed. Otherwise it must be free to be 0 or 1, and nothing else.
    pub fn fixed_at(&self) -> Result<Option<bool>, &'static str> {
        let upper = self.upper.unwrap_or(if self.is_whole { 1.0 } else { f64::INFINITY });
        if !self.is_whole && (self.lower != upper || upper.fract() != 0.0) {
            return Err("is continuous, but only variables that are 0 or 1 can be choices");
        }
        match (self.lower.ceil(), upper.floor()) {
            (0.0, 1.0) => Ok(None),
            (0.0, 0.0) => Ok(Some(false)),
            (1.0, 1.0) => Ok(Some(true)),
            (lower, upper) if lower > upper => Err("has no value that its bounds and rows allow"),
            (_, f64::INFINITY) => {
                Err("has no upper bound, so it may take other values than 0 and 1")
            }
            _ => Err("may take other values than 0 and 1"),
        }
    }

    pub fn refusal(&self, why: &str) -> Fault {
        Fault::at(self.place, format!("the variable {} {why}", quoted(self.name)))
    }
}
